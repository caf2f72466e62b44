//! What a cell looks like, and what a column's first cells make it.

use std::net::IpAddr;

use hashbrown::HashSet;

use crate::input::value::holder::known;
use crate::input::value::name::{host_of, is_idn, is_server, is_tld};
use crate::name::{domain, has_ace_prefix};
use crate::table::ITEM;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Empty,
    Flag,
    /// One word in ASCII, which could be a label.
    Word,
    /// Another single word: a label, or somebody's name.
    UnicodeWord,
    /// An A-label without a zone.
    ALabel,
    /// A label and its zone, or a URL.
    Name,
    /// A name such as `ns1.example.com`.
    Server,
    /// An IP address.
    Address,
    Other,
}

impl Look {
    pub fn of(cell: &str) -> Self {
        let first = cell.split(ITEM).next().unwrap_or_default();
        let cell = known(first);
        if first.parse::<IpAddr>().is_ok() {
            return Self::Address;
        } else if cell.is_empty() {
            return Self::Empty;
        } else if ["true", "false"].iter().any(|flag| cell.eq_ignore_ascii_case(flag)) {
            return Self::Flag;
        }
        // A name that has lost its letters to a wrong encoding is still where the names are.
        let host = host_of(cell).replace(['?', '\u{FFFD}'], "x");
        let name = domain::normalise(&host).ok().filter(|name| domain::is_host_text(name.as_bytes()));
        let Some(name) = name.filter(|_| host.contains(char::is_alphabetic)) else { return Self::Other };
        match name.rsplit_once('.') {
            Some((_, last)) if !last.starts_with(char::is_alphabetic) => Self::Other,
            Some(_) if is_server(&name) => Self::Server,
            Some(_) => Self::Name,
            None if cell.starts_with('.') => Self::Name,
            None if !cell.is_ascii() => Self::UnicodeWord,
            None if has_ace_prefix(cell.as_bytes()) => Self::ALabel,
            None => Self::Word,
        }
    }

    /// Whether it is hardly anything but a domain name.
    pub fn is_name(self) -> bool {
        matches!(self, Self::ALabel | Self::Name | Self::Server)
    }

    pub fn may_be_name(self) -> bool {
        self.is_name() || matches!(self, Self::Word | Self::UnicodeWord)
    }

    /// What most of a column's cells are. Among bare labels, one IDN says more than many words.
    pub fn of_column(looks: impl Iterator<Item = Self>) -> Self {
        let filled: Vec<Self> = looks.filter(|&look| look != Self::Empty).collect();
        let are_most = |test: &dyn Fn(Self) -> bool| {
            filled.iter().filter(|&&look| test(look)).count() * 2 >= filled.len()
        };
        if filled.is_empty() {
            Self::Empty
        } else if filled.iter().all(|&look| look == Self::Flag) {
            Self::Flag
        } else if !are_most(&|look| look != Self::Server) {
            Self::Server
        } else if are_most(&|look| matches!(look, Self::Name | Self::Server)) {
            Self::Name
        } else if are_most(&Self::may_be_name) {
            [Self::ALabel, Self::UnicodeWord]
                .into_iter()
                .find(|look| filled.contains(look))
                .unwrap_or(Self::Word)
        } else if are_most(&|look| look == Self::Address) {
            Self::Address
        } else {
            Self::Other
        }
    }
}

/// Which way a column's names are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Usual,
    /// From the TLD down, as its header or an option says.
    Reversed,
    /// The same, as its values show.
    SeemsReversed,
    /// Reversed, or one label under many zones that are no TLDs.
    Unclear,
}

impl Direction {
    /// By the end at which the TLDs stand. `names` are normalised.
    pub fn of(names: &[String]) -> Self {
        let ends = names.iter().filter_map(|name| Some((name.split_once('.')?.0, name.rsplit_once('.')?.1)));
        let (firsts, lasts): (Vec<&str>, Vec<&str>) = ends.unzip();
        let are_tlds =
            |labels: &[&str]| labels.iter().filter(|label| is_tld(label)).count() * 2 > labels.len();
        let has_idn = |labels: &[&str]| labels.iter().any(|label| is_idn(label));
        let [kinds_first, kinds_last] =
            [&firsts, &lasts].map(|labels| HashSet::<&&str>::from_iter(labels).len());
        // Turned round, these would have no IDN left to judge.
        let would_lose_idns = has_idn(&firsts) && !has_idn(&lasts);
        if firsts.is_empty() || are_tlds(&lasts) || kinds_first > kinds_last || would_lose_idns {
            Self::Usual
        } else if are_tlds(&firsts) {
            Self::SeemsReversed
        } else if kinds_last >= 4 * kinds_first {
            Self::Unclear
        } else {
            Self::Usual
        }
    }

    pub fn is_reversed(self) -> bool {
        matches!(self, Self::Reversed | Self::SeemsReversed)
    }
}
