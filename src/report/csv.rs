//! Writes a table as CSV that a spreadsheet opens correctly.

use std::borrow::Cow;
use std::io::Write;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::{Int64Type, TimestampMicrosecondType, UInt32Type};
use rayon::prelude::*;

use super::rows::{Piece, Table};
use super::schema::Kind;
use crate::date;
use crate::error::Result;

/// Where a spreadsheet that does not split at commas may start a cell.
const OTHER_BREAKS: [char; 5] = [';', '\t', '|', '\r', '\n'];

/// Appends a cell of text (RFC 4180) that stays text in a spreadsheet.
///
/// One that would be a formula gets an apostrophe. So does such a part after a separator, because a
/// spreadsheet that splits at `;` does not see quotes that begin within its cell.
pub fn write_cell(text: &str, line: &mut String) {
    let is_formula = |part: &str| {
        part.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let is_quoted = text.bytes().any(|byte| b",;\t|\"\r\n".contains(&byte));
    if !is_quoted {
        return line.extend([if is_formula(text) { "'" } else { "" }, text]);
    }
    line.push('"');
    for (number, part) in text.split_inclusive(OTHER_BREAKS).enumerate() {
        if is_formula(part) || number == 0 && part.starts_with(['\t', '\r']) {
            line.push('\'');
        }
        line.push_str(&part.replace('"', "\"\""));
    }
    line.push('"');
}

pub fn write(table: &Table, file: &mut impl Write) -> Result<()> {
    // Without the byte order mark, Excel reads UTF-8 as the local code page.
    let names: Vec<&str> = table.schema.columns.iter().map(|&(name, _)| name).collect();
    write!(file, "\u{FEFF}{}\r\n", names.join(","))?;
    for wave in table.pieces.chunks(32) {
        let encoded: Vec<String> =
            wave.par_iter().map(|piece| encode(table, piece)).collect::<Result<_>>()?;
        encoded.iter().try_for_each(|rows| file.write_all(rows.as_bytes()))?;
    }
    Ok(())
}

fn encode(table: &Table, piece: &Piece) -> Result<String> {
    let (columns, mut lines) = (piece.make(table.schema)?, String::new());
    for row in 0..columns[0].len() {
        for (&(_, kind), column) in table.schema.columns.iter().zip(&columns) {
            write_cell(&text(column, kind, row), &mut lines);
            lines.push(',');
        }
        lines.pop();
        lines.push_str("\r\n");
    }
    Ok(lines)
}

fn text(column: &ArrayRef, kind: Kind, row: usize) -> Cow<'_, str> {
    match kind {
        _ if column.is_null(row) => "".into(),
        Kind::Text => column.as_string::<i32>().value(row).into(),
        Kind::Category => {
            let category = column.as_dictionary::<UInt32Type>();
            category.values().as_string::<i32>().value(category.keys().value(row) as usize).into()
        }
        Kind::TextList => {
            let items = column.as_list::<i32>().value(row);
            items.as_string::<i32>().iter().flatten().collect::<Vec<_>>().join(" ").into()
        }
        Kind::Boolean => column.as_boolean().value(row).to_string().into(),
        Kind::Integer => column.as_primitive::<Int64Type>().value(row).to_string().into(),
        Kind::Timestamp => date::to_iso(column.as_primitive::<TimestampMicrosecondType>().value(row)).into(),
    }
}
