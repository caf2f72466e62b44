//! A whole file that is mapped into memory, for a format whose parts are read in any order.

use std::ops::Range;
use std::sync::Arc;

use memmap2::Mmap;

#[derive(Clone)]
pub struct Mapped(pub(super) Arc<Mmap>);

impl Mapped {
    /// A part of the file. Once it is dropped, its pages no longer count as the process's memory.
    pub fn part(&self, range: Range<usize>) -> bytes::Bytes {
        bytes::Bytes::from_owner(MappedRange { map: self.0.clone(), range })
    }
}

impl AsRef<[u8]> for Mapped {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

struct MappedRange {
    map: Arc<Mmap>,
    range: Range<usize>,
}

impl AsRef<[u8]> for MappedRange {
    fn as_ref(&self) -> &[u8] {
        &self.map[self.range.clone()]
    }
}

#[cfg(unix)]
impl Drop for MappedRange {
    fn drop(&mut self) {
        // Pages are released a window at a time, because a call for each small part would cost more than reading it.
        const WINDOW: usize = 256 << 10;
        let [start, end] = [self.range.start, self.range.end].map(|place| place / WINDOW * WINDOW);
        if start < end {
            // SAFETY: The map is of a file and is only read, so a page that is still in use is read again unchanged.
            #[allow(unsafe_code)]
            let _ = unsafe {
                self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, end - start)
            };
        }
    }
}
