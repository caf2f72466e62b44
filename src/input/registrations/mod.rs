//! Merges all sightings of a name into one registration, and sorts them by name.

mod batch;
mod order;
mod server_sets;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use self::batch::{BLOCK, Batch, Flags, MAX_SOURCES, Mark, Registration};
use self::order::Sighting;
use crate::name::domain;

/// Scattered rows that are brought into the cache at once. Many more would push their own pages out of the TLB.
pub const TOUCHED: usize = 64;

/// Distinct names in byte order, numbered from 0.
#[derive(Debug, Default)]
pub struct Registrations {
    blocks: Vec<Batch>,
    len: usize,
    /// The names whose rows declare different IDN tables.
    pub in_two_tables: Vec<String>,
    /// The names whose rows give different registrars.
    pub with_two_registrars: Vec<String>,
}

impl Registrations {
    pub fn merge(batches: &mut [Batch]) -> Self {
        Batch::pool_server_sets(batches);
        let batches = &*batches;
        let order = order::sightings(batches);
        let is_same = |_: &Sighting, later: &Sighting| later.is_repeat;

        // Where the sightings of each block's names start, and where the last ones end.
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
        let blocks = bounds.par_windows(2).map(|bounds| {
            let own = &order[bounds[0]..bounds[1]];
            let mut ahead = own.chunks(TOUCHED);
            let mut merged = batches[0].another(BLOCK.min(own.len()));
            let (mut sightings, mut in_two_tables, mut with_two_registrars) =
                (Vec::new(), Vec::new(), Vec::new());
            for (number, same) in own.chunk_by(is_same).enumerate() {
                if number % TOUCHED == 0 {
                    let next =
                        ahead.next().unwrap_or_default().iter().map(|seen| (batch(seen), seen.row as usize));
                    Batch::touch(next);
                }
                match same {
                    [only] if batch(only).has_ordered_name_servers(only.row as usize) => {
                        merged.push_from(batch(only), only.row as usize);
                    }
                    _ => {
                        sightings.clear();
                        sightings.extend(same.iter().map(|seen| batch(seen).get(seen.row as usize)));
                        if sightings.iter().any(|row| row.mark != Mark::OtherLevel) {
                            sightings.retain(|row| row.mark != Mark::OtherLevel);
                        }
                        if differ(&sightings, |row| row.table) {
                            in_two_tables.push(sightings[0].domain.to_owned());
                        }
                        if differ(&sightings, |row| row.registrar)
                            || differ(&sightings, |row| row.registrar_name)
                        {
                            with_two_registrars.push(sightings[0].domain.to_owned());
                        }
                        merge_one(&mut sightings, &mut merged);
                    }
                }
            }
            merged.fit();
            (merged, (in_two_tables, with_two_registrars))
        });
        let (blocks, (in_two_tables, with_two_registrars)): (Vec<Batch>, (Vec<_>, Vec<_>)) = blocks.unzip();
        Self {
            blocks,
            len,
            in_two_tables: in_two_tables.concat(),
            with_two_registrars: with_two_registrars.concat(),
        }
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

    /// See [`Batch::touch`].
    #[inline]
    pub fn touch(&self, numbers: impl Iterator<Item = usize> + Clone) {
        Batch::touch(numbers.map(|number| (&self.blocks[number / BLOCK], number % BLOCK)));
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

    /// Tells whether its rows disagreed.
    #[inline]
    pub fn mark(&self, number: usize) -> Mark {
        self.blocks[number / BLOCK].mark(number % BLOCK)
    }

    /// Those that have a name which is surely a registration.
    pub fn zones(&self) -> BTreeSet<&str> {
        let of_blocks = self.blocks.par_iter().flat_map_iter(|block| {
            let rows = (0..block.len()).filter(|&row| block.mark(row) != Mark::OtherLevel);
            let mut zones: Vec<&str> = rows.map(|row| domain::split(block.domain(row)).1).collect();
            zones.dedup();
            zones
        });
        of_blocks.collect()
    }

    /// The row numbers of each block.
    pub fn blocks(&self) -> impl IndexedParallelIterator<Item = std::ops::Range<usize>> + use<> {
        let len = self.len;
        // One at a time, or a thread would end its share with the others idle.
        let blocks = (0..self.blocks.len()).into_par_iter().with_max_len(1);
        blocks.map(move |block| block * BLOCK..len.min((block + 1) * BLOCK))
    }
}

/// Whether two rows have different values in a field, in whatever letter case.
fn differ<'a>(sightings: &[Registration<'a>], field: impl Fn(&Registration<'a>) -> &'a str) -> bool {
    let mut values = sightings.iter().map(field).filter(|value| !value.is_empty());
    values.next().is_some_and(|first| values.any(|other| !other.eq_ignore_ascii_case(first)))
}

/// Keeps the earliest row, then the one with the smallest registrant, and fills its gaps from the rest.
fn merge_one(sightings: &mut [Registration], merged: &mut Batch) {
    sightings.sort_unstable_by_key(|row| {
        let known_first = [row.registrant, row.registrar, row.original_name, row.table, row.registrar_name]
            .map(|text| (text.is_empty(), text));
        (row.created.is_none(), row.created, known_first)
    });
    let mut kept = sightings[0];
    for other in &sightings[1..] {
        if kept.has_other_registrant(other) {
            kept.mark = Mark::Disputed;
        } else {
            kept.flags |= other.flags;
            if kept.has_other_registrar(other) && kept.mark != Mark::Disputed {
                kept.mark = Mark::DisputedRegistrar;
            }
            // The name of another registrar would send the notice astray.
            if kept.registrar_name.is_empty()
                && (kept.registrar.is_empty() || kept.registrar == other.registrar)
            {
                kept.registrar_name = other.registrar_name;
            }
            let own = [&mut kept.registrant, &mut kept.registrar, &mut kept.original_name, &mut kept.table];
            for (own, other) in
                own.into_iter().zip([other.registrant, other.registrar, other.original_name, other.table])
            {
                *own = if own.is_empty() { other } else { own };
            }
        }
        (kept.source, kept.line) = (kept.source, kept.line).min((other.source, other.line));
    }
    let mut servers: Vec<&str> =
        sightings.iter().flat_map(|row| row.name_servers.split_ascii_whitespace()).collect();
    servers.sort_unstable();
    servers.dedup();
    let mark = if sightings[0].mark == Mark::OtherLevel { Mark::OtherLevel } else { kept.mark };
    merged.push(Registration { name_servers: &servers.join(" "), mark, ..kept });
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
            let merged = Registrations::merge(&mut batches);
            assert_eq!(merged.len(), expected.len());
            for (number, (domain, servers)) in expected.into_iter().enumerate() {
                let row = merged.get(number);
                assert_eq!((row.domain, row.name_servers), (&*domain, &*Vec::from_iter(servers).join(" ")));
            }
        }
    }
}
