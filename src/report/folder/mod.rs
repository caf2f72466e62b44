//! Replaces our files in a folder all at once, and touches nothing else there.
//!
//! The files are written to a hidden work folder. A new folder is then renamed into place. One that
//! exists stays where it is, with its owner and mode, and [`swap`] changes the files within it.

mod swap;
mod syncer;
mod system;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, bail};
use crate::words::clip;
use swap::{Swap, WORK};
use syncer::Syncer;
pub(super) use system::copy_access;

pub type FileNames = BTreeSet<String>;

/// Files on their way into a folder. While it lives, any other run that writes there waits.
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
    /// `find_own` lists the files of an existing folder that an earlier run wrote.
    pub fn new(
        target: &Path,
        planned: FileNames,
        find_own: impl FnOnce(&Path) -> Result<FileNames>,
    ) -> Result<Self> {
        let create = || {
            let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
            let work = Work::claim(&target)?;
            let earlier = if work.is_inside { find_own(&target)? } else { FileNames::new() };
            let staging = Self { target, work, earlier, planned, syncer: Syncer::start()? };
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

    pub(super) fn write(&self, name: &str, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        let path = self.work.path.join(swap::NEW).join(name);
        let written = File::create(&path).map_err(Error::from).and_then(|mut file| {
            if self.earlier.contains(name) {
                system::copy_access(&self.target.join(name), &path);
            }
            self.syncer.begin(name, file.try_clone()?);
            write(&mut file)?;
            self.syncer.end(name);
            Ok(())
        });
        written.map_err(|error| unwritten(name, error).in_file(self.target.display()))
    }

    pub(super) fn commit(mut self) -> Result<()> {
        // The earlier files must not go before these are on the disk.
        let synced = self.syncer.finish().map_err(|(name, error)| unwritten(&name, error));
        let commit = || {
            self.check_replaceable()?;
            self.put_in_place().map_err(|error| {
                Error::new(format!("the new files cannot be put in place ({error}); run this again"))
            })
        };
        synced.and_then(|()| commit()).map_err(|error| error.in_file(self.target.display()))
    }

    fn put_in_place(&self) -> io::Result<()> {
        if self.work.is_inside {
            return Swap::new(&self.target).replace(&self.earlier);
        }
        let new = self.work.path.join(swap::NEW);
        system::sync_folder(&new)?;
        fs::rename(new, &self.target)?;
        self.target.parent().map_or(Ok(()), system::sync_folder)
    }
}

fn unwritten(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{name} cannot be written ({cause}); the folder is as it was"))
}

/// Whether a folder holds nothing but what a new volume has, and our work folder.
pub(super) fn is_empty(folder: &Path) -> Result<bool> {
    Ok(fs::read_dir(folder)?
        .flatten()
        .all(|entry| entry.file_name() == WORK || entry.file_name() == "lost+found"))
}

/// The work folder: in the target if that exists, and else beside it.
struct Work {
    path: PathBuf,
    is_inside: bool,
    _lock: File,
}

impl Work {
    const LOCK: &str = "lock";

    fn claim(target: &Path) -> Result<Self> {
        loop {
            let is_inside = target.is_dir();
            let (home, name) = match (target.parent(), target.file_name()) {
                _ if is_inside => (target, WORK.to_owned()),
                _ if target.metadata().is_ok_and(|found| !found.is_dir()) => {
                    bail!("this is a file, not a folder; give another with -o")
                }
                _ if target.is_symlink() => bail!("this link leads nowhere; give another folder with -o"),
                (Some(parent), Some(name)) => {
                    (parent, format!(".{}{WORK}", clip(&name.to_string_lossy(), 50)))
                }
                _ => bail!("no folder can have this name; give another with -o"),
            };
            let unwritable = |error: io::Error| {
                Error::new(format!(
                    "files cannot be written in {} ({error}); give another place with -o",
                    home.display()
                ))
            };
            let path = home.join(name);
            swap::refuse_strangers(&path, Self::LOCK)?;
            fs::create_dir_all(&path).map_err(unwritable)?;
            let Some(lock) = system::lock(&path.join(Self::LOCK)).map_err(unwritable)? else { continue };
            let work = Self { path, is_inside, _lock: lock };
            // The run that this one waited for may have made the folder.
            if target.is_dir() == is_inside {
                work.prepare(target).map_err(unwritable)?;
                return Ok(work);
            }
        }
    }

    fn prepare(&self, target: &Path) -> io::Result<()> {
        self.clear()?;
        if !self.is_inside {
            return fs::create_dir(self.path.join(swap::NEW));
        }
        // Whoever can use the folder must be able to read, and to finish, what a killed run leaves.
        system::copy_access(target, &self.path);
        for name in [swap::NEW, swap::OLD] {
            fs::create_dir(self.path.join(name))?;
            system::copy_access(target, &self.path.join(name));
        }
        Ok(())
    }

    fn clear(&self) -> io::Result<()> {
        match self.path.parent() {
            Some(target) if self.is_inside => Swap::new(target).settle(),
            _ => system::remove(&self.path.join(swap::NEW)),
        }
    }
}

impl Drop for Work {
    /// What cannot be cleared now is left for the next run.
    fn drop(&mut self) {
        let _ = self.clear();
        let _ = fs::remove_file(self.path.join(Self::LOCK));
        let _ = fs::remove_dir(&self.path);
    }
}
