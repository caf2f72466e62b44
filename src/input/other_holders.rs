//! Columns that have no role and yet identify a holder, such as `customer_id` beside `registrant_name`.
//!
//! Two customers may share a name, so a cluster that looks like one holder's may be two holders'. Only a
//! *fingerprint* of each cell is kept, which is enough to see whether such a column differs within a cluster.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::lexicon::fold;
use super::value::holder::{comparable, is_holder};

static HASHER: LazyLock<DefaultHashBuilder> = LazyLock::new(DefaultHashBuilder::default);

/// One name's value in one column.
pub struct Fingerprint {
    name: u64,
    /// The column's place among the headers of [`OtherHolderColumns`].
    column: u32,
    value: u32,
}

#[derive(Default)]
pub struct OtherHolderColumns {
    headers: Vec<String>,
    /// The headers' places, by their folded form.
    numbers: HashMap<String, u32>,
    pub(super) fingerprints: Vec<Vec<Fingerprint>>,
}

impl Fingerprint {
    /// Returns `None` for a value that names nobody.
    pub fn new(name: &str, column: u32, value: &str, is_id: bool) -> Option<Self> {
        is_holder(value).then(|| {
            let mut hasher = HASHER.build_hasher();
            comparable(value, is_id).for_each(|c| hasher.write_u32(c.into()));
            Self { name: HASHER.hash_one(name), column, value: hasher.finish() as u32 }
        })
    }
}

impl OtherHolderColumns {
    /// Returns a column's number. Columns with one header have one number, in whichever input they are.
    pub(super) fn number(&mut self, header: &str) -> u32 {
        *self.numbers.entry(fold(header)).or_insert_with(|| {
            self.headers.push(header.to_owned());
            self.headers.len() as u32 - 1
        })
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    /// Each header under which some groups' names differ, with those groups. `members` gives each name's group.
    pub fn differing<'n>(&self, members: impl Iterator<Item = (&'n str, usize)>) -> Vec<(&str, Vec<usize>)> {
        let groups: HashMap<u64, usize> =
            members.map(|(name, group)| (HASHER.hash_one(name), group)).collect();
        let in_group = |own: &Fingerprint| Some((own.column, *groups.get(&own.name)?, own.value));
        let mut values: Vec<_> = self.fingerprints.iter().flatten().filter_map(in_group).collect();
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
