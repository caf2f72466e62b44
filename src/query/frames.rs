//! Presents one table of several reports as one Polars frame, whichever releases wrote the reports.
//!
//! Years of reports would not fit in memory. So a table is read only when a query runs, and Polars then says
//! which columns the query uses, and how many rows if it has a limit.

use std::any::Any;
use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex};

use polars::prelude::{
    AnyValue, Column, DataFrame, DataType, Field, ParquetReader, PolarsError, PolarsResult, Scalar, Schema,
    SerReader, TimeUnit, TimeZone,
};
use polars_lazy::prelude::{AnonymousScan, AnonymousScanArgs, LazyFrame, ScanArgsAnonymous};

use super::reports::QueriedReport;
use crate::error::{Error, Result, catch_panic};
use crate::report::schema::{ColumnType, TableSchema};
use crate::report::stored;
use crate::source::lock;

/// The columns that say which report a row is from.
pub const ORIGIN: [(&str, ColumnType); 2] =
    [("report", ColumnType::Text), ("audited", ColumnType::Timestamp)];

/// Holds the error of a table that cannot be read, because Polars would keep only its text.
pub type Damage = Arc<Mutex<Option<Error>>>;

struct Scan {
    table: &'static TableSchema,
    /// The reports that have the table.
    reports: Vec<QueriedReport>,
    damage: Damage,
}

/// Returns a lazy frame of the table. A column that a report lacks is null in that report's rows.
pub fn scan(
    table: &'static TableSchema,
    reports: &[QueriedReport],
    has_origin: bool,
    damage: &Damage,
) -> Result<LazyFrame> {
    let columns = table.columns.iter().chain(ORIGIN.iter().filter(|_| has_origin));
    let schema = Schema::from_iter(columns.map(|&(name, kind)| Field::new(name.into(), data_type(kind))));
    let reports = reports.iter().filter(|report| report.has(table)).cloned().collect();
    let scan = Scan { table, reports, damage: damage.clone() };
    let arguments = ScanArgsAnonymous { schema: Some(Arc::new(schema)), name: table.name, ..<_>::default() };
    LazyFrame::anonymous_scan(Arc::new(scan), arguments).map_err(Error::new)
}

impl AnonymousScan for Scan {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn allows_projection_pushdown(&self) -> bool {
        true
    }

    fn scan(&self, arguments: AnonymousScanArgs) -> PolarsResult<DataFrame> {
        let schema = match arguments.with_columns {
            Some(names) => arguments.schema.try_project(names.iter())?,
            None => Schema::clone(&arguments.schema),
        };
        let limit = arguments.n_rows.unwrap_or(usize::MAX);
        let mut all = DataFrame::empty_with_schema(&schema);
        for report in &self.reports {
            if all.height() == limit {
                break;
            }
            let path = report.path(self.table);
            let add = || -> PolarsResult<()> {
                let frame = read(&path, report, &schema, limit - all.height())?;
                // The first frame is not stacked, because stacking writes a column of one value out for each row.
                if all.height() == 0 {
                    all = frame
                } else {
                    all.vstack_mut_owned(frame).map(drop)?
                }
                Ok(())
            };
            if let Err(cause) = catch_panic(add).and_then(|added| added.map_err(|error| error.to_string())) {
                *lock(&self.damage) = Some(stored::damaged(&path, &cause));
                return Err(PolarsError::ComputeError(cause.into()));
            }
        }
        Ok(all)
    }
}

/// Reads the schema's columns of the first `limit` rows.
fn read(path: &Path, report: &QueriedReport, schema: &Schema, limit: usize) -> PolarsResult<DataFrame> {
    let mut reader = ParquetReader::new(File::open(path)?);
    let (stored, height) = (reader.schema()?, reader.num_rows()?.min(limit));
    let present: Vec<String> =
        schema.iter_names().filter(|name| stored.contains(name)).map(ToString::to_string).collect();
    let mut frame = DataFrame::empty_with_height(height);
    if !present.is_empty() {
        frame = reader.with_columns(Some(present)).with_slice(Some((0, height))).finish()?;
    }
    let frame = with_origin(frame, report)?;
    let columns = schema.iter().map(|(name, data_type)| match frame.column(name) {
        Ok(column) => column.clone(),
        Err(_) => Column::full_null(name.clone(), height, data_type),
    });
    DataFrame::new(height, columns.collect())
}

fn data_type(kind: ColumnType) -> DataType {
    match kind {
        ColumnType::Text | ColumnType::Category => DataType::String,
        ColumnType::TextList => DataType::List(Box::new(DataType::String)),
        ColumnType::Boolean => DataType::Boolean,
        ColumnType::Integer => DataType::Int64,
        ColumnType::Timestamp => DataType::Datetime(TimeUnit::Microseconds, Some(TimeZone::UTC)),
    }
}

pub fn with_origin(frame: DataFrame, report: &QueriedReport) -> PolarsResult<DataFrame> {
    let name = Scalar::new(DataType::String, AnyValue::StringOwned(report.name.as_str().into()));
    let time = Scalar::new_datetime(report.time, TimeUnit::Microseconds, Some(TimeZone::UTC));
    let mut columns = frame.columns().to_vec();
    for ((title, _), value) in ORIGIN.into_iter().zip([name, time]) {
        columns.push(Column::new_scalar(title.into(), value, frame.height()));
    }
    DataFrame::new(frame.height(), columns)
}
