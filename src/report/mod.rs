//! Writes an audit as a report folder, and reads an earlier one as a baseline.

mod baseline;
mod csv;
pub mod folder;
mod html;
mod parquet;
mod rows;
pub mod summary;
pub mod tables;

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

pub use baseline::Baseline;
pub use csv::guard_formula;

use crate::audit::Audit;
use crate::audit::migration::Migration;
use crate::error::{Error, Result};
use folder::Staging;
use summary::Summary;

/// The version of the report folder's format.
pub const FORMAT_VERSION: u64 = 1;

/// What a report holds besides the audit.
#[derive(Default)]
pub struct Extras<'a> {
    pub baseline: Option<&'a Baseline>,
    pub migration: Option<&'a Migration>,
    /// CSV copies of the tables.
    pub csv: bool,
    /// The call's options that only the command knows.
    pub options: serde_json::Map<String, serde_json::Value>,
}

impl Audit<'_> {
    /// Writes the report folder, whole or not at all. It replaces an earlier report, and refuses
    /// any other folder that is not empty.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<()> {
        write(self, &Extras::default(), folder.as_ref()).map(drop)
    }
}

pub fn write(audit: &Audit, extras: &Extras, folder: &Path) -> Result<Summary> {
    let staging = Staging::new(folder)?;
    let write_tables = || {
        tables::contents(audit, extras).par_iter().try_for_each(|table| {
            staging.write(&format!("{}.parquet", table.schema.name), |file| parquet::write(table, file))?;
            if extras.csv {
                staging.write(&format!("{}.csv", table.schema.name), |file| csv::write(table, file))
            } else {
                Ok(())
            }
        })
    };
    let write_pages = || -> Result<Summary> {
        let summary = Summary::new(audit, extras);
        staging
            .write("report.html", |file| Ok(file.write_all(html::render(audit, &summary)?.as_bytes())?))?;
        staging.write("summary.json", |file| Ok(file.write_all(summary.to_json().as_bytes())?))?;
        Ok(summary)
    };
    let (summary, tables) = rayon::join(write_pages, write_tables);
    let summary = tables.and(summary)?;
    staging.commit().map_err(|error: Error| error.in_file(folder.display()))?;
    Ok(summary)
}
