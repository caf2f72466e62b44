//! Turns the given paths into a list of files, by walking folders and zip and tar archives.
//!
//! A *member* is a file inside an archive. Nothing is ever written to a path that an archive names.

mod lake;
mod listing;
mod tar;
mod zip;

use std::path::{Path, PathBuf};

use hashbrown::HashSet;

use self::listing::{Listing, has_report_file_names, is_debris};
use self::tar::Tar;
pub use self::zip::Zip;
use super::bytes::HEAD;
use super::file::{Access, File};
use super::member::ArchiveMember;
use super::signature::{self, Signature};
use super::store::Store;
use crate::error::{Error, Result, bail};
use crate::text::quoted;

/// How many archives may lie within each other.
const MAX_DEPTH: usize = 3;
const SUCCESS: &str = "_SUCCESS";

pub enum Found {
    File(File),
    /// An archive. Its members follow it in [`Walk::found`].
    Archive {
        file: File,
        signature: Signature,
        /// Why parts of the archive cannot be read.
        faults: Vec<String>,
    },
}

/// All files and archives that the given paths stand for, in order.
#[derive(Default)]
pub struct Walk {
    pub found: Vec<Found>,
    pub warnings: Vec<String>,
    /// The files and folders that `--ignore` left out.
    pub ignored: Vec<PathBuf>,
    /// The folders in archives that hold a `_SUCCESS` file.
    finished: HashSet<PathBuf>,
}

/// A function that is offered each large member of a tar archive as it streams by, and returns whether it has
/// read the member. A member that it does not read is kept in a temporary file.
pub type Passing<'a> = &'a mut dyn FnMut(&File) -> Result<bool>;

struct Walker<'a> {
    walk: Walk,
    aside: Store,
    passing: Passing<'a>,
}

pub fn walk(given: &[File], passing: Passing) -> Result<Walk> {
    let aside = Store::temporary();
    let mut walker = Walker { walk: Walk::default(), aside, passing };
    for file in given {
        if walker.ignores(&file.path, &file.access) {
            continue;
        }
        lake::refuse_log(&file.path)?;
        lake::refuse_part(&file.path)?;
        let is_folder = file.is_on_disk() && file.path.is_dir();
        let outcome = if is_folder { walker.folder(file) } else { walker.file(file.clone(), 0) };
        outcome.map_err(|error| error.in_file(file.path.display()))?;
    }
    Ok(walker.walk)
}

impl Found {
    pub fn file(&self) -> &File {
        let (Self::File(file) | Self::Archive { file, .. }) = self;
        file
    }
}

impl Walk {
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.found.iter().filter_map(|found| if let Found::File(file) = found { Some(file) } else { None })
    }

    /// Whether Spark or Hadoop has marked the export that a file belongs to as whole.
    pub fn lies_beside_success(&self, file: &File) -> bool {
        let is_partition =
            |folder: &Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'='));
        let mut folders = std::iter::successors(file.path.parent(), |folder| {
            folder.parent().filter(|_| is_partition(folder))
        });
        file.path != Path::new("-")
            && folders.any(|folder| self.finished.contains(folder) || folder.join(SUCCESS).is_file())
    }

    /// The files at the relative path `name` from the folder of `other`. An archive may have several
    /// different members at one path.
    pub fn beside(&self, other: &File, name: &Path) -> Vec<File> {
        let path = other.path.parent().unwrap_or(Path::new("")).join(name);
        if path.is_file() {
            return File::at(&path, &other.access).into_iter().map(File::found).collect();
        }
        let mut members: Vec<File> = self.files().filter(|file| file.path == path).cloned().collect();
        if members.len() > 1 {
            let mut seen = HashSet::new();
            members.retain(|member| member.sha256().is_none_or(|sum| seen.insert(sum)));
        }
        members
    }
}

impl Walker<'_> {
    /// Whether `--ignore` names the end of this path. An ignored path is recorded.
    fn ignores(&mut self, path: &Path, access: &Access) -> bool {
        let is_named = access.ignored.iter().any(|name| !name.is_empty() && path.ends_with(name));
        if is_named && self.walk.ignored.last().is_none_or(|last| last != path) {
            self.walk.ignored.push(path.to_owned());
        }
        is_named
    }

    /// Whether what lies at `inner`, within a folder or an archive, may be data.
    fn admits(&mut self, outer: &File, inner: &Path) -> Result<bool> {
        let path = outer.path.join(inner);
        let mut folders = inner.ancestors().filter(|part| !part.as_os_str().is_empty());
        if folders.any(|part| self.ignores(&outer.path.join(part), &outer.access)) {
            return Ok(false);
        }
        lake::refuse_log(&path)?;
        if path.ends_with(SUCCESS) {
            self.walk.finished.extend(path.parent().map(Path::to_owned));
        }
        Ok(!is_debris(inner))
    }

    fn folder(&mut self, folder: &File) -> Result<()> {
        let before = self.walk.found.len();
        let mut entries =
            walkdir::WalkDir::new(&folder.path).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = entry.map_err(Error::new)?;
            let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
            let is_admitted = self.admits(folder, path.strip_prefix(&folder.path).unwrap_or(path))?;
            if is_folder && (!is_admitted || has_report_file_names(path, Path::is_file)) {
                entries.skip_current_dir();
            } else if is_admitted && !is_folder {
                let file = File::at(path, &folder.access).map_err(|error| error.in_file(path.display()))?;
                self.file(file.found(), 0)?;
            }
        }
        if self.walk.found.len() == before {
            bail!("the folder is empty, apart from reports and what is ignored");
        }
        Ok(())
    }

    /// Adds a file, or an archive and its members. `depth` counts the archives around the file. A damaged
    /// file is no error here, because the damage is reported when the file is read.
    fn file(&mut self, mut file: File, depth: usize) -> Result<()> {
        let place = self.walk.found.len();
        let signature = file.peek(HEAD).ok().and_then(|head| signature::binary(&head.bytes));
        let listing = match signature {
            Some(Signature::Tar) => Some(self.tar(&file)?),
            Some(Signature::Zip) => {
                file = file.kept()?;
                let zip = file.open().and_then(Zip::open).ok().filter(|zip| !zip.is_workbook());
                zip.and_then(|mut zip| zip.listing().ok())
            }
            _ => None,
        };
        let (Some(signature), Some(mut listing)) = (signature, listing) else {
            self.walk.found.push(Found::File(file));
            return Ok(());
        };
        if depth == MAX_DEPTH {
            bail!("archives lie within each other past the limit of {MAX_DEPTH}; unpack the outer one");
        }
        listing.tidy();
        for same in listing.members.chunk_by(|one, other| one.0 == other.0) {
            let inner = &same[0].0;
            if !self.admits(&file, inner)? {
                continue;
            } else if same.len() > 1 {
                let (archive, name) = (file.path.display(), quoted(&inner.to_string_lossy()));
                self.walk
                    .warnings
                    .push(format!("{archive}: {} members are named {name}, and all are read", same.len()));
            }
            for (_, member) in same {
                self.file(
                    File::of_member(file.path.join(inner), member.clone(), &file.access).found(),
                    depth + 1,
                )?;
            }
        }
        if self.walk.found.len() == place && listing.streamed.is_empty() && listing.faults.is_empty() {
            listing
                .faults
                .push("the archive holds no file to audit; check the export that made it".to_owned());
        }
        self.walk.found.insert(place, Found::Archive { file, signature, faults: listing.faults });
        Ok(())
    }

    fn tar(&mut self, archive: &File) -> Result<Listing> {
        let (mut tar, mut listing) = (Tar::new(archive.open()?), Listing::default());
        while let Some((inner, content)) = tar.next_entry(&mut listing) {
            if !self.admits(archive, &inner)? {
                continue;
            }
            let file = File::of_stream(archive.path.join(&inner), content, &archive.access).found();
            if !file.can_reopen()
                && (self.passing)(&file).map_err(|error| error.in_file(file.path.display()))?
            {
                listing.streamed.push(inner);
            } else {
                listing.members.push((inner, ArchiveMember::keep(file.open_raw()?, &self.aside)?));
            }
        }
        Ok(listing)
    }
}
