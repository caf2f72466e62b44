//! Defines the checks that a statement has a row for, and decides each check's result.
//!
//! A *limit* is a reason why a check did not cover the whole zone. A check passes only if it has none.

use std::collections::BTreeSet;

use super::report::StatementProfile;
use crate::audit::{Code, State};
use crate::input::Role;
use crate::profile::policy::{PolicyRule, SameHolder};
use crate::report::guidance::{FindingKind, KINDS};
use crate::report::summary::{ZoneProfile, ZoneSummary};
use crate::text::{count, named_enum};

named_enum! {
    /// The result of one check in a statement.
    #[non_exhaustive]
    pub enum CheckResult {
        /// The check covered the whole zone, and found nothing.
        Passed = "passed",
        /// The check has findings, open or exempt.
        Failed = "failed",
        /// The check found nothing, but could not cover the whole zone.
        PartlyChecked = "partly checked",
        /// The check was skipped, is not in the policy, or the input lacks the evidence for it.
        NotChecked = "not checked",
    }
}

/// A row of a statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    Idna2008,
    Repertoire,
    TableRules,
    DeclaredTable,
    ReservedNames,
    OneHolder,
    PermittedVariants,
    ActivatedVariants,
    VariantNameServers,
    VariantZones,
    Records,
}

/// Each check in a statement's order, with its title and what it asks of the zone.
#[rustfmt::skip]
pub const CHECKS: [(Check, &str, &str); 11] = [
    (Check::Idna2008, "IDNA2008", "Each IDN keeps the standard, RFC 5890 to 5893."),
    (Check::Repertoire, "Repertoire", "Each label has only characters that its table offers."),
    (Check::TableRules, "The table's rules", "Each label keeps the rules of its table."),
    (Check::DeclaredTable, "Declared table", "The zone offers the table that a record declares."),
    (Check::ReservedNames, "Reserved names", "No IDN is a reserved label, or a variant of one."),
    (Check::OneHolder, "One holder for each set of variants", "Variants of one name have the same holder."),
    (Check::PermittedVariants, "Only permitted variants", "Each variant has a valid name that permits it."),
    (Check::ActivatedVariants, "Activated variants present", "Each variant that the table activates is registered."),
    (Check::VariantNameServers, "Variants' name servers", "A variant has the name servers of its primary name."),
    (Check::VariantZones, "Variant zones", "A label has the same holder in all variant zones."),
    (Check::Records, "Zone against records", "The zone file's IDNs agree with the registry's records."),
];

impl Check {
    /// The check that a finding fails. An unreadable record fails no check, because an incomplete report gets no
    /// statement.
    pub fn of(kind: FindingKind) -> Option<Self> {
        Some(match (kind.code, kind.rule) {
            (Code::UnreadableRecord, _) => return None,
            (Code::BadALabel | Code::Idna2008, _) => Self::Idna2008,
            (Code::NotInRepertoire, _) | (_, Some(PolicyRule::NoTable)) => Self::Repertoire,
            (_, Some(PolicyRule::UnknownTable)) => Self::DeclaredTable,
            (_, Some(PolicyRule::ReservedName)) => Self::ReservedNames,
            (_, Some(PolicyRule::VariantZones)) => Self::VariantZones,
            (Code::NameServerMismatch, _) | (_, Some(PolicyRule::SameNameServers)) => {
                Self::VariantNameServers
            }
            (Code::RuleViolation, _) => Self::TableRules,
            (Code::VariantConflict | Code::DuplicateName, _) => Self::OneHolder,
            (Code::BlockedVariant | Code::OrphanVariant, _) => Self::PermittedVariants,
            (Code::MissingActivatedVariant, _) => Self::ActivatedVariants,
            (Code::UnregisteredDelegation | Code::MissingDelegation | Code::DelegationMismatch, _) => {
                Self::Records
            }
        })
    }

    /// Whether the check says nothing about a name that no table judged.
    fn needs_a_table(self) -> bool {
        use Check::*;
        matches!(
            self,
            Repertoire | TableRules | OneHolder | PermittedVariants | ActivatedVariants | VariantNameServers
        )
    }
}

/// The findings of one check.
#[derive(Debug, Clone, Copy, Default)]
pub struct Failures {
    pub open: u64,
    pub exempt: u64,
    /// When the oldest finding was first reported.
    pub since: Option<i64>,
}

impl Failures {
    pub fn add(&mut self, state: State, first_seen: Option<i64>) {
        *(if state == State::Exempt { &mut self.exempt } else { &mut self.open }) += 1;
        self.since = self.since.into_iter().chain(first_seen).min();
    }
}

/// All that decides the checks of one zone under one profile, besides their findings.
pub struct CheckFacts<'a> {
    pub zone: &'a ZoneSummary,
    pub counts: &'a ZoneProfile,
    pub rules: &'a StatementProfile,
    /// The roles, such as registrant, that the zone's inputs have.
    pub roles: &'a BTreeSet<Role>,
}

impl CheckFacts<'_> {
    /// A check's result, and a sentence for each of its limits.
    pub fn decide(&self, check: Check, has_findings: bool) -> (CheckResult, Vec<String>) {
        match (has_findings, self.why_not_checked(check)) {
            (false, Some(reason)) => (CheckResult::NotChecked, vec![reason]),
            (true, _) => (CheckResult::Failed, self.limits(check, has_findings)),
            (false, None) => match self.limits(check, has_findings) {
                limits if limits.is_empty() => (CheckResult::Passed, limits),
                limits => (CheckResult::PartlyChecked, limits),
            },
        }
    }

    fn why_not_checked(&self, check: Check) -> Option<String> {
        let Self { zone, counts, rules, roles } = *self;
        let policy = rules.policy.as_ref();
        let holder = match policy.map(|policy| policy.same_holder) {
            Some(SameHolder::Registrar) => Role::Registrar,
            Some(SameHolder::Registrant) | None => Role::Registrant,
        };
        let not_in_policy = |reason: &str| Some(format!("Not in the policy: {reason}."));
        let no_evidence = |reason: &str| Some(format!("The input lacks the evidence: {reason}."));
        match check {
            Check::DeclaredTable if policy.is_none() => not_in_policy("one table applies to every name"),
            Check::ReservedNames if policy.is_none_or(|policy| policy.reserved_labels == 0) => {
                not_in_policy("it reserves no label")
            }
            Check::ActivatedVariants if !counts.activates_variants => {
                not_in_policy("no table of the zone activates a variant")
            }
            Check::VariantZones if !counts.has_variant_zones => not_in_policy("the zone has no variant zone"),
            _ if self.is_skipped(check) => Some(format!("Skipped: {}.", self.skips(check).join(", "))),
            _ if zone.idns == 0 => Some("The input has no IDN in this zone.".to_owned()),
            _ if check.needs_a_table() && counts.judged == 0 => {
                not_in_policy("no table judged any IDN of the zone")
            }
            Check::DeclaredTable if counts.declared == 0 => no_evidence("no record declares a table"),
            Check::OneHolder | Check::VariantZones if !roles.contains(&holder) => {
                no_evidence(&format!("it has no {holder}s"))
            }
            Check::VariantNameServers if !roles.contains(&Role::NameServers) => {
                no_evidence("it has no name servers")
            }
            Check::Records if !zone.compared => {
                no_evidence("it does not have both a zone file and the registry's records")
            }
            _ => None,
        }
    }

    fn limits(&self, check: Check, has_findings: bool) -> Vec<String> {
        let Self { zone, counts, rules, .. } = *self;
        let mut limits = Vec::new();
        let mut add = |number: u64, noun: &str, sentence: &str| {
            limits.extend((number > 0).then(|| sentence.replace("{}", &count(number, noun))));
        };
        let unknown_holder = "A holder is unknown in {} of variants, so a conflict may not show.";
        match check {
            Check::DeclaredTable => {
                add(zone.idns.saturating_sub(counts.declared), "IDN", "No table is declared for {}.")
            }
            Check::OneHolder => {
                add(counts.clusters_with_unknown_holder, "set", unknown_holder);
                let indication = "In {} of variants, name servers alone indicate different holders.";
                add(counts.conflicts_by_name_servers, "set", indication);
            }
            Check::VariantZones => {
                add(counts.zone_groups_with_unknown_holder, "set", unknown_holder);
                // With three variant zones, one zone may agree with the reference name and have no finding, although
                // holders differ.
                if !has_findings {
                    let sentence =
                        "Holders differ in {} of variants, with findings only on names of other zones.";
                    add(counts.zone_groups_in_conflict, "set", sentence);
                }
            }
            Check::PermittedVariants => {
                let sentence = "The check of holders covers {} that the table does not permit either.";
                add(counts.blocked_in_conflict, "variant", sentence);
            }
            Check::VariantNameServers => {
                let sentence = "Not compared: {} with unknown name servers or another holder.";
                add(counts.variants_not_compared, "variant", sentence);
            }
            _ => {}
        }
        if check.needs_a_table() {
            add(zone.idns.saturating_sub(counts.judged), "IDN", "This leaves out {} that no table judged.");
        }
        // The report does not say in which zone the unsearched labels are, so every zone gets this limit.
        if check == Check::ActivatedVariants && rules.unsearched > 0 {
            limits.push("Some labels of the audit have too many variants to search.".to_owned());
        }
        let skips = self.skips(check);
        limits.extend((!skips.is_empty()).then(|| format!("Skipped: {}.", skips.join(", "))));
        limits
    }

    /// The kinds of finding that a check can give under this profile.
    fn kinds(&self, check: Check) -> impl Iterator<Item = FindingKind> {
        let policy = self.rules.policy.as_ref();
        let must_share_name_servers = policy.is_some_and(|policy| policy.same_name_servers);
        let can_occur = move |kind: &FindingKind| match (kind.code, kind.rule) {
            (Code::NameServerMismatch, _) => !must_share_name_servers,
            (_, Some(PolicyRule::SameNameServers)) => must_share_name_servers,
            (_, Some(PolicyRule::NoTable)) => policy.is_some(),
            _ => true,
        };
        KINDS.into_iter().filter(move |&kind| Check::of(kind) == Some(check)).filter(can_occur)
    }

    /// The profile's skips (`code` or `code/rule`) that hide some findings of a check.
    fn skips(&self, check: Check) -> Vec<&str> {
        let takes_from_check = |skip: &&str| {
            self.kinds(check).any(|kind| match skip.split_once('/') {
                Some((code, rule)) => {
                    Code::named(code).is_some_and(|code| FindingKind::of(code, rule) == kind)
                }
                None => *skip == kind.code.as_str(),
            })
        };
        self.rules.skipped.iter().map(String::as_str).filter(takes_from_check).collect()
    }

    /// Whether all of a check's main findings are skipped. A secondary finding, such as `duplicate-name` in the check
    /// of holders, does not keep the check alive.
    fn is_skipped(&self, check: Check) -> bool {
        let is_secondary = |kind: &FindingKind| {
            matches!(kind.code, Code::BadALabel | Code::DuplicateName)
                || kind.rule == Some(PolicyRule::NoTable)
        };
        let always_has_row = |skip: String| self.rules.skipped.contains(&skip);
        self.kinds(check).filter(|kind| !is_secondary(kind)).all(|kind| {
            always_has_row(kind.code.to_string())
                || kind.rule.is_some_and(|rule| always_has_row(format!("{}/{rule}", kind.code)))
        })
    }
}
