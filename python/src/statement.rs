//! Statements from a stored report.

use std::path::PathBuf;

use idn_audit::StatementOptions;
use pyo3::prelude::*;

use crate::call::{Call, to_python};

/// Returns each zone with its page.
#[pyfunction]
pub fn statement(
    py: Python<'_>,
    report: PathBuf,
    folder: PathBuf,
    zones: Vec<String>,
    issuer: Option<String>,
) -> PyResult<Vec<(String, PathBuf)>> {
    let (call, mut options) = (Call::default(), StatementOptions::default());
    (options.zones, options.from, options.progress) = (zones, issuer, call.progress.clone());
    let written = call.run(py, move || idn_audit::statement(report, &options, folder).map_err(to_python))?;
    Ok(written.into_iter().map(|statement| (statement.zone, statement.page)).collect())
}
