//! The two forms of a finding: the compact [`RawFinding`], and the [`Finding`] that reports show.

use super::{Id, Row};
use crate::code::{Code, Severity};
use crate::fault::DelegationFault;
use crate::profile::Profile;
use crate::profile::engine::{Place, Violation};
use crate::profile::policy::{PolicyRule, PolicyViolation};
use crate::profile::zone_tables::TableId;
use crate::text::named_enum;

named_enum! {
    /// Where a finding stands in a series of audits.
    #[non_exhaustive]
    pub enum State {
        /// The finding is neither known nor exempt.
        New = "new",
        /// The baseline report has the finding too.
        Known = "known",
        /// The name's age or a waiver excuses the finding.
        Exempt = "exempt",
    }
}

/// A finding as the audit keeps it. Its message is made only when it is shown, to save memory.
#[derive(Debug, Clone)]
pub struct RawFinding {
    pub id: Id,
    pub row: Row,
    pub detail: Detail,
}

impl RawFinding {
    pub fn code(&self) -> Code {
        self.detail.code()
    }

    pub fn is_error(&self) -> bool {
        self.code().severity() == Severity::Error
    }
}

/// What is wrong with a name.
#[derive(Debug, Clone)]
pub enum Detail {
    /// The label violates this table.
    Label(TableId, Violation),
    /// The name violates a rule of the policy.
    Policy(PolicyViolation),
    /// The name collides with `reference`, which has another holder.
    Conflict {
        reference: Row,
    },
    /// The name collides with `reference` in a variant zone, which has another holder.
    VariantZones {
        reference: Row,
    },
    /// The name is a variant that its cluster's primary does not permit.
    Blocked {
        primary: Row,
    },
    MissingActivated(Box<MissingVariants>),
    /// The name is a permitted variant, and has other name servers than its primary.
    OtherNameServers {
        primary: Row,
    },
    /// The name servers differ as in `NameServers`, and the policy forbids that.
    ForbiddenNameServers {
        primary: Row,
    },
    /// The input's records disagree about this name.
    Duplicate,
    Delegation(DelegationFault),
}

/// The activated variants of a name that are not in the input.
#[derive(Debug, Clone)]
pub struct MissingVariants {
    pub count: u8,
    /// The search stopped early, so more than `count` variants may be missing.
    pub is_capped: bool,
    pub example: String,
}

impl Detail {
    pub fn code(&self) -> Code {
        match self {
            Self::Label(_, violation) => violation.code(),
            Self::Policy(_) | Self::ForbiddenNameServers { .. } => Code::RuleViolation,
            Self::Conflict { .. } | Self::VariantZones { .. } => Code::VariantConflict,
            Self::Blocked { .. } => Code::BlockedVariant,
            Self::MissingActivated(_) => Code::MissingActivatedVariant,
            Self::OtherNameServers { .. } => Code::NameServerMismatch,
            Self::Duplicate => Code::DuplicateName,
            Self::Delegation(DelegationFault::Unregistered(_)) => Code::UnregisteredDelegation,
            Self::Delegation(DelegationFault::Missing) => Code::MissingDelegation,
            Self::Delegation(DelegationFault::Mismatch) => Code::DelegationMismatch,
        }
    }

    /// The name of the rule or requirement that is broken.
    pub fn rule<'p>(&self, profile: &'p Profile) -> Option<&'p str> {
        match self {
            Self::Label(table, violation) => profile.table(*table).rule_name(violation),
            Self::Policy(violation) => Some(violation.rule().as_str()),
            Self::VariantZones { .. } => Some(PolicyRule::VariantZones.as_str()),
            Self::ForbiddenNameServers { .. } => Some(PolicyRule::SameNameServers.as_str()),
            Self::Delegation(DelegationFault::Unregistered(why)) => Some(why.as_str()),
            _ => None,
        }
    }

    /// The character to blame.
    pub fn place(&self) -> Option<Place> {
        match self {
            Self::Label(_, violation) => violation.place(),
            _ => None,
        }
    }

    /// The other name, in a finding between two.
    pub fn related(&self) -> Option<Row> {
        match *self {
            Self::Conflict { reference } | Self::VariantZones { reference } => Some(reference),
            Self::Blocked { primary }
            | Self::OtherNameServers { primary }
            | Self::ForbiddenNameServers { primary } => Some(primary),
            _ => None,
        }
    }
}

/// One row of `findings.parquet`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<'a> {
    /// The finding's id, which is the same across runs, machines and releases.
    pub id: Id,
    /// The profile's name or path, as given; `None` for an unreadable record.
    pub profile: Option<&'a str>,
    /// The kind of finding.
    pub code: Code,
    /// Whether the finding is new, known or exempt.
    pub state: State,
    /// The name, in A-label form.
    pub domain: Option<&'a str>,
    /// The name's leftmost label in Unicode.
    pub u_label: Option<&'a str>,
    /// The name's registrar, where the input has one.
    pub registrar: Option<&'a str>,
    /// The other name, in a finding between two.
    pub related_domain: Option<&'a str>,
    /// The name's cluster.
    pub cluster_id: Option<Id>,
    /// The rule or requirement that is broken.
    pub rule: Option<&'a str>,
    /// The position of the character to blame, counted in code points from 1.
    pub position: Option<u8>,
    /// The character to blame.
    pub code_point: Option<char>,
    /// What is wrong, in English.
    pub message: String,
    /// The file where the name was first met.
    pub source: &'a str,
    /// The line or row in `source`.
    pub line: Option<u64>,
    /// The time of the audit in which the finding was last new, or else first listed, in microseconds since
    /// 1970.
    pub first_seen: i64,
    /// The reason given by the waiver that covers the finding.
    pub waiver_reason: Option<&'a str>,
    /// The start of that waiver's last day, in microseconds since 1970.
    pub waiver_expires: Option<i64>,
    /// The time of the audit in which the finding last arose from a change in the registry. Neither age nor a
    /// waiver from before that time excuses the finding.
    pub arisen: Option<i64>,
    /// What the message says beyond the other fields, as a JSON object. It holds nothing of a holder.
    pub detail: Option<String>,
}
