//! Holds content that is read more than once, or out of order. A *store* is a file or a buffer that several
//! readers share, and a *slice* is one reader's part of it.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// A temporary store that grows past this size moves from memory to a temporary file.
const IN_MEMORY: usize = 16 << 20;

trait Storage: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Storage for T {}

/// An input file, or a temporary one that has no name.
#[derive(Clone)]
pub struct Store(Arc<Mutex<dyn Storage>>);

/// The content that one call of [`Store::keep`] added.
pub struct Kept {
    pub slice: Slice,
    /// Why the content broke off, if it did.
    pub failure: Option<io::Error>,
}

pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    pub fn of(storage: impl Read + Write + Seek + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(storage)))
    }

    pub fn temporary() -> Self {
        Self::of(tempfile::spooled_tempfile(IN_MEMORY))
    }

    pub fn slice(&self, range: Range<u64>) -> Slice {
        Slice { store: self.clone(), range, position: 0 }
    }

    /// Adds content at the end.
    pub fn keep(&self, mut content: impl Read) -> Result<Kept> {
        let no_room = |error| {
            let folder = std::env::temp_dir();
            Error::new(format!(
                "a temporary file cannot be written in {} ({error}); set TMPDIR, or unpack the input",
                folder.display()
            ))
        };
        let start = lock(&self.0).seek(SeekFrom::End(0)).map_err(no_room)?;
        let (mut end, mut block) = (start, Vec::new());
        loop {
            block.clear();
            let failure = content.by_ref().take(1 << 20).read_to_end(&mut block).err();
            let mut storage = lock(&self.0);
            storage.seek(SeekFrom::Start(end)).and_then(|_| storage.write_all(&block)).map_err(no_room)?;
            end += block.len() as u64;
            if block.is_empty() || failure.is_some() {
                return Ok(Kept { slice: self.slice(start..end), failure });
            }
        }
    }
}

/// A part of a store, with a position of its own.
#[derive(Clone)]
pub struct Slice {
    store: Store,
    range: Range<u64>,
    position: u64,
}

impl Slice {
    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// A part of this slice, cut short at the slice's end.
    pub fn part(&self, start: u64, len: u64) -> Self {
        let start = self.range.start + start.min(self.len());
        self.store.slice(start..start + len.min(self.range.end - start))
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len().saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let mut storage = lock(&self.store.0);
        storage.seek(SeekFrom::Start(self.range.start + self.position))?;
        let read = storage.read(&mut buffer[..wanted])?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Slice {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
