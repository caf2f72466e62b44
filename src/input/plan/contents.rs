//! What a column's first rows show, whatever its header says.

use hashbrown::HashSet;

use super::layout::{Layout, cell};
use super::looks::Look;
use crate::error::{Error, Result};
use crate::input::value::name::{host_of, is_idn, is_tld, registered_label};
use crate::name::domain;
use crate::words::quoted;

/// The names in a column's first rows, normalised.
pub fn names(layout: &Layout, column: usize) -> Vec<String> {
    let normalised = values(layout, column).flat_map(|text| domain::normalise(&host_of(text)));
    normalised.filter(|name| domain::is_host_text(name.as_bytes())).collect()
}

pub fn values(layout: &Layout, column: usize) -> impl Iterator<Item = &str> {
    layout.rows.iter().map(move |row| cell(row, column)).filter(|text| !text.is_empty())
}

/// How many different values it has. Zones, sources and providers repeat, and registrations do not.
pub fn distinct(layout: &Layout, column: usize) -> usize {
    values(layout, column).collect::<HashSet<_>>().len()
}

/// Whether some value comes twice.
pub fn repeats(layout: &Layout, column: usize) -> bool {
    distinct(layout, column) < values(layout, column).count()
}

/// Whether a column has many values and none twice, which the zones of as many names would have.
pub fn never_repeats(layout: &Layout, column: usize) -> bool {
    layout.rows.len() >= 20 && distinct(layout, column) == layout.rows.len()
}

/// Whether most of a column's values are registrations with an IDN label.
pub fn is_of_idns(layout: &Layout, column: usize) -> bool {
    let is_one = |text: &&str| registered_label(text).is_some_and(|label| is_idn(&label) && !is_tld(&label));
    values(layout, column).filter(is_one).count() * 2 > values(layout, column).count()
}

/// Whether each of a column's values is a TLD, or such a zone as `com.example` or `.school.example`.
pub fn is_of_suffixes(layout: &Layout, column: usize) -> bool {
    let is_suffix = |text: &str| {
        let name = domain::normalise(text.trim_start_matches('.')).unwrap_or_default();
        let (below, last) = name.rsplit_once('.').unwrap_or(("", &name));
        let is_category = below.len() <= 3 && is_tld(below) || text.starts_with('.') && !is_idn(below);
        is_tld(last) && (below.is_empty() || is_category)
    };
    layout.looks[column] != Look::Empty && values(layout, column).all(is_suffix)
}

/// Whether any of a column's values is a name under a TLD.
pub fn has_whole_name(layout: &Layout, column: usize) -> bool {
    names(layout, column).iter().any(|name| name.rsplit_once('.').is_some_and(|(_, last)| is_tld(last)))
}

/// Whether most are TLDs. Codes and Arabic names of countries spell some too, and do not count.
pub fn are_tlds<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let (tlds, others): (Vec<&str>, Vec<&str>) =
        words.partition(|word| word.len() > 2 && word.is_ascii() && is_tld(&word.to_ascii_lowercase()));
    tlds.len() > others.len()
}

pub fn is_mostly_empty(layout: &Layout, column: usize) -> bool {
    layout.rows.iter().filter(|row| cell(row, column).is_empty()).count() * 2 > layout.rows.len()
}

/// Whether two columns mostly have one label in a row.
pub fn agree(layout: &Layout, one: usize, other: usize) -> bool {
    let labels = layout
        .rows
        .iter()
        .filter_map(|row| Some([registered_label(cell(row, one))?, registered_label(cell(row, other))?]));
    let (same, different): (Vec<_>, Vec<_>) = labels.partition(|[one, other]| one == other);
    same.len() > different.len()
}

/// Whether a column has values, and only those that another has in the same row.
pub fn are_same(layout: &Layout, model: usize, column: usize) -> bool {
    let is_same = |row| {
        let own = cell(row, model).trim_end_matches('.');
        cell(row, column).lines().all(|value| value.trim_end_matches('.') == own)
    };
    layout.looks[column] != Look::Empty && layout.rows.iter().all(is_same)
}

/// Refuses a table that has names only as words within longer cells, where no option could reach them.
pub fn refuse_names_in_text(layout: &Layout, is_break: fn(char) -> bool) -> Result<()> {
    let mut cells = layout.rows.iter().flat_map(|row| row.cells.iter().map(|text| (row.number, text)));
    let mentions_a_name = |text: &str| {
        Look::of(text) == Look::Other && text.split(is_break).any(|word| Look::of(word).is_name())
    };
    let Some((line, text)) = cells.find(|(_, text)| mentions_a_name(text)) else { return Ok(()) };
    let cause = format!(
        "the names stand within other text, such as {}, as in a table printed for the screen, a WHOIS answer, a filter list or YAML; export it as CSV or JSON, with a row for each name",
        quoted(text)
    );
    Err(Error::new(cause).at_line(line))
}
