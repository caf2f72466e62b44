//! Writes a table as Parquet, with its row groups encoded in parallel.

use std::fs::File;

use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;
use rayon::prelude::*;

use super::tables::{Kind, Piece, Table};
use crate::error::{Error, Result};

/// Rows in a row group. A small table gets smaller groups, so that all threads have work.
const GROUP_ROWS: std::ops::RangeInclusive<usize> = 16_384..=122_880;

/// Small enough that a page is still in the cache when it is compressed.
const PAGE_BYTES: usize = 48 << 10;

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => Self::new(cause),
            error => Self::new(error),
        }
    }
}

pub(super) fn write(table: &Table, file: &mut File) -> Result<()> {
    // Statistics on names cost much time, and spare a reader none.
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_data_page_size_limit(PAGE_BYTES)
        .set_write_batch_size(2048);
    for &(name, kind) in table.schema.columns {
        let column = ColumnPath::from(name);
        properties = match kind {
            Kind::Category => properties.set_column_dictionary_enabled(column, true),
            Kind::Integer | Kind::Timestamp => properties
                .set_column_encoding(column.clone(), Encoding::DELTA_BINARY_PACKED)
                .set_column_compression(column, Compression::UNCOMPRESSED),
            Kind::Text | Kind::TextList => properties,
        };
    }
    let (mut writer, factory) = ArrowWriter::try_new(file, table.schema.arrow(), Some(properties.build()))?
        .into_serialized_writer()?;

    let total: usize = table.pieces.iter().map(|piece| piece.rows).sum();
    let group_rows = (total / 8).clamp(*GROUP_ROWS.start(), *GROUP_ROWS.end());
    let mut rows = 0;
    let groups = table.pieces.split_inclusive(|piece| {
        rows += piece.rows;
        rows >= group_rows && std::mem::take(&mut rows) > 0
    });
    let groups: Vec<(usize, &[Piece])> = groups.enumerate().collect();
    for wave in groups.chunks(rayon::current_num_threads() * 3) {
        let encoded =
            wave.par_iter().with_max_len(1).map(|&(number, pieces)| encode(&factory, number, pieces));
        for columns in encoded.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            let mut group = writer.next_row_group()?;
            columns.into_iter().try_for_each(|column| column.append_to_row_group(&mut group))?;
            group.close()?;
        }
    }
    writer.close()?;
    Ok(())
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
