//! One file of an archive, unpacked and checked as it is read.

use std::io::{self, Read};

use crate::input::compression::{Compression, Stream};
use crate::input::store::Slice;

#[derive(Clone)]
pub(in crate::input) struct Member {
    pub(super) packed: Slice,
    pub(super) packing: Packing,
    /// What the archive states of the unpacked content.
    pub(super) size: u64,
    pub(super) crc: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Packing {
    Stored,
    Deflated,
    Compressed(Compression),
}

impl Member {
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

/// Fails unless the content has the stated size and checksum.
pub(super) struct Checked<R> {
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
