//! Zone files (RFC 1035 §5): chunks are scanned in parallel, and their events resolved in order.

mod chunk;
mod name;
mod record;
mod skim;

use std::path::Path;

use hashbrown::{HashMap, HashSet};

pub(super) use record::is_typical_line;

use super::batch::{Batch, Mark, Registration};
use super::bytes::Bytes;
use super::text::Text;
use super::{Format, Intake, Settings};
use crate::error::{Error, Result, bail};
use crate::name::{ACE_PREFIX, domain};
use crate::words::quoted;
use chunk::Event;
use record::Kind;

const MAX_INCLUDE_DEPTH: usize = 8;
/// Eight levels that each include the next many times would never end.
const MAX_INCLUDES: usize = 10_000;

/// A zone, over all the files that it includes.
struct Zone<'a> {
    settings: &'a Settings<'a>,
    intake: &'a mut Intake,
    batch: Batch,
    /// How many SOA records each owner has.
    soa_owners: HashMap<String, u64>,
    first_origin: Option<String>,
    includes: usize,
    target: String,
}

/// What is current in one file.
struct Cursor<'a> {
    path: &'a Path,
    source: u32,
    depth: usize,
    origin: Option<String>,
    /// The owner as written and as resolved; empty before the first.
    written: Vec<u8>,
    owner: String,
    owner_fault: Option<name::Fault>,
    warned: Vec<&'static str>,
}

pub(super) fn read(
    mut bytes: Bytes,
    path: &Path,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let is_transfer = memchr::memmem::find(&bytes.head()?.to_ascii_lowercase(), b"; <<>> dig").is_some();
    let (batch, soa_owners, first_origin, target) = Default::default();
    let mut zone = Zone { settings, intake, batch, soa_owners, first_origin, includes: 0, target };
    let lines = zone.read_file(bytes, path, source, settings.origin.clone(), 0)?;
    // RFC 5936 §2.2: a transfer ends with the SOA record that it began with.
    if is_transfer && (zone.soa_owners.is_empty() || zone.soa_owners.values().any(|count| count % 2 == 1)) {
        zone.intake.unreadable(
            source,
            Some(lines),
            "the transfer does not end with its SOA record, so it failed or was cut off; run it again",
        )?;
    }
    zone.finish()
}

impl Zone<'_> {
    /// Returns the number of lines.
    fn read_file(
        &mut self,
        bytes: Bytes,
        path: &Path,
        source: u32,
        origin: Option<String>,
        depth: usize,
    ) -> Result<u64> {
        let settings = self.settings;
        let (written, owner, owner_fault, warned) = Default::default();
        let mut cursor = Cursor { path, source, depth, origin, written, owner, owner_fault, warned };
        let mut text = Text::new(bytes, settings);
        while text.advance()? {
            text.scan(
                |text, range| chunk::scan(text, range, settings),
                |text, lines_before, events| {
                    self.intake.source(source).records += events.records;
                    events.list.into_iter().try_for_each(|(line, event)| {
                        let line = lines_before + line;
                        self.apply(event, text, line, &mut cursor).map_err(|error| error.at_line(line))
                    })
                },
            )?;
        }
        let lines = text.lines;
        text.finish(source, self.intake).map(|()| lines)
    }

    fn apply(&mut self, event: Event, text: &[u8], line: u64, cursor: &mut Cursor) -> Result<()> {
        match event {
            Event::Owner(owner) => {
                text[owner].clone_into(&mut cursor.written);
                cursor.owner_fault =
                    name::resolve(&cursor.written, cursor.origin.as_deref(), &mut cursor.owner).err();
            }
            Event::Record(kind, data) => self.record(kind, data.map(|data| &text[data]), line, cursor)?,
            Event::Origin(origin) => {
                cursor.origin = Some(resolve_origin(&text[origin], cursor)?);
                self.first_origin = self.first_origin.take().or_else(|| cursor.origin.clone());
            }
            Event::Include { file, origin } => {
                let origin = origin.map(|origin| resolve_origin(&text[origin], cursor)).transpose()?;
                self.include(String::from_utf8_lossy(&text[file]).trim_matches('"'), origin, line, cursor)?;
            }
            Event::Unreadable(cause) => self.intake.unreadable(cursor.source, Some(line), cause)?,
            Event::Warning(warning) if cursor.warned.contains(&warning) => {}
            Event::Warning(warning) => {
                cursor.warned.push(warning);
                self.intake.warn(cursor.source, Some(line), warning);
            }
        }
        Ok(())
    }

    fn record(&mut self, kind: Kind, data: Option<&[u8]>, line: u64, cursor: &Cursor) -> Result<()> {
        let (source, owner, settings) = (cursor.source, cursor.owner.as_str(), self.settings);
        if cursor.written.is_empty() {
            return self.intake.unreadable(
                source,
                Some(line),
                "the record has no owner, and no record before it has one",
            );
        } else if kind == Kind::Signing || kind != Kind::Soa && !chunk::may_matter(&cursor.written, settings)
        {
            return Ok(());
        } else if let Some(fault) = cursor.owner_fault {
            let cause = format!("the owner {} {fault}", quoted(&String::from_utf8_lossy(&cursor.written)));
            return if fault == name::Fault::NoOrigin {
                Err(Error::new(cause))
            } else {
                self.intake.unreadable(source, Some(line), cause)
            };
        } else if kind == Kind::Soa {
            let serial = data.and_then(|serial| std::str::from_utf8(serial).ok()?.parse().ok());
            let known = &mut self.intake.source(source).soa_serial;
            *known = known.or(serial);
            *self.soa_owners.entry_ref(owner).or_default() += 1;
            return Ok(());
        }
        let is_judged =
            owner.starts_with(ACE_PREFIX) || owner != domain::ROOT && settings.ascii.keeps(owner.as_bytes());
        if !is_judged || kind != Kind::Ns && owner.starts_with(['_', '*']) {
            return Ok(());
        } else if let Some(origin) = settings
            .origin
            .as_deref()
            .filter(|&origin| owner != origin && domain::part_under(owner, origin).is_none())
        {
            return self.intake.unreadable(
                source,
                Some(line),
                format!("the name {} is outside --origin {origin}", quoted(owner)),
            );
        }
        self.target.clear();
        if let Some(target) = data.filter(|&target| kind == Kind::Ns && target != b"\\#") {
            // What does not resolve still tells two sets of name servers apart.
            if name::resolve(target, cursor.origin.as_deref(), &mut self.target).is_err() {
                self.target = target.to_ascii_lowercase().escape_ascii().to_string();
            }
        }
        let mark = if kind == Kind::Ns { Mark::None } else { Mark::Undelegated };
        let row = Registration {
            domain: owner,
            name_servers: &self.target,
            source,
            line,
            mark,
            ..Registration::default()
        };
        // A name's records mostly stand together, and one row for them all spares the merge much work.
        if !self.batch.extend_last(row) {
            self.batch.push(row);
        }
        Ok(())
    }

    fn include(&mut self, file: &str, origin: Option<String>, line: u64, cursor: &Cursor) -> Result<()> {
        self.includes += 1;
        if !self.settings.options.allow_include {
            bail!("$INCLUDE would read {}; give --allow-include if you trust this zone", quoted(file));
        } else if cursor.depth == MAX_INCLUDE_DEPTH {
            bail!("$INCLUDE is nested deeper than the limit of {MAX_INCLUDE_DEPTH}");
        } else if self.includes > MAX_INCLUDES {
            bail!("the zone is past the limit of {MAX_INCLUDES} $INCLUDE directives");
        }
        // Beside the including file, or else from the working folder, as BIND has it.
        let places = [cursor.path.with_file_name(file), Path::new(".").join(file)];
        let Some(path) = places.iter().find(|path| path.is_file()) else {
            return self.intake.unreadable(
                cursor.source,
                Some(line),
                format!("the included file {} is missing", quoted(file)),
            );
        };
        self.intake.claimed.extend(path.canonicalize());
        let read = move || {
            let (bytes, receipt) = Bytes::open(path, self.settings.options)?;
            let source = self.intake.add_source(path);
            self.intake.source(source).format = Some(Format::Zone);
            let bytes = bytes.unwrap_layers(self.settings, self.intake.source(source))?;
            self.read_file(bytes, path, source, origin.or(cursor.origin.clone()), cursor.depth + 1)?;
            receipt.record(self.intake.source(source))
        };
        read().map_err(|error| error.in_file(path.display()))
    }

    /// Keeps the rows that are registrations, now that the apex is known.
    fn finish(mut self) -> Result<()> {
        let mut apexes: HashSet<String> = self.soa_owners.into_keys().collect();
        match (&self.settings.origin, self.first_origin) {
            (Some(origin), _) => apexes = [origin.clone()].into(),
            (None, first) if apexes.is_empty() => apexes.extend(first),
            _ => {}
        }
        if apexes.is_empty() {
            let delegated: HashSet<&str> =
                self.batch.iter().filter(|row| row.mark == Mark::None).map(|row| row.domain).collect();
            let is_glue =
                |name: &str| name.match_indices('.').any(|(dot, _)| delegated.contains(&name[dot + 1..]));
            for row in self.batch.iter().filter(|row| !delegated.contains(row.domain) && !is_glue(row.domain))
            {
                let cause = format!(
                    "{} has no NS record, and with no SOA record or $ORIGIN it may or may not be a registration; give --origin",
                    quoted(row.domain)
                );
                self.intake.unreadable(row.source, Some(row.line), cause)?;
            }
        }
        // Where zones were joined into one file, a zone that is delegated in another is both.
        self.batch.retain(|row| {
            apexes.contains(row.zone()) || row.mark == Mark::None && !apexes.contains(row.domain)
        });
        self.intake.batches.push(self.batch);
        Ok(())
    }
}

fn resolve_origin(written: &[u8], cursor: &Cursor) -> Result<String> {
    let mut origin = String::new();
    match name::resolve(written, cursor.origin.as_deref(), &mut origin) {
        Ok(()) => Ok(origin),
        Err(fault) => bail!("the origin {} {fault}", quoted(&String::from_utf8_lossy(written))),
    }
}
