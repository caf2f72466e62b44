//! The second stage: groups the registrations that collide, and decides each group.
//!
//! Two names *collide* if the profile makes their labels variants of each other. A *cluster* is two or more
//! names of one zone that collisions connect. Its *primary* is the member that counts as the original. Each
//! other member has a *disposition*, such as `allocatable` or `blocked`, as a variant of the primary. The
//! *verdict* says whether the members may exist together.

mod connect;
mod decide;
mod memo;
mod neighbours;
mod variant_zones;

use hashbrown::HashMap;
use rayon::prelude::*;

pub use decide::Decider;
pub use memo::SharedMemo;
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
    /// Whether the members of a cluster may exist together.
    #[non_exhaustive]
    pub enum Verdict {
        /// Holders differ.
        Conflict = "conflict",
        /// A member is not permitted, or there is no primary.
        Blocked = "blocked",
        /// All members are permitted and nothing differs, but not every holder is known.
        Unverified = "unverified",
        /// All members are permitted, and have one holder.
        Bundle = "bundle",
    }
}

named_enum! {
    /// Why a cluster's primary is that name.
    #[non_exhaustive]
    pub enum PrimaryBasis {
        /// No other member may be an original.
        OnlyValid = "only_valid",
        /// Other members name the primary as their original.
        OriginalName = "original_name",
        /// The primary was created first.
        Oldest = "oldest",
        /// The input does not say which member is the original, so the primary is a guess.
        Assumed = "assumed",
    }
}

/// Two or more registrations of one zone that collisions connect.
#[derive(Debug)]
pub struct Cluster {
    pub id: Id,
    pub verdict: Verdict,
    pub evidence: Evidence,
    /// The member with the smallest index label. That index label is the cluster's.
    pub indexed_by: Row,
    pub primary: Option<Row>,
    pub primary_basis: Option<PrimaryBasis>,
    /// The table that names the members' dispositions.
    pub table: TableId,
    /// In a conflict, the member that the others are compared with.
    pub reference: Option<Row>,
    /// The members, in order of their rows.
    pub members: Vec<Member>,
    pub has_valid_member: bool,
    /// The table gives some member two dispositions (RFC 7940 §8.4).
    pub is_ambiguous: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub row: Row,
    /// The member's disposition as a variant of the primary; `None` for the primary, or if there is no
    /// primary.
    pub disposition: Option<Disposition>,
    /// The member differs from the cluster's reference in the field that is the evidence.
    pub has_other_holder: bool,
    /// The member's name servers and the primary's are both known, and differ.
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
    /// The clusters, in order of their first members.
    pub all: Vec<Cluster>,
    /// For each row, the place of its cluster in `all`, or `ALONE`.
    numbers: Vec<u32>,
    /// The groups of names that collide across variant zones, in order of their first members.
    pub zone_groups: Vec<ZoneGroup>,
    /// For each member of such a group, the group's place in `zone_groups`.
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

    /// Whether a registration collides with another, in its own zone or in a variant zone.
    #[inline]
    pub fn has_partner(&self, row: Row) -> bool {
        self.number_of(row).is_some() || self.zone_group_number_of(row).is_some()
    }
}

/// Decides these clusters again under another profile. The same names must collide under that profile.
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
    cluster_keyed(Connector { names, labels, profile }, &KeyedRow::with_shared_keys(labels))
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
