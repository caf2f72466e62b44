//! Waits for the disk on a thread of its own, so that no worker has to.

use std::fs::File;
use std::io;
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

/// How many files may stay open meanwhile.
const MOST_WAITING: usize = 16;

pub struct Syncer {
    files: Option<SyncSender<(String, File)>>,
    /// It ends with the first file that fails.
    thread: Option<JoinHandle<Result<(), (String, io::Error)>>>,
}

impl Syncer {
    pub fn start() -> io::Result<Self> {
        let (files, written) = mpsc::sync_channel::<(String, File)>(MOST_WAITING);
        let sync_all = move || {
            written.iter().try_for_each(|(name, file)| file.sync_all().map_err(|error| (name, error)))
        };
        Ok(Self { files: Some(files), thread: Some(thread::Builder::new().spawn(sync_all)?) })
    }

    /// A failure shows in [`Self::finish`].
    pub fn add(&self, name: &str, file: File) {
        if let Some(files) = &self.files {
            _ = files.send((name.to_owned(), file));
        }
    }

    /// Returns once every file is on the disk, or else the one that is not.
    pub fn finish(&mut self) -> Result<(), (String, io::Error)> {
        self.files = None;
        self.thread
            .take()
            .map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}
