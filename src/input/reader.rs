//! Reads the same inputs once or twice.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use super::archive::pass_over_note;
use super::content::read_file;
use super::csv::SharedHeader;
use super::{Input, InputOptions, Intake, Settings, files};
use crate::error::{Error, Result};

/// Which registrations with an ASCII label get a row.
#[derive(Clone, Copy)]
pub enum Ascii<'a> {
    PassOver,
    Keep,
    /// Those whose label passes. It comes without its zone, and in any letter case.
    Sieve(&'a (dyn Fn(&[u8]) -> bool + Sync)),
}

impl Ascii<'_> {
    /// Whether to keep a name that starts with an ASCII label.
    #[inline]
    pub(super) fn keeps(self, name: &[u8]) -> bool {
        match self {
            Self::PassOver => false,
            Self::Keep => true,
            Self::Sieve(sieve) => sieve(name.split(|&byte| byte == b'.').next().unwrap_or(name)),
        }
    }
}

/// Files, folders and `-`, with how to read them.
pub struct Reader<'a> {
    paths: &'a [PathBuf],
    options: &'a InputOptions,
    spool: Option<Spool>,
}

impl<'a> Reader<'a> {
    /// With `may_read_twice`, standard input and pipes are kept in temporary files.
    pub fn new(paths: &'a [PathBuf], options: &'a InputOptions, may_read_twice: bool) -> Self {
        Self { paths, options, spool: may_read_twice.then(Spool::default) }
    }

    /// Reads all of the input, from its start.
    pub fn read(&self, ascii: Ascii) -> Result<Input> {
        let settings = Settings { spool: self.spool.as_ref(), ..Settings::new(self.options, ascii)? };
        self.options.progress.read.store(0, Ordering::Relaxed);
        let mut intake = Intake::default();
        let files = files::list(self.paths, &settings, &mut intake.input.warnings)?;
        intake.header = SharedHeader::ahead(&files, &settings);
        for file in files {
            if !intake.has_claimed(&file) && !pass_over_note(&file, &mut intake) {
                read_file(&file, &settings, &mut intake)
                    .map_err(|error| error.in_file(file.path.display()))?;
            }
        }
        intake.finish()
    }
}

/// Copies of the inputs that can be read only once. They have no names, so none outlives the process.
#[derive(Default)]
pub(super) struct Spool(Mutex<HashMap<PathBuf, File>>);

impl Spool {
    /// The copy of a pipe, made when it is first asked for. A regular file needs none.
    pub fn copy_of(&self, path: &Path) -> Result<Option<File>> {
        let is_stdin = path == Path::new("-");
        if !is_stdin && path.is_file() {
            return Ok(None);
        }
        let mut copies = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !copies.contains_key(path) {
            let copy = if is_stdin { keep(io::stdin()) } else { keep(File::open(path)?) };
            copies.insert(path.to_owned(), copy?);
        }
        let mut copy = copies[path].try_clone()?;
        copy.rewind()?;
        Ok(Some(copy))
    }
}

/// Copies a stream to a temporary file.
pub(super) fn keep(mut stream: impl io::Read) -> Result<File> {
    let failed = |error| {
        Error::new(format!(
            "the stream cannot be copied to a temporary file ({error}); give it as a file, or set TMPDIR to a folder with room"
        ))
    };
    let mut copy = tempfile::tempfile().map_err(failed)?;
    io::copy(&mut stream, &mut copy).map_err(failed)?;
    Ok(copy)
}
