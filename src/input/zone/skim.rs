//! Passes over the lines that cannot matter, which in a large zone are nearly all.
//!
//! A line is passed over only if the exact reader would find it a sound record of an ASCII owner:
//! it has no parenthesis, quote, escape, comment or `--`, and between owner and data it has the same
//! bytes (`\t172800\tin\tns\t`) as a record that the exact reader has accepted.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i8x64, u8x32, u8x64};

use crate::input::Ascii;

/// Bytes looked at in one step.
const STEP: usize = 64;
/// Bytes searched for stops at once. Longer lines are left to the exact reader, which knows the limit.
const STRETCH: usize = 4096;
/// How many middles are remembered.
const MIDDLES: usize = 12;

/// The bytes between an owner and its data.
#[derive(Clone, Copy)]
struct Middle {
    bytes: [u8; 32],
    /// A bit for each byte that counts.
    length: u64,
}

pub(super) struct Skimmer {
    /// The widest vectors that this processor has.
    level: Level,
    middles: Vec<Middle>,
    /// How many have been learnt.
    learnt: usize,
    stops: Stops,
}

/// Where a stretch of text has line ends, or other bytes that a name or plain data cannot have.
///
/// They are listed ahead, so that work on a line need not wait for the end of the one before.
struct Stops {
    start: usize,
    offsets: Box<[u16; STRETCH + STEP]>,
    /// The part of `offsets` that has not been used.
    left: Range<usize>,
}

/// A run of lines that were passed over.
pub(super) struct Skimmed {
    pub end: usize,
    /// Each line is one record.
    pub tally: Tally,
    /// The owner of the last one that had one.
    pub owner: Option<Range<usize>>,
}

/// An owner that has only ASCII as it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plain {
    Absolute,
    /// Its origin may have an IDN.
    Relative,
}

impl Plain {
    #[inline(always)]
    pub fn of(owner: &[u8]) -> Self {
        if owner.last() == Some(&b'.') { Self::Absolute } else { Self::Relative }
    }
}

/// Records of plain owners.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub records: u64,
    /// How many of them have a relative owner.
    pub relative: u64,
}

impl Tally {
    #[inline(always)]
    pub fn add(&mut self, owner: Plain) {
        self.records += 1;
        self.relative += u64::from(owner == Plain::Relative);
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.records += other.records;
        self.relative += other.relative;
    }
}

impl Stops {
    /// The first stop from `at` on, if it is near. `at` must lie past the stop given last.
    #[inline(always)]
    fn next<S: Simd>(&mut self, simd: S, text: &[u8], at: usize) -> Option<usize> {
        loop {
            match self.left.next().map(|number| self.start + usize::from(self.offsets[number])) {
                Some(stop) if stop >= at => return Some(stop),
                Some(_) => {}
                None if self.list(simd, text, at) == 0 => return None,
                None => {}
            }
        }
    }

    /// Turns to the stretch at `start`, and returns how many stops it has.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, text: &[u8], start: usize) -> usize {
        let (stretch, mut count) = (&text[start..text.len().min(start + STRETCH)], 0);
        let mut hyphens = 0u64;
        for (step, bytes) in (0..).step_by(STEP).zip(stretch.as_chunks::<STEP>().0) {
            let bytes: i8x64<S> = u8x64::from_slice(simd, bytes).bitcast();
            let blanks = bytes.simd_eq(b' ' as i8) | bytes.simd_eq(b'\t' as i8);
            // Below `*` are line ends, quotes, `$` and parentheses; so, signed, is all past ASCII.
            let odd = bytes.simd_lt(b'*' as i8) | bytes.simd_eq(b';' as i8) | bytes.simd_eq(b'\\' as i8);
            // Every A-label has two hyphens in a row, and hardly anything else has.
            let carried = hyphens >> 63;
            hyphens = bytes.simd_eq(b'-' as i8).to_bitmask();
            let mut stops = (odd & !blanks).to_bitmask() | hyphens & (hyphens << 1 | carried);
            let mut slot = count;
            count += stops.count_ones() as usize;
            // Two at a time, needed or not: a branch on their number would often be mispredicted.
            loop {
                for offset in &mut self.offsets[slot..slot + 2] {
                    *offset = step + stops.trailing_zeros() as u16;
                    stops &= stops.wrapping_sub(1);
                }
                if stops == 0 {
                    break;
                }
                slot += 2;
            }
        }
        (self.start, self.left) = (start, 0..count);
        count
    }
}

impl Skimmer {
    pub fn new() -> Self {
        let stops = Stops { start: 0, offsets: Box::new([0; _]), left: 0..0 };
        Self { level: Level::new(), middles: Vec::new(), learnt: 0, stops }
    }

    /// Takes the bytes from the end of an accepted record's owner to the blank after its type.
    pub fn learn(&mut self, middle: &[u8]) {
        let is_plain =
            middle.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b' ' || byte == b'\t');
        if !is_plain || middle.len() > 32 || !middle.last().is_some_and(u8::is_ascii_whitespace) {
            return;
        }
        let mut bytes = [0; 32];
        bytes[..middle.len()].copy_from_slice(middle);
        if self.middles.iter().all(|known| known.bytes != bytes) {
            let middle = Middle { bytes, length: (1 << middle.len()) - 1 };
            match self.middles.get_mut(self.learnt % MIDDLES) {
                Some(oldest) => *oldest = middle,
                None => self.middles.push(middle),
            }
            self.learnt += 1;
        }
    }

    /// Passes over lines that start in `range`. One with no owner counts only after a plain
    /// owner; `before` is the one before the range.
    ///
    /// The next call must start past the line at which this one stopped.
    pub fn skim(&mut self, text: &[u8], range: Range<usize>, before: Option<Plain>, ascii: Ascii) -> Skimmed {
        let (middles, stops) = (&self.middles, &mut self.stops);
        match ascii {
            Ascii::Sieve(sieve) => {
                dispatch!(self.level, simd => skim(simd, middles, stops, text, range, before, Some(sieve)))
            }
            _ => dispatch!(self.level, simd => skim(simd, middles, stops, text, range, before, None)),
        }
    }
}

type Sieve<'a> = &'a (dyn Fn(&[u8]) -> bool + Sync);

#[inline(always)]
fn skim<S: Simd>(
    simd: S,
    middles: &[Middle],
    stops: &mut Stops,
    text: &[u8],
    range: Range<usize>,
    mut current: Option<Plain>,
    sieve: Option<Sieve>,
) -> Skimmed {
    let mut skimmed = Skimmed { end: range.start, tally: Tally::default(), owner: None };
    let mut sieved: &[u8] = &[];
    while skimmed.end < range.end {
        let at = skimmed.end;
        // The processor does not read ahead across pages by itself.
        #[cfg(target_arch = "x86_64")]
        text.get(at + 2 * STRETCH).into_iter().for_each(safe_arch::prefetch_t0);
        let Some(line) = text[at..].first_chunk::<{ STEP + 32 }>() else { break };
        let Some(stop) = stops.next(simd, text, at) else { break };
        let owner = match first_blank(simd, &line[..32]) {
            32 => 32 + first_blank(simd, &line[32..STEP]),
            short => short,
        };
        if at + owner >= stop || line[0] == b'@' || !starts_with_any(simd, &line[owner..owner + 32], middles)
        {
            break;
        }
        let end = match text[stop] {
            b'\n' => stop + 1,
            b'\r' if text.get(stop + 1) == Some(&b'\n') => stop + 2,
            _ => break,
        };
        if owner > 0 {
            let name = &line[..owner];
            if let Some(sieve) = sieve.filter(|_| name != sieved) {
                if Ascii::Sieve(sieve).keeps(name) {
                    break;
                }
                sieved = name;
            }
            current = Some(Plain::of(name));
            skimmed.owner = Some(at..at + owner);
        }
        let Some(plain) = current else { break };
        skimmed.tally.add(plain);
        skimmed.end = end;
    }
    skimmed
}

/// Where 32 bytes first have a blank or a control, or else 32.
#[inline(always)]
fn first_blank<S: Simd>(simd: S, bytes: &[u8]) -> usize {
    (u8x32::from_slice(simd, bytes).simd_le(b' ').to_bitmask() as u32).trailing_zeros() as usize
}

#[inline(always)]
fn starts_with_any<S: Simd>(simd: S, text: &[u8], middles: &[Middle]) -> bool {
    let text = u8x32::from_slice(simd, text);
    // A closure would not be compiled for the wider vectors.
    for middle in middles {
        if !text.simd_eq(u8x32::from_slice(simd, &middle.bytes)).to_bitmask() & middle.length == 0 {
            return true;
        }
    }
    false
}
