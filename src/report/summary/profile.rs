//! The summary's counts for one profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Counts, tally};
use crate::audit::{Cluster, Code, Evidence, Names, ProfileAudit, Row, State, Verdict, ZoneGroup};
use crate::input::PREFETCHED;
use crate::name::ACE_PREFIX;
use crate::profile::assess::Reach;
use crate::profile::policy::{Policy, SameHolder};
use crate::profile::{Profile, Status};
use crate::ranking::NamedCount;
use crate::text::describe;

/// What an audit found under one profile.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ProfileSummary {
    /// The name or path, as it was given.
    pub name: String,
    /// The name that finding ids hash.
    pub short_name: String,
    /// The SHA-256 of the table, or of a policy and every file that it names.
    pub sha256: String,
    /// Names that have a row.
    pub labels: u64,
    /// How many clusters there are.
    pub clusters: u64,
    /// Names by status.
    pub status: BTreeMap<Status, u64>,
    /// Clusters by verdict.
    pub verdict: BTreeMap<Verdict, u64>,
    /// Findings by code.
    pub code: BTreeMap<Code, u64>,
    /// Findings by severity and state.
    pub findings: Counts,
    /// Conflicts whose only evidence is name servers.
    pub conflicts_by_name_servers: u64,
    /// Clusters whose members have no holder field in common, so that a conflict could not show.
    pub clusters_without_evidence: u64,
    /// The characters with the most findings.
    pub characters: Vec<NamedCount>,
    /// The registrars with the most findings.
    pub registrars: Vec<NamedCount>,
    /// Where a published table had to be interpreted.
    pub readings: Vec<String>,
    /// Names that have an error, in any state.
    pub failing_names: u64,
    /// Clusters that are no conflict, but could be one, as not every member's holder is known.
    pub clusters_with_unknown_holder: u64,
    /// Findings by the rule or requirement that is broken.
    pub rule: BTreeMap<String, u64>,
    /// Names by the id of the policy's table that judged them. The map is empty for a single table.
    pub table: BTreeMap<String, u64>,
    /// Groups of names across variant zones that could be a conflict, as not every holder is known.
    pub zone_groups_with_unknown_holder: u64,
    /// What the profile's table is called, or each table of a policy.
    pub titles: Vec<Title>,
    /// The checks that were turned off, each as `code` or `code/rule`.
    pub skipped: Vec<String>,
    /// IDNs outside the profile's scripts, which were checked only against IDNA2008.
    pub out_of_scope: u64,
    /// Labels that have too many variants to search for the activated ones.
    pub unsearched: u64,
    /// What the policy asks beyond its tables. A single table has `None`.
    pub policy: Option<PolicySummary>,
}

/// What a policy asks beyond its tables.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PolicySummary {
    /// The field in which a cluster's names have to agree.
    pub(crate) same_holder: SameHolder,
    /// A variant has to use its primary's name servers.
    pub same_name_servers: bool,
    /// How many labels the policy reserves.
    pub reserved_labels: u64,
    /// The tables that only add collisions.
    pub collisions: Vec<Title>,
}

impl PolicySummary {
    fn new(policy: &Policy) -> Self {
        Self {
            same_holder: policy.same_holder,
            same_name_servers: policy.same_name_servers,
            reserved_labels: policy.reserved.len() as u64,
            collisions: policy.collisions.iter().map(|table| Title::of(table, None)).collect(),
        }
    }
}

/// What a table is called.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Title {
    /// The name of a built-in, with its options.
    pub builtin: Option<String>,
    /// The heading of another table's description, with its version and date.
    pub heading: Option<String>,
    /// The table's id in a policy.
    pub id: Option<String>,
    /// The SHA-256 of the table. It is empty in a report of release 0.1.
    #[serde(default)]
    pub sha256: String,
}

impl Title {
    fn of(table: &Profile, id: Option<&String>) -> Self {
        let builtin = table.choice.as_ref().map(|choice| choice.name());
        let heading = table.engine.ruleset.meta.heading().filter(|_| builtin.is_none());
        Self { builtin, heading, id: id.cloned(), sha256: table.sha256.clone() }
    }
}

impl ProfileSummary {
    pub(super) fn new(names: Names, audited: &ProfileAudit) -> Self {
        let findings = || audited.findings.all.iter();
        let clusters = || audited.clusters.all.iter();
        let count_clusters = |test: &dyn Fn(&&Cluster) -> bool| clusters().filter(test).count() as u64;
        let status = tally(Status::ALL, names.rows().filter_map(|row| audited.status(row)));
        let characters = findings().filter_map(|finding| Some(finding.detail.place()?.code_point));
        let rows = audited.findings.all.chunks(PREFETCHED).map(|some| some.iter().map(|finding| finding.row));
        let rows = rows.inspect(|some| names.registrations.prefetch(some.clone().map(Row::index))).flatten();
        let registrars = rows.map(|row| names.get(row).registrar).filter(|name| !name.is_empty());
        let rules = findings().filter_map(|finding| finding.detail.rule(audited.profile));
        let rules = NamedCount::top(rules, usize::MAX, str::to_owned);
        let holder = Evidence::of_holder(audited.profile);
        let zone_groups = audited.clusters.zone_groups.iter();
        let unsettled = zone_groups.filter(|group| group_lacks_holder(group, holder));
        let policy = audited.profile.policy.as_ref();
        let title = |(id, table)| Title::of(table, policy.map(|policy| &policy.table(id).id));
        Self {
            name: audited.profile.name().to_owned(),
            short_name: audited.profile.short_name.clone(),
            sha256: audited.profile.sha256.clone(),
            labels: status.values().sum(),
            clusters: clusters().len() as u64,
            status,
            verdict: tally(Verdict::ALL, clusters().map(|cluster| cluster.verdict)),
            code: tally(Code::OF_NAMES, findings().map(|finding| finding.code())),
            findings: Counts::of(
                audited.findings_with_states().map(|(finding, state)| (finding.code(), state)),
            ),
            conflicts_by_name_servers: count_clusters(&|cluster| rests_on_name_servers(cluster)),
            clusters_without_evidence: count_clusters(&|cluster| cluster.evidence == Evidence::None),
            characters: NamedCount::top(characters, 10, |c| describe(c).into()),
            registrars: NamedCount::top(registrars, 10, str::to_owned),
            readings: readings(audited.profile),
            failing_names: failing_rows(audited, |_| true).count() as u64,
            clusters_with_unknown_holder: count_clusters(&|cluster| lacks_holder(cluster, holder)),
            rule: rules.into_iter().map(|rule| (rule.name, rule.count)).collect(),
            table: names_by_table(names, audited),
            zone_groups_with_unknown_holder: unsettled.count() as u64,
            skipped: audited.skipped.iter().map(ToString::to_string).collect(),
            titles: audited.profile.tables().map(title).collect(),
            out_of_scope: count_out_of_scope(names, std::slice::from_ref(audited)),
            unsearched: audited.findings.unsearched,
            policy: policy.map(PolicySummary::new),
        }
    }
}

/// Whether a cluster is a conflict for which name servers are the only evidence.
pub(super) fn rests_on_name_servers(cluster: &Cluster) -> bool {
    cluster.verdict == Verdict::Conflict && cluster.evidence == Evidence::NameServers
}

/// Whether a cluster is no conflict but could be one. `holder` is the field that names the holder.
pub(super) fn lacks_holder(cluster: &Cluster, holder: Evidence) -> bool {
    matches!(cluster.verdict, Verdict::Blocked | Verdict::Unverified) && cluster.evidence != holder
}

/// Whether a group across variant zones is no conflict but could be one.
pub(super) fn group_lacks_holder(group: &ZoneGroup, holder: Evidence) -> bool {
    group.reference.is_none() && group.evidence != holder
}

/// Whether a name is an IDN that decodes, and that the profile does not judge.
pub(super) fn is_out_of_scope(names: Names, audited: &ProfileAudit, row: Row) -> bool {
    audited.labels.assessment(row).reach == Reach::Listed
        && names.u_label(row).is_some()
        && names.domain(row).starts_with(ACE_PREFIX)
}

/// The IDNs that are outside the scope of all these profiles.
pub(super) fn count_out_of_scope(names: Names, audits: &[ProfileAudit]) -> u64 {
    names.rows().filter(|&row| audits.iter().all(|audited| is_out_of_scope(names, audited, row))).count()
        as u64
}

fn readings(profile: &Profile) -> Vec<String> {
    let of_table = |table: &Profile| table.engine.ruleset.meta.readings.clone();
    let Some(policy) = &profile.policy else { return of_table(profile) };
    let mut readings = Vec::new();
    for table in &policy.tables {
        readings.extend(of_table(&table.profile).iter().map(|reading| format!("{}: {reading}", table.id)));
    }
    readings
}

fn names_by_table(names: Names, audited: &ProfileAudit) -> BTreeMap<String, u64> {
    let Some(policy) = &audited.profile.policy else { return BTreeMap::new() };
    let mut counts = vec![0; policy.tables.len()];
    let rows = names.rows().filter(|&row| audited.status(row).is_some());
    for table in rows.filter_map(|row| audited.labels.assessment(row).table) {
        counts[table.index()] += 1;
    }
    policy.tables.iter().map(|table| table.id.clone()).zip(counts).collect()
}

/// The names that have an error in a state that `counts` accepts, in order and each once.
pub(super) fn failing_rows(audited: &ProfileAudit, counts: fn(State) -> bool) -> impl Iterator<Item = Row> {
    let errors =
        audited.findings_with_states().filter(move |&(finding, state)| finding.is_error() && counts(state));
    let mut last = None;
    errors.map(|(finding, _)| finding.row).filter(move |&row| last.replace(row) != Some(row))
}
