//! Splits CSV into rows and cells (RFC 4180).
//!
//! The `csv` crate takes a quote that never closes to the end of the file, and every name after it.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1256};

use crate::error::Result;
use crate::input::MAX_RECORD;
use crate::input::dump::{Doubt, Part};
use crate::input::looks::{is_idn, is_name};
use crate::input::text::{Scanned, Text, after_line_end, count_lines};

/// The delimiter of a file that has one column.
pub(in crate::input) const NO_DELIMITER: u8 = b'\n';

/// One row at a time of some text.
pub(in crate::input) struct Rows<'t> {
    text: &'t [u8],
    delimiter: u8,
    encoding: &'static Encoding,
    /// Each cell, and whether it has doubled quotes.
    cells: Vec<(Range<usize>, bool)>,
    /// The current row, and its text if that is UTF-8.
    row: Range<usize>,
    valid: Option<&'t str>,
    /// Lines up to the end of the current row.
    pub lines: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::input) enum Fault {
    /// Only the row's first line is passed over.
    OpenQuote,
    Overlong,
}

impl<'t> Rows<'t> {
    pub fn new(text: &'t [u8], start: usize, delimiter: u8, encoding: &'static Encoding) -> Self {
        Self { text, delimiter, encoding, cells: Vec::new(), row: start..start, valid: None, lines: 0 }
    }

    /// Where the next row starts.
    pub fn position(&self) -> usize {
        self.row.end
    }

    /// Moves to the next row.
    pub fn advance(&mut self) -> Result<(), Fault> {
        let start = self.row.end;
        let text = &self.text[..self.text.len().min(start + MAX_RECORD + 2)];
        let line_end =
            |from: usize| memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |end| from + end);
        let first_end = line_end(start);
        let (mut at, mut end) = (start, first_end);
        self.cells.clear();
        let outcome = loop {
            match self.quoted_cell(text, at, end) {
                Ok(Some((cell, after))) => {
                    self.cells.push(cell);
                    at = after;
                    end = if at > end { line_end(at) } else { end };
                }
                Ok(None) => {
                    let length =
                        text[at..end].iter().position(|&byte| byte == self.delimiter).unwrap_or(end - at);
                    self.cells.push((at..at + length, false));
                    at += length;
                }
                Err(fault) => {
                    end = first_end;
                    break Err(fault);
                }
            }
            if at == end {
                break Ok(());
            }
            at += 1;
        };
        if end - start > MAX_RECORD {
            return Err(Fault::Overlong);
        }
        self.row = start..after_line_end(text, end);
        self.lines += 1 + if end > first_end { count_lines(&text[start..end]) } else { 0 };
        self.valid = std::str::from_utf8(&text[start..end])
            .ok()
            .filter(|row| self.encoding == UTF_8 || row.is_ascii());
        outcome
    }

    /// The cell at `at` and the place after it, if it is a quoted one.
    #[expect(clippy::type_complexity)]
    fn quoted_cell(
        &self,
        text: &[u8],
        at: usize,
        line_end: usize,
    ) -> Result<Option<((Range<usize>, bool), usize)>, Fault> {
        let after_spaces = |from: usize| from + text[from..].iter().take_while(|&&byte| byte == b' ').count();
        let open = after_spaces(at);
        if text.get(open) != Some(&b'"') {
            return Ok(None);
        }
        let (mut from, mut doubled) = (open + 1, false);
        loop {
            let close = from + memchr::memchr(b'"', &text[from..]).ok_or(Fault::OpenQuote)?;
            let after = after_spaces(close + 1);
            match text.get(after) {
                Some(b'"') if after == close + 1 => (from, doubled) = (close + 2, true),
                Some(&next) if next != self.delimiter && next != b'\n' && next != b'\r' => {
                    // `"Acme" Ltd` is text that happens to start with a quote.
                    return if close < line_end { Ok(None) } else { Err(Fault::OpenQuote) };
                }
                _ => return Ok(Some(((open + 1..close, doubled), after))),
            }
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell's text; empty past the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> Cow<'t, str> {
        let Some((range, doubled)) = self.cells.get(column) else { return "".into() };
        let text = match self.valid {
            Some(row) => row[range.start - self.row.start..range.end - self.row.start].into(),
            None => self.encoding.decode_without_bom_handling(&self.text[range.clone()]).0,
        };
        if *doubled { text.replace("\"\"", "\"").into() } else { text }
    }

    /// The cells, trimmed.
    pub fn strings(&self) -> Vec<String> {
        (0..self.len()).map(|column| crate::name::domain::trim(&self.cell(column)).to_owned()).collect()
    }

    /// Whether the cells from `column` on are all empty.
    pub fn is_blank_from(&self, column: usize) -> bool {
        (column..self.len()).all(|column| crate::name::domain::trim(&self.cell(column)).is_empty())
    }

    /// Whether the file ends in this row, with no line end.
    pub fn is_unterminated(&self) -> bool {
        !matches!(self.text[self.row.clone()].last(), Some(b'\n' | b'\r'))
    }
}

/// UTF-8 or windows-1256, by the text after the first byte before `limit` that is not ASCII.
pub(in crate::input) fn detect_encoding(text: &[u8], limit: usize) -> Option<&'static Encoding> {
    let first = Some(Encoding::ascii_valid_up_to(&text[..limit])).filter(|&first| first < limit)?;
    let (mut good, mut bad) = (0, 0);
    for chunk in text[first..text.len().min(first + (64 << 10))].utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    Some(if bad > good { WINDOWS_1256 } else { UTF_8 })
}

/// Gives `add` every row that is not blank, with its line. `encoding` is detected if it is not set.
pub(in crate::input) fn scan(
    text: &mut Text,
    delimiter: u8,
    encoding: &mut Option<&'static Encoding>,
    add: impl Fn(&mut Part, &Rows, u64) + Sync,
) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    while text.advance()? {
        let (ahead, limit) = text.ahead();
        *encoding = encoding.or_else(|| detect_encoding(ahead, limit));
        let encoding = encoding.unwrap_or(UTF_8);
        let scan_chunk = |text: &[u8], range: Range<usize>| {
            let (mut part, mut rows, mut overlong) =
                (Part::default(), Rows::new(text, range.start, delimiter, encoding), false);
            while rows.position() < range.end && !overlong {
                let line = rows.lines + 1;
                match rows.advance() {
                    Err(Fault::Overlong) => overlong = true,
                    Err(Fault::OpenQuote) => {
                        part.unreadable.push((line, "the row has a quote that is not closed".to_owned()))
                    }
                    Ok(()) if rows.is_blank_from(0) => {}
                    Ok(()) => {
                        if rows.lines > line {
                            let row = String::from_utf8_lossy(&text[rows.row.clone()]);
                            let has_idn = |inner: &&str| {
                                inner
                                    .split([delimiter.into(), '"'])
                                    .any(|cell| cell.contains("xn--") || is_idn(cell) && is_name(cell))
                            };
                            let inner = row.lines().skip(1).find(has_idn);
                            inner.into_iter().for_each(|inner| part.doubt(Doubt::NameInQuotes, line, inner));
                        }
                        add(&mut part, &rows, line);
                    }
                }
            }
            Scanned { part, end: rows.position(), lines: rows.lines, overlong }
        };
        text.scan(scan_chunk, |_, lines_before, mut part| {
            part.lines_before = lines_before;
            parts.push(part);
            Ok(())
        })?;
    }
    Ok(parts)
}
