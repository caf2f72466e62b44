//! The registrations that every stage speaks of, by their row.

use std::ops::Range;

use crate::input::{BLOCK, Registration, Registrations};
use crate::name::{ULabel, domain};

/// A registration's number. Rows are in the order of their names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(u32);

impl Row {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn range(indexes: Range<usize>) -> impl Iterator<Item = Self> + Clone {
        indexes.map(Self::new)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number of its block, and its place there.
    #[inline]
    pub(super) fn place(self) -> (usize, usize) {
        (self.index() / BLOCK, self.index() % BLOCK)
    }
}

/// Many strings in two allocations.
#[derive(Debug, Default)]
pub struct Texts {
    text: String,
    ends: Vec<u32>,
}

impl Texts {
    pub(super) fn with_capacity(rows: usize) -> Self {
        Self { text: String::with_capacity(rows * 32), ends: Vec::with_capacity(rows) }
    }

    /// Adds what `write` appends as the next string.
    #[inline]
    pub(super) fn push_with<T>(&mut self, write: impl FnOnce(&mut String) -> T) -> T {
        let result = write(&mut self.text);
        self.ends.push(self.text.len() as u32);
        result
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &str {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.text[start as usize..self.ends[number] as usize]
    }

    pub(super) fn shrink_to_fit(&mut self) {
        // A copy, because the allocator keeps a block that would shrink by less than half.
        self.text = self.text.as_str().to_owned();
    }
}

/// Each registration's label in Unicode, by block; empty where it does not decode.
pub type ULabels = Vec<Texts>;

/// The registrations, with their labels decoded.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub registrations: &'a Registrations,
    pub(super) u_labels: &'a [Texts],
}

impl<'a> Names<'a> {
    pub fn rows(self) -> impl Iterator<Item = Row> + Clone + use<> {
        Row::range(0..self.registrations.len())
    }

    /// The row of a name in its normal form.
    pub fn find(self, domain: &str) -> Option<Row> {
        self.registrations.find(domain).map(Row::new)
    }

    #[inline]
    pub fn get(self, row: Row) -> Registration<'a> {
        self.registrations.get(row.index())
    }

    #[inline]
    pub fn domain(self, row: Row) -> &'a str {
        self.registrations.domain(row.index())
    }

    #[inline]
    pub fn zone(self, row: Row) -> &'a str {
        domain::split(self.domain(row)).1
    }

    /// Whether these names are in more than one zone.
    pub fn span_zones(self, rows: &[Row]) -> bool {
        rows.iter().any(|&row| self.zone(row) != self.zone(rows[0]))
    }

    /// `None` if the label does not decode.
    #[inline]
    pub fn u_label(self, row: Row) -> Option<&'a str> {
        let (block, place) = row.place();
        Some(self.u_labels[block].get(place)).filter(|label| !label.is_empty())
    }

    pub fn code_points(self, row: Row) -> ULabel {
        self.u_label(row).unwrap_or_default().chars().collect()
    }
}
