//! A fault in the words and columns of a report.

use super::Profile;
use super::engine::{Fault, Place};
use crate::words::{clip, describe};

impl Place {
    /// `U+0649 ARABIC LETTER ALEF MAKSURA at position 3`.
    pub fn describe(self) -> String {
        format!("{} at position {}", describe(self.code_point), self.position)
    }
}

impl Fault {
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
    pub fn rule_name(&self, fault: &Fault) -> Option<&str> {
        match *fault {
            Fault::Idna2008(requirement, _) => Some(requirement.as_str()),
            Fault::Rule(rule, _) => Some(&self.engine.ruleset.rules[rule].name),
            Fault::Action(_) => Some("catch-all-action"),
            _ => None,
        }
    }

    /// One sentence on a fault.
    pub fn message(&self, fault: &Fault) -> String {
        let subject = fault.place().map_or_else(|| "The label".to_owned(), Place::describe);
        match *fault {
            Fault::BadALabel(bad) => format!("The label {bad}, so it is no usable A-label."),
            Fault::Idna2008(requirement, _) => {
                format!("{subject} breaks IDNA2008 ({requirement}): {}.", requirement.demand())
            }
            Fault::NotInRepertoire(_) => format!("{subject} is not in the table's repertoire."),
            Fault::Rule(rule, _) => {
                let rule = &self.engine.ruleset.rules[rule];
                let why = rule
                    .comment
                    .as_deref()
                    .map(|comment| format!(": {}", clip(comment.trim_end_matches('.'), 200)));
                format!("{subject} breaks the rule {}{}.", rule.name, why.unwrap_or_default())
            }
            Fault::Action(action) => {
                format!("No action of the table admits the label before action {} refuses it.", action + 1)
            }
            Fault::VariantOnly(_) => format!("{subject} is allowed only in a variant of a valid label."),
        }
    }
}
