//! Gives every stage access to the registrations and their decoded labels, by [`Row`].

use std::ops::Range;

use super::texts::Texts;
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

    /// The number of the row's block, and the row's place in that block.
    #[inline]
    pub(super) fn place(self) -> (usize, usize) {
        (self.index() / BLOCK, self.index() % BLOCK)
    }
}

/// Each registration's label in Unicode, by block; empty where it does not decode.
pub type ULabels = Vec<Texts>;

/// The registrations, with their labels decoded.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub registrations: &'a Registrations,
    pub u_labels: &'a [Texts],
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

    /// Starts to bring scattered rows into the cache, so that their misses overlap.
    pub fn prefetch(self, rows: impl Iterator<Item = Row> + Clone) {
        self.registrations.prefetch(rows.clone().map(Row::index));
        for (block, place) in rows.map(Row::place) {
            self.u_labels[block].prefetch(place);
        }
    }

    /// Whether these names are in more than one zone.
    pub fn span_zones(self, rows: &[Row]) -> bool {
        rows.iter().any(|&row| self.zone(row) != self.zone(rows[0]))
    }

    /// The label in Unicode, or `None` if it does not decode.
    #[inline]
    pub fn u_label(self, row: Row) -> Option<&'a str> {
        let (block, place) = row.place();
        Some(self.u_labels[block].get(place)).filter(|label| !label.is_empty())
    }

    pub fn code_points(self, row: Row) -> ULabel {
        self.u_label(row).unwrap_or_default().chars().collect()
    }
}
