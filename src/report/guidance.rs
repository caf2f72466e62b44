//! What each kind of finding means, and what to do about it. The page and the notices both say this.

use serde::Serialize;

use crate::code::Code;
use crate::profile::policy::PolicyRule;

#[derive(Debug, Serialize)]
pub struct Guidance {
    pub code: Code,
    /// A policy's rule that makes this a kind of its own.
    pub rule: Option<PolicyRule>,
    pub title: &'static str,
    pub meaning: &'static str,
    pub remedy: &'static str,
}

impl Guidance {
    /// The place in [`GUIDANCE`] of a finding's kind.
    pub fn place(code: Code, rule: Option<&str>) -> usize {
        let find = |rule| GUIDANCE.iter().position(|kind| kind.code == code && kind.rule == rule);
        find(rule.and_then(PolicyRule::named)).or_else(|| find(None)).unwrap_or_default()
    }

    pub fn of(code: Code, rule: Option<&str>) -> &'static Self {
        &GUIDANCE[Self::place(code, rule)]
    }
}

/// The gravest come first.
pub const GUIDANCE: &[Guidance] = &[
    Guidance {
        code: Code::UnreadableRecord,
        rule: None,
        title: "Unreadable input",
        meaning: "Part of the input could not be read, and may hide a name or a conflict.",
        remedy: "Mend the record or export the file again, and repeat the audit.",
    },
    Guidance {
        code: Code::VariantConflict,
        rule: None,
        title: "Variants with different holders",
        meaning: "Two names count as the same name, but have different holders, so one can be taken for the other.",
        remedy: "Check who holds the name. If it is one holder, correct the record. If not, one name has to be transferred or deleted, unless the registry grants a waiver.",
    },
    Guidance {
        code: Code::VariantConflict,
        rule: Some(PolicyRule::VariantZones),
        title: "Different holders under variant TLDs",
        meaning: "The two TLDs are variants of each other, so a label and its variants belong to one holder under both.",
        remedy: "Check who holds the name. If it is one holder, correct the record. If not, one name has to be transferred or deleted, unless the registry grants a waiver.",
    },
    Guidance {
        code: Code::BlockedVariant,
        rule: None,
        title: "Blocked variant",
        meaning: "The name is a variant of another, and the table lets nobody register it, not even that name's holder.",
        remedy: "Delete the name and keep its primary, unless the registry grants a waiver.",
    },
    Guidance {
        code: Code::BadALabel,
        rule: None,
        title: "Broken A-label",
        meaning: "The xn-- form stands for no usable Unicode label.",
        remedy: "Find out which name was meant, register its correct A-label, and delete this one.",
    },
    Guidance {
        code: Code::Idna2008,
        rule: None,
        title: "Against IDNA2008",
        meaning: "The standard for internationalised names forbids the label, so browsers and mail programs may refuse it.",
        remedy: "Offer the holder a spelling that the standard allows, then delete the name. No table can permit it.",
    },
    Guidance {
        code: Code::NotInRepertoire,
        rule: None,
        title: "Character outside the table",
        meaning: "The label has a character that the registry's table does not offer.",
        remedy: "Offer the holder a spelling with the table's characters, unless the registry keeps the name under a waiver.",
    },
    Guidance {
        code: Code::RuleViolation,
        rule: None,
        title: "Rule of the table broken",
        meaning: "The table does not allow these characters in this place, or together.",
        remedy: "Offer the holder a spelling that keeps the rule, unless the registry keeps the name under a waiver.",
    },
    Guidance {
        code: Code::RuleViolation,
        rule: Some(PolicyRule::NoTable),
        title: "No table for the name",
        meaning: "The registry offers no table for the label's script in this zone.",
        remedy: "Delete the name, unless the registry adds a table for the script or grants a waiver.",
    },
    Guidance {
        code: Code::RuleViolation,
        rule: Some(PolicyRule::UnknownTable),
        title: "Unknown table declared",
        meaning: "The name's record declares a table that its zone does not offer.",
        remedy: "Correct the table or language tag in the record.",
    },
    Guidance {
        code: Code::RuleViolation,
        rule: Some(PolicyRule::ReservedName),
        title: "Reserved name",
        meaning: "The label is reserved, or is a variant of one that is.",
        remedy: "If the registry released the name to this holder, have that recorded in a waiver. If not, delete the name.",
    },
    Guidance {
        code: Code::RuleViolation,
        rule: Some(PolicyRule::SameNameServers),
        title: "Variant must share name servers",
        meaning: "The policy requires a variant to use the name servers of its primary, and this one has others.",
        remedy: "Give the name the same name servers as its primary.",
    },
    Guidance {
        code: Code::OrphanVariant,
        rule: None,
        title: "Variant without its original",
        meaning: "This spelling may exist only beside a valid spelling of the same name, and none is registered.",
        remedy: "Register the valid spelling for the same holder, or delete the name, unless the registry grants a waiver.",
    },
    Guidance {
        code: Code::MissingActivatedVariant,
        rule: None,
        title: "Variant not activated",
        meaning: "The table asks that a variant be in the DNS together with this name, and it is not registered.",
        remedy: "If the name is in a conflict, settle that first. Then activate, for the same holder, only variants that nobody else holds.",
    },
    Guidance {
        code: Code::NameServerMismatch,
        rule: None,
        title: "Variant with other name servers",
        meaning: "A permitted variant has other name servers than its primary, so the two may lead to different places.",
        remedy: "Ask the holder whether that is meant. If not, give both the same name servers.",
    },
    Guidance {
        code: Code::DuplicateName,
        rule: None,
        title: "Name recorded twice",
        meaning: "The registry's records give one name more than one registrant.",
        remedy: "Confirm who holds the name, and have the other record removed.",
    },
];

/// For the name on the other side of a conflict that a migration makes. It has no finding of its own.
pub const OTHER_SIDE: Guidance = Guidance {
    code: Code::VariantConflict,
    rule: None,
    title: "Another holder's name becomes a variant",
    meaning: "Under the new rules the name counts as the same as a name of another holder. The finding is against that other name.",
    remedy: "Tell the holder, and confirm their record to the registry, which settles the conflict.",
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_guidance_and_a_policys_rule_its_own() {
        for &code in Code::ALL {
            let kind = Guidance::of(code, Some("a rule of a table"));
            assert_eq!((kind.code, kind.rule), (code, None));
        }
        for &rule in PolicyRule::ALL {
            let code =
                if rule == PolicyRule::VariantZones { Code::VariantConflict } else { Code::RuleViolation };
            assert_eq!(Guidance::of(code, Some(rule.as_str())).rule, Some(rule));
        }
    }
}
