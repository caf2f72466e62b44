//! Finds a label's variants among many labels. The labels are sorted, so those with the same prefix form a range,
//! which serves as a node of a trie.

use std::ops::Range;

use crate::name::ULabel;
use crate::profile::engine::{Mappings, Prefix};
use crate::profile::partition::Partition;

pub(super) struct Trie<'l> {
    labels: &'l [ULabel],
    /// The numbers of the labels in this trie, sorted by label.
    order: Vec<usize>,
    /// For each place, how far the labels from there on are known to be in one set.
    run_ends: Vec<usize>,
}

/// The search for one label's variants.
pub(super) struct VariantSearch<'a, 'e> {
    pub original: usize,
    pub mappings: &'a Mappings<'e>,
    pub partition: &'a mut Partition,
    pub steps: &'a mut u64,
}

pub(super) struct OutOfSteps;

impl<'l> Trie<'l> {
    pub fn new(labels: &'l [ULabel], numbers: impl Iterator<Item = usize>) -> Self {
        let mut order: Vec<usize> = numbers.collect();
        order.sort_unstable_by_key(|&number| &labels[number]);
        Self { labels, run_ends: (1..=order.len()).collect(), order }
    }

    /// Joins the original label with each of its variants in this trie.
    pub fn join_variants(&mut self, walk: &mut VariantSearch) -> Result<(), OutOfSteps> {
        let start = walk.mappings.start();
        self.descend(0..self.order.len(), 0, &start, walk)
    }

    /// The labels at `places` start with `prefix`, which has `depth` letters.
    fn descend(
        &mut self,
        mut places: Range<usize>,
        depth: usize,
        prefix: &Prefix,
        walk: &mut VariantSearch,
    ) -> Result<(), OutOfSteps> {
        // A range that is already in the original's set is skipped, which keeps the search of a large cluster linear.
        while !places.is_empty() && !self.is_joined(places.clone(), walk) {
            *walk.steps = walk.steps.checked_sub(1).ok_or(OutOfSteps)?;
            let first = self.order[places.start];
            let Some(&letter) = self.labels[first].get(depth) else {
                if walk.mappings.is_whole(prefix) {
                    walk.partition.join(walk.original, first);
                }
                places.start += 1;
                continue;
            };
            let branch =
                self.order[places.clone()].partition_point(|&number| self.labels[number][depth] == letter);
            if let Some(longer) = walk.mappings.next(prefix, letter) {
                self.descend(places.start..places.start + branch, depth + 1, &longer, walk)?;
            }
            places.start += branch;
        }
        Ok(())
    }

    /// Whether all these labels are in the original's set already.
    fn is_joined(&mut self, places: Range<usize>, walk: &mut VariantSearch) -> bool {
        let root = walk.partition.root(walk.original);
        let mut end = places.start;
        while end < places.end && walk.partition.root(self.order[end]) == root {
            end = self.run_ends[end];
        }
        let mut place = places.start;
        while place < end {
            place = std::mem::replace(&mut self.run_ends[place], end);
        }
        end >= places.end
    }
}
