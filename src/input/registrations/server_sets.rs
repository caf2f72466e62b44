//! Keeps each set of name servers once. A few providers serve most names.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// A set's number within its [`ServerSets`], from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct SetId(u32);

impl SetId {
    pub const NONE: Self = Self(0);
    const POOLED: u32 = 1 << 31;

    /// The same number, of a set in the [`Pool`].
    pub fn in_pool(self) -> Self {
        Self(self.0 | Self::POOLED)
    }

    #[inline]
    pub fn is_pooled(self) -> bool {
        self.0 & Self::POOLED != 0
    }
}

/// The sets of many batches.
#[derive(Debug)]
pub(super) struct Pool {
    sets: ServerSets,
    /// For each id, whether its servers are sorted and none is there twice.
    are_ordered: Vec<bool>,
}

impl Pool {
    pub fn new(sets: ServerSets) -> Self {
        let is_ordered = |number| sets.get(SetId(number)).split(' ').is_sorted_by(|a, b| a < b);
        let are_ordered = (0..=sets.ends.len() as u32).map(is_ordered).collect();
        Self { sets: ServerSets { known: HashTable::new(), ..sets }, are_ordered }
    }

    #[inline]
    pub fn get(&self, id: SetId) -> &str {
        self.sets.get(SetId(id.0 & !SetId::POOLED))
    }

    #[inline]
    pub fn is_ordered(&self, id: SetId) -> bool {
        self.are_ordered[(id.0 & !SetId::POOLED) as usize]
    }
}

#[derive(Debug, Default)]
pub(super) struct ServerSets {
    text: String,
    ends: Vec<usize>,
    known: HashTable<SetId>,
    hasher: DefaultHashBuilder,
}

fn text_of<'a>(text: &'a str, ends: &[usize], SetId(number): SetId) -> &'a str {
    match number as usize {
        0 => "",
        1 => &text[..ends[0]],
        number => &text[ends[number - 2]..ends[number - 1]],
    }
}

impl ServerSets {
    #[inline]
    pub fn get(&self, id: SetId) -> &str {
        text_of(&self.text, &self.ends, id)
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Takes in another's sets, and returns what turns its ids into the ones here.
    pub fn absorb(&mut self, other: Self) -> impl Fn(SetId) -> SetId + use<> {
        let mut ids = vec![SetId::NONE];
        for number in 1..=other.ends.len() {
            self.open(other.get(SetId(number as u32)));
            ids.push(self.close());
        }
        move |SetId(number)| ids[number as usize]
    }

    /// A new set, which can grow until it is closed. No other may be opened meanwhile.
    pub fn open(&mut self, servers: &str) -> SetId {
        self.text.push_str(servers);
        self.ends.push(self.text.len());
        SetId(self.ends.len() as u32)
    }

    /// Adds to the open set.
    pub fn extend(&mut self, servers: &str) {
        self.text.extend([" ", servers]);
        self.ends.pop();
        self.ends.push(self.text.len());
    }

    /// The open set's id, or that of an equal one in its place.
    pub fn close(&mut self) -> SetId {
        let Self { text, ends, known, hasher } = self;
        let open = SetId(ends.len() as u32);
        let servers = text_of(text, ends, open);
        let hash = hasher.hash_one(servers);
        if let Some(&equal) = known.find(hash, |&id| text_of(text, ends, id) == servers) {
            ends.pop();
            text.truncate(ends.last().copied().unwrap_or(0));
            return equal;
        }
        known.insert_unique(hash, open, |&id| hasher.hash_one(text_of(text, ends, id)));
        open
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_share_an_id_however_they_grew() {
        let mut sets = ServerSets::default();
        let ids = [&["a b"][..], &["c"], &["a", "b"], &["c", "d"], &["c"]].map(|parts| {
            sets.open(parts[0]);
            parts[1..].iter().for_each(|more| sets.extend(more));
            sets.close()
        });
        assert_eq!(ids.map(|id| id.0), [1, 2, 1, 3, 2]);
        assert_eq!(ids.map(|id| sets.get(id)), ["a b", "c", "a b", "c d", "c"]);
        assert_eq!(sets.get(SetId::NONE), "");
    }
}
