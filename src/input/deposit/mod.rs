//! Escrow deposits (RFC 8909 and RFC 9022).

mod csv_model;
mod xml;

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::batch::{Batch, Registration};
use super::bytes::Bytes;
use super::dump::{Part, Row};
use super::files::File;
use super::ledger::Reason;
use super::locate::Naming;
use super::{Intake, Settings};
use crate::error::{Error, Result};
use crate::words::quoted;
use xml::{Element, Xml};

/// What a deposit's XML holds.
#[derive(Default)]
struct Deposit {
    domains: Part,
    mirrors: Mirrors,
    header: Option<Element>,
    watermark: Option<String>,
    /// The CSV model's file definitions.
    tables: Vec<Element>,
    /// Objects met, by the short name of their namespace.
    counts: BTreeMap<&'static str, u64>,
}

/// Mirrored NNDNs, before they have their originals' holders.
#[derive(Default)]
struct Mirrors {
    batches: Vec<Batch>,
    part: Part,
}

/// Why reading stopped.
enum Stop {
    Refused(String),
    Broken(String),
}

impl From<String> for Stop {
    fn from(cause: String) -> Self {
        Self::Broken(cause)
    }
}

/// Stands for the name servers of an NNDN that takes its original's.
const MIRRORED: &str = "@";

pub(super) fn read(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let (mut xml, mut deposit) = (Xml::new(bytes.read_ahead()), Deposit::default());
    let is_whole = match deposit.read(&mut xml, settings) {
        Ok(()) => true,
        Err(Stop::Broken(cause)) if !deposit.counts.is_empty() => {
            intake.unreadable(source, Some(xml.line()), cause).map(|()| false)?
        }
        Err(Stop::Refused(cause) | Stop::Broken(cause)) => return Err(Error::new(cause).at_line(xml.line())),
    };
    intake.source(source).watermark = deposit.watermark.take();
    let first_batch = intake.batches.len();
    intake.absorb(source, vec![std::mem::take(&mut deposit.mirrors.part)])?;
    deposit.mirrors.batches.extend(intake.batches.drain(first_batch..));
    intake.absorb(source, vec![std::mem::take(&mut deposit.domains)])?;
    csv_model::read(&mut deposit, file, source, settings, intake)?;
    let mirrored = with_holders(&deposit.mirrors.batches, &intake.batches[first_batch..]);
    intake.batches.push(mirrored);
    match &deposit.header {
        Some(header) if is_whole => check_counts(header, &deposit.counts, source, intake)?,
        Some(_) => {}
        None => {
            intake.warn(source, None, "the deposit has no header, so its number of domains cannot be checked")
        }
    }
    Ok(())
}

impl Deposit {
    fn read(&mut self, xml: &mut Xml, settings: &Settings) -> Result<(), Stop> {
        let Some(root) = xml.next_child(None)?.filter(|root| root.is("rde", "deposit")) else {
            return Err(Stop::Refused(
                "this XML is no escrow deposit (RFC 8909); if it is a table, give it with -p".to_owned(),
            ));
        };
        let partial = match root.attribute("type").unwrap_or_default() {
            "FULL" => None,
            "DIFF" => Some("a differential deposit".to_owned()),
            "INCR" => Some("an incremental deposit".to_owned()),
            other => Some(format!("a deposit of type {}", quoted(other))),
        };
        if let Some(kind) = partial {
            return Err(Stop::Refused(format!(
                "{kind} alone cannot be audited: it holds only changes, and would look clean. Give a full deposit"
            )));
        }
        while let Some(mut section) = xml.next_child(None)? {
            if section.is("rde", "contents") {
                while let Some(object) = xml.next_child(None)? {
                    self.object(object, xml, settings)?;
                }
            } else if section.is("rde", "watermark") {
                xml.fill(&mut section)?;
                self.watermark = Some(section.text().to_owned());
            } else {
                xml.skip()?;
            }
        }
        match xml.next_child(None)? {
            Some(_) => Err(Stop::Broken(
                "more XML follows the deposit's end, and is not read; give each deposit as its own file"
                    .to_owned(),
            )),
            None => Ok(()),
        }
    }

    fn object(&mut self, mut object: Element, xml: &mut Xml, settings: &Settings) -> Result<(), String> {
        if !matches!(
            (object.space, &object.name[..]),
            ("rdeDomain", "domain") | ("rdeNNDN", "NNDN") | ("rdeHeader", "header") | (_, "contents")
        ) {
            return xml.skip();
        }
        xml.fill(&mut object)?;
        *self.counts.entry(object.space).or_default() += u64::from(object.name != "contents");
        match object.space {
            "rdeHeader" => self.header = Some(object),
            "rdeDomain" => {
                let hosts = object.all("rdeDomain", "ns").flat_map(|servers| &servers.children);
                let hosts: Vec<&str> = hosts
                    .map(|host| if host.name == "hostAttr" { host.field("hostName") } else { host.text() })
                    .collect();
                let row = Row {
                    name: object.field("name"),
                    registrant: object.field("registrant"),
                    registrar: object.field("clID"),
                    created: object.field("crDate"),
                    name_servers: &hosts.join(" "),
                    original_name: object.field("originalName"),
                    naming: Naming::Exact,
                    ..Row::default()
                };
                self.domains.add(&row, object.line, settings);
            }
            "rdeNNDN" => {
                let mirroring =
                    object.all("rdeNNDN", "nameState").find_map(|state| state.attribute("mirroringNS"));
                let row = Row {
                    name: object.field("aName"),
                    created: object.field("crDate"),
                    original_name: object.field("originalName"),
                    ..Row::default()
                };
                add_nndn(
                    &mut self.mirrors.part,
                    row,
                    object.field("nameState"),
                    mirroring.unwrap_or_default(),
                    object.line,
                    settings,
                );
            }
            _ => self.tables.extend(object.children.into_iter().filter(|child| child.is("rdeCsv", "csv"))),
        }
        Ok(())
    }
}

/// RFC 9022 §5.6: only a mirrored name is in the DNS.
fn add_nndn(part: &mut Part, row: Row, state: &str, mirrors_servers: &str, line: u64, settings: &Settings) {
    match state {
        "mirrored" => {
            let name_servers = if ["false", "0"].contains(&mirrors_servers) { "" } else { MIRRORED };
            return part.add(&Row { name_servers, naming: Naming::Exact, ..row }, line, settings);
        }
        "blocked" | "withheld" => return part.pass_over(row.name, Reason::Withheld),
        other => part
            .unreadable
            .push((line, format!("the NNDN {} has the unknown state {}", quoted(row.name), quoted(other)))),
    }
    part.records += 1;
}

/// The mirrored names, each with its original's holder.
fn with_holders(mirrors: &[Batch], domains: &[Batch]) -> Batch {
    let mirrors = || mirrors.iter().flat_map(Batch::iter);
    let mut originals: HashMap<&str, Registration> =
        mirrors().map(|mirror| (mirror.original_name, Registration::default())).collect();
    for row in domains.iter().flat_map(Batch::iter) {
        originals.get_mut(row.domain).into_iter().for_each(|original| *original = row);
    }
    let mut batch = Batch::default();
    for mirror in mirrors() {
        let Registration { registrant, registrar, name_servers, .. } = originals[mirror.original_name];
        let name_servers = if mirror.name_servers == MIRRORED { name_servers } else { "" };
        batch.push(Registration { registrant, registrar, name_servers, ..mirror });
    }
    batch
}

/// RFC 9022 §5.9. Counts may be given whole, or by zone, or by registrar.
fn check_counts(
    header: &Element,
    found: &BTreeMap<&str, u64>,
    source: u32,
    intake: &mut Intake,
) -> Result<()> {
    for (spaces, noun) in [(["rdeDomain", "csvDomain"], "domains"), (["rdeNNDN", "csvNNDN"], "NNDNs")] {
        let mut sums = BTreeMap::<_, Option<u64>>::new();
        for count in header
            .all("rdeHeader", "count")
            .filter(|count| spaces.contains(&xml::space(count.attribute("uri").unwrap_or_default())))
        {
            let sum = sums
                .entry(["registrarId", "rcdn"].map(|name| count.attribute(name).is_some()))
                .or_insert(Some(0));
            *sum = sum.zip(count.text().parse().ok()).and_then(|(sum, more)| sum.checked_add(more));
        }
        let found: u64 = spaces.iter().filter_map(|space| found.get(space)).sum();
        match sums.into_values().next() {
            None if found > 0 => {
                intake.warn(source, Some(header.line), &format!("the header has no count of {noun} to check"))
            }
            Some(promised) if promised != Some(found) => {
                let promised = promised.map_or("no number of".to_owned(), |number| number.to_string());
                intake.unreadable(
                    source,
                    Some(header.line),
                    format!("the header counts {promised} {noun}, but the deposit has {found}"),
                )?;
            }
            _ => {}
        }
    }
    Ok(())
}
