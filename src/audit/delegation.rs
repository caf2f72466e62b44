//! Finds what is wrong with one name when a zone file is compared with the registry's records.

use crate::code::Unregistered;
use crate::fault::DelegationFault;
use crate::input::{Flags, Registrations};

/// The `delegated` column: whether the zone file has the name, or `None` if its zone was not compared.
#[inline]
pub fn is_delegated(flags: Flags) -> Option<bool> {
    flags.contains(Flags::COMPARED).then(|| flags.contains(Flags::IN_ZONE))
}

/// The fault of the registration with this number, if the zone file and the records disagree about it.
#[inline]
pub fn fault(registrations: &Registrations, number: usize) -> Option<DelegationFault> {
    let flags = registrations.flags(number);
    if !flags.contains(Flags::COMPARED) {
        return None;
    }
    let unregistered = |why| Some(DelegationFault::Unregistered(why));
    match (flags.contains(Flags::IN_ZONE), flags.contains(Flags::IN_RECORDS)) {
        (true, false) => unregistered(match registrations.others.flags_of(registrations.domain(number)) {
            others if others.contains(Flags::WITHHELD) => Unregistered::Withheld,
            others if others.contains(Flags::DELETED) => Unregistered::Deleted,
            _ => Unregistered::Unknown,
        }),
        // RFC 5731 §2.3: a name on hold must not be published.
        (true, true) if flags.contains(Flags::ON_HOLD) => unregistered(Unregistered::OnHold),
        (true, true) => flags.contains(Flags::OTHER_NAME_SERVERS).then_some(DelegationFault::Mismatch),
        (false, true) => {
            let is_due = !flags.intersects(Flags::NEED_NOT_BE_IN_ZONE)
                && !registrations.get(number).name_servers.is_empty();
            is_due.then_some(DelegationFault::Missing)
        }
        (false, false) => None,
    }
}
