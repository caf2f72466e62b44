//! The hidden *work folder*, in which a run writes its new files. Its lock makes runs take turns.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::swap::{self, Swap, WORK};
use super::system::{self, Visibility};
use crate::error::{Error, Result, bail};
use crate::text::clip;

const LOCK: &str = "lock";

/// A work folder whose lock this run holds.
pub struct Work {
    path: PathBuf,
    /// The work folder is inside the target, which is an existing folder. Otherwise it is beside the target.
    pub is_inside: bool,
    lock: Option<File>,
}

impl Work {
    /// Takes the work folder for a target folder. `access` applies if the target does not exist yet.
    pub fn for_folder(target: &Path, access: Visibility) -> Result<Self> {
        loop {
            let is_inside = target.is_dir();
            let path = match beside(target) {
                _ if is_inside => target.join(WORK),
                _ if target.metadata().is_ok_and(|found| !found.is_dir()) => {
                    bail!("this is a file, not a folder; give another with -o")
                }
                _ if target.is_symlink() => bail!("this link leads nowhere; give another folder with -o"),
                Some(path) => path,
                None => bail!("no folder can have this name; give another with -o"),
            };
            // The run that this one waited for may have made the folder.
            if let Some(work) = Self::lock(path, is_inside)?.filter(|_| target.is_dir() == is_inside) {
                work.prepare(target, access).map_err(|error| unwritable(&work.path, &error))?;
                return Ok(work);
            }
        }
    }

    /// Only this user can read the new file until it is in place, so a killed run leaves no readable copy.
    pub fn for_file(target: &Path) -> Result<Self> {
        let Some(path) = beside(target).filter(|_| !target.is_dir()) else {
            bail!("this is a folder, not a file; give another with -o")
        };
        loop {
            if let Some(work) = Self::lock(path.clone(), false)? {
                work.prepare(target, Visibility::OwnerOnly).map_err(|error| unwritable(&path, &error))?;
                return Ok(work);
            }
        }
    }

    /// The folder that the new files are written to.
    pub fn new_files(&self) -> PathBuf {
        self.path.join(swap::NEW)
    }

    /// Waits for the lock. Returns `None` if the run that held the lock has removed the work folder meanwhile.
    fn lock(path: PathBuf, is_inside: bool) -> Result<Option<Self>> {
        swap::refuse_foreign_links(&path, LOCK)?;
        let home = path.parent().unwrap_or(&path);
        fs::create_dir_all(home).map_err(|error| unwritable(&path, &error))?;
        let locked = match fs::create_dir(&path) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
            _ => system::lock(&path.join(LOCK)),
        };
        let lock = locked.map_err(|error| unwritable(&path, &error))?;
        Ok(lock.map(|lock| Self { path, is_inside, lock: Some(lock) }))
    }

    fn prepare(&self, target: &Path, access: Visibility) -> io::Result<()> {
        self.clear()?;
        if !self.is_inside {
            return system::create_folder(&self.new_files(), access);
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
            _ => system::remove(&self.new_files()),
        }
    }

    /// Clears the work folder and gives up the lock. What cannot be cleared now is left for the next run.
    ///
    /// NFS keeps a removed file under another name for as long as it is open, so the folder is not empty
    /// until the lock is closed.
    fn release(&mut self) {
        let Some(lock) = self.lock.take() else { return };
        let _ = self.clear();
        let _ = fs::remove_file(self.path.join(LOCK));
        drop(lock);
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        self.release();
        let _ = fs::remove_dir(&self.path);
    }
}

/// The path of a work folder beside the target.
fn beside(target: &Path) -> Option<PathBuf> {
    Some(target.parent()?.join(format!(".{}{WORK}", clip(&target.file_name()?.to_string_lossy(), 50))))
}

fn unwritable(work: &Path, error: &io::Error) -> Error {
    let home = work.parent().unwrap_or(work).display();
    Error::new(format!("files cannot be written in {home} ({error}); give another place with -o"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_is_closed_before_the_work_folder_is_removed() {
        let scratch = tempfile::tempdir().unwrap();
        let mut work = Work::for_folder(scratch.path(), Visibility::Usual).unwrap();
        let (path, other) = (work.path.clone(), File::open(work.path.join(LOCK)).unwrap());
        assert!(other.try_lock().is_err());
        work.release();
        assert!(other.try_lock().is_ok() && path.is_dir());
        drop((other, work));
        assert!(!path.exists());
    }
}
