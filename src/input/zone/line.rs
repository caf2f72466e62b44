//! Splits a plain line into its fields with vector instructions, where the exact reader would go byte by
//! byte.
//!
//! A *mark* is a byte that gives a line more syntax than fields and blanks, or that is not ASCII. A *plain
//! line* has no mark.

use fearless_simd::prelude::*;
use fearless_simd::{i8x64, mask8x64, u8x16, u8x64};

use super::record::ZoneEntry;

/// Bytes looked at in one step.
pub(super) const STEP: usize = 64;

/// The blanks, and the marks that sort among letters, each at the place of its low four bits.
const SPECIAL: [u8; 16] = *b" \0\0\0\0\0\0\0\0\t\n;\\\0\0\0";

/// Finds the marks among 64 bytes.
#[inline(always)]
pub(super) fn marks<S: Simd>(simd: S, bytes: u8x64<S>) -> mask8x64<S> {
    let special = u8x64::block_splat(u8x16::from_slice(simd, &SPECIAL)).swizzle_dyn_within_blocks(bytes & 15);
    // The bytes below `*` are blanks, controls, quotes, `$` and parentheses. Compared as signed, so are all
    // bytes past ASCII. `SPECIAL` then flips some results: it takes blanks out, and puts `;` and `\` in.
    bytes.bitcast::<i8x64<S>>().simd_lt(b'*' as i8) ^ special.simd_eq(bytes)
}

/// The entry at `start`, if it is one short line with no mark.
#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, text: &[u8], start: usize) -> Option<ZoneEntry> {
    let ahead: &[u8; 2 * STEP] = text[start..].first_chunk()?;
    let (mut stops, mut solid) = (0u128, 0u128);
    for step in [0, STEP] {
        let bytes = u8x64::from_slice(simd, &ahead[step..step + STEP]);
        stops |= u128::from((marks(simd, bytes) | bytes.simd_eq(b'\n')).to_bitmask()) << step;
        solid |= u128::from(bytes.simd_gt(b' ').to_bitmask()) << step;
    }
    let length = stops.trailing_zeros() as usize;
    let line_end = match ahead[length..] {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        _ => return None,
    };
    solid &= (1 << length) - 1;
    let mut entry = ZoneEntry { end: start + length + line_end, lines: 1, ..ZoneEntry::default() };
    let (mut starts, mut ends) = (solid & !(solid << 1), !solid & solid << 1);
    while starts != 0 && !entry.fields.is_full() {
        entry.fields.push(start + starts.trailing_zeros() as usize..start + ends.trailing_zeros() as usize);
        starts &= starts - 1;
        ends &= ends - 1;
    }
    Some(entry)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::record;
    use super::*;

    #[test]
    fn a_line_that_is_split_at_once_is_split_as_by_the_exact_reader() {
        let (mut rng, mut split) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..5000 {
            let byte = |_| match rng.u8(..60) {
                0 => rng.u8(..),
                1..10 => b" \t"[rng.usize(..2)],
                _ => rng.alphanumeric() as u8,
            };
            let mut text: Vec<u8> = (0..3 * STEP).map(byte).collect();
            let end = rng.usize(1..text.len());
            text[end - 1..=end].copy_from_slice([b"a\n", b" \n", b"\r\n", b"\ra"][rng.usize(..4)]);
            if let Some(entry) = dispatch!(Level::new(), simd => read(simd, &text, 1)) {
                assert_eq!(Some(entry), record::read(&text, 1), "{}", text.escape_ascii());
                split += 1;
            }
        }
        assert!(split > 1000, "{split}");
    }
}
