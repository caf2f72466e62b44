//! The rules of a policy that one registration can break by itself.

use super::{Policy, PolicyRule};
use crate::profile::offer::{Offer, TableId};
use crate::words::quoted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PolicyViolation {
    NoTable,
    UnknownTable,
    /// With the reserved label's place in the policy.
    Reserved(usize),
}

impl PolicyViolation {
    pub fn rule(self) -> PolicyRule {
        match self {
            Self::NoTable => PolicyRule::NoTable,
            Self::UnknownTable => PolicyRule::UnknownTable,
            Self::Reserved(_) => PolicyRule::ReservedName,
        }
    }
}

impl Policy {
    /// Of an IDN that `table` judged, and whose record declares the table `declared`, or none if that is empty.
    pub fn violations(
        &self,
        label: &[char],
        offer: &Offer,
        declared: &str,
        table: Option<TableId>,
    ) -> Vec<PolicyViolation> {
        let mut violations = Vec::new();
        if !declared.is_empty() && self.declared_table(offer, declared).is_none() {
            violations.push(PolicyViolation::UnknownTable);
        }
        if table.is_none() {
            violations.push(PolicyViolation::NoTable);
        }
        let reserved = offer.merged.reserved.find(label, &self.reserved, &offer.merged.collider);
        violations.extend(reserved.map(PolicyViolation::Reserved));
        violations
    }

    /// One sentence on a violation by a label in its DNS form.
    pub fn message(&self, violation: PolicyViolation, label: &str, offer: &Offer, declared: &str) -> String {
        let ids: Vec<&str> = offer.tables.iter().map(|&table| &self.table(table).id[..]).collect();
        let offered = if ids.is_empty() { "none".to_owned() } else { ids.join(", ") };
        match violation {
            PolicyViolation::NoTable if ids.is_empty() => {
                "The policy offers no table in this zone.".to_owned()
            }
            PolicyViolation::NoTable => format!("No table of the zone ({offered}) has the label's script."),
            PolicyViolation::UnknownTable => {
                format!("Its record declares the table {}, and the zone offers {offered}.", quoted(declared))
            }
            PolicyViolation::Reserved(number) => self.reserved[number].message(label),
        }
    }
}
