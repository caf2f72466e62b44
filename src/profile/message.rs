//! A violation in the words and columns of a report.

use std::fmt;

use super::Profile;
use super::engine::{Place, Violation};
use crate::code::Code;
use crate::words::{clip, describe, sentence};

/// `U+0649 ARABIC LETTER ALEF MAKSURA at position 3`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at position {}", describe(self.code_point), self.position)
    }
}

impl Violation {
    /// The code of the finding that it becomes.
    pub fn code(&self) -> Code {
        match self {
            Self::BadALabel(_) => Code::BadALabel,
            Self::Idna2008(..) => Code::Idna2008,
            Self::NotInRepertoire(_) => Code::NotInRepertoire,
            Self::Rule(..) | Self::Action(_) => Code::RuleViolation,
            Self::VariantOnly(_) => Code::OrphanVariant,
        }
    }

    /// False for what is wrong under any table.
    pub fn is_of_table(&self) -> bool {
        !matches!(self, Self::BadALabel(_) | Self::Idna2008(..))
    }

    /// The character to blame.
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::Idna2008(_, place) | Self::NotInRepertoire(place) => Some(place),
            Self::Rule(_, place) | Self::VariantOnly(place) => place,
            Self::BadALabel(_) | Self::Action(_) => None,
        }
    }
}

#[doc(hidden)]
impl Profile {
    /// The name of the rule or requirement that is broken.
    pub fn rule_name(&self, violation: &Violation) -> Option<&str> {
        match *violation {
            Violation::Idna2008(requirement, _) => Some(requirement.as_str()),
            Violation::Rule(rule, _) => Some(&self.engine.ruleset.rules[rule].name),
            Violation::Action(_) => Some("catch-all-action"),
            _ => None,
        }
    }

    /// One sentence on a violation.
    pub fn message(&self, violation: &Violation) -> String {
        let place = violation.place();
        let subject: &dyn fmt::Display = place.as_ref().map_or(&"The label", |place| place);
        match *violation {
            Violation::BadALabel(bad) => sentence!("The label {bad}, so it is no usable A-label."),
            Violation::Idna2008(requirement, _) => {
                sentence!("{subject} breaks IDNA2008 ({requirement}): {}.", requirement.demand())
            }
            Violation::NotInRepertoire(_) => sentence!("{subject} is not in the table's repertoire."),
            Violation::Rule(rule, _) => {
                let rule = &self.engine.ruleset.rules[rule];
                let why = clip(rule.comment.as_deref().unwrap_or_default().trim_end_matches('.'), 200);
                sentence!(
                    "{subject} breaks the rule {}{}{why}.",
                    rule.name,
                    if why.is_empty() { "" } else { ": " }
                )
            }
            Violation::Action(action) => {
                sentence!("No action of the table admits the label before action {} refuses it.", action + 1)
            }
            Violation::VariantOnly(_) => {
                sentence!("{subject} is allowed only in a variant of a valid label.")
            }
        }
    }
}
