//! Turns whole names from the form they are typed in into the form that reports use.
//!
//! A *normalised* name is in lower case, has A-labels in place of U-labels, and has no final dot.

use icu_normalizer::ComposingNormalizerBorrowed;

use super::{ACE_PREFIX, ULabel};

/// The root zone's name.
pub const ROOT: &str = ".";
/// The most bytes in a name without its final dot (RFC 1035 §2.3.4).
pub const MAX_NAME: usize = 253;
/// The limit on the length of typed text. It is far above any real name, and keeps Punycode, which is quadratic,
/// quick.
const MAX_TYPED: usize = 2048;

/// Why some text is no domain name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum BadName {
    #[error("is empty")]
    Empty,
    #[error("has an empty label")]
    EmptyLabel,
    #[error("is longer than the 253 bytes that a domain name can have")]
    TooLong,
    #[error("has lost characters to a wrong encoding; export it as UTF-8, or give --encoding")]
    LostCharacters,
    #[error("is not a domain name")]
    NotAName,
}

/// Whether a character is one of the marks that editors put around right-to-left text. ZWNJ is not one.
pub fn is_bidi_mark(c: char) -> bool {
    matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Whether a character separates labels (RFC 3490 §3.1).
#[inline]
pub fn is_dot(c: char) -> bool {
    matches!(c, '.' | '\u{3002}' | '\u{FF0E}' | '\u{FF61}')
}

/// The text without blanks, bidi marks and byte order marks at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => trim_any(text),
    }
}

#[inline(never)]
fn trim_any(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_bidi_mark(c) || c == '\u{FEFF}')
}

/// Whether a name has only lower-case letters, digits and hyphens, in labels that are not empty. Nearly every name
/// passes this test, and so needs no more work.
#[inline]
pub fn is_normal(name: &[u8]) -> bool {
    const STEP: usize = 16;
    let fits = |one: u8, next: u8| {
        next.is_ascii_lowercase() | next.is_ascii_digit() | (next == b'-') | (next == b'.') & (one != b'.')
    };
    let all_fit =
        |bytes: &[u8]| bytes.iter().zip(&bytes[1..]).fold(true, |all, (&one, &next)| all & fits(one, next));
    let (Some(&first), Some(&last)) = (name.first(), name.last()) else { return false };
    // The name is checked one vector at a time, and the last vector overlaps the one before.
    let are_inner_fit = match name.last_chunk::<{ STEP + 1 }>() {
        Some(end) => name
            .array_windows::<{ STEP + 1 }>()
            .step_by(STEP)
            .fold(all_fit(end), |all, step| all & all_fit(step)),
        None => all_fit(name),
    };
    are_inner_fit && fits(b'.', first) && last != b'.' && name.len() <= MAX_NAME
}

/// Appends a name in lower-case A-label form, with no final dot.
pub fn normalise_into(typed: &str, out: &mut String) -> Result<(), BadName> {
    let typed = trim(typed);
    let typed = typed.strip_suffix(is_dot).unwrap_or(typed);
    if typed.len() > MAX_TYPED {
        return Err(BadName::TooLong);
    }
    let start = out.len();
    if typed.is_ascii() {
        out.push_str(typed);
        out[start..].make_ascii_lowercase();
    } else if typed.contains('\u{FFFD}') {
        return Err(BadName::LostCharacters);
    } else if typed.contains([' ', '\t', '/']) {
        return Err(BadName::NotAName);
    } else {
        let lower = lower_case(&typed.replace(is_bidi_mark, ""));
        let mut points = Vec::with_capacity(lower.len());
        points.extend(ComposingNormalizerBorrowed::new_nfc().normalize(&lower).chars());
        for label in points.split(|&c| is_dot(c)) {
            super::encode(label, out).map_err(|_| BadName::TooLong)?;
            out.push('.');
        }
        out.pop();
    }
    let name = &out.as_bytes()[start..];
    let pairs = name.iter().zip(name.get(1..).unwrap_or_default());
    // The fold has no early exit, so that it compiles to vector code.
    let doubled = pairs.fold(false, |any, (&a, &b)| any | (a == b'.') & (b == b'.'));
    match name {
        [] => Err(BadName::Empty),
        [b'.', ..] | [.., b'.'] => Err(BadName::EmptyLabel),
        _ if doubled => Err(BadName::EmptyLabel),
        _ => Ok(()),
    }
}

/// Lower-cases each label alone, because otherwise the zone would decide whether a label ends in a final sigma.
/// Cherokee stays as it is, because its capitals are the letters that IDNA2008 permits.
fn lower_case(name: &str) -> String {
    let is_kept = |c: char| is_dot(c) || matches!(c, '\u{13A0}'..='\u{13F5}');
    let mut lower = String::with_capacity(name.len());
    for piece in name.split_inclusive(is_kept) {
        let letters = piece.strip_suffix(is_kept).unwrap_or(piece);
        lower.push_str(&letters.to_lowercase());
        lower.push_str(&piece[letters.len()..]);
    }
    lower
}

/// A name in lower-case A-label form, with no final dot; the root is `.`.
pub fn normalise(typed: &str) -> Result<String, BadName> {
    if trim(typed) == ROOT {
        return Ok(ROOT.to_owned());
    }
    let mut name = String::new();
    normalise_into(typed, &mut name).map(|()| name)
}

/// Whether the text has only what host and service names have.
pub fn is_host_text(text: &[u8]) -> bool {
    // The fold has no early exit, so that it compiles to vector code.
    text.iter().fold(true, |all, &byte| {
        all & (byte.is_ascii_alphanumeric() | matches!(byte, b'-' | b'.' | b'_' | b'*'))
    })
}

/// Whether any label of a normalised name is an IDN.
#[inline]
pub fn has_idn(name: &str) -> bool {
    name.as_bytes().split(|&byte| byte == b'.').any(|label| label.starts_with(ACE_PREFIX.as_bytes()))
}

/// A normalised name's leftmost label and its zone.
pub fn split(domain: &str) -> (&str, &str) {
    match memchr::memchr(b'.', domain.as_bytes()) {
        Some(dot) => (&domain[..dot], &domain[dot + 1..]),
        None => (domain, ROOT),
    }
}

/// A name and each of its ancestors, without the root.
pub fn ancestry(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| name.split_once('.').map(|(_, parent)| parent))
}

/// The last label of a zone.
pub fn tld(zone: &str) -> &str {
    zone.rsplit('.').next().unwrap_or_default()
}

/// The name of a label in a zone.
pub fn join(label: &str, zone: &str) -> String {
    if zone == ROOT { label.to_owned() } else { [label, ".", zone].concat() }
}

/// The registration that a host name belongs to, where no zone is given: it starts at the leftmost
/// IDN label that is not the last, or else at the leftmost label.
pub fn registered_part(name: &str) -> &str {
    let mut rest = name;
    while let Some(dot) = memchr::memchr(b'.', rest.as_bytes()) {
        if rest.starts_with(ACE_PREFIX) {
            return rest;
        }
        rest = &rest[dot + 1..];
    }
    name
}

/// The end of a name from the label directly under `zone`, if the name is below it.
pub fn part_under<'a>(name: &'a str, zone: &str) -> Option<&'a str> {
    let below = if zone == ROOT { name } else { name.strip_suffix(zone)?.strip_suffix('.')? };
    Some(&name[below.rfind('.').map_or(0, |dot| dot + 1)..])
}

/// A normalised name with every label that decodes in Unicode.
pub fn to_unicode(domain: &str) -> String {
    let (mut unicode, mut points) = (String::with_capacity(2 * domain.len()), ULabel::new());
    for label in domain.split('.') {
        points.clear();
        if label.starts_with(ACE_PREFIX) {
            let _ = super::decode(label, &mut points);
        }
        if points.is_empty() {
            unicode.push_str(label)
        } else {
            unicode.extend(&points)
        }
        unicode.push('.');
    }
    unicode.pop();
    unicode
}

/// A name for people to read: `ایران (xn--mgba3a4f16a)` for an IDN, and just `example` otherwise.
pub fn both_forms(name: &str) -> String {
    match to_unicode(name) {
        unicode if unicode == name => unicode,
        unicode => format!("{unicode} ({name})"),
    }
}

/// A message, with the Unicode form after each name that it has only in Punycode.
pub fn with_unicode(message: &str) -> String {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || "-._*".contains(c);
    let (mut shown, mut rest) = (String::new(), message);
    while let Some(start) = rest.find(is_in_name) {
        let length = rest[start..].find(|c| !is_in_name(c)).unwrap_or(rest.len() - start);
        let name = rest[start..start + length].trim_end_matches('.').to_ascii_lowercase();
        let is_quoted = rest[start + length..].starts_with('"');
        let end = start + if is_quoted { length + 1 } else { name.len().max(1) };
        shown += &rest[..end];
        rest = &rest[end..];
        let unicode = Some(&name).filter(|name| has_idn(name)).map(|name| to_unicode(name));
        if let Some(unicode) = unicode.filter(|unicode| !message.contains(unicode) && *unicode != name) {
            shown += &format!(" ({unicode})");
        }
    }
    shown + rest
}
