//! Finds rules in CORE's notation that stand in comments. Registries publish tables that way for programs that know
//! only rows.

use super::TableLine;
use super::core_rules::{
    ACTION, COMMENT, INDEX, LOOK_AHEAD, LOOK_BEHIND, PATTERN, VARIANTS, field, misspelt_field,
};

/// The lines, with the `#` taken off those that belong to a rule.
pub(super) fn uncover_rules<'a>(lines: &[TableLine<'a>]) -> Vec<TableLine<'a>> {
    let mut lines = lines.to_vec();
    let is_pattern =
        |line: TableLine| field(&line).is_some_and(|(field, value)| field == PATTERN && !is_prose(value));
    if !lines.iter().filter_map(uncommented).any(is_pattern) {
        return lines;
    }
    // The fields of the rule being read, and the `Comment:` that would name the next.
    let mut open = Vec::new();
    let mut title: Option<(usize, TableLine)> = None;
    for place in 0..lines.len() {
        let Some(line) = uncommented(&lines[place]) else {
            if !lines[place].text.is_empty() {
                title = None;
            }
            continue;
        };
        match field(&line) {
            Some((COMMENT, _)) if open.is_empty() => {
                title = Some((place, line));
                continue;
            }
            Some((field, value)) if !open.is_empty() || starts_rule(field, value) => open.push(field),
            // Inside a rule, a line that is no field must be refused, because skipping it could change the rule.
            None if !open.is_empty() || misspelt_field(&line).is_some() => {}
            _ => continue,
        }
        lines[place] = line;
        if let Some((place, title)) = title.take() {
            lines[place] = title;
        }
        if open.contains(&ACTION) || open.contains(&INDEX) && open.contains(&VARIANTS) {
            open.clear();
        }
    }
    lines
}

/// The text of a line that is all comment. A line that only draws a separator has no text.
fn uncommented<'a>(line: &TableLine<'a>) -> Option<TableLine<'a>> {
    let text = line.text.strip_prefix('#')?.trim_start_matches('#').trim();
    let is_ruled = text.chars().all(|c| "-=_*# ".contains(c));
    Some(TableLine { text: if is_ruled { "" } else { text }, ..*line })
}

/// Whether a field starts a rule. A heading such as `Variants: none` does not.
fn starts_rule(field: usize, value: TableLine) -> bool {
    match field {
        LOOK_BEHIND | PATTERN | LOOK_AHEAD => !is_prose(value),
        ACTION => value.content().eq_ignore_ascii_case("reject"),
        _ => value.content().starts_with("U+"),
    }
}

/// Whether a value describes its field, as in `Pattern: the character to match`.
fn is_prose(value: TableLine) -> bool {
    let text = value.content();
    !text.contains(['{', '^', '$', '+'])
        && text.split(|c: char| !c.is_lowercase()).any(|word| word.len() >= 3)
}
