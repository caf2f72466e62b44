//! The cells of an OpenDocument spreadsheet (ODF 1.3 part 3, §9.1).
//!
//! calamine spells out every repeated cell in memory, and drops merges and cells that have no type.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::excel::damaged;
use super::grid::{Budget, Merged, NO_RESULT, Sheet};
use crate::error::Result;
use crate::table::cells::number_text;

struct OdsParser<'a, R> {
    reader: Reader<R>,
    budget: &'a mut Budget,
}

/// Neighbouring cells of a row that are all alike.
struct RepeatedCells {
    columns: std::ops::Range<u32>,
    rows_spanned: u32,
    text: String,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .attributes()
        .with_checks(false)
        .flatten()
        .find(|found| found.key.local_name().into_inner() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn times(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|times| times.parse().ok()).unwrap_or(1).max(1)
}

pub fn sheets(content: impl BufRead, budget: &mut Budget) -> Result<Vec<Sheet>> {
    let mut parser = OdsParser { reader: Reader::from_reader(content), budget };
    parser.reader.config_mut().expand_empty_elements = true;
    let mut sheets = Vec::new();
    loop {
        match parser.reader.read_event_into(&mut Vec::new()).map_err(damaged)? {
            Event::Start(tag) if tag.local_name().into_inner() == "table" => {
                sheets.push(parser.sheet(attribute(&tag, "name").unwrap_or_default())?);
            }
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}

impl<R: BufRead> OdsParser<'_, R> {
    /// Reads on within a sheet, where the file may not end.
    fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Event<'b>> {
        buffer.clear();
        match self.reader.read_event_into(buffer).map_err(damaged)? {
            Event::Eof => Err(damaged("a sheet has no end")),
            event => Ok(event),
        }
    }

    fn sheet(&mut self, name: String) -> Result<Sheet> {
        let (mut sheet, mut merged, mut buffer) = (Sheet::new(name), Vec::new(), Vec::new());
        let (mut rows, mut column, mut runs) = (0..0, 0, Vec::new());
        loop {
            match self.next(&mut buffer)? {
                Event::Start(tag) if tag.local_name().into_inner() == "table-row" => {
                    rows = rows.end..u32::saturating_add(rows.end, times(&tag, "number-rows-repeated"));
                    column = 0;
                }
                Event::Start(tag) if tag.local_name().into_inner().ends_with("table-cell") => {
                    let columns = column..u32::saturating_add(column, times(&tag, "number-columns-repeated"));
                    column = columns.end;
                    let text = self.cell(&tag)?;
                    if !crate::name::domain::trim(&text).is_empty() {
                        runs.push(RepeatedCells {
                            columns,
                            rows_spanned: times(&tag, "number-rows-spanned"),
                            text,
                        });
                    }
                }
                Event::End(tag) if tag.local_name().into_inner() == "table-row" => {
                    for run in runs.drain(..) {
                        let bottom = rows.start.saturating_add(run.rows_spanned - 1);
                        merged.push(Merged { top: rows.start, column: run.columns.start, bottom });
                        for place in
                            rows.clone().flat_map(|row| run.columns.clone().map(move |column| (row, column)))
                        {
                            sheet.push(place, &run.text, self.budget)?;
                        }
                    }
                }
                Event::End(tag) if tag.local_name().into_inner() == "table" => {
                    return sheet.finish(&merged, self.budget);
                }
                _ => {}
            }
        }
    }

    /// A cell's value, or else the text that it shows.
    fn cell(&mut self, cell: &BytesStart) -> Result<String> {
        let (mut shown, mut buffer, mut open) = (String::new(), Vec::new(), Vec::<String>::new());
        loop {
            // Comments and drawings have paragraphs too.
            let is_shown = open.first().is_some_and(|outer| outer == "p" || outer == "h");
            match self.next(&mut buffer)? {
                Event::Start(tag) => {
                    let name = tag.local_name().into_inner();
                    match name {
                        "p" if open.is_empty() && !shown.is_empty() => shown.push('\n'),
                        "line-break" if is_shown => shown.push('\n'),
                        "s" | "tab" if is_shown => shown.extend((0..times(&tag, "c").min(8)).map(|_| ' ')),
                        _ => {}
                    }
                    open.push(name.to_owned());
                }
                Event::End(_) if open.is_empty() => break,
                Event::End(_) => _ = open.pop(),
                Event::Text(text) if is_shown => shown.push_str(&text.xml10_content()),
                Event::CData(text) if is_shown => shown.push_str(&text.xml10_content()),
                Event::GeneralRef(reference) if is_shown => {
                    let written = format!("&{};", reference.xml10_content());
                    shown.push_str(&quick_xml::escape::unescape(&written).map_err(damaged)?);
                }
                _ => {}
            }
        }
        let number = attribute(cell, "value").and_then(|number| number.parse().ok()).map(number_text);
        let typed =
            ["date-value", "boolean-value", "string-value"].iter().find_map(|name| attribute(cell, name));
        let is_uncalculated = shown.is_empty() && attribute(cell, "value-type").is_none();
        Ok(match number.or(typed.filter(|value| !value.is_empty())) {
            Some(value) => value,
            None if is_uncalculated && attribute(cell, "formula").is_some() => NO_RESULT.to_owned(),
            None => shown,
        })
    }
}
