//! The registrations that a name would be clustered with, if it were registered.

use super::connect::{Connector, KeyedRow};
use super::{Clusters, cluster_keyed};
use crate::audit::judge::Labels;
use crate::audit::names::{Names, Row};
use crate::profile::collision::Contender;
use crate::profile::{Label, Profile};

pub struct Neighbourhood<'a> {
    connector: Connector<'a>,
    keyed: Vec<KeyedRow>,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(names: Names<'a>, labels: &'a Labels, profile: &'a Profile) -> Self {
        Self { connector: Connector { names, labels, profile }, keyed: KeyedRow::sorted(labels) }
    }

    /// The registrations' own, as an audit has them.
    pub fn clusters(&self) -> Clusters {
        cluster_keyed(self.connector, &self.keyed)
    }

    /// Those that it collides with, in its zone and in variant zones, and the other members of their clusters;
    /// in order. `None` if the search gave up.
    pub fn of(&self, label: &Label, zone: &str, newcomer: Contender) -> Option<Vec<Row>> {
        let Connector { names, labels, profile } = self.connector;
        let offer = profile.offers.in_zone(zone);
        let alike = KeyedRow::with_key(&self.keyed, labels.key(label, profile.offers.area(zone), offer));
        let mut placed: Vec<(&str, Row)> =
            alike.iter().map(|keyed| (names.zone(keyed.row()), keyed.row())).collect();
        placed.retain(|&(other, _)| profile.offers.area(other) == profile.offers.area(zone));
        placed.sort_unstable();

        let mut neighbours = Vec::new();
        for in_zone in placed.chunk_by(|one, other| one.0 == other.0) {
            let rows = || in_zone.iter().map(|&(_, row)| row);
            let mut contenders: Vec<Contender> = rows().map(|row| self.connector.contender(row)).collect();
            contenders.push(newcomer);
            let connected = offer.merged.collider.connect(&contenders);
            if !connected.is_decided {
                return None;
            }
            let own = connected.sets.iter().filter(|set| set.contains(&in_zone.len())).flatten();
            neighbours.extend(own.filter_map(|&place| Some(in_zone.get(place)?.1)));
            // In a variant zone the same label counts, whatever the scope.
            neighbours.extend(rows().filter(|&row| names.u_label(row) == Some(newcomer.u_label)));
        }
        neighbours.sort_unstable();
        neighbours.dedup();
        Some(neighbours)
    }
}
