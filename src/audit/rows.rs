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
    /// What follows the label.
    pub zone: &'a str,
    /// The label as the DNS has it.
    pub a_label: &'a str,
    /// The label in Unicode, if it decodes.
    pub u_label: Option<&'a str>,
    /// What the profile makes of it.
    pub status: Status,
    /// `None` if it does not decode, or is outside the scope and collides with nothing.
    pub index_label: Option<&'a str>,
    /// Its cluster.
    pub cluster_id: Option<Id>,
    /// Its standing to the cluster's primary.
    pub disposition: Option<&'a str>,
    /// The holder.
    pub registrant: Option<&'a str>,
    /// The sponsoring registrar.
    pub registrar: Option<&'a str>,
    /// Its name, where the input has that beside its id.
    pub registrar_name: Option<&'a str>,
    /// In microseconds since 1970.
    pub created: Option<i64>,
    /// Sorted, with a blank between them.
    pub name_servers: &'a str,
    /// The file where the name was first met.
    pub source: &'a str,
    /// The line or row there.
    pub line: u64,
    /// The id of the policy's table that judged it.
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
    /// The same across runs, machines and releases.
    pub cluster_id: Id,
    /// The members' zone.
    pub zone: &'a str,
    /// The smallest of the members'.
    pub index_label: &'a str,
    /// What it comes to.
    pub verdict: Verdict,
    /// The field that the verdict rests on.
    pub evidence: Evidence,
    /// `None` if no member may be an original.
    pub primary_domain: Option<&'a str>,
    /// Why that is the primary.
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
    /// Its label in Unicode, if that decodes.
    pub u_label: Option<&'a str>,
    /// What becomes of it.
    pub change: Change,
    /// The code of the finding that decides that.
    pub reason: Option<Code>,
    /// `None` where it has no row.
    pub statuses: [Option<Status>; 2],
    /// The second is the one to store.
    pub index_labels: [Option<&'a str>; 2],
    /// Its clusters.
    pub cluster_ids: [Option<Id>; 2],
    /// Their verdicts.
    pub verdicts: [Option<Verdict>; 2],
    /// The holder.
    pub registrant: Option<&'a str>,
    /// The sponsoring registrar.
    pub registrar: Option<&'a str>,
    /// In microseconds since 1970.
    pub created: Option<i64>,
    /// The other name of the deciding finding.
    pub related_domain: Option<&'a str>,
    /// That finding's message.
    pub message: Option<String>,
}

impl Audit<'_> {
    /// By profile and name.
    pub fn labels(&self) -> impl Iterator<Item = LabelRow<'_>> {
        self.profiles
            .iter()
            .flat_map(move |audited| self.names().rows().filter_map(move |row| self.label_row(audited, row)))
    }

    /// By profile and first member.
    pub fn clusters(&self) -> impl Iterator<Item = ClusterRow<'_>> {
        self.profiles.iter().flat_map(move |audited| {
            audited.clusters.all.iter().map(move |cluster| self.cluster_row(audited, cluster))
        })
    }

    /// By name. Only a migration has any.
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
