//! Tells an input's format by its content.

use super::{InputFormat, csv, zone};
use crate::error::{Result, bail};

const GIVE_ANOTHER: &str = "give a zone file, a list, CSV, JSON, Parquet, a workbook or an escrow deposit";

/// Files that cannot be read: how each starts, what it is, and what to do.
const REFUSED: [(&[u8], &str, &str); 14] = [
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive", "unpack it, and give the folder"),
    (b"Rar!\x1A\x07", "a RAR archive", "unpack it, and give the folder"),
    (b"PK\x07\x08", "a part of a split zip archive", "unpack it, and give the folder"),
    (b"\x04\x22\x4D\x18", "compressed with LZ4", "pipe it in with `lz4 -dc FILE | idn-audit check -`"),
    (b"LZIP\x01", "compressed with lzip", "pipe it in with `lzip -dc FILE | idn-audit check -`"),
    (b"\x5D\0\0", "compressed with lzma", "pipe it in with `xz -dc FILE | idn-audit check -`"),
    (b"\x1F\x9D", "compressed with compress", "pipe it in with `gzip -dc FILE | idn-audit check -`"),
    (b"SQLite format 3\0", "an SQLite database", "export the table of names as CSV"),
    (b"PGDMP\x01", "a PostgreSQL dump", "restore it, and export the table of names as CSV"),
    (b"Obj\x01", "an Avro file", "export the names as Parquet or CSV"),
    (b"ARROW1\0", "an Arrow or Feather file", "export the names as Parquet or CSV"),
    (b"%PDF-", "a PDF document", GIVE_ANOTHER),
    (b";BIND LOG V9", "a BIND journal, which holds only changes", "run `rndc sync`, and give the zone file"),
    (b"NSDdbV", "NSD's zone database", "run `nsd-control write`, and give the zone file"),
];

/// The formats that are not text. A workbook that is a zip archive shows only when it is opened.
pub(super) fn binary_format(head: &[u8]) -> Option<InputFormat> {
    match head {
        _ if is_tar(head) => Some(InputFormat::Tar),
        [b'P', b'A', b'R', b'1', ..] => Some(InputFormat::Parquet),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(InputFormat::Zip),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(InputFormat::Workbook),
        _ => None,
    }
}

pub(super) fn format(head: &[u8]) -> Result<InputFormat> {
    if let Some(format) = binary_format(head) {
        return Ok(format);
    }
    refuse_known(head)?;
    let text = head.trim_ascii_start();
    if head.iter().take(512).any(|&byte| byte == 0) {
        bail!("this has NUL bytes, so it is damaged text or in no format that can be read; {GIVE_ANOTHER}");
    } else if text.starts_with(b"<") {
        return Ok(InputFormat::Deposit);
    } else if is_json(text) {
        return Ok(InputFormat::Json);
    }
    Ok(text_format(head))
}

/// Refuses what is known and cannot be read, whatever format it is said to have.
pub(super) fn refuse_known(head: &[u8]) -> Result<()> {
    if let Some((_, what, remedy)) = REFUSED.iter().find(|(start, ..)| head.starts_with(start)) {
        bail!("this is {what}; {remedy}");
    }
    // The header has the format, 2 for raw and 3 for map, and then a version.
    if let [0, 0, 0, kind @ (2 | 3), 0, 0, 0, 0 | 1, ..] = head {
        let kind = if *kind == 2 { "raw" } else { "map" };
        bail!(
            "this is a zone in BIND's {kind} format; make it text with `named-compilezone -f {kind} -F text -o zone.txt ZONE FILE`"
        );
    }
    if is_openpgp(head) {
        bail!(
            "this is encrypted or signed with OpenPGP, as a .ryde deposit is; pipe it in with `gpg --decrypt FILE | idn-audit check -`"
        );
    }
    let start = String::from_utf8_lossy(&head[..head.len().min(4096)]).trim_start().to_ascii_lowercase();
    if is_html(&start) {
        bail!(
            "this is HTML, whatever its name says. If it shows the names, open it in a spreadsheet and save it as .xlsx or \"CSV UTF-8\"; if it is an error or login page, download the file again"
        );
    } else if start.starts_with('<')
        && (start.contains("urn:schemas-microsoft-com:office:spreadsheet")
            || start.contains("<office:document"))
    {
        bail!("this is a spreadsheet in XML; open it, and save it as .xlsx or \"CSV UTF-8\"");
    }
    Ok(())
}

fn text_format(head: &[u8]) -> InputFormat {
    let text = head.trim_ascii_start();
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r');
    let lines: Vec<&[u8]> =
        lines.filter(|line| !matches!(line.trim_ascii_start(), [] | [b';' | b'#', ..])).take(200).collect();
    let zone_lines = lines.iter().filter(|line| zone::is_typical_line(line)).count();
    // A table that starts in its second column looks like a zone's comments.
    let only_comments = lines.is_empty() && text.starts_with(b";") && !csv::has_name_column(head);
    // The header `domain ns registrant` looks like a record.
    let is_header =
        || zone_lines == 1 && lines.len() > 1 && !lines[0].contains(&b'.') && csv::has_header(head);
    if only_comments || lines.first().is_some_and(|first| zone::is_typical_line(first) && !is_header()) {
        InputFormat::Zone
    } else if csv::has_header(head) {
        InputFormat::Csv
    } else if zone_lines > 0 && zone_lines * 4 >= lines.len() {
        InputFormat::Zone
    } else if csv::has_columns(head) {
        InputFormat::Csv
    } else {
        InputFormat::List
    }
}

/// An armoured message, or a packet that a message starts with (RFC 9580 §4.2 and §5).
fn is_openpgp(head: &[u8]) -> bool {
    let is_binary = head.iter().take(64).any(|&byte| byte < 9);
    head.starts_with(b"-----BEGIN PGP")
        || is_binary && matches!(head, [0x84..=0x93 | 0xA0..=0xA3 | 0xC1..=0xC4 | 0xC8, ..])
}

/// By the header's checksum, since the oldest tar has no mark.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head.get(..512) else { return false };
    let stated = tar::Header::from_byte_slice(header).cksum();
    // The checksum's own eight bytes count as blanks.
    let sum: u32 =
        [&header[..148], &[b' '; 8], &header[156..]].into_iter().flatten().map(|&byte| u32::from(byte)).sum();
    header.contains(&0) && stated.is_ok_and(|stated| stated == sum)
}

fn is_json(text: &[u8]) -> bool {
    match text.split_first() {
        Some((b'{', rest)) => matches!(rest.trim_ascii_start(), [] | [b'"' | b'}', ..]),
        Some((b'[', rest)) => matches!(rest.trim_ascii_start(), [] | [b'{' | b'"' | b'[' | b']', ..]),
        _ => false,
    }
}

/// A page, a part of one, or one that is packed as mail (.mht). `start` is in lower case.
fn is_html(start: &str) -> bool {
    const TAGS: [&str; 12] =
        ["!doctype", "html", "head", "body", "table", "meta", "style", "div", "title", "script", "h1", "br"];
    let mut tags = start.split('<').skip(1).filter(|tag| !tag.starts_with("?") && !tag.starts_with("!--"));
    let is_page = |tag: &str| {
        let name = tag.split([' ', '>', '/', '\r', '\n', '\t']).next().unwrap_or_default();
        TAGS.contains(&name) && (name != "!doctype" || tag.starts_with("!doctype html"))
    };
    start.starts_with('<') && tags.next().is_some_and(is_page)
        || start.starts_with("mime-version:") && start.contains("text/html")
}
