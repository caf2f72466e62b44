//! An audit in four stages: judge, cluster, findings, series. Each is a function of the ones before.

mod cluster;
mod finding;
mod findings;
mod holders;
mod id;
mod judge;
mod message;
pub mod migration;
mod names;
mod options;
mod profile_audit;
mod series;
mod waivers;
mod warnings;

use hashbrown::HashSet;

pub use cluster::{Cluster, Member, Verdict};
pub use finding::{Detail, Finding, RawFinding, State};
pub use holders::Evidence;
pub use id::Id;
pub use names::{Names, Row};
pub use options::{FailOn, Options};
pub use profile_audit::ProfileAudit;
pub use series::Series;
pub use waivers::{Exemptions, Waiver};

pub use crate::code::{Code, Severity};
use crate::error::{Result, bail};
use crate::input::Input;
use crate::profile::Profile;
use migration::Migration;
use names::ULabels;

/// The result of auditing some input under one or more profiles.
pub struct Audit<'p> {
    pub(crate) options: Options,
    pub(crate) input: Input,
    u_labels: ULabels,
    pub(crate) profiles: Vec<ProfileAudit<'p>>,
    /// One for each unreadable record.
    pub(crate) unreadable: Vec<(Id, State)>,
    pub(crate) series: Series,
    pub(crate) migration: Option<Migration>,
    pub(crate) warnings: Vec<String>,
}

/// What to make of the profiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Check,
    /// From the first profile to the last.
    Migrate,
}

pub fn audit<'p>(
    input: Input,
    profiles: &[&'p Profile],
    task: Task,
    options: &Options,
    series: Series,
) -> Result<Audit<'p>> {
    if input.registrations.len() > Row::LIMIT {
        bail!("the input is past the limit of 4,294,967,295 names");
    }
    let (u_labels, labels) = judge::judge(&input.registrations, profiles, options.scope);
    let names = Names { registrations: &input.registrations, u_labels: &u_labels };
    let mut audits = Vec::new();
    for ((&profile, id_name), labels) in profiles.iter().zip(id_names(profiles)?).zip(labels) {
        let clusters = cluster::cluster(names, &labels, profile);
        let findings = findings::find(names, &labels, &clusters, profile, id_name);
        let states = series::states(names, &findings, &series);
        audits.push(ProfileAudit { profile, labels, clusters, findings, states });
    }
    let migration = match task {
        Task::Check => None,
        Task::Migrate => Some(migration::compare(names, &audits, options.scope)?),
    };

    let mut warnings = [&series.warnings[..], &input.warnings].concat();
    warnings.extend(audits.iter().flat_map(|audited| warnings::of_profile(names, audited, options.scope)));
    warnings.extend(series.exemptions.warnings(&input.registrations));
    let unreadable = id::of_unreadable(&input).into_iter().map(|id| (id, series.state_by_id(id))).collect();
    let options = options.clone();
    Ok(Audit { options, input, u_labels, profiles: audits, unreadable, series, migration, warnings })
}

/// The names that ids hash. Two tables in different folders can have one file name.
fn id_names<'p>(profiles: &[&'p Profile]) -> Result<Vec<&'p str>> {
    let mut taken = HashSet::new();
    let names = profiles.iter().map(|profile| {
        match [&profile.short_name, profile.name()].into_iter().find(|&name| taken.insert(name)) {
            Some(name) => Ok(name),
            None => bail!("the profile {} is given twice", profile.name()),
        }
    });
    names.collect()
}

impl Audit<'_> {
    /// False if some input was unreadable. An incomplete audit must never be taken as clean.
    pub fn is_complete(&self) -> bool {
        self.unreadable.is_empty()
    }

    /// What was odd, but hides no name.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All findings: unreadable records first, then by profile and name.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let unreadable = (0..self.unreadable.len()).map(|number| self.unreadable_finding(number));
        let of_names =
            self.profiles.iter().flat_map(|audited| self.findings_of(audited, 0..audited.findings.all.len()));
        unreadable.chain(of_names)
    }

    /// Up to `limit` findings on names: new before known and exempt, and the gravest codes first.
    /// No code has more than `of_each_code` in one state.
    pub fn worst_findings(&self, limit: usize, of_each_code: usize) -> Vec<Finding<'_>> {
        let mut ranks = vec![Vec::new(); State::ALL.len() * Code::ALL.len()];
        for audited in &self.profiles {
            for (number, (finding, state)) in audited.findings_with_states().enumerate() {
                let rank = &mut ranks[state as usize * Code::ALL.len() + finding.code().gravity()];
                if rank.len() < of_each_code {
                    rank.push((audited, number));
                }
            }
        }
        ranks
            .into_iter()
            .flatten()
            .take(limit)
            .map(|(audited, number)| self.finding(audited, number))
            .collect()
    }

    pub(crate) fn names(&self) -> Names<'_> {
        Names { registrations: &self.input.registrations, u_labels: &self.u_labels }
    }
}
