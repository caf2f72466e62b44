//! CSV, TSV and plain lists. A list is read as a table of one column.

mod furniture;
mod layout;
mod parts;
pub(super) mod rows;
mod scan;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1256};

use super::bytes::Bytes;
use super::columns::{Columns, Field};
use super::doubts::Doubt;
use super::dump::{Part, Row};
use super::files::File;
use super::headers::{is_vague, simplify};
use super::ledger::Reason;
use super::looks::{is_idn, is_name};
use super::text::Text;
use super::{Format, Intake, Settings};
use crate::error::{Error, Result};
use crate::name::{domain, has_ace_prefix};
use crate::words::{count, quoted};
use furniture::{Furniture, is_comment, without_comment};
use layout::Layout;
pub(super) use parts::SharedHeader;
use rows::{NO_DELIMITER, Rows};
use scan::Shape;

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
    let head = text.ahead().0;
    let own = Some(Layout::find(head, wanted))
        .filter(|layout| format == Format::Csv || wanted.is_some() && layout.has_header)
        .unwrap_or_else(|| Layout::list(head, (0, 0)));
    let inherited = (format == Format::Csv).then(|| inherit(head, &own, file, source, intake)).flatten();
    let has_own_header = own.has_header && inherited.is_none();
    let layout = inherited.unwrap_or(own);
    // Whatever named an encoding has also turned the text into UTF-8.
    let mut encoding = intake.source(source).encoding.map(|_| UTF_8);
    text.skip(layout.start.0, layout.start.1);

    let find_columns = || Columns::find(&layout.headers, &layout.looks, &file.partition, settings);
    let has_roles = format == Format::Csv && settings.options.named_columns().next().is_some();
    let parts = if layout.delimiter == NO_DELIMITER && !has_roles {
        // `--column` may be meant for the files beside a list.
        let columns = find_columns().unwrap_or_else(|_| Columns { names: vec![0], ..Columns::default() });
        let shape = Shape { delimiter: NO_DELIMITER, name_column: Some(0), ascii: settings.ascii };
        shape.scan(&mut text, &mut encoding, |part, row, line| {
            add_line(part, row, line, &layout, &columns, settings)
        })?
    } else {
        let columns = find_columns()?;
        let (delimiter, name_column) = (layout.delimiter, columns.names[0]);
        columns.describe(&layout.headers, intake.source(source));
        let header = layout.headers[name_column].as_str();
        let may_be_a_label = !header.is_ascii() && !header.contains(' ') && !Field::Domain.is_header(header);
        if has_own_header && may_be_a_label && settings.origin.is_some() && wanted != Some(header) {
            let cause = format!(
                "{} is taken for a header, but could be a label; head its column domain, or give --column domain=HEADER",
                quoted(header)
            );
            intake.unreadable(source, Some(layout.start.1), cause)?;
        }
        if has_own_header && delimiter != NO_DELIMITER {
            let (path, headers) = (file.path.clone(), layout.headers.clone());
            let has_bare_labels = layout.looks.has_bare_labels(name_column);
            intake.header = Some(SharedHeader { path, delimiter, headers, name_column, has_bare_labels });
        }
        let shape = Shape { delimiter, name_column: Some(name_column), ascii: settings.ascii };
        shape.scan(&mut text, &mut encoding, |part, row, line| {
            add_row(part, row, line, &layout, &columns, settings)
        })?
    };
    note_encoding(encoding, source, intake);
    check_footers(&parts, source, intake);
    intake.absorb(source, parts)?;
    text.finish(source, intake)
}

/// The layout of a part that goes on from an earlier file.
fn inherit(head: &[u8], own: &Layout, file: &File, source: u32, intake: &mut Intake) -> Option<Layout> {
    let earlier = intake.header.as_ref().filter(|earlier| earlier.path != file.path)?;
    let layout = earlier.layout(head, own)?;
    if !earlier.is_sibling(&file.path) {
        let warning = format!(
            "the file has no header, and is read with that of {}; if its columns are others, give it its own",
            quoted(&earlier.path.display().to_string())
        );
        intake.warn(source, None, &warning);
    }
    Some(layout)
}

fn check_footers(parts: &[Part], source: u32, intake: &mut Intake) {
    let promised = parts.iter().fold(0, |sum: u64, part| sum.saturating_add(part.promised_rows));
    let found: u64 = parts.iter().map(|part| part.records + part.unreadable.len() as u64).sum();
    if promised > found {
        let warning = format!(
            "the footer counts {}, but the file has {found}; unless rows were taken out on purpose, export it again",
            count(promised, "row")
        );
        intake.warn(source, None, &warning);
    }
}

fn note_encoding(detected: Option<&'static Encoding>, source: u32, intake: &mut Intake) {
    intake.source(source).encoding.get_or_insert(detected.unwrap_or(UTF_8).name());
    if detected == Some(WINDOWS_1256) {
        let warning = "this is not UTF-8, and is read as windows-1256, which cannot hold FARSI YEH or Arabic digits: names that had them were changed on export. Export as UTF-8, or give --encoding";
        intake.warn(source, None, warning);
    }
}

/// Counts a comment that has an IDN.
fn note_comment(part: &mut Part, comment: &str) {
    let mut words = comment.split(|c: char| c.is_whitespace() || "#;,|\"".contains(c));
    part.ledger.passed_over.add(Reason::Comment, words.any(|word| is_idn(word) && is_name(word)).into());
}

/// Whether a row is a client's rule or footer.
fn is_furniture(part: &mut Part, row: &Rows) -> bool {
    let furniture = Furniture::of(row.raw().trim_end().trim_end_matches([',', ';']).trim_matches('"'));
    if let Some(Furniture::Count(rows)) = furniture {
        part.promised_rows = part.promised_rows.saturating_add(rows);
    }
    furniture.is_some()
}

/// Nearly every name is told from a rule or a footer at a glance.
#[inline]
fn may_be_furniture(name: &str) -> bool {
    !name.starts_with(char::is_alphanumeric) || name.contains(' ')
}

fn add_line(part: &mut Part, row: &Rows, line: u64, layout: &Layout, columns: &Columns, settings: &Settings) {
    let cell = row.cell(0);
    let name = without_comment(&cell);
    if name.is_empty() {
        note_comment(part, &cell);
    } else if !(layout.has_header && name == layout.headers[0]
        || may_be_furniture(name) && is_furniture(part, row))
    {
        part.add_cells(columns, |_| name.into(), None, line, settings);
    }
}

/// Whether a row is a header, as where exports were joined. `name` is its cell in the column `main`.
fn is_header(row: &Rows, name: &str, main: usize, layout: &Layout) -> bool {
    if !layout.has_header {
        return false;
    } else if name == layout.headers[main] {
        // Among bare labels, `domain` may be one.
        let is_known = |cell: &&String| {
            layout.headers.contains(cell) || Field::ALL.iter().any(|role| role.is_header(cell))
        };
        return row.len() == 1
            || row.strings().iter().filter(|cell| !cell.is_empty()).filter(is_known).count() > 1
            || layout.looks.like_names.contains(&main);
    }
    let is_unlike_a_name = || {
        name.is_ascii()
            && !name.contains('.')
            && !has_ace_prefix(name.as_bytes())
            && !is_comment(name)
            && (layout.looks.like_names.contains(&main) || layout.headers.iter().any(|header| header == name))
    };
    let names_the_domain =
        |cell: &String| *cell == layout.headers[main] || Field::Domain.is_header(cell) && !is_vague(cell);
    is_unlike_a_name() && row.strings().iter().any(names_the_domain)
}

fn add_row(part: &mut Part, row: &Rows, line: u64, layout: &Layout, columns: &Columns, settings: &Settings) {
    let (width, main) = (layout.headers.len(), columns.names[0]);
    let cell = row.cell(main);
    let name = domain::trim(&cell);
    let is_ragged = row.len() < width || !row.is_blank_from(width);
    if (is_ragged || may_be_furniture(name)) && is_furniture(part, row) {
        return;
    } else if is_header(row, name, main, layout) {
        let is_same = |column: usize| simplify(&row.cell(column)) == simplify(&layout.headers[column]);
        if !columns.used().into_iter().all(is_same) {
            let cause = "the header comes again with other columns, or in another order; give each export as a file of its own";
            part.unreadable.push((line, cause.to_owned()));
        }
        return;
    } else if main == 0 && is_comment(name) {
        return note_comment(part, &row.raw());
    }
    if is_ragged {
        let is_name = name.contains('.') || has_ace_prefix(name.as_bytes());
        if is_comment(&row.cell(0)) && !is_name {
            return note_comment(part, &row.raw());
        }
        if row.len() > width || !is_name || row.is_unterminated() {
            let hint = if row.raw().contains('\\') {
                "; a backslash escapes only a quote, so export it with quoted cells"
            } else {
                ""
            };
            let cause = format!(
                "the row has {} where others have {width}, so its columns cannot be told apart{hint}",
                count(row.len() as u64, "cell")
            );
            // The name may still be whole, and collide with another.
            if is_name && row.len() > main + 1 {
                part.add(&Row { name, ..Row::default() }, line, settings);
                part.unreadable.pop_if(|(last, _)| *last == line);
            }
            return part.unreadable.push((line, cause));
        }
        part.doubt(Doubt::ShortRow, line, name);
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
