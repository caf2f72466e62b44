//! An *outbox* is a folder of files that are made from a report, to be sent to others: notices or statements.
//!
//! A new set of files replaces the whole earlier set at once. Each file has its own name near its start. So a file
//! that the user has added, copied or renamed is not mistaken for ours, and stays.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use super::folder::{FileNames, Staging, Visibility};
use crate::error::{ErrorKind, Result, blaming};
use crate::input::Progress;

/// A file must show within this many bytes that it is ours.
const HEAD: u64 = 1024;

/// A set of files on its way into the folder.
pub struct Outbox(Staging);

/// A file of the folder, which an earlier run may have written.
pub struct OutboxFile<'a> {
    path: &'a Path,
    pub stem: &'a str,
    pub extension: &'a str,
}

impl OutboxFile<'_> {
    /// The file's start. It is empty if the file cannot be read.
    pub fn head(&self) -> String {
        let mut head = Vec::with_capacity(HEAD as usize);
        let _ = File::open(self.path).and_then(|file| file.take(HEAD).read_to_end(&mut head));
        String::from_utf8_lossy(&head).into_owned()
    }

    /// Whether the file is a page that has its own name in the `meta` element called `mark`.
    pub fn is_page_marked(&self, mark: &str) -> bool {
        self.extension == "html"
            && self.head().contains(&format!("<meta name=\"{mark}\" content=\"{}\">", self.stem))
    }
}

impl Outbox {
    /// Fails if the `planned` files could not be put in the folder. `is_own` recognises the files of an earlier run.
    pub fn open(folder: &Path, planned: FileNames, is_own: fn(&OutboxFile) -> bool) -> Result<Self> {
        let staging = || Staging::new(folder, planned, Visibility::Usual, |folder| find_own(folder, is_own));
        blaming(ErrorKind::Output, staging).map(Self)
    }

    pub fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let buffered = |file: &mut File| {
            let mut sink = BufWriter::with_capacity(64 << 10, file);
            write(&mut sink)?;
            Ok(sink.flush()?)
        };
        blaming(ErrorKind::Output, || self.0.write(name, buffered))
    }

    /// Puts the new files in the place of the earlier ones, unless the run has been stopped.
    pub fn commit(self, progress: &Progress) -> Result<()> {
        blaming(ErrorKind::Output, || self.0.commit(progress))
    }
}

fn find_own(folder: &Path, is_own: fn(&OutboxFile) -> bool) -> Result<FileNames> {
    let mut own = FileNames::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        if let Ok(name) = entry.file_name().into_string()
            && let Some((stem, extension)) = name.rsplit_once('.')
            && entry.file_type()?.is_file()
            && is_own(&OutboxFile { path: &entry.path(), stem, extension })
        {
            own.insert(name);
        }
    }
    Ok(own)
}
