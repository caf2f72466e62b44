//! What a caller can choose about an audit.

use std::path::PathBuf;

use crate::input::InputOptions;
use crate::profile::Scope;
use crate::words::named_enum;

/// What to audit and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to read the input.
    pub input: InputOptions,
    /// Which labels a profile judges.
    pub scope: Scope,
    /// Findings on names created before this date, such as `2021-05-18`, are exempt.
    pub exempt_before: Option<String>,
    /// A CSV file of findings that are exempt.
    pub waivers: Option<PathBuf>,
    /// An earlier report, whose findings are known.
    pub baseline: Option<PathBuf>,
    /// Which new findings make the audit fail.
    pub fail_on: FailOn,
    /// The report gets a CSV copy of each table.
    pub csv: bool,
}

named_enum! {
    /// Which new findings make an audit fail.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum FailOn {
        /// Errors; in a migration, names that break.
        #[default]
        Error = "error",
        /// Warnings too.
        Warning = "warning",
        /// None.
        Never = "never",
    }
}
