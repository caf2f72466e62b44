//! Collects what the readers find, and makes the checks that need all sources, such as whether bare labels are in one
//! zone.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use hashbrown::HashSet;
use rayon::prelude::*;

use super::chunk::{Chunks, MAX_UNREADABLE};
use super::compared_zones::{self, ComparedZone, Coverage};
use super::ledger::{Ledger, Reason};
use super::other_holders::OtherHolderColumns;
use super::provenance::Source;
use super::registrations::{Batch, Flags, MAX_SOURCES, NonRegistrations, Registrations, zones_of};
use super::role::Role;
use super::settings::Settings;
use super::unread_idns::{self, UnreadIdn};
use super::warnings::Warning;
use crate::error::{Error, Result, bail};
use crate::hint::{Cause, Hint};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, ROOT, with_unicode};
use crate::source::{File, HEAD};
use crate::text::count;

/// Input that could hide a registration.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unreadable {
    pub source: u32,
    pub line: Option<u64>,
    pub cause: String,
    /// The options that would settle the doubt, the likeliest first.
    pub hints: Vec<Hint>,
}

impl Unreadable {
    pub fn new(source: u32, line: Option<u64>, cause: impl Into<Cause>) -> Self {
        let Cause { text, hints } = cause.into();
        Self { source, line, cause: with_unicode(&text), hints }
    }
}

/// All that the inputs hold.
#[derive(Default)]
pub struct Input {
    pub registrations: Registrations,
    pub sources: Vec<Source>,
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
    pub ledger: Ledger,
    pub other_holders: OtherHolderColumns,
    /// The zones that zone files and deposits are of, even zones without any name.
    pub apexes: BTreeSet<String>,
    /// The TLDs that have names with an ASCII label.
    pub tlds_of_ascii_names: HashSet<String>,
    /// The zones whose files were compared with their records.
    pub compared_zones: Vec<ComparedZone>,
    /// The rows of a list of applications, which are kept apart even where they have one name.
    pub rows: Vec<Batch>,
}

impl Input {
    pub fn refusal(&self, record: &Unreadable, ending: &str) -> Error {
        let error = Error::new(format!("{}{ending}", record.cause))
            .in_file(&self.sources[record.source as usize].path);
        match record.line {
            Some(line) => error.at_line(line),
            None => error,
        }
    }

    /// Makes a refusal of the first unreadable record, which has to exist.
    pub fn first_unreadable(&self, ending: &str) -> Error {
        self.refusal(&self.unreadable[0], ending).with_hints(self.unreadable[0].hints.clone())
    }

    /// The zones in which a name that has a row is registered or withheld.
    pub fn known_zones(&self) -> BTreeSet<&str> {
        let others = self.registrations.others.batches();
        let mut zones = zones_of(others, |flags| flags.contains(Flags::WITHHELD), |_| true);
        zones.append(&mut self.registrations.zones());
        zones
    }

    /// The TLDs that are known to have an ASCII name, whether or not that has a row.
    pub fn all_tlds_of_ascii_names(&self) -> BTreeSet<&str> {
        let mut tlds = self.registrations.tlds_of_ascii_names();
        tlds.extend(self.tlds_of_ascii_names.iter().map(String::as_str));
        tlds
    }

    /// The zones that the input has any record of, and each zone above those.
    pub fn audited_zones<'a>(&'a self, registrations: &'a Registrations) -> HashSet<&'a str> {
        let stated = self.apexes.iter().chain(&self.tlds_of_ascii_names).map(String::as_str);
        stated.chain(registrations.zones()).flat_map(domain::ancestry).collect()
    }
}

/// What has been read so far.
#[derive(Default)]
pub struct InputBuilder {
    pub input: Input,
    pub batches: Vec<Batch>,
    pub coverage: Coverage,
    non_registrations: Vec<Batch>,
    /// The roles by which some row is deleted.
    deleting_roles: BTreeSet<Role>,
    /// The files that were read as part of another, such as a deposit's CSV files.
    pub claimed: Vec<PathBuf>,
    unread_idns: Vec<(u32, Vec<UnreadIdn>)>,
    maybe_reversed: Vec<(u32, u64, String)>,
    /// Each source that has labels without a zone, with the line and the text of the first.
    bare_labels: Vec<(u32, u64, String)>,
}

impl InputBuilder {
    pub fn add_source(&mut self, path: &Path) -> u32 {
        self.input.sources.push(Source { path: path.display().to_string(), ..Source::default() });
        self.input.sources.len() as u32 - 1
    }

    pub fn source(&mut self, source: u32) -> &mut Source {
        &mut self.input.sources[source as usize]
    }

    /// Records how a file is stored, once it has been read.
    pub fn measure(&mut self, source: u32, file: &File) -> Result<()> {
        let source = self.source(source);
        if let Ok(head) = file.peek(HEAD) {
            source.compression = head.compression;
            source.encoding = head.encoding.map(|encoding| encoding.name()).or(source.encoding);
        }
        (source.size, source.sha256) = file.measure()?;
        Ok(())
    }

    pub fn has_claimed(&self, file: &File) -> bool {
        !self.claimed.is_empty() && self.claimed.contains(&file.identity())
    }

    pub fn warn(&mut self, source: u32, line: Option<u64>, text: &str) {
        let warning = Error::new(with_unicode(text)).in_file(&self.source(source).path);
        let warning = match line {
            Some(line) => warning.at_line(line),
            None => warning,
        };
        self.input.warnings.push(warning.to_string());
    }

    pub fn unreadable(&mut self, source: u32, line: Option<u64>, cause: impl Into<Cause>) -> Result<()> {
        if self.input.unreadable.len() == MAX_UNREADABLE {
            return Err(self.input.first_unreadable(&format!(
                "; the input is past the limit of {MAX_UNREADABLE} unreadable records, so check --format and --origin"
            )));
        }
        self.input.unreadable.push(Unreadable::new(source, line, cause));
        Ok(())
    }

    /// Makes an unreadable record of the place where a stream broke off, if it did.
    pub fn check_end(&mut self, source: u32, failure: Option<(u64, String)>) -> Result<()> {
        failure.map_or(Ok(()), |(line, cause)| self.unreadable(source, Some(line), cause))
    }

    /// Takes the rows of one source, once its dates can be settled.
    pub fn absorb(&mut self, source: u32, chunks: Chunks) -> Result<()> {
        let Chunks { counts, dates, with_rows } = chunks;
        let settled = dates.settle()?;
        self.source(source).plan.extend(settled.choices.iter().cloned());
        self.source(source).records += counts.records;
        self.input.ledger += counts.ledger;
        self.deleting_roles.extend(counts.deleting_roles);
        self.source(source).tlds_of_ascii_names.extend(counts.tlds_of_ascii_names.iter().cloned());
        self.input.tlds_of_ascii_names.extend(counts.tlds_of_ascii_names);
        self.bare_labels.extend(counts.bare_labels.first.map(|(line, text)| (source, line, text)));
        for (warning, tally) in Warning::ALL.into_iter().zip(counts.warnings) {
            if let Some((line, text)) = tally.first {
                self.warn(source, Some(line), &warning.message(&text, tally.times));
            }
        }
        if let Some((line, warning)) = &settled.warning {
            self.warn(source, Some(*line), warning);
        }
        let mut unread_idns = Vec::new();
        for mut chunk in with_rows {
            for (line, cause) in chunk.unreadable {
                self.unreadable(source, Some(chunk.lines_before + line), cause)?;
            }
            chunk.unread_idns.iter_mut().for_each(|idn| idn.line += chunk.lines_before);
            unread_idns.append(&mut chunk.unread_idns);
            let maybe_reversed = chunk.maybe_reversed.into_iter();
            self.maybe_reversed
                .extend(maybe_reversed.map(|(line, name)| (source, chunk.lines_before + line, name)));
            chunk.dates.apply(&settled, &mut chunk.batch);
            chunk.batch.place(source, chunk.lines_before);
            self.batches.push(chunk.batch);
            chunk.non_registrations.place(source, chunk.lines_before);
            self.non_registrations.extend(Some(chunk.non_registrations).filter(|batch| batch.len() > 0));
            self.input.other_holders.fingerprints.push(chunk.fingerprints);
        }
        self.unread_idns.push((source, unread_idns));
        Ok(())
    }

    /// Refuses labels without a zone, unless they are all in one table and nothing else has a zone. Only then are
    /// they surely in one zone.
    fn refuse_bare_labels(&self, registrations: &Registrations) -> Result<()> {
        let Some((source, line, label)) = self.bare_labels.first() else { return Ok(()) };
        let Input { sources, apexes, tlds_of_ascii_names, .. } = &self.input;
        let of_ascii_names: BTreeSet<&str> =
            apexes.iter().chain(tlds_of_ascii_names).map(String::as_str).collect();
        let mut zones: Vec<&str> =
            registrations.zones().into_iter().chain(of_ascii_names).filter(|&zone| zone != ROOT).collect();
        let doubt = match self.bare_labels.iter().find(|(other, ..)| other != source) {
            _ if !zones.is_empty() => "other names have one".to_owned(),
            Some((other, ..)) => format!("those of {} may be in another zone", sources[*other as usize].path),
            None => return Ok(()),
        };
        zones.dedup();
        zones.truncate(3);
        zones.extend(zones.is_empty().then_some(ROOT));
        let cause = format!(
            "the label {label} has no zone, and {doubt}; if all are in one zone, give it with --origin, and else give each table a column `zone`"
        );
        let hints = zones.into_iter().map(|zone| Hint::new("--origin", zone));
        Err(Error::new(cause).in_file(&sources[*source as usize].path).at_line(*line).with_hints(hints))
    }

    /// A name such as `shop.xn--…` is unreadable, unless something else shows its last label to be a zone.
    fn report_reversed_names(&mut self, registrations: &Registrations, known_zones: &[String]) -> Result<()> {
        let of_idns: LazyCell<HashSet<&str>, _> = LazyCell::new(|| {
            let idns = (0..registrations.len())
                .map(|row| registrations.domain(row))
                .filter(|name| name.starts_with(ACE_PREFIX));
            idns.filter_map(|name| Some(name.rsplit_once('.')?.1)).collect()
        });
        for (source, line, name) in std::mem::take(&mut self.maybe_reversed) {
            let last = domain::tld(&name);
            let is_stated = (known_zones.iter().chain(&self.input.apexes))
                .any(|zone| domain::ancestry(zone).any(|zone| zone == last));
            if self.input.tlds_of_ascii_names.contains(last) || is_stated || of_idns.contains(last) {
                self.input.tlds_of_ascii_names.insert(last.to_owned());
                continue;
            }
            let text = format!(
                "the name {name} ends in an IDN that is no TLD, so it may be reversed; say with --reversed whether the names are"
            );
            self.unreadable(
                source,
                Some(line),
                Cause::new(text, ["yes", "no"].map(|answer| Hint::new("--reversed", answer))),
            )?;
        }
        Ok(())
    }

    /// Refuses an input in which every IDN is deleted. A list of deleted names, or a column that was misunderstood,
    /// would read as a clean registry.
    fn refuse_only_deleted_names(&self, registrations: &Registrations) -> Result<()> {
        let deleted = self.input.ledger.passed_over.get(Reason::Deleted);
        if deleted == 0
            || registrations.first_from(ACE_PREFIX).is_some_and(|(_, name)| name.starts_with(ACE_PREFIX))
        {
            return Ok(());
        }
        let roles = Vec::from_iter(self.deleting_roles.iter().map(|role| role.as_str()));
        let cause = format!(
            "every IDN of the input is deleted ({}), going by the role {}; to audit them all the same, turn that off with --column",
            count(deleted, "row"),
            roles.join(" and ")
        );
        let hint = roles.iter().map(|role| Hint::new("--column", format!("{role}=none"))).collect();
        Err(Error::new(cause).with_hints([hint]))
    }

    fn report_unread_idns(&mut self, registrations: &Registrations) -> Result<()> {
        let mut records = Vec::new();
        let zones = LazyCell::new(|| self.input.audited_zones(registrations));
        for (source, unread) in std::mem::take(&mut self.unread_idns) {
            let own = unread_idns::without_rows(unread, registrations, |zone| zones.contains(zone));
            records.extend(own.into_iter().map(|(line, cause)| (source, line, cause)));
        }
        drop(zones);
        records.into_iter().try_for_each(|(source, line, cause)| self.unreadable(source, Some(line), cause))
    }

    /// Records in each source the zones of its rows, before the rows of one name are merged. A lone source has all
    /// zones, and is skipped.
    fn record_zones(&mut self) {
        if self.input.sources.len() < 2 {
            return;
        }
        let rows =
            self.batches.par_iter().chain(&self.non_registrations).flat_map_iter(|batch| {
                HashSet::<_>::from_iter(batch.iter().map(|row| (row.source, row.zone())))
            });
        for (source, zone) in rows.collect::<BTreeSet<_>>() {
            self.input.sources[source as usize].zones.insert(zone.to_owned());
        }
    }

    pub fn finish(mut self, settings: &Settings) -> Result<Input> {
        if self.input.sources.len() > MAX_SOURCES as usize {
            bail!("the input is past the limit of {MAX_SOURCES} files");
        }
        self.record_zones();
        let others = NonRegistrations::new(std::mem::take(&mut self.non_registrations));
        self.input.compared_zones = self.coverage.compared_zones(&self.batches, &others, &self.input.sources);
        let mut registrations = Registrations::merge(&mut self.batches, others);
        compared_zones::flag(&self.input.compared_zones, &mut registrations);
        self.refuse_only_deleted_names(&registrations)?;
        if settings.are_applications {
            self.input.rows = std::mem::take(&mut self.batches);
        } else {
            self.refuse_bare_labels(&registrations)?;
        }
        if u32::try_from(registrations.len()).is_err() {
            bail!("the input is past the limit of 4,294,967,295 names");
        }
        self.report_reversed_names(&registrations, &settings.options.known_zones)?;
        self.report_unread_idns(&registrations)?;
        let sources = &self.input.sources;
        if self.input.unreadable.is_empty() && sources.iter().all(|source| source.records == 0) {
            let error = Error::new("the input is empty: it holds no name; check the export that made it");
            return Err(match sources.first() {
                Some(source) => error.in_file(&source.path),
                None => error,
            });
        }
        self.input.unreadable.sort();
        Ok(Input { registrations, ..self.input })
    }
}
