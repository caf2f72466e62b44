//! The valid spellings that would permit a label which may only be a variant.

use std::ops::ControlFlow;

use super::assess::Assessor;
use super::engine::{Judge, Mappings, Search};
use super::offer::{Offer, TableId};
use super::{Label, Profile, Scope, Status};
use crate::fault::{Breach, Fault};
use crate::name::{self, ULabel, domain};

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
    let choices = choices(assessor.judge_of(table), &mut mappings, label);
    let mut if_permitting = |points: &[char]| {
        // Most spellings fail here, before they are encoded and judged.
        profile.tables().find(|(_, table)| table.engine.may_permit(points, label))?;
        let a_label = name::a_label(points)?;
        let spelling = Label::new(&a_label);
        let judged = assessor.assess(&spelling, (offer, None), Scope::All, &mut Vec::new(), &mut Vec::new());
        let disposing = profile.disposing_table(judged.table).filter(|_| judged.status == Status::Valid)?;
        let judge = assessor.judge_of(disposing);
        mappings.load(judge, points);
        let is_permitted = profile.disposition(mappings.outcome(judge, label)).is_permitted();
        let is_free = |policy: &super::Policy| policy.violations(points, offer, "", judged.table).is_empty();
        (is_permitted && profile.policy.as_ref().is_none_or(is_free)).then(|| a_label.to_string())
    };
    let nearest = nearest(label, &choices).filter_map(|spelling| if_permitting(&spelling));
    let mut found: Vec<String> = nearest.take(MOST_GIVEN).collect();
    if found.is_empty() {
        let mut tried = 0;
        Search::new(&profile.table(table).engine, None).run(label, |spelling, _, _| {
            tried += 1;
            found.extend(if_permitting(spelling));
            if found.len() == MOST_GIVEN || tried == MOST_TRIED {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
    }
    found
}

/// The place of a letter that only a variant may have, and the variants of that letter.
type Choice<'e> = (usize, Vec<&'e [char]>);

fn choices<'e>(judge: &mut Judge<'e>, mappings: &mut Mappings<'e>, label: &[char]) -> Vec<Choice<'e>> {
    mappings.load(judge, label);
    let choice = |at: usize| {
        let steps = mappings.steps_at(at).iter();
        let others = steps.filter(|step| step.end == at + 1 && step.target != [label[at]]);
        (at, others.map(|step| step.target).collect())
    };
    (0..label.len()).filter(|&at| judge.is_variant_only_at(label, at)).map(choice).collect()
}

/// The label with each combination of the choices, and no other change. The last choice changes first.
fn nearest(label: &[char], choices: &[Choice]) -> impl Iterator<Item = ULabel> {
    let count = choices.iter().fold(1, |count, (_, targets)| MOST_TRIED.min(count * targets.len()));
    (0..count).filter_map(move |mut number| {
        let (mut backwards, mut end) = (ULabel::new(), label.len());
        for (at, targets) in choices.iter().rev() {
            let letters = targets[number % targets.len()].iter().chain(&label[at + 1..end]);
            letters.rev().try_for_each(|&letter| backwards.try_push(letter)).ok()?;
            (number, end) = (number / targets.len(), *at);
        }
        label[..end].iter().rev().try_for_each(|&letter| backwards.try_push(letter)).ok()?;
        backwards.reverse();
        Some(backwards)
    })
}
