//! Reads escrow deposits (RFC 8909 and RFC 9022), and builds the registry's state from them.
//!
//! A *full* deposit has all objects. A *deposit of changes* is differential or incremental. A *repository* is
//! the registry or TLD that a deposit is of, and its *chain* is the deposits that are applied.
//!
//! A deposit's header may be its last object, so its repository is known only once it has been read.
//! Deposits of changes are therefore read first, and a full deposit holds back each name that any of them
//! has. `chain` then chooses the deposits to apply, and `state` applies them.

mod chain;
mod counts;
mod csv_model;
mod csv_objects;
mod document;
mod fields;
mod heading;
mod objects;
mod packed;
mod parallel;
mod skim;
mod state;
mod summary;
#[cfg(test)]
mod tests;
mod xml;

use std::cmp::Reverse;

use self::chain::Link;
use self::document::Deposit;
use self::fields::ObjectNames;
use self::objects::Hold;
use self::state::Chain;
use super::builder::InputBuilder;
use super::settings::Settings;
use crate::error::Result;
use crate::source::File;
use crate::source::walk::Walk;

/// The deposits among the inputs.
#[derive(Default)]
pub struct Deposits {
    /// The files that can wait until all are known, each with its source.
    waiting: Vec<(File, u32)>,
    read: Vec<Deposit>,
}

impl Deposits {
    /// Takes a file that seems to be a deposit. A stream is read at once.
    pub fn add(
        &mut self,
        file: &File,
        source: u32,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        if file.can_reopen() {
            self.waiting.push((file.clone(), source));
            return Ok(());
        }
        self.read(file, source, &ObjectNames::default(), settings, builder)
    }

    /// Gives `builder` the state of each repository, and claims the files that the deposits name.
    pub fn finish(mut self, walk: &Walk, settings: &Settings, builder: &mut InputBuilder) -> Result<()> {
        if self.waiting.is_empty() && self.read.is_empty() {
            return Ok(());
        }
        let held = self.read_waiting(settings, builder)?;
        let links = self.read.iter().enumerate();
        let links = links.map(|(number, own)| Link { number, heading: &own.heading, path: &own.file.path });
        let chains = chain::choose(&links.collect::<Vec<_>>())?;

        let mut contents = Vec::new();
        for (number, deposit) in self.read.iter_mut().enumerate() {
            let step = chains.iter().find_map(|chain| chain.iter().position(|&own| own == number));
            summary::describe(&deposit.heading, step, builder.source(deposit.source));
            for tables in [&deposit.tables, &deposit.tables_of_deletes] {
                csv_model::claim(tables, &|name| walk.beside(&deposit.file, name), builder);
            }
            if step.is_none() {
                supersede(deposit, builder)?;
            }
            contents.push(std::mem::take(&mut deposit.contents));
        }
        let open = |chain: &Vec<usize>| {
            let deposits = chain.iter().map(|&own| (&self.read[own], std::mem::take(&mut contents[own])));
            Chain::new(deposits, walk, settings, builder)
        };
        let chains = chains.iter().map(open).collect::<Result<_>>()?;
        state::apply(chains, &held, settings, builder)
    }

    /// Reads the deposits of changes, and then the full deposits, newest first. Returns the names that the
    /// full deposits held back.
    fn read_waiting(&mut self, settings: &Settings, builder: &mut InputBuilder) -> Result<ObjectNames> {
        let (waiting, mut held) = (std::mem::take(&mut self.waiting), ObjectNames::default());
        if let ([(file, source)], []) = (&waiting[..], &self.read[..]) {
            return self.read(file, *source, &held, settings, builder).map(|()| held);
        }
        let mut fulls = Vec::new();
        for (file, source) in waiting {
            let survey = Deposit::survey(&file, source, settings);
            match survey.map_err(|error| error.in_file(file.path.display()))? {
                full if full.heading.is_full() => fulls.push(full),
                _ => self.read(&file, source, &held, settings, builder)?,
            }
        }
        for changes in self.read.iter().filter(|deposit| !deposit.heading.is_full()) {
            held.extend(&changes.deletes);
            for (kind, fields, _) in changes.contents.held.iter().flat_map(|run| run.iter()) {
                held.insert(kind, fields.name.unwrap_or_default());
            }
        }
        fulls.sort_by_key(|full| Reverse(full.heading.age()));
        for full in fulls {
            // The rest of a superseded deposit is needed only for the names of its CSV files.
            if full.header.is_some() && !full.has_csv_model() && self.has_newer_full(&full) {
                full.blame(builder.measure(full.source, &full.file))?;
                self.read.push(full);
            } else {
                self.read(&full.file, full.source, &held, settings, builder)?;
            }
        }
        Ok(held)
    }

    fn read(
        &mut self,
        file: &File,
        source: u32,
        held: &ObjectNames,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        settings.access.progress.check()?;
        let deposit = Deposit::read(file, source, Hold::Named(held), settings);
        let mut deposit = deposit.map_err(|error| error.in_file(file.path.display()))?;
        deposit.blame(builder.measure(source, file))?;
        // Superseded objects are dropped at once, so that a year of full deposits takes the memory of two.
        if self.has_newer_full(&deposit) {
            deposit.drop_objects();
        }
        let older = self.read.iter_mut().filter(|other| deposit.heading.is_newer_full(&other.heading));
        older.for_each(Deposit::drop_objects);
        self.read.push(deposit);
        Ok(())
    }

    fn has_newer_full(&self, deposit: &Deposit) -> bool {
        self.read.iter().any(|other| other.heading.is_newer_full(&deposit.heading))
    }
}

/// Drops a deposit. Its faults do not count, unless they hide the names of CSV files, which would then
/// be read as dumps.
fn supersede(deposit: &mut Deposit, builder: &mut InputBuilder) -> Result<()> {
    deposit.drop_objects();
    if deposit.is_whole || !deposit.has_csv_model() {
        return Ok(());
    }
    let cause = "the deposit is superseded, but its XML is damaged, so its CSV files are unknown; leave it and its files out";
    builder.unreadable(deposit.source, None, cause)
}
