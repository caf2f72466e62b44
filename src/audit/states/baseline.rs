//! The *baseline*: an earlier report, as far as a series of audits needs it. `report/baseline.rs` reads it.
//!
//! A profile's *counterpart* is the baseline's profile that it is compared with.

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
    /// When the baseline's audit ran.
    pub time: i64,
    pub is_complete: bool,
    pub scope: Scope,
    pub profiles: Vec<EarlierProfile>,
    /// The roles that some input of the baseline had.
    pub roles: BTreeSet<Role>,
    /// How many names had a row.
    pub registrations: u64,
    pub findings: Outlines,
    /// The place of each finding in `findings`, by the id that it has in this audit.
    pub numbers: HashMap<Id, usize>,
    /// When each arisen finding last arose, by the id that it has under a profile without a counterpart.
    pub arisen_elsewhere: HashMap<Id, i64>,
    /// For each profile of this audit, the place of its counterpart in `profiles`.
    pub counterparts: Vec<Option<usize>>,
    pub waivers: EarlierWaivers,
    pub tables: Box<dyn EarlierTables>,
    /// The baseline's names, which stay empty until the input is read.
    pub names: EarlierNames,
    pub bundles: Bundles,
    /// The bundles that earlier audits had and the baseline did not.
    pub former_bundles: Bundles,
    /// The baseline's files by name. They are held open, because a new report may take their place.
    pub files: Mutex<Vec<(&'static str, File)>>,
}

#[derive(serde::Deserialize)]
pub struct EarlierProfile {
    pub name: String,
    pub short_name: String,
    pub sha256: String,
}

/// The baseline's names and whole findings. They would take as much memory as the audit's own, so they stay
/// on disk.
pub trait EarlierTables: Send + Sync {
    /// How many parts the names come in. The parts can be read at the same time.
    fn parts_of_names(&self) -> usize;

    fn for_each_name(&self, part: usize, visit: &mut dyn FnMut(&Registration)) -> Result<()>;

    /// Reads the findings at these places, which are in order.
    fn for_each_finding(&self, numbers: &[usize], visit: &mut dyn FnMut(usize, EarlierFinding))
    -> Result<()>;
}

/// The part of the baseline's findings that is kept in memory.
pub struct Outlines {
    /// The findings' outlines, in the report's order.
    pub all: Vec<FindingOutline>,
    /// The names in the findings that are not IDNs.
    pub ascii_names: Vec<Box<str>>,
}

/// What decides the state of a finding that is found again.
#[derive(Clone, Copy)]
pub struct FindingOutline {
    pub id: Id,
    /// The place of the finding's profile in [`Baseline::profiles`].
    pub profile: Option<u16>,
    pub code: Code,
    pub state: State,
    pub first_seen: i64,
    pub arisen: Option<i64>,
}

/// A row of the baseline's `findings.parquet`. A text that is null there is empty here.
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

/// The waivers that the baseline's audit and the audits before it were given.
#[derive(Default)]
pub struct EarlierWaivers {
    pub listed: HashMap<Terms, WaiverHistory>,
    /// The time of the baseline, if it was given waivers and does not list them. Any waiver may then be one
    /// of those.
    pub unlisted: Option<i64>,
}

impl EarlierWaivers {
    /// A waiver's history, or `None` if the waiver is new to the series.
    pub(super) fn history_of(&self, waiver: &Waiver) -> Option<WaiverHistory> {
        let terms = waiver.terms();
        let listed = self.listed.get(&terms).or_else(|| self.listed.get(&terms.as_in_summary())).copied();
        listed.or(self.unlisted.map(|first_given| WaiverHistory { first_given, first_used: None }))
    }

    /// The earlier waivers that are not `present`. An expired waiver is forgotten, as it can cover nothing
    /// again.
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

    /// The latest time of an audit that the baseline records.
    pub(super) fn latest_time(&self) -> i64 {
        let arisen = self.findings.all.iter().filter_map(|finding| finding.arisen);
        arisen
            .chain(self.waivers.listed.values().map(|history| history.first_given))
            .fold(self.time, i64::max)
    }

    /// Finds each profile's counterpart, and the ids that the baseline's findings have in this audit. The
    /// counterpart is the profile with the same rules, under whatever name, or else the one with the same
    /// name.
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
            // The first finding shows whether the profile's name in ids has changed, which would change every
            // id.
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
