//! The cards of the page that show a cluster's names side by side with their holders.

use serde::Serialize;

use super::findings::Tags;
use super::name::{NameView, differs_at, label_of};
use crate::audit::{
    Audit, Cluster, Evidence, PrimaryBasis, ProfileAudit, Row, Verdict, ZoneGroup, migration,
};
use crate::date;
use crate::name::ULabel;
use crate::profile::Status;
use crate::text::describe;

/// The most members of one cluster that the page shows.
const MEMBERS: usize = 12;

#[derive(Serialize)]
pub(super) struct ClusterView<'a> {
    /// The cluster's id. A group of names across variant zones is no cluster, and has no id.
    id: Option<String>,
    profile: &'a str,
    verdict: Verdict,
    evidence: Evidence,
    primary_basis: Option<PrimaryBasis>,
    size: usize,
    members: Vec<MemberView<'a>>,
    pub tags: Tags<'a>,
}

#[derive(Serialize)]
struct MemberView<'a> {
    name: NameView<'a>,
    /// Each marked character, with its position.
    differences: Vec<(usize, String)>,
    status: Option<Status>,
    disposition: Option<&'a str>,
    table: Option<&'a str>,
    registrant: &'a str,
    registrar: &'a str,
    name_servers: &'a str,
    created: Option<String>,
}

/// The conflicts that a migration makes.
pub(super) fn new_conflicts<'a>(audit: &'a Audit, limit: usize) -> Vec<ClusterView<'a>> {
    if audit.migration.is_none() {
        return Vec::new();
    }
    let (from, to) = migration::sides(&audit.profiles);
    let clusters = to.clusters.all.iter().filter(|cluster| migration::is_new_conflict(cluster, from));
    clusters.take(limit).map(|cluster| ClusterView::new(audit, to, cluster)).collect()
}

/// Up to `limit` clusters, conflicts first, without the clusters that are `shown` already.
pub(super) fn most_severe<'a>(audit: &'a Audit, limit: usize, shown: &[ClusterView]) -> Vec<ClusterView<'a>> {
    let audits = by_importance(audit);
    let with_verdict = |&verdict| {
        let clusters = audits
            .iter()
            .flat_map(|&audited| audited.clusters.all.iter().map(move |cluster| (audited, cluster)));
        clusters.filter(move |(_, cluster)| cluster.verdict == verdict)
    };
    let is_shown =
        |view: &ClusterView| shown.iter().any(|other| other.id == view.id && other.profile == view.profile);
    let clusters = Verdict::ALL.iter().flat_map(with_verdict);
    let views = clusters.map(|(audited, cluster)| ClusterView::new(audit, audited, cluster));
    views.filter(|view| !is_shown(view)).take(limit).collect()
}

/// The groups of names across variant zones whose holders differ.
pub(super) fn across_zones<'a>(audit: &'a Audit, limit: usize) -> Vec<ClusterView<'a>> {
    let groups = by_importance(audit).into_iter().flat_map(|audited| {
        let is_blamed = |group: &ZoneGroup, row| group.opponent_of(row, audit.names()).is_some();
        let groups = audited.clusters.zone_groups.iter();
        let conflicts = groups.filter(move |group| group.rows.iter().any(|&row| is_blamed(group, row)));
        conflicts.map(move |group| ClusterView::across_zones(audit, audited, group))
    });
    groups.take(limit).collect()
}

/// The profiles in the order in which their clusters are shown. In a migration, the target's clusters matter most.
fn by_importance<'a, 'p>(audit: &'a Audit<'p>) -> Vec<&'a ProfileAudit<'p>> {
    let mut audits: Vec<&ProfileAudit> = audit.profiles.iter().collect();
    audits.rotate_right(audit.migration.is_some().into());
    audits
}

impl<'a> ClusterView<'a> {
    fn new(audit: &'a Audit, audited: &'a ProfileAudit, cluster: &Cluster) -> Self {
        // The primary comes first, then the members that have a finding.
        let mut shown: Vec<Row> = cluster.rows().collect();
        shown.sort_by_cached_key(|&row| (cluster.primary != Some(row), audited.findings.of(row).is_empty()));
        shown.truncate(MEMBERS);
        let mut tags = Tags::of_names(audit, audited, &shown);
        tags.search += &format!(" {}", cluster.id);
        Self {
            id: Some(cluster.id.to_string()),
            profile: audited.profile.name(),
            verdict: cluster.verdict,
            evidence: cluster.evidence,
            primary_basis: cluster.primary_basis,
            size: cluster.members.len(),
            members: members(audit, audited, &shown),
            tags,
        }
    }

    fn across_zones(audit: &'a Audit, audited: &'a ProfileAudit, group: &ZoneGroup) -> Self {
        // The reference comes first, then the names that conflict with it.
        let mut shown = group.rows.clone();
        shown.sort_by_cached_key(|&row| {
            (group.reference != Some(row), group.opponent_of(row, audit.names()).is_none())
        });
        shown.truncate(MEMBERS);
        Self {
            id: None,
            profile: audited.profile.name(),
            verdict: Verdict::Conflict,
            evidence: group.evidence,
            primary_basis: None,
            size: group.rows.len(),
            members: members(audit, audited, &shown),
            tags: Tags::of_names(audit, audited, &shown),
        }
    }
}

fn members<'a>(audit: &'a Audit, audited: &'a ProfileAudit, rows: &[Row]) -> Vec<MemberView<'a>> {
    let labels: Vec<ULabel> = rows.iter().map(|&row| label_of(audit.names().domain(row))).collect();
    let member = |(&row, label): (&Row, &ULabel)| {
        let name = audit.names().get(row);
        let differs = |at: usize| labels.iter().any(|other| differs_at(label, other, at));
        MemberView {
            name: NameView::new(name.domain, differs),
            differences: (0..label.len())
                .filter(|&at| differs(at))
                .map(|at| (at + 1, describe(label[at]).into_owned()))
                .collect(),
            status: audited.status(row),
            disposition: audited.disposition(row),
            table: audited.table(row),
            registrant: name.registrant,
            registrar: name.registrar,
            name_servers: name.name_servers,
            created: name.created.map(date::to_day),
        }
    };
    rows.iter().zip(&labels).map(member).collect()
}
