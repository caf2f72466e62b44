//! Writes a table as CSV that a spreadsheet opens correctly.

use std::borrow::Cow;
use std::fs::File;
use std::io::Write;

use arrow::array::{Array, AsArray};
use arrow::datatypes::{Int64Type, TimestampMicrosecondType};
use rayon::prelude::*;

use super::rows::{Piece, Table};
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
    for wave in table.pieces.chunks(64) {
        let encoded: Vec<Vec<u8>> =
            wave.par_iter().map(|piece| encode(table, piece)).collect::<Result<_>>()?;
        encoded.iter().try_for_each(|rows| file.write_all(rows))?;
    }
    Ok(())
}

fn encode(table: &Table, piece: &Piece) -> Result<Vec<u8>> {
    let batch = (piece.build)()?;
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for row in 0..batch.num_rows() {
        for ((_, kind), column) in table.schema.columns.iter().zip(batch.columns()) {
            let cell: Cow<str> = match kind {
                _ if column.is_null(row) => "".into(),
                Kind::Text | Kind::Category => column.as_string::<i32>().value(row).into(),
                Kind::TextList => column
                    .as_list::<i32>()
                    .value(row)
                    .as_string::<i32>()
                    .iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .into(),
                Kind::Integer => column.as_primitive::<Int64Type>().value(row).to_string().into(),
                Kind::Timestamp => {
                    dates::to_iso(column.as_primitive::<TimestampMicrosecondType>().value(row)).into()
                }
            };
            writer.write_field(&*guard_formula(&cell)).map_err(Error::new)?;
        }
        writer.write_record(None::<&[u8]>).map_err(Error::new)?;
    }
    writer.into_inner().map_err(Error::new)
}
