//! Reads what notices need of a stored report besides its findings: the summary, the clusters and the names' records.

use std::path::Path;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use serde::Deserialize;

use super::recipients::{Recipient, Registrars};
use crate::audit::{PrimaryBasis, Verdict};
use crate::error::Result;
use crate::report::stored::CompleteReport;
use crate::report::summary::Title;

/// A stored report, with the keys of `summary.json` that notices use.
#[derive(Deserialize)]
pub struct NoticeReport {
    #[serde(skip)]
    pub stored: CompleteReport,
    pub time: String,
    command: String,
    pub profiles: Vec<NoticeProfile>,
    pub baseline: Option<NoticeBaseline>,
}

#[derive(Deserialize)]
pub struct NoticeProfile {
    /// The name may be a path on the registry's machine, so no notice shows it.
    pub name: String,
    pub short_name: String,
    /// The title of each of the profile's tables. An older report has no titles.
    #[serde(default)]
    pub titles: Vec<Title>,
    /// The ids of a policy's tables. A single table has none.
    #[serde(default, rename = "table")]
    pub table_ids: HashMap<String, u64>,
}

#[derive(Deserialize)]
pub struct NoticeBaseline {
    pub time: String,
}

pub struct StoredCluster {
    pub is_conflict: bool,
    /// The input shows which name is the primary.
    pub has_sure_primary: bool,
    /// The primary name. It is empty if the cluster has no primary.
    pub primary: String,
    pub members: Vec<Arc<str>>,
}

/// One profile's clusters.
#[derive(Default)]
pub struct StoredClusters {
    pub all: Vec<StoredCluster>,
    /// The index in `all` of each member's cluster.
    pub numbers: HashMap<Arc<str>, usize>,
}

impl StoredClusters {
    pub fn of(&self, name: &str) -> Option<&StoredCluster> {
        Some(&self.all[*self.numbers.get(name)?])
    }

    pub fn has_in_one_conflict(&self, one: &str, other: &str) -> bool {
        self.of(one).is_some_and(|cluster| cluster.is_conflict)
            && self.numbers.get(one) == self.numbers.get(other)
    }
}

/// A name's record. Another registrar's notice gets only conclusions from the record, never its fields.
pub struct Record {
    pub registrant: Box<str>,
    pub registrar: Box<str>,
    pub created: Option<i64>,
    pub recipient: Arc<Recipient>,
}

/// The records by domain name.
pub type Records = HashMap<Arc<str>, Record>;

impl NoticeReport {
    pub fn open(folder: &Path) -> Result<Self> {
        let stored = CompleteReport::open(folder, "a notice could say that a registered name is missing")?;
        let report: Self = stored.summary()?;
        Ok(Self { stored, ..report })
    }

    pub fn is_migration(&self) -> bool {
        self.command == "migrate"
    }

    /// Reads the clusters of each profile, in the order of the profiles.
    pub fn clusters(&self) -> Result<Vec<StoredClusters>> {
        let mut all: Vec<StoredClusters> = self.profiles.iter().map(|_| StoredClusters::default()).collect();
        self.stored.read(
            "clusters",
            Some(&["profile", "verdict", "domains", "primary_domain", "primary_basis"]),
            |row| {
                let Some(clusters) = self.place_of(row.text("profile")).map(|place| &mut all[place]) else {
                    return Ok(());
                };
                let members: Vec<Arc<str>> = row.list("domains").into_iter().map(Arc::from).collect();
                let number = clusters.all.len();
                clusters.numbers.extend(members.iter().map(|name| (name.clone(), number)));
                clusters.all.push(StoredCluster {
                    is_conflict: row.text("verdict") == Verdict::Conflict.as_str(),
                    has_sure_primary: PrimaryBasis::named(row.text("primary_basis"))
                        .is_some_and(|basis| basis != PrimaryBasis::Assumed),
                    primary: row.text("primary_domain").to_owned(),
                    members,
                });
                Ok(())
            },
        )?;
        Ok(all)
    }

    pub fn place_of(&self, profile: &str) -> Option<usize> {
        self.profiles.iter().position(|rules| rules.name == profile)
    }

    /// Reads the record of each wanted name.
    pub fn records(&self, mut wanted: HashSet<Arc<str>>) -> Result<Records> {
        let (mut registrars, mut records) = (Registrars::default(), Records::with_capacity(wanted.len()));
        let mut as_written = HashSet::<Arc<Recipient>>::new();
        self.stored.read(
            "labels",
            Some(&["domain", "registrant", "registrar", "registrar_name", "created"]),
            |row| {
                let (id, name) = (row.text("registrar"), row.text("registrar_name"));
                registrars.add(id, name);
                if let Some(domain) = wanted.take(row.text("domain")) {
                    let record = Record {
                        registrant: row.text("registrant").into(),
                        registrar: id.into(),
                        created: row.number("created"),
                        recipient: as_written.get_or_insert(Recipient::as_written(id, name).into()).clone(),
                    };
                    records.insert(domain, record);
                }
                Ok(())
            },
        )?;
        if let Some(name) = wanted.iter().min() {
            return Err(self.stored.damaged("labels.parquet", format!("it lacks {name}")));
        }
        let settled: HashMap<_, _> =
            as_written.iter().map(|written| (written, Arc::new(registrars.settle(written)))).collect();
        records.values_mut().for_each(|record| record.recipient = settled[&record.recipient].clone());
        Ok(records)
    }
}
