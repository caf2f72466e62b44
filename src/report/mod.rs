//! Writes an audit as a report folder, and reads an earlier one as a baseline.

pub(crate) mod answers;
pub mod baseline;
mod column;
mod csv;
mod files;
mod folder;
mod guidance;
mod html;
mod markup;
pub mod notices;
mod parquet;
mod rows;
pub mod schema;
pub mod stored;
pub mod summary;
pub mod tables;
pub mod waive;
pub mod wording;

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use csv::write_cell;
pub use files::Layout;

use crate::audit::Audit;
use crate::error::{ErrorKind, Result, blaming};
use folder::Staging;
use rows::Table;
use summary::Summary;

/// The version of the report folder's format.
pub const FORMAT_VERSION: u64 = 1;

/// Fails if a report of these inputs could not be put in the folder.
pub fn check_folder(folder: &Path, layout: Layout, inputs: &[PathBuf]) -> Result<()> {
    blaming(ErrorKind::Output, || stage(folder, layout, inputs).map(drop))
}

fn stage(folder: &Path, layout: Layout, inputs: &[PathBuf]) -> Result<Staging> {
    Staging::new(folder, layout.planned(folder, inputs), |folder| files::find_own(folder, inputs))
}

pub fn write(audit: &Audit, folder: &Path) -> Result<Summary> {
    blaming(ErrorKind::Output, || write_files(audit, folder))
}

fn write_files(audit: &Audit, folder: &Path) -> Result<Summary> {
    let layout = Layout {
        is_migration: audit.migration.is_some(),
        has_waivers: audit.options.waivers.is_some(),
        has_csv: audit.options.csv,
        keeps_baseline: audit.kept_baseline().is_some(),
    };
    let inputs = audit.input.sources.iter().map(|source| PathBuf::from(&source.path));
    let inputs: Vec<PathBuf> = inputs.chain(audit.options.waivers.clone()).collect();
    let staging = stage(folder, layout, &inputs)?;
    if let Some(baseline) = audit.kept_baseline() {
        baseline::keep(baseline, &staging)?;
    }
    let write_table = |table: &Table| {
        staging.write(&format!("{}.parquet", table.schema.name), |file| parquet::write(table, file))?;
        let copy = format!("{}.csv", table.schema.name);
        if staging.is_planned(&copy) {
            staging.write(&copy, |file| csv::write(table, file))?;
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
    staging.commit()?;
    Ok(summary)
}
