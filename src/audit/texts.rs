//! Stores many strings in two allocations: all their text, and the offset at which each string ends.

use crate::prefetch::prefetch;

#[derive(Debug, Default)]
pub struct Texts {
    text: String,
    ends: Vec<u32>,
}

impl Texts {
    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &str {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.text[start as usize..self.ends[number] as usize]
    }

    /// Starts to bring one string into the cache.
    #[inline]
    pub(super) fn prefetch(&self, number: usize) {
        prefetch(self.text.as_bytes(), (self.ends[number] as usize).saturating_sub(8));
    }
}

/// Makes [`Texts`] of code points, several times as fast as a `String` takes them.
pub(super) struct Encoder {
    /// The first `length` bytes are UTF-8, and the rest is spare room.
    bytes: Vec<u8>,
    length: usize,
    ends: Vec<u32>,
}

/// Two bytes at any `u8` offset fit in this much room, so the compiler drops the bounds checks.
const ROOM: usize = u8::MAX as usize + 2;

/// The UTF-8 of each code point that takes at most two bytes.
const PAIRS: [[u8; 2]; 0x800] = {
    let (mut pairs, mut point) = ([[0; 2]; _], 0);
    while point < pairs.len() {
        char::from_u32(point as u32).unwrap().encode_utf8(&mut pairs[point]);
        point += 1;
    }
    pairs
};

/// Writes the label as UTF-8 and returns its length. Returns `None` if the label is too long, or if a code
/// point needs more than two bytes.
#[inline(always)]
fn encode_in_pairs(label: &[char], room: &mut [u8]) -> Option<usize> {
    let (mut at, mut all) = (0u8, 0);
    for &c in label {
        // Two bytes are always copied, because a branch on a hyphen among Arabic letters is mispredicted.
        room[usize::from(at)..][..2].copy_from_slice(&PAIRS[c as usize % PAIRS.len()]);
        at = at.wrapping_add(2 - u8::from(c.is_ascii()));
        all |= c as usize;
    }
    (all < PAIRS.len() && label.len() < ROOM / 2).then_some(at.into())
}

impl Encoder {
    pub fn with_capacity(labels: usize) -> Self {
        Self { bytes: vec![0; labels * 32], length: 0, ends: Vec::with_capacity(labels) }
    }

    #[inline]
    pub fn push(&mut self, label: &[char]) {
        let most = self.length + ROOM.max(label.len() * char::MAX.len_utf8());
        if self.bytes.len() < most {
            self.bytes.resize(most * 2, 0);
        }
        let room = &mut self.bytes[self.length..];
        self.length += encode_in_pairs(label, &mut room[..ROOM])
            .unwrap_or_else(|| label.iter().fold(0, |at, c| at + c.encode_utf8(&mut room[at..]).len()));
        self.ends.push(self.length as u32);
    }

    pub fn finish(self) -> Texts {
        let text = simdutf8::basic::from_utf8(&self.bytes[..self.length]).expect("code points give UTF-8");
        Texts { text: text.to_owned(), ends: self.ends }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_point_comes_back_as_it_went_in() {
        let all: Vec<char> = ('\0'..='\u{1000}').chain('\u{FFF0}'..='\u{10010}').chain([char::MAX]).collect();
        let labels: Vec<&[char]> = all.chunks(63).chain([&[][..], &all[200..327], &all[200..328]]).collect();
        let mut encoder = Encoder::with_capacity(1);
        labels.iter().for_each(|label| encoder.push(label));
        let texts = encoder.finish();
        for (number, label) in labels.into_iter().enumerate() {
            assert_eq!(texts.get(number), String::from_iter(label));
        }
    }
}
