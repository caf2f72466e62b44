//! Audits DNS zones and registration databases against a registry's rules for internationalised
//! names: which labels are valid, and which are variants that must not go to different holders.
//!
//! Ask a [`Profile`] about labels:
//!
//! ```
//! use idn_audit::{Profile, Status};
//!
//! let profile = Profile::load("icann-ar-2021")?;
//! assert_eq!(profile.judge("كتاب")?.status, Status::Valid);
//! assert_eq!(profile.judge("کتاب")?.status, Status::VariantOnly);
//!
//! // Ask, and do not compare index labels: under some tables, variants have different ones.
//! assert!(profile.collide("كتاب", "کتاب")?);
//! assert_eq!(profile.compare("كتاب", "کتاب")?.differences[0].position, 1);
//! # Ok::<(), idn_audit::Error>(())
//! ```
//!
//! Or run an [`Audit`] of whole files:
//!
//! ```
//! use idn_audit::{Audit, Code, Options, Profile};
//!
//! let profiles = [Profile::load("icann-ar-2021")?];
//! let audit = Audit::run(&["sample-data/registry.csv".into()], &profiles, &Options::default())?;
//! assert!(audit.is_complete());
//! assert!(audit.findings().any(|finding| finding.code == Code::VariantConflict));
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path().join("audit-report");
//! audit.write_report(&folder)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Audit and write a report, as the commands do | [`check`], [`migrate`] |
//! | Audit files or Arrow batches, and keep the result in memory | [`Audit::check`], [`Audit::migrate`] |
//! | Read that result | [`Audit::labels`], [`Audit::clusters`], [`Audit::findings`], [`Audit::changes`], [`Audit::table`] |
//! | Act on a report | [`waive()`], [`notices()`], [`statement()`], [`query`] |
//! | Ask whether names are free, or which variants to load | [`available`], [`activations`] |
//! | Ask about labels | [`Profile::judge`], [`Profile::explain`], [`Profile::compare`], [`Profile::variants`] |
//!
//! An [`Error`] tells its kind, file and line. Apart from [`cli`], the library never prints or exits. It runs
//! on the current `rayon` thread pool.

mod audit;
mod availability;
pub mod cli;
mod code;
mod date;
mod error;
mod fault;
mod hint;
mod input;
mod name;
mod notices;
mod prefetch;
mod profile;
pub mod query;
mod ranking;
mod report;
mod run;
mod source;
mod statement;
mod table;
mod text;
mod waive;
mod wording;

#[doc(hidden)]
pub mod internal;

/// The release of Arrow that a [`Frame`] is made of.
pub use arrow;
pub use audit::migration::{Change, Plan, StatusChange};
pub use audit::states::{Resolution, Turnover};
pub use audit::{
    Audit, ChangeRow, ClusterRow, Evidence, FailOn, Finding, Id, LabelRow, Options, PrimaryBasis, State,
    Verdict, Waiver,
};
pub use availability::Activation;
pub use availability::Answer;
pub use availability::Reply;
pub use availability::{Activations, Availability, activations, available};
pub use availability::{Application, Applications};
pub use code::{Code, Severity};
pub use error::{Error, ErrorKind, Result};
pub use hint::Hint;
pub use input::{
    Calendar, Dataset, Escape, Format, Frame, HeaderLine, InputOptions, Ledger, PassedOver, Progress, Reason,
    Role,
};
pub use notices::{Notice, NoticeOptions, Notices, notices};
pub use profile::builtin::DEFAULT as DEFAULT_PROFILE;
pub use profile::tools::explain::{
    Character, Comparison, Difference, Direction, Explanation, FiredAction, Problem, TableVerdict,
};
pub use profile::{Judgement, Profile, Scope, Status, Variant, VariantsEnd};
pub use ranking::NamedCount;
pub use report::summary::{
    AbsentWaiver, BaselineSummary, Counts, Outcome, PolicySummary, ProfileSummary, Summary, Title,
    ZoneProfile, ZoneSummary,
};
pub use report::tables::ReportTable;
pub use run::{check, migrate};
pub use statement::{CheckResult, Statement, StatementOptions, statement};
pub use waive::{WaiveOptions, Waived, waive};
pub use wording::notice_wording;
