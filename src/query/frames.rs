//! Loads one table of some reports as one frame, whichever releases wrote them.

use std::fs::File;

use polars::prelude::{Column, DataFrame, DataType, ParquetReader, Scalar, SerReader, TimeUnit, TimeZone};

use super::reports::Report;
use crate::error::{Error, Result, catch_panic};
use crate::report::schema::{Kind, TableSchema};
use crate::report::stored;

/// The columns that say which report a row is from.
pub const ORIGIN: [&str; 2] = ["report", "audited"];

/// The table's columns that are `wanted`. One that a report lacks is null in its rows.
pub fn load(
    table: &TableSchema,
    reports: &[Report],
    wanted: &dyn Fn(&str) -> bool,
    has_origin: bool,
) -> Result<DataFrame> {
    // The first column is always there, to count rows by.
    let is_loaded = |&&(name, _): &&(&str, Kind)| name == table.columns[0].0 || wanted(name);
    let columns: Vec<(&str, Kind)> = table.columns.iter().filter(is_loaded).copied().collect();
    let mut all = DataFrame::empty();
    for report in reports.iter().filter(|report| report.has(table)) {
        let path = report.path(table);
        let frame = catch_panic(|| read(&path, &columns)).map_err(Error::new).flatten();
        let mut frame = frame.map_err(|error| stored::damaged(&path, error))?;
        if has_origin {
            frame = with_origin(frame, report)?;
        }
        all.vstack_mut(&frame).map_err(|error| stored::damaged(&path, error))?;
    }
    Ok(all)
}

fn read(path: &std::path::Path, columns: &[(&str, Kind)]) -> Result<DataFrame> {
    let mut present = stored::column_names(path)?;
    present.retain(|name| columns.iter().any(|(wanted, _)| wanted == name));
    let frame =
        ParquetReader::new(File::open(path)?).with_columns(Some(present)).finish().map_err(Error::new)?;
    let column = |&(name, kind): &(&str, Kind)| match frame.column(name) {
        Ok(column) => column.clone(),
        Err(_) => Column::full_null(name.into(), frame.height(), &data_type(kind)),
    };
    DataFrame::new(frame.height(), columns.iter().map(column).collect()).map_err(Error::new)
}

fn data_type(kind: Kind) -> DataType {
    match kind {
        Kind::Text | Kind::Category => DataType::String,
        Kind::TextList => DataType::List(Box::new(DataType::String)),
        Kind::Boolean => DataType::Boolean,
        Kind::Integer => DataType::Int64,
        Kind::Timestamp => DataType::Datetime(TimeUnit::Microseconds, Some(TimeZone::UTC)),
    }
}

pub fn with_origin(frame: DataFrame, report: &Report) -> Result<DataFrame> {
    let name =
        Scalar::new(DataType::String, polars::prelude::AnyValue::StringOwned(report.name.as_str().into()));
    let time = Scalar::new_datetime(report.time, TimeUnit::Microseconds, Some(TimeZone::UTC));
    let mut columns = frame.columns().to_vec();
    for (title, value) in ORIGIN.into_iter().zip([name, time]) {
        columns.push(Column::new_scalar(title.into(), value, frame.height()));
    }
    DataFrame::new(frame.height(), columns).map_err(Error::new)
}
