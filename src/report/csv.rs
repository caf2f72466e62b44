//! Writes a table as CSV that a spreadsheet opens correctly.

use std::borrow::Cow;
use std::fs::File;
use std::io::Write;

use rayon::prelude::*;

use super::column::{Column, Value};
use super::rows::{Piece, Rows, Table};
use super::tables::Kind;
use crate::error::{Error, Result};
use crate::input::dates;

/// The text with an apostrophe before it, if a spreadsheet would take it for a formula.
pub fn guard_formula(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

pub(super) fn write(table: &Table, file: &mut File) -> Result<()> {
    // Without the byte order mark, Excel reads UTF-8 as the local code page.
    let names: Vec<&str> = table.schema.columns.iter().map(|&(name, _)| name).collect();
    write!(file, "\u{FEFF}{}\r\n", names.join(","))?;
    for wave in table.pieces.chunks(32) {
        let encoded: Vec<Vec<u8>> =
            wave.par_iter().map(|piece| encode(table, piece)).collect::<Result<_>>()?;
        encoded.iter().try_for_each(|rows| file.write_all(rows))?;
    }
    Ok(())
}

fn encode(table: &Table, piece: &Piece) -> Result<Vec<u8>> {
    let mut rows = Rows::new(table.schema);
    let count = piece.make(&mut rows)?;
    let mut columns: Vec<_> = rows.columns().iter().map(Column::values).collect();
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for _ in 0..count {
        for (&(_, kind), values) in table.schema.columns.iter().zip(&mut columns) {
            let cell: Cow<str> = match values.next().unwrap_or(Value::Null) {
                Value::Null => "".into(),
                Value::Text(text) => text.into(),
                Value::List(items) => items.join(" ").into(),
                Value::Number(time) if kind == Kind::Timestamp => dates::to_iso(time).into(),
                Value::Number(number) => number.to_string().into(),
            };
            writer.write_field(&*guard_formula(&cell)).map_err(Error::new)?;
        }
        writer.write_record(None::<&[u8]>).map_err(Error::new)?;
    }
    writer.into_inner().map_err(Error::new)
}
