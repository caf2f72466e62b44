//! The facts about a set of neighbours that do not depend on the name asked for or on the applicant, and so
//! can be cached. A name's *neighbours* are the registrations that it would be clustered with.

use hashbrown::HashSet;

use crate::audit::holders::Evidence;
use crate::audit::{Names, Row};
use crate::input::Registration;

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
    pub(super) fn new(field: Evidence, rows: &[Row], names: Names) -> Self {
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
