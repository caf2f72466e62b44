//! The fourth stage: each finding's state in a series of audits.

use hashbrown::HashSet;
use rayon::prelude::*;

use super::findings::Findings;
use super::waivers::Exemptions;
use super::{Id, Names, State};

/// What came before this audit, and what excuses a finding.
#[derive(Default)]
pub struct Series {
    pub exemptions: Exemptions,
    /// The ids of the baseline's findings.
    pub known: HashSet<Id>,
    pub baseline: Option<crate::report::baseline::Baseline>,
    pub warnings: Vec<String>,
}

impl Series {
    pub(super) fn state_by_id(&self, id: Id) -> State {
        if self.known.contains(&id) { State::Known } else { State::New }
    }
}

/// One state for each finding.
pub fn states(names: Names, findings: &Findings, series: &Series) -> Vec<State> {
    let states = findings.all.par_iter().map(|finding| {
        if series.exemptions.cover(finding, names) { State::Exempt } else { series.state_by_id(finding.id) }
    });
    states.collect()
}
