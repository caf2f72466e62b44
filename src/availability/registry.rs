//! Judges and clusters the input as an audit does, so that names can be checked against it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::neighbours::{Distinct, NeighbourFacts};
use crate::audit::cluster::{Clusters, Decider, Neighbourhood, Neighbours, SharedMemo};
use crate::audit::judge::{self, Labels};
use crate::audit::{Evidence, Names, Row, gaps, holders, warnings};
use crate::error::Result;
use crate::input::{Input, Registration, Unreadable};
use crate::profile::{Profile, Scope};
use crate::source::lock;

/// The judged registrations that names are checked against.
pub struct Registry<'a> {
    pub names: Names<'a>,
    pub labels: &'a Labels,
    pub profile: &'a Profile,
    pub scope: Scope,
    pub neighbourhood: Neighbourhood<'a>,
    /// The cached facts, by the zone that was asked for and the neighbours' identity.
    pub facts: SharedMemo<(String, [Vec<Row>; 2]), NeighbourFacts>,
    /// The zones in which the input has any name.
    pub zones: BTreeSet<&'a str>,
    pub tlds_of_ascii_names: BTreeSet<&'a str>,
    pub is_complete: bool,
    /// The number of each input in which a neighbour's holder was needed and unknown, with the missing field.
    pub unsettled: Mutex<BTreeSet<(usize, Evidence)>>,
}

/// What keeps answers from being sure.
pub struct Caveats {
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
}

/// Judges and clusters the input as an audit does, and lets `ask` put its questions.
pub fn consult<T>(
    input: &Input,
    profile: &Profile,
    scope: Scope,
    ask: impl FnOnce(&Registry, Clusters) -> Result<T>,
) -> Result<(T, Caveats)> {
    let (u_labels, labels) = judge::judge(&input.registrations, &[profile], scope);
    let (names, labels) = (Names { registrations: &input.registrations, u_labels: &u_labels }, &labels[0]);
    let neighbourhood = Neighbourhood::new(names, labels, profile);
    let clusters = neighbourhood.clusters();
    let unreadable = [input.unreadable.clone(), gaps::of_profile(input, names, profile, &clusters)].concat();
    let zones = input.known_zones();
    let mut warnings = input.warnings.clone();
    warnings.extend(warnings::of_rules(profile, |zone| zones.contains(zone)));
    let (is_complete, unsettled) = (unreadable.is_empty(), Mutex::default());
    let registry = Registry {
        names,
        labels,
        profile,
        scope,
        neighbourhood,
        facts: SharedMemo::default(),
        zones,
        tlds_of_ascii_names: input.all_tlds_of_ascii_names(),
        is_complete,
        unsettled,
    };
    let answers = ask(&registry, clusters)?;
    let unsettled = registry.unsettled.into_inner().unwrap_or_else(PoisonError::into_inner);
    warnings.extend(warnings::of_unknown_holders(unsettled, &input.sources));
    Ok((answers, Caveats { unreadable, warnings }))
}

impl Registry<'_> {
    /// The facts about some neighbours. `zone` is the zone that was asked for.
    pub(super) fn facts_of(
        &self,
        neighbours: &Neighbours,
        zone: &str,
        decider: &mut Decider,
    ) -> Arc<NeighbourFacts> {
        self.facts.get((zone.to_owned(), neighbours.identity()), neighbours.count(), || {
            let (names, holder, rows) = (self.names, Evidence::of_holder(self.profile), neighbours.rows());
            let registrations: Vec<Registration> = rows.iter().map(|&row| names.get(row)).collect();
            let in_zone: Vec<Row> = rows.iter().copied().filter(|&row| names.zone(row) == zone).collect();
            let mut lack_a_holder = false;
            for name in registrations.iter().filter(|name| !holder.is_known(name)) {
                lack_a_holder = true;
                lock(&self.unsettled).insert((name.source as usize, holder));
            }
            NeighbourFacts {
                first: rows.first().copied(),
                primary: if in_zone.is_empty() { None } else { decider.decide(&in_zone).primary },
                in_zone,
                have_two_holders: holders::weigh(registrations.iter(), holder).1,
                lack_a_holder,
                holders: Distinct::new(holder, &rows, names),
                registrars: Distinct::new(Evidence::Registrar, &rows, names),
            }
        })
    }
}
