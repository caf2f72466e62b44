//! A file on disk, a member of an archive or a pipe, all opened alike.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;
use sha2::{Digest, Sha256};

use super::bytes::{Bytes, Watched, each_block};
use super::compression::Stream;
use super::member::ArchiveMember;
use super::progress::Progress;
use super::stamps::Stamps;
use super::store::{Store, lock};
use crate::error::{Error, Result};
use crate::text::hex;

/// How much of a stream is kept for peeking. The amount is large because a block of bzip2 unpacks only when
/// it is whole.
const LOOK_AHEAD: usize = 2 << 20;

/// How files are opened.
#[derive(Debug, Clone, Default)]
pub struct Access {
    pub no_mmap: bool,
    pub hash: bool,
    /// The encoding of text that has no byte order mark.
    pub encoding: Option<&'static Encoding>,
    /// What `--ignore` names. A file or folder whose path ends in one of these is left out.
    pub ignored: Arc<[String]>,
    pub progress: Arc<Progress>,
    pub stamps: Arc<Stamps>,
}

#[derive(Clone)]
pub struct File {
    /// For a member of an archive, the archive's path and then the member's.
    pub path: PathBuf,
    /// The user did not name the file; it was found in a folder or an archive.
    pub was_found: bool,
    pub access: Access,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Disk { size: u64 },
    Member(ArchiveMember),
    Once(Arc<Pipe>),
}

/// A stream that can be read once, though its start can be looked at again.
struct Pipe {
    start: Vec<u8>,
    whole: Mutex<Option<Stream>>,
    /// The size and hash of what has been read.
    tally: Arc<Mutex<(u64, Option<Sha256>)>>,
}

/// The start of a file's content.
pub struct Head {
    pub bytes: Vec<u8>,
    /// `bytes` is the whole content.
    pub is_whole: bool,
    pub compression: Option<&'static str>,
    /// The file's encoding, if something states one. `bytes` has then been converted to UTF-8.
    pub encoding: Option<&'static Encoding>,
}

impl File {
    /// A file, a folder, a named pipe, or `-` for standard input.
    pub fn at(path: &Path, access: &Access) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::of_stream(path.to_owned(), Box::new(io::stdin()), access));
        }
        let metadata = path.metadata()?;
        if metadata.is_file() {
            access.stamps.record(path, &metadata);
        }
        if !metadata.is_dir() && (!metadata.is_file() || metadata.len() == 0) {
            return Ok(Self::of_stream(path.to_owned(), Box::new(std::fs::File::open(path)?), access));
        }
        Ok(Self::new(path.to_owned(), Content::Disk { size: metadata.len() }, access))
    }

    pub fn of_member(path: PathBuf, member: ArchiveMember, access: &Access) -> Self {
        Self::new(path, Content::Member(member), access)
    }

    pub fn of_bytes(path: PathBuf, content: Vec<u8>, access: &Access) -> Self {
        let size = content.len() as u64;
        Self::of_member(
            path,
            ArchiveMember::stored(Store::of(Cursor::new(content)).slice(0..size), size),
            access,
        )
    }

    pub fn of_stream(path: PathBuf, stream: Stream, access: &Access) -> Self {
        let mut bytes = Bytes::stream(stream);
        bytes.lengthen_head(LOOK_AHEAD);
        let start = bytes.raw_head().to_vec();
        if bytes.is_whole() {
            return Self::of_bytes(path, start, access);
        }
        let tally = Arc::new(Mutex::new((0, access.hash.then(Sha256::new))));
        let shared = tally.clone();
        let whole = Watched(bytes, move |block: &[u8]| {
            let (size, hasher) = &mut *lock(&shared);
            *size += block.len() as u64;
            if let Some(hasher) = hasher {
                hasher.update(block);
            }
        });
        let pipe = Pipe { start, whole: Mutex::new(Some(Box::new(whole))), tally };
        Self::new(path, Content::Once(Arc::new(pipe)), access)
    }

    fn new(path: PathBuf, content: Content, access: &Access) -> Self {
        Self { path, was_found: false, access: access.clone(), content }
    }

    pub fn found(self) -> Self {
        Self { was_found: true, ..self }
    }

    pub fn is_on_disk(&self) -> bool {
        matches!(self.content, Content::Disk { .. })
    }

    pub fn can_reopen(&self) -> bool {
        !matches!(self.content, Content::Once(_))
    }

    /// Opens the file's bytes as they are stored.
    pub fn open_raw(&self) -> Result<Bytes> {
        Ok(match &self.content {
            Content::Disk { .. } => {
                Bytes::of_file(std::fs::File::open(&self.path)?, !self.access.no_mmap, &self.access.progress)?
            }
            Content::Member(member) => Bytes::stream(member.content()?),
            Content::Once(pipe) => {
                let whole =
                    lock(&pipe.whole).take().ok_or_else(|| Error::new("a stream can be read only once"))?;
                // A member's bytes do not count as progress, because its archive's bytes already do.
                let progress = if self.was_found { Arc::default() } else { self.access.progress.clone() };
                Bytes::stream(Watched(whole, move |block: &[u8]| {
                    progress.read.fetch_add(block.len() as u64, Ordering::Relaxed);
                }))
            }
        })
    }

    /// Opens the file's content, decompressed and decoded.
    pub fn open(&self) -> Result<Bytes> {
        self.open_raw()?.unwrap_layers(self.access.encoding)
    }

    /// The file for a further reading, which does not count as progress.
    pub fn again(&self) -> Self {
        Self { access: Access { progress: Arc::default(), ..self.access.clone() }, ..self.clone() }
    }

    /// Reads the start of the content: at least `length` bytes, if they can be had. Even a stream can still
    /// be opened afterwards.
    pub fn peek(&self, length: usize) -> Result<Head> {
        let mut bytes = match &self.content {
            Content::Once(pipe) => {
                Bytes::stream(Cursor::new(pipe.start.clone())).unwrap_layers(self.access.encoding)?
            }
            _ => self.again().open()?,
        };
        bytes.lengthen_head(length);
        Ok(Head {
            bytes: bytes.head()?.to_vec(),
            is_whole: bytes.is_whole() && self.can_reopen(),
            compression: bytes.compression,
            encoding: bytes.encoding,
        })
    }

    /// The file in a form that can be opened many times. A stream is copied to a temporary file.
    pub fn kept(&self) -> Result<Self> {
        if self.can_reopen() {
            return Ok(self.clone());
        }
        let member = ArchiveMember::keep(self.open_raw()?, &Store::temporary())?;
        Ok(Self { content: Content::Member(member), ..self.clone() })
    }

    /// The file's size as it is stored, and its SHA-256 if that is wanted. A stream has to be read first.
    pub fn measure(&self) -> Result<(u64, Option<String>)> {
        let size = match &self.content {
            Content::Once(pipe) => {
                let (size, hasher) = lock(&pipe.tally).clone();
                return Ok((size, hasher.map(|hasher| hex(&hasher.finalize()))));
            }
            Content::Disk { size } => *size,
            Content::Member(member) => member.size,
        };
        Ok((size, self.access.hash.then(|| self.sha256()).flatten()))
    }

    /// The SHA-256 of the file as it is stored. A damaged file gives `None`, and is reported where it is
    /// read.
    pub fn sha256(&self) -> Option<String> {
        let mut hasher = Sha256::new();
        each_block(self.again().open_raw().ok()?, |block| hasher.update(block)).ok()?;
        Some(hex(&hasher.finalize()))
    }

    /// A path that is the same for every path that leads to this file.
    pub fn identity(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    /// The `key=value` folders above the file, as Hive and Spark write them.
    pub fn folder_values(&self) -> Vec<(String, String)> {
        let folders = self.path.parent().into_iter().flat_map(Path::iter);
        let decoded = |value| percent_encoding::percent_decode_str(value).decode_utf8_lossy().into_owned();
        let pairs = folders.filter_map(|folder| folder.to_str()?.split_once('='));
        pairs.map(|(key, value)| (key.to_owned(), decoded(value))).collect()
    }
}
