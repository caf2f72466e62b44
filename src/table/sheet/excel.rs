//! Takes the cells of Excel's workbooks from calamine, as they were typed. Hidden sheets and rows are
//! read like any other.

use std::io::{Read, Seek};

use calamine::{Data, DataRef, Dimensions, Reader, SheetType, Sheets};

use super::grid::{Budget, Merged, NO_RESULT, Sheet};
use crate::error::{Error, Result};
use crate::table::cells::number_text;

/// 9999-12-31 as a day number, which is the last date that Excel has.
const LAST_DAY: f64 = 2_958_465.0;

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this is a damaged workbook, or a document of another kind ({cause}); save the names as .xlsx or \"CSV UTF-8\""
    ))
}

/// Reads cell by cell where the format allows that, because a stray cell far away makes the whole range huge.
pub fn sheets<R: Read + Seek>(mut book: Sheets<R>, budget: &mut Budget) -> Result<Vec<Sheet>> {
    let mut sheets = Vec::new();
    for listed in
        book.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    {
        let (name, mut sheet) = (&listed.name, Sheet::new(listed.name.clone()));
        let regions = match &mut book {
            Sheets::Xlsx(book) => {
                // Programs that write a formula and cannot calculate it save no result, or 0 for all.
                let (mut zeros, mut is_calculated) = (Vec::new(), false);
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    match cell.value {
                        DataRef::Empty if cell.formula.is_some() => {
                            sheet.push(cell.pos, NO_RESULT, budget)?
                        }
                        DataRef::Float(0.0) if cell.formula.is_some() => zeros.push(cell.pos),
                        value => {
                            is_calculated |= cell.formula.is_some();
                            sheet.push(cell.pos, &text(value.into()), budget)?;
                        }
                    }
                }
                for place in zeros {
                    sheet.push(place, if is_calculated { "0" } else { NO_RESULT }, budget)?;
                }
                drop(cells);
                book.merge_cells_by_sheet_name(name).map_err(damaged)?
            }
            Sheets::Xlsb(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    sheet.push(cell.get_position(), &text(cell.get_value().clone().into()), budget)?;
                }
                drop(cells);
                book.merge_cells_by_sheet_name(name).map_err(damaged)?
            }
            Sheets::Xls(book) => {
                let range = book.worksheet_range(name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    sheet.push((top + row as u32, left + column as u32), &text(value.clone()), budget)?;
                }
                book.merge_cells_by_sheet_name(name).map_err(damaged)?
            }
            _ => Vec::new(),
        };
        let merged = |region: &Dimensions| Merged {
            top: region.start.0,
            column: region.start.1,
            bottom: region.end.0,
        };
        sheets.push(sheet.finish(&regions.iter().map(merged).collect::<Vec<_>>(), budget)?);
    }
    Ok(sheets)
}

fn text(value: Data) -> String {
    match value {
        Data::String(text) | Data::DateTimeIso(text) => text,
        Data::Float(number) => number_text(number),
        // A number that no date could be is an id in a cell with the wrong format. As dates, all such would be equal.
        Data::DateTime(date) if !(1.0..=LAST_DAY).contains(&date.as_f64()) => number_text(date.as_f64()),
        Data::DateTime(date) if date.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        other => other.to_string(),
    }
}
