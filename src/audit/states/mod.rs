//! The fourth stage: marks each finding as new, known or exempt.
//!
//! A *series* is a chain of audits, in which each audit has the report of an earlier one as its *baseline*. A
//! finding is *open* unless it is exempt. `state.rs` has the rule that decides a state, and `histories.rs`
//! gathers the facts for that rule.

mod baseline;
mod bundles;
mod comparison;
mod histories;
mod names;
mod state;
mod turnover;
pub mod waivers;

use std::path::Path;

pub use self::baseline::{
    Baseline, EarlierFinding, EarlierProfile, EarlierTables, EarlierWaivers, FindingOutline, Outlines,
};
pub use self::bundles::Bundles;
pub(super) use self::comparison::compare;
pub use self::comparison::{BaselineComparison, Resolution};
pub use self::histories::{Histories, histories};
pub use self::names::EarlierNames;
pub use self::turnover::Turnover;

use self::waivers::{Terms, WaiverHistory, WaiverId, Waivers};
use super::{Id, Options, Row, State};
use crate::date::{DAY, SECOND};
use crate::error::{Error, Result};
use crate::input::Registrations;
use crate::input::dates;
use crate::profile::Profile;

/// What came before an audit, and what excuses a finding.
#[derive(Default)]
pub struct Series {
    /// When the audit runs, to the second.
    pub time: i64,
    /// The audit's time as `arisen` and `first_given` record it. Those two are compared with each other, so
    /// this time is later than every such time in the baseline, even if two audits run in one second or a
    /// clock was set back.
    pub ordered_time: i64,
    pub exempt_before: Option<i64>,
    pub waivers: Waivers,
    /// The waivers that earlier audits were given and this audit is not, sorted by their terms.
    pub absent_waivers: Vec<(Terms, WaiverHistory)>,
    pub baseline: Option<Baseline>,
    /// The warnings from opening the baseline's folder.
    pub warnings: Vec<String>,
}

/// One finding's state, and what the series remembers of the finding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct History {
    pub state: State,
    /// The time of the audit in which the finding was last new, or else first listed.
    pub first_seen: i64,
    pub waiver: Option<WaiverId>,
    /// The time of the audit in which the finding last arose.
    pub arisen: Option<i64>,
    /// For a conflict, a member of its cluster that the baseline lacked.
    pub newcomer: Option<Row>,
}

impl Series {
    /// Fixes the audit's time and loads the waivers. `report` is the folder that the audit's report goes to,
    /// if that is known.
    pub fn new(
        options: &Options,
        report: Option<&Path>,
        baseline: Option<Baseline>,
        warnings: Vec<String>,
    ) -> Result<Self> {
        let time = chrono::Utc::now().timestamp() * SECOND;
        let exempt_before = options.exempt_before.as_deref().map(dates::parse_certain).transpose();
        let exempt_before = exempt_before.map_err(|error| Error::new(format!("--exempt-before {error}")))?;
        let ordered_time = baseline.as_ref().map_or(time, |baseline| time.max(baseline.latest_time() + 1));
        let history_of = |waiver: &_| {
            let earlier = baseline.as_ref().and_then(|baseline| baseline.waivers.history_of(waiver));
            earlier.unwrap_or(WaiverHistory { first_given: ordered_time, first_used: None })
        };
        let waivers = Waivers::load(options, report, time, history_of)?;
        let absent_waivers = baseline
            .as_ref()
            .map(|baseline| baseline.waivers.absent_from(&waivers.all, time))
            .unwrap_or_default();
        Ok(Self { time, ordered_time, exempt_before, waivers, absent_waivers, baseline, warnings })
    }

    /// Whether a finding is open, and has been so for this many whole days or more.
    pub(super) fn is_open_for(&self, history: &History, days: u32) -> bool {
        history.state != State::Exempt && (self.time - history.first_seen).max(0) / DAY >= i64::from(days)
    }

    fn earlier(&self, id: Id) -> Option<&FindingOutline> {
        self.baseline.as_ref()?.finding(id)
    }

    /// Matches the baseline's names with these registrations, and the baseline's findings with these
    /// profiles. `id_names` has the name that finding ids hash for each profile.
    pub(super) fn matched(
        mut self,
        registrations: &Registrations,
        profiles: &[&Profile],
        id_names: &[&str],
    ) -> Result<Self> {
        if let Some(baseline) = &mut self.baseline {
            baseline.match_profiles(profiles, id_names)?;
            baseline.names = EarlierNames::new(&*baseline.tables, registrations)?;
        }
        Ok(self)
    }

    /// An unreadable record is known if the baseline has it, and new otherwise. It is never exempt.
    pub(super) fn history_of_unreadable(&self, id: Id) -> History {
        let earlier = self.earlier(id);
        History {
            state: if earlier.is_some() { State::Known } else { State::New },
            first_seen: earlier.map_or(self.time, |earlier| earlier.first_seen),
            waiver: None,
            arisen: None,
            newcomer: None,
        }
    }
}
