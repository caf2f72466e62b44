//! Turns a deposit's objects into rows. A *run* is the objects of one chunk.
//!
//! An object that a later deposit may replace is *held*: it waits until the chain is known. Any other object
//! gets its row at once.

use std::io::BufRead;

use super::counts::ObjectCounts;
use super::fields::{Fields, ObjectKind, ObjectNames};
use super::packed::PackedObjects;
use super::xml::{Xml, XmlElement};
use crate::input::chunk::{Chunk, Chunks, MAX_UNREADABLE};
use crate::input::settings::Settings;
use crate::input::value::name::is_tld;
use crate::name::{ACE_PREFIX, domain, has_ace_prefix};
use crate::text::quoted;

/// Which objects a reading holds.
#[derive(Clone, Copy)]
pub(super) enum Hold<'a> {
    /// The domains and NNDNs with these names.
    Named(&'a ObjectNames),
    /// All domains and NNDNs.
    All,
    /// The hosts; nothing gets a row.
    Hosts,
}

/// The settings for one reading of a deposit.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub settings: &'a Settings<'a>,
    pub hold: Hold<'a>,
    /// Every object is also packed for the journal.
    pub has_journal: bool,
}

/// Whether an object is the header, or lists files of the CSV model.
pub(super) fn is_about_deposit(space: &str, name: &str) -> bool {
    (space, name) == ("rdeHeader", "header") || name == "contents"
}

/// Whether a namespace is one of RFC 9022's whose objects are no registrations.
#[inline]
pub(super) fn has_no_registrations(space: &str) -> bool {
    matches!(space, "rdeContact" | "rdeHost" | "rdeRegistrar" | "rdeIDN" | "rdeEppParams" | "rdePolicy")
}

/// Why an element that is not read makes the audit incomplete, if it may stand for a registration.
pub(super) fn unread_name(element: &XmlElement) -> Option<String> {
    fn find(element: &XmlElement) -> Option<&str> {
        let is_idn = |text: &&str| {
            let has_tld = |name: String| {
                name.starts_with(ACE_PREFIX) && name.rsplit_once('.').is_some_and(|(_, last)| is_tld(last))
            };
            !text.contains('@')
                && (has_ace_prefix(text.as_bytes()) || domain::normalise(text).is_ok_and(has_tld))
        };
        let is_name = |child: &&XmlElement| {
            ["name", "aName"].contains(&child.name.as_str())
                && (["domain", "NNDN"].contains(&element.name.as_str())
                    || ["rdeDomain", "rdeNNDN"].contains(&child.space))
        };
        let named = element.children.iter().find(is_name).map(XmlElement::text);
        let mut others = element.children.iter().filter(|child| !child.is("rdeCsv", "csv"));
        named.or_else(|| element.values().find(is_idn)).or_else(|| others.find_map(find))
    }
    // An extension of a contact, say, starts with a contact's own elements.
    if std::iter::once(element).chain(element.children.first()).any(|own| has_no_registrations(own.space)) {
        return None;
    }
    Some(format!(
        "the element {} is none of RFC 9022's and is not read, but it has the name {}; export that name as a domain or an NNDN",
        quoted(&element.name),
        quoted(find(element)?)
    ))
}

/// The rows, counts and faults of a run of objects. Lines count from the run's start.
#[derive(Default)]
pub(super) struct Objects {
    domains: Chunk,
    nndns: Chunk,
    counts: ObjectCounts,
    held: PackedObjects,
    pub journal: PackedObjects,
    has_hosts: bool,
    /// Faults that stand whatever later deposits change.
    faults: Vec<(u64, String)>,
}

impl Objects {
    #[inline]
    pub fn add(&mut self, kind: ObjectKind, fields: &Fields, line: u64, pass: Pass) {
        if pass.has_journal {
            self.journal.push(kind, fields, line);
        }
        match (kind, pass.hold) {
            (ObjectKind::Host, Hold::Named(_) | Hold::All) => self.has_hosts = true,
            (ObjectKind::Domain | ObjectKind::Nndn, Hold::Hosts) => {}
            (_, Hold::Named(names)) if !names.contains(kind, fields.name.unwrap_or_default()) => {
                self.add_row(kind, fields, line, pass.settings)
            }
            _ => self.held.push(kind, fields, line),
        }
    }

    /// Counts an object as part of the registry's state, and gives it its row.
    #[inline]
    pub fn add_row(&mut self, kind: ObjectKind, fields: &Fields, line: u64, settings: &Settings) {
        let (part, zones) = match kind {
            ObjectKind::Domain => (&mut self.domains, &mut self.counts.domains),
            ObjectKind::Nndn => (&mut self.nndns, &mut self.counts.nndns),
            ObjectKind::Host => return,
        };
        zones.add(fields.name.unwrap_or_default());
        fields.add_to(part, kind, line, settings);
    }

    /// Reads the rest of an object that has just been opened.
    pub fn read(
        &mut self,
        mut object: XmlElement,
        xml: &mut Xml<impl BufRead>,
        pass: Pass,
    ) -> Result<(), String> {
        let own = ObjectKind::of(object.space, &object.name).map(|kind| (kind, object.space));
        if own.is_none() && has_no_registrations(object.space) {
            return xml.skip();
        }
        xml.fill(&mut object)?;
        // RFC 9022 §7: an element of a registry's own may stand for an object, whose children it then has.
        let extended = object.children.first().filter(|_| object.space.is_empty());
        let extended =
            extended.and_then(|first| Some((ObjectKind::named_by(first.space, &first.name)?, first.space)));
        let Some((kind, space)) = own.or(extended) else {
            self.faults.extend(unread_name(&object).map(|cause| (object.line, cause)));
            return Ok(());
        };
        let children = || object.children.iter().filter(|child| child.space == space);
        let hosts = object.all("rdeDomain", "ns").flat_map(|servers| &servers.children);
        let hosts: Vec<&str> = hosts
            .map(|host| if host.name == "hostAttr" { host.field("hostName") } else { host.text() })
            .collect();
        let statuses = children().filter(|child| kind.has_status_in(child.name.as_bytes()));
        let statuses: Vec<&str> = statuses.filter_map(|status| status.attribute("s")).collect();
        let mut fields = Fields {
            name_servers: &hosts.join(" "),
            status: &statuses.join(" "),
            mirroring: object.all("rdeNNDN", "nameState").find_map(|state| state.attribute("mirroringNS")),
            ..Fields::default()
        };
        let mut names = 0;
        for child in children() {
            names += usize::from(["name", "aName"].contains(&child.name.as_str()));
            if let Some(slot) = fields.slot(kind, child.name.as_bytes()) {
                slot.get_or_insert(child.text());
            }
        }
        self.add(kind, &fields, object.line, pass);
        if names > 1 && kind != ObjectKind::Host {
            self.faults.push((object.line, "the object has several names, and only one is read".to_owned()));
        }
        Ok(())
    }
}

/// The rows, counts and faults of all objects in one file.
#[derive(Default)]
pub(super) struct Contents {
    pub domains: Chunks,
    pub nndns: Chunks,
    /// The counts of the objects that were not held.
    pub counts: ObjectCounts,
    pub held: Vec<PackedObjects>,
    pub has_hosts: bool,
    pub faults: Vec<(u64, String)>,
}

impl Contents {
    pub fn push(&mut self, lines_before: u64, mut run: Objects) {
        self.domains.push(lines_before, run.domains);
        self.nndns.push(lines_before, run.nndns);
        self.counts.absorb(run.counts);
        self.has_hosts |= run.has_hosts;
        if run.held.size() > 0 {
            run.held.lines_before = lines_before;
            self.held.push(run.held);
        }
        run.faults.into_iter().for_each(|(line, cause)| self.fault(lines_before + line, cause));
    }

    /// Records a fault. One fault more than the limit is enough for the refusal, so later ones are dropped.
    pub fn fault(&mut self, line: u64, cause: String) {
        if self.faults.len() <= MAX_UNREADABLE {
            self.faults.push((line, cause));
        }
    }

    /// Whether the file has no domain and no NNDN.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty() && self.held.is_empty()
    }
}
