//! Parquet's encodings of levels, integers and strings, as Encodings.md of the format has them.
//!
//! The parquet crate has them too, but takes values only from its own arrays, one call each.

/// Deltas that share a minimum, and those that share a bit width.
const BLOCK: usize = 128;
const MINIBLOCK: usize = 32;

/// ULEB128.
fn varint(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn zigzag(number: i64, out: &mut Vec<u8>) {
    varint((number << 1 ^ number >> 63).cast_unsigned(), out);
}

/// The bits that a number needs.
pub(super) fn bit_width(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

/// Packs values from the lowest bit up, and pads them with zeros to a multiple of `group`.
fn pack<T: Copy + Into<u64>>(values: &[T], width: u32, group: usize, out: &mut Vec<u8>) {
    let end = out.len() + values.len().next_multiple_of(group) * width as usize / 8;
    let mut word = 0u64;
    let mut filled = 0;
    for &value in values {
        let value: u64 = value.into();
        word |= value << filled;
        filled += width;
        if filled >= u64::BITS {
            out.extend_from_slice(&word.to_le_bytes());
            filled -= u64::BITS;
            word = value.unbounded_shr(width - filled);
        }
    }
    out.extend_from_slice(&word.to_le_bytes());
    out.resize(end, 0);
}

/// The RLE and bit-packing hybrid, as one run of either kind.
pub(super) fn hybrid<T: Copy + Eq + Into<u64>>(values: &[T], width: u32, out: &mut Vec<u8>) {
    let Some(&first) = values.first() else { return };
    if values[1..] == values[..values.len() - 1] {
        varint((values.len() as u64) << 1, out);
        out.extend_from_slice(&first.into().to_le_bytes()[..width.div_ceil(8) as usize]);
    } else {
        varint((values.len().div_ceil(8) as u64) << 1 | 1, out);
        pack(values, width, 8, out);
    }
}

/// Repetition or definition levels, after their length, as a page of version 1 has them.
pub(super) fn levels(levels: &[u8], highest: u8, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend_from_slice(&[0; 4]);
    hybrid(levels, bit_width(highest.into()), out);
    let length = (out.len() - start - 4) as u32;
    out[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

/// DELTA_BINARY_PACKED. Differences wrap around, as they do in a reader.
pub(super) fn delta_binary_packed(values: &[i64], out: &mut Vec<u8>) {
    for number in [BLOCK, BLOCK / MINIBLOCK, values.len()] {
        varint(number as u64, out);
    }
    zigzag(values.first().copied().unwrap_or_default(), out);
    let Some(following) = values.get(1..) else { return };
    for (block, before) in following.chunks(BLOCK).zip(values.chunks(BLOCK)) {
        let deltas = || block.iter().zip(before).map(|(value, before)| value.wrapping_sub(*before));
        let least = deltas().min().unwrap_or_default();
        let mut excesses = [0u64; BLOCK];
        for (excess, delta) in excesses.iter_mut().zip(deltas()) {
            *excess = delta.wrapping_sub(least).cast_unsigned();
        }
        zigzag(least, out);
        let miniblocks = excesses.as_chunks::<MINIBLOCK>().0;
        let widths: [u8; BLOCK / MINIBLOCK] = std::array::from_fn(|place| {
            bit_width(miniblocks[place].iter().fold(0, |all, bits| all | bits)) as u8
        });
        out.extend_from_slice(&widths);
        for (miniblock, width) in miniblocks.iter().zip(widths).filter(|&(_, width)| width > 0) {
            pack(miniblock, width.into(), MINIBLOCK, out);
        }
    }
}

/// DELTA_LENGTH_BYTE_ARRAY: the lengths, then all the bytes.
pub(super) fn delta_length_byte_array(lengths: &[i64], bytes: &[u8], out: &mut Vec<u8>) {
    delta_binary_packed(lengths, out);
    out.extend_from_slice(bytes);
}

/// DELTA_BYTE_ARRAY: how much each string shares with the one before, then the rests.
pub(super) fn delta_byte_array(lengths: &[i64], mut bytes: &[u8], out: &mut Vec<u8>) {
    let mut prefixes = Vec::with_capacity(lengths.len());
    let mut suffixes = Vec::with_capacity(lengths.len());
    let mut rests = Vec::with_capacity(bytes.len());
    let mut previous: &[u8] = &[];
    for &length in lengths {
        let value;
        (value, bytes) = bytes.split_at(length as usize);
        let shared = common_prefix(previous, value);
        prefixes.push(shared as i64);
        suffixes.push(length - shared as i64);
        rests.extend_from_slice(&value[shared..]);
        previous = value;
    }
    delta_binary_packed(&prefixes, out);
    delta_length_byte_array(&suffixes, &rests, out);
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    // Most names differ within 16 bytes, and one comparison of those has no branch to mispredict.
    if let (Some(a), Some(b)) = (a.first_chunk(), b.first_chunk())
        && a != b
    {
        return (u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b)).trailing_zeros() as usize / 8;
    }
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// PLAIN, for strings.
pub(super) fn plain<'a>(texts: impl Iterator<Item = &'a str>, out: &mut Vec<u8>) {
    for text in texts {
        out.extend_from_slice(&(text.len() as u32).to_le_bytes());
        out.extend_from_slice(text.as_bytes());
    }
}
