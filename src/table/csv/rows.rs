//! Splits CSV into rows and cells (RFC 4180).
//!
//! `csv-core` would lose two things that the manual promises. Its separator is one byte, so it cannot cut at
//! `؛`, `،` or `¦`. And it takes a quote that never closes to the end of the file, with every name after it.

use std::borrow::Cow;
use std::ops::Range;

use arrayvec::ArrayVec;

use crate::source::text::{MAX_RECORD, after_line_end, count_lines};
use crate::table::cells::Cells;
use crate::table::separator::{Escape, Separator};

/// A cursor that holds one row of some text at a time.
pub struct CsvRows<'t> {
    text: &'t [u8],
    separator: Separator,
    escape: Escape,
    /// The separator in UTF-8, or a line feed, which no row has.
    delimiter: ArrayVec<u8, 4>,
    cells: Vec<CellSpan>,
    /// Where the current row is, with its line end.
    span: Range<usize>,
    /// The current row without its line end.
    row: &'t str,
    /// Lines up to the end of the current row.
    pub lines: u64,
    lines_before: u64,
    spans_lines: bool,
    /// The row may hold what the sink searches for.
    pub is_promising: bool,
}

struct CellSpan {
    /// Where the cell's text is, without its quotes.
    range: Range<usize>,
    has_escapes: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowFault {
    /// The row is only its first line, with quotes taken for text.
    OpenQuote,
    Overlong,
    NotUtf8,
    /// The text ends in the first bytes of a character.
    CutCharacter,
}

impl<'t> CsvRows<'t> {
    pub fn new(text: &'t [u8], start: usize, separator: Separator, escape: Escape) -> Self {
        let delimiter = if let Separator::Character(character) = separator { character } else { '\n' };
        Self {
            text,
            separator,
            escape,
            delimiter: delimiter.encode_utf8(&mut [0; 4]).bytes().collect(),
            cells: Vec::new(),
            span: start..start,
            row: "",
            lines: 0,
            lines_before: 0,
            spans_lines: false,
            is_promising: true,
        }
    }

    /// Where the next row starts.
    pub fn position(&self) -> usize {
        self.span.end
    }

    /// The current row as it stands in the file.
    pub fn raw(&self) -> &'t [u8] {
        &self.text[self.span.clone()]
    }

    /// Moves to the next row.
    pub fn advance(&mut self) -> Result<(), RowFault> {
        let start = self.span.end;
        match self.split(start) {
            Some(end) => self.settle(start, end),
            None => self.take_first_line(start),
        }
    }

    /// Reads only the first line of the current row, whose quotes cannot be trusted.
    pub fn retreat(&mut self) -> Result<(), RowFault> {
        self.lines = self.lines_before;
        self.take_first_line(self.span.start)
    }

    fn take_first_line(&mut self, start: usize) -> Result<(), RowFault> {
        let end = line_end(self.near(start), start);
        self.split_plain(start..end);
        self.settle(start, end).and(Err(RowFault::OpenQuote))
    }

    /// Makes the text between these places the current row.
    fn settle(&mut self, start: usize, end: usize) -> Result<(), RowFault> {
        if end - start > MAX_RECORD {
            return Err(RowFault::Overlong);
        }
        let row = &self.text[start..end];
        self.span = start..after_line_end(self.text, end);
        self.lines_before = self.lines;
        self.lines += 1 + if self.spans_lines { count_lines(row) } else { 0 };
        self.row = simdutf8::compat::from_utf8(row).map_err(|error| {
            self.cells.clear();
            let is_cut = error.error_len().is_none() && end == self.text.len();
            if is_cut { RowFault::CutCharacter } else { RowFault::NotUtf8 }
        })?;
        Ok(())
    }

    /// The text up to just past the longest row that can start here.
    fn near(&self, start: usize) -> &'t [u8] {
        &self.text[..self.text.len().min(start + MAX_RECORD + 2)]
    }

    #[inline(always)]
    fn is_delimiter(&self, text: &[u8], at: usize) -> bool {
        text[at] == self.delimiter[0]
            && (self.delimiter.len() == 1 || text[at..].starts_with(&self.delimiter))
    }

    /// Finds the cells of the row at `start`, and returns its end; `None` if a quote stays open.
    #[inline]
    fn split(&mut self, start: usize) -> Option<usize> {
        let text = self.near(start);
        let end = line_end(text, start);
        let line = &text[start..end];
        let is_plain = match self.escape {
            Escape::Quote => memchr::memchr(b'"', line).is_none(),
            Escape::Backslash => memchr::memchr2(b'"', b'\\', line).is_none(),
        };
        if is_plain || self.separator == Separator::Blanks {
            self.split_plain(start..end);
            return Some(end);
        }
        self.cells.clear();
        let mut at = start;
        loop {
            let (cell, after) = self.cell_at(text, at)?;
            self.cells.push(cell);
            if text.get(after).is_none_or(|next| b"\n\r".contains(next)) {
                self.spans_lines = after > end;
                return Some(after);
            }
            at = after + self.delimiter.len();
        }
    }

    /// Cuts one line at each separator, and takes quotes and backslashes for text.
    #[inline]
    fn split_plain(&mut self, line: Range<usize>) {
        let (text, mut at) = (self.text, line.start);
        self.cells.clear();
        self.spans_lines = false;
        if self.separator == Separator::Blanks {
            for word in text[line].split(|byte| b" \t".contains(byte)) {
                self.cells.extend(
                    (!word.is_empty()).then_some(CellSpan { range: at..at + word.len(), has_escapes: false }),
                );
                at += word.len() + 1;
            }
            return;
        }
        for place in
            memchr::memchr_iter(self.delimiter[0], &text[line.clone()]).map(|place| line.start + place)
        {
            if self.is_delimiter(text, place) {
                self.cells.push(CellSpan { range: at..place, has_escapes: false });
                at = place + self.delimiter.len();
            }
        }
        self.cells.push(CellSpan { range: at..line.end, has_escapes: false });
    }

    /// The cell that starts at `at`, and where its separator or line end is.
    fn cell_at(&self, text: &[u8], at: usize) -> Option<(CellSpan, usize)> {
        let ends_cell =
            |at: usize| text.get(at).is_none_or(|next| b"\n\r".contains(next) || self.is_delimiter(text, at));
        // Spaces beside quotes are padding, unless they separate.
        let after_spaces = |from: usize| {
            from + text[from..].iter().take_while(|&&byte| byte == b' ' && self.delimiter[0] != b' ').count()
        };
        let has_backslashes = self.escape == Escape::Backslash;
        // The text formats of PostgreSQL and MySQL have tabs, and no quoting.
        let has_quoting = !(has_backslashes && self.separator == Separator::Character('\t'));
        let open = after_spaces(at);
        if has_quoting && text.get(open) == Some(&b'"') {
            let cell = self.quoted_cell(text, open)?;
            let after = after_spaces(cell.range.end + 1);
            if ends_cell(after) {
                return Some((cell, after));
            } else if after > line_end(text, at) {
                return None;
            }
            // `"Acme" Ltd` is text that happens to start with a quote.
        }
        let (mut end, mut has_escapes) = (at, false);
        while !ends_cell(end) {
            let is_escape = has_backslashes && text[end] == b'\\' && end + 1 < text.len();
            has_escapes |= is_escape;
            end += 1 + usize::from(is_escape);
        }
        Some((CellSpan { range: at..end, has_escapes }, end))
    }

    /// The text between the quote at `open` and the one that closes it.
    fn quoted_cell(&self, text: &[u8], open: usize) -> Option<CellSpan> {
        let escape = if self.escape == Escape::Backslash { b'\\' } else { b'"' };
        let mut from = open + 1;
        loop {
            let at = from + memchr::memchr2(b'"', escape, text.get(from..)?)?;
            if text[at] == b'"' && text.get(at + 1) != Some(&b'"') {
                return Some(CellSpan { range: open + 1..at, has_escapes: from > open + 1 });
            }
            from = at + 2;
        }
    }

    /// Whether any line of the current row passes the test, when its quotes are taken for text.
    pub fn has_line(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut lines = Self::new(self.text, self.span.start, self.separator, self.escape);
        while lines.position() < self.span.end
            && lines.take_first_line(lines.position()) == Err(RowFault::OpenQuote)
        {
            if test(&lines) {
                return true;
            }
        }
        false
    }

    pub fn is_blank(&self) -> bool {
        self.columns().all(|column| crate::name::domain::trim(&self.cell(column)).is_empty())
    }

    pub fn spans_lines(&self) -> bool {
        self.spans_lines
    }

    fn unescaped(&self, cell: &str) -> String {
        match self.escape {
            Escape::Quote => cell.replace("\"\"", "\""),
            Escape::Backslash => without_backslashes(cell),
        }
    }
}

fn line_end(text: &[u8], from: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |end| from + end)
}

/// Reads the escapes that PostgreSQL's `COPY TO` and MySQL's `INTO OUTFILE` write. `\N` is their null.
fn without_backslashes(cell: &str) -> String {
    let (mut plain, mut rest) = (String::new(), if cell == "\\N" { "" } else { cell }.chars());
    while let Some(c) = rest.next() {
        plain.push(match (c == '\\').then(|| rest.next()).flatten() {
            None => c,
            Some('0') => '\0',
            Some('b') => '\u{8}',
            Some('f') => '\u{C}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('v') => '\u{B}',
            Some(other) => other,
        });
    }
    plain
}

impl Cells for CsvRows<'_> {
    fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    fn cell(&self, column: usize) -> Cow<'_, str> {
        let Some(CellSpan { range, has_escapes }) = self.cells.get(column) else { return "".into() };
        let text = &self.row[range.start - self.span.start..range.end - self.span.start];
        if *has_escapes { self.unescaped(text).into() } else { text.into() }
    }

    fn promising_columns(&self) -> impl Iterator<Item = usize> {
        0..if self.is_promising { self.len() } else { 0 }
    }

    fn is_unterminated(&self) -> bool {
        !matches!(self.raw().last(), Some(b'\n' | b'\r'))
    }
}
