//! An earlier report, against which findings are new, known or resolved.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use arrow::array::{AsArray, BooleanArray, RecordBatch, StringArray};
use hashbrown::HashSet;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use serde::Deserialize;

use super::summary::{self, Counts};
use super::tables::FINDINGS;
use crate::audit::{Audit, Id, Series};
use crate::error::{Error, Result, catch_panic};
use crate::profile::Scope;

/// What a baseline needs of `summary.json`.
#[derive(Deserialize)]
struct Earlier {
    time: String,
    complete: bool,
    options: EarlierOptions,
    findings: Counts,
    profiles: Vec<EarlierProfile>,
}

#[derive(Deserialize)]
struct EarlierOptions {
    scope: Scope,
}

#[derive(Deserialize)]
struct EarlierProfile {
    name: String,
    short_name: String,
    sha256: String,
}

pub struct Baseline {
    pub(super) path: String,
    pub(super) time: String,
    earlier: Earlier,
    ids: HashSet<Id>,
    findings: Vec<RecordBatch>,
    /// The findings that are gone, once `apply` has run.
    pub(super) resolved: Vec<RecordBatch>,
}

/// `output` is the folder that the new report goes to.
pub fn load(folder: &Path, output: Option<&Path>, series: &mut Series) -> Result<()> {
    let is_output =
        output.is_some_and(|output| std::path::absolute(folder).ok() == std::path::absolute(output).ok());
    if is_output && folder.read_dir().map_or(!folder.exists(), |mut entries| entries.next().is_none()) {
        series
            .warnings
            .push(format!("{}: there is no baseline yet, so no finding is known", folder.display()));
        return Ok(());
    }
    let baseline = Baseline::open(folder)?;
    series.known.clone_from(&baseline.ids);
    series.baseline = Some(baseline);
    Ok(())
}

pub fn resolve(audit: &mut Audit) -> Result<()> {
    if let Some(mut baseline) = audit.series.baseline.take() {
        baseline.apply(audit)?;
        audit.series.baseline = Some(baseline);
    }
    Ok(())
}

impl Baseline {
    /// Reads the report whole, so that the new one may then replace it.
    pub fn open(folder: &Path) -> Result<Self> {
        let damaged = |file: &str, cause: &dyn std::fmt::Display| {
            Error::new(format!("the baseline is damaged ({cause}); restore it, or audit without --baseline"))
                .in_file(folder.join(file).display())
        };
        let earlier: Earlier = serde_json::from_value(summary::read(folder)?)
            .map_err(|error| damaged("summary.json", &error))?;
        let read =
            catch_panic(|| read_findings(folder, earlier.findings.total)).map_err(Error::new).flatten();
        let (findings, ids) = read.map_err(|error| damaged("findings.parquet", &error))?;
        Ok(Self {
            path: folder.display().to_string(),
            time: earlier.time.clone(),
            earlier,
            ids,
            findings,
            resolved: Vec::new(),
        })
    }

    /// Marks the audit's known findings, and keeps the baseline's that are gone.
    fn apply(&mut self, audit: &mut Audit) -> Result<()> {
        let mut gone = std::mem::take(&mut self.ids);
        let of_names =
            audit.profiles.iter().flat_map(|audited| &audited.findings.all).map(|finding| finding.id);
        for id in of_names.chain(audit.unreadable.iter().map(|&(id, _)| id)) {
            gone.remove(&id);
        }
        for batch in std::mem::take(&mut self.findings) {
            let is_gone: BooleanArray = ids(&batch).map(|id| id.map(|id| gone.contains(&id))).collect();
            let (schema, mut columns, rows) =
                arrow::compute::filter_record_batch(&batch, &is_gone).map_err(Error::new)?.into_parts();
            columns[schema.index_of("state").map_err(Error::new)?] =
                Arc::new(StringArray::new_repeated("resolved", rows));
            self.resolved.push(RecordBatch::try_new(schema, columns).map_err(Error::new)?);
        }
        let warnings = self.differences(audit);
        audit.warnings.extend(warnings.into_iter().map(|warning| format!("{}: {warning}", self.path)));
        Ok(())
    }

    pub(super) fn resolved_count(&self) -> u64 {
        self.resolved.iter().map(|batch| batch.num_rows() as u64).sum()
    }

    /// What makes the comparison less than like for like.
    fn differences(&self, audit: &Audit) -> Vec<String> {
        let (earlier, mut warnings) = (&self.earlier, Vec::new());
        let profiles = || audit.profiles.iter().map(|audited| audited.profile);
        let then: BTreeSet<&str> = earlier.profiles.iter().map(|profile| &profile.short_name[..]).collect();
        if then != profiles().map(|profile| &profile.short_name[..]).collect() {
            let names: Vec<&str> = earlier.profiles.iter().map(|profile| &profile.name[..]).collect();
            warnings.push(format!("the baseline was made with other profiles ({}), so findings may show as new or resolved for that alone", names.join(", ")));
        }
        for profile in profiles().filter(|profile| then.contains(&profile.short_name[..])) {
            if earlier.profiles.iter().all(|then| then.sha256 != profile.sha256) {
                warnings.push(format!("the profile {} has changed since the baseline", profile.name()));
            }
        }
        if earlier.options.scope != audit.options.scope {
            warnings.push(format!(
                "the baseline was made with --scope {}, and this audit with --scope {}",
                earlier.options.scope, audit.options.scope
            ));
        }
        if !earlier.complete {
            warnings
                .push("the baseline was incomplete, so a finding that shows as new may be old".to_owned());
        }
        if !audit.is_complete() && self.resolved_count() > 0 {
            warnings.push(
                "this audit is incomplete, so a finding that shows as resolved may only be hidden".to_owned(),
            );
        }
        warnings
    }
}

fn ids(batch: &RecordBatch) -> impl Iterator<Item = Option<Id>> {
    batch.column(0).as_string::<i32>().iter().map(|id| Id::parse(id?))
}

fn read_findings(folder: &Path, expected: u64) -> Result<(Vec<RecordBatch>, HashSet<Id>)> {
    let reader =
        ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(folder.join("findings.parquet"))?)?
            .with_batch_size(8192)
            .build()?;
    let (mut batches, mut known) = (Vec::new(), HashSet::new());
    for batch in reader {
        let batch = batch.map_err(Error::new)?;
        // By name, since a later release of this format may add columns.
        let column = |&(name, _): &(&str, _)| {
            batch.column_by_name(name).cloned().ok_or_else(|| Error::new(format!("it has no column {name}")))
        };
        let batch = RecordBatch::try_new(
            FINDINGS.arrow(),
            FINDINGS.columns.iter().map(column).collect::<Result<_>>()?,
        )
        .map_err(Error::new)?;
        known.extend(ids(&batch).flatten());
        batches.push(batch);
    }
    if known.len() as u64 != expected {
        return Err(Error::new(format!(
            "it has {} findings where the summary counts {expected}",
            known.len()
        )));
    }
    Ok((batches, known))
}
