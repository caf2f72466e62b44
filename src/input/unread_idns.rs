//! An *unread IDN* stands in a cell, a title or a table that gave no name. It may be a registration that the
//! audit lacks, so it makes the audit incomplete, unless it has a row from elsewhere or is an audited zone.

use std::sync::Arc;

use super::lexicon::{Kind, fold};
use super::registrations::Registrations;
use super::value::name::{LIST_SEPARATORS, is_idn, is_server, is_tld};
use crate::hint::{Cause, Hint};
use crate::name::{ACE_PREFIX, domain};
use crate::table::ITEM;
use crate::text::{count, quoted};

/// A column, a title or a table that gives no names.
#[derive(Debug, Default)]
pub struct SearchedPlace {
    /// What a message calls the place, such as "the column `note`".
    pub description: String,
    pub remedy: &'static str,
    pub hints: Vec<Hint>,
    /// A single word in Unicode is a label here. Elsewhere it is somebody's name, or a town's.
    pub has_labels: bool,
}

pub struct UnreadIdn {
    /// The name in its normal form, from its IDN label on.
    name: Box<str>,
    pub line: u64,
    place: Arc<SearchedPlace>,
    /// The name is Unicode text that ends in no TLD, as `ذ.م.م` is. Such text is a name only under an audited zone.
    needs_audited_zone: bool,
}

/// Whether some text, or that of many cells end to end, may have an IDN.
#[inline]
pub fn may_have_idn(text: &[u8]) -> bool {
    // The loop has no early exit, so that it compiles to vector code.
    let pairs = text.iter().zip(text.get(1..).unwrap_or_default());
    pairs.fold(false, |any, (&one, &next)| any | (next >= 0x80) | (one == b'-') & (next == b'-'))
}

/// Whether text may have more than single words: a dot, or the hyphens of an A-label. The dots of other scripts
/// start with these bytes in UTF-8.
#[inline]
fn may_have_name(text: &[u8]) -> bool {
    memchr::memchr3(b'.', 0xE3, 0xEF, text).is_some() || text.windows(2).any(|pair| pair == b"--")
}

/// Whether a character ends a word that may be a name.
pub fn ends_word(c: char) -> bool {
    c.is_whitespace()
        || c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.' | '_' | '@')
        || matches!(c, '،' | '؛' | '؟' | '«' | '»' | '“' | '”')
}

/// Whether some text has an A-label, or a Unicode name that ends in a TLD.
pub fn has_idn_name(text: &str) -> bool {
    may_have_idn(text.as_bytes()) && idns(text, false).any(|(name, needs_zone)| !needs_zone && !is_tld(&name))
}

/// Each IDN in some text, and whether it is one only under an audited zone.
fn idns(text: &str, has_labels: bool) -> impl Iterator<Item = (String, bool)> {
    let is_item = move |word: &str| {
        let mut items = text.split(|c| c == ITEM || LIST_SEPARATORS.contains(&c));
        items.any(|item| domain::trim(item) == word)
            && ![Kind::Yes, Kind::No].iter().any(|flag| flag.has(&fold(word)))
    };
    let words = text
        .split(ends_word)
        .map(|word| domain::trim(word).trim_matches(|c| domain::is_dot(c) || "-_".contains(c)));
    // A mail address is a holder's, and says nothing of what is registered.
    let words = words.filter(|word| is_idn(word) && !word.contains('@'));
    words
        .filter(move |word| word.is_ascii() || word.contains(domain::is_dot) || has_labels && is_item(word))
        .filter_map(move |word| {
            let name = domain::normalise(word).ok()?;
            let registered = domain::registered_part(&name);
            let is_name_server = registered.len() < name.len() && is_server(&name);
            let needs_zone = !word.is_ascii() && !has_labels && !is_tld(domain::tld(&name));
            (registered.starts_with(ACE_PREFIX) && !is_name_server)
                .then(|| (registered.to_owned(), needs_zone))
        })
}

impl SearchedPlace {
    /// Adds the IDNs in some text, apart from `own`, which is the name of its row.
    #[inline]
    pub fn search(self: &Arc<Self>, text: &str, own: &str, line: u64, found: &mut Vec<UnreadIdn>) {
        if may_have_idn(text.as_bytes()) && (self.has_labels || may_have_name(text.as_bytes())) {
            for (name, needs_audited_zone) in idns(text, self.has_labels) {
                // An abbreviation comes again in row after row, and once is enough.
                let is_repeat = found
                    .iter()
                    .rev()
                    .take(8)
                    .any(|last| *last.name == name && Arc::ptr_eq(&last.place, self));
                if name != own && name != domain::split(own).0 && !is_repeat {
                    found.push(UnreadIdn {
                        name: name.into(),
                        line,
                        place: self.clone(),
                        needs_audited_zone,
                    });
                }
            }
        }
    }
}

/// Whether a name has a row, or lies under an IDN that has. A bare label may have its row in any zone.
fn has_row(name: &str, registrations: &Registrations) -> bool {
    let mut ends =
        domain::ancestry(name).filter(|end| *end == name || end.starts_with(ACE_PREFIX) && end.contains('.'));
    let starts_a_name = |prefix: String| {
        registrations.first_from(&prefix).is_some_and(|(_, found)| found.starts_with(&prefix))
    };
    ends.any(|end| registrations.find(end).is_some() || !registrations.others.flags_of(end).is_empty())
        || !name.contains('.') && starts_a_name(format!("{name}."))
}

/// Makes one unreadable record for each place that has IDNs without a row, with the line of the first IDN.
pub fn without_rows(
    mut unread: Vec<UnreadIdn>,
    registrations: &Registrations,
    is_audited_zone: impl Fn(&str) -> bool,
) -> Vec<(u64, Cause)> {
    unread.retain(|idn| {
        let is_name = !idn.needs_audited_zone || domain::ancestry(&idn.name).skip(1).any(&is_audited_zone);
        is_name && !has_row(&idn.name, registrations) && !is_audited_zone(&idn.name)
    });
    unread.sort_by(|one, other| {
        (&one.place.description, one.line).cmp(&(&other.place.description, other.line))
    });
    let record = |same: &[UnreadIdn]| {
        let UnreadIdn { name, line, place, .. } = &same[0];
        let others = same.iter().map(|other| &other.name).collect::<hashbrown::HashSet<_>>().len() as u64 - 1;
        let more = if others > 0 { format!(", and {}", count(others, "other")) } else { String::new() };
        let (description, unicode) = (&place.description, quoted(&domain::to_unicode(name)));
        let text = format!(
            "{description} has an IDN that is not audited, {name} ({unicode}){more}; {}",
            place.remedy
        );
        (*line, Cause::new(text, place.hints.clone()))
    };
    unread.chunk_by(|one, other| one.place.description == other.place.description).map(record).collect()
}
