//! Reads a table in any notation into the model. The content shows the notation, whatever the file's name.
//!
//! `lgr` reads RFC 7940 XML. The text notations are `saudinic`, `core_rules` and `columns`, and `read_text` chooses
//! among them.

mod closure;
mod columns;
mod comments;
mod core_comments;
mod core_pattern;
mod core_rules;
mod lgr;
mod lgr_nodes;
mod lgr_rules;
mod markup;
mod names;
mod preferred;
mod property;
mod saudinic;

use std::io::Read;
use std::path::Path;

pub(super) use closure::close;

use super::model::{Meta, Ruleset};
use crate::error::{Error, Result, bail};
use crate::text::quoted;

/// The largest table, in bytes.
pub const MAX_TABLE: u64 = 64 << 20;

/// Reads the file of a table, a policy or a list of reserved labels, and refuses one that is too large.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_TABLE + 1).read_to_end(&mut content));
    match read {
        Ok(size) if size as u64 > MAX_TABLE => Err(too_large().in_file(path.display())),
        Ok(_) => Ok(content),
        Err(error) => Err(Error::from(error).in_file(path.display())),
    }
}

pub(super) fn too_large() -> Error {
    Error::new("the table is larger than the limit of 64 MiB")
}

/// Reads a table in any format.
pub fn read(bytes: &[u8]) -> Result<Ruleset> {
    // Invalid UTF-8 is tolerated: old tables have comments in many encodings, and only their ASCII text counts.
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let mut ruleset = if text.trim_start().starts_with('<') {
        markup::refuse_html(&text)?;
        lgr::read(&text)?
    } else {
        read_text(&text)?
    };
    if ruleset.elements.is_empty() {
        bail!("the table lists no code point; a table is RFC 7940 XML, or text with rows such as U+0627");
    }
    close(&mut ruleset)?;
    Ok(ruleset)
}

fn read_text(text: &str) -> Result<Ruleset> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<TableLine> =
        (1..).zip(text.lines()).map(|(number, text)| TableLine { number, text: text.trim() }).collect();
    let lines = core_comments::uncover_rules(&lines);
    let mut ruleset = if saudinic::is_its_notation(&lines) {
        saudinic::read(&lines)?
    } else if core_rules::is_its_notation(&lines) {
        core_rules::read(&lines)?
    } else {
        columns::read(&lines)?
    };
    let hidden_rows = comments::hidden_rows(&lines, &ruleset);
    ruleset.warnings.extend(hidden_rows);
    Ok(ruleset)
}

/// Takes a header's `Key: value` line, and says whether the key is one that states no rule.
fn read_heading(key: &str, value: &str, meta: &mut Meta) -> bool {
    let value = value.trim().to_owned();
    match key.trim().to_ascii_lowercase().as_str() {
        "version" | "version number" => meta.version = Some(value),
        // RFC 7940 §4.3.2 takes only 2012-03-30 and the like, and `export` writes it there.
        "effective date" => meta.date = value.split('-').map(str::len).eq([4, 2, 2]).then_some(value),
        "language tag" | "script/language identifier" => meta.languages.push(value),
        "registry" | "tld" | "script" | "language" | "contact" | "address" | "telephone" | "email"
        | "website" | "url" => {}
        _ => return false,
    }
    true
}

/// A trimmed line of a text table.
#[derive(Clone, Copy)]
struct TableLine<'a> {
    number: u64,
    text: &'a str,
}

impl<'a> TableLine<'a> {
    /// The line without its comment.
    fn content(&self) -> &'a str {
        self.text.split('#').next().unwrap_or_default().trim()
    }

    /// Whether the line starts as a table's row does.
    fn is_row(&self) -> bool {
        let first =
            self.text.split(|c: char| !c.is_ascii_alphanumeric() && c != '+').next().unwrap_or_default();
        let after = self.text[first.len()..].trim_start();
        let is_number = first.len() >= 4 && first.bytes().filter(u8::is_ascii_digit).count() >= 3;
        let is_hex = first.starts_with(|c: char| c.is_ascii_digit()) && first.contains(char::is_alphabetic);
        // A title may start with a year, so a bare number counts only where a row could go on.
        // A damaged row, such as `V+0061`, `U0061` or `064G;`, counts too, so that it is reported.
        matches!(first.as_bytes(), [_, b'+', ..])
            || is_number && (first.trim_start_matches('U').starts_with('0') || after.starts_with([';', '|']))
            || parse_code_point(first).is_ok()
                && (after.is_empty() || after.starts_with([';', '(', '|', '#']) || is_hex)
    }

    fn blame(&self, error: Error) -> Error {
        error.at_line(self.number)
    }
}

/// Parses a code point such as `U+0643` or `0643`.
fn parse_code_point(text: &str) -> Result<char> {
    let digits =
        ["U+", "u+"].iter().find_map(|prefix| text.trim().strip_prefix(prefix)).unwrap_or(text.trim());
    let well_formed = (4..=8).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    match u32::from_str_radix(digits, 16).ok().filter(|_| well_formed).and_then(char::from_u32) {
        Some(c) => Ok(c),
        None => bail!("{} is not a code point; write one as four to six hex digits", quoted(text.trim())),
    }
}

/// Parses code points with blanks between them.
fn parse_sequence(text: &str) -> Result<Vec<char>> {
    text.split_whitespace().map(parse_code_point).collect()
}

/// Parses code points with commas or blanks between them.
fn parse_list(text: &str) -> Result<Vec<char>> {
    parse_sequence(&text.replace(',', " "))
}
