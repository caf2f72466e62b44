//! Text tables: CSV, TSV and lists. A list is a table of one column.

mod rows;

use std::ops::Range;

use self::rows::{CsvRows, RowFault};
use super::cells::{Cells, Dialect, Extent, Remark, SAMPLE_ROWS, Sample, Sink, Take};
use super::separator::{Escape, Separator};
use crate::error::{Error, Result};
use crate::hint::{Cause, Hint};
use crate::source::text::{Scanned, Text, after_line_end};
use crate::source::{File, Head, describe_failure, encoding};

/// How much text a sample is taken from.
pub const SAMPLE_BYTES: usize = 256 << 10;

const OPEN_QUOTE: &str = "the row has a quote that is not closed";
const RUNS_ON: &str = "a quoted cell runs on over a line with a name, which is then not read as a row; remove the stray quote, or the line end in the cell";

/// A sample for each separator that the text has, or only for the given separator.
pub fn samples(head: &Head, given: Option<Separator>, escape: Escape) -> Result<Vec<Sample>> {
    // Excel names the separator in a first line.
    let named = match head.bytes[..] {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator @ ..0x80, b'\r' | b'\n', ..] => {
            Separator::parse(char::from(separator).encode_utf8(&mut [0])).ok()
        }
        _ => None,
    };
    let occurs = |separator: &Separator| match separator {
        Separator::Character(character) => {
            memchr::memmem::find(&head.bytes, character.to_string().as_bytes()).is_some()
        }
        Separator::Blanks | Separator::None => true,
    };
    let separators =
        given.or(named).map_or_else(|| Separator::usual().filter(occurs).collect(), |only| vec![only]);
    separators
        .into_iter()
        .map(|separator| sample(head, separator, escape, u64::from(named.is_some())))
        .collect()
}

fn sample(head: &Head, separator: Separator, escape: Escape, skipped_lines: u64) -> Result<Sample> {
    let (mut rows, mut lines) = (CsvRows::new(&head.bytes, 0, separator, escape), Vec::new());
    while lines.len() < SAMPLE_ROWS && rows.position() < head.bytes.len() {
        let line = rows.lines + 1;
        let outcome = match rows.advance() {
            Ok(()) if rows.spans_lines() && separator == Separator::None => rows.retreat(),
            outcome => outcome,
        };
        if outcome == Err(RowFault::Overlong) || rows.is_unterminated() && !head.is_whole {
            break;
        } else if outcome == Err(RowFault::NotUtf8) {
            return Err(encoding::not_utf8(rows.raw()).at_line(line));
        } else if line > skipped_lines && !rows.is_blank() {
            lines.push(rows.to_line(line));
        }
    }
    Ok(Sample { dialect: Dialect::Text(separator), rows: lines, ..Sample::default() })
}

/// Gives the sink every row that is not blank.
pub fn scan<S: Sink>(file: &File, extent: &Extent, sink: &S, take: Take<S::Chunk>) -> Result<()> {
    let separator = if let Dialect::Text(separator) = extent.dialect { separator } else { Separator::None };
    let mut text = Text::new(file.open()?, extent.chunk_size);
    while text.advance()? {
        while text.lines + 1 < extent.first_line
            && let ahead = text.ahead().0
            && !ahead.is_empty()
        {
            let end =
                memchr::memchr2(b'\n', b'\r', ahead).map_or(ahead.len(), |at| after_line_end(ahead, at));
            text.skip(end, 1);
        }
        text.scan(
            |text, range| chunk(text, range, separator, extent.escape, sink),
            |lines_before, part| {
                take(lines_before, part.map_err(|(line, refusal)| refusal.at_line(lines_before + line))?);
                Ok(())
            },
        )?;
    }
    if let Some((line, cause)) = text.failure() {
        let mut part = S::Chunk::default();
        sink.remark(&mut part, Remark::Lost(cause), 1);
        take(line - 1, part);
    }
    Ok(())
}

/// Reads the rows that start in a range. An error has the line that has to be refused.
fn chunk<S: Sink>(
    text: &[u8],
    range: Range<usize>,
    separator: Separator,
    escape: Escape,
    sink: &S,
) -> Scanned<Result<S::Chunk, (u64, Error)>> {
    let mut part = S::Chunk::default();
    let mut rows = CsvRows::new(text, range.start, separator, escape);
    let scanned = |part, rows: &CsvRows, overlong| Scanned {
        part,
        end: rows.position(),
        lines: rows.lines,
        overlong,
        has_open_end: true,
    };
    while rows.position() < range.end {
        let line = rows.lines + 1;
        let mut outcome = rows.advance();
        let is_swallowing = outcome.is_ok()
            && rows.spans_lines()
            && (separator == Separator::None || rows.has_line(|inner| sink.is_swallowed(inner, &rows)));
        if is_swallowing {
            outcome = rows.retreat();
        }
        rows.is_promising = sink.is_sought(rows.raw());
        if outcome != Err(RowFault::Overlong) && !rows.is_blank() {
            // Even after a stray quote the name may be whole, and collide with another.
            sink.row(&mut part, &rows, line);
        }
        let remark = match outcome {
            Ok(()) => continue,
            Err(RowFault::Overlong) => return scanned(Ok(part), &rows, true),
            Err(RowFault::NotUtf8) => {
                return scanned(Err((line, encoding::not_utf8(rows.raw()))), &rows, false);
            }
            Err(RowFault::CutCharacter) => Remark::Lost(describe_failure(&encoding::cut_character())),
            Err(RowFault::OpenQuote) => Remark::StrayQuote(misplaced_cells(
                if is_swallowing { RUNS_ON } else { OPEN_QUOTE },
                &rows,
                escape,
            )),
        };
        sink.remark(&mut part, remark, line);
    }
    scanned(Ok(part), &rows, false)
}

/// The cause of a row that cannot be cut into its columns. A backslash in the row may be an escape.
pub fn misplaced_cells(why: &str, row: &impl Cells, escape: Escape) -> Cause {
    if escape == Escape::Backslash || !row.columns().any(|column| row.cell(column).contains('\\')) {
        return why.into();
    }
    let text = format!(
        "{why}; if its backslashes are escapes, as PostgreSQL and MySQL write them, give --escape backslash"
    );
    Cause::new(text, [Hint::new("--escape", Escape::Backslash)])
}
