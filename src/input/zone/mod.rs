//! Reads zone files (RFC 1035 §5). An *owner* is the name that a record belongs to, and an *apex* is the name
//! at which a zone starts.
//!
//! `chunk.rs` scans chunks in parallel into events, with `skim.rs` and `line.rs` as fast paths and
//! `record.rs` as the exact reader. This file resolves the events in order, and `owners.rs` decides which
//! owners are registrations.

mod chunk;
mod generic;
mod line;
mod name;
mod owners;
mod record;
mod skim;
mod transfer;

use std::path::Path;

use hashbrown::HashSet;

pub(super) use record::is_typical_line;

use super::builder::InputBuilder;
use super::format::Format;
use super::ledger::Reason;
use super::registrations::Registration;
use super::settings::Settings;
use crate::error::{Error, Result, bail};
use crate::hint::Hint;
use crate::name::{ACE_PREFIX, domain};
use crate::source::{File, text};
use crate::text::quoted;
use chunk::{Event, Events};
use owners::{Apexes, Owners};
use record::RecordKind;
use skim::PlainName;
use transfer::Transfer;

const MAX_INCLUDE_DEPTH: usize = 8;
/// The total is limited too, because eight levels that each include the next many times would never end.
const MAX_INCLUDES: usize = 10_000;
/// Events are resolved in batches of this many, because scanning a chunk empties the cache of what resolving
/// needs.
const EVENTS_AT_ONCE: usize = 16_384;

/// A zone, over all the files that it includes.
struct Zone<'a> {
    settings: &'a Settings<'a>,
    builder: &'a mut InputBuilder,
    owners: Owners,
    transfer: Transfer,
    soa_owners: HashSet<String>,
    first_origin: Option<String>,
    /// The SOA record's owner lacked its final dot, so other owners are taken to lack theirs too.
    lacks_final_dots: bool,
    includes: usize,
    /// The warnings given so far. Each is reported once for each file.
    warned: HashSet<(u32, &'static str)>,
    target: String,
}

/// The current origin and owner in one file.
struct Cursor<'a> {
    path: &'a Path,
    source: u32,
    depth: usize,
    origin: Option<String>,
    owner: Owner,
}

#[derive(Clone, Default)]
struct Owner {
    /// The owner as the file writes it; empty before the first owner.
    written: Vec<u8>,
    resolved: String,
    fault: Option<name::NameFault>,
    /// The length of `resolved` before the origin was added, if the name already ended in its zone.
    doubled_at: Option<usize>,
}

const NO_FINAL_DOT: &str = "a name ends in its zone but has no final dot, so a name server would add the zone again; it is read as a whole name";
const RECORD_IN_TEXT: &str = "the parentheses of a TXT record hold a line that looks like a record; it counts as text, as it does for a name server";
const BAD_GENERIC_DATA: &str =
    "an NS record's \\# data is no name, so the owner's name servers cannot be compared";

pub(super) fn read(file: &File, source: u32, settings: &Settings, builder: &mut InputBuilder) -> Result<()> {
    let mut zone = Zone {
        settings,
        builder,
        owners: Owners::default(),
        transfer: Transfer::default(),
        soa_owners: HashSet::new(),
        first_origin: None,
        lacks_final_dots: false,
        includes: 0,
        warned: HashSet::new(),
        target: String::new(),
    };
    let cursor = Cursor {
        path: &file.path,
        source,
        depth: 0,
        origin: settings.origin.clone(),
        owner: Owner::default(),
    };
    let lines = zone.read_file(file, cursor)?;
    if let Some(cause) = zone.transfer.finish() {
        zone.builder.unreadable(source, Some(lines), cause)?;
    }
    let apexes = match &settings.origin {
        Some(origin) => [origin.clone()].into(),
        None if zone.soa_owners.is_empty() => zone.first_origin.into_iter().collect(),
        None => zone.soa_owners,
    };
    zone.builder.source(source).zones.extend(apexes.iter().cloned());
    zone.builder.input.apexes.extend(apexes.iter().cloned());
    apexes.iter().for_each(|apex| _ = zone.builder.coverage.apexes.entry(apex.clone()).or_default());
    zone.owners.finish(&Apexes(apexes), zone.builder)
}

impl Zone<'_> {
    /// Reads one file of the zone, and returns its number of lines.
    fn read_file(&mut self, file: &File, mut cursor: Cursor) -> Result<u64> {
        let (settings, source) = (self.settings, cursor.source);
        let (mut waiting, mut count) = (Vec::new(), 0);
        let scanned = text::scan_all(
            file.open()?,
            settings.options.chunk_size,
            |text, range| chunk::scan(text, range, settings),
            |lines_before, events| {
                settings.access.progress.check()?;
                count += 1 + events.list.len();
                waiting.push((lines_before, events));
                if count < EVENTS_AT_ONCE {
                    return Ok(());
                }
                count = 0;
                self.apply_all(&mut waiting, &mut cursor)
            },
        );
        // The waiting events come first, because a fault in them is earlier than one that ended the scan.
        self.apply_all(&mut waiting, &mut cursor)?;
        let (lines, failure) = scanned?;
        self.builder.check_end(source, failure).map(|()| lines)
    }

    /// Applies the events of some chunks. Each chunk comes with the number of lines before it.
    fn apply_all(&mut self, chunks: &mut Vec<(u64, Events)>, cursor: &mut Cursor) -> Result<()> {
        for (lines_before, events) in chunks.drain(..) {
            self.builder.source(cursor.source).records += events.records;
            for (line, event) in events.list {
                let line = lines_before + line;
                self.apply(event, &events.text, line, cursor).map_err(|error| error.at_line(line))?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, event: Event, text: &[u8], line: u64, cursor: &mut Cursor) -> Result<()> {
        match event {
            Event::Owner(written) => {
                self.resolve(&text[written], cursor.origin.as_deref(), &mut cursor.owner)
            }
            Event::Record(kind, data) => {
                // An SOA record's owner is the zone, so with no origin it can only be a whole name.
                if kind == RecordKind::Soa
                    && cursor.owner.fault == Some(name::NameFault::NoOrigin)
                    && cursor.owner.written.contains(&b'.')
                {
                    self.resolve(&cursor.owner.written.clone(), Some(domain::ROOT), &mut cursor.owner);
                }
                self.record(kind, data.map(|data| &text[data]), line, cursor)?;
            }
            Event::Skipped(tally) => {
                self.transfer.add_records(tally.records);
                self.owners.count_ascii("", tally.records - tally.relative);
                self.owners.count_ascii(cursor.origin.as_deref().unwrap_or_default(), tally.relative);
            }
            Event::Text { is_idn } => {
                self.builder.input.ledger.passed_over.add(Reason::Text, is_idn.into());
                self.warn(RECORD_IN_TEXT, line, cursor);
            }
            Event::TransferRemark(remark) => {
                if let Some(cause) = self.transfer.remark(remark) {
                    self.builder.unreadable(cursor.source, Some(line), cause)?;
                }
            }
            Event::Origin(origin) => {
                cursor.origin = Some(self.origin(&text[origin], line, cursor)?);
                self.first_origin = self.first_origin.take().or_else(|| cursor.origin.clone());
            }
            Event::Include { file, origin } => {
                let origin = origin.map(|origin| self.origin(&text[origin], line, cursor)).transpose()?;
                self.include(String::from_utf8_lossy(&text[file]).trim_matches('"'), origin, line, cursor)?;
            }
            Event::Unreadable(cause) => self.builder.unreadable(cursor.source, Some(line), cause)?,
            Event::Warning(warning) => self.warn(warning, line, cursor),
        }
        Ok(())
    }

    fn warn(&mut self, warning: &'static str, line: u64, cursor: &Cursor) {
        if self.warned.insert((cursor.source, warning)) {
            self.builder.warn(cursor.source, Some(line), warning);
        }
    }

    fn resolve(&self, written: &[u8], origin: Option<&str>, owner: &mut Owner) {
        written.clone_into(&mut owner.written);
        let relative = name::resolve(written, origin, &mut owner.resolved);
        let zones = [origin, self.settings.origin.as_deref().or(self.first_origin.as_deref())];
        let is_doubled =
            |&end: &usize| zones.iter().flatten().any(|zone| name::repeats(&owner.resolved[..end], zone));
        owner.doubled_at = relative.as_ref().ok().copied().flatten().filter(is_doubled);
        owner.fault = relative.err();
    }

    fn origin(&mut self, written: &[u8], line: u64, cursor: &Cursor) -> Result<String> {
        let mut origin = Owner::default();
        self.resolve(written, cursor.origin.as_deref(), &mut origin);
        if let Some(fault) = origin.fault {
            bail!("the origin {} {fault}", quoted(&String::from_utf8_lossy(written)));
        } else if name::hides_an_idn(&origin.resolved) {
            let cause = format!("the origin {} is not a domain name", quoted(&origin.resolved));
            self.builder.unreadable(cursor.source, Some(line), cause)?;
        } else if let Some(end) = origin.doubled_at {
            self.warn(NO_FINAL_DOT, line, cursor);
            origin.resolved.truncate(end);
        }
        Ok(origin.resolved)
    }

    /// The current owner, without a zone that only a lost final dot has added.
    fn owner<'c>(&mut self, kind: RecordKind, line: u64, cursor: &'c Cursor) -> &'c str {
        let resolved = cursor.owner.resolved.as_str();
        let Some(whole) = cursor.owner.doubled_at.map(|end| &resolved[..end]) else { return resolved };
        self.lacks_final_dots |= kind == RecordKind::Soa;
        // `com.com` is a registration, and `ns1.com` under `com` its glue.
        let may_be_meant = match whole.split_once('.') {
            None => true,
            Some((_, zone)) => {
                !whole.starts_with(ACE_PREFIX)
                    && !zone.contains('.')
                    && kind != RecordKind::Ns
                    && cursor.origin.as_deref() == Some(zone)
            }
        };
        if may_be_meant && !self.lacks_final_dots {
            return resolved;
        }
        self.warn(NO_FINAL_DOT, line, cursor);
        whole
    }

    fn record(&mut self, kind: RecordKind, data: Option<&[u8]>, line: u64, cursor: &Cursor) -> Result<()> {
        let (source, written, settings) = (cursor.source, &cursor.owner.written, self.settings);
        if kind != RecordKind::Soa {
            self.transfer.add_records(1);
        }
        if written.is_empty() {
            let cause = "the record has no owner, and no record before it has one";
            return self.builder.unreadable(source, Some(line), cause);
        }
        let is_wanted = kind == RecordKind::Soa || chunk::may_matter(written, settings);
        let owner = match &cursor.owner.fault {
            None if is_wanted => self.owner(kind, line, cursor),
            None => &cursor.owner.resolved,
            Some(_) if !is_wanted => {
                let origin =
                    cursor.origin.as_deref().filter(|_| PlainName::of(written) == PlainName::Relative);
                self.owners.count_ascii(origin.unwrap_or_default(), 1);
                return Ok(());
            }
            Some(fault) => {
                let cause = format!("the owner {} {fault}", quoted(&String::from_utf8_lossy(written)));
                if *fault == name::NameFault::NoOrigin {
                    return Err(Error::new(cause));
                }
                return self.builder.unreadable(source, Some(line), cause);
            }
        };
        if kind == RecordKind::Soa {
            self.soa(owner, data, line, source)?;
        }
        if !owner.starts_with(ACE_PREFIX) {
            if is_wanted && name::hides_an_idn(owner) {
                let cause = format!(
                    "the owner {} is not a domain name; if grep or diff put something before it, take that off",
                    quoted(owner)
                );
                return self.builder.unreadable(source, Some(line), cause);
            }
            self.owners.count_ascii(owner, 1);
            if !kind.can_register(owner) || owner == domain::ROOT || !settings.ascii.keeps(owner.as_bytes()) {
                return Ok(());
            }
        }
        let is_outside = |origin: &&str| owner != *origin && domain::part_under(owner, origin).is_none();
        if let Some(origin) = settings.origin.as_deref().filter(is_outside) {
            let cause = format!("the name {} is outside --origin {origin}", quoted(owner));
            return self.builder.unreadable(source, Some(line), cause);
        }
        self.target.clear();
        if let Some(data) = data.filter(|_| kind == RecordKind::Ns) {
            self.read_target(data, line, cursor)?;
        }
        let row = Registration {
            domain: owner,
            name_servers: &self.target,
            source,
            line,
            ..Registration::default()
        };
        self.owners.add(row, kind);
        Ok(())
    }

    fn soa(&mut self, owner: &str, data: Option<&[u8]>, line: u64, source: u32) -> Result<()> {
        let serial = |data| generic::serial(data).or_else(|| std::str::from_utf8(data).ok()?.parse().ok());
        if let Some(serial) = data.and_then(serial) {
            self.builder.source(source).soa_serial.get_or_insert(serial);
            self.builder.coverage.add_serial(owner, serial, source, &self.builder.input.sources)?;
        }
        self.soa_owners.get_or_insert_with(owner, str::to_owned);
        match self.transfer.soa(owner) {
            Some(cause) => self.builder.unreadable(source, Some(line), cause),
            None => Ok(()),
        }
    }

    /// Puts an NS record's target in `target`.
    fn read_target(&mut self, data: &[u8], line: u64, cursor: &Cursor) -> Result<()> {
        let decoded = generic::name_server(data);
        if decoded.is_none() && data.starts_with(generic::MARK) {
            return self.builder.unreadable(cursor.source, Some(line), BAD_GENERIC_DATA);
        }
        let written = decoded.as_ref().map_or(data, String::as_bytes);
        // A target that does not resolve is kept as written, because it still tells two sets of name servers
        // apart.
        if name::resolve(written, cursor.origin.as_deref(), &mut self.target).is_err() {
            self.target = written.to_ascii_lowercase().escape_ascii().to_string();
        }
        Ok(())
    }

    fn include(&mut self, file: &str, origin: Option<String>, line: u64, cursor: &Cursor) -> Result<()> {
        self.includes += 1;
        if !self.settings.options.allow_include {
            let cause =
                format!("$INCLUDE would read {}; give --allow-include if you trust this zone", quoted(file));
            return Err(Error::new(cause).with_hints([Hint::switch("--allow-include")]));
        } else if cursor.depth == MAX_INCLUDE_DEPTH {
            bail!("$INCLUDE is nested deeper than the limit of {MAX_INCLUDE_DEPTH}");
        } else if self.includes > MAX_INCLUDES {
            bail!("the zone is past the limit of {MAX_INCLUDES} $INCLUDE directives");
        }
        // The file is looked for beside the including file, and then in the working folder, where BIND looks.
        let places = [cursor.path.with_file_name(file), Path::new(".").join(file)];
        let Some(path) = places.iter().find(|path| path.is_file()) else {
            return self.builder.unreadable(
                cursor.source,
                Some(line),
                format!("the included file {} is missing", quoted(file)),
            );
        };
        self.builder.claimed.extend(path.canonicalize());
        let read = move || {
            let file = File::at(path, &self.settings.access)?;
            let source = self.builder.add_source(path);
            self.builder.source(source).format = Some(Format::Zone);
            let origin = origin.or(cursor.origin.clone());
            // As in BIND, a first record with no owner has the one before the directive.
            let owner = cursor.owner.clone();
            self.read_file(&file, Cursor { path, source, depth: cursor.depth + 1, origin, owner })?;
            self.builder.measure(source, &file)
        };
        read().map_err(|error| error.in_file(path.display()))
    }
}
