//! Escrow deposits (RFC 8909 and RFC 9022).

mod counts;
mod csv_model;
mod objects;
mod parallel;
mod skim;
mod xml;

use hashbrown::{HashMap, HashSet};

use self::counts::Counts;
use self::objects::{MIRRORED, Objects};
use self::xml::{Element, Window, Xml};
use super::intake::Intake;
use super::part::Parts;
use super::registrations::{Batch, Registration};
use super::settings::{Ascii, Settings};
use crate::error::{Error, Result};
use crate::name::{ACE_PREFIX, domain};
use crate::source::File;
use crate::source::text::Text;
use crate::source::walk::Walk;
use crate::words::quoted;

/// What a deposit's XML holds.
#[derive(Default)]
pub struct Deposit {
    /// Its domains and NNDNs, in order.
    runs: Vec<Objects>,
    header: Option<Element>,
    watermark: Option<String>,
    /// The CSV model's file definitions.
    tables: Vec<Element>,
    /// The XML was read to its end.
    is_whole: bool,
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

impl Deposit {
    /// Reads the XML. The files that it names are left to [`Self::finish`].
    pub fn read(file: &File, source: u32, settings: &Settings, intake: &mut Intake) -> Result<Self> {
        let mut xml = Xml::new(Window(Text::new(file.open()?, settings.options.chunk_size)));
        let mut deposit = Self::default();
        match deposit.read_root(&mut xml, settings) {
            Ok(()) => deposit.is_whole = true,
            Err(Stop::Broken(cause)) if !deposit.is_empty() => {
                intake.unreadable(source, Some(xml.line()), cause)?
            }
            Err(Stop::Refused(cause) | Stop::Broken(cause)) => {
                return Err(Error::new(cause).at_line(xml.line()));
            }
        }
        intake.check_end(source, xml.into_text().failure())?;
        intake.source(source).watermark = deposit.watermark.take();
        Ok(deposit)
    }

    pub fn finish(
        mut self,
        file: &File,
        source: u32,
        walk: &Walk,
        settings: &Settings,
        intake: &mut Intake,
    ) -> Result<()> {
        let first_batch = intake.batches.len();
        let (counts, mirrors) = self.absorb(file, source, walk, settings, intake)?;
        let mut originals: Vec<&Batch> = intake.batches[first_batch..].iter().collect();

        // An ASCII original was passed over before anything showed that it is one.
        let named = mirrors.iter().flat_map(Batch::iter).map(|mirror| mirror.original_name);
        let is_missed = |name: &&str| {
            !name.is_empty() && !name.starts_with(ACE_PREFIX) && !settings.ascii.keeps(name.as_bytes())
        };
        let missed: HashSet<&[u8]> =
            named.filter(is_missed).map(|name| domain::split(name).0.as_bytes()).collect();
        let mut second = Intake::default();
        if !missed.is_empty() && file.can_reopen() {
            let is_wanted = |label: &[u8]| missed.contains(&label.to_ascii_lowercase()[..]);
            let settings = Settings { ascii: Ascii::Sieve(&is_wanted), ..settings.clone() };
            let source = second.add_source(&file.path);
            Self::read(&file.again(), source, &settings, &mut second)?.absorb(
                file,
                source,
                walk,
                &settings,
                &mut second,
            )?;
            originals.extend(&second.batches);
        }
        let mirrored = with_holders(&mirrors, &originals);
        intake.batches.push(mirrored);
        if !missed.is_empty() && !file.can_reopen() {
            let warning = "some mirrored NNDNs have an ASCII original, whose holder a stream cannot give; give the deposit as a file";
            intake.warn(source, None, warning);
        }
        match &self.header {
            Some(header) if self.is_whole => counts.check(header, source, intake)?,
            Some(_) => {}
            None => intake.warn(
                source,
                None,
                "the deposit has no header, so its number of domains cannot be checked",
            ),
        }
        Ok(())
    }

    /// Gives `intake` the domains of both models. Returns the count of all objects, and the mirrored NNDNs.
    fn absorb(
        &mut self,
        file: &File,
        source: u32,
        walk: &Walk,
        settings: &Settings,
        intake: &mut Intake,
    ) -> Result<(Counts, Vec<Batch>)> {
        let (mut counts, mut domains, mut nndns) = (Counts::default(), Parts::default(), Parts::default());
        for run in self.runs.drain(..) {
            counts.absorb(run.counts);
            domains.push(run.domains.lines_before, run.domains);
            nndns.push(run.nndns.lines_before, run.nndns);
        }
        let tables = csv_model::Tables::find(&self.tables, &|name| walk.beside(file, name), source, intake)?;
        let first_batch = intake.batches.len();
        intake.absorb(source, nndns)?;
        tables.read_nndns(&mut counts.nndns, settings, intake)?;
        let mirrors = intake.batches.split_off(first_batch);
        intake.absorb(source, domains)?;
        tables.read_domains(&mut counts.domains, settings, intake)?;
        Ok((counts, mirrors))
    }

    fn is_empty(&self) -> bool {
        self.header.is_none() && self.tables.is_empty() && self.runs.iter().all(|run| run.counts.is_empty())
    }

    fn read_root(&mut self, xml: &mut Xml<Window>, settings: &Settings) -> Result<(), Stop> {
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
fn with_holders(mirrors: &[Batch], domains: &[&Batch]) -> Batch {
    let mirrors = || mirrors.iter().flat_map(Batch::iter);
    let mut originals: HashMap<&str, Registration> =
        mirrors().map(|mirror| (mirror.original_name, Registration::default())).collect();
    let mut batch = Batch::default();
    if originals.is_empty() {
        return batch;
    }
    for row in domains.iter().flat_map(|batch| batch.iter()) {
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
