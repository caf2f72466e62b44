//! Measures what an .xls workbook's shared strings come to, as calamine copies one into each of its cells
//! before any can be counted.

use std::io::{Cursor, Read};

use super::grid::Budget;
use crate::error::Result;

// Kinds of record (MS-XLS §2.3).
const SHARED_STRINGS: u16 = 252;
const CONTINUE: u16 = 60;
const CELL_OF_SHARED_STRING: u16 = 253;

/// What cannot be parsed is left for calamine to refuse.
pub fn check_shared_strings(content: &[u8], mut budget: Budget) -> Result<()> {
    let stream = workbook_stream(content).unwrap_or_default();
    let mut lengths = Vec::new();
    let mut records = records(&stream).peekable();
    while let Some((kind, data)) = records.next() {
        if kind == SHARED_STRINGS {
            let more = std::iter::from_fn(|| records.next_if(|&(kind, _)| kind == CONTINUE));
            let mut table = Continued { data, more: more.map(|(_, data)| data) };
            table.skip(8);
            lengths = std::iter::from_fn(|| table.string_length()).collect();
        } else if kind == CELL_OF_SHARED_STRING
            && let Some(&number) = data.get(6..).and_then(<[u8]>::first_chunk)
        {
            budget.spend(lengths.get(u32::from_le_bytes(number) as usize).copied().unwrap_or(0))?;
        }
    }
    Ok(())
}

fn workbook_stream(content: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(content)).ok()?;
    let workbook = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).ok()?;
    workbook.take(content.len() as u64).read_to_end(&mut stream).ok().map(|_| stream)
}

/// Each record's kind and data (§2.1.4).
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[kind_low, kind_high, low, high], rest) = stream.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        stream = rest;
        Some((u16::from_le_bytes([kind_low, kind_high]), data))
    })
}

/// A record's data, and that of the records which continue it.
struct Continued<'a, I> {
    data: &'a [u8],
    more: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Continued<'a, I> {
    fn byte(&mut self) -> Option<u8> {
        while self.data.is_empty() {
            self.data = self.more.next()?;
        }
        self.data.split_off_first().copied()
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |number, place| Some(number | usize::from(self.byte()?) << (8 * place)))
    }

    fn skip(&mut self, bytes: usize) -> Option<()> {
        (0..bytes).try_for_each(|_| self.byte().map(drop))
    }

    /// Skips one string (§2.5.293), and returns how many bytes its letters take.
    fn string_length(&mut self) -> Option<usize> {
        let (letters, mut flags) = (self.number(2)?, self.byte()?);
        let formats = self.number(if flags & 8 == 0 { 0 } else { 2 })?;
        let phonetics = self.number(if flags & 4 == 0 { 0 } else { 4 })?;
        let mut length = 0;
        for _ in 0..letters {
            // Where the letters go on in another record, that record starts by stating their width again.
            if self.data.is_empty() {
                flags = self.byte()?;
            }
            let width = 1 + usize::from(flags & 1);
            self.skip(width)?;
            length += width;
        }
        self.skip(phonetics.saturating_add(4 * formats))?;
        Some(length)
    }
}
