//! Why two labels collide, or do not.

use serde::Serialize;

use super::{Explanation, FiredAction, explain, fired};
use crate::profile::assess::{Assessor, LabelDetails};
use crate::profile::engine::{Disposition, Judge, Mappings};
use crate::profile::pair::{Stretch, connecting_tables, lettered_stretches, mapped_stretches};
use crate::profile::zone_tables::{TableId, ZoneTables};
use crate::profile::{Label, Profile, Scope, Status};
use crate::text::spell;

/// Two labels under one profile.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The profile's name or path, as given.
    pub profile: String,
    /// Whether the labels collide, and so may not go to different holders.
    pub collide: bool,
    /// Why the labels collide, or why they do not.
    pub reason: String,
    /// The explanation of each label by itself.
    pub labels: [Explanation; 2],
    /// Where the labels differ.
    pub differences: Vec<Difference>,
    /// The second label as a variant of the first.
    pub forward: Direction,
    /// The first label as a variant of the second.
    pub backward: Direction,
}

/// A place where two labels differ.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The position in the first label, from 1.
    pub position: usize,
    /// What the first label has there.
    pub from: String,
    /// What the second label has there.
    pub to: String,
    /// The type of the mapping from `from` to `to`, if there is one.
    pub forward_type: Option<String>,
    /// The type of the mapping from `to` to `from`, if there is one.
    pub backward_type: Option<String>,
    /// The policy's tables whose mappings connect `from` and `to`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<String>,
}

/// What one label is as a variant of another.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Direction {
    /// The disposition, or `None` if the label is no variant and does not collide either.
    pub disposition: Option<String>,
    /// The action that gives the disposition.
    pub action: Option<FiredAction>,
    /// Mappings lead from the one label to the other.
    pub mapped: bool,
    /// The table makes the variant in two ways with different dispositions (RFC 7940 §8.4).
    pub ambiguous: bool,
    /// Why a policy blocks the variant, whatever the table's actions say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_because: Option<String>,
}

/// One of the two labels.
struct Side<'p> {
    label: Label,
    explanation: Explanation,
    /// The label's mappings under the table that judges it.
    mappings: Mappings<'p>,
}

/// Explains how two labels in their DNS form are related. Each label comes with the tables of its zone.
pub fn compare(profile: &Profile, pair: [(&str, &ZoneTables); 2]) -> Comparison {
    let zone_tables = pair[0].1;
    let collider = &zone_tables.merged.collider;
    let [first, second] = pair.map(|(a_label, zone_tables)| {
        let explanation = explain(profile, a_label, zone_tables);
        let label = Label::new(a_label);
        let table = profile.table(explanation.table_id.unwrap_or(TableId::FIRST));
        let mut mappings = Mappings::default();
        mappings.load(&mut Judge::new(&table.engine), &label.points);
        Side { label, explanation, mappings }
    });
    let points = [&first.label.points[..], &second.label.points[..]];
    let collide = points.iter().all(|points| !points.is_empty()) && collider.collide(points[0], points[1]);
    let merged = points.map(|points| {
        let mut mappings = Mappings::default();
        mappings.load(&mut Judge::new(&collider.engine), points);
        mappings
    });

    let is_mapped = merged[0].leads_to(points[1]) || merged[1].leads_to(points[0]);
    let share_index = first.explanation.index_label == second.explanation.index_label;
    let mut reason = match (collide, share_index, is_mapped) {
        _ if pair[0].0 == pair[1].0 => "They are the same label.",
        _ if points.iter().any(|points| points.is_empty()) => "A label that does not decode collides with nothing.",
        (true, true, true) => "They share an index label.",
        (true, true, false) => "They share an index label, though no mapping leads from one to the other.",
        (true, false, true) => "One is a variant of the other, though a context or a sequence gives them different index labels.",
        (true, false, false) => "They share an index label under one of the policy's tables.",
        (false, _, true) => {
            "One is a variant of the other, but the index labels differ, as where a changed letter alters the context of its neighbour. This table states its indexes itself, so they decide, and the two form no cluster."
        }
        (false, _, false) => "Their index labels differ, and neither is a variant of the other.",
    }
    .to_owned();
    let kinds = [(&first, pair[0].1), (&second, pair[1].1)].map(|(side, zone_tables)| {
        let mut assessor = Assessor::new(profile);
        assessor.assess(&side.label, zone_tables, "", Scope::default(), &mut LabelDetails::default()).kind()
    });
    if collide && pair[0].0 != pair[1].0 && !kinds[0].counts_with(kinds[1]) {
        reason += " An audit clusters them only with a wider --scope, as a name outside the scope joins none that is invalid or outside it too.";
    }
    Comparison {
        profile: profile.name().to_owned(),
        collide,
        reason,
        differences: differences(profile, zone_tables, &merged[0], [&first, &second]),
        forward: direction(profile, &first, &second, collide),
        backward: direction(profile, &second, &first, collide),
        labels: [first.explanation, second.explanation],
    }
}

/// What `to` is as a variant of `from`.
fn direction<'p>(profile: &'p Profile, from: &Side<'p>, to: &Side, collide: bool) -> Direction {
    let disposing = profile.disposing_table(from.explanation.table_id);
    let table = profile.table(disposing.unwrap_or(TableId::FIRST));
    let outcome = from.mappings.outcome(&mut Judge::new(&table.engine), &to.label.points);
    let outcome = outcome.filter(|_| disposing.is_some() && !from.label.points.is_empty());
    let is_invalid = to.explanation.status == Status::Invalid;
    let disposition = if is_invalid { Disposition::INVALID } else { profile.disposition(outcome) };
    let blocked_because = match (&from.explanation.table, outcome) {
        _ if profile.policy.is_none() || is_invalid || !collide => None,
        (None, _) => Some("the original has no table".to_owned()),
        (Some(id), _) if disposing.is_none() => {
            Some(format!("the policy blocks all variants under the table {id}"))
        }
        (Some(id), None) => Some(format!("the original's table, {id}, has no mapping to it")),
        (Some(id), Some(outcome)) if outcome.disposition == Disposition::INVALID => {
            Some(format!("the original's table, {id}, calls it invalid"))
        }
        _ => None,
    };
    Direction {
        disposition: (collide || outcome.is_some())
            .then(|| table.engine.disposition_name(disposition).to_owned()),
        action: outcome
            .and_then(|outcome| outcome.action)
            .filter(|_| !is_invalid)
            .map(|action| fired(table, action)),
        mapped: outcome.is_some(),
        ambiguous: outcome.is_some_and(|outcome| outcome.ambiguous),
        blocked_because,
    }
}

/// Lists where two labels differ. `merged` has the first label's mappings under the merged table.
fn differences(
    profile: &Profile,
    zone_tables: &ZoneTables,
    merged: &Mappings,
    sides: [&Side; 2],
) -> Vec<Difference> {
    let [first, second] = sides.map(|side| &side.label.points[..]);
    let stretches =
        mapped_stretches(merged, [first, second]).unwrap_or_else(|| lettered_stretches([first, second]));
    let kind = |side: &Side, at: usize, from: &[char], to: &[char]| {
        profile.policy.as_ref().map_or(Some(TableId::FIRST), |_| side.explanation.table_id)?;
        let step = side
            .mappings
            .steps_at(at)
            .iter()
            .find(|step| step.end == at + from.len() && step.target == to)?;
        Some(step.variant?.kind.as_deref().unwrap_or("untyped").to_owned())
    };
    let tables = profile
        .policy
        .as_ref()
        .map(|policy| policy.named_tables(&zone_tables.merged.tables))
        .unwrap_or_default();
    let difference = |[here, there]: Stretch| {
        let (from, to) = (&first[here.clone()], &second[there.clone()]);
        Difference {
            position: here.start + 1,
            from: spell(from),
            to: spell(to),
            forward_type: kind(sides[0], here.start, from, to),
            backward_type: kind(sides[1], there.start, to, from),
            tables: connecting_tables(&tables, from, to).into_iter().map(str::to_owned).collect(),
        }
    };
    stretches.into_iter().map(difference).collect()
}
