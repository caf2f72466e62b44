//! The roles of columns, and the headers that they usually have.

use crate::words::named_enum;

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

/// Headers of names that are written from the TLD down, as Common Crawl has them.
const REVERSED: &str = "reverseddomain reverseddomainname reversedomain domainreversed domainrev revdomain \
                        reversedname reversedhost hostreversed hostrev revhost hostnamereversed urlhostnamereversed";

/// What may follow a holder's role in a header. An id goes before a name, which two holders may share.
const HOLDER_DETAILS: [&str; 26] = [
    "id",
    "handle",
    "roid",
    "contactid",
    "contacthandle",
    "contactroid",
    "nichandle",
    "nichdl",
    "c",
    "uuid",
    "guid",
    "key",
    "number",
    "no",
    "code",
    "ianaid",
    "gurid",
    "",
    "contact",
    "name",
    "fullname",
    "contactname",
    "organization",
    "organisation",
    "org",
    "email",
];

impl Field {
    /// The usual headers in lower case, letters and digits only, the surest first.
    fn headers(self) -> &'static str {
        match self {
            Self::Domain => {
                "domain domainname fqdn fullyqualifieddomainname queryname qname domains domainnames \
                 alabel aname ace acename domainace punycode domainpunycode ldhname ascii asciiname domainascii \
                 ulabel uname unicode unicodename domainunicode النطاق اسمالنطاق دامنه نامدامنه sld domainlabel \
                 name idn label host hostname"
            }
            // `rt` is the registrant in a registrar's escrow deposit.
            Self::Registrant => "registrant holder owner rt titulaire titular inhaber المالك مالک",
            Self::Registrar => "registrar clid sponsoringregistrar sponsor sponsoringclient ianaid gurid",
            Self::Created => {
                "created crdate createdat creationdate createddate createdate createdon datecreated creationtime createdtime \
                 registrationdate registered registeredat registeredon dateregistered regdate"
            }
            // `ns_address` is OpenINTEL's, and holds a name.
            Self::NameServers => {
                "nameservers nameserver ns nserver nservers nsname nsnames nshost nshosts nshostname nsaddress nsrecords \
                 nslist primaryns secondaryns nameservername nameservernames nameserverhost nameserverlist dnsserver dnsservers"
            }
            Self::OriginalName => "originalname originaldomain original variantof primarydomain primaryname",
            Self::Zone => {
                "zone zonename tld tldname topleveldomain parentzone publicsuffix domainsuffix domainextension extension"
            }
            Self::Table => {
                "idntableid idntable idntablename idntableref idnlanguage idnlang idnlanguagetag idnlanguagecode \
                 idnlangtag idnlangcode idntag idnscript lgrid lgr tableid table"
            }
        }
    }

    /// How sure a header is for this role; 0 is surest.
    pub(super) fn rank(self, header: &str) -> Option<usize> {
        self.rank_whole(header).or_else(|| {
            // Hive prints `table.column`. But `registrant.name` is no domain's name.
            let (table, column) = header.split_once('.')?;
            let is_other = |role: &Self| *role != Self::Domain && role.rank_whole(table).is_some();
            self.rank_whole(column).filter(|_| !Self::ALL.iter().any(is_other))
        })
    }

    fn rank_whole(self, header: &str) -> Option<usize> {
        let key = simplify(header);
        let known = || self.headers().split_ascii_whitespace();
        let position = |key: &str| known().position(|known| known == key);
        match self {
            Self::Registrant | Self::Registrar => {
                let key = ["registry", "domain", "current"]
                    .iter()
                    .find_map(|start| key.strip_prefix(start))
                    .unwrap_or(&key);
                let ranks = known().enumerate().filter_map(|(number, role)| {
                    let detail = match key.strip_prefix(role)? {
                        "" if role == "rt" => return None,
                        "" if role == "clid" => "id",
                        "" if role.ends_with("id") => role,
                        // Many names share the address of their registrar's support.
                        "email" | "contact" if self == Self::Registrar => return None,
                        detail => detail,
                    };
                    Some(HOLDER_DETAILS.iter().position(|&known| known == detail)? * known().count() + number)
                });
                ranks.min()
            }
            // `ns1`, `ns2` and so on. `dns` alone may be a flag.
            Self::NameServers => match key.trim_end_matches(|c: char| c.is_ascii_digit()) {
                "dns" if key != "dns" => Some(0),
                unnumbered => position(unnumbered),
            },
            Self::Domain if is_reversed(header) => Some(known().count()),
            _ => position(&key),
        }
    }

    pub(super) fn is_header(self, header: &str) -> bool {
        // `do.main` is a name, whatever it spells.
        header.len() < 64 && !header.contains('.') && self.rank(header).is_some()
    }
}

pub(super) fn simplify(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_vague(header: &str) -> bool {
    is_among(header, VAGUE)
}

pub(super) fn is_reversed(header: &str) -> bool {
    is_among(header, REVERSED)
}

fn is_among(header: &str, known: &str) -> bool {
    let key = simplify(header);
    known.split_ascii_whitespace().any(|known| known == key)
}
