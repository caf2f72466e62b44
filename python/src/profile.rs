//! Questions about single labels, and about columns of them.

use std::ops::ControlFlow;
use std::sync::Arc;

use idn_audit::arrow::array::{ArrayRef, AsArray, RecordBatch, StringArray};
use idn_audit::arrow::compute::cast;
use idn_audit::arrow::datatypes::DataType;
use idn_audit::{Frame, Judgement, Status, VariantsEnd};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3_arrow::input::AnyArray;
use rayon::prelude::*;

use crate::call::{Call, bad_frame, to_python};
use crate::table::Table;

/// Labels in each batch of the answer.
const BATCH: usize = 8192;

#[pyclass(frozen, module = "idn_audit._native")]
pub struct Profile(pub Arc<idn_audit::Profile>);

/// A-label, U-label, status, index label and reasons.
type Judged = (String, Option<String>, &'static str, Option<String>, Vec<String>);
/// A-label, U-label and disposition.
type Variant = (String, String, String);

#[pymethods]
impl Profile {
    #[new]
    fn new(py: Python<'_>, name: String) -> PyResult<Self> {
        Call::default()
            .run(py, move || Ok(Self(Arc::new(idn_audit::Profile::load(&name).map_err(to_python)?))))
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn judge(&self, label: &str) -> PyResult<Judged> {
        let Judgement { a_label, u_label, status, index_label, reasons, .. } =
            self.0.judge(label).map_err(to_python)?;
        Ok((a_label, u_label, status.as_str(), index_label, reasons))
    }

    /// As JSON.
    fn explain(&self, label: &str, other: Option<&str>) -> PyResult<String> {
        let json = match other {
            Some(other) => serde_json::to_string(&self.0.compare(label, other).map_err(to_python)?),
            None => serde_json::to_string(&self.0.explain(label).map_err(to_python)?),
        };
        json.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn collide(&self, one: &str, other: &str) -> PyResult<bool> {
        self.0.collide(one, other).map_err(to_python)
    }

    /// Also why the list may not be all that was expected.
    fn variants(
        &self,
        py: Python<'_>,
        label: String,
        disposition: Option<String>,
        limit: usize,
    ) -> PyResult<(Vec<Variant>, Option<String>)> {
        let (profile, call) = (Arc::clone(&self.0), Call::default());
        let progress = Arc::clone(&call.progress);
        call.run(py, move || {
            let mut variants = Vec::new();
            let end = profile.variants(&label, disposition.as_deref(), |variant| {
                if variants.len() == limit || progress.is_stopped() {
                    return ControlFlow::Break(());
                }
                variants.push((variant.a_label, variant.u_label, variant.disposition));
                ControlFlow::Continue(())
            });
            let warning = match end.map_err(to_python)? {
                VariantsEnd::Complete => None,
                VariantsEnd::Stopped => {
                    Some(format!("stopped at the limit of {limit} variants; there are more"))
                }
                VariantsEnd::Impossible(reason) => Some(reason),
                _ => Some("the search gave up, so there may be more variants".to_owned()),
            };
            Ok((variants, warning))
        })
    }

    /// `labels` is a list, or a column of any library.
    fn judge_all(&self, py: Python<'_>, labels: Bound<'_, PyAny>) -> PyResult<Table> {
        let arrays: Box<dyn Iterator<Item = _> + Send> = if labels.is_instance_of::<PyList>() {
            let array: ArrayRef = Arc::new(StringArray::from(labels.extract::<Vec<Option<String>>>()?));
            Box::new(std::iter::once(Ok(array)))
        } else {
            Box::new(labels.extract::<AnyArray>()?.into_reader()?)
        };
        let (profile, call) = (Arc::clone(&self.0), Call::default());
        let progress = Arc::clone(&call.progress);
        call.run(py, move || {
            let mut batches = Vec::new();
            for array in arrays {
                let texts = as_texts(array.map_err(bad_frame)?)?;
                let labels: Vec<Option<&str>> = texts.as_string::<i64>().iter().collect();
                let chunks = labels.par_chunks(BATCH).filter(|_| !progress.is_stopped());
                batches.extend(chunks.map(|labels| judged(&profile, labels)).collect::<PyResult<Vec<_>>>()?);
            }
            Ok(Table(Frame { schema: judged(&profile, &[])?.schema(), batches }))
        })
    }
}

/// A frame of one column stands for that column.
fn as_texts(array: ArrayRef) -> PyResult<ArrayRef> {
    let column = match array.as_struct_opt().map(|frame| frame.columns()) {
        Some([only]) => only,
        Some(_) => return Err(bad_frame("it has several columns; give the one with the labels")),
        None => &array,
    };
    cast(column, &DataType::LargeUtf8).map_err(bad_frame)
}

/// Text that is no label is invalid, and has nothing else.
fn judged(profile: &idn_audit::Profile, labels: &[Option<&str>]) -> PyResult<RecordBatch> {
    let judgements: Vec<Option<Judgement>> = labels.iter().map(|&label| profile.judge(label?).ok()).collect();
    let column = |cell: fn(&Judgement) -> Option<&str>| -> ArrayRef {
        Arc::new(judgements.iter().map(|judgement| cell(judgement.as_ref()?)).collect::<StringArray>())
    };
    let statuses = labels.iter().zip(&judgements).map(|(label, judgement)| {
        label.map(|_| judgement.as_ref().map_or(Status::Invalid, |judgement| judgement.status).as_str())
    });
    let columns = [
        ("a_label", column(|judgement| Some(&judgement.a_label))),
        ("u_label", column(|judgement| judgement.u_label.as_deref())),
        ("status", Arc::new(statuses.collect::<StringArray>())),
        ("index_label", column(|judgement| judgement.index_label.as_deref())),
    ];
    RecordBatch::try_from_iter_with_nullable(columns.map(|(name, column)| (name, column, true)))
        .map_err(bad_frame)
}
