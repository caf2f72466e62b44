//! Finds the sets of registrations that collisions connect, within a zone and across variant zones.
//!
//! Rows are sorted by their label's key, so that only rows with one key are compared. An *area* is one zone,
//! or one set of variant zones.

use std::num::NonZeroU32;

use rayon::prelude::*;

use crate::audit::judge::Labels;
use crate::audit::names::{Names, Row};
use crate::input::BLOCK;
use crate::name::domain;
use crate::profile::Profile;
use crate::profile::collision::{Collider, Contender, Kind};

/// A label's key in the high half and its row in the low half, because one word sorts fast.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyedRow(u64);

impl KeyedRow {
    fn key(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub fn row(self) -> Row {
        Row::new(self.0 as u32 as usize)
    }

    /// All rows that have a key, sorted by key.
    pub fn sorted(labels: &Labels) -> Vec<Self> {
        Self::sorted_among(labels, |_| true)
    }

    /// Works like [`Self::sorted`], but leaves out most rows whose key no other row has. Most rows are such,
    /// so far fewer are sorted.
    pub fn with_shared_keys(labels: &Labels) -> Vec<Self> {
        // The filter has a word for about every four rows. A key's bit in the low half means "seen once", and
        // its bit in the high half means "seen again".
        let words = (labels.blocks().len() * BLOCK / 4).next_power_of_two();
        let place = |key: NonZeroU32| ((key.get() >> 6) as usize & (words - 1), key.get() >> 1 & 31);
        let mut seen = vec![0u64; words];
        for block in labels.blocks() {
            for (word, bit) in block.keys.iter().flatten().copied().map(place) {
                seen[word] |= (seen[word] & 1 << bit) << 32 | 1 << bit;
            }
        }
        Self::sorted_among(labels, |key| {
            let (word, bit) = place(key);
            seen[word] >> 32 >> bit & 1 == 1
        })
    }

    fn sorted_among(labels: &Labels, is_wanted: impl Fn(NonZeroU32) -> bool + Sync) -> Vec<Self> {
        let blocks = labels.blocks().par_iter().enumerate().flat_map_iter(|(number, block)| {
            let keys = block.keys.iter().zip((number * BLOCK) as u64..);
            keys.filter_map(|(key, row)| {
                Some(Self(u64::from(key.filter(|&key| is_wanted(key))?.get()) << 32 | row))
            })
        });
        let mut keyed: Vec<Self> = blocks.collect();
        keyed.par_sort_unstable();
        keyed
    }

    /// The part of a sorted list that has this key.
    pub fn with_key(keyed: &[Self], key: NonZeroU32) -> &[Self] {
        let rest = &keyed[keyed.partition_point(|own| own.key() < key.get())..];
        &rest[..rest.partition_point(|own| own.key() == key.get())]
    }

    /// The runs of two or more rows with one key. They are sorted by first row, so that consecutive runs read
    /// nearby memory.
    pub fn groups(keyed: &[Self]) -> Vec<&[Self]> {
        let runs = keyed.par_chunk_by(|a, b| a.key() == b.key());
        let mut groups: Vec<&[Self]> = runs.filter(|group| group.len() > 1).collect();
        groups.par_sort_unstable_by_key(|group| group[0].row());
        groups
    }
}

/// Connected sets of two or more rows. Each set is sorted.
#[derive(Default)]
pub struct Connections {
    pub in_one_zone: Vec<Vec<Row>>,
    pub across_zones: Vec<Vec<Row>>,
    /// One row of each group whose search gave up.
    pub undecided: Vec<Row>,
}

#[derive(Clone, Copy)]
pub struct Connector<'a> {
    pub names: Names<'a>,
    pub labels: &'a Labels,
    pub profile: &'a Profile,
}

impl Connector<'_> {
    pub fn connect(&self, groups: &[&[KeyedRow]]) -> Connections {
        let mut found = Connections::default();
        let mut placed = Vec::new();
        for group in groups {
            // Equal keys only suggest a collision: the rows may even be in unrelated zones.
            placed.clear();
            placed.extend(group.iter().map(|keyed| {
                let zone = self.names.zone(keyed.row());
                (self.profile.tables_by_zone.area(zone), zone, keyed.row())
            }));
            placed.sort_unstable();
            for area in placed.chunk_by(|a, b| a.0 == b.0) {
                let collider = &self.profile.tables_by_zone.in_zone(area[0].1).merged.collider;
                for zone in area.chunk_by(|a, b| a.1 == b.1).filter(|zone| zone.len() > 1) {
                    self.in_one_zone(zone.iter().map(|&(.., row)| row).collect(), collider, &mut found);
                }
                if area[0].1 != area[area.len() - 1].1 {
                    self.across_zones(area.iter().map(|&(.., row)| row).collect(), collider, &mut found);
                }
            }
        }
        found
    }

    fn in_one_zone(&self, rows: Vec<Row>, collider: &Collider, found: &mut Connections) {
        let mut sets = self.sets(&rows, |row| self.kind(row), collider, found);
        // A name outside the scope may have the index label of invalid names, and yet join another set. Sets
        // with the same smallest index label are merged, because their clusters would have one id.
        if sets.len() > 1 {
            let index = |set: &[Row]| set.iter().map(|&row| self.labels.index_label(row)).min();
            sets.sort_by_cached_key(|set| index(set));
            sets = sets.chunk_by(|a, b| index(a) == index(b)).map(<[_]>::concat).collect();
            sets.iter_mut().for_each(|set| set.sort_unstable());
        }
        found.in_one_zone.extend(sets);
    }

    /// Connects the names of several variant zones. Every name that the report lists counts here, so the
    /// first step finds the names that are listed only because they collide.
    fn across_zones(&self, mut rows: Vec<Row>, collider: &Collider, found: &mut Connections) {
        rows.sort_unstable();
        if !rows.iter().all(|&row| self.labels.always_has_row(row)) {
            let mut colliding = self.sets(&rows, |row| self.kind(row), collider, found).concat();
            colliding.sort_unstable();
            // An ASCII name is also listed if it is registered in two of the zones.
            let label = |row: Row| domain::split(self.names.domain(row)).0;
            let mut labels: Vec<&str> = rows.iter().map(|&row| label(row)).collect();
            labels.sort_unstable();
            let has_twin = |row: Row| {
                labels.get(labels.partition_point(|&own| own < label(row)) + 1) == Some(&label(row))
            };
            rows.retain(|row| {
                self.labels.always_has_row(*row) || colliding.binary_search(row).is_ok() || has_twin(*row)
            });
        }
        let sets = self.sets(&rows, |_| Kind::Usable, collider, found);
        found.across_zones.extend(sets.into_iter().filter(|set| self.names.span_zones(set)));
    }

    fn kind(&self, row: Row) -> Kind {
        self.labels.assessment(row).kind()
    }

    pub fn contender(&self, row: Row) -> Contender<'_> {
        let u_label = self.names.u_label(row).unwrap_or_default();
        Contender { u_label, index_label: self.labels.index_label(row), kind: self.kind(row) }
    }

    fn sets(
        &self,
        rows: &[Row],
        kind: impl Fn(Row) -> Kind,
        collider: &Collider,
        found: &mut Connections,
    ) -> Vec<Vec<Row>> {
        let contender = |&row: &Row| Contender { kind: kind(row), ..self.contender(row) };
        let connected = collider.connect(&rows.iter().map(contender).collect::<Vec<_>>());
        if !connected.is_decided {
            found.undecided.push(rows[0]);
        }
        connected.sets.into_iter().map(|set| set.into_iter().map(|place| rows[place]).collect()).collect()
    }
}
