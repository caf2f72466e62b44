//! The valid spellings that would permit a label which may only be a variant.

use std::ops::ControlFlow;

use super::assess::Assessor;
use super::engine::{Judge, Mappings, Search};
use super::offer::{Offer, TableId};
use super::{Label, Profile, Scope, Status};
use crate::fault::{Breach, Fault};
use crate::name::{self, domain};

const MOST_GIVEN: usize = 3;
/// A long label has more variants than can be tried.
const MOST_TRIED: usize = 256;

/// The fault of a label with no valid one beside it: if it may only be a variant, with the names that would
/// permit it. `table` is the one that judged the label.
pub fn as_orphan<'a>(
    fault: Fault<'a>,
    profile: &Profile,
    label: &[char],
    zone: &str,
    table: TableId,
) -> Fault<'a> {
    let Fault::Table(Breach::VariantOnly { place, .. }, id) = fault else { return fault };
    let labels = permitting(profile, label, profile.offers.in_zone(zone), table);
    let spellings = labels.iter().map(|label| domain::join(label, zone)).collect();
    Fault::Table(Breach::VariantOnly { place, is_orphan: true, spellings }, id)
}

/// Up to three, in their DNS form.
fn permitting(profile: &Profile, label: &[char], offer: &Offer, table: TableId) -> Vec<String> {
    let (mut assessor, mut mappings) = (Assessor::new(profile), Mappings::default());
    let mut permits = |a_label: &str| {
        let spelling = Label::new(a_label);
        let judged = assessor.assess(&spelling, (offer, None), Scope::All, &mut Vec::new(), &mut Vec::new());
        let is_free =
            |policy: &super::Policy| policy.violations(&spelling.points, offer, "", judged.table).is_empty();
        let disposing = profile.disposing_table(judged.table).filter(|_| judged.status == Status::Valid);
        disposing.is_some_and(|table| {
            let judge = assessor.judge_of(table);
            mappings.load(judge, &spelling.points);
            profile.disposition(mappings.outcome(judge, label)).is_permitted()
        }) && profile.policy.as_ref().is_none_or(is_free)
    };
    let engine = &profile.table(table).engine;
    let nearest = nearest(&mut Judge::new(engine), label).into_iter();
    let nearest = nearest.filter_map(|spelling| Some(name::a_label(&spelling)?.to_string()));
    let mut found: Vec<String> = nearest.filter(|a_label| permits(a_label)).take(MOST_GIVEN).collect();
    if found.is_empty() {
        let mut tried = 0;
        Search::new(engine, None).run(label, |_, a_label, _| {
            tried += 1;
            if permits(a_label) {
                found.push(a_label.to_owned());
            }
            if found.len() == MOST_GIVEN || tried == MOST_TRIED {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
    }
    found
}

/// The label with a variant in place of each letter that only a variant may have, and no other change.
fn nearest(judge: &mut Judge, label: &[char]) -> Vec<Vec<char>> {
    let mut mappings = Mappings::default();
    mappings.load(judge, label);
    let mut spellings = vec![Vec::new()];
    for (at, &letter) in label.iter().enumerate() {
        if !judge.is_variant_only_at(label, at) {
            spellings.iter_mut().for_each(|spelling| spelling.push(letter));
            continue;
        }
        let others =
            mappings.steps_at(at).iter().filter(|step| step.end == at + 1 && step.target != [letter]);
        let targets: Vec<&[char]> = others.map(|step| step.target).collect();
        let longer =
            spellings.iter().flat_map(|start| targets.iter().map(move |&target| [start, target].concat()));
        spellings = longer.take(MOST_TRIED).collect();
    }
    spellings
}
