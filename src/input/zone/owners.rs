//! Decides which owners of a zone are registrations, once its apexes are known, and counts the other owners.
//!
//! A *run* is consecutive records with one owner. A *child* is an owner directly below an apex.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::record::RecordKind;
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::input::ledger::{Ledger, Reason};
use crate::input::registrations::{Batch, Flags, Registration};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, ROOT, ancestry};
use crate::text::{count, quoted};

/// The owners that may be registrations, and a count of the others' records.
#[derive(Default)]
pub(super) struct Owners {
    /// A row for each run of records with one owner.
    rows: Batch,
    runs: Vec<OwnerRun>,
    open: OpenRun,
    ascii_records: u64,
    /// Records whose owner starts with an ASCII label, by the IDN that it lies below.
    below_idns: HashMap<String, u64>,
}

#[derive(Clone, Copy)]
struct OwnerRun {
    /// The kind of the run's record that is the strongest sign of a registration.
    kind: RecordKind,
    records: u32,
}

/// The row of the last run, which more records may still join.
#[derive(Default)]
struct OpenRun {
    owner: String,
    servers: String,
    source: u32,
    line: u64,
}

/// The names at which zones start. The set is empty if no SOA record, `$ORIGIN` or option names one.
pub(super) struct Apexes(pub HashSet<String>);

/// The IDNs that became registrations, each with whether it is delegated.
struct Registered<'a>(HashMap<&'a str, bool>);

impl Owners {
    /// Counts records whose owner is `name` or lies below it, and does not start with an IDN.
    pub fn count_ascii(&mut self, name: &str, records: u64) {
        match ancestry(name).find(|name| name.starts_with(ACE_PREFIX)) {
            Some(_) if records == 0 => {}
            Some(idn) => *self.below_idns.entry_ref(idn).or_default() += records,
            None => self.ascii_records += records,
        }
    }

    pub fn add(&mut self, row: Registration, kind: RecordKind) {
        // A name's records mostly stand together, and one row for them all spares the merge much work.
        let open = &self.open;
        let goes_on = open.owner == row.domain && open.source == row.source && open.servers.len() <= 4096;
        match self.runs.last_mut().filter(|run| goes_on && run.records < u32::MAX) {
            Some(run) => {
                run.kind = run.kind.max(kind);
                run.records += 1;
            }
            None => {
                self.close_run();
                row.domain.clone_into(&mut self.open.owner);
                (self.open.source, self.open.line) = (row.source, row.line);
                self.runs.push(OwnerRun { kind, records: 1 });
            }
        }
        if !self.open.servers.is_empty() && !row.name_servers.is_empty() {
            self.open.servers.push(' ');
        }
        self.open.servers.push_str(row.name_servers);
    }

    fn close_run(&mut self) {
        if self.rows.len() < self.runs.len() {
            let OpenRun { ref owner, ref servers, source, line } = self.open;
            self.rows.push(Registration {
                domain: owner,
                name_servers: servers,
                source,
                line,
                flags: Flags::IN_ZONE,
                ..Registration::default()
            });
            self.open.servers.clear();
        }
    }

    /// Gives `builder` the registrations, and accounts for every other owner.
    pub fn finish(mut self, apexes: &Apexes, builder: &mut InputBuilder) -> Result<()> {
        self.close_run();
        // Where zones were joined into one file, a zone that is delegated in another is a child too.
        let is_child = |number| apexes.0.contains(domain::split(self.rows.domain(number)).1);
        let are_children: Vec<bool> = (0..self.runs.len()).into_par_iter().map(is_child).collect();
        let kept = self.registrations(&are_children, apexes);
        self.account(&kept, apexes, builder)?;
        self.warn_of_strangers(&are_children, apexes, builder);
        self.rows.retain(&kept);
        builder.batches.push(self.rows);
        Ok(())
    }

    fn account(&self, kept: &[bool], apexes: &Apexes, builder: &mut InputBuilder) -> Result<()> {
        let mut ledger = Ledger { ascii_records: self.ascii_records, ..Ledger::default() };
        let dropped: Vec<usize> = (0..kept.len()).filter(|&number| !kept[number]).collect();
        let registered = self.registered(kept, &dropped);
        for (idn, &records) in &self.below_idns {
            let tld = Some(domain::tld(idn)).filter(|tld| tld.starts_with(ACE_PREFIX));
            builder.input.tlds_of_ascii_names.extend(tld.map(str::to_owned));
            if apexes.is_own_name(idn) {
                ledger.ascii_records += records;
            } else {
                let otherwise = if apexes.is_outside(idn) { Reason::Outside } else { Reason::Undelegated };
                ledger.passed_over.add(registered.reason(idn).unwrap_or(otherwise), records);
            }
        }
        for number in dropped {
            let (row, run) = (self.rows.get(number), self.runs[number]);
            if registered.0.contains_key(row.domain) {
                continue;
            }
            match why_not(row.domain, run.kind, apexes, &registered) {
                Ok(_) if !row.domain.starts_with(ACE_PREFIX) => {}
                Ok(reason) => ledger.passed_over.add(reason, run.records.into()),
                Err(cause) => builder.unreadable(row.source, Some(row.line), cause)?,
            }
        }
        builder.input.ledger += ledger;
        Ok(())
    }

    /// Which rows are registrations.
    fn registrations(&self, are_children: &[bool], apexes: &Apexes) -> Vec<bool> {
        let is_plain_case = |number: usize| {
            let (name, is_child) = (|| self.rows.domain(number), are_children[number]);
            match self.runs[number].kind {
                RecordKind::Ns => is_child || !apexes.0.contains(name()),
                other => is_child && other.can_register(name()),
            }
        };
        let mut kept: Vec<bool> = (0..self.runs.len()).map(is_plain_case).collect();
        let is_deep_alias = |&number: &usize| {
            let name = || self.rows.domain(number);
            !kept[number]
                && self.runs[number].kind == RecordKind::Alias
                && name().starts_with(ACE_PREFIX)
                && !apexes.0.contains(name())
        };
        let aliases: Vec<usize> = (0..kept.len()).filter(is_deep_alias).collect();
        let registered = self.registered(&kept, &aliases);
        for number in aliases {
            // An IDN zone that the file both delegates and holds is no reason to skip its names.
            let mut above =
                ancestry(self.rows.domain(number)).skip(1).take_while(|name| !apexes.0.contains(*name));
            kept[number] =
                !above.any(|name| name.starts_with(ACE_PREFIX) && registered.0.get(name) == Some(&true));
        }
        kept
    }

    /// The registrations among these rows' names, the IDNs of `below_idns`, and all above them.
    fn registered(&self, kept: &[bool], asked: &[usize]) -> Registered<'_> {
        let names = asked.iter().map(|&number| self.rows.domain(number));
        let wanted: HashSet<&str> =
            names.chain(self.below_idns.keys().map(String::as_str)).flat_map(ancestry).collect();
        let mut registered = HashMap::new();
        for number in (0..kept.len()).filter(|&number| kept[number] && !wanted.is_empty()) {
            if let Some(&name) = wanted.get(self.rows.domain(number)) {
                *registered.entry(name).or_default() |= self.runs[number].kind == RecordKind::Ns;
            }
        }
        Registered(registered)
    }

    fn warn_of_strangers(&self, are_children: &[bool], apexes: &Apexes, builder: &mut InputBuilder) {
        let is_stranger = |&number: &usize| {
            !are_children[number]
                && self.runs[number].kind > RecordKind::Signing
                && apexes.is_outside(self.rows.domain(number))
        };
        let strangers: Vec<usize> = (0..self.runs.len()).filter(is_stranger).collect();
        if let Some(&first) = strangers.first() {
            let row = self.rows.get(first);
            let warning = format!(
                "{} lies outside every zone that the file has an SOA record or $ORIGIN for ({}); check its origins and final dots",
                quoted(row.domain),
                count(strangers.len() as u64, "owner")
            );
            builder.warn(row.source, Some(row.line), &warning);
        }
    }
}

/// Why an owner is no registration. The error says why that cannot be decided.
fn why_not(name: &str, kind: RecordKind, apexes: &Apexes, registered: &Registered) -> Result<Reason, String> {
    if apexes.0.contains(name) {
        Ok(Reason::ZoneName)
    } else if kind == RecordKind::Signing {
        Ok(Reason::Signature)
    } else if let Some(reason) = registered.reason(name).filter(|_| apexes.0.is_empty()) {
        Ok(reason)
    } else if apexes.0.is_empty() && !name.starts_with(['_', '*']) {
        Err(format!(
            "{} has no NS record, and with no SOA record or $ORIGIN it may or may not be a registration; give --origin",
            quoted(name)
        ))
    } else if apexes.is_outside(name) && name.starts_with(ACE_PREFIX) {
        Err(format!(
            "{} has no NS record and lies outside every zone that the file has an SOA record or $ORIGIN for, so it may or may not be a registration; check its origins and final dots",
            quoted(name)
        ))
    } else {
        Ok(registered.reason(name).unwrap_or(Reason::Undelegated))
    }
}

impl Apexes {
    /// Whether a name is an apex, or the end of one. If no apex is known, a TLD counts as one.
    fn is_own_name(&self, name: &str) -> bool {
        self.0.contains(name)
            || !self.0.contains(ROOT)
                && (!name.contains('.')
                    || self.is_outside(name)
                        && self.0.iter().any(|apex| domain::part_under(apex, name).is_some()))
    }

    fn is_outside(&self, name: &str) -> bool {
        !self.0.is_empty() && !ancestry(name).chain([ROOT]).any(|name| self.0.contains(name))
    }
}

impl Registered<'_> {
    /// Why records at or below this name are skipped, if an IDN's registration covers them.
    fn reason(&self, name: &str) -> Option<Reason> {
        let is_idn = name.starts_with(ACE_PREFIX);
        let above = ancestry(name).filter(|above| above.starts_with(ACE_PREFIX) || !is_idn);
        let is_delegated = above.filter_map(|above| self.0.get(above)).max()?;
        Some(if *is_delegated { Reason::Glue } else { Reason::Host })
    }
}
