//! `summary.json`, which the terminal and the page also draw on.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Extras, FORMAT_VERSION};
use crate::audit::migration::{Change, Plan, Share};
use crate::audit::{Audit, Code, Evidence, Review, Severity, State, Verdict, Waiver};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::name::idna2008::UNICODE_VERSION;
use crate::profile::Status;
use crate::words::{count, describe, thousands};

#[derive(Debug, Serialize)]
pub struct Summary {
    pub format_version: u64,
    pub tool: &'static str,
    pub tool_version: &'static str,
    pub unicode_version: &'static str,
    pub time: String,
    pub command: &'static str,
    pub options: Map<String, Value>,
    pub complete: bool,
    pub records: u64,
    pub unreadable: u64,
    /// Those that have a row under some profile.
    pub registrations: u64,
    pub findings: Counts,
    pub inputs: Vec<Source>,
    pub profiles: Vec<ProfileSummary>,
    pub migration: Option<Plan>,
    pub baseline: Option<BaselineSummary>,
    pub expired_waivers: Vec<Waiver>,
    pub unused_waivers: Vec<Waiver>,
    pub warnings: Vec<String>,
}

/// Findings by severity and state.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Counts {
    pub total: u64,
    pub errors: u64,
    pub warnings: u64,
    pub new_errors: u64,
    pub new_warnings: u64,
    pub known: u64,
    pub exempt: u64,
}

#[derive(Debug, Serialize)]
pub struct ProfileSummary {
    pub name: String,
    /// The name that finding ids hash.
    pub short_name: String,
    pub sha256: String,
    pub labels: u64,
    pub clusters: u64,
    pub status: BTreeMap<Status, u64>,
    pub verdict: BTreeMap<Verdict, u64>,
    pub code: BTreeMap<Code, u64>,
    pub findings: Counts,
    /// Conflicts whose only evidence is name servers.
    pub conflicts_by_name_servers: u64,
    /// Clusters whose members have no holder field in common, so that a conflict could not show.
    pub clusters_without_evidence: u64,
    /// The characters and registrars with the most findings.
    pub characters: Vec<Share>,
    pub registrars: Vec<Share>,
    pub readings: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct BaselineSummary {
    pub path: String,
    pub time: String,
    pub resolved: u64,
}

impl Counts {
    fn add(&mut self, code: Code, state: State) {
        let (all, new) = match code.severity() {
            Severity::Error => (&mut self.errors, &mut self.new_errors),
            Severity::Warning => (&mut self.warnings, &mut self.new_warnings),
        };
        *all += 1;
        *match state {
            State::New => new,
            State::Known => &mut self.known,
            State::Exempt => &mut self.exempt,
        } += 1;
        self.total += 1;
    }
}

/// How often each value occurs, zeros included.
fn tally<T: Copy + Ord>(all: &[T], values: impl Iterator<Item = T>) -> BTreeMap<T, u64> {
    let mut counts = vec![0; all.len()];
    values
        .filter_map(|value| all.iter().position(|&known| known == value))
        .for_each(|place| counts[place] += 1);
    all.iter().copied().zip(counts).collect()
}

impl ProfileSummary {
    fn new(audit: &Audit, review: &Review) -> Self {
        let registrations = &audit.input.registrations;
        let status = tally(Status::ALL, (0..registrations.len()).filter_map(|row| review.status(row)));
        let mut findings = Counts::default();
        review.notes().for_each(|note| findings.add(note.code(), note.state));
        let conflicts = review.clusters.iter().filter(|cluster| cluster.verdict == Verdict::Conflict);
        let registrars = review
            .notes()
            .map(|note| registrations.get(note.row as usize).registrar)
            .filter(|registrar| !registrar.is_empty());
        Self {
            name: review.profile.name().to_owned(),
            short_name: review.profile.short_name.clone(),
            sha256: review.profile.sha256.clone(),
            labels: status.values().sum(),
            clusters: review.clusters.len() as u64,
            status,
            verdict: tally(Verdict::ALL, review.clusters.iter().map(|cluster| cluster.verdict)),
            code: tally(
                &Code::ALL[..Code::UnreadableRecord as usize],
                review.notes().map(|note| note.code()),
            ),
            findings,
            conflicts_by_name_servers: conflicts
                .filter(|cluster| cluster.evidence == Evidence::NameServers)
                .count() as u64,
            clusters_without_evidence: review
                .clusters
                .iter()
                .filter(|cluster| cluster.evidence == Evidence::None)
                .count() as u64,
            characters: Share::top(
                review.notes().filter_map(|note| Some(note.place()?.code_point)),
                10,
                |c| describe(c).into(),
            ),
            registrars: Share::top(registrars, 10, str::to_owned),
            readings: review.profile.engine.ruleset.meta.readings.clone(),
        }
    }
}

impl Summary {
    pub(super) fn new(audit: &Audit, extras: &Extras) -> Self {
        let mut findings = Counts::default();
        audit.reviews.iter().flat_map(Review::notes).for_each(|note| findings.add(note.code(), note.state));
        audit.unreadable_ids.iter().for_each(|&(_, state)| findings.add(Code::UnreadableRecord, state));
        let (given, input) = (&audit.options, &audit.options.input);
        let columns: Vec<String> =
            input.columns.iter().map(|(role, name)| format!("{role}={name}")).collect();
        let options = [
            ("scope", json!(given.scope)),
            ("origin", json!(input.origin)),
            ("format", json!(input.format)),
            ("encoding", json!(input.encoding)),
            ("date_format", json!(input.date_format)),
            ("columns", json!(columns)),
            ("baseline", json!(extras.baseline.map(|baseline| &baseline.path))),
            ("exempt_before", json!(given.exempt_before)),
            ("waivers", json!(given.waivers.as_ref().map(|path| path.display().to_string()))),
            ("csv", json!(extras.csv)),
            ("hash_inputs", json!(input.hash_inputs)),
            ("no_mmap", json!(input.no_mmap)),
            ("allow_include", json!(input.allow_include)),
        ];
        let has_row = |&row: &usize| audit.reviews.iter().any(|review| review.status(row).is_some());
        let (expired_waivers, unused_waivers) = audit.exemptions.idle_waivers();
        Self {
            format_version: FORMAT_VERSION,
            tool: env!("CARGO_PKG_NAME"),
            tool_version: env!("CARGO_PKG_VERSION"),
            unicode_version: UNICODE_VERSION,
            time: chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            command: if extras.migration.is_some() { "migrate" } else { "check" },
            options: options
                .into_iter()
                .map(|(name, value)| (name.to_owned(), value))
                .chain(extras.options.clone())
                .collect(),
            complete: audit.is_complete(),
            records: audit.input.sources.iter().map(|source| source.records).sum(),
            unreadable: audit.input.unreadable.len() as u64,
            registrations: (0..audit.input.registrations.len()).filter(has_row).count() as u64,
            findings,
            inputs: audit.input.sources.clone(),
            profiles: audit.reviews.iter().map(|review| ProfileSummary::new(audit, review)).collect(),
            migration: extras.migration.map(|migration| migration.plan.clone()),
            baseline: extras.baseline.map(|baseline| BaselineSummary {
                path: baseline.path.clone(),
                time: baseline.time.clone(),
                resolved: baseline.resolved_count(),
            }),
            expired_waivers,
            unused_waivers,
            warnings: audit.warnings.clone(),
        }
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }

    /// The outcome in a sentence.
    pub fn outcome(&self) -> String {
        let (findings, names) = (&self.findings, count(self.registrations, "name"));
        let errors = findings.errors - self.unreadable;
        let found = match &self.migration {
            Some(plan) => {
                let breaks = plan.changes[&Change::Breaks];
                let new = if plan.new_breaks == breaks {
                    String::new()
                } else {
                    format!(", {} of them neither exempt nor known", thousands(plan.new_breaks))
                };
                format!(
                    "Moving from {} to {} breaks {} of {names}{new}",
                    plan.from,
                    plan.to,
                    if breaks == 0 { "none".to_owned() } else { thousands(breaks) }
                )
            }
            None if errors + findings.warnings == 0 => format!("No findings in {names}"),
            None => {
                let new = if findings.known + findings.exempt == 0 {
                    String::new()
                } else {
                    format!("; {} new", count(findings.new_errors + findings.new_warnings, "finding"))
                };
                format!(
                    "{} and {} in {names}{new}",
                    count(errors, "error"),
                    count(findings.warnings, "warning")
                )
            }
        };
        if self.complete {
            found + "."
        } else {
            format!(
                "The audit is incomplete: {} could not be read. In the rest: {}{}.",
                count(self.unreadable, "record"),
                found[..1].to_lowercase(),
                &found[1..]
            )
        }
    }
}

/// Reads a report's summary, if this release knows its format.
pub fn read(folder: &Path) -> Result<Value> {
    let path = folder.join("summary.json");
    let refuse = |cause: String| Error::new(cause).in_file(path.display());
    let text = std::fs::read(&path).map_err(|error| {
        refuse(format!("this is no report of idn-audit ({error}); give the folder that -o made"))
    })?;
    let summary: Value = serde_json::from_slice(&text)
        .map_err(|error| refuse(format!("the report is damaged ({error}); restore it or make it again")))?;
    match summary["format_version"].as_u64() {
        Some(FORMAT_VERSION) => Ok(summary),
        Some(later @ 2..) => Err(refuse(format!(
            "the report has format version {later}, and this release reads {FORMAT_VERSION}; upgrade idn-audit"
        ))),
        _ => Err(refuse(
            "the report is damaged (it has no format version); restore it or make it again".to_owned(),
        )),
    }
}
