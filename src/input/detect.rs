//! Detects a file's format from its first bytes, before the file is read.

use std::ffi::OsStr;

use super::format::Format;
use super::settings::Settings;
use super::unread_idns::has_idn_name;
use super::{dump, zone};
use crate::error::Result;
use crate::source::text::MAX_RECORD;
use crate::source::{File, Head, Signature, signature};

/// Detects the format. Any table of text counts as CSV here; its plan shows later whether it is a list.
pub fn format(head: &Head, settings: &Settings) -> Result<Format> {
    // `--format zip` and `tar` speak of a file, and the other formats of what an archive holds.
    let forced = settings.options.format.filter(|format| !matches!(format, Format::Zip | Format::Tar));
    if matches!(signature::binary(&head.bytes), Some(Signature::Zip | Signature::Compound)) {
        return Ok(Format::Workbook);
    } else if let Some(format) = forced {
        return signature::refuse_known(&head.bytes).map(|()| format);
    }
    Ok(match signature::of(&head.bytes)? {
        Signature::Parquet => Format::Parquet,
        Signature::Xml => Format::Deposit,
        Signature::Json => Format::Json,
        _ if is_zone(head, settings) => Format::Zone,
        _ => Format::Csv,
    })
}

fn is_zone(head: &Head, settings: &Settings) -> bool {
    let lines = head.bytes.split(|&byte| byte == b'\n' || byte == b'\r');
    let lines: Vec<&[u8]> =
        lines.filter(|line| !matches!(line.trim_ascii_start(), [] | [b';' | b'#', ..])).take(200).collect();
    let records = lines.iter().filter(|line| zone::is_typical_line(line)).count();
    let has_header = || dump::is_table_with_header(head, settings);
    match lines.first() {
        // A table that starts in its second column looks like a zone's comments.
        None => head.bytes.trim_ascii_start().starts_with(b";") && !has_header(),
        // The header `domain ns registrant` looks like a record.
        Some(first) if zone::is_typical_line(first) => {
            records > 1 || lines.len() == 1 || first.contains(&b'.') || !has_header()
        }
        Some(_) => records * 4 >= lines.len() && !has_header(),
    }
}

/// Whether a file may name other files. A deposit's CSV files and a zone's includes make no sense alone, so the file
/// that names them is read first.
pub fn may_claim_others(head: &Head, settings: &Settings) -> bool {
    let has_soa = || head.bytes.split(u8::is_ascii_whitespace).any(|word| word.eq_ignore_ascii_case(b"soa"));
    signature::of(&head.bytes) == Ok(Signature::Xml) || settings.options.allow_include && has_soa()
}

/// Whether a file is named like a README, a checksum or a signature, and has no trace of an IDN.
pub fn is_note(file: &File) -> bool {
    const NAMES: &str = "readme license licence manifest checksums md5sums sha256sums sha512sums";
    const ENDINGS: &str = "md5 sha1 sha256 sha512 sig asc";
    let is_among = |part: Option<&OsStr>, words: &str| {
        part.is_some_and(|part| words.split(' ').any(|word| part.eq_ignore_ascii_case(word)))
    };
    // A registrar's escrow deposit has a file of hashes and a file of handles beside its names.
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    let is_escrow_part = stem.contains("_RDE_") && (stem.ends_with("_hash") || stem.contains("_hdl_"));
    let is_named_so =
        is_escrow_part || is_among(file.path.file_stem(), NAMES) || is_among(file.path.extension(), ENDINGS);
    let Some(head) = is_named_so.then(|| file.peek(MAX_RECORD).ok()).flatten().filter(|head| head.is_whole)
    else {
        return false;
    };
    match str::from_utf8(&head.bytes) {
        Ok(text) => {
            !has_idn_name(text)
                && !["\0", "xn--", "XN--", "\\u", "BEGIN PGP MESSAGE"].iter().any(|sign| text.contains(sign))
        }
        // These bytes start an OpenPGP signature packet (RFC 9580 §5.2).
        Err(_) => matches!(head.bytes[..], [0x88..=0x8A | 0xC2, ..]) && head.bytes.len() < 4096,
    }
}
