//! Builds an Arrow array from some rows of one column. A *category* is a text column with few distinct values.

use std::hash::BuildHasher;
use std::sync::Arc;

use arrow::array::{
    ArrayBuilder, ArrayRef, BooleanBuilder, DictionaryArray, Int64Builder, ListBuilder, StringBuilder,
    TimestampMicrosecondBuilder, UInt32Array,
};
use arrow::buffer::BooleanBuffer;
use arrow::datatypes::UInt32Type;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::schema::ColumnType;

pub enum ColumnBuilder {
    Text(StringBuilder),
    Category(Category),
    List(ListBuilder<StringBuilder>),
    Boolean(BooleanBuilder),
    Integer(Int64Builder),
    Timestamp(TimestampMicrosecondBuilder),
}

impl ColumnBuilder {
    pub fn new(kind: ColumnType, rows: usize) -> Self {
        match kind {
            ColumnType::Text => Self::Text(StringBuilder::with_capacity(rows, rows * 32)),
            ColumnType::Category => {
                Self::Category(Category { keys: Vec::with_capacity(rows), ..Category::default() })
            }
            ColumnType::TextList => Self::List(ListBuilder::with_capacity(StringBuilder::new(), rows)),
            ColumnType::Boolean => Self::Boolean(BooleanBuilder::with_capacity(rows)),
            ColumnType::Integer => Self::Integer(Int64Builder::with_capacity(rows)),
            ColumnType::Timestamp => {
                Self::Timestamp(TimestampMicrosecondBuilder::with_capacity(rows).with_timezone("UTC"))
            }
        }
    }

    #[inline(always)]
    pub fn push_null(&mut self) {
        match self {
            Self::Text(texts) => texts.append_null(),
            Self::Category(category) => category.keys.push(NULL),
            Self::List(lists) => lists.append_null(),
            Self::Boolean(flags) => flags.append_null(),
            Self::Integer(numbers) => numbers.append_null(),
            Self::Timestamp(instants) => instants.append_null(),
        }
    }

    /// Returns the array. A category becomes a dictionary, so that the Parquet writer looks up each value only once.
    pub fn finish(self) -> ArrayRef {
        match self {
            Self::Text(mut texts) => Arc::new(texts.finish()),
            Self::Category(category) => Arc::new(category.finish()),
            Self::List(mut lists) => Arc::new(lists.finish()),
            Self::Boolean(mut flags) => Arc::new(flags.finish()),
            Self::Integer(mut numbers) => Arc::new(numbers.finish()),
            Self::Timestamp(mut instants) => Arc::new(instants.finish()),
        }
    }
}

/// Text with few distinct values, which are numbered in the order of their first use.
#[derive(Default)]
pub struct Category {
    keys: Vec<u32>,
    texts: StringBuilder,
    known: HashTable<(Ends, u32)>,
    hasher: DefaultHashBuilder,
    latest: Option<(Ends, u32)>,
}

const NULL: u32 = u32::MAX;

/// A text's length and its first and last bytes. Most values have at most 16 bytes, and then the ends are the whole
/// text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ends {
    length: usize,
    first: u64,
    last: u64,
}

impl Ends {
    #[inline(always)]
    fn of(text: &[u8]) -> Self {
        let (first, last) = if let Some((&first, &last)) = text.first_chunk::<8>().zip(text.last_chunk()) {
            (u64::from_le_bytes(first), u64::from_le_bytes(last))
        } else if let Some((&first, &last)) = text.first_chunk::<4>().zip(text.last_chunk()) {
            (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into())
        } else {
            (text.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)), 0)
        };
        Self { length: text.len(), first, last }
    }

    fn is_whole(self) -> bool {
        self.length <= 2 * size_of::<u64>()
    }
}

#[inline(always)]
fn text_of(texts: &StringBuilder, key: u32) -> &[u8] {
    let offsets = texts.offsets_slice();
    &texts.values_slice()[offsets[key as usize] as usize..offsets[key as usize + 1] as usize]
}

#[inline(always)]
fn is_entry_of(&(ends, key): &(Ends, u32), (own, text): (Ends, &str), texts: &StringBuilder) -> bool {
    ends == own && (own.is_whole() || text_of(texts, key) == text.as_bytes())
}

impl Category {
    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        let ends = Ends::of(text.as_bytes());
        // Most rows repeat the value of the row before.
        let key = match self.latest.filter(|latest| is_entry_of(latest, (ends, text), &self.texts)) {
            Some((_, key)) => key,
            None => self.look_up(ends, text),
        };
        self.keys.push(key);
    }

    fn look_up(&mut self, ends: Ends, text: &str) -> u32 {
        let Self { texts, known, hasher, .. } = self;
        let hash = |ends: Ends, text: &[u8]| {
            if ends.is_whole() { hasher.hash_one(ends) } else { hasher.hash_one(text) }
        };
        let own = hash(ends, text.as_bytes());
        let entry =
            known.find(own, |entry| is_entry_of(entry, (ends, text), texts)).copied().unwrap_or_else(|| {
                let entry = (ends, texts.len() as u32);
                texts.append_value(text);
                known.insert_unique(own, entry, |&(ends, key)| hash(ends, text_of(texts, key)));
                entry
            });
        self.latest = Some(entry);
        entry.1
    }

    fn finish(mut self) -> DictionaryArray<UInt32Type> {
        let is_valid = |row: usize| self.keys[row] != NULL;
        let nulls =
            self.keys.contains(&NULL).then(|| BooleanBuffer::collect_bool(self.keys.len(), is_valid).into());
        let keys: Vec<u32> = self.keys.into_iter().map(|key| if key == NULL { 0 } else { key }).collect();
        DictionaryArray::new(UInt32Array::new(keys.into(), nulls), Arc::new(self.texts.finish()))
    }
}

#[cfg(test)]
mod tests {
    use arrow::array::StringArray;

    use super::*;

    #[test]
    fn texts_that_differ_in_one_place_are_different_categories() {
        let with_b = |length: usize| {
            (0..=length).map(move |at| (0..length).map(|own| if own == at { 'b' } else { 'a' }).collect())
        };
        let texts: Vec<String> = (0..20).flat_map(with_b).collect();
        let mut category = Category::default();
        texts.iter().chain(&texts).for_each(|text| category.push(text));
        let array = category.finish();
        assert_eq!(array.values().len(), texts.len());
        let read = array.downcast_dict::<StringArray>().unwrap().into_iter().flatten();
        assert!(read.eq(texts.iter().chain(&texts)));
    }
}
