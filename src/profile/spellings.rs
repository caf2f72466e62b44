//! Suggests the valid names that would permit an orphan.
//!
//! An *orphan* is a label that may exist only as a variant, and that has no valid label registered beside it. A
//! *spelling* is a variant of the orphan that might serve as that valid label.

use std::ops::ControlFlow;

use super::assess::{Assessor, LabelDetails};
use super::engine::{Judge, Mappings, Search};
use super::zone_tables::{TableId, ZoneTables};
use super::{Label, Profile, Scope, Status};
use crate::fault::{Breach, Fault};
use crate::name::{self, domain};

const MOST_GIVEN: usize = 3;
/// A long label has more variants than can be tried.
const MOST_TRIED: usize = 256;

/// Turns the fault of a variant-only label into that of an orphan, with the names that would permit the label. Any
/// other fault stays as it is. `table` is the table that judged the label.
pub fn as_orphan<'a>(
    fault: Fault<'a>,
    profile: &Profile,
    label: &[char],
    zone: &str,
    table: TableId,
) -> Fault<'a> {
    let Fault::Table(Breach::VariantOnly { place, .. }, id) = fault else { return fault };
    let labels = permitting(profile, label, profile.tables_by_zone.in_zone(zone), table);
    let spellings = labels.iter().map(|label| domain::join(label, zone)).collect();
    Fault::Table(Breach::VariantOnly { place, is_orphan: true, spellings }, id)
}

/// Finds up to [`MOST_GIVEN`] valid labels that would permit `label`, in their DNS form.
fn permitting(profile: &Profile, label: &[char], zone_tables: &ZoneTables, table: TableId) -> Vec<String> {
    let (mut assessor, mut mappings) = (Assessor::new(profile), Mappings::default());
    let choices = choices(assessor.judge_of(table), &mut mappings, label);
    let mut details = LabelDetails::default();
    let mut if_permitting = |points: &[char]| {
        // Most spellings fail here, before they are encoded and judged.
        profile.tables().find(|(_, table)| table.engine.may_permit(points, label))?;
        let a_label = name::a_label(points)?;
        let spelling = Label::new(&a_label);
        let judged = assessor.assess_application(&spelling, zone_tables, "", Scope::All, &mut details);
        let disposing = profile.disposing_table(judged.table).filter(|_| judged.status == Status::Valid)?;
        let judge = assessor.judge_of(disposing);
        mappings.load(judge, points);
        let is_permitted = profile.disposition(mappings.outcome(judge, label)).is_permitted();
        (is_permitted && details.policy_violations.is_empty()).then(|| a_label.to_string())
    };
    // The nearest spellings differ from the label only in the letters that only a variant may have.
    let count = choices.iter().fold(1, |count, (_, targets)| MOST_TRIED.min(count * targets.len()));
    let mut spelling = Vec::new();
    let nearest = (0..count).filter_map(|number| {
        respell(label, &choices, number, &mut spelling);
        if_permitting(&spelling)
    });
    let mut found: Vec<String> = nearest.take(MOST_GIVEN).collect();
    if found.is_empty() {
        let mut tried = 0;
        Search::new(&profile.table(table).engine, None).run_unencoded(label, &mut |spelling, _| {
            tried += 1;
            found.extend(if_permitting(spelling));
            if found.len() == MOST_GIVEN || tried == MOST_TRIED {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(true)
            }
        });
    }
    found
}

/// The place of a letter that only a variant may have, and the variants of that letter.
type LetterChoice<'e> = (usize, Vec<&'e [char]>);

fn choices<'e>(judge: &mut Judge<'e>, mappings: &mut Mappings<'e>, label: &[char]) -> Vec<LetterChoice<'e>> {
    mappings.load(judge, label);
    let choice = |at: usize| {
        let steps = mappings.steps_at(at).iter();
        let others = steps.filter(|step| step.end == at + 1 && step.target != [label[at]]);
        (at, others.map(|step| step.target).collect())
    };
    (0..label.len()).filter(|&at| judge.is_variant_only_at(label, at)).map(choice).collect()
}

/// Makes `spelling` the label with one combination of the choices. The last choice changes with each `number`.
fn respell(label: &[char], choices: &[LetterChoice], mut number: usize, spelling: &mut Vec<char>) {
    label.clone_into(spelling);
    for &(at, ref targets) in choices.iter().rev() {
        match *targets[number % targets.len()] {
            [letter] => spelling[at] = letter,
            ref letters => drop(spelling.splice(at..=at, letters.iter().copied())),
        }
        number /= targets.len();
    }
}
