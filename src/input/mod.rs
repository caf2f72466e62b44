//! Turns files in any supported form into registrations.

mod archive;
mod batch;
mod bytes;
mod columns;
mod compression;
mod content;
mod csv;
pub mod dates;
mod deposit;
mod doubts;
mod dump;
mod files;
mod format;
mod forms;
mod headers;
mod holders;
mod json;
mod lake;
mod ledger;
mod locate;
mod looks;
mod mojibake;
mod parquet;
mod reader;
mod registrations;
mod server_sets;
mod small;
mod sniff;
mod store;
mod text;
mod workbook;
mod zone;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use serde::Serialize;

pub use batch::{Mark, Registration};
pub use columns::{Field, Role};
pub use files::is_report;
pub use format::{Format, InputFormat};
pub use ledger::{Ledger, PassedOver, Reason};
pub use reader::{Ascii, Reader};
pub use registrations::{BLOCK, Registrations};
pub use small::{SmallTable, read_small};

use crate::error::{Error, Result, bail};
use crate::name::domain;
use crate::words::quoted;
use batch::Batch;
use bytes::{Bytes, Receipt};
use content::read_content;
use dump::Part;
use reader::Spool;

/// The longest zone record or CSV row, in bytes.
const MAX_RECORD: usize = 1 << 20;
/// Past this many, the input is not what it was taken for.
const MAX_UNREADABLE: usize = 1_000_000;

/// How to read the input. Ordinary files need only the defaults.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The zone of relative names and bare labels.
    pub origin: Option<String>,
    /// The format, in place of telling it by content.
    pub format: Option<Format>,
    /// The same for any format, the later ones too. It goes before `format`.
    pub read_as: Option<InputFormat>,
    /// An encoding label, such as `windows-1256`.
    pub encoding: Option<String>,
    /// `dmy`, `mdy`, or a `strftime` pattern.
    pub date_format: Option<String>,
    /// Columns by their header or their number from 1.
    pub columns: Vec<(Role, String)>,
    /// The column that has the zone of bare labels, by its header or its number from 1.
    pub zone_column: Option<String>,
    /// The column that has the id of each name's IDN table, by its header or its number from 1.
    pub table_column: Option<String>,
    /// Record each input's SHA-256.
    pub hash_inputs: bool,
    /// Read files instead of mapping them, for files that may change during the run.
    pub no_mmap: bool,
    /// Follow `$INCLUDE` in zone files.
    pub allow_include: bool,
    /// Counts bytes of input, for a progress bar.
    #[doc(hidden)]
    pub progress: Arc<Progress>,
    /// Bytes for each parallel task; tests make it small.
    #[doc(hidden)]
    pub chunk_size: Option<usize>,
    /// Read every zone record with the exact reader; tests compare the two.
    #[doc(hidden)]
    pub no_skim: bool,
}

impl InputOptions {
    /// The format that was given, by either field.
    pub fn forced_format(&self) -> Option<InputFormat> {
        self.read_as.or(self.format.map(InputFormat::from))
    }

    /// Every column that was named, with its role.
    fn named_columns(&self) -> impl Iterator<Item = (Field, &str)> {
        let more = [(Field::Zone, &self.zone_column), (Field::Table, &self.table_column)];
        let more = more.into_iter().filter_map(|(field, name)| Some((field, name.as_deref()?)));
        self.columns.iter().map(|(role, name)| (Field::from(*role), name.as_str())).chain(more)
    }
}

#[derive(Debug, Default)]
pub struct Progress {
    pub read: AtomicU64,
    /// Zero where it is not known.
    pub total: AtomicU64,
}

/// What is known of one file that was read.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Source {
    pub path: String,
    pub format: Option<InputFormat>,
    pub compression: Option<&'static str>,
    pub encoding: Option<&'static str>,
    pub size: u64,
    pub sha256: Option<String>,
    pub records: u64,
    pub soa_serial: Option<u32>,
    pub watermark: Option<String>,
    /// The column chosen for each role.
    pub columns: std::collections::BTreeMap<Field, String>,
    /// The headers that got no role.
    pub unused_columns: Vec<String>,
    /// The sheet of a workbook that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
}

/// Input that could hide a registration.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unreadable {
    pub source: u32,
    pub line: Option<u64>,
    pub cause: String,
}

/// All that the inputs hold.
#[derive(Default)]
pub struct Input {
    pub registrations: Registrations,
    pub sources: Vec<Source>,
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
    pub ledger: Ledger,
}

/// What every reader goes by.
struct Settings<'a> {
    options: &'a InputOptions,
    origin: Option<String>,
    encoding: Option<&'static encoding_rs::Encoding>,
    ascii: Ascii<'a>,
    spool: Option<&'a Spool>,
}

/// What has been read so far.
#[derive(Default)]
struct Intake {
    input: Input,
    batches: Vec<Batch>,
    header: Option<csv::SharedHeader>,
    /// Files that were read as part of another.
    claimed: Vec<PathBuf>,
}

/// Reads bytes as if they were a file; for fuzzing and benchmarks.
pub fn read_bytes(content: Vec<u8>, options: &InputOptions, ascii: Ascii) -> Result<Input> {
    let (settings, mut intake) = (Settings::new(options, ascii)?, Intake::default());
    let file = files::File::new("-".into(), false);
    let source = intake.add_source(&file.path);
    read_content(Bytes::stream(std::io::Cursor::new(content)), &file, source, &settings, &mut intake)?;
    intake.finish()
}

impl<'a> Settings<'a> {
    fn new(options: &'a InputOptions, ascii: Ascii<'a>) -> Result<Self> {
        let origin = options.origin.as_deref().map(|origin| match domain::normalise(origin) {
            Ok(zone) if domain::is_host_text(zone.as_bytes()) => Ok(zone),
            other => {
                bail!("--origin {} {}", quoted(origin), other.err().unwrap_or(domain::BadName::NotAName))
            }
        });
        let encoding = options.encoding.as_deref().map(|label| {
            let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
            known.ok_or_else(|| {
                Error::new(format!(
                    "--encoding {} is unknown; try utf-8, utf-16 or windows-1256",
                    quoted(label)
                ))
            })
        });
        options.date_format.as_deref().map(dates::check_format).transpose()?;
        Ok(Self { options, origin: origin.transpose()?, encoding: encoding.transpose()?, ascii, spool: None })
    }
}

impl Intake {
    fn add_source(&mut self, path: &Path) -> u32 {
        self.input.sources.push(Source { path: path.display().to_string(), ..Source::default() });
        self.input.sources.len() as u32 - 1
    }

    fn source(&mut self, source: u32) -> &mut Source {
        &mut self.input.sources[source as usize]
    }

    /// Opens a file as a new source, lets `read` have it, and records its size and hash.
    fn with_file(
        &mut self,
        file: &files::File,
        settings: &Settings,
        read: impl FnOnce(Bytes, u32, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let spool = settings.spool.filter(|_| !file.can_reopen());
        let opened = match spool.map(|spool| spool.copy_of(&file.path)).transpose()?.flatten() {
            Some(copy) => Bytes::pipe(Box::new(copy), settings.options),
            None => file.open(settings.options)?,
        };
        self.with_bytes(&file.path, opened, read)
    }

    fn with_bytes(
        &mut self,
        path: &Path,
        (bytes, receipt): (Bytes, Receipt),
        read: impl FnOnce(Bytes, u32, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let source = self.add_source(path);
        read(bytes, source, self)?;
        receipt.record(self.source(source))
    }

    fn has_claimed(&self, file: &files::File) -> bool {
        !self.claimed.is_empty() && self.claimed.contains(&file.identity())
    }

    fn warn(&mut self, source: u32, line: Option<u64>, text: &str) {
        let warning = Error::new(text).in_file(&self.source(source).path);
        self.input.warnings.push(line.into_iter().fold(warning, Error::at_line).to_string());
    }

    fn unreadable(&mut self, source: u32, line: Option<u64>, cause: impl Into<String>) -> Result<()> {
        if self.input.unreadable.len() == MAX_UNREADABLE {
            let first = &self.input.unreadable[0];
            let text = format!(
                "{}; the input is past the limit of {MAX_UNREADABLE} unreadable records, so check --format and --origin",
                first.cause
            );
            return Err(first
                .line
                .into_iter()
                .fold(Error::new(text), Error::at_line)
                .in_file(&self.input.sources[first.source as usize].path));
        }
        self.input.unreadable.push(Unreadable { source, line, cause: cause.into() });
        Ok(())
    }

    /// Takes the rows of one source, once its dates can be settled.
    fn absorb(&mut self, source: u32, mut parts: Vec<Part>) -> Result<()> {
        dump::settle_dates(&mut parts)?;
        for (line, text) in dump::doubts(&parts) {
            self.warn(source, Some(line), &text);
        }
        for mut part in parts {
            self.source(source).records += part.records;
            self.input.ledger += part.ledger;
            for (line, cause) in part.unreadable {
                self.unreadable(source, Some(part.lines_before + line), cause)?;
            }
            part.batch.place(source, part.lines_before);
            self.batches.push(part.batch);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Input> {
        let sources = &self.input.sources;
        if self.input.unreadable.is_empty() && sources.iter().all(|source| source.records == 0) {
            let error = Error::new("the input is empty: it holds no name; check the export that made it");
            return Err(sources.first().into_iter().fold(error, |error, source| error.in_file(&source.path)));
        }
        if sources.len() > batch::MAX_SOURCES as usize {
            bail!("the input is past the limit of {} files", batch::MAX_SOURCES);
        }
        self.input.unreadable.sort();
        Ok(Input { registrations: Registrations::merge(self.batches), ..self.input })
    }
}
