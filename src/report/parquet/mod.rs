//! Writes a table as Parquet, with its row groups encoded in parallel.
//!
//! The pages are ours. Their headers, the schema and the footer are the parquet crate's.

mod chunk;
mod encodings;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::{Mutex, PoisonError};

use parquet::arrow::ArrowWriter;
use parquet::schema::types::SchemaDescriptor;
use rayon::prelude::*;

use super::rows::{Piece, Rows, Table};
use super::tables::TableSchema;
use crate::error::{Error, Result};
use chunk::{Chunk, ChunkWriter};

/// Rows in a row group. A small table gets smaller groups, so that all threads have work.
const GROUP_ROWS: std::ops::RangeInclusive<usize> = 8192..=32_768;

/// Messages repeat in long runs, which a fast level finds as well as any.
const ZSTD_LEVEL: i32 = -3;

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => Self::new(cause),
            error => Self::new(error),
        }
    }
}

pub(super) fn write(table: &Table, file: &File) -> Result<()> {
    let sink = BufWriter::with_capacity(1 << 20, file);
    let (mut writer, _) = ArrowWriter::try_new(sink, table.schema.arrow(), None)?.into_serialized_writer()?;
    let leaves = writer.schema_descr().clone();

    let total: usize = table.pieces.iter().map(|piece| piece.rows).sum();
    let group_rows = (total / 8).clamp(*GROUP_ROWS.start(), *GROUP_ROWS.end());
    let mut rows = 0;
    let groups = table.pieces.split_inclusive(|piece| {
        rows += piece.rows;
        rows >= group_rows && std::mem::take(&mut rows) > 0
    });
    // Groups are taken up in order, so few wait here for an earlier one.
    let output = Mutex::new((&mut writer, 0, BTreeMap::new()));
    groups.enumerate().par_bridge().try_for_each(|(number, pieces)| -> Result<()> {
        let columns = encode(table.schema, &leaves, pieces)?;
        let (writer, next, waiting) = &mut *output.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(number, columns);
        while let Some(columns) = waiting.remove(next) {
            if let Some(columns) = columns {
                let mut group = writer.next_row_group()?;
                for chunk in columns {
                    group.append_column(&chunk.bytes, chunk.summary)?;
                }
                group.close()?;
            }
            *next += 1;
        }
        // This sends what is written so far to the disk, so that the final sync has little to wait for.
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
        Ok(())
    })?;
    Ok(writer.into_inner()?.flush()?)
}

/// One row group's columns; `None` if it has no rows.
fn encode(schema: &TableSchema, leaves: &SchemaDescriptor, pieces: &[Piece]) -> Result<Option<Vec<Chunk>>> {
    let mut writers: Vec<_> =
        schema.columns.iter().map(|&(name, kind)| ChunkWriter::new(name, kind)).collect();
    let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
    let mut rows = Rows::new(schema);
    let mut is_empty = true;
    for piece in pieces {
        if piece.make(&mut rows)? == 0 {
            continue;
        }
        is_empty = false;
        for (writer, column) in writers.iter_mut().zip(rows.columns()) {
            writer.add_page(column, &mut compressor)?;
        }
    }
    if is_empty {
        return Ok(None);
    }
    // Each column has one leaf, lists too.
    let columns = writers.into_iter().zip(rows.columns()).zip(leaves.columns());
    columns
        .map(|((writer, column), leaf)| writer.finish(column, leaf.clone()))
        .collect::<Result<_>>()
        .map(Some)
}
