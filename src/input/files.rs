//! Finds the files that the given paths stand for, and opens them.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::archive::{Archive, Member};
use super::bytes::{Bytes, Receipt};
use super::{InputFormat, InputOptions, Settings, Source, lake, sniff};
use crate::error::{Error, Result, bail};
use crate::words::count;

pub(super) struct File {
    /// For a member of an archive, the archive's path and then the member's.
    pub path: PathBuf,
    /// The `key=value` folders above it, as Hive and Spark write them.
    pub partition: Vec<(String, String)>,
    /// It was not named itself, but found in a folder or an archive.
    pub was_found: bool,
    pub place: Place,
}

pub(super) enum Place {
    Disk,
    Member(Arc<Archive>, Member),
    /// A member that is read as its archive streams by.
    Passing(Arc<Archive>),
}

impl File {
    pub fn new(path: PathBuf, was_found: bool) -> Self {
        Self { partition: partition(&path), path, was_found, place: Place::Disk }
    }

    pub fn in_archive(path: PathBuf, place: Place) -> Self {
        Self { place, ..Self::new(path, true) }
    }

    pub fn archive(&self) -> Option<&Arc<Archive>> {
        match &self.place {
            Place::Disk => None,
            Place::Member(archive, _) | Place::Passing(archive) => Some(archive),
        }
    }

    pub fn open(&self, options: &InputOptions) -> Result<(Bytes, Receipt)> {
        match &self.place {
            Place::Disk => Bytes::open(&self.path, options),
            Place::Member(_, member) => Ok(Bytes::unpacked(member.content()?, options)),
            Place::Passing(_) => bail!("a stream can be read only once"),
        }
    }

    pub fn can_reopen(&self) -> bool {
        match self.place {
            Place::Disk => self.path != Path::new("-") && self.path.is_file(),
            Place::Member(..) => true,
            Place::Passing(_) => false,
        }
    }

    /// Its bytes for one more reading, which counts neither as progress nor toward its hash.
    pub fn reopen(&self) -> Result<Bytes> {
        let options = InputOptions { no_mmap: true, ..InputOptions::default() };
        Ok(self.open(&options)?.0)
    }

    /// The file with this relative path from the folder that this one is in, if there is one.
    pub fn beside(&self, name: &Path) -> Result<Option<Self>> {
        let path = self.path.parent().unwrap_or(Path::new("")).join(name);
        match self.archive() {
            Some(archive) => archive.find(&path),
            None => Ok(path.is_file().then(|| Self::new(path, true))),
        }
    }

    /// The same for every path that leads to it.
    pub fn identity(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    /// A deposit's CSV files and a zone's includes make no sense alone, so they have to be claimed first.
    pub fn may_claim_others(&self, settings: &Settings) -> bool {
        let by_head = || -> Result<bool> {
            let mut bytes = self.reopen()?.unwrap_layers(settings, &mut Source::default())?;
            let head = bytes.head()?;
            let has_soa =
                || head.split(u8::is_ascii_whitespace).any(|word| word.eq_ignore_ascii_case(b"soa"));
            Ok(sniff::format(head)? == InputFormat::Deposit || settings.options.allow_include && has_soa())
        };
        self.can_reopen() && by_head() == Ok(true)
    }
}

/// The files, in the order to read them in.
pub(super) fn list(paths: &[PathBuf], settings: &Settings, warnings: &mut Vec<String>) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for path in paths {
        lake::refuse_log(path)?;
        warnings.extend(lake::doubt_about(path).filter(|doubt| !warnings.contains(doubt)));
        if path.is_dir() {
            files.extend(walk(path, warnings)?);
        } else {
            files.push(File::new(path.clone(), false));
        }
    }
    if files.len() > 1 {
        files.sort_by_cached_key(|file| !file.may_claim_others(settings));
    }
    let sizes = files.iter().map(|file| {
        file.path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    });
    settings.options.progress.total.store(sizes.sum::<Option<u64>>().unwrap_or(0), Ordering::Relaxed);
    Ok(files)
}

fn walk(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<File>> {
    let (mut files, mut hidden) = (Vec::new(), Vec::new());
    let mut entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = entry.map_err(Error::new)?;
        lake::refuse_log(entry.path())?;
        let is_folder = entry.file_type().is_dir();
        let is_hidden =
            entry.depth() > 0 && matches!(entry.file_name().as_encoded_bytes(), [b'.' | b'_', ..]);
        let is_debris = entry.depth() > 0 && is_debris(Path::new(entry.file_name()));
        if is_hidden && !is_debris {
            hidden.push(entry.path().to_owned());
        }
        let is_wanted = !(is_hidden || is_debris || is_folder && is_report(entry.path()));
        match (is_wanted, is_folder) {
            (true, false) => files.push(File::new(entry.into_path(), true)),
            (false, true) => entries.skip_current_dir(),
            _ => {}
        }
    }
    if files.is_empty() {
        let cause = "the folder is empty, apart from reports and files that start with . or _";
        return Err(Error::new(cause).in_file(folder.display()));
    }
    if let Some(first) = hidden.first() {
        warnings.push(format!(
            "{}: what starts with . or _ is passed over in a folder ({}); to audit it, give its own path",
            first.display(),
            count(hidden.len() as u64, "path")
        ));
    }
    Ok(files)
}

/// What file managers, editors, Git, Hadoop and Athena leave beside the data.
pub(super) fn is_debris(path: &Path) -> bool {
    const NAMES: [&str; 12] = [
        "__MACOSX",
        ".DS_Store",
        "Thumbs.db",
        "desktop.ini",
        ".git",
        ".gitignore",
        ".gitattributes",
        ".gitkeep",
        "_SUCCESS",
        "_metadata",
        "_common_metadata",
        "_spark_metadata",
    ];
    const STARTS: [&str; 5] = ["._", "~$", ".~lock.", "_committed_", "_started_"];
    path.components()
        .filter_map(|part| if let Component::Normal(name) = part { name.to_str() } else { None })
        .any(|name| {
            NAMES.contains(&name)
                || STARTS.iter().any(|start| name.starts_with(start))
                || name.ends_with(".csv.metadata")
                || name.starts_with('.') && name.ends_with(".crc")
        })
}

/// Whether a folder holds a report of ours.
pub fn is_report(folder: &Path) -> bool {
    let summary = || std::fs::read_to_string(folder.join("summary.json")).unwrap_or_default();
    let has = |table: &str| folder.join(table).is_file();
    has("summary.json")
        && (has("labels.parquet") && has("findings.parquet") || summary().contains("\"tool\": \"idn-audit\""))
}

fn partition(path: &Path) -> Vec<(String, String)> {
    let folders = path.parent().into_iter().flat_map(Path::iter);
    let pairs = folders.filter_map(|folder| folder.to_str()?.split_once('='));
    pairs
        .map(|(key, value)| {
            (key.to_owned(), percent_encoding::percent_decode_str(value).decode_utf8_lossy().into_owned())
        })
        .collect()
}
