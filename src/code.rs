//! The codes of findings, and the checks that a user can skip. A *code* names a kind of finding.
//!
//! The comment of `audit/findings.rs` says how to add a code.

use std::fmt;

use crate::error::{Result, bail};
use crate::name::idna2008::Requirement;
use crate::text::{named_enum, quoted};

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
        /// Rows give one name different registrants or registrars, or it is both a domain and an NNDN.
        DuplicateName = "duplicate-name",
        /// The zone file has a name that, by the records, it should not have.
        UnregisteredDelegation = "unregistered-delegation",
        /// The zone file lacks a live name that has name servers.
        MissingDelegation = "missing-delegation",
        /// The zone file and the records give a name different name servers.
        DelegationMismatch = "delegation-mismatch",
        /// Input that could hide a registration cannot be read.
        UnreadableRecord = "unreadable-record",
    }
}

named_enum! {
    /// How serious a finding is.
    #[non_exhaustive]
    pub enum Severity {
        /// The policy is broken.
        Error = "error",
        /// The finding is no error, but the registry should look at it.
        Warning = "warning",
    }
}

named_enum! {
    /// Why the zone should not have a name: the rule of an `unregistered-delegation`.
    pub enum Unregistered {
        Unknown = "unknown",
        Deleted = "deleted",
        Withheld = "withheld",
        OnHold = "on-hold",
    }
}

/// A check that is turned off: the findings of a code, or only those of one rule.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skip {
    code: Code,
    rule: Option<String>,
}

impl Skip {
    /// Reads `CODE` or `CODE/RULE`. A table names its own rules, so any name is accepted for those; the names
    /// of built-in rules are checked.
    pub fn parse(text: &str) -> Result<Self> {
        let (code, rule) = text.split_once('/').map_or((text, None), |(code, rule)| (code, Some(rule)));
        let codes = Vec::from_iter(Code::OF_NAMES.iter().map(|code| code.as_str()));
        let code = match Code::named(code) {
            Some(Code::UnreadableRecord) => {
                bail!("unreadable-record cannot be skipped, because such a record may hide a registration")
            }
            Some(code) => code,
            None => {
                bail!("{} is no check that can be skipped; the codes are {}", quoted(code), codes.join(", "))
            }
        };
        let has_rule = |rule: &str| match code {
            Code::UnregisteredDelegation => Unregistered::named(rule).is_some(),
            Code::Idna2008 => Requirement::named(rule).is_some(),
            Code::VariantConflict => rule == "variant-zones",
            Code::RuleViolation | Code::OrphanVariant => !rule.is_empty(),
            _ => false,
        };
        match rule {
            Some(rule) if !has_rule(rule) => {
                bail!(
                    "{code} has no rule {} to skip; the column `rule` of a report's findings has the names",
                    quoted(rule)
                )
            }
            _ => Ok(Self { code, rule: rule.map(str::to_owned) }),
        }
    }

    /// Whether a finding with this code and rule is skipped. `rule` is empty for a finding that has none.
    pub fn covers(&self, code: Code, rule: &str) -> bool {
        self.code == code && self.rule.as_ref().is_none_or(|own| own == rule)
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.code)?;
        self.rule.as_ref().map_or(Ok(()), |rule| write!(f, "/{rule}"))
    }
}

impl Code {
    /// The codes of findings on names: all but `UnreadableRecord`, which must stay the last code.
    pub(crate) const OF_NAMES: &[Self] = Self::ALL.split_at(Self::UnreadableRecord as usize).0;

    /// The severity of all findings with this code.
    pub fn severity(self) -> Severity {
        match self {
            Self::MissingActivatedVariant
            | Self::NameServerMismatch
            | Self::MissingDelegation
            | Self::DelegationMismatch => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// The place of this code when the most severe come first: conflicts, blocked variants, and then the
    /// other codes in their own order.
    pub(crate) fn display_rank(self) -> usize {
        let first = [Self::VariantConflict, Self::BlockedVariant];
        first
            .iter()
            .position(|&code| code == self)
            .unwrap_or(self as usize + if self < Self::VariantConflict { 2 } else { 0 })
    }
}
