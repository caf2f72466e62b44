//! What a caller can choose about an audit.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::code::Skip;
use crate::error::Result;
use crate::input::InputOptions;
use crate::profile::{Profile, Scope};
use crate::text::named_enum;

/// What to audit and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to read the input.
    pub input: InputOptions,
    /// Which labels a profile judges.
    pub scope: Scope,
    /// The checks to turn off, each as `CODE` or `CODE/RULE`. A policy may skip more.
    pub skip: Vec<String>,
    /// Findings on names created before this date, such as `2021-05-18`, are exempt.
    pub exempt_before: Option<String>,
    /// A CSV file or a workbook of findings that are exempt.
    pub waivers: Option<PathBuf>,
    /// An earlier report, whose findings are known.
    pub baseline: Option<PathBuf>,
    /// The audit is incomplete if more than this percentage of the baseline's IDNs is missing. `None` means
    /// 10.
    pub max_drop: Option<f64>,
    /// An error that is not exempt and has been open for this many days or more is overdue, and makes the
    /// audit fail whatever `fail_on` says. In a migration, only the errors of names that break count.
    pub max_age: Option<u32>,
    /// Which new findings make the audit fail.
    pub fail_on: FailOn,
    /// The report gets a CSV copy of each table.
    pub csv: bool,
}

impl Options {
    /// The checks that the options or the profile's policy turn off, sorted and without repeats.
    pub(crate) fn skipped(&self, profile: &Profile) -> Result<Vec<Skip>> {
        let mut all = self.skip.iter().map(|text| Skip::parse(text)).collect::<Result<BTreeSet<_>>>()?;
        all.extend(profile.policy.iter().flat_map(|policy| policy.skip.iter().cloned()));
        Ok(Vec::from_iter(all))
    }

    pub(crate) fn max_drop(&self) -> f64 {
        self.max_drop.unwrap_or(10.0)
    }
}

named_enum! {
    /// Which new findings make an audit fail.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum FailOn {
        /// New errors fail the audit. In a migration, only the names that break do.
        #[default]
        Error = "error",
        /// New errors and new warnings fail the audit.
        Warning = "warning",
        /// No new finding fails the audit.
        Never = "never",
    }
}
