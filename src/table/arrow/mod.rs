//! Arrow batches, from a Parquet file or from memory.

mod columns;
mod parquet;

use std::borrow::Cow;

use arrow::array::{Array, RecordBatch};
use arrow::datatypes::{Schema, SchemaRef};
use rayon::prelude::*;

use self::columns::{Column, Leaf, flatten, leaves};
use self::parquet::Parquet;
use super::cells::{Cells, Dialect, Need, SAMPLE_ROWS, Sample, Sink, Take};
use crate::error::{Error, Result, bail};
use crate::source::Bytes;

/// Rows in a unit of parallel work.
const BATCH_ROWS: usize = 16_384;

pub struct Batches {
    origin: Origin,
    /// The leaves of each of the schema's columns.
    roots: Vec<Vec<Leaf>>,
}

enum Origin {
    Parquet(Parquet),
    Memory(Vec<RecordBatch>),
}

struct BatchRow<'a> {
    columns: &'a [Column],
    promising: &'a [usize],
    number: usize,
}

fn roots(schema: &Schema) -> Vec<Vec<Leaf>> {
    schema.fields().iter().map(|field| leaves(field.name(), field.data_type())).collect()
}

impl Batches {
    pub fn of_parquet(bytes: Bytes) -> Result<Self> {
        let parquet = Parquet::open(bytes)?;
        Ok(Self { roots: roots(parquet.schema()), origin: Origin::Parquet(parquet) })
    }

    pub fn in_memory(schema: &SchemaRef, batches: &[RecordBatch]) -> Result<Self> {
        if batches.iter().any(|batch| batch.schema_ref().fields() != schema.fields()) {
            bail!("the batches differ in their columns; give each table by itself");
        }
        let pieces = batches.iter().flat_map(|batch| {
            let starts = (0..batch.num_rows()).step_by(BATCH_ROWS);
            starts.map(|start| batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start)))
        });
        Ok(Self { roots: roots(schema), origin: Origin::Memory(pieces.collect()) })
    }

    pub fn sample(&self) -> Result<Sample> {
        let first = match &self.origin {
            Origin::Parquet(parquet) => parquet.first_rows(SAMPLE_ROWS)?,
            Origin::Memory(batches) => batches.iter().take(SAMPLE_ROWS).cloned().collect(),
        };
        let (all, mut rows) = (Vec::from_iter(0..self.roots.len()), Vec::new());
        for batch in first {
            let batch = batch.slice(0, batch.num_rows().min(SAMPLE_ROWS - rows.len()));
            let columns = self.columns(&batch, &all, |_| Need::Text)?;
            for number in 0..batch.num_rows() {
                rows.push(
                    BatchRow { columns: &columns, promising: &[], number }.to_line(rows.len() as u64 + 1),
                );
            }
        }
        let keys = self.roots.iter().flatten().map(|leaf| leaf.path.clone()).collect();
        Ok(Sample { dialect: Dialect::Fixed, keys: Some(keys), rows, ..Sample::default() })
    }

    pub fn scan<S: Sink>(&self, sink: &S, take: Take<S::Chunk>) -> Result<()> {
        let leaves = self
            .roots
            .iter()
            .enumerate()
            .flat_map(|(root, leaves)| leaves.iter().map(move |leaf| (root, leaf)));
        let needed = leaves.enumerate().filter(|&(column, (_, leaf))| match sink.need(column) {
            Need::Search => leaf.is_text,
            need => need != Need::Nothing,
        });
        let mut wanted: Vec<usize> = needed.map(|(_, (root, _))| root).collect();
        wanted.dedup();
        let read = |batch: &RecordBatch| Ok((batch.num_rows(), self.part(batch, &wanted, sink)?));
        let parts = match &self.origin {
            Origin::Parquet(parquet) => parquet.map_batches(&wanted, BATCH_ROWS, read)?,
            Origin::Memory(batches) => batches
                .par_iter()
                .map(|batch| read(&batch.project(&wanted).map_err(Error::new)?))
                .collect::<Result<_>>()?,
        };
        let mut rows_before = 0;
        for (rows, part) in parts {
            take(rows_before, part);
            rows_before += rows as u64;
        }
        Ok(())
    }

    /// Every leaf's values. `batch` has the `wanted` of the schema's columns.
    fn columns(
        &self,
        batch: &RecordBatch,
        wanted: &[usize],
        need: impl Fn(usize) -> Need,
    ) -> Result<Vec<Column>> {
        let mut columns = Vec::new();
        for (root, leaves) in self.roots.iter().enumerate() {
            match wanted.binary_search(&root) {
                Ok(place) => columns.extend(
                    flatten(batch.column(place), &mut (columns.len()..).map(&need)).map_err(|error| {
                        Error::new(format!(
                            "a column cannot be read as text ({error}); leave it out of the export"
                        ))
                    })?,
                ),
                Err(_) => columns.extend(leaves.iter().map(|_| Column::Absent)),
            }
        }
        Ok(columns)
    }

    fn part<S: Sink>(&self, batch: &RecordBatch, wanted: &[usize], sink: &S) -> Result<S::Chunk> {
        let columns = self.columns(batch, wanted, |column| sink.need(column))?;
        let (mut promising, mut size) = (Vec::new(), 0);
        for (number, column) in columns.iter().enumerate() {
            let Column::Text(text) = column else { continue };
            let text =
                &text.values()[text.value_offsets()[0] as usize..text.value_offsets()[text.len()] as usize];
            if sink.is_sought(text) {
                promising.push(number);
            }
            size += if sink.need(number) == Need::Search { 0 } else { text.len() };
        }
        let mut part = sink.chunk_for(batch.num_rows(), size);
        for number in 0..batch.num_rows() {
            sink.row(
                &mut part,
                &BatchRow { columns: &columns, promising: &promising, number },
                number as u64 + 1,
            );
        }
        sink.close(&mut part);
        Ok(part)
    }
}

impl Cells for BatchRow<'_> {
    fn len(&self) -> usize {
        self.columns.len()
    }

    #[inline(always)]
    fn cell(&self, column: usize) -> Cow<'_, str> {
        let Some(column) = self.columns.get(column) else { return "".into() };
        column.text(self.number)
    }

    #[inline(always)]
    fn instant(&self, column: usize) -> Option<i64> {
        match self.columns.get(column)? {
            Column::Instants(instants) if instants.is_valid(self.number) => Some(instants.value(self.number)),
            _ => None,
        }
    }

    #[inline]
    fn promising_columns(&self) -> impl Iterator<Item = usize> {
        self.promising.iter().copied()
    }
}
