//! Audits registrations under one or more profiles. [`audit`] calls four stages, each a function of the
//! earlier ones:
//!
//! 1. [`judge`] gives each label its status and its index label.
//! 2. [`cluster`] groups the names that collide, and decides each group.
//! 3. [`findings`] makes the findings. Its comment says how to add a kind of finding.
//! 4. [`states`] marks each finding as new, known or exempt.
//!
//! A *profile* is a set of IDN rules: one table, or a policy of several tables. [`migration`] compares the
//! results under two profiles. [`gaps`] and [`warnings`] report what is doubtful about the input.

pub mod activated;
pub mod cluster;
mod delegation;
mod finding;
mod findings;
pub mod gaps;
pub mod holders;
mod id;
pub mod judge;
mod message;
pub mod migration;
mod names;
mod options;
pub mod partners;
mod profile_audit;
mod rows;
pub mod states;
mod texts;
pub mod warnings;

pub use self::states::Series;
pub use self::states::waivers::Waiver;
pub use cluster::{Cluster, PrimaryBasis, Verdict, ZoneGroup};
pub use finding::{Detail, Finding, RawFinding, State};
pub use holders::Evidence;
pub use id::Id;
pub use names::{Names, Row};
pub use options::{FailOn, Options};
pub use profile_audit::ProfileAudit;
pub use rows::{ChangeRow, ClusterRow, LabelRow};

use self::states::waivers::Usages;
use self::states::{Baseline, BaselineComparison, History, Turnover};
pub use crate::code::{Code, Severity};
use crate::error::Result;
use crate::hint::{self, Hint};
use crate::input::{Input, Unreadable};
use crate::profile::Profile;
use migration::{Change, Migration};
use names::ULabels;

/// The result of auditing some input under one or more profiles.
pub struct Audit<'p> {
    pub(crate) options: Options,
    pub(crate) input: Input,
    u_labels: ULabels,
    pub(crate) profiles: Vec<ProfileAudit<'p>>,
    /// The id and the history of each record in `input.unreadable`.
    pub(crate) unreadable: Vec<(Id, History)>,
    pub(crate) series: Series,
    /// The comparison with the series' baseline, if there is one.
    pub(crate) comparison: Option<BaselineComparison>,
    pub(crate) waiver_usages: Usages,
    pub(crate) migration: Option<Migration>,
    pub(crate) warnings: Vec<String>,
}

/// What an audit does with its profiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Audit the input under each profile.
    Check,
    /// Also compare the results under the first profile with those under the last.
    Migrate,
}

/// Runs the four stages under each profile, and then the comparisons and the warnings.
pub fn audit<'p>(
    mut input: Input,
    profiles: &[&'p Profile],
    task: Task,
    options: &Options,
    series: Series,
) -> Result<Audit<'p>> {
    let progress = &options.input.progress;
    progress.check()?;
    let id_names = id::profile_names(profiles)?;
    let mut series = series.matched(&input.registrations, profiles, &id_names)?;
    let (u_labels, labels) = judge::judge(&input.registrations, profiles, options.scope);
    let names = Names { registrations: &input.registrations, u_labels: &u_labels };
    series.waivers.adapt_to(names);
    let mut audits = Vec::new();
    for ((&profile, id_name), labels) in profiles.iter().zip(id_names).zip(labels) {
        progress.check()?;
        let clusters = cluster::cluster(names, &labels, profile);
        let skipped = options.skipped(profile)?;
        let mut findings = findings::find(names, &labels, &clusters, profile, id_name, &skipped);
        if task == Task::Migrate {
            migration::accept_old_table_ids(&mut findings, names, profiles[0]);
        }
        let labels = labels.without_work_lists();
        let histories = states::histories(names, &clusters, &findings, profile, &series);
        audits.push(ProfileAudit { profile, labels, clusters, findings, histories, skipped });
    }
    let migration = match task {
        Task::Check => None,
        Task::Migrate => Some(migration::compare(names, &audits, options.scope)?),
    };

    let mut gaps: Vec<Unreadable> = audits
        .iter()
        .flat_map(|audited| gaps::of_profile(&input, names, audited.profile, &audited.clusters))
        .collect();
    gaps.sort();
    gaps.dedup();
    let turnover = series.baseline.as_ref().map(|baseline| Turnover::new(baseline, &input.registrations));
    gaps.extend(
        turnover
            .and_then(|turnover| turnover.refusal(options.max_drop()))
            .map(|cause| Unreadable::new(0, None, cause)),
    );
    gaps.extend(
        series
            .baseline
            .iter()
            .flat_map(|baseline| gaps::of_lost_holders(baseline, &input.sources, &options.input)),
    );
    input.unreadable.append(&mut gaps);
    let unreadable = id::of_unreadable(&input);
    let comparison = series.baseline.as_ref().zip(turnover).map(|(baseline, turnover)| {
        states::compare(baseline, turnover, names, &audits, &unreadable, options.scope, &input.sources)
    });
    let comparison = comparison.transpose()?;
    let waiver_usages = Usages::new(&series.waivers, names, &audits, task);

    let mut warnings = input.warnings.clone();
    warnings.extend(audits.iter().flat_map(|audited| warnings::of_profile(names, audited, options.scope)));
    warnings.extend(warnings::of_unused_columns(names, &audits, &input.sources));
    warnings.extend(warnings::of_lost_roles(&series, &input.sources));
    if task == Task::Migrate {
        warnings.extend(warnings::of_migration(names, &audits));
    }
    warnings.extend(warnings::of_series(names, &series, &waiver_usages));
    warnings.extend(comparison.iter().flat_map(|comparison| comparison.warnings.clone()));
    Ok(Audit {
        options: options.clone(),
        unreadable: unreadable.into_iter().map(|id| (id, series.history_of_unreadable(id))).collect(),
        input,
        u_labels,
        profiles: audits,
        series,
        comparison,
        waiver_usages,
        migration,
        warnings,
    })
}

impl Audit<'_> {
    /// False if some input was unreadable. An incomplete audit must never be taken as clean.
    pub fn is_complete(&self) -> bool {
        self.unreadable.is_empty()
    }

    /// Options that would make the unreadable records readable, the likeliest first.
    pub fn hints(&self) -> Vec<Hint> {
        hint::for_all(self.input.unreadable.iter().map(|record| &record.hints[..]))
    }

    /// Warnings about the input and the options. None of them means that a name is hidden.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All findings: unreadable records first, then by profile and name.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let unreadable = (0..self.unreadable.len()).map(|number| self.unreadable_finding(number));
        let of_names = self.profiles.iter().flat_map(move |audited| {
            (0..audited.findings.all.len()).map(move |number| self.finding(audited, number))
        });
        unreadable.chain(of_names)
    }

    /// Up to `limit` findings on names: new before known and exempt, and the most severe codes first. No code
    /// has more than `of_each_code` findings in one state.
    pub fn worst_findings(&self, limit: usize, of_each_code: usize) -> Vec<Finding<'_>> {
        let mut ranks = vec![Vec::new(); State::ALL.len() * Code::ALL.len()];
        for audited in &self.profiles {
            for (number, (finding, state)) in audited.findings_with_states().enumerate() {
                let rank = &mut ranks[state as usize * Code::ALL.len() + finding.code().display_rank()];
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

    /// The errors that have been open for [`Options::max_age`] days or more, by profile and name.
    pub fn overdue_findings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.overdue().map(|(audited, number)| self.finding(audited, number))
    }

    /// Each overdue error, as its profile's audit and its number in that audit.
    pub(crate) fn overdue(&self) -> impl Iterator<Item = (&ProfileAudit<'_>, usize)> {
        // A migration fails only for the names that break, and so only for errors under its target.
        let first = if self.migration.is_some() { self.profiles.len() - 1 } else { 0 };
        let can_fail = move |row: Row| {
            let change = self.migration.as_ref().map(|migration| migration.changes[row.index()]);
            matches!(change, None | Some(Some((Change::Breaks, _))))
        };
        self.options.max_age.into_iter().flat_map(move |days| {
            self.profiles[first..].iter().flat_map(move |audited| {
                let is_overdue = move |&number: &usize| {
                    let finding = &audited.findings.all[number];
                    finding.is_error()
                        && self.series.is_open_for(&audited.histories[number], days)
                        && can_fail(finding.row)
                };
                (0..audited.findings.all.len()).filter(is_overdue).map(move |number| (audited, number))
            })
        })
    }

    /// The baseline that the next audit must use instead of this audit, if this audit is incomplete.
    pub(crate) fn kept_baseline(&self) -> Option<&Baseline> {
        self.series.baseline.as_ref().filter(|_| !self.is_complete())
    }

    pub(crate) fn names(&self) -> Names<'_> {
        Names { registrations: &self.input.registrations, u_labels: &self.u_labels }
    }
}
