//! Reads the objects in the tables of the CSV model (RFC 9022 §5.1.2, §5.2.2, §5.6.2).
//!
//! A *child table* has more values of the domains in the table `domain`: their name servers or statuses.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;

use super::csv_model::{CsvTables, Field};
use super::fields::{Fields, ObjectKind, ObjectNames};
use super::objects::{Contents, Objects, Pass};
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::input::settings::Settings;
use crate::input::value::name::{self, Naming};
use crate::text::quoted;

const NAME: Field = ("csvDomain", "fName");
const NNDN_NAME: Field = ("csvNNDN", "fAName");
const HOST_NAME: Field = ("csvHost", "fName");
const ROID: Field = ("rdeCsv", "fRoid");
const SERVER_TABLES: [&str; 2] = ["domainNameServers", "domainNameServersAddresses"];

/// Each host's name by its ROID.
pub(super) type Hosts = HashMap<String, String>;

/// What the child tables say of one domain.
#[derive(Default)]
struct Children {
    name_servers: String,
    status: String,
    /// The source and line of the domain's first row in a child table.
    place: (u32, u64),
    has_parent: AtomicBool,
}

/// The name under which a domain gets its row, if it gets one. `name` is a buffer.
fn locate<'s>(typed: &str, name: &'s mut String, settings: &Settings) -> Option<&'s str> {
    name::locate(typed, "", Naming::Exact, name, settings).ok()?.domain(settings)
}

/// Whether a table gives name servers by their ROIDs (§5.1.2.1.4).
pub(super) fn uses_roids(tables: &CsvTables) -> bool {
    SERVER_TABLES.iter().flat_map(|name| tables.named(name)).any(|table| table.has(ROID))
}

/// Adds the deposit's hosts, in place of earlier ones with the same ROID.
pub(super) fn read_hosts(
    tables: &CsvTables,
    hosts: &mut Hosts,
    settings: &Settings,
    builder: &mut InputBuilder,
) -> Result<()> {
    let pick = |run: &mut Vec<_>, [name, roid]: [&str; 2], _| {
        run.push((roid.trim().to_owned(), name.to_owned()));
    };
    tables.scan("host", [HOST_NAME, ROID], settings, builder, pick, |_, _, run| hosts.extend(run))
}

/// Adds the names in the tables of a deposit's deletes.
pub(super) fn read_deletes(
    tables: &CsvTables,
    names: &mut ObjectNames,
    settings: &Settings,
    builder: &mut InputBuilder,
) -> Result<()> {
    for (table, field, kind) in [("domain", NAME, ObjectKind::Domain), ("NNDN", NNDN_NAME, ObjectKind::Nndn)]
    {
        let pick = |run: &mut Vec<String>, [name]: [&str; 1], _| run.push(name.to_owned());
        tables.scan(table, [field], settings, builder, pick, |_, _, run| {
            run.iter().for_each(|name| _ = names.insert(kind, name))
        })?;
    }
    Ok(())
}

/// The domains and NNDNs of each file, by its source.
pub(super) fn read_contents(
    tables: &CsvTables,
    hosts: &Hosts,
    pass: Pass,
    builder: &mut InputBuilder,
) -> Result<BTreeMap<u32, Contents>> {
    let (settings, mut files) = (pass.settings, BTreeMap::<u32, Contents>::new());
    let mut take = |source, lines_before, run| files.entry(source).or_default().push(lines_before, run);
    let (created, table) = (("rdeCsv", "fCrDate"), ("rdeCsv", "fIdnTableId"));

    let fields = [
        NNDN_NAME,
        ("csvNNDN", "fOriginalName"),
        created,
        table,
        ("csvNNDN", "fNameState"),
        ("csvNNDN", "fMirroringNS"),
    ];
    let pick = |run: &mut Objects, values: [&str; 6], line| {
        let [name, original_name, created, table, state, mirroring] = values.map(Some);
        let fields = Fields { name, original_name, created, table, state, mirroring, ..Fields::default() };
        run.add(ObjectKind::Nndn, &fields, line, pass);
    };
    tables.scan("NNDN", fields, settings, builder, pick, &mut take)?;

    let children = read_children(tables, hosts, settings, builder)?;
    let fields = [
        NAME,
        ("rdeCsv", "fRegistrant"),
        ("rdeCsv", "fClID"),
        ("csvRegistrar", "fGurid"),
        created,
        ("csvDomain", "fOriginalName"),
        table,
    ];
    let pick = |run: &mut Objects, values: [&str; 7], line| {
        let [name, registrant, client_id, gurid, created, original_name, table] = values;
        let own = locate(name, &mut String::new(), settings).and_then(|domain| children.get(domain));
        if let Some(own) = own {
            own.has_parent.store(true, Ordering::Relaxed);
        }
        let fields = Fields {
            name: Some(name),
            registrant: Some(registrant),
            registrar: Some(if client_id.trim().is_empty() { gurid } else { client_id }),
            created: Some(created),
            original_name: Some(original_name),
            table: Some(table),
            name_servers: own.map_or("", |own| &own.name_servers),
            status: own.map_or("", |own| own.status.trim()),
            ..Fields::default()
        };
        run.add(ObjectKind::Domain, &fields, line, pass);
    };
    tables.scan("domain", fields, settings, builder, pick, &mut take)?;

    let orphans = children.iter().filter(|(_, own)| !own.has_parent.load(Ordering::Relaxed));
    for (name, &Children { place: (source, line), .. }) in orphans {
        let cause =
            format!("the name {} has a row here, but none in this deposit's table of domains", quoted(name));
        builder.unreadable(source, Some(line), cause)?;
    }
    Ok(files)
}

/// The values in the child tables, for the domains that get a row.
fn read_children(
    tables: &CsvTables,
    hosts: &Hosts,
    settings: &Settings,
    builder: &mut InputBuilder,
) -> Result<HashMap<String, Children>> {
    type Run = Vec<(u64, String, [String; 2])>;
    let pick = |run: &mut Run, [domain, one, other]: [&str; 3], line| {
        if let Some(domain) = locate(domain, &mut String::new(), settings) {
            run.push((line, domain.to_owned(), [one, other].map(|text| text.trim().to_owned())));
        }
    };
    let (mut children, mut unknown_hosts) = (HashMap::<String, Children>::new(), Vec::new());
    let new = |place| Children { place, ..Children::default() };

    // A host object is given by its name or its ROID (§5.1.2.1.4), and a host attribute by its name (§5.1.2.1.5).
    for table in SERVER_TABLES {
        tables.scan(
            table,
            [NAME, HOST_NAME, ROID],
            settings,
            builder,
            pick,
            |source, lines_before, run| {
                for (line, domain, [name, roid]) in run {
                    let place = (source, lines_before + line);
                    let servers = &mut children.entry(domain).or_insert_with(|| new(place)).name_servers;
                    match if name.is_empty() && !roid.is_empty() { hosts.get(&roid) } else { Some(&name) } {
                        Some(host) => servers.extend([" ", host]),
                        None => unknown_hosts.push((place, roid)),
                    }
                }
            },
        )?;
    }
    for ((source, line), roid) in unknown_hosts {
        let cause = format!("no deposit has the host {}, so this name server is unknown", quoted(&roid));
        builder.unreadable(source, Some(line), cause)?;
    }

    let fields = [NAME, ("csvDomain", "fStatus"), ("csvDomain", "fRgpStatus")];
    tables.scan("domainStatuses", fields, settings, builder, pick, |source, lines_before, run| {
        for (line, domain, statuses) in run {
            let own = children.entry(domain).or_insert_with(|| new((source, lines_before + line)));
            own.status
                .extend(statuses.iter().filter(|status| !status.is_empty()).flat_map(|status| [" ", status]));
        }
    })?;
    Ok(children)
}
