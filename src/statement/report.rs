//! Reads the keys of a stored report's summary that statements use.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Deserialize;

use crate::error::{Error, Result, bail};
use crate::input::{self, DepositType, Format, Role};
use crate::name::domain::{self, both_forms};
use crate::report::stored::CompleteReport;
use crate::report::summary::{MOST_ZONES, PolicySummary, Title, ZoneSummary};
use crate::text::{quoted, thousands};

#[derive(Deserialize)]
pub struct StatementSummary {
    pub tool_version: String,
    pub unicode_version: String,
    pub time: String,
    command: String,
    pub options: StoredOptions,
    pub inputs: Vec<InputFile>,
    profiles: Vec<StatementProfile>,
    pub baseline: Option<StatementBaseline>,
    zones: Vec<ZoneSummary>,
    more_zones: u64,
}

#[derive(Deserialize)]
pub struct StoredOptions {
    /// The columns, sheets and files that the audit was told to leave out.
    pub ignore: Vec<String>,
}

#[derive(Deserialize)]
pub struct InputFile {
    path: String,
    pub format: Option<Format>,
    pub sha256: Option<String>,
    pub soa_serial: Option<u32>,
    pub watermark: Option<String>,
    pub deposit: Option<StoredDeposit>,
    columns: BTreeMap<Role, String>,
}

#[derive(Deserialize)]
pub struct StoredDeposit {
    #[serde(rename = "type")]
    pub kind: DepositType,
}

impl InputFile {
    /// The last part of the input's path, whichever system the audit ran on.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}

/// One profile.
#[derive(Deserialize)]
pub struct StatementProfile {
    /// The name may be a path on the registry's machine, so no statement shows it.
    pub name: String,
    pub sha256: String,
    pub titles: Vec<Title>,
    pub policy: Option<PolicySummary>,
    /// The checks that were turned off, each as `code` or `code/rule`.
    pub skipped: Vec<String>,
    pub unsearched: u64,
}

#[derive(Deserialize)]
pub struct StatementBaseline {
    pub time: String,
}

pub struct StatementReport {
    pub stored: CompleteReport,
    pub summary: StatementSummary,
}

impl StatementReport {
    pub fn open(folder: &Path) -> Result<Self> {
        let stored = CompleteReport::open(folder, "a statement could say that a check has passed")?;
        if !stored.has_key("zones") {
            return Err(stored.refusal(
                "the report is of an earlier release, and lacks the results for each zone; audit again",
            ));
        }
        let report = Self { summary: stored.summary()?, stored };
        let StatementSummary { zones, profiles, inputs, .. } = &report.summary;
        let fits = |zone: &ZoneSummary| {
            let has_tables = zone.profiles.iter().zip(profiles).all(|(own, rules)| {
                own.tables.iter().chain(&own.variant_zone_tables).all(|&place| place < rules.titles.len())
            });
            has_tables
                && zone.profiles.len() == profiles.len()
                && zone.inputs.iter().all(|&place| place < inputs.len())
        };
        if profiles.is_empty() || !zones.iter().all(fits) {
            return Err(report
                .stored
                .damaged("summary.json", "its zones do not fit its profiles and inputs"));
        }
        Ok(report)
    }

    /// The profiles in force. The target of a migration is not in force yet, so no statement mentions it.
    pub fn profiles(&self) -> &[StatementProfile] {
        let profiles = &self.summary.profiles;
        if self.summary.command == "migrate" { &profiles[..1] } else { profiles }
    }

    /// Whether a profile of this name is the target of a migration.
    pub fn is_target(&self, profile: &str) -> bool {
        self.summary.profiles[self.profiles().len()..].iter().any(|rules| rules.name == profile)
    }

    pub fn zones(&self) -> &[ZoneSummary] {
        &self.summary.zones
    }

    /// Returns the zones that the user typed, or all zones if `typed` is empty, in the report's order.
    pub fn choose_zones(&self, typed: &[String]) -> Result<Vec<&ZoneSummary>> {
        let mut wanted = BTreeSet::new();
        for text in typed {
            let name = domain::normalise(text)
                .map_err(|bad| Error::new(format!("--zone {} {bad}", quoted(text))))?;
            if !self.zones().iter().any(|zone| zone.zone == name) {
                bail!("the report has no zone {}; {}", both_forms(&name), self.which_zones());
            }
            wanted.insert(name);
        }
        if typed.is_empty() && (self.zones().is_empty() || self.summary.more_zones > 0) {
            return Err(self.stored.refusal(format!("no statement can be written; {}", self.which_zones())));
        }
        Ok(self.zones().iter().filter(|zone| typed.is_empty() || wanted.contains(&zone.zone)).collect())
    }

    fn which_zones(&self) -> String {
        const LISTED: usize = 10;
        let names = Vec::from_iter(self.zones().iter().take(LISTED).map(|zone| both_forms(&zone.zone)));
        match self.zones().len() {
            _ if self.summary.more_zones > 0 => format!(
                "the input is past the limit of {} zones, so audit fewer at once",
                thousands(MOST_ZONES as u64)
            ),
            0 => "its input has only ASCII labels with no zone, so audit again with --origin".to_owned(),
            1..=LISTED => format!("it has {}", names.join(", ")),
            _ => format!("it has {}, and the others that summary.json lists", names.join(", ")),
        }
    }

    pub fn inputs_of(&self, zone: &ZoneSummary) -> impl Iterator<Item = &InputFile> {
        zone.inputs.iter().map(|&place| &self.summary.inputs[place])
    }

    /// The roles that some input of the zone has.
    pub fn roles_of(&self, zone: &ZoneSummary) -> BTreeSet<Role> {
        self.inputs_of(zone).flat_map(|file| input::roles(file.format, file.columns.keys())).collect()
    }
}
