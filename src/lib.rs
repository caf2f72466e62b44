//! Audits DNS zones and registration databases against a registry's rules for internationalised
//! names: which labels are valid, and which are variants that must not go to different holders.
//!
//! Judge one label with a [`Profile`]:
//!
//! ```
//! use idn_audit::{Profile, Status};
//!
//! let profile = Profile::load("icann-ar-2021")?;
//! let (with_kaf, with_keheh) = (profile.judge("كتاب")?, profile.judge("کتاب")?);
//! assert_eq!(with_kaf.status, Status::Valid);
//! assert_eq!(with_keheh.status, Status::VariantOnly);
//! assert_eq!(with_kaf.index_label, with_keheh.index_label);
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
//! The library never prints or exits. It runs on the current `rayon` thread pool.

// The hidden modules serve the command, the tests and the benchmarks. They are no public API.
#[doc(hidden)]
pub mod audit;
mod code;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod name;
#[doc(hidden)]
pub mod profile;
#[doc(hidden)]
pub mod query;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod words;

#[doc(inline)]
pub use {
    audit::{Audit, Code, Finding, Id, Options, Severity, State},
    error::{Error, Result},
    input::{Format, InputOptions, Role},
    profile::{Judgement, Profile, Scope, Status},
};
