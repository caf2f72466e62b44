//! Gives each column of a table its role: by an option, or else by its header.

use super::cell_kind::CellKind;
use super::headers::{Meaning, is_id, is_named, meaning};
use super::layout::{Layout, cell};
use super::name_column::{self, NameColumns, agree};
use crate::error::Result;
use crate::input::lexicon::fold;
use crate::input::provenance::Choice;
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::input::value::holder::is_holder;
use crate::table::{Line, STEP};

/// The columns of each role, by their number from 0.
#[derive(Debug, Default, Clone)]
pub struct Columns {
    /// For the name, its main column and then its other forms. For a holder, the first that has one
    /// counts. Name servers and statuses are joined.
    by_role: [Vec<usize>; Role::ALL.len()],
    /// Why the name is in its column.
    pub reason: &'static str,
    /// The roles whose column an option has named.
    pub given: Vec<Role>,
    /// The columns that `--ignore` leaves out.
    pub ignored: Vec<usize>,
    /// The columns whose header says that they have ids.
    pub ids: Vec<usize>,
    /// The holder's columns that only say how to reach the holder.
    pub contacts: Vec<usize>,
}

impl Columns {
    /// Finds the columns. The role `domain` gets none if the table has no names.
    pub fn find(layout: &Layout, settings: &Settings) -> Result<Self> {
        let (headers, options) = (&layout.headers, settings.options);
        let all = 0..headers.len();
        let meanings: Vec<Option<Meaning>> = headers.iter().map(|header| meaning(header)).collect();
        let is_ignored = |&column: &usize| options.ignore.iter().any(|name| is_named(&headers[column], name));
        let mut columns = Self { ignored: all.clone().filter(is_ignored).collect(), ..Self::default() };
        for (role, name) in options.columns.iter().filter(|&&(role, _)| !options.turns_off(role)) {
            if let Some(column) = named(headers, name).filter(|column| !columns.of(*role).contains(column)) {
                columns.by_role[*role as usize].push(column);
                columns.given.push(*role);
            }
        }
        if columns.main().is_some() {
            columns.reason = Choice::GIVEN;
        } else if let Some(NameColumns { forms, reason }) =
            name_column::find(layout, &columns.unused(headers.len()), settings)?
        {
            (columns.by_role[Role::Domain as usize], columns.reason) = (forms, reason);
        }
        for &role in Role::ALL[1..].iter().filter(|&&role| !options.turns_off(role)) {
            if columns.of(role).is_empty() {
                columns.by_role[role as usize] = columns.by_header(role, layout, &meanings);
            }
        }
        let is_contact = |&column: &usize| meanings[column].is_some_and(|own| own.rank.is_contact());
        columns.contacts = columns.of(Role::Registrant).iter().copied().filter(is_contact).collect();
        columns.ids = all.filter(|&column| is_id(&headers[column])).collect();
        Ok(columns)
    }

    #[inline]
    pub fn of(&self, role: Role) -> &[usize] {
        &self.by_role[role as usize]
    }

    pub fn main(&self) -> Option<usize> {
        self.of(Role::Domain).first().copied()
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        Role::ALL.iter().copied().find(|&role| self.of(role).contains(&column))
    }

    /// The columns that have no role, and are not left out.
    pub fn unused(&self, width: usize) -> Vec<usize> {
        (0..width).filter(|column| self.role(*column).is_none() && !self.ignored.contains(column)).collect()
    }

    /// The unused columns whose header names this role.
    fn by_header(&self, role: Role, layout: &Layout, meanings: &[Option<Meaning>]) -> Vec<usize> {
        let wanted = if role == Role::RegistrarName { Role::Registrar } else { role };
        let mut columns = self.unused(layout.headers.len());
        columns.retain(|&column| {
            meanings[column].is_some_and(|meaning| meaning.role == wanted)
                && (role.is_of_life_cycle() || !is_true_or_false(layout, column))
        });
        // The status of a name's host or order is not the name's.
        columns.retain(|&column| {
            let keys = |column: usize| layout.headers[column].split([STEP, '.']);
            let above = || keys(column).take(meanings[column].map_or(0, |own| own.rank.depth));
            !role.is_of_life_cycle()
                || self.main().is_some_and(|main| above().eq(keys(main).take(above().count())))
        });
        columns.sort_by_key(|&column| meanings[column].map(|meaning| meaning.rank));
        let repeats_the_name = |column: usize| self.main().is_some_and(|main| agree(layout, main, column));
        match role {
            Role::Registrant | Role::Registrar => return holder_columns(layout, columns),
            Role::Status => return columns,
            // In a DNS answer, an NS record's `name` is its owner.
            Role::NameServers => {
                let is_owner = |column: usize| {
                    let is_same = |row: &Line, main| {
                        cell(row, column).lines().all(|value| fold(value) == fold(cell(row, main)))
                    };
                    layout.headers[column].contains(STEP)
                        && layout.kinds[column] != CellKind::Empty
                        && self.main().is_some_and(|main| layout.rows.iter().all(|row| is_same(row, main)))
                };
                columns.retain(|&column| !is_owner(column));
                return columns;
            }
            Role::RegistrarName => columns
                .retain(|&column| !self.of(Role::Registrar).is_empty() && !is_id(&layout.headers[column])),
            // A DNS operator's `zone` is the name itself.
            Role::Zone => columns.retain(|&column| !repeats_the_name(column)),
            _ => {}
        }
        Vec::from_iter(columns.into_iter().min_by_key(|&column| layout.kinds[column] == CellKind::Empty))
    }
}

/// Whether a column is a flag. Holders called `N` and zones called `no` exist, so only these two words count.
pub fn is_true_or_false(layout: &Layout, column: usize) -> bool {
    let is_flag = |value: &str| ["true", "false"].iter().any(|flag| value.eq_ignore_ascii_case(flag));
    layout.kinds[column] == CellKind::Flag && layout.values(column).all(is_flag)
}

/// The column that an option means, by its header or by its number from 1.
fn named(headers: &[String], name: &str) -> Option<usize> {
    let numbered = name.parse::<usize>().ok().filter(|number| (1..=headers.len()).contains(number));
    let alike = || headers.iter().position(|header| !fold(name).is_empty() && fold(header) == fold(name));
    headers.iter().position(|header| header == name).or_else(alike).or(numbered.map(|number| number - 1))
}

/// The best column, and those that have a holder only where the better ones have none: ids are often
/// withheld where names are not, and JSON from two sources spells one key in two ways.
fn holder_columns(layout: &Layout, ranked: Vec<usize>) -> Vec<usize> {
    let mut chosen: Vec<usize> = Vec::new();
    for column in ranked {
        let mut rows = layout.rows.iter().filter(|row| is_holder(cell(row, column)));
        if chosen.is_empty() || !rows.any(|row| chosen.iter().any(|&better| is_holder(cell(row, better)))) {
            chosen.push(column);
        }
    }
    chosen
}
