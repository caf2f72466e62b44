//! Gathers the facts about each finding of one profile, from which `state.rs` decides the finding's state.

use rayon::prelude::*;

use super::state::{Since, StateFacts, decide};
use super::{Baseline, History, Series};
use crate::audit::cluster::Clusters;
use crate::audit::findings::Findings;
use crate::audit::{Code, Detail, Evidence, Names, RawFinding, Row, State};
use crate::date::DAY;
use crate::input::{BLOCK, Registration};
use crate::name::ACE_PREFIX;
use crate::profile::Profile;

/// The facts about a conflict that depend on all names of its cluster.
#[derive(Clone, Copy, Default)]
struct ClusterFacts {
    is_old: bool,
    newcomer: Option<Row>,
}

struct Gatherer<'a> {
    names: Names<'a>,
    profile: &'a Profile,
    series: &'a Series,
    /// No profile of the baseline has the same rules as `profile`.
    have_rules_changed: bool,
}

/// Makes the history of each finding.
pub fn histories(
    names: Names,
    clusters: &Clusters,
    findings: &Findings,
    profile: &Profile,
    series: &Series,
) -> Histories {
    let mut earlier_profiles = series.baseline.iter().flat_map(|baseline| &baseline.profiles);
    let have_rules_changed = earlier_profiles.all(|then| then.sha256 != profile.sha256);
    let gatherer = Gatherer { names, profile, series, have_rules_changed };
    let of_clusters: Vec<ClusterFacts> =
        clusters.all.par_iter().map(|cluster| gatherer.cluster_facts(cluster.rows())).collect();
    let of_zone_groups: Vec<ClusterFacts> =
        clusters.zone_groups.iter().map(|group| gatherer.cluster_facts(group.rows.iter().copied())).collect();
    let history = |finding: &RawFinding| {
        let cluster_facts = match finding.detail {
            Detail::Conflict { .. } => clusters.number_of(finding.row).map(|number| of_clusters[number]),
            Detail::VariantZones { .. } => {
                clusters.zone_group_number_of(finding.row).map(|number| of_zone_groups[number])
            }
            _ => None,
        };
        gatherer.history(finding, cluster_facts)
    };
    Histories(findings.all.par_chunks(BLOCK).map(|findings| findings.iter().map(history).collect()).collect())
}

/// The history of each finding, by the finding's number.
pub struct Histories(Vec<Runs>);

/// The histories of a block of findings. Most equal the history before them, and are stored once.
struct Runs {
    histories: Vec<History>,
    places: Vec<u16>,
}

impl FromIterator<History> for Runs {
    fn from_iter<I: IntoIterator<Item = History>>(all: I) -> Self {
        let mut histories = Vec::new();
        let place = |history| {
            if histories.last() != Some(&history) {
                histories.push(history);
            }
            histories.len() as u16 - 1
        };
        Self { places: all.into_iter().map(place).collect(), histories }
    }
}

impl Histories {
    pub fn iter(&self) -> impl Iterator<Item = &History> {
        self.0.iter().flat_map(|runs| runs.places.iter().map(|&place| &runs.histories[usize::from(place)]))
    }
}

impl std::ops::Index<usize> for Histories {
    type Output = History;

    fn index(&self, number: usize) -> &History {
        let runs = &self.0[number / BLOCK];
        &runs.histories[usize::from(runs.places[number % BLOCK])]
    }
}

impl Gatherer<'_> {
    fn is_old(&self, row: Row) -> bool {
        let is_before = |day: i64| self.names.get(row).created.is_some_and(|created| created < day);
        self.series.exempt_before.is_some_and(is_before)
    }

    fn cluster_facts(&self, mut rows: impl Iterator<Item = Row> + Clone) -> ClusterFacts {
        let is_newcomer = |baseline: &Baseline, row: Row| {
            !baseline.names.has(row) && baseline.names.has_zone(self.names.zone(row))
        };
        // An IDN is preferred as the newcomer: an ASCII name may have been registered all along, without a
        // row in the baseline.
        let newcomer = self.series.baseline.as_ref().and_then(|baseline| {
            let newcomers = rows.clone().filter(|&row| is_newcomer(baseline, row));
            newcomers.min_by_key(|&row| !self.names.domain(row).starts_with(ACE_PREFIX))
        });
        ClusterFacts { is_old: rows.all(|row| self.is_old(row)), newcomer }
    }

    fn history(&self, finding: &RawFinding, cluster_facts: Option<ClusterFacts>) -> History {
        let (series, rows) = (self.series, || [finding.row].into_iter().chain(finding.detail.related()));
        let earlier = series.earlier(finding.id);
        let newcomer = cluster_facts.and_then(|cluster_facts| cluster_facts.newcomer);
        let baseline = series.baseline.as_ref();
        let since = baseline.map(|baseline| self.since(baseline, finding, newcomer)).unwrap_or_default();
        let arisen = if since.arises(earlier.is_some()) {
            Some(series.ordered_time)
        } else {
            earlier
                .and_then(|earlier| earlier.arisen)
                .or_else(|| baseline?.arisen_elsewhere.get(&finding.id).copied())
        };
        let waiver = series.waivers.covering(finding, arisen, self.names, self.profile);
        let state = decide(StateFacts {
            is_old: cluster_facts
                .map_or_else(|| rows().all(|row| self.is_old(row)), |cluster_facts| cluster_facts.is_old),
            is_waived: waiver.is_some(),
            earlier: earlier.map(|earlier| earlier.state),
            has_arisen: arisen.is_some(),
            since,
        });
        let kept = earlier.filter(|_| state != State::New);
        let first_seen = kept.map_or(series.time, |earlier| earlier.first_seen);
        History { state, first_seen, waiver, arisen, newcomer }
    }

    fn since(&self, baseline: &Baseline, finding: &RawFinding, newcomer: Option<Row>) -> Since {
        if !baseline.names.has_zone(self.names.zone(finding.row)) {
            return Since::default();
        }
        let (related, holder) = (finding.detail.related(), Evidence::of_holder(self.profile));
        let then_and_now = || {
            let rows = [finding.row].into_iter().chain(related);
            rows.map(|row| (baseline.names.get(row, self.names.registrations), self.names.get(row)))
        };
        let day = |name: &Registration| name.created.map(|created| created.div_euclid(DAY));
        let is_another = |then: &Registration, now: &Registration| {
            day(then).zip(day(now)).is_some_and(|(then, now)| then != now)
                || related.is_some() && holder.differs(then, now)
        };
        let is_the_same = |then: &Registration, now: &Registration| {
            day(then) == day(now) && Evidence::ALL.iter().all(|field| field.value(then) == field.value(now))
        };
        let rival =
            related.filter(|_| finding.code() == Code::VariantConflict).map(|row| self.names.domain(row));
        let own = self.names.domain(finding.row);
        Since {
            has_other_names: then_and_now()
                .any(|(then, now)| then.is_some_and(|then| is_another(&then, &now))),
            has_newcomer: newcomer.is_some(),
            could_have_been_found: related.is_some() || baseline.names.has(finding.row),
            is_made_by_rules: self.have_rules_changed
                && then_and_now().all(|(then, now)| then.is_some_and(|then| is_the_same(&then, &now))),
            was_bundle: rival.is_some_and(|rival| baseline.bundles.has_together(own, rival)),
            was_former_bundle: rival.is_some_and(|rival| baseline.former_bundles.has_together(own, rival)),
        }
    }
}
