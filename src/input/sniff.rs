//! Tells an input's format by its content.

use super::{Format, csv, zone};
use crate::error::{Result, bail};

pub(super) fn format(head: &[u8]) -> Result<Format> {
    let text = head.trim_ascii_start();
    match head {
        [b'P', b'A', b'R', b'1', ..] => return Ok(Format::Parquet),
        [b'P', b'K', 3, 4, ..] => bail!(
            "this is an Excel workbook (.xlsx) or a zip archive; save the sheet as \"CSV UTF-8\", or unpack the archive"
        ),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            bail!("this is an Excel workbook (.xls); save the sheet as \"CSV UTF-8\"")
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', ..] => {
            bail!("this is compressed with bzip2; pipe it in with `bzip2 -dc FILE | idn-audit check -`")
        }
        [0xFD, b'7', b'z', b'X', b'Z', ..] => {
            bail!("this is compressed with xz; pipe it in with `xz -dc FILE | idn-audit check -`")
        }
        _ if head.get(257..262) == Some(b"ustar") => {
            bail!("this is a tar archive; unpack it, and give the folder")
        }
        _ if is_openpgp(head) => bail!(
            "this is encrypted or signed with OpenPGP, as a .ryde deposit is; decrypt it with `gpg --decrypt`, unpack the tar archive, and give the XML file"
        ),
        _ if head.iter().take(512).any(|&byte| byte == 0) => bail!(
            "this has NUL bytes, so it is damaged text or in no format that can be read; give a zone file, a list, CSV, Parquet or an escrow deposit"
        ),
        _ if text.starts_with(b"<") => return Ok(Format::Deposit),
        _ if matches!(text, [b'{' | b'[', b'"' | b'{' | b'\n' | b'\r' | b' ', ..]) => {
            bail!("this is JSON; export the names as CSV or Parquet")
        }
        _ => {}
    }
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r');
    let lines: Vec<&[u8]> =
        lines.filter(|line| !matches!(line.trim_ascii_start(), [] | [b';' | b'#', ..])).take(200).collect();
    let zone_lines = lines.iter().filter(|line| zone::is_typical_line(line)).count();
    // A table that starts in its second column looks like a zone's comments.
    let only_comments = lines.is_empty() && text.starts_with(b";") && !csv::has_name_column(head);
    // The header `domain ns registrant` looks like a record.
    let is_header =
        || zone_lines == 1 && lines.len() > 1 && !lines[0].contains(&b'.') && csv::has_header(head);
    Ok(if only_comments || lines.first().is_some_and(|first| zone::is_typical_line(first) && !is_header()) {
        Format::Zone
    } else if csv::has_header(head) {
        Format::Csv
    } else if zone_lines > 0 && zone_lines * 4 >= lines.len() {
        Format::Zone
    } else if csv::has_columns(head) {
        Format::Csv
    } else {
        Format::List
    })
}

/// An armoured message, or a packet that a message starts with (RFC 9580 §4.2 and §5).
fn is_openpgp(head: &[u8]) -> bool {
    let is_binary = head.iter().take(64).any(|&byte| byte < 9);
    head.starts_with(b"-----BEGIN PGP")
        || is_binary && matches!(head, [0x84..=0x93 | 0xA0..=0xA3 | 0xC1..=0xC4 | 0xC8, ..])
}
