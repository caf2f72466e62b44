//! Tells what kind of file a member is, before it is read.

use std::io::Read;

use crate::error::{Error, Result};
use crate::input::bytes::Bytes;
use crate::input::files::File;
use crate::input::looks::mentioned_idn;
use crate::input::{InputFormat, MAX_RECORD, Settings, Source, sniff};

/// Whether a member can be read in one pass, and is no part of a deposit or of a split table.
pub(super) fn stands_alone(head: &[u8], settings: &Settings) -> Result<bool> {
    let mut bytes =
        Bytes::stream(std::io::Cursor::new(head.to_vec())).unwrap_layers(settings, &mut Source::default())?;
    let head = bytes.head()?;
    Ok(matches!(sniff::format(head)?, InputFormat::Zone | InputFormat::Deposit))
}

/// Whether a file is named like a README, a checksum or a signature, and its content bears that out.
pub(super) fn is_note(file: &File) -> bool {
    const NAMES: [&str; 8] =
        ["readme", "license", "licence", "manifest", "checksums", "md5sums", "sha256sums", "sha512sums"];
    const ENDINGS: [&str; 6] = ["md5", "sha1", "sha256", "sha512", "sig", "asc"];
    let is_among = |part: Option<&std::ffi::OsStr>, words: &[&str]| {
        part.is_some_and(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
    };
    // A registrar's escrow deposit has these beside its names.
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    let is_escrow_part = stem.contains("_RDE_") && (stem.ends_with("_hash") || stem.contains("_hdl_"));
    if !is_escrow_part
        && !is_among(file.path.file_stem(), &NAMES)
        && !is_among(file.path.extension(), &ENDINGS)
    {
        return false;
    }
    let mut content = Vec::new();
    let read =
        file.reopen().ok().and_then(|bytes| bytes.take(MAX_RECORD as u64).read_to_end(&mut content).ok());
    if read.is_none_or(|length| length == MAX_RECORD) {
        return false;
    }
    match str::from_utf8(&content) {
        Ok(text) => {
            let text = text.to_lowercase();
            !["\0", "xn--", "\\u", "begin pgp message"].iter().any(|sign| text.contains(sign))
                && mentioned_idn(&text).is_none()
        }
        // An OpenPGP signature packet (RFC 9580 §5.2).
        Err(_) => matches!(content[..], [0x88..=0x8A | 0xC2, ..]) && content.len() < 4096,
    }
}

/// Why a member is in no format that can be read.
pub(super) fn refusal(file: &File, settings: &Settings) -> Option<Error> {
    let sniff = || {
        let mut bytes = file.reopen()?.unwrap_layers(settings, &mut Source::default())?;
        let head = bytes.head()?;
        match settings.options.forced_format() {
            Some(format) if !format.is_archive() => sniff::refuse_known(head),
            _ => sniff::format(head).map(drop),
        }
    };
    sniff().err()
}
