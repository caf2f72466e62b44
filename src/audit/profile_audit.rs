//! The results of the four stages for one profile, and the report's columns that draw on several stages.

use super::cluster::Clusters;
use super::findings::Findings;
use super::judge::Labels;
use super::states::Histories;
use super::{Cluster, Names, RawFinding, Row, State};
use crate::code::Skip;
use crate::profile::engine::{Judge, Mappings};
use crate::profile::zone_tables::TableId;
use crate::profile::{Profile, Status};

pub struct ProfileAudit<'p> {
    pub profile: &'p Profile,
    pub labels: Labels,
    pub clusters: Clusters,
    pub findings: Findings,
    pub histories: Histories,
    /// The checks that the options or the policy turn off.
    pub skipped: Vec<Skip>,
}

impl ProfileAudit<'_> {
    /// The label's status, or `None` if the registration has no row in `labels.parquet` under this profile.
    #[inline]
    pub fn status(&self, row: Row) -> Option<Status> {
        let has_row = self.labels.always_has_row(row) || self.clusters.has_partner(row);
        has_row.then(|| self.labels.assessment(row).status)
    }

    /// The index label, or `None` if the label does not decode, or is outside the scope and collides with
    /// nothing.
    #[inline]
    pub fn index_label(&self, row: Row) -> Option<&str> {
        (self.labels.is_judged(row) || self.clusters.has_partner(row)).then(|| self.labels.index_label(row))
    }

    /// The id of the policy's table that judged a registration.
    #[inline]
    pub fn table(&self, row: Row) -> Option<&str> {
        Some(&self.profile.policy.as_ref()?.table(self.labels.assessment(row).table?).id)
    }

    pub fn cluster_index_label(&self, cluster: &Cluster) -> &str {
        self.labels.index_label(cluster.indexed_by)
    }

    /// The registration's disposition as a variant of its cluster's primary, or `None` if it has no primary.
    #[inline]
    pub fn disposition(&self, row: Row) -> Option<&str> {
        let cluster = self.clusters.of(row)?;
        if cluster.primary == Some(row) {
            return Some("primary");
        }
        Some(self.profile.table(cluster.table).engine.disposition_name(cluster.member(row)?.disposition?))
    }

    /// The id of another table under which `primary` would permit `member`. There is none if the primary's
    /// record declares its table, because then the table was not assumed.
    pub fn permitting_table(&self, names: Names, member: Row, primary: Row) -> Option<&str> {
        let (policy, original) = (self.profile.policy.as_ref()?, names.get(primary));
        let zone_tables = self.profile.tables_by_zone.in_zone(original.zone());
        if policy.declared_table(zone_tables, original.table).is_some() {
            return None;
        }
        let [member, points] = [member, primary].map(|row| names.code_points(row));
        let permits = |table: &TableId| {
            let (mut judge, mut mappings) =
                (Judge::new(&self.profile.table(*table).engine), Mappings::default());
            let is_valid = judge.status(&points) == Status::Valid;
            mappings.load(&mut judge, &points);
            is_valid && self.profile.disposition(mappings.outcome(&mut judge, &member)).is_permitted()
        };
        let others = zone_tables
            .tables
            .iter()
            .copied()
            .filter(|&table| Some(table) != self.labels.assessment(primary).table);
        others
            .filter_map(|table| self.profile.disposing_table(Some(table)))
            .find(permits)
            .map(|table| &policy.table(table).id[..])
    }

    pub fn findings_with_states(&self) -> impl Iterator<Item = (&RawFinding, State)> {
        self.findings.all.iter().zip(self.histories.iter().map(|history| history.state))
    }
}
