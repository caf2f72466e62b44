//! Finds what a record or its envelope holds that no row takes.

use super::RESHAPE;
use super::flatten::{Column, Flat, STEP};
use super::split::is_list;
use crate::input::columns::{Field, simplify};
use crate::input::looks::{is_idn, is_name};
use crate::name::domain;
use crate::words::{count, quoted};

pub(super) fn is_vague(key: &str) -> bool {
    ["name", "host", "hostname", "label"].contains(&simplify(key).as_str())
}

pub(super) fn has_other_role(key: &str) -> bool {
    Field::ALL.iter().any(|&role| role != Field::Domain && role.is_header(key))
}

/// Whether a column that has no role could be one of further names.
pub(super) fn may_hide_names(column: &Column) -> bool {
    let keys = || column.path.split(STEP);
    let is_for_names = |key| Field::Domain.is_header(key) && (column.is_repeated || !is_vague(key));
    keys().count() > 1 && keys().any(is_for_names) && !keys().any(has_other_role)
}

/// `domain/0` or `0/domain`.
pub(super) fn is_numbered_name(column: &Column) -> bool {
    let keys = || column.path.split(STEP);
    keys().any(|key| key.parse::<u64>().is_ok()) && keys().any(|key| Field::Domain.is_header(key))
}

pub(super) fn is_idn_name(text: &str) -> bool {
    is_idn(text) && is_name(text)
}

/// The record's `own` name may come again, in either form and with hosts under it.
pub(super) fn check_unread(column: &Column, own: &str) -> Result<(), String> {
    let is_own = |text: &str| match (domain::normalise(text), domain::normalise(own)) {
        (Ok(name), Ok(own)) => {
            let own = domain::registered_part(&own);
            domain::registered_part(&name) == own || own.split('.').any(|label| label == name)
        }
        _ => false,
    };
    // Elsewhere, a bare word in Unicode may be a person's name.
    let takes_bare = || match column.path.rsplit_once(STEP) {
        Some((parent, key)) => Field::Domain.is_header(key) && (!is_vague(key) || is_list(&simplify(parent))),
        None => false,
    };
    let keys = column.path.split(STEP).filter(|key| is_idn_name(key));
    let values = column.value.split(' ').filter(|value| is_idn_name(value) || is_idn(value) && takes_bare());
    match keys.chain(values).find(|name| !is_own(name)) {
        Some(name) => {
            Err(format!("the name {} under {} is not read; {RESHAPE}", quoted(name), quoted(&column.path)))
        }
        None => Ok(()),
    }
}

/// What stands around a list must hold neither names, nor their holder, nor the zone of bare labels.
/// Returns how many records it says that there are, if it does.
pub(super) fn check_envelope(text: &[u8], has_bare_labels: bool) -> Result<Option<u64>, String> {
    let (mut flat, mut total) = (Flat::default(), None);
    flat.load(text)?;
    for column in &flat.columns {
        let first_key = column.path.split(STEP).next().unwrap_or_default();
        let is_zone = Field::Zone.is_header(first_key);
        let is_holder = [Field::Registrant, Field::Registrar, Field::NameServers]
            .iter()
            .any(|role| role.is_header(first_key));
        if is_holder || is_zone && has_bare_labels {
            return Err(format!(
                "{} stands outside the list of names, and is not read; {RESHAPE}",
                quoted(first_key)
            ));
        } else if !is_zone {
            check_unread(column, "")?;
        }
        let last_key = simplify(column.path.rsplit(STEP).next().unwrap_or_default());
        if ["total", "count", "totalcount", "totalitems", "totalresults"].contains(&last_key.as_str()) {
            total = total.max(column.value.parse().ok());
        }
    }
    Ok(total)
}

pub(super) fn one_page_of(total: u64, found: u64) -> String {
    format!(
        "the JSON counts {}, but the file has {found}; if it is one page of an answer, give all pages",
        count(total, "record")
    )
}
