//! Reads what statements need of a stored report's findings: their names, kinds, states and dates, and nothing else.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::checks::{Check, Failures};
use super::report::StatementReport;
use crate::audit::states::Resolution;
use crate::audit::{Code, State};
use crate::error::{Result, bail};
use crate::name::domain;
use crate::report::guidance::FindingKind;
use crate::report::stored::StoredRow;
use crate::report::summary::ZoneSummary;
use crate::text::given;

/// The most names with open findings that a statement lists under one profile, and the most resolved findings.
pub const MOST_LISTED: usize = 1000;

#[derive(Default)]
pub struct ZoneFindings {
    /// The findings under each profile in force.
    pub profiles: Vec<ProfileFindings>,
    /// How many of the baseline's findings are gone, for each resolution.
    pub resolutions: BTreeMap<Resolution, u64>,
    /// The first of the resolved findings, up to [`MOST_LISTED`].
    pub resolved: Vec<Resolved>,
}

#[derive(Clone, Default)]
pub struct ProfileFindings {
    pub failures: BTreeMap<Check, Failures>,
    /// The first names that have findings which are not exempt.
    pub open: BTreeMap<String, Vec<OpenFinding>>,
}

#[derive(Clone)]
pub struct OpenFinding {
    pub kind: FindingKind,
    /// The other name. It is in the same zone, unless the finding is a conflict across variant zones.
    pub related_domain: Option<String>,
    pub position: Option<usize>,
    pub first_seen: Option<i64>,
}

pub struct Resolved {
    pub domain: String,
    pub kind: FindingKind,
    pub resolution: Resolution,
}

/// Reads the findings of each of these zones, in the same order.
pub fn read(report: &StatementReport, zones: &[&ZoneSummary]) -> Result<Vec<ZoneFindings>> {
    let profiles = || vec![ProfileFindings::default(); report.profiles().len()];
    let mut all =
        Vec::from_iter(zones.iter().map(|_| ZoneFindings { profiles: profiles(), ..Default::default() }));
    let places: HashMap<&str, usize> = zones.iter().map(|zone| zone.zone.as_str()).zip(0..).collect();
    let place_of = |name: &str| places.get(domain::split(name).1).copied();

    let columns = ["profile", "code", "rule", "state", "domain", "related_domain", "position", "first_seen"];
    report.stored.read("findings", Some(&columns), |row| {
        if report.is_target(row.text("profile")) {
            return Ok(());
        }
        let profile = report.profiles().iter().position(|rules| rules.name == row.text("profile"));
        let (kind, state) = (kind_of(row)?, State::named(row.text("state")));
        let (Some(profile), Some(check), Some(state)) = (profile, Check::of(kind), state) else {
            bail!("a finding has a profile that the summary lacks, or no state");
        };
        for (name, other) in sides(row, check) {
            let Some(place) = place_of(name) else { continue };
            let findings = &mut all[place].profiles[profile];
            let first_seen = row.number("first_seen");
            findings.failures.entry(check).or_default().add(state, first_seen);
            if state != State::Exempt {
                let position = row.number("position").and_then(|position| position.try_into().ok());
                let related_domain = other.map(str::to_owned);
                findings.list(name, OpenFinding { kind, related_domain, position, first_seen });
            }
        }
        Ok(())
    })?;

    let columns = ["profile", "code", "rule", "domain", "related_domain", "resolution"];
    report.stored.read("resolved", Some(&columns), |row| {
        let kind = kind_of(row)?;
        let Some(check) = Check::of(kind).filter(|_| !report.is_target(row.text("profile"))) else {
            return Ok(());
        };
        let Some(resolution) = Resolution::named(row.text("resolution")) else {
            bail!("a resolved finding lacks its resolution");
        };
        for (name, _) in sides(row, check) {
            let Some(findings) = place_of(name).map(|place| &mut all[place]) else { continue };
            *findings.resolutions.entry(resolution).or_default() += 1;
            if findings.resolved.len() < MOST_LISTED {
                findings.resolved.push(Resolved { domain: name.to_owned(), kind, resolution });
            }
        }
        Ok(())
    })?;
    Ok(all)
}

fn kind_of(row: StoredRow) -> Result<FindingKind> {
    match Code::named(row.text("code")) {
        Some(code) => Ok(FindingKind::of(code, row.text("rule"))),
        None => bail!("a finding has a code that this release lacks"),
    }
}

/// The names under which a finding counts, each with the other name. A conflict across variant zones counts in both
/// zones, or the statement of one of them would say that the check has passed.
fn sides<'a>(row: StoredRow<'a>, check: Check) -> impl Iterator<Item = (&'a str, Option<&'a str>)> {
    let (own, other) = (row.text("domain"), given(row.text("related_domain")));
    let across = other.filter(|_| check == Check::VariantZones);
    let shown = across.or(other.filter(|other| domain::split(other).1 == domain::split(own).1));
    [(own, shown)].into_iter().chain(across.map(|other| (other, Some(own))))
}

impl ProfileFindings {
    /// Keeps only the first names in sort order, so that memory does not grow with the findings. A name can be in any
    /// number of conflicts across variant zones, so each name keeps only its first few findings.
    fn list(&mut self, name: &str, finding: OpenFinding) {
        const MOST_OF_A_NAME: usize = 20;
        let is_past = |(last, _): (&String, _)| name > last.as_str();
        if self.open.len() == MOST_LISTED && self.open.last_key_value().is_some_and(is_past) {
            return;
        }
        let own = self.open.entry(name.to_owned()).or_default();
        if own.len() < MOST_OF_A_NAME {
            own.push(finding);
        }
        if self.open.len() > MOST_LISTED {
            self.open.pop_last();
        }
    }
}
