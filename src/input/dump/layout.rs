//! A table's *layout*: its header, the titles above that, and where its rows start.

use std::cmp::Reverse;

use super::cell_kind::CellKind;
use super::headers::{identifies_holder, is_id, meaning};
use crate::error::{Result, bail};
use crate::input::lexicon::{Kind, fold};
use crate::input::options::HeaderLine;
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::input::value::name::is_idn;
use crate::name::ACE_PREFIX;
use crate::table::comment::{is_comment, split_comment};
use crate::table::header::{HEADER_ROWS, HeaderCell, find_header};
use crate::table::sql_client::SqlClientLine;
use crate::table::{Dialect, Line, STEP, Sample, Separator};

/// Where a table's headers come from, the weakest evidence first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heading {
    #[default]
    None,
    /// A first row of words that we do not know, over whole names.
    Unknown,
    /// Another table's, as in an export that was split into parts.
    Inherited,
    Known,
    Given,
    /// The format has them apart from its rows.
    Keys,
}

#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub dialect: Dialect,
    pub heading: Heading,
    /// A column that has no header is called `column 1`, `column 2` and so on.
    pub headers: Vec<String>,
    pub header_line: Option<u64>,
    /// Rows start in this line.
    pub first_line: u64,
    /// The titles and headers before it.
    pub above: Vec<Line>,
    /// The first rows, and what they make each column.
    pub rows: Vec<Line>,
    pub kinds: Vec<CellKind>,
    /// The paths of the arrays within JSON's records.
    arrays: Vec<String>,
}

/// The header of a table, which the next part of its export may lack.
#[derive(Clone)]
pub struct InheritedHeader {
    pub dialect: Dialect,
    pub headers: Vec<String>,
    pub name_column: usize,
    pub has_bare_labels: bool,
}

/// The headers, and the rows of the sample that they take.
struct Header {
    cells: Vec<String>,
    rows: std::ops::Range<usize>,
}

/// A sample without comments after a list's names and without what SQL clients print, and each cell's kind.
struct Grid<'a> {
    sample: &'a Sample,
    lines: Vec<Line>,
    kinds: Vec<Vec<CellKind>>,
    settings: &'a Settings<'a>,
}

pub fn cell(line: &Line, column: usize) -> &str {
    line.cells.get(column).map_or("", String::as_str)
}

pub fn filled(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// What a column without a header is called.
pub fn numbered_header(column: usize) -> String {
    format!("column {}", column + 1)
}

/// The role that an option or its own words give a header.
pub fn role_of(header: &str, settings: &Settings) -> Option<Role> {
    let is_it = |name: &str| {
        name != "none" && name.parse::<usize>().is_err() && !header.is_empty() && fold(name) == fold(header)
    };
    let given = settings.options.columns.iter().find(|(_, name)| is_it(name));
    // `deleted` may as well be a status in a row, so it does not show a header.
    let known = || meaning(header).map(|meaning| meaning.role).filter(|role| !role.is_of_life_cycle());
    given.map(|&(role, _)| role).or_else(known)
}

/// Whether some text may be a name, if a damaged one.
fn has_trace_of_name(text: &str) -> bool {
    let has_dotted_word = text.split('.').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    has_dotted_word || text.to_ascii_lowercase().contains(ACE_PREFIX)
}

impl Layout {
    pub fn find(sample: &Sample, inherited: Option<&InheritedHeader>, settings: &Settings) -> Result<Self> {
        let grid = Grid::new(sample, settings);
        let (heading, header) = match (&sample.keys, settings.options.header_line) {
            (Some(keys), _) => (Heading::Keys, Header { cells: keys.clone(), rows: 0..0 }),
            (None, Some(HeaderLine::None)) => (Heading::None, grid.no_header(0)),
            (None, Some(HeaderLine::At(number))) => {
                match grid.lines.iter().position(|line| line.number == number) {
                    Some(place) => (Heading::Given, grid.one_row(place)),
                    None => bail!("--header-line {number} is blank, or not among the table's first rows"),
                }
            }
            (None, None) => (grid.known_header().map(|header| (Heading::Known, header)))
                .or_else(|| Some((Heading::Inherited, grid.inherited_header(inherited?)?)))
                .or_else(|| Some((Heading::Unknown, grid.unknown_header()?)))
                .unwrap_or_else(|| (Heading::None, grid.no_header(grid.titles()))),
        };
        Ok(grid.layout(heading, header))
    }

    pub fn is_list(&self) -> bool {
        self.dialect == Dialect::Text(Separator::None)
    }

    /// A column's first values that are not empty.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| cell(row, column)).filter(|text| !text.is_empty())
    }

    /// The array of JSON that a column lies in, if any.
    pub fn array_around(&self, column: usize) -> Option<&str> {
        let is_around = |path: &&str| {
            self.headers[column]
                .strip_prefix(path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(STEP))
        };
        self.arrays.iter().map(String::as_str).find(is_around)
    }

    /// The lines above the header.
    pub fn titles(&self) -> impl Iterator<Item = &Line> {
        self.above.iter().filter(|line| Some(line.number) < self.header_line)
    }

    /// Each title such as `Registrar: Acme`, in one cell or two, as its key and its value.
    pub fn holders_in_titles(&self) -> impl Iterator<Item = (String, String)> {
        self.titles().filter_map(|line| {
            let cells: Vec<&str> =
                line.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
            let (key, value) = match cells[..] {
                [only] => only.split_once(':')?,
                [key, value, ..] if !value.ends_with(':') => (key.trim_end_matches(':'), value),
                _ => return None,
            };
            let is_holder = identifies_holder(key) || meaning(key)?.role == Role::Registrar;
            is_holder.then(|| (key.trim().to_owned(), value.trim().to_owned()))
        })
    }

    /// Whether at least half of its rows have a name.
    pub fn has_names(&self) -> bool {
        let has_name = |row: &&Line| row.cells.iter().any(|cell| CellKind::of(cell).is_name());
        let with_name = self.rows.iter().filter(has_name).count();
        with_name > 0 && with_name * 2 >= self.rows.len()
    }
}

impl<'a> Grid<'a> {
    fn new(sample: &'a Sample, settings: &'a Settings) -> Self {
        let mut lines = sample.rows.clone();
        if sample.dialect == Dialect::Text(Separator::None) {
            for line in &mut lines {
                line.cells = vec![split_comment(cell(line, 0)).0.trim_end().to_owned()];
            }
        }
        lines.retain(|line| {
            sample.keys.is_some() || filled(&line.cells) > 0 && SqlClientLine::of(line).is_none()
        });
        let kinds =
            lines.iter().map(|line| line.cells.iter().map(|cell| CellKind::of(cell)).collect()).collect();
        Self { sample, lines, kinds, settings }
    }

    fn kind(&self, place: usize, column: usize) -> CellKind {
        self.kinds[place].get(column).copied().unwrap_or(CellKind::Empty)
    }

    fn has_name(&self, place: usize) -> bool {
        self.kinds[place].iter().any(|kind| kind.is_name())
    }

    /// The places of the rows from this one on that are no comments.
    fn rows_from(&self, first: usize) -> impl Iterator<Item = usize> + Clone {
        (first..self.lines.len())
            .filter(|&place| !is_comment(cell(&self.lines[place], 0)) || self.has_name(place))
    }

    fn column_kind(&self, column: usize, first: usize) -> CellKind {
        CellKind::of_column(self.rows_from(first).map(|place| self.kind(place, column)))
    }

    /// The usual number of cells. A sheet's rows end with their last value, so there it is the largest.
    fn width(&self, first: usize) -> usize {
        let mut widths: Vec<usize> =
            self.rows_from(first).map(|place| self.lines[place].cells.len()).collect();
        widths.sort_unstable();
        let times = |same: &&[usize]| if self.sample.dialect == Dialect::Fixed { 1 } else { same.len() };
        widths.chunk_by(usize::eq).max_by_key(times).map_or(1, |same| same[0])
    }

    fn one_row(&self, place: usize) -> Header {
        Header { cells: self.lines[place].cells.clone(), rows: place..place + 1 }
    }

    fn no_header(&self, first_row: usize) -> Header {
        Header { cells: vec![String::new(); self.width(first_row)], rows: first_row..first_row }
    }

    fn known_header(&self) -> Option<Header> {
        let width = self.width(0);
        let is_common = |text: &str| {
            self.lines.iter().filter(|line| line.cells.iter().any(|cell| cell == text)).count()
                > self.lines.len().div_ceil(2)
        };
        let heads_names = |row: &Line| {
            let has_names = |column: usize| {
                let below = self.lines.iter().filter(|line| line.number > row.number);
                below
                    .map(|line| CellKind::of(cell(line, column)))
                    .any(|kind| kind.is_name() || kind == CellKind::UnicodeWord)
            };
            let is_sure = |header: &str| meaning(header).is_some_and(|own| own.kind == Kind::Domain);
            let is_borne_out = row.cells.iter().filter_map(|cell| meaning(cell)).count() > 1;
            let mut cells = row.cells.iter().enumerate();
            cells.any(|(column, text)| {
                is_sure(text) && (is_borne_out || !CellKind::of(text).is_name()) && has_names(column)
            })
        };
        let classify = |row: &Line, text: &str| match role_of(text, self.settings) {
            // `#pos,#host` is a header, and `# Domains, by date` above a list is a comment.
            _ if is_comment(cell(row, 0)) && row.cells.len() != width => HeaderCell::Unknown,
            // `admin.email` looks like a name, and may be one unless other cells show its row to be a header.
            role if CellKind::of(text).is_name()
                && (is_idn(text) || !heads_names(row))
                && (role.is_none() || row.cells.iter().filter_map(|cell| meaning(cell)).count() < 2) =>
            {
                HeaderCell::Name
            }
            // A word that most rows have, such as `IDN`, is a value.
            Some(_) if is_common(text) => HeaderCell::Unknown,
            Some(Role::Domain) => HeaderCell::NameHeader,
            // In a list, `owner` is a label.
            _ if row.cells.len() == 1 => HeaderCell::Unknown,
            Some(_) => HeaderCell::OtherHeader,
            None if identifies_holder(text) => HeaderCell::OtherHeader,
            None => HeaderCell::Unknown,
        };
        let place = find_header(&self.lines, classify)?;
        let with_row_above = || {
            let names_a_name = |cell: &String| role_of(cell, self.settings) == Some(Role::Domain);
            self.two_rows(place.checked_sub(1)?, place).filter(|header| header.cells.iter().any(names_a_name))
        };
        let joined = self.translated(place).or_else(|| self.two_rows(place, place)).or_else(with_row_above);
        Some(joined.unwrap_or_else(|| self.one_row(place)))
    }

    /// A header in two rows, whose upper cells each stand over those up to the next. It has to say more than
    /// the row at `alone` does.
    fn two_rows(&self, place: usize, alone: usize) -> Option<Header> {
        let (upper, lower) = (&self.lines[place], self.lines.get(place + 1)?);
        let (mut cells, mut group) = (Vec::new(), "");
        for column in 0..upper.cells.len().max(lower.cells.len()) {
            let own = cell(upper, column);
            // A cell that is merged over both rows is in both.
            let below = Some(cell(lower, column)).filter(|&below| below != own).unwrap_or_default();
            group = if own.is_empty() && !below.is_empty() { group } else { own };
            let joined = format!("{group} {below}").trim().to_owned();
            cells.push(if own.is_empty() && meaning(&joined).is_none() { below.to_owned() } else { joined });
        }
        let known = |headers: &[String]| headers.iter().filter(|header| meaning(header).is_some()).count();
        let is_added = |column: &usize| {
            !["", cell(upper, *column)].contains(&cell(lower, *column)) && meaning(&cells[*column]).is_some()
        };
        let adds = (0..cells.len()).filter(is_added).count();
        let before = known(&self.lines[alone].cells);
        let says_more = known(&cells) > before || known(&cells) == before && adds > 1 && alone == place;
        (cells.len() > 1 && !self.has_name(place + 1) && says_more)
            .then_some(Header { cells, rows: place..place + 2 })
    }

    /// A header that comes again in another language. Each column takes the one that says more.
    fn translated(&self, place: usize) -> Option<Header> {
        let (upper, lower) = (&self.lines[place].cells, &self.lines.get(place + 1)?.cells);
        let role = |header: &String| role_of(header, self.settings);
        let roles: Vec<_> =
            upper.iter().zip(lower).filter_map(|(one, other)| role(one).zip(role(other))).collect();
        let is_same =
            upper.len() == lower.len() && roles.len() > 1 && roles.iter().all(|(one, other)| one == other);
        let surer = |(one, other): (&String, &String)| {
            std::cmp::min_by_key(one, other, |header| Reverse((role(header).is_some(), is_id(header))))
                .clone()
        };
        is_same
            .then(|| Header { cells: upper.iter().zip(lower).map(surer).collect(), rows: place..place + 2 })
    }

    /// The other table's header, if this one starts with a row and has the same shape.
    fn inherited_header(&self, other: &InheritedHeader) -> Option<Header> {
        let may_be_bare = other.has_bare_labels || self.settings.origin.is_some();
        let fits = |kind: CellKind| kind.is_name() || may_be_bare && kind.may_be_name();
        let is_alike = other.dialect == self.sample.dialect
            && self.width(0) == other.headers.len()
            && fits(self.kind(self.rows_from(0).next()?, other.name_column))
            && fits(self.column_kind(other.name_column, 0));
        is_alike.then(|| Header { cells: other.headers.clone(), rows: 0..0 })
    }

    /// The place of the first row below the lines of prose at the top. A single word may be a bare label.
    fn titles(&self) -> usize {
        let is_title = |place: usize| {
            let cells = &self.lines[place].cells;
            filled(cells) == 1
                && self.kinds[place].contains(&CellKind::Other)
                && cells.iter().any(|cell| cell.contains(' '))
                && !cells.iter().any(|cell| has_trace_of_name(cell))
        };
        let first = self.rows_from(0).find(|&place| !is_title(place));
        let has_names_below = |&place: &usize| self.rows_from(place).take(2).any(|row| self.has_name(row));
        first.filter(|&place| place < HEADER_ROWS).filter(has_names_below).unwrap_or(0)
    }

    /// The first row, if it has words where the rows below have whole names. Under `--origin` one word is a label.
    fn unknown_header(&self) -> Option<Header> {
        let place = self.rows_from(self.titles()).next()?;
        let cells = &self.lines[place].cells;
        let is_header_of_names = |column: usize| {
            let is_wording = match self.kind(place, column) {
                CellKind::Word | CellKind::UnicodeWord => self.settings.origin.is_none(),
                CellKind::Other => cells[column].starts_with(char::is_alphabetic),
                _ => false,
            };
            is_wording && self.column_kind(column, place + 1) == CellKind::Name
        };
        let is_header =
            !cells.iter().any(|cell| has_trace_of_name(cell)) && (0..cells.len()).any(is_header_of_names);
        is_header.then(|| self.one_row(place))
    }

    fn layout(&self, heading: Heading, header: Header) -> Layout {
        let Header { cells: mut headers, rows: header_rows } = header;
        if !header_rows.is_empty() && self.sample.dialect == Dialect::Fixed {
            headers.resize(headers.len().max(self.width(header_rows.end)), String::new());
        }
        for (column, header) in headers.iter_mut().enumerate().filter(|(_, header)| header.is_empty()) {
            *header = numbered_header(column);
        }
        let after = header_rows.end.checked_sub(1).map_or(0, |last| self.lines[last].number);
        let next_line = self.sample.rows.iter().map(|line| line.number).find(|&number| number > after);
        let first_line = next_line.unwrap_or(after + 1);
        Layout {
            dialect: self.sample.dialect.clone(),
            heading,
            header_line: (!header_rows.is_empty()).then(|| self.lines[header_rows.start].number),
            first_line,
            above: self.sample.rows.iter().take_while(|line| line.number < first_line).cloned().collect(),
            rows: self.rows_from(header_rows.end).map(|place| self.lines[place].clone()).collect(),
            kinds: (0..headers.len()).map(|column| self.column_kind(column, header_rows.end)).collect(),
            arrays: self.sample.arrays.clone(),
            headers,
        }
    }
}
