//! Hands a file's content to the reader for its format.

use super::archive::{self, Zip};
use super::bytes::Bytes;
use super::files::{File, Place};
use super::{Format, InputFormat, Intake, Settings, csv, deposit, json, parquet, sniff, workbook, zone};
use crate::error::{Result, bail};

/// The endings of files that are never empty when an export went well.
const NEVER_EMPTY: [&str; 16] = [
    "gz", "bgz", "zst", "xz", "bz2", "zip", "tar", "tgz", "parquet", "zone", "xml", "xlsx", "xlsm", "xlsb",
    "xls", "ods",
];

pub(super) fn read_file(file: &File, settings: &Settings, intake: &mut Intake) -> Result<()> {
    intake.with_file(file, settings, |bytes, source, intake| {
        read_content(bytes, file, source, settings, intake)
    })
}

pub(super) fn read_content(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let mut bytes = bytes.unwrap_layers(settings, intake.source(source))?;
    if bytes.is_blank()? {
        return note_blank(file, source, intake);
    }
    let format = choose_format(bytes.head()?, file, settings)?;
    intake.source(source).format = Some(format);
    let sources = intake.input.sources.len();
    match format {
        InputFormat::Zone => zone::read(bytes, &file.path, source, settings, intake),
        InputFormat::List => csv::read(bytes, Format::List, file, source, settings, intake),
        InputFormat::Csv => csv::read(bytes, Format::Csv, file, source, settings, intake),
        InputFormat::Parquet => parquet::read(bytes, file, source, settings, intake),
        InputFormat::Json => json::read(bytes, file, source, settings, intake),
        InputFormat::Workbook => workbook::read(workbook::open(bytes)?, file, source, settings, intake),
        InputFormat::Deposit => return deposit::read(bytes, file, source, settings, intake),
        InputFormat::Tar => return archive::read_tar(bytes, file, source, settings, intake),
        InputFormat::Zip => match Zip::open(bytes)? {
            zip if zip.is_workbook() => {
                workbook::read(workbook::open_zip(zip)?, file, source, settings, intake)
            }
            zip => return archive::read_zip(zip, file, source, settings, intake),
        },
    }?;
    let has_parts = format != InputFormat::Zone && intake.input.sources.len() > sources;
    if intake.source(source).records == 0 && !has_parts && (format == InputFormat::Zone || !file.was_found) {
        intake.warn(source, None, "the file has no records");
    }
    Ok(())
}

/// `--format zip` and `tar` speak of a file, and the other formats of what an archive holds.
fn choose_format(head: &[u8], file: &File, settings: &Settings) -> Result<InputFormat> {
    let forced = settings.options.forced_format();
    match forced.filter(|format| !format.is_archive() || matches!(file.place, Place::Disk)) {
        None => sniff::format(head),
        Some(format) => match sniff::binary_format(head) {
            Some(own) if own.is_archive() || own == InputFormat::Workbook => Ok(own),
            _ => sniff::refuse_known(head).map(|()| format),
        },
    }
}

/// Spark writes empty parts of text. Any other empty file is a failed export.
fn note_blank(file: &File, source: u32, intake: &mut Intake) -> Result<()> {
    let is_kind = |kind: &&str| file.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind));
    if !file.was_found {
        bail!("the input is empty; check the export that made it");
    } else if intake.source(source).compression.is_none() && NEVER_EMPTY.iter().any(is_kind) {
        return intake.unreadable(source, None, "the file is empty; check the export that made it");
    }
    intake.warn(source, None, "the file is empty");
    Ok(())
}
