//! Turns a report's findings into the items of all notices, each with its recipient and its remedy.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::item::Item;
use super::report::{NoticeReport, Records, StoredClusters};
use super::{migration, remedy};
use crate::audit::{Code, State};
use crate::error::Result;

pub struct Items {
    /// The items in order of recipient, section and name.
    pub all: Vec<Item>,
    /// How many findings are left out as exempt.
    pub exempt: u64,
}

pub fn read(report: &NoticeReport, with_exempt: bool) -> Result<Items> {
    let (mut items, clusters) = (Vec::new(), report.clusters()?);
    report.stored.read("findings", None, |row| {
        let item = Item::of_finding(row, report, items.last())?;
        items.extend(item);
        Ok(())
    })?;
    if report.is_migration() {
        items = migration::under_new_rules(report, &clusters, items)?;
    }
    let conflicts = items.iter().filter(|item| item.code == Code::VariantConflict);
    let in_conflict: HashSet<(usize, Arc<str>)> = conflicts
        .flat_map(|item| [&item.domain, &item.related_domain].map(|name| (item.profile, name.clone())))
        .collect();
    // The dates of one zone's cluster do not show who came first across variant zones.
    let across_zones: HashSet<(usize, usize)> = items
        .iter()
        .filter(|item| item.code == Code::VariantConflict && item.kind().rule.is_some())
        .flat_map(|item| [&item.domain, &item.related_domain].map(|name| (item.profile, name)))
        .filter_map(|(profile, name)| Some((profile, *clusters[profile].numbers.get(name)?)))
        .collect();
    let is_left_out = |item: &Item| item.state == State::Exempt && !with_exempt;
    let exempt = items.iter().filter(|item| is_left_out(item) && !item.is_other_side).count() as u64;
    items.retain(|item| !is_left_out(item));

    let records = report.records(names_involved(&items, &clusters))?;
    add_other_sides(&mut items, &records);
    if report.is_migration() {
        migration::add_changes(report, &mut items)?;
    }
    let mut first_dates = HashMap::new();
    for item in &mut items {
        let clusters = &clusters[item.profile];
        let cluster = clusters.of(&item.domain);
        item.recipient = records[&item.domain].recipient.clone();
        item.is_disputed = cluster.is_some_and(|cluster| cluster.is_conflict)
            || in_conflict.contains(&(item.profile, item.domain.clone()));
        if let Some(other) = records.get(&item.related_domain) {
            let shared = cluster.filter(|cluster| cluster.has_sure_primary && item.kind().rule.is_none());
            let spans_zones = clusters
                .numbers
                .get(&item.domain)
                .is_some_and(|&number| across_zones.contains(&(item.profile, number)));
            let first_date = shared.filter(|_| !spans_zones).and_then(|cluster| {
                let dates = || cluster.members.iter().map(|name| records[name].created).min().flatten();
                *first_dates.entry((item.profile, &cluster.members[0])).or_insert_with(dates)
            });
            item.standing = remedy::decide(remedy::Collision {
                code: item.code,
                own: &records[&item.domain],
                other,
                is_other_side: item.is_other_side,
                has_sure_primary: shared.is_some(),
                is_primary: [&item.domain, &item.related_domain]
                    .map(|name| cluster.is_some_and(|cluster| *cluster.primary == **name)),
                is_disputed: item.is_disputed || spans_zones,
                first_date,
            });
        }
    }
    drop(first_dates);
    drop((records, clusters, in_conflict));
    items.sort_by_cached_key(|item| (item.recipient.key.clone(), item.section(), item.domain.clone()));
    Ok(Items { all: items, exempt })
}

/// The names of the items, and of the clusters that their collisions are in.
fn names_involved(items: &[Item], clusters: &[StoredClusters]) -> HashSet<Arc<str>> {
    let collisions = items.iter().filter(|item| !item.related_domain.is_empty());
    let numbers: HashSet<(usize, usize)> = collisions
        .clone()
        .filter_map(|item| Some((item.profile, *clusters[item.profile].numbers.get(&item.domain)?)))
        .collect();
    let members = numbers.into_iter().flat_map(|(profile, number)| &clusters[profile].all[number].members);
    let sides = items.iter().map(|item| &item.domain).chain(collisions.map(|item| &item.related_domain));
    let mut names = HashSet::new();
    sides.chain(members).for_each(|name| _ = names.insert(name.clone()));
    names
}

/// Adds an item for the related name of each finding, unless both names have the same recipient.
fn add_other_sides(items: &mut Vec<Item>, records: &Records) {
    let has_other_recipient = |item: &Item| {
        let own = &records[&item.domain].recipient;
        !item.is_other_side
            && records.get(&item.related_domain).is_some_and(|other| other.recipient.key != own.key)
    };
    let places = Vec::from_iter((0..items.len()).filter(|&place| has_other_recipient(&items[place])));
    items.reserve_exact(places.len());
    for place in places {
        items.push(items[place].for_other_side(&items[place].related_domain));
    }
}
