//! Reads NS and SOA data in the *generic form* for unknown types, such as `\# 4 0A000001` (RFC 3597 §5).

use std::fmt::Write;

use crate::name::MAX_LABEL;

/// The field that such data starts with.
pub(super) const MARK: &[u8] = b"\\#";

/// An NS record's target, as a zone file would write it.
pub(super) fn name_server(data: &[u8]) -> Option<String> {
    let bytes = decode(data)?;
    let (name, rest) = wire_name(&bytes)?;
    rest.is_empty().then_some(name)
}

/// An SOA record's serial, which follows two names (RFC 1035 §3.3.13).
pub(super) fn serial(data: &[u8]) -> Option<u32> {
    let bytes = decode(data)?;
    let (_, rest) = wire_name(&bytes)?;
    let (_, rest) = wire_name(rest)?;
    rest.first_chunk().map(|&serial| u32::from_be_bytes(serial))
}

/// Decodes the hex digits between the mark and the record's end. Returns `None` unless they have the stated
/// length.
fn decode(data: &[u8]) -> Option<Vec<u8>> {
    let data = String::from_utf8_lossy(data.strip_prefix(MARK)?);
    let lines = data.split(['\n', '\r']).map(|line| line.split(';').next().unwrap_or(line));
    let mut words = lines.flat_map(|line| line.split([' ', '\t', '(', ')'])).filter(|word| !word.is_empty());
    let length: usize = words.next()?.parse().ok()?;
    let digits: Vec<u32> =
        words.flat_map(str::chars).map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let (pairs, odd) = digits.as_chunks();
    (odd.is_empty() && pairs.len() == length)
        .then(|| pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect())
}

/// A name without compression (RFC 1035 §3.1), and the bytes after it.
fn wire_name(mut bytes: &[u8]) -> Option<(String, &[u8])> {
    let mut name = String::new();
    loop {
        let (&length, rest) = bytes.split_first().filter(|(length, _)| usize::from(**length) <= MAX_LABEL)?;
        let (label, rest) = rest.split_at_checked(length.into())?;
        if label.is_empty() {
            return Some((if name.is_empty() { ".".to_owned() } else { name }, rest));
        }
        for byte in label {
            write!(name, "\\{byte:03}").ok()?;
        }
        name.push('.');
        bytes = rest;
    }
}
