//! Reads a waiver file into waivers. `columns.rs` finds its columns, and `cells.rs` reads its codes and dates.

use std::path::Path;

use hashbrown::HashMap;

use super::Waiver;
use super::cells::{day_order, means_every_code, parse_code, parse_day, read_date};
use super::columns::{SheetRow, WaiverColumns, WaiverSheet, cell};
use crate::date;
use crate::error::{Error, Result};
use crate::input::{InputOptions, SmallTable, read_small};
use crate::name::domain;
use crate::text::quoted;

/// The contents of a waiver file.
pub struct WaiverFile {
    pub waivers: Vec<Waiver>,
    /// The warnings from reading the file.
    pub warnings: Vec<String>,
    /// How the file is written; `None` unless it is a table of text.
    pub form: Option<Form>,
}

/// How a waiver file of text is written, so that `waive` can add rows to it.
pub struct Form {
    pub separator: char,
    pub header_line: u64,
    /// The standard header of what each column is read as; `None` for a column that is not read.
    pub columns: Vec<Option<&'static str>>,
    /// How many cells the row in each line has.
    pub widths: HashMap<u64, usize>,
}

impl Form {
    pub fn with_columns(columns: &[&'static str]) -> Self {
        Self {
            separator: ',',
            header_line: 1,
            columns: columns.iter().copied().map(Some).collect(),
            widths: HashMap::new(),
        }
    }
}

pub fn read(path: &Path, options: &InputOptions) -> Result<WaiverFile> {
    let (SmallTable { headers, rows, text_form }, mut warnings) = read_small(path)?;
    let sheet = WaiverSheet { headers, rows };
    let (columns, about_columns) = WaiverColumns::find(&sheet)?;
    // The rows of a workbook or of JSON end at their last value, so only text shows a cut.
    if text_form.is_some() {
        sheet.refuse_cut_row()?;
    }
    warnings.extend(about_columns);
    let origin = options.origin.as_deref().and_then(|origin| domain::normalise(origin).ok());
    let expiries = columns.expires.iter().chain(&columns.more_expiries);
    let date_format =
        day_order(expiries.flat_map(|&column| sheet.values(Some(column)))).or(options.date_format.as_deref());
    let waivers = sheet
        .rows
        .iter()
        .map(|row| columns.waiver(row, origin.as_deref(), date_format).map_err(|error| error.at_line(row.0)));
    let form = text_form.map(|(separator, header_line)| Form {
        separator,
        header_line,
        columns: (0..sheet.headers.len()).map(|column| columns.name_of(column)).collect(),
        widths: sheet.rows.iter().map(|(line, cells)| (*line, cells.len())).collect(),
    });
    Ok(WaiverFile { waivers: waivers.collect::<Result<_>>()?, warnings, form })
}

impl WaiverColumns {
    fn waiver(&self, row: &SheetRow, origin: Option<&str>, date_format: Option<&str>) -> Result<Waiver> {
        let name = |typed: &str| {
            // The apostrophe keeps a spreadsheet from taking a name for a formula.
            let name = domain::normalise(typed.trim_start_matches('\''));
            let name = name.map_err(|why| Error::new(format!("the name {} {why}", quoted(typed))))?;
            Ok::<_, Error>(
                origin
                    .filter(|_| !name.contains('.'))
                    .map(|origin| domain::join(&name, origin))
                    .unwrap_or(name),
            )
        };
        let cells = |columns: &[usize]| -> Vec<&str> {
            columns.iter().filter_map(|&column| cell(row, Some(column))).collect()
        };
        let more_dates =
            cells(&self.more_expiries).into_iter().filter(|text| read_date(text, date_format).is_some());
        let days =
            cell(row, self.expires).into_iter().chain(more_dates).map(|text| parse_day(text, date_format));
        let last_day = days.collect::<Result<Vec<_>>>()?.into_iter().min();
        let codes = cell(row, self.code).into_iter().chain(cells(&self.more_codes));
        let codes = codes.filter(|text| !means_every_code(text)).map(parse_code);
        Ok(Waiver {
            line: row.0,
            domain: name(cell(row, self.domain).unwrap_or_default())?,
            code: codes.collect::<Result<Vec<_>>>()?.first().copied(),
            related_domain: cell(row, self.related_domain).map(name).transpose()?,
            rule: cell(row, self.rule).map(str::to_owned),
            reason: cell(row, self.reason).map(str::to_owned),
            expires: last_day.map(date::to_day),
            registrant: cell(row, self.registrant).map(str::to_owned),
            related_registrant: cell(row, self.related_registrant).map(str::to_owned),
            last_day,
        })
    }
}
