//! The rules of a policy that one registration can break by itself.

use super::{Policy, PolicyRule};
use crate::fault::Fault;
use crate::profile::zone_tables::{TableId, ZoneTables};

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
        zone_tables: &ZoneTables,
        declared: &str,
        table: Option<TableId>,
    ) -> Vec<PolicyViolation> {
        let mut violations = Vec::new();
        if !declared.is_empty() && self.declared_table(zone_tables, declared).is_none() {
            violations.push(PolicyViolation::UnknownTable);
        }
        if table.is_none() {
            violations.push(PolicyViolation::NoTable);
        }
        let reserved = zone_tables.merged.reserved.find(label, &self.reserved, &zone_tables.merged.collider);
        violations.extend(reserved.map(PolicyViolation::Reserved));
        violations
    }

    /// What is wrong with a label, in its DNS form, that has this violation.
    pub fn fault<'a>(
        &'a self,
        violation: PolicyViolation,
        label: &str,
        zone_tables: &ZoneTables,
        declared: &'a str,
    ) -> Fault<'a> {
        let offered = zone_tables.tables.iter().map(|&table| &self.table(table).id[..]).collect();
        match violation {
            PolicyViolation::NoTable => Fault::NoTable { offered },
            PolicyViolation::UnknownTable => Fault::UnknownTable { declared, offered },
            PolicyViolation::Reserved(number) => {
                let reserved = &self.reserved[number];
                Fault::Reserved {
                    label: &reserved.label,
                    is_itself: reserved.label == label,
                    file: &reserved.file,
                    joining_tables: Vec::new(),
                }
            }
        }
    }
}
