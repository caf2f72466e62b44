//! One name with what the input says of it. Before the merge that is a *sighting*: what one row says.

use crate::input::value::holder::is_same_holder;
use crate::name::domain;

/// A name and what is known of its holder. Text that is not known is empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Registration<'a> {
    /// The name in lower-case A-label form, with no final dot.
    pub domain: &'a str,
    pub registrant: &'a str,
    pub registrar: &'a str,
    /// The registrar's name, where the input has that beside the registrar's id.
    pub registrar_name: &'a str,
    pub original_name: &'a str,
    /// The name servers in lower case, with a space between them. The merge sorts them.
    pub name_servers: &'a str,
    /// The id of the IDN table that the name's record declares.
    pub table: &'a str,
    /// When the name was registered, in microseconds since 1970 in UTC.
    pub created: Option<i64>,
    pub source: u32,
    pub line: u64,
    pub flags: Flags,
}

bitflags::bitflags! {
    /// What else the input says of a name.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Flags: u16 {
        /// The registrant is an id, in which letter case counts.
        const REGISTRANT_IS_ID = 1;
        /// The registrar is an id, in which letter case counts.
        const REGISTRAR_IS_ID = 1 << 1;
        /// The name is an end of an ASCII host name, which may be what is registered. It is never judged, but
        /// may collide.
        const OTHER_LEVEL = 1 << 2;

        /// A zone file has the name.
        const IN_ZONE = 1 << 3;
        /// The registry's *records* have the name: a deposit, or a table with a holder's role.
        const IN_RECORDS = 1 << 4;
        /// A deposit has the name as a domain.
        const DOMAIN = 1 << 5;
        /// A deposit has the name as an NNDN.
        const NNDN = 1 << 6;

        /// The name is deleted, and so no registration.
        const DELETED = 1 << 7;
        /// The name is a blocked or withheld NNDN, and so no registration.
        const WITHHELD = 1 << 8;
        /// The status is `clientHold` or `serverHold`.
        const ON_HOLD = 1 << 9;
        /// The status is `inactive` or `pendingCreate`.
        const NOT_YET_DELEGATED = 1 << 10;
        /// The status is `pendingDelete` or `redemptionPeriod`.
        const LEAVING = 1 << 11;

        /// The name is an IDN, and the inputs have both a zone file and records of its zone.
        const COMPARED = 1 << 12;
        /// Rows give the name two holders, or it is both a domain and an NNDN.
        const DUPLICATE = 1 << 13;
        /// The zone file and the records give the name different name servers.
        const OTHER_NAME_SERVERS = 1 << 14;
    }
}

impl Flags {
    pub const NO_REGISTRATION: Self = Self::DELETED.union(Self::WITHHELD);
    /// The name is on hold, not yet delegated, or leaving.
    pub const NEED_NOT_BE_IN_ZONE: Self = Self::ON_HOLD.union(Self::NOT_YET_DELEGATED).union(Self::LEAVING);
}

impl<'a> Registration<'a> {
    pub fn label(&self) -> &'a str {
        domain::split(self.domain).0
    }

    pub fn zone(&self) -> &'a str {
        domain::split(self.domain).1
    }

    /// Whether both registrants are known, and are two holders.
    #[inline]
    pub fn has_other_registrant(&self, other: &Self) -> bool {
        differ(
            self.registrant,
            other.registrant,
            (self.flags | other.flags).contains(Flags::REGISTRANT_IS_ID),
        )
    }

    /// Whether both registrars are known, and are two.
    #[inline]
    pub fn has_other_registrar(&self, other: &Self) -> bool {
        differ(self.registrar, other.registrar, (self.flags | other.flags).contains(Flags::REGISTRAR_IS_ID))
    }
}

#[inline]
fn differ(one: &str, other: &str, are_ids: bool) -> bool {
    !one.is_empty() && !other.is_empty() && !is_same_holder(one, other, are_ids)
}
