//! Ranks values by how often they occur, such as the registrars with the most findings.

use std::cmp::Reverse;

use hashbrown::HashMap;
use serde::Serialize;

/// A count with what it counts.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct NamedCount {
    /// What is counted.
    pub name: String,
    /// How many there are.
    pub count: u64,
}

impl NamedCount {
    /// The most frequent values, most frequent first.
    pub(crate) fn top<T: std::hash::Hash + Ord>(
        values: impl Iterator<Item = T>,
        limit: usize,
        name: impl Fn(T) -> String,
    ) -> Vec<Self> {
        let mut counts = HashMap::<T, u64>::new();
        values.for_each(|value| *counts.entry(value).or_default() += 1);
        let mut counts: Vec<_> = counts.into_iter().map(|(value, count)| (Reverse(count), value)).collect();
        counts.sort_unstable();
        counts
            .into_iter()
            .take(limit)
            .map(|(count, value)| Self { name: name(value), count: count.0 })
            .collect()
    }
}
