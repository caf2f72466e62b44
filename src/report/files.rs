//! Which files a report has, and which files in a folder an audit wrote.
//!
//! Three callers ask whether a folder is a report. A wrong answer harms each of them differently, so each has its
//! own test:
//!
//! - An audit replaces an earlier report, and a wrong yes would delete a user's file. So `ReportFiles::in_folder`
//!   wants proof from the files' content.
//! - `query` reads a folder of reports, and a wrong no would leave a silent gap. So `has_trace_of_report` takes
//!   any sign of a report.
//! - An audit skips reports among its inputs, also in archives, where only the files' names are at hand. That test is
//!   `has_report_file_names` in `source`.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::baseline::KEPT_FILES;
use super::folder::{self, FileNames};
use super::schema::TableSchema;
use super::stored;
use super::tables::{ABSENT_WAIVERS, ABSENT_WAIVERS_FILE, CHANGES, FINDINGS, LABELS, TABLES, WAIVERS};
use crate::error::{Result, bail};

/// The facts that decide which files a report has.
#[derive(Debug, Clone, Copy)]
pub struct ReportFiles {
    pub is_migration: bool,
    pub has_waivers: bool,
    pub has_absent_waivers: bool,
    pub has_csv: bool,
    pub keeps_baseline: bool,
}

impl ReportFiles {
    /// The files that a report's summary says the report has.
    pub fn of_summary(summary: &Value) -> Self {
        Self {
            is_migration: summary["command"] == "migrate",
            has_waivers: summary["options"]["waivers"].is_string(),
            has_absent_waivers: summary["checksums"][ABSENT_WAIVERS_FILE].is_string(),
            has_csv: summary["options"]["csv"] == true,
            keeps_baseline: summary["keeps_baseline"] == true,
        }
    }

    pub fn has(self, table: &TableSchema) -> bool {
        (self.is_migration || table.name != CHANGES.name) && (self.has_waivers || table.name != WAIVERS.name)
    }

    fn tables(self) -> impl Iterator<Item = &'static TableSchema> {
        TABLES.into_iter().filter(move |table| self.has(table))
    }

    /// The files to write. A `waivers.csv` in the folder may be the user's own, and then the waivers table gets no
    /// CSV copy.
    pub(super) fn planned(self, folder: &Path, inputs: &[PathBuf]) -> FileNames {
        let (mut files, copy) = (self.files(), folder.join("waivers.csv"));
        if copy.symlink_metadata().is_ok() && !is_own_csv(&WAIVERS, &copy, inputs) {
            files.remove("waivers.csv");
        }
        files
    }

    fn files(self) -> FileNames {
        let mut files = FileNames::from(["summary.json", "report.html"].map(String::from));
        files.extend(self.tables().map(|table| format!("{}.parquet", table.name)));
        if self.has_csv {
            files.extend(self.tables().map(|table| format!("{}.csv", table.name)));
        }
        if self.has_absent_waivers {
            files.insert(ABSENT_WAIVERS_FILE.to_owned());
        }
        if self.keeps_baseline {
            files.extend(KEPT_FILES.map(|(_, kept)| kept.to_owned()));
        }
        files
    }

    /// The files of the report in a folder, or `None` if the folder has no report.
    fn in_folder(folder: &Path) -> Option<Self> {
        let text = std::fs::read(folder.join("summary.json")).ok()?;
        let Ok(summary) = serde_json::from_slice::<Value>(&text) else {
            // The summary is damaged, so the tables' columns have to show whether this is a report.
            let has = |file: &str, table| {
                stored::column_names(&folder.join(file)).is_ok_and(|columns| are_columns_of(table, &columns))
            };
            return has("labels.parquet", &LABELS).then(|| Self {
                is_migration: has("changes.parquet", &CHANGES),
                has_waivers: has("waivers.parquet", &WAIVERS),
                has_absent_waivers: stored::column_names(&folder.join(ABSENT_WAIVERS_FILE))
                    .is_ok_and(|columns| ABSENT_WAIVERS.columns.iter().map(|&(name, _)| name).eq(columns)),
                has_csv: true,
                keeps_baseline: has("baseline-findings.parquet", &FINDINGS),
            });
        };
        (summary["tool"] == env!("CARGO_PKG_NAME")).then(|| Self::of_summary(&summary))
    }
}

/// Whether a folder has any sign of a report. A report that has lost a file or has a cut summary counts too, so that
/// `query` refuses it instead of leaving it out.
#[cfg(feature = "query")]
pub fn has_trace_of_report(folder: &Path) -> bool {
    let summary = || std::fs::read_to_string(folder.join("summary.json")).unwrap_or_default();
    folder.join("findings.parquet").is_file() || summary().contains("\"tool\": \"idn-audit\"")
}

/// Lists the files that an earlier audit wrote in a folder. A folder that has other files and no report is refused.
pub(super) fn find_own(folder: &Path, inputs: &[PathBuf]) -> Result<FileNames> {
    let Some(layout) = ReportFiles::in_folder(folder) else {
        if folder::is_empty(folder)? {
            return Ok(FileNames::new());
        }
        bail!("the folder is neither empty nor an earlier report, so it is left alone; give another with -o");
    };
    let mut files = layout.files();
    files.retain(|name| folder.join(name).symlink_metadata().is_ok_and(|metadata| metadata.is_file()));
    // The user may have saved a table of their own over ours.
    for table in layout.tables() {
        let [parquet, csv] = ["parquet", "csv"].map(|kind| format!("{}.{kind}", table.name));
        if stored::column_names(&folder.join(&parquet)).is_ok_and(|columns| !are_columns_of(table, &columns))
        {
            files.remove(&parquet);
        }
        if files.contains(&csv) && !is_own_csv(table, &folder.join(&csv), inputs) {
            files.remove(&csv);
        }
    }
    Ok(files)
}

fn is_own_csv(table: &TableSchema, path: &Path, inputs: &[PathBuf]) -> bool {
    let is_input =
        |path: PathBuf| inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path));
    are_columns_of(table, &csv_header(path)) && !path.canonicalize().is_ok_and(is_input)
}

/// Whether some release gave a table these columns. New columns go last, and the first release's tables had nine or
/// more.
fn are_columns_of(table: &TableSchema, columns: &[String]) -> bool {
    let known = table.columns.iter().map(|&(name, _)| name);
    columns.len() >= 9 && known.take(columns.len()).eq(columns)
}

/// The names in a CSV file's header. The list is empty unless the file has the byte order mark and the line end that
/// we write.
fn csv_header(path: &Path) -> Vec<String> {
    let mut line = String::new();
    let _ = File::open(path).and_then(|file| BufReader::new(file.take(4096)).read_line(&mut line));
    let header = line.strip_prefix('\u{FEFF}').and_then(|line| line.strip_suffix("\r\n"));
    header.into_iter().flat_map(|header| header.split(',')).map(str::to_owned).collect()
}
