//! Puts all sightings in order of their names.

use rayon::prelude::*;

use super::batch::{BLOCK, Batch};
use crate::name::ACE_PREFIX;

/// A row of a batch, as it stands in the order.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub batch: u32,
    pub row: u32,
    /// The sighting has the same name as the one before it.
    pub is_repeat: bool,
}

/// A sighting with the start of its name, which sorts nearly all sightings without a look at their text.
#[derive(Clone, Copy)]
struct Key {
    start: [u64; 2],
    batch: u32,
    row: u32,
}

/// Sorts the sightings. The sort keys are twice as large, and are dropped here because memory is at its peak in the
/// merge that follows.
pub(super) fn sightings(batches: &[Batch]) -> Vec<Sighting> {
    let keys = sorted_keys(batches);
    let sighting = |(number, key): (usize, &Key)| Sighting {
        batch: key.batch,
        row: key.row,
        is_repeat: number > 0 && keys[number - 1].start == key.start,
    };
    keys.par_iter().enumerate().map(sighting).collect()
}

/// Sorts the keys. Afterwards, neighbours have the same `start` only if they have the same name.
fn sorted_keys(batches: &[Batch]) -> Vec<Key> {
    let mut keys = Vec::with_capacity(batches.iter().map(Batch::len).sum());
    for (batch, rows) in (0..).zip(batches) {
        let key = |row| Key { start: sort_prefix(rows.domain(row)), batch, row: row as u32 };
        keys.par_extend((0..rows.len()).into_par_iter().with_min_len(BLOCK).map(key));
    }
    let domain = |key: &Key| batches[key.batch as usize].domain(key.row as usize);
    keys.par_sort_unstable_by_key(|key| u128::from(key.start[0]) << 64 | u128::from(key.start[1]));
    // Ties are settled apart, so that the main sort never leaves its own memory.
    keys.par_chunk_by_mut(|a, b| a.start == b.start).filter(|tie| tie.len() > 1).for_each(|tie| {
        tie.sort_unstable_by_key(domain);
        // The top bit is free, and from here on tells a name from its neighbour with the same start.
        for later in 1..tie.len() {
            let is_other = domain(&tie[later]) != domain(&tie[later - 1]);
            tie[later].start[0] = tie[later - 1].start[0] ^ (u64::from(is_other) << 63);
        }
    });
    keys
}

/// Sixteen bytes that sort as the name does. The `xn--` that most names share takes only one.
fn sort_prefix(domain: &str) -> [u64; 2] {
    let (class, rest) = match domain.strip_prefix(ACE_PREFIX) {
        Some(rest) => (1, rest),
        None => (if domain < ACE_PREFIX { 0 } else { 2 }, domain),
    };
    let mut bytes = [0; 16];
    bytes[0] = class;
    match rest.as_bytes().first_chunk::<15>() {
        Some(start) => bytes[1..].copy_from_slice(start),
        None => bytes[1..=rest.len()].copy_from_slice(rest.as_bytes()),
    }
    let number = u128::from_be_bytes(bytes);
    [(number >> 64) as u64, number as u64]
}
