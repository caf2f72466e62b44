//! The clusters and findings that the page shows, ready for its template.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::audit::{Audit, Cluster, Code, Evidence, Finding, ProfileAudit, Row, Severity, State, Verdict};
use crate::input::dates;
use crate::name::domain;
use crate::profile::Status;
use crate::words::{code_point, describe, is_invisible};

/// The most members of one cluster that the page shows.
const MEMBERS: usize = 12;

#[derive(Serialize)]
pub(super) struct Page<'a> {
    unreadable: Vec<FindingView<'a>>,
    clusters: Vec<ClusterView<'a>>,
    findings: Vec<FindingView<'a>>,
    /// What the filters offer.
    codes: BTreeSet<Code>,
    states: BTreeSet<State>,
    registrars: BTreeSet<&'a str>,
}

/// A stretch of a label that is all marked or all not.
#[derive(Serialize)]
struct Run {
    text: String,
    marked: bool,
    /// The code point of an invisible character, shown in its place.
    badge: Option<String>,
}

#[derive(Serialize)]
struct FindingView<'a> {
    profile: &'a str,
    code: Code,
    severity: Severity,
    state: State,
    domain: &'a str,
    label: Vec<Run>,
    registrar: &'a str,
    message: String,
    source: &'a str,
    line: Option<u64>,
    search: String,
}

#[derive(Serialize)]
struct ClusterView<'a> {
    profile: &'a str,
    id: String,
    zone: &'a str,
    verdict: Verdict,
    evidence: Evidence,
    size: usize,
    members: Vec<MemberView<'a>>,
    /// For the filters: one value a line.
    codes: String,
    states: String,
    registrars: String,
    search: String,
}

#[derive(Serialize)]
struct MemberView<'a> {
    domain: &'a str,
    label: Vec<Run>,
    /// Each marked character, with its position.
    differences: Vec<(usize, String)>,
    status: Option<Status>,
    disposition: Option<&'a str>,
    registrant: &'a str,
    registrar: &'a str,
    name_servers: &'a str,
    created: Option<String>,
}

impl<'a> Page<'a> {
    pub fn new(audit: &'a Audit, rows: usize, is_migration: bool) -> Self {
        let unreadable =
            (0..audit.unreadable.len().min(rows / 20)).map(|number| audit.unreadable_finding(number));
        let findings: Vec<FindingView> =
            audit.worst_findings(rows, rows).into_iter().map(FindingView::new).collect();
        let mut audits: Vec<&ProfileAudit> = audit.profiles.iter().collect();
        // In a migration, the clusters to come matter most.
        audits.rotate_right(is_migration.into());
        let with_verdict = |&verdict| {
            let clusters = audits
                .iter()
                .flat_map(|&audited| audited.clusters.all.iter().map(move |cluster| (audited, cluster)));
            clusters.filter(move |(_, cluster)| cluster.verdict == verdict)
        };
        let clusters = Verdict::ALL.iter().flat_map(with_verdict).take(rows / 4);
        let clusters: Vec<ClusterView> =
            clusters.map(|(audited, cluster)| ClusterView::new(audit, audited, cluster)).collect();
        let of_members = clusters.iter().flat_map(|cluster| &cluster.members).map(|member| member.registrar);
        Self {
            unreadable: unreadable.map(FindingView::new).collect(),
            codes: findings.iter().map(|finding| finding.code).collect(),
            states: findings.iter().map(|finding| finding.state).collect(),
            registrars: findings
                .iter()
                .map(|finding| finding.registrar)
                .chain(of_members)
                .filter(|registrar| !registrar.is_empty())
                .collect(),
            clusters,
            findings,
        }
    }
}

/// Both forms of a name.
fn searchable(name: &str) -> String {
    format!("{name} {}", domain::to_unicode(name))
}

fn runs(label: &[char], is_marked: impl Fn(usize) -> bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (at, &c) in label.iter().enumerate() {
        let (marked, badge) = (is_marked(at), is_invisible(c) || c.is_whitespace());
        match runs.last_mut() {
            Some(run) if !badge && run.badge.is_none() && run.marked == marked => run.text.push(c),
            _ if !badge => runs.push(Run { text: c.into(), marked, badge: None }),
            // The two joiners stay beside their badge, to shape the letters as they do in the name.
            _ if c == '\u{200C}' => runs.push(Run { text: c.into(), marked, badge: Some("ZWNJ".to_owned()) }),
            _ if c == '\u{200D}' => runs.push(Run { text: c.into(), marked, badge: Some("ZWJ".to_owned()) }),
            _ => runs.push(Run { text: String::new(), marked, badge: Some(code_point(c)) }),
        }
    }
    runs
}

impl<'a> FindingView<'a> {
    fn new(finding: Finding<'a>) -> Self {
        let label: Vec<char> = finding.u_label.unwrap_or_default().chars().collect();
        Self {
            profile: finding.profile.unwrap_or_default(),
            code: finding.code,
            severity: finding.code.severity(),
            state: finding.state,
            domain: finding.domain.unwrap_or_default(),
            label: runs(&label, |at| finding.position == Some(at as u8 + 1)),
            registrar: finding.registrar.unwrap_or_default(),
            search: finding
                .domain
                .into_iter()
                .chain(finding.related_domain)
                .map(searchable)
                .collect::<Vec<_>>()
                .join(" "),
            message: finding.message,
            source: finding.source,
            line: finding.line,
        }
    }
}

impl<'a> ClusterView<'a> {
    fn new(audit: &'a Audit, audited: &'a ProfileAudit, cluster: &Cluster) -> Self {
        // The primary comes first, then the members that have a finding.
        let mut shown: Vec<Row> = cluster.rows().collect();
        shown.sort_by_cached_key(|&row| (cluster.primary != Some(row), audited.findings.of(row).is_empty()));
        shown.truncate(MEMBERS);
        let labels: Vec<Vec<char>> = shown
            .iter()
            .map(|&row| audit.names().u_label(row).unwrap_or_default().chars().collect())
            .collect();
        let member = |(&row, label): (&Row, &Vec<char>)| {
            let name = audit.names().get(row);
            let differs = |at: usize| labels.iter().any(|other| differs_at(label, other, at));
            MemberView {
                domain: name.domain,
                label: runs(label, differs),
                differences: (0..label.len())
                    .filter(|&at| differs(at))
                    .map(|at| (at + 1, describe(label[at]).into_owned()))
                    .collect(),
                status: audited.status(row),
                disposition: audited.disposition(row),
                registrant: name.registrant,
                registrar: name.registrar,
                name_servers: name.name_servers,
                created: name.created.map(|created| dates::to_iso(created)[..10].to_owned()),
            }
        };
        let members: Vec<MemberView> = shown.iter().zip(&labels).map(member).collect();
        let numbers = || shown.iter().flat_map(|&row| audited.findings.numbers_of(row));
        let lines = |values: BTreeSet<&str>| {
            values
                .into_iter()
                .map(|value| crate::words::visible(&crate::words::clip(value, 600)).into_owned())
                .collect::<Vec<_>>()
                .join("\n")
        };
        Self {
            profile: audited.profile.name(),
            id: cluster.id.to_string(),
            zone: domain::split(members[0].domain).1,
            verdict: cluster.verdict,
            evidence: cluster.evidence,
            size: cluster.members.len(),
            codes: lines(numbers().map(|number| audited.findings.all[number].code().as_str()).collect()),
            states: lines(numbers().map(|number| audited.histories[number].state.as_str()).collect()),
            registrars: lines(members.iter().map(|member| member.registrar).collect()),
            search: members.iter().map(|member| searchable(member.domain)).collect::<Vec<_>>().join(" "),
            members,
        }
    }
}

/// Labels of one length are compared place by place; others between their common start and end.
fn differs_at(label: &[char], other: &[char], at: usize) -> bool {
    if label.len() == other.len() {
        return label[at] != other[at];
    }
    let start = label.iter().zip(other).take_while(|(a, b)| a == b).count();
    let end =
        label[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start..label.len() - end).contains(&at)
}
