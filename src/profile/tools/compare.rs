//! What changes between two tables: characters, pairs that collide, and dispositions.

use std::collections::{BTreeMap, BTreeSet};

use super::dispositions::{self, ChangedDisposition};
use super::surroundings::{Surroundings, neighbours};
use crate::name::domain::both_forms;
use crate::name::idna2008;
use crate::profile::{Profile, Status};

/// Two spellings that collide under one table and not under the other.
pub struct ChangedPair {
    pub pair: [Vec<char>; 2],
    /// Two short labels that show the change.
    pub example: [String; 2],
}

/// The changes from a first table to a second.
#[derive(Default)]
pub struct Changes {
    /// The elements that an original label may have only under the second table.
    pub gained: Vec<Vec<char>>,
    /// The elements that an original label may have only under the first table, each with whether the second table
    /// keeps it as a variant.
    pub lost: Vec<(Vec<char>, bool)>,
    pub begin_to_collide: Vec<ChangedPair>,
    pub cease_to_collide: Vec<ChangedPair>,
    pub dispositions: Vec<ChangedDisposition>,
}

pub fn compare(from: &Profile, to: &Profile) -> Changes {
    let [before, after] = [from, to].map(repertoire);
    let only_in =
        |these: &BTreeMap<&Vec<char>, bool>, those: &BTreeMap<&Vec<char>, bool>| -> Vec<Vec<char>> {
            these
                .iter()
                .filter(|&(points, &proper)| proper && those.get(points) != Some(&true))
                .map(|(&points, _)| points.clone())
                .collect()
        };
    let lost = only_in(&before, &after)
        .into_iter()
        .map(|points| (points.clone(), after.contains_key(&points)))
        .collect();
    let mut changes = Changes { gained: only_in(&after, &before), lost, ..Changes::default() };

    let surroundings = Surroundings::of(&[from, to]);
    let mut judges = [from, to].map(Profile::judges);
    for (a, b) in candidate_pairs(from).union(&candidate_pairs(to)) {
        // For each direction of change, `best` has the example with the most labels that are not invalid.
        let mut best: [Option<(usize, [String; 2])>; 2] = [None, None];
        let named = neighbours([from, to], &[a, b]);
        for (first, second) in surroundings.around_with(a, b, &named) {
            let mut usable = usize::from(idna2008::is_valid(&first) && idna2008::is_valid(&second)) * 4;
            for (side, label) in [0, 1].into_iter().flat_map(|side| [(side, &first), (side, &second)]) {
                let mut tables = judges[side].iter_mut();
                usable += usize::from(tables.any(|judge| judge.status(label) != Status::Invalid));
            }
            let collide =
                [from, to].map(|profile| profile.tables_by_zone.all.merged.collider.collide(&first, &second));
            let slot = &mut best[usize::from(collide[0])];
            if collide[0] != collide[1] && slot.as_ref().is_none_or(|(known, _)| usable > *known) {
                *slot = Some((usable, [first, second].map(String::from_iter)));
            }
        }
        for (found, list) in
            best.into_iter().zip([&mut changes.begin_to_collide, &mut changes.cease_to_collide])
        {
            list.extend(found.map(|(_, example)| ChangedPair { pair: [a.clone(), b.clone()], example }));
        }
    }
    changes.dispositions = dispositions::changed([from, to], &surroundings);
    changes
}

/// What any of a profile's tables lists, and whether an original label may have it.
fn repertoire(profile: &Profile) -> BTreeMap<&Vec<char>, bool> {
    let mut repertoire = BTreeMap::new();
    for (_, table) in profile.tables() {
        let elements = table.engine.ruleset.elements.iter().enumerate();
        for (number, element) in elements.filter(|(_, element)| !element.unlisted) {
            *repertoire.entry(&element.code_points).or_default() |= table.engine.is_proper(number);
        }
    }
    repertoire
}

/// Pairs that may collide somewhere: those that map to each other, or share a stated index.
fn candidate_pairs(profile: &Profile) -> BTreeSet<(Vec<char>, Vec<char>)> {
    let mut pairs = BTreeSet::new();
    let mut add = |a: &[char], b: &[char]| _ = a != b && pairs.insert((a.min(b).to_vec(), a.max(b).to_vec()));
    let mut by_index = BTreeMap::<char, Vec<char>>::new();
    for element in profile.engine.ruleset.sources() {
        element.variants.iter().for_each(|variant| add(&element.code_points, &variant.code_points));
        for &(_, index) in &element.indexes {
            let sharing = by_index.entry(index).or_insert_with(|| vec![index]);
            sharing.iter().for_each(|&other| add(&element.code_points, &[other]));
            sharing.push(element.code_points[0]);
        }
    }
    pairs
}

/// What a policy says besides its tables' content, a line for each setting. A table alone has the defaults.
pub fn settings(profile: &Profile) -> BTreeSet<String> {
    let Some(policy) = &profile.policy else {
        return ["same_holder = registrant", "same_name_servers = false"].map(String::from).into();
    };
    let zones = |zones: &[String]| {
        Vec::from_iter(BTreeSet::from_iter(zones.iter().map(|zone| both_forms(zone)))).join(", ")
    };
    let version = |table: &Profile| format!("{} (SHA-256 {})", table.short_name, &table.sha256[..8]);
    let mut lines = BTreeSet::from([
        format!("same_holder = {}", policy.same_holder),
        format!("same_name_servers = {}", policy.same_name_servers),
    ]);
    for table in &policy.tables {
        let offered = table.zones.as_deref().map_or("every zone".to_owned(), zones);
        lines.insert(format!(
            "table {}: {}, in {offered}; variants = {}",
            table.id,
            version(&table.profile),
            table.variants
        ));
    }
    if policy.tables.len() > 1 {
        lines.insert(format!(
            "order of tables: {}",
            Vec::from_iter(policy.tables.iter().map(|table| &table.id[..])).join(", ")
        ));
    }
    lines.extend(policy.collisions.iter().map(|table| format!("collisions: {}", version(table))));
    lines.extend(policy.variant_zones.iter().map(|set| format!("variant_zones: {}", zones(set))));
    lines.extend(policy.reserved.iter().map(|reserved| format!("reserved: {}", both_forms(&reserved.label))));
    lines
}
