//! Reads the columns of one batch of a stored table. Each function finds its column once, and returns a closure that
//! gives the value in any row. A column that the batch lacks is null.

use arrow::array::{Array, AsArray, RecordBatch};
use arrow::datatypes::{Int64Type, TimestampMicrosecondType};

/// Gives empty text for null.
pub fn texts<'a>(batch: &'a RecordBatch, name: &str) -> impl Fn(usize) -> &'a str + use<'a> {
    let texts = batch.column_by_name(name).and_then(|column| column.as_string_opt::<i32>());
    move |row| texts.filter(|texts| texts.is_valid(row)).map_or("", |texts| texts.value(row))
}

/// Gives integers, or timestamps in microseconds.
pub fn numbers<'a>(batch: &'a RecordBatch, name: &str) -> impl Fn(usize) -> Option<i64> + use<'a> {
    let numbers = batch.column_by_name(name).and_then(|column| {
        let values = match column.as_primitive_opt::<Int64Type>() {
            Some(integers) => integers.values(),
            None => column.as_primitive_opt::<TimestampMicrosecondType>()?.values(),
        };
        Some((values, column.nulls()))
    });
    move |row| {
        let (values, nulls) = numbers?;
        nulls.is_none_or(|nulls| nulls.is_valid(row)).then(|| values[row])
    }
}

/// Gives no items for null.
pub fn lists<'a>(batch: &'a RecordBatch, name: &str) -> impl Fn(usize) -> Vec<&'a str> + use<'a> {
    let lists = batch.column_by_name(name).and_then(|column| column.as_list_opt::<i32>());
    let lists = lists.and_then(|lists| Some((lists, lists.values().as_string_opt::<i32>()?)));
    move |row| {
        let Some((lists, texts)) = lists.filter(|(lists, _)| lists.is_valid(row)) else { return Vec::new() };
        let offsets = lists.value_offsets();
        (offsets[row]..offsets[row + 1]).map(|item| texts.value(item as usize)).collect()
    }
}
