//! The values that are read from a deposit's objects, and the row that a domain or an NNDN gives.
//!
//! An *NNDN* is a name that the registry keeps without a domain object, such as a blocked or mirrored variant
//! (RFC 9022 §5.6).

use std::borrow::Cow;

use hashbrown::HashSet;

use crate::input::chunk::{Chunk, RowValues};
use crate::input::registrations::Flags;
use crate::input::settings::Settings;
use crate::input::value::name::Naming;
use crate::input::value::status;
use crate::name::domain;
use crate::text::quoted;

/// The placeholder for the name servers of an NNDN that takes its original's.
pub(super) const MIRRORED: &str = "@";

/// The elements of a domain, an NNDN or a host that are read.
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
    /// The id of a host.
    pub roid: Option<&'a str>,
    pub name_servers: &'a str,
    /// A domain's statuses, those of its grace period too, with blanks between them.
    pub status: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ObjectKind {
    Domain,
    Nndn,
    Host,
}

impl ObjectKind {
    pub const ALL: [Self; 3] = [Self::Domain, Self::Nndn, Self::Host];

    pub fn of(space: &str, name: &str) -> Option<Self> {
        match (space, name) {
            ("rdeDomain", "domain") => Some(Self::Domain),
            ("rdeNNDN", "NNDN") => Some(Self::Nndn),
            ("rdeHost", "host") => Some(Self::Host),
            _ => None,
        }
    }

    /// The kind of object whose name is in such an element.
    pub fn named_by(space: &str, name: &str) -> Option<Self> {
        match (space, name) {
            ("rdeDomain", "name") => Some(Self::Domain),
            ("rdeNNDN", "aName") => Some(Self::Nndn),
            ("rdeHost", "name") => Some(Self::Host),
            _ => None,
        }
    }

    /// Whether the attribute `s` of this child is a status.
    #[inline]
    pub fn has_status_in(self, child: &[u8]) -> bool {
        self == Self::Domain && matches!(child, b"status" | b"rgpStatus")
    }
}

impl<'a> Fields<'a> {
    /// Where the text of a child in the object's own namespace belongs.
    #[inline]
    pub fn slot(&mut self, kind: ObjectKind, child: &[u8]) -> Option<&mut Option<&'a str>> {
        match (kind, child) {
            (ObjectKind::Domain | ObjectKind::Host, b"name") | (ObjectKind::Nndn, b"aName") => {
                Some(&mut self.name)
            }
            (ObjectKind::Host, b"roid") => Some(&mut self.roid),
            (ObjectKind::Host, _) => None,
            (ObjectKind::Domain, b"registrant") => Some(&mut self.registrant),
            (ObjectKind::Domain, b"clID") => Some(&mut self.registrar),
            (_, b"crDate") => Some(&mut self.created),
            (_, b"originalName") => Some(&mut self.original_name),
            (_, b"idnTableId") => Some(&mut self.table),
            (ObjectKind::Nndn, b"nameState") => Some(&mut self.state),
            _ => None,
        }
    }

    #[inline]
    pub fn add_to(&self, chunk: &mut Chunk, kind: ObjectKind, line: u64, settings: &Settings) {
        let row = RowValues {
            name: self.name.unwrap_or_default(),
            registrant: self.registrant.unwrap_or_default(),
            registrar: self.registrar.unwrap_or_default(),
            created: self.created.unwrap_or_default(),
            original_name: self.original_name.unwrap_or_default(),
            table: self.table.unwrap_or_default(),
            name_servers: self.name_servers,
            // A deposit names holders only by their ids.
            flags: Flags::REGISTRANT_IS_ID
                | Flags::REGISTRAR_IS_ID
                | Flags::IN_RECORDS
                | if kind == ObjectKind::Nndn { Flags::NNDN } else { Flags::DOMAIN }
                | chunk.statuses.get(self.status, status::of_status) & Flags::NEED_NOT_BE_IN_ZONE,
            naming: Naming::Exact,
            ..RowValues::default()
        };
        // RFC 9022 §5.6: only a mirrored NNDN is in the DNS.
        match (kind, self.state.unwrap_or_default().trim()) {
            (ObjectKind::Host, _) => {}
            (ObjectKind::Domain, _) => _ = chunk.add(&row, line, settings),
            (ObjectKind::Nndn, "mirrored") => {
                let has_own = matches!(self.mirroring.map(str::trim), Some("false" | "0"));
                chunk.add(
                    &RowValues { name_servers: if has_own { "" } else { MIRRORED }, ..row },
                    line,
                    settings,
                );
            }
            (ObjectKind::Nndn, "blocked" | "withheld") => {
                chunk.add(&RowValues { flags: row.flags | Flags::WITHHELD, ..row }, line, settings);
            }
            (ObjectKind::Nndn, other) => {
                chunk.counts.records += 1;
                let cause = format!("the NNDN {} has the unknown state {}", quoted(row.name), quoted(other));
                chunk.fault(line, cause);
            }
        }
    }
}

/// A set of objects, each known by its kind and its name, so that deleting a domain removes no NNDN.
#[derive(Default)]
pub(super) struct ObjectNames([HashSet<Box<str>>; ObjectKind::ALL.len()]);

impl ObjectNames {
    /// Returns whether the name is new.
    pub fn insert(&mut self, kind: ObjectKind, name: &str) -> bool {
        self.0[kind as usize].insert(key(name).into())
    }

    #[inline]
    pub fn contains(&self, kind: ObjectKind, name: &str) -> bool {
        let names = &self.0[kind as usize];
        !names.is_empty() && names.contains(&*key(name))
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| own.extend(other.iter().cloned()));
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own.is_subset(other))
    }
}

/// A name in the one spelling by which deposits are compared.
#[inline]
fn key(name: &str) -> Cow<'_, str> {
    if domain::is_normal(name.as_bytes()) {
        return name.into();
    }
    domain::normalise(name).map_or(name.into(), Cow::Owned)
}
