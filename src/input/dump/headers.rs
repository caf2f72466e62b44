//! What a column's header says that it holds, by the words of `words.toml`.

use crate::input::lexicon::{Kind, fold, folded_words};
use crate::input::options::Calendar;
use crate::input::role::Role;
use crate::input::value::date::calendar_named;
use crate::table::STEP;

/// Longer text is a title or a value.
const MAX_HEADER: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Meaning {
    pub role: Role,
    /// The kind of word that it has. For the name, that says how sure it is.
    pub kind: Kind,
    pub rank: Rank,
}

/// How good a header is for its role. Of two ranks, the smaller is the better.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// How many keys of the header's path had to be skipped.
    pub depth: usize,
    /// What the column has of a holder, and that word's place among its kind.
    detail: (HolderDetail, usize),
    /// The header lacks a word such as `registry` in front.
    is_plain: bool,
    place: usize,
}

/// What a column has of a holder, the surest first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum HolderDetail {
    #[default]
    Id,
    /// The header names only the role.
    Unstated,
    Name,
    Contact,
}

impl Rank {
    /// Whether a holder's header says that the column has an id, and not a name.
    fn is_id(self) -> bool {
        self.detail.0 == HolderDetail::Id
    }

    /// Whether a holder's column only says how to reach the holder.
    pub fn is_contact(self) -> bool {
        self.detail.0 == HolderDetail::Contact
    }
}

const ROLES: [(Kind, Role); 13] = [
    (Kind::Domain, Role::Domain),
    (Kind::Reversed, Role::Domain),
    (Kind::Vague, Role::Domain),
    (Kind::Host, Role::Domain),
    (Kind::Registrant, Role::Registrant),
    (Kind::Registrar, Role::Registrar),
    (Kind::Created, Role::Created),
    (Kind::NameServers, Role::NameServers),
    (Kind::OriginalName, Role::OriginalName),
    (Kind::Zone, Role::Zone),
    (Kind::Table, Role::Table),
    (Kind::Status, Role::Status),
    (Kind::Deleted, Role::Deleted),
];

pub fn meaning(header: &str) -> Option<Meaning> {
    if header.len() > MAX_HEADER || !header.contains(char::is_alphabetic) {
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
/// skipped, unless they say whose the rest is: `registrar/created` is no name's date.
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
        let is_host = || of_key(&steps[depth + 1..].concat()).is_some_and(|rest| rest.role == Role::Domain);
        match of_key(&steps[depth]) {
            Some(parent) if parent.role == Role::NameServers && is_host() => return Some(at_depth(parent)),
            _ if is_apart(&steps[depth]) => return None,
            _ => {}
        }
    }
    None
}

/// Whether what lies under a key is somebody else's, or another role's.
fn is_apart(key: &str) -> bool {
    let key = fold(key);
    Kind::Apart.has(&key) || of_key(&key).is_some_and(|meaning| meaning.role != Role::Domain)
}

/// Whether a path goes through such a key.
pub fn leads_apart(path: &str) -> bool {
    path.split(STEP).any(is_apart)
}

/// Whether a header has a word of this kind, or a phrase of two.
fn has_word(header: &str, kind: Kind) -> bool {
    let words = folded_words(header);
    kind.has(&fold(header))
        || words.iter().any(|word| kind.has(word))
        || words.windows(2).any(|pair| kind.has(&pair.concat()))
}

/// Whether a header says that it has an id, in which letter case counts.
pub fn is_id(header: &str) -> bool {
    let is_id_word = |word: &String| word.len() > 1 && Kind::Ids.has(word);
    match meaning(header).filter(|meaning| matches!(meaning.role, Role::Registrant | Role::Registrar)) {
        Some(holder) => holder.rank.is_id(),
        None => folded_words(header).iter().any(is_id_word) || fold(header).ends_with("id"),
    }
}

/// Whether a header has some id or name of the holder, as `registrant_last_name` and `customer_id` do.
pub fn identifies_holder(header: &str) -> bool {
    let (words, whole) = (folded_words(header), fold(header));
    let any_of = |kinds: [Kind; 2]| {
        kinds.into_iter().flat_map(Kind::words).map(String::as_str).filter(|word| word.len() > 1)
    };
    let is_anothers = |first: &String| Kind::Apart.has(first) || Kind::Registrar.has(first);
    let is_detail = |detail: &str| whole.ends_with(detail) || words.iter().any(|word| word == detail);
    let is_own = !words.first().is_some_and(is_anothers)
        && any_of([Kind::Registrant, Kind::Parties]).any(|party| party != "rt" && whole.contains(party));
    match meaning(header) {
        Some(meaning) => meaning.role == Role::Registrant,
        None if Kind::Parties.has(&whole) || Kind::Identities.has(&whole) => true,
        None => {
            is_own && any_of([Kind::Ids, Kind::Names]).any(is_detail) && !has_word(header, Kind::Attributes)
        }
    }
}

/// Whether a header says that its column holds no registrations, as `website` and `notes` do.
pub fn holds_no_registrations(header: &str) -> bool {
    match meaning(header).map(|meaning| meaning.role) {
        Some(Role::Domain) => false,
        Some(Role::NameServers) => true,
        _ => has_word(header, Kind::NoRegistrations) && !is_for_labels(header),
    }
}

/// Whether a header says that its single words are labels, as `variants` and `Requested Domain` do and
/// `Domain Status` does not. The noun comes last in English, and first in Arabic and Persian.
pub fn is_for_labels(header: &str) -> bool {
    let words = folded_words(header.rsplit(STEP).next().unwrap_or_default());
    let noun =
        |length: usize| if header.is_ascii() { &words[words.len() - length..] } else { &words[..length] };
    let has_noun = words.len() > 1 && (1..=2).any(|length| Kind::LabelNouns.has(&noun(length).concat()));
    // A word for the script may stand anywhere, as in `Domain (Arabic)` and `Unicode Label`.
    let rest: String = words.iter().filter(|word| !Kind::Scripts.has(word)).map(String::as_str).collect();
    let is_listed =
        [rest, words.concat()].iter().any(|key| Kind::Domain.has(key) || Kind::OtherLabels.has(key));
    let is_nested_name = header.split(STEP).rev().skip(1).any(|step| Kind::OtherLabels.has(&fold(step)))
        && Kind::Vague.has(&words.concat());
    is_listed || is_nested_name || has_noun && !has_word(header, Kind::Attributes)
}

/// Whether the user's name for a column, in an option, means this header or a key above it.
pub fn is_named(header: &str, name: &str) -> bool {
    let name_folded = fold(name);
    let mut paths = header.match_indices(STEP).map(|(end, _)| &header[..end]).chain([header]);
    paths.any(|path| path == name || !name_folded.is_empty() && fold(path) == name_folded)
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
    plain.or_else(|| of_plain_key(own?).filter(|meaning| meaning.role != Role::Domain))
}

fn of_plain_key(key: &str) -> Option<Meaning> {
    ROLES.into_iter().find_map(|(kind, role)| {
        let rank = match role {
            Role::Registrant | Role::Registrar => holder_rank(key, kind)?,
            // `ns1`, `ns2` and so on. `dns` alone may be a flag.
            Role::NameServers => match key.trim_end_matches(char::is_numeric) {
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
            "" if role.ends_with("id") => (HolderDetail::Id, Kind::Ids.place(role).unwrap_or(0)),
            "" => (HolderDetail::Unstated, 0),
            detail => {
                // Many names share the address of their registrar's support.
                let kinds = [
                    (HolderDetail::Id, Kind::Ids),
                    (HolderDetail::Name, Kind::Names),
                    (HolderDetail::Contact, Kind::Contacts),
                ];
                let kinds = &kinds[..if kind == Kind::Registrar { 2 } else { 3 }];
                kinds.iter().find_map(|&(order, kind)| Some((order, kind.place(detail)?)))?
            }
        };
        Some(Rank { detail, place, ..Rank::default() })
    });
    ranks.min()
}
