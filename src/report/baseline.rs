//! Reads an earlier report as a *baseline*, with which an audit compares its findings. A *series* is a chain of
//! audits, each the baseline of the next.
//!
//! An incomplete report keeps a copy of its own baseline, and the next audit is compared with that copy.

mod tables;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io::Seek;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use hashbrown::HashMap;
use serde::Deserialize;
use serde_json::Value;

use super::folder::{Staging, is_content};
use super::stored::{self, StoredRow};
use super::summary::{self, AbsentWaiver, Counts};
use super::tables::ABSENT_WAIVERS_FILE;
use crate::audit::Verdict;
use crate::audit::states::waivers::{Terms, WaiverHistory};
use crate::audit::states::{Baseline, Bundles, EarlierNames, EarlierProfile, EarlierWaivers};
use crate::date;
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::input::{self, Format, Role, dates};
use crate::profile::Scope;
use crate::source::lock;
use tables::{BaselineTable, BaselineTables};

/// A baseline's files, and their names as an incomplete report keeps them.
pub const KEPT_FILES: [(&str, &str); 6] = [
    ("summary.json", "baseline-summary.json"),
    ("findings.parquet", "baseline-findings.parquet"),
    ("labels.parquet", "baseline-labels.parquet"),
    ("clusters.parquet", "baseline-clusters.parquet"),
    ("waivers.parquet", "baseline-waivers.parquet"),
    (ABSENT_WAIVERS_FILE, "baseline-absent_waivers.parquet"),
];

/// What a baseline needs of `summary.json`.
#[derive(Deserialize)]
struct EarlierSummary {
    time: String,
    complete: bool,
    options: EarlierOptions,
    registrations: u64,
    findings: Counts,
    profiles: Vec<EarlierProfile>,
    baseline: Option<EarlierComparison>,
    #[serde(default)]
    inputs: Vec<EarlierInput>,
}

#[derive(Deserialize)]
struct EarlierInput {
    format: Option<Format>,
    #[serde(default)]
    columns: BTreeMap<Role, String>,
}

#[derive(Deserialize)]
struct EarlierOptions {
    scope: Scope,
    waivers: Option<String>,
}

#[derive(Default, Deserialize)]
struct EarlierComparison {
    #[serde(default)]
    former_bundles: Vec<Vec<String>>,
    #[serde(default)]
    absent_waivers: Vec<AbsentWaiver>,
}

/// Returns the baseline in a folder, if there is one yet, and any warnings. `output` is where the new report goes.
pub fn open(folder: &Path, output: Option<&Path>) -> Result<(Option<Baseline>, Vec<String>)> {
    let warning = |text: &str| vec![format!("{}: {text}", folder.display())];
    let is_output = output.is_some_and(|output| is_same_place(folder, output));
    if is_output && holds_nothing(folder) {
        return Ok((None, warning("there is no baseline yet, so no finding is known")));
    }
    let (own_name, kept_name) = KEPT_FILES[0];
    let (summary, file) = summary::read_held(&folder.join(own_name))?;
    let (keeps_baseline, mut warnings) = match summary["keeps_baseline"].as_bool() {
        Some(true) => (true, warning("its audit was incomplete, so the one before it is the baseline")),
        Some(false) if is_output && summary["complete"] == false => {
            return Ok((None, warning("there is no complete audit yet, so no finding is known")));
        }
        _ => (false, Vec::new()),
    };
    let (summary, file) =
        if keeps_baseline { summary::read_held(&folder.join(kept_name))? } else { (summary, file) };
    let baseline = Files { folder, keeps_baseline, summary, opened: vec![(kept_name, file)] }.read()?;
    if baseline.registrations > 0 && baseline.tables.parts_of_names() == 0 {
        warnings.extend(warning(
            "the baseline lacks labels.parquet, so a cut export or a new holder cannot show",
        ));
    }
    Ok((Some(baseline), warnings))
}

/// Fails if the report in a folder was its own baseline. An audit without a baseline would start a new
/// series there, and nothing else records when each finding arose and each waiver was first given.
pub(super) fn refuse_to_end_series(folder: &Path) -> Result<()> {
    let Ok(summary) = summary::read(folder) else { return Ok(()) };
    // An earlier release recorded only the baseline's path, which may be relative to an unknown folder.
    let may_be_here = |baseline: &str| {
        let parts = Path::new(baseline).components();
        let tail: PathBuf =
            parts.filter(|part| !matches!(part, Component::CurDir | Component::ParentDir)).collect();
        is_same_place(baseline.as_ref(), folder)
            || folder.canonicalize().is_ok_and(|whole| whole.ends_with(tail))
    };
    let recorded = summary["is_own_baseline"].as_bool();
    if recorded.unwrap_or_else(|| summary["options"]["baseline"].as_str().is_some_and(may_be_here)) {
        let cause = "the report here is its own baseline, and so the only copy of its series; continue the series with --baseline, or give another folder with -o";
        return Err(Error::new(cause).with_hints([Hint::new("--baseline", folder.display())]));
    }
    Ok(())
}

pub(super) fn is_same_place(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    place(one) == place(other)
}

fn holds_nothing(folder: &Path) -> bool {
    folder
        .read_dir()
        .map_or(!folder.exists(), |entries| !entries.flatten().any(|entry| is_content(&entry.file_name())))
}

/// Copies a baseline's files into an incomplete report.
pub(super) fn keep(baseline: &Baseline, staging: &Staging) -> Result<()> {
    for (name, file) in lock(&baseline.files).iter_mut() {
        staging.write(name, |copy| {
            file.rewind()?;
            std::io::copy(file, copy)?;
            Ok(())
        })?;
    }
    Ok(())
}

struct Files<'a> {
    folder: &'a Path,
    keeps_baseline: bool,
    /// The summary of the audit that is the baseline.
    summary: Value,
    /// The files that were read, each with the name that a kept copy of it gets.
    opened: Vec<(&'static str, File)>,
}

impl Files<'_> {
    fn read(mut self) -> Result<Baseline> {
        let [summary, findings, labels, clusters, waivers, absent_waivers] = KEPT_FILES;
        let earlier =
            EarlierSummary::deserialize(&self.summary).map_err(|error| self.damaged(summary, error))?;
        let time = dates::parse_certain(&earlier.time).map_err(|error| self.damaged(summary, error))?;
        let summary = earlier;
        let [findings_path, labels_path] = [findings, labels].map(|names| self.path(names));
        let (outlines, findings) = self.required(findings, |file| {
            let table = BaselineTable::open(file, findings_path)?;
            Ok((tables::read_outlines(&table, &summary.profiles, time, summary.findings.total)?, table))
        })?;
        let bundles = self.optional(clusters, read_bundles)?;
        let labels = self.optional(labels, |file| BaselineTable::open(file, labels_path))?;
        let comparison = summary.baseline.unwrap_or_default();
        let mut earlier_waivers = EarlierWaivers::default();
        if self.has_checksum(absent_waivers) {
            let terms = |row: StoredRow| Terms::new(row.list("terms"));
            earlier_waivers.listed = self.required(absent_waivers, |file| read_waivers(file, time, terms))?;
        } else {
            // An earlier release listed its absent waivers only in its summary.
            for AbsentWaiver { terms, first_used } in comparison.absent_waivers {
                let first_given = dates::parse_certain(&first_used).unwrap_or(time);
                let history = WaiverHistory { first_given, first_used: Some(first_given) };
                earlier_waivers.listed.insert(Terms::new(terms), history);
            }
        }
        // Without `--waivers`, a `waivers.parquet` in the folder is not the report's.
        if summary.options.waivers.is_some() {
            match self.optional(waivers, |file| read_waivers(file, time, terms_in_columns))? {
                Some(given) => earlier_waivers.listed.extend(given),
                None => earlier_waivers.unlisted = Some(time),
            }
        }
        Ok(Baseline {
            path: self.folder.display().to_string(),
            time,
            is_complete: summary.complete,
            scope: summary.options.scope,
            profiles: summary.profiles,
            roles: summary
                .inputs
                .iter()
                .flat_map(|own| input::roles(own.format, own.columns.keys()))
                .collect(),
            registrations: summary.registrations,
            numbers: HashMap::new(),
            arisen_elsewhere: HashMap::new(),
            counterparts: Vec::new(),
            waivers: earlier_waivers,
            findings: outlines,
            tables: Box::new(BaselineTables {
                findings,
                labels: labels.filter(|labels| !labels.is_empty()),
                time,
            }),
            names: EarlierNames::default(),
            bundles: bundles.unwrap_or_default(),
            former_bundles: Bundles::new(comparison.former_bundles),
            files: Mutex::new(self.opened),
        })
    }

    fn required<T>(
        &mut self,
        names: (&str, &'static str),
        read: impl FnOnce(File) -> Result<T>,
    ) -> Result<T> {
        self.optional(names, read)?.ok_or_else(|| self.damaged(names, "the file is missing"))
    }

    /// A table may be missing only from a report that has no checksum of it.
    fn optional<T>(
        &mut self,
        names: (&str, &'static str),
        read: impl FnOnce(File) -> Result<T>,
    ) -> Result<Option<T>> {
        let path = self.path(names);
        if !self.has_checksum(names) && matches!(path.try_exists(), Ok(false)) {
            return Ok(None);
        }
        let file = stored::open_verified(&path, names.0, &self.summary)
            .map_err(|error| self.damaged(names, error))?;
        self.opened.push((names.1, file.try_clone()?));
        read(file).map(Some).map_err(|error| self.damaged(names, error))
    }

    fn has_checksum(&self, (own, _): (&str, &str)) -> bool {
        self.summary["checksums"][own].is_string()
    }

    fn path(&self, (own, kept): (&str, &str)) -> PathBuf {
        self.folder.join(if self.keeps_baseline { kept } else { own })
    }

    fn damaged(&self, names: (&str, &str), cause: impl Display) -> Error {
        damaged(&self.path(names), cause)
    }
}

fn damaged(file: &Path, cause: impl Display) -> Error {
    Error::new(format!("the baseline is damaged ({cause}); restore it, or audit without --baseline"))
        .in_file(file.display())
}

/// Reads each waiver's history. `time` is when the baseline's audit ran.
fn read_waivers(
    file: File,
    time: i64,
    terms: fn(StoredRow) -> Terms,
) -> Result<HashMap<Terms, WaiverHistory>> {
    let mut histories = HashMap::new();
    stored::for_each_row(file, None, |row| {
        let first_used = row.number("first_used");
        // An earlier release recorded only when a waiver was first used.
        let first_given = row.number("first_given").or(first_used).unwrap_or(time);
        histories.insert(terms(row), WaiverHistory { first_given, first_used });
        Ok(())
    })?;
    Ok(histories)
}

fn terms_in_columns(row: StoredRow) -> Terms {
    let expires = row.number("expires").map(date::to_day).unwrap_or_default();
    Terms::new(Terms::COLUMNS.map(|column| if column == "expires" { &expires[..] } else { row.text(column) }))
}

fn read_bundles(file: File) -> Result<Bundles> {
    let mut bundles = Vec::new();
    stored::for_each_row(file, Some(&["verdict", "domains"]), |row| {
        if row.text("verdict") == Verdict::Bundle.as_str() {
            bundles.push(row.list("domains").into_iter().map(str::to_owned).collect());
        }
        Ok(())
    })?;
    Ok(Bundles::new(bundles))
}
