//! Finds which column of a dump plays which role.

use std::collections::BTreeMap;

use hashbrown::HashSet;

pub(super) use super::headers::simplify;
pub use super::headers::{Field, Role};
use super::headers::{is_reversed, is_vague};
use super::looks::{Direction, Looks};
use super::{Settings, Source};
use crate::error::{Result, bail};
use crate::words::quoted;

/// Of the columns whose headers could mean the name, those that do, the main one first.
fn name_columns(
    mut columns: Vec<usize>,
    headers: &[String],
    looks: &Looks,
    origin: Option<&str>,
) -> Vec<usize> {
    if columns.iter().any(|&column| !is_reversed(&headers[column])) {
        columns.retain(|&column| !is_reversed(&headers[column]));
    }
    // A DNS operator's list of zones has its names under `zone`.
    let is_other = |role: &&Field| **role != Field::Domain && (**role != Field::Zone || !columns.is_empty());
    let has_no_other_role = |&column: &usize| {
        Field::ALL.iter().filter(is_other).all(|role| role.rank(&headers[column]).is_none())
    };
    let plain = looks.plainly_names.filter(has_no_other_role);
    let plain = plain.filter(|&column| !origin.is_some_and(|origin| looks.is_outside(column, origin)));
    if let Some(plain) = plain.filter(|_| columns.iter().all(|&column| is_vague(&headers[column]))) {
        return vec![plain];
    }
    // Beside a surer column, `name` may be a person's and `host` a server's.
    let surest = columns.first().copied();
    columns.retain(|column| {
        let is_host = simplify(&headers[*column]).starts_with("host");
        [surest, plain].contains(&Some(*column))
            || !is_vague(&headers[*column])
            || looks.like_names.contains(column) && !is_host
    });
    // `unicode` may be a flag, and `u_label` may lack the zone.
    columns.sort_by_key(|column| !looks.like_names.contains(column));
    columns
}

/// The columns of each role, by their number from 0.
#[derive(Debug, Default, Clone)]
pub(super) struct Columns {
    /// The name's main column, then those that may have it in its other form.
    pub names: Vec<usize>,
    /// Columns that were passed over, though their headers could mean the name.
    pub rivals: Vec<usize>,
    /// Two of the name's columns have one header.
    pub has_twins: bool,
    /// The header of a column that has no role, but other IDNs.
    pub unread_names: Option<String>,
    pub direction: Direction,
    /// For each of these two, the first column that has a holder counts.
    pub registrant: Vec<usize>,
    pub registrar: Vec<usize>,
    pub created: Option<usize>,
    pub name_servers: Vec<usize>,
    pub original_name: Option<usize>,
    pub zone: Option<usize>,
    pub table: Option<usize>,
    /// Values that the folders above the file give to every row.
    pub partition: BTreeMap<Field, String>,
}

impl Columns {
    /// The columns whose values could settle what the headers leave in doubt.
    pub fn in_doubt(headers: &[String], settings: &Settings) -> Vec<usize> {
        let candidates = |role: Field| -> Vec<usize> {
            (0..headers.len()).filter(|&column| role.rank(&headers[column]).is_some()).collect()
        };
        let is_given = settings.options.named_columns().any(|(role, _)| role == Field::Domain);
        let mut columns = candidates(Field::Domain);
        if is_given || !matches!(columns[..], [only] if !is_vague(&headers[only])) {
            return (0..headers.len()).collect();
        }
        let holders = [Field::Registrant, Field::Registrar].map(candidates);
        columns.extend(holders.into_iter().filter(|columns| columns.len() > 1).flatten());
        columns.sort_unstable();
        columns
    }

    pub fn find(
        headers: &[String],
        looks: &Looks,
        partition: &[(String, String)],
        settings: &Settings,
    ) -> Result<Self> {
        let listing = || headers.iter().take(40).map(|header| quoted(header)).collect::<Vec<_>>().join(", ");
        let mut found = BTreeMap::<Field, Vec<usize>>::new();
        let mut from_folders = BTreeMap::new();
        for (role, name) in settings.options.named_columns() {
            let numbered = name.parse::<usize>().ok().filter(|number| (1..=headers.len()).contains(number));
            let by_header = headers
                .iter()
                .position(|header| header == name)
                .or_else(|| headers.iter().position(|header| simplify(header) == simplify(name)));
            match (
                by_header.or(numbered.map(|number| number - 1)),
                partition.iter().find(|(key, _)| key == name),
            ) {
                (Some(column), _) => found.entry(role).or_default().push(column),
                (_, Some((_, value))) => _ = from_folders.insert(role, value.clone()),
                _ => bail!("--column {role}={name} names no column; the columns are {}", listing()),
            }
        }
        let given: Vec<usize> = found.values().flatten().copied().collect();
        for &role in Field::ALL {
            if found.contains_key(&role) || from_folders.contains_key(&role) {
                continue;
            }
            let mut ranked: Vec<_> = (0..headers.len())
                .filter(|column| !given.contains(column))
                .filter_map(|column| Some((role.rank(&headers[column])?, column)))
                .collect();
            ranked.sort_unstable();
            let mut columns: Vec<usize> = ranked.into_iter().map(|(_, column)| column).collect();
            if role == Field::Domain {
                columns = name_columns(columns, headers, looks, settings.origin.as_deref());
            }
            let in_folder = partition.iter().find(|(key, _)| columns.is_empty() && role.rank(key).is_some());
            from_folders.extend(in_folder.map(|(_, value)| (role, value.clone())));
            found.insert(role, columns);
        }
        let mut take = |role| found.remove(&role).unwrap_or_default();
        let names = take(Field::Domain);
        if names.is_empty() {
            bail!(
                "no column is plainly the domain names; the columns are {}. Name it with --column domain=NAME, or by its number",
                listing()
            );
        }
        let [registrant, registrar] = [Field::Registrant, Field::Registrar].map(|role| {
            // Ids are often withheld where names are not.
            let mut columns = take(role);
            let filled = columns.iter().position(|column| !looks.holderless.contains(column));
            // One header may be spelt in two ways, as in JSON from two sources.
            let rank = |column: usize| role.rank(&headers[column]);
            let chosen = filled.unwrap_or(0);
            let alike = columns
                .iter()
                .skip(chosen + 1)
                .take_while(|&&other| rank(other) == rank(columns[chosen]))
                .count();
            columns.truncate(chosen + 1 + alike);
            columns
        });
        let [created, original_name, zone, table] =
            [Field::Created, Field::OriginalName, Field::Zone, Field::Table]
                .map(|role| take(role).into_iter().find(|column| !names.contains(column)));
        let direction = match looks.direction(names[0]) {
            _ if is_reversed(&headers[names[0]]) => Direction::Reversed,
            // Reversed names are outside the origin, and so unreadable.
            _ if settings.origin.is_some() => Direction::Usual,
            by_values => by_values,
        };
        let keys: HashSet<String> = names.iter().map(|&column| simplify(&headers[column])).collect();
        let mut columns = Self {
            has_twins: keys.len() < names.len(),
            rivals: Vec::new(),
            unread_names: None,
            names,
            direction,
            registrant,
            registrar,
            created,
            name_servers: take(Field::NameServers),
            original_name,
            zone,
            table,
            partition: from_folders,
        };
        let used = columns.used();
        let is_rival = |column: &usize| {
            let header = &headers[*column];
            !used.contains(column) && is_vague(header) && !simplify(header).starts_with("host")
        };
        if settings.options.named_columns().all(|(role, _)| role != Field::Domain) {
            columns.rivals = (0..headers.len()).filter(is_rival).collect();
        }
        let is_unread =
            |column: &usize| !used.contains(column) && looks.has_other_idns(*column, &columns.names);
        columns.unread_names = (0..headers.len()).find(is_unread).map(|column| headers[column].clone());
        Ok(columns)
    }

    /// Takes a column's role away, unless it has the names.
    pub fn give_up(&mut self, column: usize) {
        for several in [&mut self.registrant, &mut self.registrar, &mut self.name_servers] {
            several.retain(|&own| own != column);
        }
        for single in [&mut self.created, &mut self.original_name, &mut self.zone, &mut self.table] {
            single.take_if(|own| *own == column);
        }
    }

    fn by_role(&self) -> [(Field, &[usize]); 8] {
        [
            (Field::Domain, &self.names),
            (Field::Registrant, &self.registrant),
            (Field::Registrar, &self.registrar),
            (Field::Created, self.created.as_slice()),
            (Field::NameServers, &self.name_servers),
            (Field::OriginalName, self.original_name.as_slice()),
            (Field::Zone, self.zone.as_slice()),
            (Field::Table, self.table.as_slice()),
        ]
    }

    /// Every column that has a role, with the first that it has.
    pub fn roles(&self) -> BTreeMap<usize, Field> {
        let pairs = self
            .by_role()
            .into_iter()
            .rev()
            .flat_map(|(role, columns)| columns.iter().map(move |&column| (column, role)));
        pairs.collect()
    }

    /// Every column that has a role, in order.
    pub fn used(&self) -> Vec<usize> {
        self.roles().into_keys().collect()
    }

    /// Records the choice, for the user to check.
    pub fn describe(&self, headers: &[String], source: &mut Source) {
        let chosen = self.by_role().into_iter().filter(|(_, columns)| !columns.is_empty());
        let named = chosen.map(|(role, columns)| {
            (role, columns.iter().map(|&column| headers[column].as_str()).collect::<Vec<_>>().join(" + "))
        });
        source.columns =
            named.chain(self.partition.keys().map(|&role| (role, "(folder name)".to_owned()))).collect();
        let used = self.used();
        let unused = headers
            .iter()
            .enumerate()
            .filter(|(column, header)| !used.contains(column) && !header.is_empty());
        source.unused_columns = unused.map(|(_, header)| header.clone()).collect();
    }
}
