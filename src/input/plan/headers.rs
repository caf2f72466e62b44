//! What a column's header says that it holds.

use crate::input::lexicon::{Kind, fold, folded_words};
use crate::input::options::Calendar;
use crate::input::role::Field;
use crate::input::value::date::calendar_named;
use crate::table::STEP;

/// Longer text is a title or a value.
const MAX_HEADER: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Meaning {
    pub role: Field,
    /// The kind of word that it has. For the name, that says how sure it is.
    pub kind: Kind,
    pub rank: Rank,
}

/// Of two headers with one role, the smaller is the better.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// How many keys of its path had to be passed over.
    pub depth: usize,
    /// Of a holder: what of it the column has, and that word's place among its kind.
    detail: (Detail, usize),
    /// It lacks a word such as `registry` in front.
    is_plain: bool,
    place: usize,
}

/// What a column has of a holder, the surest first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Detail {
    #[default]
    Id,
    /// The header names only the role.
    Unstated,
    Name,
    Contact,
}

impl Rank {
    /// Of a holder: whether the header says that it has an id, and not a name.
    pub fn is_id(self) -> bool {
        self.detail.0 == Detail::Id
    }

    /// Of a holder: whether it only says how to reach one.
    pub fn is_contact(self) -> bool {
        self.detail.0 == Detail::Contact
    }
}

const ROLES: [(Kind, Field); 11] = [
    (Kind::Domain, Field::Domain),
    (Kind::Reversed, Field::Domain),
    (Kind::Vague, Field::Domain),
    (Kind::Host, Field::Domain),
    (Kind::Registrant, Field::Registrant),
    (Kind::Registrar, Field::Registrar),
    (Kind::Created, Field::Created),
    (Kind::NameServers, Field::NameServers),
    (Kind::OriginalName, Field::OriginalName),
    (Kind::Zone, Field::Zone),
    (Kind::Table, Field::Table),
];

pub fn meaning(header: &str) -> Option<Meaning> {
    if header.is_empty() || header.len() > MAX_HEADER {
        return None;
    }
    of_path(header).or_else(|| in_two_languages(header))
}

/// `المالك (Owner)`, whose halves have to agree.
fn in_two_languages(header: &str) -> Option<Meaning> {
    let (english, other): (Vec<String>, _) =
        folded_words(header).into_iter().partition(|word| word.is_ascii());
    let other = of_key(&other.concat())?;
    of_key(&english.concat()).filter(|english| english.role == other.role)
}

/// A header may be a path, as `contacts/registrant/id` and Hive's `table.column` are. Its first keys are
/// passed over, unless they say whose the rest is: `registrar/created` is no name's date.
fn of_path(header: &str) -> Option<Meaning> {
    let mut steps: Vec<&str> = header.split([STEP, '.']).collect();
    // MongoDB wraps a value in a key such as `$oid`, and RDAP a contact's details in a jCard.
    while matches!(steps[..], [_, .., last] if last.starts_with('$') || last == "value") {
        steps.pop();
    }
    let (last, parents) = steps.split_last()?;
    let steps: Vec<String> =
        parents.iter().filter(|&&step| step != "vcardArray").chain([last]).map(|step| key(step)).collect();
    for depth in 0..steps.len() {
        let at_depth = |meaning: Meaning| Meaning { rank: Rank { depth, ..meaning.rank }, ..meaning };
        if let Some(meaning) = of_key(&steps[depth..].concat()) {
            return Some(at_depth(meaning));
        }
        let is_host = || of_key(&steps[depth + 1..].concat()).is_some_and(|rest| rest.role == Field::Domain);
        match of_key(&steps[depth]) {
            Some(parent) if parent.role == Field::NameServers && is_host() => return Some(at_depth(parent)),
            _ if is_apart(&steps[depth]) => return None,
            _ => {}
        }
    }
    None
}

/// Whether what lies under a key is somebody else's, or another role's.
fn is_apart(key: &str) -> bool {
    let key = fold(key);
    Kind::Apart.has(&key) || of_key(&key).is_some_and(|meaning| meaning.role != Field::Domain)
}

/// Whether a path goes through such a key.
pub fn leads_apart(path: &str) -> bool {
    path.split(STEP).any(is_apart)
}

/// Whether two paths lead to one field of two things, as `a1/name` and `a2/name` do.
pub fn are_parallel(one: &str, other: &str) -> bool {
    let shape = |path| (str::matches(path, STEP).count(), str::rsplit(path, STEP).next());
    let kind = |path| meaning(path).map(|meaning| meaning.kind);
    one != other && shape(one) == shape(other) && kind(one) == kind(other)
}

/// Whether a header that has no role still has some id or name of the holder, as `registrant_last_name` does.
pub fn mentions_holder(header: &str) -> bool {
    let (words, whole) = (folded_words(header), fold(header));
    let any_of = |kinds: [Kind; 2]| {
        kinds.into_iter().flat_map(Kind::words).map(String::as_str).filter(|word| word.len() > 1)
    };
    let is_anothers = |first: &String| Kind::Apart.has(first) || Kind::Registrar.has(first);
    let is_detail = |detail: &str| whole.ends_with(detail) || words.iter().any(|word| word == detail);
    let is_own = !words.first().is_some_and(is_anothers)
        && any_of([Kind::Registrant, Kind::Parties]).any(|party| party != "rt" && whole.contains(party));
    Kind::Parties.has(&whole)
        || Kind::Identities.has(&whole)
        || is_own && any_of([Kind::Ids, Kind::Names]).any(is_detail)
}

/// Whether a header says that its words are labels of some kind, as `Requested Domain` does and `Domain Status`
/// does not. The noun comes last in English, and first in Arabic and Persian. A word for its script may stand anywhere.
pub fn mentions_labels(header: &str) -> bool {
    let words = folded_words(header.rsplit(STEP).next().unwrap_or_default());
    let noun =
        |length: usize| if header.is_ascii() { &words[words.len() - length..] } else { &words[..length] };
    let mut nouns = (1..=words.len().min(2)).map(|length| noun(length).concat());
    let (scripts, rest): (Vec<_>, Vec<_>) = words.iter().cloned().partition(|word| Kind::Scripts.has(word));
    let is_in_a_script = !scripts.is_empty()
        && (rest == ["label"]
            || [Kind::Domain, Kind::OtherLabels].iter().any(|kind| kind.has(&rest.concat())));
    is_in_a_script || words.len() > 1 && nouns.any(|noun| Kind::LabelNouns.has(&noun))
}

/// The calendar that a header names.
pub fn calendar(header: &str) -> Option<Calendar> {
    folded_words(header).iter().rev().find_map(|word| calendar_named(word))
}

/// A header without what it says of its calendar or time zone.
fn key(header: &str) -> String {
    let mut words = folded_words(header);
    while matches!(&words[..], [_, .., last] if last == "utc" || calendar_named(last).is_some()) {
        words.pop();
    }
    words.concat()
}

fn of_key(key: &str) -> Option<Meaning> {
    let own = Kind::Own.words().iter().find_map(|word| key.strip_prefix(word.as_str()));
    let plain =
        of_plain_key(key).map(|meaning| Meaning { rank: Rank { is_plain: true, ..meaning.rank }, ..meaning });
    plain.or_else(|| of_plain_key(own?).filter(|meaning| meaning.role != Field::Domain))
}

fn of_plain_key(key: &str) -> Option<Meaning> {
    ROLES.into_iter().find_map(|(kind, role)| {
        let rank = match role {
            Field::Registrant | Field::Registrar => holder_rank(key, kind)?,
            // `ns1`, `ns2` and so on. `dns` alone may be a flag.
            Field::NameServers => match key.trim_end_matches(char::is_numeric) {
                "dns" if key != "dns" => Rank::default(),
                unnumbered => Rank { place: kind.place(unnumbered)?, ..Rank::default() },
            },
            _ => Rank { place: kind.place(key)?, ..Rank::default() },
        };
        Some(Meaning { role, kind, rank })
    })
}

/// A holder's role, alone or with a detail before or after it.
fn holder_rank(key: &str, kind: Kind) -> Option<Rank> {
    let ranks = kind.words().iter().enumerate().filter_map(|(place, role)| {
        // With its article, `الاسم المسجل` is "the registered name" and not "the registrar's name".
        let before = || {
            let detail = key.strip_suffix(role.as_str()).filter(|detail| !detail.starts_with("ال"))?;
            Some(detail.trim_end_matches("of"))
        };
        let detail = match key.strip_prefix(role.as_str()).or_else(|| before().filter(|_| role != "rt"))? {
            // `rt-handle` is the registrant in a registrar's escrow deposit.
            "" if role == "rt" => return None,
            "" if role.ends_with("id") => (Detail::Id, Kind::Ids.place(role).unwrap_or(0)),
            "" => (Detail::Unstated, 0),
            detail => {
                // Many names share the address of their registrar's support.
                let kinds =
                    [(Detail::Id, Kind::Ids), (Detail::Name, Kind::Names), (Detail::Contact, Kind::Contacts)];
                let kinds = &kinds[..if kind == Kind::Registrar { 2 } else { 3 }];
                kinds.iter().find_map(|&(order, kind)| Some((order, kind.place(detail)?)))?
            }
        };
        Some(Rank { detail, place, ..Rank::default() })
    });
    ranks.min()
}
