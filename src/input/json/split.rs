//! Cuts JSON into records without parsing them, so that a bad one spoils no other.

use std::io::BufRead;

use serde::de::IgnoredAny;

use crate::error::Result;
use crate::input::MAX_RECORD;
use crate::input::bytes::{Bytes, describe_failure};
use crate::input::columns::{Field, simplify};

/// The keys under which an API lists its records.
const LISTS: &str = "data results result items rows records entries objects value hits \
                     resourcerecordsets domains domainnames names registrations domainsearchresults";

pub(super) enum Piece<'a> {
    Record(&'a [u8]),
    /// An object that held a list of records, without them.
    Envelope(&'a [u8]),
    Fault(String),
}

/// A value that is being collected.
#[derive(Default)]
struct Value {
    text: Vec<u8>,
    line: u64,
    depth: usize,
}

struct Splitter<F> {
    take: F,
    /// Each line stands alone, so reading can resume after a bad one.
    by_lines: bool,
    line: u64,
    record: Value,
    in_string: bool,
    after_backslash: bool,
    /// Where the last string of a top-level object starts in the record, if it is directly in it.
    last_key: usize,
    /// The top-level object has a name of its own, so no list in it is one of records.
    has_name: bool,
    in_list: bool,
    /// The object around the open list.
    envelope: Option<Value>,
    is_envelope: bool,
    /// After a fault, the rest of the line or of the file is passed over.
    is_lost: bool,
}

/// Gives `take` each piece and the line that it starts in.
pub(super) fn split(mut bytes: Bytes, take: impl FnMut(u64, Piece) -> Result<()>) -> Result<()> {
    let mut splitter = Splitter {
        take,
        by_lines: is_lines(bytes.head()?),
        line: 1,
        record: Value::default(),
        in_string: false,
        after_backslash: false,
        last_key: 0,
        has_name: false,
        in_list: false,
        envelope: None,
        is_envelope: false,
        is_lost: false,
    };
    let mut reader = bytes.read_ahead();
    while splitter.by_lines || !splitter.is_lost {
        let block = match reader.fill_buf() {
            Ok([]) => return splitter.end("the JSON is cut off; fetch or export it again"),
            Ok(block) => block,
            Err(failure) => return splitter.fault(&describe_failure(&failure)),
        };
        block.iter().try_for_each(|&byte| splitter.byte(byte))?;
        let length = block.len();
        reader.consume(length);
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

impl<F: FnMut(u64, Piece) -> Result<()>> Splitter<F> {
    fn byte(&mut self, byte: u8) -> Result<()> {
        if byte == b'\n' && self.by_lines {
            self.end("the line ends inside its JSON, so the record is not read")?;
            self.is_lost = false;
        } else if self.is_lost {
            return Ok(());
        } else if self.record.text.len() > MAX_RECORD {
            return self.lose("a record is longer than the limit of 1 MiB");
        } else if !self.in_string {
            self.outside_string(byte)?;
        } else if byte == b'\n' {
            return self.lose("a string is not closed");
        } else {
            self.record.text.push(byte);
            self.in_string = self.after_backslash || byte != b'"';
            self.after_backslash = !self.after_backslash && byte == b'\\';
        }
        self.line += u64::from(byte == b'\n');
        Ok(())
    }

    fn outside_string(&mut self, byte: u8) -> Result<()> {
        if self.record.depth == 0 {
            match byte {
                // RFC 7464 puts a record separator before each.
                b' ' | b'\t' | b'\r' | b'\n' | b',' | 0x1E => return self.emit(),
                b'[' if !self.in_list => return self.open_list(),
                b']' if self.in_list => return self.close_list(),
                b'{' | b'[' => self.emit()?,
                _ => {}
            }
        }
        if self.record.text.is_empty() {
            self.record.line = self.line;
        }
        let is_top = self.record.depth == 1 && !self.in_list;
        if is_top
            && byte != b'['
            && !byte.is_ascii_whitespace()
            && self.record.text.trim_ascii_end().ends_with(b":")
        {
            let key = self.key();
            self.has_name |= key != "name" && !is_list(&key) && Field::Domain.is_header(&key);
        }
        self.record.text.push(byte);
        match byte {
            b'"' => {
                self.in_string = true;
                self.last_key = self.record.text.len();
            }
            b'[' if is_top && !self.has_name && is_list(&self.key()) => {
                self.envelope = Some(std::mem::take(&mut self.record));
                self.in_list = true;
            }
            b'{' | b'[' => self.record.depth += 1,
            b'}' | b']' if self.record.depth > 1 => self.record.depth -= 1,
            b'}' | b']' => self.emit()?,
            _ => {}
        }
        Ok(())
    }

    fn key(&self) -> String {
        simplify(&String::from_utf8_lossy(self.record.text.get(self.last_key..).unwrap_or_default()))
    }

    fn open_list(&mut self) -> Result<()> {
        self.emit()?;
        self.in_list = true;
        Ok(())
    }

    fn close_list(&mut self) -> Result<()> {
        self.emit()?;
        self.in_list = false;
        if let Some(envelope) = self.envelope.take() {
            self.record = envelope;
            self.record.text.push(b']');
            self.is_envelope = true;
        }
        Ok(())
    }

    fn emit(&mut self) -> Result<()> {
        if self.record.text.is_empty() {
            return Ok(());
        }
        let text = &self.record.text;
        let is_envelope = !self.in_list && std::mem::take(&mut self.is_envelope);
        (self.take)(self.record.line, if is_envelope { Piece::Envelope(text) } else { Piece::Record(text) })?;
        self.record.text.clear();
        self.record.depth = 0;
        self.has_name = false;
        Ok(())
    }

    /// At the end of a line or of the file, where nothing may be open.
    fn end(&mut self, cause: &str) -> Result<()> {
        if self.record.depth > 0 || self.in_list || self.in_string { self.fault(cause) } else { self.emit() }
    }

    fn lose(&mut self, cause: &str) -> Result<()> {
        self.is_lost = true;
        let rest = if self.by_lines { "line" } else { "file" };
        self.fault(&format!(
            "{cause}, so the rest of the {rest} is not read; export one object for each name"
        ))
    }

    fn fault(&mut self, cause: &str) -> Result<()> {
        let line = if self.record.text.is_empty() { self.line } else { self.record.line };
        self.record = Value::default();
        self.envelope = None;
        for flag in [
            &mut self.in_string,
            &mut self.after_backslash,
            &mut self.has_name,
            &mut self.in_list,
            &mut self.is_envelope,
        ] {
            *flag = false;
        }
        (self.take)(line, Piece::Fault(cause.to_owned()))
    }
}

pub(super) fn is_list(key: &str) -> bool {
    LISTS.split_ascii_whitespace().any(|list| list == key)
}
