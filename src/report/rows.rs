//! Builds Arrow batches row by row, against a table's schema.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{
    ArrayRef, Int64Builder, ListBuilder, RecordBatch, StringBuilder, TimestampMicrosecondBuilder,
};
use arrow::datatypes::{DataType, Field, Schema, SchemaRef, TimeUnit};

use super::tables::{Kind, TableSchema};
use crate::audit::Id;
use crate::error::{Error, Result};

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
const PIECE_ROWS: usize = 1024;

/// Makes some of a table's rows when they are needed, on any thread.
pub(super) struct Piece<'a> {
    /// At most this many.
    pub rows: usize,
    pub build: Box<dyn Fn() -> Result<RecordBatch> + Send + Sync + 'a>,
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
        let schema = self.schema;
        for start in (0..count).step_by(PIECE_ROWS) {
            let end = count.min(start + PIECE_ROWS);
            let build = move || {
                let mut rows = Rows::new(schema, end - start);
                fill(start..end, &mut rows);
                rows.finish()
            };
            self.pieces.push(Piece { rows: end - start, build: Box::new(build) });
        }
    }
}

enum Builder {
    Text(StringBuilder),
    TextList(ListBuilder<StringBuilder>),
    Integer(Int64Builder),
    Timestamp(TimestampMicrosecondBuilder),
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

pub(super) struct Rows {
    schema: &'static TableSchema,
    builders: Vec<Builder>,
    column: usize,
}

impl Rows {
    pub fn new(schema: &'static TableSchema, rows: usize) -> Self {
        let builders = schema.columns.iter().map(|(_, kind)| match kind {
            Kind::Text => Builder::Text(StringBuilder::with_capacity(rows, rows * 32)),
            Kind::Category => Builder::Text(StringBuilder::with_capacity(rows, rows * 16)),
            Kind::TextList => Builder::TextList(ListBuilder::with_capacity(StringBuilder::new(), rows)),
            Kind::Integer => Builder::Integer(Int64Builder::with_capacity(rows)),
            Kind::Timestamp => {
                Builder::Timestamp(TimestampMicrosecondBuilder::with_capacity(rows).with_timezone("UTC"))
            }
        });
        Self { schema, builders: builders.collect(), column: 0 }
    }

    /// Adds the next cell, in the schema's order.
    #[inline(always)]
    pub fn add<'a>(&mut self, cell: impl Into<Cell<'a>>) -> &mut Self {
        match (cell.into(), &mut self.builders[self.column]) {
            (Cell::Text(text), Builder::Text(builder)) => builder.append_value(text),
            (Cell::Id(id), Builder::Text(builder)) => builder.append_value(id.text()),
            (Cell::List(items), Builder::TextList(builder)) => builder.append_value(items.map(Some)),
            (Cell::Number(number), Builder::Integer(builder)) => builder.append_value(number),
            (Cell::Number(number), Builder::Timestamp(builder)) => builder.append_value(number),
            (Cell::Null, Builder::Text(builder)) => builder.append_null(),
            (Cell::Null, Builder::TextList(builder)) => builder.append_null(),
            (Cell::Null, Builder::Integer(builder)) => builder.append_null(),
            (Cell::Null, Builder::Timestamp(builder)) => builder.append_null(),
            // Nothing is added, so `finish` finds the columns uneven.
            _ => {}
        }
        self.column = if self.column + 1 == self.builders.len() { 0 } else { self.column + 1 };
        self
    }

    pub fn finish(self) -> Result<RecordBatch> {
        let columns = self.builders.into_iter().map(|builder| -> ArrayRef {
            match builder {
                Builder::Text(mut builder) => Arc::new(builder.finish()),
                Builder::TextList(mut builder) => Arc::new(builder.finish()),
                Builder::Integer(mut builder) => Arc::new(builder.finish()),
                Builder::Timestamp(mut builder) => Arc::new(builder.finish()),
            }
        });
        RecordBatch::try_new(self.schema.arrow(), columns.collect()).map_err(Error::new)
    }
}
