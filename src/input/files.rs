//! Finds the files that the given paths stand for.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::bytes::Bytes;
use super::{Format, Settings, Source, sniff};
use crate::error::{Error, Result};

pub(super) struct File {
    pub path: PathBuf,
    /// The `key=value` folders above it, as Hive and Spark write them.
    pub partition: Vec<(String, String)>,
    /// It was not named itself, but found in a folder.
    pub was_found: bool,
}

impl File {
    pub fn new(path: PathBuf, was_found: bool) -> Self {
        Self { partition: partition(&path), path, was_found }
    }
}

pub(super) fn list(paths: &[PathBuf], settings: &Settings) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(File::new(path.clone(), false));
            continue;
        }
        let known = files.len();
        let walk = walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
        let wanted = |entry: &walkdir::DirEntry| {
            let hidden =
                entry.depth() > 0 && matches!(entry.file_name().as_encoded_bytes(), [b'.' | b'_', ..]);
            !(hidden || entry.file_type().is_dir() && is_report(entry.path()))
        };
        for entry in walk.filter_entry(wanted) {
            let entry = entry.map_err(Error::new)?;
            if !entry.file_type().is_dir() {
                files.push(File::new(entry.into_path(), true));
            }
        }
        if files.len() == known {
            let cause = "the folder is empty, apart from reports and files that start with . or _";
            return Err(Error::new(cause).in_file(path.display()));
        }
    }
    if files.len() > 1 {
        // A deposit's CSV files and a zone's includes make no sense alone, so they have to be claimed first.
        files.sort_by_cached_key(|file| !may_claim_others(&file.path, settings));
    }
    let sizes = files.iter().map(|file| {
        file.path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    });
    settings.options.progress.total.store(sizes.sum::<Option<u64>>().unwrap_or(0), Ordering::Relaxed);
    Ok(files)
}

/// Whether a folder holds a report of ours.
pub fn is_report(folder: &Path) -> bool {
    let summary = || std::fs::read_to_string(folder.join("summary.json")).unwrap_or_default();
    let has = |table: &str| folder.join(table).is_file();
    has("summary.json")
        && (has("labels.parquet") && has("findings.parquet") || summary().contains("\"tool\": \"idn-audit\""))
}

fn may_claim_others(path: &Path, settings: &Settings) -> bool {
    let by_head = || -> Result<bool> {
        let mut bytes =
            Bytes::stream(std::fs::File::open(path)?).unwrap_layers(settings, &mut Source::default())?;
        let head = bytes.head()?;
        let has_soa = || head.split(u8::is_ascii_whitespace).any(|word| word.eq_ignore_ascii_case(b"soa"));
        Ok(sniff::format(head)? == Format::Deposit || settings.options.allow_include && has_soa())
    };
    path.is_file() && by_head() == Ok(true)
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
