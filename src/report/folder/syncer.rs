//! Puts new files on the disk. A few files are synced one by one, on a thread of their own, so that no worker has to
//! wait. Thousands are synced in one call at the end, where the system makes that as safe.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::system::{FileSystem, synced};

/// From this many files on, their whole file system is synced. Such a sync also waits for other programs' writes,
/// which is not worth it for a few files.
const MANY: usize = 100;
/// This many events may wait for the thread, which also limits how many files stay open.
const MOST_WAITING: usize = 32;
/// Files that still grow are synced this often, so that their last sync has little to wait for.
const PAUSE: Duration = Duration::from_millis(25);

/// A file that could not be put on the disk, and why.
type Failure = (String, io::Error);

enum FileEvent {
    Begun(String, File),
    Written(String),
}

#[derive(Default)]
pub struct Syncer {
    /// If the whole file system is synced at the end, no thread is started.
    file_system: Option<FileSystem>,
    events: Option<SyncSender<FileEvent>>,
    /// The thread ends at the first file that fails.
    thread: Option<JoinHandle<Result<(), Failure>>>,
}

impl Syncer {
    /// Starts a syncer for this many files, which are yet to be written in the folder.
    pub fn start(folder: &Path, files: usize) -> io::Result<Self> {
        if let file_system @ Some(_) = (files >= MANY).then(|| FileSystem::of(folder)).flatten() {
            return Ok(Self { file_system, ..Self::default() });
        }
        let (events, received) = mpsc::sync_channel(MOST_WAITING);
        let thread = thread::Builder::new().spawn(move || sync_files(&received))?;
        Ok(Self { file_system: None, events: Some(events), thread: Some(thread) })
    }

    /// Takes a file that is about to be written. A failure to sync it shows in [`Self::finish`].
    pub fn begin(&self, name: &str, file: &File) -> io::Result<()> {
        if self.events.is_some() {
            self.send(FileEvent::Begun(name.to_owned(), file.try_clone()?));
        }
        Ok(())
    }

    /// Notes that the file with this name is fully written.
    pub fn end(&self, name: &str) {
        self.send(FileEvent::Written(name.to_owned()));
    }

    fn send(&self, event: FileEvent) {
        if let Some(events) = &self.events {
            _ = events.send(event);
        }
    }

    /// Waits until every file is on the disk, or returns the file that failed.
    pub fn finish(&mut self) -> Result<(), Failure> {
        if let Some(file_system) = &self.file_system {
            return file_system.sync().map_err(|error| ("a new file".to_owned(), error));
        }
        self.events = None;
        self.thread
            .take()
            .map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

fn sync_files(events: &Receiver<FileEvent>) -> Result<(), Failure> {
    let mut growing = BTreeMap::new();
    loop {
        match events.recv_timeout(PAUSE) {
            Ok(FileEvent::Begun(name, file)) => _ = growing.insert(name, file),
            Ok(FileEvent::Written(name)) => {
                if let Some(file) = growing.remove(&name) {
                    synced(file.sync_all()).map_err(|error| (name, error))?;
                }
            }
            Err(RecvTimeoutError::Timeout) => {
                // The system reports a failed write only once, so an error here must not be left to the last sync.
                for (name, file) in &growing {
                    synced(file.sync_data()).map_err(|error| (name.clone(), error))?;
                }
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;

    /// A descriptor that only names a path fails every sync, with EBADF.
    fn failing_file() -> File {
        rustix::fs::open(".", rustix::fs::OFlags::PATH, rustix::fs::Mode::empty()).unwrap().into()
    }

    /// A pipe answers a sync with EINVAL, as a file system does that has no way to sync.
    #[test]
    fn a_file_that_cannot_be_synced_at_all_counts_as_written() {
        let pipe = File::from(OwnedFd::from(io::pipe().unwrap().1));
        assert!(pipe.sync_all().is_err());
        let mut syncer = Syncer::start(Path::new("."), 2).unwrap();
        syncer.begin("pipe", &pipe).unwrap();
        syncer.end("pipe");
        assert!(syncer.finish().is_ok());
    }

    #[test]
    fn a_whole_file_that_does_not_reach_the_disk_is_named() {
        let mut syncer = Syncer::start(Path::new("."), 2).unwrap();
        for (name, file) in [("valid", tempfile::tempfile().unwrap()), ("failing", failing_file())] {
            syncer.begin(name, &file).unwrap();
            syncer.end(name);
        }
        assert_eq!(syncer.finish().unwrap_err().0, "failing");
    }

    /// `/proc` stands for any file system whose `syncfs` may not reach the disk, such as one over FUSE or SMB.
    #[test]
    fn many_files_are_synced_one_by_one_on_a_file_system_that_is_not_known_to_be_safe() {
        let mut syncer = Syncer::start(Path::new("/proc"), MANY).unwrap();
        syncer.begin("failing", &failing_file()).unwrap();
        syncer.end("failing");
        assert_eq!(syncer.finish().unwrap_err().0, "failing");
    }

    #[test]
    fn a_growing_file_that_does_not_reach_the_disk_is_named() {
        let (events, received) = mpsc::channel();
        events.send(FileEvent::Begun("failing".to_owned(), failing_file())).unwrap();
        assert_eq!(sync_files(&received).unwrap_err().0, "failing");
    }
}
