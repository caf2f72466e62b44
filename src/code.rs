//! The codes of findings, which tables, audits and reports all speak of.

use crate::words::named_enum;

named_enum! {
    /// What a finding is about.
    #[non_exhaustive]
    pub enum Code {
        /// The label does not decode, does not encode back, or is too long.
        BadALabel = "bad-a-label",
        /// A requirement of IDNA2008 is broken.
        Idna2008 = "idna2008",
        /// A code point is outside the table.
        NotInRepertoire = "not-in-repertoire",
        /// A context or whole-label rule is broken.
        RuleViolation = "rule-violation",
        /// Variants have different holders.
        VariantConflict = "variant-conflict",
        /// A variant is registered that the table does not permit.
        BlockedVariant = "blocked-variant",
        /// A label that may exist only as a variant has no valid label beside it.
        OrphanVariant = "orphan-variant",
        /// A variant that must be activated is not in the input.
        MissingActivatedVariant = "missing-activated-variant",
        /// A permitted variant has other name servers than its primary.
        NameServerMismatch = "name-server-mismatch",
        /// Rows give one name different registrants.
        DuplicateName = "duplicate-name",
        /// Input that could hide a registration cannot be read.
        UnreadableRecord = "unreadable-record",
    }
}

named_enum! {
    /// How much a finding weighs.
    #[non_exhaustive]
    pub enum Severity {
        /// The policy is broken.
        Error = "error",
        /// Worth a look.
        Warning = "warning",
    }
}

impl Code {
    /// The severity of all findings with this code.
    pub fn severity(self) -> Severity {
        match self {
            Self::MissingActivatedVariant | Self::NameServerMismatch | Self::DuplicateName => {
                Severity::Warning
            }
            _ => Severity::Error,
        }
    }

    /// The place of this code when the gravest come first.
    pub(crate) fn gravity(self) -> usize {
        let first = [Self::VariantConflict, Self::BlockedVariant];
        first
            .iter()
            .position(|&code| code == self)
            .unwrap_or(self as usize + if self < Self::VariantConflict { 2 } else { 0 })
    }
}
