//! Finds which column of a table plays which role, from its header and its values together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::contents::{
    agree, are_same, are_tlds, distinct, has_whole_name, is_mostly_empty, is_of_idns, is_of_suffixes, names,
    never_repeats, repeats, values,
};
use super::headers::{Meaning, are_parallel, meaning, mentions_holder, mentions_labels};
use super::layout::{Heading, Layout, cell};
use super::looks::{Direction, Look};
use crate::error::{Result, bail};
use crate::input::lexicon::{Kind, fold};
use crate::input::provenance::Choice;
use crate::input::role::Field;
use crate::input::settings::Settings;
use crate::input::value::holder::is_holder;
use crate::input::value::name::{host_of, is_idn, is_tld};
use crate::name::domain;
use crate::table::STEP;
use crate::words::quoted;

/// What speaks for a column as the names, the weakest first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    #[default]
    OnlyColumn,
    LoneWords,
    HeaderAlone,
    OtherRole,
    VagueWords,
    NamesAlone,
    HeadedWords,
    Hosts,
    WordsInZone,
    Zones,
    HeadedUnicode,
    VagueNames,
    HeadedLabels,
    HeadedNames,
    Given,
}

impl Evidence {
    pub fn reason(self) -> &'static str {
        match self {
            Self::OnlyColumn => "it is the only column",
            Self::LoneWords => "no other column has words that could be IDNs",
            Self::HeaderAlone => "its header is a usual one, and no column has names",
            Self::OtherRole | Self::NamesAlone => "its values are names, and no header says better",
            Self::VagueWords | Self::HeadedWords | Self::HeadedUnicode => {
                "its header fits, and its values could be labels"
            }
            Self::Zones => "its values are zones, and none comes twice",
            Self::WordsInZone => "its values could be labels, and another column has their zone",
            Self::Hosts | Self::VagueNames | Self::HeadedLabels | Self::HeadedNames => {
                "its header fits, and its values are names"
            }
            Self::Given => Choice::GIVEN,
        }
    }
}

/// The columns of each role, by their number from 0.
#[derive(Debug, Default, Clone)]
pub struct Columns {
    /// For the name, its main column and then its other forms. For a holder, the first that has one
    /// counts. Name servers are joined.
    by_role: [Vec<usize>; Field::ALL.len()],
    pub evidence: Evidence,
    /// Of the holder's columns, those that only say how to reach one.
    pub contacts: Vec<usize>,
    /// Further columns that could have been the holder's.
    pub other_holders: Vec<usize>,
    /// Columns without a role that are headed as the name's.
    pub other_names: Vec<usize>,
    /// Columns without a role whose single words may be labels.
    pub possible_labels: Vec<usize>,
}

struct Finder<'a> {
    layout: &'a Layout,
    meanings: Vec<Option<Meaning>>,
    settings: &'a Settings<'a>,
}

/// The first headers, for a message.
pub fn listing(headers: &[String]) -> String {
    let named = headers.iter().filter(|header| !header.is_empty());
    named.take(40).map(|header| quoted(header)).collect::<Vec<_>>().join(", ")
}

/// What its header says; but suffixes that repeat are zones.
fn meaning_of(layout: &Layout, column: usize) -> Option<Meaning> {
    let own = meaning(&layout.headers[column]);
    let may_be_names = own.map_or(layout.looks[column] == Look::Name, |own| own.role == Field::Domain);
    // `Sr` and `MD` spell TLDs too.
    let is_headed = Kind::Suffix.has(&fold(&layout.headers[column]))
        && !values(layout, column).any(|value| value.contains(char::is_uppercase));
    let may_be_zones = may_be_names && repeats(layout, column) || is_headed;
    if may_be_zones && is_of_suffixes(layout, column) { meaning(Field::Zone.as_str()) } else { own }
}

impl Columns {
    /// It has no column for the name where the table has none. `folders` are the keys that its path has.
    pub fn find(layout: &Layout, folders: &[(String, String)], settings: &Settings) -> Result<Self> {
        let finder = Finder {
            layout,
            meanings: (0..layout.headers.len()).map(|column| meaning_of(layout, column)).collect(),
            settings,
        };
        let (mut columns, mut missing) = (Self::default(), Vec::new());
        for (role, name) in settings.options.named_columns() {
            match finder.named(name) {
                Some(column) => columns.by_role[role as usize].push(column),
                // An option may be meant for the files beside a list.
                None if name == "none" || layout.is_list() && layout.heading < Heading::Known => {}
                None if folders.iter().any(|(key, _)| key == name) => {}
                None => missing.push((role, name)),
            }
        }
        if !columns.of(Field::Domain).is_empty() {
            columns.evidence = Evidence::Given;
        } else if missing.iter().all(|&(role, _)| role != Field::Domain)
            && let Some((evidence, main)) = finder.name_column(&columns)?
        {
            columns.evidence = evidence;
            columns.by_role[Field::Domain as usize] = finder.forms(main, &columns);
        }
        if let Some((role, name)) = missing.first().filter(|_| !columns.of(Field::Domain).is_empty()) {
            bail!("--column {role}={name} names no column; the columns are {}", listing(&layout.headers));
        }
        for &role in &Field::ALL[1..] {
            if settings.options.column_for(role).is_none() {
                columns.by_role[role as usize] = finder.of_role(role, &columns);
            }
        }
        let unused = |test: fn(Meaning) -> bool| -> Vec<usize> {
            columns
                .unused(layout.headers.len())
                .filter(|&column| finder.meanings[column].is_some_and(test))
                .collect()
        };
        let mut other_holders =
            unused(|meaning| matches!(meaning.role, Field::Registrant | Field::Registrar));
        other_holders.extend(columns.of(Field::RegistrarName));
        // Unlike an id, a name may be that of two holders, who differ in some other detail.
        let holder = columns.of(Field::Registrant).first().and_then(|&column| finder.meanings[column]);
        if holder.is_some_and(|holder| !holder.rank.is_id()) {
            let is_detail = |&column: &usize| {
                finder.meanings[column].is_none() && mentions_holder(&layout.headers[column])
            };
            other_holders.extend(columns.unused(layout.headers.len()).filter(is_detail));
        }
        let other_names = unused(|meaning| matches!(meaning.kind, Kind::Domain | Kind::Vague));
        let is_contact = |&column: &usize| finder.meanings[column].is_some_and(|own| own.rank.is_contact());
        let contacts = columns.of(Field::Registrant).iter().copied().filter(is_contact).collect();
        Ok(Self {
            contacts,
            other_holders,
            other_names,
            possible_labels: finder.possible_labels(&columns),
            ..columns
        })
    }

    #[inline]
    pub fn of(&self, role: Field) -> &[usize] {
        &self.by_role[role as usize]
    }

    pub fn main(&self) -> Option<usize> {
        self.of(Field::Domain).first().copied()
    }

    pub fn role(&self, column: usize) -> Option<Field> {
        Field::ALL.iter().copied().find(|&role| self.of(role).contains(&column))
    }

    pub fn unused(&self, width: usize) -> impl Iterator<Item = usize> {
        (0..width).filter(|&column| self.role(column).is_none())
    }

    /// Each role that has columns, with their headers.
    pub fn described(&self, headers: &[String]) -> BTreeMap<Field, String> {
        let joined = |role: Field| {
            self.of(role).iter().map(|&column| headers[column].as_str()).collect::<Vec<_>>().join(" + ")
        };
        Field::ALL
            .iter()
            .filter(|&&role| !self.of(role).is_empty())
            .map(|&role| (role, joined(role)))
            .collect()
    }
}

impl Finder<'_> {
    /// By its header, or by its number from 1.
    fn named(&self, name: &str) -> Option<usize> {
        let headers = &self.layout.headers;
        let numbered = name.parse::<usize>().ok().filter(|number| (1..=headers.len()).contains(number));
        let alike = || headers.iter().position(|header| !header.is_empty() && fold(header) == fold(name));
        headers.iter().position(|header| header == name).or_else(alike).or(numbered.map(|number| number - 1))
    }

    fn evidence(&self, column: usize) -> Option<Evidence> {
        use Look::{ALabel, Address, Name, Server, UnicodeWord, Word};
        let (look, is_alone) = (self.layout.looks[column], self.layout.headers.len() == 1);
        let evidence = match (self.meanings[column].map(|meaning| meaning.kind), look) {
            (Some(Kind::Domain | Kind::Reversed), Name | Server) => Evidence::HeadedNames,
            (Some(Kind::Domain), ALabel) => Evidence::HeadedLabels,
            // A column for the Unicode form may be empty beside ASCII names.
            (Some(Kind::Domain), UnicodeWord) if !is_mostly_empty(self.layout, column) => {
                Evidence::HeadedUnicode
            }
            (Some(Kind::Domain), Word) => Evidence::HeadedWords,
            (Some(Kind::Domain | Kind::Reversed), _) => Evidence::HeaderAlone,
            // A field that few records have, such as a currency's name or its sign.
            (Some(Kind::Vague) | None, Word | Name)
                if is_mostly_empty(self.layout, column) && !has_whole_name(self.layout, column) =>
            {
                return None;
            }
            (Some(Kind::Vague), Name | ALabel) => Evidence::VagueNames,
            (Some(Kind::Host), Name | ALabel) => Evidence::Hosts,
            (Some(Kind::Vague), UnicodeWord) if self.lacks_only_labels() => Evidence::WordsInZone,
            (Some(Kind::Vague | Kind::Host), UnicodeWord | Word) => Evidence::VagueWords,
            (Some(Kind::Vague | Kind::Host), _) if is_alone || self.layout.rows.is_empty() => {
                Evidence::HeaderAlone
            }
            // A list of TLDs, or a DNS operator's list of zones, has its names under `zone`.
            (Some(Kind::Zone), Name | ALabel | UnicodeWord | Word) if self.lists_zones(column) => {
                Evidence::Zones
            }
            (None, UnicodeWord | Word)
                if self.lists_zones(column) && are_tlds(values(self.layout, column)) =>
            {
                Evidence::Zones
            }
            (Some(Kind::Zone | Kind::OriginalName), Name | ALabel | UnicodeWord | Word) => {
                Evidence::OtherRole
            }
            (None, Name | ALabel) => Evidence::NamesAlone,
            // Sorted, the addresses in a list of hosts come before its names.
            (None | Some(Kind::Host), Address) if has_whole_name(self.layout, column) => Evidence::OtherRole,
            (None, UnicodeWord) if is_alone || self.layout.heading == Heading::None => Evidence::LoneWords,
            (None, _) if is_alone && self.layout.heading != Heading::Keys => Evidence::OnlyColumn,
            _ => return None,
        };
        // Name servers and web sites lie in other zones.
        let is_outside = |origin: &String| {
            let names = names(self.layout, column);
            Direction::of(&names) == Direction::Usual
                && names.iter().all(|name| domain::part_under(name, origin).is_none())
        };
        let is_doubtful = matches!(evidence, Evidence::Hosts | Evidence::NamesAlone) && look == Name;
        Some(if is_doubtful && self.settings.origin.as_ref().is_some_and(is_outside) {
            Evidence::OnlyColumn
        } else {
            evidence
        })
    }

    /// Whether zones in this column would be what the table lists. One brand may be in each of them once.
    fn lists_zones(&self, column: usize) -> bool {
        let may_have_labels = |own: &Meaning| matches!(own.kind, Kind::Domain | Kind::Vague);
        !self.meanings.iter().flatten().any(may_have_labels) && never_repeats(self.layout, column)
    }

    /// Whether bare labels would be whole with another column, and no column has such names already.
    fn lacks_only_labels(&self) -> bool {
        let (layout, columns) = (self.layout, 0..self.meanings.len());
        let has_zones = |column: usize| {
            self.meanings[column].is_some_and(|own| own.role == Field::Zone) && is_of_suffixes(layout, column)
        };
        let has_names = |column: usize| {
            layout.looks[column] == Look::Name && !has_zones(column) && is_of_idns(layout, column)
        };
        layout.rows.len() > 1 && columns.clone().any(has_zones) && !columns.clone().any(has_names)
    }

    /// The columns of single words that may be labels, or else brands or first names.
    fn possible_labels(&self, columns: &Columns) -> Vec<usize> {
        let layout = self.layout;
        let is_contested = columns.main().is_some_and(|main| {
            let is_like_a_zone = |name: &String| name.split('.').all(is_tld);
            let may_be_zones = distinct(layout, main) * 2 <= layout.rows.len()
                || names(layout, main).iter().all(is_like_a_zone);
            columns.evidence != Evidence::Given
                && !is_of_idns(layout, main)
                && (columns.evidence < Evidence::HeadedLabels || may_be_zones)
        });
        let may_be = |&column: &usize| {
            let is_vague =
                self.meanings[column].is_some_and(|own| own.kind == Kind::Vague && own.rank.depth == 0);
            let is_like_labels = is_vague && layout.looks[column] == Look::UnicodeWord
                || self.meanings[column].is_none() && are_tlds(values(layout, column));
            let header = &layout.headers[column];
            is_contested && is_like_labels
                || Kind::OtherLabels.has(&fold(header))
                // Kinds and states repeat, and labels do not.
                || mentions_labels(header) && !repeats(layout, column)
                || columns.main().is_some_and(|main| are_parallel(&layout.headers[main], header))
        };
        columns.unused(layout.headers.len()).filter(may_be).collect()
    }

    /// Where nothing but their places tells two columns apart, it refuses.
    fn name_column(&self, taken: &Columns) -> Result<Option<(Evidence, usize)>> {
        let weigh = |column: usize| {
            let (evidence, meaning) = (self.evidence(column)?, self.meanings[column]);
            let cells = || self.layout.rows.iter().map(|row| cell(row, column));
            let rank = meaning.map(|meaning| (meaning.kind == Kind::Reversed, meaning.rank));
            let has_idns = cells().any(|cell| is_idn(&host_of(cell)) && Look::of(cell).is_name());
            // Of a name's two forms, the A-label wins.
            let has_a_labels = cells().any(|cell| cell.is_ascii() && is_idn(cell));
            let is_varied = distinct(self.layout, column) * 2 >= self.layout.rows.len();
            Some(((evidence, Reverse(rank), has_idns, is_varied, has_a_labels), column))
        };
        let mut weighed: Vec<_> = taken.unused(self.layout.headers.len()).filter_map(weigh).collect();
        weighed.sort_by_key(|&(weight, _)| Reverse(weight));
        let Some(&(weight, main)) = weighed.first() else { return Ok(None) };
        let is_rival = |&&(other_weight, other): &&(_, usize)| {
            other_weight == weight && !agree(self.layout, main, other)
        };
        if let Some(&(_, other)) =
            weighed[1..].iter().find(is_rival).filter(|_| self.meanings[main].is_none())
        {
            let [main, other] = [main, other].map(|column| quoted(&self.layout.headers[column]));
            bail!(
                "both {main} and {other} could be the domain names; name the column with --column domain=NAME, or by its number"
            );
        }
        Ok(Some((weight.0, main)))
    }

    /// The main column, and those that have the name in another form.
    fn forms(&self, main: usize, taken: &Columns) -> Vec<usize> {
        let own = self.meanings[main].filter(|own| matches!(own.kind, Kind::Domain | Kind::Vague));
        let is_form = |&column: &usize| {
            let Some(other) =
                self.meanings[column].filter(|other| column != main && other.role == Field::Domain)
            else {
                return false;
            };
            // Two columns with one header are two tables side by side, or two things.
            let is_sibling =
                own.is_some_and(|own| own.rank != other.rank && own.rank.depth == other.rank.depth);
            let has_names =
                !matches!(self.layout.looks[column], Look::Flag | Look::Word | Look::Address | Look::Other);
            other.kind == Kind::Domain && is_sibling && has_names
                || other.kind != Kind::Reversed && agree(self.layout, main, column)
        };
        [main].into_iter().chain(taken.unused(self.layout.headers.len()).filter(is_form)).collect()
    }

    fn of_role(&self, role: Field, taken: &Columns) -> Vec<usize> {
        let unused = || {
            taken.unused(self.layout.headers.len()).filter(|&column| self.layout.looks[column] != Look::Flag)
        };
        let mut columns: Vec<usize> = unused()
            .filter(|&column| self.meanings[column].is_some_and(|meaning| meaning.role == role))
            .collect();
        columns.sort_by_key(|&column| self.meanings[column].map(|meaning| meaning.rank));
        match role {
            Field::Registrant | Field::Registrar => self.holder_columns(columns),
            Field::NameServers if columns.is_empty() && self.layout.heading == Heading::None => {
                unused().filter(|&column| self.layout.looks[column] == Look::Server).collect()
            }
            // In a DNS answer, an NS record's `name` is its owner.
            Field::NameServers => {
                let is_the_name = |column: usize| {
                    self.layout.headers[column].contains(STEP)
                        && taken.main().is_some_and(|main| are_same(self.layout, main, column))
                };
                columns.into_iter().filter(|&column| !is_the_name(column)).collect()
            }
            Field::RegistrarName => {
                let as_registrar =
                    |column: usize| self.meanings[column].filter(|meaning| meaning.role == Field::Registrar);
                let has_registrar =
                    taken.of(Field::Registrar).first().copied().and_then(as_registrar).is_some();
                let names = unused().filter_map(|column| Some((as_registrar(column)?.rank, column)));
                Vec::from_iter(
                    names.filter(|(rank, _)| has_registrar && !rank.is_id()).min().map(|(_, column)| column),
                )
            }
            // In a list of TLDs, the column `TLD` has the name itself.
            Field::Zone => {
                let is_zone = |&column: &usize| {
                    taken.main().is_none_or(|main| {
                        self.layout.looks[main] == Look::Name || !agree(self.layout, main, column)
                    })
                };
                columns.into_iter().find(is_zone).into_iter().collect()
            }
            _ => Vec::from_iter(
                columns.into_iter().min_by_key(|&column| self.layout.looks[column] == Look::Empty),
            ),
        }
    }

    /// The best column, and those that have a holder only where the better ones have none: ids are often
    /// withheld where names are not, and JSON from two sources spells one key in two ways.
    fn holder_columns(&self, ranked: Vec<usize>) -> Vec<usize> {
        let mut chosen: Vec<usize> = Vec::new();
        for column in ranked {
            let mut rows = self.layout.rows.iter().filter(|row| is_holder(cell(row, column)));
            if !rows.any(|row| chosen.iter().any(|&better| is_holder(cell(row, better)))) {
                chosen.push(column);
            }
        }
        chosen
    }
}
