//! Finds a table's header, and where its rows start.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::headers::meaning;
use super::looks::Look;
use crate::error::{Result, bail};
use crate::input::lexicon::fold;
use crate::input::options::HeaderLine;
use crate::input::role::Field;
use crate::input::settings::Settings;
use crate::name::ACE_PREFIX;
use crate::table::furniture::{Furniture, is_comment, without_comment};
use crate::table::{Cut, Line, Sample, Separator};

/// How far down a header may be.
const HEADER_ROWS: usize = 30;

/// Where a table's headers come from, the weakest evidence first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heading {
    #[default]
    None,
    /// A row with no usual header, which is unlike the names below it.
    Unknown,
    /// Another table's, as in an export that was split into parts.
    Borrowed,
    Known,
    Given,
    /// The format has them apart from its rows.
    Keys,
}

#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub cut: Cut,
    pub heading: Heading,
    /// `column 1`, `column 2` and so on, where the table has none.
    pub headers: Vec<String>,
    pub header_line: Option<u64>,
    /// Rows start in this line.
    pub first_line: u64,
    /// The titles and headers before it.
    pub above: Vec<Line>,
    /// The first rows, and what they make each column.
    pub rows: Vec<Line>,
    pub looks: Vec<Look>,
}

/// A table whose header the next may lack.
#[derive(Clone)]
pub struct Donor {
    pub cut: Cut,
    pub headers: Vec<String>,
    pub name_column: usize,
    pub has_bare_labels: bool,
}

/// A row that may be the header.
struct Candidate {
    headers: Vec<String>,
    /// Its place in the sample, and that of the row after it.
    place: usize,
    end: usize,
}

/// A sample without what SQL clients print, and the look of each cell.
struct Grid<'a> {
    sample: &'a Sample,
    lines: Vec<Line>,
    looks: Vec<Vec<Look>>,
    settings: &'a Settings<'a>,
}

pub fn cell(line: &Line, column: usize) -> &str {
    line.cells.get(column).map_or("", String::as_str)
}

impl Layout {
    pub fn find(sample: &Sample, donor: Option<&Donor>, settings: &Settings) -> Result<Self> {
        let grid = Grid::new(sample, settings);
        if let Some(keys) = &sample.keys {
            return Ok(grid.layout(Heading::Keys, Candidate { headers: keys.clone(), place: 0, end: 0 }));
        }
        let numbered = |place| {
            let headers = (1..=grid.width(place)).map(|number| format!("column {number}")).collect();
            Candidate { headers, place, end: place }
        };
        let (heading, header) = match settings.options.header_line {
            Some(HeaderLine::None) => (Heading::None, numbered(0)),
            Some(HeaderLine::At(number)) => match grid.lines.iter().position(|line| line.number == number) {
                Some(place) => (Heading::Given, grid.candidate(place)),
                None => bail!("--header-line {number} is blank, or not among the table's first rows"),
            },
            None => (grid.known_header().map(|header| (Heading::Known, header)))
                .or_else(|| Some((Heading::Borrowed, grid.borrowed_header(donor?)?)))
                .or_else(|| Some((Heading::Unknown, grid.unknown_header()?)))
                .unwrap_or_else(|| (Heading::None, numbered(grid.titles()))),
        };
        Ok(grid.layout(heading, header))
    }

    pub fn is_list(&self) -> bool {
        self.cut == Cut::Text(Separator::None)
    }

    /// Each title such as `Registrar: Acme`, in one cell or two, as its key and its value.
    pub fn holders_above(&self) -> impl Iterator<Item = (String, String)> {
        self.above.iter().filter(|line| Some(line.number) < self.header_line).filter_map(|line| {
            let cells: Vec<&str> =
                line.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
            let (key, value) = match cells[..] {
                [only] => only.split_once(':')?,
                [key, value, ..] if !value.ends_with(':') => (key.trim_end_matches(':'), value),
                _ => return None,
            };
            let is_holder = matches!(meaning(key)?.role, Field::Registrant | Field::Registrar);
            is_holder.then(|| (key.trim().to_owned(), value.trim().to_owned()))
        })
    }

    /// How many roles its headers name.
    pub fn roles(&self, settings: &Settings) -> usize {
        roles(&self.headers, settings).len()
    }

    /// Whether at least half of its rows have a name.
    pub fn has_names(&self) -> bool {
        let with_name =
            self.rows.iter().filter(|row| row.cells.iter().any(|cell| Look::of(cell).is_name())).count();
        with_name > 0 && with_name * 2 >= self.rows.len()
    }
}

/// The role that an option or its own words give a header.
fn role(header: &str, settings: &Settings) -> Option<Field> {
    let is_it =
        |name: &str| name.parse::<usize>().is_err() && !header.is_empty() && fold(name) == fold(header);
    let given = settings.options.named_columns().find(|(_, name)| *name != "none" && is_it(name));
    given.map(|(role, _)| role).or_else(|| Some(meaning(header)?.role))
}

fn roles(headers: &[String], settings: &Settings) -> HashSet<Field> {
    headers.iter().filter_map(|header| role(header, settings)).collect()
}

fn filled(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// Whether some text may be a name, if a damaged one.
fn has_trace(text: &str) -> bool {
    let has_dotted_word = text.split('.').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    has_dotted_word || text.to_ascii_lowercase().contains(ACE_PREFIX)
}

impl<'a> Grid<'a> {
    fn new(sample: &'a Sample, settings: &'a Settings) -> Self {
        let mut lines = sample.rows.clone();
        if sample.cut == Cut::Text(Separator::None) {
            for line in &mut lines {
                line.cells = vec![without_comment(cell(line, 0)).trim_end().to_owned()];
            }
        }
        lines
            .retain(|line| sample.keys.is_some() || filled(&line.cells) > 0 && Furniture::of(line).is_none());
        let looks = lines.iter().map(|line| line.cells.iter().map(|cell| Look::of(cell)).collect()).collect();
        Self { sample, lines, looks, settings }
    }

    fn look(&self, place: usize, column: usize) -> Look {
        self.looks[place].get(column).copied().unwrap_or(Look::Empty)
    }

    fn is_comment(&self, place: usize) -> bool {
        is_comment(cell(&self.lines[place], 0)) && !self.looks[place].iter().any(|look| look.is_name())
    }

    fn rows_from(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..self.lines.len()).filter(|&place| !self.is_comment(place))
    }

    fn column_look(&self, column: usize, first: usize) -> Look {
        Look::of_column(self.rows_from(first).map(|place| self.look(place, column)))
    }

    /// The usual number of cells. A sheet's rows end with their last value, so there it is the largest.
    fn width(&self, first: usize) -> usize {
        let widths: Vec<usize> = self.rows_from(first).map(|place| self.lines[place].cells.len()).collect();
        let times = |width: usize| {
            widths.iter().filter(|&&other| other == width && self.sample.cut != Cut::Fixed).count()
        };
        widths.iter().copied().max_by_key(|&width| (times(width), width)).unwrap_or(1)
    }

    fn candidate(&self, place: usize) -> Candidate {
        Candidate { headers: self.lines[place].cells.clone(), place, end: place + 1 }
    }

    /// A header in two rows, whose upper cells each stand over those up to the next.
    fn two_row_candidate(&self, place: usize) -> Option<Candidate> {
        let (upper, lower) = (&self.lines[place], self.lines.get(place + 1)?);
        let (mut headers, mut group) = (Vec::new(), "");
        for column in 0..upper.cells.len().max(lower.cells.len()) {
            let own = cell(upper, column);
            // A cell that is merged over both rows is in both.
            let below = Some(cell(lower, column)).filter(|&below| below != own).unwrap_or_default();
            group = if own.is_empty() && !below.is_empty() { group } else { own };
            let joined = format!("{group} {below}").trim().to_owned();
            headers.push(if own.is_empty() && meaning(&joined).is_none() {
                below.to_owned()
            } else {
                joined
            });
        }
        let known = |headers: &[String]| headers.iter().filter(|header| meaning(header).is_some()).count();
        let is_header = headers.len() > 1 && !self.looks[place + 1].iter().any(|look| look.is_name());
        let is_added = |column: &usize| {
            !["", cell(upper, *column)].contains(&cell(lower, *column))
                && meaning(&headers[*column]).is_some()
        };
        let adds = (0..headers.len()).filter(is_added).count();
        let says_more =
            known(&headers) > known(&upper.cells) || known(&headers) == known(&upper.cells) && adds > 1;
        (is_header && says_more).then_some(Candidate { headers, place, end: place + 2 })
    }

    /// A header that comes again in another language. Each column takes the one that says more.
    fn translated_candidate(&self, place: usize) -> Option<Candidate> {
        let (upper, lower) = (&self.lines[place].cells, &self.lines.get(place + 1)?.cells);
        let roles = || {
            upper
                .iter()
                .zip(lower)
                .filter_map(|(one, other)| role(one, self.settings).zip(role(other, self.settings)))
        };
        let is_same =
            upper.len() == lower.len() && roles().count() > 1 && roles().all(|(one, other)| one == other);
        let surer = |pair: (&String, &String)| {
            let weight = |header: &&String| {
                Reverse((
                    role(header, self.settings).is_some(),
                    meaning(header).is_some_and(|own| own.rank.is_id()),
                ))
            };
            std::cmp::min_by_key(pair.0, pair.1, weight).clone()
        };
        is_same.then(|| Candidate {
            headers: upper.iter().zip(lower).map(surer).collect(),
            place,
            end: place + 2,
        })
    }

    /// The first row above a header that is like those below it, as where an export was sorted.
    fn first_row_above(&self, header: &Candidate) -> Option<usize> {
        let is_name_header =
            |column: &usize| role(&header.headers[*column], self.settings) == Some(Field::Domain);
        let column = (0..header.headers.len()).find(is_name_header)?;
        let is_bare = !matches!(self.column_look(column, header.end), Look::Name | Look::Server);
        self.rows_from(0).take_while(|&place| place < header.place).find(|&place| {
            let (cells, look) = (&self.lines[place].cells, self.look(place, column));
            let is_label = is_bare && look.may_be_name() && filled(cells) * 2 > filled(&header.headers);
            look.is_name() && filled(cells) * 2 >= filled(&header.headers)
                || is_label && roles(cells, self.settings).is_empty()
        })
    }

    /// Whether such a cell comes under its `domain` before the next of the `others` does.
    fn stands_over(&self, header: &Candidate, others: &[Candidate], is_wanted: fn(Look) -> bool) -> bool {
        let rows = || {
            self.rows_from(header.end).take_while(|&place| others.iter().all(|other| other.place != place))
        };
        (0..header.headers.len())
            .filter(|&column| role(&header.headers[column], self.settings) == Some(Field::Domain))
            .any(|column| rows().any(|place| is_wanted(self.look(place, column))))
    }

    /// Names stand below a header. Unless it has two roles, none stands above it.
    fn known_header(&self) -> Option<Candidate> {
        let places = (0..self.lines.len().min(HEADER_ROWS))
            .filter(|&place| !roles(&self.lines[place].cells, self.settings).is_empty());
        let ranked = places.filter_map(|place| {
            let header = self
                .translated_candidate(place)
                .or_else(|| self.two_row_candidate(place))
                .unwrap_or_else(|| self.candidate(place));
            let (cells, roles) = (&self.lines[place].cells, roles(&header.headers, self.settings));
            // `d.name` looks like a name, and may be one unless a second header bears it out.
            let is_dotted_header =
                |column: usize| roles.len() > 1 && role(&cells[column], self.settings).is_some();
            let has_name = (0..cells.len()).any(|column| {
                let is_among_names = || roles.len() == 1 || self.column_look(column, header.end).is_name();
                self.look(place, column).is_name() && !is_dotted_header(column) && is_among_names()
            });
            // A word that most rows have, such as `IDN`, is a value.
            let is_rare = |column: usize| {
                let times = self.lines.iter().filter(|line| cell(line, column) == cells[column]).count();
                times <= self.lines.len().div_ceil(2)
            };
            let has_rare_header = (0..cells.len())
                .any(|column| role(&cells[column], self.settings).is_some() && is_rare(column));
            let is_remark =
                self.is_comment(place) && cells[0] != "#" && cells.len() != self.width(header.end);
            let is_below_rows = self.first_row_above(&header).is_some()
                || roles.len() == 1
                    && !roles.contains(&Field::Domain)
                    && self.unknown_header().is_none_or(|first| first.place != place);
            if has_name || !has_rare_header || is_remark || is_below_rows && roles.len() == 1 {
                return None;
            }
            let evidence =
                (roles.contains(&Field::Domain), roles.len(), filled(&header.headers), Reverse(place));
            Some((evidence, header))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|&(evidence, _)| Reverse(evidence));
        let mut ranked: Vec<Candidate> = ranked.into_iter().map(|(_, header)| header).collect();
        // A title or a summary may have known words too.
        let mut best = 0;
        if !self.stands_over(ranked.first()?, &ranked, Look::may_be_name) {
            let is_name = |look: Look| look.is_name() || look == Look::UnicodeWord;
            best = ranked.iter().position(|header| self.stands_over(header, &ranked, is_name)).unwrap_or(0);
        }
        Some(ranked.swap_remove(best))
    }

    /// The table starts with a row, and is shaped like the donor.
    fn borrowed_header(&self, donor: &Donor) -> Option<Candidate> {
        let may_be_bare = donor.has_bare_labels || self.settings.origin.is_some();
        let fits = |look: Look| look.is_name() || may_be_bare && look.may_be_name();
        let is_alike = donor.cut == self.sample.cut
            && self.width(0) == donor.headers.len()
            && fits(self.look(self.rows_from(0).next()?, donor.name_column))
            && fits(self.column_look(donor.name_column, 0));
        is_alike.then(|| Candidate { headers: donor.headers.clone(), place: 0, end: 0 })
    }

    /// How many lines of prose stand right above the first name. A single word may be a bare label.
    fn titles(&self) -> usize {
        let is_title = |place: usize| {
            let cells = &self.lines[place].cells;
            filled(cells) == 1
                && self.looks[place].contains(&Look::Other)
                && !cells.iter().any(|cell| has_trace(cell))
        };
        let first = self.rows_from(0).find(|&place| !is_title(place));
        first
            .filter(|&place| place < HEADER_ROWS && self.looks[place].iter().any(|look| look.is_name()))
            .unwrap_or(0)
    }

    /// The first full row, if neither it nor any above has a trace of a name, and it stands over names.
    fn unknown_header(&self) -> Option<Candidate> {
        let width = self.width(0);
        let mut places = self
            .rows_from(0)
            .take(HEADER_ROWS)
            .take_while(|&place| !self.lines[place].cells.iter().any(|cell| has_trace(cell)));
        let place = places.find(|&place| {
            let cells = &self.lines[place].cells;
            // A data frame's index has no header.
            let lacks_first = width == 2 && cells[0].is_empty() && !roles(cells, self.settings).is_empty();
            (filled(cells) > 1 || lacks_first) && (cells.len() == width || self.sample.cut == Cut::Fixed)
        })?;
        // Beside a word that is like those below it, a lone word in ASCII is rather a holder than a header.
        let has_label = (0..width).any(|column| {
            [self.look(place, column), self.column_look(column, place + 1)] == [Look::UnicodeWord; 2]
        });
        let contrasts = |column: usize| match (self.look(place, column), self.column_look(column, place + 1))
        {
            (own, Look::ALabel) => own != Look::UnicodeWord,
            (Look::Word, Look::Address | Look::Other) => !has_label,
            (_, below) => below == Look::Name,
        };
        let comes_again = |column: usize| {
            let own = cell(&self.lines[place], column);
            !own.is_empty()
                && self.lines[place + 1..].iter().filter(|line| cell(line, column) == own).count() > 2
        };
        let is_row = (0..width).any(comes_again) || self.looks[place].contains(&Look::Address);
        ((0..width).any(contrasts) && !is_row).then(|| self.candidate(place))
    }

    fn layout(&self, heading: Heading, header: Candidate) -> Layout {
        let has_header_row = header.end > header.place;
        let sorted_above = self.first_row_above(&header).filter(|_| heading == Heading::Known);
        let first = sorted_above.unwrap_or(header.end);
        let places: Vec<usize> =
            self.rows_from(first).filter(|place| !(header.place..header.end).contains(place)).collect();
        let mut headers = header.headers;
        // R writes a name before each row, and no header for it.
        let is_shifted = |column: usize| {
            let mut rows = places.iter().map(|&place| (self.lines[place].cells.len(), place));
            rows.all(|(cells, place)| {
                cells == headers.len() + 1
                    && !self.look(place, column).is_name()
                    && self.look(place, column + 1).is_name()
            })
        };
        let name_column =
            headers.iter().position(|header| role(header, self.settings) == Some(Field::Domain));
        if has_header_row
            && self.sample.cut != Cut::Fixed
            && !places.is_empty()
            && name_column.is_some_and(is_shifted)
        {
            headers.insert(0, String::new());
        } else if has_header_row && self.sample.cut == Cut::Fixed {
            headers.resize(headers.len().max(self.width(first)), String::new());
        }
        let after = header.end.checked_sub(1).map_or(0, |last| self.lines[last].number);
        let next_line = self.sample.rows.iter().map(|line| line.number).find(|&number| number > after);
        let first_line =
            sorted_above.map(|place| self.lines[place].number).or(next_line).unwrap_or(after + 1);
        Layout {
            cut: self.sample.cut.clone(),
            heading,
            header_line: has_header_row.then(|| self.lines[header.place].number),
            first_line,
            above: self.sample.rows.iter().take_while(|line| line.number < first_line).cloned().collect(),
            rows: places.iter().map(|&place| self.lines[place].clone()).collect(),
            looks: (0..headers.len())
                .map(|column| Look::of_column(places.iter().map(|&place| self.look(place, column))))
                .collect(),
            headers,
        }
    }
}
