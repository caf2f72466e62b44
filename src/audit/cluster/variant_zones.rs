//! Names that collide across variant zones, and so must have one holder.
//!
//! *Variant zones* are zones that a policy declares to be variants of each other, such as two spellings of a
//! TLD.

use crate::audit::holders::{self, Evidence};
use crate::audit::names::{Names, Row};

/// Names in two or more variant zones that collisions connect.
#[derive(Debug)]
pub struct ZoneGroup {
    /// The members, sorted.
    pub rows: Vec<Row>,
    pub evidence: Evidence,
    /// Where holders differ, the name that the others are compared with.
    pub reference: Option<Row>,
}

impl ZoneGroup {
    pub fn new(rows: Vec<Row>, names: Names, holder: Evidence) -> Self {
        let registrations: Vec<_> = rows.iter().map(|&row| names.get(row)).collect();
        let (evidence, holders_differ) = holders::weigh(registrations.iter(), holder);
        let known =
            rows.iter().zip(&registrations).filter(|(_, name)| holders_differ && evidence.is_known(name));
        let all_have_dates = known.clone().all(|(_, name)| name.created.is_some());
        let reference = known.min_by_key(|&(row, name)| (name.created.filter(|_| all_have_dates), row));
        Self { evidence, reference: reference.map(|(&row, _)| row), rows }
    }

    /// The reference, if this member is in another zone and has another holder.
    pub fn opponent_of(&self, row: Row, names: Names) -> Option<Row> {
        self.reference.filter(|&reference| {
            names.zone(row) != names.zone(reference)
                && self.evidence.differs(&names.get(row), &names.get(reference))
        })
    }
}
