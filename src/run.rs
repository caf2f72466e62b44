//! Runs `check` or `migrate` from start to end: opens the baseline, reads the input, audits it and writes the
//! report.
//!
//! The *baseline* is the report of an earlier audit, which this audit is compared with.

use std::path::{Path, PathBuf};

use crate::audit::partners::Sieve;
use crate::audit::states::Baseline;
use crate::audit::{self, Audit, Options, Series, Task};
use crate::error::{ErrorKind, Result, bail, blaming};
use crate::input::{Ascii, Dataset, Input, InputOptions, Progress, Reader};
use crate::profile::Profile;
use crate::profile::collision::Folding;
use crate::report::files::ReportFiles;
use crate::report::summary::Summary;
use crate::report::{self, baseline};

/// Does what `idn-audit check` does: audits the inputs under each profile, and writes the report.
///
/// A folder that cannot take the report is refused before any input is read. The folder may also be the
/// baseline, even while it holds no report yet.
pub fn check<'p>(
    inputs: &[PathBuf],
    profiles: &'p [Profile],
    options: &Options,
    folder: impl AsRef<Path>,
) -> Result<(Audit<'p>, Summary)> {
    AuditRun::check(&Dataset::of_paths(inputs), profiles, options).into_folder(inputs, folder.as_ref())
}

/// Does what `idn-audit migrate` does: works like [`check`], and also says what happens to each name in a
/// move from one profile to another.
///
/// ```
/// use idn_audit::{Change, Options, Outcome, Profile};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path().join("migration-report");
/// let inputs = ["sample-data/registry.csv".into()];
/// let from = Profile::load("bazaar-2012")?;
/// let to = Profile::load("icann-ar-2021")?;
/// let mut options = Options::default();
/// options.baseline = Some(folder.clone());
///
/// // The first run finds no baseline, so every name that breaks counts.
/// let (_, summary) = idn_audit::migrate(&inputs, &from, &to, &options, &folder)?;
/// assert_eq!(summary.outcome(), Outcome::Findings);
///
/// // Against its report, the same names break, and all are known.
/// let (_, summary) = idn_audit::migrate(&inputs, &from, &to, &options, &folder)?;
/// let plan = summary.migration.as_ref().unwrap();
/// assert!(plan.changes[&Change::Breaks] > 0);
/// assert_eq!(plan.new_breaks, 0);
/// assert_eq!(summary.outcome(), Outcome::Clean);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn migrate<'p>(
    inputs: &[PathBuf],
    from: &'p Profile,
    to: &'p Profile,
    options: &Options,
    folder: impl AsRef<Path>,
) -> Result<(Audit<'p>, Summary)> {
    AuditRun::migrate(&Dataset::of_paths(inputs), from, to, options).into_folder(inputs, folder.as_ref())
}

impl<'p> Audit<'p> {
    /// Reads files, folders or `-`, and audits them under each profile. It writes nothing.
    ///
    /// A bad record is a finding and makes the audit incomplete. An error means that there is no audit.
    pub fn run(inputs: &[PathBuf], profiles: &'p [Profile], options: &Options) -> Result<Self> {
        Self::check(&Dataset::of_paths(inputs), profiles, options)
    }

    /// Works like [`Self::run`], and also accepts tables in memory.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use idn_audit::arrow::array::{ArrayRef, RecordBatch, StringArray};
    /// use idn_audit::{Audit, Options, Profile, ReportTable, Verdict};
    ///
    /// let column = |cells: [&str; 2]| Arc::new(StringArray::from(cells.to_vec())) as ArrayRef;
    /// let names = [("domain", column(["كتاب.example", "کتاب.example"])), ("registrant", column(["C1", "C2"]))];
    /// let profile = Profile::load("icann-ar-2021")?;
    /// let audit = Audit::check(&[RecordBatch::try_from_iter(names)?.into()], [&profile], &Options::default())?;
    ///
    /// assert!(audit.clusters().all(|cluster| cluster.verdict == Verdict::Conflict));
    /// assert_eq!(audit.table(ReportTable::Labels)?.unwrap().batches[0].num_rows(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(
        inputs: &[Dataset],
        profiles: impl IntoIterator<Item = &'p Profile>,
        options: &Options,
    ) -> Result<Self> {
        AuditRun::check(inputs, profiles, options).audit(None)
    }

    /// Works like [`Self::check`], and also says what happens to each name in a move from one profile to
    /// another.
    pub fn migrate(
        inputs: &[Dataset],
        from: &'p Profile,
        to: &'p Profile,
        options: &Options,
    ) -> Result<Self> {
        AuditRun::migrate(inputs, from, to, options).audit(None)
    }

    /// Counts what the audit found, as `summary.json` does.
    pub fn summary(&self) -> Summary {
        Summary::new(self)
    }

    /// Writes the report folder, whole or not at all. It replaces an earlier report, and refuses
    /// any other folder that is not empty. An audit without a baseline also refuses a report that was
    /// its own baseline, because that folder holds the only copy of a series.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.write_report_with(folder, &Progress::default())
    }

    /// Works like [`Self::write_report`], and can be stopped. If another thread calls [`Progress::stop`]
    /// before the new files are put in place, the folder stays as it was.
    pub fn write_report_with(&self, folder: impl AsRef<Path>, progress: &Progress) -> Result<()> {
        report::write(self, folder.as_ref(), progress).map(drop)
    }
}

struct AuditRun<'a, 'p> {
    inputs: &'a [Dataset],
    profiles: Vec<&'p Profile>,
    task: Task,
    options: &'a Options,
}

impl<'a, 'p> AuditRun<'a, 'p> {
    fn check(
        inputs: &'a [Dataset],
        profiles: impl IntoIterator<Item = &'p Profile>,
        options: &'a Options,
    ) -> Self {
        Self { inputs, profiles: profiles.into_iter().collect(), task: Task::Check, options }
    }

    fn migrate(inputs: &'a [Dataset], from: &'p Profile, to: &'p Profile, options: &'a Options) -> Self {
        let mut profiles = vec![from, to];
        profiles.dedup_by_key(|profile| (profile.name(), &profile.sha256));
        Self { inputs, profiles, task: Task::Migrate, options }
    }

    fn into_folder(self, paths: &[PathBuf], folder: &Path) -> Result<(Audit<'p>, Summary)> {
        // The folder is checked first, so that the user does not wait through a long run for a refusal.
        let layout = ReportFiles {
            is_migration: self.task == Task::Migrate,
            has_waivers: self.options.waivers.is_some(),
            has_absent_waivers: self.options.baseline.is_some(),
            has_csv: self.options.csv,
            keeps_baseline: self.options.baseline.is_some(),
        };
        report::check_folder(folder, layout, paths, self.options)?;
        let audit = self.audit(Some(folder))?;
        let summary = report::write(&audit, folder, &self.options.input.progress)?;
        Ok((audit, summary))
    }

    fn audit(&self, output: Option<&Path>) -> Result<Audit<'p>> {
        if self.profiles.is_empty() {
            bail!("an audit needs at least one profile");
        }
        let options = self.options;
        if !(0.0..=100.0).contains(&options.max_drop()) {
            bail!("--max-drop {} is not a percentage from 0 to 100", options.max_drop());
        }
        options.skipped(self.profiles[0])?;
        let (baseline, warnings) = match &options.baseline {
            Some(folder) => blaming(ErrorKind::Report, || baseline::open(folder, output))?,
            None => (None, Vec::new()),
        };
        let series = Series::new(options, output, baseline, warnings)?;
        let input = read(self.inputs, &self.profiles, options, series.baseline.as_ref())?;
        audit::audit(input, &self.profiles, self.task, options, series)
    }
}

/// How to read the input for these profiles.
pub(crate) fn input_options(options: &Options, profiles: &[&Profile]) -> InputOptions {
    let policies = profiles.iter().filter_map(|profile| profile.policy.as_ref());
    InputOptions {
        known_zones: policies.flat_map(|policy| policy.zones()).cloned().collect(),
        ..options.input.clone()
    }
}

/// Reads the IDNs, and only those ASCII names that the audit needs. The IDNs decide which ASCII names are
/// needed, so the input may be read twice.
pub(crate) fn read(
    inputs: &[Dataset],
    profiles: &[&Profile],
    options: &Options,
    baseline: Option<&Baseline>,
) -> Result<Input> {
    let (options, scope) = (&input_options(options, profiles), &options.scope);
    if profiles.iter().any(|profile| profile.judges_ascii(*scope)) {
        return Reader::new(inputs, options, false).read(Ascii::Keep);
    }
    let with_partners: Vec<&Profile> =
        profiles.iter().copied().filter(|profile| profile.may_collide_with_ascii()).collect();
    let policies = || profiles.iter().filter_map(|profile| profile.policy.as_ref());
    let may_read_twice =
        !with_partners.is_empty() || policies().any(|policy| !policy.variant_zones.is_empty());
    let reader = Reader::new(inputs, options, may_read_twice);
    let read = |sieve: &Sieve| {
        let keeps = |label: &[u8]| sieve.keeps(label);
        reader.read(if sieve.is_empty() { Ascii::PassOver } else { Ascii::Sieve(&keeps) })
    };

    let identity = Folding::default();
    let mut sieve = Sieve::of_baseline(baseline, &identity);
    let input = read(&sieve)?;
    let mut has_partners = false;
    for profile in with_partners {
        has_partners |= sieve.add_partners(&input.registrations, profile, *scope);
    }
    let has_ascii_names = |tld: &str| input.tlds_of_ascii_names.contains(tld);
    let needs_all =
        input.ledger.ascii_records > 0 && policies().any(|policy| policy.needs_ascii_names(has_ascii_names));
    if !has_partners && !needs_all {
        return Ok(input);
    }
    drop(input);
    if needs_all { reader.read(Ascii::Keep) } else { read(&sieve) }
}
