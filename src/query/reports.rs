//! Finds the reports in a folder.

use std::path::{Path, PathBuf};

use hashbrown::HashSet;

use crate::error::{Error, Result};
use crate::input::dates;
use crate::report::files::{ReportFiles, has_trace_of_report};
use crate::report::folder::is_content;
use crate::report::schema::TableSchema;
use crate::report::{stored, summary};

#[derive(Clone)]
pub struct QueriedReport {
    folder: PathBuf,
    /// The report's path below the folder of reports.
    pub name: String,
    pub time: i64,
    pub is_complete: bool,
    files: ReportFiles,
}

impl QueriedReport {
    fn open(folder: &Path, name: &Path) -> Result<Self> {
        let summary = summary::read(folder)?;
        let time = dates::parse_certain(summary["time"].as_str().unwrap_or_default());
        let mut files = ReportFiles::of_summary(&summary);
        files.has_waivers &= folder.join("waivers.parquet").is_file();
        Ok(Self {
            folder: folder.to_owned(),
            name: name.display().to_string(),
            time: time.map_err(|error| stored::damaged(&folder.join("summary.json"), error))?,
            is_complete: summary["complete"] == true,
            files,
        })
    }

    pub fn has(&self, table: &TableSchema) -> bool {
        self.files.has(table)
    }

    pub fn path(&self, table: &TableSchema) -> PathBuf {
        self.folder.join(format!("{}.parquet", table.name))
    }
}

/// Returns the reports in order of time. The flag is true for a folder of reports, and false for a single report.
pub fn find(folder: &Path) -> Result<(Vec<QueriedReport>, bool)> {
    let mut places =
        if has_trace_of_report(folder) || !folder.is_dir() { Vec::new() } else { places_in(folder)? };
    if places.is_empty() {
        let whole = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        return Ok((
            vec![QueriedReport::open(folder, whole.file_name().unwrap_or_default().as_ref())?],
            false,
        ));
    }
    // A link counts only if its report is not here under a name of its own.
    places.sort_by_key(|place| place.is_symlink());
    let mut seen = HashSet::new();
    places.retain(|place| seen.insert(place.canonicalize().unwrap_or_else(|_| place.clone())));
    let open = |place: &PathBuf| QueriedReport::open(place, place.strip_prefix(folder).unwrap_or(place));
    let mut reports = places.iter().map(open).collect::<Result<Vec<_>>>()?;
    reports.sort_by_key(|report| (report.time, report.name.clone()));
    Ok((reports, true))
}

fn places_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut places = Vec::new();
    let is_shown = |entry: &walkdir::DirEntry| is_content(entry.file_name());
    let mut walk =
        walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown);
    while let Some(entry) = walk.next() {
        let entry = entry.map_err(Error::new)?;
        if has_trace_of_report(entry.path()) {
            if entry.file_type().is_dir() {
                walk.skip_current_dir();
            }
            places.push(entry.into_path());
        }
    }
    Ok(places)
}
