//! Reads the *CSV model* of a deposit: files beside the XML, whose columns the XML declares (RFC 9022 §4.6).
//!
//! A *table* here is one `rdeCsv:csv` element with its files. A *run* is what one chunk of a file gives.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::path::{Component, Path};

use encoding_rs::Encoding;
use sha2::{Digest, Sha256};

use super::xml::XmlElement;
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::input::chunk::{Chunk, Chunks};
use crate::input::dump::is_row_of_its_own;
use crate::input::format::Format;
use crate::input::settings::Settings;
use crate::source::{Bytes, File, HEAD, each_block, signature};
use crate::table::{Cells, Dialect, Extent, Remark, Separator, Sink, csv};
use crate::text::{hex, quoted};

/// The tables that have the names of domains or NNDNs.
const NAME_TABLES: &str = "domain domainContacts domainStatuses domainNameServers domainNameServersAddresses dnssec domainTransfer NNDN";

/// A column's element, by its namespace and its name.
pub(super) type Field = (&'static str, &'static str);

pub(super) struct CsvTables<'a>(Vec<CsvTable<'a>>);

/// One `rdeCsv:csv` element, and those of its files that were found.
pub(super) struct CsvTable<'a> {
    definition: &'a XmlElement,
    separator: Separator,
    fields: Vec<&'a XmlElement>,
    files: Vec<File>,
}

/// Finds a file by its path from the deposit's folder.
type Beside<'a> = &'a dyn Fn(&Path) -> Vec<File>;

/// Calls `add` with some of each row's values, and with the run `R` of the row's chunk. A value is empty if
/// the table lacks its field.
struct Picker<const N: usize, R, F> {
    columns: [usize; N],
    width: usize,
    add: F,
    run: PhantomData<fn(R)>,
}

impl<const N: usize, R: Default + Send, F: Fn(&mut R, [&str; N], u64) + Sync> Sink for Picker<N, R, F> {
    type Chunk = (Chunk, R);

    fn row(&self, (chunk, run): &mut Self::Chunk, row: &impl Cells, line: u64) {
        if row.len() < self.width || (self.width..row.len()).any(|column| !row.cell(column).trim().is_empty())
        {
            return chunk.fault(
                line,
                format!("the row has {} cells, but the deposit declares {}", row.len(), self.width),
            );
        }
        (self.add)(run, self.columns.map(|column| row.cell(column)).each_ref().map(Cow::as_ref), line);
    }

    fn remark(&self, (chunk, _): &mut Self::Chunk, remark: Remark, line: u64) {
        chunk.remark(remark, line);
    }

    fn is_sought(&self, _text: &[u8]) -> bool {
        false
    }

    fn is_swallowed(&self, line: &impl Cells, row: &impl Cells) -> bool {
        is_row_of_its_own(line, row, self.columns[0], self.width)
    }
}

/// The files that an `rdeCsv:csv` element lists.
fn listed(definition: &XmlElement) -> impl Iterator<Item = &XmlElement> {
    definition.all("rdeCsv", "files").flat_map(|files| files.all("rdeCsv", "file"))
}

/// The path of a listed file, unless it leads out of the deposit's folder.
fn inner_path(file: &XmlElement) -> Option<&Path> {
    let path = Path::new(file.text());
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)).then_some(path)
}

/// Keeps the files that a deposit names from being read as dumps.
pub(super) fn claim(definitions: &[XmlElement], beside: Beside, builder: &mut InputBuilder) {
    let files = definitions.iter().flat_map(listed).filter_map(inner_path).flat_map(beside);
    builder.claimed.extend(files.map(|file| file.identity()));
}

impl<'a> CsvTables<'a> {
    /// Finds the files that the deposit names, and checks their checksums.
    pub fn find(
        definitions: &'a [XmlElement],
        beside: Beside,
        source: u32,
        builder: &mut InputBuilder,
    ) -> Result<Self> {
        definitions
            .iter()
            .map(|definition| CsvTable::new(definition, beside, source, builder))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &CsvTable<'a>> {
        self.0.iter().filter(move |table| {
            table.definition.attribute("name").is_some_and(|own| own.eq_ignore_ascii_case(name))
        })
    }

    /// Calls `add` with the values of some fields, for each row of the tables with this name. The first field
    /// must hold a name. `take` is given each run in order, with its source and the number of lines before
    /// it.
    pub fn scan<const N: usize, R: Default + Send>(
        &self,
        name: &str,
        fields: [Field; N],
        settings: &Settings,
        builder: &mut InputBuilder,
        add: impl Fn(&mut R, [&str; N], u64) + Sync,
        mut take: impl FnMut(u32, u64, R) + Send,
    ) -> Result<()> {
        self.named(name).try_for_each(|table| table.scan(fields, settings, builder, &add, &mut take))
    }
}

impl<'a> CsvTable<'a> {
    fn new(
        definition: &'a XmlElement,
        beside: Beside,
        source: u32,
        builder: &mut InputBuilder,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for file in listed(definition) {
            let path = inner_path(file);
            let found = path.map(beside).unwrap_or_default();
            let mut faults = Vec::new();
            if path.is_none() {
                faults.push("lies outside the deposit's folder, and is not read".to_owned());
            } else if found.is_empty() {
                faults.push("is missing; put it beside the deposit".to_owned());
            }
            for mut found in found {
                match declared_encoding(file) {
                    Ok(encoding) => {
                        faults.extend(
                            checksum_fault(file, &found)
                                .map_err(|error| error.in_file(found.path.display()))?,
                        );
                        found.access.encoding = encoding.or(found.access.encoding);
                        files.push(found);
                    }
                    Err(unknown) => faults.push(format!(
                        "has the encoding {}, which cannot be read; convert it to UTF-8",
                        quoted(unknown)
                    )),
                }
            }
            for fault in faults {
                builder.unreadable(
                    source,
                    Some(file.line),
                    format!("the file {} {fault}", quoted(file.text())),
                )?;
            }
        }
        let fields: Vec<_> = definition.all("rdeCsv", "fields").flat_map(|fields| &fields.children).collect();
        let name = definition.attribute("name").unwrap_or_default();
        // A table of a registry's own may add values to the objects in another, which hides no name.
        let has_own_names = fields.iter().any(|field| {
            (field.is("csvDomain", "fName") || field.is("csvNNDN", "fAName"))
                && !matches!(field.attribute("parent"), Some("true" | "1"))
        });
        if has_own_names && !NAME_TABLES.split(' ').any(|known| known.eq_ignore_ascii_case(name)) {
            let cause = format!(
                "the table {} has names, but is none of RFC 9022's and is not read; call it domain or NNDN",
                quoted(name)
            );
            builder.unreadable(source, Some(definition.line), cause)?;
        }
        let separator = Separator::parse(definition.attribute_untrimmed("sep").unwrap_or(","))
            .map_err(|error| error.at_line(definition.line))?;
        Ok(Self { definition, separator, fields, files })
    }

    fn column(&self, (space, name): Field) -> Option<usize> {
        self.fields.iter().position(|field| field.is(space, name))
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    fn scan<const N: usize, R: Default + Send>(
        &self,
        fields: [Field; N],
        settings: &Settings,
        builder: &mut InputBuilder,
        add: impl Fn(&mut R, [&str; N], u64) + Sync,
        mut take: impl FnMut(u32, u64, R) + Send,
    ) -> Result<()> {
        let columns = fields.map(|field| self.column(field).unwrap_or(usize::MAX));
        let picker = Picker { columns, width: self.fields.len(), add, run: PhantomData };
        let mut read = |file: &File| {
            let source = builder.add_source(&file.path);
            builder.source(source).format = Some(Format::Csv);
            let head = file.peek(HEAD)?.bytes;
            if signature::binary(&head).is_some() {
                return builder.unreadable(
                    source,
                    None,
                    "the file is not CSV; unpack it, or pack it with gzip",
                );
            }
            // XML turns a tab in an attribute into a space.
            let is_tab = self.separator == Separator::Character(' ') && head.contains(&b'\t');
            let separator = if is_tab { Separator::Character('\t') } else { self.separator };
            let extent = Extent {
                dialect: Dialect::Text(separator),
                escape: settings.options.escape,
                chunk_size: settings.options.chunk_size,
                ..Extent::default()
            };
            let mut chunks = Chunks::default();
            csv::scan(file, &extent, &picker, &mut |lines_before, (chunk, run)| {
                chunks.push(lines_before, chunk);
                take(source, lines_before, run);
            })?;
            builder.absorb(source, chunks)?;
            builder.measure(source, file)
        };
        self.files.iter().try_for_each(|file| read(file).map_err(|error| error.in_file(file.path.display())))
    }
}

/// The encoding that the deposit declares for a file, if any. The error is a label that is not known.
fn declared_encoding(file: &XmlElement) -> Result<Option<&'static Encoding>, &str> {
    match file.attribute("encoding") {
        Some(label) if !label.eq_ignore_ascii_case("UTF-16") => {
            Encoding::for_label_no_replacement(label.as_bytes()).map(Some).ok_or(label)
        }
        // Without a byte order mark, UTF-16 is big-endian (RFC 2781 §4.3).
        Some(_) => Ok(Some(encoding_rs::UTF_16BE)),
        None => Ok(None),
    }
}

/// What is wrong with a file's checksum, if anything.
fn checksum_fault(file: &XmlElement, found: &File) -> Result<Option<String>> {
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
