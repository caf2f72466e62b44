//! What lists, CSV, Parquet and deposits share: from a row's values to a sighting of a name.

use std::borrow::Cow;

use super::Settings;
use super::batch::{Batch, Registration};
use super::columns::{Columns, Field};
use super::dates::{self, Reading};
use super::doubts::{Doubt, Tally};
use super::forms::{self, Choice, Rival};
use super::holders::{is_stand_in, known};
use super::ledger::{Ledger, Reason};
use super::locate::{self, Located, Naming};
use super::looks::{Direction, is_idn};
use crate::error::{Error, Result};
use crate::name::{ACE_PREFIX, domain, has_ace_prefix};
use crate::words::quoted;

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

/// The rows of one chunk or row group. Lines count from its start.
#[derive(Default)]
pub(super) struct Part {
    pub batch: Batch,
    pub records: u64,
    /// The rows that a client's footers say there are.
    pub promised_rows: u64,
    pub ledger: Ledger,
    pub lines_before: u64,
    pub unreadable: Vec<(u64, String)>,
    /// Some row is in another zone than the root.
    has_zones: bool,
    doubts: [Tally; Doubt::ALL.len()],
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

    fn tallies(&mut self) -> impl Iterator<Item = &mut Tally> {
        self.doubts.iter_mut().chain([
            &mut self.only_day_first,
            &mut self.only_month_first,
            &mut self.either_order,
        ])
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
        let holder = |candidates: &[usize], role| match candidates {
            [] | [_] => value(candidates.first().copied(), role),
            [first, ..] => {
                let is_holder = |cell: &Cow<str>| !known(cell).is_empty() && !is_stand_in(domain::trim(cell));
                candidates.iter().map(|&column| cell(column)).find(is_holder).unwrap_or_else(|| cell(*first))
            }
        };
        let name_servers = match columns.name_servers[..] {
            [] => "".into(),
            [only] => cell(only),
            ref several => several.iter().map(|&column| cell(column)).collect::<Vec<_>>().join(" ").into(),
        };
        let name = match columns.names[..] {
            [only] => cell(only),
            ref forms => self.choose_form(forms.iter().map(|&column| cell(column)).collect(), columns, line),
        };
        // A word in Unicode may be a person's name, but an A-label is not.
        let is_a_label = |rival: &Cow<str>| has_ace_prefix(domain::trim(rival).as_bytes()) && !is_idn(&name);
        if let Some(rival) = columns.rivals.iter().map(|&column| cell(column)).find(is_a_label) {
            let cause = format!(
                "{} is in a column that is not read as the names; give --column domain=NAME",
                quoted(&rival)
            );
            self.unreadable.push((line, cause));
        }
        match columns.direction {
            Direction::Usual | Direction::Reversed => {}
            Direction::SeemsReversed => self.doubt(Doubt::Reversed, line, &name),
            Direction::Unclear => self.doubt(Doubt::MaybeReversed, line, &name),
        }
        if let Some(header) = &columns.unread_names {
            self.doubt(Doubt::UnreadNames, line, header);
        }
        let zone = value(columns.zone, Field::Zone);
        // `na` is Namibia's.
        let zone = if zone.eq_ignore_ascii_case("na") { &zone } else { known(&zone) };
        let is_reversed = matches!(columns.direction, Direction::Reversed | Direction::SeemsReversed);
        let row = Row {
            name: &name,
            registrant: &holder(&columns.registrant, Field::Registrant),
            registrar: &holder(&columns.registrar, Field::Registrar),
            created: &value(columns.created, Field::Created),
            instant,
            name_servers: &name_servers,
            original_name: &value(columns.original_name, Field::OriginalName),
            zone,
            table: &value(columns.table, Field::Table),
            naming: if is_reversed { Naming::Reversed } else { Naming::Loose },
        };
        self.add(&row, line, settings);
    }

    fn choose_form<'a>(&mut self, forms: Vec<Cow<'a, str>>, columns: &Columns, line: u64) -> Cow<'a, str> {
        let Choice { name, rival } = forms::choose(forms, columns.has_twins);
        match rival {
            Some(Rival::Outranked(other)) => {
                self.ledger.passed_over.add(Reason::OtherForm, 1);
                self.doubt(Doubt::OtherForm, line, &other);
            }
            Some(Rival::Equal(other)) => {
                let (name, other) = (quoted(&name), quoted(&other));
                let cause = format!(
                    "the row has two names, {name} and {other}, and only the first is read; give each a row of its own"
                );
                self.unreadable.push((line, cause));
            }
            None => {}
        }
        name
    }

    /// Counts a record whose name is no registration.
    pub fn pass_over(&mut self, name: &str, reason: Reason) {
        self.records += 1;
        let label = domain::split(domain::trim(name)).0;
        if !label.is_ascii() || label.to_ascii_lowercase().contains(ACE_PREFIX) {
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
        if domain.contains('.') {
            self.has_zones = true;
        } else if settings.origin.is_none() && domain.starts_with(ACE_PREFIX) {
            self.doubts[Doubt::NoZone as usize].add(line, row.name);
        }
        let original_name = match known(row.original_name) {
            "" => "",
            typed => locate_original(typed, domain, original),
        };
        servers.clear();
        let separator =
            |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '[' | ']' | '{' | '}' | '"' | '\'');
        // "Not available" is no pair of name servers.
        let has_none = row.name_servers.is_empty()
            || !row.name_servers.contains('.')
                && row.name_servers.contains(' ')
                && is_stand_in(row.name_servers.trim());
        for server in if has_none { "" } else { row.name_servers }
            .split(separator)
            .map(known)
            .filter(|server| !server.is_empty())
        {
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
        let mut holders = [domain::trim(row.registrant), domain::trim(row.registrar)];
        let mut stand_in = None;
        for holder in &mut holders {
            if !holder.is_empty() && is_stand_in(holder) {
                stand_in.get_or_insert(std::mem::take(holder));
            }
        }
        if let Some(stand_in) = stand_in {
            self.doubts[Doubt::StandIn as usize].add(line, stand_in);
        }
        let [registrant, registrar] = holders;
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

/// Adds a file's next part. One without rows is folded into the last, so that memory does not grow
/// with the names that are passed over.
pub(super) fn push_part(parts: &mut Vec<Part>, mut part: Part) {
    let has_no_rows = part.batch.len() == 0 && part.unreadable.is_empty();
    let Some(last) = parts.last_mut().filter(|_| has_no_rows) else { return parts.push(part) };
    last.records += part.records;
    last.promised_rows = last.promised_rows.saturating_add(part.promised_rows);
    last.ledger += part.ledger;
    let lines_before = part.lines_before - last.lines_before;
    for (own, later) in last.tallies().zip(part.tallies()) {
        own.append(later, lines_before);
    }
}

/// A tally over all parts of a file: how often, and the line and text of the first time.
fn total(parts: &[Part], pick: impl Fn(&Part) -> &Tally) -> Option<(u64, u64, String)> {
    let mut total = Tally::default();
    for part in parts {
        total.append(pick(part), part.lines_before);
    }
    total.first.map(|(line, text)| (total.times, line, text))
}

/// Decides from a whole column whether its days or its months come first.
pub(super) fn settle_dates(parts: &mut [Part]) -> Result<()> {
    let refuse = |line, why: String| {
        Err(Error::new(format!("{why}; give --date-format dmy or --date-format mdy")).at_line(line))
    };
    match (total(parts, |part| &part.only_day_first), total(parts, |part| &part.only_month_first)) {
        (Some((_, line, one)), Some((_, other_line, other))) => {
            return refuse(
                line,
                format!("the date {one} has its day first, but {other} in line {other_line} its month"),
            );
        }
        (None, None) => {
            if let Some((_, line, date)) = total(parts, |part| &part.either_order) {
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
        let (times, line, text) = total(parts, |part| &part.doubts[doubt as usize])?;
        Some((line, doubt.warning(&text, times)))
    };
    // Where all labels are bare, they are at least in one zone.
    let is_worth_telling =
        |doubt: &Doubt| !matches!(doubt, Doubt::NoZone) || parts.iter().any(|part| part.has_zones);
    Doubt::ALL.into_iter().filter(is_worth_telling).filter_map(warning).collect()
}
