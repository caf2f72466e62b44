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

/// The start of the file, cut at its top level and at each list that it shows.
pub fn samples(head: &Head) -> Result<Vec<Sample>> {
    let bytes = || Bytes::stream(Cursor::new(head.bytes.clone()));
    let mut paths = vec![Vec::new()];
    split(bytes(), &[], |_, piece| match piece {
        Piece::OtherList(path) if paths.len() < MAX_LISTS && !paths.iter().any(|known| known == path) => {
            paths.push(path.to_vec());
        }
        _ => {}
    })?;
    paths.iter().map(|path| Ok(survey(bytes(), path)?.0)).collect()
}

/// The sample with the keys of the whole file, since one may first appear in the last record.
pub fn whole_sample(file: &File, path: &[String]) -> Result<Sample> {
    match survey(file.again().open()?, path)? {
        (sample, Some(fault)) if sample.rows.is_empty() => Err(fault),
        (sample, _) => Ok(sample),
    }
}

fn survey(bytes: Bytes, path: &[String]) -> Result<(Sample, Option<Error>)> {
    let (mut flat, mut rows, mut first_fault) = (Flat::default(), Vec::new(), None);
    split(bytes, path, |line, piece| {
        let outcome = match piece {
            Piece::Record(text) => flat.load(text, list_key(path)),
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(_) | Piece::OtherList(_) => return,
        };
        match outcome {
            Ok(()) if rows.len() < SAMPLE_ROWS => rows.push(flat.to_line(line)),
            Ok(()) => {}
            Err(cause) => _ = first_fault.get_or_insert_with(|| Error::new(cause).at_line(line)),
        }
    })?;
    Ok((Sample { cut: Cut::Records(path.to_vec()), keys: Some(flat.keys), rows }, first_fault))
}

fn list_key(path: &[String]) -> &str {
    path.last().map_or("value", String::as_str)
}

/// `keys` are the sample's, which number the columns.
pub fn scan<S: Sink>(
    file: &File,
    path: &[String],
    keys: &[String],
    sink: &S,
    take: Take<S::Part>,
) -> Result<()> {
    let (mut flat, mut part) = (Flat::with_keys(keys), S::Part::default());
    let mut other_lists = HashSet::new();
    split(file.open()?, path, |line, piece| {
        let outcome = match piece {
            Piece::Record(text) => flat.load(text, list_key(path)).map(|()| sink.row(&mut part, &flat, line)),
            Piece::Envelope(text) => {
                let (mut around, lists) = (Flat::default(), std::mem::take(&mut other_lists));
                around.load(text, "").map(|()| {
                    for (column, key) in around.keys.iter().enumerate() {
                        let mut paths =
                            key.match_indices(STEP).map(|(end, _)| &key[..end]).chain([key.as_str()]);
                        let is_listed = paths.any(|path| lists.contains(path));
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
                other_lists.insert(path.join(&STEP.to_string()));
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
