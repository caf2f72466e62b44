//! Parquet dumps, by row group, reading only the columns that have a role.

use std::borrow::Cow;

use arrow::array::{Array, ArrayRef, AsArray, Int64Array, StringArray};
use arrow::compute::cast;
use arrow::datatypes::{DataType, Int64Type, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use rayon::prelude::*;

use super::batch::Batch;
use super::bytes::Bytes;
use super::columns::Columns;
use super::dates::{DAY, SECOND};
use super::dump::Part;
use super::files::File;
use super::looks::{Looks, SAMPLE_ROWS};
use super::{Intake, Settings};
use crate::error::{Error, Result, bail, catch_panic};
use crate::words::hex;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the Parquet file is damaged or cut off ({cause}); fetch or export it again"))
}

pub(super) fn read(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let content = bytes.whole()?;
    // Without the writer's Arrow schema, large, view and dictionary strings all read as plain ones.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata =
        catch_panic(|| ArrowReaderMetadata::load(&content, options)).map_err(damaged)?.map_err(damaged)?;
    let headers: Vec<String> = metadata.schema().fields().iter().map(|field| field.name().clone()).collect();
    // Damage in a column that matters shows when its rows are read.
    let looks = Columns::are_in_doubt(&headers).then(|| catch_panic(|| look(&content, &metadata)).ok()?.ok());
    let looks = looks.flatten().unwrap_or_default();
    let columns = Columns::find(&headers, &looks, &file.partition, settings)?;
    let name = metadata.schema().field(columns.names[0]);
    if !matches!(
        name.data_type(),
        DataType::Utf8 | DataType::Binary | DataType::FixedSizeBinary(_) | DataType::Null
    ) {
        bail!(
            "the column {} holds {}, not names; name another with --column domain=NAME",
            name.name(),
            name.data_type()
        );
    }
    columns.describe(&headers, intake.source(source));

    let groups = (0..metadata.metadata().num_row_groups()).into_par_iter().with_max_len(1);
    let read_group =
        |group| catch_panic(|| row_group(&content, &metadata, group, &columns, settings)).map_err(damaged)?;
    let mut parts: Vec<Part> =
        groups.map(read_group).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let mut rows = 0;
    for part in &mut parts {
        part.lines_before = rows;
        rows += part.records;
    }
    let promised = metadata.metadata().file_metadata().num_rows();
    if i64::try_from(rows) != Ok(promised) {
        return Err(damaged(format!("it promises {promised} rows and has {rows}")));
    }
    intake.absorb(source, parts)
}

/// Looks at the first values of the text columns.
fn look(content: &bytes::Bytes, metadata: &ArrowReaderMetadata) -> Result<Looks> {
    let fields = metadata.schema().fields();
    let is_text = |&column: &usize| matches!(fields[column].data_type(), DataType::Utf8 | DataType::Binary);
    let texts: Vec<usize> = (0..fields.len()).filter(is_text).collect();
    let mut reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content.clone(), metadata.clone())
        .with_projection(ProjectionMask::roots(metadata.parquet_schema(), texts.iter().copied()))
        .with_batch_size(SAMPLE_ROWS)
        .build()
        .map_err(damaged)?;
    let mut columns = vec![Vec::new(); fields.len()];
    if let Some(batch) = reader.next().transpose().map_err(damaged)? {
        for (&column, array) in texts.iter().zip(batch.columns()) {
            let values = to_text(array, true).map_err(damaged)?;
            columns[column] = values.iter().map(|value| value.unwrap_or_default().to_owned()).collect();
        }
    }
    Ok(Looks::of(&columns))
}

fn row_group(
    content: &bytes::Bytes,
    metadata: &ArrowReaderMetadata,
    group: usize,
    columns: &Columns,
    settings: &Settings,
) -> Result<Vec<Part>> {
    let used = columns.used();
    let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content.clone(), metadata.clone())
        .with_projection(ProjectionMask::roots(metadata.parquet_schema(), used.iter().copied()))
        .with_row_groups(vec![group])
        .with_batch_size(16_384)
        .build()
        .map_err(damaged)?;
    // One group may hold the whole file, so its batches are shared out too.
    let parts = reader.enumerate().par_bridge().map(|(number, batch)| {
        let batch = batch.map_err(damaged)?;
        let (mut texts, mut instants) = (vec![None; metadata.schema().fields().len()], None);
        for (&column, array) in used.iter().zip(batch.columns()) {
            if Some(column) == columns.created
                && let Some(typed) = to_instants(array)?
            {
                instants = Some(typed);
            } else {
                let field = metadata.schema().field(column);
                let unusable = |_| {
                    Error::new(format!(
                        "the column {} holds {}, which cannot be read as text",
                        field.name(),
                        field.data_type()
                    ))
                };
                texts[column] = Some(to_text(array, columns.names.contains(&column)).map_err(unusable)?);
            }
        }
        let mut part = Part::default();
        let size = texts.iter().flatten().map(|text: &StringArray| text.values().len()).sum();
        part.batch = Batch::with_capacity(batch.num_rows(), size);
        for row in 0..batch.num_rows() {
            let cell = |column: usize| {
                Cow::from(
                    texts[column]
                        .as_ref()
                        .filter(|text| text.is_valid(row))
                        .map_or("", |text| text.value(row)),
                )
            };
            let instant = instants
                .as_ref()
                .filter(|instants| instants.is_valid(row))
                .map(|instants| instants.value(row));
            part.add_cells(columns, cell, instant, row as u64 + 1, settings);
        }
        part.batch.shrink();
        Ok((number, part))
    });
    let mut parts = parts.collect::<Result<Vec<_>>>()?;
    parts.sort_by_key(|&(number, _)| number);
    Ok(parts.into_iter().map(|(_, part)| part).collect())
}

/// A column that has a date type, in microseconds.
fn to_instants(array: &ArrayRef) -> Result<Option<Int64Array>> {
    let (times, by) = match array.data_type() {
        DataType::Date32 => (DAY, 1),
        DataType::Timestamp(TimeUnit::Second, _) => (SECOND, 1),
        DataType::Date64 | DataType::Timestamp(TimeUnit::Millisecond, _) => (1000, 1),
        DataType::Timestamp(TimeUnit::Microsecond, _) => (1, 1),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => (1, 1000),
        _ => return Ok(None),
    };
    let numbers = cast(array, &DataType::Int64).map_err(damaged)?;
    Ok(Some(numbers.as_primitive::<Int64Type>().unary(|number| number.saturating_mul(times) / by)))
}

fn to_text(array: &ArrayRef, is_name: bool) -> Result<StringArray, arrow::error::ArrowError> {
    Ok(match array.data_type() {
        DataType::List(_) => {
            let list = array.as_list::<i32>();
            let items = to_text(list.values(), is_name)?;
            let joined = |bounds: &[i32]| {
                (bounds[0] as usize..bounds[1] as usize)
                    .filter(|&item| items.is_valid(item))
                    .map(|item| items.value(item))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            list.value_offsets().windows(2).map(|bounds| Some(joined(bounds))).collect()
        }
        DataType::Binary | DataType::FixedSizeBinary(_) => {
            // Binary ids, such as UUIDs, have to stay distinct.
            let text = |value: &[u8]| match String::from_utf8_lossy(value) {
                Cow::Owned(_) if !is_name => hex(value),
                text => text.trim_end_matches('\0').to_owned(),
            };
            cast(array, &DataType::Binary)?.as_binary::<i32>().iter().map(|value| value.map(text)).collect()
        }
        _ => cast(array, &DataType::Utf8)?.as_string().clone(),
    })
}
