//! Chooses among the ways to cut a file into rows and cells.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::columns::{Columns, Evidence};
use super::contents::{agree, refuse_names_in_text};
use super::headers::{are_parallel, leads_apart, meaning};
use super::layout::{Donor, Heading, Layout, cell};
use super::looks::Look;
use crate::error::Result;
use crate::input::lexicon::Kind;
use crate::input::role::Field;
use crate::input::settings::Settings;
use crate::input::value::name::registered_label;
use crate::table::{Cut, ITEM, STEP, Sample, Separator};

pub fn choose(mut samples: Vec<Sample>, donor: Option<&Donor>, settings: &Settings) -> Result<Sample> {
    let layouts: Vec<Result<Layout>> =
        samples.iter().map(|sample| Layout::find(sample, donor, settings)).collect();
    let found: Vec<(usize, &Layout)> = layouts
        .iter()
        .enumerate()
        .filter_map(|(place, layout)| Some((place, layout.as_ref().ok()?)))
        .collect();
    let place = match samples[0].cut {
        Cut::Records(_) if !settings.options.sheets.is_empty() => {
            return Ok(given_lists(&settings.options.sheets));
        }
        Cut::Records(_) => list_of_records(&found, settings),
        _ if samples.len() == 1 => 0,
        _ => separator(&found, settings)?,
    };
    Ok(samples.swap_remove(place))
}

/// The one that brings out names, then headers, then columns.
fn separator(layouts: &[(usize, &Layout)], settings: &Settings) -> Result<usize> {
    let full_rows =
        |layout: &Layout| layout.rows.iter().filter(|row| row.cells.len() == layout.headers.len()).count();
    let is_sound = |layout: &Layout| {
        let (width, full_rows) = (layout.headers.len(), full_rows(layout));
        match layout.cut {
            Cut::Text(Separator::None) => true,
            // Values have blanks too, so only a very even table is cut at them.
            Cut::Text(Separator::Blanks) => {
                let is_even = width > 1 && full_rows * 10 > layout.rows.len() * 9;
                is_even && (layout.has_names() || layout.looks[0] == Look::Address)
            }
            _ => width > 1 && (layout.heading >= Heading::Known || full_rows * 2 >= layout.rows.len()),
        }
    };
    let best = layouts.iter().filter(|(_, layout)| is_sound(layout)).max_by_key(|&&(place, layout)| {
        let is_character = matches!(layout.cut, Cut::Text(Separator::Character(_)));
        let is_headed_table =
            is_character && layout.heading >= Heading::Known && full_rows(layout) == layout.rows.len();
        (
            layout.has_names() || is_headed_table,
            layout.roles(settings),
            is_character,
            layout.headers.len(),
            Reverse(place),
        )
    });
    let Some(&(place, layout)) = best else { return Ok(0) };
    let are_prose = layout.looks == [Look::Other] && layout.rows.len() > 1;
    if layout.is_list() && are_prose {
        // A list of names with stray marks in their labels is audited.
        refuse_names_in_text(layout, char::is_whitespace)?;
    }
    Ok(place)
}

/// What speaks for a level of JSON as that of the records. The fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    /// It has several names that run together from above, and there seem to have more roles.
    parts_the_names: bool,
    evidence: Evidence,
    has_one_name: bool,
    roles: usize,
    is_own_key: bool,
    /// The top level has its names from this list.
    holds_the_names: bool,
    place: Reverse<usize>,
}

/// The path of the list that a sample of JSON was cut at; empty for the top level.
fn path(cut: &Cut) -> &str {
    if let Cut::Records(lists) = cut { lists.first().map_or("", String::as_str) } else { "" }
}

/// The lists that `--sheet` names are one table, unless it names the top level.
fn given_lists(sheets: &[String]) -> Sample {
    let mut lists: Vec<String> =
        sheets.iter().map(|given| given.trim_start_matches(STEP).to_owned()).collect();
    if lists.iter().any(String::is_empty) {
        lists.clear();
    }
    Sample { cut: Cut::Records(lists), ..Sample::default() }
}

/// The level at which each record has one name, and most to say of it.
fn list_of_records(layouts: &[(usize, &Layout)], settings: &Settings) -> usize {
    let (mut top_name, mut fewest_names) = (None, 0);
    let weigh = |&(place, layout): &(usize, &Layout)| {
        let columns = Columns::find(layout, &[], settings).ok().filter(|_| !layout.rows.is_empty())?;
        let main = columns.main().filter(|_| !leads_apart(path(&layout.cut)))?;
        let labels = |text: &str| text.split(ITEM).filter_map(registered_label).collect::<HashSet<_>>().len();
        let has_one_name = layout.rows.iter().all(|row| labels(cell(row, main)) < 2);
        let roles = Field::ALL.iter().filter(|&&role| !columns.of(role).is_empty()).count();
        let is_own_key = !layout.headers[main].contains(STEP);
        let names: HashSet<_> =
            layout.rows.iter().filter_map(|row| registered_label(cell(row, main))).collect();
        if place == 0 {
            top_name = Some(format!("{}{STEP}", layout.headers[main]));
            fewest_names = if has_one_name { names.len() } else { 0 };
        } else if names.len() < fewest_names {
            // Only some records have this list.
            return None;
        }
        let holds_the_names = place > 0
            && top_name
                .as_ref()
                .is_some_and(|name| name.starts_with(&format!("{}{STEP}", path(&layout.cut))));
        Some(Level {
            parts_the_names: holds_the_names && names.len() > layouts[0].1.rows.len(),
            evidence: columns.evidence,
            has_one_name,
            roles,
            is_own_key,
            holds_the_names,
            place: Reverse(place),
        })
    };
    // With no names anywhere, the refusal should list the keys of some records.
    let with_rows =
        || layouts.iter().find(|(_, layout)| !layout.rows.is_empty()).map_or(0, |&(place, _)| place);
    layouts.iter().filter_map(weigh).max().map_or_else(with_rows, |level| level.place.0)
}

/// Where one record is a whole table with a key for each row, a header that shows it. Its name and its holder
/// could be those of different rows.
pub fn keyed_row<'a>(layout: &'a Layout, columns: Option<&Columns>) -> Option<&'a String> {
    let Layout { cut, rows, headers, looks, .. } = layout;
    if *cut != Cut::Records(Vec::new()) || rows.len() != 1 {
        return None;
    }
    let is_of_another_row = |column: usize| match columns.and_then(|own| Some((own.main()?, own.evidence))) {
        Some((_, Evidence::Given)) => false,
        Some((main, _)) => {
            let is_alike = looks[column].is_name() || looks[column].may_be_name() && !looks[main].is_name();
            is_alike && are_parallel(&headers[main], &headers[column]) && !agree(layout, main, column)
        }
        None => are_parallel(&headers[0], &headers[column]),
    };
    // As pandas writes by default: `domain/0`.
    let is_numbered = |column: usize| {
        let key = headers[column].split_once(STEP).filter(|(_, number)| number.parse::<u64>().is_ok());
        key.and_then(|(key, _)| meaning(key)).is_some_and(|meaning| meaning.kind == Kind::Domain)
    };
    (0..headers.len())
        .find(|&column| is_of_another_row(column) || is_numbered(column))
        .map(|column| &headers[column])
}
