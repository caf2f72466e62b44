//! Some rows of one column, held as a Parquet page holds them: levels apart, and only the values there are.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::tables::Kind;

// Definition levels. A list could also hold a null, at level 2, but never does.
const NULL: u8 = 0;
const PRESENT: u8 = 1;
const EMPTY_LIST: u8 = 1;
const LIST_ITEM: u8 = 3;

// Repetition levels.
const NEW_ROW: u8 = 0;
const SAME_ROW: u8 = 1;

pub(super) struct Column {
    pub kind: Kind,
    /// One for each row; in a column of lists, one for each item too.
    pub definitions: Vec<u8>,
    /// Only in a column of lists.
    pub repetitions: Vec<u8>,
    pub numbers: Vec<i64>,
    /// Texts or list items, end to end, in UTF-8.
    pub text: Vec<u8>,
    pub lengths: Vec<i64>,
    /// A category's values, by their place in the dictionary.
    pub indexes: Vec<u32>,
    pub dictionary: Dictionary,
}

impl Column {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            definitions: Vec::new(),
            repetitions: Vec::new(),
            numbers: Vec::new(),
            text: Vec::new(),
            lengths: Vec::new(),
            indexes: Vec::new(),
            dictionary: Dictionary::default(),
        }
    }

    /// Drops the rows. The dictionary stays, as all pages of a row group share it.
    pub fn clear(&mut self) {
        self.definitions.clear();
        self.repetitions.clear();
        self.numbers.clear();
        self.text.clear();
        self.lengths.clear();
        self.indexes.clear();
    }

    pub fn highest_definition(&self) -> u8 {
        if self.kind == Kind::TextList { LIST_ITEM } else { PRESENT }
    }

    pub fn rows(&self) -> usize {
        self.definitions.len() - self.repetitions.iter().filter(|&&level| level == SAME_ROW).count()
    }

    #[inline(always)]
    pub fn push_null(&mut self) {
        self.definitions.push(NULL);
        if self.kind == Kind::TextList {
            self.repetitions.push(NEW_ROW);
        }
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: i64) {
        self.definitions.push(PRESENT);
        self.numbers.push(number);
    }

    #[inline(always)]
    pub fn push_text(&mut self, text: &str) {
        self.definitions.push(PRESENT);
        self.append(text);
    }

    #[inline(always)]
    pub fn push_category(&mut self, text: &str) {
        self.definitions.push(PRESENT);
        self.indexes.push(self.dictionary.index(text));
    }

    #[inline(always)]
    pub fn push_list<'a>(&mut self, items: impl Iterator<Item = &'a str>) {
        let mut repetition = NEW_ROW;
        for item in items {
            self.repetitions.push(repetition);
            self.definitions.push(LIST_ITEM);
            self.append(item);
            repetition = SAME_ROW;
        }
        if repetition == NEW_ROW {
            self.repetitions.push(NEW_ROW);
            self.definitions.push(EMPTY_LIST);
        }
    }

    #[inline(always)]
    fn append(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
        self.lengths.push(text.len() as i64);
    }

    /// Reads the rows back in order.
    pub fn values(&self) -> Values<'_> {
        Values { column: self, level: 0, value: 0, text: &self.text }
    }
}

/// What a row has in a column.
pub(super) enum Value<'a> {
    Null,
    Number(i64),
    Text(&'a str),
    List(Vec<&'a str>),
}

pub(super) struct Values<'a> {
    column: &'a Column,
    /// How many levels, and how many values, have been read.
    level: usize,
    value: usize,
    /// What is left of the column's text.
    text: &'a [u8],
}

impl<'a> Values<'a> {
    fn take<T: Copy>(&mut self, values: &[T]) -> T {
        self.value += 1;
        values[self.value - 1]
    }

    fn take_text(&mut self) -> &'a str {
        let length = self.take(&self.column.lengths);
        let text;
        (text, self.text) = self.text.split_at(length as usize);
        str::from_utf8(text).unwrap_or_default()
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        let column = self.column;
        let definition = *column.definitions.get(self.level)?;
        self.level += 1;
        Some(match column.kind {
            _ if definition == NULL => Value::Null,
            Kind::Integer | Kind::Timestamp => Value::Number(self.take(&column.numbers)),
            Kind::Text => Value::Text(self.take_text()),
            Kind::Category => Value::Text(&column.dictionary.texts[self.take(&column.indexes) as usize]),
            Kind::TextList if definition == EMPTY_LIST => Value::List(Vec::new()),
            Kind::TextList => {
                let mut items = vec![self.take_text()];
                while column.repetitions.get(self.level) == Some(&SAME_ROW) {
                    self.level += 1;
                    items.push(self.take_text());
                }
                Value::List(items)
            }
        })
    }
}

/// A category's values, numbered in the order in which they first came.
#[derive(Default)]
pub(super) struct Dictionary {
    texts: Vec<Box<str>>,
    indexes: HashTable<u32>,
    hasher: DefaultHashBuilder,
    latest: u32,
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }

    #[inline(always)]
    fn index(&mut self, text: &str) -> u32 {
        // Most categories repeat the row before.
        if self.texts.get(self.latest as usize).is_none_or(|latest| **latest != *text) {
            self.latest = self.look_up(text);
        }
        self.latest
    }

    fn look_up(&mut self, text: &str) -> u32 {
        let Self { texts, indexes, hasher, .. } = self;
        let hash = hasher.hash_one(text);
        if let Some(&index) = indexes.find(hash, |&index| *texts[index as usize] == *text) {
            return index;
        }
        let index = texts.len() as u32;
        texts.push(text.into());
        indexes.insert_unique(hash, index, |&index| hasher.hash_one(&*texts[index as usize]));
        index
    }
}
