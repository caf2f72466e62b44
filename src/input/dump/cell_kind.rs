//! What a cell looks like, and what a column's first cells make it.

use crate::input::lexicon::{Kind, fold};
use crate::input::value::holder::known;
use crate::input::value::name::{host_of, is_server};
use crate::name::{domain, has_ace_prefix};
use crate::table::ITEM;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CellKind {
    Empty,
    /// Yes or no, in any of the words for them.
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
    Other,
}

impl CellKind {
    pub fn of(cell: &str) -> Self {
        let cell = known(cell.split(ITEM).next().unwrap_or_default());
        if cell.is_empty() {
            return Self::Empty;
        } else if cell.len() < 16
            && !cell.contains(|c: char| c == '.' || c.is_ascii_digit())
            && [Kind::Yes, Kind::No].iter().any(|flag| flag.has(&fold(cell)))
        {
            return Self::Flag;
        }
        // A name that has lost its letters to a wrong encoding is still where the names are.
        let (mut host, lost) = (host_of(cell), ['?', '\u{FFFD}']);
        if host.contains(lost) {
            host = host.replace(lost, "x").into();
        }
        let name = host.contains(char::is_alphabetic).then(|| domain::normalise(&host).ok()).flatten();
        let Some(name) = name.filter(|name| domain::is_host_text(name.as_bytes())) else {
            return Self::Other;
        };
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

    /// Whether such a cell is hardly anything but a domain name.
    pub fn is_name(self) -> bool {
        matches!(self, Self::ALabel | Self::Name | Self::Server)
    }

    /// Whether such a cell is a label and its zone.
    pub fn is_whole_name(self) -> bool {
        matches!(self, Self::Name | Self::Server)
    }

    /// Whether such a cell is a name or a label. `no` and `yes` are labels too.
    pub fn may_be_name(self) -> bool {
        self.is_name() || matches!(self, Self::Word | Self::UnicodeWord | Self::Flag)
    }

    /// What most of a column's cells are. Among bare labels, one IDN says more than many words.
    pub fn of_column(kinds: impl Iterator<Item = Self>) -> Self {
        let filled: Vec<Self> = kinds.filter(|&kind| kind != Self::Empty).collect();
        let are_most = |test: &dyn Fn(Self) -> bool| {
            filled.iter().filter(|&&kind| test(kind)).count() * 2 >= filled.len()
        };
        if filled.is_empty() {
            Self::Empty
        } else if filled.iter().all(|&kind| kind == Self::Flag) {
            Self::Flag
        } else if !are_most(&|kind| kind != Self::Server) {
            Self::Server
        } else if are_most(&Self::is_whole_name) {
            Self::Name
        } else if are_most(&Self::may_be_name) {
            [Self::ALabel, Self::UnicodeWord]
                .into_iter()
                .find(|kind| filled.contains(kind))
                .unwrap_or(Self::Word)
        } else {
            Self::Other
        }
    }
}
