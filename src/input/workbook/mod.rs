//! Excel and OpenDocument workbooks. Each sheet that has names is read as its CSV export would be.

mod cells;
mod sheet;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

pub(super) use self::cells::{number_text, open, open_zip};
use self::sheet::Cell;
pub(super) use self::sheet::Sheet;
use super::bytes::Bytes;
use super::columns::{Field, simplify};
use super::files::File;
use super::looks::{SAMPLE_ROWS, is_idn, is_name, mentioned_idn};
use super::{Format, Intake, Settings, Source, csv};
use crate::error::{Result, bail};
use crate::words::quoted;

/// How far down a header may be.
const HEADER_ROWS: usize = 30;

/// How plainly a sheet holds registrations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    AsciiNames,
    Idns,
    Header,
}

pub(super) fn read(
    sheets: Vec<Sheet>,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let has_whole_names =
        sheets.iter().flat_map(Sheet::cells).any(|cell| cell.text.contains('.') && is_name(cell.text));
    let may_be_bare = settings.origin.is_some() || !has_whole_names;
    let evidence: Vec<Evidence> = sheets.iter().map(|sheet| weigh(sheet, may_be_bare, settings)).collect();
    let Some(&best) = evidence.iter().max() else {
        bail!("the workbook is empty; check the export that made it");
    };
    let enough = best.min(Evidence::Idns);
    let is_one = evidence.iter().filter(|&&own| own >= enough).count() == 1;
    for (sheet, own) in sheets.into_iter().zip(evidence) {
        if own < enough {
            pass_over(&sheet, source, intake)?;
            continue;
        }
        // A row's number means nothing without its sheet.
        let path = if is_one {
            file.path.display().to_string()
        } else {
            format!("{}[{}]", file.path.display(), sheet.name)
        };
        let source = if is_one { source } else { intake.add_source(Path::new(&path)) };
        let text = Bytes::stream(Cursor::new(sheet.to_csv()?));
        // As a file of its own, a sheet with no header takes that of the sheet before.
        let part = File { partition: file.partition.clone(), ..File::new(path.clone().into(), true) };
        match csv::read(text, Format::Csv, &part, source, settings, intake) {
            Err(error) if own < best => {
                intake.unreadable(source, None, format!("the sheet has IDNs, but {error}"))?
            }
            outcome => outcome.map_err(|error| error.in_file(&path))?,
        }
        let Source { format, encoding, sheet: name, .. } = intake.source(source);
        *format = Some(super::InputFormat::Workbook);
        *encoding = None;
        *name = Some(sheet.name);
    }
    Ok(())
}

fn weigh(sheet: &Sheet, may_be_bare: bool, settings: &Settings) -> Evidence {
    if has_header(sheet, settings) {
        Evidence::Header
    } else if sheet.cells().any(|cell| is_idn(cell.text) && is_name(cell.text))
        || may_be_bare && has_bare_idns(sheet)
    {
        Evidence::Idns
    } else if sheet.cells().any(|cell| is_name(cell.text)) {
        Evidence::AsciiNames
    } else {
        Evidence::None
    }
}

/// Whether a header of the names stands above values that could be names.
fn has_header(sheet: &Sheet, settings: &Settings) -> bool {
    let wanted =
        settings.options.named_columns().find(|&(role, _)| role == Field::Domain).map(|(_, name)| name);
    let top: Vec<_> = sheet.rows().take(HEADER_ROWS + SAMPLE_ROWS).collect();
    top.iter().take(HEADER_ROWS).enumerate().any(|(number, row)| {
        row.iter().any(|header| {
            let key = simplify(header.text);
            let is_wanted = wanted.is_some_and(|wanted| simplify(wanted) == key);
            // Sheets of contacts, registrars and hosts have these too.
            let is_common = !is_wanted && ["name", "host", "hostname"].contains(&key.as_str());
            let fits = |text: &str| match key.as_str() {
                "name" if is_common => is_name(text) || has_holder(row) && is_label(text),
                _ => !is_common && (is_name(text) || is_label(text)),
            };
            let below = || top[number + 1..].iter().flatten().filter(|cell| cell.column == header.column);
            (is_wanted || Field::Domain.is_header(header.text))
                && below().filter(|cell| fits(cell.text)).count() * 2 > below().count()
        })
    })
}

fn has_holder(headers: &[Cell]) -> bool {
    let roles = [Field::Registrant, Field::Registrar, Field::NameServers];
    headers.iter().any(|header| roles.iter().any(|role| role.is_header(header.text)))
}

/// Whether a column is mostly single words that are not ASCII. Under `name`, those are people.
fn has_bare_idns(sheet: &Sheet) -> bool {
    let mut columns = BTreeMap::<u32, Vec<&str>>::new();
    for cell in sheet.rows().take(SAMPLE_ROWS).flatten() {
        columns.entry(cell.column).or_default().push(cell.text);
    }
    columns.values().any(|cells| {
        let labels = cells.iter().filter(|text| !text.is_ascii() && is_label(text)).count();
        labels * 2 >= cells.len() && !simplify(cells[0]).ends_with("name")
    })
}

fn is_label(text: &str) -> bool {
    text.contains(char::is_alphabetic) && !text.trim().contains(char::is_whitespace)
}

/// Tells of a sheet that is not read.
fn pass_over(sheet: &Sheet, source: u32, intake: &mut Intake) -> Result<()> {
    let name = quoted(&sheet.name);
    match sheet.cells().find_map(|cell| Some((cell.row, mentioned_idn(cell.text)?))) {
        Some((row, idn)) => intake.unreadable(
            source,
            Some(u64::from(row) + 1),
            format!(
                "the sheet {name} has the IDN {}, but no column of names; give it one, or remove the sheet",
                quoted(idn)
            ),
        ),
        None => {
            intake.warn(
                source,
                None,
                &format!("the sheet {name} has no column of domain names, and is not read"),
            );
            Ok(())
        }
    }
}
