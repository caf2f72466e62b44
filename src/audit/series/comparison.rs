//! An audit beside its baseline: the findings that are gone, and why.

use std::collections::BTreeSet;

use super::{Baseline, EarlierFinding, Turnover, bundles};
use crate::audit::{Code, Evidence, Id, Names, ProfileAudit};
use crate::input::Registration;
use crate::profile::Scope;
use crate::profile::policy::PolicyRule;
use crate::words::named_enum;

named_enum! {
    /// Why a finding of the baseline is no longer found.
    #[non_exhaustive]
    pub enum Resolution {
        /// Its names are still registered, and no longer at fault.
        Fixed = "fixed",
        /// The name, or the other name of the finding, is not in the input.
        Gone = "gone",
        /// The input lacks the evidence that it rested on.
        Unverified = "unverified",
    }
}

pub struct Comparison {
    /// Each by its place among the baseline's findings.
    pub resolved: Vec<(usize, Resolution)>,
    pub turnover: Turnover,
    /// Names that once were one bundle, and now are not. The next audit has to know them.
    pub former_bundles: BTreeSet<Vec<String>>,
    /// What makes the comparison less than like for like.
    pub warnings: Vec<String>,
}

/// `unreadable` has the ids of the audit's unreadable records.
pub(in crate::audit) fn compare(
    baseline: &Baseline,
    turnover: Turnover,
    names: Names,
    audits: &[ProfileAudit],
    unreadable: &[Id],
    scope: Scope,
) -> Comparison {
    let mut is_gone = vec![true; baseline.findings.len()];
    let ids = audits.iter().flat_map(|audited| &audited.findings.all).map(|finding| &finding.id);
    for &number in ids.chain(unreadable).filter_map(|id| baseline.numbers.get(id)) {
        is_gone[number] = false;
    }
    let gone = baseline.findings.iter().enumerate().filter(|&(number, _)| is_gone[number]);
    let holder = audits
        .iter()
        .map(|audited| Evidence::of_holder(audited.profile))
        .min()
        .unwrap_or(Evidence::Registrant);
    // Under the same policy, only a declared table can have made a label's own findings differ.
    let is_same_policy = |audited: &ProfileAudit| {
        audited.profile.policy.is_some()
            && baseline.profiles.iter().any(|then| then.sha256 == audited.profile.sha256)
    };
    let lacks_tables =
        audits.iter().any(is_same_policy) && names.rows().all(|row| names.get(row).table.is_empty());
    let resolved: Vec<_> = gone
        .map(|(number, finding)| (number, resolution(finding, baseline, names, holder, lacks_tables)))
        .collect();

    let mut warnings = differences(baseline, audits, scope);
    if let Some(missing) = turnover.warning() {
        warnings.push(format!("{missing}; check that the export is whole"));
    }
    if !unreadable.is_empty() && !resolved.is_empty() {
        warnings.push(
            "this audit is incomplete, so a finding that shows as resolved may only be hidden".to_owned(),
        );
    }
    let warnings = warnings.into_iter().map(|warning| format!("{}: {warning}", baseline.path)).collect();
    Comparison { resolved, turnover, former_bundles: bundles::former(baseline, names, audits), warnings }
}

fn resolution(
    finding: &EarlierFinding,
    baseline: &Baseline,
    names: Names,
    holder: Evidence,
    lacks_tables: bool,
) -> Resolution {
    let domains = [&finding.domain, &finding.related_domain].into_iter().filter(|domain| !domain.is_empty());
    let now: Option<Vec<Registration>> =
        domains.clone().map(|domain| Some(names.get(names.find(domain)?))).collect();
    let Some(now) = now else { return Resolution::Gone };
    let then: Vec<Registration> = domains.filter_map(|domain| baseline.names.find(domain)).collect();
    let lacks = |field: Evidence| now.iter().any(|name| !field.is_known(name));
    let have_dates = |names: &[Registration]| names.iter().all(|name| name.created.is_some());
    let lacks_evidence = match (finding.code, &then[..]) {
        (Code::VariantConflict, [one, other]) => {
            let mut fields = Evidence::ALL.iter().copied().filter(|&field| field >= holder);
            fields.find(|field| field.differs(one, other)).is_some_and(lacks)
        }
        // The dates chose the primary.
        (Code::BlockedVariant, _) => have_dates(&then) && !have_dates(&now),
        (Code::NameServerMismatch, _) => lacks(Evidence::NameServers),
        (Code::DuplicateName, _) => lacks(holder),
        (Code::RuleViolation, _) if *finding.rule == *PolicyRule::SameNameServers.as_str() => {
            lacks(Evidence::NameServers)
        }
        (Code::RuleViolation, _) if *finding.rule == *PolicyRule::UnknownTable.as_str() => {
            now.iter().any(|name| name.table.is_empty())
        }
        (Code::NotInRepertoire | Code::RuleViolation, _) => lacks_tables,
        _ => false,
    };
    if lacks_evidence { Resolution::Unverified } else { Resolution::Fixed }
}

fn differences(baseline: &Baseline, audits: &[ProfileAudit], scope: Scope) -> Vec<String> {
    let mut warnings = Vec::new();
    let profiles = || audits.iter().map(|audited| audited.profile);
    let then: BTreeSet<&str> = baseline.profiles.iter().map(|profile| &profile.short_name[..]).collect();
    if then != profiles().map(|profile| &profile.short_name[..]).collect() {
        let names: Vec<&str> = baseline.profiles.iter().map(|profile| &profile.name[..]).collect();
        warnings.push(format!(
            "the baseline was made with other profiles ({}), so findings may show as new or resolved for that alone",
            names.join(", ")
        ));
    }
    for profile in profiles().filter(|profile| then.contains(&profile.short_name[..])) {
        if baseline.profiles.iter().all(|then| then.sha256 != profile.sha256) {
            warnings.push(format!("the profile {} has changed since the baseline", profile.name()));
        }
    }
    if baseline.scope != scope {
        warnings.push(format!(
            "the baseline was made with --scope {}, and this audit with --scope {scope}",
            baseline.scope
        ));
    }
    if !baseline.is_complete {
        warnings.push("the baseline was incomplete, so a finding that shows as new may be old".to_owned());
    }
    warnings
}
