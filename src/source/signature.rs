//! Recognises a file's format from its *signature*, the first bytes, and refuses formats that cannot be read.

use crate::error::{Error, Result, bail};
use crate::hint::Hint;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    Parquet,
    /// An archive or a workbook. Only the zip's directory shows which.
    Zip,
    Tar,
    /// The container of `.xls` files, and of any workbook with a password.
    Compound,
    Xml,
    Json,
    Text,
}

const GIVE_ANOTHER: &str = "give a zone file, a list, CSV, JSON, Parquet, a workbook or an escrow deposit";

/// Files that cannot be read: how each starts, what it is, and what to do.
const REFUSED: [(&[u8], &str, &str); 15] = [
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
    (b"version https://git-lfs.", "a Git LFS pointer, not the file that it stands for", "run `git lfs pull`"),
    (b"NSDdbV", "NSD's zone database", "run `nsd-control write`, and give the zone file"),
];

/// Recognises the formats that are not text.
pub fn binary(head: &[u8]) -> Option<Signature> {
    match head {
        _ if is_tar(head) => Some(Signature::Tar),
        [b'P', b'A', b'R', b'1', ..] => Some(Signature::Parquet),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Signature::Zip),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Signature::Compound),
        _ => None,
    }
}

pub fn of(head: &[u8]) -> Result<Signature> {
    if let Some(signature) = binary(head) {
        return Ok(signature);
    }
    refuse_known(head)?;
    if let Some(first) = head.iter().take(512).position(|&byte| byte == 0) {
        // In UTF-16 an ASCII character has a NUL after it, or in the other byte order before it.
        let orders = if first % 2 == 1 { ["utf-16le", "utf-16be"] } else { ["utf-16be", "utf-16le"] };
        let may_be_text = !head.as_chunks::<2>().0.contains(&[0, 0]);
        let hints = orders.into_iter().filter(|_| may_be_text).map(|order| Hint::new("--encoding", order));
        return Err(Error::new(format!(
            "this has NUL bytes, so it is UTF-16 without a byte order mark, damaged text, or in no format that can be read; {GIVE_ANOTHER}"
        ))
        .with_hints(hints));
    }
    Ok(match head.trim_ascii_start() {
        [b'<', ..] => Signature::Xml,
        text if is_json(text) => Signature::Json,
        _ => Signature::Text,
    })
}

/// Refuses a file in a known format that cannot be read, whatever format the user says that it has.
pub fn refuse_known(head: &[u8]) -> Result<()> {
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
    if start.starts_with("--") && start.contains("-- postgresql database") {
        bail!("this is a PostgreSQL dump in plain SQL; restore it, and export the table of names as CSV");
    } else if is_html(&start) {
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

/// Whether the file starts as an OpenPGP message does, with armour or a packet (RFC 9580 §4.2 and §5).
fn is_openpgp(head: &[u8]) -> bool {
    let is_binary = head.iter().take(64).any(|&byte| byte < 9);
    head.starts_with(b"-----BEGIN PGP")
        || is_binary && matches!(head, [0x84..=0x93 | 0xA0..=0xA3 | 0xC1..=0xC4 | 0xC8, ..])
}

/// Recognises a tar archive by its first header's checksum, since the oldest tar format has no signature.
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

/// Whether the text is a web page, a part of one, or a page packed as mail (.mht). `start` is in lower case.
fn is_html(start: &str) -> bool {
    const TAGS: [&str; 12] =
        ["!doctype", "html", "head", "body", "table", "meta", "style", "div", "title", "script", "h1", "br"];
    let uncommented = start.split("-->").map(|piece| piece.split("<!--").next().unwrap_or_default());
    let mut tags = uncommented.flat_map(|piece| piece.split('<').skip(1)).filter(|tag| !tag.starts_with('?'));
    let is_page = |tag: &str| {
        let name = tag.split([' ', '>', '/', '\r', '\n', '\t']).next().unwrap_or_default();
        TAGS.contains(&name) && (name != "!doctype" || tag.starts_with("!doctype html"))
    };
    start.starts_with('<') && tags.next().is_some_and(is_page)
        || start.starts_with("mime-version:") && start.contains("text/html")
}
