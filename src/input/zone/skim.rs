//! The *skimmer* skips the lines that cannot matter, which in a large zone are nearly all.
//!
//! A line is skipped only if the exact reader would find it a valid record of an ASCII owner. Such a line has
//! no parenthesis, quote, escape, comment or `--`, and has the same middle as a record that the exact reader
//! has accepted. A *middle* is the bytes between owner and data, such as `\t172800\tin\tns\t`. A *stretch* is
//! the text whose line ends are listed at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i8x32, mask8x32, u8x32, u8x64};

use super::line::{self, STEP, marks};
use super::record::ZoneEntry;
use crate::input::settings::Ascii;
use crate::prefetch::prefetch;

/// The length of a stretch. Longer lines are left to the exact reader, which knows the limit.
const STRETCH: usize = 4096;
/// How many middles are remembered.
const MIDDLES: usize = 12;
/// In a long run of lines with one middle, this many lines share one test.
const AT_ONCE: usize = 4;

/// A stretch, and the bytes that are looked at of a line that starts at its very end. The size is fixed, so
/// that no index into the window needs a bounds check.
type LineWindow = [u8; STRETCH + STEP + 32];
type Bounds = [u16; STRETCH + STEP];
type LineSieve<'a> = &'a (dyn Fn(&[u8]) -> bool + Sync);

/// The bytes between an owner and its data. With the owner's final dot, they still fit a vector.
#[derive(Clone, Copy)]
struct Middle {
    bytes: [u8; 32],
    /// One bit for each byte of `bytes` that is in use.
    length: u32,
}

pub(super) struct ZoneSkimmer {
    /// The widest vectors that this processor has.
    level: Level,
    middles: Vec<Middle>,
    /// How many middles have been learnt, including those that were replaced.
    learnt: usize,
    lines: Lines,
}

/// The lines of a stretch, up to the first byte that a name or plain data cannot have.
///
/// The lines are listed ahead, so that work on a line need not wait for the end of the line before.
struct Lines {
    start: usize,
    /// Where each line starts, and where the last line ends.
    bounds: Box<Bounds>,
    /// The numbers of the lines that have not been skipped yet.
    left: Range<usize>,
    /// The line after the listed ones has a byte that a name or plain data cannot have.
    ends_oddly: bool,
}

/// A run of lines that were skipped.
pub(super) struct Skimmed {
    pub end: usize,
    /// The count of the lines, each of which is one record.
    pub tally: SkimCounts,
    /// The owner of the last line that had one.
    pub owner: Option<Range<usize>>,
}

/// An owner that has only ASCII as it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PlainName {
    Absolute,
    /// The owner has no final dot, and its origin may have an IDN.
    Relative,
}

impl PlainName {
    #[inline(always)]
    pub fn of(owner: &[u8]) -> Self {
        if owner.last() == Some(&b'.') { Self::Absolute } else { Self::Relative }
    }
}

/// Counts the records of plain owners.
#[derive(Clone, Copy, Default)]
pub(super) struct SkimCounts {
    pub records: u64,
    /// How many of the records have a relative owner.
    pub relative: u64,
}

impl SkimCounts {
    #[inline(always)]
    pub fn add(&mut self, owner: PlainName) {
        self.records += 1;
        self.relative += u64::from(owner == PlainName::Relative);
    }
}

impl std::ops::AddAssign for SkimCounts {
    fn add_assign(&mut self, other: Self) {
        self.records += other.records;
        self.relative += other.relative;
    }
}

impl Lines {
    /// Drops the lines before `at`. Returns false if no listed line starts there.
    #[inline(always)]
    fn seek(&mut self, at: usize) -> bool {
        while !self.left.is_empty() && self.bound(self.left.start) < at {
            self.left.start += 1;
        }
        self.bound(self.left.start) == at && (self.ends_oddly || !self.left.is_empty())
    }

    #[inline(always)]
    fn bound(&self, line: usize) -> usize {
        self.start + usize::from(self.bounds[line])
    }

    /// Lists the lines of the stretch at `start`.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, text: &[u8], start: usize) {
        let mut spare = None;
        let window = window(text, start, &mut spare);
        let ahead = text.get(start + 2 * STRETCH..).and_then(<[u8]>::first_chunk).unwrap_or(window);
        let (bounds, mut count, mut hyphen_before) = (&mut *self.bounds, 0, 0);
        self.ends_oddly = false;
        for step in (0..STRETCH / STEP).map(|number| number * STEP) {
            // The processor does not read ahead across pages by itself.
            prefetch(ahead, step);
            let bytes = u8x64::from_slice(simd, &window[step..step + STEP]);
            let (ends, hyphens) = (bytes.simd_eq(b'\n').to_bitmask(), bytes.simd_eq(b'-').to_bitmask());
            // Every A-label has two hyphens in a row, and hardly anything else has.
            let doubled = hyphens & (hyphens << 1 | hyphen_before);
            hyphen_before = hyphens >> (STEP - 1);
            let marks = marks(simd, bytes);
            if marks.any_true() || doubled != 0 {
                let next = u8x64::from_slice(simd, &window[step + 1..=step + STEP]);
                let odd = (marks & !(bytes.simd_eq(b'\r') & next.simd_eq(b'\n'))).to_bitmask() | doubled;
                if odd != 0 {
                    count = note_ends(bounds, count, step, ends & (odd - 1) & !odd);
                    self.ends_oddly = true;
                    break;
                }
            }
            count = note_ends(bounds, count, step, ends);
        }
        self.start = start;
        self.left = 0..count;
    }
}

/// Adds a bound after each line end that has its bit in `ends`, and returns the new count of lines.
#[inline(always)]
fn note_ends(bounds: &mut Bounds, count: usize, step: usize, mut ends: u64) -> usize {
    let (slot, found) = (count % STRETCH, ends.count_ones() as usize);
    let mut note_two = |slot: usize| {
        for bound in &mut bounds[slot + 1..slot + 3] {
            *bound = step as u16 + 1 + ends.trailing_zeros() as u16;
            ends &= ends.wrapping_sub(1);
        }
    };
    // Two bounds are written whether needed or not, because a branch on their number would often be
    // mispredicted.
    note_two(slot);
    if found > 2 {
        (2..found).step_by(2).for_each(|noted| note_two(slot + noted));
    }
    count + found
}

impl ZoneSkimmer {
    pub fn new() -> Self {
        let lines = Lines { start: 0, bounds: Box::new([0; _]), left: 0..0, ends_oddly: false };
        Self { level: Level::new(), middles: Vec::new(), learnt: 0, lines }
    }

    /// Learns a middle: the bytes from the end of an accepted record's owner to the blank after its type.
    pub fn learn(&mut self, middle: &[u8]) {
        let is_plain =
            middle.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b' ' || byte == b'\t');
        if !is_plain || middle.len() >= 32 || !middle.last().is_some_and(u8::is_ascii_whitespace) {
            return;
        }
        let mut bytes = [0; 32];
        bytes[..middle.len()].copy_from_slice(middle);
        if self.middles.iter().all(|known| known.bytes != bytes) {
            let middle = Middle { bytes, length: u32::MAX >> (32 - middle.len()) };
            match self.middles.get_mut(self.learnt % MIDDLES) {
                Some(oldest) => *oldest = middle,
                None => self.middles.push(middle),
            }
            self.learnt += 1;
        }
    }

    /// Reads the entry at which skimming stopped, if that is a plain line.
    pub fn read_line(&self, text: &[u8], start: usize) -> Option<ZoneEntry> {
        dispatch!(self.level, simd => line::read(simd, text, start))
    }

    /// Skips lines that start in `range`. A line with no owner is skipped only after a plain owner; `before`
    /// is the last owner before the range, if that is plain.
    ///
    /// The next call must start past the line at which this one stopped.
    pub fn skim(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        before: Option<PlainName>,
        ascii: Ascii,
    ) -> Skimmed {
        let level = self.level;
        match ascii {
            Ascii::Sieve(sieve) => dispatch!(level, simd => self.run(simd, text, range, before, Some(sieve))),
            _ => dispatch!(level, simd => self.run(simd, text, range, before, None)),
        }
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        text: &[u8],
        range: Range<usize>,
        before: Option<PlainName>,
        sieve: Option<LineSieve>,
    ) -> Skimmed {
        let mut skimmed = Skimmed { end: range.start, tally: SkimCounts::default(), owner: None };
        if before.is_none() && text.get(range.start).is_none_or(|&byte| byte <= b' ')
            || self.middles.is_empty()
        {
            return skimmed;
        }
        let mut current = before.unwrap_or(PlainName::Absolute);
        while skimmed.end < range.end {
            if !self.lines.seek(skimmed.end) {
                self.lines.list(simd, text, skimmed.end);
            }
            let Lines { start, ref bounds, ref left, .. } = self.lines;
            let mut starts = &bounds[left.clone()];
            if start + STRETCH > range.end {
                starts = &starts[..starts.partition_point(|&at| start + usize::from(at) < range.end)];
            }
            let mut spare = None;
            let window = window(text, start, &mut spare);
            let (tally, owner) = pass(simd, window, starts, &self.middles, &mut current, sieve);
            let is_stopped = tally.records == 0 || (tally.records as usize) < starts.len();
            self.lines.left.start += tally.records as usize;
            skimmed.end = self.lines.bound(self.lines.left.start);
            skimmed.tally += tally;
            if !owner.is_empty() {
                skimmed.owner = Some(start + owner.start..start + owner.end);
            }
            if is_stopped {
                break;
            }
        }
        skimmed
    }
}

/// Skips the lines at `starts` until one may matter. Returns their count, and the last owner.
#[inline(always)]
fn pass<S: Simd>(
    simd: S,
    window: &LineWindow,
    mut starts: &[u16],
    middles: &[Middle],
    current: &mut PlainName,
    sieve: Option<LineSieve>,
) -> (SkimCounts, Range<usize>) {
    let (mut tally, mut last_owner, mut plain) = (SkimCounts::default(), 0..0, *current);
    let mut middle = middles[0];
    while let [at, ref later @ ..] = *starts {
        starts = later;
        let at = usize::from(at) % STRETCH;
        let line = &window[at..at + STEP + 32];
        let owner = match first_blank(simd, &line[..32]) {
            32 => 32 + first_blank(simd, &line[32..STEP]),
            short => short,
        };
        // A line end is in no middle, so the owner's end is on this line.
        let rest = u8x32::from_slice(simd, &line[owner..owner + 32]);
        if !middle.starts(simd, rest) {
            let Some(other) = find(simd, middles, rest) else { break };
            middle = other;
        }
        if owner > 0 {
            let name = &line[..owner];
            if name.ends_with(b"@") {
                break;
            }
            if let Some(sieve) = sieve
                && (last_owner.is_empty()
                    || shared_start(simd, line, &window[last_owner.start % STRETCH..]) <= owner)
                && sieve(label(simd, line, owner))
            {
                break;
            }
            plain = PlainName::of(name);
            last_owner = at..at + owner;
        }
        tally.add(plain);
        if sieve.is_none() && plain == PlainName::Absolute {
            let (alike, later) = starts.split_at(count_alike(simd, window, starts, middle));
            if let Some(&at) = alike.last() {
                let at = usize::from(at) % STRETCH;
                last_owner = at..at + first_blank(simd, &window[at..at + 32]);
            }
            tally.records += alike.len() as u64;
            starts = later;
        }
    }
    *current = plain;
    (tally, last_owner)
}

/// How many of the lines at `starts` have a short absolute owner and this middle, as most of a large zone have.
#[inline(always)]
fn count_alike<S: Simd>(simd: S, window: &LineWindow, starts: &[u16], middle: Middle) -> usize {
    let dotted = u8x32::splat(simd, b'.').slide::<31>(u8x32::from_slice(simd, &middle.bytes));
    let (length, mut count) = (middle.length << 1 | 1, 0);
    while let Some(one) = starts[count..].first_chunk::<1>()
        && are_alike(simd, window, one, dotted, length)
    {
        count += 1;
        // Several lines are tested at once only after a run has begun, because in a signed zone the middle
        // changes every few lines.
        while count % AT_ONCE == 0
            && let Some(several) = starts[count..].first_chunk::<AT_ONCE>()
            && are_alike(simd, window, several, dotted, length)
        {
            count += AT_ONCE;
        }
    }
    count
}

/// Whether each line at `starts` has `dotted` at the end of its owner: a final dot and then the middle.
/// `length` has one bit for each byte of `dotted` that is in use.
#[inline(always)]
fn are_alike<S: Simd, const N: usize>(
    simd: S,
    window: &LineWindow,
    starts: &[u16; N],
    dotted: u8x32<S>,
    length: u32,
) -> bool {
    let mut same = mask8x32::splat(simd, true);
    for &at in starts {
        // The slice starts at the line end before, which is no dot, so a line without an owner does not
        // match.
        let line = &window[usize::from(at.wrapping_sub(1)) % STRETCH..][..STEP];
        let owner = first_blank(simd, &line[1..=32]);
        same &= u8x32::from_slice(simd, &line[owner..owner + 32]).simd_eq(dotted);
    }
    !(same.to_bitmask() as u32) & length == 0
}

/// The window at `start`. Near the text's end it is a copy in `spare`, filled up with NUL bytes.
#[inline(always)]
fn window<'a>(text: &'a [u8], start: usize, spare: &'a mut Option<Box<LineWindow>>) -> &'a LineWindow {
    let rest = &text[start..];
    rest.first_chunk().unwrap_or_else(|| {
        let copy = spare.insert(Box::new([0; _]));
        copy[..rest.len()].copy_from_slice(rest);
        copy
    })
}

/// The place of the first blank or line end in 32 bytes of a listed line, or 32 if there is none.
#[inline(always)]
fn first_blank<S: Simd>(simd: S, bytes: &[u8]) -> usize {
    // A signed comparison is one instruction, and is safe because no listed line has a byte past ASCII.
    let bytes = u8x32::from_slice(simd, bytes).bitcast::<i8x32<S>>();
    (bytes.simd_lt(b'!' as i8).to_bitmask() as u32).trailing_zeros() as usize
}

/// How many of their first 32 bytes two lines share at their start.
#[inline(always)]
fn shared_start<S: Simd>(simd: S, one: &[u8], other: &[u8]) -> usize {
    let same = u8x32::from_slice(simd, &one[..32]).simd_eq(u8x32::from_slice(simd, &other[..32]));
    (same.to_bitmask() as u32).trailing_ones() as usize
}

/// The first label of a line whose owner has this length.
#[inline(always)]
fn label<S: Simd>(simd: S, line: &[u8], owner: usize) -> &[u8] {
    let dots = u8x64::from_slice(simd, &line[..STEP]).simd_eq(b'.').to_bitmask();
    &line[..owner.min(dots.trailing_zeros() as usize)]
}

impl Middle {
    #[inline(always)]
    fn starts<S: Simd>(&self, simd: S, text: u8x32<S>) -> bool {
        !(text.simd_eq(u8x32::from_slice(simd, &self.bytes)).to_bitmask() as u32) & self.length == 0
    }
}

#[inline(always)]
fn find<S: Simd>(simd: S, middles: &[Middle], text: u8x32<S>) -> Option<Middle> {
    // A closure would not be compiled for the wider vectors.
    for middle in middles {
        if middle.starts(simd, text) {
            return Some(*middle);
        }
    }
    None
}
