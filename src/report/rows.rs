//! Makes a table's rows against its schema. A *piece* is a run of rows that is made only when a writer needs it, so a
//! whole table is never in memory while it is written.

use std::ops::Range;

use arrow::array::{ArrayRef, RecordBatch};
use arrow::compute::cast;
use rayon::prelude::*;

use super::column::ColumnBuilder;
use super::schema::TableSchema;
use crate::audit::Id;
use crate::error::{Error, Result, bail};
use crate::input::Frame;

/// A piece of this many rows stays in the processor's cache until it is encoded.
const PIECE_ROWS: usize = 2048;

/// Makes some of a table's rows when they are needed, on any thread.
pub struct Piece<'a> {
    /// The piece has at most this many rows.
    pub rows: usize,
    fill: Box<dyn Fn(&mut Rows) + Send + Sync + 'a>,
}

impl Piece<'_> {
    /// Makes the piece's columns. A category becomes a dictionary.
    pub fn make(&self, schema: &TableSchema) -> Result<Vec<ArrayRef>> {
        let columns = schema.columns.iter().map(|&(_, kind)| ColumnBuilder::new(kind, self.rows)).collect();
        let mut rows = Rows(columns);
        (self.fill)(&mut rows);
        let columns: Vec<ArrayRef> = rows.0.into_iter().map(ColumnBuilder::finish).collect();
        if columns.iter().any(|column| column.len() != columns[0].len()) {
            bail!("internal error: a row does not fit its table's columns");
        }
        Ok(columns)
    }
}

pub(crate) struct OutputTable<'a> {
    pub schema: &'static TableSchema,
    pub pieces: Vec<Piece<'a>>,
}

impl<'a> OutputTable<'a> {
    pub fn new(schema: &'static TableSchema) -> Self {
        Self { schema, pieces: Vec::new() }
    }

    /// Returns the table as Arrow batches, with the types that a reader of its Parquet file gets.
    pub fn to_frame(&self) -> Result<Frame> {
        let schema = self.schema.arrow();
        let batch = |piece: &Piece| {
            let columns = piece.make(self.schema)?.into_iter().zip(schema.fields());
            let columns: Result<_, _> =
                columns.map(|(column, field)| cast(&column, field.data_type())).collect();
            columns.and_then(|columns| RecordBatch::try_new(schema.clone(), columns)).map_err(Error::new)
        };
        Ok(Frame { batches: self.pieces.par_iter().map(batch).collect::<Result<_>>()?, schema })
    }

    /// Adds `count` rows, a piece at a time.
    pub fn extend(&mut self, count: usize, fill: impl Fn(Range<usize>, &mut Rows) + Send + Sync + Copy + 'a) {
        for start in (0..count).step_by(PIECE_ROWS) {
            let end = count.min(start + PIECE_ROWS);
            self.pieces.push(Piece { rows: end - start, fill: Box::new(move |rows| fill(start..end, rows)) });
        }
    }
}

/// One cell of a row.
pub enum Cell<'a> {
    Null,
    Text(&'a str),
    List(&'a mut dyn Iterator<Item = &'a str>),
    Number(i64),
    Boolean(bool),
    Id(Id),
}

impl<'a> From<&'a str> for Cell<'a> {
    /// Empty text means that the value is unknown, so it becomes null.
    #[inline]
    fn from(text: &'a str) -> Self {
        if text.is_empty() { Self::Null } else { Self::Text(text) }
    }
}

impl From<i64> for Cell<'_> {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<Id> for Cell<'_> {
    fn from(id: Id) -> Self {
        Self::Id(id)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// The rows of one piece.
pub struct Rows(Vec<ColumnBuilder>);

/// The columns in which a new row has no cell yet.
pub struct NewRow<'a>(std::slice::IterMut<'a, ColumnBuilder>);

impl Rows {
    #[inline(always)]
    pub fn row(&mut self) -> NewRow<'_> {
        NewRow(self.0.iter_mut())
    }
}

impl NewRow<'_> {
    /// Adds the next cell, in the schema's order.
    #[inline(always)]
    pub fn add<'a>(mut self, cell: impl Into<Cell<'a>>) -> Self {
        match (cell.into(), self.0.next()) {
            (Cell::Null, Some(column)) => column.push_null(),
            (Cell::Text(text), Some(ColumnBuilder::Text(texts))) => texts.append_value(text),
            (Cell::Text(text), Some(ColumnBuilder::Category(category))) => category.push(text),
            (Cell::Id(id), Some(ColumnBuilder::Text(texts))) => texts.append_value(id.text()),
            (Cell::List(items), Some(ColumnBuilder::List(lists))) => lists.append_value(items.map(Some)),
            (Cell::Boolean(flag), Some(ColumnBuilder::Boolean(flags))) => flags.append_value(flag),
            (Cell::Number(number), Some(ColumnBuilder::Integer(numbers))) => numbers.append_value(number),
            (Cell::Number(instant), Some(ColumnBuilder::Timestamp(instants))) => {
                instants.append_value(instant)
            }
            // A cell of the wrong type is not added, so `Piece::make` finds the columns uneven and fails.
            _ => {}
        }
        self
    }
}
