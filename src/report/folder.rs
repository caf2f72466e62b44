//! Makes a report folder appear whole or not at all.
//!
//! The files are written to a hidden folder beside it, and the two then change places in one step.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::tables::TABLES;
use crate::error::{Error, Result, bail};
use crate::input::is_report;

pub struct Staging {
    target: PathBuf,
    path: PathBuf,
    /// Held while this run lives; a staging folder that can be locked was left by a dead one.
    _lock: Option<File>,
}

impl Staging {
    /// Fails if the report could not be put at `target`.
    pub fn new(target: &Path) -> Result<Self> {
        Self::create(target).map_err(|error| error.in_file(target.display()))
    }

    fn create(target: &Path) -> Result<Self> {
        let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
        let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else {
            bail!("this cannot be a report folder; give another with -o")
        };
        check_replaceable(&target)?;
        let unwritable = |error| {
            Error::new(format!(
                "the report cannot be written in {} ({error}); give another place with -o",
                parent.display()
            ))
        };
        fs::create_dir_all(parent).map_err(unwritable)?;
        let prefix = format!(".{}.idn-audit-", name.to_string_lossy());
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(&prefix) && lock(&entry.path()).is_some() {
                clear(&entry.path(), &target);
            }
        }
        let path = tempfile::Builder::new()
            .prefix(&prefix)
            .tempdir_in(parent)
            .map_err(|error| unwritable(error.kind().into()))?
            .keep();
        Ok(Self { _lock: lock(&path), path, target })
    }

    pub(super) fn write(&self, name: &str, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        let written = File::create(self.path.join(name)).map_err(Error::from).and_then(|mut file| {
            write(&mut file)?;
            // The earlier report must not go before this one is on the disk.
            Ok(file.sync_data()?)
        });
        written.map_err(|error| {
            Error::new(format!("{name} cannot be written ({error}); any earlier report is untouched"))
                .in_file(self.target.display())
        })
    }

    pub(super) fn commit(self) -> Result<()> {
        check_replaceable(&self.target)?;
        let moved = match self.target.metadata() {
            Ok(earlier) => fs::set_permissions(&self.path, earlier.permissions())
                .and_then(|()| exchange(&self.path, &self.target)),
            Err(_) => fs::rename(&self.path, &self.target),
        };
        moved.map_err(|error| Error::new(format!("the report cannot be put in place ({error}); if this is a mount point, give a folder inside it with -o")))
    }
}

impl Drop for Staging {
    /// Removes the unfinished report, or after a commit the earlier one.
    fn drop(&mut self) {
        clear(&self.path, &self.target);
    }
}

fn check_replaceable(target: &Path) -> Result<()> {
    if !target.exists() {
        return Ok(());
    } else if !target.is_dir() {
        bail!("this is a file, and the report is a folder; give another with -o");
    } else if !is_report(target) && fs::read_dir(target)?.next().is_some() {
        bail!("the folder is neither empty nor an earlier report, so it is left alone; give another with -o");
    }
    #[cfg(unix)]
    if rustix::fs::access(target, rustix::fs::Access::WRITE_OK).is_err() {
        bail!("the folder is not writable, so it is left alone; give another with -o");
    }
    Ok(())
}

fn lock(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|folder| folder.try_lock().is_ok())
}

/// Deletes a report's own files. Whatever else the user kept among them goes to `target`.
fn clear(folder: &Path, target: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_table = |(stem, kind)| {
            TABLES.iter().any(|table| table.name == stem) && ["parquet", "csv"].contains(&kind)
        };
        if name == "summary.json" || name == "report.html" || name.split_once('.').is_some_and(is_table) {
            let _ = fs::remove_file(entry.path());
        } else if !target.join(entry.file_name()).exists() {
            let _ = fs::rename(entry.path(), target.join(entry.file_name()));
        }
    }
    let _ = fs::remove_dir(folder);
}

fn exchange(staging: &Path, target: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, staging, CWD, target, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    // Without an exchange, a kill between these steps leaves the earlier report whole under this name.
    let earlier = target.with_added_extension("earlier");
    fs::rename(target, &earlier)?;
    fs::rename(staging, target).inspect_err(|_| _ = fs::rename(&earlier, target))?;
    fs::rename(&earlier, staging)
}
