//! Chooses the separator of a text table, and with it the table's layout.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::layout::{Heading, InheritedHeader, Layout, role_of};
use crate::error::Result;
use crate::input::format::Format;
use crate::input::settings::Settings;
use crate::source::Head;
use crate::table::{Dialect, Sample, Separator, Table, csv};

/// The layout of any table. One without a header of its own takes `inherited`, if its rows fit that.
pub fn layout_of(table: &Table, inherited: Option<&InheritedHeader>, settings: &Settings) -> Result<Layout> {
    let options = settings.options;
    let separator = settings.separator.or((options.format == Some(Format::List)).then_some(Separator::None));
    choose(&table.samples(separator, options.escape, &options.sheets)?, inherited, settings)
}

/// Whether text has a known header, in cells that a separator parts.
pub fn is_table_with_header(head: &Head, settings: &Settings) -> bool {
    let samples = csv::samples(head, settings.separator, settings.options.escape);
    let layout = samples.and_then(|samples| choose(&samples, None, settings));
    layout.is_ok_and(|layout| !layout.is_list() && layout.heading >= Heading::Known)
}

/// Takes the separator that brings out names, then known headers, then columns.
fn choose(samples: &[Sample], inherited: Option<&InheritedHeader>, settings: &Settings) -> Result<Layout> {
    let full_rows =
        |layout: &Layout| layout.rows.iter().filter(|row| row.cells.len() == layout.headers.len()).count();
    let is_headed_table = |layout: &Layout| {
        let has_columns = matches!(layout.dialect, Dialect::Text(Separator::Character(_)));
        has_columns && layout.heading >= Heading::Known && full_rows(layout) == layout.rows.len()
    };
    let mut layouts: Vec<Layout> = Vec::new();
    for sample in samples {
        // A list cannot win against such a table, and its long cells are the slowest to weigh.
        let is_beaten = |table: &Layout| is_headed_table(table) && table.headers.len() > 1;
        if sample.dialect != Dialect::Text(Separator::None) || !layouts.iter().any(is_beaten) {
            layouts.push(Layout::find(sample, inherited, settings)?);
        }
    }
    let is_even = |layout: &Layout| {
        layout.headers.len() > 1
            && (layout.heading >= Heading::Known || full_rows(layout) * 2 >= layout.rows.len())
    };
    let weight = |&place: &usize| {
        let layout = &layouts[place];
        let roles: HashSet<_> =
            layout.headers.iter().filter_map(|header| role_of(header, settings)).collect();
        (is_headed_table(layout) || layout.has_names(), roles.len(), layout.headers.len(), Reverse(place))
    };
    let best = match layouts.len() {
        1 => None,
        count => (0..count)
            .filter(|&place| layouts[place].is_list() || is_even(&layouts[place]))
            .max_by_key(weight),
    };
    Ok(layouts.swap_remove(best.unwrap_or(0)))
}
