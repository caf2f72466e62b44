//! One walker for folders, zip and tar. Nothing is written to a path that an archive names.

mod lake;
mod listing;
mod tar;
mod zip;

use std::path::{Path, PathBuf};

use hashbrown::HashSet;

pub use self::listing::is_hidden;
use self::listing::{Listing, is_debris, is_report};
use self::tar::Tar;
pub use self::zip::Zip;
use super::bytes::HEAD;
use super::file::File;
use super::member::Member;
use super::signature::{self, Signature};
use super::store::Store;
use crate::error::{Error, Result, bail};
use crate::words::{count, quoted};

/// How many archives may lie within each other.
const MAX_DEPTH: usize = 3;

pub enum Found {
    File(File),
    /// Its members follow it.
    Archive {
        file: File,
        signature: Signature,
        /// Why some of it cannot be read.
        faults: Vec<String>,
    },
}

/// All that some paths stand for, in order.
#[derive(Default)]
pub struct Walk {
    pub found: Vec<Found>,
    pub warnings: Vec<String>,
}

/// Is offered each large member of a tar archive as it streams by, and tells whether it has read it.
/// The others wait in a temporary file.
pub type Passing<'a> = &'a mut dyn FnMut(&File) -> Result<bool>;

struct Walker<'a> {
    walk: Walk,
    hidden_folders: Vec<PathBuf>,
    aside: Store,
    passing: Passing<'a>,
}

pub fn walk(given: &[File], passing: Passing) -> Result<Walk> {
    let aside = Store::temporary();
    let mut walker = Walker { walk: Walk::default(), hidden_folders: Vec::new(), aside, passing };
    for file in given {
        lake::refuse_log(&file.path)?;
        if let Some(doubt) =
            lake::doubt_about(&file.path).filter(|doubt| !walker.walk.warnings.contains(doubt))
        {
            walker.walk.warnings.push(doubt);
        }
        let is_folder = file.is_on_disk() && file.path.is_dir();
        let outcome = if is_folder { walker.folder(file) } else { walker.file(file.clone(), 0) };
        outcome.map_err(|error| error.in_file(file.path.display()))?;
    }
    walker.hidden_folders.dedup();
    if let Some(first) = walker.hidden_folders.first() {
        walker.walk.warnings.push(format!(
            "{}: a folder whose name starts with a dot is passed over ({}); to audit it, give its own path",
            first.display(),
            count(walker.hidden_folders.len() as u64, "folder")
        ));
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

    /// The files with this relative path from the folder that another is in. An archive may have several that differ.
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
    /// Whether what lies at `inner`, within a folder or an archive, may be data.
    fn admits(&mut self, outer: &Path, inner: &Path, is_folder: bool) -> Result<bool> {
        lake::refuse_log(&outer.join(inner))?;
        if is_debris(inner) {
            return Ok(false);
        }
        let hidden = inner.ancestors().skip(usize::from(!is_folder)).find(|folder| is_hidden(folder));
        if let Some(folder) = hidden {
            self.hidden_folders.push(outer.join(folder));
        }
        Ok(hidden.is_none())
    }

    fn folder(&mut self, folder: &File) -> Result<()> {
        let before = self.walk.found.len();
        let mut entries =
            walkdir::WalkDir::new(&folder.path).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = entry.map_err(Error::new)?;
            let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
            let is_admitted =
                self.admits(&folder.path, path.strip_prefix(&folder.path).unwrap_or(path), is_folder)?;
            if is_folder && (!is_admitted || is_report(path, Path::is_file)) {
                entries.skip_current_dir();
            } else if is_admitted && !is_folder {
                let file = File::at(path, &folder.access).map_err(|error| error.in_file(path.display()))?;
                self.file(file.found(), 0)?;
            }
        }
        if self.walk.found.len() == before {
            bail!("the folder is empty, apart from reports and hidden folders");
        }
        Ok(())
    }

    /// `depth` counts the archives around it. What is wrong with a file shows when it is read.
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
            if !self.admits(&file.path, inner, false)? {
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
            if !self.admits(&archive.path, &inner, false)? {
                continue;
            }
            let file = File::of_stream(archive.path.join(&inner), content, &archive.access).found();
            if !file.can_reopen()
                && (self.passing)(&file).map_err(|error| error.in_file(file.path.display()))?
            {
                listing.streamed.push(inner);
            } else {
                listing.members.push((inner, Member::keep(file.open_raw()?, &self.aside)?));
            }
        }
        Ok(listing)
    }
}
