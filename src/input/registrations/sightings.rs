//! Makes one registration of all sightings of a name, and keeps what they disagree on.

use super::batch::Batch;
use super::registration::{Flags, Registration};
use crate::input::value::holder::is_same_holder;
use crate::name::ACE_PREFIX;

/// What the sightings of one name disagree on.
#[derive(Debug, Default)]
pub struct Disagreement {
    /// Two registrants that rows give. The name's registrant is then unknown.
    pub registrants: Option<[String; 2]>,
    /// Two registrars that rows give. The name's registrar is then unknown.
    pub registrars: Option<[String; 2]>,
    /// The name servers that the records have, if the zone file has others.
    pub recorded_name_servers: Option<String>,
    /// Rows declare different IDN tables.
    pub has_two_tables: bool,
}

/// Adds the name to `merged`. A field comes from the earliest row that has it, unless rows dispute it.
pub(super) fn merge<'a>(
    sightings: &mut Vec<Registration<'a>>,
    servers: &mut Vec<&'a str>,
    merged: &mut Batch,
) -> Option<Box<Disagreement>> {
    if sightings.iter().any(|row| !row.flags.contains(Flags::OTHER_LEVEL)) {
        sightings.retain(|row| !row.flags.contains(Flags::OTHER_LEVEL));
    }
    // The order of the files must not decide which row counts.
    sightings.sort_unstable_by_key(|row| {
        let known_first = [row.registrant, row.registrar, row.original_name, row.table, row.registrar_name]
            .map(|text| (text.is_empty(), text));
        (row.created.is_none(), row.created, known_first)
    });
    let first = |field: fn(&Registration<'a>) -> &'a str| {
        sightings.iter().map(field).find(|value| !value.is_empty()).unwrap_or_default()
    };
    let (table, registrar_name) = (first(|row| row.table), first(|row| row.registrar_name));
    let has_two_names = sightings.iter().any(|row| {
        !row.registrar_name.is_empty() && !is_same_holder(row.registrar_name, registrar_name, false)
    });
    let mut flags = sightings.iter().fold(Flags::empty(), |all, row| all | row.flags);
    let (name_servers, recorded_name_servers) = name_servers(sightings, flags, servers);
    let disagreement = Disagreement {
        registrants: dispute(sightings, |row| row.registrant, Registration::has_other_registrant),
        registrars: dispute(sightings, |row| row.registrar, Registration::has_other_registrar),
        recorded_name_servers,
        has_two_tables: sightings
            .iter()
            .any(|row| !row.table.is_empty() && !row.table.eq_ignore_ascii_case(table)),
    };
    let (is_registrant_known, is_registrar_known) =
        (disagreement.registrants.is_none(), disagreement.registrars.is_none());
    let is_disputed = !is_registrant_known || !is_registrar_known;
    // RFC 9022 §5.6: a name is a domain or an NNDN, never both.
    flags.set(Flags::DUPLICATE, is_disputed || flags.contains(Flags::DOMAIN | Flags::NNDN));
    flags.set(Flags::OTHER_NAME_SERVERS, disagreement.recorded_name_servers.is_some());
    let (source, line) = sightings.iter().map(|row| (row.source, row.line)).min().unwrap_or_default();
    merged.push(Registration {
        registrant: if is_registrant_known { first(|row| row.registrant) } else { "" },
        registrar: if is_registrar_known { first(|row| row.registrar) } else { "" },
        // The name of another registrar would send the notice astray.
        registrar_name: if is_registrar_known && !has_two_names { registrar_name } else { "" },
        original_name: first(|row| row.original_name),
        name_servers: &name_servers,
        table,
        source,
        line,
        flags,
        ..sightings[0]
    });
    let has_any = is_disputed || disagreement.has_two_tables || flags.contains(Flags::OTHER_NAME_SERVERS);
    has_any.then(|| Box::new(disagreement))
}

/// The first holder, and the first that is another.
fn dispute<'a>(
    sightings: &[Registration<'a>],
    holder: fn(&Registration<'a>) -> &'a str,
    differ: fn(&Registration<'a>, &Registration<'a>) -> bool,
) -> Option<[String; 2]> {
    let mut known = sightings.iter().filter(|row| !holder(row).is_empty());
    let one = known.next()?;
    let other = known.find(|other| differ(one, other))?;
    Some([one, other].map(|row| holder(row).to_owned()))
}

/// Returns the name servers that count, and the records' name servers if the zone file has others. Where a zone file
/// has an IDN, only the zone file's name servers count.
fn name_servers<'a>(
    sightings: &[Registration<'a>],
    flags: Flags,
    servers: &mut Vec<&'a str>,
) -> (String, Option<String>) {
    let mut union = |counts: fn(Flags) -> bool| {
        let rows = sightings.iter().filter(|row| counts(row.flags));
        servers.clear();
        servers.extend(rows.flat_map(|row| row.name_servers.split_ascii_whitespace()));
        servers.sort_unstable();
        servers.dedup();
        servers.join(" ")
    };
    if !flags.contains(Flags::IN_ZONE | Flags::IN_RECORDS) || !sightings[0].domain.starts_with(ACE_PREFIX) {
        return (union(|_| true), None);
    }
    let delegated = union(|flags| flags.contains(Flags::IN_ZONE));
    let recorded = union(|flags| flags.contains(Flags::IN_RECORDS));
    // Records may have only the hosts' ids or addresses, which a zone cannot be compared with.
    let is_host_name =
        |server: &str| server.rsplit_once('.').is_some_and(|(_, tld)| tld.starts_with(char::is_alphabetic));
    let differ = !delegated.is_empty() && delegated != recorded && recorded.split(' ').any(is_host_name);
    (delegated, differ.then_some(recorded))
}
