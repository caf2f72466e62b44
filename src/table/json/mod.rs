//! JSON Lines, and lists of records at any depth of a JSON document.

mod flatten;
mod split;
mod tree;

use std::io::Cursor;

use hashbrown::HashSet;

use self::flatten::Flat;
use self::split::{Piece, split};
use super::cells::{Cells, Cut, Remark, SAMPLE_ROWS, STEP, Sample, Sink, Take};
use crate::error::{Error, Result};
use crate::source::{Bytes, File, Head};

/// How many lists are offered as the one of records.
const MAX_LISTS: usize = 32;

/// The start of the file, cut at its top level and at each list that it shows. An array's items are its records.
pub fn samples(head: &Head) -> Result<Vec<Sample>> {
    let bytes = || Bytes::stream(Cursor::new(head.bytes.clone()));
    let mut lists = Vec::new();
    if !head.bytes.trim_ascii_start().starts_with(b"[") {
        split(bytes(), &[], |_, piece| match piece {
            Piece::OtherList(path) if lists.len() < MAX_LISTS && !lists.contains(&path) => lists.push(path),
            _ => {}
        })?;
    }
    [&[][..]].into_iter().chain(lists.chunks(1)).map(|list| Ok(survey(bytes(), list)?.0)).collect()
}

/// The sample with the keys of the whole file, since one may first appear in the last record.
pub fn whole_sample(file: &File, lists: &[String]) -> Result<Sample> {
    match survey(file.again().open()?, lists)? {
        (sample, Some(fault)) if sample.rows.is_empty() => Err(fault),
        (sample, _) => Ok(sample),
    }
}

fn survey(bytes: Bytes, lists: &[String]) -> Result<(Sample, Option<Error>)> {
    let (mut flat, mut rows, mut first_fault) = (Flat::default(), Vec::new(), None);
    split(bytes, lists, |line, piece| {
        let outcome = match piece {
            Piece::Record(text) => flat.load(text, list_key(lists)),
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(_) | Piece::OtherList(_) => return,
        };
        match outcome {
            Ok(()) if rows.len() < SAMPLE_ROWS => rows.push(flat.to_line(line)),
            Ok(()) => {}
            Err(cause) => _ = first_fault.get_or_insert_with(|| Error::new(cause).at_line(line)),
        }
    })?;
    Ok((Sample { cut: Cut::Records(lists.to_vec()), keys: Some(flat.keys), rows }, first_fault))
}

/// The header of records that are only strings.
fn list_key(lists: &[String]) -> &str {
    lists.first().and_then(|path| path.rsplit(STEP).next()).unwrap_or("value")
}

/// `keys` are the sample's, which number the columns.
pub fn scan<S: Sink>(
    file: &File,
    lists: &[String],
    keys: &[String],
    sink: &S,
    take: Take<S::Part>,
) -> Result<()> {
    let (mut flat, mut part) = (Flat::with_keys(keys), S::Part::default());
    let mut other_lists = HashSet::new();
    split(file.open()?, lists, |line, piece| {
        let outcome = match piece {
            Piece::Record(text) => {
                flat.load(text, list_key(lists)).map(|()| sink.row(&mut part, &flat, line))
            }
            Piece::Envelope(text) => {
                let (mut around, others) = (Flat::default(), std::mem::take(&mut other_lists));
                around.load(text, "").map(|()| {
                    for (column, key) in around.keys.iter().enumerate() {
                        let mut paths =
                            key.match_indices(STEP).map(|(end, _)| &key[..end]).chain([key.as_str()]);
                        let is_listed = paths.any(|path| others.contains(path));
                        sink.remark(
                            &mut part,
                            Remark::Around { key, value: &around.cell(column), is_listed },
                            line,
                        );
                    }
                })
            }
            Piece::Fault(cause) => Err(cause),
            Piece::OtherList(path) => {
                other_lists.insert(path);
                Ok(())
            }
        };
        if let Err(cause) = outcome {
            sink.remark(&mut part, Remark::Lost(cause), line);
        }
    })?;
    take(0, part);
    Ok(())
}
