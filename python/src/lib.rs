//! `idn_audit._native`: the library's API in Python's types. The package `idn_audit/` gives it its public form.

mod audit;
mod call;
mod options;
mod profile;
mod statement;
mod table;

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the command, and returns its exit code.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| idn_audit::cli::run(arguments))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::audit::{Audit, activations, available, run_audit};
    #[pymodule_export]
    use super::profile::Profile;
    #[pymodule_export]
    use super::run_command;
    #[pymodule_export]
    use super::statement::statement;
    #[pymodule_export]
    use super::table::Table;

    #[pymodule_export]
    const DEFAULT_PROFILE: &str = idn_audit::DEFAULT_PROFILE;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
