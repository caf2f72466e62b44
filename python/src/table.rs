//! Tables in and out, through Arrow's PyCapsule interface.

use std::path::PathBuf;

use idn_audit::arrow::array::{ArrayIterator, ArrayRef, RecordBatchReader, StructArray};
use idn_audit::arrow::datatypes::Field;
use idn_audit::{Dataset, Frame};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use pyo3_arrow::ffi::to_stream_pycapsule;
use pyo3_arrow::input::AnyRecordBatch;

use crate::call::{Call, bad_frame};

/// Rows that pandas, Polars, pyarrow and DuckDB take as they are.
#[pyclass(frozen, module = "idn_audit")]
pub struct Table(pub Frame);

#[pymethods]
impl Table {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let rows = Field::new_struct("", self.0.schema.fields().clone(), false);
        let batches = self.0.batches.clone().into_iter();
        let arrays = batches.map(|batch| Ok(std::sync::Arc::new(StructArray::from(batch)) as ArrayRef));
        Ok(to_stream_pycapsule(py, Box::new(ArrayIterator::new(arrays, rows.into())), requested_schema)?)
    }

    /// The columns' names, in order.
    #[getter]
    fn column_names(&self) -> Vec<String> {
        self.0.schema.fields().iter().map(|field| field.name().clone()).collect()
    }

    fn __len__(&self) -> usize {
        self.0.batches.iter().map(|batch| batch.num_rows()).sum()
    }

    fn __repr__(&self) -> String {
        format!("<idn_audit.Table of {} rows: {}>", self.__len__(), self.column_names().join(", "))
    }
}

/// A path, or a frame's rows. Those are taken at once, as a DuckDB connection has only one open result.
pub fn dataset(given: &Bound<'_, PyAny>) -> PyResult<Dataset> {
    if let Ok(path) = given.extract::<PathBuf>() {
        return Ok(path.into());
    }
    let py = given.py();
    let stream = given.extract::<AnyRecordBatch>().and_then(AnyRecordBatch::into_reader);
    let stream = stream
        .map_err(|error| if error.is_instance_of::<PyException>(py) { bad_frame(error) } else { error })?;
    // The frame's library may need the GIL to give them.
    Call { threads: Some(1), ..Call::default() }.run(py, move || {
        let schema = stream.schema();
        Ok(Frame { schema, batches: stream.collect::<Result<_, _>>().map_err(bad_frame)? }.into())
    })
}
