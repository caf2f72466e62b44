//! Decides what a notice may ask a registrar to do about a collision: the *remedy*. A remedy must never cost the
//! wrong holder a name.

use std::cmp::Ordering;

use super::report::Record;
use crate::code::Code;
use crate::input::is_same_holder;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remedy {
    CameLater,
    NotThePrimary,
    /// The usual remedy for the kind of finding. For a collision, it leaves the decision to the registry.
    #[default]
    Usual,
    CameFirstBothYours,
    CameFirst,
    OtherSide,
}

impl Remedy {
    /// The end of the remedy's message id. The usual remedy has none of its own.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::CameLater => Some("came-later"),
            Self::NotThePrimary => Some("not-the-primary"),
            Self::Usual => None,
            Self::CameFirstBothYours => Some("came-first-both-yours"),
            Self::CameFirst => Some("came-first"),
            Self::OtherSide => Some("other-side"),
        }
    }

    pub fn asks_nothing(self) -> bool {
        matches!(self, Self::CameFirst | Self::OtherSide)
    }
}

/// A finding between two names, from the side of one.
pub struct Collision<'a> {
    pub code: Code,
    pub own: &'a Record,
    pub other: &'a Record,
    /// The finding is against the other name.
    pub is_other_side: bool,
    pub has_sure_primary: bool,
    /// Whether this name is its cluster's primary, and whether the other is.
    pub is_primary: [bool; 2],
    /// The names' cluster is in some conflict, so its primary may yet have to be given up.
    pub is_disputed: bool,
    /// The earliest date of creation in the names' cluster, if every member has a date.
    pub first_date: Option<i64>,
}

/// How a name stands against the other name. A notice learns nothing else of the other name's record.
#[derive(Debug, Clone, Copy, Default)]
pub struct Standing {
    /// Whether this name is the older one. It is `None` if a date is unknown or the dates are equal.
    pub came_first: Option<bool>,
    /// The registrants or the registrars differ, so the conflict does not rest on name servers alone.
    pub is_proven: bool,
    pub has_sure_primary: bool,
    pub remedy: Remedy,
}

pub fn decide(collision: Collision) -> Standing {
    let Collision { code, own, other, is_other_side, has_sure_primary, is_disputed, first_date, .. } =
        collision;
    let [own_is_primary, other_is_primary] = collision.is_primary;
    let order = own.created.zip(other.created).map(|(own, other)| own.cmp(&other));
    let came_first = order.filter(|order| order.is_ne()).map(Ordering::is_lt);
    let differ =
        |one: &str, other: &str| !one.is_empty() && !other.is_empty() && !is_same_holder(one, other, false);
    let is_proven = differ(&own.registrant, &other.registrant) || differ(&own.registrar, &other.registrar);
    // A name is given up only to the oldest name of its cluster, because an even older third name may have the same
    // holder.
    let prevails = |record: &Record| is_proven && first_date.is_some() && record.created == first_date;
    let has_both = own.recipient.key == other.recipient.key;
    let has_one_holder =
        !own.registrant.is_empty() && is_same_holder(&own.registrant, &other.registrant, true);
    let remedy = match (code, came_first) {
        // No notice asks to give up a primary, because an older name that is only its variant would be left an
        // orphan.
        (Code::VariantConflict, Some(true)) if has_both && prevails(own) && !other_is_primary => {
            Remedy::CameFirstBothYours
        }
        (Code::VariantConflict, Some(true)) => Remedy::CameFirst,
        (Code::VariantConflict, Some(false)) if prevails(other) && !own_is_primary => Remedy::CameLater,
        (Code::VariantConflict, _) => Remedy::Usual,
        (Code::BlockedVariant, _) if !has_sure_primary => Remedy::Usual,
        _ if is_other_side => Remedy::OtherSide,
        (Code::BlockedVariant, _) if is_disputed => Remedy::Usual,
        (Code::BlockedVariant, _) if has_one_holder || came_first == Some(false) => Remedy::NotThePrimary,
        _ => Remedy::Usual,
    };
    Standing { came_first, is_proven, has_sure_primary, remedy }
}
