//! An earlier report, as far as a series of audits needs it.

use std::collections::BTreeSet;
use std::fs::File;
use std::sync::Mutex;

use hashbrown::{HashMap, HashSet};

use super::waivers::{Terms, WaiverHistory};
use super::{Bundles, EarlierNames};
use crate::audit::{Code, Id, State, Waiver};
use crate::error::Result;
use crate::input::{Registration, Role};
use crate::profile::{Profile, Scope};

pub struct Baseline {
    /// The folder, as it was given.
    pub path: String,
    /// When its audit ran.
    pub time: i64,
    pub is_complete: bool,
    pub scope: Scope,
    pub profiles: Vec<EarlierProfile>,
    /// Those that some input of it had.
    pub roles: BTreeSet<Role>,
    /// How many names had a row.
    pub registrations: u64,
    pub findings: Outlines,
    /// The places of its findings, by the ids that they have in this audit.
    pub numbers: HashMap<Id, usize>,
    /// The ids that its arisen findings have under the profiles of this audit that it lacks, each with
    /// the time when it last arose.
    pub arisen_elsewhere: HashMap<Id, i64>,
    /// For each profile of this audit, its place in `profiles`.
    pub counterparts: Vec<Option<usize>>,
    pub waivers: EarlierWaivers,
    pub tables: Box<dyn EarlierTables>,
    /// Empty until the input is read.
    pub names: EarlierNames,
    pub bundles: Bundles,
    /// Those of the audits before it that it did not have.
    pub former_bundles: Bundles,
    /// Its files by name, held open, as a new report may take their place.
    pub files: Mutex<Vec<(&'static str, File)>>,
}

#[derive(serde::Deserialize)]
pub struct EarlierProfile {
    pub name: String,
    pub short_name: String,
    pub sha256: String,
}

/// Its names and its whole findings. They would take as much memory as the audit's own, so they stay on disk.
pub trait EarlierTables: Send + Sync {
    /// How many parts its names come in. The parts can be read at the same time.
    fn parts_of_names(&self) -> usize;

    fn for_each_name(&self, part: usize, visit: &mut dyn FnMut(&Registration)) -> Result<()>;

    /// Reads the findings at these places, which are in order.
    fn for_each_finding(&self, numbers: &[usize], visit: &mut dyn FnMut(usize, EarlierFinding))
    -> Result<()>;
}

/// What is held of its findings.
pub struct Outlines {
    /// In the report's order.
    pub all: Vec<FindingOutline>,
    /// The names in them that are no IDNs.
    pub ascii_names: Vec<Box<str>>,
}

/// What decides the state of a finding that is found again.
#[derive(Clone, Copy)]
pub struct FindingOutline {
    pub id: Id,
    /// Its place in [`Baseline::profiles`].
    pub profile: Option<u16>,
    pub code: Code,
    pub state: State,
    pub first_seen: i64,
    pub arisen: Option<i64>,
}

/// A row of its `findings.parquet`. Text that it lacks is empty.
pub struct EarlierFinding {
    pub id: Id,
    pub profile: Box<str>,
    pub code: Code,
    pub domain: Box<str>,
    pub u_label: Box<str>,
    pub related_domain: Box<str>,
    pub cluster_id: Option<Id>,
    pub rule: Box<str>,
    pub position: Option<i64>,
    pub code_point: Box<str>,
    pub message: Box<str>,
    pub source: Box<str>,
    pub line: Option<i64>,
    pub registrar: Box<str>,
    pub first_seen: i64,
    pub waiver_reason: Box<str>,
    pub waiver_expires: Option<i64>,
    pub arisen: Option<i64>,
    pub detail: Box<str>,
}

/// The waivers that it and the audits before it were given.
#[derive(Default)]
pub struct EarlierWaivers {
    pub listed: HashMap<Terms, WaiverHistory>,
    /// The time of the baseline, if it was given waivers and does not list them. Any waiver may be one of those.
    pub unlisted: Option<i64>,
}

impl EarlierWaivers {
    /// `None` for a waiver that is new to the series.
    pub(super) fn history_of(&self, waiver: &Waiver) -> Option<WaiverHistory> {
        let terms = waiver.terms();
        let listed = self.listed.get(&terms).or_else(|| self.listed.get(&terms.as_in_summary())).copied();
        listed.or(self.unlisted.map(|first_given| WaiverHistory { first_given, first_used: None }))
    }

    /// The waivers that are not among these. One that has expired is forgotten, as it can cover nothing again.
    pub(super) fn absent_from(&self, present: &[Waiver], now: i64) -> Vec<(Terms, WaiverHistory)> {
        let present: HashSet<Terms> =
            present.iter().map(Waiver::terms).flat_map(|terms| [terms.as_in_summary(), terms]).collect();
        let absent =
            self.listed.iter().filter(|(terms, _)| !present.contains(*terms) && !terms.is_expired(now));
        let mut absent: Vec<_> = absent.map(|(terms, &history)| (terms.clone(), history)).collect();
        absent.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        absent
    }
}

impl Baseline {
    pub fn finding(&self, id: Id) -> Option<&FindingOutline> {
        self.numbers.get(&id).map(|&number| &self.findings.all[number])
    }

    /// The latest time that it records of an audit.
    pub(super) fn latest_time(&self) -> i64 {
        let arisen = self.findings.all.iter().filter_map(|finding| finding.arisen);
        arisen
            .chain(self.waivers.listed.values().map(|history| history.first_given))
            .fold(self.time, i64::max)
    }

    /// A profile's counterpart has its rules, under whatever name, or else its name.
    pub(super) fn match_profiles(&mut self, profiles: &[&Profile], id_names: &[&str]) -> Result<()> {
        let counterpart = |profile: &&Profile| {
            let likeness = |then: &EarlierProfile| {
                (
                    then.sha256 == profile.sha256,
                    then.name == profile.name(),
                    then.short_name == profile.short_name,
                )
            };
            let (likeness, place) = self.profiles.iter().map(likeness).zip(0..).max()?;
            (likeness != (false, false, false)).then_some(place)
        };
        self.counterparts = profiles.iter().map(counterpart).collect();
        let all = &self.findings.all;
        let places = |is_wanted: &dyn Fn(&FindingOutline) -> bool| -> Vec<usize> {
            (0..all.len()).filter(|&place| is_wanted(&all[place])).collect()
        };
        let with_own_ids = |places: Vec<usize>| places.into_iter().map(|place| (all[place].id, place));
        self.numbers = with_own_ids(places(&|finding| finding.code == Code::UnreadableRecord)).collect();
        for (&counterpart, id_name) in self.counterparts.iter().zip(id_names) {
            let id = |finding: &EarlierFinding| {
                let EarlierFinding { code, domain, rule, code_point, related_domain, .. } = finding;
                Id::of_finding(id_name, *code, domain, rule, code_point, related_domain)
            };
            let Some(counterpart) = counterpart else {
                self.tables.for_each_finding(
                    &places(&|finding| finding.arisen.is_some()),
                    &mut |_, finding| {
                        if let Some(arisen) = finding.arisen {
                            let latest = self.arisen_elsewhere.entry(id(&finding)).or_insert(arisen);
                            *latest = arisen.max(*latest);
                        }
                    },
                )?;
                continue;
            };
            let own = places(&|finding| finding.profile.map(usize::from) == Some(counterpart));
            // One finding shows whether the ids of all hash the name that they hash now.
            let mut keeps_ids = true;
            let first = &own[..own.len().min(1)];
            self.tables.for_each_finding(first, &mut |_, finding| keeps_ids = id(&finding) == finding.id)?;
            if keeps_ids {
                self.numbers.extend(with_own_ids(own));
            } else {
                self.tables.for_each_finding(&own, &mut |place, finding| {
                    self.numbers.insert(id(&finding), place);
                })?;
            }
        }
        Ok(())
    }
}
