//! Text tables: CSV, TSV and lists. A list is a table of one column.

mod rows;

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use self::rows::{Fault, Rows, detect_encoding};
use super::cells::{Cells, Cut, Extent, Remark, SAMPLE_ROWS, Sample, Sink, Take};
use super::separator::Separator;
use crate::error::Result;
use crate::source::text::{Scanned, Text, after_line_end};
use crate::source::{File, Head};

/// How much text a sample is taken from.
pub const SAMPLE_BYTES: usize = 256 << 10;

const OPEN_QUOTE: &str = "the row has a quote that is not closed";
const RUNS_ON: &str = "a quoted cell runs on over a line with a name, which is then not read as a row; remove the stray quote, or the line end in the cell";

/// The text as each separator that it has would cut it, or as the given one does.
pub fn samples(head: &Head, given: Option<Separator>) -> Vec<Sample> {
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
        Separator::Blanks => memchr::memchr2(b' ', b'\t', &head.bytes).is_some(),
        Separator::None => true,
    };
    let separators =
        given.or(named).map_or_else(|| Separator::usual().filter(occurs).collect(), |only| vec![only]);
    separators.into_iter().map(|separator| sample(head, separator, u64::from(named.is_some()))).collect()
}

fn sample(head: &Head, separator: Separator, skipped_lines: u64) -> Sample {
    let text = &head.bytes;
    let encoding =
        head.encoding.map(|_| UTF_8).or_else(|| detect_encoding(text, text.len())).unwrap_or(UTF_8);
    let (mut rows, mut lines) = (Rows::new(text, 0, separator, encoding), Vec::new());
    while lines.len() < SAMPLE_ROWS && rows.position() < text.len() {
        let line = rows.lines + 1;
        let outcome = match rows.advance() {
            Ok(()) if rows.spans_lines() && separator == Separator::None => rows.retreat(),
            outcome => outcome,
        };
        if outcome == Err(Fault::Overlong) || rows.is_unterminated() && !head.is_whole {
            break;
        } else if line > skipped_lines && !rows.is_blank() {
            lines.push(rows.to_line(line));
        }
    }
    Sample { cut: Cut::Text(separator), keys: None, rows: lines }
}

/// Gives the sink every row that is not blank. Returns the encoding, if only the text showed it.
pub fn scan<S: Sink>(
    file: &File,
    extent: &Extent,
    sink: &S,
    take: Take<S::Part>,
) -> Result<Option<&'static Encoding>> {
    let separator = if let Cut::Text(separator) = extent.cut { separator } else { Separator::None };
    let bytes = file.open()?;
    // Whatever named an encoding has also turned the text into UTF-8.
    let is_decoded = bytes.encoding.is_some();
    let mut text = Text::new(bytes, extent.chunk_size);
    let mut detected = None;
    while text.advance()? {
        let (ahead, limit) = text.ahead();
        if !is_decoded && detected.is_none() {
            detected = detect_encoding(ahead, limit);
        }
        while text.lines + 1 < extent.first_line
            && let ahead = text.ahead().0
            && !ahead.is_empty()
        {
            let end =
                memchr::memchr2(b'\n', b'\r', ahead).map_or(ahead.len(), |at| after_line_end(ahead, at));
            text.skip(end, 1);
        }
        text.scan(
            |text, range| chunk(text, range, separator, detected.unwrap_or(UTF_8), sink),
            |lines_before, part| {
                take(lines_before, part);
                Ok(())
            },
        )?;
    }
    if let Some((line, cause)) = text.failure() {
        let mut part = S::Part::default();
        sink.remark(&mut part, Remark::Lost(cause), 1);
        take(line - 1, part);
    }
    Ok(detected)
}

fn chunk<S: Sink>(
    text: &[u8],
    range: Range<usize>,
    separator: Separator,
    encoding: &'static Encoding,
    sink: &S,
) -> Scanned<S::Part> {
    let mut part = S::Part::default();
    let mut rows = Rows::new(text, range.start, separator, encoding);
    while rows.position() < range.end {
        let (start, line) = (rows.position(), rows.lines + 1);
        let mut outcome = rows.advance();
        let is_swallowing = outcome.is_ok()
            && rows.spans_lines()
            && (separator == Separator::None || rows.has_line(|inner| sink.is_swallowed(inner, &rows)));
        if is_swallowing {
            outcome = rows.retreat();
        }
        if outcome == Err(Fault::Overlong) {
            return Scanned {
                part,
                end: rows.position(),
                lines: rows.lines,
                overlong: true,
                has_open_end: true,
            };
        }
        if rows.has_stray_bytes() {
            sink.remark(&mut part, Remark::StrayBytes(rows.raw().trim_end()), line);
        }
        rows.is_promising = sink.is_sought(&text[start..rows.position()]);
        if !rows.is_blank() {
            // Even after a fault the name may be whole, and collide with another.
            sink.row(&mut part, &rows, line);
        }
        if outcome.is_err() {
            sink.remark(
                &mut part,
                Remark::StrayQuote(if is_swallowing { RUNS_ON } else { OPEN_QUOTE }),
                line,
            );
        }
    }
    Scanned { part, end: rows.position(), lines: rows.lines, overlong: false, has_open_end: true }
}
