//! Writes CSV (RFC 4180) that a spreadsheet opens correctly, and in which the input's text never becomes a formula.
//!
//! Reports, notices, waiver files and `query` all write their rows with [`CsvStyle::write_row`].

use std::borrow::Cow;
use std::io::Write;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::{Int64Type, TimestampMicrosecondType, UInt32Type};
use rayon::prelude::*;

use super::rows::{OutputTable, Piece};
use super::schema::ColumnType;
use crate::date;
use crate::error::Result;

/// The characters after which a spreadsheet that does not split at commas may start a cell.
const OTHER_BREAKS: [char; 5] = [';', '\t', '|', '\r', '\n'];

/// The byte order mark. Without it, Excel reads UTF-8 as the local code page and garbles Unicode labels.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// How the cells and the rows of a CSV file are set apart.
#[derive(Clone, Copy)]
pub struct CsvStyle {
    pub separator: char,
    pub line_end: &'static str,
}

/// One cell of a CSV row.
pub enum CsvCell<'a> {
    Text(Cow<'a, str>),
    /// A number is written as it is, because as text `-1` would get an apostrophe.
    #[cfg(feature = "query")]
    Number(&'a serde_json::Number),
}

impl<'a, T: Into<Cow<'a, str>>> From<T> for CsvCell<'a> {
    #[inline]
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl CsvStyle {
    /// The style of every file that we create.
    pub const RFC_4180: Self = Self { separator: ',', line_end: "\r\n" };

    /// Appends one row with its line end.
    #[inline]
    pub fn write_row<'a>(self, cells: impl IntoIterator<Item = impl Into<CsvCell<'a>>>, csv: &mut String) {
        let start = csv.len();
        for (place, cell) in cells.into_iter().enumerate() {
            if place > 0 {
                csv.push(self.separator);
            }
            match cell.into() {
                CsvCell::Text(text) => write_text(&text, csv),
                #[cfg(feature = "query")]
                CsvCell::Number(number) => csv.push_str(&number.to_string()),
            }
        }
        // A row of one empty cell would be an empty line, which readers skip.
        if csv.len() == start {
            csv.push_str("\"\"");
        }
        csv.push_str(self.line_end);
    }
}

/// The start of a new file: the byte order mark and the header row.
pub fn header<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut csv = BYTE_ORDER_MARK.to_owned();
    CsvStyle::RFC_4180.write_row(names, &mut csv);
    csv
}

/// Appends a cell of text (RFC 4180) that stays text in a spreadsheet.
///
/// A cell that would be a formula gets an apostrophe. So does a formula after a separator within the cell, because a
/// spreadsheet that splits at `;` does not see quotes that begin within its cell.
fn write_text(text: &str, line: &mut String) {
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

pub fn write(table: &OutputTable, file: &mut impl Write) -> Result<()> {
    file.write_all(header(table.schema.columns.iter().map(|&(name, _)| name)).as_bytes())?;
    for wave in table.pieces.chunks(32) {
        let encoded: Vec<String> =
            wave.par_iter().map(|piece| encode(table, piece)).collect::<Result<_>>()?;
        encoded.iter().try_for_each(|rows| file.write_all(rows.as_bytes()))?;
    }
    Ok(())
}

fn encode(table: &OutputTable, piece: &Piece) -> Result<String> {
    let (columns, mut lines) = (piece.make(table.schema)?, String::new());
    for row in 0..columns[0].len() {
        let cells =
            table.schema.columns.iter().zip(&columns).map(|(&(_, kind), column)| text(column, kind, row));
        CsvStyle::RFC_4180.write_row(cells, &mut lines);
    }
    Ok(lines)
}

fn text(column: &ArrayRef, kind: ColumnType, row: usize) -> Cow<'_, str> {
    match kind {
        _ if column.is_null(row) => "".into(),
        ColumnType::Text => column.as_string::<i32>().value(row).into(),
        ColumnType::Category => {
            let category = column.as_dictionary::<UInt32Type>();
            category.values().as_string::<i32>().value(category.keys().value(row) as usize).into()
        }
        ColumnType::TextList => {
            let items = column.as_list::<i32>().value(row);
            items.as_string::<i32>().iter().flatten().collect::<Vec<_>>().join(" ").into()
        }
        ColumnType::Boolean => column.as_boolean().value(row).to_string().into(),
        ColumnType::Integer => column.as_primitive::<Int64Type>().value(row).to_string().into(),
        ColumnType::Timestamp => {
            date::to_iso(column.as_primitive::<TimestampMicrosecondType>().value(row)).into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_takes_its_style_and_is_never_an_empty_line() {
        let mut csv = header(["a", "b"]);
        CsvStyle { separator: ';', line_end: "\n" }.write_row(["=1", "", "x,\"y\""], &mut csv);
        CsvStyle::RFC_4180.write_row([""], &mut csv);
        assert_eq!(csv, "\u{FEFF}a,b\r\n'=1;;\"x,\"\"y\"\"\"\n\"\"\r\n");
    }
}
