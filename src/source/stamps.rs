//! Notices a file that changes while it is read. An audit of half an old export and half a new one would
//! read as complete.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use super::store::lock;
use crate::error::{Error, Result};

pub const CHANGED: &str =
    "the input changed while it was read; audit a copy, or wait until its export has ended";

#[derive(Debug, PartialEq, Eq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    /// A copy may set the time of modification back, but not the time of the inode's change.
    #[cfg(unix)]
    changed: (i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            size: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}

/// The *stamp* of each file: its size and times when it was first opened.
#[derive(Debug, Default)]
pub struct Stamps(Mutex<Recorded>);

#[derive(Debug, Default)]
struct Recorded {
    /// A file that only a later reading has found has no stamp.
    files: BTreeMap<PathBuf, Option<Stamp>>,
    has_been_read: bool,
}

impl Stamps {
    pub(super) fn record(&self, path: &Path, metadata: &Metadata) {
        let Recorded { files, has_been_read } = &mut *lock(&self.0);
        files.entry(path.to_owned()).or_insert_with(|| (!*has_been_read).then(|| Stamp::of(metadata)));
    }

    /// Ends one reading of all files, and refuses that reading if any file has changed.
    pub fn verify(&self) -> Result<()> {
        let mut state = lock(&self.0);
        state.has_been_read = true;
        let has_changed = |(path, stamp): &(&PathBuf, &Option<Stamp>)| {
            !path.metadata().is_ok_and(|now| **stamp == Some(Stamp::of(&now)))
        };
        match state.files.iter().find(has_changed) {
            Some((path, _)) => Err(Error::new(CHANGED).in_file(path.display())),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_rewritten_removed_or_new_since_the_first_reading_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let [path, other] = ["a", "b"].map(|name| folder.path().join(name));
        let rewrite = |_: &Stamps| std::fs::write(&path, "two").unwrap();
        let remove = |_: &Stamps| std::fs::remove_file(&path).unwrap();
        let add = |stamps: &Stamps| stamps.record(&other, &other.metadata().unwrap());
        std::fs::write(&other, "").unwrap();
        for change in [&rewrite as &dyn Fn(&Stamps), &remove, &add] {
            std::fs::write(&path, "one").unwrap();
            std::fs::File::options()
                .write(true)
                .open(&path)
                .unwrap()
                .set_modified(SystemTime::UNIX_EPOCH)
                .unwrap();
            let stamps = Stamps::default();
            stamps.record(&path, &path.metadata().unwrap());
            stamps.verify().unwrap();
            change(&stamps);
            assert_eq!(stamps.verify().unwrap_err().cause(), CHANGED);
        }
    }
}
