//! What a table's columns are, and their types in Arrow.

use std::sync::Arc;

use arrow::datatypes::{DataType, Field, Schema, SchemaRef, TimeUnit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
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
    pub columns: &'static [(&'static str, Kind)],
}

impl TableSchema {
    pub fn arrow(&self) -> SchemaRef {
        let fields = self.columns.iter().map(|&(name, kind)| {
            let data_type = match kind {
                Kind::Text | Kind::Category => DataType::Utf8,
                Kind::TextList => DataType::new_list(DataType::Utf8, true),
                Kind::Boolean => DataType::Boolean,
                Kind::Integer => DataType::Int64,
                Kind::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
            };
            Field::new(name, data_type, true)
        });
        Arc::new(Schema::new(fields.collect::<Vec<_>>()))
    }
}
