//! The second stage: registrations that collide are grouped, and each group is decided.

mod connect;
mod decide;
mod memo;
mod neighbours;
mod variant_zones;

use hashbrown::HashMap;
use rayon::prelude::*;

pub use decide::Decider;
pub use memo::Memo;
pub use neighbours::{Neighbourhood, Neighbours};
pub use variant_zones::ZoneGroup;

use super::Id;
use super::holders::Evidence;
use super::judge::Labels;
use super::names::{Names, Row};
use crate::input::PREFETCHED;
use crate::profile::Profile;
use crate::profile::engine::Disposition;
use crate::profile::zone_tables::TableId;
use crate::text::named_enum;
use connect::{Connector, KeyedRow};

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

named_enum! {
    /// Why a cluster's primary is that name.
    #[non_exhaustive]
    pub enum PrimaryBasis {
        /// No other member may be an original.
        OnlyValid = "only_valid",
        /// Others name it as their original.
        OriginalName = "original_name",
        /// It was created first.
        Oldest = "oldest",
        /// The input does not tell, so it is a guess.
        Assumed = "assumed",
    }
}

/// Two or more registrations of one zone that collisions connect.
#[derive(Debug)]
pub struct Cluster {
    pub id: Id,
    pub verdict: Verdict,
    pub evidence: Evidence,
    /// The member with the smallest index label, which is the cluster's.
    pub indexed_by: Row,
    pub primary: Option<Row>,
    pub primary_basis: Option<PrimaryBasis>,
    /// The table that names the members' dispositions.
    pub table: TableId,
    /// In a conflict, the member that the others are compared with.
    pub reference: Option<Row>,
    /// In order of their rows.
    pub members: Vec<Member>,
    pub has_valid_member: bool,
    /// The table gives some member two dispositions (RFC 7940 §8.4).
    pub is_ambiguous: bool,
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
    /// In order of their first members.
    pub zone_groups: Vec<ZoneGroup>,
    /// For each of their members, its place in `zone_groups`.
    zone_group_numbers: HashMap<Row, usize>,
    /// One name of each group for which the search for collisions gave up.
    pub undecided: Vec<Row>,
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

    /// The place in `zone_groups` of the names that a registration collides with across variant zones.
    #[inline]
    pub fn zone_group_number_of(&self, row: Row) -> Option<usize> {
        self.zone_group_numbers.get(&row).copied()
    }

    #[inline]
    pub fn zone_group_of(&self, row: Row) -> Option<&ZoneGroup> {
        self.zone_group_number_of(row).map(|number| &self.zone_groups[number])
    }

    /// Whether it collides with another registration, in its zone or a variant of that.
    #[inline]
    pub fn has_partner(&self, row: Row) -> bool {
        self.number_of(row).is_some() || self.zone_group_number_of(row).is_some()
    }
}

/// Each cluster as another profile decides it, under which the same names collide.
pub fn decide_again<'a>(
    names: Names<'a>,
    labels: &'a Labels,
    clusters: &'a [&'a Cluster],
    profile: &'a Profile,
) -> impl ParallelIterator<Item = Cluster> + 'a {
    let decide =
        |decider: &mut Decider, cluster: &&Cluster| decider.decide(&cluster.rows().collect::<Vec<_>>());
    clusters.par_iter().with_min_len(256).map_init(move || Decider::new(names, labels, profile), decide)
}

pub fn cluster(names: Names, labels: &Labels, profile: &Profile) -> Clusters {
    cluster_keyed(Connector { names, labels, profile }, &KeyedRow::in_company(labels))
}

fn cluster_keyed(connector: Connector, keyed: &[KeyedRow]) -> Clusters {
    let (Connector { names, labels, profile }, groups) = (connector, KeyedRow::groups(keyed));
    let decided = groups.par_chunks(PREFETCHED / 2).map_init(
        || Decider::new(names, labels, profile),
        |decider, groups| {
            let rows = groups.iter().flat_map(|group| group.iter().map(|keyed| keyed.row()));
            names.prefetch(rows.clone());
            labels.prefetch(rows);
            let found = connector.connect(groups);
            let clusters: Vec<Cluster> = found.in_one_zone.iter().map(|rows| decider.decide(rows)).collect();
            (clusters, found.across_zones, found.undecided)
        },
    );

    let decided: Vec<_> = decided.collect();
    let mut all = Vec::with_capacity(groups.len());
    drop(groups);

    let holder = Evidence::of_holder(profile);
    let mut zone_groups = Vec::new();
    let mut undecided = Vec::new();
    for (clusters, across_zones, given_up) in decided {
        all.extend(clusters);
        zone_groups.extend(across_zones.into_iter().map(|rows| ZoneGroup::new(rows, names, holder)));
        undecided.extend(given_up);
    }
    all.par_sort_unstable_by_key(|cluster| cluster.members[0].row);
    zone_groups.sort_by_key(|group| group.rows[0]);
    undecided.sort_unstable();
    undecided.dedup();

    let mut numbers = vec![ALONE; names.registrations.len()];
    for (number, cluster) in (0..).zip(&all) {
        cluster.rows().for_each(|row| numbers[row.index()] = number);
    }
    let mut zone_group_numbers = HashMap::new();
    for (number, group) in zone_groups.iter().enumerate() {
        zone_group_numbers.extend(group.rows.iter().map(|&row| (row, number)));
    }
    Clusters { all, numbers, zone_groups, zone_group_numbers, undecided }
}
