//! Takes the rows of a CSV file in parallel, and finds those that a stray quote would swallow.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};
use hashbrown::HashSet;

use super::rows::{Fault, NO_DELIMITER, Rows, detect_encoding};
use crate::error::Result;
use crate::input::Ascii;
use crate::input::doubts::Doubt;
use crate::input::dump::{Part, push_part};
use crate::input::looks::{is_idn, is_name};
use crate::input::text::{Scanned, Text};
use crate::name::domain;

const OPEN_QUOTE: &str = "the row has a quote that is not closed";
const RUNS_ON: &str = "a quoted cell runs on over a line with a name, which is then not read as a row; remove the stray quote, or the line end in the cell";

/// What tells a row of the file from a line of a cell's text.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub delimiter: u8,
    pub name_column: Option<usize>,
    pub ascii: Ascii<'a>,
}

/// Gives `add` every row that is not blank, with its line. `encoding` is detected if it is not set.
pub(in crate::input) fn scan(
    text: &mut Text,
    delimiter: u8,
    encoding: &mut Option<&'static Encoding>,
    add: impl Fn(&mut Part, &Rows, u64) + Sync,
) -> Result<Vec<Part>> {
    Shape { delimiter, name_column: None, ascii: Ascii::PassOver }.scan(text, encoding, add)
}

impl Shape<'_> {
    pub fn scan(
        self,
        text: &mut Text,
        encoding: &mut Option<&'static Encoding>,
        add: impl Fn(&mut Part, &Rows, u64) + Sync,
    ) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while text.advance()? {
            let (ahead, limit) = text.ahead();
            *encoding = encoding.or_else(|| detect_encoding(ahead, limit));
            let encoding = encoding.unwrap_or(UTF_8);
            text.scan(
                |text, range| self.chunk(text, range, encoding, &add),
                |lines_before, mut part| {
                    part.lines_before = lines_before;
                    push_part(&mut parts, part);
                    Ok(())
                },
            )?;
        }
        Ok(parts)
    }

    fn chunk(
        self,
        text: &[u8],
        range: Range<usize>,
        encoding: &'static Encoding,
        add: &impl Fn(&mut Part, &Rows, u64),
    ) -> Scanned<Part> {
        let mut part = Part::default();
        let mut rows = Rows::new(text, range.start, self.delimiter, encoding);
        while rows.position() < range.end {
            let line = rows.lines + 1;
            let (outcome, cause) = match rows.advance() {
                Ok(()) if rows.spans_lines() && self.swallows_a_row(&rows) => (rows.retreat(), RUNS_ON),
                outcome => (outcome, OPEN_QUOTE),
            };
            if outcome == Err(Fault::Overlong) {
                return Scanned { part, end: rows.position(), lines: rows.lines, overlong: true };
            }
            if rows.has_stray_bytes() {
                part.doubt(Doubt::StrayByte, line, rows.raw().trim_end());
            }
            if !rows.is_blank_from(0) {
                // Even after a fault the name may be whole, and collide with another.
                add(&mut part, &rows, line);
            }
            if outcome.is_err() {
                part.unreadable.pop_if(|(last, _)| *last == line);
                part.unreadable.push((line, cause.to_owned()));
            }
        }
        Scanned { part, end: rows.position(), lines: rows.lines, overlong: false }
    }

    /// Whether a cell of several lines holds the name of another row. An address, a note or a
    /// list of name servers may span lines, and is told from rows by its delimiters.
    fn swallows_a_row(self, row: &Rows) -> bool {
        if self.delimiter == NO_DELIMITER {
            return true;
        }
        let delimiter = char::from(self.delimiter);
        let cells: Vec<_> = (0..row.len()).map(|column| row.cell(column)).collect();
        let own = self.name_column.and_then(|column| cells.get(column)).map(|own| unquoted(own));
        let are_labels_bare = own.is_some_and(|own| !own.contains('.') || own.contains('\n'));
        let suspects = cells.iter().filter(|cell| cell.contains(['\n', '\r']) && cell.contains(delimiter));
        let inside: HashSet<&str> =
            suspects.flat_map(|cell| cell.split([delimiter, '\n', '\r'])).map(unquoted).collect();
        let raw = row.raw();
        raw.split(['\n', '\r']).any(|line| {
            let is_full = line.split(delimiter).nth(cells.len() - 1).is_some();
            line.split(delimiter).enumerate().any(|(column, piece)| {
                let piece = unquoted(piece);
                let is_in_place = is_full && self.name_column.is_none_or(|own| own == column);
                let is_bare = is_in_place && are_labels_bare && !piece.is_empty() && !piece.contains(' ');
                let is_wanted = || {
                    is_idn(domain::split(piece).0)
                        || is_in_place && (is_idn(piece) || self.ascii.keeps(piece.as_bytes()))
                };
                (is_bare || is_name(piece))
                    && is_wanted()
                    && own.is_none_or(|own| own != piece)
                    && inside.contains(piece)
            })
        })
    }
}

fn unquoted(piece: &str) -> &str {
    domain::trim(domain::trim(piece).trim_matches('"'))
}
