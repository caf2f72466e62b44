//! Writes an audit as a report folder, and reads a stored report back.
//!
//! A report has Parquet tables (`tables`), `summary.json` (`summary`) and `report.html` (`html`). `folder` puts the
//! files in place all at once. `stored` and `baseline` read them.

pub mod baseline;
mod column;
pub mod csv;
pub mod files;
pub mod folder;
pub mod guidance;
pub mod html;
pub mod markup;
pub mod outbox;
mod parquet;
pub mod rows;
pub mod schema;
pub mod stored;
pub mod summary;
pub mod tables;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::audit::{Audit, Options};
use crate::error::{ErrorKind, Result, blaming};
use crate::input::{Progress, Role, Source};
use files::ReportFiles;
use folder::{Staging, Visibility};
use rows::OutputTable;
use summary::Summary;

/// The version of the report folder's format.
pub const FORMAT_VERSION: u64 = 1;

/// Fails if a report of these inputs could not be put in the folder.
pub fn check_folder(folder: &Path, layout: ReportFiles, inputs: &[PathBuf], options: &Options) -> Result<()> {
    blaming(ErrorKind::Output, || stage(folder, layout, inputs, options, Visibility::Usual).map(drop))
}

fn stage(
    folder: &Path,
    layout: ReportFiles,
    inputs: &[PathBuf],
    options: &Options,
    access: Visibility,
) -> Result<Staging> {
    let inputs = [inputs, options.waivers.as_slice()].concat();
    Staging::new(folder, layout.planned(folder, &inputs), access, |_| {
        if options.baseline.is_none() {
            baseline::refuse_to_end_series(folder)?;
        }
        files::find_own(folder, &inputs)
    })
}

/// Whether some file of the report would name a registrant.
fn has_registrants(audit: &Audit) -> bool {
    let mut roles = audit.input.sources.iter().flat_map(Source::roles);
    roles.any(|role| role == Role::Registrant)
        || audit.kept_baseline().is_some_and(|baseline| baseline.roles.contains(&Role::Registrant))
        || audit.series.waivers.has_registrants()
        || audit.series.absent_waivers.iter().any(|(terms, _)| terms.has_registrant())
}

pub fn write(audit: &Audit, folder: &Path, progress: &Progress) -> Result<Summary> {
    blaming(ErrorKind::Output, || write_files(audit, folder, progress))
}

fn write_files(audit: &Audit, folder: &Path, progress: &Progress) -> Result<Summary> {
    let layout = ReportFiles {
        is_migration: audit.migration.is_some(),
        has_waivers: audit.options.waivers.is_some(),
        has_absent_waivers: !audit.series.absent_waivers.is_empty(),
        has_csv: audit.options.csv,
        keeps_baseline: audit.kept_baseline().is_some(),
    };
    let inputs: Vec<PathBuf> = audit.input.sources.iter().map(|source| PathBuf::from(&source.path)).collect();
    let access = if has_registrants(audit) { Visibility::OwnerOnly } else { Visibility::Usual };
    let staging = stage(folder, layout, &inputs, &audit.options, access)?;
    if let Some(baseline) = audit.kept_baseline() {
        baseline::keep(baseline, &staging)?;
    }
    let write_table = |table: &OutputTable| {
        progress.check()?;
        let [name, copy] = ["parquet", "csv"].map(|kind| format!("{}.{kind}", table.schema.name));
        let checksum =
            staging.write(&name, |file| stored::checksum(file, |sink| parquet::write(table, sink)))?;
        if staging.is_planned(&copy) {
            staging.write(&copy, |file| csv::write(table, file))?;
        }
        Ok((name, checksum))
    };
    let write_page = || -> Result<Summary> {
        let summary = Summary::new(audit);
        let page = html::render(audit, &summary)?;
        staging.write("report.html", |file| Ok(file.write_all(page.as_bytes())?))?;
        Ok(summary)
    };
    let write_tables =
        || -> Result<BTreeMap<_, _>> { tables::contents(audit).par_iter().map(write_table).collect() };
    let (summary, checksums) = rayon::join(write_page, write_tables);
    let summary = Summary {
        checksums: checksums?,
        is_own_baseline: audit
            .options
            .baseline
            .as_ref()
            .is_some_and(|own| baseline::is_same_place(own, folder)),
        ..summary?
    };
    staging.write("summary.json", |file| Ok(file.write_all(summary.to_json().as_bytes())?))?;
    staging.commit(progress)?;
    Ok(summary)
}
