//! Takes a workbook's cells from calamine, as they were typed.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read, Seek};

use calamine::{Data, DataRef, Ods, Reader, SheetType, Sheets, Xls, XlsError, Xlsb, Xlsx};

use super::Sheet;
use crate::error::{Error, Result, bail, catch_panic};
use crate::input::archive::Zip;
use crate::input::bytes::Bytes;

/// Stands for a formula that was never calculated, so that its row is not taken for an empty one.
const NO_RESULT: &str = "#N/A";

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this is a damaged workbook, or a document of another kind ({cause}); save the names as .xlsx or \"CSV UTF-8\""
    ))
}

/// The sheets of an .xls file that are not empty. An .xlsx file with a password has this form too.
pub(in crate::input) fn open(bytes: Bytes) -> Result<Vec<Sheet>> {
    let content = bytes.whole()?;
    let mark: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let is_encrypted = memchr::memmem::find(&content, &mark).is_some();
    let read = || match Xls::new(Cursor::new(content)) {
        Ok(book) => sheets(Sheets::Xls(book)),
        Err(error) if is_encrypted || matches!(error, XlsError::Password) => {
            bail!("the workbook has a password; save a copy without it")
        }
        Err(error) => Err(damaged(error)),
    };
    catch_panic(read).map_err(damaged)?
}

/// The sheets of an .xlsx, .xlsb or .ods file that are not empty.
pub(in crate::input) fn open_zip(zip: Zip) -> Result<Vec<Sheet>> {
    let content = BufReader::new(zip.content.clone());
    let (is_ods, is_xlsb) = (zip.has("content.xml"), zip.has("xl/workbook.bin"));
    zip.verify()?;
    let read = || {
        sheets(if is_ods {
            Sheets::Ods(Ods::new(content).map_err(damaged)?)
        } else if is_xlsb {
            Sheets::Xlsb(Xlsb::new(content).map_err(damaged)?)
        } else {
            Sheets::Xlsx(Xlsx::new(content).map_err(damaged)?)
        })
    };
    catch_panic(read).map_err(damaged)?
}

/// Hidden sheets and rows are read like any other.
fn sheets<R: Read + Seek>(mut book: Sheets<R>) -> Result<Vec<Sheet>> {
    let (mut sheets, mut used) = (Vec::new(), 0);
    for listed in book.sheets_metadata().to_vec() {
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        let mut sheet = Sheet::new(listed.name);
        if let Sheets::Xlsx(book) = &mut book {
            // Cell by cell, since a stray cell far away makes the whole range huge.
            let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                match cell.value {
                    DataRef::Empty if cell.formula.is_some() => sheet.push(cell.pos, NO_RESULT, &mut used)?,
                    value => sheet.push(cell.pos, &text(&value.into()), &mut used)?,
                }
            }
        } else {
            let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                sheet.push((top + row as u32, left + column as u32), &text(value), &mut used)?;
            }
        }
        let merged = match &mut book {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?,
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?,
            _ => Vec::new(),
        };
        sheet.fill_down(merged.iter().map(|region| (region.start, region.end.0)), &mut used)?;
        sheets.extend(sheet.finish());
    }
    Ok(sheets)
}

/// A spreadsheet keeps 15 digits. A longer id is written as it shows one, and so counts as rounded,
/// unless a sixteenth digit shows that it was not.
pub(in crate::input) fn number_text(number: f64) -> String {
    let is_exact = number.abs() < 1e15 || number.abs() < 2f64.powi(53) && number % 10.0 != 0.0;
    if is_exact { number.to_string() } else { format!("{number:.14E}").replace('E', "E+") }
}

fn text(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) | Data::DateTimeIso(text) => text.into(),
        Data::Float(number) => number_text(*number).into(),
        Data::DateTime(date) if date.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").into()
        }
        other => other.to_string().into(),
    }
}
