//! A table's rows, made a piece at a time against its schema.

use std::ops::Range;
use std::sync::Arc;

use arrow::datatypes::{DataType, Field, Schema, SchemaRef, TimeUnit};

use super::column::Column;
use super::tables::{Kind, TableSchema};
use crate::audit::Id;
use crate::error::{Result, bail};

impl TableSchema {
    pub fn arrow(&self) -> SchemaRef {
        let fields = self.columns.iter().map(|&(name, kind)| {
            let data_type = match kind {
                Kind::Text | Kind::Category => DataType::Utf8,
                Kind::TextList => DataType::new_list(DataType::Utf8, true),
                Kind::Integer => DataType::Int64,
                Kind::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
            };
            Field::new(name, data_type, true)
        });
        Arc::new(Schema::new(fields.collect::<Vec<_>>()))
    }
}

/// Few enough that a piece stays in the cache until it is encoded.
const PIECE_ROWS: usize = 2048;

/// Makes some of a table's rows when they are needed, on any thread.
pub(super) struct Piece<'a> {
    /// At most this many.
    pub rows: usize,
    fill: Box<dyn Fn(&mut Rows) + Send + Sync + 'a>,
}

impl Piece<'_> {
    /// Puts its rows in place of those that `rows` has, and returns how many they are.
    pub fn make(&self, rows: &mut Rows) -> Result<usize> {
        rows.columns.iter_mut().for_each(Column::clear);
        (self.fill)(rows);
        let count = rows.columns[0].rows();
        if rows.columns.iter().any(|column| column.rows() != count) {
            bail!("internal error: a row does not fit its table's columns");
        }
        Ok(count)
    }
}

pub(super) struct Table<'a> {
    pub schema: &'static TableSchema,
    pub pieces: Vec<Piece<'a>>,
}

impl<'a> Table<'a> {
    pub fn new(schema: &'static TableSchema) -> Self {
        Self { schema, pieces: Vec::new() }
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
pub(super) enum Cell<'a> {
    Null,
    Text(&'a str),
    List(&'a mut dyn Iterator<Item = &'a str>),
    Number(i64),
    Id(Id),
}

impl<'a> From<&'a str> for Cell<'a> {
    /// Text that is empty is unknown.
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
pub(super) struct Rows {
    columns: Vec<Column>,
    next: usize,
}

impl Rows {
    pub fn new(schema: &TableSchema) -> Self {
        Self { columns: schema.columns.iter().map(|&(_, kind)| Column::new(kind)).collect(), next: 0 }
    }

    /// Adds the next cell, in the schema's order.
    #[inline(always)]
    pub fn add<'a>(&mut self, cell: impl Into<Cell<'a>>) -> &mut Self {
        let column = &mut self.columns[self.next];
        match (cell.into(), column.kind) {
            (Cell::Null, _) => column.push_null(),
            (Cell::Text(text), Kind::Text) => column.push_text(text),
            (Cell::Text(text), Kind::Category) => column.push_category(text),
            (Cell::Id(id), Kind::Text) => column.push_text(&id.text()),
            (Cell::List(items), Kind::TextList) => column.push_list(items),
            (Cell::Number(number), Kind::Integer | Kind::Timestamp) => column.push_number(number),
            // Nothing is added, so `Piece::make` finds the columns uneven.
            _ => {}
        }
        self.next = if self.next + 1 == self.columns.len() { 0 } else { self.next + 1 };
        self
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }
}
