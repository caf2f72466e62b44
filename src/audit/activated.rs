//! Finds the activated variants of a name that are neither registered nor withheld.
//!
//! An *activated* variant is one that the table wants in the zone together with its *original*, the name that
//! it is a variant of.

use std::ops::ControlFlow;

use super::cluster::Clusters;
use super::judge::LabelBlock;
use super::names::{Names, Row};
use crate::input::Flags;
use crate::name::domain;
use crate::profile::Profile;
use crate::profile::engine::{Disposition, Search, SearchEnd};
use crate::profile::zone_tables::TableId;

/// Makes one search for each table of the profile, in the order of the tables' ids.
pub fn searches(profile: &Profile) -> Vec<Search<'_>> {
    profile.tables().map(|(_, table)| Search::new(&table.engine, Some(Disposition::ACTIVATED))).collect()
}

/// The originals of a block, each with its table. An original may have activated variants, is a cluster's
/// primary or in no cluster, and is not about to leave the registry.
pub fn originals(
    names: Names,
    block: &LabelBlock,
    clusters: &Clusters,
) -> impl Iterator<Item = (Row, TableId)> {
    let is_original = move |&(row, _): &(Row, TableId)| {
        clusters.of(row).is_none_or(|cluster| cluster.primary == Some(row))
            && !names.registrations.flags(row.index()).contains(Flags::LEAVING)
    };
    block.may_activate.iter().copied().filter(is_original)
}

/// Calls `visit` with the whole name of each missing variant of the name in `row`.
pub fn for_each_missing(
    names: Names,
    clusters: &Clusters,
    row: Row,
    search: &mut Search,
    mut visit: impl FnMut(&str) -> ControlFlow<()>,
) -> SearchEnd {
    let zone = names.zone(row);
    // A registered variant collides with its original, so a name in no cluster needs no look-up. That does
    // not hold for a table whose index labels alone decide collisions.
    let may_be_registered = clusters.of(row).is_some() || search.engine().index_decides();
    search.run(&names.code_points(row), |_, a_label, _| {
        let name = domain::join(a_label, zone);
        if may_be_registered && names.find(&name).is_some() || names.registrations.is_withheld(&name) {
            ControlFlow::Continue(())
        } else {
            visit(&name)
        }
    })
}
