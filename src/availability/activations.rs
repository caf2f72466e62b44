//! Lists the activated variants that are missing, and that their primary's holder may have.

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

use super::answer::Answer;
use super::checker::Checker;
use super::registry::Registry;
use crate::audit::cluster::Clusters;
use crate::audit::{Row, activated};
use crate::input::Registration;
use crate::profile::engine::{Search, SearchEnd};
use crate::text::given;

/// A name's search stops once this many variants more than the limit have been left out.
const PATIENCE: usize = 1000;

/// A variant to load into the registry. Its holder and its name servers are its primary's.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Activation {
    /// The variant's label in Unicode.
    pub domain: String,
    /// Its label in Unicode.
    pub u_label: String,
    /// The primary: the registered name that activates the variant.
    pub primary_domain: String,
    /// The primary's holder.
    pub registrant: Option<String>,
    /// The primary's registrar.
    pub registrar: Option<String>,
    /// The primary's name servers, sorted.
    pub name_servers: Vec<String>,
}

/// The missing variants of one primary.
#[derive(Default)]
pub struct Activated {
    pub rows: Vec<Activation>,
    /// How many variants the primary's holder may not have.
    pub left_out: u64,
    /// The primary's name, if it may have more variants than are in `rows`.
    pub cut: Option<String>,
}

impl Registry<'_> {
    /// Lists up to `limit` missing variants for each name that lacks any, in order of name.
    pub fn activations(&self, clusters: &Clusters, limit: usize) -> Vec<Activated> {
        let originals = self.labels.blocks().par_iter().map_init(
            || (Checker::new(self), activated::searches(self.profile)),
            |(checker, searches), block| -> Vec<Activated> {
                let originals = activated::originals(self.names, block, clusters);
                originals
                    .map(|(row, table)| {
                        self.list(row, clusters, &mut searches[table.index()], checker, limit)
                    })
                    .collect()
            },
        );
        originals
            .flatten_iter()
            .filter(|listing| !listing.rows.is_empty() || listing.left_out > 0 || listing.cut.is_some())
            .collect()
    }

    fn list(
        &self,
        row: Row,
        clusters: &Clusters,
        search: &mut Search,
        checker: &mut Checker,
        limit: usize,
    ) -> Activated {
        let (primary, mut listing, mut is_cut) = (self.names.get(row), Activated::default(), false);
        let end = activated::for_each_missing(self.names, clusters, row, search, |domain| {
            let candidate = checker.check(&Registration { domain, table: "", ..primary });
            if candidate.answer != Answer::Allocatable {
                listing.left_out += 1;
                is_cut = listing.left_out as usize >= limit.saturating_add(PATIENCE);
            } else if listing.rows.len() == limit {
                is_cut = true;
            } else {
                listing.rows.push(Activation {
                    domain: domain.to_owned(),
                    u_label: candidate.u_label,
                    primary_domain: primary.domain.to_owned(),
                    registrant: given(primary.registrant).map(str::to_owned),
                    registrar: given(primary.registrar).map(str::to_owned),
                    name_servers: primary.name_servers.split_ascii_whitespace().map(str::to_owned).collect(),
                });
            }
            if is_cut { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        // If the holder may have none of the many variants that were tried, the list does not count as cut.
        let has_none = listing.rows.is_empty() && listing.left_out > 0;
        listing.cut = (end != SearchEnd::Complete && !has_none).then(|| primary.domain.to_owned());
        listing.rows.sort_unstable_by(|one, other| one.domain.cmp(&other.domain));
        listing
    }
}
