//! Parquet dumps, by row group, reading only the columns that have a role.

mod values;

use std::borrow::Cow;
use std::io::{BufReader, Read};
use std::sync::Arc;

use arrow::array::{Array, RecordBatch, StringArray, new_empty_array};
use arrow::datatypes::{DataType, FieldRef, Schema, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Type as PhysicalType;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use rayon::prelude::*;

use super::batch::Batch;
use super::bytes::Bytes;
use super::columns::{Columns, Field};
use super::dump::Part;
use super::files::File;
use super::looks::{Looks, SAMPLE_ROWS};
use super::store::Slice;
use super::{Intake, Settings};
use crate::error::{Error, Result, bail, catch_panic};
use crate::words::quoted;
use values::{to_instants, to_text};

/// The file, read a page at a time: a mapping would count as memory, ASCII names and all.
#[derive(Clone)]
struct Content(Slice);

impl Length for Content {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl ChunkReader for Content {
    type T = BufReader<Slice>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        Ok(BufReader::new(self.0.part(start, u64::MAX)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> parquet::errors::Result<bytes::Bytes> {
        let mut part = self.0.part(start, length as u64);
        if part.len() < length as u64 {
            return Err(ParquetError::EOF(format!("{length} bytes at {start} lie past the end")));
        }
        let mut bytes = vec![0; length];
        part.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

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
    let content = Content(bytes.seekable()?);
    let metadata = catch_panic(|| load(&content)).map_err(damaged)?.map_err(damaged)?;
    let headers: Vec<String> = metadata.schema().fields().iter().map(|field| field.name().clone()).collect();
    // Damage in a column that matters shows when its rows are read.
    let in_doubt = Columns::in_doubt(&headers, settings);
    let looks =
        catch_panic(|| look(&content, &metadata, in_doubt)).ok().and_then(Result::ok).unwrap_or_default();
    let mut columns = Columns::find(&headers, &looks, &file.partition, settings)?;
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
    for (column, role) in columns.roles() {
        let field = metadata.schema().field(column);
        let empty = new_empty_array(field.data_type());
        if to_text(&empty, role).is_err()
            && !(role == Field::Created && matches!(to_instants(&empty), Ok(Some(_))))
        {
            let (name, kind) = (quoted(field.name()), quoted(&field.data_type().to_string()));
            let warning = format!(
                "the column {name} holds {kind}, which cannot be read as {role}; export it as text, or name another with --column"
            );
            intake.warn(source, None, &warning);
            columns.give_up(column);
        }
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

fn load(content: &Content) -> parquet::errors::Result<ArrowReaderMetadata> {
    // Without the writer's Arrow schema, large, view and dictionary strings all read as plain ones.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = ArrowReaderMetadata::load(content, options.clone())?;
    // In nanoseconds, as INT96 is read unless asked otherwise, the year 1435 wraps round to 2019.
    let stored = metadata.parquet_schema().root_schema().get_fields();
    let widened = metadata.schema().fields().iter().zip(stored).map(|(field, stored)| {
        let is_int96 = stored.is_primitive() && stored.get_physical_type() == PhysicalType::INT96;
        if is_int96 && matches!(field.data_type(), DataType::Timestamp(..)) {
            return Arc::new(
                field.as_ref().clone().with_data_type(DataType::Timestamp(TimeUnit::Microsecond, None)),
            );
        }
        field.clone()
    });
    let schema = Schema::new(widened.collect::<Vec<FieldRef>>());
    if schema.fields() == metadata.schema().fields() {
        return Ok(metadata);
    }
    ArrowReaderMetadata::try_new(metadata.metadata().clone(), options.with_schema(schema.into()))
}

/// Looks at the first values of those among these columns that have text.
fn look(content: &Content, metadata: &ArrowReaderMetadata, mut wanted: Vec<usize>) -> Result<Looks> {
    let fields = metadata.schema().fields();
    wanted.retain(|&column| {
        matches!(
            fields[column].data_type(),
            DataType::Utf8 | DataType::Binary | DataType::Null | DataType::Float64
        )
    });
    let mut reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content.clone(), metadata.clone())
        .with_projection(ProjectionMask::roots(metadata.parquet_schema(), wanted.iter().copied()))
        .with_batch_size(SAMPLE_ROWS)
        .build()
        .map_err(damaged)?;
    let mut columns = vec![Vec::new(); fields.len()];
    if let Some(batch) = reader.next().transpose().map_err(damaged)? {
        for (&column, array) in wanted.iter().zip(batch.columns()) {
            let values = to_text(array, Field::Registrant).map_err(damaged)?;
            columns[column] = values.iter().map(|value| value.unwrap_or_default().to_owned()).collect();
        }
    }
    Ok(Looks::of(&columns))
}

fn row_group(
    content: &Content,
    metadata: &ArrowReaderMetadata,
    group: usize,
    columns: &Columns,
    settings: &Settings,
) -> Result<Vec<Part>> {
    let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content.clone(), metadata.clone())
        .with_projection(ProjectionMask::roots(metadata.parquet_schema(), columns.used()))
        .with_row_groups(vec![group])
        .with_batch_size(16_384)
        .build()
        .map_err(damaged)?;
    let width = metadata.schema().fields().len();
    // One group may hold the whole file, so its batches are shared out too.
    let parts = reader
        .enumerate()
        .par_bridge()
        .map(|(number, batch)| Ok((number, rows(&batch.map_err(damaged)?, width, columns, settings)?)));
    let mut parts = parts.collect::<Result<Vec<_>>>()?;
    parts.sort_by_key(|&(number, _)| number);
    Ok(parts.into_iter().map(|(_, part)| part).collect())
}

/// `batch` has those of the file's `width` columns that have a role.
fn rows(batch: &RecordBatch, width: usize, columns: &Columns, settings: &Settings) -> Result<Part> {
    let (mut texts, mut instants) = (vec![None; width], None);
    for ((column, role), array) in columns.roles().into_iter().zip(batch.columns()) {
        if role == Field::Created
            && let Some(typed) = to_instants(array).map_err(damaged)?
        {
            instants = Some(typed);
        } else {
            texts[column] = Some(to_text(array, role).map_err(damaged)?);
        }
    }
    let mut part = Part::default();
    let size = texts.iter().flatten().map(|text: &StringArray| text.values().len()).sum();
    part.batch = Batch::with_capacity(batch.num_rows(), size);
    for row in 0..batch.num_rows() {
        let cell = |column: usize| {
            Cow::from(
                texts[column].as_ref().filter(|text| text.is_valid(row)).map_or("", |text| text.value(row)),
            )
        };
        let instant =
            instants.as_ref().filter(|instants| instants.is_valid(row)).map(|instants| instants.value(row));
        part.add_cells(columns, cell, instant, row as u64 + 1, settings);
    }
    part.batch.shrink();
    Ok(part)
}
