//! Writes an audit as a report folder, and reads an earlier one as a baseline.

pub mod baseline;
mod csv;
pub mod folder;
mod html;
mod parquet;
mod rows;
pub mod stored;
pub mod summary;
pub mod tables;

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

pub use csv::guard_formula;

use crate::audit::Audit;
use crate::error::{Error, Result};
use folder::Staging;
use rows::Table;
use summary::Summary;

/// The version of the report folder's format.
pub const FORMAT_VERSION: u64 = 1;

pub fn write(audit: &Audit, folder: &Path) -> Result<Summary> {
    let staging = Staging::new(folder)?;
    if let Some(baseline) = audit.kept_baseline() {
        baseline::keep(baseline, &staging)?;
    }
    let write_table = |table: &Table| {
        staging.write(&format!("{}.parquet", table.schema.name), |file| parquet::write(table, file))?;
        if audit.options.csv {
            staging.write(&format!("{}.csv", table.schema.name), |file| csv::write(table, file))?;
        }
        Ok(())
    };
    let write_pages = || -> Result<Summary> {
        let summary = Summary::new(audit);
        let page = html::render(audit, &summary)?;
        staging.write("report.html", |file| Ok(file.write_all(page.as_bytes())?))?;
        staging.write("summary.json", |file| Ok(file.write_all(summary.to_json().as_bytes())?))?;
        Ok(summary)
    };
    let (summary, tables) =
        rayon::join(write_pages, || tables::contents(audit).par_iter().try_for_each(write_table));
    let summary = tables.and(summary)?;
    staging.commit().map_err(|error: Error| error.in_file(folder.display()))?;
    Ok(summary)
}
