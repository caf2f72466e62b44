//! Fits text and tables into a terminal's width. Lines end only at spaces, so no label is ever split.
//!
//! `comfy-table` is not used, because it splits a word that is wider than its column, and a split name cannot be
//! copied or searched for.

use std::ops::Range;

use crate::text::visible;
use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;
use unicode_width::UnicodeWidthChar;

/// The gap before each column.
const GAP: &str = "  ";
/// A column of prose is never made narrower than this.
const NARROWEST: usize = 20;

/// The cells that a text takes. A terminal joins no ligature, so each character counts on its own.
pub fn width(text: &str) -> usize {
    visible(text).chars().filter_map(UnicodeWidthChar::width).sum()
}

#[derive(Debug)]
struct Word {
    bytes: Range<usize>,
    width: usize,
    spaces: usize,
}

impl Fragment for Word {
    fn width(&self) -> f64 {
        self.width as f64
    }

    fn whitespace_width(&self) -> f64 {
        self.spaces as f64
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

fn words(text: &str) -> Vec<Word> {
    let mut words = Vec::new();
    let mut start = 0;
    while start < text.len() {
        // Only the first word has spaces before it.
        let letters = text.len() - text[start..].trim_start_matches(' ').len();
        let end = text[letters..].find(' ').map_or(text.len(), |length| letters + length);
        let next = text.len() - text[end..].trim_start_matches(' ').len();
        words.push(Word { bytes: start..end, width: width(&text[start..end]), spaces: next - end });
        start = next;
    }
    words
}

/// Returns the byte range of each line. The first line has room for `first` cells, and the others for `rest`.
pub fn wrap(text: &str, first: usize, rest: usize) -> Vec<Range<usize>> {
    let words = words(text);
    let lines = wrap_first_fit(&words, &[first as f64, rest as f64]);
    let bytes = |line: &[Word]| Some(line.first()?.bytes.start..line.last()?.bytes.end);
    lines.into_iter().map(|line| bytes(line).unwrap_or_default()).collect()
}

/// Returns the lines of a table's header, and the lines of its rows.
///
/// Cells of prose wrap within their column. If the table is still too wide, each row becomes a block.
pub fn table(header: &[&str], rows: &[Vec<String>], room: usize) -> (Vec<String>, Vec<String>) {
    let count = rows.iter().map(Vec::len).fold(header.len(), usize::max);
    let column = |number: usize| {
        let cells = rows.iter().filter_map(|row| row.get(number)).map(String::as_str);
        ColumnWidth::new(header.get(number).copied().unwrap_or_default(), cells.collect())
    };
    let mut columns: Vec<ColumnWidth> = (0..count).map(column).collect();
    if !narrow(&mut columns, room) {
        return (Vec::new(), blocks(header, rows, room));
    }
    let body = rows.iter().flat_map(|row| row_lines(&columns, row)).collect();
    (if header.is_empty() { Vec::new() } else { row_lines(&columns, header) }, body)
}

struct ColumnWidth {
    width: usize,
    least: usize,
    /// A numeric column is aligned to the right.
    is_numeric: bool,
}

impl ColumnWidth {
    fn new(title: &str, cells: Vec<&str>) -> Self {
        let is_number = |cell: &&str| {
            cell.len() < 15 && cell.trim_start().bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
        };
        let all = || cells.iter().copied().chain([title]);
        let longest_word = all().flat_map(words).map(|word| word.width).fold(NARROWEST, usize::max);
        let width = all().map(width).max().unwrap_or_default();
        Self { width, least: longest_word.min(width), is_numeric: cells.iter().all(is_number) }
    }
}

/// Narrows the widest columns until all fit. Returns false if they cannot fit.
fn narrow(columns: &mut [ColumnWidth], room: usize) -> bool {
    for column in columns.iter_mut() {
        column.width = column.width.min(room).max(column.least);
    }
    while columns.iter().map(|column| GAP.len() + column.width).sum::<usize>() > room {
        let narrowable = columns.iter_mut().filter(|column| column.width > column.least);
        let Some(widest) = narrowable.max_by_key(|column| column.width) else { return false };
        widest.width -= 1;
    }
    true
}

fn row_lines(columns: &[ColumnWidth], row: &[impl AsRef<str>]) -> Vec<String> {
    let cells = columns.iter().zip(row).map(|(column, cell)| lines_of(cell.as_ref(), column.width));
    let cells: Vec<Vec<&str>> = cells.collect();
    let line = |number: usize| {
        let pieces = columns.iter().zip(&cells).map(|(column, cell)| {
            let text = cell.get(number).copied().unwrap_or_default();
            let padding = " ".repeat(column.width.saturating_sub(width(text)));
            if column.is_numeric { [GAP, &padding, text].concat() } else { [GAP, text, &padding].concat() }
        });
        pieces.collect::<String>().trim_end().to_owned()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(1)).map(line).collect()
}

fn lines_of(text: &str, room: usize) -> Vec<&str> {
    wrap(text, room, room).into_iter().map(|bytes| &text[bytes]).collect()
}

/// Each row as a block, with a line for each cell that is not empty.
fn blocks(header: &[&str], rows: &[Vec<String>], room: usize) -> Vec<String> {
    let titles = header.iter().map(|title| width(title)).max().unwrap_or_default();
    let margin = 2 * GAP.len() + titles;
    let mut lines = Vec::new();
    for row in rows {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        for (number, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let mut start = format!("{GAP}{}", header.get(number).copied().unwrap_or_default());
            for text in lines_of(cell, room.saturating_sub(margin)) {
                if margin + width(text) <= room {
                    lines.push(format!("{start}{}{text}", " ".repeat(margin - width(&start))));
                } else {
                    // A long name gets a line to itself, as far to the right as it fits.
                    if !start.trim().is_empty() {
                        lines.push(start);
                    }
                    lines.push(format!("{}{text}", " ".repeat(room.saturating_sub(width(text)))));
                }
                start = String::new();
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(cells: &[&[&str]]) -> Vec<Vec<String>> {
        cells.iter().map(|row| row.iter().map(|&cell| cell.to_owned()).collect()).collect()
    }

    #[test]
    fn lines_end_at_spaces_and_never_at_a_labels_hyphens() {
        assert_eq!(lines_of("  see xn--mgbce3h.example  now", 12), ["  see", "xn--mgbce3h.example", "now"]);
        assert_eq!(lines_of("", 12), [""]);
    }

    #[test]
    fn lam_alef_takes_two_cells_and_a_joiner_its_spelling() {
        assert_eq!([width("لا"), width("a\u{200C}"), width("中")], [2, 9, 2]);
    }

    #[test]
    fn prose_wraps_within_its_column() {
        let rows = rows(&[&["7", "xn--mgbce3h", "It collides with another name of the zone."]]);
        let (header, body) = table(&["no", "name", "message"], &rows, 46);
        assert_eq!(header, ["  no  name         message"]);
        assert_eq!(
            body,
            ["   7  xn--mgbce3h  It collides with another", "                   name of the zone."]
        );
    }

    #[test]
    fn rows_that_cannot_fit_become_blocks() {
        let rows = rows(&[&["xn--mgbce3h", "xn--mgbce12c.example"], &["xn--mgbce12c", ""]]);
        let (header, body) = table(&["name", "other"], &rows, 24);
        assert!(header.is_empty());
        assert_eq!(
            body,
            ["  name   xn--mgbce3h", "  other", "    xn--mgbce12c.example", "", "  name   xn--mgbce12c"]
        );
    }
}
