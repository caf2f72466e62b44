//! The rules of a policy that one registration can break by itself.

use super::PolicyRule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PolicyViolation {
    NoTable,
    UnknownTable,
    /// The label is reserved, or collides with a reserved label. The number is that label's place in the policy.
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
