//! Works out what happens to each name in a move from one profile to another.
//!
//! The *profile in force* is `from`, and the *target* is `to`; they are the migration's two *sides*. A name
//! *breaks* if it has no error under the profile in force, and has one under the target.

mod saving;

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use super::cluster::Clusters;
use super::findings::Findings;
use super::{Cluster, Code, Detail, Names, ProfileAudit, Row, State, Verdict};
use crate::error::Result;
use crate::profile::policy::PolicyViolation;
use crate::profile::{Profile, Scope, Status};
use crate::ranking::NamedCount;
use crate::text::{describe, named_enum};

named_enum! {
    /// What a migration does to a name.
    #[non_exhaustive]
    pub enum Change {
        /// The name had no error, and gets one.
        Breaks = "breaks",
        /// The name has errors under both profiles.
        StillFailing = "still_failing",
        /// The name was judged, and is now outside the scope.
        NotJudged = "not_judged",
        /// The name had errors, and now has none.
        Fixed = "fixed",
        /// The name has no error, and the members of its cluster change.
        Regrouped = "regrouped",
        /// The name has no error, and the members of its cluster stay the same.
        Unchanged = "unchanged",
    }
}

pub struct Migration {
    /// For each row, its change and the deciding finding's code; `None` if neither profile lists the name.
    pub changes: Vec<Option<(Change, Option<Code>)>>,
    pub plan: Plan,
}

/// The answers that planning a migration needs.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The profile in force.
    pub from: String,
    /// The profile to move to.
    pub to: String,
    /// How many names have each change.
    pub changes: BTreeMap<Change, u64>,
    /// Names that break with a finding that is neither exempt nor known.
    pub new_breaks: u64,
    /// The names that break, counted by the deciding finding's code and its rule or character.
    pub breaks_by_cause: Vec<NamedCount>,
    /// The registrars with the most names that break.
    pub breaks_by_registrar: Vec<NamedCount>,
    /// Target clusters none of whose members was in a cluster.
    pub new_clusters: u64,
    /// Target clusters that join an earlier cluster with other names.
    pub merged_clusters: u64,
    /// Earlier clusters whose members do not stay together.
    pub split_clusters: u64,
    /// Target clusters whose holders differ.
    pub conflicts: u64,
    /// Conflicts among the new and merged clusters.
    pub new_conflicts: u64,
    /// Names that conflict with one in a variant zone under the target, and did not before.
    pub new_zone_conflicts: u64,
    /// Names that lack an activated variant under the target.
    pub names_needing_activation: u64,
    /// The activated variants that those names lack.
    pub variants_to_activate: u64,
    /// The real number is higher than `variants_to_activate`, or may be, because some name's search stopped
    /// early.
    pub variants_to_activate_capped: bool,
    /// Names whose stored index label has to change.
    pub index_labels_changed: u64,
    /// Names whose record has to change, because it declares a table that only the profile in force offers.
    pub table_ids_changed: u64,
    /// Options of the target profile, and how many names each would save.
    pub saving_options: Vec<NamedCount>,
    /// Names with an error under the target: those that break, and those that still fail.
    pub failing_afterwards: u64,
    /// How many names have each pair of statuses.
    pub statuses: Vec<StatusChange>,
    /// If many names break for their characters, the built-in table under which most of those names are
    /// valid.
    pub wider_table: Option<NamedCount>,
}

/// The names that have one status before a migration, and one after it. `None` means that the profile does
/// not list the names.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct StatusChange {
    /// The status under the profile in force.
    pub from: Option<Status>,
    /// The status under the target.
    pub to: Option<Status>,
    /// How many names have these two statuses.
    pub names: u64,
}

/// A migration's two sides: the audits under the first profile and the last, which may be the same.
pub fn sides<'a, 'p>(audits: &'a [ProfileAudit<'p>]) -> (&'a ProfileAudit<'p>, &'a ProfileAudit<'p>) {
    (&audits[0], &audits[audits.len() - 1])
}

/// The side and the number of the finding that decides a name's change: its first error under the
/// target, or else under the profile in force.
pub fn deciding_finding<'a, 'p>(
    audits: &'a [ProfileAudit<'p>],
    row: Row,
) -> Option<(&'a ProfileAudit<'p>, usize)> {
    let (from, to) = sides(audits);
    [to, from].into_iter().find_map(|side| Some((side, side.findings.first_error(row)?)))
}

/// Whether a name's record declares a table that the profile offers in its zone.
fn declares_table_of(profile: &Profile, names: Names, row: Row) -> bool {
    profile.policy.as_ref().is_some_and(|policy| {
        let name = names.get(row);
        policy.declared_table(profile.tables_by_zone.in_zone(name.zone()), name.table).is_some()
    })
}

/// Removes the target's findings that only say that a record declares a table of `from`. No record can
/// declare a new table before the move, so such a name counts as declaring none.
pub(super) fn accept_old_table_ids(findings: &mut Findings, names: Names, from: &Profile) {
    findings.all.retain(|finding| {
        !matches!(finding.detail, Detail::Policy(PolicyViolation::UnknownTable))
            || !declares_table_of(from, names, finding.row)
    });
}

pub(super) fn compare(names: Names, audits: &[ProfileAudit], scope: Scope) -> Result<Migration> {
    let (from, to) = sides(audits);
    let is_kept: Vec<bool> = to.clusters.all.iter().map(|cluster| is_kept(cluster, &from.clusters)).collect();
    let rows = || (0..names.registrations.len()).into_par_iter().map(Row::new);
    let changes: Vec<_> = rows().map(|row| change(row, from, to, &is_kept)).collect();
    let with = |kind: Change| {
        let changes = &changes;
        names.rows().filter(move |row| changes[row.index()].is_some_and(|(change, _)| change == kind))
    };
    let broken: Vec<Row> = with(Change::Breaks).collect();
    let has_new_error = |&&row: &&Row| {
        let mut numbers = to.findings.numbers_of(row);
        numbers.any(|number| to.findings.all[number].is_error() && to.histories[number].state == State::New)
    };
    let registrars = broken.iter().map(|&row| names.get(row).registrar).filter(|name| !name.is_empty());
    let missing = || {
        to.findings.all.iter().filter_map(|finding| match &finding.detail {
            Detail::MissingActivated(missing) => Some(missing),
            _ => None,
        })
    };
    let count_clusters = |side: &ProfileAudit, test: &dyn Fn(&Cluster) -> bool| {
        side.clusters.all.iter().filter(|cluster| test(cluster)).count() as u64
    };
    let is_new = |cluster: &Cluster| cluster.rows().all(|row| from.clusters.of(row).is_none());
    let has_grown = |cluster: &Cluster| enclosing(cluster, &from.clusters).is_none();
    let has_other_index =
        |&row: &Row| to.index_label(row).is_some_and(|index| from.index_label(row) != Some(index));
    let has_old_table_id = |&row: &Row| {
        declares_table_of(from.profile, names, row)
            && to.profile.policy.is_some()
            && !declares_table_of(to.profile, names, row)
    };
    let plan = Plan {
        from: from.profile.name().to_owned(),
        to: to.profile.name().to_owned(),
        changes: Change::ALL.iter().map(|&kind| (kind, with(kind).count() as u64)).collect(),
        new_breaks: broken.par_iter().filter(has_new_error).count() as u64,
        breaks_by_cause: causes(&broken, to),
        breaks_by_registrar: NamedCount::top(registrars, 10, str::to_owned),
        new_clusters: count_clusters(to, &is_new),
        merged_clusters: count_clusters(to, &|cluster| has_grown(cluster) && !is_new(cluster)),
        split_clusters: count_clusters(from, &|cluster| enclosing(cluster, &to.clusters).is_none()),
        conflicts: count_clusters(to, &|cluster| cluster.verdict == Verdict::Conflict),
        new_conflicts: count_clusters(to, &|cluster| is_new_conflict(cluster, from)),
        new_zone_conflicts: new_zone_conflicts(from, to),
        names_needing_activation: missing().count() as u64,
        variants_to_activate: missing().map(|missing| u64::from(missing.count)).sum(),
        variants_to_activate_capped: missing().any(|missing| missing.is_capped),
        index_labels_changed: rows().filter(has_other_index).count() as u64,
        table_ids_changed: rows().filter(has_old_table_id).count() as u64,
        saving_options: saving::options(names, from, to, scope, broken.len())?,
        failing_afterwards: (broken.len() + with(Change::StillFailing).count()) as u64,
        statuses: statuses(names, from, to),
        wider_table: saving::wider_table(names, from, to, &broken)?,
    };
    Ok(Migration { changes, plan })
}

fn statuses(names: Names, from: &ProfileAudit, to: &ProfileAudit) -> Vec<StatusChange> {
    let place = |status: Option<Status>| status.map_or(Status::ALL.len(), |status| status as usize);
    let mut counts = [[0; Status::ALL.len() + 1]; Status::ALL.len() + 1];
    for row in names.rows() {
        counts[place(from.status(row))][place(to.status(row))] += 1;
    }
    let all = || Status::ALL.iter().copied().map(Some).chain([None]);
    let pairs = all().flat_map(|from| {
        all().map(move |to| StatusChange { from, to, names: counts[place(from)][place(to)] })
    });
    pairs.filter(|pair| pair.names > 0 && pair.from.or(pair.to).is_some()).collect()
}

/// Whether a target cluster is a conflict whose names were not all in one cluster before.
pub fn is_new_conflict(cluster: &Cluster, from: &ProfileAudit) -> bool {
    cluster.verdict == Verdict::Conflict && enclosing(cluster, &from.clusters).is_none()
}

fn new_zone_conflicts(from: &ProfileAudit, to: &ProfileAudit) -> u64 {
    let is_across_zones = |detail: &Detail| matches!(detail, Detail::VariantZones { .. });
    let had_one = |row| from.findings.of(row).iter().any(|earlier| is_across_zones(&earlier.detail));
    to.findings.all.iter().filter(|finding| is_across_zones(&finding.detail) && !had_one(finding.row)).count()
        as u64
}

/// The cluster of the other side that contains all members of `cluster`.
fn enclosing<'c>(cluster: &Cluster, others: &'c Clusters) -> Option<&'c Cluster> {
    let number = others.number_of(cluster.members[0].row)?;
    cluster.rows().all(|row| others.number_of(row) == Some(number)).then(|| &others.all[number])
}

fn is_kept(cluster: &Cluster, earlier: &Clusters) -> bool {
    enclosing(cluster, earlier).is_some_and(|earlier| earlier.members.len() == cluster.members.len())
}

/// One name's change. `is_kept` says for each target cluster whether an earlier cluster had the same members.
fn change(
    row: Row,
    from: &ProfileAudit,
    to: &ProfileAudit,
    is_kept: &[bool],
) -> Option<(Change, Option<Code>)> {
    from.status(row).or(to.status(row))?;
    let [before, after] =
        [from, to].map(|side| side.findings.first_error(row).map(|number| side.findings.all[number].code()));
    let has_same_mates = match to.clusters.number_of(row) {
        Some(number) => is_kept[number],
        None => from.clusters.of(row).is_none(),
    };
    let change = match (before, after) {
        (None, Some(_)) => Change::Breaks,
        (Some(_), Some(_)) => Change::StillFailing,
        (_, None) if from.labels.is_judged(row) && !to.labels.is_judged(row) => Change::NotJudged,
        (Some(_), None) => Change::Fixed,
        (None, None) if has_same_mates => Change::Unchanged,
        (None, None) => Change::Regrouped,
    };
    Some((change, after.or(before)))
}

fn causes(broken: &[Row], to: &ProfileAudit) -> Vec<NamedCount> {
    let causes = broken.iter().filter_map(|&row| {
        let detail = &to.findings.all[to.findings.first_error(row)?].detail;
        let rule = detail.rule(to.profile);
        let character = detail.place().filter(|_| rule.is_none()).map(|place| place.code_point);
        Some((detail.code(), rule, character))
    });
    NamedCount::top(causes, 100, |cause| match cause {
        (code, Some(rule), _) => format!("{code}: {rule}"),
        (code, _, Some(character)) => format!("{code}: {}", describe(character)),
        (code, ..) => code.to_string(),
    })
}
