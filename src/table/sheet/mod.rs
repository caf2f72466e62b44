//! Excel and OpenDocument workbooks.

mod excel;
mod grid;
mod ods;
mod xls;

use std::io::{self, BufReader, Cursor, Read};

use calamine::{Reader, Sheets, Xls, XlsError, XlsOptions, Xlsb, Xlsx};

use self::excel::damaged;
use self::grid::Budget;
pub use self::grid::Sheet;
use crate::error::{Error, Result, bail, catch_panic};
use crate::source::walk::Zip;
use crate::source::{Bytes, MAX_UNPACKED, Signature, describe_failure, signature};

const HAS_PASSWORD: &str = "the workbook has a password; save a copy without it";
/// The size of the largest .xls sheet. calamine gives room to a sheet's empty cells too.
const MAX_XLS_CELLS: usize = 256 << 16;

/// The sheets that are not empty.
pub fn open(bytes: Bytes) -> Result<Vec<Sheet>> {
    let is_zip = signature::binary(bytes.head()?) == Some(Signature::Zip);
    let read = || if is_zip { from_zip(Zip::open(bytes)?) } else { from_xls(bytes) };
    let mut sheets = catch_panic(read).map_err(damaged)??;
    sheets.retain(|sheet| sheet.rows().next().is_some());
    if sheets.is_empty() {
        bail!("the workbook is empty; check the export that made it");
    }
    Ok(sheets)
}

/// An .xlsx file with a password has this form too.
fn from_xls(bytes: Bytes) -> Result<Vec<Sheet>> {
    let mut content = Vec::new();
    let size = bytes.take(MAX_UNPACKED).read_to_end(&mut content);
    let size = size.map_err(|failure| Error::new(describe_failure(&failure)))? as u64;
    if size == MAX_UNPACKED {
        bail!("the workbook is past the limit of 1 GiB; save its sheets as \"CSV UTF-8\"");
    }
    let mark: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let is_encrypted = memchr::memmem::find(&content, &mark).is_some();
    xls::check_shared_strings(&content, Budget::for_size(size))?;
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    match Xls::new_with_options(Cursor::new(content), options) {
        Ok(book) => excel::sheets(Sheets::Xls(book), &mut Budget::for_size(size)),
        Err(error) if is_encrypted || matches!(error, XlsError::Password) => bail!("{HAS_PASSWORD}"),
        Err(error) => Err(damaged(error)),
    }
}

fn from_zip(mut zip: Zip) -> Result<Vec<Sheet>> {
    let budget = &mut Budget::for_size(zip.verify()?);
    let content = BufReader::new(zip.content.clone());
    if zip.has("xl/workbook.bin") {
        return excel::sheets(Sheets::Xlsb(Xlsb::new(content).map_err(damaged)?), budget);
    } else if !zip.has("content.xml") {
        return excel::sheets(Sheets::Xlsx(Xlsx::new(content).map_err(damaged)?), budget);
    }
    let manifest = zip.part("META-INF/manifest.xml").ok().and_then(|part| io::read_to_string(part).ok());
    if manifest.is_some_and(|manifest| manifest.contains("encryption-data")) {
        bail!("{HAS_PASSWORD}");
    }
    ods::sheets(BufReader::new(zip.part("content.xml")?), budget)
}
