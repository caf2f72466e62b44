//! Runs SQL on the tables of a report, or of a folder of reports. A *shipped* query is one that comes with the
//! program.
//!
//! Running a query needs the feature `query`, which brings in Polars.

#[cfg(feature = "query")]
mod engine;
#[cfg(feature = "query")]
mod frames;
#[cfg(feature = "query")]
mod reports;

#[cfg(feature = "query")]
pub use engine::{Answer, run};

/// A query that comes with the program.
#[non_exhaustive]
pub struct Shipped {
    /// The name of the query's file, without `.sql`.
    pub name: &'static str,
    /// The query's text.
    pub sql: &'static str,
}

impl Shipped {
    /// The comment in the query's first line.
    pub fn description(&self) -> &'static str {
        self.sql.lines().next().unwrap_or_default().trim_start_matches("-- ")
    }
}

macro_rules! shipped {
    ($($name:literal),+ $(,)?) => {
        &[$(Shipped { name: $name, sql: include_str!(concat!("../../queries/", $name, ".sql")) }),+]
    };
}

/// All queries that come with the program.
pub const SHIPPED: &[Shipped] = shipped![
    "conflicts",
    "findings-by-registrar",
    "findings-by-rule",
    "findings-by-year",
    "findings-by-zone",
    "index-backfill",
    "index-labels",
    "largest-clusters",
    "migration-breaks",
    "missing-activations",
    "names-by-table",
    "offending-characters",
    "open-findings",
    "profile-disagreements",
    "trend",
];
