//! A *fault* is what is wrong with a name, as data. A fault is put into words only at the end: here in English for
//! the registry, and by the notices in a registrar's language.

mod english;
mod particulars;

pub use english::Spelt;
pub use particulars::Particulars;

use crate::code::Unregistered;
use crate::name::idna2008::Requirement;
use crate::name::{BadALabel, domain};

/// A character of a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// The character's position, counted in code points from 1.
    pub position: u8,
    pub code_point: char,
}

impl Place {
    pub fn new(label: &[char], at: usize) -> Self {
        Self { position: at as u8 + 1, code_point: label[at] }
    }
}

#[derive(Debug, Clone)]
pub enum Fault<'a> {
    BadALabel(BadALabel),
    Idna2008(Requirement, Place),
    /// The label breaks its table. Under a policy, the second field is the table's id.
    Table(Breach<'a>, Option<&'a str>),
    NoTable {
        offered: Vec<&'a str>,
    },
    UnknownTable {
        declared: &'a str,
        offered: Vec<&'a str>,
    },
    Reserved {
        label: &'a str,
        /// The name has the reserved label itself, and not a variant of it.
        is_itself: bool,
        file: &'a str,
        /// The tables that make the labels collide, as in [`Pair::joining_tables`].
        joining_tables: Vec<&'a str>,
    },
    Conflict {
        pair: Pair<'a>,
        holders: Holders<'a>,
        /// A member of the cluster that the baseline lacked.
        newcomer: Option<&'a str>,
    },
    /// The name is a variant that its primary does not permit. The primary is the pair's other name.
    Blocked {
        pair: Pair<'a>,
        disposition: &'a str,
        is_assumed: bool,
        /// Another table of the policy, under which the primary would permit it.
        permitting_table: Option<&'a str>,
    },
    OtherNameServers {
        primary: Name<'a>,
        is_assumed: bool,
        servers: [&'a str; 2],
    },
    MissingVariants {
        count: u8,
        /// More variants than `count` may be missing.
        is_capped: bool,
        example: &'a str,
    },
    /// Rows dispute the name's holders. If they dispute neither, the name is both a domain and an NNDN.
    Duplicate(Vec<Dispute<'a>>),
    Delegation {
        fault: DelegationFault,
        /// The name servers of the zone file, and those of the records.
        servers: [&'a str; 2],
        /// The serial of the zone file.
        serial: Option<u32>,
        /// The watermark of the records.
        watermark: Option<&'a str>,
    },
}

/// Two holders that rows give one name.
#[derive(Debug, Clone)]
pub struct Dispute<'a> {
    /// The field that is disputed: `registrant` or `registrar`.
    pub field: &'static str,
    pub holders: [&'a str; 2],
}

/// What is wrong between a zone file and the registry's records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DelegationFault {
    Unregistered(Unregistered),
    Missing,
    Mismatch,
}

/// What a table has against a label.
#[derive(Debug, Clone)]
pub enum Breach<'a> {
    NotInRepertoire(Place),
    Rule {
        place: Option<Place>,
        name: &'a str,
        description: &'a str,
    },
    /// An action, by its number from 1, that refuses the label without a rule.
    Action(usize),
    VariantOnly {
        place: Option<Place>,
        /// No valid label is registered beside this label.
        is_orphan: bool,
        /// Valid names that would permit the label.
        spellings: Vec<String>,
    },
}

/// What tells two holders apart.
#[derive(Debug, Clone, Copy)]
pub enum Holders<'a> {
    /// The field that differs, `registrant` or `registrar`, with this name's value and the other's.
    Differ(&'a str, [&'a str; 2]),
    /// Only the name servers differ, which suggests two holders but does not prove it.
    ByNameServers,
}

/// A name, and the one that it collides with.
#[derive(Debug, Clone)]
pub struct Pair<'a> {
    pub own: Name<'a>,
    pub other: Name<'a>,
    pub difference: Difference<'a>,
    /// The policy's tables that make the names collide, if those tables judged neither name.
    pub joining_tables: Vec<&'a str>,
}

#[derive(Debug, Clone, Copy)]
pub struct Name<'a> {
    pub domain: &'a str,
    pub u_label: &'a str,
}

/// Where one label first differs from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Difference<'a> {
    /// What each label has there: a character, a sequence that a table maps as one, or nothing.
    At {
        /// The position of the difference, counted in code points from 1.
        position: u8,
        own: &'a str,
        other: &'a str,
    },
    /// The labels differ in length, and no mapping lines them up.
    Length,
    None,
}

impl<'a> Difference<'a> {
    /// Compares two labels letter by letter, without a table. Labels of different lengths differ by a sequence, which
    /// only a table can find.
    pub fn by_letters([own, other]: [&'a str; 2]) -> Self {
        if own.chars().count() != other.chars().count() {
            return Self::Length;
        }
        let letters = |label: &'a str| label.split_inclusive(|_| true);
        let first = (1..).zip(letters(own).zip(letters(other))).find(|(_, (own, other))| own != other);
        first.map_or(Self::None, |(position, (own, other))| Self::At { position, own, other })
    }
}

impl Pair<'_> {
    pub fn spans_zones(&self) -> bool {
        domain::split(self.own.domain).1 != domain::split(self.other.domain).1
    }
}
