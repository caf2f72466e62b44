//! Makes and reads `summary.json`: an audit's results as counts. The terminal and the page use the same counts.

mod outcome;
mod profile;
mod zones;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub use outcome::{Outcome, Tone};
pub use profile::{PolicySummary, ProfileSummary, Title};
pub use zones::{MOST_ZONES, ZoneProfile, ZoneSummary};

use super::FORMAT_VERSION;
use crate::audit::migration::Plan;
use crate::audit::states::waivers::Terms;
use crate::audit::states::{Resolution, Turnover};
use crate::audit::{Audit, Code, FailOn, Severity, State, Waiver};
use crate::date;
use crate::error::{Error, ErrorKind, Result};
use crate::hint::Hint;
use crate::input::{ComparedZone, Ledger, Source};
use crate::name::idna2008::UNICODE_VERSION;

/// The most expired and unused waivers that a summary lists, and the most absent waivers. The tables have them all.
const MOST_WAIVERS: usize = 1000;

/// What an audit found, in counts. The report has it as `summary.json`.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the report folder's format.
    pub format_version: u64,
    /// The program's name, `idn-audit`.
    pub tool: &'static str,
    /// The program's release.
    pub tool_version: &'static str,
    /// The version of Unicode that labels were judged by.
    pub unicode_version: &'static str,
    /// When the audit ran, in RFC 3339.
    pub time: String,
    /// The command: `check` or `migrate`.
    pub command: &'static str,
    /// The options that the caller chose.
    pub options: Map<String, Value>,
    /// False if some input was unreadable.
    pub complete: bool,
    /// Records that were read.
    pub records: u64,
    /// Records that could not be read.
    pub unreadable: u64,
    /// Options that would settle what is unreadable, the likeliest first.
    pub hints: Vec<Hint>,
    /// What became of the records that gave no IDN a row.
    pub ledger: Ledger,
    /// Names that have a row under some profile.
    pub registrations: u64,
    /// Names that have an error under some profile, in any state.
    pub failing_names: u64,
    /// Failing names whose errors are all exempt.
    pub exempt_names: u64,
    /// IDNs outside the scripts of every profile, which were checked only against IDNA2008.
    pub out_of_scope: u64,
    /// The findings under all profiles, unreadable records included.
    pub findings: Counts,
    /// Errors that have been open for [`Options::max_age`](crate::Options::max_age) days or more.
    pub overdue: u64,
    #[doc(hidden)]
    pub inputs: Vec<Source>,
    /// The zones whose files were compared with their records.
    pub compared_zones: Vec<ComparedZone>,
    /// The results under each profile, in the order given.
    pub profiles: Vec<ProfileSummary>,
    /// The zones, in order of their names. A zone is listed if one of its names has a row, or if an input belongs to
    /// it. A TLD of which a dump has only ASCII names is listed too. If there are more than 10,000 zones, the worst
    /// are listed.
    pub zones: Vec<ZoneSummary>,
    /// How many further zones there are.
    pub more_zones: u64,
    /// What the migration changes. An audit by `check` has `None`.
    pub migration: Option<Plan>,
    /// How the audit compares with an earlier one.
    pub baseline: Option<BaselineSummary>,
    /// The audit is incomplete, so its report has a copy of the baseline for the next one.
    pub keeps_baseline: bool,
    /// The report's folder was also its baseline, so it holds the only copy of its series.
    pub is_own_baseline: bool,
    /// Waivers whose last day has passed. This list and `unused_waivers` have at most 1,000 together.
    pub expired_waivers: Vec<Waiver>,
    /// How many further waivers have expired.
    pub more_expired_waivers: u64,
    /// Waivers that covered no finding.
    pub unused_waivers: Vec<Waiver>,
    /// How many further waivers covered no finding.
    pub more_unused_waivers: u64,
    /// Warnings about things that were odd, but hide no name.
    pub warnings: Vec<String>,
    /// The CRC-32 of each Parquet file, by its name. Only the summary of a written report has any.
    pub checksums: BTreeMap<String, String>,
    #[serde(skip)]
    pub(super) fail_on: FailOn,
    #[serde(skip)]
    pub(super) max_drop: f64,
}

/// Findings by severity and state.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// All findings.
    pub total: u64,
    /// Errors in any state.
    pub errors: u64,
    /// Warnings in any state.
    pub warnings: u64,
    /// Errors that are neither known nor exempt.
    pub new_errors: u64,
    /// Warnings that are neither known nor exempt.
    pub new_warnings: u64,
    /// Findings that the baseline had too.
    pub known: u64,
    /// Findings that a name's age or a waiver excuses.
    pub exempt: u64,
}

/// How an audit compares with its baseline.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct BaselineSummary {
    /// The baseline's folder, as it was given.
    pub path: String,
    /// When the baseline's audit ran.
    pub time: String,
    /// How many of the baseline's findings are gone.
    pub resolved: u64,
    /// How many findings are gone, for each resolution.
    pub resolution: BTreeMap<Resolution, u64>,
    /// Names that had a row in the baseline.
    pub registrations: u64,
    /// IDNs that have come and gone.
    pub idns: Turnover,
    /// Names that once were one bundle, and now are not. Age never exempts a conflict between them.
    pub former_bundles: Vec<Vec<String>>,
    /// Up to 1,000 waivers that earlier audits used and this audit lacks. A waiver that comes back does not count as
    /// new.
    pub absent_waivers: Vec<AbsentWaiver>,
}

/// A waiver that an earlier audit of the series used.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AbsentWaiver {
    /// The waiver's `domain`, `code`, `rule`, `related_domain` and `reason`.
    pub terms: [String; 5],
    /// The time of the first audit in which the waiver covered a finding.
    pub first_used: String,
}

impl BaselineSummary {
    fn new(audit: &Audit) -> Option<Self> {
        let baseline = audit.series.baseline.as_ref()?;
        let comparison = audit.comparison.as_ref()?;
        let absent = audit.series.absent_waivers.iter().filter_map(|(terms, history)| {
            let terms: &[String; Terms::IN_SUMMARY] = terms.cells().first_chunk()?;
            Some(AbsentWaiver { terms: terms.clone(), first_used: date::to_iso(history.first_used?) })
        });
        Some(Self {
            path: baseline.path.clone(),
            time: date::to_iso(baseline.time),
            resolved: comparison.resolved.len() as u64,
            resolution: tally(Resolution::ALL, comparison.resolved.iter().map(|&(_, resolution)| resolution)),
            registrations: baseline.registrations,
            idns: comparison.turnover,
            former_bundles: comparison.former_bundles.iter().cloned().collect(),
            absent_waivers: absent.take(MOST_WAIVERS).collect(),
        })
    }
}

impl Counts {
    fn of(findings: impl Iterator<Item = (Code, State)>) -> Self {
        let mut counts = Self::default();
        findings.for_each(|(code, state)| counts.add(code, state));
        counts
    }

    fn add(&mut self, code: Code, state: State) {
        self.total += 1;
        match code.severity() {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
        }
        match (state, code.severity()) {
            (State::New, Severity::Error) => self.new_errors += 1,
            (State::New, Severity::Warning) => self.new_warnings += 1,
            (State::Known, _) => self.known += 1,
            (State::Exempt, _) => self.exempt += 1,
        }
    }
}

impl Summary {
    pub(crate) fn new(audit: &Audit) -> Self {
        let of_names = audit.profiles.iter().flat_map(|audited| audited.findings_with_states());
        let of_names = of_names.map(|(finding, state)| (finding.code(), state));
        let unreadable = audit.unreadable.iter().map(|(_, history)| (Code::UnreadableRecord, history.state));
        let has_row = |&row: &_| audit.profiles.iter().any(|audited| audited.status(row).is_some());
        let failing_names = count_failing(audit, |_| true);
        let mut expired = audit.waiver_usages.expired(&audit.series.waivers);
        let mut unused = audit.waiver_usages.unused(&audit.series.waivers);
        let more_expired = expired.split_off(expired.len().min(MOST_WAIVERS));
        let more_unused = unused.split_off(unused.len().min(MOST_WAIVERS - expired.len()));
        let (zones, more_zones) = zones::count(audit);
        Self {
            format_version: FORMAT_VERSION,
            tool: env!("CARGO_PKG_NAME"),
            tool_version: env!("CARGO_PKG_VERSION"),
            unicode_version: UNICODE_VERSION,
            time: date::to_iso(audit.series.time),
            command: if audit.migration.is_some() { "migrate" } else { "check" },
            options: options(audit),
            complete: audit.is_complete(),
            records: audit.input.sources.iter().map(|source| source.records).sum(),
            unreadable: audit.unreadable.len() as u64,
            hints: audit.hints(),
            ledger: audit.input.ledger,
            registrations: audit.names().rows().filter(has_row).count() as u64,
            failing_names,
            exempt_names: failing_names - count_failing(audit, |state| state != State::Exempt),
            out_of_scope: profile::count_out_of_scope(audit.names(), &audit.profiles),
            findings: Counts::of(of_names.chain(unreadable)),
            overdue: audit.overdue().count() as u64,
            compared_zones: audit.input.compared_zones.clone(),
            inputs: audit.input.sources.clone(),
            profiles: audit
                .profiles
                .iter()
                .map(|audited| ProfileSummary::new(audit.names(), audited))
                .collect(),
            zones,
            more_zones,
            migration: audit.migration.as_ref().map(|migration| migration.plan.clone()),
            baseline: BaselineSummary::new(audit),
            keeps_baseline: audit.kept_baseline().is_some(),
            is_own_baseline: false,
            expired_waivers: expired.into_iter().cloned().collect(),
            more_expired_waivers: more_expired.len() as u64,
            unused_waivers: unused.into_iter().cloned().collect(),
            more_unused_waivers: more_unused.len() as u64,
            checksums: BTreeMap::new(),
            warnings: audit.warnings.clone(),
            fail_on: audit.options.fail_on,
            max_drop: audit.options.max_drop(),
        }
    }

    /// The text of `summary.json`.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }
}

fn count_failing(audit: &Audit, counts: fn(State) -> bool) -> u64 {
    let mut rows: Vec<_> =
        audit.profiles.iter().flat_map(|audited| profile::failing_rows(audited, counts)).collect();
    // Each profile's rows are sorted already, so the stable sort only merges them.
    rows.sort();
    rows.dedup();
    rows.len() as u64
}

/// How often each value occurs, zeros included.
fn tally<T: Copy + Ord>(all: &[T], values: impl Iterator<Item = T>) -> BTreeMap<T, u64> {
    let mut counts = vec![0; all.len()];
    for place in values.filter_map(|value| all.iter().position(|&known| known == value)) {
        counts[place] += 1;
    }
    all.iter().copied().zip(counts).collect()
}

fn options(audit: &Audit) -> Map<String, Value> {
    let given = &audit.options;
    let input = &given.input;
    let columns: Vec<String> = input.columns.iter().map(|(role, name)| format!("{role}={name}")).collect();
    let options = [
        ("scope", json!(given.scope)),
        ("origin", json!(input.origin)),
        ("format", json!(input.format)),
        ("encoding", json!(input.encoding)),
        ("date_format", json!(input.date_format)),
        ("columns", json!(columns)),
        ("separator", json!(input.separator)),
        ("escape", json!(input.escape)),
        ("ignore", json!(input.ignore)),
        ("header_line", json!(input.header_line.map(|line| line.to_string()))),
        ("sheets", json!(input.sheets)),
        ("calendar", json!(input.calendar)),
        ("reversed", json!(input.reversed)),
        ("baseline", json!(audit.series.baseline.as_ref().map(|baseline| &baseline.path))),
        ("exempt_before", json!(given.exempt_before)),
        ("waivers", json!(given.waivers.as_ref().map(|path| path.display().to_string()))),
        ("csv", json!(given.csv)),
        ("hash_inputs", json!(input.hash_inputs)),
        ("no_mmap", json!(input.no_mmap)),
        ("allow_include", json!(input.allow_include)),
        ("max_drop", json!(given.max_drop())),
        ("skip", json!(given.skip)),
        ("max_age", json!(given.max_age)),
        ("fail_on", json!(given.fail_on)),
    ];
    options.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// Reads a report's summary, if this release knows its format.
pub fn read(folder: &Path) -> Result<Value> {
    read_held(&folder.join("summary.json")).map(|(summary, _)| summary)
}

/// Reads a summary from this path, and returns the open file too.
pub(super) fn read_held(path: &Path) -> Result<(Value, File)> {
    let refuse = |cause: String| Error::new(cause).in_file(path.display()).of_kind(ErrorKind::Report);
    let mut text = Vec::new();
    let file =
        File::open(path).and_then(|mut file| file.read_to_end(&mut text).map(|_| file)).map_err(|error| {
            refuse(format!("this is no report of idn-audit ({error}); give the folder that -o made"))
        })?;
    let summary: Value = serde_json::from_slice(&text)
        .map_err(|error| refuse(format!("the report is damaged ({error}); restore it or make it again")))?;
    match summary["format_version"].as_u64() {
        Some(FORMAT_VERSION) => Ok((summary, file)),
        Some(later @ 2..) => Err(refuse(format!(
            "the report has format version {later}, and this release reads {FORMAT_VERSION}; upgrade idn-audit"
        ))),
        _ => Err(refuse(
            "the report is damaged (it has no format version); restore it or make it again".to_owned(),
        )),
    }
}
