//! What a migration means for each name: whether it breaks, and with whom it comes into conflict.

use hashbrown::{HashMap, HashSet};

use super::items::{Item, Report};
use crate::audit::migration::Change;
use crate::audit::{Code, Severity, State, Verdict};
use crate::error::Result;

impl Report {
    /// A migration's findings under its target, and the other side of each conflict that it makes.
    pub(super) fn under_new_rules(&self, findings: Vec<Item>) -> Result<Vec<Item>> {
        let [from, to] = [self.profiles.first(), self.profiles.last()]
            .map(|side| side.map_or("", |profile| &profile.name));
        let (mut items, earlier): (Vec<Item>, Vec<Item>) =
            findings.into_iter().partition(|item| item.profile == to);
        if from != to {
            let other_sides = self.mark_new_conflicts(&mut items, &earlier, [from, to])?;
            items.extend(other_sides);
        }
        let mut changes: HashMap<String, Option<Change>> =
            items.iter().map(|item| (item.domain.clone(), None)).collect();
        self.read("changes", Some(&["domain", "change"]), |row| {
            if let Some(change) = changes.get_mut(row.text("domain")) {
                *change = Change::named(row.text("change"));
            }
            Ok(())
        })?;
        for item in &mut items {
            item.change = changes[&item.domain];
            if item.change == Some(Change::Breaks) && item.code.severity() == Severity::Error {
                item.is_from_migration = true;
            }
        }
        Ok(items)
    }

    /// Marks the conflicts that the old rules did not have, and gives items for their other sides.
    fn mark_new_conflicts(
        &self,
        items: &mut [Item],
        earlier: &[Item],
        [from, to]: [&str; 2],
    ) -> Result<Vec<Item>> {
        let [before, after] = [self.conflicts(from)?, self.conflicts(to)?];
        let is_conflict = |item: &Item| item.code == Code::VariantConflict;
        let pair = |item: &Item| {
            let mut pair = [item.domain.clone(), item.related_domain.clone()];
            pair.sort();
            pair
        };
        // Conflicts across variant zones are in no cluster.
        let earlier_pairs: HashSet<_> = earlier.iter().filter(|item| is_conflict(item)).map(pair).collect();
        let blamed: HashSet<String> =
            items.iter().filter(|item| is_conflict(item)).map(|item| item.domain.clone()).collect();
        let other_side = |item: &Item, domain: &str| Item {
            domain: domain.to_owned(),
            related_domain: item.domain.clone(),
            is_from_migration: true,
            is_other_side: true,
            // A waiver is the other holder's affair.
            waiver_expires: None,
            ..item.clone()
        };

        let mut other_sides = Vec::new();
        // For each cluster, the gravest finding that sets its unblamed names against another holder.
        let mut opposing = vec![None::<Item>; after.clusters.len()];
        for item in items.iter_mut().filter(|item| is_conflict(item)) {
            let is_new =
                !before.has_both(&item.domain, &item.related_domain) && !earlier_pairs.contains(&pair(item));
            if is_new {
                item.is_from_migration = true;
                other_sides.push(other_side(item, &item.related_domain));
            }
            if after.has_both(&item.domain, &item.related_domain) {
                let chosen = &mut opposing[after.numbers[&item.domain]];
                let weight = |item: &Item| (item.state != State::Exempt, item.is_from_migration);
                if chosen.as_ref().is_none_or(|chosen| weight(item) > weight(chosen)) {
                    *chosen = Some(item.clone());
                }
            }
        }
        for (members, item) in after.clusters.iter().zip(&opposing) {
            let Some(item) = item else { continue };
            let unblamed =
                members.iter().filter(|&name| *name != item.related_domain && !blamed.contains(name));
            let newly = unblamed.filter(|name| !before.has_both(name, &item.domain));
            other_sides.extend(newly.map(|name| other_side(item, name)));
        }
        Ok(other_sides)
    }

    fn conflicts(&self, profile: &str) -> Result<Conflicts> {
        let mut conflicts = Conflicts::default();
        self.read("clusters", Some(&["profile", "verdict", "domains"]), |row| {
            if row.text("profile") == profile && row.text("verdict") == Verdict::Conflict.as_str() {
                let members: Vec<String> = row.list("domains").into_iter().map(str::to_owned).collect();
                let number = conflicts.clusters.len();
                conflicts.numbers.extend(members.iter().map(|name| (name.clone(), number)));
                conflicts.clusters.push(members);
            }
            Ok(())
        })?;
        Ok(conflicts)
    }
}

/// One profile's clusters whose holders differ.
#[derive(Default)]
struct Conflicts {
    clusters: Vec<Vec<String>>,
    /// Each member's place in `clusters`.
    numbers: HashMap<String, usize>,
}

impl Conflicts {
    fn has_both(&self, one: &str, other: &str) -> bool {
        self.numbers.get(one).is_some_and(|number| self.numbers.get(other) == Some(number))
    }
}
