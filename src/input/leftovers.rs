//! IDNs in what a plan left unused, which got no row from anywhere else.

use std::sync::Arc;

use super::registrations::Registrations;
use super::settings::Ascii;
use super::value::name::{LIST_SEPARATORS, host_of, is_idn, is_server, is_tld};
use crate::name::{ACE_PREFIX, domain};
use crate::table::ITEM;
use crate::words::{count, quoted};

/// A column, a title or a sheet that gives no names.
#[derive(Debug)]
pub struct Place {
    /// As in "the column `note`".
    pub name: String,
    pub remedy: &'static str,
    /// Names are to be expected there, so one makes the audit incomplete.
    pub is_grave: bool,
    pub words: Words,
    /// It has name servers, so a host under an IDN is no registration.
    pub has_hosts: bool,
}

/// What a single word in Unicode is in some place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Words {
    /// Somebody's name, or a town's.
    Prose,
    /// It is told, but never makes the audit incomplete.
    PossibleLabels,
    Labels,
}

pub struct Leftover {
    /// Normalised. An IDN starts at its IDN label.
    pub name: Box<str>,
    pub line: u64,
    pub is_grave: bool,
    pub place: Arc<Place>,
}

impl Leftover {
    /// Whether it is a TLD, in a place that is not known to have labels.
    fn may_be_zone(&self) -> bool {
        self.place.words == Words::Prose && is_tld(&self.name)
    }

    /// The TLD of an ASCII name that may be no registration. It collides with nothing in other TLDs.
    fn doubtful_tld(&self) -> Option<&str> {
        let (_, tld) = self.name.rsplit_once('.')?;
        (!self.is_grave && !self.name.starts_with(ACE_PREFIX)).then_some(tld)
    }
}

/// Whether some text, or that of many cells end to end, may have an IDN.
#[inline]
pub fn may_have_idn(text: &[u8]) -> bool {
    // No early exit, so that this compiles to vector code.
    let pairs = text.iter().zip(text.get(1..).unwrap_or_default());
    pairs.fold(false, |any, (&one, &next)| any | (next >= 0x80) | (one == b'-') & (next == b'-'))
}

/// Whether a character ends a word that may be a name.
pub fn is_break(c: char) -> bool {
    c.is_whitespace()
        || c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.' | '_' | '@')
        || matches!(c, '،' | '؛' | '؟' | '«' | '»' | '“' | '”')
}

/// Whether a character ends an item of a list in one cell.
fn is_item_end(c: char) -> bool {
    c == ITEM || LIST_SEPARATORS.contains(&c)
}

impl Place {
    pub fn new(name: impl ToString, remedy: &'static str, is_grave: bool) -> Self {
        Self { name: name.to_string(), remedy, is_grave, words: Words::Prose, has_hosts: false }
    }

    pub fn with_words(&self, words: Words) -> Arc<Self> {
        Arc::new(Self { words, name: self.name.clone(), ..*self })
    }

    /// Adds the IDNs in some text, apart from the labels of `own`, which is its row's name.
    #[inline]
    pub fn search(self: &Arc<Self>, text: &str, own: &str, line: u64, found: &mut Vec<Leftover>) {
        let has_more_than_words = || text.contains('.') || text.contains("--");
        if may_have_idn(text.as_bytes()) && (self.words != Words::Prose || has_more_than_words()) {
            found.extend(self.idns(text, own).map(|name| Leftover {
                name: name.into(),
                line,
                is_grave: self.is_grave && (self.words == Words::Labels || has_more_than_words()),
                place: self.clone(),
            }));
        }
    }

    /// The name in a cell, if it has an ASCII label that this audit judges or that may collide.
    pub fn kept_ascii_name(&self, cell: &str, ascii: Ascii) -> Option<String> {
        let name = domain::normalise(&host_of(cell)).ok()?;
        let is_name = (name.contains('.') || self.words != Words::Prose) && !is_server(&name);
        let is_kept = domain::ancestry(&name)
            .any(|end| (end == name || end.contains('.')) && ascii.keeps(end.as_bytes()));
        (is_name && is_kept && !name.starts_with(ACE_PREFIX) && domain::is_host_text(name.as_bytes()))
            .then_some(name)
    }

    pub fn idns(&self, text: &str, own: &str) -> impl Iterator<Item = String> {
        let words = text.split(is_break).map(|word| domain::trim(word).trim_matches(['.', '-', '_']));
        // A mail address is a holder's, and says nothing of what is registered.
        words.filter(|word| is_idn(word) && !word.contains('@')).filter_map(move |word| {
            let name = domain::normalise(word).ok()?;
            let registered = domain::registered_part(&name);
            let (label, last) = (domain::split(registered).0, name.rsplit('.').next()?);
            let is_own = |label: &str| own.split('.').any(|own| own == label);
            let is_name = match name.contains('.') {
                _ if word.is_ascii() => true,
                // Abbreviations and sentences have dots too.
                true => self.words == Words::Labels || is_tld(last) || is_own(last),
                false => {
                    self.words != Words::Prose
                        && text.split(is_item_end).any(|item| domain::trim(item) == word)
                }
            };
            let is_host = registered.len() < name.len()
                && (self.has_hosts && !name.starts_with("www.") || is_server(&name));
            (label.starts_with(ACE_PREFIX) && is_name && !is_host && !is_own(label))
                .then(|| registered.to_owned())
        })
    }
}

/// Whether a name has a row, or lies under one that has. A bare label may have it in any zone.
fn has_row(name: &str, registrations: &Registrations) -> bool {
    let mut ends =
        domain::ancestry(name).filter(|end| *end == name || end.starts_with(ACE_PREFIX) && end.contains('.'));
    let is_a_label = |prefix: String| {
        registrations.first_from(&prefix).is_some_and(|(_, found)| found.starts_with(&prefix))
    };
    ends.any(|end| registrations.find(end).is_some()) || !name.contains('.') && is_a_label(format!("{name}."))
}

/// What to tell of a place that has IDNs without a row, with the line of the first.
pub struct Missed {
    pub line: u64,
    pub is_grave: bool,
    pub text: String,
}

/// For each such place of one input. `has_names` tells whether any audited name lies in a TLD.
pub fn without_rows(
    mut leftovers: Vec<Leftover>,
    registrations: &Registrations,
    has_names: impl Fn(&str) -> bool,
) -> Vec<Missed> {
    let is_zone = |leftover: &Leftover| leftover.may_be_zone() && has_names(&leftover.name);
    let is_foreign = |leftover: &Leftover| leftover.doubtful_tld().is_some_and(|tld| !has_names(tld));
    leftovers.retain(|leftover| {
        !has_row(&leftover.name, registrations) && !is_zone(leftover) && !is_foreign(leftover)
    });
    leftovers.sort_by(|one, other| (&one.place.name, one.line).cmp(&(&other.place.name, other.line)));
    let tell = |same: &[Leftover]| {
        let Leftover { name, line, place, .. } = &same[0];
        let others = same.iter().filter(|other| other.name != *name).count() as u64;
        let more = if others > 0 { format!(", and {}", count(others, "other")) } else { String::new() };
        let first = if name.starts_with(ACE_PREFIX) {
            format!("an IDN that is not audited, {name} ({})", quoted(&domain::to_unicode(name)))
        } else {
            format!("a name that is not audited, {name}")
        };
        let text = format!("{} has {first}{more}; {}", place.name, place.remedy);
        let is_grave = same.iter().any(|leftover| leftover.is_grave && !leftover.may_be_zone());
        Missed { line: *line, is_grave, text }
    };
    // One TLD is the zone of bare labels, but several may be what the table lists.
    let is_one_zone =
        |same: &&[Leftover]| same.iter().all(|own| own.may_be_zone() && own.name == same[0].name);
    let places = leftovers.chunk_by(|one, other| one.place.name == other.place.name);
    places.filter(|same| !is_one_zone(same)).map(tell).collect()
}
