//! JSON Lines and JSON arrays of objects. A key may first appear in the last record, so the input
//! is streamed twice: for its columns, and then for its rows.

mod flatten;
mod split;

use hashbrown::HashMap;

use self::flatten::{Column, Flat, STEP};
use self::split::{Piece, split};
use super::bytes::{Bytes, describe_failure};
use super::columns::{Columns, Field, simplify};
use super::dump::Part;
use super::files::File;
use super::looks::{Looks, SAMPLE_ROWS, is_idn, is_name};
use super::store::Store;
use super::{Intake, MAX_UNREADABLE, Settings, SmallTable, Source};
use crate::error::{Error, Result, bail};
use crate::name::domain;
use crate::words::quoted;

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
    let columns = Columns::find(&headers, &looks, &file.partition, settings)?;
    columns.describe(&headers, intake.source(source));
    let used = columns.used();
    let hides_names: Vec<bool> = (flat.columns.iter().enumerate())
        .map(|(number, column)| {
            column.path.split(STEP).any(is_idn_name) || !used.contains(&number) && may_hide_names(column)
        })
        .collect();

    let mut part = Part::default();
    split(second, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => check_envelope(text),
            Piece::Record(text) => flat.load(text).and_then(|()| {
                part.add_cells(
                    &columns,
                    |column| flat.columns[column].value.as_str().into(),
                    None,
                    line,
                    settings,
                );
                let mut doubtful =
                    flat.filled.iter().filter(|&&column| hides_names.get(column) != Some(&false));
                let own = &flat.columns[columns.names[0]].value;
                doubtful.try_for_each(|&column| check_unread(&flat.columns[column], own))
            }),
        };
        // One more than the limit is enough for the refusal.
        part.unreadable.extend(
            outcome.err().filter(|_| part.unreadable.len() <= MAX_UNREADABLE).map(|cause| (line, cause)),
        );
        Ok(())
    })?;
    intake.absorb(source, vec![part])
}

/// Learns the columns and how their first values look. `None` for an empty list.
fn survey(bytes: Bytes) -> Result<Option<(Flat, Looks)>> {
    let (mut flat, mut sample, mut first_fault) = (Flat::default(), Vec::new(), None);
    split(bytes, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => check_envelope(text),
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

fn is_vague(key: &str) -> bool {
    ["name", "host", "hostname", "label"].contains(&simplify(key).as_str())
}

fn has_other_role(key: &str) -> bool {
    Field::ALL.iter().any(|&role| role != Field::Domain && role.is_header(key))
}

/// Whether a column that has no role could be a nested one of further names.
fn may_hide_names(column: &Column) -> bool {
    let keys = || column.path.split(STEP);
    let is_for_names = |key| Field::Domain.is_header(key) && (column.is_repeated || !is_vague(key));
    keys().count() > 1 && keys().any(is_for_names) && !keys().any(has_other_role)
}

/// `domain/0` or `0/domain`.
fn is_numbered_name(column: &Column) -> bool {
    let keys = || column.path.split(STEP);
    keys().any(|key| key.parse::<u64>().is_ok()) && keys().any(|key| Field::Domain.is_header(key))
}

fn is_idn_name(text: &str) -> bool {
    is_idn(text) && text.contains('.') && is_name(text)
}

/// The record's `own` name may come again, in either form and with hosts under it.
fn check_unread(column: &Column, own: &str) -> Result<(), String> {
    let is_own = |text: &str| match (domain::normalise(text), domain::normalise(own)) {
        (Ok(name), Ok(own)) => domain::registered_part(&name) == domain::registered_part(&own),
        _ => false,
    };
    match column
        .path
        .split(STEP)
        .chain(column.value.split(' '))
        .find(|text| is_idn_name(text) && !is_own(text))
    {
        Some(name) => {
            Err(format!("the name {} under {} is not read; {RESHAPE}", quoted(name), quoted(&column.path)))
        }
        None => Ok(()),
    }
}

/// What stands around a list must hold neither names nor their holder.
fn check_envelope(text: &[u8]) -> Result<(), String> {
    let mut flat = Flat::default();
    flat.load(text)?;
    for column in &flat.columns {
        let first_key = column.path.split(STEP).next().unwrap_or_default();
        if [Field::Registrant, Field::Registrar, Field::NameServers]
            .iter()
            .any(|role| role.is_header(first_key))
        {
            return Err(format!(
                "{} stands outside the list of names, and is not read; {RESHAPE}",
                quoted(first_key)
            ));
        } else if !Field::Zone.is_header(first_key) {
            check_unread(column, "")?;
        }
    }
    Ok(())
}

/// All of a small file, in which any fault is an error.
pub(super) fn read_small(bytes: Bytes) -> Result<SmallTable> {
    let (mut flat, mut rows) = (Flat::default(), Vec::new());
    split(bytes, |line, piece| {
        let outcome = match piece {
            Piece::Fault(cause) => Err(cause),
            Piece::Envelope(text) => check_envelope(text),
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
