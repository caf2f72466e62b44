//! Replaces our files in a folder all at once, and touches nothing else there.
//!
//! The files are first written to a hidden *work folder*, which is called *staging*. If the target folder is new, it
//! is then renamed into place. An existing folder stays where it is, with its owner and mode, and [`swap`] changes
//! the files within it.

mod swap;
mod syncer;
mod system;
mod work;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, bail};
use crate::input::Progress;
use swap::{Swap, WORK};
use syncer::Syncer;
pub use system::Visibility;
use work::Work;

pub type FileNames = BTreeSet<String>;

/// Files on their way into a folder. While this value lives, any other run that writes to the folder waits.
pub struct Staging {
    target: PathBuf,
    work: Work,
    /// The files in the folder that the new ones replace.
    earlier: FileNames,
    planned: FileNames,
    syncer: Syncer,
}

impl Staging {
    /// Finishes what a killed run left, and fails if the `planned` files could not be put in `target`.
    /// `find_own` lists the files of an existing folder that an earlier run wrote. `access` is for a
    /// folder that does not exist yet.
    pub fn new(
        target: &Path,
        planned: FileNames,
        access: Visibility,
        find_own: impl FnOnce(&Path) -> Result<FileNames>,
    ) -> Result<Self> {
        let create = || {
            let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
            let work = Work::for_folder(&target, access)?;
            let earlier = if work.is_inside { find_own(&target)? } else { FileNames::new() };
            let syncer = Syncer::start(&work.new_files(), planned.len())?;
            let staging = Self { target, work, earlier, planned, syncer };
            staging.check_replaceable()?;
            Ok(staging)
        };
        create().map_err(|error: Error| error.in_file(target.display()))
    }

    fn check_replaceable(&self) -> Result<()> {
        let is_taken = |name: &&String| self.target.join(name).symlink_metadata().is_ok();
        if let Some(name) = self.planned.difference(&self.earlier).find(is_taken) {
            bail!(
                "{name} is a file of yours, and would be overwritten; move it, or give another folder with -o"
            );
        }
        if let Some(name) = self.earlier.iter().find(|name| system::is_protected(&self.target, name)) {
            bail!("{name} is another user's, and only they can replace it; give another folder with -o");
        }
        Ok(())
    }

    pub(super) fn is_planned(&self, name: &str) -> bool {
        self.planned.contains(name)
    }

    /// Writes one new file. The file keeps the owner and mode of the file that it replaces. A file that is new in a
    /// report gets the owner and mode of the report's summary.
    pub(super) fn write<T>(&self, name: &str, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        let path = self.work.new_files().join(name);
        let created = match [name, swap::SEAL].into_iter().find(|&model| self.earlier.contains(model)) {
            Some(model) => system::create_file_like(&path, &self.target.join(model)),
            None => system::create_file(&path, Visibility::Usual),
        };
        let written = created.map_err(Error::from).and_then(|mut file| {
            self.syncer.begin(name, &file)?;
            let result = write(&mut file)?;
            self.syncer.end(name);
            Ok(result)
        });
        written.map_err(|error| unwritten(name, error).in_file(self.target.display()))
    }

    /// Puts the new files in place, unless the run has been stopped.
    pub(super) fn commit(mut self, progress: &Progress) -> Result<()> {
        // The earlier files must not be removed before the new ones are on the disk.
        let synced = self.syncer.finish().map_err(|(name, error)| unwritten(&name, error));
        let commit = || {
            self.check_replaceable()?;
            progress.check()?;
            self.turn().map_err(|error| {
                Error::new(format!("the new files cannot be put in place ({error}); run this again"))
            })?;
            self.finish().map_err(|error| unfinished("the new files are", &error))
        };
        synced.and_then(|()| commit()).map_err(|error| error.in_file(self.target.display()))
    }

    fn turn(&self) -> io::Result<()> {
        if self.work.is_inside {
            return Swap::new(&self.target).turn(&self.earlier);
        }
        system::sync_folder(&self.work.new_files())?;
        fs::rename(self.work.new_files(), &self.target)
    }

    fn finish(&self) -> io::Result<()> {
        if self.work.is_inside { Swap::new(&self.target).finish() } else { sync_parent(&self.target) }
    }
}

/// One file on its way into place. While this value lives, any other run that replaces the file waits.
pub struct FileStaging {
    target: PathBuf,
    work: Work,
}

impl FileStaging {
    /// Removes what a killed run left. If `target` is a link, the file that it leads to is replaced.
    pub fn new(target: &Path) -> Result<Self> {
        let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
        Ok(Self { work: Work::for_file(&target)?, target })
    }

    /// Replaces the file, if `check` accepts the new content at its temporary path. An existing file keeps its owner
    /// and mode, and a new file is readable only by its owner.
    pub fn commit(self, content: &[u8], check: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let path = self.work.new_files().join("file");
        let write = || {
            let mut file = system::create_file_like(&path, &self.target)?;
            file.write_all(content)?;
            system::synced(file.sync_all())
        };
        let failed = |error| Error::new(format!("the file cannot be written ({error}), and is as it was"));
        write().map_err(failed)?;
        check(&path)?;
        fs::rename(&path, &self.target).map_err(failed)?;
        sync_parent(&self.target).map_err(|error| unfinished("the new file is", &error))
    }
}

fn sync_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), system::sync_folder)
}

fn unfinished(subject: &str, cause: &io::Error) -> Error {
    Error::new(format!("{subject} in place, but a step after that failed ({cause}); check the disk"))
}

fn unwritten(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{name} cannot be written ({cause}); the folder is as it was"))
}

/// Whether an entry of a folder can be a report or a part of one. A new volume has `lost+found`, and a killed run may
/// leave hidden files.
pub fn is_content(name: &OsStr) -> bool {
    name != "lost+found" && !name.as_encoded_bytes().starts_with(b".")
}

/// Whether a folder holds nothing but what a new volume has, and our work folder.
pub(super) fn is_empty(folder: &Path) -> Result<bool> {
    Ok(fs::read_dir(folder)?
        .flatten()
        .all(|entry| entry.file_name() == WORK || entry.file_name() == "lost+found"))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// A folder whose one file is about to be replaced.
    fn staged() -> (tempfile::TempDir, Staging) {
        let target = tempfile::tempdir().unwrap();
        fs::write(target.path().join("table"), "old").unwrap();
        let names = || FileNames::from(["table".to_owned()]);
        let staging = Staging::new(target.path(), names(), Visibility::Usual, |_| Ok(names())).unwrap();
        staging.write("table", |file| Ok(file.write_all(b"new")?)).unwrap();
        (target, staging)
    }

    #[test]
    fn a_stop_after_the_last_file_is_written_still_keeps_the_earlier_files() {
        let ((target, staging), progress) = (staged(), Progress::default());
        progress.stop();
        assert_eq!(staging.commit(&progress).unwrap_err().kind(), crate::ErrorKind::Stopped);
        assert_eq!(fs::read_to_string(target.path().join("table")).unwrap(), "old");
    }

    #[test]
    fn an_error_after_the_turn_says_that_the_new_files_are_in_place() {
        let (target, staging) = staged();
        // A folder cannot be renamed over the link that stands for it, so the steps after the turn fail.
        fs::create_dir(staging.work.new_files().join("folder")).unwrap();
        let error = staging.commit(&Progress::default()).unwrap_err();
        assert!(error.cause().starts_with("the new files are in place"), "{error}");
        assert_eq!(fs::read_to_string(target.path().join("table")).unwrap(), "new");
    }
}
