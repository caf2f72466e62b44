//! Whether a name could be added to the registrations, by the stages that would audit it there.

mod activations;
mod answer;
mod inquiry;
mod replies;

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

pub use activations::Activation;
pub use answer::Answer;
pub use replies::Reply;

use super::cluster::{Clusters, Neighbourhood};
use super::judge::{self, Labels};
use super::{Evidence, Names, gaps, warnings};
use crate::error::Result;
use crate::input::{Input, Unreadable};
use crate::profile::{Profile, Scope};

/// The registrations, judged.
pub struct Registry<'a> {
    names: Names<'a>,
    labels: &'a Labels,
    profile: &'a Profile,
    scope: Scope,
    neighbourhood: Neighbourhood<'a>,
    /// Those in which the input has any name.
    zones: BTreeSet<&'a str>,
    is_complete: bool,
    /// The inputs of the neighbours whose holder was wanted, and is not known.
    unsettled: Mutex<BTreeSet<(usize, Evidence)>>,
}

/// What keeps answers from being sure.
pub struct Doubts {
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
}

/// Judges and clusters the input as an audit does, and lets `ask` put its questions.
pub fn consult<T>(
    input: &Input,
    profile: &Profile,
    scope: Scope,
    ask: impl FnOnce(&Registry, Clusters) -> Result<T>,
) -> Result<(T, Doubts)> {
    let (u_labels, labels) = judge::judge(&input.registrations, &[profile], scope);
    let (names, labels) = (Names { registrations: &input.registrations, u_labels: &u_labels }, &labels[0]);
    let neighbourhood = Neighbourhood::new(names, labels, profile);
    let clusters = neighbourhood.clusters();
    let unreadable = [input.unreadable.clone(), gaps::of_profile(input, names, profile, &clusters)].concat();
    let zones = input.registrations.zones();
    let mut warnings = input.warnings.clone();
    warnings.extend(warnings::of_rules(profile, |zone| zones.contains(zone)));
    let (is_complete, unsettled) = (unreadable.is_empty(), Mutex::default());
    let registry = Registry { names, labels, profile, scope, neighbourhood, zones, is_complete, unsettled };
    let answers = ask(&registry, clusters)?;
    let unsettled = registry.unsettled.into_inner().unwrap_or_else(PoisonError::into_inner);
    warnings.extend(warnings::of_unknown_holders(unsettled, &input.sources));
    Ok((answers, Doubts { unreadable, warnings }))
}
