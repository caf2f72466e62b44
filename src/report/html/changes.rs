//! The names that a migration changes, as the page lists them.

use serde::Serialize;

use super::findings::{Tags, change_of};
use super::name::NameView;
use crate::audit::migration::{self, Change};
use crate::audit::{Audit, Code, Row, State};

#[derive(Serialize)]
pub(super) struct ChangeView<'a> {
    change: Change,
    reason: Option<Code>,
    name: NameView<'a>,
    related: Option<NameView<'a>>,
    message: String,
    registrar: &'a str,
    /// All the name's errors under the target profile are exempt.
    is_exempt: bool,
    pub tags: Tags<'a>,
}

/// Up to `limit` names that break, and a tenth as many with each other change.
pub(super) fn most_severe<'a>(audit: &'a Audit, limit: usize) -> Vec<ChangeView<'a>> {
    let Some(migration) = &audit.migration else { return Vec::new() };
    let mut views = Vec::new();
    for &change in Change::ALL.iter().filter(|&&change| change != Change::Unchanged) {
        let limit = if change == Change::Breaks { limit } else { limit / 10 };
        let rows = audit.names().rows().filter(|&row| change_of(audit, row) == Some(change));
        let rows = rows.take(limit.min(migration.plan.changes[&change] as usize));
        views.extend(rows.map(|row| ChangeView::new(audit, row, change)));
    }
    views.sort_by_key(|view| (view.change, view.is_exempt, view.reason.map(Code::display_rank)));
    views
}

impl<'a> ChangeView<'a> {
    fn new(audit: &'a Audit, row: Row, change: Change) -> Self {
        let names = audit.names();
        let (_, to) = migration::sides(&audit.profiles);
        let deciding = migration::deciding_finding(&audit.profiles, row);
        let deciding = deciding.map(|(side, number)| &side.findings.all[number]);
        let position = deciding.and_then(|finding| finding.detail.place()).map(|place| place.position.into());
        let (related, message) = audit.change_in_words(row).unwrap_or_default();
        let (name, related) = NameView::of_finding(names.domain(row), position, related);
        let mut errors = to.findings.numbers_of(row).filter(|&number| to.findings.all[number].is_error());
        let are_exempt = errors.all(|number| to.histories[number].state == State::Exempt);
        Self {
            change,
            reason: deciding.map(|finding| finding.code()),
            name,
            related,
            message,
            registrar: names.get(row).registrar,
            is_exempt: are_exempt && to.findings.first_error(row).is_some(),
            tags: Tags::of_names(audit, to, &[row]),
        }
    }
}
