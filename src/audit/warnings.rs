//! What the user has to know of an audit, besides its findings.

use std::collections::BTreeSet;

use super::waivers::IdleWaivers;
use super::{Names, ProfileAudit, Row, Series};
use crate::profile::Scope;
use crate::words::count;

pub(super) fn of_profile(names: Names, audited: &ProfileAudit, scope: Scope) -> Vec<String> {
    let mut warnings = audited.profile.warnings().to_vec();
    if !names.rows().any(|row| audited.labels.is_judged(row)) {
        warnings
            .push(format!("the profile judged no label at --scope {scope}; check that it suits this input"));
    }
    let ambiguous = ambiguous_labels(audited);
    if let Some(&first) = ambiguous.first() {
        warnings.push(format!(
            "the table is at fault: it gives duplicate variant labels with different dispositions (RFC 7940 §8.4) for {}, such as {}; see `profile lint`",
            count(ambiguous.len() as u64, "name"),
            names.domain(first)
        ));
    }
    if audited.findings.unsearched > 0 {
        warnings.push(format!(
            "the search for activated variants gave up on {} with very many permutations, and found none missing",
            count(audited.findings.unsearched, "name")
        ));
    }
    warnings.into_iter().map(|warning| format!("{}: {warning}", audited.profile.name())).collect()
}

pub(super) fn of_series(names: Names, series: &Series, idle: &IdleWaivers) -> Vec<String> {
    let mut warnings = series.warnings.clone();
    if series.exempt_before.is_some() && names.rows().all(|row| names.get(row).created.is_none()) {
        warnings.push("--exempt-before exempts nothing, as the input has no creation dates".to_owned());
    }
    warnings.extend(series.waivers.warnings(idle));
    warnings
}

fn ambiguous_labels(audited: &ProfileAudit) -> BTreeSet<Row> {
    let alone = audited.labels.blocks().iter().flat_map(|block| &block.ambiguous).copied();
    let clusters = audited.clusters.all.iter().filter(|cluster| cluster.is_ambiguous);
    alone.chain(clusters.filter_map(|cluster| cluster.primary)).collect()
}
