//! CSV, TSV and plain lists. A list is read as a table of one column.

mod layout;
pub(super) mod rows;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1256};

use super::bytes::Bytes;
use super::columns::{Columns, Field};
use super::dump::{Doubt, Part, Row};
use super::files::File;
use super::text::Text;
use super::{Format, Intake, Settings};
use crate::error::{Error, Result};
use crate::name::has_ace_prefix;
use layout::Layout;
use rows::{NO_DELIMITER, Rows};

pub(super) fn has_header(head: &[u8]) -> bool {
    let layout = Layout::find(head, None);
    layout.has_header && layout.headers.iter().any(|header| Field::Domain.is_header(header))
}

/// Whether there are columns, and one is plainly the names.
pub(super) fn has_name_column(head: &[u8]) -> bool {
    let layout = Layout::find(head, None);
    layout.delimiter != NO_DELIMITER && layout.looks.plainly_names.is_some()
}

pub(super) fn has_columns(head: &[u8]) -> bool {
    Layout::find(head, None).delimiter != NO_DELIMITER
}

pub(super) fn read(
    bytes: Bytes,
    format: Format,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let mut text = Text::new(bytes, settings);
    text.advance()?;
    let wanted =
        settings.options.named_columns().find(|&(role, _)| role == Field::Domain).map(|(_, name)| name);
    let named = Some(Layout::find(text.ahead().0, wanted))
        .filter(|layout| format == Format::Csv || wanted.is_some() && layout.has_header);
    let layout = named.unwrap_or_else(Layout::list);
    // Whatever named an encoding has also turned the text into UTF-8.
    let mut encoding = intake.source(source).encoding.map(|_| UTF_8);
    text.skip(layout.start.0, layout.start.1);

    let find_columns = || Columns::find(&layout.headers, &layout.looks, &file.partition, settings);
    let has_roles = format == Format::Csv && settings.options.named_columns().next().is_some();
    let parts = if layout.delimiter == NO_DELIMITER && !has_roles {
        // `--column` may be meant for the files beside a list.
        let columns = find_columns().unwrap_or_else(|_| Columns { names: vec![0], ..Columns::default() });
        rows::scan(&mut text, NO_DELIMITER, &mut encoding, |part, row, line| {
            let cell = row.cell(0);
            if let Some(name) =
                without_comment(&cell).filter(|name| !layout.has_header || !is_decoration(name))
            {
                part.add_cells(&columns, |_| name.into(), None, line, settings);
            }
        })?
    } else {
        let columns = find_columns()?;
        columns.describe(&layout.headers, intake.source(source));
        rows::scan(&mut text, layout.delimiter, &mut encoding, |part, row, line| {
            add_row(part, row, line, &layout, &columns, settings)
        })?
    };
    note_encoding(encoding, source, intake);
    intake.absorb(source, parts)?;
    text.finish(source, intake)
}

fn note_encoding(detected: Option<&'static Encoding>, source: u32, intake: &mut Intake) {
    intake.source(source).encoding.get_or_insert(detected.unwrap_or(UTF_8).name());
    if detected == Some(WINDOWS_1256) {
        let warning = "this is not UTF-8, and is read as windows-1256, which cannot hold FARSI YEH or Arabic digits: names that had them were changed on export. Export as UTF-8, or give --encoding";
        intake.warn(source, None, warning);
    }
}

/// Whether a first cell starts a comment, and is not a spreadsheet's error in place of a name.
fn is_comment(cell: &str) -> bool {
    const ERRORS: [&str; 7] = ["NAME?", "REF!", "VALUE!", "N/A", "NUM!", "NULL!", "DIV/0!"];
    cell.strip_prefix('#').is_some_and(|rest| !ERRORS.contains(&rest.trim_end()))
}

/// `psql` draws a line under its header, and ends with a count.
fn is_decoration(line: &str) -> bool {
    line.trim_matches(['-', '+']).is_empty()
        || line.starts_with('(') && (line.ends_with(" rows)") || line.ends_with(" row)"))
}

/// A list's line without its comment, if anything is left.
fn without_comment(line: &str) -> Option<&str> {
    let line = crate::name::domain::trim(line);
    if is_comment(line) || line.starts_with(';') {
        return None;
    }
    let end = memchr::memchr_iter(b'#', line.as_bytes()).find(|&at| line[..at].ends_with([' ', '\t']));
    Some(&line[..end.unwrap_or(line.len())]).filter(|name| !name.is_empty())
}

fn add_row(part: &mut Part, row: &Rows, line: u64, layout: &Layout, columns: &Columns, settings: &Settings) {
    let (width, main) = (layout.headers.len(), columns.names[0]);
    let name = row.cell(main);
    if layout.has_header && name.trim_start_matches('\u{FEFF}') == layout.headers[main]
        || main == 0 && is_comment(&name)
    {
        return;
    } else if layout.has_header
        && !name.contains('.')
        && layout.headers.iter().any(|header| *header == name)
        && row.strings().contains(&layout.headers[main])
    {
        let cause =
            "the header comes again with its columns in another order; give each export as a file of its own";
        return part.unreadable.push((line, cause.to_owned()));
    }
    if row.len() < width || !row.is_blank_from(width) {
        let (first, is_name) = (row.cell(0), name.contains('.') || has_ace_prefix(name.trim().as_bytes()));
        if is_comment(&first) && !is_name || row.len() == 1 && is_decoration(&first) {
            return;
        }
        if row.len() > width || !is_name || row.is_unterminated() {
            let cause = format!(
                "the row has {} cells where others have {width}, so its columns cannot be told apart",
                row.len()
            );
            part.unreadable.push((line, cause));
            // The name may still be whole, and collide with another.
            if is_name && row.len() > main + 1 {
                part.add(&Row { name: &name, ..Row::default() }, line, settings);
            }
            return;
        }
        part.doubt(Doubt::ShortRow, line, &name);
    }
    part.add_cells(columns, |column| row.cell(column), None, line, settings);
}

/// A small CSV file with a `domain` column: its headers, simplified, and each row with its line.
#[expect(clippy::type_complexity)]
pub(super) fn read_small(text: &[u8]) -> Result<(Vec<String>, Vec<(u64, Vec<String>)>)> {
    let layout = Layout::find(text, None);
    let Some(domain) = layout.headers.iter().position(|header| Field::Domain.is_header(header)) else {
        return Err(Error::new("the file needs a header with a column named domain").at_line(1));
    };
    let mut headers: Vec<String> =
        layout.headers.iter().map(|header| super::columns::simplify(header)).collect();
    headers[domain] = Field::Domain.to_string();
    let mut reader = Rows::new(
        text,
        layout.start.0,
        layout.delimiter,
        rows::detect_encoding(text, text.len()).unwrap_or(UTF_8),
    );
    let mut rows = Vec::new();
    while reader.position() < text.len() {
        let line = layout.start.1 + reader.lines + 1;
        if reader.advance().is_err() || !reader.is_blank_from(headers.len()) {
            return Err(Error::new("the row has an open quote, or more cells than the header").at_line(line));
        } else if !reader.is_blank_from(0) && !reader.cell(0).starts_with('#') {
            rows.push((line, reader.strings()));
        }
    }
    Ok((headers, rows))
}
