//! Finds a name's *neighbours*: the registrations that it would be clustered with, if it were registered.
//!
//! Neighbours are among the registrations that have the name's key. Such registrations in one zone are a
//! *group*, and collisions divide a group into connected *sets*. A new name joins whole sets, so a large
//! group is divided only once. A *twin* is the same label in a variant zone.

use std::sync::Arc;

use hashbrown::HashMap;

use super::connect::{Connector, KeyedRow};
use super::{Clusters, SharedMemo, cluster_keyed};
use crate::audit::judge::Labels;
use crate::audit::names::{Names, Row};
use crate::name::{self, domain};
use crate::profile::collision::{Collider, Contender, Kind};
use crate::profile::{Label, Profile};

/// An index of the registrations that finds any name's neighbours.
pub struct Neighbourhood<'a> {
    connector: Connector<'a>,
    keyed: Vec<KeyedRow>,
    /// The groups of each key, stored under the key's first row.
    groups: SharedMemo<Row, Vec<Group>>,
}

struct Group {
    zone: String,
    sets: Vec<Arc<[Row]>>,
    /// For each index label and each kind of name, the numbers of the sets that have such a name.
    by_index: HashMap<String, [Vec<usize>; Kind::ALL.len()]>,
    /// False if the search for collisions gave up.
    is_decided: bool,
}

/// One name's neighbours.
#[derive(Default)]
pub struct Neighbours {
    sets: Vec<Arc<[Row]>>,
    /// The registrations of the same label in variant zones, apart from those in `sets`.
    twins: Vec<Row>,
}

impl Neighbours {
    pub fn count(&self) -> usize {
        self.sets.iter().map(|set| set.len()).sum::<usize>() + self.twins.len()
    }

    /// The rows of all neighbours, sorted.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = [&self.sets.concat()[..], &self.twins].concat();
        rows.sort_unstable();
        rows
    }

    /// A short value that differs for any other neighbours: one row of each set, and the twins.
    pub fn identity(&self) -> [Vec<Row>; 2] {
        [self.sets.iter().map(|set| set[0]).collect(), self.twins.clone()]
    }
}

impl<'a> Neighbourhood<'a> {
    pub fn new(names: Names<'a>, labels: &'a Labels, profile: &'a Profile) -> Self {
        let connector = Connector { names, labels, profile };
        Self { connector, keyed: KeyedRow::sorted(labels), groups: SharedMemo::default() }
    }

    /// The clusters of the registrations themselves, as an audit has them.
    pub fn clusters(&self) -> Clusters {
        cluster_keyed(self.connector, &self.keyed)
    }

    /// A name's neighbours: the registrations that it collides with, in its zone and in variant zones, and
    /// the other members of their clusters. Returns `None` if the search gave up.
    pub fn of(&self, label: &Label, zone: &str, newcomer: Contender) -> Option<Neighbours> {
        let Connector { names, labels, profile } = self.connector;
        let (zone_tables, area) = (profile.tables_by_zone.in_zone(zone), profile.tables_by_zone.area(zone));
        let alike = KeyedRow::with_key(&self.keyed, labels.key(label, area, zone_tables));
        let mut neighbours = Neighbours::default();
        let Some(first) = alike.first() else { return Some(neighbours) };
        let groups = self.groups.get(first.row(), alike.len(), || self.divide(alike));
        for group in groups.iter().filter(|group| profile.tables_by_zone.area(&group.zone) == area) {
            let joined = self.joined(group, newcomer, &zone_tables.merged.collider)?;
            let sets = || joined.iter().map(|&number| &group.sets[number]);
            neighbours.sets.extend(sets().cloned());
            // In a variant zone the same label is a neighbour, whatever the scope.
            if group.zone != zone {
                let mut twin = String::new();
                let twin = name::encode(&label.points, &mut twin)
                    .ok()
                    .and_then(|()| names.find(&domain::join(&twin, &group.zone)));
                neighbours
                    .twins
                    .extend(twin.filter(|twin| sets().all(|set| set.binary_search(twin).is_err())));
            }
        }
        Some(neighbours)
    }

    /// Divides the rows that have one key into groups and sets.
    fn divide(&self, alike: &[KeyedRow]) -> Vec<Group> {
        let Connector { names, labels, profile } = self.connector;
        let mut placed: Vec<(&str, Row)> =
            alike.iter().map(|keyed| (names.zone(keyed.row()), keyed.row())).collect();
        placed.sort_unstable();
        let group = |in_zone: &[(&'a str, Row)]| {
            let zone = in_zone[0].0;
            let contenders: Vec<_> = in_zone.iter().map(|&(_, row)| self.connector.contender(row)).collect();
            let connected = profile.tables_by_zone.in_zone(zone).merged.collider.connect(&contenders);
            let is_decided = connected.is_decided;
            let sets = connected.with_singles(in_zone.len()).into_iter();
            let sets: Vec<Arc<[Row]>> =
                sets.map(|set| set.into_iter().map(|place| in_zone[place].1).collect()).collect();
            let mut by_index = HashMap::<String, [Vec<usize>; _]>::new();
            for (number, set) in sets.iter().enumerate() {
                for &row in set.iter() {
                    let of_kinds = by_index.entry_ref(labels.index_label(row)).or_default();
                    let own = &mut of_kinds[labels.assessment(row).kind() as usize];
                    own.extend((own.last() != Some(&number)).then_some(number));
                }
            }
            Group { zone: zone.to_owned(), sets, by_index, is_decided }
        };
        placed.chunk_by(|one, other| one.0 == other.0).map(group).collect()
    }

    /// The numbers of the sets that a name joins, in order. `None` if the search gave up.
    fn joined(&self, group: &Group, newcomer: Contender, collider: &Collider) -> Option<Vec<usize>> {
        let mut is_joined = vec![false; group.sets.len()];
        let of_kinds = group.by_index.get(newcomer.index_label);
        for kind in Kind::ALL.into_iter().filter(|kind| kind.counts_with(newcomer.kind)) {
            for &number in of_kinds.into_iter().flat_map(|of_kinds| &of_kinds[kind as usize]) {
                is_joined[number] = true;
            }
        }
        let others = (0..group.sets.len()).filter(|&number| !is_joined[number] && !collider.goes_by_index());
        let others = others.flat_map(|number| group.sets[number].iter().map(move |&row| (number, row)));
        let (numbers, mut contenders): (Vec<usize>, Vec<Contender>) =
            others.map(|(number, row)| (number, self.connector.contender(row))).unzip();
        contenders.push(newcomer);
        let connected = collider.connect(&contenders);
        let own = connected.sets.iter().filter(|set| set.contains(&numbers.len())).flatten();
        own.filter_map(|&place| numbers.get(place)).for_each(|&number| is_joined[number] = true);
        let joined = (0..group.sets.len()).filter(|&number| is_joined[number]);
        (group.is_decided && connected.is_decided).then(|| joined.collect())
    }
}
