//! Where two labels that collide differ, and which of a policy's tables make them collide. Findings and `explain`
//! both use this module.
//!
//! A *stretch* is a place where the labels differ: the letters that one mapping replaces, and those that it writes.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use hashbrown::HashSet;

use super::Profile;
use super::engine::{Judge, Mappings};
use super::zone_tables::{TableId, ZoneTables};
use crate::fault::Difference;
use crate::name::ULabel;

/// The positions of a stretch in the first label, and in the second.
pub type Stretch = [Range<usize>; 2];

/// The stretches by which the first label's `mappings` make the second label, or `None` if they cannot make it.
pub fn mapped_stretches(mappings: &Mappings, labels: [&[char]; 2]) -> Option<Vec<Stretch>> {
    let (steps, _) = mappings.derivation(labels[1])?;
    Some(stretches(steps.iter().map(|step| [step.end - step.start, step.target.len()]), labels))
}

/// The stretches of two labels that are lined up letter by letter.
pub fn lettered_stretches(labels: [&[char]; 2]) -> Vec<Stretch> {
    let places = 0..labels[0].len().max(labels[1].len());
    stretches(places.map(|at| labels.map(|label| usize::from(at < label.len()))), labels)
}

/// `lengths` has, for each step, how many letters it takes of each label.
fn stretches(lengths: impl Iterator<Item = [usize; 2]>, [first, second]: [&[char]; 2]) -> Vec<Stretch> {
    let steps = lengths.scan([0, 0], |ends, lengths| {
        let step = [0, 1].map(|side| ends[side]..ends[side] + lengths[side]);
        *ends = [step[0].end, step[1].end];
        Some(step)
    });
    steps.filter(|[here, there]| first[here.clone()] != second[there.clone()]).collect()
}

/// The tables that have a mapping on a shortest way from one spelling to another.
pub fn connecting_tables<'t>(tables: &[(&'t str, &Profile)], from: &[char], to: &[char]) -> Vec<&'t str> {
    let mut seen: HashSet<&[char]> = HashSet::from([from]);
    let mut open = VecDeque::from([(from, BTreeSet::new())]);
    while let Some((spelling, passed)) = open.pop_front() {
        if spelling == to {
            return passed.into_iter().map(|number: usize| tables[number].0).collect();
        }
        let targets = |table: usize| {
            let element = tables[table].1.engine.element(spelling);
            element.into_iter().flat_map(|element| &element.variants).map(|variant| &variant.code_points[..])
        };
        for target in (0..tables.len()).flat_map(targets).filter(|&target| seen.insert(target)) {
            let mapping = (0..tables.len()).filter(|&table| targets(table).any(|other| other == target));
            open.push_back((target, passed.iter().copied().chain(mapping).collect()));
        }
    }
    Vec::new()
}

impl ZoneTables {
    /// The stretches of two labels under the zone's merged table. The result is `None` if no mapping leads from the
    /// first to the second, or if comparing them letter by letter shows as much.
    fn sequence_stretches(&self, labels: [&[char]; 2]) -> Option<Vec<Stretch>> {
        let engine = &self.merged.collider.engine;
        if labels[0].len() == labels[1].len() && !engine.has_sequences() {
            return None;
        }
        let mut judge = Judge::new(engine);
        if labels[0].len() == labels[1].len() && !labels.iter().any(|label| judge.has_sequence(label)) {
            return None;
        }
        let mut mappings = Mappings::default();
        mappings.load(&mut judge, labels[0]);
        mapped_stretches(&mappings, labels)
    }

    /// Where one label first differs from another that it collides with. A sequence is given whole.
    pub fn difference<'a>(&self, u_labels: [&'a str; 2]) -> Difference<'a> {
        let [own, other] = u_labels.map(code_points);
        match self.sequence_stretches([&own, &other]).as_deref() {
            Some([[here, there], ..]) => Difference::At {
                position: here.start as u8 + 1,
                own: letters(u_labels[0], here),
                other: letters(u_labels[1], there),
            },
            _ => Difference::by_letters(u_labels),
        }
    }
}

/// The part of a label at these places.
fn letters<'a>(label: &'a str, places: &Range<usize>) -> &'a str {
    let offset = |place| label.char_indices().nth(place).map_or(label.len(), |(offset, _)| offset);
    &label[offset(places.start)..offset(places.end)]
}

fn code_points(label: &str) -> ULabel {
    label.chars().collect()
}

impl Profile {
    /// The policy's tables through which two labels collide, if no table that judged one of them makes them collide.
    /// Someone who looks only at the `judging` tables would take the collision for a mistake.
    pub(crate) fn joining_tables(
        &self,
        zone_tables: &ZoneTables,
        u_labels: [&str; 2],
        judging: &[Option<TableId>],
    ) -> Vec<&str> {
        let Some(policy) = self.policy.as_ref().filter(|_| u_labels[0] != u_labels[1]) else {
            return Vec::new();
        };
        let judging = Vec::from_iter(judging.iter().flatten().map(|&table| policy.table(table)));
        let is_other = |name: &str| judging.iter().all(|table| table.id != name);
        let tables = policy.named_tables(&zone_tables.merged.tables);
        if !tables.iter().any(|&(name, _)| is_other(name)) {
            return Vec::new();
        }
        let [one, other] = u_labels.map(code_points);
        let joins = |table: &Profile| table.tables_by_zone.all.merged.collider.collide(&one, &other);
        if judging.iter().any(|table| joins(&table.profile)) {
            return Vec::new();
        }
        let alone = tables.iter().filter(|&&(name, table)| is_other(name) && joins(table));
        let alone = Vec::from_iter(alone.map(|&(name, _)| name));
        if !alone.is_empty() {
            return alone;
        }
        // No single table makes the labels collide, so several tables each have a part in the collision.
        let labels = [&one[..], &other[..]];
        let stretches = zone_tables.sequence_stretches(labels).unwrap_or_else(|| lettered_stretches(labels));
        let connecting = |[here, there]: Stretch| connecting_tables(&tables, &one[here], &other[there]);
        let together: BTreeSet<&str> = stretches.into_iter().flat_map(connecting).collect();
        together.into_iter().filter(|name| is_other(name)).collect()
    }
}
