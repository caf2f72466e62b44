//! The *exact reader*: reads one entry of a zone file byte by byte (RFC 1035 §5.1). The fast paths must agree
//! with it.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::name::has_ace_prefix;
use crate::source::text::{MAX_RECORD, after_line_end, count_lines};

/// The most fields that are needed: owner, age, TTL, class, type, and an SOA's data up to its serial.
const FIELDS: usize = 8;

/// A record, a directive, or a line with neither.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct ZoneEntry {
    /// The first fields; record data past them is skipped.
    pub fields: ArrayVec<Range<usize>, FIELDS>,
    /// Where the next entry starts.
    pub end: usize,
    pub lines: u64,
    /// A quoted string has a line end in it.
    pub has_long_string: bool,
    pub fault: Option<&'static str>,
}

/// Reads the entry at `start`. Returns `None` if its first line is longer than [`MAX_RECORD`].
pub(super) fn read(text: &[u8], start: usize) -> Option<ZoneEntry> {
    let text = &text[..text.len().min(start + MAX_RECORD + 2)];
    let line_end =
        |from: usize| memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |end| from + end);
    let first_end = Some(line_end(start)).filter(|end| end - start <= MAX_RECORD)?;
    let mut entry = ZoneEntry::default();
    let (mut at, mut depth, mut opened_before) = (start, 0, 0);
    let fault = loop {
        match text.get(at) {
            None | Some(b'\n' | b'\r') if depth == 0 => break None,
            None => break Some(OPEN_PARENTHESIS),
            Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
            Some(b';') => at = line_end(at),
            // A second parenthesis on a later line belongs to the next record, so the first was never closed.
            Some(b'(') if depth > 0 && at > opened_before => break Some(OPEN_PARENTHESIS),
            Some(b'(') => {
                opened_before = if at < first_end { first_end } else { opened_before.max(at) };
                at += 1;
                depth += 1;
            }
            Some(b')') if depth == 0 => break Some("a closing parenthesis has no opening one"),
            Some(b')') => (at, depth) = (at + 1, depth - 1),
            Some(_) => match field_end(text, at) {
                Ok(end) => {
                    entry.has_long_string |= end > first_end && count_lines(&text[at..end]) > 0;
                    let _ = entry.fields.try_push(at..end);
                    at = end;
                }
                Err(fault) => break Some(fault),
            },
        }
    };
    entry.fault = fault.or((at - start > MAX_RECORD).then_some("the record goes on past the limit of 1 MiB"));
    if entry.fault.is_some() {
        // Only the first line is lost; the names after it are still read.
        entry.fields.retain(|field| field.end <= first_end);
        at = first_end;
    }
    entry.end = after_line_end(text, at);
    entry.lines = 1 + if at > first_end { count_lines(&text[start..at]) } else { 0 };
    Some(entry)
}

const OPEN_PARENTHESIS: &str = "a parenthesis is opened here and not closed within the limit of 1 MiB";
const OPEN_QUOTE: &str = "a quote is opened here and not closed";

fn ends_field(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b';' | b'(' | b')')
}

fn field_end(text: &[u8], mut at: usize) -> Result<usize, &'static str> {
    let (mut quoted, mut is_long) = (false, false);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'*'..=b':' | b'<'..=b'[' | b']'.. => {}
            0 => return Err("the record has NUL bytes, so the file is damaged"),
            // A line's end is never escaped away, or the next name would vanish into this record.
            b'\\' if !matches!(text.get(at + 1), None | Some(b'\n' | b'\r')) => at += 1,
            b'"' => {
                quoted = !quoted;
                // A stray quote has paired with the one that opens another record's string.
                if is_long && !quoted && text.get(at + 1).is_some_and(|&next| !ends_field(next)) {
                    return Err(OPEN_QUOTE);
                }
            }
            b'\n' | b'\r' if quoted => is_long = true,
            _ if !quoted && ends_field(byte) => break,
            _ => {}
        }
        at += 1;
    }
    if quoted { Err(OPEN_QUOTE) } else { Ok(at) }
}

/// What a record's type means for the audit. A later variant is a stronger sign of a registration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RecordKind {
    Soa,
    /// NSEC3, RRSIG and TSIG, whose owners need not be registrations.
    Signing,
    Other,
    /// CNAME and DNAME.
    Alias,
    Ns,
}

impl RecordKind {
    /// Whether a record of this type can make a registration of its owner.
    pub fn can_register(self, owner: &str) -> bool {
        self == Self::Ns || self > Self::Signing && !owner.starts_with(['_', '*'])
    }
}

fn is_any(field: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()))
}

/// The number in `TYPE2` or `CLASS1` (RFC 3597 §5).
fn numbered(field: &[u8], prefix: &str) -> Option<u16> {
    let (_, digits) = field.split_at_checked(prefix.len()).filter(|(start, _)| is_any(start, &[prefix]))?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

pub(super) fn is_class(field: &[u8]) -> bool {
    is_any(field, &["in", "ch", "hs", "cs", "any", "none"]) || numbered(field, "class").is_some()
}

/// Whether a record's data is free text.
pub(super) fn is_text(text: &[u8], fields: &[Range<usize>]) -> bool {
    find_type(text, fields).is_some_and(|(number, _)| is_any(&text[fields[number].clone()], &["txt", "spf"]))
}

fn is_ttl(field: &[u8]) -> bool {
    field[0].is_ascii_digit()
        && field.iter().all(|byte| byte.is_ascii_digit() || b"smhdw".contains(&byte.to_ascii_lowercase()))
}

/// Windows DNS stamps a record that may be scavenged: `[AGE:3604499]`, or `[Aging:…]` from `dnscmd`.
fn is_age(field: &[u8]) -> bool {
    field.get(..3).is_some_and(|start| is_any(start, &["[ag"]))
        && field.contains(&b':')
        && field.ends_with(b"]")
}

/// Finds the type among the fields after the owner, past a TTL and a class in either order.
pub(super) fn find_type(text: &[u8], fields: &[Range<usize>]) -> Option<(usize, RecordKind)> {
    let (mut has_ttl, mut has_class) = (false, false);
    for (number, field) in fields.iter().map(|field| &text[field.clone()]).enumerate() {
        let seen = match field {
            _ if is_ttl(field) => &mut has_ttl,
            _ if is_class(field) => &mut has_class,
            _ if is_age(field) => continue,
            _ => return Some((number, kind(field)?)),
        };
        if std::mem::replace(seen, true) {
            break;
        }
    }
    None
}

fn kind(field: &[u8]) -> Option<RecordKind> {
    let is_word = field[0].is_ascii_alphabetic()
        && field.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let is = |name, number| is_any(field, &[name]) || numbered(field, "type") == Some(number);
    Some(match () {
        // Such a field is an indented owner, and must not be taken for an unknown type.
        () if !is_word || has_ace_prefix(field) => return None,
        () if is("ns", 2) => RecordKind::Ns,
        () if is("soa", 6) => RecordKind::Soa,
        () if is("rrsig", 46) || is("nsec3", 50) || is("tsig", 250) => RecordKind::Signing,
        () if is("cname", 5) || is("dname", 39) => RecordKind::Alias,
        () => RecordKind::Other,
    })
}

/// Whether a line is almost certainly from a zone file.
pub(in crate::input) fn is_typical_line(line: &[u8]) -> bool {
    let Some(ZoneEntry { fields, .. }) = read(line, 0).filter(|entry| !entry.fields.is_empty()) else {
        return false;
    };
    let field = |number: usize| &line[fields[number].clone()];
    if is_any(field(0), &["$origin", "$ttl", "$include", "$generate"]) {
        return true;
    }
    let first = usize::from(fields[0].start == 0);
    let Some((number, _)) = find_type(line, &fields[first..]).filter(|_| !field(0).contains(&b',')) else {
        return false;
    };
    let (kind, has_class) =
        (field(first + number), (first..first + number).any(|number| is_class(field(number))));
    let data = fields.get(first + number + 1).map(|data| &line[data.clone()]);
    is_any(
        kind,
        &["ns", "soa", "cname", "dname", "ds", "aaaa", "txt", "mx", "rrsig", "nsec", "nsec3", "dnskey"],
    ) && (data.is_some() || has_class)
        || is_any(kind, &["a"])
            && data.is_some_and(|data| data.iter().filter(|&&byte| byte == b'.').count() == 3)
        || has_class && data.is_some() && field(0).ends_with(b".")
}
