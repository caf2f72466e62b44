//! Merges all sightings of a name into one registration, and sorts them by name.

mod batch;
mod non_registrations;
mod order;
mod registration;
mod server_sets;
mod sightings;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use self::batch::{BLOCK, Batch, MAX_SOURCES};
pub use self::non_registrations::NonRegistrations;
use self::order::Sighting;
pub use self::registration::{Flags, Registration};
pub use self::sightings::Disagreement;
use crate::name::{ACE_PREFIX, domain};

/// How many scattered rows are prefetched at once. Many more would push their own pages out of the TLB.
pub const PREFETCHED: usize = 64;

/// Distinct names in byte order, numbered from 0.
#[derive(Debug, Default)]
pub struct Registrations {
    blocks: Vec<Batch>,
    len: usize,
    /// Each disagreement with the number of its name, in order.
    disagreements: Vec<(usize, Box<Disagreement>)>,
    pub others: NonRegistrations,
}

impl Registrations {
    pub fn merge(batches: &mut [Batch], others: NonRegistrations) -> Self {
        Batch::pool_server_sets(batches);
        let batches = &*batches;
        let order = order::sightings(batches);
        let is_same = |_: &Sighting, later: &Sighting| later.is_repeat;

        // `bounds` has where the sightings of each block's names start, and where the last ones end.
        let mut bounds = Vec::new();
        let mut len = 0;
        let mut start = 0;
        for same in order.chunk_by(is_same) {
            if len % BLOCK == 0 {
                bounds.push(start);
            }
            len += 1;
            start += same.len();
        }
        bounds.push(start);

        let batch = |seen: &Sighting| &batches[seen.batch as usize];
        let blocks = bounds.par_windows(2).enumerate().map(|(block, bounds)| {
            let own = &order[bounds[0]..bounds[1]];
            let mut ahead = own.chunks(PREFETCHED);
            let mut merged = batches[0].another(BLOCK.min(own.len()));
            let (mut sightings, mut servers, mut disagreements) = (Vec::new(), Vec::new(), Vec::new());
            for (number, same) in own.chunk_by(is_same).enumerate() {
                if number % PREFETCHED == 0 {
                    let next =
                        ahead.next().unwrap_or_default().iter().map(|seen| (batch(seen), seen.row as usize));
                    Batch::prefetch(next);
                }
                match same {
                    [only] if batch(only).has_ordered_name_servers(only.row as usize) => {
                        merged.push_from(batch(only), only.row as usize);
                    }
                    _ => {
                        sightings.clear();
                        sightings.extend(same.iter().map(|seen| batch(seen).get(seen.row as usize)));
                        let disagreement = sightings::merge(&mut sightings, &mut servers, &mut merged);
                        disagreements.extend(disagreement.map(|own| (block * BLOCK + number, own)));
                    }
                }
            }
            merged.fit();
            (merged, disagreements)
        });
        let (blocks, disagreements): (Vec<Batch>, Vec<Vec<_>>) = blocks.unzip();
        let mut all =
            Self { blocks, len, disagreements: disagreements.into_iter().flatten().collect(), others };
        all.flag_withheld_names();
        all
    }

    /// RFC 9022 §5.6: a name that is registered cannot be a blocked or withheld NNDN too.
    fn flag_withheld_names(&mut self) {
        let withheld = self.others.batches().par_iter().flat_map_iter(Batch::iter);
        let withheld = withheld.filter(|row| row.flags.contains(Flags::WITHHELD));
        let numbers: Vec<usize> = withheld.filter_map(|row| self.find(row.domain)).collect();
        for number in numbers {
            if self.flags(number).contains(Flags::IN_RECORDS) {
                self.blocks[number / BLOCK].add_flags(number % BLOCK, Flags::NNDN | Flags::DUPLICATE);
            }
        }
    }

    /// Flags the IDNs of the zones that are compared with their records.
    pub(super) fn flag_compared(&mut self, is_compared: impl Fn(&str) -> bool + Sync) {
        self.blocks.par_iter_mut().for_each(|block| {
            for row in 0..block.len() {
                if is_compared(block.domain(row)) {
                    block.add_flags(row, Flags::COMPARED);
                }
            }
        });
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn get(&self, number: usize) -> Registration<'_> {
        self.blocks[number / BLOCK].get(number % BLOCK)
    }

    #[inline]
    pub fn domain(&self, number: usize) -> &str {
        self.blocks[number / BLOCK].domain(number % BLOCK)
    }

    #[inline]
    pub fn original_name(&self, number: usize) -> &str {
        self.blocks[number / BLOCK].original_name(number % BLOCK)
    }

    /// Starts to bring these registrations into the cache; see [`Batch::prefetch`].
    #[inline]
    pub fn prefetch(&self, numbers: impl Iterator<Item = usize> + Clone) {
        Batch::prefetch(numbers.map(|number| (&self.blocks[number / BLOCK], number % BLOCK)));
    }

    /// The first name that does not sort before this text, with its number.
    pub fn first_from(&self, text: &str) -> Option<(usize, &str)> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            if self.domain(middle) < text { low = middle + 1 } else { high = middle }
        }
        (low < self.len).then(|| (low, self.domain(low)))
    }

    /// The number of a name in its normal form.
    pub fn find(&self, domain: &str) -> Option<usize> {
        self.first_from(domain).filter(|&(_, found)| found == domain).map(|(number, _)| number)
    }

    #[inline]
    pub fn flags(&self, number: usize) -> Flags {
        self.blocks[number / BLOCK].flags(number % BLOCK)
    }

    pub fn disagreement(&self, number: usize) -> Option<&Disagreement> {
        let place = self.disagreements.binary_search_by_key(&number, |&(own, _)| own).ok()?;
        Some(&self.disagreements[place].1)
    }

    /// The names whose rows declare different IDN tables.
    pub fn in_two_tables(&self) -> Vec<&str> {
        let own = self.disagreements.iter().filter(|(_, disagreement)| disagreement.has_two_tables);
        own.map(|&(number, _)| self.domain(number)).collect()
    }

    /// Whether a deposit has this name as a blocked or withheld NNDN.
    #[inline]
    pub fn is_withheld(&self, domain: &str) -> bool {
        self.others.flags_of(domain).contains(Flags::WITHHELD)
    }

    /// The zones that have a name which is surely a registration.
    pub fn zones(&self) -> BTreeSet<&str> {
        zones_of(&self.blocks, |flags| !flags.contains(Flags::OTHER_LEVEL), |_| true)
    }

    /// The TLDs that have a name with an ASCII label.
    pub fn tlds_of_ascii_names(&self) -> BTreeSet<&str> {
        let zones = zones_of(&self.blocks, |_| true, |name| !name.starts_with(ACE_PREFIX));
        zones.into_iter().map(domain::tld).collect()
    }

    /// The row numbers of each block.
    pub fn blocks(&self) -> impl IndexedParallelIterator<Item = std::ops::Range<usize>> + use<> {
        let len = self.len;
        // Blocks are handed out one at a time, or one thread would end its share while the others are idle.
        let blocks = (0..self.blocks.len()).into_par_iter().with_max_len(1);
        blocks.map(move |block| block * BLOCK..len.min((block + 1) * BLOCK))
    }
}

/// The zones of the rows that pass both tests.
pub(super) fn zones_of(
    batches: &[Batch],
    has_flags: impl Fn(Flags) -> bool + Sync,
    has_name: impl Fn(&str) -> bool + Sync,
) -> BTreeSet<&str> {
    let of_batches = batches.par_iter().flat_map_iter(|batch| {
        let names = (0..batch.len()).filter(|&row| has_flags(batch.flags(row))).map(|row| batch.domain(row));
        let (zones, mut last) = (names.filter(|name| has_name(name)).map(|name| domain::split(name).1), None);
        BTreeSet::from_iter(zones.filter(|&zone| last.replace(zone) != Some(zone)))
    });
    of_batches.collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn the_merge_gives_what_one_sorted_map_gives() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (rows, stems) in [(0, 1), (300, 4), (5000, 1), (30_000, 4), (70_000, 4)] {
            let (mut batches, mut expected) = (vec![Batch::default()], BTreeMap::<_, BTreeSet<_>>::new());
            for _ in 0..rows {
                let stem = ["xn--longer-than-a-sort-key-", "xn--", "a", "z"][rng.usize(..stems)];
                let (domain, server) = (format!("{stem}{}", rng.usize(..rows)), format!("ns{}", rng.u8(..4)));
                let row = Registration { domain: &domain, name_servers: &server, ..Registration::default() };
                batches.last_mut().unwrap().push(row);
                batches.extend((rng.usize(..2000) == 0).then(Batch::default));
                expected.entry(domain).or_default().insert(server);
            }
            let merged = Registrations::merge(&mut batches, NonRegistrations::default());
            assert_eq!(merged.len(), expected.len());
            for (number, (domain, servers)) in expected.into_iter().enumerate() {
                let row = merged.get(number);
                assert_eq!((row.domain, row.name_servers), (&*domain, &*Vec::from_iter(servers).join(" ")));
            }
        }
    }
}
