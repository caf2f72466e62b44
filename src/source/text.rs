//! Scans text in parallel chunks, from a mapped file or a stream alike.
//!
//! A *window* is the part of the input that is in memory, and a *chunk* is the part of a window that one
//! thread scans. A chunk starts at a line that probably starts a record. That *guess* is right if the chunk
//! before ends there. If the guess is wrong, the chunk is scanned again from where the chunk before did end.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;
use rayon::prelude::*;

use super::bytes::{Bytes, PlainFile, ReadAhead, describe_failure};
use super::store::lock;
use crate::error::{Error, Result};

/// The longest zone record or CSV row, in bytes.
pub const MAX_RECORD: usize = 1 << 20;
const CHUNK: usize = 256 << 10;
/// The chunk size for a plain zone file, which is skimmed so fast that the cost of starting a chunk matters.
const LARGE_CHUNK: usize = 1 << 20;
/// How many chunks a window has for each thread. A window that is read, and not mapped, is smaller so that it
/// stays in the cache.
const MAPPED_CHUNKS: usize = 128;
const READ_CHUNKS: usize = 8;
/// How many bytes Linux maps on one page fault.
const MAPPED_AT_ONCE: usize = 64 << 10;
/// This many bytes must follow a record's start in a window, so that the window's end cuts no record.
const MARGIN: usize = MAX_RECORD + 2;

/// How far the start of a record is looked for.
const NEAR: usize = 16 << 10;

/// The result of scanning a chunk.
pub struct Scanned<P> {
    pub part: P,
    /// Where the first record that the scan did not read starts.
    pub end: usize,
    pub lines: u64,
    /// The record at `end` is longer than [`MAX_RECORD`].
    pub overlong: bool,
    /// A quote or a parenthesis may still be open, and more text might close it.
    pub has_open_end: bool,
}

/// A chunk's range, and the result of its scan unless that result could depend on the text that follows.
type Guess<P> = (Range<usize>, Option<Scanned<P>>);

enum Window {
    Mapped { file: PlainFile, offset: u64, map: Option<Mmap> },
    Buffered { reader: ReadAhead, buffer: Vec<u8> },
}

/// A window that moves over an input.
pub struct Text {
    window: Window,
    /// Where the next record starts in the window, and how many lines lie before it.
    position: usize,
    pub lines: u64,
    /// The window reaches the input's end.
    is_last: bool,
    chunk: usize,
    failure: Option<std::io::Error>,
}

impl Text {
    pub fn new(mut bytes: Bytes, chunk_size: Option<usize>) -> Self {
        let window = match bytes.plain.take() {
            Some(file) if file.may_map => Window::Mapped { file, offset: bytes.start(), map: None },
            _ => Window::Buffered { reader: bytes.read_ahead(), buffer: Vec::new() },
        };
        let chunk = chunk_size.unwrap_or(CHUNK).max(1);
        Self { window, position: 0, lines: 0, is_last: false, chunk, failure: None }
    }

    /// Moves the window on to the next record. Returns false at the input's end.
    pub fn advance(&mut self) -> Result<bool> {
        if self.is_last {
            return Ok(self.position < self.bytes().len());
        }
        let threads = rayon::current_num_threads();
        match &mut self.window {
            Window::Mapped { file, offset, map } => {
                *offset += self.position as u64;
                let size = (self.chunk.min(CHUNK) * threads * MAPPED_CHUNKS).min(256 << 20) + MARGIN;
                self.is_last = file.len - *offset <= size as u64;
                let next = file.map(*offset, (file.len - *offset).min(size as u64) as usize)?;
                // The old map is dropped on another thread, because unmapping is slow enough to keep the
                // others waiting.
                if let Some(done) = map.replace(next) {
                    rayon::spawn(|| drop(done));
                }
            }
            Window::Buffered { reader, buffer } => {
                buffer.drain(..self.position);
                while buffer.len() < self.chunk * threads.min(16) * READ_CHUNKS + MARGIN && !self.is_last {
                    match reader.block() {
                        Ok(block) => {
                            buffer.extend_from_slice(&block);
                            self.is_last = block.is_empty();
                        }
                        Err(failure) => {
                            // The partial last line is dropped, because half a name would be read as another
                            // name.
                            buffer.truncate(memchr::memrchr(b'\n', buffer).map_or(0, |end| end + 1));
                            self.failure = Some(failure);
                            self.is_last = true;
                        }
                    }
                }
            }
        }
        self.position = 0;
        Ok(!self.bytes().is_empty())
    }

    fn bytes(&self) -> &[u8] {
        match &self.window {
            Window::Mapped { map, .. } => map.as_deref().unwrap_or_default(),
            Window::Buffered { buffer, .. } => buffer,
        }
    }

    /// The window from the next record on, and the length of the part in which `scan` will start records.
    pub fn ahead(&self) -> (&[u8], usize) {
        let ahead = &self.bytes()[self.position..];
        (ahead, if self.is_last { ahead.len() } else { ahead.len().saturating_sub(MARGIN) })
    }

    /// Skips lines that were read through `ahead`.
    pub fn skip(&mut self, bytes: usize, lines: u64) {
        self.position += bytes;
        self.lines += lines;
        if let Window::Mapped { file, .. } = &self.window {
            file.progress.read.fetch_add(bytes as u64, Ordering::Relaxed);
        }
    }

    /// Runs `scan` on the window's chunks in parallel, and gives `take` each part in order, with
    /// the lines before it. `scan` reads the records that start in its range.
    pub fn scan<P: Send>(
        &mut self,
        scan: impl Fn(&[u8], Range<usize>) -> Scanned<P> + Sync,
        take: impl FnMut(u64, P) -> Result<()> + Send,
    ) -> Result<()> {
        let ((text, limit), size) = (self.ahead(), self.chunk);
        let bound = |chunk: usize| {
            if chunk == 0 { 0 } else { likely_record_start(&text[..limit], chunk * size) }
        };
        let guess = |chunk| {
            let range = bound(chunk)..bound(chunk + 1);
            fault_in(&text[range.clone()]);
            Ok((range.clone(), Some(scan(text, range))))
        };
        let (position, lines) = settle(limit, size, self.lines, guess, |range| Ok(scan(text, range)), take)?;
        self.skip(position, lines - self.lines);
        Ok(())
    }

    /// Where and why the stream broke off, if it did.
    pub fn failure(&self) -> Option<(u64, String)> {
        Some((self.lines + 1, describe_failure(self.failure.as_ref()?)))
    }
}

/// Works like [`Text::scan`], from the start of the input to its end. Returns the number of lines, and where
/// and why the input broke off, if it did.
///
/// If a plain file may not be mapped, each thread reads its own chunk and scans it while it is still in the
/// cache.
pub fn scan_all<P: Send>(
    bytes: Bytes,
    chunk_size: Option<usize>,
    scan: impl Fn(&[u8], Range<usize>) -> Scanned<P> + Sync,
    mut take: impl FnMut(u64, P) -> Result<()> + Send,
) -> Result<(u64, Option<(u64, String)>)> {
    let Some(file) = bytes.plain.as_ref().filter(|file| !file.may_map) else {
        let chunk_size = chunk_size.or(bytes.plain.is_some().then_some(LARGE_CHUNK));
        let mut text = Text::new(bytes, chunk_size);
        while text.advance()? {
            text.scan(&scan, &mut take)?;
        }
        return Ok((text.lines, text.failure()));
    };
    let (offset, size) = (bytes.start(), chunk_size.unwrap_or(LARGE_CHUNK).max(1));
    let (len, buffers) = ((file.len - offset) as usize, Mutex::new(Vec::new()));
    let read = |range: Range<usize>| {
        let mut text: Vec<u8> = lock(&buffers).pop().unwrap_or_default();
        text.resize(range.end.min(len) - range.start, 0);
        file.read(offset + range.start as u64, &mut text).map(|()| text)
    };
    let guess = |chunk: usize| {
        let start = chunk * size;
        let text = read(start..start + size + 2 * NEAR)?;
        let bound = |at| likely_record_start(&text, at);
        let range = if chunk == 0 { 0 } else { bound(0) }..bound(size);
        let scanned = scan(&text, range.clone());
        let is_sure = !scanned.has_open_end && scanned.end < text.len();
        file.progress.read.fetch_add(size.min(text.len()) as u64, Ordering::Relaxed);
        lock(&buffers).push(text);
        Ok((
            start + range.start..start + range.end,
            is_sure.then_some(Scanned { end: start + scanned.end, ..scanned }),
        ))
    };
    let again = |range: Range<usize>| {
        let scanned = scan(&read(range.start..range.end + MARGIN)?, 0..range.len());
        Ok(Scanned { end: range.start + scanned.end, ..scanned })
    };
    Ok((settle(len, size, 0, guess, again, take)?.1, None))
}

/// Gives `take` each chunk's part, in order. A chunk's `guess` is used if the chunk before ends where the
/// guess starts; otherwise `again` scans the rest of the chunk. A chunk that stops short of its end is the
/// last. Returns where the last chunk ends, and the number of lines up to there.
pub fn settle<P: Send>(
    length: usize,
    chunk_size: usize,
    mut lines: u64,
    guess: impl Fn(usize) -> Result<Guess<P>> + Sync,
    again: impl Fn(Range<usize>) -> Result<Scanned<P>> + Sync,
    mut take: impl FnMut(u64, P) -> Result<()> + Send,
) -> Result<(usize, u64)> {
    let (mut position, mut has_stopped) = (0, false);
    let mut take_next = |guess: Result<Guess<P>>| {
        let (range, guess) = guess?;
        let scanned = match guess {
            _ if has_stopped || position >= range.end => return Ok(()),
            Some(scanned) if position == range.start => scanned,
            _ => again(position..range.end)?,
        };
        has_stopped = scanned.end < range.end;
        take(lines, scanned.part)?;
        position = scanned.end;
        lines += scanned.lines;
        if scanned.overlong {
            let cause =
                "the record is longer than the limit of 1 MiB; check the file's line ends and --format";
            return Err(Error::new(cause).at_line(lines + 1));
        }
        Ok(())
    };
    // The chunks are scanned in rounds, so that few parts wait in memory if `take` is slower than the scan.
    let round = rayon::current_num_threads() * (CHUNK * MAPPED_CHUNKS / chunk_size).clamp(1, MAPPED_CHUNKS);
    let chunks = length.div_ceil(chunk_size);
    for first in (0..chunks).step_by(round) {
        in_order(round.min(chunks - first), |chunk| guess(first + chunk), &mut take_next)?;
    }
    Ok((position, lines))
}

/// Runs `make` on all threads, and hands the results to `take` in order. Whichever thread finds `take` idle
/// runs it, so no thread waits for another.
fn in_order<T: Send>(
    count: usize,
    make: impl Fn(usize) -> T + Sync,
    take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let (next, ready, taker) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()), Mutex::new((0, take)));
    let take_ready = || {
        let Ok(mut taker) = taker.try_lock() else { return Ok(()) };
        loop {
            let Some(thing) = lock(&ready).remove(&taker.0) else { return Ok(()) };
            (taker.1)(thing).inspect_err(|_| next.store(count, Ordering::Relaxed))?;
            taker.0 += 1;
        }
    };
    (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| {
        while let number = next.fetch_add(1, Ordering::Relaxed)
            && number < count
        {
            let thing = make(number);
            lock(&ready).insert(number, thing);
            take_ready()?;
        }
        Ok::<_, Error>(())
    })?;
    take_ready()
}

/// Makes the system map these bytes now, because the processor drops a prefetch from a page that is not
/// mapped yet.
fn fault_in(text: &[u8]) {
    text.iter().step_by(MAPPED_AT_ONCE).for_each(|&byte| _ = std::hint::black_box(byte));
}

/// The start of a line soon after `at`, if possible one that is not indented.
fn likely_record_start(text: &[u8], at: usize) -> usize {
    let near = text.get(at..text.len().min(at + NEAR)).unwrap_or_default();
    let mut starts = memchr::memchr_iter(b'\n', near).map(|end| at + end + 1);
    let unindented = starts.clone().find(|&start| !matches!(text.get(start), Some(b' ' | b'\t')));
    unindented.or_else(|| starts.next()).unwrap_or(text.len().min(at))
}

/// Where the next line starts, given the LF, CR or CRLF at `at`.
pub fn after_line_end(text: &[u8], at: usize) -> usize {
    text.len().min(at + if text[at..].starts_with(b"\r\n") { 2 } else { 1 })
}

/// How many line ends the text has.
pub fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n")).count() as u64
}
