//! A row may have its name in several *forms*, such as an A-label and a U-label. This module chooses one, and
//! reports a row whose forms are two names.

use std::borrow::Cow;

use super::cell_kind::CellKind;
use super::plan::Plan;
use crate::hint::{Cause, Hint};
use crate::input::chunk::Chunk;
use crate::input::ledger::Reason;
use crate::input::role::Role;
use crate::input::value::holder::known;
use crate::input::value::name::{host_of, is_idn, is_tld};
use crate::name::domain;
use crate::table::{Cells, ITEM};
use crate::text::quoted;

/// Chooses among the forms of a row's name: the A-label, or else the first. A bare label takes another form's
/// zone.
pub fn choose<'r>(plan: &Plan, chunk: &mut Chunk, row: &'r impl Cells, line: u64) -> Cow<'r, str> {
    let cells: Vec<_> =
        plan.columns.of(Role::Domain).iter().map(|&column| (column, row.cell(column))).collect();
    let items = cells.iter().flat_map(|(column, cell)| cell.split(ITEM).map(|item| (*column, known(item))));
    let mut forms: Vec<(usize, &str)> = items.filter(|(_, form)| !form.is_empty()).collect();
    if forms.is_empty() {
        // `na` is a TLD.
        return if is_tld(&cells[0].1) { cells[0].1.clone() } else { "".into() };
    }
    let is_a_label = |&(_, form): &(usize, &str)| form.is_ascii() && is_idn(&host_of(form));
    let (column, name) = forms.remove(forms.iter().position(is_a_label).unwrap_or(0));
    if let Some(&(other_column, other)) =
        forms.iter().find(|&&(own, other)| contradicts(other, name, own == column))
    {
        let (name, other) = (quoted(name), quoted(other));
        let text = format!(
            "the row has two names, {name} and {other}, and only the first is read; give each a row of its own"
        );
        let ignore = Hint::naming("--ignore", &plan.layout.headers[other_column]);
        chunk.counts.ledger.passed_over.add(Reason::OtherForm, (!other.is_ascii()).into());
        chunk.fault(line, Cause::new(text, (other_column != column).then_some(ignore)));
    }
    let zone_of = |&(_, form): &(usize, &str)| Some(registered(form)?.split_once('.')?.1.to_owned());
    let zone = if name.contains(domain::is_dot) { None } else { forms.iter().find_map(zone_of) };
    zone.map_or_else(|| name.to_owned(), |zone| format!("{name}.{zone}")).into()
}

/// The registration that a form of a name stands for.
fn registered(form: &str) -> Option<String> {
    Some(domain::registered_part(&domain::normalise(&host_of(form)).ok()?).to_owned())
}

/// Whether another form of a row's name is another name. `is_listed` says that both stand in one cell.
fn contradicts(other: &str, name: &str, is_listed: bool) -> bool {
    // Nothing shows which label of an ASCII host is registered, and a lone ASCII word may be a transcription.
    let may_hide_a_name = is_listed || is_idn(other) || is_idn(name) && CellKind::of(other).is_whole_name();
    if other == name || !may_hide_a_name {
        return false;
    }
    let Some(own) = registered(name) else { return false };
    let is_same = |own: &str, other: &str| {
        let ((own_label, own_zone), (label, zone)) = (domain::split(own), domain::split(other));
        own_label == label && (own_zone == zone || [own_zone, zone].contains(&domain::ROOT))
    };
    // An A-label that breaks the rules may decode to text that is not in its normal form.
    let is_as_decoded = || is_same(&domain::to_unicode(&own), &domain::to_unicode(other));
    !registered(other).is_some_and(|other| is_same(&own, &other)) && !is_as_decoded()
}
