//! The calls to the operating system that writing a folder needs: locks, syncs, modes and links.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// Waits for the lock on a file. Returns `None` if the run that held the lock has removed the file.
pub fn lock(path: &Path) -> io::Result<Option<File>> {
    // Windows locks only a file that is open for reading or writing, and appending is neither.
    let opened = File::options().read(true).write(true).create(true).truncate(false).open(path);
    let file = match opened.or_else(|error| File::open(path).map_err(|_| error)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        opened => opened?,
    };
    // Some network file systems have no locks, and a run on its own needs none.
    let _ = file.lock();
    #[cfg(unix)]
    if path.metadata().map(|now| now.ino()).ok() != Some(file.metadata()?.ino()) {
        return Ok(None);
    }
    Ok(Some(file))
}

/// Treats a sync as done where the file system has no way to sync, as on some SMB shares.
pub fn synced(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        // On macOS, ENOTSUP differs from EOPNOTSUPP, and the standard library gives it no kind.
        #[cfg(unix)]
        Err(error) if rustix::io::Errno::from_io_error(&error) == Some(rustix::io::Errno::NOTSUP) => Ok(()),
        result => result,
    }
}

/// Puts a folder's list of files on the disk, where the system can.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    File::open(path).map_or(Ok(()), |folder| synced(folder.sync_all()))
}

/// A file system on which one call of `syncfs` does all that a call of `fsync` for each file would.
///
/// The file system must be on a local disk. Linux must be 5.8 or later, where `syncfs` reports every write that has
/// failed since its descriptor was opened (see syncfs(2)). So this value has to be made before the files are written.
pub struct FileSystem(File);

impl FileSystem {
    /// Returns `None` if `syncfs` is not known to be safe on the folder's file system.
    #[cfg(target_os = "linux")]
    pub fn of(folder: &Path) -> Option<Self> {
        /// The magic numbers of ext4, XFS, Btrfs and tmpfs, from statfs(2).
        const LOCAL: [u32; 4] = [0xEF53, 0x5846_5342, 0x9123_683E, 0x0102_1994];
        let release = fs::read_to_string("/proc/sys/kernel/osrelease").ok()?;
        let mut numbers = release.split(|c: char| !c.is_ascii_digit()).map(str::parse::<u32>);
        let version = (numbers.next()?.ok()?, numbers.next()?.ok()?);
        let folder = File::open(folder).ok()?;
        let kind = rustix::fs::fstatfs(&folder).ok()?.f_type as u32;
        (version >= (5, 8) && LOCAL.contains(&kind)).then_some(Self(folder))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn of(_: &Path) -> Option<Self> {
        None
    }

    pub fn sync(&self) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        rustix::fs::syncfs(&self.0)?;
        self.0.sync_all()
    }
}

/// Who may read a new file or folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    /// Whoever the umask allows.
    Usual,
    OwnerOnly,
}

pub fn create_folder(path: &Path, access: Visibility) -> io::Result<()> {
    let builder = &mut fs::DirBuilder::new();
    if access == Visibility::OwnerOnly {
        #[cfg(unix)]
        builder.mode(0o700);
    }
    builder.create(path)
}

/// Creates a file with its final mode, because whoever has opened a file can still read it after its mode changes.
pub fn create_file(path: &Path, access: Visibility) -> io::Result<File> {
    let mut options = File::options();
    if access == Visibility::OwnerOnly {
        #[cfg(unix)]
        options.mode(0o600);
    }
    options.write(true).create_new(true).open(path)
}

/// Creates a file with the owner, group and mode of `model`, as far as this user may.
pub fn create_file_like(path: &Path, model: &Path) -> io::Result<File> {
    let file = create_file(path, Visibility::OwnerOnly)?;
    copy_access(model, path);
    Ok(file)
}

/// Gives `to` the owner, group and mode of `from`, as far as this user may.
pub fn copy_access(from: &Path, to: &Path) {
    let Ok(model) = from.metadata() else { return };
    #[cfg(unix)]
    {
        let _ = std::os::unix::fs::chown(to, None, Some(model.gid()));
        let _ = std::os::unix::fs::chown(to, Some(model.uid()), None);
        if to.metadata().is_ok_and(|own| own.is_file() && own.gid() != model.gid()) {
            // The file could not get the model's group, so its own group gets only the rights that the model gives to
            // everyone.
            let mode = model.mode() & (!0o070 | (model.mode() & 0o007) << 3);
            let _ = fs::set_permissions(to, fs::Permissions::from_mode(mode));
            return;
        }
    }
    let _ = fs::set_permissions(to, model.permissions());
}

/// Whether the folder's sticky bit keeps this user from replacing a file.
#[cfg(unix)]
pub fn is_protected(folder: &Path, name: &str) -> bool {
    const STICKY: u32 = 0o1000;
    let (Ok(file), Ok(folder)) = (folder.join(name).metadata(), folder.metadata()) else { return false };
    let user = rustix::process::geteuid().as_raw();
    folder.mode() & STICKY != 0 && ![0, folder.uid(), file.uid()].contains(&user)
}

#[cfg(not(unix))]
pub fn is_protected(_: &Path, _: &str) -> bool {
    false
}

#[cfg(unix)]
pub fn symlink(to: &Path, at: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(to, at)
}

#[cfg(not(unix))]
pub fn symlink(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// Removes a file, a link or a whole folder, if it is there.
pub fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn the_lock_is_held_on_a_file_open_for_reading_as_windows_requires() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path().join("lock");
        let mut held = lock(&path).unwrap().unwrap();
        assert_eq!(held.read(&mut [0]).unwrap(), 0);
        assert!(matches!(File::open(&path).unwrap().try_lock(), Err(fs::TryLockError::WouldBlock)));
    }
}
