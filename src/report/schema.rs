//! The names and types of a table's columns, and the matching Arrow types.

use std::sync::Arc;

use arrow::datatypes::{DataType, Field, Schema, SchemaRef, TimeUnit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnType {
    Text,
    /// Text with few values. It is stored with a dictionary, and read as plain text.
    Category,
    TextList,
    Integer,
    Timestamp,
    Boolean,
}

#[derive(Debug)]
pub struct TableSchema {
    pub name: &'static str,
    pub columns: &'static [(&'static str, ColumnType)],
}

impl TableSchema {
    pub fn arrow(&self) -> SchemaRef {
        let fields = self.columns.iter().map(|&(name, kind)| {
            let data_type = match kind {
                ColumnType::Text | ColumnType::Category => DataType::Utf8,
                ColumnType::TextList => DataType::new_list(DataType::Utf8, true),
                ColumnType::Boolean => DataType::Boolean,
                ColumnType::Integer => DataType::Int64,
                ColumnType::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
            };
            Field::new(name, data_type, true)
        });
        Arc::new(Schema::new(fields.collect::<Vec<_>>()))
    }
}
