//! Names as a zone file writes them (RFC 1035 §5.1).

use crate::input::value::mojibake::{self, Mojibake};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, BadName, MAX_NAME, ROOT};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(super) enum NameFault {
    #[error("has no final dot, so it is relative, and nothing gives the origin; give --origin ZONE")]
    NoOrigin,
    #[error("has a broken \\ escape")]
    Escape,
    #[error("is not UTF-8; give --encoding")]
    Encoding,
    #[error(transparent)]
    Name(#[from] BadName),
    #[error(transparent)]
    Mojibake(#[from] Mojibake),
}

/// Puts a name in `out` in lower-case A-label form, with no final dot. If the origin was added, returns the
/// name's length before that.
pub(super) fn resolve(
    written: &[u8],
    origin: Option<&str>,
    out: &mut String,
) -> Result<Option<usize>, NameFault> {
    out.clear();
    if let Some(Ok(name)) =
        written.strip_suffix(b".").filter(|name| domain::is_normal(name)).map(str::from_utf8)
    {
        out.push_str(name);
        return Ok(None);
    }
    let written = written.strip_prefix(b"\"").and_then(|inner| inner.strip_suffix(b"\"")).unwrap_or(written);
    if written == b"@" || written == b"." {
        out.push_str(if written == b"." { ROOT } else { origin.ok_or(NameFault::NoOrigin)? });
        return Ok(None);
    }
    let unescaped = memchr::memchr(b'\\', written).is_some().then(|| unescape(written)).transpose()?;
    let typed = domain::trim(
        std::str::from_utf8(unescaped.as_deref().unwrap_or(written)).map_err(|_| NameFault::Encoding)?,
    );
    mojibake::check(typed)?;
    domain::normalise_into(typed, out)?;
    let mut relative = None;
    if !typed.ends_with(domain::is_dot) && origin != Some(ROOT) {
        relative = Some(out.len());
        out.extend([".", origin.ok_or(NameFault::NoOrigin)?]);
    }
    // An escape has four characters but stands for one byte.
    if out.len() > MAX_NAME && out.len() - 3 * out.matches('\\').count().min(MAX_NAME / 3) > MAX_NAME {
        return Err(BadName::TooLong.into());
    }
    Ok(relative)
}

/// Whether a resolved name has an A-label glued to something that no label has, as in `12:xn--…`.
pub(super) fn hides_an_idn(name: &str) -> bool {
    name.split('.')
        .filter_map(|label| label.split_once(ACE_PREFIX))
        .any(|(before, _)| before.starts_with('-') || !domain::is_host_text(before.as_bytes()))
}

/// Whether a relative name ends in this zone, as a whole name does that has lost its final dot.
pub(super) fn repeats(written: &str, zone: &str) -> bool {
    zone != ROOT && (written == zone || domain::part_under(written, zone).is_some())
}

/// Reads `\DDD` and `\X`. A dot or a blank inside a label stays an escape, in the `\DDD` form.
fn unescape(mut written: &[u8]) -> Result<Vec<u8>, NameFault> {
    let mut plain = Vec::with_capacity(written.len());
    loop {
        let (byte, rest) = match written {
            [] => return Ok(plain),
            [b'\\', a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', rest @ ..] => {
                let number = [a, b, c].iter().fold(0, |sum, &&digit| sum * 10 + u32::from(digit - b'0'));
                (u8::try_from(number).map_err(|_| NameFault::Escape)?, rest)
            }
            [b'\\'] | [b'\\', b'0'..=b'9', ..] => return Err(NameFault::Escape),
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => (*byte, rest),
        };
        if written[0] == b'\\' && (byte == b'.' || byte == b'\\' || byte <= b' ') {
            plain.extend(format!("\\{byte:03}").bytes());
        } else {
            plain.push(byte);
        }
        written = rest;
    }
}
