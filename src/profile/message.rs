//! Turns a violation into what a report shows: the finding's code, the rule's name and the fault.

use super::Profile;
use super::engine::Violation;
use super::policy::{Policy, PolicyViolation};
use super::zone_tables::ZoneTables;
use crate::code::Code;
use crate::fault::{Breach, Fault, Place};

impl Violation {
    /// The code of the finding that the violation becomes.
    pub fn code(&self) -> Code {
        match self {
            Self::BadALabel(_) => Code::BadALabel,
            Self::Idna2008(..) => Code::Idna2008,
            Self::NotInRepertoire(_) => Code::NotInRepertoire,
            Self::Rule(..) | Self::Action(_) => Code::RuleViolation,
            Self::VariantOnly(_) => Code::OrphanVariant,
        }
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

    /// The fault of a label that has this violation. `id` is the table's id, if the table belongs to a policy.
    pub fn fault<'a>(&'a self, violation: &Violation, id: Option<&'a str>) -> Fault<'a> {
        let breach = match *violation {
            Violation::BadALabel(bad) => return Fault::BadALabel(bad),
            Violation::Idna2008(requirement, place) => return Fault::Idna2008(requirement, place),
            Violation::NotInRepertoire(place) => Breach::NotInRepertoire(place),
            Violation::Rule(rule, place) => {
                let rule = &self.engine.ruleset.rules[rule];
                let description = rule.comment.as_deref().unwrap_or_default();
                // The description is cut, because some tables have a page of prose in a rule's comment.
                let end = description.char_indices().nth(400).map_or(description.len(), |(end, _)| end);
                Breach::Rule { place, name: &rule.name, description: &description[..end] }
            }
            Violation::Action(action) => Breach::Action(action + 1),
            Violation::VariantOnly(place) => {
                Breach::VariantOnly { place, is_orphan: false, spellings: Vec::new() }
            }
        };
        Fault::Table(breach, id)
    }
}

impl Policy {
    /// The fault of a label that has this violation. `label` is in its DNS form.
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
