//! The activated variants of a name that are neither registered nor withheld.

use std::ops::ControlFlow;

use super::cluster::Clusters;
use super::judge::Block;
use super::names::{Names, Row};
use crate::input::Flags;
use crate::name::domain;
use crate::profile::Profile;
use crate::profile::engine::{Disposition, Search, SearchEnd};
use crate::profile::zone_tables::TableId;

/// One for each table.
pub fn searches(profile: &Profile) -> Vec<Search<'_>> {
    profile.tables().map(|(_, table)| Search::new(&table.engine, Some(Disposition::ACTIVATED))).collect()
}

/// The names of a block that may have some, are a primary or alone, and are not leaving; each with its table.
pub fn originals(names: Names, block: &Block, clusters: &Clusters) -> impl Iterator<Item = (Row, TableId)> {
    let is_original = move |&(row, _): &(Row, TableId)| {
        clusters.of(row).is_none_or(|cluster| cluster.primary == Some(row))
            && !names.registrations.flags(row.index()).contains(Flags::LEAVING)
    };
    block.may_activate.iter().copied().filter(is_original)
}

/// Calls `visit` with the whole name of each.
pub fn for_each_missing(
    names: Names,
    clusters: &Clusters,
    row: Row,
    search: &mut Search,
    mut visit: impl FnMut(&str) -> ControlFlow<()>,
) -> SearchEnd {
    let zone = names.zone(row);
    // A variant that is registered collides with it, unless the table goes by its indexes alone.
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
