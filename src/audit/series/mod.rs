//! The fourth stage: where each finding stands in a series of audits.

mod baseline;
mod bundles;
mod comparison;
mod turnover;

use rayon::prelude::*;

pub use baseline::{Baseline, EarlierFinding, EarlierNames, EarlierProfile};
pub use bundles::Bundles;
pub(super) use comparison::compare;
pub use comparison::{Comparison, Resolution};
pub use turnover::Turnover;

use super::cluster::Clusters;
use super::findings::Findings;
use super::waivers::{WaiverId, Waivers};
use super::{Code, Detail, Evidence, Id, Names, Options, RawFinding, Row, State};
use crate::error::{Error, Result};
use crate::input::Registration;
use crate::input::dates::{self, DAY, SECOND};
use crate::profile::Profile;

/// What came before an audit, and what excuses a finding.
#[derive(Default)]
pub struct Series {
    /// When the audit runs, to the second.
    pub time: i64,
    pub exempt_before: Option<i64>,
    pub waivers: Waivers,
    pub baseline: Option<Baseline>,
    /// What was odd about the baseline's folder.
    pub warnings: Vec<String>,
}

/// Where one finding stands.
#[derive(Debug, Clone, Copy)]
pub struct History {
    pub state: State,
    /// The time of the audit in which it was last new, or else first listed.
    pub first_seen: i64,
    pub waiver: Option<WaiverId>,
}

impl Series {
    pub fn new(options: &Options, baseline: Option<Baseline>, warnings: Vec<String>) -> Result<Self> {
        let time = chrono::Utc::now().timestamp() * SECOND;
        let exempt_before = options.exempt_before.as_deref().map(dates::parse_certain).transpose();
        let exempt_before = exempt_before.map_err(|error| Error::new(format!("--exempt-before {error}")))?;
        Ok(Self { time, exempt_before, waivers: Waivers::load(options, time)?, baseline, warnings })
    }

    fn earlier(&self, id: Id) -> Option<&EarlierFinding> {
        self.baseline.as_ref()?.finding(id)
    }

    /// The history of a finding that nothing excuses and nothing renews.
    pub(super) fn history_by_id(&self, id: Id) -> History {
        match self.earlier(id) {
            Some(earlier) if !earlier.was_exempt => self.history(id, State::Known),
            _ => self.history(id, State::New),
        }
    }

    fn history(&self, id: Id, state: State) -> History {
        let earlier = self.earlier(id).filter(|_| state != State::New);
        let first_seen = earlier.map_or(self.time, |earlier| earlier.first_seen);
        History { state, first_seen, waiver: None }
    }

    fn is_old(&self, name: &Registration) -> bool {
        self.exempt_before.zip(name.created).is_some_and(|(before, created)| created < before)
    }
}

/// One history for each finding.
pub fn histories(
    names: Names,
    clusters: &Clusters,
    findings: &Findings,
    profile: &Profile,
    series: &Series,
) -> Vec<History> {
    let is_old = |row: Row| series.exempt_before.is_some() && series.is_old(&names.get(row));
    let old_clusters: Vec<bool> = clusters.all.par_iter().map(|cluster| cluster.rows().all(is_old)).collect();
    let old_zone_groups: Vec<bool> =
        clusters.zone_groups.iter().map(|group| group.rows.iter().copied().all(is_old)).collect();
    let holder = Evidence::of_holder(profile);
    // An old name does not excuse a new collision.
    let is_excused_by_age = |finding: &RawFinding| match finding.detail {
        Detail::Conflict { .. } => clusters.number_of(finding.row).is_some_and(|number| old_clusters[number]),
        Detail::VariantZones { .. } => {
            clusters.zone_group_number_of(finding.row).is_some_and(|number| old_zone_groups[number])
        }
        _ => is_old(finding.row) && finding.detail.related().is_none_or(is_old),
    };
    let history = |finding: &RawFinding| {
        let since = series.baseline.as_ref().map(|baseline| Since::new(baseline, finding, names, holder));
        let since = since.unwrap_or_default();
        let waiver = series.waivers.covering(finding, names, profile);
        let history = if waiver.is_some() {
            series.history(finding.id, State::Exempt)
        } else if since.has_other_names || since.was_bundle {
            series.history(finding.id, State::New)
        } else if is_excused_by_age(finding) && !since.was_former_bundle {
            series.history(finding.id, State::Exempt)
        } else {
            series.history_by_id(finding.id)
        };
        History { waiver, ..history }
    };
    findings.all.par_iter().map(history).collect()
}

/// What the baseline says of a finding's names.
#[derive(Default)]
struct Since {
    /// One was registered anew, or one of two has changed hands.
    has_other_names: bool,
    /// They are in conflict, and were one bundle.
    was_bundle: bool,
    /// They are in conflict, and were one bundle before the baseline.
    was_former_bundle: bool,
}

impl Since {
    fn new(baseline: &Baseline, finding: &RawFinding, names: Names, holder: Evidence) -> Self {
        let related = finding.detail.related();
        let has_changed = |row: Row| {
            let now = names.get(row);
            let day = |name: &Registration| name.created.map(|created| created.div_euclid(DAY));
            baseline.names.find(now.domain).is_some_and(|then| {
                day(&then).zip(day(&now)).is_some_and(|(then, now)| then != now)
                    || related.is_some() && holder.differs(&then, &now)
            })
        };
        let mut since = Self {
            has_other_names: has_changed(finding.row) || related.is_some_and(has_changed),
            ..Self::default()
        };
        if let Some(related) = related.filter(|_| finding.code() == Code::VariantConflict) {
            let [one, other] = [finding.row, related].map(|row| names.domain(row));
            since.was_bundle = baseline.bundles.has_together(one, other);
            since.was_former_bundle = baseline.former_bundles.has_together(one, other);
        }
        since
    }
}
