//! Turns a file into rows of cells. A *table* here is a CSV file, a list, a sheet, JSON or Arrow batches, and never
//! an IDN table. This module knows no domain names and decides nothing: where a file can be read in several
//! *dialects*, it offers a sample of each.

mod arrow;
mod cells;
pub mod comment;
pub mod csv;
pub mod header;
mod json;
mod separator;
mod sheet;
pub mod sql_client;

pub use self::arrow::Batches;
use self::cells::SAMPLE_ROWS;
pub use self::cells::{Cells, Dialect, Extent, ITEM, Line, Need, Remark, STEP, Sample, Sink, Take};
pub use self::json::page_doubt;
pub use self::separator::{Escape, Separator};
use self::sheet::Sheet;
use crate::error::{Error, Result, bail};
use crate::source::{File, Signature};

pub enum Table {
    Text(File),
    Json(File),
    Sheet(Sheet),
    Arrow(Batches),
}

impl Table {
    /// A file's one table, or a workbook's sheets.
    pub fn open(file: &File, signature: Signature) -> Result<Vec<Self>> {
        Ok(match signature {
            Signature::Text | Signature::Xml => vec![Self::Text(file.clone())],
            Signature::Json => vec![Self::Json(file.kept()?)],
            Signature::Parquet => vec![Self::Arrow(Batches::of_parquet(file.open()?)?)],
            Signature::Zip | Signature::Compound => {
                sheet::open(file.open()?)?.into_iter().map(Self::Sheet).collect()
            }
            Signature::Tar => bail!("this is a tar archive; unpack it, and give the file"),
        })
    }

    pub fn sheet_name(&self) -> Option<&str> {
        if let Self::Sheet(sheet) = self { Some(&sheet.name) } else { None }
    }

    /// A sample in each dialect that the table may have; there is at least one. `arrays` are the paths of JSON's
    /// arrays of records.
    pub fn samples(
        &self,
        separator: Option<Separator>,
        escape: Escape,
        arrays: &[String],
    ) -> Result<Vec<Sample>> {
        match self {
            Self::Text(file) => csv::samples(&file.peek(csv::SAMPLE_BYTES)?, separator, escape),
            Self::Json(file) => Ok(vec![json::sample(file, arrays)?]),
            Self::Sheet(sheet) => {
                let rows = sheet.rows().take(SAMPLE_ROWS).map(|row| row.to_line(row.number())).collect();
                Ok(vec![Sample { rows, ..Sample::default() }])
            }
            Self::Arrow(batches) => Ok(vec![batches.sample()?]),
        }
    }

    /// Gives the sink each row.
    pub fn scan<S: Sink>(&self, extent: &Extent, sink: &S, take: Take<S::Chunk>) -> Result<()> {
        let Extent { dialect, keys, first_line, .. } = extent;
        match (self, dialect) {
            (Self::Text(file), _) => csv::scan(file, extent, sink, take)?,
            (Self::Json(file), Dialect::Records(lists)) => json::scan(file, lists, keys, sink, take)?,
            (Self::Json(file), _) => json::scan(file, &[], keys, sink, take)?,
            (Self::Sheet(sheet), _) => {
                let mut part = S::Chunk::default();
                for row in sheet.rows().filter(|row| row.number() >= *first_line) {
                    sink.row(&mut part, &row, row.number());
                }
                take(0, part);
            }
            (Self::Arrow(batches), _) => batches.scan(sink, take)?,
        }
        Ok(())
    }

    /// Every row of a small table, in which any fault is an error.
    pub fn read_all(&self, extent: &Extent) -> Result<Vec<Line>> {
        let mut all = Vec::new();
        self.scan(extent, &Collector, &mut |lines_before, part| {
            all.extend(part.into_iter().map(|(line, outcome)| (lines_before + line, outcome)));
        })?;
        let line = |(number, outcome): (u64, Result<Line>)| match outcome {
            Ok(line) => Ok(Line { number, ..line }),
            Err(error) => Err(error.at_line(number)),
        };
        all.into_iter().map(line).collect()
    }
}

struct Collector;

impl Sink for Collector {
    type Chunk = Vec<(u64, Result<Line>)>;

    fn row(&self, part: &mut Self::Chunk, row: &impl Cells, line: u64) {
        part.push((line, Ok(row.to_line(line))));
    }

    fn remark(&self, part: &mut Self::Chunk, remark: Remark, line: u64) {
        match remark {
            Remark::Lost(cause) => part.push((line, Err(Error::new(cause)))),
            Remark::StrayQuote(cause) => part.push((line, Err(Error::new(cause.text)))),
            Remark::Around { .. } => {}
        }
    }
}
