//! Reads the XML of one deposit (RFC 8909 §5.1).

use std::cell::RefCell;

use rayon::prelude::*;

use super::fields::{ObjectKind, ObjectNames};
use super::heading::DepositHeading;
use super::objects::{self, Contents, Hold, Objects, Pass};
use super::packed::{Journal, PackedObjects};
use super::parallel;
use super::xml::{self, Xml, XmlElement, XmlWindow};
use crate::error::{Error, Result};
use crate::input::settings::Settings;
use crate::source::File;
use crate::source::text::{MAX_RECORD, Text};

/// What a deposit's XML holds.
pub(super) struct Deposit {
    pub file: File,
    pub source: u32,
    pub heading: DepositHeading,
    pub header: Option<XmlElement>,
    /// The objects of the XML model. Their faults are reported only if the deposit is applied.
    pub contents: Contents,
    /// The names that the deposit deletes in the XML model.
    pub deletes: ObjectNames,
    /// The CSV model's definitions of the files with contents. `tables_of_deletes` has those of the files
    /// with deletes.
    pub tables: Vec<XmlElement>,
    pub tables_of_deletes: Vec<XmlElement>,
    /// The XML was read to its end.
    pub is_whole: bool,
    /// The copy of the objects for a further reading. Only a stream needs one.
    journal: Option<RefCell<Journal>>,
}

/// Why reading stopped.
enum Stop {
    Refused(String),
    Broken(String),
    /// A survey has met the first object.
    Surveyed,
}

impl From<String> for Stop {
    fn from(cause: String) -> Self {
        Self::Broken(cause)
    }
}

impl Deposit {
    /// Reads the XML, but not the files that it names.
    pub fn read(file: &File, source: u32, hold: Hold, settings: &Settings) -> Result<Self> {
        Self::read_up_to(file, source, Some(hold), settings)
    }

    /// Reads only what stands before the first object: the heading, and in most deposits the header.
    pub fn survey(file: &File, source: u32, settings: &Settings) -> Result<Self> {
        Ok(Self { file: file.clone(), ..Self::read_up_to(&file.again(), source, None, settings)? })
    }

    /// The objects of the XML model, from a further reading.
    pub fn read_again(&self, hold: Hold, settings: &Settings) -> Result<Contents> {
        let Some(journal) = &self.journal else {
            return Ok(Self::read(&self.file.again(), self.source, hold, settings)?.contents);
        };
        let (pass, mut contents) = (self.pass(hold, settings), Contents::default());
        let replay = |run: PackedObjects| {
            let mut objects = Objects::default();
            run.iter().for_each(|(kind, fields, line)| objects.add(kind, &fields, line, pass));
            (run.lines_before, objects)
        };
        let take = |runs: Vec<PackedObjects>| {
            let runs: Vec<_> = runs.into_par_iter().map(replay).collect();
            runs.into_iter().for_each(|(lines_before, objects)| contents.push(lines_before, objects));
        };
        journal.borrow_mut().read(take).map_err(Error::new)?;
        Ok(contents)
    }

    /// How this deposit's objects are read. Any object in a deposit of changes may be replaced, so all of
    /// those are held.
    pub fn pass<'a>(&self, hold: Hold<'a>, settings: &'a Settings) -> Pass<'a> {
        let hold = if matches!(hold, Hold::Named(_)) && !self.heading.is_full() { Hold::All } else { hold };
        Pass { settings, hold, has_journal: false }
    }

    /// Names this deposit's file in an error that names none.
    pub fn blame<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.in_file(self.file.path.display()))
    }

    /// Frees the memory and the journal of a deposit that is superseded.
    pub fn drop_objects(&mut self) {
        (self.contents, self.journal) = (Contents::default(), None);
    }

    /// Whether some of the deposit's objects are in CSV files, as far as the deposit has been read.
    pub fn has_csv_model(&self) -> bool {
        let counts = self.header.iter().flat_map(|header| header.all("rdeHeader", "count"));
        !self.tables.is_empty()
            || counts.filter_map(|count| count.attribute("uri")).any(|uri| xml::space(uri).starts_with("csv"))
    }

    /// Reads the whole deposit, or only surveys it if `hold` is `None`.
    fn read_up_to(file: &File, source: u32, hold: Option<Hold>, settings: &Settings) -> Result<Self> {
        let mut xml = Xml::new(XmlWindow(Text::new(file.open()?, settings.options.chunk_size)));
        let mut deposit = Self {
            file: file.clone(),
            source,
            heading: DepositHeading::default(),
            header: None,
            contents: Contents::default(),
            deletes: ObjectNames::default(),
            tables: Vec::new(),
            tables_of_deletes: Vec::new(),
            is_whole: false,
            journal: (!file.can_reopen()).then(|| RefCell::new(Journal::new())),
        };
        match deposit.read_root(&mut xml, hold, settings) {
            Ok(()) => deposit.is_whole = true,
            Err(Stop::Surveyed) => return Ok(deposit),
            Err(Stop::Broken(cause)) if !deposit.is_empty() => deposit.contents.fault(xml.line(), cause),
            Err(Stop::Refused(cause) | Stop::Broken(cause)) => {
                return Err(Error::new(cause).at_line(xml.line()));
            }
        }
        deposit.contents.faults.extend(xml.into_text().failure());
        Ok(deposit)
    }

    fn is_empty(&self) -> bool {
        self.header.is_none() && self.tables.is_empty() && self.contents.is_empty()
    }

    fn read_root(
        &mut self,
        xml: &mut Xml<XmlWindow>,
        hold: Option<Hold>,
        settings: &Settings,
    ) -> Result<(), Stop> {
        let Some(root) = xml.next_child(None)?.filter(|root| root.is("rde", "deposit")) else {
            return Err(Stop::Refused(
                "this XML is no escrow deposit (RFC 8909); give an IDN table with -p, and export a database's names as CSV".to_owned(),
            ));
        };
        self.heading = DepositHeading::of_root(&root).map_err(Stop::Refused)?;
        let pass = hold.map(|hold| Pass { has_journal: self.journal.is_some(), ..self.pass(hold, settings) });
        while let Some(mut section) = xml.next_child(None)? {
            if section.is("rde", "contents") {
                self.read_contents(xml, pass)?;
            } else if section.is("rde", "deletes") {
                pass.ok_or(Stop::Surveyed)?;
                self.read_deletes(xml)?;
            } else if section.is("rde", "watermark") {
                xml.fill(&mut section)?;
                self.heading.watermark = Some(section.text().to_owned());
            } else {
                while let Some(mut child) = xml.next_child(None)? {
                    xml.fill(&mut child)?;
                    self.check_unread(&child);
                }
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

    /// Reads the deletes one name at a time, because one `delete` element may have any number of names.
    fn read_deletes(&mut self, xml: &mut Xml<XmlWindow>) -> Result<(), String> {
        while xml.next_child(None)?.is_some() {
            while let Some(mut child) = xml.next_child(None)? {
                xml.fill(&mut child)?;
                match ObjectKind::named_by(child.space, &child.name) {
                    _ if child.is("rdeCsv", "csv") => self.tables_of_deletes.push(child),
                    // RFC 8909 §5.2: the deletes of a full deposit are ignored.
                    _ if self.heading.is_full() => {}
                    // A host's delete can be ignored, because no domain is left that uses the host.
                    Some(ObjectKind::Host) => {}
                    Some(kind) => _ = self.deletes.insert(kind, child.text()),
                    None => self.check_unread(&child),
                }
            }
        }
        Ok(())
    }

    /// Reads the contents, in parallel where possible. Whatever the parallel reader stops at is read here:
    /// the header, the end, and every fault.
    fn read_contents(&mut self, xml: &mut Xml<XmlWindow>, pass: Option<Pass>) -> Result<(), Stop> {
        let mut run = Objects::default();
        let mut read = || loop {
            if let Some(pass) = pass {
                let is_parallel = !pass.settings.options.no_skim && !xml.is_in_empty_element();
                if is_parallel || run.journal.size() > MAX_RECORD {
                    self.take_run(0, std::mem::take(&mut run));
                }
                if is_parallel {
                    parallel::read_objects(xml, pass, |lines_before, run| self.take_run(lines_before, run))?;
                }
            }
            let Some(mut object) = xml.next_child(None)? else { return Ok(()) };
            if objects::is_about_deposit(object.space, &object.name) {
                xml.fill(&mut object)?;
                self.take_about(object);
            } else {
                run.read(object, xml, pass.ok_or(Stop::Surveyed)?)?;
            }
        };
        let outcome = read();
        self.take_run(0, run);
        outcome
    }

    fn take_run(&mut self, lines_before: u64, mut run: Objects) {
        if let Some(journal) = self.journal.as_mut().filter(|_| run.journal.size() > 0) {
            run.journal.lines_before = lines_before;
            journal.get_mut().write(&run.journal);
        }
        self.contents.push(lines_before, run);
    }

    /// Takes the header, or a list of the CSV model's files.
    fn take_about(&mut self, object: XmlElement) {
        if object.name != "header" {
            self.check_unread(&object);
            self.tables.extend(object.children.into_iter().filter(|child| child.is("rdeCsv", "csv")));
        } else if self.header.is_some() {
            let cause = "the deposit has a second header, whose counts are not checked; make it again";
            self.contents.fault(object.line, cause.to_owned());
        } else {
            self.heading.take_repository(&object);
            self.header = Some(object);
        }
    }

    fn check_unread(&mut self, element: &XmlElement) {
        if let Some(cause) = objects::unread_name(element) {
            self.contents.fault(element.line, cause);
        }
    }
}
