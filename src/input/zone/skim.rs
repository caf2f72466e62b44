//! Passes over the lines that cannot matter, which in a large zone are nearly all.
//!
//! A line is passed over only if the exact reader would find it a sound record of an ASCII owner:
//! it has no parenthesis, quote, escape or comment, and between owner and data it has the same
//! bytes (`\t172800\tin\tns\t`) as a record that the exact reader has accepted.

use std::ops::Range;

use bytemuck::cast;
use wide::i8x16;

use crate::name::has_ace_prefix;

/// Bytes looked at in one step.
const STEP: usize = 64;
/// Longer lines are left to the exact reader, which knows the limit.
const LONGEST: usize = 4096;

/// The bytes between an owner and its data.
#[derive(Clone, Copy)]
struct Middle {
    bytes: [i8x16; 2],
    /// A bit for each byte that counts.
    length: u32,
}

#[derive(Default)]
pub(super) struct Skimmer {
    middles: Vec<Middle>,
    /// How many have been learnt.
    learnt: usize,
}

/// A run of lines that were passed over.
pub(super) struct Skimmed {
    pub end: usize,
    pub lines: u64,
    /// The owner of the last one that had one.
    pub owner: Option<Range<usize>>,
}

/// A bit for each blank, and a bit for each other byte that a name or plain data cannot have.
#[inline(always)]
fn classify(bytes: &[u8; STEP]) -> (u64, u64) {
    let (mut blanks, mut stops) = (0, 0);
    for (number, vector) in cast::<_, [i8x16; 4]>(*bytes).into_iter().enumerate() {
        let is = |byte: u8| vector.simd_eq(i8x16::splat(byte.cast_signed()));
        // Below `*` are line ends, quotes, `$` and parentheses; so, signed, is all past ASCII.
        let stop = vector.simd_lt(i8x16::splat(b'*'.cast_signed())) | is(b';') | is(b'\\');
        blanks |= u64::from((is(b' ') | is(b'\t')).to_bitmask()) << (number * 16);
        stops |= u64::from(stop.to_bitmask()) << (number * 16);
    }
    (blanks, stops & !blanks)
}

impl Skimmer {
    /// Takes the bytes from the end of an accepted record's owner to the blank after its type.
    pub fn learn(&mut self, middle: &[u8]) {
        let is_plain =
            middle.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b' ' || byte == b'\t');
        if !is_plain || middle.len() > 32 || !middle.last().is_some_and(u8::is_ascii_whitespace) {
            return;
        }
        let mut padded = [0; 32];
        padded[..middle.len()].copy_from_slice(middle);
        if !self.knows(&padded) {
            let middle = Middle { bytes: cast(padded), length: u32::MAX >> (32 - middle.len()) };
            match self.middles.get_mut(self.learnt % 12) {
                Some(oldest) => *oldest = middle,
                None => self.middles.push(middle),
            }
            self.learnt += 1;
        }
    }

    #[inline(always)]
    fn knows(&self, text: &[u8; 32]) -> bool {
        let [first, second]: [i8x16; 2] = cast(*text);
        self.middles.iter().any(|middle| {
            let same = first.simd_eq(middle.bytes[0]).to_bitmask()
                | second.simd_eq(middle.bytes[1]).to_bitmask() << 16;
            same & middle.length == middle.length
        })
    }

    /// Passes over lines that start in `range`. One with no owner counts only after an ASCII owner,
    /// which `is_dull` says the last one before the range was.
    pub fn skim(&self, text: &[u8], range: Range<usize>, mut is_dull: bool) -> Skimmed {
        let mut skimmed = Skimmed { end: range.start, lines: 0, owner: None };
        while skimmed.end < range.end {
            let at = skimmed.end;
            // Each line's start hangs on the line before, so the processor cannot read ahead by itself.
            #[cfg(target_arch = "x86_64")]
            text.get(at + 2048).into_iter().for_each(safe_arch::prefetch_t0);
            let Some(line) = text[at..].first_chunk::<{ STEP + 32 }>() else { break };
            let Some((blanks, stops)) = line.first_chunk().map(classify) else { break };
            let owner = blanks.trailing_zeros() as usize;
            let may_matter = if owner == 0 { !is_dull } else { has_ace_prefix(line) || line[0] == b'@' };
            if owner >= stops.trailing_zeros() as usize
                || may_matter
                || !line[owner..].first_chunk().is_some_and(|middle| self.knows(middle))
            {
                break;
            }
            let Some(stop) =
                (if stops == 0 { far_stop(text, at) } else { Some(at + stops.trailing_zeros() as usize) })
            else {
                break;
            };
            skimmed.end = match text[stop] {
                b'\n' => stop + 1,
                b'\r' if text.get(stop + 1) == Some(&b'\n') => stop + 2,
                _ => break,
            };
            skimmed.lines += 1;
            if owner > 0 {
                (skimmed.owner, is_dull) = (Some(at..at + owner), true);
            }
        }
        skimmed
    }
}

/// The first stop in a line that is longer than one step.
fn far_stop(text: &[u8], start: usize) -> Option<usize> {
    for at in (start + STEP..start + LONGEST).step_by(STEP) {
        match classify(text[at..].first_chunk()?) {
            (_, 0) => {}
            (_, stops) => return Some(at + stops.trailing_zeros() as usize),
        }
    }
    None
}
