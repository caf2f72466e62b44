//! The CSV model of a deposit: files beside the XML, whose columns it declares (RFC 9022 §4.6).

use std::borrow::Cow;
use std::path::{Component, Path};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;
use sha2::{Digest, Sha256};

use super::xml::Element;
use super::{Deposit, add_nndn};
use crate::error::{Error, Result};
use crate::input::bytes::{Bytes, each_block};
use crate::input::csv::rows::{self, Rows};
use crate::input::dump::{Part, Row, locate};
use crate::input::files::File;
use crate::input::locate::Naming;
use crate::input::text::Text;
use crate::input::{InputFormat, Intake, Settings, Source};
use crate::words::{hex, quoted};

/// One `rdeCsv:csv` element, and those of its files that are there.
struct Table<'a> {
    definition: &'a Element,
    fields: Vec<&'a Element>,
    files: Vec<(File, Option<&'a str>)>,
}

pub(super) fn read(
    deposit: &mut Deposit,
    xml: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let tables = deposit
        .tables
        .iter()
        .map(|definition| Table::new(definition, xml, source, settings, intake))
        .collect::<Result<Vec<_>>>()?;
    let named = |name: &'static str| {
        tables.iter().filter(move |table| table.definition.attribute("name") == Some(name))
    };

    // A name server is given by its name, or by the id of a row in the host table.
    let hosts = Mutex::new(HashMap::new());
    for table in named("host") {
        let [name, id] = [("csvHost", "fName"), ("rdeCsv", "fRoid")].map(|field| table.column(field));
        table.scan(settings, intake, |_, row, _| {
            hosts
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(id(row).into_owned(), name(row).into_owned());
        })?;
    }
    let hosts = hosts.into_inner().unwrap_or_else(PoisonError::into_inner);
    let servers = Mutex::new(HashMap::<String, String>::new());
    for table in named("domainNameServers") {
        let [domain, name, id] = [("csvDomain", "fName"), ("csvHost", "fName"), ("rdeCsv", "fRoid")]
            .map(|field| table.column(field));
        table.scan(settings, intake, |_, row, _| {
            if let Ok(Some(domain)) = locate(&domain(row), &mut String::new(), settings) {
                let (name, id) = (name(row), id(row));
                let host = if name.is_empty() { hosts.get(&*id).map_or(&*id, String::as_str) } else { &name };
                servers
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .entry_ref(domain)
                    .or_default()
                    .extend([" ", host]);
            }
        })?;
    }
    let servers = servers.into_inner().unwrap_or_else(PoisonError::into_inner);

    for table in named("domain") {
        let fields = [
            ("csvDomain", "fName"),
            ("rdeCsv", "fRegistrant"),
            ("rdeCsv", "fClID"),
            ("rdeCsv", "fCrDate"),
            ("csvDomain", "fOriginalName"),
        ];
        let columns = fields.map(|field| table.column(field));
        *deposit.counts.entry("csvDomain").or_default() +=
            table.scan(settings, intake, |part, row, line| {
                let [name, registrant, registrar, created, original_name] =
                    &columns.each_ref().map(|column| column(row));
                let hosts = locate(name, &mut String::new(), settings)
                    .ok()
                    .flatten()
                    .and_then(|domain| servers.get(domain));
                let name_servers = hosts.map_or("", String::as_str);
                part.add(
                    &Row {
                        name,
                        registrant,
                        registrar,
                        created,
                        original_name,
                        name_servers,
                        naming: Naming::Exact,
                        ..Row::default()
                    },
                    line,
                    settings,
                );
            })?;
    }
    let first_batch = intake.batches.len();
    for table in named("NNDN") {
        let fields = [
            ("csvNNDN", "fAName"),
            ("csvNNDN", "fOriginalName"),
            ("rdeCsv", "fCrDate"),
            ("csvNNDN", "fNameState"),
            ("csvNNDN", "fMirroringNS"),
        ];
        let columns = fields.map(|field| table.column(field));
        *deposit.counts.entry("csvNNDN").or_default() +=
            table.scan(settings, intake, |part, row, line| {
                let [name, original_name, created, state, mirroring] =
                    &columns.each_ref().map(|column| column(row));
                add_nndn(
                    part,
                    Row { name, original_name, created, ..Row::default() },
                    state.trim(),
                    mirroring.trim(),
                    line,
                    settings,
                );
            })?;
    }
    deposit.mirrors.batches.extend(intake.batches.drain(first_batch..));
    Ok(())
}

impl<'a> Table<'a> {
    /// Finds the table's files and checks their checksums.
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
                files.push((found, file.attribute("encoding")));
                fault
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
        let fields = definition.all("rdeCsv", "fields").flat_map(|fields| &fields.children).collect();
        Ok(Self { definition, fields, files })
    }

    /// What takes a field's value from a row; it is empty if the table lacks the field.
    fn column(&self, (space, name): (&str, &str)) -> impl for<'t> Fn(&Rows<'t>) -> Cow<'t, str> + use<> {
        let column = self.fields.iter().position(|field| field.is(space, name)).unwrap_or(usize::MAX);
        move |row| row.cell(column)
    }

    /// Gives `add` each row of each file, and returns the records that it counted.
    fn scan(
        &self,
        settings: &Settings,
        intake: &mut Intake,
        add: impl Fn(&mut Part, &Rows, u64) + Sync,
    ) -> Result<u64> {
        let separator = self.definition.attribute_untrimmed("sep").unwrap_or(",");
        let &[delimiter] = separator.as_bytes() else {
            return Err(Error::new(format!(
                "the separator {} is not one ASCII character",
                quoted(separator)
            ))
            .at_line(self.definition.line));
        };
        // XML turns a tab in an attribute into a space, and no registry separates by spaces.
        let delimiter = if delimiter == b' ' { b'\t' } else { delimiter };
        let mut records = 0;
        for (file, encoding) in &self.files {
            let declared =
                encoding.and_then(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
            let own = Settings { encoding: declared, origin: None, ..*settings };
            let read = |bytes: Bytes, source, intake: &mut Intake| {
                intake.source(source).format = Some(InputFormat::Csv);
                let mut text = Text::new(bytes.unwrap_layers(&own, intake.source(source))?, settings);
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
                records += intake.source(source).records;
                text.finish(source, intake)
            };
            intake.with_file(file, settings, read).map_err(|error| error.in_file(file.path.display()))?;
        }
        Ok(records)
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
