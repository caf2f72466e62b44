//! The rule that gives a finding its state.
//!
//! A finding *arises* when it comes from a change in the registry during the series. Neither age nor an
//! earlier waiver excuses such a finding.

use crate::audit::State;

/// All that a finding's state depends on.
#[derive(Debug, Clone, Copy, Default)]
pub struct StateFacts {
    /// The finding's names were created before the cut-off date. For a conflict, the whole cluster was.
    pub is_old: bool,
    pub is_waived: bool,
    /// The finding's state in the baseline, if the baseline has the finding.
    pub earlier: Option<State>,
    /// The finding arose in this audit or in an earlier one, under whichever rules.
    pub has_arisen: bool,
    pub since: Since,
}

/// How a finding's names compare with the baseline's. All fields are false if the baseline has no name of
/// their zone.
#[derive(Debug, Clone, Copy, Default)]
pub struct Since {
    /// One of the names was registered anew, or the finding is between two names and one has changed hands.
    pub has_other_names: bool,
    /// The names are in conflict, and their cluster has a name that the baseline lacked.
    pub has_newcomer: bool,
    /// The baseline has the finding's own name, or the finding is between two names.
    pub could_have_been_found: bool,
    /// The rules have changed, and the names have not.
    pub is_made_by_rules: bool,
    /// The names are in conflict, and were one bundle in the baseline.
    pub was_bundle: bool,
    /// The names are in conflict, and were one bundle in an audit before the baseline.
    pub was_former_bundle: bool,
}

impl Since {
    fn is_renewed(self) -> bool {
        self.has_other_names || self.has_newcomer
    }

    /// Whether the finding arises in this audit.
    pub fn arises(self, is_in_baseline: bool) -> bool {
        self.is_renewed() || !is_in_baseline && self.could_have_been_found && !self.is_made_by_rules
    }
}

pub fn decide(facts: StateFacts) -> State {
    let StateFacts { is_old, is_waived, earlier, has_arisen, since } = facts;
    let is_excused_by_age = is_old && !has_arisen && !since.was_bundle && !since.was_former_bundle;
    let is_known =
        matches!(earlier, Some(State::New | State::Known)) && !since.is_renewed() && !since.was_bundle;
    if is_waived || is_excused_by_age {
        State::Exempt
    } else if is_known {
        State::Known
    } else {
        State::New
    }
}
