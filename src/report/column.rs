//! Some rows of one column, on their way into an Arrow array.

use std::hash::BuildHasher;
use std::sync::Arc;

use arrow::array::{
    ArrayBuilder, ArrayRef, DictionaryArray, Int64Builder, ListBuilder, StringBuilder,
    TimestampMicrosecondBuilder, UInt32Builder,
};
use hashbrown::{DefaultHashBuilder, HashTable};

use super::schema::Kind;

pub(super) enum Column {
    Text(StringBuilder),
    Category(Category),
    List(ListBuilder<StringBuilder>),
    Integer(Int64Builder),
    Timestamp(TimestampMicrosecondBuilder),
}

impl Column {
    pub fn new(kind: Kind, rows: usize) -> Self {
        match kind {
            Kind::Text => Self::Text(StringBuilder::with_capacity(rows, rows * 32)),
            Kind::Category => {
                Self::Category(Category { keys: UInt32Builder::with_capacity(rows), ..Category::default() })
            }
            Kind::TextList => Self::List(ListBuilder::with_capacity(StringBuilder::new(), rows)),
            Kind::Integer => Self::Integer(Int64Builder::with_capacity(rows)),
            Kind::Timestamp => {
                Self::Timestamp(TimestampMicrosecondBuilder::with_capacity(rows).with_timezone("UTC"))
            }
        }
    }

    #[inline(always)]
    pub fn push_null(&mut self) {
        match self {
            Self::Text(texts) => texts.append_null(),
            Self::Category(category) => category.keys.append_null(),
            Self::List(lists) => lists.append_null(),
            Self::Integer(numbers) => numbers.append_null(),
            Self::Timestamp(instants) => instants.append_null(),
        }
    }

    /// A category comes as a dictionary, whose values the Parquet writer looks up once each.
    pub fn finish(self) -> ArrayRef {
        match self {
            Self::Text(mut texts) => Arc::new(texts.finish()),
            Self::Category(mut category) => {
                Arc::new(DictionaryArray::new(category.keys.finish(), Arc::new(category.texts.finish())))
            }
            Self::List(mut lists) => Arc::new(lists.finish()),
            Self::Integer(mut numbers) => Arc::new(numbers.finish()),
            Self::Timestamp(mut instants) => Arc::new(instants.finish()),
        }
    }
}

/// Text with few values, which are numbered in the order in which they first came.
#[derive(Default)]
pub(super) struct Category {
    keys: UInt32Builder,
    texts: StringBuilder,
    known: HashTable<u32>,
    hasher: DefaultHashBuilder,
    latest: u32,
}

#[inline(always)]
fn text_of(texts: &StringBuilder, key: u32) -> &[u8] {
    let offsets = texts.offsets_slice();
    &texts.values_slice()[offsets[key as usize] as usize..offsets[key as usize + 1] as usize]
}

/// Most categories are a word or two, and a call to compare them would take longer than this.
#[inline(always)]
fn are_equal(one: &[u8], other: &[u8]) -> bool {
    fn have_same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    one.len() == other.len()
        && match one.len() {
            4..8 => have_same_ends::<4>(one, other),
            8..=16 => have_same_ends::<8>(one, other),
            _ => one == other,
        }
}

impl Category {
    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        // Most categories repeat the row before.
        if self.known.is_empty() || !are_equal(text_of(&self.texts, self.latest), text.as_bytes()) {
            self.latest = self.look_up(text);
        }
        self.keys.append_value(self.latest);
    }

    fn look_up(&mut self, text: &str) -> u32 {
        let Self { texts, known, hasher, .. } = self;
        let hash = hasher.hash_one(text.as_bytes());
        if let Some(&key) = known.find(hash, |&key| are_equal(text_of(texts, key), text.as_bytes())) {
            return key;
        }
        let key = texts.len() as u32;
        texts.append_value(text);
        known.insert_unique(hash, key, |&key| hasher.hash_one(text_of(texts, key)));
        key
    }
}
