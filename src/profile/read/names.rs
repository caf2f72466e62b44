//! Strips a character's name that follows its row with no `#`, as in `U+0627 ARABIC LETTER ALEF`.

use super::parse_code_point;
use crate::error::{Result, bail};
use crate::text::quoted;

/// The row without the name. Text that could be a code point or a variant is never taken for a name.
pub(super) fn strip(row: &str) -> Result<&str> {
    let Some(start) = name_start(row) else { return Ok(row) };
    let (columns, name) = row.split_at(start);
    let mut words = name.split(|c: char| c.is_whitespace() || ";|,:()[]=".contains(c));
    if let Some(word) = words.find(|word| is_code_point_in_prose(word)) {
        bail!(
            "{} stands after {}, so it could be a variant, the end of a range or another row; give each row a line, and start a comment with #",
            quoted(word),
            quoted(name.split_whitespace().next().unwrap_or_default())
        );
    }
    let own: Vec<char> = columns.split([' ', '\t', ';', '|']).flat_map(parse_code_point).collect();
    let has_word = name.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().count() >= 3);
    let is_own_glyph = name.chars().all(|c| !c.is_alphanumeric() || own.contains(&c));
    Ok(if has_word || is_own_glyph { columns } else { row })
}

/// Where the first word that is no part of the columns starts, unless that is the row's first.
fn name_start(row: &str) -> Option<usize> {
    let is_separator = |c: char| c.is_whitespace() || c == ';' || c == '|';
    let mut at = 0;
    for piece in row.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let is_joining_type = matches!(word, "L" | "R" | "D" | "U" | "T");
        if at > 0 && !word.is_empty() && !is_joining_type && !is_in_columns(word) {
            return Some(at);
        }
        at += piece.len();
    }
    None
}

/// Whether a word is a code point, even a damaged one such as `V+0061` or `064G`, or a list of references.
fn is_in_columns(word: &str) -> bool {
    let is_punctuation = |c: char| ",:()".contains(c);
    word.contains('+')
        || word.split([',', ':', '-']).any(|part| parse_code_point(part).is_ok())
        || word.bytes().filter(u8::is_ascii_digit).count() >= 3
        || word.contains(is_punctuation) && word.chars().all(|c| is_punctuation(c) || c.is_ascii_digit())
}

/// Whether a word is a code point, and not a part of a character's name such as `FACE` or `IDEOGRAPH-4E00`.
fn is_code_point_in_prose(word: &str) -> bool {
    word.to_ascii_uppercase().contains("U+")
        || parse_code_point(word.trim_matches(['-', '.'])).is_ok()
            && word.contains(|c: char| c.is_ascii_digit())
}
