//! Comments in lists and dumps.

use crate::name::domain;

/// Whether a first cell starts a comment, and is not a spreadsheet's error in place of a name.
pub fn is_comment(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| !is_error_code(rest.trim_end()))
}

/// Whether the text after a `#` is like `REF!`, `DIV/0!`, `NAME?` or `N/A`. Spreadsheets add errors with
/// each release and translate them, so the shape decides and not a list.
fn is_error_code(code: &str) -> bool {
    let is_one_word = code.chars().all(|c| c.is_uppercase() || c.is_ascii_digit() || "/_!?¡¿".contains(c));
    is_one_word
        && code.starts_with(|c: char| !c.is_ascii_digit())
        && code.len() > 1
        && code.contains(['!', '?', '/', '_'])
}

/// A list's line, parted into what may be a name and its comment.
pub fn split_comment(line: &str) -> (&str, &str) {
    let line = domain::trim(line);
    if is_comment(line) || line.starts_with(';') || line.split(' ').next() == Some("//") {
        return ("", line);
    }
    let end = memchr::memchr_iter(b'#', line.as_bytes()).find(|&at| line[..at].ends_with([' ', '\t']));
    line.split_at(end.unwrap_or(line.len()))
}
