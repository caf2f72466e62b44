//! The facts about a set of neighbours that do not depend on the name asked for or on the applicant, and so
//! can be cached. A name's *neighbours* are the registrations that it would be clustered with.

use std::sync::Arc;

use hashbrown::HashSet;

use super::registry::Registry;
use crate::audit::cluster::{Decider, Neighbours};
use crate::audit::holders::{self, Evidence};
use crate::audit::{Names, Row};
use crate::input::Registration;
use crate::source::lock;

pub struct NeighbourFacts {
    /// The first neighbour by name.
    pub first: Option<Row>,
    /// The neighbours in the zone that was asked for.
    pub in_zone: Vec<Row>,
    /// The primary of the neighbours in that zone.
    pub primary: Option<Row>,
    pub have_two_holders: bool,
    pub lack_a_holder: bool,
    pub holders: Distinct,
    pub registrars: Distinct,
}

/// One neighbour for each known value of a field.
pub struct Distinct {
    field: Evidence,
    rows: Vec<Row>,
}

impl Distinct {
    fn new(field: Evidence, rows: &[Row], names: Names) -> Self {
        // The flags say whether a value is an id, and so how it is compared.
        let mut seen = HashSet::new();
        let is_new = |&row: &Row| {
            let name = names.get(row);
            field.is_known(&name) && seen.insert((field.value(&name), name.flags.bits()))
        };
        Self { field, rows: rows.iter().copied().filter(is_new).collect() }
    }

    pub fn differ_from(&self, asked: &Registration, names: Names) -> bool {
        self.field.is_known(asked) && self.rows.iter().any(|&row| self.field.differs(asked, &names.get(row)))
    }
}

impl Registry<'_> {
    /// The facts about some neighbours. `zone` is the zone that was asked for.
    pub(super) fn facts_of(
        &self,
        neighbours: &Neighbours,
        zone: &str,
        decider: &mut Decider,
    ) -> Arc<NeighbourFacts> {
        self.facts.get((zone.to_owned(), neighbours.identity()), neighbours.count(), || {
            let (names, holder, rows) = (self.names, Evidence::of_holder(self.profile), neighbours.rows());
            let registrations: Vec<Registration> = rows.iter().map(|&row| names.get(row)).collect();
            let in_zone: Vec<Row> = rows.iter().copied().filter(|&row| names.zone(row) == zone).collect();
            let mut lack_a_holder = false;
            for name in registrations.iter().filter(|name| !holder.is_known(name)) {
                lack_a_holder = true;
                lock(&self.unsettled).insert((name.source as usize, holder));
            }
            NeighbourFacts {
                first: rows.first().copied(),
                primary: if in_zone.is_empty() { None } else { decider.decide(&in_zone).primary },
                in_zone,
                have_two_holders: holders::weigh(registrations.iter(), holder).1,
                lack_a_holder,
                holders: Distinct::new(holder, &rows, names),
                registrars: Distinct::new(Evidence::Registrar, &rows, names),
            }
        })
    }
}
