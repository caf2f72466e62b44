//! The second stage: registrations that collide are grouped, and each group is decided.

mod decide;

use rayon::prelude::*;

use super::Id;
use super::holders::Evidence;
use super::judge::Labels;
use super::names::{Names, Row};
use crate::profile::Profile;
use crate::profile::engine::Disposition;
use crate::words::named_enum;
use decide::Decider;

named_enum! {
    /// What a cluster comes to.
    #[non_exhaustive]
    pub enum Verdict {
        /// Holders differ.
        Conflict = "conflict",
        /// A member is not permitted, or there is no primary.
        Blocked = "blocked",
        /// All are permitted and nothing differs, but not every holder is known.
        Unverified = "unverified",
        /// All are permitted, and have one holder.
        Bundle = "bundle",
    }
}

/// Two or more registrations of one zone that collisions connect.
#[derive(Debug)]
pub struct Cluster {
    pub id: Id,
    pub verdict: Verdict,
    pub evidence: Evidence,
    pub primary: Option<Row>,
    /// In a conflict, the member that the others are compared with.
    pub reference: Option<Row>,
    /// In order of their rows.
    pub members: Vec<Member>,
    /// The table gives some member two dispositions (RFC 7940 §8.4).
    pub(super) is_ambiguous: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub row: Row,
    /// As a variant of the primary; `None` for the primary itself, and where there is none.
    pub disposition: Option<Disposition>,
    /// It differs from the cluster's reference in the evidence.
    pub has_other_holder: bool,
    /// Its known name servers are not the primary's.
    pub has_other_name_servers: bool,
}

impl Cluster {
    pub fn rows(&self) -> impl Iterator<Item = Row> + Clone {
        self.members.iter().map(|member| member.row)
    }

    #[inline]
    pub fn member(&self, row: Row) -> Option<&Member> {
        let place = self.members.binary_search_by_key(&row, |member| member.row).ok()?;
        Some(&self.members[place])
    }
}

/// One profile's clusters.
pub struct Clusters {
    /// In order of their first members.
    pub all: Vec<Cluster>,
    /// For each row, its place in `all`, or `ALONE`.
    numbers: Vec<u32>,
}

const ALONE: u32 = u32::MAX;

impl Clusters {
    /// The place of a registration's cluster in `all`.
    #[inline]
    pub fn number_of(&self, row: Row) -> Option<usize> {
        let number = self.numbers[row.index()];
        (number != ALONE).then_some(number as usize)
    }

    #[inline]
    pub fn of(&self, row: Row) -> Option<&Cluster> {
        self.number_of(row).map(|number| &self.all[number])
    }
}

/// A row under the hash that it shares with those it may collide with, as one word that sorts fast.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct KeyedRow(u64);

impl KeyedRow {
    fn new(key: u32, row: Row) -> Self {
        Self(u64::from(key) << 32 | row.index() as u64)
    }

    fn key(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn row(self) -> Row {
        Row::new(self.0 as u32 as usize)
    }
}

pub fn cluster(names: Names, labels: &Labels, profile: &Profile) -> Clusters {
    let keys = labels.blocks().iter().flat_map(|block| &block.keys);
    let mut keyed = Vec::with_capacity(names.registrations.len());
    keyed.extend(keys.map(|&(key, row)| KeyedRow::new(key, row)));
    keyed.par_sort_unstable();
    let mut groups: Vec<&[KeyedRow]> =
        keyed.par_chunk_by(|a, b| a.key() == b.key()).filter(|group| group.len() > 1).collect();
    // In order of rows, neighbouring groups read neighbouring memory.
    groups.par_sort_unstable_by_key(|group| group[0].row());

    let decided = groups.par_chunks(256).map_init(
        || Decider::new(names, labels, profile),
        |decider, groups| {
            names.touch(groups.iter().copied().flatten().map(|keyed| keyed.row()));
            let mut clusters = Vec::with_capacity(groups.len());
            for group in groups {
                // Equal hashes only suggest a cluster; zone and index label decide.
                let identity = |row: &Row| (labels.index_label(*row), names.zone(*row));
                let mut rows: Vec<Row> = group.iter().map(|keyed| keyed.row()).collect();
                rows.sort_by_key(identity);
                let colliding = rows.chunk_by(|a, b| identity(a) == identity(b));
                clusters.extend(colliding.filter(|rows| rows.len() > 1).map(|rows| decider.decide(rows)));
            }
            clusters
        },
    );
    let mut all: Vec<Cluster> = decided.flatten_iter().collect();
    all.par_sort_by_key(|cluster| cluster.members[0].row);
    let mut numbers = vec![ALONE; names.registrations.len()];
    for (number, cluster) in (0..).zip(&all) {
        cluster.rows().for_each(|row| numbers[row.index()] = number);
    }
    Clusters { all, numbers }
}
