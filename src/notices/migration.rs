//! Works out what a migration means for each name: whether the name breaks, and with which names it comes into
//! conflict.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::item::Item;
use super::report::{NoticeReport, StoredClusters};
use crate::audit::migration::Change;
use crate::audit::{Code, Severity, State};
use crate::error::Result;

/// Returns the findings under the target profile, and an item for each further name that the migration brings into
/// conflict.
pub fn under_new_rules(
    report: &NoticeReport,
    clusters: &[StoredClusters],
    findings: Vec<Item>,
) -> Result<Vec<Item>> {
    let (mut items, earlier): (Vec<Item>, Vec<Item>) =
        findings.into_iter().partition(|item| item.profile + 1 == clusters.len());
    add_changes(report, &mut items)?;
    for item in &mut items {
        item.is_from_migration =
            item.change == Some(Change::Breaks) && item.code.severity() == Severity::Error;
    }
    if let [before, after] = clusters {
        mark_new_conflicts(&mut items, &earlier, before);
        items.extend(bystanders(&items, before, after));
    }
    Ok(items)
}

pub fn add_changes(report: &NoticeReport, items: &mut [Item]) -> Result<()> {
    let mut changes: HashMap<Arc<str>, Option<Change>> =
        items.iter().map(|item| (item.domain.clone(), None)).collect();
    report.stored.read("changes", Some(&["domain", "change"]), |row| {
        if let Some(change) = changes.get_mut(row.text("domain")) {
            *change = Change::named(row.text("change"));
        }
        Ok(())
    })?;
    items.iter_mut().for_each(|item| item.change = changes[&item.domain]);
    Ok(())
}

fn is_conflict(item: &Item) -> bool {
    item.code == Code::VariantConflict
}

fn mark_new_conflicts(items: &mut [Item], earlier: &[Item], before: &StoredClusters) {
    let pair = |item: &Item| {
        let mut pair = [item.domain.clone(), item.related_domain.clone()];
        pair.sort();
        pair
    };
    // Conflicts across variant zones are in no cluster.
    let earlier_pairs: HashSet<_> = earlier.iter().filter(|item| is_conflict(item)).map(pair).collect();
    for item in items.iter_mut().filter(|item| is_conflict(item)) {
        item.is_from_migration |= !before.has_in_one_conflict(&item.domain, &item.related_domain)
            && !earlier_pairs.contains(&pair(item));
    }
}

/// Returns items for the *bystanders*: the names in a new conflict that are on neither side of a finding.
fn bystanders(items: &[Item], before: &StoredClusters, after: &StoredClusters) -> Vec<Item> {
    let conflicts = || items.iter().filter(|item| is_conflict(item));
    let blamed: HashSet<&Arc<str>> = conflicts().map(|item| &item.domain).collect();
    // Each cluster's bystanders are shown its most severe conflict: one that is not exempt, then one that the
    // migration causes.
    let mut opposing = vec![None::<&Item>; after.all.len()];
    for item in conflicts().filter(|item| after.has_in_one_conflict(&item.domain, &item.related_domain)) {
        let chosen = &mut opposing[after.numbers[&item.domain]];
        let weight = |item: &Item| (item.state != State::Exempt, item.is_from_migration);
        if chosen.is_none_or(|chosen| weight(item) > weight(chosen)) {
            *chosen = Some(item);
        }
    }
    let mut bystanders = Vec::new();
    for (cluster, item) in after.all.iter().zip(opposing) {
        let Some(item) = item else { continue };
        let others =
            cluster.members.iter().filter(|&name| *name != item.related_domain && !blamed.contains(name));
        let newly = others.filter(|name| !before.has_in_one_conflict(name, &item.domain));
        bystanders.extend(newly.map(|name| Item { is_from_migration: true, ..item.for_other_side(name) }));
    }
    bystanders
}
