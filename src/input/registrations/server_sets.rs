//! Keeps each set of name servers once, because a few providers serve most names.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// A set's number within its [`ServerSets`], from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct SetId(u32);

impl SetId {
    pub const NONE: Self = Self(0);
    const POOLED: u32 = 1 << 31;

    /// Marks the number as that of a set in the [`Pool`].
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

    /// Takes in the sets of another batch, and returns a function from that batch's ids to the ids here.
    pub fn absorb(&mut self, other: Self) -> impl Fn(SetId) -> SetId + use<> {
        let ids: Vec<SetId> =
            (0..=other.ends.len() as u32).map(|number| self.intern(other.get(SetId(number)))).collect();
        move |SetId(number)| ids[number as usize]
    }

    /// The id of this set, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, servers: &str) -> SetId {
        if servers.is_empty() {
            return SetId::NONE;
        }
        let Self { text, ends, known, hasher } = self;
        let hash = hasher.hash_one(servers);
        if let Some(&id) = known.find(hash, |&id| text_of(text, ends, id) == servers) {
            return id;
        }
        text.push_str(servers);
        ends.push(text.len());
        let id = SetId(ends.len() as u32);
        known.insert_unique(hash, id, |&id| hasher.hash_one(text_of(text, ends, id)));
        id
    }
}
