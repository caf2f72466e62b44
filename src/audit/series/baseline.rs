//! An earlier report, as far as a series of audits needs it.

use std::collections::BTreeSet;
use std::fs::File;
use std::sync::Mutex;

use hashbrown::{HashMap, HashSet};

use super::Bundles;
use crate::audit::texts::Texts;
use crate::audit::waivers::{Terms, WaiverHistory};
use crate::audit::{Code, Id, State, Waiver};
use crate::input::{Registration, Role};
use crate::name::domain;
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
    /// In the report's order.
    pub findings: Vec<EarlierFinding>,
    /// The places in `findings`, by the ids that they have in this audit.
    pub numbers: HashMap<Id, usize>,
    /// The ids that its arisen findings have under the profiles of this audit that it lacks, each with
    /// the time when it last arose.
    pub arisen_elsewhere: HashMap<Id, i64>,
    /// For each profile of this audit, its place in `profiles`.
    pub counterparts: Vec<Option<usize>>,
    pub waivers: EarlierWaivers,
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

/// A row of its `findings.parquet`. Text that it lacks is empty.
pub struct EarlierFinding {
    pub id: Id,
    pub profile: Box<str>,
    pub code: Code,
    pub state: State,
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
    pub fn finding(&self, id: Id) -> Option<&EarlierFinding> {
        self.numbers.get(&id).map(|&number| &self.findings[number])
    }

    /// The latest time that it records of an audit.
    pub(super) fn latest_time(&self) -> i64 {
        let arisen = self.findings.iter().filter_map(|finding| finding.arisen);
        arisen
            .chain(self.waivers.listed.values().map(|history| history.first_given))
            .fold(self.time, i64::max)
    }

    /// A profile's counterpart has its rules, under whatever name, or else its name.
    pub(super) fn match_profiles(&mut self, profiles: &[&Profile], id_names: &[&str]) {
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
        let places = || self.findings.iter().enumerate();
        let unreadable = places().filter(|(_, finding)| finding.code == Code::UnreadableRecord);
        let mut numbers: HashMap<Id, usize> =
            unreadable.map(|(place, finding)| (finding.id, place)).collect();
        for (counterpart, id_name) in self.counterparts.iter().zip(id_names) {
            let id = |finding: &EarlierFinding| {
                let EarlierFinding { code, domain, rule, code_point, related_domain, .. } = finding;
                Id::of_finding(id_name, *code, domain, rule, code_point, related_domain)
            };
            match *counterpart {
                Some(counterpart) => {
                    let own =
                        places().filter(|(_, finding)| *finding.profile == self.profiles[counterpart].name);
                    numbers.extend(own.map(|(place, finding)| (id(finding), place)));
                }
                None => {
                    for finding in &self.findings {
                        if let Some(arisen) = finding.arisen {
                            let latest = self.arisen_elsewhere.entry(id(finding)).or_insert(arisen);
                            *latest = arisen.max(*latest);
                        }
                    }
                }
            }
        }
        self.numbers = numbers;
    }
}

/// Its names with their holders, in order once `sort` has run.
#[derive(Default)]
pub struct EarlierNames {
    /// Four texts for each name.
    blocks: Vec<Texts>,
    created: Vec<Option<i64>>,
    order: Vec<usize>,
    zones: HashSet<String>,
}

impl EarlierNames {
    const BLOCK: usize = 512;

    pub fn push(&mut self, name: &Registration) {
        let number = self.created.len();
        self.blocks.resize_with(number / Self::BLOCK + 1, Texts::default);
        for field in [name.domain, name.registrant, name.registrar, name.name_servers] {
            self.blocks[number / Self::BLOCK].push(field);
        }
        self.created.push(name.created);
        self.zones.get_or_insert_with(domain::split(name.domain).1, str::to_owned);
    }

    /// Puts them in order, each once.
    pub fn sort(&mut self) {
        let mut order: Vec<usize> = (0..self.created.len()).collect();
        order.sort_by_key(|&number| self.field(number, 0));
        order.dedup_by_key(|&mut number| self.field(number, 0));
        self.order = order;
    }

    fn field(&self, number: usize, field: usize) -> &str {
        self.blocks[number / Self::BLOCK].get(number % Self::BLOCK * 4 + field)
    }

    pub fn has_zone(&self, zone: &str) -> bool {
        self.zones.contains(zone)
    }

    pub fn domains(&self) -> impl Iterator<Item = &str> {
        self.order.iter().map(|&number| self.field(number, 0))
    }

    pub fn find(&self, domain: &str) -> Option<Registration<'_>> {
        let place = self.order.binary_search_by_key(&domain, |&number| self.field(number, 0)).ok()?;
        let number = self.order[place];
        Some(Registration {
            domain: self.field(number, 0),
            registrant: self.field(number, 1),
            registrar: self.field(number, 2),
            name_servers: self.field(number, 3),
            created: self.created[number],
            ..Registration::default()
        })
    }
}
