//! JSON Lines and JSON arrays of objects. A key may first appear in the last record, so the input
//! is streamed twice: for its columns, and then for its rows.

mod flatten;
mod split;
mod unread;

use hashbrown::HashMap;

use self::flatten::{Column, Flat, STEP};
use self::split::{Piece, split};
use self::unread::{
    check_envelope, check_unread, has_other_role, is_idn_name, is_numbered_name, is_vague, may_hide_names,
    one_page_of,
};
use super::bytes::{Bytes, describe_failure};
use super::columns::{Columns, Field};
use super::dump::Part;
use super::files::File;
use super::looks::{Looks, SAMPLE_ROWS};
use super::store::Store;
use super::{Intake, MAX_UNREADABLE, Settings, SmallTable, Source};
use crate::error::{Error, Result, bail};

const RESHAPE: &str = "export one object for each name, with the name under the key `domain`";

pub(super) fn read(
    bytes: Bytes,
    file: &File,
    source: u32,
    settings: &Settings,
    intake: &mut Intake,
) -> Result<()> {
    let (first, second) = if file.can_reopen() {
        (file.reopen()?.unwrap_layers(settings, &mut Source::default())?, bytes)
    } else {
        let kept = Store::temporary().keep(bytes)?;
        if let Some(failure) = kept.failure {
            intake.unreadable(source, None, describe_failure(&failure))?;
        }
        (Bytes::stream(kept.slice.clone()), Bytes::stream(kept.slice))
    };
    let Some((mut flat, looks)) = survey(first)? else { return Ok(()) };
    if flat.columns.iter().any(is_numbered_name)
        && !flat.columns.iter().any(|column| Field::Domain.is_header(&column.path))
    {
        bail!("the rows are numbered keys, not records; {RESHAPE}, as pandas does with orient=\"records\"");
    }
    let headers = headers(&flat.columns);
    let columns = Columns::find(&headers, &looks, &file.partition, settings).map_err(|error| {
        let is_nested = flat.columns.iter().any(|column| column.path.contains(STEP));
        if is_nested {
            Error::new(format!("{error}. If a record holds many names, {RESHAPE}"))
        } else {
            error
        }
    })?;
    columns.describe(&headers, intake.source(source));
    let used = columns.used();
    let hides_names: Vec<bool> = (flat.columns.iter().enumerate())
        .map(|(number, column)| {
            column.path.split(STEP).any(is_idn_name) || !used.contains(&number) && may_hide_names(column)
        })
        .collect();

    let mut part = Part::default();
    let (mut has_bare_labels, mut total) = (false, None);
    split(second, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => {
                check_envelope(text, has_bare_labels).map(|stated| total = total.max(stated))
            }
            Piece::Record(text) => flat.load(text).and_then(|()| {
                part.add_cells(&columns, |column| flat.value_or_parent(column).into(), None, line, settings);
                let mut doubtful =
                    flat.filled.iter().filter(|&&column| hides_names.get(column) != Some(&false));
                let own = &flat.columns[columns.names[0]].value;
                has_bare_labels |= settings.origin.is_none() && columns.zone.is_none() && !own.contains('.');
                doubtful.try_for_each(|&column| check_unread(&flat.columns[column], own))
            }),
        };
        // One more than the limit is enough for the refusal.
        part.unreadable.extend(
            outcome.err().filter(|_| part.unreadable.len() <= MAX_UNREADABLE).map(|cause| (line, cause)),
        );
        Ok(())
    })?;
    if let Some(total) = total.filter(|&total| total > part.records) {
        intake.warn(source, None, &one_page_of(total, part.records));
    }
    intake.absorb(source, vec![part])
}

/// Learns the columns and how their first values look. `None` for an empty list.
fn survey(bytes: Bytes) -> Result<Option<(Flat, Looks)>> {
    let (mut flat, mut sample, mut first_fault) = (Flat::default(), Vec::new(), None);
    split(bytes, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => check_envelope(text, false).map(drop),
            Piece::Record(text) => flat.load(text).map(|()| {
                if sample.len() < SAMPLE_ROWS {
                    sample.push(flat.columns.iter().map(|column| column.value.clone()).collect::<Vec<_>>());
                }
            }),
        };
        first_fault = first_fault.take().or(outcome.err().map(|cause| Error::new(cause).at_line(line)));
        Ok(())
    })?;
    if sample.is_empty() {
        return first_fault.map_or(Ok(None), Err);
    }
    // In `{"domain": {"0": ..., "1": ...}}` and its like, no one nested key has the names.
    let values = |(number, column): (usize, &Column)| -> Vec<String> {
        let is_candidate = !column.path.contains(STEP) || sample.len() > 1 && !column.is_repeated;
        let value = |row: &Vec<String>| row.get(number).filter(|_| is_candidate).cloned().unwrap_or_default();
        sample.iter().map(value).collect()
    };
    let looks = Looks::of(&flat.columns.iter().enumerate().map(values).collect::<Vec<_>>());
    Ok(Some((flat, looks)))
}

/// Each column's path, or as much of its end as makes a header for a role that no whole path has:
/// `contacts/registrant/id` is `registrant/id`, but `registrar/created` is not `created`.
fn headers(columns: &[Column]) -> Vec<String> {
    let is_open = |role: &&Field| {
        !columns.iter().any(|column| {
            role.is_header(&column.path) && (**role != Field::Domain || !is_vague(&column.path))
        })
    };
    let open: Vec<&Field> = Field::ALL.iter().filter(is_open).collect();
    let header = |column: &Column| {
        let mut rest = column.path.as_str();
        while let Some((parent, end)) = rest.split_once(STEP) {
            if column.is_repeated && !Field::NameServers.is_header(end) || has_other_role(parent) {
                break;
            } else if !is_vague(end) && open.iter().any(|role| role.is_header(end)) {
                return end.to_owned();
            }
            rest = end;
        }
        column.path.clone()
    };
    let headers: Vec<String> = columns.iter().map(header).collect();
    // Two paths with one end are two things, and neither is plainly the one that is meant.
    let mut times = HashMap::<&str, usize>::new();
    for header in &headers {
        *times.entry(header).or_default() += 1;
    }
    let unless_shared = |(header, column): (&String, &Column)| {
        if times[header.as_str()] == 1 { header.clone() } else { column.path.clone() }
    };
    headers.iter().zip(columns).map(unless_shared).collect()
}

/// All of a small file, in which any fault is an error.
pub(super) fn read_small(bytes: Bytes) -> Result<SmallTable> {
    let (mut flat, mut rows) = (Flat::default(), Vec::new());
    split(bytes, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => check_envelope(text, false).map(drop),
            Piece::Record(text) => flat.load(text).map(|()| {
                rows.push((line, flat.columns.iter().map(|column| column.value.trim().to_owned()).collect()));
            }),
        };
        outcome.map_err(|cause| Error::new(cause).at_line(line))
    })?;
    if flat.columns.iter().any(|column| column.is_repeated) {
        bail!("the records lie in a nested list; {RESHAPE}");
    }
    let headers = flat.columns.into_iter().map(|column| column.path).collect();
    Ok(SmallTable { headers, rows })
}
