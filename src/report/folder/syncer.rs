//! Waits for the disk on a thread of its own, so that no worker has to.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::system::synced;

/// How many steps may wait, and so about how many files stay open meanwhile.
const MOST_WAITING: usize = 32;
/// Files that still grow are synced this often, so that their last sync has little to wait for.
const PAUSE: Duration = Duration::from_millis(25);

/// A file that could not be put on the disk, and why.
type Failure = (String, io::Error);

enum Step {
    Begun(String, File),
    Written(String),
}

pub struct Syncer {
    steps: Option<SyncSender<Step>>,
    /// It ends with the first file that fails.
    thread: Option<JoinHandle<Result<(), Failure>>>,
}

impl Syncer {
    pub fn start() -> io::Result<Self> {
        let (steps, received) = mpsc::sync_channel(MOST_WAITING);
        let thread = thread::Builder::new().spawn(move || sync_files(&received))?;
        Ok(Self { steps: Some(steps), thread: Some(thread) })
    }

    /// Takes a file that is about to be written. A failure shows in [`Self::finish`].
    pub fn begin(&self, name: &str, file: File) {
        self.send(Step::Begun(name.to_owned(), file));
    }

    /// That file is now whole.
    pub fn end(&self, name: &str) {
        self.send(Step::Written(name.to_owned()));
    }

    fn send(&self, step: Step) {
        if let Some(steps) = &self.steps {
            _ = steps.send(step);
        }
    }

    /// Returns once every file is on the disk, or else the one that is not.
    pub fn finish(&mut self) -> Result<(), Failure> {
        self.steps = None;
        self.thread
            .take()
            .map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

fn sync_files(steps: &Receiver<Step>) -> Result<(), Failure> {
    let mut growing = BTreeMap::new();
    loop {
        match steps.recv_timeout(PAUSE) {
            Ok(Step::Begun(name, file)) => _ = growing.insert(name, file),
            Ok(Step::Written(name)) => {
                if let Some(file) = growing.remove(&name) {
                    synced(file.sync_all()).map_err(|error| (name, error))?;
                }
            }
            Err(RecvTimeoutError::Timeout) => {
                // The system tells of a failed write only once, so the last sync would not.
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
        let mut syncer = Syncer::start().unwrap();
        syncer.begin("pipe", pipe);
        syncer.end("pipe");
        assert!(syncer.finish().is_ok());
    }

    #[test]
    fn a_whole_file_that_does_not_reach_the_disk_is_named() {
        let mut syncer = Syncer::start().unwrap();
        for (name, file) in [("sound", tempfile::tempfile().unwrap()), ("failing", failing_file())] {
            syncer.begin(name, file);
            syncer.end(name);
        }
        assert_eq!(syncer.finish().unwrap_err().0, "failing");
    }

    #[test]
    fn so_is_one_that_still_grows() {
        let (steps, received) = mpsc::channel();
        steps.send(Step::Begun("failing".to_owned(), failing_file())).unwrap();
        assert_eq!(sync_files(&received).unwrap_err().0, "failing");
    }
}
