//! Findings as the page lists them, and what its search and filters know of a row.

use std::collections::BTreeSet;

use serde::{Serialize, Serializer};

use super::name::{NameView, searchable};
use super::templates::text;
use crate::audit::migration::Change;
use crate::audit::states::{EarlierFinding, Resolution};
use crate::audit::{Audit, Code, Finding, ProfileAudit, Row, Severity, State};
use crate::date;
use crate::name::domain;
use crate::report::markup::escape_into;
use crate::text::given;

/// The values by which the page's search and filters find a row.
pub(super) struct Tags<'a> {
    pub profile: &'a str,
    pub zone: BTreeSet<&'a str>,
    pub code: BTreeSet<Code>,
    pub rule: BTreeSet<&'a str>,
    pub state: BTreeSet<State>,
    pub registrar: BTreeSet<&'a str>,
    pub change: BTreeSet<Change>,
    pub search: String,
}

impl<'a> Tags<'a> {
    /// The tags of some names and of all their findings.
    pub fn of_names(audit: &'a Audit, audited: &'a ProfileAudit, rows: &[Row]) -> Self {
        let names = audit.names();
        let numbers = || rows.iter().flat_map(|&row| audited.findings.numbers_of(row));
        let findings = || numbers().map(|number| &audited.findings.all[number]);
        let registrars = rows.iter().map(|&row| names.get(row).registrar);
        Self {
            profile: audited.profile.name(),
            zone: rows.iter().map(|&row| names.zone(row)).collect(),
            code: findings().map(|finding| finding.code()).collect(),
            rule: findings().filter_map(|finding| finding.detail.rule(audited.profile)).collect(),
            state: numbers().map(|number| audited.histories[number].state).collect(),
            registrar: registrars.filter(|registrar| !registrar.is_empty()).collect(),
            change: rows.iter().filter_map(|&row| change_of(audit, row)).collect(),
            search: searchable(rows.iter().map(|&row| names.domain(row))),
        }
    }
}

/// A template gets the tags as the row's `data-` attributes, with one value a line.
impl Serialize for Tags<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut html = String::with_capacity(512);
        html += "data-search=\"";
        escape_into(&self.search, &mut html);
        html += "\"";
        add_attribute("profile", [self.profile].into_iter(), &mut html);
        add_attribute("zone", self.zone.iter().copied(), &mut html);
        add_attribute("code", self.code.iter().map(|code| code.as_str()), &mut html);
        add_attribute("rule", self.rule.iter().copied(), &mut html);
        add_attribute("state", self.state.iter().map(|state| state.as_str()), &mut html);
        add_attribute("registrar", self.registrar.iter().copied(), &mut html);
        add_attribute("change", self.change.iter().map(|change| change.as_str()), &mut html);
        serializer.serialize_str(&html)
    }
}

fn add_attribute<'a>(field: &str, mut values: impl Iterator<Item = &'a str>, html: &mut String) {
    let Some(first) = values.next() else { return };
    html.extend([" data-", field, "=\""]);
    escape_into(&text(first), html);
    for value in values {
        html.push('\n');
        escape_into(&text(value), html);
    }
    html.push('"');
}

pub(super) fn change_of(audit: &Audit, row: Row) -> Option<Change> {
    Some(audit.migration.as_ref()?.changes[row.index()]?.0)
}

#[derive(Serialize)]
pub(super) struct FindingView<'a> {
    id: String,
    profile: Option<&'a str>,
    code: Code,
    rule: Option<&'a str>,
    severity: Severity,
    state: State,
    name: NameView<'a>,
    related: Option<NameView<'a>>,
    registrar: Option<&'a str>,
    message: String,
    source: &'a str,
    /// The last part of `source`.
    file: &'a str,
    line: Option<u64>,
    /// The day on which the finding was first seen, if an earlier audit saw it.
    first_seen: Option<String>,
    waiver_reason: Option<&'a str>,
    waiver_expires: Option<String>,
    pub tags: Tags<'a>,
}

impl<'a> FindingView<'a> {
    pub fn new(audit: &Audit, finding: Finding<'a>) -> Self {
        let domain = finding.domain.unwrap_or_default();
        let position = finding.position.map(usize::from);
        let (name, related) = NameView::of_finding(domain, position, finding.related_domain);
        let row = audit.migration.as_ref().and_then(|_| audit.names().find(domain));
        let domains = finding.domain.into_iter().chain(finding.related_domain);
        let names = searchable(domains.clone());
        Self {
            id: finding.id.to_string(),
            profile: finding.profile,
            code: finding.code,
            rule: finding.rule,
            severity: finding.code.severity(),
            state: finding.state,
            name,
            related,
            registrar: finding.registrar,
            message: finding.message,
            source: finding.source,
            file: finding.source.rsplit('/').next().unwrap_or_default(),
            line: finding.line,
            first_seen: (finding.first_seen < audit.series.time).then(|| date::to_day(finding.first_seen)),
            waiver_reason: finding.waiver_reason,
            waiver_expires: finding.waiver_expires.map(date::to_day),
            tags: Tags {
                profile: finding.profile.unwrap_or_default(),
                zone: domains.map(|name| domain::split(name).1).collect(),
                code: [finding.code].into(),
                rule: finding.rule.into_iter().collect(),
                state: [finding.state].into(),
                registrar: finding.registrar.into_iter().collect(),
                change: row.and_then(|row| change_of(audit, row)).into_iter().collect(),
                search: format!("{names} {}", finding.id),
            },
        }
    }
}

#[derive(Serialize)]
pub(super) struct ResolvedView<'a> {
    id: String,
    code: Code,
    resolution: Resolution,
    name: NameView<'a>,
    related: Option<NameView<'a>>,
    message: &'a str,
    profile: &'a str,
    /// The finding's own name is still registered. So if the finding's resolution is `gone`, the other name has gone.
    is_registered: bool,
    /// The name has some other error now.
    still_fails: bool,
}

/// Up to `limit` of the baseline's findings that are gone. The findings that may only be hidden come first.
pub(super) fn resolved<'a>(audit: &'a Audit, limit: usize) -> Vec<ResolvedView<'a>> {
    let Some(comparison) = &audit.comparison else {
        return Vec::new();
    };
    let with = |wanted| comparison.resolved.iter().filter(move |&&(_, resolution)| resolution == wanted);
    let in_order = [Resolution::Unverified, Resolution::Replaced, Resolution::Fixed, Resolution::Gone]
        .into_iter()
        .flat_map(with);
    let view = |&(ref finding, resolution): &'a (EarlierFinding, Resolution)| {
        let position = finding.position.and_then(|position| position.try_into().ok());
        let related = given(&finding.related_domain);
        let (name, related) = NameView::of_finding(&finding.domain, position, related);
        let row = audit.names().find(&finding.domain);
        let fails = |row| audit.profiles.iter().any(|audited| audited.findings.first_error(row).is_some());
        ResolvedView {
            id: finding.id.to_string(),
            code: finding.code,
            resolution,
            name,
            related,
            message: &finding.message,
            profile: &finding.profile,
            is_registered: row.is_some(),
            still_fails: row.is_some_and(fails),
        }
    };
    in_order.take(limit).map(view).collect()
}
