//! Zip and tar archives, read like folders. Nothing is written to a path that an archive names.

mod kind;
mod member;
mod tar;
mod zip;

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::kind::{is_note, refusal, stands_alone};
pub(super) use self::member::Member;
use self::tar::Tar;
pub(super) use self::zip::Zip;
use super::bytes::Bytes;
use super::compression::Stream;
use super::content::{read_content, read_file};
use super::files::{File, Place, is_debris};
use super::{Intake, Settings, lake};
use crate::error::{Error, Result, bail};
use crate::words::quoted;

/// How many archives may lie within each other.
const MAX_DEPTH: usize = 3;
/// A smaller member of a tar archive is set aside, so that it is read in the order of a folder.
const WORTH_STREAMING: u64 = 1 << 20;

pub(super) struct Archive {
    path: PathBuf,
    depth: usize,
    listing: Mutex<Listing>,
    /// The part of a tar archive that is still to come.
    tar: Mutex<Option<Tar>>,
}

/// What an archive holds, by paths within it.
#[derive(Default)]
struct Listing {
    /// Several members may have one path.
    members: BTreeMap<PathBuf, Vec<Member>>,
    streamed: Vec<PathBuf>,
    /// Each link and its target.
    links: Vec<(PathBuf, PathBuf)>,
    /// Why something in it cannot be read.
    faults: Vec<String>,
}

impl Listing {
    fn add(&mut self, path: PathBuf, member: Member) {
        self.members.entry(path).or_default().push(member);
    }

    fn skip(&mut self, path: &Path, why: &str) {
        if !is_debris(path) {
            self.faults.push(format!("the member {} is not read: {why}", quoted(&path.to_string_lossy())));
        }
    }

    fn has(&self, path: &Path) -> bool {
        self.members.contains_key(path) || self.streamed.iter().any(|streamed| streamed == path)
    }

    fn is_in_report(&self, path: &Path) -> bool {
        let is_report = |folder: &Path| {
            ["summary.json", "labels.parquet", "findings.parquet"]
                .iter()
                .all(|name| self.has(&folder.join(name)))
        };
        path.ancestors().skip(1).any(is_report)
    }
}

/// A member's path, which stays within the archive whatever its name says.
fn inner_path(name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in Path::new(&name.replace('\\', "/")).components() {
        match part {
            Component::Normal(name) => path.push(name),
            Component::ParentDir => _ = path.pop(),
            _ => {}
        }
    }
    path
}

pub(super) fn read_zip(
    zip: Zip,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    Archive::new(file, zip.listing()?, None)?.read(source, settings, intake)
}

pub(super) fn read_tar(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    Archive::new(file, Listing::default(), Some(Tar::new(bytes)))?.read(source, settings, intake)
}

/// Whether a file that was found in a folder or an archive is only a note. It is then told.
pub(super) fn pass_over_note(file: &File, intake: &mut Intake) -> bool {
    let is_one = file.was_found && file.can_reopen() && is_note(file);
    if is_one {
        let path = file.path.display();
        intake
            .input
            .warnings
            .push(format!("{path}: this is a note or a signature with no IDN, and is not audited"));
    }
    is_one
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Archive {
    fn new(file: &File, listing: Listing, tar: Option<Tar>) -> Result<Arc<Self>> {
        let depth = file.archive().map_or(1, |outer| outer.depth + 1);
        if depth > MAX_DEPTH {
            bail!("archives lie within each other past the limit of {MAX_DEPTH}; unpack the outer one");
        }
        Ok(Arc::new(Self {
            path: file.path.clone(),
            depth,
            listing: Mutex::new(listing),
            tar: Mutex::new(tar),
        }))
    }

    /// The member with this whole path; the last, if there are several.
    pub fn find(self: &Arc<Self>, path: &Path) -> Result<Option<File>> {
        self.next_to_stream(|_, _| false)?;
        let inner = inner_path(&path.strip_prefix(&self.path).unwrap_or(path).to_string_lossy());
        let member = lock(&self.listing).members.get(&inner).and_then(|members| members.last().cloned());
        Ok(member.map(|member| self.file(&inner, member)))
    }

    fn file(self: &Arc<Self>, inner: &Path, member: Member) -> File {
        File::in_archive(self.path.join(inner), Place::Member(self.clone(), member))
    }

    /// Sets a tar archive's members aside, up to one whose size and head `can_stream` accepts.
    fn next_to_stream(&self, can_stream: impl Fn(u64, &[u8]) -> bool) -> Result<Option<(PathBuf, Stream)>> {
        let (mut tar, mut listing) = (lock(&self.tar), lock(&self.listing));
        let Some(rest) = tar.as_mut() else { return Ok(None) };
        while let Some(entry) = rest.next_entry(&mut listing) {
            lake::refuse_log(&self.path.join(&entry.path))?;
            if is_debris(&entry.path) {
                continue;
            } else if can_stream(entry.size, entry.head()) {
                listing.streamed.push(entry.path.clone());
                return Ok(Some((self.path.join(&entry.path), entry.content())));
            }
            listing.add(entry.path.clone(), rest.set_aside(entry)?);
        }
        *tar = None;
        Ok(None)
    }

    fn read(self: Arc<Self>, source: u32, settings: &Settings, intake: &mut Intake) -> Result<()> {
        let can_stream =
            |size, head: &[u8]| size > WORTH_STREAMING && stands_alone(head, settings) == Ok(true);
        while let Some((path, content)) = self.next_to_stream(can_stream)? {
            let file = File::in_archive(path, Place::Passing(self.clone()));
            let read =
                |bytes, source, intake: &mut Intake| read_content(bytes, &file, source, settings, intake);
            intake
                .with_bytes(&file.path, Bytes::unpacked(content, settings.options), read)
                .map_err(|error| error.in_file(file.path.display()))?;
        }
        let mut files = self.files(source, intake)?;
        files.sort_by_cached_key(|file| !file.may_claim_others(settings));
        let mut has_read = !lock(&self.listing).streamed.is_empty();
        let mut refusals = Vec::new();
        for file in files {
            if intake.has_claimed(&file) || pass_over_note(&file, intake) {
                continue;
            }
            // A member cannot be left out as easily as a file, so one of an odd kind does not sink the rest.
            match refusal(&file, settings) {
                Some(refusal) => refusals.push((file, refusal)),
                None => {
                    read_file(&file, settings, intake).map_err(|error| error.in_file(file.path.display()))?;
                    has_read = true;
                }
            }
        }
        let faults = std::mem::take(&mut lock(&self.listing).faults);
        if !has_read {
            return Err(match (refusals.pop(), faults.first()) {
                (Some((file, refusal)), _) => refusal.in_file(file.path.display()),
                (None, Some(fault)) => Error::new(fault),
                (None, None) => {
                    Error::new("the archive holds no file to audit; check the export that made it")
                }
            });
        }
        for (file, refusal) in refusals {
            let member = intake.add_source(&file.path);
            intake.unreadable(member, None, refusal.to_string())?;
        }
        faults.into_iter().try_for_each(|fault| intake.unreadable(source, None, fault))
    }

    /// The members that were not streamed, by their paths.
    fn files(self: &Arc<Self>, source: u32, intake: &mut Intake) -> Result<Vec<File>> {
        let mut listing = lock(&self.listing);
        for (link, target) in std::mem::take(&mut listing.links) {
            if !listing.has(&target) {
                listing.skip(&link, "it is a link to no file in the archive; pack the file itself");
            }
        }
        let mut files = Vec::new();
        for (path, members) in &listing.members {
            lake::refuse_log(&self.path.join(path))?;
            if is_debris(path) || listing.is_in_report(path) {
                continue;
            } else if members.len() > 1 {
                let name = quoted(&path.to_string_lossy());
                intake.warn(
                    source,
                    None,
                    &format!("{} members are named {name}, and all are read", members.len()),
                );
            }
            files.extend(members.iter().map(|member| self.file(path, member.clone())));
        }
        Ok(files)
    }
}
