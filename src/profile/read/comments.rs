//! Finds rows that stand in a text table's comments, where a lost line break or a stray `#` puts them.

use hashbrown::HashSet;

use super::{TableLine, parse_code_point};
use crate::profile::model::Ruleset;
use crate::text::{code_point, count};

/// How many such lines get a warning of their own.
const MOST_NAMED: usize = 5;

/// A warning for each line whose comment holds what looks like a row that the table lacks.
pub(super) fn hidden_rows(lines: &[TableLine], ruleset: &Ruleset) -> Vec<String> {
    let listed: HashSet<char> =
        ruleset.listed().flat_map(|element| element.code_points.iter().copied()).collect();
    let found: Vec<(u64, char)> =
        lines.iter().filter_map(|line| Some((line.number, hidden_row(line, &listed)?))).collect();
    let warning = |&(line, c): &(u64, char)| {
        format!(
            "line {line}: a comment holds what looks like a table row for {}, which is not read; if it is one, give it a line of its own",
            code_point(c)
        )
    };
    let mut warnings: Vec<String> = found.iter().take(MOST_NAMED).map(warning).collect();
    if let Some((line, _)) = found.get(MOST_NAMED) {
        let more = count((found.len() - MOST_NAMED) as u64, "more comment");
        warnings.push(format!("from line {line} on, rows may also be lost in {more}"));
    }
    warnings
}

/// A code point as a comment writes it.
struct Mention<'a> {
    code_point: char,
    has_prefix: bool,
    before: &'a str,
    after: &'a str,
}

fn hidden_row(line: &TableLine, listed: &HashSet<char>) -> Option<char> {
    let (content, comment) = line.text.split_once('#')?;
    let follows_row = !content.is_empty() && line.is_row();
    let mentions = mentions(comment);
    let is_row = |&place: &usize| {
        let Mention { code_point, has_prefix, before, after } = mentions[place];
        let next = mentions.get(place + 1);
        let has_columns = after.contains([';', '|']) && !after.contains(char::is_alphabetic);
        if listed.contains(&code_point) {
            // The table has this code point, so only its variants could be lost.
            return has_columns && next.is_some();
        }
        let starts_comment = place == 0 && before.trim_matches(['#', ' ', '\t']).is_empty();
        let is_in_sequence =
            place > 0 && before.trim().is_empty() || next.is_some() && after.trim().is_empty();
        has_columns
            || after.trim_start().starts_with('#')
            || has_prefix && (starts_comment || follows_row && !is_in_sequence)
    };
    (0..mentions.len()).find(is_row).map(|place| mentions[place].code_point)
}

/// The code points in a comment, each with the text that separates it from its neighbours.
fn mentions(comment: &str) -> Vec<Mention<'_>> {
    let mut found: Vec<Mention> = Vec::new();
    let (mut at, mut last_end) = (0, 0);
    let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '+';
    for piece in comment.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let has_prefix = word.contains('+');
        // A bare number is more often a year or a postcode.
        if (has_prefix || word.starts_with('0') || word.contains(char::is_alphabetic))
            && word.contains(|c: char| c.is_ascii_digit() || c == '+')
            && let Ok(code_point) = parse_code_point(word)
        {
            let before = &comment[last_end..at];
            if let Some(previous) = found.last_mut() {
                previous.after = before;
            }
            last_end = at + word.len();
            found.push(Mention { code_point, has_prefix, before, after: &comment[last_end..] });
        }
        at += piece.len();
    }
    found
}
