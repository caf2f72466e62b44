//! What the stages gave for one profile, and the report's columns that draw on several of them.

use super::cluster::Clusters;
use super::findings::Findings;
use super::judge::Labels;
use super::series::History;
use super::{Cluster, RawFinding, Row, State};
use crate::profile::{Profile, Status};

pub struct ProfileAudit<'p> {
    pub profile: &'p Profile,
    pub labels: Labels,
    pub clusters: Clusters,
    pub findings: Findings,
    /// One for each finding.
    pub histories: Vec<History>,
}

impl ProfileAudit<'_> {
    /// `None` if the registration gets no row under this profile.
    #[inline]
    pub fn status(&self, row: Row) -> Option<Status> {
        self.labels.status(row)
    }

    /// `None` if the label is outside the scope or does not decode.
    #[inline]
    pub fn index_label(&self, row: Row) -> Option<&str> {
        self.labels.is_judged(row).then(|| self.labels.index_label(row))
    }

    pub fn cluster_index_label(&self, cluster: &Cluster) -> &str {
        self.labels.index_label(cluster.members[0].row)
    }

    /// `None` unless the registration is in a cluster that has a primary.
    #[inline]
    pub fn disposition(&self, row: Row) -> Option<&str> {
        let cluster = self.clusters.of(row)?;
        if cluster.primary == Some(row) {
            return Some("primary");
        }
        Some(self.profile.engine.disposition_name(cluster.member(row)?.disposition?))
    }

    pub fn findings_with_states(&self) -> impl Iterator<Item = (&RawFinding, State)> {
        self.findings.all.iter().zip(self.histories.iter().map(|history| history.state))
    }
}
