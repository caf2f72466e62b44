//! What each registrar has to be told.
//!
//! An [`Item`] is all that a notice's lists are made from, and has no field for a registrant or a name server.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::migration;
use super::recipients::Recipient;
use super::remedy::{self, Standing};
use super::report::{Clusters, Records, Report};
use crate::audit::migration::Change;
use crate::audit::{Code, State};
use crate::error::{Result, bail};
use crate::fault::Particulars;
use crate::name::ACE_PREFIX;
use crate::report::guidance::Kind;
use crate::report::stored::StoredRow;

/// One thing that is wrong with one name. Text that it lacks is empty.
///
/// One cluster can give hundreds of thousands, so items share their text.
#[derive(Clone)]
pub struct Item {
    pub recipient: Arc<Recipient>,
    pub domain: Arc<str>,
    /// Its place among the report's profiles.
    pub profile: usize,
    pub id: Arc<str>,
    pub code: Code,
    pub rule: Arc<str>,
    pub state: State,
    pub position: Option<i64>,
    pub code_point: Arc<str>,
    pub related_domain: Arc<str>,
    pub particulars: Arc<Particulars>,
    pub first_seen: Option<i64>,
    pub waiver_expires: Option<i64>,
    pub change: Option<Change>,
    pub standing: Standing,
    /// A migration brings it about.
    pub is_from_migration: bool,
    /// The finding is against the related name.
    pub is_other_side: bool,
    /// The name is in some conflict, by this finding or another.
    pub is_disputed: bool,
}

pub struct Items {
    /// In order of recipient, section and name.
    pub all: Vec<Item>,
    /// How many findings are left out as exempt.
    pub exempt: u64,
}

impl Item {
    /// `last` is the item of the row before, with which it shares what is equal.
    fn of_finding(row: StoredRow, report: &Report, last: Option<&Self>) -> Result<Option<Self>> {
        let (Some(code), Some(state)) = (Code::named(row.text("code")), State::named(row.text("state")))
        else {
            bail!("a finding lacks its code or its state");
        };
        if code == Code::UnreadableRecord {
            return Ok(None);
        }
        let Some(profile) = report.place_of(row.text("profile")) else {
            bail!("a finding has a profile that the summary lacks");
        };
        let shared = |column, field: fn(&Self) -> &Arc<str>| {
            let text = row.text(column);
            last.map(field).filter(|last| ***last == *text).map_or_else(|| text.into(), Arc::clone)
        };
        let particulars = match row.text("detail") {
            "" => particulars_in(code, row.text("message"), row.text("rule")),
            detail => serde_json::from_str(detail).unwrap_or_default(),
        };
        let last_particulars = last.map(|last| &last.particulars).filter(|last| ***last == particulars);
        Ok(Some(Self {
            recipient: last.map(|last| Arc::clone(&last.recipient)).unwrap_or_default(),
            domain: shared("domain", |item| &item.domain),
            profile,
            id: row.text("id").into(),
            code,
            rule: shared("rule", |item| &item.rule),
            state,
            position: row.number("position"),
            code_point: shared("code_point", |item| &item.code_point),
            related_domain: shared("related_domain", |item| &item.related_domain),
            particulars: last_particulars.map_or_else(|| particulars.into(), Arc::clone),
            first_seen: row.number("first_seen"),
            waiver_expires: row.number("waiver_expires"),
            change: None,
            standing: Standing::default(),
            is_from_migration: false,
            is_other_side: false,
            is_disputed: false,
        }))
    }

    /// The same finding, for a name that it is not against.
    pub fn for_other_side(&self, domain: &Arc<str>) -> Self {
        Self {
            domain: domain.clone(),
            related_domain: self.domain.clone(),
            is_other_side: true,
            // A waiver is the other holder's affair.
            waiver_expires: None,
            ..self.clone()
        }
    }

    pub fn kind(&self) -> Kind {
        Kind::of(self.code, &self.rule)
    }

    /// What the ids of its title and its meaning end in.
    pub fn topic(&self) -> &'static str {
        let is_new_conflict =
            self.is_other_side && self.is_from_migration && self.code == Code::VariantConflict;
        if is_new_conflict { "new-conflict" } else { self.kind().name() }
    }

    /// Items are listed under one heading where this is equal, and in its order.
    pub fn section(&self) -> impl Ord + use<> {
        let remedy = self.standing.remedy;
        (!self.is_from_migration, remedy.asks_nothing(), self.kind().place(), self.topic(), remedy)
    }
}

/// An older report has the particulars only in its message, and not all of them.
fn particulars_in(code: Code, message: &str, rule: &str) -> Particulars {
    if !matches!(code, Code::RuleViolation | Code::MissingActivatedVariant) {
        return Particulars::default();
    }
    let description = message.split_once(&format!(" breaks the rule {rule}: ")).map(|(_, rest)| rest);
    let description =
        description.map(|rest| rest.split(" (table ").next().unwrap_or(rest).trim_end_matches('.'));
    let after = |start: &str| {
        let mut words = message.split_once(start)?.1.split(", which ").next()?.split([' ', '(', ')']);
        let word = words.clone().find(|word| word.contains(ACE_PREFIX)).or_else(|| words.next_back())?;
        Some(word.trim_end_matches('.').to_owned())
    };
    Particulars {
        description: description.map(str::to_owned),
        reserved: after(" the label "),
        example: after(" of this name"),
        ..Particulars::default()
    }
}

pub fn count_names<'a>(items: impl IntoIterator<Item = &'a Item>) -> u64 {
    items.into_iter().map(|item| &item.domain).collect::<HashSet<_>>().len() as u64
}

pub fn read(report: &Report, with_exempt: bool) -> Result<Items> {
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
    let mut births = HashMap::new();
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
                *births.entry((item.profile, &cluster.members[0])).or_insert_with(dates)
            });
            item.standing = remedy::weigh(remedy::Collision {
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
    drop(births);
    drop((records, clusters, in_conflict));
    items.sort_by_cached_key(|item| (item.recipient.clone(), item.section(), item.domain.clone()));
    Ok(Items { all: items, exempt })
}

/// The names of the items, and of the clusters that their collisions are in.
fn names_involved(items: &[Item], clusters: &[Clusters]) -> HashSet<Arc<str>> {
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

/// The registrar of the other name hears of a finding between two, unless it has both.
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
