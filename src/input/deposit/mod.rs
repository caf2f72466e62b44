//! Escrow deposits (RFC 8909 and RFC 9022).

mod counts;
mod csv_model;
mod objects;
mod parallel;
mod separator;
mod skim;
mod xml;

use hashbrown::HashMap;

use self::counts::Counts;
use self::objects::{MIRRORED, Objects};
use self::xml::{Element, Window, Xml};
use super::batch::{Batch, Registration};
use super::bytes::Bytes;
use super::files::File;
use super::text::Text;
use super::{Intake, Settings};
use crate::error::{Error, Result};
use crate::words::quoted;

/// What a deposit's XML holds.
#[derive(Default)]
struct Deposit {
    /// Its domains and NNDNs, in order.
    runs: Vec<Objects>,
    header: Option<Element>,
    watermark: Option<String>,
    /// The CSV model's file definitions.
    tables: Vec<Element>,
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

pub(super) fn read(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let (mut xml, mut deposit) = (Xml::new(Window(Text::new(bytes, settings))), Deposit::default());
    let is_whole = match deposit.read(&mut xml, settings) {
        Ok(()) => true,
        Err(Stop::Broken(cause)) if !deposit.is_empty() => {
            intake.unreadable(source, Some(xml.line()), cause).map(|()| false)?
        }
        Err(Stop::Refused(cause) | Stop::Broken(cause)) => return Err(Error::new(cause).at_line(xml.line())),
    };
    xml.into_text().finish(source, intake)?;
    intake.source(source).watermark = deposit.watermark;

    let (mut counts, mut domains, mut nndns) = (Counts::default(), Vec::new(), Vec::new());
    for run in deposit.runs {
        counts.absorb(run.counts);
        domains.push(run.domains);
        nndns.push(run.nndns);
    }
    let tables = csv_model::Tables::find(&deposit.tables, file, source, settings, intake)?;
    let first_batch = intake.batches.len();
    intake.absorb(source, nndns)?;
    tables.read_nndns(&mut counts.nndns, settings, intake)?;
    let mirrors = intake.batches.split_off(first_batch);
    intake.absorb(source, domains)?;
    tables.read_domains(&mut counts.domains, settings, intake)?;
    let mirrored = with_holders(&mirrors, &intake.batches[first_batch..]);
    intake.batches.push(mirrored);
    match &deposit.header {
        Some(header) if is_whole => counts.check(header, source, intake)?,
        Some(_) => {}
        None => {
            intake.warn(source, None, "the deposit has no header, so its number of domains cannot be checked")
        }
    }
    Ok(())
}

impl Deposit {
    fn is_empty(&self) -> bool {
        self.header.is_none() && self.tables.is_empty() && self.runs.iter().all(|run| run.counts.is_empty())
    }

    fn read(&mut self, xml: &mut Xml<Window>, settings: &Settings) -> Result<(), Stop> {
        let Some(root) = xml.next_child(None)?.filter(|root| root.is("rde", "deposit")) else {
            return Err(Stop::Refused(
                "this XML is no escrow deposit (RFC 8909); give an IDN table with -p, and export a database's names as CSV".to_owned(),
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
                self.read_contents(xml, settings)?;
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

    /// Whatever the parallel reader stops at is read here: the header, the end, and every fault.
    fn read_contents(&mut self, xml: &mut Xml<Window>, settings: &Settings) -> Result<(), String> {
        let mut run = Objects::default();
        let mut read = || loop {
            if !settings.options.no_skim && !xml.is_in_empty_element() {
                let more = parallel::read_objects(xml, settings)?;
                if !more.is_empty() {
                    self.runs.push(std::mem::take(&mut run));
                    self.runs.extend(more);
                }
            }
            let Some(mut object) = xml.next_child(None)? else { return Ok(()) };
            if !objects::is_about_deposit(object.space, &object.name) {
                run.read(object, xml, settings)?;
                continue;
            }
            xml.fill(&mut object)?;
            if object.name == "header" {
                self.header = Some(object);
            } else {
                self.tables.extend(object.children.into_iter().filter(|child| child.is("rdeCsv", "csv")));
            }
        };
        let outcome = read();
        self.runs.push(run);
        outcome
    }
}

/// The mirrored names, each with its original's holder.
fn with_holders(mirrors: &[Batch], domains: &[Batch]) -> Batch {
    let mirrors = || mirrors.iter().flat_map(Batch::iter);
    let mut originals: HashMap<&str, Registration> =
        mirrors().map(|mirror| (mirror.original_name, Registration::default())).collect();
    let mut batch = Batch::default();
    if originals.is_empty() {
        return batch;
    }
    for row in domains.iter().flat_map(Batch::iter) {
        if let Some(original) = originals.get_mut(row.domain) {
            *original = row;
        }
    }
    for mirror in mirrors() {
        let Registration { registrant, registrar, name_servers, .. } = originals[mirror.original_name];
        let name_servers = if mirror.name_servers == MIRRORED { name_servers } else { "" };
        batch.push(Registration { registrant, registrar, name_servers, ..mirror });
    }
    batch
}
