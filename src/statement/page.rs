//! Renders one zone's statement as a page.

use std::collections::BTreeMap;

use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use super::checks::{CHECKS, CheckFacts, CheckResult};
use super::findings::{OpenFinding, ProfileFindings, Resolved, ZoneFindings};
use super::report::{InputFile, StatementReport};
use crate::audit::states::Resolution;
use crate::date;
use crate::error::Result;
use crate::input::Format;
use crate::name::domain::{ROOT, to_unicode};
use crate::report::guidance::FindingKind;
use crate::report::html::name::NameView;
use crate::report::html::templates::Templates;
use crate::report::summary::{Title, ZoneSummary};
use crate::wording::{Phrase, Wording};

/// What all statements of one run have in common.
pub struct Pages<'a> {
    report: &'a StatementReport,
    from: Option<&'a str>,
    templates: Templates,
    wording: Wording,
}

#[derive(Serialize)]
struct StatementPage<'a> {
    /// The zone, or `None` for the root.
    zone: Option<&'a str>,
    u_zone: String,
    idns: u64,
    from: Option<Phrase>,
    time: &'a str,
    tool_version: &'a str,
    unicode_version: &'a str,
    /// How many checks have each result. This is a list, because a template would put a map in alphabetical order.
    results: Vec<(CheckResult, u64)>,
    inputs: Vec<InputView<'a>>,
    is_zone_file_alone: bool,
    /// The audit was told to leave out some column, sheet or file.
    ignores: bool,
    profiles: Vec<ProfileView<'a>>,
    baseline_time: Option<&'a str>,
    resolutions: &'a BTreeMap<Resolution, u64>,
    resolved: Vec<StatementResolved<'a>>,
}

#[derive(Serialize, PartialEq)]
struct InputView<'a> {
    file: &'a str,
    kind: String,
    serial: Option<u32>,
    watermark: Option<&'a str>,
    sha256: Option<&'a str>,
}

#[derive(Serialize)]
struct ProfileView<'a> {
    policy_sha256: Option<&'a str>,
    tables: Vec<TableView<'a>>,
    checks: Vec<CheckView>,
    names: Vec<OpenName<'a>>,
    /// Open findings that `names` has no room for.
    left_out: u64,
}

#[derive(Serialize)]
struct TableView<'a> {
    id: Option<&'a str>,
    title: Phrase,
    sha256: &'a str,
    only_adds_collisions: bool,
}

#[derive(Serialize)]
struct CheckView {
    title: &'static str,
    demand: &'static str,
    result: CheckResult,
    open: u64,
    exempt: u64,
    since: Option<String>,
    limits: Vec<String>,
}

#[derive(Serialize)]
struct OpenName<'a> {
    name: NameView<'a>,
    findings: Vec<StatementFinding<'a>>,
}

#[derive(Serialize)]
struct StatementFinding<'a> {
    title: Phrase,
    related: Option<NameView<'a>>,
    since: Option<String>,
}

#[derive(Serialize)]
struct StatementResolved<'a> {
    name: NameView<'a>,
    title: Phrase,
    resolution: Resolution,
}

impl<'a> Pages<'a> {
    pub fn new(report: &'a StatementReport, from: Option<&'a str>) -> Result<Self> {
        let mut templates = Templates::new()?;
        templates.add("statement.html", include_str!("statement.html"))?;
        templates.add_asset("statement_style", include_str!("statement.css"));
        Ok(Self { report, from, templates, wording: Wording::english()? })
    }

    /// The page, and how many of its checks have each result.
    pub fn render(
        &self,
        zone: &ZoneSummary,
        findings: &ZoneFindings,
        stem: &str,
    ) -> Result<(String, BTreeMap<CheckResult, u64>)> {
        let (report, summary) = (self.report, &self.report.summary);
        let roles = &report.roles_of(zone);
        let facts = report.profiles().iter().zip(&zone.profiles);
        let facts = facts.map(|(rules, counts)| CheckFacts { zone, counts, rules, roles });
        let profiles =
            Vec::from_iter(facts.zip(&findings.profiles).map(|(facts, own)| self.profile(&facts, own)));
        let mut results = BTreeMap::from_iter(CheckResult::ALL.iter().map(|&result| (result, 0)));
        for check in profiles.iter().flat_map(|profile| &profile.checks) {
            *results.entry(check.result).or_default() += 1;
        }
        let mut inputs = Vec::from_iter(report.inputs_of(zone).map(InputView::new));
        // Each sheet of a workbook is an input of its own.
        inputs.dedup();
        let page = StatementPage {
            zone: Some(zone.zone.as_str()).filter(|&zone| zone != ROOT),
            u_zone: to_unicode(&zone.zone),
            idns: zone.idns,
            from: self.from.map(Phrase::text),
            time: &summary.time,
            tool_version: &summary.tool_version,
            unicode_version: &summary.unicode_version,
            results: results.clone().into_iter().collect(),
            is_zone_file_alone: !inputs.is_empty()
                && report.inputs_of(zone).all(|file| file.format == Some(Format::Zone)),
            inputs,
            ignores: !summary.options.ignore.is_empty(),
            profiles,
            baseline_time: summary.baseline.as_ref().map(|baseline| baseline.time.as_str()),
            resolutions: &findings.resolutions,
            resolved: findings.resolved.iter().map(|finding| self.resolved(finding)).collect(),
        };
        let html =
            self.templates.render("statement.html", context! { stem, page => Value::from(Serde(&page)) })?;
        Ok((html, results))
    }

    fn profile<'v>(&self, facts: &CheckFacts<'v>, findings: &'v ProfileFindings) -> ProfileView<'v> {
        let CheckFacts { counts, rules, .. } = *facts;
        let titles = |places: &'v [usize]| places.iter().map(|&place| &rules.titles[place]);
        let further = rules.policy.iter().flat_map(|policy| &policy.collisions);
        let further = titles(&counts.variant_zone_tables).chain(further).map(|title| self.table(title, true));
        let check = |(check, title, demand)| {
            let failures = findings.failures.get(&check);
            let (result, limits) = facts.decide(check, failures.is_some());
            let failures = failures.copied().unwrap_or_default();
            CheckView {
                title,
                demand,
                result,
                open: failures.open,
                exempt: failures.exempt,
                since: failures.since.map(date::to_day),
                limits,
            }
        };
        let open: u64 = findings.failures.values().map(|failures| failures.open).sum();
        ProfileView {
            policy_sha256: rules.policy.as_ref().map(|_| rules.sha256.as_str()),
            tables: titles(&counts.tables).map(|title| self.table(title, false)).chain(further).collect(),
            checks: CHECKS.map(check).into(),
            names: findings.open.iter().map(|(name, own)| self.open_name(name, own)).collect(),
            left_out: open - findings.open.values().map(|own| own.len() as u64).sum::<u64>(),
        }
    }

    fn table<'v>(&self, title: &'v Title, only_adds_collisions: bool) -> TableView<'v> {
        TableView {
            id: title.id.as_deref(),
            title: self.wording.table_title(title).unwrap_or_else(|| self.wording.say("rules-table")),
            sha256: &title.sha256,
            only_adds_collisions,
        }
    }

    fn open_name<'v>(&self, name: &'v str, findings: &'v [OpenFinding]) -> OpenName<'v> {
        let views = |finding: &'v OpenFinding| {
            NameView::of_finding(name, finding.position, finding.related_domain.as_deref())
        };
        let view = |finding: &'v OpenFinding| StatementFinding {
            title: self.title(finding.kind),
            related: views(finding).1,
            since: finding.first_seen.map(date::to_day),
        };
        OpenName { name: views(&findings[0]).0, findings: findings.iter().map(view).collect() }
    }

    fn resolved<'v>(&self, finding: &'v Resolved) -> StatementResolved<'v> {
        let name = NameView::new(&finding.domain, |_| false);
        StatementResolved { name, title: self.title(finding.kind), resolution: finding.resolution }
    }

    fn title(&self, kind: FindingKind) -> Phrase {
        self.wording.say(&format!("title-{}", kind.name()))
    }
}

impl<'a> InputView<'a> {
    fn new(file: &'a InputFile) -> Self {
        let kind = match (&file.deposit, file.format) {
            (Some(deposit), _) => format!("escrow deposit, {}", deposit.kind),
            (None, Some(Format::Deposit)) => "part of an escrow deposit".to_owned(),
            (None, Some(Format::Zone)) => "zone file".to_owned(),
            (None, Some(Format::List)) => "list of names".to_owned(),
            (None, Some(format)) => format!("table of records, {format}"),
            (None, None) => "table of records".to_owned(),
        };
        Self {
            file: match file.file_name() {
                "-" => "standard input",
                name => name,
            },
            kind,
            serial: file.soa_serial,
            watermark: file.watermark.as_deref(),
            sha256: file.sha256.as_deref(),
        }
    }
}
