//! Waivers. A *waiver* is a row of a file in which the registry accepts some findings on one name.
//!
//! A waiver is *given* to an audit when the audit's waiver file has its row. A waiver is *absent* when
//! an earlier audit of the series was given it, and this audit is not.

mod cells;
mod columns;
pub mod read;
mod rule;
mod usage;

use std::num::NonZeroU32;
use std::path::Path;

use hashbrown::HashMap;

use self::rule::{FindingFacts, Shortfall};
pub use self::rule::{Terms, Waiver};
pub use self::usage::Usages;
use crate::audit::{Names, Options, RawFinding};
use crate::error::{ErrorKind, Result};
use crate::input::Flags;
use crate::profile::Profile;

/// A waiver's place in its file, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WaiverId(NonZeroU32);

impl WaiverId {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// What a series remembers of one waiver.
#[derive(Debug, Clone, Copy)]
pub struct WaiverHistory {
    /// The time of the first audit that was given the waiver.
    pub first_given: i64,
    /// The time of the first audit in which the waiver covered a finding.
    pub first_used: Option<i64>,
}

/// The waivers that one audit was given.
#[derive(Debug, Default)]
pub struct Waivers {
    file: String,
    /// The file is text, so `waive` can add rows to it.
    is_csv: bool,
    /// The folder that the audit's report goes to, if that is known.
    report: Option<String>,
    pub all: Vec<Waiver>,
    /// Each waiver's history, as it stood before this audit used any waiver.
    histories: Vec<WaiverHistory>,
    by_name: HashMap<String, Vec<WaiverId>>,
    compares_registrants: bool,
    now: i64,
    /// The warnings from reading the file.
    warnings: Vec<String>,
}

impl Waivers {
    pub(super) fn load(
        options: &Options,
        report: Option<&Path>,
        now: i64,
        history_of: impl Fn(&Waiver) -> WaiverHistory,
    ) -> Result<Self> {
        let Some(path) = &options.waivers else { return Ok(Self::default()) };
        let read::WaiverFile { waivers: all, warnings, form } = read::read(path, &options.input)
            .map_err(|error| error.in_file(path.display()).of_kind(ErrorKind::Waivers))?;
        let mut by_name = HashMap::<String, Vec<WaiverId>>::new();
        for (number, waiver) in (1..).filter_map(NonZeroU32::new).zip(&all) {
            by_name.entry_ref(&waiver.domain).or_default().push(WaiverId(number));
        }
        Ok(Self {
            file: path.display().to_string(),
            is_csv: form.is_some(),
            report: report.map(|folder| folder.display().to_string()),
            histories: all.iter().map(history_of).collect(),
            all,
            by_name,
            compares_registrants: false,
            now,
            warnings,
        })
    }

    /// Registrants are compared only if the input has some, so that one file serves a dump and a zone.
    pub fn adapt_to(&mut self, names: Names) {
        self.compares_registrants =
            self.has_registrants() && names.rows().any(|row| !names.get(row).registrant.is_empty());
    }

    pub fn has_registrants(&self) -> bool {
        self.all.iter().any(|waiver| waiver.registrant.is_some() || waiver.related_registrant.is_some())
    }

    pub fn get(&self, id: WaiverId) -> &Waiver {
        &self.all[id.index()]
    }

    /// Each waiver on a finding's name, with the rule that it fails, or `None` if it covers the finding.
    fn weigh(
        &self,
        finding: &RawFinding,
        arisen: Option<i64>,
        names: Names,
        profile: &Profile,
    ) -> impl Iterator<Item = (WaiverId, Option<Shortfall>)> {
        let own = if self.by_name.is_empty() { None } else { self.by_name.get(names.domain(finding.row)) };
        own.into_iter().flatten().map(move |&id| {
            let related = finding.detail.related().map(|row| names.get(row));
            let related_registrant = related.as_ref().map_or("", |name| name.registrant);
            let registrants = [names.get(finding.row).registrant, related_registrant];
            let facts = FindingFacts {
                code: finding.code(),
                rule: finding.detail.rule(profile),
                related_domain: related.map(|name| name.domain),
                registrants: self.compares_registrants.then_some(registrants),
                has_ids: names.get(finding.row).flags.contains(Flags::REGISTRANT_IS_ID),
                arisen,
            };
            (id, self.get(id).shortfall(facts, self.histories[id.index()].first_given, self.now))
        })
    }

    /// The longest-lasting waiver among those that cover a finding.
    pub(super) fn covering(
        &self,
        finding: &RawFinding,
        arisen: Option<i64>,
        names: Names,
        profile: &Profile,
    ) -> Option<WaiverId> {
        let covering =
            self.weigh(finding, arisen, names, profile).filter(|(_, shortfall)| shortfall.is_none());
        covering.map(|(id, _)| id).max_by_key(|&id| self.get(id).last_day.unwrap_or(i64::MAX))
    }
}
