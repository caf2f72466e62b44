//! Decides whether some names have one holder.
//!
//! A *holder* is the party that a name belongs to: its registrant, or its registrar if the policy says so.
//! The *evidence* is the field of the input that the decision rests on.

use crate::input::Registration;
use crate::profile::Profile;
use crate::profile::policy::SameHolder;
use crate::text::named_enum;

named_enum! {
    /// The field that tells holders apart, or that shows them to be one.
    #[non_exhaustive]
    pub enum Evidence {
        /// The holder's id or name.
        Registrant = "registrant",
        /// The sponsoring registrar.
        Registrar = "registrar",
        /// The set of name servers, which only indicates a holder.
        NameServers = "name_servers",
        /// No field is known of every name.
        None = "none",
    }
}

impl Evidence {
    /// The field that names the holder under a profile.
    pub(crate) fn of_holder(profile: &Profile) -> Self {
        match profile.policy.as_ref().map(|policy| policy.same_holder) {
            Some(SameHolder::Registrar) => Self::Registrar,
            Some(SameHolder::Registrant) | None => Self::Registrant,
        }
    }

    /// The value of this field for a registration, or an empty string if it is unknown.
    pub(crate) fn value<'a>(self, registration: &Registration<'a>) -> &'a str {
        match self {
            Self::Registrant => registration.registrant,
            Self::Registrar => registration.registrar,
            Self::NameServers => registration.name_servers,
            Self::None => "",
        }
    }

    pub(crate) fn is_known(self, registration: &Registration) -> bool {
        !self.value(registration).is_empty()
    }

    /// Whether two registrations differ in this field. An unknown value differs from nothing.
    pub(crate) fn differs(self, one: &Registration, other: &Registration) -> bool {
        match self {
            Self::Registrant => one.has_other_registrant(other),
            Self::Registrar => one.has_other_registrar(other),
            _ => self.is_known(one) && self.is_known(other) && self.value(one) != self.value(other),
        }
    }
}

/// Returns the evidence on some names, and whether it shows different holders. `holder` is the field that
/// names the holder.
pub fn weigh<'r, 'a: 'r>(
    names: impl Iterator<Item = &'r Registration<'a>> + Clone,
    holder: Evidence,
) -> (Evidence, bool) {
    let all_have = |field: &Evidence| names.clone().all(|name| field.is_known(name));
    let differ = |field: &Evidence| {
        let mut known = names.clone().filter(|name| field.is_known(name));
        known.next().is_some_and(|first| known.any(|name| field.differs(name, first)))
    };
    // One holder may well use two sets of name servers, so they count only if some holder is unknown.
    let last = if all_have(&holder) { Evidence::Registrar } else { Evidence::NameServers };
    let mut fields = Evidence::ALL.iter().copied().filter(|field| (holder..=last).contains(field));
    match fields.clone().find(differ) {
        Some(field) => (field, true),
        None => (fields.find(all_have).unwrap_or(Evidence::None), false),
    }
}
