//! Walks a tar archive as a stream.
//!
//! The `tar` crate parses each header, but its own walk is not used. That walk takes an archive that was cut
//! between two members for a whole one, and its entries cannot be read on another thread, as a zone's are.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use tar::EntryType;

use super::listing::{Listing, inner_path};
use crate::source::bytes::{Bytes, describe_failure};
use crate::source::compression::Stream;
use crate::source::member::Checked;
use crate::source::store::lock;
use crate::source::text::MAX_RECORD;

const BLOCK: u64 = 512;

pub struct Tar {
    tape: Arc<Mutex<Tape>>,
    /// Where the next header is.
    next: u64,
}

/// The archive's bytes, which can only be read forwards. A member's reader shares them, and may run on
/// another thread.
struct Tape {
    bytes: Bytes,
    position: u64,
    /// The first read error. It is kept so that the walk reports it even if a member's reader met it first.
    failure: Option<(io::ErrorKind, String)>,
}

impl Read for Tape {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some((kind, cause)) = &self.failure {
            return Err(io::Error::new(*kind, cause.clone()));
        }
        let read = self
            .bytes
            .read(buffer)
            .inspect_err(|error| self.failure = Some((error.kind(), error.to_string())))?;
        self.position += read as u64;
        Ok(read)
    }
}

/// Reads the tape up to the position `end`.
struct TapeReader {
    tape: Arc<Mutex<Tape>>,
    end: u64,
}

impl Read for TapeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tape = lock(&self.tape);
        let left = self.end.saturating_sub(tape.position);
        tape.by_ref().take(left).read(buffer)
    }
}

struct TarHeader {
    name: String,
    kind: EntryType,
    target: String,
    /// The size of the member's content on the tape.
    size: u64,
}

impl Tar {
    pub fn new(bytes: Bytes) -> Self {
        let tape = Tape { bytes, position: 0, failure: None };
        Self { tape: Arc::new(Mutex::new(tape)), next: 0 }
    }

    /// The path and content of the next file. Links, faults and members that cannot be read go to `listing`.
    pub fn next_entry(&mut self, listing: &mut Listing) -> Option<(PathBuf, Stream)> {
        self.try_next_entry(listing).unwrap_or_else(|failure| {
            listing.faults.push(describe_failure(&failure));
            None
        })
    }

    fn try_next_entry(&mut self, listing: &mut Listing) -> io::Result<Option<(PathBuf, Stream)>> {
        while let Some(TarHeader { name, kind, target, size }) = self.next_header()? {
            let end = lock(&self.tape).position.saturating_add(size);
            self.next = end.checked_next_multiple_of(BLOCK).unwrap_or(u64::MAX);
            let path = inner_path(&name);
            match kind {
                EntryType::Directory | EntryType::XGlobalHeader => {}
                EntryType::Regular if size == 0 && name.ends_with('/') => {}
                EntryType::Link => listing.links.push((path, inner_path(&target))),
                EntryType::Symlink => listing.add_symbolic_link(&name, &target),
                // GNU tar's newer form of a sparse file has the type of a plain one.
                EntryType::Regular | EntryType::Continuous if !name.contains("GNUSparseFile.") => {
                    let content = Checked::new(TapeReader { tape: self.tape.clone(), end }, size, None);
                    return Ok(Some((path, Box::new(content))));
                }
                _ => listing.skip(&path, "it is no plain file; unpack the archive, and give the folder"),
            }
        }
        Ok(None)
    }

    /// Reads the next header. A block of zeros ends an archive, though another archive may follow. An archive
    /// without that block was cut between members.
    fn next_header(&mut self) -> io::Result<Option<TarHeader>> {
        let mut tape = lock(&self.tape);
        let gap = self.next.saturating_sub(tape.position);
        io::copy(&mut tape.by_ref().take(gap), &mut io::sink())?;
        let mut block = Vec::new();
        while block.iter().all(|&byte| byte == 0) {
            block.clear();
            if tape.by_ref().take(BLOCK).read_to_end(&mut block)? > 0 {
                continue;
            } else if tape.position >= self.next.saturating_add(BLOCK) {
                return Ok(None);
            }
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the tar archive has no end"));
        }
        // The `tar` crate reads long names and extended headers into memory, so their size is limited.
        let mut archive = tar::Archive::new(block.chain(tape.by_ref().take(MAX_RECORD as u64)));
        let entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)?;
        // The crate's own messages quote the header's raw bytes, so they are replaced.
        let entry = entry.map_err(|_| io::Error::other("a header of the tar archive cannot be read"))?;
        let kind = entry.header().entry_type();
        Ok(Some(TarHeader {
            name: String::from_utf8_lossy(&entry.path_bytes()).into_owned(),
            kind,
            target: String::from_utf8_lossy(&entry.link_name_bytes().unwrap_or_default()).into_owned(),
            size: if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() },
        }))
    }
}
