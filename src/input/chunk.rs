//! Turns the values of a row, from a table or a deposit, into a sighting of a name. A *chunk* is a run of rows
//! that one thread reads, with all that those rows gave.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::ledger::{Ledger, Reason};
use super::options::Calendar;
use super::other_holders::Fingerprint;
use super::registrations::{Batch, Flags, Registration};
use super::role::Role;
use super::settings::{Ascii, Settings};
use super::unread_idns::{UnreadIdn, may_have_idn};
use super::value::dating::{Dated, Dates};
use super::value::holder::{self, known};
use super::value::name::{self, Located, Naming};
use super::value::name_servers;
use super::value::status::StatusMemo;
use super::warnings::{Tally, Warning};
use crate::hint::{Cause, Hint};
use crate::name::{ACE_PREFIX, domain};
use crate::table::Remark;
use crate::text::quoted;

/// With more unreadable records than this, the input is not what it was taken for.
pub const MAX_UNREADABLE: usize = 1_000_000;

/// A row's values as the dump has them.
#[derive(Default)]
pub struct RowValues<'a> {
    pub name: &'a str,
    pub registrant: &'a str,
    pub registrar: &'a str,
    pub registrar_name: &'a str,
    pub created: &'a str,
    /// The date of creation, if its column has a date type.
    pub instant: Option<i64>,
    pub calendar: Option<Calendar>,
    pub name_servers: &'a str,
    pub original_name: &'a str,
    /// The zone of a bare label.
    pub zone: &'a str,
    pub table: &'a str,
    pub naming: Naming,
    /// The name's statuses, which holders are ids, and what kind of record it is.
    pub flags: Flags,
}

/// The rows of one chunk or row group. Lines count from its start.
#[derive(Default)]
pub struct Chunk {
    pub batch: Batch,
    /// The names that are deleted or withheld.
    pub non_registrations: Batch,
    pub counts: ChunkCounts,
    pub lines_before: u64,
    pub unreadable: Vec<(u64, Cause)>,
    pub unread_idns: Vec<UnreadIdn>,
    /// The names that end in an IDN which is no TLD, each with its line.
    pub maybe_reversed: Vec<(u64, String)>,
    pub fingerprints: Vec<Fingerprint>,
    pub dates: Dates,
    pub statuses: StatusMemo,
    pub deletions: StatusMemo,
    /// The current row's name, its original name and its name servers are made here.
    buffers: [String; 3],
}

/// What adds up over the chunks of a file.
#[derive(Default)]
pub struct ChunkCounts {
    pub records: u64,
    /// The rows that a client's footers, or the JSON around a list, say there are.
    pub promised_rows: u64,
    pub ledger: Ledger,
    pub tlds_of_ascii_names: HashSet<String>,
    /// The roles by which some row is deleted.
    pub deleting_roles: BTreeSet<Role>,
    /// The rows whose label has no zone.
    pub bare_labels: Tally,
    pub warnings: [Tally; Warning::ALL.len()],
}

impl ChunkCounts {
    /// Accounts for a record whose name has been located.
    #[inline]
    fn count(&mut self, located: &Located) {
        match *located {
            Located::Idn { has_idn_host, .. } => {
                self.ledger.passed_over.add(Reason::Host, has_idn_host.into())
            }
            Located::Ascii { domain, .. } => {
                self.ledger.ascii_records += 1;
                if let Some(dot) = domain.bytes().rposition(|byte| byte == b'.') {
                    self.tlds_of_ascii_names.get_or_insert_with(&domain[dot + 1..], str::to_owned);
                }
            }
            Located::Unwanted => self.ledger.ascii_records += 1,
            Located::Skipped(reason) => self.ledger.passed_over.add(reason, 1),
        }
    }
}

impl Chunk {
    pub fn with_batch(batch: Batch) -> Self {
        Self { batch, ..Self::default() }
    }

    pub fn warn(&mut self, warning: Warning, line: u64, text: &str) {
        self.counts.warnings[warning as usize].add(line, text);
    }

    /// Adds an unreadable record. One more than the limit is enough for the refusal, so the rest are dropped.
    pub fn fault(&mut self, line: u64, cause: impl Into<Cause>) {
        if self.unreadable.len() <= MAX_UNREADABLE {
            self.unreadable.push((line, cause.into()));
        }
    }

    /// Adds a fault of the whole row. It replaces a fault of the name in that line, which it has caused.
    pub fn row_fault(&mut self, line: u64, cause: impl Into<Cause>) {
        self.unreadable.pop_if(|(last, _)| *last == line);
        self.fault(line, cause);
    }

    /// Takes what the reader of a table has to say of a line.
    pub fn remark(&mut self, remark: Remark, line: u64) {
        match remark {
            Remark::Lost(cause) => self.fault(line, cause),
            Remark::StrayQuote(cause) => self.row_fault(line, cause),
            Remark::Around { .. } => {}
        }
    }

    /// The name of the last row that was added, normalised.
    pub fn last_name(&self) -> &str {
        &self.buffers[0]
    }

    /// Counts a record whose name is deleted or withheld, and keeps the name. It hides no registration even if
    /// it cannot be read.
    fn add_non_registration(&mut self, row: &RowValues, settings: &Settings) {
        let is_withheld = row.flags.contains(Flags::WITHHELD);
        let located =
            name::locate(row.name, domain::trim(row.zone), row.naming, &mut self.buffers[0], settings);
        match located {
            Ok(Located::Ascii { .. } | Located::Unwanted) => self.counts.ledger.ascii_records += 1,
            Err(_) if !may_have_idn(row.name.as_bytes()) => self.counts.ledger.ascii_records += 1,
            _ => self
                .counts
                .ledger
                .passed_over
                .add(if is_withheld { Reason::Withheld } else { Reason::Deleted }, 1),
        }
        let domain = located.ok().and_then(|located| located.domain(settings));
        if let Some(domain) = domain.filter(|domain| is_withheld || domain.starts_with(ACE_PREFIX)) {
            self.non_registrations.push(Registration { domain, flags: row.flags, ..Registration::default() });
        }
    }

    /// Takes one row, and returns whether its name has got a sighting.
    pub fn add(&mut self, row: &RowValues, line: u64, settings: &Settings) -> bool {
        self.counts.records += 1;
        // The dates of skipped names still show their column's order and calendar.
        let dated = self.read_date(row, line, settings);
        if row.flags.intersects(Flags::NO_REGISTRATION) {
            self.add_non_registration(row, settings);
            return false;
        }
        let mut name = std::mem::take(&mut self.buffers[0]);
        let has_sighting =
            match name::locate(row.name, domain::trim(row.zone), row.naming, &mut name, settings) {
                Ok(located) => {
                    self.count(&located, row, line, settings);
                    self.add_sightings(&located, row, &dated, line, settings)
                }
                Err(cause) => {
                    self.fault(line, cause);
                    false
                }
            };
        self.buffers[0] = name;
        has_sighting
    }

    #[inline(always)]
    fn read_date(&mut self, row: &RowValues, line: u64, settings: &Settings) -> Dated {
        let read = self.dates.read(known(row.created), row.instant, row.calendar, line, settings);
        read.unwrap_or_else(|(warning, text)| {
            self.warn(warning, line, &text);
            Dated::default()
        })
    }

    /// Counts a name in the ledger. A name that looks reversed waits, as only all inputs can show its last label
    /// to be a zone.
    #[inline(always)]
    fn count(&mut self, located: &Located, row: &RowValues, line: u64, settings: &Settings) {
        let is_direction_open = row.naming == Naming::Loose
            && row.zone.is_empty()
            && settings.origin.is_none()
            && settings.options.reversed.is_none();
        match *located {
            Located::Ascii { domain, .. } if is_direction_open && name::looks_reversed(domain) => {
                self.counts.ledger.ascii_records += 1;
                self.maybe_reversed.push((line, domain.to_owned()));
            }
            _ => self.counts.count(located),
        }
    }

    /// Notes a registration that has no zone, and reports one that is outside the zone which its row states.
    #[inline(always)]
    fn check_zone(&mut self, domain: &str, row: &RowValues, line: u64, settings: &Settings) {
        let has_dot = domain.bytes().rev().any(|byte| byte == b'.');
        if !has_dot && settings.origin.is_none() && !row.name.ends_with(domain::is_dot) {
            self.counts.bare_labels.add(line, row.name);
        }
        if !row.zone.is_empty() && is_outside(domain, row.zone) {
            let (name, zone) = (quoted(row.name), quoted(row.zone));
            let text = format!(
                "the name {name} is not in the zone {zone} that its row states; export whole names, or leave the zones out with --column zone=none"
            );
            self.unreadable.push((line, Cause::new(text, [Hint::new("--column", "zone=none")])));
        }
    }

    /// Adds a sighting of the registration if that is wanted, and of each other level of an ASCII name that is.
    #[inline(always)]
    fn add_sightings(
        &mut self,
        located: &Located,
        row: &RowValues,
        dated: &Dated,
        line: u64,
        settings: &Settings,
    ) -> bool {
        let own = located.domain(settings);
        let has_levels =
            !matches!(settings.ascii, Ascii::PassOver) && located.other_levels(settings).next().is_some();
        match own {
            Some(domain) => self.check_zone(domain, row, line, settings),
            None if has_levels => {}
            None => return false,
        }
        let (domain, [_, original, servers]) = (own.unwrap_or_default(), &mut self.buffers);
        name_servers::read(row.name_servers, servers);
        let (registrant, registrar) = (holder::read(row.registrant), holder::read(row.registrar));
        if let (Err(placeholder), _) | (_, Err(placeholder)) = (&registrant, &registrar) {
            self.counts.warnings[Warning::Placeholder as usize].add(line, placeholder);
        }
        let registrar_name = holder::read(row.registrar_name).unwrap_or_default();
        let sighting = Registration {
            domain,
            registrant: registrant
                .as_deref()
                .unwrap_or_else(|placeholder| in_place_of(placeholder, settings)),
            registrar: registrar.as_deref().unwrap_or_else(|placeholder| in_place_of(placeholder, settings)),
            registrar_name: &registrar_name,
            original_name: locate_original(known(row.original_name), domain, original),
            table: known(row.table),
            name_servers: servers,
            created: dated.created,
            line,
            flags: row.flags,
            ..Registration::default()
        };
        if has_levels {
            for domain in located.other_levels(settings) {
                self.dates.note(self.batch.len(), dated);
                self.batch.push(Registration {
                    domain,
                    original_name: "",
                    flags: row.flags | Flags::OTHER_LEVEL,
                    ..sighting
                });
            }
        }
        if own.is_some() {
            self.dates.note(self.batch.len(), dated);
            self.batch.push(sighting);
        }
        own.is_some()
    }
}

/// Whether a whole name lies outside the zone that its row states, as `name.com` does beside `sa`.
fn is_outside(name: &str, stated: &str) -> bool {
    let stated = domain::trim(stated).trim_start_matches('.');
    let is_inside = |zone: &str| name == zone || domain::part_under(name, zone).is_some();
    !is_inside(stated)
        && domain::normalise(stated).is_ok_and(|zone| !is_inside(&zone) && name::is_tld(domain::tld(&zone)))
}

/// What a row has for a holder that is only a placeholder. An application keeps the placeholder, because a row
/// that names nobody gets the applicant of `--registrant`.
fn in_place_of<'a>(placeholder: &'a str, settings: &Settings) -> &'a str {
    if settings.are_applications { known(placeholder) } else { "" }
}

/// The whole name of an original, which a dump may give as a bare label.
fn locate_original<'s>(typed: &str, variant: &str, name: &'s mut String) -> &'s str {
    name.clear();
    if !typed.is_empty() && domain::normalise_into(typed, name).is_ok() && !name.contains('.') {
        *name = domain::join(name, domain::split(variant).1);
    }
    name
}

/// A file's chunks. A chunk without rows is dropped, so that memory does not grow with the names that are skipped.
#[derive(Default)]
pub struct Chunks {
    pub counts: ChunkCounts,
    pub dates: Dates,
    pub with_rows: Vec<Chunk>,
}

impl Chunks {
    pub fn push(&mut self, lines_before: u64, mut chunk: Chunk) {
        let (own, later) = (&mut self.counts, std::mem::take(&mut chunk.counts));
        own.records += later.records;
        own.promised_rows = own.promised_rows.saturating_add(later.promised_rows);
        own.bare_labels.append(&later.bare_labels, lines_before);
        own.ledger += later.ledger;
        own.deleting_roles.extend(later.deleting_roles);
        own.tlds_of_ascii_names.extend(later.tlds_of_ascii_names);
        for (own, later) in own.warnings.iter_mut().zip(&later.warnings) {
            own.append(later, lines_before);
        }
        self.dates.append(&chunk.dates, lines_before);
        if chunk.batch.len() + chunk.non_registrations.len() > 0
            || !chunk.unreadable.is_empty()
            || !chunk.unread_idns.is_empty()
            || !chunk.maybe_reversed.is_empty()
        {
            self.with_rows.push(Chunk { lines_before, ..chunk });
        }
    }
}
