//! Cuts JSON into records without parsing them, so that a bad one spoils no other.
//!
//! `serde_json` parses each record. It cannot do the cutting: it stops for good at the first bad record of an
//! array, and does not tell in which line a record starts.

use std::cell::Cell;

use serde::de::IgnoredAny;

use super::flatten::MAX_PATH;
use crate::error::Result;
use crate::source::text::MAX_RECORD;
use crate::source::{Bytes, describe_failure};
use crate::table::cells::STEP;
use crate::text::quoted;

const ONE_OBJECT_EACH: &str = "export one object for each name";

pub enum JsonPiece<'a> {
    Record(&'a [u8]),
    /// An object that held the array of records, without the records.
    Envelope(&'a [u8]),
    /// The path of an array that holds no records.
    OtherArray(String),
    Fault(String),
}

/// A value that is being collected.
#[derive(Default)]
struct OpenValue {
    text: Vec<u8>,
    line: u64,
    depth: usize,
    /// The current key of each open object, as long as no list is open around it.
    keys: Vec<String>,
    is_envelope: bool,
}

impl OpenValue {
    /// The path of the innermost open object's current key. The path is cut at the limit, so that it costs little.
    fn path(&self) -> String {
        let steps = self.keys.iter().flat_map(|key| [STEP].into_iter().chain(key.chars()));
        steps.skip(1).take(MAX_PATH + 1).collect()
    }
}

#[derive(Default)]
struct SplitState {
    value: OpenValue,
    /// Where the last string starts in the value.
    last_string: usize,
    in_string: bool,
    after_backslash: bool,
    /// A list at the top level is no more than values one after another.
    in_top_list: bool,
    /// The object around the open list of records.
    envelope: Option<OpenValue>,
}

struct Splitter<'a, F> {
    take: F,
    /// The path of each list of records.
    lists: &'a [String],
    /// Each line stands alone, so reading can resume after a bad one.
    by_lines: bool,
    line: u64,
    /// After a fault, the rest of the line or of the file is skipped.
    is_lost: bool,
    state: SplitState,
}

/// Gives `take` each piece and the line that it starts in, for as long as it returns true.
pub fn split(bytes: Bytes, lists: &[String], mut take: impl FnMut(u64, JsonPiece) -> bool) -> Result<()> {
    let is_wanted = Cell::new(true);
    let take = |line, piece: JsonPiece| is_wanted.set(is_wanted.get() && take(line, piece));
    let by_lines = is_lines(bytes.head()?);
    let mut splitter =
        Splitter { take, lists, by_lines, line: 1, is_lost: false, state: SplitState::default() };
    let reader = bytes.read_ahead();
    while is_wanted.get() && (splitter.by_lines || !splitter.is_lost) {
        let block = match reader.block() {
            Ok(block) if block.is_empty() => {
                splitter.end("the JSON is cut off; fetch or export it again");
                break;
            }
            Ok(block) => block,
            Err(failure) => {
                splitter.fault(describe_failure(&failure));
                break;
            }
        };
        splitter.block(&block);
    }
    Ok(())
}

/// Whether this is JSON Lines: its first or second line is a whole object, and no list has begun.
fn is_lines(head: &[u8]) -> bool {
    let mut lines =
        head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty());
    let is_object =
        |line: &[u8]| line.starts_with(b"{") && serde_json::from_slice::<IgnoredAny>(line).is_ok();
    let first = lines.next().unwrap_or_default();
    is_object(first) || !first.contains(&b'[') && lines.next().is_some_and(is_object)
}

impl<F: FnMut(u64, JsonPiece)> Splitter<'_, F> {
    fn block(&mut self, mut rest: &[u8]) {
        while let Some(&byte) = rest.first() {
            let taken = self.take_flat_record(rest).unwrap_or_else(|| {
                self.byte(byte);
                1 + self.take_plain_text(&rest[1..])
            });
            rest = &rest[taken..];
        }
    }

    /// Takes at once a line of JSON Lines that is one object with nothing nested, and returns its length.
    fn take_flat_record(&mut self, text: &[u8]) -> Option<usize> {
        let SplitState { value, in_top_list, envelope, .. } = &self.state;
        let is_between_records = value.text.is_empty() && !in_top_list && envelope.is_none();
        if text[0] != b'{' || !is_between_records || !self.by_lines || self.is_lost || !self.lists.is_empty()
        {
            return None;
        }
        let end = 1 + memchr::memchr3(b'\n', b'{', b'[', &text[1..])?;
        let record = text[..end].trim_ascii_end();
        let is_flat = text[end] == b'\n' && memchr::memchr(b'}', record) == Some(record.len() - 1);
        (is_flat && end <= MAX_RECORD).then(|| {
            (self.take)(self.line, JsonPiece::Record(record));
            end
        })
    }

    /// Takes at once what a string has up to its next special byte, and returns the length of that.
    fn take_plain_text(&mut self, text: &[u8]) -> usize {
        if !self.state.in_string || self.state.after_backslash {
            return 0;
        }
        let length = memchr::memchr3(b'"', b'\\', b'\n', text).unwrap_or(text.len());
        self.state.value.text.extend_from_slice(&text[..length]);
        length
    }

    fn byte(&mut self, byte: u8) {
        let state = &mut self.state;
        if byte == b'\n' && self.by_lines {
            self.end("the line ends inside its JSON, so the record is not read");
            self.is_lost = false;
        } else if self.is_lost {
            return;
        } else if state.value.text.len() > MAX_RECORD {
            return self.lose("a record is longer than the limit of 1 MiB");
        } else if !state.in_string {
            self.outside_string(byte);
        } else if byte == b'\n' {
            return self.lose("a string is not closed");
        } else {
            state.value.text.push(byte);
            state.in_string = state.after_backslash || byte != b'"';
            state.after_backslash = !state.after_backslash && byte == b'\\';
        }
        self.line += u64::from(byte == b'\n');
    }

    fn outside_string(&mut self, byte: u8) {
        if self.state.value.depth == 0 {
            let SplitState { in_top_list, ref envelope, .. } = self.state;
            match byte {
                // RFC 7464 puts a record separator before each.
                b' ' | b'\t' | b'\r' | b'\n' | b',' | 0x1E => return self.emit(),
                b']' if envelope.is_some() => return self.close_list(),
                b']' if in_top_list => return self.set_in_top_list(false),
                b'[' if envelope.is_none() && !in_top_list => return self.set_in_top_list(true),
                b'{' | b'[' => self.emit(),
                _ => {}
            }
        }
        let SplitState { value, last_string, in_string, envelope, .. } = &mut self.state;
        if value.text.is_empty() {
            value.line = self.line;
        }
        value.text.push(byte);
        let is_outside_lists = envelope.is_none() && value.keys.len() == value.depth;
        match byte {
            b'"' => {
                *in_string = true;
                *last_string = value.text.len() - 1;
            }
            b':' if is_outside_lists => {
                let start = std::mem::replace(last_string, usize::MAX);
                if let (Some(key), Some(written)) =
                    (value.keys.last_mut(), value.text.get(start..value.text.len() - 1))
                {
                    *key = serde_json::from_slice(written).unwrap_or_default();
                }
            }
            b'[' if is_outside_lists && value.depth > 0 => {
                let path = value.path();
                if self.lists.contains(&path) {
                    *envelope = Some(OpenValue { is_envelope: true, ..std::mem::take(value) });
                } else {
                    value.depth += 1;
                    (self.take)(self.line, JsonPiece::OtherArray(path));
                }
            }
            b'{' if is_outside_lists => {
                value.depth += 1;
                value.keys.push(String::new());
            }
            b'{' | b'[' => value.depth += 1,
            b'}' | b']' if value.depth > 1 => {
                value.depth -= 1;
                value.keys.truncate(value.depth);
            }
            b'}' | b']' => self.emit(),
            _ => {}
        }
    }

    fn set_in_top_list(&mut self, is_inside: bool) {
        self.emit();
        self.state.in_top_list = is_inside;
    }

    fn close_list(&mut self) {
        self.emit();
        if let Some(envelope) = self.state.envelope.take() {
            self.state.value = envelope;
            self.state.value.text.push(b']');
        }
    }

    fn emit(&mut self) {
        let value = &mut self.state.value;
        if !value.text.is_empty() {
            let piece = match self.lists.first() {
                _ if value.is_envelope => JsonPiece::Envelope(&value.text),
                // An object without the array is no record, and may be a page that failed.
                Some(list) if self.state.envelope.is_none() => JsonPiece::Fault(format!(
                    "the JSON here has no list {}, so it is not read; {ONE_OBJECT_EACH}, or name its list with --sheet",
                    quoted(list)
                )),
                _ => JsonPiece::Record(&value.text),
            };
            (self.take)(value.line, piece);
            value.text.clear();
            *value = OpenValue { text: std::mem::take(&mut value.text), ..OpenValue::default() };
        }
    }

    /// Ends a line or the file, where no value may be open.
    fn end(&mut self, cause: &str) {
        let SplitState { value, in_top_list, in_string, envelope, .. } = &self.state;
        let is_open = value.depth > 0 || *in_top_list || *in_string || envelope.is_some();
        if is_open { self.fault(cause.to_owned()) } else { self.emit() }
    }

    fn lose(&mut self, cause: &str) {
        self.is_lost = true;
        let rest = if self.by_lines { "line" } else { "file" };
        self.fault(format!("{cause}, so the rest of the {rest} is not read; {ONE_OBJECT_EACH}"));
    }

    fn fault(&mut self, cause: String) {
        let value = std::mem::take(&mut self.state).value;
        (self.take)(if value.text.is_empty() { self.line } else { value.line }, JsonPiece::Fault(cause));
    }
}
