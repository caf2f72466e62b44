//! Reads a table of a stored report row by row. A column that an earlier release lacked reads as null.
//!
//! `summary.json` records a checksum of each table. A table that differs from it is damaged, or belongs
//! to a report that has replaced this one since its summary was read.

pub mod columns;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Seek, Write};
use std::path::{Path, PathBuf};

use arrow::array::RecordBatch;
use flate2::CrcWriter;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::summary;
use crate::error::{Error, ErrorKind, Result, bail, catch_panic};

#[derive(Clone, Copy)]
pub struct StoredRow<'a> {
    batch: &'a RecordBatch,
    number: usize,
}

/// A stored report of an audit that read all its input. Notices and statements are made only from a complete report.
#[derive(Default)]
pub struct CompleteReport {
    folder: PathBuf,
    summary: Value,
}

impl CompleteReport {
    /// Opens a report, and refuses an incomplete one. `harm` says in the refusal what could go wrong otherwise.
    pub fn open(folder: &Path, harm: &str) -> Result<Self> {
        let report = Self { folder: folder.to_owned(), summary: summary::read(folder)? };
        match report.summary["complete"].as_bool() {
            Some(true) => Ok(report),
            Some(false) => Err(report.refusal(format!(
                "the report is incomplete, so {harm}; mend the input that findings.parquet lists as unreadable, and audit again"
            ))),
            None => Err(report.damaged("summary.json", "it does not say whether the audit was complete")),
        }
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.summary.get(key).is_some()
    }

    /// The keys of `summary.json` that the caller needs.
    pub fn summary<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.summary).map_err(|error| self.damaged("summary.json", error))
    }

    /// Reads these columns of a table, or all.
    pub fn read(
        &self,
        table: &str,
        columns: Option<&[&str]>,
        visit: impl FnMut(StoredRow) -> Result<()>,
    ) -> Result<()> {
        for_each_row_of(&self.folder, &self.summary, table, columns, visit)
    }

    pub fn refusal(&self, cause: impl Display) -> Error {
        Error::new(cause).in_file(self.folder.display()).of_kind(ErrorKind::Report)
    }

    pub fn damaged(&self, file: &str, cause: impl Display) -> Error {
        damaged(&self.folder.join(file), cause)
    }
}

/// The error for a file of a report that cannot be read.
pub fn damaged(file: &Path, cause: impl Display) -> Error {
    Error::new(format!("the report is damaged ({cause}); restore it or make it again"))
        .in_file(file.display())
        .of_kind(ErrorKind::Report)
}

/// Returns the checksum of what `write` puts in the sink: its CRC-32, as eight hex digits.
pub fn checksum<W: Write>(sink: W, write: impl FnOnce(&mut CrcWriter<W>) -> Result<()>) -> Result<String> {
    let mut sink = CrcWriter::new(sink);
    write(&mut sink)?;
    Ok(format!("{:08x}", sink.crc().sum()))
}

/// Opens a table, and checks it against what `summary` records under `name`. A summary that has no
/// checksums is of an earlier release, and passes every table.
pub fn open_verified(path: &Path, name: &str, summary: &Value) -> Result<File> {
    let mut file = File::open(path)?;
    if let Some(checksums) = summary.get("checksums") {
        let mut reader = BufReader::with_capacity(128 << 10, &file);
        let found = checksum(io::sink(), |sink| Ok(io::copy(&mut reader, sink).map(drop)?))?;
        if checksums[name] != found {
            bail!(
                "the table does not match the checksum in its summary; if an audit has just replaced the report, run this again"
            );
        }
        file.rewind()?;
    }
    Ok(file)
}

pub fn column_names(path: &Path) -> Result<Vec<String>> {
    let read = || {
        let builder = ParquetRecordBatchReaderBuilder::try_new(File::open(path)?)?;
        Ok(builder.schema().fields().iter().map(|field| field.name().clone()).collect())
    };
    catch_panic(read).map_err(Error::new)?
}

/// Reads these columns, or all, of the table with this name in the report that has this summary.
pub fn for_each_row_of(
    report: &Path,
    summary: &Value,
    table: &str,
    columns: Option<&[&str]>,
    visit: impl FnMut(StoredRow) -> Result<()>,
) -> Result<()> {
    let name = format!("{table}.parquet");
    let path = report.join(&name);
    open_verified(&path, &name, summary)
        .and_then(|file| for_each_row(file, columns, visit))
        .map_err(|error| damaged(&path, error))
}

/// Reads these columns, or all.
pub fn for_each_row(
    file: File,
    columns: Option<&[&str]>,
    mut visit: impl FnMut(StoredRow) -> Result<()>,
) -> Result<()> {
    let read = || {
        let builder = ParquetRecordBatchReaderBuilder::try_new(file)?;
        let fields = builder.schema().fields().iter().enumerate();
        let wanted =
            fields.filter(|(_, field)| columns.is_none_or(|names| names.contains(&field.name().as_str())));
        let mask = ProjectionMask::roots(builder.parquet_schema(), wanted.map(|(number, _)| number));
        for batch in builder.with_projection(mask).with_batch_size(8192).build()? {
            let batch = batch.map_err(Error::new)?;
            (0..batch.num_rows()).try_for_each(|number| visit(StoredRow { batch: &batch, number }))?;
        }
        Ok(())
    };
    catch_panic(read).map_err(Error::new)?
}

impl<'a> StoredRow<'a> {
    pub fn new(batch: &'a RecordBatch, number: usize) -> Self {
        Self { batch, number }
    }

    /// The row's text in a column. Null gives empty text.
    pub fn text(self, name: &str) -> &'a str {
        columns::texts(self.batch, name)(self.number)
    }

    /// An integer, or a timestamp in microseconds.
    pub fn number(self, name: &str) -> Option<i64> {
        columns::numbers(self.batch, name)(self.number)
    }

    pub fn list(self, name: &str) -> Vec<&'a str> {
        columns::lists(self.batch, name)(self.number)
    }
}
