//! Fingerprints of the columns that could have been the holder's, to see whether they bear a bundle out.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use hashbrown::HashMap;

use super::lexicon::fold;
use super::value::holder::{is_holder, unwrapped};

/// One name's value in one column.
pub struct Print {
    name: u64,
    /// Its place among the [`Rivals::headers`].
    column: u32,
    value: u32,
}

#[derive(Default)]
pub struct Rivals {
    pub headers: Vec<String>,
    /// Their places, by their folded form.
    numbers: HashMap<String, u32>,
    pub prints: Vec<Vec<Print>>,
}

fn hash(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(text)
}

impl Print {
    pub fn new(name: &str, column: u32, value: &str) -> Option<Self> {
        is_holder(value).then(|| Self {
            name: hash(name),
            column,
            value: hash(&unwrapped(value).to_lowercase()) as u32,
        })
    }
}

impl Rivals {
    /// Columns with one header are one, in whichever input they are.
    pub fn column(&mut self, header: &str) -> u32 {
        *self.numbers.entry(fold(header)).or_insert_with(|| {
            self.headers.push(header.to_owned());
            self.headers.len() as u32 - 1
        })
    }

    /// Each header under which some groups' names differ, with those groups. `members` gives each name's group.
    pub fn differing<'n>(&self, members: impl Iterator<Item = (&'n str, usize)>) -> Vec<(&str, Vec<usize>)> {
        if self.headers.is_empty() {
            return Vec::new();
        }
        let groups: HashMap<u64, usize> = members.map(|(name, group)| (hash(name), group)).collect();
        let prints = self.prints.iter().flatten();
        let mut values: Vec<_> =
            prints.filter_map(|print| Some((print.column, *groups.get(&print.name)?, print.value))).collect();
        values.sort_unstable();
        values.dedup();
        let by_column = values.chunk_by(|one, other| one.0 == other.0).map(|values| {
            let differing = values.chunk_by(|one, other| one.1 == other.1).filter(|values| values.len() > 1);
            (
                self.headers[values[0].0 as usize].as_str(),
                differing.map(|values| values[0].1).collect::<Vec<_>>(),
            )
        });
        by_column.filter(|(_, groups)| !groups.is_empty()).collect()
    }
}
