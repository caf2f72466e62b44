//! A *member* is one file of an archive. It is unpacked and checked as it is read.

use std::io::{self, Read};

use super::compression::{Compression, Stream};
use super::store::{Slice, Store};
use crate::error::Result;

#[derive(Clone)]
pub struct ArchiveMember {
    pub packed: Slice,
    pub packing: Packing,
    /// The size of the unpacked content, as the archive states it.
    pub size: u64,
    pub crc: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Packing {
    Stored,
    Deflated,
    Compressed(Compression),
}

impl ArchiveMember {
    pub fn stored(packed: Slice, size: u64) -> Self {
        Self { packed, packing: Packing::Stored, size, crc: None }
    }

    /// Copies a stream into a store. If the stream broke off, the member's size is made one too large, so
    /// that reading the member fails too.
    pub fn keep(content: impl Read, store: &Store) -> Result<Self> {
        let kept = store.keep(content)?;
        let size = kept.slice.len() + u64::from(kept.failure.is_some());
        Ok(Self::stored(kept.slice, size))
    }

    pub fn content(&self) -> io::Result<impl Read + Send + use<>> {
        let packed = self.packed.clone();
        let content: Stream = match self.packing {
            Packing::Stored => Box::new(packed),
            Packing::Deflated => Box::new(flate2::read::DeflateDecoder::new(packed)),
            Packing::Compressed(compression) => compression.decoder(Box::new(packed))?,
        };
        Ok(Checked::new(content, self.size, self.crc))
    }
}

/// A reader that fails unless the content has the stated size and checksum.
pub struct Checked<R> {
    content: R,
    left: u64,
    crc: Option<(u32, crc32fast::Hasher)>,
}

impl<R> Checked<R> {
    pub fn new(content: R, size: u64, crc: Option<u32>) -> Self {
        Self { content, left: size, crc: crc.map(|stated| (stated, crc32fast::Hasher::new())) }
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.content.read(buffer)?;
        let too_long = || io::Error::other("the member is longer than the archive states");
        self.left = self.left.checked_sub(read as u64).ok_or_else(too_long)?;
        if let Some((_, hasher)) = &mut self.crc {
            hasher.update(&buffer[..read]);
        }
        if read > 0 || buffer.is_empty() {
            Ok(read)
        } else if self.left > 0 {
            Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the member is shorter than the archive states"))
        } else if self.crc.clone().is_some_and(|(stated, hasher)| hasher.finalize() != stated) {
            Err(io::Error::other("the member's checksum is wrong"))
        } else {
            Ok(0)
        }
    }
}
