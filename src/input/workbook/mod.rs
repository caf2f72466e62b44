//! Excel and OpenDocument workbooks. Each sheet that has names is read as its CSV export would be.

mod cells;
mod sheet;

use std::io::Cursor;
use std::path::Path;

pub(super) use self::cells::{number_text, open, open_zip};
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
    let evidence: Vec<Evidence> = sheets.iter().map(|sheet| weigh(sheet, settings)).collect();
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
        match csv::read(text, Format::Csv, file, source, settings, intake) {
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

fn weigh(sheet: &Sheet, settings: &Settings) -> Evidence {
    if has_header(sheet, settings) {
        Evidence::Header
    } else if sheet.cells().any(|cell| is_idn(cell.text) && is_name(cell.text)) {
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
                "name" if is_common => is_name(text) || settings.origin.is_some() && is_label(text),
                _ => !is_common && (is_name(text) || is_label(text)),
            };
            let below = || top[number + 1..].iter().flatten().filter(|cell| cell.column == header.column);
            (is_wanted || Field::Domain.is_header(header.text))
                && below().filter(|cell| fits(cell.text)).count() * 2 > below().count()
        })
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
