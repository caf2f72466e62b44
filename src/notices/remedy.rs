//! What a notice may ask for in a collision. It must never cost the wrong holder a name.

use std::cmp::Ordering;

use super::report::Record;
use crate::code::Code;
use crate::input::is_same_holder;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remedy {
    CameLater,
    NotThePrimary,
    /// That of its kind of finding. For a collision, it leaves the decision to the registry.
    #[default]
    Usual,
    CameFirstBothYours,
    CameFirst,
    OtherSide,
}

impl Remedy {
    /// What the id of its message ends in.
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
    /// Their cluster is in some conflict, so its primary may yet have to go.
    pub is_disputed: bool,
    /// The earliest date of creation in their cluster, if every member has one.
    pub first_date: Option<i64>,
}

/// All that a notice learns of the other name's record.
#[derive(Debug, Clone, Copy, Default)]
pub struct Standing {
    /// `None` if a date is unknown, or they are equal.
    pub came_first: Option<bool>,
    /// More than name servers show it to have another holder.
    pub is_proven: bool,
    pub has_sure_primary: bool,
    pub remedy: Remedy,
}

pub fn weigh(collision: Collision) -> Standing {
    let Collision { code, own, other, is_other_side, has_sure_primary, is_disputed, first_date, .. } =
        collision;
    let [own_is_primary, other_is_primary] = collision.is_primary;
    let order = own.created.zip(other.created).map(|(own, other)| own.cmp(&other));
    let came_first = order.filter(|order| order.is_ne()).map(Ordering::is_lt);
    let differ =
        |one: &str, other: &str| !one.is_empty() && !other.is_empty() && !is_same_holder(one, other, false);
    let is_proven = differ(&own.registrant, &other.registrant) || differ(&own.registrar, &other.registrar);
    // A name is given up only to the oldest of its cluster. An older third one may be its own holder's.
    let prevails = |record: &Record| is_proven && first_date.is_some() && record.created == first_date;
    let has_both = own.recipient.key == other.recipient.key;
    let has_one_holder =
        !own.registrant.is_empty() && is_same_holder(&own.registrant, &other.registrant, true);
    let remedy = match (code, came_first) {
        // No notice asks for a primary, because an older name that is only its variant would be left an orphan.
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
