//! Counts the *turnover*: the IDNs that have come and gone since the baseline. An input that has shrunk may
//! have been cut short.

use serde::Serialize;

use super::Baseline;
use crate::audit::Row;
use crate::hint::{Cause, Hint};
use crate::input::Registrations;
use crate::name::ACE_PREFIX;
use crate::text::thousands;

/// Fewer missing names than this are no sign of a cut input, however small the registry is.
const FEWEST_MISSING: u64 = 20;
/// If every IDN is missing, this many are enough to doubt the input.
const FEWEST_IF_ALL_MISSING: u64 = 5;
const WARNING_PERCENT: f64 = 10.0;
/// The first text that sorts after all that start with `xn--`.
const AFTER_IDNS: &str = "xn-.";

/// The IDNs of an audit beside those of its baseline.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Turnover {
    /// How many IDNs the baseline had.
    pub before: u64,
    /// How many of the baseline's IDNs the input lacks.
    pub missing: u64,
    /// How many of the input's IDNs the baseline lacked.
    pub added: u64,
}

impl Turnover {
    pub(in crate::audit) fn new(baseline: &Baseline, registrations: &Registrations) -> Self {
        // Names are in order, so the IDNs are together.
        let first_from = |text| registrations.first_from(text).map_or(registrations.len(), |(row, _)| row);
        let idns = Row::range(first_from(ACE_PREFIX)..first_from(AFTER_IDNS));
        let added = idns.clone().filter(|&row| !baseline.names.has(row)).count() as u64;
        let missing = baseline.names.missing_idns;
        Self { before: idns.count() as u64 - added + missing, missing, added }
    }

    fn percent(&self) -> f64 {
        self.missing as f64 * 100.0 / self.before as f64
    }

    pub(crate) fn is_drop_over(&self, percent: f64) -> bool {
        let fewest = if self.missing == self.before { FEWEST_IF_ALL_MISSING } else { FEWEST_MISSING };
        self.missing >= fewest && self.percent() > percent
    }

    /// Says how many IDNs are missing, if they are enough to doubt the input.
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
