//! What lists, CSV, Parquet and deposits share: from a row's values to a sighting of a name.

use std::borrow::Cow;

use super::Settings;
use super::batch::{Batch, Registration};
use super::columns::{Columns, Field};
use super::dates::{self, Reading};
use super::ledger::{Ledger, Reason};
use super::locate::{self, Located, Naming};
use super::looks::is_idn;
use crate::error::{Error, Result};
use crate::name::domain;
use crate::words::{count, quoted};

/// A row's values as the dump has them.
#[derive(Default)]
pub(super) struct Row<'a> {
    pub name: &'a str,
    pub registrant: &'a str,
    pub registrar: &'a str,
    pub created: &'a str,
    /// From a column that has a date type.
    pub instant: Option<i64>,
    pub name_servers: &'a str,
    pub original_name: &'a str,
    /// The zone of a bare label.
    pub zone: &'a str,
    pub table: &'a str,
    pub naming: Naming,
}

/// Something odd that hides no name. Each kind is told once a file.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    BadDate,
    ShortRow,
    NameInQuotes,
}

/// How often something was met, and the line and text of the first time.
#[derive(Default)]
struct Tally {
    times: u64,
    first: Option<(u64, String)>,
}

impl Tally {
    fn add(&mut self, line: u64, text: &str) {
        self.times += 1;
        self.first.get_or_insert_with(|| (line, quoted(text)));
    }

    /// The same over all parts of a file.
    fn total(parts: &[Part], pick: impl Fn(&Part) -> &Self) -> Option<(u64, u64, &str)> {
        let (line, text) = parts.iter().find_map(|part| {
            pick(part).first.as_ref().map(|(line, text)| (part.lines_before + line, text))
        })?;
        Some((parts.iter().map(|part| pick(part).times).sum(), line, text))
    }
}

/// The rows of one chunk or row group. Lines count from its start.
#[derive(Default)]
pub(super) struct Part {
    pub batch: Batch,
    pub records: u64,
    pub ledger: Ledger,
    pub lines_before: u64,
    pub unreadable: Vec<(u64, String)>,
    doubts: [Tally; 3],
    only_day_first: Tally,
    only_month_first: Tally,
    either_order: Tally,
    /// The other reading of each date that was stored day first.
    month_first: Vec<(usize, i64)>,
    scratch: [String; 3],
}

impl Part {
    pub fn doubt(&mut self, doubt: Doubt, line: u64, text: &str) {
        self.doubts[doubt as usize].add(line, text);
    }

    /// Adds a row whose cells `cell` gives by column.
    #[inline]
    pub fn add_cells<'a>(
        &mut self,
        columns: &'a Columns,
        cell: impl Fn(usize) -> Cow<'a, str>,
        instant: Option<i64>,
        line: u64,
        settings: &Settings,
    ) {
        let value = |column: Option<usize>, role| match column {
            Some(column) => cell(column),
            None => columns.partition.get(&role).map_or("", String::as_str).into(),
        };
        let name_servers = match columns.name_servers[..] {
            [] => "".into(),
            [only] => cell(only),
            ref several => several.iter().map(|&column| cell(column)).collect::<Vec<_>>().join(" ").into(),
        };
        let name = match columns.names[..] {
            [only] => cell(only),
            ref forms => choose_form(forms.iter().map(|&column| cell(column)).collect()),
        };
        let row = Row {
            name: &name,
            registrant: &value(columns.registrant, Field::Registrant),
            registrar: &value(columns.registrar, Field::Registrar),
            created: &value(columns.created, Field::Created),
            instant,
            name_servers: &name_servers,
            original_name: &value(columns.original_name, Field::OriginalName),
            zone: &value(columns.zone, Field::Zone),
            table: &value(columns.table, Field::Table),
            naming: Naming::Loose,
        };
        self.add(&row, line, settings);
    }

    /// Counts a record whose name is no registration.
    pub fn pass_over(&mut self, name: &str, reason: Reason) {
        self.records += 1;
        if is_idn(domain::split(domain::trim(name)).0) {
            self.ledger.passed_over.add(reason, 1);
        } else {
            self.ledger.ascii_records += 1;
        }
    }

    pub fn add(&mut self, row: &Row, line: u64, settings: &Settings) {
        self.records += 1;
        // Dates of names that are passed over still tell the order of day and month.
        let (created, other_reading) = self.date(row, line, settings);
        let [name, original, servers] = &mut self.scratch;
        let located = match locate::locate(row.name, domain::trim(row.zone), row.naming, name, settings) {
            Ok(located) => located,
            Err(cause) => return self.unreadable.push((line, cause)),
        };
        match located {
            Located::Idn { has_idn_host, .. } => {
                self.ledger.passed_over.add(Reason::Host, has_idn_host.into())
            }
            Located::Ascii(_) => self.ledger.ascii_records += 1,
            Located::PassedOver(reason) => self.ledger.passed_over.add(reason, 1),
        }
        let Some(domain) = located.domain() else { return };
        let original_name = match known(row.original_name) {
            "" => "",
            typed => locate_original(typed, domain, original),
        };
        servers.clear();
        let separator = |c: char| c.is_whitespace() || ",;|[]{}\"'".contains(c);
        for server in row.name_servers.split(separator).map(known).filter(|server| !server.is_empty()) {
            if !servers.is_empty() {
                servers.push(' ');
            }
            // What is no host name still tells two sets apart.
            let start = servers.len();
            if domain::normalise_into(server, servers).is_err() {
                servers.replace_range(start.., &server.to_lowercase());
            }
        }
        if let Some(other) = other_reading {
            self.month_first.push((self.batch.len(), other));
            self.either_order.add(line, row.created);
        }
        let (registrant, registrar) = (known(row.registrant), known(row.registrar));
        self.batch.push(Registration {
            domain,
            registrant,
            registrar,
            original_name,
            table: known(row.table),
            name_servers: servers,
            created,
            line,
            ..Registration::default()
        });
    }

    /// The date, and what it would be with the month first, if that is open.
    fn date(&mut self, row: &Row, line: u64, settings: &Settings) -> (Option<i64>, Option<i64>) {
        let text = known(row.created);
        if let Some(instant) = row.instant.filter(|&instant| !dates::is_plausible(instant)) {
            self.doubt(Doubt::BadDate, line, &dates::to_iso(instant));
            return (None, None);
        } else if row.instant.is_some() || text.is_empty() {
            return (row.instant, None);
        }
        match dates::parse(text, settings.options.date_format.as_deref()) {
            Some(Reading::Certain(instant)) => (Some(instant), None),
            Some(Reading::ByOrder { day_first, month_first }) => {
                match (day_first, month_first) {
                    (_, None) => self.only_day_first.add(line, text),
                    (None, _) => self.only_month_first.add(line, text),
                    _ => {}
                }
                (
                    day_first.or(month_first),
                    month_first.filter(|&other| day_first.is_some_and(|own| own != other)),
                )
            }
            None => {
                self.doubt(Doubt::BadDate, line, text);
                (None, None)
            }
        }
    }
}

/// A value, or nothing where an export wrote a word for "no value". Two such holders are not one.
#[inline]
fn known(value: &str) -> &str {
    let value = domain::trim(value);
    const NO_VALUE: [&str; 9] =
        ["\\N", "null", "(null)", "n/a", "#n/a", "<na>", "nan", "-", "__HIVE_DEFAULT_PARTITION__"];
    let redacted = value.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("redacted"));
    if redacted || NO_VALUE.iter().any(|word| value.eq_ignore_ascii_case(word)) { "" } else { value }
}

/// Of a name's forms, the A-label; else the first that there is. A bare label takes another's zone.
fn choose_form(mut forms: Vec<Cow<str>>) -> Cow<str> {
    forms.retain(|form| !known(form).is_empty());
    let chosen = forms.iter().position(|form| form.is_ascii() && is_idn(form.trim())).unwrap_or(0);
    match (forms.get(chosen), forms.iter().find(|form| form.contains('.'))) {
        (None, _) => "".into(),
        (Some(bare), Some(whole)) if !bare.contains('.') => {
            let zone = whole.split_once('.').unwrap_or_default().1;
            format!("{}.{zone}", bare.trim()).into()
        }
        _ => forms.swap_remove(chosen),
    }
}

/// The name under which a deposit's domain gets its row, if it gets one. `name` is a buffer.
pub(super) fn locate<'s>(
    typed: &str,
    name: &'s mut String,
    settings: &Settings,
) -> Result<Option<&'s str>, String> {
    locate::locate(typed, "", Naming::Exact, name, settings).map(|located| located.domain())
}

/// The whole name of an original, which a dump may give as a bare label.
fn locate_original<'s>(typed: &str, variant: &str, name: &'s mut String) -> &'s str {
    name.clear();
    if domain::normalise_into(typed, name).is_ok() && !name.contains('.') {
        *name = domain::join(name, domain::split(variant).1);
    }
    name
}

/// Decides from a whole column whether its days or its months come first.
pub(super) fn settle_dates(parts: &mut [Part]) -> Result<()> {
    let refuse = |line, why: String| {
        Err(Error::new(format!("{why}; give --date-format dmy or --date-format mdy")).at_line(line))
    };
    match (
        Tally::total(parts, |part| &part.only_day_first),
        Tally::total(parts, |part| &part.only_month_first),
    ) {
        (Some((_, line, one)), Some((_, other_line, other))) => {
            return refuse(
                line,
                format!("the date {one} has its day first, but {other} in line {other_line} its month"),
            );
        }
        (None, None) => {
            if let Some((_, line, date)) = Tally::total(parts, |part| &part.either_order) {
                return refuse(
                    line,
                    format!("the date {date} could have its day or its month first, and no other date tells"),
                );
            }
        }
        (Some(_), None) => {}
        (None, Some(_)) => {
            for part in parts {
                part.month_first.iter().for_each(|&(row, created)| part.batch.set_created(row, created));
            }
        }
    }
    Ok(())
}

/// A warning for each kind of doubt, with the line of its first case.
pub(super) fn doubts(parts: &[Part]) -> Vec<(u64, String)> {
    let warning = |doubt: Doubt| {
        let (times, line, text) = Tally::total(parts, |part| &part.doubts[doubt as usize])?;
        let rows = count(times, "row");
        Some((
            line,
            match doubt {
                Doubt::BadDate => format!(
                    "the date {text} cannot be read, and counts as unknown ({rows}); --date-format may help"
                ),
                Doubt::ShortRow => format!(
                    "the row of {text} has fewer cells than the header; the rest count as unknown ({rows})"
                ),
                Doubt::NameInQuotes => format!(
                    "a quoted cell runs on over a line with an IDN, {text}, which is not read as a row ({rows})"
                ),
            },
        ))
    };
    [Doubt::BadDate, Doubt::ShortRow, Doubt::NameInQuotes].into_iter().filter_map(warning).collect()
}
