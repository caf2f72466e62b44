//! Renders `report.html`: one page that works offline and prints well. A *view* is a struct with the values that a
//! template shows for one row or card.

mod changes;
mod clusters;
mod findings;
pub mod name;
pub mod templates;

use std::collections::BTreeSet;

use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use super::guidance::{FindingKind, Guidance, KINDS};
use super::summary::Summary;
use crate::audit::{Audit, Code, State};
use crate::error::Result;
use crate::profile::policy::PolicyRule;
use crate::wording::Wording;
use changes::ChangeView;
use clusters::ClusterView;
use findings::{FindingView, ResolvedView};
use templates::Templates;

/// The most findings that the page shows. The limits of its other lists are fractions of this number.
const ROWS: usize = 2000;
const MAX_BYTES: usize = 4_500_000;

pub(super) fn render(audit: &Audit, summary: &Summary) -> Result<String> {
    let (templates, english) = (Templates::new()?, Wording::english()?);
    let mut rows = ROWS;
    loop {
        let context = context! {
            summary => Value::from(Serde(summary)),
            outcome => Value::from(Serde(&summary.sentences())),
            tone => summary.tone().as_str(),
            notes_on_checks => summary.notes_on_checks(),
        accounting => summary.accounting(),
            page => Value::from(Serde(&Page::new(audit, summary, &english, rows))),
        };
        let page = templates.render("report.html", context)?;
        if page.len() <= MAX_BYTES || rows == 0 {
            return Ok(page);
        }
        rows /= 2;
    }
}

/// The lists that the page shows, ready for its template.
#[derive(Serialize)]
struct Page<'a> {
    unreadable: Vec<FindingView<'a>>,
    findings: Vec<FindingView<'a>>,
    overdue: Vec<FindingView<'a>>,
    resolved: Vec<ResolvedView<'a>>,
    changes: Vec<ChangeView<'a>>,
    new_conflicts: Vec<ClusterView<'a>>,
    zone_conflicts: Vec<ClusterView<'a>>,
    clusters: Vec<ClusterView<'a>>,
    /// The guidance for each kind of finding that the audit has.
    guidance: Vec<Guidance>,
    /// How many rows the table of zones may have.
    zone_rows: usize,
    /// This field and the next four hold the values that the page's filters offer.
    zones: BTreeSet<&'a str>,
    codes: BTreeSet<Code>,
    rules: BTreeSet<&'a str>,
    states: BTreeSet<State>,
    registrars: BTreeSet<&'a str>,
}

impl<'a> Page<'a> {
    fn new(audit: &'a Audit, summary: &Summary, wording: &Wording, rows: usize) -> Self {
        let unreadable =
            (0..audit.unreadable.len().min(rows / 20)).map(|number| audit.unreadable_finding(number));
        let findings = audit.worst_findings(rows, rows).into_iter();
        let findings: Vec<FindingView> = findings.map(|finding| FindingView::new(audit, finding)).collect();
        let changes = changes::most_severe(audit, rows / 2);
        let new_conflicts = clusters::new_conflicts(audit, rows / 8);
        let zone_conflicts = clusters::across_zones(audit, rows / 8);
        let clusters = clusters::most_severe(audit, rows / 4, &new_conflicts);

        let tags = findings.iter().map(|finding| &finding.tags);
        let tags = tags.chain(changes.iter().map(|change| &change.tags));
        let cards = [&new_conflicts, &zone_conflicts, &clusters].into_iter().flatten();
        let tags = tags.chain(cards.map(|cluster| &cluster.tags));
        Self {
            unreadable: unreadable.map(|finding| FindingView::new(audit, finding)).collect(),
            overdue: audit
                .overdue_findings()
                .take(rows / 40)
                .map(|finding| FindingView::new(audit, finding))
                .collect(),
            resolved: findings::resolved(audit, rows / 20),
            guidance: KINDS
                .into_iter()
                .filter(|kind| occurs(kind, summary))
                .map(|kind| Guidance::new(kind, wording))
                .collect(),
            zone_rows: rows,
            zones: tags.clone().flat_map(|tags| tags.zone.clone()).collect(),
            codes: tags.clone().flat_map(|tags| tags.code.clone()).collect(),
            rules: tags.clone().flat_map(|tags| tags.rule.clone()).collect(),
            states: tags.clone().flat_map(|tags| tags.state.clone()).collect(),
            registrars: tags.flat_map(|tags| tags.registrar.clone()).collect(),
            findings,
            changes,
            new_conflicts,
            zone_conflicts,
            clusters,
        }
    }
}

fn occurs(kind: &FindingKind, summary: &Summary) -> bool {
    if kind.code == Code::UnreadableRecord {
        return !summary.complete;
    }
    summary.profiles.iter().any(|profile| {
        let with_rule = |rule: PolicyRule| profile.rule.get(rule.as_str()).copied().unwrap_or_default();
        let apart = KINDS.iter().filter(|other| other.code == kind.code).filter_map(|other| other.rule);
        match kind.rule {
            Some(rule) => with_rule(rule) > 0,
            None => profile.code[&kind.code] > apart.map(with_rule).sum(),
        }
    })
}
