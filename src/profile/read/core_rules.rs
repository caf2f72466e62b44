//! Reads the notation of the registry operator CORE: rows of code points, and rules with a look-behind, a pattern and
//! a look-ahead. A *field* is one line of a rule, such as `Pattern: U+0643`.

use std::collections::BTreeMap;

use icu_properties::props::JoiningType;

use super::{TableLine, core_pattern, names, parse_code_point, parse_list, read_heading};
use crate::error::{Error, Result, bail};
use crate::name::idna2008::joining_type;
use crate::profile::model::{
    Action, BLOCKED, Class, Context, Element, Flaw, FlawKind, Pattern, Ruleset, SetOperator, Variant,
};
use crate::text::{code_point, code_points, quoted};

const FIELDS: [&str; 7] = ["Comment", "Look-behind", "Pattern", "Look-ahead", "Action", "Index", "Variants"];
pub(super) const COMMENT: usize = 0;
pub(super) const LOOK_BEHIND: usize = 1;
pub(super) const PATTERN: usize = 2;
pub(super) const LOOK_AHEAD: usize = 3;
pub(super) const ACTION: usize = 4;
pub(super) const INDEX: usize = 5;
pub(super) const VARIANTS: usize = 6;

/// A rule's lines, by field.
type RuleFields<'a> = BTreeMap<usize, TableLine<'a>>;

/// A line's field, by its place in `FIELDS`, and the line with only its value left.
pub(super) fn field<'a>(line: &TableLine<'a>) -> Option<(usize, TableLine<'a>)> {
    let (name, value) = line.text.split_once(':')?;
    let field = FIELDS.iter().position(|field| field.eq_ignore_ascii_case(name.trim()))?;
    Some((field, TableLine { text: value.trim(), ..*line }))
}

pub(super) fn is_its_notation(lines: &[TableLine]) -> bool {
    // A table without rules differs from one of RFC 3743 by a joining property in its rows, or by their heading.
    lines.iter().any(|line| {
        field(line).is_some_and(|(field, _)| (LOOK_BEHIND..=LOOK_AHEAD).contains(&field))
            || line.text.starts_with('#') && line.text.to_lowercase().contains("; canonical code point")
            || line.is_row()
                && line.content().split(';').nth(1).is_some_and(|second| second.trim().len() == 1)
    })
}

pub(super) fn read(lines: &[TableLine]) -> Result<Ruleset> {
    let mut table = CoreTable::default();
    table.ruleset.meta.format = "CORE's notation";
    table.ruleset.states_indexes = true;
    let (mut blocks, mut open): (Vec<RuleFields>, Option<RuleFields>) = (Vec::new(), None);
    let lines: Vec<&TableLine> = lines.iter().filter(|line| !line.content().is_empty()).collect();
    for (place, line) in lines.iter().enumerate() {
        if let Some((field, value)) = field(line) {
            check_field(field, value, open.as_ref(), blocks.last())?;
            let block = open.get_or_insert_default();
            if block.insert(field, value).is_some() {
                return Err(line.blame(Error::new(format!(
                    "a second {}: before the rule has its Action, or Index and Variants",
                    FIELDS[field]
                ))));
            } else if block.contains_key(&ACTION)
                || block.contains_key(&INDEX) && block.contains_key(&VARIANTS)
            {
                blocks.extend(open.take());
            }
        } else if open.is_some() {
            return Err(line.blame(Error::new(format!(
                "{} is inside a rule, but is none of {}",
                quoted(line.text),
                FIELDS.join(", ")
            ))));
        } else if let Some(field) = misspelt_field(line) {
            return Err(line.blame(Error::new(format!(
                "{} is not understood; write {field}: and the value",
                quoted(line.text)
            ))));
        } else if line.is_row() || is_among_rows(&lines, place) {
            table.row(line.content()).map_err(|error| line.blame(error))?;
        } else if let Some((name, value)) = line.text.split_once(':') {
            table.heading(name, value.trim()).map_err(|error| line.blame(error))?;
        }
    }
    if let Some(first) = open.as_ref().and_then(|block| block.values().next()) {
        return Err(first.blame(Error::new("the rule has neither an Action nor an Index and Variants")));
    }
    for block in &blocks {
        let line = block.values().map(|line| line.number).min().unwrap_or_default();
        table.rule(block, line).map_err(|error| error.at_line(line))?;
    }
    table.ruleset.elements = table.elements.into_values().collect();
    Ok(table.ruleset)
}

/// The field that a line was meant to be, such as `Look behind: ^` or `Action reject`.
pub(super) fn misspelt_field(line: &TableLine) -> Option<&'static str> {
    let squeeze = |text: &str| text.replace([' ', '\t', '-', '_'], "").to_lowercase();
    let text = squeeze(line.content());
    let is_value = |rest: &str| {
        rest.starts_with([':', '=', '^', '$', '{']) || rest.starts_with("u+") || rest == "reject"
    };
    FIELDS.into_iter().find(|field| text.strip_prefix(&squeeze(field)).is_some_and(is_value))
}

/// Refuses a layout in which a field would be lost, or go to the wrong rule.
fn check_field(
    field: usize,
    value: TableLine,
    open: Option<&RuleFields>,
    before: Option<&RuleFields>,
) -> Result<()> {
    let last_line = |block: &RuleFields| block.values().map(|line| line.number).max().unwrap_or_default();
    let refuse = |line: &TableLine, cause: String| Err(line.blame(Error::new(cause)));
    if let Some(inner) =
        FIELDS[1..].iter().find(|inner| field == COMMENT && value.text.contains(&format!("{inner}:")))
    {
        return refuse(&value, format!("{inner}: stands inside the comment; give it a line of its own"));
    } else if field == VARIANTS && value.content().ends_with(',') {
        return refuse(&value, "the variants end in a comma; put them all on one line".to_owned());
    }
    let Some((open, before)) = open.zip(before).filter(|(open, _)| !open.contains_key(&PATTERN)) else {
        return Ok(());
    };
    let trails =
        |line: &&TableLine| line.number == last_line(before) + 1 && value.number > last_line(open) + 1;
    match open.iter().find(|&(&field, line)| field != COMMENT && trails(&line)) {
        Some((&field, line)) => {
            refuse(line, format!("{}: comes after the end of its rule; move it up", FIELDS[field]))
        }
        None => Ok(()),
    }
}

/// Whether a line that is no row stands where only a row can: between two, or touching one.
fn is_among_rows(lines: &[&TableLine], place: usize) -> bool {
    let line = lines[place];
    let rows =
        [lines[..place].last(), lines.get(place + 1)].map(|other| other.filter(|other| other.is_row()));
    let touches = |row: &&TableLine| row.number.abs_diff(line.number) == 1;
    rows.iter().all(Option::is_some)
        || rows[0].is_some_and(touches)
        || rows[1].is_some() && line.content().contains(';')
}

#[derive(Default)]
struct CoreTable {
    ruleset: Ruleset,
    elements: BTreeMap<char, Element>,
    /// The letter of each code point's joining property.
    properties: BTreeMap<char, char>,
}

impl CoreTable {
    fn heading(&mut self, name: &str, value: &str) -> Result<()> {
        // Prose may name code points, but does not start a value with one.
        let is_like_field = !name.contains(' ') && (value.starts_with(['{', '^']) || value.starts_with("U+"));
        if !read_heading(name, value, &mut self.ruleset.meta) && is_like_field {
            bail!("{} is none of a rule's fields: {}", quoted(name), FIELDS.join(", "));
        }
        Ok(())
    }

    /// Reads a row such as `U+0621; U` or `U+0660;U+0030;U+0030`.
    fn row(&mut self, content: &str) -> Result<()> {
        let mut columns = names::strip(content)?.split(';').map(str::trim);
        let c = parse_code_point(columns.next().unwrap_or_default())?;
        let mut element = Element::new(vec![c]);
        let mut property = match joining_type(c) {
            JoiningType::LeftJoining => 'L',
            JoiningType::RightJoining => 'R',
            JoiningType::DualJoining | JoiningType::JoinCausing => 'D',
            JoiningType::Transparent => 'T',
            _ => 'U',
        };
        match columns.next().unwrap_or_default() {
            "" => {}
            letter @ ("L" | "R" | "D" | "U" | "T") => property = letter.as_bytes()[0].into(),
            canonical => element.indexes.push((None, parse_code_point(canonical)?)),
        }
        for variant in
            parse_list(&columns.collect::<Vec<_>>().join(","))?.into_iter().filter(|&variant| variant != c)
        {
            add_variant(&mut element, variant, None);
        }
        self.properties.insert(c, property);
        if self.elements.insert(c, element).is_some() {
            bail!("{} is listed twice", code_point(c));
        }
        Ok(())
    }

    fn class(&self, name: char) -> Option<Class> {
        Some(match name {
            '1' => Class::listed('0'..='9'),
            '2' => Class::listed('\u{660}'..='\u{669}'),
            '3' => Class::listed('\u{6F0}'..='\u{6F9}'),
            'L' | 'R' | 'D' | 'U' | 'T' => {
                // The table's own joining property wins. Letters outside the table, which old names have, take
                // Unicode's.
                let unicode = super::property::class(&format!("jt:{name}")).ok()?;
                let differing = self
                    .properties
                    .iter()
                    .filter(|&(&c, &property)| (property == name) != unicode.set.contains(c));
                let differing = Class::listed(differing.map(|(&c, _)| c));
                if differing.set.is_empty() {
                    unicode
                } else {
                    Class::combined(SetOperator::SymmetricDifference, vec![unicode.into(), differing.into()])
                }
            }
            _ => return None,
        })
    }

    fn rule(&mut self, block: &RuleFields, line: u64) -> Result<()> {
        let value = |field: usize| block.get(&field).copied().unwrap_or(TableLine { number: line, text: "" });
        let pattern = |field: usize| {
            core_pattern::parse(value(field).content(), &|name| self.class(name))
                .map_err(|error| value(field).blame(error))
        };
        let [behind, own, ahead] = [pattern(LOOK_BEHIND)?, pattern(PATTERN)?, pattern(LOOK_AHEAD)?];
        if value(PATTERN).content().is_empty() {
            bail!("the rule has no Pattern");
        }
        let comment = Some(value(COMMENT).text).filter(|comment| !comment.is_empty());
        let name = self.rule_name(comment.unwrap_or(&format!("in line {line}")));
        if let Some(action) = block.get(&ACTION) {
            if !action.content().eq_ignore_ascii_case("reject")
                || block.contains_key(&INDEX)
                || block.contains_key(&VARIANTS)
            {
                return Err(action
                    .blame(Error::new("the only Action is reject, and it goes with no Index or Variants")));
            }
            let rule =
                self.ruleset.add_rule(&name, comment, Pattern::Sequence(vec![behind, own, ahead]), line);
            self.ruleset.actions.push(Action::reject(rule));
            return Ok(());
        }

        let members = self.characters(&own).ok_or_else(|| {
            value(PATTERN).blame(Error::new("a Pattern with an Index must match exactly one character"))
        })?;
        let index = parse_code_point(value(INDEX).content()).map_err(|error| value(INDEX).blame(error))?;
        let variants = parse_list(value(VARIANTS).content()).map_err(|error| value(VARIANTS).blame(error))?;
        self.compare(&format!("Rule {name} (line {line})"), &members, index, &variants);
        let context = (!value(LOOK_BEHIND).content().is_empty() || !value(LOOK_AHEAD).content().is_empty())
            .then(|| {
                let place =
                    vec![Pattern::LookBehind(vec![behind]), Pattern::Anchor, Pattern::LookAhead(vec![ahead])];
                Context::when(self.ruleset.add_rule(&name, comment, Pattern::Sequence(place), line))
            });
        for c in members {
            let element =
                self.elements.entry(c).or_insert_with(|| Element { unlisted: true, ..Element::new(vec![c]) });
            element.indexes.push((context, index));
            variants
                .iter()
                .filter(|&&variant| variant != c)
                .for_each(|&variant| add_variant(element, variant, context));
        }
        Ok(())
    }

    /// The characters of a pattern that matches exactly one.
    fn characters(&self, pattern: &Pattern) -> Option<Vec<char>> {
        match pattern {
            Pattern::Literal(points) => Some(points.clone()),
            Pattern::Any => Some(self.properties.keys().copied().collect()),
            Pattern::Class(class) => {
                Some(self.properties.keys().copied().filter(|&c| class.set.contains(c)).collect())
            }
            Pattern::Choice(parts) => {
                Some(parts.iter().map(|part| self.characters(part)).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }

    /// Notes where a rule's index or variants disagree with its pattern.
    fn compare(&mut self, rule: &str, members: &[char], index: char, variants: &[char]) {
        let lacking = |these: &[char], those: &[char]| {
            these.iter().copied().filter(|c| !those.contains(c)).collect::<Vec<_>>()
        };
        let mut differences = Vec::new();
        for (points, difference) in [
            (lacking(members, variants), "in the pattern but not among the variants"),
            (lacking(variants, members), "among the variants but not in the pattern"),
            (lacking(&[index], members), "the index but not in the pattern"),
        ] {
            differences
                .extend((!points.is_empty()).then(|| format!("{} is {difference}", code_points(&points))));
        }
        if !differences.is_empty() {
            let message = format!("{rule}: {}.", differences.join("; "));
            self.ruleset.flaws.push(Flaw { kind: FlawKind::PatternMismatch, message });
        }
    }

    /// A unique name made of the comment's words.
    fn rule_name(&self, comment: &str) -> String {
        let words = comment.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = words.collect::<Vec<_>>().join("-");
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name = format!("rule-{name}").trim_end_matches('-').to_owned();
        }
        while self.ruleset.rules.iter().any(|rule| rule.name == name) {
            name = format!("{name}-{}", self.ruleset.rules.len() + 1);
        }
        name
    }
}

fn add_variant(element: &mut Element, target: char, context: Option<Context>) {
    let variant = Variant::new(vec![target], BLOCKED, context);
    if !element.variants.contains(&variant) {
        element.variants.push(variant);
    }
}
