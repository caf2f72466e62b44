//! What becomes of each name between two profiles.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use rayon::prelude::*;
use serde::Serialize;

use super::{Audit, Code, Note, Review, State, Verdict, labels};
use crate::error::Result;
use crate::profile::Profile;
use crate::words::{describe, named_enum};

named_enum! {
    pub enum Change {
        Breaks = "breaks",
        StillFailing = "still_failing",
        NotJudged = "not_judged",
        Fixed = "fixed",
        Regrouped = "regrouped",
        Unchanged = "unchanged",
    }
}

/// Each registration's change and the deciding finding's code; `None` if neither profile has a row.
pub struct Migration {
    pub changes: Vec<Option<(Change, Option<Code>)>>,
    pub plan: Plan,
}

/// The answers that planning a migration needs.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Plan {
    pub from: String,
    pub to: String,
    pub changes: BTreeMap<Change, u64>,
    /// Names that break with a finding that is neither exempt nor known.
    pub new_breaks: u64,
    /// By the deciding finding's code and its rule or character.
    pub breaks_by_cause: Vec<Share>,
    pub breaks_by_registrar: Vec<Share>,
    /// Target clusters none of whose members was in a cluster.
    pub new_clusters: u64,
    /// Target clusters that join an earlier cluster with other names.
    pub merged_clusters: u64,
    /// Earlier clusters whose members do not stay together.
    pub split_clusters: u64,
    pub conflicts: u64,
    /// Conflicts among the new and merged clusters.
    pub new_conflicts: u64,
    pub names_needing_activation: u64,
    pub variants_to_activate: u64,
    /// There are more, as some name's count stopped at its cap.
    pub variants_to_activate_capped: bool,
    pub index_labels_changed: u64,
    /// Options of the target profile, and how many names each would save.
    pub saving_options: Vec<Share>,
}

/// A count with what it counts.
#[derive(Debug, Clone, Serialize)]
pub struct Share {
    pub name: String,
    pub count: u64,
}

impl Share {
    /// The most frequent values, most frequent first.
    pub fn top<T: std::hash::Hash + Ord>(
        values: impl Iterator<Item = T>,
        limit: usize,
        name: impl Fn(T) -> String,
    ) -> Vec<Self> {
        let mut counts = HashMap::<T, u64>::new();
        values.for_each(|value| *counts.entry(value).or_default() += 1);
        let mut counts: Vec<_> =
            counts.into_iter().map(|(value, count)| (std::cmp::Reverse(count), value)).collect();
        counts.sort_unstable();
        counts
            .into_iter()
            .take(limit)
            .map(|(count, value)| Self { name: name(value), count: count.0 })
            .collect()
    }
}

fn first_error<'a>(review: &'a Review, row: usize) -> Option<&'a Note> {
    review.notes_of(row).first().filter(|note| note.is_error())
}

impl Migration {
    /// From the audit's first profile to its last.
    pub fn new(audit: &Audit) -> Result<Self> {
        let (from, to, registrations) =
            (&audit.reviews[0], &audit.reviews[audit.reviews.len() - 1], &audit.input.registrations);
        let mut plan = Plan {
            from: from.profile.name().to_owned(),
            to: to.profile.name().to_owned(),
            ..Plan::default()
        };
        let is_kept = plan.compare_clusters(from, to);
        let change = |row: usize| {
            from.status(row).or(to.status(row))?;
            let same_mates =
                to.cluster_number(row).map_or(from.cluster(row).is_none(), |number| is_kept[number]);
            Some(match (first_error(from, row).map(Note::code), first_error(to, row).map(Note::code)) {
                (None, code @ Some(_)) => (Change::Breaks, code),
                (Some(_), code @ Some(_)) => (Change::StillFailing, code),
                (code, None) if from.index_label(row).is_some() && to.index_label(row).is_none() => {
                    (Change::NotJudged, code)
                }
                (code @ Some(_), None) => (Change::Fixed, code),
                (None, None) => (if same_mates { Change::Unchanged } else { Change::Regrouped }, None),
            })
        };
        let changes: Vec<_> = (0..registrations.len()).into_par_iter().map(change).collect();

        plan.changes = Change::ALL
            .iter()
            .map(|&kind| {
                (kind, changes.iter().flatten().filter(|(change, _)| *change == kind).count() as u64)
            })
            .collect();
        let broken: Vec<usize> =
            (0..changes.len()).filter(|&row| matches!(changes[row], Some((Change::Breaks, _)))).collect();
        let is_new =
            |&&row: &&usize| to.notes_of(row).iter().any(|note| note.is_error() && note.state == State::New);
        plan.new_breaks = broken.par_iter().filter(is_new).count() as u64;
        let causes = broken.iter().filter_map(|&row| first_error(to, row)).map(|note| {
            let rule = note.fault().and_then(|fault| to.profile.rule_name(fault));
            (note.code(), rule, note.place().filter(|_| rule.is_none()).map(|place| place.code_point))
        });
        plan.breaks_by_cause = Share::top(causes, 100, |(code, rule, point)| {
            rule.map(str::to_owned)
                .or(point.map(|c| describe(c).into()))
                .map_or(code.to_string(), |detail| format!("{code}: {detail}"))
        });
        let registrars = broken
            .iter()
            .map(|&row| registrations.get(row).registrar)
            .filter(|registrar| !registrar.is_empty());
        plan.breaks_by_registrar = Share::top(registrars, 10, str::to_owned);
        plan.names_needing_activation =
            to.notes().filter(|note| note.code() == Code::MissingActivatedVariant).count() as u64;
        (plan.variants_to_activate, plan.variants_to_activate_capped) = to.missing_variants();
        let is_changed =
            |&row: &usize| to.index_label(row).is_some_and(|index| from.index_label(row) != Some(index));
        plan.index_labels_changed = (0..changes.len()).into_par_iter().filter(is_changed).count() as u64;
        plan.saving_options = saving_options(audit, from, to.profile, broken.len())?;
        Ok(Self { changes, plan })
    }
}

impl Plan {
    /// Counts how clusters change, and returns for each target cluster whether it is an earlier one.
    fn compare_clusters(&mut self, from: &Review, to: &Review) -> Vec<bool> {
        // The one cluster of `review` that all these members are in.
        let common = |cluster: &super::Cluster, review: &Review| {
            let first = review.cluster_number(cluster.members[0].row as usize)?;
            cluster
                .members
                .iter()
                .all(|member| review.cluster_number(member.row as usize) == Some(first))
                .then_some(first)
        };
        self.split_clusters =
            from.clusters.iter().filter(|cluster| common(cluster, to).is_none()).count() as u64;
        let kept = to.clusters.iter().map(|cluster| {
            let earlier = common(cluster, from);
            let is_new = cluster.members.iter().all(|member| from.cluster(member.row as usize).is_none());
            self.new_clusters += u64::from(is_new);
            self.merged_clusters += u64::from(!is_new && earlier.is_none());
            self.conflicts += u64::from(cluster.verdict == Verdict::Conflict);
            self.new_conflicts += u64::from(cluster.verdict == Verdict::Conflict && earlier.is_none());
            earlier.is_some_and(|earlier| from.clusters[earlier].members.len() == cluster.members.len())
        });
        kept.collect()
    }
}

/// Audits again with each further option of the target, to see by how many fewer names would break.
fn saving_options(audit: &Audit, from: &Review, target: &Profile, broken: usize) -> Result<Vec<Share>> {
    let (registrations, mut saving) = (&audit.input.registrations, Vec::new());
    let Some(choice) = target.choice.as_ref().filter(|_| broken > 0) else { return Ok(saving) };
    for option in choice.builtin.options.iter().filter(|option| !choice.has(option)) {
        let profile = Profile::load(&format!("{}+{}", choice.name(), option.name))?;
        let (u_labels, mut judged) =
            labels::judge(registrations, std::slice::from_ref(&profile), audit.options.scope);
        let errors = Review::new(&profile, judged.remove(0), registrations, &u_labels).errors(registrations);
        let breaking = (0..errors.len())
            .into_par_iter()
            .filter(|&row| errors[row] && first_error(from, row).is_none())
            .count();
        saving.extend(
            (breaking < broken)
                .then(|| Share { name: profile.name().to_owned(), count: (broken - breaking) as u64 }),
        );
    }
    Ok(saving)
}
