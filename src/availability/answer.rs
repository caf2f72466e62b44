//! The rule that says whether a name could be registered.

use crate::text::named_enum;

named_enum! {
    /// Whether a name could be registered.
    #[non_exhaustive]
    pub enum Answer {
        /// The input has the name.
        Registered = "registered",
        /// The rules do not allow the name.
        Invalid = "invalid",
        /// The input is incomplete, or has no name in the name's zone. For an ASCII name, this is also the
        /// answer if the input has no ASCII name in its TLD.
        Unknown = "unknown",
        /// The label is reserved or collides with a reserved label, or a deposit blocks or withholds the
        /// name.
        Reserved = "reserved",
        /// The label may exist only as a variant, and the zone has no name that it is a variant of.
        VariantOnly = "variant_only",
        /// The name collides with no registration.
        Available = "available",
        /// The name collides with registrations, and may go to their holder alone.
        Allocatable = "allocatable",
        /// The name collides with registrations, and may not go to this applicant.
        Blocked = "blocked",
    }
}

/// All that an answer depends on. A name's neighbours are the registrations that it collides with, and
/// the other members of their clusters.
#[derive(Debug, Clone, Copy, Default)]
pub struct AnswerFacts {
    pub is_registered: bool,
    pub is_invalid: bool,
    /// The input may lack names of the name's zone.
    pub is_in_doubt: bool,
    pub is_reserved: bool,
    /// The name is ASCII, and the input may be an export of only the IDNs.
    pub lacks_ascii_names: bool,
    pub is_variant_only: bool,
    pub has_neighbours: bool,
    pub has_neighbours_in_zone: bool,
    pub neighbours_have_two_holders: bool,
    /// A neighbour's holder and the applicant are both known, and differ.
    pub is_anothers: bool,
    /// The primary in the name's zone permits the name. If there is no primary, the name permits all its
    /// neighbours in that zone.
    pub is_permitted: bool,
}

pub fn decide(facts: AnswerFacts) -> Answer {
    if facts.is_registered {
        Answer::Registered
    } else if facts.is_invalid {
        Answer::Invalid
    } else if facts.is_in_doubt {
        Answer::Unknown
    } else if facts.is_reserved {
        Answer::Reserved
    } else if facts.lacks_ascii_names {
        Answer::Unknown
    } else if facts.is_variant_only && !facts.has_neighbours_in_zone {
        Answer::VariantOnly
    } else if !facts.has_neighbours {
        Answer::Available
    } else if facts.neighbours_have_two_holders || facts.is_anothers {
        Answer::Blocked
    } else if facts.is_permitted || !facts.has_neighbours_in_zone {
        Answer::Allocatable
    } else {
        Answer::Blocked
    }
}
