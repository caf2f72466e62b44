//! Reads JSON: objects one after another, an array, an object whose only member is an array, or the arrays that the
//! caller names. An *envelope* is an object that holds such an array of records.

mod flatten;
mod split;
mod tree;

use self::flatten::Flat;
use self::split::{JsonPiece, split};
use self::tree::Node;
use super::cells::{Cells, Dialect, Remark, SAMPLE_ROWS, STEP, Sample, Sink, Take};
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::source::{File, HEAD, encoding};
use crate::text::quoted;

/// How many of the records' arrays a sample lists.
const MAX_ARRAYS: usize = 32;

/// The first records, with the keys of the whole file, since a key may first appear in the last record.
/// `named` are the paths of the arrays of records; `/` names the top level.
pub fn sample(file: &File, named: &[String]) -> Result<Sample> {
    let mut arrays: Vec<String> = named.iter().map(|path| path.trim_start_matches(STEP).to_owned()).collect();
    if arrays.iter().any(String::is_empty) {
        arrays.clear();
    }
    if named.is_empty()
        && let Some(key) = key_of_first_array(&file.peek(HEAD)?.bytes)
    {
        let (sample, has_other_members) = survey(file, &[key], true)?;
        if !has_other_members {
            return Ok(sample);
        }
    }
    Ok(survey(file, &arrays, false)?.0)
}

/// The key in text that starts as `{"key": [` does.
fn key_of_first_array(head: &[u8]) -> Option<String> {
    let rest = head.trim_ascii_start().strip_prefix(b"{")?;
    let colon = memchr::memchr_iter(b':', rest).find(|&at| rest[..at].trim_ascii_end().ends_with(b"\""))?;
    serde_json::from_slice(&rest[..colon])
        .ok()
        .filter(|_| rest[colon + 1..].trim_ascii_start().starts_with(b"["))
}

/// Reads the file for its keys, and returns whether an envelope has more than its array. With `wants_only_member`,
/// reading stops at the first such envelope.
fn survey(file: &File, arrays: &[String], wants_only_member: bool) -> Result<(Sample, bool)> {
    let mut sample = Sample { dialect: Dialect::Records(arrays.to_vec()), ..Sample::default() };
    let (mut flat, mut has_other_members) = (Flat::default(), false);
    let (mut first_fault, mut refusal) = (None, None);
    split(file.again().open()?, arrays, |line, piece| {
        let outcome = match piece {
            JsonPiece::Record(text) | JsonPiece::Envelope(text)
                if simdutf8::basic::from_utf8(text).is_err() =>
            {
                refusal = Some(encoding::not_utf8(text).at_line(line));
                return false;
            }
            JsonPiece::Record(text) => flat.load(text, list_key(arrays)),
            JsonPiece::Fault(cause) => Err(cause),
            JsonPiece::Envelope(text) => {
                has_other_members |=
                    !matches!(Node::parse(text), Ok(Node::Object(members)) if members.len() == 1);
                return !(has_other_members && wants_only_member);
            }
            JsonPiece::OtherArray(path) => {
                has_other_members = true;
                if arrays.is_empty() && sample.arrays.len() < MAX_ARRAYS && !sample.arrays.contains(&path) {
                    sample.arrays.push(path);
                }
                return !wants_only_member;
            }
        };
        match outcome {
            Ok(()) if sample.rows.len() < SAMPLE_ROWS => sample.rows.push(flat.to_line(line)),
            Ok(()) => {}
            Err(cause) => _ = first_fault.get_or_insert_with(|| Error::new(cause).at_line(line)),
        }
        true
    })?;
    let is_unread = sample.rows.is_empty() && !(has_other_members && wants_only_member);
    match (refusal, first_fault.filter(|_| is_unread), sample.arrays.last()) {
        (Some(refusal), ..) | (_, Some(refusal), None) => Err(refusal),
        // An answer of over 1 MiB is no record, so its names are never seen.
        (_, Some(fault), Some(array)) => {
            let hints = sample.arrays.iter().rev().map(|path| Hint::new("--sheet", path));
            Err(fault
                .with_cause(|cause| format!("{cause}. If the names are in {}", page_doubt(array)))
                .with_hints(hints))
        }
        (None, None, _) => Ok((Sample { keys: Some(flat.keys), ..sample }, has_other_members)),
    }
}

/// Says why an array is not read unless it is named. The text follows words such as "the names are in".
pub fn page_doubt(array: &str) -> String {
    format!(
        "the array {}, the file may be one page of a longer answer; give all its pages, and name the array with --sheet",
        quoted(array)
    )
}

/// The header of records that are only strings.
fn list_key(lists: &[String]) -> &str {
    lists.first().and_then(|path| path.rsplit(STEP).next()).unwrap_or("value")
}

/// Gives the sink each record. `keys` are the sample's keys, which number the columns.
pub fn scan<S: Sink>(
    file: &File,
    lists: &[String],
    keys: &[String],
    sink: &S,
    take: Take<S::Chunk>,
) -> Result<()> {
    let (mut flat, mut part) = (Flat::with_keys(keys), S::Chunk::default());
    split(file.open()?, lists, |line, piece| {
        let outcome = match piece {
            JsonPiece::Record(text) => {
                flat.load(text, list_key(lists)).map(|()| sink.row(&mut part, &flat, line))
            }
            JsonPiece::Envelope(text) => {
                let mut around = Flat::default();
                around.load(text, "").map(|()| {
                    for (column, key) in around.keys.iter().enumerate() {
                        sink.remark(&mut part, Remark::Around { key, value: &around.cell(column) }, line);
                    }
                })
            }
            JsonPiece::Fault(cause) => Err(cause),
            JsonPiece::OtherArray(_) => Ok(()),
        };
        if let Err(cause) = outcome {
            sink.remark(&mut part, Remark::Lost(cause), line);
        }
        true
    })?;
    take(0, part);
    Ok(())
}
