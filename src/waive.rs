//! Adds the findings of a stored report to a waiver file. A *waiver* is a row that makes a finding exempt.

use std::path::Path;

use hashbrown::{HashMap, HashSet};
use serde_json::Value;

use crate::audit::states::waivers::Terms;
use crate::audit::states::waivers::read::{self, Form};
use crate::audit::{Code, State, Waiver};
use crate::date;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::input::{InputOptions, dates};
use crate::name::domain;
use crate::report::csv::{self, CsvStyle};
use crate::report::folder::FileStaging;
use crate::report::{stored, summary};
use crate::text::quoted;

/// The columns of a row that is added.
const COLUMNS: [&str; 9] = [
    "domain",
    "u_label",
    "code",
    "rule",
    "related_domain",
    "reason",
    "expires",
    "registrant",
    "related_registrant",
];

/// Which findings [`waive`] adds, and on what terms.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct WaiveOptions {
    /// Finding ids, and names. A name chooses the findings that have it on either side.
    pub chosen: Vec<String>,
    /// Chooses every finding.
    pub all: bool,
    /// Keeps only the chosen findings that have this code.
    pub code: Option<Code>,
    /// Why the findings are excused.
    pub reason: String,
    /// The last day on which the waivers hold, such as `2027-06-30`.
    pub expires: Option<String>,
}

/// What [`waive`] did.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Waived {
    /// Rows that were added.
    pub added: u64,
    /// Rows that the file had already.
    pub present: u64,
    /// Chosen findings that need no row, as they are exempt.
    pub exempt: u64,
    /// False if the audit could not read all its input, so that findings may be missing.
    pub is_complete: bool,
}

/// A row's cells, in the order of [`COLUMNS`].
type AddedRow = [String; COLUMNS.len()];

/// Does what `idn-audit waive` does: adds a row to a waiver CSV for each chosen finding that is not exempt.
///
/// A row names the registrants where the report knows them, so a new file is readable only by its owner. The file
/// keeps its rows and columns, and is replaced whole or not at all. Calls on one file take turns. In a migration's
/// report, only the findings under the target profile can be chosen.
///
/// ```
/// use idn_audit::{Options, Outcome, Profile, WaiveOptions};
///
/// # let scratch = tempfile::tempdir()?;
/// # let [report, waivers] = ["audit-report", "waivers.csv"].map(|name| scratch.path().join(name));
/// let (inputs, profiles) = (["sample-data/registry.csv".into()], [Profile::load("icann-ar-2021")?]);
/// let mut options = Options::default();
/// idn_audit::check(&inputs, &profiles, &options, &report)?;
///
/// let mut terms = WaiveOptions::default();
/// terms.all = true;
/// terms.reason = "Registered under the 2012 table".into();
/// idn_audit::waive(&report, &terms, &waivers)?;
///
/// options.waivers = Some(waivers);
/// assert_eq!(idn_audit::check(&inputs, &profiles, &options, &report)?.1.outcome(), Outcome::Clean);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn waive(report: impl AsRef<Path>, options: &WaiveOptions, file: impl AsRef<Path>) -> Result<Waived> {
    let (report, file) = (report.as_ref(), file.as_ref());
    let summary = summary::read(report)?;
    let (mut rows, exempt) = choose(report, &summary, options)?;
    add_registrants(report, &summary, &mut rows)?;
    let option = |name| summary["options"][name].as_str().map(str::to_owned);
    let input =
        InputOptions { origin: option("origin"), date_format: option("date_format"), ..Default::default() };
    let added = extend(file, &rows, &input)
        .map_err(|error| error.in_file(file.display()).of_kind(ErrorKind::Waivers))?;
    Ok(Waived { added, present: rows.len() as u64 - added, exempt, is_complete: summary["complete"] == true })
}

fn last_day(options: &WaiveOptions) -> Result<String> {
    let Some(given) = &options.expires else { return Ok(String::new()) };
    let day = dates::parse_certain(given).map_err(|error| Error::new(format!("--expires {error}")))?;
    if day + date::DAY <= chrono::Utc::now().timestamp_micros() {
        bail!("--expires {given} has passed, so the waivers would cover nothing");
    }
    Ok(date::to_day(day))
}

/// Returns one row for each chosen finding that is not exempt, and the number of chosen findings that are exempt.
fn choose(report: &Path, summary: &Value, options: &WaiveOptions) -> Result<(Vec<AddedRow>, u64)> {
    let (reason, expires) = (domain::trim(&options.reason), last_day(options)?);
    if reason.is_empty() {
        bail!("--reason is empty; say why the findings are excused");
    } else if options.chosen.is_empty() && !options.all {
        bail!("give the names or finding ids to waive, or --all");
    }
    let origin = summary["options"]["origin"].as_str().and_then(|origin| domain::normalise(origin).ok());
    let mut unmet: Vec<(&String, Vec<String>)> =
        options.chosen.iter().map(|typed| (typed, readings(typed, origin.as_deref()))).collect();
    let wanted: HashSet<String> = unmet.iter().flat_map(|(_, readings)| readings.clone()).collect();
    let profiles = summary["profiles"].as_array().filter(|_| summary["command"] == "migrate");
    let target = profiles.and_then(|profiles| profiles.last()?["name"].as_str());

    let (mut rows, mut seen, mut met, mut exempt) = (Vec::new(), HashSet::new(), HashSet::new(), 0);
    stored::for_each_row_of(report, summary, "findings", None, |finding| {
        let code = Code::named(finding.text("code")).filter(|&code| code != Code::UnreadableRecord);
        let is_open = code.is_some_and(|code| options.code.is_none_or(|given| given == code))
            && target.is_none_or(|target| target == finding.text("profile"));
        let keys = ["id", "domain", "related_domain"].map(|column| finding.text(column));
        if !is_open || !options.all && !keys.iter().any(|&key| wanted.contains(key)) {
            return Ok(());
        }
        met.extend(keys.into_iter().filter_map(|key| wanted.get(key)));
        let row = COLUMNS.map(|column| match column {
            "reason" => reason.to_owned(),
            "expires" => expires.clone(),
            _ => finding.text(column).to_owned(),
        });
        if finding.text("state") == State::Exempt.as_str() {
            exempt += 1;
        } else if seen.insert(row.clone()) {
            rows.push(row);
        }
        Ok(())
    })?;
    unmet.retain(|(_, readings)| !readings.iter().any(|reading| met.contains(reading)));
    if let Some((typed, _)) = unmet.first() {
        let which =
            options.code.map_or("that can be waived".to_owned(), |code| format!("with the code {code}"));
        bail!("{} is neither the id nor a name of a finding {which} in {}", quoted(typed), report.display());
    }
    Ok((rows, exempt))
}

fn add_registrants(report: &Path, summary: &Value, rows: &mut [AddedRow]) -> Result<()> {
    let mut registrants: HashMap<String, String> = rows
        .iter()
        .flat_map(|[domain, _, _, _, related_domain, ..]| [domain, related_domain])
        .map(|name| (name.clone(), String::new()))
        .collect();
    stored::for_each_row_of(report, summary, "labels", Some(&["domain", "registrant"]), |label| {
        if let Some(registrant) = registrants.get_mut(label.text("domain")) {
            label.text("registrant").clone_into(registrant);
        }
        Ok(())
    })?;
    for [domain, _, _, _, related_domain, .., registrant, related_registrant] in rows {
        registrant.clone_from(&registrants[domain]);
        related_registrant.clone_from(&registrants[related_domain]);
    }
    Ok(())
}

/// The ids and names that a typed argument may mean. A bare label may also mean that label in the report's origin.
fn readings(typed: &str, origin: Option<&str>) -> Vec<String> {
    let Ok(name) = domain::normalise(typed) else { return Vec::new() };
    let in_origin = origin.filter(|_| !name.contains('.')).map(|origin| domain::join(&name, origin));
    in_origin.into_iter().chain([name]).collect()
}

/// A row's cell in a column. The cell is empty if the column is not one of [`COLUMNS`].
fn cell<'r>(row: &'r AddedRow, column: &str) -> &'r str {
    COLUMNS.iter().position(|&own| own == column).map_or("", |place| &row[place])
}

fn terms(row: &AddedRow) -> Terms {
    Terms::new(Terms::COLUMNS.map(|column| cell(row, column)))
}

/// Adds the rows that the file lacks, and returns their number.
fn extend(path: &Path, rows: &[AddedRow], input: &InputOptions) -> Result<u64> {
    const NOT_CSV: &str = "only CSV in UTF-8 can be added to and kept as it is; save it as \"CSV UTF-8\", or give another file with -o";
    let staging = FileStaging::new(path)?;
    let content = match std::fs::read(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
        content => content?,
    };
    let mut text = String::from_utf8(content)
        .ok()
        .filter(|text| !text.contains('\0'))
        .ok_or_else(|| Error::new(NOT_CSV))?;
    let is_new = domain::trim(&text).is_empty();
    let (earlier, form) = if is_new {
        text = csv::header(COLUMNS);
        (Vec::new(), Form::with_columns(&COLUMNS))
    } else {
        let read = read::read(path, input)?;
        (read.waivers, read.form.ok_or_else(|| Error::new(NOT_CSV))?)
    };
    let present: HashSet<Terms> = earlier.iter().map(Waiver::terms).collect();
    let rows: Vec<&AddedRow> = rows.iter().filter(|row| !present.contains(&terms(row))).collect();
    if rows.is_empty() && !is_new {
        return Ok(0);
    }
    // The new file is read back before it replaces the old one, so that an odd layout cannot change what a row says.
    let expected = earlier.iter().map(Waiver::terms).chain(rows.iter().map(|row| terms(row)));
    staging.commit(with_rows(&text, &form, &rows).as_bytes(), |new| {
        if !read::read(new, input).is_ok_and(|read| read.waivers.iter().map(Waiver::terms).eq(expected)) {
            bail!("rows cannot be added without changing what the others say; give another file with -o");
        }
        Ok(())
    })?;
    Ok(rows.len() as u64)
}

/// Returns the file's text with the missing columns added, and the new rows at its end.
fn with_rows(text: &str, form: &Form, rows: &[&AddedRow]) -> String {
    let (separator, line_end) =
        (form.separator.to_string(), if text.contains("\r\n") { "\r\n" } else { "\n" });
    let lacking: Vec<&str> =
        COLUMNS.into_iter().filter(|column| !form.columns.contains(&Some(column))).collect();
    let columns: Vec<Option<&str>> =
        form.columns.iter().copied().chain(lacking.iter().copied().map(Some)).collect();
    let (mut extended, mut start, mut is_in_quotes) = (String::new(), 1, false);
    for (number, line) in (1..).zip(text.lines()) {
        extended.push_str(line);
        is_in_quotes ^= line.matches('"').count() % 2 == 1;
        if !is_in_quotes && start == form.header_line {
            extended.extend(lacking.iter().flat_map(|column| [&separator[..], column]));
        } else if !is_in_quotes && let Some(width) = form.widths.get(&start).filter(|_| !lacking.is_empty()) {
            extended.push_str(&separator.repeat(columns.len().saturating_sub(*width)));
        }
        start = if is_in_quotes { start } else { number + 1 };
        extended.push_str(line_end);
    }
    let style = CsvStyle { separator: form.separator, line_end };
    for row in rows {
        style.write_row(
            columns.iter().map(|column| column.map_or("", |column| cell(row, column))),
            &mut extended,
        );
    }
    extended
}
