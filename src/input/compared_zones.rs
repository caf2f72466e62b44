//! Finds the zones for which the inputs have both a zone file and the registry's records.
//!
//! A zone file *covers* its apex, and each zone in which it has an IDN: that of `sa` may hold the names of
//! `com.sa`, or else delegate them. The records are *of* a zone file if they have a name in a zone that it covers.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use serde::Serialize;

use super::format::Format;
use super::provenance::Source;
use super::registrations::{Batch, Flags, NonRegistrations, Registrations, zones_of};
use super::role::Role;
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, both_forms};

/// A zone whose file was compared with its records.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ComparedZone {
    /// The apex, in A-label form.
    pub zone: String,
    /// That of the zone file's SOA record.
    pub serial: Option<u32>,
    /// That of the last deposit, if the records come from deposits.
    pub watermark: Option<String>,
    /// The zones that the file covers.
    #[serde(skip)]
    covered: BTreeSet<String>,
}

impl ComparedZone {
    pub(crate) fn covers(&self, zone: &str) -> bool {
        self.covered.contains(zone)
    }
}

/// What the readers have seen of zone files, beyond their rows.
#[derive(Default)]
pub struct Coverage {
    /// The apex of each zone file, with the serial and the source of its SOA record.
    pub apexes: BTreeMap<String, Option<(u32, u32)>>,
}

impl Coverage {
    /// Refuses a second version of a zone, as two versions together are no state that the zone ever had.
    pub fn add_serial(&mut self, apex: &str, serial: u32, source: u32, sources: &[Source]) -> Result<()> {
        let (first, other) = *self.apexes.entry(apex.to_owned()).or_default().get_or_insert((serial, source));
        if first == serial || other == source {
            return Ok(());
        }
        let [own, other] = [source, other].map(|source| &sources[source as usize].path);
        let cause = format!(
            "the zone {} has the serial {serial} here, and {first} in {other}; audit one version at a time",
            both_forms(apex)
        );
        // RFC 1982 §3.2: serials wrap around.
        let is_newer = serial.wrapping_sub(first).cast_signed() > 0;
        Err(Error::new(cause).with_hints([Hint::new("--ignore", if is_newer { other } else { own })]))
    }

    /// `batches` have the sightings of registrations.
    pub fn compared_zones(
        &self,
        batches: &[Batch],
        others: &NonRegistrations,
        sources: &[Source],
    ) -> Vec<ComparedZone> {
        if sources.iter().all(|source| source.format != Some(Format::Zone)) {
            return Vec::new();
        }
        let is_idn = |name: &str| name.starts_with(ACE_PREFIX);
        let is_recorded = |flags: Flags| flags.contains(Flags::IN_RECORDS);
        let mut recorded = zones_of(batches, is_recorded, is_idn);
        recorded.extend(zones_of(others.batches(), is_recorded, is_idn));
        let has_holders = |source: &&Source| {
            [Role::Registrant, Role::Registrar].iter().any(|role| source.columns.contains_key(role))
        };
        recorded.extend(
            sources
                .iter()
                .filter(has_holders)
                .flat_map(|table| &table.tlds_of_ascii_names)
                .map(String::as_str),
        );
        if recorded.is_empty() && sources.iter().all(|source| source.deposit.is_none()) {
            return Vec::new();
        }
        let mut by_apex = BTreeMap::<&str, BTreeSet<String>>::new();
        let with_idns = zones_of(batches, |flags| flags.contains(Flags::IN_ZONE), is_idn);
        for zone in with_idns.into_iter().chain(self.apexes.keys().map(String::as_str)) {
            let apex = domain::ancestry(zone).find(|apex| self.apexes.contains_key(*apex)).unwrap_or(zone);
            by_apex.entry(apex).or_default().insert(zone.to_owned());
        }
        let compared = by_apex.into_iter().filter_map(|(apex, covered)| {
            let deposit = last_deposit(apex, sources);
            let has_records = deposit.is_some() || covered.iter().any(|zone| recorded.contains(&**zone));
            has_records.then(|| ComparedZone {
                zone: apex.to_owned(),
                serial: self.apexes.get(apex).copied().flatten().map(|(serial, _)| serial),
                watermark: deposit.and_then(|source| source.watermark.clone()),
                covered,
            })
        });
        compared.collect()
    }
}

/// Flags the IDNs that are compared. An IDN that is itself a zone of the input is the registry's own,
/// and needs no record.
pub fn flag(zones: &[ComparedZone], registrations: &mut Registrations) {
    let covered: HashSet<&str> = zones.iter().flat_map(|zone| &zone.covered).map(String::as_str).collect();
    if !covered.is_empty() {
        registrations.flag_compared(|name| {
            name.starts_with(ACE_PREFIX) && covered.contains(domain::split(name).1) && !covered.contains(name)
        });
    }
}

/// The last deposit that was applied for the TLD that a zone is in.
fn last_deposit<'a>(zone: &str, sources: &'a [Source]) -> Option<&'a Source> {
    let step = |source: &Source| {
        let deposit = source.deposit.as_ref()?;
        deposit.step.filter(|_| domain::ancestry(zone).any(|above| deposit.tld.as_deref() == Some(above)))
    };
    sources.iter().filter(|source| step(source).is_some()).max_by_key(|source| step(source))
}
