//! Builds a registry's state from chains of deposits (RFC 8909 §5.2).
//!
//! A chain is applied newest first. A name is *settled* once a deposit has had it as content or as a
//! delete, and older deposits' objects of that name are then dropped. So only the changes take memory.

use std::path::Path;

use hashbrown::{HashMap, HashSet};

use super::counts::ObjectCounts;
use super::csv_model::CsvTables;
use super::csv_objects::{self, Hosts};
use super::document::Deposit;
use super::fields::{MIRRORED, ObjectNames};
use super::objects::{Contents, Hold, Objects};
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::input::registrations::{Batch, Flags, Registration};
use crate::input::settings::{Ascii, Settings};
use crate::name::{ACE_PREFIX, domain};
use crate::source::walk::Walk;

/// A deposit to apply, with the files that it names.
struct ChainStep<'a> {
    deposit: &'a Deposit,
    tables: CsvTables<'a>,
    tables_of_deletes: CsvTables<'a>,
    /// The result of the first reading of the deposit's XML, until that result is used.
    contents: Option<Contents>,
    has_names_in_xml: bool,
}

/// One repository's deposits, from the full one on.
pub(super) struct Chain<'a> {
    steps: Vec<ChainStep<'a>>,
    hosts: Hosts,
}

/// What the deposits that have been applied so far add up to.
#[derive(Default)]
struct RegistryState {
    settled: ObjectNames,
    counts: ObjectCounts,
    /// The NNDNs' rows, which wait for their originals' holders.
    mirrors: Vec<Batch>,
}

/// Gives `builder` the names that the chains end with. `held` has the names that the full deposits held back
/// when they were read; a stream held none.
pub(super) fn apply(
    mut chains: Vec<Chain>,
    held: &ObjectNames,
    settings: &Settings,
    builder: &mut InputBuilder,
) -> Result<()> {
    let (first_batch, mut mirrors) = (builder.batches.len(), Vec::new());
    for chain in &mut chains {
        let state = chain.apply(held, settings, builder)?;
        chain.check(&state.counts, builder)?;
        mirrors.extend(state.mirrors);
    }

    // A mirrored NNDN needs its original's holder. An ASCII original was skipped before it was known to be
    // one, so the chains are applied again to find it.
    let named = mirrors.iter().flat_map(Batch::iter).map(|mirror| mirror.original_name);
    let is_missed = |name: &&str| {
        !name.is_empty() && !name.starts_with(ACE_PREFIX) && !settings.ascii.keeps(name.as_bytes())
    };
    let missed: HashSet<&[u8]> =
        named.filter(is_missed).map(|name| domain::split(name).0.as_bytes()).collect();
    let mut second = InputBuilder::default();
    if !missed.is_empty() {
        let is_wanted = |label: &[u8]| missed.contains(&label.to_ascii_lowercase()[..]);
        let settings = Settings { ascii: Ascii::Sieve(&is_wanted), ..settings.clone() };
        second.input.sources.clone_from(&builder.input.sources);
        for chain in &mut chains {
            chain.apply(held, &settings, &mut second)?;
        }
    }
    let mirrored = with_holders(&mirrors, builder.batches[first_batch..].iter().chain(&second.batches));
    builder.batches.push(mirrored);
    Ok(())
}

impl<'a> Chain<'a> {
    /// Finds and checks the deposits' files, and reads the hosts if some table needs their names.
    pub fn new(
        deposits: impl Iterator<Item = (&'a Deposit, Contents)>,
        walk: &Walk,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<Self> {
        let mut chain = Self { steps: Vec::new(), hosts: Hosts::new() };
        for (deposit, contents) in deposits {
            chain.steps.push(deposit.blame(ChainStep::new(deposit, contents, walk, builder))?);
        }
        if chain.steps.iter().any(|step| csv_objects::uses_roids(&step.tables)) {
            // A host keeps its ROID when it is renamed, which changes domains that no later deposit has.
            for step in &chain.steps {
                step.deposit.blame(step.read_hosts(&mut chain.hosts, settings, builder))?;
            }
        }
        Ok(chain)
    }

    fn apply(
        &mut self,
        held: &ObjectNames,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<RegistryState> {
        let mut state = RegistryState::default();
        for step in self.steps.iter_mut().rev() {
            step.deposit.blame(step.apply(&mut state, held, &self.hosts, settings, builder))?;
        }
        Ok(state)
    }

    /// Compares the last header with the state. A header counts the whole repository (RFC 9022 §5.9).
    fn check(&self, counts: &ObjectCounts, builder: &mut InputBuilder) -> Result<()> {
        let deposits = || self.steps.iter().map(|step| step.deposit);
        match deposits().next_back() {
            Some(last) if deposits().all(|deposit| deposit.is_whole) => {
                let has_tables = deposits().any(|deposit| !deposit.tables.is_empty());
                counts.check(last.header.as_ref(), self.steps.len(), has_tables, last.source, builder)
            }
            _ => Ok(()),
        }
    }
}

impl<'a> ChainStep<'a> {
    fn new(
        deposit: &'a Deposit,
        mut contents: Contents,
        walk: &Walk,
        builder: &mut InputBuilder,
    ) -> Result<Self> {
        for (line, cause) in contents.faults.drain(..) {
            builder.unreadable(deposit.source, Some(line), cause)?;
        }
        let beside = |name: &Path| walk.beside(&deposit.file, name);
        let deletes = if deposit.heading.is_full() { &[] } else { &deposit.tables_of_deletes[..] };
        Ok(Self {
            deposit,
            tables: CsvTables::find(&deposit.tables, &beside, deposit.source, builder)?,
            tables_of_deletes: CsvTables::find(deletes, &beside, deposit.source, builder)?,
            has_names_in_xml: !contents.is_empty(),
            contents: Some(contents),
        })
    }

    fn read_hosts(&self, hosts: &mut Hosts, settings: &Settings, builder: &mut InputBuilder) -> Result<()> {
        if self.contents.as_ref().is_some_and(|contents| contents.has_hosts) {
            let contents = self.deposit.read_again(Hold::Hosts, settings)?;
            for (_, host, _) in contents.held.iter().flat_map(|run| run.iter()) {
                hosts.insert(host.roid.unwrap_or_default().into(), host.name.unwrap_or_default().into());
            }
        }
        csv_objects::read_hosts(&self.tables, hosts, settings, builder)
    }

    fn apply(
        &mut self,
        state: &mut RegistryState,
        held: &ObjectNames,
        hosts: &Hosts,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let (deposit, none) = (self.deposit, ObjectNames::default());
        let is_full = deposit.heading.is_full();
        // A stream is read before any change is known, and the changes in CSV files are known only now.
        let held = if deposit.file.can_reopen() { held } else { &none };
        let hold = Hold::Named(&state.settled);
        let contents = match self.contents.take().filter(|_| !is_full || state.settled.is_subset(held)) {
            Some(contents) => contents,
            None if self.has_names_in_xml => deposit.read_again(hold, settings)?,
            None => Contents::default(),
        };
        let files = csv_objects::read_contents(&self.tables, hosts, deposit.pass(hold, settings), builder)?;
        for (source, contents) in files.into_iter().rev().chain([(deposit.source, contents)]) {
            let taken = state.take(contents, is_full, source, settings, builder);
            taken.map_err(|error| error.in_file(&builder.source(source).path))?;
        }
        // A deposit's deletes come before its contents, so they settle only what is older.
        state.settled.extend(&deposit.deletes);
        csv_objects::read_deletes(&self.tables_of_deletes, &mut state.settled, settings, builder)
    }
}

impl RegistryState {
    /// Gives `builder` the objects of one file that are not settled.
    fn take(
        &mut self,
        mut contents: Contents,
        is_full: bool,
        source: u32,
        settings: &Settings,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let mut runs = Vec::new();
        // Of two objects with one name in a deposit of changes, the later wins.
        for run in std::mem::take(&mut contents.held).into_iter().rev() {
            let mut standing: Vec<_> = run.iter().collect();
            standing.reverse();
            standing.retain(|(kind, fields, _)| match fields.name.unwrap_or_default() {
                name if is_full => !self.settled.contains(*kind, name),
                name => self.settled.insert(*kind, name),
            });
            let mut objects = Objects::default();
            standing
                .iter()
                .rev()
                .for_each(|(kind, fields, line)| objects.add_row(*kind, fields, *line, settings));
            runs.push((run.lines_before, objects));
        }
        runs.into_iter().rev().for_each(|(lines_before, objects)| contents.push(lines_before, objects));
        self.counts.absorb(contents.counts);
        let first_batch = builder.batches.len();
        builder.absorb(source, contents.nndns)?;
        self.mirrors.extend(builder.batches.drain(first_batch..));
        builder.absorb(source, contents.domains)
    }
}

/// The mirrored names, each with its original's holder and statuses.
fn with_holders<'a>(mirrors: &'a [Batch], domains: impl Iterator<Item = &'a Batch>) -> Batch {
    let mirrors = || mirrors.iter().flat_map(Batch::iter);
    let mut originals: HashMap<&str, Registration> =
        mirrors().map(|mirror| (mirror.original_name, Registration::default())).collect();
    let mut batch = Batch::default();
    if originals.is_empty() {
        return batch;
    }
    for row in domains.flat_map(Batch::iter) {
        if let Some(original) = originals.get_mut(row.domain) {
            *original = row;
        }
    }
    for mirror in mirrors() {
        let Registration { registrant, registrar, name_servers, flags, .. } = originals[mirror.original_name];
        let name_servers = if mirror.name_servers == MIRRORED { name_servers } else { "" };
        let flags = mirror.flags | flags & Flags::NEED_NOT_BE_IN_ZONE;
        batch.push(Registration { registrant, registrar, name_servers, flags, ..mirror });
    }
    batch
}
