//! Remembers the names that once were a *bundle*: variants with one holder.
//!
//! A conflict between such names is never excused by their age. So the series remembers bundles through
//! transfers, deletions, and audits whose input shows no holders.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::Baseline;
use crate::audit::{Evidence, Names, ProfileAudit, Row, Verdict, ZoneGroup};

/// Bundles, each as the list of its names.
#[derive(Default)]
pub struct Bundles {
    all: Vec<Vec<String>>,
    /// For each name, the places of its bundles in `all`.
    numbers: HashMap<String, Vec<usize>>,
}

impl Bundles {
    pub fn new(all: Vec<Vec<String>>) -> Self {
        let mut numbers = HashMap::<String, Vec<usize>>::new();
        for (number, bundle) in all.iter().enumerate() {
            for name in bundle {
                numbers.entry_ref(name).or_default().push(number);
            }
        }
        Self { all, numbers }
    }

    pub(super) fn has_together(&self, one: &str, other: &str) -> bool {
        let [one, other] = [one, other].map(|name| self.numbers.get(name).map_or(&[][..], Vec::as_slice));
        one.iter().any(|bundle| other.contains(bundle))
    }
}

/// The names still registered of each earlier bundle, unless this audit shows that they are still one bundle.
pub(super) fn former(baseline: &Baseline, names: Names, audits: &[ProfileAudit]) -> BTreeSet<Vec<String>> {
    let earlier = baseline.bundles.all.par_iter().chain(&baseline.former_bundles.all);
    let left: Vec<Vec<Row>> =
        earlier.map(|bundle| bundle.iter().filter_map(|name| names.find(name)).collect()).collect();
    let across_zones = audits.iter().flat_map(|audited| {
        let holder = Evidence::of_holder(audited.profile);
        audited
            .clusters
            .zone_groups
            .iter()
            .flat_map(move |group| by_earlier_holder(group, holder, baseline, names))
    });
    let open = left
        .into_iter()
        .chain(across_zones)
        .filter(|rows| rows.len() > 1 && !audits.iter().any(|audited| is_one_bundle(rows, audited)));
    open.map(|rows| rows.into_iter().map(|row| names.domain(row).to_owned()).collect()).collect()
}

/// Divides a group by the holders that its names had in the baseline, because a report lists no bundles
/// across variant zones.
fn by_earlier_holder(
    group: &ZoneGroup,
    holder: Evidence,
    baseline: &Baseline,
    names: Names,
) -> Vec<Vec<Row>> {
    let mut sets = BTreeMap::<&str, Vec<Row>>::new();
    for &row in &group.rows {
        if let Some(then) = baseline.names.get(row, names.registrations).filter(|then| holder.is_known(then))
        {
            sets.entry(holder.value(&then)).or_default().push(row);
        }
    }
    sets.into_values().filter(|rows| names.span_zones(rows)).collect()
}

fn is_one_bundle(rows: &[Row], audited: &ProfileAudit) -> bool {
    let clusters = &audited.clusters;
    let is_in_one_zone = clusters.of(rows[0]).is_some_and(|cluster| {
        cluster.verdict == Verdict::Bundle && rows.iter().all(|&row| cluster.member(row).is_some())
    });
    let is_across_zones = clusters.zone_group_of(rows[0]).is_some_and(|group| {
        group.reference.is_none()
            && group.evidence == Evidence::of_holder(audited.profile)
            && rows.iter().all(|row| group.rows.binary_search(row).is_ok())
            && rows.iter().any(|&row| {
                clusters.number_of(row).is_none_or(|own| Some(own) != clusters.number_of(rows[0]))
            })
    });
    is_in_one_zone || is_across_zones
}
