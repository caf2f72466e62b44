//! Collects what the readers find.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use hashbrown::HashSet;

use super::doubts::Doubt;
use super::ledger::Ledger;
use super::leftovers::{self, Leftover, Missed};
use super::part::{MAX_UNREADABLE, Parts};
use super::provenance::{Source, are_parts};
use super::registrations::{Batch, MAX_SOURCES, Registrations};
use super::rivals::Rivals;
use crate::error::{Error, Result, bail};
use crate::name::domain::with_unicode;
use crate::source::{File, HEAD};

/// Input that could hide a registration.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unreadable {
    pub source: u32,
    pub line: Option<u64>,
    pub cause: String,
}

/// All that the inputs hold.
#[derive(Default)]
pub struct Input {
    pub registrations: Registrations,
    pub sources: Vec<Source>,
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
    pub ledger: Ledger,
    pub rivals: Rivals,
    /// The IDN TLDs that have names with an ASCII label.
    pub tlds_of_ascii_names: HashSet<String>,
    /// Each row before those of one name were merged, if that was asked for.
    pub(super) rows: Vec<Batch>,
}

impl Input {
    pub fn refusal(&self, record: &Unreadable, ending: &str) -> Error {
        let error = Error::new(format!("{}{ending}", record.cause))
            .in_file(&self.sources[record.source as usize].path);
        record.line.into_iter().fold(error, Error::at_line)
    }

    /// The first unreadable record as a refusal. There has to be one.
    pub(super) fn first_unreadable(&self, ending: &str) -> Error {
        self.refusal(&self.unreadable[0], ending)
    }
}

/// What has been read so far.
#[derive(Default)]
pub struct Intake {
    pub input: Input,
    pub batches: Vec<Batch>,
    /// Files that were read as part of another.
    pub claimed: Vec<PathBuf>,
    leftovers: Vec<(u32, Vec<Leftover>)>,
    /// Each source that has labels without a zone, with the line of the first and the warning for them.
    bare_labels: Vec<(u32, u64, String)>,
}

impl Intake {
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
        self.input.warnings.push(line.into_iter().fold(warning, Error::at_line).to_string());
    }

    pub fn unreadable(&mut self, source: u32, line: Option<u64>, cause: impl Into<String>) -> Result<()> {
        if self.input.unreadable.len() == MAX_UNREADABLE {
            return Err(self.input.first_unreadable(&format!(
                "; the input is past the limit of {MAX_UNREADABLE} unreadable records, so check --format and --origin"
            )));
        }
        self.input.unreadable.push(Unreadable { source, line, cause: with_unicode(&cause.into()) });
        Ok(())
    }

    /// Tells where a stream broke off, if it did.
    pub fn check_end(&mut self, source: u32, failure: Option<(u64, String)>) -> Result<()> {
        failure.map_or(Ok(()), |(line, cause)| self.unreadable(source, Some(line), cause))
    }

    /// Takes the rows of one source, once its dates can be settled.
    pub fn absorb(&mut self, source: u32, parts: Parts) -> Result<()> {
        let Parts { counts, dates, with_rows } = parts;
        let settled = dates.settle()?;
        self.source(source).plan.extend(settled.choices.iter().cloned());
        self.source(source).records += counts.records;
        self.input.ledger += counts.ledger;
        self.input.tlds_of_ascii_names.extend(counts.tlds_of_ascii_names);
        for (doubt, tally) in Doubt::ALL.into_iter().zip(counts.doubts) {
            let Some((line, text)) = tally.first else { continue };
            let warning = doubt.warning(&text, tally.times);
            match doubt {
                Doubt::NoZone => self.bare_labels.push((source, line, warning)),
                _ => self.warn(source, Some(line), &warning),
            }
        }
        if let Some((line, warning)) = &settled.warning {
            self.warn(source, Some(*line), warning);
        }
        let mut leftovers = Vec::new();
        for mut part in with_rows {
            for (line, cause) in part.unreadable {
                self.unreadable(source, Some(part.lines_before + line), cause)?;
            }
            leftovers.extend(
                part.leftovers.into_iter().map(|own| Leftover { line: part.lines_before + own.line, ..own }),
            );
            part.dates.apply(&settled, &mut part.batch);
            part.batch.place(source, part.lines_before);
            self.batches.push(part.batch);
            self.input.rivals.prints.push(part.prints);
        }
        self.leftovers.push((source, leftovers));
        Ok(())
    }

    /// Where all labels are bare, and of one export, they are at least in one zone.
    fn warn_of_bare_labels(&mut self) {
        let bare = std::mem::take(&mut self.bare_labels);
        let mut paths = bare.iter().map(|&(source, ..)| Path::new(&self.input.sources[source as usize].path));
        let Some(first) = paths.next() else { return };
        if self.batches.iter().flat_map(Batch::iter).any(|row| row.domain.contains('.')) {
            for (source, line, warning) in bare {
                self.warn(source, Some(line), &warning);
            }
        } else if let Some(other) = paths.find(|other| !are_parts(first, other)) {
            self.input.warnings.push(format!(
                "{} and {} have labels with no zone, and are audited as one zone; if they are several, give each a column `zone`, or audit it alone with --origin",
                first.display(),
                other.display()
            ));
        }
    }

    fn tell_leftovers(&mut self, registrations: &Registrations) -> Result<()> {
        let of_ascii_names = self.input.tlds_of_ascii_names.clone();
        let of_idns: LazyCell<HashSet<&str>, _> = LazyCell::new(|| {
            registrations.zones().iter().filter_map(|zone| zone.rsplit('.').next()).collect()
        });
        let has_names = |tld: &str| of_ascii_names.contains(tld) || of_idns.contains(tld);
        for (source, leftovers) in std::mem::take(&mut self.leftovers) {
            for Missed { line, is_grave, text } in
                leftovers::without_rows(leftovers, registrations, has_names)
            {
                if is_grave {
                    self.unreadable(source, Some(line), text)?
                } else {
                    self.warn(source, Some(line), &text)
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self, keeps_rows: bool) -> Result<Input> {
        if self.input.sources.len() > MAX_SOURCES as usize {
            bail!("the input is past the limit of {MAX_SOURCES} files");
        }
        self.warn_of_bare_labels();
        let registrations = Registrations::merge(&mut self.batches);
        if keeps_rows {
            self.input.rows = std::mem::take(&mut self.batches);
        }
        if u32::try_from(registrations.len()).is_err() {
            bail!("the input is past the limit of 4,294,967,295 names");
        }
        self.tell_leftovers(&registrations)?;
        let sources = &self.input.sources;
        if self.input.unreadable.is_empty() && sources.iter().all(|source| source.records == 0) {
            let error = Error::new("the input is empty: it holds no name; check the export that made it");
            return Err(sources.first().into_iter().fold(error, |error, source| error.in_file(&source.path)));
        }
        self.input.unreadable.sort();
        Ok(Input { registrations, ..self.input })
    }
}
