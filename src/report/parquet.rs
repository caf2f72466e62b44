//! Writes a table as Parquet, with its row groups encoded in parallel.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::{Mutex, PoisonError};

use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;
use rayon::prelude::*;

use super::rows::{Piece, Table};
use super::tables::Kind;
use crate::error::{Error, Result};

/// Rows in a row group. A small table gets smaller groups, so that all threads have work.
const GROUP_ROWS: std::ops::RangeInclusive<usize> = 8192..=65_536;

/// Small enough that a page is still in the cache when it is compressed.
const PAGE_BYTES: usize = 16 << 10;

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => Self::new(cause),
            error => Self::new(error),
        }
    }
}

pub(super) fn write(table: &Table, file: &File) -> Result<()> {
    // Statistics on names cost much time, and spare a reader none.
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_data_page_size_limit(PAGE_BYTES)
        .set_write_batch_size(2048);
    for &(name, kind) in table.schema.columns {
        let column = ColumnPath::from(name);
        // All is in the encodings that every reader knows. Snappy is slowest on short, varied values,
        // and does least for them.
        if kind == Kind::Category {
            properties = properties.set_column_dictionary_enabled(column, true);
        } else if kind != Kind::TextList && !["domain", "message", "position"].contains(&name) {
            properties = properties.set_column_compression(column, Compression::UNCOMPRESSED);
        }
    }
    let (mut writer, factory) = ArrowWriter::try_new(
        BufWriter::with_capacity(1 << 20, file),
        table.schema.arrow(),
        Some(properties.build()),
    )?
    .into_serialized_writer()?;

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
        let columns = encode(&factory, number, pieces)?;
        let (writer, next, waiting) = &mut *output.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(number, columns);
        while let Some(columns) = waiting.remove(next) {
            if let Some(columns) = columns {
                let mut group = writer.next_row_group()?;
                columns.into_iter().try_for_each(|column| column.append_to_row_group(&mut group))?;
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
fn encode(
    factory: &ArrowRowGroupWriterFactory,
    number: usize,
    pieces: &[Piece],
) -> Result<Option<Vec<ArrowColumnChunk>>> {
    let (mut writers, mut rows) = (factory.create_column_writers(number)?, 0);
    for piece in pieces {
        let batch = (piece.build)()?;
        rows += batch.num_rows();
        // Each column has one leaf, lists too.
        for ((field, column), writer) in
            batch.schema_ref().fields().iter().zip(batch.columns()).zip(&mut writers)
        {
            compute_leaves(field, column)?.iter().try_for_each(|leaf| writer.write(leaf))?;
        }
    }
    let columns = writers.into_iter().map(|writer| writer.close()).collect::<Result<_, _>>()?;
    Ok((rows > 0).then_some(columns))
}
