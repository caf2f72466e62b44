//! From a deposit's domains and NNDNs to rows.

use std::io::BufRead;

use super::counts::Counts;
use super::xml::{Element, Xml};
use crate::input::ledger::Reason;
use crate::input::part::{Part, Row};
use crate::input::settings::Settings;
use crate::input::value::name::Naming;
use crate::words::quoted;

/// Stands for the name servers of an NNDN that takes its original's.
pub(super) const MIRRORED: &str = "@";

/// The elements of a domain or an NNDN that are read.
#[derive(Default)]
pub(super) struct Fields<'a> {
    pub name: Option<&'a str>,
    pub registrant: Option<&'a str>,
    pub registrar: Option<&'a str>,
    pub created: Option<&'a str>,
    pub original_name: Option<&'a str>,
    pub table: Option<&'a str>,
    pub state: Option<&'a str>,
    /// The `mirroringNS` attribute of the state.
    pub mirroring: Option<&'a str>,
    pub name_servers: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Domain,
    Nndn,
}

impl Kind {
    pub fn of(space: &str, name: &str) -> Option<Self> {
        match (space, name) {
            ("rdeDomain", "domain") => Some(Self::Domain),
            ("rdeNNDN", "NNDN") => Some(Self::Nndn),
            _ => None,
        }
    }
}

/// Whether an object is the header, or lists files of the CSV model.
pub(super) fn is_about_deposit(space: &str, name: &str) -> bool {
    (space, name) == ("rdeHeader", "header") || name == "contents"
}

impl<'a> Fields<'a> {
    /// Where the text of a child in the object's own namespace belongs.
    #[inline]
    pub fn slot(&mut self, kind: Kind, child: &[u8]) -> Option<&mut Option<&'a str>> {
        match (kind, child) {
            (Kind::Domain, b"name") | (Kind::Nndn, b"aName") => Some(&mut self.name),
            (Kind::Domain, b"registrant") => Some(&mut self.registrant),
            (Kind::Domain, b"clID") => Some(&mut self.registrar),
            (_, b"crDate") => Some(&mut self.created),
            (_, b"originalName") => Some(&mut self.original_name),
            (_, b"idnTableId") => Some(&mut self.table),
            (Kind::Nndn, b"nameState") => Some(&mut self.state),
            _ => None,
        }
    }

    #[inline]
    pub fn add_to(&self, part: &mut Part, kind: Kind, line: u64, settings: &Settings) {
        let row = Row {
            name: self.name.unwrap_or_default(),
            registrant: self.registrant.unwrap_or_default(),
            registrar: self.registrar.unwrap_or_default(),
            created: self.created.unwrap_or_default(),
            original_name: self.original_name.unwrap_or_default(),
            table: self.table.unwrap_or_default(),
            name_servers: self.name_servers,
            naming: Naming::Exact,
            ..Row::default()
        };
        // RFC 9022 §5.6: only a mirrored NNDN is in the DNS.
        match (kind, self.state.unwrap_or_default().trim()) {
            (Kind::Domain, _) => _ = part.add(&row, line, settings),
            (Kind::Nndn, "mirrored") => {
                let has_own = matches!(self.mirroring.map(str::trim), Some("false" | "0"));
                part.add(&Row { name_servers: if has_own { "" } else { MIRRORED }, ..row }, line, settings);
            }
            (Kind::Nndn, "blocked" | "withheld") => part.pass_over(row.name, Reason::Withheld),
            (Kind::Nndn, other) => {
                part.counts.records += 1;
                let cause = format!("the NNDN {} has the unknown state {}", quoted(row.name), quoted(other));
                part.fault(line, cause);
            }
        }
    }
}

/// What a run of objects of the XML model gave.
#[derive(Default)]
pub(super) struct Objects {
    pub domains: Part,
    pub nndns: Part,
    pub counts: Counts,
}

impl Objects {
    #[inline]
    pub fn add(&mut self, kind: Kind, fields: &Fields, line: u64, settings: &Settings) {
        let (part, zones) = match kind {
            Kind::Domain => (&mut self.domains, &mut self.counts.domains),
            Kind::Nndn => (&mut self.nndns, &mut self.counts.nndns),
        };
        zones.add(fields.name.unwrap_or_default());
        fields.add_to(part, kind, line, settings);
    }

    /// Reads the rest of an object that has just been opened.
    pub fn read(
        &mut self,
        mut object: Element,
        xml: &mut Xml<impl BufRead>,
        settings: &Settings,
    ) -> Result<(), String> {
        let Some(kind) = Kind::of(object.space, &object.name) else { return xml.skip() };
        xml.fill(&mut object)?;
        let hosts = object.all("rdeDomain", "ns").flat_map(|servers| &servers.children);
        let hosts: Vec<&str> = hosts
            .map(|host| if host.name == "hostAttr" { host.field("hostName") } else { host.text() })
            .collect();
        let mut fields = Fields {
            name_servers: &hosts.join(" "),
            mirroring: object.all("rdeNNDN", "nameState").find_map(|state| state.attribute("mirroringNS")),
            ..Fields::default()
        };
        let mut names = 0;
        for child in object.children.iter().filter(|child| child.space == object.space) {
            names += usize::from(["name", "aName"].contains(&child.name.as_str()));
            if let Some(slot) = fields.slot(kind, child.name.as_bytes()) {
                slot.get_or_insert(child.text());
            }
        }
        self.add(kind, &fields, object.line, settings);
        if names > 1 {
            let part = if kind == Kind::Domain { &mut self.domains } else { &mut self.nndns };
            part.fault(object.line, "the object has several names, and only one is read");
        }
        Ok(())
    }
}
