//! *Guidance* is the title, the meaning and the remedy that the wording has for each kind of finding. A *kind* is a
//! finding's code, or its code together with a policy's rule.

use serde::Serialize;

use crate::code::Code;
use crate::profile::policy::PolicyRule;
use crate::wording::Wording;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct FindingKind {
    pub code: Code,
    /// The policy's rule, if findings with that rule have guidance of their own.
    pub rule: Option<PolicyRule>,
}

const fn of_code(code: Code) -> FindingKind {
    FindingKind { code, rule: None }
}

const fn of_rule(code: Code, rule: PolicyRule) -> FindingKind {
    FindingKind { code, rule: Some(rule) }
}

/// All kinds of finding, the most severe first.
pub const KINDS: [FindingKind; 19] = [
    of_code(Code::UnreadableRecord),
    of_code(Code::VariantConflict),
    of_rule(Code::VariantConflict, PolicyRule::VariantZones),
    of_code(Code::BlockedVariant),
    of_code(Code::BadALabel),
    of_code(Code::Idna2008),
    of_code(Code::NotInRepertoire),
    of_code(Code::RuleViolation),
    of_rule(Code::RuleViolation, PolicyRule::NoTable),
    of_rule(Code::RuleViolation, PolicyRule::UnknownTable),
    of_rule(Code::RuleViolation, PolicyRule::ReservedName),
    of_rule(Code::RuleViolation, PolicyRule::SameNameServers),
    of_code(Code::OrphanVariant),
    of_code(Code::DuplicateName),
    of_code(Code::UnregisteredDelegation),
    of_code(Code::MissingActivatedVariant),
    of_code(Code::NameServerMismatch),
    of_code(Code::MissingDelegation),
    of_code(Code::DelegationMismatch),
];

impl FindingKind {
    pub fn of(code: Code, rule: &str) -> Self {
        Some(Self { code, rule: PolicyRule::named(rule) })
            .filter(|kind| KINDS.contains(kind))
            .unwrap_or(of_code(code))
    }

    /// The end of the ids of the kind's messages.
    pub fn name(self) -> &'static str {
        self.rule.map_or(self.code.as_str(), PolicyRule::as_str)
    }

    pub fn place(self) -> usize {
        KINDS.iter().position(|&kind| kind == self).unwrap_or_default()
    }
}

/// What the report's page says about a kind of finding. The text is for every name of that kind, so no remedy asks to
/// give up a name in a collision.
#[derive(Debug, Serialize)]
pub struct Guidance {
    #[serde(flatten)]
    kind: FindingKind,
    title: String,
    meaning: String,
    remedy: String,
}

impl Guidance {
    pub fn new(kind: FindingKind, wording: &Wording) -> Self {
        let [title, meaning, remedy] = ["title", "meaning", "remedy"]
            .map(|part| wording.say(&format!("{part}-{}", kind.name())).without_isolates());
        Self { kind, title, meaning, remedy }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_and_every_rule_of_a_policy_is_a_kind_with_words() {
        let names: Vec<&str> = KINDS.iter().map(|kind| kind.name()).collect();
        let all = Code::ALL
            .iter()
            .map(|code| code.as_str())
            .chain(PolicyRule::ALL.iter().map(|rule| rule.as_str()));
        let english = Wording::english().unwrap();
        for name in all {
            assert!(names.contains(&name), "{name}");
            assert!(
                ["title", "meaning", "remedy"].iter().all(|part| english.has(&format!("{part}-{name}"))),
                "{name}"
            );
        }
    }
}
