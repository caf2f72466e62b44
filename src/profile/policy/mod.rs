//! A *policy* describes a registry as it is run: several tables, variant zones and reserved labels, as one profile.
//!
//! A name's own table decides its validity and its variants' dispositions, and all tables together
//! decide collisions.

mod lists;
mod merge;
mod read;
mod reserved;
mod violation;

use std::collections::BTreeSet;

pub(super) use merge::merge;
pub(super) use read::{is_policy, read};
pub use reserved::{ReservedIndex, ReservedLabel};
pub use violation::PolicyViolation;

use super::Profile;
use crate::code::Skip;
use crate::name::{ACE_PREFIX, domain};
use crate::text::named_enum;

#[derive(Debug)]
pub struct Policy {
    pub tables: Vec<PolicyTable>,
    /// Tables that only add collisions.
    pub collisions: Vec<Profile>,
    pub same_holder: SameHolder,
    /// A variant has to use its primary's name servers.
    pub same_name_servers: bool,
    pub variant_zones: Vec<Vec<String>>,
    pub reserved: Vec<ReservedLabel>,
    /// The checks that the policy turns off.
    pub skip: Vec<Skip>,
    /// Warnings about the lists of reserved labels.
    list_warnings: Vec<String>,
}

/// A table's place in its policy. A profile that is no policy is its own first table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(u8);

impl TableId {
    pub const FIRST: Self = Self(0);
    /// The most tables in a policy.
    pub const LIMIT: usize = u8::MAX as usize;

    /// The ids of this many tables.
    pub fn all(count: usize) -> impl Iterator<Item = Self> + Clone {
        (0..count).map(|index| Self(index as u8))
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug)]
pub struct PolicyTable {
    /// The table's id, as the registry's records have it.
    pub id: String,
    pub profile: Profile,
    /// The zones that offer the table, or `None` if every zone does.
    pub zones: Option<Vec<String>>,
    pub variants: Variants,
}

named_enum! {
    /// The field in which a cluster's names have to agree.
    #[derive(Default)]
    pub enum SameHolder {
        #[default]
        Registrant = "registrant",
        Registrar = "registrar",
    }
}

named_enum! {
    /// Where the dispositions of a primary's variants come from.
    #[derive(Default)]
    pub enum Variants {
        #[default]
        ByTable = "by-table",
        Blocked = "blocked",
    }
}

named_enum! {
    /// The rules that a policy adds to the rules of its tables.
    pub enum PolicyRule {
        NoTable = "no-table",
        UnknownTable = "unknown-table",
        ReservedName = "reserved-name",
        SameNameServers = "same-name-servers",
        VariantZones = "variant-zones",
    }
}

impl Policy {
    pub fn table(&self, id: TableId) -> &PolicyTable {
        &self.tables[id.index()]
    }

    /// Every zone that the policy names.
    pub fn zones(&self) -> BTreeSet<&String> {
        self.tables.iter().flat_map(|table| &table.zones).chain(&self.variant_zones).flatten().collect()
    }

    /// Whether an audit has to read ASCII names for the sake of variant zones. It has to if two zones of one set may
    /// have ASCII names, or if such names may be the only sign that a variant zone below a TLD is in the input.
    /// `has_ascii_names` says whether an IDN TLD has any.
    pub fn needs_ascii_names(&self, has_ascii_names: impl Fn(&str) -> bool) -> bool {
        let may_have_some = |zone: &&String| {
            let tld = domain::tld(zone);
            !tld.starts_with(ACE_PREFIX) || has_ascii_names(tld)
        };
        self.variant_zones.iter().any(|set| {
            let mut zones = set.iter().filter(may_have_some);
            zones.clone().count() > 1 || zones.any(|zone| zone.contains('.'))
        })
    }

    /// The sets of variant zones, and a further set for each zone that the policy names below one of those:
    /// second levels of variant zones are variants of each other.
    pub(super) fn all_variant_zones(&self) -> Vec<Vec<String>> {
        let mut sets = self.variant_zones.clone();
        for zone in self.zones() {
            let with_prefix = |set: &Vec<String>| {
                let prefix = set.iter().find_map(|parent| zone.strip_suffix(parent)?.strip_suffix('.'))?;
                Some(set.iter().map(|parent| format!("{prefix}.{parent}")).collect::<BTreeSet<_>>())
            };
            for mut siblings in self.variant_zones.iter().filter_map(with_prefix) {
                let overlapping =
                    Vec::from_iter(sets.extract_if(.., |set| set.iter().any(|own| siblings.contains(own))));
                siblings.extend(overlapping.into_iter().flatten());
                sets.push(Vec::from_iter(siblings));
            }
        }
        sets
    }

    /// The tables with these ids, each with its id in the policy, followed by the tables that only add collisions,
    /// each with its name.
    pub fn named_tables(&self, ids: &[TableId]) -> Vec<(&str, &Profile)> {
        let own = ids.iter().map(|&id| self.table(id)).map(|table| (&table.id[..], &table.profile));
        own.chain(self.collisions.iter().map(|table| (&table.short_name[..], table))).collect()
    }

    /// The warnings of all the policy's tables, and those about its reserved labels.
    pub(super) fn warnings(&self) -> Vec<String> {
        let tables = self.tables.iter().map(|table| &table.profile).chain(&self.collisions);
        let of_table = |table: &Profile| -> Vec<String> {
            table.warnings().iter().map(|warning| format!("{}: {warning}", table.name())).collect()
        };
        tables.flat_map(of_table).chain(self.list_warnings.clone()).collect()
    }
}

/// Compares the ids of two tables, whatever their letter case.
pub(super) fn is_same_id(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
