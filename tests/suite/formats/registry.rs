//! A small registry that changes at random, and writes its deposits in either model.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::ace;

const URN: &str = "urn:ietf:params:xml:ns";
const LABELS: &str = "كتاب کتاب مكتبة مكتبه دبي دبی أسواق اسواق قمر شمس راديو7 café cafe plain other shop";
const HOSTS: usize = 4;

/// Files by their paths.
pub type Files = Vec<(String, Vec<u8>)>;

#[derive(Clone, PartialEq)]
struct Domain {
    registrant: u8,
    registrar: u8,
    /// Each host's number and name.
    hosts: Vec<(usize, String)>,
}

#[derive(Clone, PartialEq)]
struct Nndn {
    original: String,
    state: &'static str,
}

#[derive(Clone)]
pub struct Registry {
    tld: String,
    domains: BTreeMap<String, Domain>,
    nndns: BTreeMap<String, Nndn>,
    hosts: BTreeMap<usize, String>,
    /// All its deposits give hosts by ROID, so a host's new name changes no domain.
    pub has_only_csv: bool,
}

impl Registry {
    pub fn new(tld: &str) -> Self {
        let hosts = (0..HOSTS).map(|host| (host, format!("ns{host}.host.test"))).collect();
        Self {
            tld: tld.to_owned(),
            domains: BTreeMap::new(),
            nndns: BTreeMap::new(),
            hosts,
            has_only_csv: false,
        }
    }

    /// Creates, changes or deletes one name, or renames a host.
    pub fn change(&mut self, rng: &mut Rng) {
        let labels: Vec<&str> = LABELS.split(' ').collect();
        let [name, original] =
            [0; 2].map(|_| ace(&format!("{}.{}", labels[rng.usize(..labels.len())], self.tld)));
        if rng.u8(..8) == 0 {
            let (host, renamed) = (rng.usize(..HOSTS), format!("ns.host{}.test", rng.u16(..)));
            let uses = self.domains.values_mut().flat_map(|domain| &mut domain.hosts);
            uses.filter(|(own, _)| *own == host).for_each(|(_, name)| name.clone_from(&renamed));
            self.hosts.insert(host, renamed);
            return;
        }
        self.domains.remove(&name);
        self.nndns.remove(&name);
        match rng.u8(..8) {
            0 | 1 => {}
            2 | 3 => {
                let state = ["mirrored", "mirrored", "blocked", "withheld"][rng.usize(..4)];
                self.nndns.insert(name, Nndn { original, state });
            }
            _ => {
                let hosts = self.hosts.clone().into_iter().filter(|_| rng.bool()).collect();
                self.domains.insert(name, Domain { registrant: rng.u8(..3), registrar: rng.u8(..2), hosts });
            }
        }
    }
}

pub struct Deposit {
    pub kind: &'static str,
    pub id: String,
    pub prev_id: String,
    pub day: u32,
    pub resend: u32,
    pub is_csv: bool,
    pub is_header_last: bool,
}

/// A table of the CSV model: its section, its name, its fields and its rows.
type Table = (&'static str, &'static str, &'static str, Vec<String>);

impl Deposit {
    pub fn full(id: &str, day: u32) -> Self {
        let (id, prev_id) = (id.to_owned(), String::new());
        Self { kind: "FULL", id, prev_id, day, resend: 0, is_csv: false, is_header_last: false }
    }

    /// The deposit of what has changed since an earlier state, or of everything.
    pub fn write(&self, now: &Registry, since: Option<&Registry>) -> Files {
        let empty = Registry { hosts: BTreeMap::new(), ..Registry::new(&now.tld) };
        let since = since.unwrap_or(&empty);
        let is_same_by_roid = |one: &Domain, other: &Domain| {
            let numbers = |domain: &Domain| domain.hosts.iter().map(|(host, _)| *host).collect::<Vec<_>>();
            (one.registrant, one.registrar, numbers(one))
                == (other.registrant, other.registrar, numbers(other))
        };
        let is_same = if now.has_only_csv { is_same_by_roid } else { Domain::eq };
        let changes = Changes {
            domains: changed(&now.domains, &since.domains, is_same),
            nndns: changed(&now.nndns, &since.nndns, Nndn::eq),
            hosts: changed(&now.hosts, &since.hosts, String::eq),
            deleted_domains: deleted(&now.domains, &since.domains),
            deleted_nndns: deleted(&now.nndns, &since.nndns),
        };
        let folder = format!("{}-{}-{}", now.tld, self.day, self.resend);
        let (mut files, mut sections) = (Files::new(), BTreeMap::<&str, String>::new());
        if self.is_csv {
            for (section, name, fields, rows) in
                changes.tables().into_iter().filter(|table| self.kind != "FULL" || table.0 == "contents")
            {
                let fields: String = fields.split(' ').map(|field| format!("<{field}/>")).collect();
                *sections.entry(section).or_default() += &format!(
                    "<csvDomain:{section}><rdeCsv:csv name='{name}'><rdeCsv:fields>{fields}</rdeCsv:fields><rdeCsv:files>\
                     <rdeCsv:file>{section}-{name}.csv</rdeCsv:file></rdeCsv:files></rdeCsv:csv></csvDomain:{section}>\n"
                );
                files.push((format!("{folder}/{section}-{name}.csv"), rows.concat().into_bytes()));
            }
        } else {
            sections.extend([("deletes", changes.xml_deletes()), ("contents", changes.xml_contents())]);
        }
        let model = if self.is_csv { "csv" } else { "rde" };
        let count = |kind, number| {
            format!("<rdeHeader:count uri='{URN}:{model}{kind}-1.0'>{number}</rdeHeader:count>")
        };
        let counts = count("Domain", now.domains.len()) + &count("NNDN", now.nndns.len());
        let header = format!(
            "<rdeHeader:header><rdeHeader:tld>{}</rdeHeader:tld>{counts}</rdeHeader:header>\n",
            now.tld
        );
        let contents = &sections["contents"];
        let contents = if self.is_header_last { format!("{contents}{header}") } else { header + contents };
        let spaces = "rdeHeader rdeDomain rdeNNDN rdeHost domain rdeCsv csvDomain csvHost csvNNDN".split(' ');
        let spaces: String = spaces.map(|space| format!(" xmlns:{space}='{URN}:{space}-1.0'")).collect();
        let Self { kind, id, prev_id, day, resend, .. } = self;
        let deletes = if *kind == "FULL" {
            String::new()
        } else {
            format!("<deletes>{}</deletes>", sections["deletes"])
        };
        let xml = format!(
            "<deposit type='{kind}' id='{id}' prevId='{prev_id}' resend='{resend}' xmlns='{URN}:rde-1.0'{spaces}>\n\
             <watermark>2026-05-0{day}T00:00:00Z</watermark>\n{deletes}<contents>\n{contents}</contents></deposit>"
        );
        files.push((format!("{folder}/deposit.xml"), xml.into_bytes()));
        files
    }
}

fn changed<'a, K: Ord, V>(
    now: &'a BTreeMap<K, V>,
    since: &BTreeMap<K, V>,
    is_same: fn(&V, &V) -> bool,
) -> Vec<(&'a K, &'a V)> {
    now.iter().filter(|(key, value)| since.get(key).is_none_or(|old| !is_same(old, value))).collect()
}

/// In upper case, which names the same object.
fn deleted<V>(now: &BTreeMap<String, V>, since: &BTreeMap<String, V>) -> Vec<String> {
    since.keys().filter(|name| !now.contains_key(*name)).map(|name| name.to_uppercase()).collect()
}

struct Changes<'a> {
    domains: Vec<(&'a String, &'a Domain)>,
    nndns: Vec<(&'a String, &'a Nndn)>,
    hosts: Vec<(&'a usize, &'a String)>,
    deleted_domains: Vec<String>,
    deleted_nndns: Vec<String>,
}

/// An element with a child for each field.
fn element(space: &str, name: &str, fields: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let fields: String = fields
        .into_iter()
        .map(|(field, text)| format!("<{space}:{field}>{text}</{space}:{field}>"))
        .collect();
    format!("<{space}:{name}>{fields}</{space}:{name}>\n")
}

impl Changes<'_> {
    fn xml_deletes(&self) -> String {
        element("rdeDomain", "delete", self.deleted_domains.iter().map(|name| ("name", name.clone())))
            + &element("rdeNNDN", "delete", self.deleted_nndns.iter().map(|name| ("aName", name.clone())))
    }

    fn xml_contents(&self) -> String {
        let domains = self.domains.iter().map(|&(name, Domain { registrant, registrar, hosts })| {
            let hosts =
                hosts.iter().map(|(_, host)| format!("<domain:hostObj>{host}</domain:hostObj>")).collect();
            let fields = [
                ("name", name.clone()),
                ("registrant", format!("C{registrant}")),
                ("ns", hosts),
                ("clID", format!("R{registrar}")),
            ];
            element("rdeDomain", "domain", fields)
        });
        let nndns = self.nndns.iter().map(|&(name, Nndn { original, state })| {
            element(
                "rdeNNDN",
                "NNDN",
                [
                    ("aName", name.clone()),
                    ("originalName", original.clone()),
                    ("nameState", state.to_string()),
                ],
            )
        });
        let hosts = self.hosts.iter().map(|&(host, name)| {
            element("rdeHost", "host", [("name", name.clone()), ("roid", format!("H{host}"))])
        });
        domains.chain(nndns).chain(hosts).collect()
    }

    fn tables(&self) -> [Table; 6] {
        let lines = |names: &[String]| names.iter().map(|name| format!("{name}\n")).collect();
        let domains =
            self.domains.iter().map(|(name, own)| format!("{name},C{},R{}\n", own.registrant, own.registrar));
        let servers = self
            .domains
            .iter()
            .flat_map(|(name, own)| own.hosts.iter().map(move |(host, _)| format!("{name},H{host}\n")));
        let nndns = self.nndns.iter().map(|(name, own)| format!("{name},{},{}\n", own.original, own.state));
        let hosts = self.hosts.iter().map(|(host, name)| format!("{name},H{host}\n"));
        [
            ("deletes", "domain", "csvDomain:fName", lines(&self.deleted_domains)),
            ("deletes", "NNDN", "csvNNDN:fAName", lines(&self.deleted_nndns)),
            ("contents", "domain", "csvDomain:fName rdeCsv:fRegistrant rdeCsv:fClID", domains.collect()),
            ("contents", "domainNameServers", "csvDomain:fName rdeCsv:fRoid", servers.collect()),
            ("contents", "NNDN", "csvNNDN:fAName csvNNDN:fOriginalName csvNNDN:fNameState", nndns.collect()),
            ("contents", "host", "csvHost:fName rdeCsv:fRoid", hosts.collect()),
        ]
    }
}
