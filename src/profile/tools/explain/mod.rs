//! Why a label is valid or not, and why two labels collide.

mod pair;

use icu_properties::props::JoiningType;
use serde::Serialize;

pub use pair::{Comparison, Difference, Direction, compare};

use crate::code::Code;
use crate::name::idna2008;
use crate::profile::assess::{Assessor, LabelDetails};
use crate::profile::engine::{Judge, Mappings, Violation};
use crate::profile::policy::PolicyTable;
use crate::profile::zone_tables::{TableId, ZoneTables};
use crate::profile::{Label, Profile, Scope, Status};
use crate::text::{character_name, code_point, code_points};

/// One label under one profile.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The profile's name or path, as given.
    pub profile: String,
    /// The label as the DNS has it.
    pub a_label: String,
    /// The label in Unicode, if it decodes.
    pub u_label: Option<String>,
    /// The label's status under the profile.
    pub status: Status,
    /// The index label, or `None` if the label does not decode.
    pub index_label: Option<String>,
    /// The label's characters, in order.
    pub characters: Vec<Character>,
    /// What keeps the label from being valid.
    pub problems: Vec<Problem>,
    /// The table's action that decides the label's disposition.
    pub action: Option<FiredAction>,
    /// The number of permutations besides the label itself, whether or not they can be registered.
    pub variant_count: u128,
    #[serde(skip)]
    pub(crate) table_id: Option<TableId>,
    /// The id of the policy's table that judges the label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    /// The verdict of each table that the policy offers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<TableVerdict>,
}

/// What one of a policy's tables makes of a label.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct TableVerdict {
    /// The table's id in the policy.
    pub id: String,
    /// The table's name or path.
    pub profile: String,
    /// The label's status under the table.
    pub status: Status,
    /// What keeps the label from being valid there.
    pub problems: Vec<Problem>,
}

/// One character of a label.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Character {
    /// The character's position, counted in code points from 1.
    pub position: usize,
    /// The character itself.
    pub character: char,
    /// The code point, written as `U+0643`.
    pub code_point: String,
    /// The character's name in Unicode.
    pub name: String,
    /// The form that the character takes between its neighbours, such as `initial` or `final`.
    pub joining_form: &'static str,
    /// What stands for the character in the index label. In a sequence, the first character has the index of the
    /// whole, and the others have an empty one.
    pub index: String,
    /// The index, written as code points.
    pub index_code_point: String,
    /// Why the index is not the character itself.
    pub index_rule: Option<String>,
}

/// One thing that is wrong with a label.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// The code of the finding that an audit would report.
    pub code: Code,
    /// The rule or requirement that is broken.
    pub rule: Option<String>,
    /// The position of the character to blame, from 1.
    pub position: Option<u8>,
    /// The character to blame, written as `U+0649`.
    pub code_point: Option<String>,
    /// The problem in one sentence.
    pub message: String,
}

/// An action of a table (RFC 7940 §7).
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FiredAction {
    /// The action's number, from 1. The default actions of RFC 7940 §7.6 follow the table's own.
    pub number: usize,
    /// The action's disposition and its conditions.
    pub description: String,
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

/// Explains a label in its DNS form, whatever its script, in a zone that offers these tables.
pub fn explain(profile: &Profile, a_label: &str, zone_tables: &ZoneTables) -> Explanation {
    let label = Label::new(a_label);
    let decodes = !label.points.is_empty();
    let mut assessor = Assessor::new(profile);
    let mut details = LabelDetails::default();
    let assessment = assessor.assess(&label, zone_tables, "", Scope::All, &mut details);
    let table = profile.table(assessment.table.unwrap_or(TableId::FIRST));

    let mut problems: Vec<Problem> =
        details.violations.iter().map(|violation| problem(table, violation)).collect();
    let mut tables = Vec::new();
    if let Some(policy) = &profile.policy {
        problems.extend(details.policy_violations.iter().map(|&violation| Problem {
            code: Code::RuleViolation,
            rule: Some(violation.rule().to_string()),
            position: None,
            code_point: None,
            message: policy.fault(violation, a_label, zone_tables, "").in_english(),
        }));
        tables.extend(zone_tables.tables.iter().map(|&id| verdict(policy.table(id), &label)));
    }

    let mut action = None;
    let mut variant_count = 0;
    if let Some(id) = assessment.table {
        let judge = assessor.judge_of(id);
        action = judge.deciding_action(&label.points).filter(|_| decodes).map(|action| fired(table, action));
        if assessment.status != Status::Invalid {
            let mut mappings = Mappings::default();
            mappings.load(judge, &label.points);
            variant_count = mappings.permutations().saturating_sub(1);
        }
    }
    Explanation {
        profile: profile.name().to_owned(),
        a_label: a_label.to_owned(),
        u_label: decodes.then(|| label.points.iter().collect()),
        status: assessment.status,
        index_label: decodes.then(|| String::from_iter(details.index_label)),
        characters: characters(&mut Judge::new(&zone_tables.merged.collider.engine), &label.points),
        problems,
        action,
        variant_count,
        table_id: assessment.table,
        table: profile.policy.as_ref().zip(assessment.table).map(|(policy, id)| policy.table(id).id.clone()),
        tables,
    }
}

fn problem(table: &Profile, violation: &Violation) -> Problem {
    Problem {
        code: violation.code(),
        rule: table.rule_name(violation).map(str::to_owned),
        position: violation.place().map(|place| place.position),
        code_point: violation.place().map(|place| code_point(place.code_point)),
        message: table.fault(violation, None).in_english(),
    }
}

fn verdict(table: &PolicyTable, label: &Label) -> TableVerdict {
    let mut violations = Vec::new();
    let outcome =
        label.assess(&mut Judge::new(&table.profile.engine), Scope::All, &mut Vec::new(), &mut violations);
    TableVerdict {
        id: table.id.clone(),
        profile: table.profile.name().to_owned(),
        status: outcome.map_or(Status::Invalid, |(status, _)| status),
        problems: violations.iter().map(|violation| problem(&table.profile, violation)).collect(),
    }
}
