//! What lists, CSV, Parquet and deposits share: from a row's values to a sighting of a name.

use std::borrow::Cow;

use super::Settings;
use super::batch::{Batch, Registration};
use super::columns::{Columns, Role};
use super::dates::{self, Reading};
use super::looks::is_idn;
use crate::error::{Error, Result};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, BadName};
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
            registrant: &value(columns.registrant, Role::Registrant),
            registrar: &value(columns.registrar, Role::Registrar),
            created: &value(columns.created, Role::Created),
            instant,
            name_servers: &name_servers,
            original_name: &value(columns.original_name, Role::OriginalName),
        };
        self.add(&row, line, settings);
    }

    pub fn add(&mut self, row: &Row, line: u64, settings: &Settings) {
        self.records += 1;
        // Dates of names that are passed over still tell the order of day and month.
        let (created, other_reading) = self.date(row, line, settings);
        let [name, original, servers] = &mut self.scratch;
        let domain = match locate(row.name, name, settings) {
            Ok(Some(domain)) => domain,
            Ok(None) => return,
            Err(cause) => return self.unreadable.push((line, cause)),
        };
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

/// The registration that a typed name stands for; `None` if no profile will judge it.
#[inline]
pub(super) fn locate<'s>(
    typed: &str,
    name: &'s mut String,
    settings: &Settings,
) -> Result<Option<&'s str>, String> {
    let bad = |why: BadName| match why {
        BadName::Empty => "the row has no domain name".to_owned(),
        why => format!("the name {} {why}", quoted(typed)),
    };
    name.clear();
    domain::normalise_into(typed, name).map_err(bad)?;
    if let Some(origin) = settings
        .origin
        .as_deref()
        .filter(|&origin| origin != domain::ROOT && !name.contains('.') && !typed.trim_end().ends_with('.'))
    {
        name.extend([".", origin]);
    }
    let under_origin =
        settings.origin.as_deref().map(|origin| domain::part_under(name, origin).ok_or(origin));
    let domain = under_origin.and_then(Result::ok).unwrap_or_else(|| domain::registered_part(name));
    let is_idn = domain.starts_with(ACE_PREFIX);
    if !domain::is_host_text(name.as_bytes()) {
        // A stray character in the IDN label is that label's fault; elsewhere, it spoils the name.
        let (host, zone) = (&name[..name.len() - domain.len()], domain::split(domain).1);
        if name.contains('?') {
            return Err(bad(BadName::LostCharacters));
        } else if !is_idn || !domain::is_host_text(host.as_bytes()) || !domain::is_host_text(zone.as_bytes())
        {
            return Err(bad(BadName::NotAName));
        }
    }
    match under_origin {
        _ if !is_idn && !settings.keep_ascii => Ok(None),
        Some(Err(origin)) if origin == name.as_str() => Ok(None),
        Some(Err(origin)) => Err(format!("the name {} is outside --origin {origin}", quoted(typed))),
        _ => Ok(Some(domain)),
    }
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
