//! Why a label is valid or not, and why two labels collide.

use icu_properties::props::JoiningType;
use serde::Serialize;

use crate::code::Code;
use crate::name::idna2008;
use crate::profile::engine::{Fault, Judge, Mappings};
use crate::profile::model::BLOCKED;
use crate::profile::{Label, Profile, Scope, Status};
use crate::words::{character_name, code_point, code_points, spell};

/// One label under one profile.
#[derive(Debug, Serialize)]
pub struct Explanation {
    pub profile: String,
    pub a_label: String,
    pub u_label: Option<String>,
    pub status: Status,
    pub index_label: Option<String>,
    pub characters: Vec<Character>,
    pub problems: Vec<Problem>,
    pub action: Option<FiredAction>,
    /// Permutations besides the label itself, whether or not they can be registered.
    pub variant_count: u128,
}

#[derive(Debug, Serialize)]
pub struct Character {
    pub position: usize,
    pub character: char,
    pub code_point: String,
    pub name: String,
    pub joining_form: &'static str,
    /// Empty inside a sequence, whose first character has the index of the whole.
    pub index: String,
    pub index_code_point: String,
    /// Why the index is not the character itself.
    pub index_rule: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Problem {
    pub code: Code,
    pub rule: Option<String>,
    pub position: Option<u8>,
    pub code_point: Option<String>,
    pub message: String,
}

#[derive(Debug, Serialize)]
pub struct FiredAction {
    /// From 1; the default actions of RFC 7940 follow the table's own.
    pub number: usize,
    pub description: String,
}

/// Two labels under one profile.
#[derive(Debug, Serialize)]
pub struct Comparison {
    pub profile: String,
    pub collide: bool,
    pub reason: String,
    pub labels: [Explanation; 2],
    pub differences: Vec<Difference>,
    /// The second label as a variant of the first.
    pub forward: Direction,
    /// The first label as a variant of the second.
    pub backward: Direction,
}

/// A place where two labels differ.
#[derive(Debug, Serialize)]
pub struct Difference {
    /// In the first label.
    pub position: usize,
    pub from: String,
    pub to: String,
    /// The mapping's type in each direction, where there is a mapping.
    pub forward_type: Option<String>,
    pub backward_type: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Direction {
    /// `None` if the label is no variant, and does not collide either.
    pub disposition: Option<String>,
    pub action: Option<FiredAction>,
    /// Mappings lead from the one label to the other.
    pub mapped: bool,
    /// The table makes the variant in two ways with different dispositions (RFC 7940 §8.4).
    pub ambiguous: bool,
}

fn fired(profile: &Profile, action: usize) -> FiredAction {
    let ruleset = &profile.engine.ruleset;
    let by_default = if action >= ruleset.actions.len() { " (RFC 7940 default)" } else { "" };
    FiredAction {
        number: action + 1,
        description: ruleset.describe_action(&ruleset.all_actions()[action]) + by_default,
    }
}

fn joining_form(label: &[char], at: usize) -> &'static str {
    let kind = idna2008::joining_type(label[at]);
    let (before, after) = idna2008::joining_neighbours(label, at);
    let dual = kind == JoiningType::DualJoining;
    match (
        before && (dual || kind == JoiningType::RightJoining),
        after && (dual || kind == JoiningType::LeftJoining),
    ) {
        _ if kind == JoiningType::Transparent => "transparent",
        _ if kind == JoiningType::NonJoining => "non-joining",
        (true, true) => "medial",
        (true, false) => "final",
        (false, true) => "initial",
        (false, false) => "isolated",
    }
}

fn characters(judge: &mut Judge, label: &[char]) -> Vec<Character> {
    let ruleset = &judge.engine.ruleset;
    let mut characters = Vec::new();
    for part in judge.index_parts(label) {
        let start = characters.len();
        for at in start..part.end {
            let index = if at == start { &part.index[..] } else { &[] };
            let rule = match part.context {
                _ if at > start => Some("part of a sequence".to_owned()),
                _ if part.index == label[start..part.end] => None,
                Some(context) => Some(ruleset.condition(context)),
                None if ruleset.states_indexes => Some("stated by the table".to_owned()),
                None => Some("smallest of its variants".to_owned()),
            };
            characters.push(Character {
                position: at + 1,
                character: label[at],
                code_point: code_point(label[at]),
                name: character_name(label[at]),
                joining_form: joining_form(label, at),
                index: index.iter().collect(),
                index_code_point: if index.is_empty() { String::new() } else { code_points(index) },
                index_rule: rule,
            });
        }
    }
    characters
}

/// Explains a label in its DNS form, whatever its script.
pub fn explain(profile: &Profile, a_label: &str) -> Explanation {
    let label = Label::new(a_label);
    let (mut judge, mut mappings) = (Judge::new(&profile.engine), Mappings::default());
    let (mut index, mut faults) = (String::new(), Vec::new());
    let (status, decodes) =
        label.assess(&mut judge, Scope::All, &mut index, &mut faults).unwrap_or((Status::OtherScript, false));
    mappings.load(&mut judge, &label.points);
    let variants = if status == Status::Invalid { 0 } else { mappings.permutations().saturating_sub(1) };
    let problem = |fault| Problem {
        code: Fault::code(fault),
        rule: profile.rule_name(fault).map(str::to_owned),
        position: fault.place().map(|place| place.position),
        code_point: fault.place().map(|place| code_point(place.code_point)),
        message: profile.message(fault),
    };
    Explanation {
        profile: profile.name().to_owned(),
        a_label: a_label.to_owned(),
        u_label: decodes.then(|| label.points.iter().collect()),
        status,
        index_label: decodes.then_some(index),
        characters: characters(&mut judge, &label.points),
        problems: faults.iter().map(problem).collect(),
        action: judge.deciding_action(&label.points).filter(|_| decodes).map(|action| fired(profile, action)),
        variant_count: variants,
    }
}

/// Explains how two labels in their DNS form are related.
pub fn compare(profile: &Profile, first: &str, second: &str) -> Comparison {
    let labels = [first, second].map(|label| explain(profile, label));
    let points = [first, second].map(|label| Label::new(label).points);
    let collide = labels[0].index_label.is_some() && labels[0].index_label == labels[1].index_label;
    let mut judge = Judge::new(&profile.engine);
    let mut mappings = [Mappings::default(), Mappings::default()];
    let [forward, backward] = [(0, 1), (1, 0)].map(|(from, to)| {
        mappings[from].load(&mut judge, &points[from]);
        let outcome = mappings[from].outcome(&mut judge, &points[to]).filter(|_| !points[from].is_empty());
        let disposition = match outcome {
            _ if labels[to].status == Status::Invalid && (collide || outcome.is_some()) => {
                Some(Status::Invalid.as_str())
            }
            Some(outcome) => Some(profile.engine.disposition_name(outcome.disposition)),
            None => collide.then_some(BLOCKED),
        };
        Direction {
            disposition: disposition.map(str::to_owned),
            action: outcome
                .and_then(|outcome| outcome.action)
                .filter(|_| labels[to].status != Status::Invalid)
                .map(|action| fired(profile, action)),
            mapped: outcome.is_some(),
            ambiguous: outcome.is_some_and(|outcome| outcome.ambiguous),
        }
    });
    let reason = match (collide, forward.mapped || backward.mapped) {
        _ if first == second => "They are the same label.",
        (true, true) => "They share an index label.",
        (true, false) => "They share an index label, though no mapping leads from one to the other.",
        (false, true) => {
            "One is a variant of the other, but the index labels differ. That happens where a changed letter alters the context of its neighbour, a mapping goes one way, sequences overlap, or the table states another index. The index decides, so they form no cluster."
        }
        (false, false) => "Their index labels differ.",
    };
    let differences = differences(&mappings, &points[0], &points[1]);
    Comparison {
        profile: profile.name().to_owned(),
        collide,
        reason: reason.to_owned(),
        labels,
        differences,
        forward,
        backward,
    }
}

fn differences(mappings: &[Mappings; 2], first: &[char], second: &[char]) -> Vec<Difference> {
    // The labels are lined up by a derivation if there is one, and else letter by letter.
    let lengths: Vec<(usize, usize)> = match mappings[0].derivation(second) {
        Some((steps, _)) => steps.iter().map(|step| (step.end - step.start, step.target.len())).collect(),
        None => (0..first.len().max(second.len()))
            .map(|at| (usize::from(at < first.len()), usize::from(at < second.len())))
            .collect(),
    };
    let kind = |mappings: &Mappings, at: usize, from: &[char], to: &[char]| {
        let step =
            mappings.steps_at(at).iter().find(|step| step.end == at + from.len() && step.target == to)?;
        Some(step.variant?.kind.as_deref().unwrap_or("untyped").to_owned())
    };
    let (mut differences, mut here, mut there) = (Vec::new(), 0, 0);
    for (own, other) in lengths {
        let (from, to) = (&first[here..here + own], &second[there..there + other]);
        if from != to {
            let (forward_type, backward_type) =
                (kind(&mappings[0], here, from, to), kind(&mappings[1], there, to, from));
            differences.push(Difference {
                position: here + 1,
                from: spell(from),
                to: spell(to),
                forward_type,
                backward_type,
            });
        }
        (here, there) = (here + own, there + other);
    }
    differences
}
