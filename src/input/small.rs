//! Reads a small table with a `domain` column whole, in any format that a dump may have.

use std::path::Path;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field as Value;

use super::archive::Zip;
use super::bytes::Bytes;
use super::columns::{Field, simplify};
use super::workbook::{self, Sheet};
use super::{Ascii, InputFormat, InputOptions, Settings, Source, csv, json, sniff};
use crate::error::{Error, Result, bail, catch_panic};
use crate::words::quoted;

#[derive(Default)]
pub struct SmallTable {
    /// In lower case, letters and digits only. That of the names is `domain`.
    pub headers: Vec<String>,
    /// Each row's line and cells. A row may end early.
    pub rows: Vec<(u64, Vec<String>)>,
}

/// The table, and a warning for each sheet that is not read.
pub fn read_small(path: &Path) -> Result<(SmallTable, Vec<String>)> {
    let options = InputOptions { no_mmap: true, ..InputOptions::default() };
    let settings = Settings::new(&options, Ascii::Keep)?;
    let mut bytes = Bytes::open(path, &options)?.0.unwrap_layers(&settings, &mut Source::default())?;
    let mut table = match sniff::format(bytes.head()?)? {
        InputFormat::Json => json::read_small(bytes)?,
        InputFormat::Parquet => from_parquet(bytes)?,
        InputFormat::Workbook => return from_sheets(&workbook::open(bytes)?),
        InputFormat::Zip => match Zip::open(bytes)? {
            zip if zip.is_workbook() => return from_sheets(&workbook::open_zip(zip)?),
            _ => bail!("this is a zip archive; unpack it, and give the file"),
        },
        InputFormat::Tar => bail!("this is a tar archive; unpack it, and give the file"),
        _ => return Ok((from_csv(&bytes.whole()?)?, Vec::new())),
    };
    if !table.rows.is_empty() {
        table.headers = table.headers.iter().map(|header| simplify(header)).collect();
        let is_domain = |header: &String| header == Field::Domain.as_str();
        let surest = table.headers.iter().position(is_domain);
        let Some(domain) =
            surest.or_else(|| table.headers.iter().position(|header| Field::Domain.is_header(header)))
        else {
            bail!("the file needs a column named domain");
        };
        table.headers[domain] = Field::Domain.to_string();
    }
    Ok((table, Vec::new()))
}

fn from_csv(text: &[u8]) -> Result<SmallTable> {
    csv::read_small(text).map(|(headers, rows)| SmallTable { headers, rows })
}

/// The first sheet that has a `domain` column.
fn from_sheets(sheets: &[Sheet]) -> Result<(SmallTable, Vec<String>)> {
    let (mut chosen, mut doubts) = (None, Vec::new());
    for sheet in sheets {
        let text = sheet.to_csv()?;
        if !csv::has_header(&text) {
            continue;
        } else if chosen.is_none() {
            chosen = Some(from_csv(&text)?);
        } else {
            doubts.push(format!("only the first sheet with names is read, and not {}", quoted(&sheet.name)));
        }
    }
    Ok((chosen.ok_or_else(|| Error::new("no sheet has a header with a column named domain"))?, doubts))
}

fn from_parquet(bytes: Bytes) -> Result<SmallTable> {
    let content = bytes.whole()?;
    let read = || -> parquet::errors::Result<SmallTable> {
        let reader = SerializedFileReader::new(content)?;
        let fields = reader.metadata().file_metadata().schema().get_fields();
        let headers = fields.iter().map(|field| field.name().to_owned()).collect();
        let mut rows = Vec::new();
        for (line, row) in (1..).zip(reader.get_row_iter(None)?) {
            rows.push((line, row?.get_column_iter().map(|(_, value)| value_text(value)).collect()));
        }
        Ok(SmallTable { headers, rows })
    };
    let damaged = |cause: String| {
        Error::new(format!("the Parquet file is damaged or cut off ({cause}); export it again"))
    };
    catch_panic(read).map_err(damaged)?.map_err(|error| damaged(error.to_string()))
}

fn value_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Str(text) => text.clone(),
        Value::Bytes(bytes) => String::from_utf8_lossy(bytes.data()).into_owned(),
        other => other.to_string(),
    }
}
