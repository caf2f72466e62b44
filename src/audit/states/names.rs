//! The baseline's names, matched with the registrations of this audit.
//!
//! Both lists are sorted by name. So the baseline's names are read once, in parallel parts, and only the
//! names whose fields differ are kept in memory.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::EarlierTables;
use crate::audit::Row;
use crate::audit::texts::Texts;
use crate::error::Result;
use crate::input::{Registration, Registrations};
use crate::name::{ACE_PREFIX, domain};

/// What the baseline says of each registration of this audit.
#[derive(Default)]
pub struct EarlierNames {
    /// For each row, whether the baseline has the name.
    is_present: Vec<bool>,
    /// For each row that has changed, its part and its place there.
    places: HashMap<Row, (u32, u32)>,
    /// For each part, the names that have changed.
    changed: Vec<Changed>,
    zones: HashSet<String>,
    /// How many of the baseline's IDNs this audit lacks.
    pub(super) missing_idns: u64,
}

/// Some names as the baseline has them.
#[derive(Default)]
struct Changed {
    /// Three texts for each name: its registrant, its registrar and its name servers.
    texts: Texts,
    created: Vec<Option<i64>>,
}

/// The result of matching one part of the baseline's names.
#[derive(Default)]
struct MatchedPart {
    present: Vec<Row>,
    changed_rows: Vec<Row>,
    changed: Changed,
    missing_idns: Vec<Box<str>>,
    zones: HashSet<String>,
}

/// The fields that a report records.
fn recorded<'a>(name: &Registration<'a>) -> ([&'a str; 3], Option<i64>) {
    ([name.registrant, name.registrar, name.name_servers], name.created)
}

impl MatchedPart {
    fn read(tables: &dyn EarlierTables, number: usize, registrations: &Registrations) -> Result<Self> {
        let mut part = Self::default();
        let (mut next, mut latest_zone) = (0, None);
        tables.for_each_name(number, &mut |then| {
            let zone = domain::split(then.domain).1;
            if latest_zone.as_deref() != Some(zone) {
                latest_zone = Some(zone.to_owned());
                part.zones.get_or_insert_with(zone, str::to_owned);
            }
            // Most names follow the same name in both lists. Any other order only costs a search.
            let is_next = next < registrations.len() && registrations.domain(next) == then.domain;
            let Some(row) = is_next.then_some(next).or_else(|| registrations.find(then.domain)) else {
                part.missing_idns.extend(then.domain.starts_with(ACE_PREFIX).then(|| then.domain.into()));
                return;
            };
            next = row + 1;
            let (texts, created) = recorded(then);
            part.present.push(Row::new(row));
            if (texts, created) != recorded(&registrations.get(row)) {
                part.changed_rows.push(Row::new(row));
                texts.into_iter().for_each(|text| part.changed.texts.push(text));
                part.changed.created.push(created);
            }
        })?;
        Ok(part)
    }
}

impl EarlierNames {
    pub(super) fn new(tables: &dyn EarlierTables, registrations: &Registrations) -> Result<Self> {
        let parts = (0..tables.parts_of_names()).into_par_iter().with_max_len(1);
        let parts: Vec<MatchedPart> =
            parts.map(|number| MatchedPart::read(tables, number, registrations)).collect::<Result<_>>()?;
        let mut names = Self { is_present: vec![false; registrations.len()], ..Self::default() };
        // A report of several profiles has a name once for each.
        let mut missing_idns = HashSet::new();
        for (number, part) in (0..).zip(parts) {
            part.present.iter().for_each(|row| names.is_present[row.index()] = true);
            names.places.extend(part.changed_rows.into_iter().zip((0..).map(|place| (number, place))));
            names.changed.push(part.changed);
            names.zones.extend(part.zones);
            missing_idns.extend(part.missing_idns);
        }
        Ok(Self { missing_idns: missing_idns.len() as u64, ..names })
    }

    pub fn has_zone(&self, zone: &str) -> bool {
        self.zones.contains(zone)
    }

    pub fn has(&self, row: Row) -> bool {
        self.is_present[row.index()]
    }

    /// A registration of this audit as the baseline has it.
    pub fn get<'a>(&'a self, row: Row, registrations: &'a Registrations) -> Option<Registration<'a>> {
        let now = registrations.get(row.index());
        let ([registrant, registrar, name_servers], created) = match self.places.get(&row) {
            None if !self.has(row) => return None,
            None => recorded(&now),
            Some(&(part, place)) => {
                let (changed, place) = (&self.changed[part as usize], place as usize);
                (std::array::from_fn(|field| changed.texts.get(place * 3 + field)), changed.created[place])
            }
        };
        Some(Registration {
            domain: now.domain,
            registrant,
            registrar,
            name_servers,
            created,
            ..<_>::default()
        })
    }
}
