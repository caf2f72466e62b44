//! Compares an audit with its baseline, to say which findings are gone and why. Such a finding is *resolved*.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::{Baseline, EarlierFinding, EarlierProfile, Turnover, bundles};
use crate::audit::{Code, Evidence, Id, Names, ProfileAudit, Row};
use crate::code::{Skip, Unregistered};
use crate::error::Result;
use crate::input::{Flags, Registration, Role, Source};
use crate::profile::Scope;
use crate::profile::policy::PolicyRule;
use crate::text::named_enum;

named_enum! {
    /// Why a finding of the baseline is no longer found.
    #[non_exhaustive]
    pub enum Resolution {
        /// The finding's names are still registered, and no longer at fault.
        Fixed = "fixed",
        /// The name, or the other name of the finding, is not in the input.
        Gone = "gone",
        /// The input lacks the evidence that the finding rested on, or the audit lacks its profile or skips
        /// its check.
        Unverified = "unverified",
        /// The finding's name is on one side of an error that the baseline lacks.
        Replaced = "replaced",
    }
}

pub struct BaselineComparison {
    /// The resolved findings, in the baseline's order.
    pub resolved: Vec<(EarlierFinding, Resolution)>,
    pub turnover: Turnover,
    /// Names that once were one bundle, and now are not. The next audit has to know them.
    pub former_bundles: BTreeSet<Vec<String>>,
    /// Warnings about what makes the two audits hard to compare.
    pub warnings: Vec<String>,
}

/// Compares an audit with its baseline. `unreadable` has the ids of the audit's unreadable records.
pub(in crate::audit) fn compare(
    baseline: &Baseline,
    turnover: Turnover,
    names: Names,
    audits: &[ProfileAudit],
    unreadable: &[Id],
    scope: Scope,
    sources: &[Source],
) -> Result<BaselineComparison> {
    let mut is_gone = vec![true; baseline.findings.all.len()];
    let ids = audits.iter().flat_map(|audited| &audited.findings.all).map(|finding| &finding.id);
    for &number in ids.chain(unreadable).filter_map(|id| baseline.numbers.get(id)) {
        is_gone[number] = false;
    }
    let gone: Vec<usize> = (0..is_gone.len()).filter(|&number| is_gone[number]).collect();
    let successors: Vec<Successor> = audits
        .iter()
        .zip(&baseline.counterparts)
        .filter_map(|(audited, counterpart)| {
            Some(Successor::new(audited, &baseline.profiles[(*counterpart)?], baseline, names))
        })
        .collect();
    let mut resolved = Vec::with_capacity(gone.len());
    baseline.tables.for_each_finding(&gone, &mut |_, finding| {
        let successor = successors.iter().find(|successor| successor.earlier_name == &*finding.profile);
        let resolution = resolution(&finding, baseline, names, successor, sources);
        resolved.push((finding, resolution));
    })?;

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
    Ok(BaselineComparison {
        resolved,
        turnover,
        former_bundles: bundles::former(baseline, names, audits),
        warnings,
    })
}

/// What this audit has in the place of one of the baseline's profiles.
struct Successor<'a> {
    earlier_name: &'a str,
    holder: Evidence,
    skipped: &'a [Skip],
    /// The policy is the same and no record declares a table. A label's own findings can then have gone only
    /// because its declared table is no longer known.
    lacks_tables: bool,
    /// The names on either side of an error that the baseline lacks.
    with_other_errors: HashSet<&'a str>,
}

impl<'a> Successor<'a> {
    fn new(
        audited: &'a ProfileAudit,
        earlier: &'a EarlierProfile,
        baseline: &Baseline,
        names: Names<'a>,
    ) -> Self {
        let is_same_policy = audited.profile.policy.is_some() && earlier.sha256 == audited.profile.sha256;
        let errors = audited
            .findings
            .all
            .iter()
            .filter(|finding| finding.is_error() && baseline.finding(finding.id).is_none());
        let sides = errors.flat_map(|finding| [finding.row].into_iter().chain(finding.detail.related()));
        Self {
            earlier_name: &earlier.name,
            holder: Evidence::of_holder(audited.profile),
            skipped: &audited.skipped,
            lacks_tables: is_same_policy && names.rows().all(|row| names.get(row).table.is_empty()),
            with_other_errors: sides.map(|row| names.domain(row)).collect(),
        }
    }
}

fn resolution(
    finding: &EarlierFinding,
    baseline: &Baseline,
    names: Names,
    successor: Option<&Successor>,
    sources: &[Source],
) -> Resolution {
    let domains = [&finding.domain, &finding.related_domain].into_iter().filter(|domain| !domain.is_empty());
    let rows: Option<Vec<Row>> = domains.map(|domain| names.find(domain)).collect();
    let Some(rows) = rows else { return Resolution::Gone };
    let Some(&Successor { holder, skipped, lacks_tables, ref with_other_errors, .. }) = successor else {
        // An unreadable record has no profile.
        return if finding.code == Code::UnreadableRecord {
            Resolution::Fixed
        } else {
            Resolution::Unverified
        };
    };
    let now: Vec<Registration> = rows.iter().map(|&row| names.get(row)).collect();
    let then: Vec<Registration> =
        rows.iter().filter_map(|&row| baseline.names.get(row, names.registrations)).collect();
    let lacks = |field: Evidence| now.iter().any(|name| !field.is_known(name));
    let have_dates = |names: &[Registration]| names.iter().all(|name| name.created.is_some());
    let lacks_evidence = match (finding.code, &then[..]) {
        (Code::VariantConflict, [one, other]) => {
            let mut fields = Evidence::ALL.iter().copied().filter(|&field| field >= holder);
            fields.find(|field| field.differs(one, other)).is_some_and(lacks)
        }
        // The dates chose the primary, so without them the finding may only have moved to another member.
        (Code::BlockedVariant, _) => have_dates(&then) && !have_dates(&now),
        (Code::NameServerMismatch, _) => lacks(Evidence::NameServers),
        (Code::DuplicateName, _) => lacks(holder),
        (Code::DelegationMismatch, _) if lacks(Evidence::NameServers) => true,
        (Code::UnregisteredDelegation, _) if !could_show(&finding.rule, sources) => true,
        (Code::UnregisteredDelegation | Code::MissingDelegation | Code::DelegationMismatch, _) => {
            now.iter().any(|name| !name.flags.contains(Flags::COMPARED))
        }
        (Code::RuleViolation, _) if *finding.rule == *PolicyRule::SameNameServers.as_str() => {
            lacks(Evidence::NameServers)
        }
        (Code::RuleViolation, _) if *finding.rule == *PolicyRule::UnknownTable.as_str() => {
            now.iter().any(|name| name.table.is_empty())
        }
        (Code::NotInRepertoire | Code::RuleViolation, _) => lacks_tables,
        _ => false,
    };
    if lacks_evidence || skipped.iter().any(|skip| skip.covers(finding.code, &finding.rule)) {
        Resolution::Unverified
    } else if with_other_errors.contains(&*finding.domain) {
        Resolution::Replaced
    } else {
        Resolution::Fixed
    }
}

/// Whether the inputs have what an `unregistered-delegation` with this rule rests on.
fn could_show(rule: &str, sources: &[Source]) -> bool {
    sources.iter().any(|source| {
        let roles = source.roles();
        match Unregistered::named(rule) {
            Some(Unregistered::OnHold) => roles.contains(&Role::Status),
            Some(Unregistered::Deleted) => roles.iter().any(|role| role.is_of_life_cycle()),
            Some(Unregistered::Withheld) => source.deposit.is_some(),
            Some(Unregistered::Unknown) | None => true,
        }
    })
}

fn differences(baseline: &Baseline, audits: &[ProfileAudit], scope: Scope) -> Vec<String> {
    let mut warnings = Vec::new();
    let has_successor = |place: usize| baseline.counterparts.contains(&Some(place));
    if baseline.counterparts.contains(&None) || !(0..baseline.profiles.len()).all(has_successor) {
        let names: Vec<&str> = baseline.profiles.iter().map(|profile| &profile.name[..]).collect();
        warnings.push(format!(
            "the baseline was made with other profiles ({}), so findings may show as new or resolved for that alone",
            names.join(", ")
        ));
    }
    for (audited, counterpart) in audits.iter().zip(&baseline.counterparts) {
        if counterpart.is_some_and(|place| baseline.profiles[place].sha256 != audited.profile.sha256) {
            warnings.push(format!("the profile {} has changed since the baseline", audited.profile.name()));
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
