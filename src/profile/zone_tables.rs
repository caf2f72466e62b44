//! What a profile offers in each zone: the tables that may judge a name, and the table that decides its collisions.
//!
//! A *merged table* has the mappings of all tables of a zone. *Variant zones* are zones that a policy treats as one,
//! so that names collide across them.

use std::sync::Arc;

use hashbrown::HashMap;

use super::collision::Collider;
use super::engine::Engine;
use super::model::Ruleset;
pub use super::policy::TableId;
use super::policy::{Policy, ReservedIndex, is_same_id, merge};
use crate::error::Result;
use crate::name::domain::{ROOT, ancestry};

#[derive(Debug)]
pub struct ZoneTables {
    /// The tables that the zone offers, in the policy's order.
    pub tables: Vec<TableId>,
    pub merged: Arc<MergedTable>,
    /// The zone's set of variant zones, by its place among the sets.
    zone_set: Option<usize>,
}

/// Where names can collide: in one zone, or in a set of variant zones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Area<'a> {
    Zone(&'a str),
    /// A set of variant zones, or the zones with these labels in front of each of them.
    VariantZones(usize, &'a str),
}

/// A merged table. Zones that have the same tables to merge share one.
#[derive(Debug)]
pub struct MergedTable {
    /// The place of this table in [`TablesByZone::merged`].
    pub number: usize,
    /// The policy's tables that were merged.
    pub tables: Vec<TableId>,
    pub collider: Collider,
    pub reserved: ReservedIndex,
}

#[derive(Debug)]
pub struct TablesByZone {
    pub merged: Vec<Arc<MergedTable>>,
    /// The tables of each zone that the policy names.
    named: HashMap<String, ZoneTables>,
    /// The tables of all other zones.
    unnamed: ZoneTables,
    /// All tables, for a label that has no zone.
    pub all: ZoneTables,
}

impl TablesByZone {
    pub(super) fn of_table(engine: &Arc<Engine>) -> Self {
        let collider = Collider::new(Arc::clone(engine), Vec::new());
        let merged = Arc::new(MergedTable {
            number: 0,
            tables: vec![TableId::FIRST],
            collider,
            reserved: ReservedIndex::default(),
        });
        let zone_tables =
            || ZoneTables { tables: vec![TableId::FIRST], merged: Arc::clone(&merged), zone_set: None };
        Self { named: HashMap::new(), unnamed: zone_tables(), all: zone_tables(), merged: vec![merged] }
    }

    pub(super) fn of_policy(policy: &Policy) -> Result<Self> {
        let tables = || TableId::all(policy.tables.len());
        let mut merged = Vec::<Arc<MergedTable>>::new();
        let mut zone_tables = |own: Vec<TableId>, shared: Vec<TableId>, zone_set| -> Result<ZoneTables> {
            let number = merged.iter().position(|known| known.tables == shared).unwrap_or(merged.len());
            if number == merged.len() {
                merged.push(Arc::new(MergedTable::new(number, policy, shared)?));
            }
            Ok(ZoneTables { tables: own, merged: Arc::clone(&merged[number]), zone_set })
        };
        let offered_in = |zones: &[String]| -> Vec<TableId> {
            let is_offered = |own: &Vec<String>| zones.iter().any(|zone| own.contains(zone));
            tables().filter(|&id| policy.table(id).zones.as_ref().is_none_or(is_offered)).collect()
        };

        let all = zone_tables(tables().collect(), tables().collect(), None)?;
        let unnamed = zone_tables(offered_in(&[]), offered_in(&[]), None)?;
        let mut named = HashMap::new();
        let variant_zones = policy.all_variant_zones();
        for zone in policy.zones().into_iter().chain(variant_zones.iter().flatten()) {
            let own = offered_in(std::slice::from_ref(zone));
            let zone_set = variant_zones.iter().position(|set| set.contains(zone));
            let shared = zone_set.map_or_else(|| own.clone(), |set| offered_in(&variant_zones[set]));
            named.insert(zone.clone(), zone_tables(own, shared, zone_set)?);
        }
        Ok(Self { merged, named, unnamed, all })
    }

    /// Where the names of a zone can collide.
    #[inline]
    pub fn area<'a>(&self, zone: &'a str) -> Area<'a> {
        let in_set = |above: &str| {
            Some(Area::VariantZones(self.named.get(above)?.zone_set?, &zone[..zone.len() - above.len()]))
        };
        if self.named.is_empty() { None } else { ancestry(zone).find_map(in_set) }.unwrap_or(Area::Zone(zone))
    }

    /// The tables for a name as it was typed, which may have no zone.
    pub fn in_typed_zone(&self, zone: Option<&str>) -> &ZoneTables {
        zone.map_or(&self.all, |zone| self.in_zone(zone))
    }

    /// A bare label is in the zone `.`, and is offered every table unless the policy names that zone.
    #[inline]
    pub fn in_zone(&self, zone: &str) -> &ZoneTables {
        match self.named.get(zone) {
            Some(zone_tables) => zone_tables,
            None if zone == ROOT => &self.all,
            None => &self.unnamed,
        }
    }
}

impl Policy {
    /// The table that a record declares, if the record's zone offers that table.
    pub fn declared_table(&self, zone_tables: &ZoneTables, id: &str) -> Option<TableId> {
        zone_tables.tables.iter().copied().find(|&table| is_same_id(&self.table(table).id, id))
    }
}

impl MergedTable {
    fn new(number: usize, policy: &Policy, tables: Vec<TableId>) -> Result<Self> {
        let parts: Vec<Arc<Engine>> =
            policy.named_tables(&tables).iter().map(|(_, profile)| Arc::clone(&profile.engine)).collect();
        let rulesets: Vec<&Ruleset> = parts.iter().map(|part| &part.ruleset).collect();
        let engine = Engine::compile(merge(&rulesets)?)?;
        let collider = Collider::new(Arc::new(engine), parts);
        Ok(Self {
            number,
            tables,
            reserved: ReservedIndex::new(&policy.reserved, &collider.folding),
            collider,
        })
    }
}
