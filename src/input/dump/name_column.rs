//! Finds the column of names, and refuses a table in which that is in doubt.
//!
//! The column of names is the best-headed one in which most values are names or labels; else the only column
//! of whole names; else the table's only column; else one with a sure header, whose cells are then unreadable.
//! A *sure* header such as `domain` can mean nothing else, and a *vague* one such as `name` can.

use super::cell_kind::CellKind;
use super::headers::{Meaning, Rank, holds_no_registrations, meaning};
use super::layout::{Heading, Layout, cell, filled, numbered_header, role_of};
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::input::lexicon::{Kind, fold};
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::input::unread_idns::ends_word;
use crate::input::value::name::{host_of, is_idn, is_tld, registered_label};
use crate::name::domain;
use crate::table::comment::is_comment;
use crate::table::header::HEADER_ROWS;
use crate::table::{Dialect, ITEM, Line, page_doubt};
use crate::text::quoted;

const KEY_FOR_EACH_ROW: &str = "if each row has a key of its own, export a list with one object for each name, as pandas does with orient=\"records\"";

/// The columns that the name is read from, and why.
#[derive(Debug, Clone, Default)]
pub struct NameColumns {
    /// The main column, and then those that have the name in another form.
    pub forms: Vec<usize>,
    pub reason: &'static str,
}

struct NameColumnFinder<'a> {
    layout: &'a Layout,
    /// The columns that no option has taken or left out.
    free: &'a [usize],
    meanings: Vec<Option<Meaning>>,
    settings: &'a Settings<'a>,
}

/// Returns `None` if the table has no column of names.
pub fn find(layout: &Layout, free: &[usize], settings: &Settings) -> Result<Option<NameColumns>> {
    let meanings = layout.headers.iter().map(|header| meaning(header)).collect();
    let finder = NameColumnFinder { layout, free, meanings, settings };
    let chosen = finder.choose()?;
    finder.refuse_unused_labels(chosen.map(|(main, _)| main))?;
    let Some((main, reason)) = chosen else { return Ok(None) };
    finder.refuse_page(main)?;
    let forms = finder.forms(main);
    finder.refuse_better_column(&forms)?;
    Ok(Some(NameColumns { forms, reason }))
}

/// The first headers, for a message.
pub fn listing(headers: &[String]) -> String {
    headers.iter().take(40).map(|header| quoted(header)).collect::<Vec<_>>().join(", ")
}

/// The option that gives a role to the column with this header.
pub fn column_hint(role: Role, header: &str) -> Hint {
    Hint::naming("--column", &format!("{role}={header}"))
}

/// The option that makes a column the names. An array of JSON has to be named as the records.
fn hint_for(layout: &Layout, column: usize) -> Hint {
    let header = &layout.headers[column];
    let is_unique = layout.headers.iter().filter(|other| fold(other) == fold(header)).count() == 1;
    match layout.array_around(column) {
        Some(array) => Hint::new("--sheet", array),
        None if is_unique => column_hint(Role::Domain, header),
        None => column_hint(Role::Domain, &(column + 1).to_string()),
    }
}

/// Hints for these columns as the names, those with IDNs first.
fn hints_for(layout: &Layout, columns: impl Iterator<Item = usize>) -> Vec<Hint> {
    let mut columns: Vec<usize> = columns.collect();
    columns.sort_by_key(|&column| {
        (!has_whole_idn(layout, column), !has_idn(layout, column), !layout.kinds[column].is_name())
    });
    let mut hints: Vec<Hint> = columns.into_iter().map(|column| hint_for(layout, column)).collect();
    hints.dedup();
    hints.truncate(5);
    hints
}

/// Whether a table is one object of JSON, which may be a map from keys to rows.
pub fn is_lone_record(layout: &Layout) -> bool {
    layout.dialect == Dialect::Records(Vec::new()) && layout.rows.len() == 1
}

fn has_idn(layout: &Layout, column: usize) -> bool {
    layout.values(column).any(|value| CellKind::of(value).may_be_name() && is_idn(&host_of(value)))
}

fn has_whole_idn(layout: &Layout, column: usize) -> bool {
    let is_whole_idn = |value: &str| {
        is_idn(&host_of(value))
            && CellKind::of(value) == CellKind::Name
            && domain::normalise(&host_of(value)).is_ok_and(|name| is_tld(domain::tld(&name)))
    };
    layout.values(column).flat_map(|cell| cell.split(ITEM)).any(is_whole_idn)
}

/// Whether two columns mostly have one label in a row.
pub fn agree(layout: &Layout, one: usize, other: usize) -> bool {
    let labels = |row: &Line| Some([registered_label(cell(row, one))?, registered_label(cell(row, other))?]);
    let (same, different): (Vec<_>, Vec<_>) =
        layout.rows.iter().filter_map(labels).partition(|[one, other]| one == other);
    same.len() > different.len()
}

impl NameColumnFinder<'_> {
    fn free(&self) -> impl Iterator<Item = usize> + Clone {
        self.free.iter().copied()
    }

    /// How well a column is headed as the names; the smaller, the better.
    fn rank(&self, column: usize) -> Option<(usize, Rank)> {
        let meaning = self.meanings[column]?;
        let order = [Kind::Domain, Kind::Reversed, Kind::Vague, Kind::Host];
        Some((order.iter().position(|&kind| kind == meaning.kind)?, meaning.rank))
    }

    fn has_sure_header(&self, column: usize) -> bool {
        self.meanings[column].is_some_and(|meaning| matches!(meaning.kind, Kind::Domain | Kind::Reversed))
    }

    fn choose(&self) -> Result<Option<(usize, &'static str)>> {
        let Layout { kinds, headers, .. } = self.layout;
        let has_names = |&column: &usize| match kinds[column] {
            CellKind::Flag => false,
            // A table of name servers has them under `name` or `host`.
            CellKind::Server => self.has_sure_header(column),
            kind => kind.may_be_name(),
        };
        let best = self.free().filter(has_names).filter_map(|column| self.rank(column)).min();
        if best.is_some() {
            let equals = self.free().filter(has_names).filter(|&column| self.rank(column) == best);
            return Ok(self
                .only(equals)?
                .map(|main| (main, "its header is the best, and its values are names or labels")));
        }
        let is_whole = |&column: &usize| kinds[column].is_name() && !holds_no_registrations(&headers[column]);
        let is_unheaded = |&column: &usize| self.meanings[column].is_none();
        let whole = match self.only(self.free().filter(is_whole).filter(is_unheaded))? {
            None => {
                self.only(self.free().filter(is_whole).filter(|&column| kinds[column] != CellKind::Server))?
            }
            found => found,
        };
        let lone = self.free().next().filter(|_| headers.len() == 1);
        let sure = self
            .free()
            .filter(|&column| self.has_sure_header(column))
            .min_by_key(|&column| self.rank(column));
        Ok((whole.map(|main| (main, "it is the only column of whole names")))
            .or(lone.map(|main| (main, "it is the only column")))
            .or(sure.map(|main| (main, "its header is a sure one"))))
    }

    /// The first of some columns, if all are forms of one name.
    fn only(&self, columns: impl Iterator<Item = usize> + Clone) -> Result<Option<usize>> {
        let layout = self.layout;
        let Some(first) = columns.clone().next() else { return Ok(None) };
        let Some(other) = columns.clone().find(|&other| other != first && !agree(layout, first, other))
        else {
            return Ok(Some(first));
        };
        self.refuse_page(first)?;
        let [one, other] = [first, other].map(|column| quoted(&layout.headers[column]));
        let remedy = if is_lone_record(layout) { KEY_FOR_EACH_ROW } else { "name the column with --column" };
        let cause = format!("both {one} and {other} could be the domain names; {remedy}");
        Err(Error::new(cause).with_hints(hints_for(layout, columns.filter(|_| !is_lone_record(layout)))))
    }

    /// The main column, and those that have the name in another form.
    fn forms(&self, main: usize) -> Vec<usize> {
        let own = self.meanings[main].filter(|own| matches!(own.kind, Kind::Domain | Kind::Vague));
        let is_form = |&column: &usize| {
            let kind = self.layout.kinds[column];
            let other = match self.meanings[column] {
                _ if column == main => return false,
                // Without any header, only agreement shows a second form.
                None => return self.layout.heading < Heading::Known && agree(self.layout, main, column),
                Some(other) if other.role != Role::Domain || other.kind == Kind::Reversed => return false,
                Some(other) => other,
            };
            let is_sibling =
                own.is_some_and(|own| own.rank != other.rank && own.rank.depth == other.rank.depth);
            let may_have_names = !matches!(kind, CellKind::Flag | CellKind::Word | CellKind::Other);
            other.kind == Kind::Domain && is_sibling && may_have_names || agree(self.layout, main, column)
        };
        [main].into_iter().chain(self.free().filter(is_form)).collect()
    }

    /// Refuses JSON whose names lie in an array that was not named, unless each of several records has one name.
    fn refuse_page(&self, main: usize) -> Result<()> {
        let layout = self.layout;
        let Some(array) = layout.array_around(main) else { return Ok(()) };
        let has_one_name = |cell: &str| {
            let mut labels = cell.split(ITEM).map(registered_label);
            labels.next().is_some_and(|first| labels.all(|other| other == first))
        };
        if layout.rows.len() > 1 && layout.values(main).all(has_one_name)
            || !self.settings.options.sheets.is_empty()
        {
            return Ok(());
        }
        let others = self.free().filter(|&column| column != main && layout.kinds[column] == CellKind::Name);
        let mut hints = hints_for(layout, others);
        hints.retain(|hint| *hint != hint_for(layout, main));
        hints.insert(0, hint_for(layout, main));
        Err(Error::new(format!("as the names are in {}", page_doubt(array))).with_hints(hints))
    }

    /// Refuses a table whose chosen column may be something else, while another column has what look like the names.
    fn refuse_better_column(&self, forms: &[usize]) -> Result<()> {
        let (layout, main) = (self.layout, forms[0]);
        let others = self.free().filter(|column| !forms.contains(column));
        let (is_sure, kind) = (self.has_sure_header(main), layout.kinds[main]);
        let has_only_words = forms.iter().all(|&form| !layout.kinds[form].is_name())
            && (kind == CellKind::Word || kind == CellKind::UnicodeWord && !is_sure);
        let is_better = |&other: &usize| {
            let is_apart =
                holds_no_registrations(&layout.headers[other]) && (is_sure || self.meanings[other].is_some());
            let has_idns = has_whole_idn(layout, other)
                || layout.kinds[other] == CellKind::ALabel && self.meanings[other].is_none();
            has_idns && !is_apart && !agree(layout, main, other)
        };
        let is_zone =
            |value: &str| domain::normalise(&host_of(value)).is_ok_and(|name| name.split('.').all(is_tld));
        let has_labels = |&other: &usize| self.rank(other).is_some() && has_idn(layout, other);
        let (other, what, hint) =
            if let Some(other) = others.clone().find(is_better).filter(|_| has_only_words) {
                (other, "bare words", hint_for(layout, other))
            } else if let Some(other) =
                others.clone().find(has_labels).filter(|_| layout.values(main).all(is_zone))
            {
                let as_zone = column_hint(Role::Zone, &layout.headers[main]);
                (other, "zones", Hint::from_iter([hint_for(layout, other), as_zone]))
            } else {
                return Ok(());
            };
        let [own, better] = [main, other].map(|column| quoted(&layout.headers[column]));
        let cause = match layout.array_around(other) {
            Some(array) => format!("{own} has only {what}, and as there are IDNs in {}", page_doubt(array)),
            None => format!(
                "{own} is headed as the names but has only {what}, while {better} has IDNs; name the column with --column"
            ),
        };
        Err(Error::new(cause).with_hints(
            later_header(layout, self.settings).into_iter().chain([hint, hint_for(layout, main)]),
        ))
    }

    /// Without a header, nothing tells a column of Unicode labels from one of people's names.
    fn refuse_unused_labels(&self, main: Option<usize>) -> Result<()> {
        let layout = self.layout;
        let is_unused =
            |column: usize| main.is_none_or(|main| column != main && !agree(layout, main, column));
        let has_labels = |&column: &usize| layout.kinds[column] == CellKind::UnicodeWord && is_unused(column);
        let Some(column) = self.free().find(has_labels).filter(|_| layout.heading == Heading::None) else {
            return Ok(());
        };
        let cause = format!(
            "the table has no header, and its {} has words that may be labels; add a header, or name the column of names with --column",
            numbered_header(column)
        );
        Err(Error::new(cause)
            .with_hints(hints_for(layout, self.free().filter(|&own| Some(own) == main || has_labels(&own)))))
    }
}

/// The option for a further row at the top that could be the header too, as below a small table of totals.
fn later_header(layout: &Layout, settings: &Settings) -> Option<Hint> {
    let is_header = |row: &&Line| {
        row.cells.iter().any(|cell| role_of(cell, settings) == Some(Role::Domain))
            && !row.cells.iter().any(|cell| CellKind::of(cell).is_name())
    };
    let row =
        layout.rows.iter().take(HEADER_ROWS).find(is_header).filter(|_| layout.heading == Heading::Known)?;
    Some(Hint::new("--header-line", row.number))
}

/// Refuses a table whose header may be a row, or may have a row above it. `roles` are those of its columns.
pub fn refuse_doubtful_header(
    layout: &Layout,
    main: usize,
    roles: impl Iterator<Item = (Role, usize)>,
    settings: &Settings,
) -> Result<()> {
    let Some(header_line) = layout.header_line else { return Ok(()) };
    let is_row = |line: &&Line| {
        let is_as_wide =
            line.cells.len() >= layout.headers.len() && filled(&line.cells) * 2 > layout.headers.len();
        is_as_wide && !is_comment(cell(line, 0)) && CellKind::of(cell(line, main)).may_be_name()
    };
    let header = &layout.headers[main];
    // Over whole names, other headers that are known show the row to be a header.
    let may_be_label = CellKind::of(header) == CellKind::UnicodeWord
        && role_of(header, settings).is_none()
        && (layout.heading == Heading::Unknown
            || !layout.kinds[main].is_whole_name()
            || settings.origin.is_some());
    let (line, word, doubt) = match layout.heading {
        Heading::Known if let Some(line) = layout.titles().find(is_row) => {
            (line.number, cell(line, main), format!("stands above the header in line {header_line}"))
        }
        Heading::Known | Heading::Unknown if may_be_label => {
            (header_line, header.as_str(), "is no header that we know".to_owned())
        }
        _ => return Ok(()),
    };
    let by_number = roles.map(|(role, column)| column_hint(role, &numbered_header(column)));
    let as_rows = Hint::from_iter([Hint::new("--header-line", "none")].into_iter().chain(by_number));
    let as_header = Hint::new("--header-line", header_line);
    let is_unlike_rows = layout.kinds[main].is_whole_name() && !CellKind::of(word).is_name();
    let cause = format!(
        "{} may be a registration, but {doubt}; say with --header-line where the header is",
        quoted(word)
    );
    let hints = if is_unlike_rows { [as_header, as_rows] } else { [as_rows, as_header] };
    Err(Error::new(cause).at_line(line).with_hints(hints))
}

/// Refuses text that has its names only as words within longer lines.
pub fn refuse_names_in_text(layout: &Layout) -> Result<()> {
    if layout.rows.len() < 2 || layout.kinds.iter().any(|kind| kind.may_be_name()) {
        return Ok(());
    }
    // In a list, a name with a stray mark in its label is audited.
    let is_break = if layout.is_list() { char::is_whitespace } else { ends_word };
    let mentions_a_name = |text: &str| {
        CellKind::of(text) == CellKind::Other && text.split(is_break).any(|word| CellKind::of(word).is_name())
    };
    let mut cells = layout.rows.iter().flat_map(|row| row.cells.iter().map(|text| (row.number, text)));
    let Some((line, text)) = cells.find(|(_, text)| mentions_a_name(text)) else { return Ok(()) };
    let cause = format!(
        "the names stand within other text, such as {}, as in a table printed for the screen, a WHOIS answer, a filter list or YAML; export it as CSV or JSON, with a row for each name",
        quoted(text)
    );
    let names_and_words = |row: &Line| {
        let words = || cell(row, 0).split_whitespace();
        (words().filter(|word| CellKind::of(word).is_name()).count(), words().count())
    };
    let is_even = layout.is_list()
        && layout.rows[1..].iter().all(|row| names_and_words(row) == (1, text.split_whitespace().count()));
    Err(Error::new(cause).at_line(line).with_hints(is_even.then(|| Hint::new("--separator", "blanks"))))
}

/// The refusal of a table that has no column of names.
pub fn refusal(layout: &Layout) -> Error {
    let found = match (layout.heading, layout.rows.first()) {
        (Heading::None, Some(row)) => format!("the first row is {}", listing(&row.cells)),
        _ => format!("the columns are {}", listing(&layout.headers)),
    };
    let mut cause = format!(
        "no column is plainly the domain names; {found}. Name it with --column domain=NAME, or by its number"
    );
    if is_lone_record(layout) {
        cause = format!("{cause}; {KEY_FOR_EACH_ROW}");
    }
    let has_labels =
        |&column: &usize| layout.kinds[column].may_be_name() && layout.kinds[column] != CellKind::Flag;
    let hints = hints_for(layout, (0..layout.headers.len()).filter(has_labels));
    refuse_names_in_text(layout).err().unwrap_or_else(|| Error::new(cause).with_hints(hints))
}
