//! An audit's labels, clusters and changes, as the report's tables have them.

use super::migration::{self, Change};
use super::{Audit, Cluster, Code, Evidence, Id, PrimaryBasis, ProfileAudit, Row, Verdict, delegation};
use crate::name::domain;
use crate::profile::Status;
use crate::text::given;

/// One row of `labels.parquet`: a registration under a profile.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelRow<'a> {
    /// The profile's name or path, as given.
    pub profile: &'a str,
    /// The name, in A-label form.
    pub domain: &'a str,
    /// The part of the name after the label.
    pub zone: &'a str,
    /// The label as the DNS has it.
    pub a_label: &'a str,
    /// The label in Unicode, if it decodes.
    pub u_label: Option<&'a str>,
    /// The label's status under the profile.
    pub status: Status,
    /// The index label; `None` if the label does not decode, or is outside the scope and collides with
    /// nothing.
    pub index_label: Option<&'a str>,
    /// The name's cluster.
    pub cluster_id: Option<Id>,
    /// The name's disposition as a variant of the cluster's primary, or `primary`.
    pub disposition: Option<&'a str>,
    /// The holder.
    pub registrant: Option<&'a str>,
    /// The sponsoring registrar.
    pub registrar: Option<&'a str>,
    /// The registrar's name, where the input has that beside the registrar's id.
    pub registrar_name: Option<&'a str>,
    /// The time of creation, in microseconds since 1970.
    pub created: Option<i64>,
    /// The name servers, sorted and separated by blanks.
    pub name_servers: &'a str,
    /// The file where the name was first met.
    pub source: &'a str,
    /// The line or row in `source`.
    pub line: u64,
    /// The id of the policy's table that judged the label.
    pub table: Option<&'a str>,
    /// Whether the zone file has the name; `None` unless its zone was compared with its records.
    pub delegated: Option<bool>,
}

/// One row of `clusters.parquet`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClusterRow<'a> {
    /// The profile's name or path, as given.
    pub profile: &'a str,
    /// The cluster's id, which is the same across runs, machines and releases.
    pub cluster_id: Id,
    /// The members' zone.
    pub zone: &'a str,
    /// The smallest of the members' index labels.
    pub index_label: &'a str,
    /// Whether the members may exist together.
    pub verdict: Verdict,
    /// The field that the verdict rests on.
    pub evidence: Evidence,
    /// The member that counts as the original; `None` if no member may be an original.
    pub primary_domain: Option<&'a str>,
    /// Why that member is the primary.
    pub primary_basis: Option<PrimaryBasis>,
    /// The members, sorted.
    pub domains: Vec<&'a str>,
}

/// One row of `changes.parquet`. Each pair has the value under the old profile, and then under the new.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChangeRow<'a> {
    /// The name, in A-label form.
    pub domain: &'a str,
    /// The name's label in Unicode, if it decodes.
    pub u_label: Option<&'a str>,
    /// What the migration does to the name.
    pub change: Change,
    /// The code of the finding that decides the change.
    pub reason: Option<Code>,
    /// The label's statuses; `None` under a profile that does not list the name.
    pub statuses: [Option<Status>; 2],
    /// The index labels. The registry should store the second one.
    pub index_labels: [Option<&'a str>; 2],
    /// The name's clusters.
    pub cluster_ids: [Option<Id>; 2],
    /// The verdicts of those clusters.
    pub verdicts: [Option<Verdict>; 2],
    /// The holder.
    pub registrant: Option<&'a str>,
    /// The sponsoring registrar.
    pub registrar: Option<&'a str>,
    /// The time of creation, in microseconds since 1970.
    pub created: Option<i64>,
    /// The other name of the deciding finding.
    pub related_domain: Option<&'a str>,
    /// The message of the deciding finding.
    pub message: Option<String>,
}

impl Audit<'_> {
    /// The rows of `labels.parquet`, by profile and name.
    pub fn labels(&self) -> impl Iterator<Item = LabelRow<'_>> {
        self.profiles
            .iter()
            .flat_map(move |audited| self.names().rows().filter_map(move |row| self.label_row(audited, row)))
    }

    /// The rows of `clusters.parquet`, by profile and first member.
    pub fn clusters(&self) -> impl Iterator<Item = ClusterRow<'_>> {
        self.profiles.iter().flat_map(move |audited| {
            audited.clusters.all.iter().map(move |cluster| self.cluster_row(audited, cluster))
        })
    }

    /// The rows of `changes.parquet`, by name. Only a migration has any.
    pub fn changes(&self) -> impl Iterator<Item = ChangeRow<'_>> {
        self.names().rows().filter_map(|row| self.change_row(row))
    }

    #[inline(always)]
    pub(crate) fn label_row<'a>(&'a self, audited: &'a ProfileAudit, row: Row) -> Option<LabelRow<'a>> {
        let (status, names) = (audited.status(row)?, self.names());
        let name = names.get(row);
        let (a_label, zone) = domain::split(name.domain);
        Some(LabelRow {
            profile: audited.profile.name(),
            domain: name.domain,
            zone,
            a_label,
            u_label: names.u_label(row),
            status,
            index_label: audited.index_label(row),
            cluster_id: audited.clusters.of(row).map(|cluster| cluster.id),
            disposition: audited.disposition(row),
            registrant: given(name.registrant),
            registrar: given(name.registrar),
            registrar_name: given(name.registrar_name),
            created: name.created,
            name_servers: name.name_servers,
            delegated: delegation::is_delegated(name.flags),
            source: &self.input.sources[name.source as usize].path,
            line: name.line,
            table: audited.table(row),
        })
    }

    pub(crate) fn cluster_row<'a>(&'a self, audited: &'a ProfileAudit, cluster: &Cluster) -> ClusterRow<'a> {
        let names = self.names();
        ClusterRow {
            profile: audited.profile.name(),
            cluster_id: cluster.id,
            zone: names.zone(cluster.members[0].row),
            index_label: audited.cluster_index_label(cluster),
            verdict: cluster.verdict,
            evidence: cluster.evidence,
            primary_domain: cluster.primary.map(|row| names.domain(row)),
            primary_basis: cluster.primary_basis,
            domains: cluster.rows().map(|row| names.domain(row)).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn change_row(&self, row: Row) -> Option<ChangeRow<'_>> {
        let (change, reason) = self.migration.as_ref()?.changes[row.index()]?;
        let (names, (from, to)) = (self.names(), migration::sides(&self.profiles));
        let (name, clusters) = (names.get(row), [from.clusters.of(row), to.clusters.of(row)]);
        let (related_domain, message) = self.change_in_words(row).unzip();
        Some(ChangeRow {
            domain: name.domain,
            u_label: names.u_label(row),
            change,
            reason,
            statuses: [from.status(row), to.status(row)],
            index_labels: [from.index_label(row), to.index_label(row)],
            cluster_ids: clusters.map(|cluster| Some(cluster?.id)),
            verdicts: clusters.map(|cluster| Some(cluster?.verdict)),
            registrant: given(name.registrant),
            registrar: given(name.registrar),
            created: name.created,
            related_domain: related_domain.flatten(),
            message,
        })
    }
}
