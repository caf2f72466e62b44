//! Names that count as one, side by side with their holders.

use std::collections::BTreeMap;

use serde::Serialize;

use super::findings::Tags;
use super::name::{NameView, differs_at, label_of};
use crate::audit::{Audit, Cluster, Evidence, ProfileAudit, Row, Verdict, migration};
use crate::input::dates;
use crate::name::ULabel;
use crate::profile::Status;
use crate::report::guidance::VARIANT_ZONES;
use crate::report::summary::Summary;
use crate::words::describe;

/// The most members of one cluster that the page shows.
const MEMBERS: usize = 12;

#[derive(Serialize)]
pub(super) struct ClusterView<'a> {
    /// Names in several zones are no cluster, and have none.
    id: Option<String>,
    verdict: Verdict,
    evidence: Evidence,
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

/// Conflicts first, apart from those `shown` already.
pub(super) fn gravest<'a>(audit: &'a Audit, limit: usize, shown: &[ClusterView]) -> Vec<ClusterView<'a>> {
    let audits = by_weight(audit);
    let with_verdict = |&verdict| {
        let clusters = audits
            .iter()
            .flat_map(|&audited| audited.clusters.all.iter().map(move |cluster| (audited, cluster)));
        clusters.filter(move |(_, cluster)| cluster.verdict == verdict)
    };
    let is_shown = |view: &ClusterView| {
        shown.iter().any(|other| other.id == view.id && other.tags.profile == view.tags.profile)
    };
    let clusters = Verdict::ALL.iter().flat_map(with_verdict);
    let views = clusters.map(|(audited, cluster)| ClusterView::new(audit, audited, cluster));
    views.filter(|view| !is_shown(view)).take(limit).collect()
}

/// For each reference of a conflict across variant zones, the names that conflict with it.
pub(super) fn across_zones<'a>(audit: &'a Audit, summary: &Summary, limit: usize) -> Vec<ClusterView<'a>> {
    if !summary.profiles.iter().any(|profile| profile.rule.contains_key(VARIANT_ZONES)) {
        return Vec::new();
    }
    let mut views = Vec::new();
    for audited in by_weight(audit) {
        let mut groups = BTreeMap::<Row, Vec<Row>>::new();
        for finding in &audited.findings.all {
            if let Some(reference) = finding.detail.related()
                && finding.detail.rule(audited.profile) == Some(VARIANT_ZONES)
            {
                groups.entry(reference).or_insert_with(|| vec![reference]).push(finding.row);
            }
        }
        let groups = groups.into_values().take(limit - views.len());
        views.extend(groups.map(|rows| ClusterView::across_zones(audit, audited, &rows)));
    }
    views
}

/// In a migration, the clusters to come matter most.
fn by_weight<'a, 'p>(audit: &'a Audit<'p>) -> Vec<&'a ProfileAudit<'p>> {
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
            verdict: cluster.verdict,
            evidence: cluster.evidence,
            size: cluster.members.len(),
            members: members(audit, audited, &shown),
            tags,
        }
    }

    /// `rows` are the reference and at least one other name.
    fn across_zones(audit: &'a Audit, audited: &'a ProfileAudit, rows: &[Row]) -> Self {
        let shown = &rows[..rows.len().min(MEMBERS)];
        let [reference, other] = [rows[0], rows[1]].map(|row| audit.names().get(row));
        let evidence = Evidence::ALL.iter().copied().find(|field| field.differs(&reference, &other));
        Self {
            id: None,
            verdict: Verdict::Conflict,
            evidence: evidence.unwrap_or(Evidence::None),
            size: rows.len(),
            members: members(audit, audited, shown),
            tags: Tags::of_names(audit, audited, shown),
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
            registrant: name.registrant,
            registrar: name.registrar,
            name_servers: name.name_servers,
            created: name.created.map(dates::to_day),
        }
    };
    rows.iter().zip(&labels).map(member).collect()
}
