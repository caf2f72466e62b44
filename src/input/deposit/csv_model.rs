//! The CSV model of a deposit: files beside the XML, whose columns it declares (RFC 9022 §4.6).

use std::borrow::Cow;
use std::path::{Component, Path};
use std::sync::{Mutex, MutexGuard, PoisonError};

use encoding_rs::Encoding;
use hashbrown::HashMap;
use sha2::{Digest, Sha256};

use super::counts::Zones;
use super::objects::{Fields, Kind};
use super::separator::Separator;
use super::xml::Element;
use crate::error::Result;
use crate::input::bytes::{Bytes, each_block};
use crate::input::csv::rows::{self, Rows};
use crate::input::dump::{Part, locate};
use crate::input::files::File;
use crate::input::text::Text;
use crate::input::{InputFormat, Intake, Settings, Source, sniff};
use crate::words::{hex, quoted};

/// The tables that have the names of domains or NNDNs.
const NAME_TABLES: &str = "domain domainContacts domainStatuses domainNameServers domainNameServersAddresses dnssec domainTransfer NNDN";

pub(super) struct Tables<'a>(Vec<Table<'a>>);

/// One `rdeCsv:csv` element, and those of its files that are there.
struct Table<'a> {
    definition: &'a Element,
    separator: Separator<'a>,
    fields: Vec<&'a Element>,
    files: Vec<(File, Option<&'static Encoding>)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Tables<'a> {
    /// Finds the files that the deposit names, and checks their checksums.
    pub fn find(
        definitions: &'a [Element],
        deposit: &File,
        source: u32,
        settings: &Settings,
        intake: &mut Intake,
    ) -> Result<Self> {
        let tables =
            definitions.iter().map(|definition| Table::new(definition, deposit, source, settings, intake));
        tables.collect::<Result<_>>().map(Self)
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Table<'a>> {
        self.0.iter().filter(move |table| {
            table.definition.attribute("name").is_some_and(|own| own.eq_ignore_ascii_case(name))
        })
    }

    pub fn read_domains(&self, zones: &mut Zones, settings: &Settings, intake: &mut Intake) -> Result<()> {
        let servers = self.name_servers(settings, intake)?;
        let zones = Mutex::new(zones);
        for table in self.named("domain") {
            let fields = [
                ("csvDomain", "fName"),
                ("rdeCsv", "fRegistrant"),
                ("rdeCsv", "fClID"),
                ("csvRegistrar", "fGurid"),
                ("rdeCsv", "fCrDate"),
                ("csvDomain", "fOriginalName"),
                ("rdeCsv", "fIdnTableId"),
            ];
            let columns = fields.map(|field| table.column(field));
            table.scan(settings, intake, |part, row, line| {
                let [name, registrant, client_id, gurid, created, original_name, table] =
                    &columns.each_ref().map(|column| column(row));
                let hosts = locate(name, &mut String::new(), settings)
                    .ok()
                    .flatten()
                    .and_then(|domain| servers.get(domain));
                let fields = Fields {
                    name: Some(name),
                    registrant: Some(registrant),
                    registrar: Some(if client_id.trim().is_empty() { gurid } else { client_id }),
                    created: Some(created),
                    original_name: Some(original_name),
                    table: Some(table),
                    name_servers: hosts.map_or("", String::as_str),
                    ..Fields::default()
                };
                lock(&zones).add(name);
                fields.add_to(part, Kind::Domain, line, settings);
            })?;
        }
        Ok(())
    }

    pub fn read_nndns(&self, zones: &mut Zones, settings: &Settings, intake: &mut Intake) -> Result<()> {
        let zones = Mutex::new(zones);
        for table in self.named("NNDN") {
            let fields = [
                ("csvNNDN", "fAName"),
                ("csvNNDN", "fOriginalName"),
                ("rdeCsv", "fCrDate"),
                ("rdeCsv", "fIdnTableId"),
                ("csvNNDN", "fNameState"),
                ("csvNNDN", "fMirroringNS"),
            ];
            let columns = fields.map(|field| table.column(field));
            table.scan(settings, intake, |part, row, line| {
                let cells = columns.each_ref().map(|column| column(row));
                let [name, original_name, created, table, state, mirroring] =
                    cells.each_ref().map(|cell| Some(&**cell));
                let fields =
                    Fields { name, original_name, created, table, state, mirroring, ..Fields::default() };
                lock(&zones).add(&cells[0]);
                fields.add_to(part, Kind::Nndn, line, settings);
            })?;
        }
        Ok(())
    }

    /// Each domain's name servers. A host object is given by its name or by its id in the host
    /// table (§5.1.2.1.4), and a host attribute by its name (§5.1.2.1.5).
    fn name_servers(&self, settings: &Settings, intake: &mut Intake) -> Result<HashMap<String, String>> {
        let hosts = Mutex::new(HashMap::new());
        for table in self.named("host") {
            let [name, id] = [("csvHost", "fName"), ("rdeCsv", "fRoid")].map(|field| table.column(field));
            table.scan(settings, intake, |_, row, _| {
                lock(&hosts).insert(id(row).into_owned(), name(row).into_owned());
            })?;
        }
        let hosts = hosts.into_inner().unwrap_or_else(PoisonError::into_inner);
        let servers = Mutex::new(HashMap::<String, String>::new());
        for table in self.named("domainNameServers").chain(self.named("domainNameServersAddresses")) {
            let [domain, name, id] = [("csvDomain", "fName"), ("csvHost", "fName"), ("rdeCsv", "fRoid")]
                .map(|field| table.column(field));
            table.scan(settings, intake, |_, row, _| {
                if let Ok(Some(domain)) = locate(&domain(row), &mut String::new(), settings) {
                    let (name, id) = (name(row), id(row));
                    let host =
                        if name.is_empty() { hosts.get(&*id).map_or(&*id, String::as_str) } else { &name };
                    lock(&servers).entry_ref(domain).or_default().extend([" ", host]);
                }
            })?;
        }
        Ok(servers.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl<'a> Table<'a> {
    fn new(
        definition: &'a Element,
        deposit: &File,
        source: u32,
        settings: &Settings,
        intake: &mut Intake,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for file in definition.all("rdeCsv", "files").flat_map(|files| files.all("rdeCsv", "file")) {
            let stays_inside = Path::new(file.text())
                .components()
                .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
            let fault = if !stays_inside {
                Some("lies outside the deposit's folder, and is not read".to_owned())
            } else if let Some(found) = deposit.beside(Path::new(file.text()))? {
                intake.claimed.push(found.identity());
                let fault = checksum_fault(file, &found, settings)
                    .map_err(|error| error.in_file(found.path.display()))?;
                match declared_encoding(file) {
                    Ok(encoding) => {
                        files.push((found, encoding));
                        fault
                    }
                    Err(unknown) => Some(format!(
                        "has the encoding {}, which cannot be read; convert it to UTF-8",
                        quoted(unknown)
                    )),
                }
            } else {
                Some("is missing; put it beside the deposit".to_owned())
            };
            if let Some(fault) = fault {
                intake.unreadable(
                    source,
                    Some(file.line),
                    format!("the file {} {fault}", quoted(file.text())),
                )?;
            }
        }
        let fields: Vec<_> = definition.all("rdeCsv", "fields").flat_map(|fields| &fields.children).collect();
        let name = definition.attribute("name").unwrap_or_default();
        let has_names =
            fields.iter().any(|field| field.is("csvDomain", "fName") || field.is("csvNNDN", "fAName"));
        if has_names && !NAME_TABLES.split(' ').any(|known| known.eq_ignore_ascii_case(name)) {
            let warning = format!("the table {} is none of RFC 9022's, and is not read", quoted(name));
            intake.warn(source, Some(definition.line), &warning);
        }
        let separator = Separator::new(definition.attribute_untrimmed("sep").unwrap_or(","))
            .map_err(|error| error.at_line(definition.line))?;
        Ok(Self { definition, separator, fields, files })
    }

    /// What takes a field's value from a row; it is empty if the table lacks the field.
    fn column(&self, (space, name): (&str, &str)) -> impl for<'t> Fn(&Rows<'t>) -> Cow<'t, str> + use<'a> {
        let column = self.fields.iter().position(|field| field.is(space, name)).unwrap_or(usize::MAX);
        let separator = self.separator;
        move |row| separator.restore(row.cell(column))
    }

    /// Gives `add` each row of each file.
    fn scan(
        &self,
        settings: &Settings,
        intake: &mut Intake,
        add: impl Fn(&mut Part, &Rows, u64) + Sync,
    ) -> Result<()> {
        for (file, encoding) in &self.files {
            let own = Settings { encoding: *encoding, origin: None, ..*settings };
            let read = |bytes: Bytes, source, intake: &mut Intake| {
                intake.source(source).format = Some(InputFormat::Csv);
                let mut bytes = bytes.unwrap_layers(&own, intake.source(source))?;
                if let Some(format) = sniff::binary_format(bytes.head()?) {
                    return intake.unreadable(
                        source,
                        None,
                        format!("the file is {format}, not CSV; unpack it, or pack it with gzip"),
                    );
                }
                let (bytes, delimiter) = self.separator.apply(bytes)?;
                let mut text = Text::new(bytes, settings);
                let parts =
                    rows::scan(&mut text, delimiter, &mut Some(encoding_rs::UTF_8), |part, row, line| {
                        if row.len() < self.fields.len() || !row.is_blank_from(self.fields.len()) {
                            part.unreadable.push((
                                line,
                                format!(
                                    "the row has {} cells, but the deposit declares {}",
                                    row.len(),
                                    self.fields.len()
                                ),
                            ));
                        } else {
                            add(part, row, line);
                        }
                    })?;
                intake.absorb(source, parts)?;
                text.finish(source, intake)
            };
            intake.with_file(file, settings, read).map_err(|error| error.in_file(file.path.display()))?;
        }
        Ok(())
    }
}

/// `None` leaves it to the content, which also tells the byte order of plain UTF-16.
fn declared_encoding(file: &Element) -> Result<Option<&'static Encoding>, &str> {
    match file.attribute("encoding") {
        Some(label) if !label.eq_ignore_ascii_case("UTF-16") => {
            Encoding::for_label_no_replacement(label.as_bytes()).map(Some).ok_or(label)
        }
        _ => Ok(None),
    }
}

/// What is wrong with a file's checksum, if anything.
fn checksum_fault(file: &Element, found: &File, settings: &Settings) -> Result<Option<String>> {
    let Some(stated) = file.attribute("cksum") else { return Ok(None) };
    let algorithm = file.attribute("cksumAlg").unwrap_or("CRC32").to_ascii_uppercase().replace('-', "");
    if algorithm != "CRC32" && algorithm != "SHA256" {
        return Ok(Some(format!("has a checksum by {}, which cannot be checked", quoted(&algorithm))));
    }
    let checksum = |bytes: Bytes| {
        let (mut crc, mut sha) = (crc32fast::Hasher::new(), Sha256::new());
        each_block(bytes, |block| if algorithm == "CRC32" { crc.update(block) } else { sha.update(block) })
            .ok()?;
        Some(if algorithm == "CRC32" { format!("{:08x}", crc.finalize()) } else { hex(&sha.finalize()) })
    };
    let matches = |sum: &Option<String>| {
        sum.as_ref().is_some_and(|sum| {
            sum.trim_start_matches('0').eq_ignore_ascii_case(stated.trim_start_matches('0'))
        })
    };
    let open = || found.reopen();
    let actual = checksum(open()?);
    // The RFC leaves open whether a checksum is taken before or after compression.
    let fits = matches(&actual)
        || file.attribute("compression").is_some()
            && matches(&checksum(open()?.unwrap_layers(settings, &mut Source::default())?));
    Ok((!fits).then(|| {
        format!(
            "has the checksum {}, but the deposit states {}",
            actual.unwrap_or_default().to_uppercase(),
            quoted(stated)
        )
    }))
}
