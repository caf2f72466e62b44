//! The rule that gives a finding its state.

use crate::audit::State;

/// All that a finding's state depends on.
#[derive(Debug, Clone, Copy, Default)]
pub struct Facts {
    /// Its names were created before the cut-off date; for a conflict, all of its cluster.
    pub is_old: bool,
    pub waiver: Cover,
    /// Its state in the baseline, if that has it.
    pub earlier: Option<State>,
    /// The baseline records that it had arisen, under whichever rules.
    pub had_arisen: bool,
    pub since: Since,
}

/// The best of the waivers that fit a finding.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Cover {
    #[default]
    None,
    /// It had covered some finding before this run.
    Used,
    Unused,
}

/// How a finding's names compare with the baseline's. All is false where that has no name of their zone.
#[derive(Debug, Clone, Copy, Default)]
pub struct Since {
    /// One was registered anew, or one of two has changed hands.
    pub has_other_names: bool,
    /// They are in conflict, and their cluster has a name that the baseline lacked.
    pub has_newcomer: bool,
    /// The baseline has the finding's own name, or the finding is between two.
    pub could_have_been_found: bool,
    /// The rules have changed, and the names have not.
    pub is_made_by_rules: bool,
    /// They are in conflict, and were one bundle in the baseline.
    pub was_bundle: bool,
    /// The same, at some time before it.
    pub was_former_bundle: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decision {
    pub state: State,
    /// It came after its excuses were given, so they do not cover it.
    pub has_arisen: bool,
    pub is_waived: bool,
}

pub fn decide(facts: Facts) -> Decision {
    let Facts { is_old, waiver, earlier, had_arisen, since } = facts;
    let is_renewed = since.has_other_names || since.has_newcomer;
    let has_appeared = earlier.is_none() && since.could_have_been_found && !since.is_made_by_rules;
    let has_arisen = (is_renewed || has_appeared || had_arisen) && waiver != Cover::Unused;

    let is_waived = waiver != Cover::None && !has_arisen;
    let is_excused_by_age = is_old && !has_arisen && !since.was_bundle && !since.was_former_bundle;
    let is_known = matches!(earlier, Some(State::New | State::Known)) && !is_renewed && !since.was_bundle;
    let state = if is_waived || is_excused_by_age {
        State::Exempt
    } else if is_known {
        State::Known
    } else {
        State::New
    };
    Decision { state, has_arisen, is_waived }
}
