//! Splits CSV into rows and cells (RFC 4180).
//!
//! The `csv` crate takes a quote that never closes to the end of the file, and every name after it.

use std::borrow::Cow;
use std::ops::Range;

use arrayvec::ArrayVec;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1256};

use crate::source::text::{MAX_RECORD, after_line_end, count_lines};
use crate::table::cells::Cells;
use crate::table::separator::Separator;

/// One row at a time of some text.
pub struct Rows<'t> {
    text: &'t [u8],
    separator: Separator,
    /// The separator in UTF-8, or a line feed, which no row has.
    delimiter: ArrayVec<u8, 4>,
    encoding: &'static Encoding,
    cells: Vec<Cell>,
    comment: Option<Cell>,
    /// The current row, and its text if that is UTF-8.
    row: Range<usize>,
    valid: Option<&'t str>,
    /// Lines up to the end of the current row.
    pub lines: u64,
    lines_before: u64,
    spans_lines: bool,
    has_backslash_quote: bool,
    /// The row may hold what the sink searches for.
    pub is_promising: bool,
}

struct Cell {
    /// Without its quotes.
    range: Range<usize>,
    is_quoted: bool,
    escapes: Quoting,
}

/// How a quote is written inside a quoted cell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Doubled,
    Backslash,
    /// Quotes are text like any other.
    None,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// The row is only its first line, with quotes taken for text.
    OpenQuote,
    Overlong,
}

impl<'t> Rows<'t> {
    pub fn new(text: &'t [u8], start: usize, separator: Separator, encoding: &'static Encoding) -> Self {
        let delimiter = if let Separator::Character(character) = separator { character } else { '\n' };
        Self {
            text,
            separator,
            delimiter: delimiter.encode_utf8(&mut [0; 4]).bytes().collect(),
            encoding,
            cells: Vec::new(),
            comment: None,
            row: start..start,
            valid: None,
            lines: 0,
            lines_before: 0,
            spans_lines: false,
            has_backslash_quote: false,
            is_promising: true,
        }
    }

    /// Where the next row starts.
    pub fn position(&self) -> usize {
        self.row.end
    }

    /// Moves to the next row.
    pub fn advance(&mut self) -> Result<(), Fault> {
        let start = self.row.end;
        self.has_backslash_quote = false;
        let mut end = self.split(start, Quoting::Doubled);
        if self.has_backslash_quote {
            // MySQL and Spark write `\"`. A cell that only ends in a backslash splits tidily as it is.
            let doubled = end.filter(|_| self.is_tidy());
            let escaped = self.split(start, Quoting::Backslash).filter(|_| self.is_tidy());
            end = match escaped {
                Some(escaped) if doubled.is_none_or(|doubled| escaped < doubled) => Some(escaped),
                _ => self.split(start, Quoting::Doubled),
            };
        }
        match end {
            Some(end) => self.settle(start, end),
            None => self.take_first_line(start),
        }
    }

    /// Reads only the first line of the current row, whose quotes cannot be trusted.
    pub fn retreat(&mut self) -> Result<(), Fault> {
        self.lines = self.lines_before;
        self.take_first_line(self.row.start)
    }

    fn take_first_line(&mut self, start: usize) -> Result<(), Fault> {
        let end = self.split(start, Quoting::None).unwrap_or(start);
        self.settle(start, end).and(Err(Fault::OpenQuote))
    }

    fn settle(&mut self, start: usize, end: usize) -> Result<(), Fault> {
        if end - start > MAX_RECORD {
            return Err(Fault::Overlong);
        }
        let row = &self.text[start..end];
        self.row = start..after_line_end(self.text, end);
        self.lines_before = self.lines;
        self.lines += 1 + if self.spans_lines { count_lines(row) } else { 0 };
        self.valid = std::str::from_utf8(row).ok().filter(|row| self.encoding == UTF_8 || row.is_ascii());
        Ok(())
    }

    /// Finds the cells of the row at `start`, and returns its end; `None` if a quote stays open.
    #[inline]
    fn split(&mut self, start: usize, quoting: Quoting) -> Option<usize> {
        let text = &self.text[..self.text.len().min(start + MAX_RECORD + 2)];
        let line_end =
            |from: usize| memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |end| from + end);
        let (mut at, mut end) = (start, line_end(start));
        self.cells.clear();
        self.spans_lines = false;
        if self.separator == Separator::Blanks {
            self.split_at_blanks(start..end);
            return Some(end);
        }
        let (delimiter, first) = (self.delimiter.clone(), self.delimiter[0]);
        let is_delimiter =
            |at: usize| text[at] == first && (delimiter.len() == 1 || text[at..].starts_with(&delimiter));
        // Spaces beside quotes are padding, unless they separate.
        let after_spaces = |from: usize| {
            from + text[from..].iter().take_while(|&&byte| byte == b' ' && first != b' ').count()
        };
        loop {
            let open = after_spaces(at);
            let is_quoted = quoting != Quoting::None && text.get(open) == Some(&b'"');
            let quoted = if is_quoted { Some(self.quoted_cell(text, open, quoting)?) } else { None };
            let ends_cell =
                |at: usize| text.get(at).is_none_or(|next| b"\n\r".contains(next) || is_delimiter(at));
            match quoted.map(|cell| (after_spaces(cell.range.end + 1), cell)) {
                Some((after, cell)) if ends_cell(after) => {
                    self.cells.push(cell);
                    at = after;
                }
                Some((after, _)) if after > end => return None,
                // `"Acme" Ltd` is text that happens to start with a quote.
                _ => {
                    let length = (at..end).position(is_delimiter).unwrap_or(end - at);
                    self.cells.push(Cell {
                        range: at..at + length,
                        is_quoted: false,
                        escapes: Quoting::None,
                    });
                    at += length;
                }
            }
            if at > end {
                self.spans_lines = true;
                end = line_end(at);
            }
            if at == end {
                return Some(end);
            }
            at += delimiter.len();
        }
    }

    /// A line that starts with `#` is one cell.
    fn split_at_blanks(&mut self, line: Range<usize>) {
        let cell = |range| Cell { range, is_quoted: false, escapes: Quoting::None };
        let mut at = line.start;
        self.comment = None;
        for word in self.text[line.clone()].split(|byte| b" \t".contains(byte)) {
            match word {
                [] => {}
                [b'#', ..] if self.cells.is_empty() => return self.cells.push(cell(at..line.end)),
                [b'#', ..] => return self.comment = Some(cell(at..line.end)),
                _ => self.cells.push(cell(at..at + word.len())),
            }
            at += word.len() + 1;
        }
    }

    /// Whether any line of the current row passes the test, when its quotes are taken for text.
    pub fn has_line(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut lines = Self::new(self.text, self.row.start, self.separator, self.encoding);
        while lines.position() < self.row.end
            && lines.take_first_line(lines.position()) == Err(Fault::OpenQuote)
        {
            if test(&lines) {
                return true;
            }
        }
        false
    }

    /// The text between the quote at `open` and the one that closes it.
    fn quoted_cell(&mut self, text: &[u8], open: usize, quoting: Quoting) -> Option<Cell> {
        let (mut from, mut escapes) = (open + 1, Quoting::None);
        loop {
            let rest = text.get(from..)?;
            let (at, is_escape) = if quoting == Quoting::Backslash {
                let at = from + memchr::memchr2(b'"', b'\\', rest)?;
                (at, text[at] == b'\\')
            } else {
                let at = from + memchr::memchr(b'"', rest)?;
                self.has_backslash_quote |= text[at - 1] == b'\\';
                (at, text.get(at + 1) == Some(&b'"'))
            };
            if !is_escape {
                return Some(Cell { range: open + 1..at, is_quoted: true, escapes });
            }
            from = at + 2;
            escapes = quoting;
        }
    }

    /// Whether every quote is in a quoted cell.
    fn is_tidy(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_quoted || !self.text[cell.range.clone()].contains(&b'"'))
    }

    /// The row as it stands in the file.
    pub fn raw(&self) -> Cow<'t, str> {
        self.decode(self.row.clone())
    }

    /// A byte that is not UTF-8 keeps its number, so that two holders that differ in it stay two.
    #[cold]
    fn decode(&self, range: Range<usize>) -> Cow<'t, str> {
        let bytes = &self.text[range];
        if self.encoding != UTF_8 || std::str::from_utf8(bytes).is_ok() {
            return self.encoding.decode_without_bom_handling(bytes).0;
        }
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|byte| format!("\u{FFFD}{byte:02X}")));
        }
        text.into()
    }

    #[inline(always)]
    fn within(&self, row: &'t str, range: &Range<usize>) -> &'t str {
        &row[range.start - self.row.start..range.end - self.row.start]
    }

    fn unquoted(&self, Cell { range, escapes, .. }: &Cell) -> Cow<'t, str> {
        let text =
            self.valid.map_or_else(|| self.decode(range.clone()), |row| self.within(row, range).into());
        match escapes {
            Quoting::None => text,
            Quoting::Doubled => text.replace("\"\"", "\"").into(),
            Quoting::Backslash => text.replace("\\\"", "\"").replace("\\\\", "\\").into(),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.columns().all(|column| crate::name::domain::trim(&self.cell(column)).is_empty())
    }

    pub fn spans_lines(&self) -> bool {
        self.spans_lines
    }

    /// Whether the row has bytes that are not UTF-8, in a file that is.
    pub fn has_stray_bytes(&self) -> bool {
        self.valid.is_none() && self.encoding == UTF_8
    }
}

impl Cells for Rows<'_> {
    fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    fn cell(&self, column: usize) -> Cow<'_, str> {
        match (self.cells.get(column), self.valid) {
            (Some(Cell { range, is_quoted: false, .. }), Some(row)) => self.within(row, range).into(),
            (Some(cell), _) => self.unquoted(cell),
            (None, _) => "".into(),
        }
    }

    fn comment(&self) -> Cow<'_, str> {
        self.comment.as_ref().map_or("".into(), |comment| self.unquoted(comment))
    }

    fn promising_columns(&self) -> impl Iterator<Item = usize> {
        0..if self.is_promising { self.len() } else { 0 }
    }

    fn is_unterminated(&self) -> bool {
        !matches!(self.text[self.row.clone()].last(), Some(b'\n' | b'\r'))
    }
}

/// UTF-8 or windows-1256, by the text after the first byte before `limit` that is not ASCII.
pub fn detect_encoding(text: &[u8], limit: usize) -> Option<&'static Encoding> {
    let first = Some(Encoding::ascii_valid_up_to(&text[..limit])).filter(|&first| first < limit)?;
    let (mut good, mut bad) = (0, 0);
    for chunk in text[first..text.len().min(first + (64 << 10))].utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    Some(if bad > good { WINDOWS_1256 } else { UTF_8 })
}
