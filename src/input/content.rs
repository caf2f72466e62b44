//! Hands a file's content to the reader for its format.

use super::bytes::Bytes;
use super::{Format, Intake, Settings, csv, deposit, files, parquet, sniff, zone};
use crate::error::{Result, bail};

pub(super) fn read_file(file: &files::File, settings: &Settings, intake: &mut Intake) -> Result<()> {
    intake.with_file(&file.path, settings, |bytes, source, intake| {
        read_content(bytes, file, source, settings, intake)
    })
}

pub(super) fn read_content(
    bytes: Bytes,
    file: &files::File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let mut bytes = bytes.unwrap_layers(settings, intake.source(source))?;
    if bytes.is_blank()? {
        // Spark writes empty parts of text. Any other empty file is a failed export.
        let is_kind = |kind: &&str| file.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind));
        if !file.was_found {
            bail!("the input is empty; check the export that made it");
        } else if file.path.metadata().is_ok_and(|file| file.len() == 0)
            && ["gz", "zst", "parquet", "zone", "xml"].iter().any(is_kind)
        {
            return intake.unreadable(source, None, "the file is empty; check the export that made it");
        }
        intake.warn(source, None, "the file is empty");
        return Ok(());
    }
    let format = match settings.options.format {
        Some(format) => format,
        None => sniff::format(bytes.head()?)?,
    };
    intake.source(source).format = Some(format);
    match format {
        Format::Zone => zone::read(bytes, &file.path, source, settings, intake),
        Format::List | Format::Csv => csv::read(bytes, format, file, source, settings, intake),
        Format::Parquet => parquet::read(bytes, file, source, settings, intake),
        Format::Deposit => deposit::read(bytes, &file.path, source, settings, intake),
    }?;
    let read = intake.source(source);
    if read.records == 0 && format != Format::Deposit && (format == Format::Zone || !file.was_found) {
        intake.warn(source, None, "the file has no records");
    }
    Ok(())
}
