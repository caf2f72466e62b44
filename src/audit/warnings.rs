//! Words an audit's warnings. A *warning* here is a line of text about the input or the options. It is no
//! finding, and it does not make the audit incomplete.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use hashbrown::HashSet;
use rayon::prelude::*;

use super::cluster::Clusters;
use super::states::waivers::Usages;
use super::{Cluster, Evidence, Names, ProfileAudit, Row, Series, State, migration};
use crate::input::{self, Source};
use crate::name::domain::both_forms;
use crate::profile::policy::Policy;
use crate::profile::{Profile, Scope};
use crate::text::count;

/// The profile's own warnings, and one for each zone that its policy names and the input lacks. If such a
/// zone is misspelt, the real zone escapes its rules.
pub fn of_rules(profile: &Profile, has_zone: impl Fn(&str) -> bool) -> Vec<String> {
    let absent = profile.policy.iter().flat_map(Policy::zones).filter(|zone| !has_zone(zone)).map(|zone| {
        format!(
            "the policy names the zone {}, and the input has no IDN in it; check its spelling, or add that zone's names",
            both_forms(zone)
        )
    });
    profile
        .warnings()
        .iter()
        .cloned()
        .chain(absent)
        .map(|warning| format!("{}: {warning}", profile.name()))
        .collect()
}

pub fn of_profile(names: Names, audited: &ProfileAudit, scope: Scope) -> Vec<String> {
    let zones = OnceCell::new();
    let zones = || zones.get_or_init(|| names.rows().map(|row| names.zone(row)).collect::<HashSet<_>>());
    let of_zones = of_rules(audited.profile, |zone| zones().contains(zone));
    let mut warnings = Vec::new();
    if !names.rows().any(|row| audited.labels.is_judged(row)) {
        warnings
            .push(format!("the profile judged no label at --scope {scope}; check that it suits this input"));
    }
    let strays = with_stray_originals(names, audited);
    if let Some(&first) = strays.first() {
        warnings.push(format!(
            "the original_name of {} is not in the input or not in the name's cluster, so it chooses no primary; {} names {}",
            count(strays.len() as u64, "name"),
            both_forms(names.domain(first)),
            both_forms(names.get(first).original_name)
        ));
    }
    let in_two_tables = names.registrations.in_two_tables();
    if let Some(first) = in_two_tables.first().filter(|_| audited.profile.policy.is_some()) {
        warnings.push(format!(
            "rows declare different tables for {}, such as {}; the earliest row's counts, and then the first by name",
            count(in_two_tables.len() as u64, "name"),
            both_forms(first)
        ));
    }
    let ambiguous = ambiguous_labels(audited);
    if let Some(&first) = ambiguous.first() {
        warnings.push(format!(
            "the table is at fault: it gives duplicate variant labels with different dispositions (RFC 7940 §8.4) for {}, such as {}; see `profile lint`",
            count(ambiguous.len() as u64, "name"),
            both_forms(names.domain(first))
        ));
    }
    if audited.findings.unsearched > 0 {
        warnings.push(format!(
            "the search for activated variants gave up on {} with very many permutations, and found none missing",
            count(audited.findings.unsearched, "name")
        ));
    }
    of_zones
        .into_iter()
        .chain(warnings.iter().map(|warning| format!("{}: {warning}", audited.profile.name())))
        .collect()
}

pub fn of_series(names: Names, series: &Series, usages: &Usages) -> Vec<String> {
    let mut warnings = series.warnings.clone();
    if series.exempt_before.is_some() && names.rows().all(|row| names.get(row).created.is_none()) {
        warnings.push("--exempt-before exempts nothing, as the input has no creation dates".to_owned());
    }
    warnings.extend(usages.warnings(&series.waivers));
    warnings
}

/// Names the roles that the baseline's input had and this input lacks, as when a zone file follows a dump.
pub fn of_lost_roles(series: &Series, sources: &[Source]) -> Option<String> {
    let baseline = series.baseline.as_ref()?;
    let now = sources.iter().flat_map(Source::roles).collect();
    let lost = baseline
        .roles
        .difference(&now)
        .filter(|&&role| role != input::Role::RegistrarName && !role.is_of_life_cycle());
    let lost: Vec<&str> = lost.map(|role| role.as_str()).collect();
    (!lost.is_empty()).then(|| {
        format!(
            "{}: the baseline's input had {}, and no input has that now, so it counts as unknown; if a column has it, give --column ROLE=NAME",
            baseline.path,
            lost.join(", ")
        )
    })
}

/// Names the unused columns that may hold the holders of colliding names.
pub fn of_unused_columns(names: Names, audits: &[ProfileAudit], sources: &[Source]) -> Vec<String> {
    if sources.iter().all(|source| source.unused_columns.is_empty()) {
        return Vec::new();
    }
    let mut unsettled = BTreeSet::new();
    for audited in audits {
        let holder = Evidence::of_holder(audited.profile);
        let clusters = audited.clusters.all.iter().filter(|cluster| cluster.evidence != holder);
        let zone_groups = audited.clusters.zone_groups.iter().filter(|group| group.evidence != holder);
        let in_zone_groups = zone_groups.flat_map(|group| group.rows.iter().copied());
        for name in clusters.flat_map(Cluster::rows).chain(in_zone_groups).map(|row| names.get(row)) {
            if !holder.is_known(&name) {
                unsettled.insert((name.source as usize, holder));
            }
        }
    }
    of_unknown_holders(unsettled, sources)
}

/// Warns of each input that has colliding names without a holder, and columns without a role. `unsettled` has
/// the number of each such input, with the field that is missing.
pub fn of_unknown_holders(unsettled: BTreeSet<(usize, Evidence)>, sources: &[Source]) -> Vec<String> {
    // The parts of one export have the same columns, and one warning serves for all.
    let mut reported = BTreeSet::new();
    let mut warnings = Vec::new();
    for (source, holder) in unsettled {
        let source = &sources[source];
        if !source.unused_columns.is_empty() && reported.insert((&source.unused_columns, holder)) {
            warnings.push(format!(
                "{}: some names that collide have no known {holder}, and these columns got no role: {}; if one names the holder, give --column {holder}=NAME",
                source.path,
                source.list_unused_columns()
            ));
        }
    }
    warnings
}

/// Warns of names whose old errors are all exempt and whose new errors are not. Such a name fails under both
/// profiles, so it does not count as breaking and is easy to miss.
pub fn of_migration(names: Names, audits: &[ProfileAudit]) -> Option<String> {
    let (from, to) = migration::sides(audits);
    let states = |side: &ProfileAudit, row| -> Vec<State> {
        let errors = side.findings.numbers_of(row).filter(|&number| side.findings.all[number].is_error());
        errors.map(|number| side.histories[number].state).collect()
    };
    let exempt =
        from.findings_with_states().filter(|&(finding, state)| finding.is_error() && state == State::Exempt);
    let mut rows: Vec<Row> = exempt.map(|(finding, _)| finding.row).collect();
    rows.dedup();
    rows.retain(|&row| {
        states(from, row).iter().all(|&state| state == State::Exempt) && states(to, row).contains(&State::New)
    });
    let example = both_forms(names.domain(*rows.first()?));
    Some(format!(
        "the move gives errors that are not exempt to {} whose present errors all are, such as {example}; they count as still_failing, not as breaks",
        count(rows.len() as u64, "name")
    ))
}

/// The judged names whose `original_name` is not among the names that they collide with.
fn with_stray_originals(names: Names, audited: &ProfileAudit) -> Vec<Row> {
    let clusters = &audited.clusters;
    let is_stray = |&row: &Row| {
        let original = names.registrations.original_name(row.index());
        let is_beside = |other: Row| {
            [Clusters::number_of, Clusters::zone_group_number_of]
                .iter()
                .any(|of| of(clusters, row).is_some() && of(clusters, row) == of(clusters, other))
        };
        !original.is_empty()
            && original != names.domain(row)
            && audited.labels.is_judged(row)
            && !names.find(original).is_some_and(is_beside)
    };
    (0..names.registrations.len()).into_par_iter().map(Row::new).filter(is_stray).collect()
}

fn ambiguous_labels(audited: &ProfileAudit) -> BTreeSet<Row> {
    let alone = audited.labels.blocks().iter().flat_map(|block| &block.ambiguous).copied();
    let clusters = audited.clusters.all.iter().filter(|cluster| cluster.is_ambiguous);
    alone.chain(clusters.filter_map(|cluster| cluster.primary)).collect()
}
