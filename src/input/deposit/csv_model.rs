//! The CSV model of a deposit: files beside the XML, whose columns it declares (RFC 9022 §4.6).

use std::borrow::Cow;
use std::path::{Component, Path};
use std::sync::{Mutex, PoisonError};

use encoding_rs::Encoding;
use hashbrown::HashMap;
use sha2::{Digest, Sha256};

use super::counts::Zones;
use super::objects::{Fields, Kind};
use super::xml::Element;
use crate::error::Result;
use crate::input::dump::is_row_of_its_own;
use crate::input::format::InputFormat;
use crate::input::intake::Intake;
use crate::input::part::{Part, Parts};
use crate::input::settings::Settings;
use crate::input::value::name::{self, Naming};
use crate::source::{Bytes, File, HEAD, each_block, lock, signature};
use crate::table::{Cells, Cut, Extent, Remark, Separator, Sink, csv};
use crate::words::{hex, quoted};

/// The tables that have the names of domains or NNDNs.
const NAME_TABLES: &str = "domain domainContacts domainStatuses domainNameServers domainNameServersAddresses dnssec domainTransfer NNDN";

pub(super) struct Tables<'a>(Vec<Table<'a>>);

/// One `rdeCsv:csv` element, and those of its files that are there.
struct Table<'a> {
    definition: &'a Element,
    separator: Separator,
    fields: Vec<&'a Element>,
    files: Vec<File>,
}

/// Finds a file by its path from the deposit's folder.
type Beside<'a> = &'a dyn Fn(&Path) -> Vec<File>;

/// Gives `add` some of each row's values. One is empty if the table lacks its field.
struct Picker<const N: usize, F> {
    columns: [usize; N],
    width: usize,
    add: F,
}

impl<const N: usize, F: Fn(&mut Part, [&str; N], u64) + Sync> Sink for Picker<N, F> {
    type Part = Part;

    fn row(&self, part: &mut Part, row: &impl Cells, line: u64) {
        if row.len() < self.width || (self.width..row.len()).any(|column| !row.cell(column).trim().is_empty())
        {
            return part.fault(
                line,
                format!("the row has {} cells, but the deposit declares {}", row.len(), self.width),
            );
        }
        (self.add)(part, self.columns.map(|column| row.cell(column)).each_ref().map(Cow::as_ref), line);
    }

    fn remark(&self, part: &mut Part, remark: Remark, line: u64) {
        part.remark(remark, line);
    }

    fn is_sought(&self, _text: &[u8]) -> bool {
        false
    }

    fn is_swallowed(&self, line: &impl Cells, row: &impl Cells) -> bool {
        is_row_of_its_own(line, row, self.columns[0], self.width)
    }
}

/// The name under which a domain gets its row, if it gets one. `name` is a buffer.
fn locate<'s>(typed: &str, name: &'s mut String, settings: &Settings) -> Option<&'s str> {
    name::locate(typed, "", Naming::Exact, name, settings).ok()?.domain(settings)
}

impl<'a> Tables<'a> {
    /// Finds the files that the deposit names, and checks their checksums.
    pub fn find(
        definitions: &'a [Element],
        beside: Beside,
        source: u32,
        intake: &mut Intake,
    ) -> Result<Self> {
        definitions
            .iter()
            .map(|definition| Table::new(definition, beside, source, intake))
            .collect::<Result<_>>()
            .map(Self)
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
            table.scan(fields, settings, intake, |part, values, line| {
                let [name, registrant, client_id, gurid, created, original_name, table] = values;
                let hosts = locate(name, &mut String::new(), settings).and_then(|domain| servers.get(domain));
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
            table.scan(fields, settings, intake, |part, values, line| {
                let [name, original_name, created, table, state, mirroring] = values.map(Some);
                let fields =
                    Fields { name, original_name, created, table, state, mirroring, ..Fields::default() };
                lock(&zones).add(values[0]);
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
            table.scan(
                [("csvHost", "fName"), ("rdeCsv", "fRoid")],
                settings,
                intake,
                |_, [name, id], _| {
                    lock(&hosts).insert(id.to_owned(), name.to_owned());
                },
            )?;
        }
        let hosts = hosts.into_inner().unwrap_or_else(PoisonError::into_inner);
        let servers = Mutex::new(HashMap::<String, String>::new());
        for table in self.named("domainNameServers").chain(self.named("domainNameServersAddresses")) {
            let fields = [("csvDomain", "fName"), ("csvHost", "fName"), ("rdeCsv", "fRoid")];
            table.scan(fields, settings, intake, |_, [domain, name, id], _| {
                if let Some(domain) = locate(domain, &mut String::new(), settings) {
                    let host = if name.is_empty() { hosts.get(id).map_or(id, String::as_str) } else { name };
                    lock(&servers).entry_ref(domain).or_default().extend([" ", host]);
                }
            })?;
        }
        Ok(servers.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl<'a> Table<'a> {
    fn new(definition: &'a Element, beside: Beside, source: u32, intake: &mut Intake) -> Result<Self> {
        let mut files = Vec::new();
        for file in definition.all("rdeCsv", "files").flat_map(|files| files.all("rdeCsv", "file")) {
            let stays_inside = Path::new(file.text())
                .components()
                .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
            let found = if stays_inside { beside(Path::new(file.text())) } else { Vec::new() };
            let mut faults = Vec::new();
            if !stays_inside {
                faults.push("lies outside the deposit's folder, and is not read".to_owned());
            } else if found.is_empty() {
                faults.push("is missing; put it beside the deposit".to_owned());
            }
            for mut found in found {
                intake.claimed.push(found.identity());
                match declared_encoding(file) {
                    Ok(encoding) => {
                        faults.extend(
                            checksum_fault(file, &found)
                                .map_err(|error| error.in_file(found.path.display()))?,
                        );
                        found.access.encoding = encoding;
                        files.push(found);
                    }
                    Err(unknown) => faults.push(format!(
                        "has the encoding {}, which cannot be read; convert it to UTF-8",
                        quoted(unknown)
                    )),
                }
            }
            for fault in faults {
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
        let separator = Separator::parse(definition.attribute_untrimmed("sep").unwrap_or(","))
            .map_err(|error| error.at_line(definition.line))?;
        Ok(Self { definition, separator, fields, files })
    }

    /// Gives `add` the values of some fields, for each row of each file. The first field has a name.
    fn scan<const N: usize>(
        &self,
        fields: [(&str, &str); N],
        settings: &Settings,
        intake: &mut Intake,
        add: impl Fn(&mut Part, [&str; N], u64) + Sync,
    ) -> Result<()> {
        let column =
            |(space, name)| self.fields.iter().position(|field| field.is(space, name)).unwrap_or(usize::MAX);
        let picker = Picker { columns: fields.map(column), width: self.fields.len(), add };
        let mut read = |file: &File| {
            let source = intake.add_source(&file.path);
            intake.source(source).format = Some(InputFormat::Csv);
            let head = file.peek(HEAD)?.bytes;
            if signature::binary(&head).is_some() {
                return intake.unreadable(
                    source,
                    None,
                    "the file is not CSV; unpack it, or pack it with gzip",
                );
            }
            // XML turns a tab in an attribute into a space.
            let is_tab = self.separator == Separator::Character(' ') && head.contains(&b'\t');
            let separator = if is_tab { Separator::Character('\t') } else { self.separator };
            let extent = Extent {
                cut: Cut::Text(separator),
                chunk_size: settings.options.chunk_size,
                ..Extent::default()
            };
            let mut parts = Parts::default();
            csv::scan(file, &extent, &picker, &mut |lines_before, part| parts.push(lines_before, part))?;
            intake.absorb(source, parts)?;
            intake.measure(source, file)
        };
        self.files.iter().try_for_each(|file| read(file).map_err(|error| error.in_file(file.path.display())))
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
fn checksum_fault(file: &Element, found: &File) -> Result<Option<String>> {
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
    let actual = checksum(found.again().open_raw()?);
    // The RFC leaves open whether a checksum is taken before or after compression.
    let fits = matches(&actual)
        || file.attribute("compression").is_some() && matches(&checksum(found.again().open()?));
    Ok((!fits).then(|| {
        format!(
            "has the checksum {}, but the deposit states {}",
            actual.unwrap_or_default().to_uppercase(),
            quoted(stated)
        )
    }))
}
