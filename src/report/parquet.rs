//! Writes a table as Parquet, with its row groups encoded in parallel.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::sync::Mutex;

use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterVersion};
use parquet::schema::types::ColumnPath;
use rayon::prelude::*;

use super::rows::{OutputTable, Piece};
use super::schema::{ColumnType, TableSchema};
use crate::error::{Error, Result};
use crate::source::lock;

/// The number of rows in a row group. A small table gets smaller groups, so that all threads have work.
const GROUP_ROWS: std::ops::RangeInclusive<usize> = 4096..=16_384;

/// A page this small is still in the cache when it is compressed, and Snappy looks no further back anyway.
const PAGE_BYTES: usize = 48 << 10;

/// Rows are sorted by these columns, so a query can skip row groups by their statistics.
const SORTED_BY: [&str; 2] = ["profile", "domain"];

/// These columns hold hashes and random numbers, which Snappy would only spend time on.
const INCOMPRESSIBLE: [&str; 6] = ["id", "cluster_id", "cluster_from", "cluster_to", "created", "line"];

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => Self::new(cause),
            error => Self::new(error),
        }
    }
}

/// The settings that every Parquet reader opens, old readers too: version 1 pages, plain or dictionary encoding, and
/// Snappy or no compression.
fn properties(schema: &TableSchema) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_writer_version(WriterVersion::PARQUET_1_0)
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_offset_index_disabled(true)
        .set_data_page_size_limit(PAGE_BYTES)
        .set_write_batch_size(4096);
    for &(name, kind) in schema.columns {
        if kind == ColumnType::Category {
            properties = properties.set_column_dictionary_enabled(name.into(), true);
        }
        // Lists get a dictionary, because name servers repeat, and because fastparquet with pandas 3 reads a list of
        // plain texts as null.
        if kind == ColumnType::TextList {
            let items = ColumnPath::from([name, "list", "item"].map(String::from).to_vec());
            properties = properties
                .set_column_dictionary_enabled(items.clone(), true)
                .set_column_dictionary_page_size_limit(items, 1 << 30);
        }
        if SORTED_BY.contains(&name) {
            properties = properties.set_column_statistics_enabled(name.into(), EnabledStatistics::Chunk);
        }
        // Dictionary columns stay compressed: uncompressed, an all-null one has an empty page, which fastparquet
        // misreads.
        if INCOMPRESSIBLE.contains(&name) {
            properties = properties.set_column_compression(name.into(), Compression::UNCOMPRESSED);
        }
    }
    properties.build()
}

pub(super) fn write(table: &OutputTable, file: impl Write + Send) -> Result<()> {
    let sink = BufWriter::with_capacity(128 << 10, file);
    let writer = ArrowWriter::try_new(sink, table.schema.arrow(), Some(properties(table.schema)))?;
    let (mut writer, factory) = writer.into_serialized_writer()?;

    let total: usize = table.pieces.iter().map(|piece| piece.rows).sum();
    let group_rows = (total / 16).clamp(*GROUP_ROWS.start(), *GROUP_ROWS.end());
    let mut rows = 0;
    let groups = table.pieces.split_inclusive(|piece| {
        rows += piece.rows;
        rows >= group_rows && std::mem::take(&mut rows) > 0
    });
    // Threads take the row groups in order, so few encoded groups wait here for an earlier one.
    let output = Mutex::new((&mut writer, 0, BTreeMap::new()));
    groups.enumerate().par_bridge().try_for_each(|(number, pieces)| -> Result<()> {
        let columns = encode(table.schema, &factory, number, pieces)?;
        let (writer, next, waiting) = &mut *lock(&output);
        waiting.insert(number, columns);
        while let Some(columns) = waiting.remove(next) {
            if let Some(columns) = columns {
                let mut group = writer.next_row_group()?;
                for chunk in columns {
                    ArrowColumnChunk::append_to_row_group(chunk, &mut group)?;
                }
                group.close()?;
            }
            *next += 1;
        }
        Ok(())
    })?;
    Ok(writer.into_inner()?.flush()?)
}

/// Encodes one row group's columns. Returns `None` if the group has no rows.
fn encode(
    schema: &TableSchema,
    factory: &ArrowRowGroupWriterFactory,
    number: usize,
    pieces: &[Piece],
) -> Result<Option<Vec<ArrowColumnChunk>>> {
    let (mut writers, fields) = (factory.create_column_writers(number)?, schema.arrow());
    let mut rows = 0;
    for piece in pieces {
        let columns = piece.make(schema)?;
        rows += columns[0].len();
        // Each column has exactly one Parquet leaf, even a list.
        for ((writer, field), column) in writers.iter_mut().zip(fields.fields()).zip(&columns) {
            compute_leaves(field, column)?.iter().try_for_each(|leaf| writer.write(leaf))?;
        }
    }
    let chunks = writers.into_iter().map(|writer| Ok(writer.close()?));
    (rows > 0).then(|| chunks.collect()).transpose()
}

#[cfg(test)]
mod tests;
