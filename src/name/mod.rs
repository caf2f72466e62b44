//! Labels and domain names: Punycode, IDNA2008, and names as people type them.
//!
//! A *U-label* is an internationalised label in Unicode, and its *A-label* is the form that starts with `xn--`
//! (RFC 5890 §2.3.2.1). The *DNS form* of a label is its A-label, or the label itself if it is ASCII.

pub mod domain;
pub mod idna2008;
pub mod punycode;
pub mod typed;

use arrayvec::{ArrayString, ArrayVec};

/// The most bytes in a DNS label (RFC 1035 §2.3.4), and so the most code points in a U-label.
pub const MAX_LABEL: usize = 63;
/// What an A-label starts with.
pub const ACE_PREFIX: &str = "xn--";

/// A label as code points, on the stack.
pub type ULabel = ArrayVec<char, MAX_LABEL>;

/// Why a label is no A-label.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum BadALabel {
    #[error("is not valid Punycode (it fails at character {position})")]
    Undecodable { position: usize },
    #[error("does not encode back to itself")]
    NoRoundTrip,
    #[error("is {length} bytes long, and a label may have 63")]
    TooLong { length: usize },
}

/// Whether a label starts with `xn--`, in any case.
#[inline]
pub fn has_ace_prefix(label: &[u8]) -> bool {
    // The four bytes are compared as one word, because the zone scanner asks this of every line, and a branch on each
    // byte is slow.
    label
        .first_chunk()
        .is_some_and(|&start| u32::from_le_bytes(start) | 0x2020 == u32::from_le_bytes(*b"xn--"))
}

/// Puts the code points of a lower-case DNS label in `out`, which stays empty if it has none.
///
/// A label that is only too long still decodes, so that its collisions are found.
pub fn decode(label: &str, out: &mut ULabel) -> Result<(), BadALabel> {
    out.clear();
    let too_long = BadALabel::TooLong { length: label.len() };
    let decoded = match label.strip_prefix(ACE_PREFIX) {
        None => label.chars().try_for_each(|c| out.try_push(c).map_err(|_| too_long)),
        Some(encoded) => match punycode::decode(encoded, out) {
            Err(punycode::DecodeError::Full) => Err(too_long),
            Err(punycode::DecodeError::At(at)) => Err(BadALabel::Undecodable { position: at + 5 }),
            // Lower-case Punycode is unique (RFC 3492 §1.1), so the round trip of RFC 5891 §5.3
            // fails only where there was nothing to encode.
            Ok(()) if out.iter().all(char::is_ascii) => Err(BadALabel::NoRoundTrip),
            Ok(()) => Ok(()),
        },
    };
    decoded.inspect_err(|_| out.clear())?;
    if label.len() > MAX_LABEL { Err(too_long) } else { Ok(()) }
}

/// Appends the DNS form of a label, however long it comes out.
pub fn encode(label: &[char], out: &mut impl std::fmt::Write) -> std::fmt::Result {
    if label.iter().all(char::is_ascii) {
        return label.iter().try_for_each(|&c| out.write_char(c));
    }
    out.write_str(ACE_PREFIX)?;
    punycode::encode(label, out)
}

/// The DNS form of a label, if it fits in one.
pub fn a_label(label: &[char]) -> Option<ArrayString<MAX_LABEL>> {
    let mut out = ArrayString::new();
    encode(label, &mut out).ok().map(|()| out)
}
