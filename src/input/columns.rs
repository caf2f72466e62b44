//! Finds which column of a dump plays which role.

use std::collections::BTreeMap;

use super::looks::Looks;
use super::{Settings, Source};
use crate::error::{Result, bail};
use crate::words::{named_enum, quoted};

named_enum! {
    /// What a column of a dump holds.
    pub enum Role {
        /// The name; the only column that is needed.
        Domain = "domain",
        /// The holder's id or name.
        Registrant = "registrant",
        /// The sponsoring registrar.
        Registrar = "registrar",
        /// When the name was registered.
        Created = "created",
        /// A list, or text split at spaces, commas or semicolons.
        NameServers = "name_servers",
        /// The name that this one is a variant of.
        OriginalName = "original_name",
    }
}

named_enum! {
    /// Every role of a column. [`Role`] is released, and cannot gain the later ones.
    #[non_exhaustive]
    pub enum Field {
        Domain = "domain",
        Registrant = "registrant",
        Registrar = "registrar",
        Created = "created",
        NameServers = "name_servers",
        OriginalName = "original_name",
        /// The zone of a bare label.
        Zone = "zone",
        /// The id of the name's IDN table.
        Table = "table",
    }
}

impl From<Role> for Field {
    fn from(role: Role) -> Self {
        match role {
            Role::Domain => Self::Domain,
            Role::Registrant => Self::Registrant,
            Role::Registrar => Self::Registrar,
            Role::Created => Self::Created,
            Role::NameServers => Self::NameServers,
            Role::OriginalName => Self::OriginalName,
        }
    }
}

/// Headers that mean the name only where no other does.
const VAGUE: &str = "name idn label host hostname";

impl Field {
    /// The usual headers in lower case, letters and digits only, the surest first.
    fn headers(self) -> &'static str {
        match self {
            Self::Domain => {
                "domain domainname fqdn fullyqualifieddomainname queryname qname domains domainnames \
                 alabel aname ace acename domainace punycode domainpunycode ldhname ascii asciiname domainascii \
                 ulabel uname unicode unicodename domainunicode النطاق اسمالنطاق دامنه نامدامنه \
                 name idn label host hostname"
            }
            Self::Registrant => {
                "registrantid registranthandle registrantcontactid registrant registrantcontact holderid holderhandle \
                 holder ownerid owner registrantname holdername ownername registrantorganization registrantorg"
            }
            Self::Registrar => {
                "registrarid clid registrar sponsoringregistrarid sponsoringregistrar registrarname registrarianaid ianaid sponsor"
            }
            Self::Created => {
                "created crdate createdat creationdate createddate createdate createdon datecreated creationtime createdtime \
                 registrationdate registered registeredat registeredon dateregistered regdate"
            }
            Self::NameServers => {
                "nameservers nameserver ns nserver nservers nsname nsnames nshosts dnsservers"
            }
            Self::OriginalName => "originalname originaldomain original variantof primarydomain primaryname",
            Self::Zone => {
                "zone zonename tld tldname topleveldomain parentzone suffix publicsuffix domainsuffix extension domainextension"
            }
            Self::Table => {
                "idntableid idntable idntablename idntableref idnlanguage idnlang idnlanguagetag idnlanguagecode \
                 idnlangtag idnlangcode idntag idnscript lgrid lgr tableid"
            }
        }
    }

    /// How sure a header is for this role; 0 is surest.
    fn rank(self, header: &str) -> Option<usize> {
        let mut key = simplify(header);
        if self == Self::NameServers {
            // `ns1`, `ns2` and so on.
            key.truncate(key.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        }
        self.headers().split_ascii_whitespace().position(|known| known == key)
    }

    pub(super) fn is_header(self, header: &str) -> bool {
        // `do.main` is a name, whatever it spells.
        header.len() < 64 && !header.contains('.') && self.rank(header).is_some()
    }
}

pub(super) fn simplify(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_vague(header: &str) -> bool {
    VAGUE.split(' ').any(|vague| vague == simplify(header))
}

/// Of the columns whose headers could mean the name, those that do, the main one first.
fn name_columns(mut columns: Vec<usize>, headers: &[String], looks: &Looks) -> Vec<usize> {
    let has_no_other_role =
        |&column: &usize| Field::ALL[1..].iter().all(|role| role.rank(&headers[column]).is_none());
    let plain = looks.plainly_names.filter(has_no_other_role);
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
    pub registrant: Option<usize>,
    pub registrar: Option<usize>,
    pub created: Option<usize>,
    pub name_servers: Vec<usize>,
    pub original_name: Option<usize>,
    pub zone: Option<usize>,
    pub table: Option<usize>,
    /// Values that the folders above the file give to every row.
    pub partition: BTreeMap<Field, String>,
}

impl Columns {
    /// Whether the headers leave any doubt that the values could settle.
    pub fn are_in_doubt(headers: &[String]) -> bool {
        let names: Vec<&String> =
            headers.iter().filter(|header| Field::Domain.rank(header).is_some()).collect();
        !matches!(names[..], [only] if !is_vague(only))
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
                columns = name_columns(columns, headers, looks);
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
        let [registrant, registrar, created, original_name, zone, table] = [
            Field::Registrant,
            Field::Registrar,
            Field::Created,
            Field::OriginalName,
            Field::Zone,
            Field::Table,
        ]
        .map(|role| take(role).first().copied());
        Ok(Self {
            names,
            registrant,
            registrar,
            created,
            name_servers: take(Field::NameServers),
            original_name,
            zone,
            table,
            partition: from_folders,
        })
    }

    fn by_role(&self) -> [(Field, &[usize]); 8] {
        [
            (Field::Domain, &self.names),
            (Field::Registrant, self.registrant.as_slice()),
            (Field::Registrar, self.registrar.as_slice()),
            (Field::Created, self.created.as_slice()),
            (Field::NameServers, &self.name_servers),
            (Field::OriginalName, self.original_name.as_slice()),
            (Field::Zone, self.zone.as_slice()),
            (Field::Table, self.table.as_slice()),
        ]
    }

    /// Every column that has a role, in order.
    pub fn used(&self) -> Vec<usize> {
        let columns: std::collections::BTreeSet<_> =
            self.by_role().into_iter().flat_map(|(_, columns)| columns).copied().collect();
        columns.into_iter().collect()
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
