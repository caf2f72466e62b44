//! How many IDNs have come and gone since the baseline. An input that has shrunk may be a cut one.

use serde::Serialize;

use super::Baseline;
use crate::hint::{Cause, Hint};
use crate::input::Registrations;
use crate::name::ACE_PREFIX;
use crate::words::thousands;

/// Fewer missing names than this say nothing, however small the registry is.
const FEWEST_MISSING: u64 = 20;
/// It does say something if none of this many is left.
const FEWEST_IF_ALL_MISSING: u64 = 5;
const WARNING_PERCENT: f64 = 10.0;

/// The IDNs of an audit beside those of its baseline.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Turnover {
    /// How many the baseline had.
    pub before: u64,
    /// Those of them that the input lacks.
    pub missing: u64,
    /// Those of the input that the baseline lacked.
    pub added: u64,
}

impl Turnover {
    pub(in crate::audit) fn new(baseline: &Baseline, registrations: &Registrations) -> Self {
        let is_idn = |domain: &&str| domain.starts_with(ACE_PREFIX);
        let now = (0..registrations.len()).map(|row| registrations.domain(row)).filter(is_idn);
        let mut turnover = Self { before: 0, missing: 0, added: now.clone().count() as u64 };
        // Both are in order.
        let mut now = now.peekable();
        for earlier in baseline.names.domains().filter(is_idn) {
            while now.next_if(|&name| name < earlier).is_some() {}
            turnover.before += 1;
            if now.peek() == Some(&earlier) {
                turnover.added -= 1;
            } else {
                turnover.missing += 1;
            }
        }
        turnover
    }

    fn percent(&self) -> f64 {
        self.missing as f64 * 100.0 / self.before as f64
    }

    pub(crate) fn is_drop_over(&self, percent: f64) -> bool {
        let fewest = if self.missing == self.before { FEWEST_IF_ALL_MISSING } else { FEWEST_MISSING };
        self.missing >= fewest && self.percent() > percent
    }

    /// Says how many are missing, if they are enough to doubt the input.
    pub fn warning(&self) -> Option<String> {
        self.is_drop_over(WARNING_PERCENT).then(|| self.describe())
    }

    /// The cause of an unreadable record, if more than `max_drop` percent are missing.
    pub(in crate::audit) fn refusal(&self, max_drop: f64) -> Option<Cause> {
        self.is_drop_over(max_drop).then(|| {
            let text = format!(
                "{}, which is over --max-drop {max_drop}; export the input again, or if the names were really deleted, run once with a higher --max-drop",
                self.describe()
            );
            Cause::new(text, [Hint::new("--max-drop", self.percent().ceil())])
        })
    }

    fn describe(&self) -> String {
        let [missing, before] = [self.missing, self.before].map(thousands);
        format!(
            "{missing} of the baseline's {before} IDNs ({:.0}%) are missing from the input",
            self.percent()
        )
    }
}
