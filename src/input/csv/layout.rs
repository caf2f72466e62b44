//! Finds a CSV file's delimiter, its header, and where its rows start.

use encoding_rs::UTF_8;

use super::furniture::Furniture;
use super::rows::{NO_DELIMITER, Rows, detect_encoding};
use crate::input::columns::{Field, simplify};
use crate::input::looks::{Looks, SAMPLE_ROWS, is_idn, is_name};

/// The last is Hive's.
const DELIMITERS: [u8; 5] = [b',', b'\t', b';', b'|', 1];

/// How far down a header may be.
const HEADER_ROWS: usize = 30;

/// A row that is not blank.
struct Sample {
    cells: Vec<String>,
    /// Bytes and lines up to its end.
    end: (usize, u64),
}

#[derive(Debug, Default)]
pub(in crate::input) struct Layout {
    pub delimiter: u8,
    /// `column 1`, `column 2` and so on, where the file has none.
    pub headers: Vec<String>,
    pub has_header: bool,
    /// Bytes and lines before the first row.
    pub start: (usize, u64),
    pub looks: Looks,
}

fn sample(text: &[u8], start: (usize, u64), delimiter: u8) -> Vec<Sample> {
    let encoding = detect_encoding(text, text.len().min(64 << 10)).unwrap_or(UTF_8);
    let (mut rows, mut sample) = (Rows::new(text, start.0, delimiter, encoding), Vec::new());
    while sample.len() < SAMPLE_ROWS && rows.position() < text.len().min(256 << 10) {
        let position = rows.position();
        if rows.advance().is_ok() && !rows.is_blank_from(0) && Furniture::of(&rows.raw()).is_none() {
            sample.push(Sample { cells: rows.strings(), end: (rows.position(), start.1 + rows.lines) });
        } else if rows.position() == position {
            break;
        }
    }
    sample
}

/// The usual number of cells, if most rows have it.
fn usual_width(sample: &[Sample]) -> Option<usize> {
    let rows: Vec<usize> =
        sample.iter().filter(|row| !row.cells[0].starts_with('#')).map(|row| row.cells.len()).collect();
    let (times, width) =
        rows.iter().map(|&width| (rows.iter().filter(|&&other| other == width).count(), width)).max()?;
    (times * 2 >= rows.len()).then_some(width)
}

/// Whether a row is a header like `d.name,d.registrant`, though its cells could be names.
fn is_dotted_header(row: &Sample) -> bool {
    let has = |role: Field| row.cells.iter().any(|cell| cell.contains('.') && role.rank(cell).is_some());
    let has_name = row.cells.iter().any(|cell| Field::Domain.rank(cell).is_some());
    has_name && [Field::Registrant, Field::Registrar, Field::Created, Field::NameServers].into_iter().any(has)
}

impl Layout {
    /// `wanted` is the header that `--column domain=` names.
    pub fn find(text: &[u8], wanted: Option<&str>) -> Self {
        // Excel names the delimiter in a first line.
        let (start, delimiters) = match text {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\r' | b'\n', ..]
                if delimiter.is_ascii() && !b"\r\"".contains(delimiter) =>
            {
                ((crate::input::text::after_line_end(text, 5), 1), std::slice::from_ref(delimiter))
            }
            _ => ((0, 0), &DELIMITERS[..]),
        };
        let delimiters = delimiters.iter().chain(&[NO_DELIMITER]);
        let samples: Vec<(u8, Vec<Sample>)> =
            delimiters.map(|&delimiter| (delimiter, sample(text, start, delimiter))).collect();
        let names_the_domain = |cell: &String| match wanted.filter(|wanted| wanted.parse::<usize>().is_err())
        {
            Some(wanted) => simplify(cell) == simplify(wanted),
            None => Field::Domain.is_header(cell),
        };
        // A header names the domain and comes before any name; one with more roles beats a title.
        let headers = samples.iter().enumerate().flat_map(|(choice, (delimiter, sample))| {
            let above_names = sample.iter().take(HEADER_ROWS).take_while(|row| {
                !row.cells.iter().any(|cell| is_name(cell) && is_idn(cell) && !names_the_domain(cell))
            });
            let fitting = above_names.enumerate().filter(move |(number, row)| {
                let is_title = |row: &Sample| row.cells[0].contains(' ') || row.cells[0].starts_with('#');
                let alone = *delimiter == NO_DELIMITER && sample[..*number].iter().all(is_title);
                let is_comment = row.cells[0].starts_with('#')
                    && row.cells[0] != "#"
                    && usual_width(sample) != Some(row.cells.len());
                // A word that most rows have, such as `IDN`, is a value.
                let is_rare = |cell: &String| {
                    sample.iter().filter(|row| row.cells.contains(cell)).count() <= sample.len().div_ceil(2)
                };
                (row.cells.len() > 1 || alone)
                    && !is_comment
                    && (row.cells.iter().any(|cell| names_the_domain(cell) && is_rare(cell))
                        || is_dotted_header(row))
            });
            fitting.map(move |(number, row)| {
                let roles = Field::ALL
                    .iter()
                    .filter(|role| row.cells.iter().any(|cell| role.is_header(cell)))
                    .count();
                ((std::cmp::Reverse((roles, row.cells.len())), number), choice)
            })
        });
        if let Some(((_, number), choice)) = headers.min() {
            let (delimiter, sample) = &samples[choice];
            return Self::with(*delimiter, sample, Some(number), start);
        }

        let widths = samples.iter().rev().map(|(delimiter, sample)| {
            let with_names = sample.iter().filter(|row| row.cells.iter().any(|cell| is_name(cell))).count();
            let width = usual_width(sample).unwrap_or(0);
            ((width > 1, with_names * 2 >= sample.len(), width), *delimiter, sample)
        });
        match widths.max_by_key(|&(score, ..)| score) {
            Some(((true, _, width), delimiter, sample)) => {
                // A header that we do not know is the first full row, if it has no trace of a name.
                let has_name = |row: &Sample| row.cells.iter().any(|cell| is_name(cell));
                let is_full = |row: &Sample| {
                    row.cells.len() == width && row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
                };
                let header = sample
                    .iter()
                    .take(HEADER_ROWS)
                    .take_while(|row| !has_name(row))
                    .position(is_full)
                    .filter(|&header| {
                        // Bare labels in Unicode look like words, so above those only ASCII is a header.
                        let is_above_names = sample.get(header + 1).is_some_and(|row| {
                            row.cells.iter().any(|cell| is_name(cell) && cell.contains('.'))
                        });
                        sample[header]
                            .cells
                            .iter()
                            .all(|cell| !cell.contains('.') && (is_above_names || cell.is_ascii()))
                    });
                Self::with(delimiter, sample, header, start)
            }
            _ => Self::list(text, start),
        }
    }

    /// One name a line.
    pub fn list(text: &[u8], start: (usize, u64)) -> Self {
        Self::with(NO_DELIMITER, &sample(text, start, NO_DELIMITER), None, start)
    }

    /// Text that starts with its rows, if most have a cell for each of these headers.
    pub fn below(headers: &[String], delimiter: u8, text: &[u8]) -> Option<Self> {
        let sample = sample(text, (0, 0), delimiter);
        let layout = Self {
            headers: headers.to_vec(),
            has_header: true,
            ..Self::with(delimiter, &sample, None, (0, 0))
        };
        (usual_width(&sample) == Some(headers.len())).then_some(layout)
    }

    fn with(delimiter: u8, sample: &[Sample], header: Option<usize>, start: (usize, u64)) -> Self {
        let numbered =
            || (1..=usual_width(sample).unwrap_or(1)).map(|number| format!("column {number}")).collect();
        let mut headers: Vec<String> = header.map_or_else(numbered, |header| sample[header].cells.clone());
        // R writes a name before each row, and no header for it.
        let is_shifted = |(column, row): (usize, &Sample)| {
            row.cells.len() == headers.len() + 1
                && !is_name(&row.cells[column])
                && is_name(&row.cells[column + 1])
        };
        let name_column = headers.iter().position(|header| Field::Domain.is_header(header));
        let below = &sample[header.map_or(sample.len(), |header| header + 1)..];
        if !below.is_empty()
            && below.iter().all(|row| name_column.is_some_and(|column| is_shifted((column, row))))
        {
            headers.insert(0, String::new());
        }
        // Where an export was sorted, rows come before its header.
        let name_column = headers.iter().position(|header| Field::Domain.is_header(header));
        let is_row = |row: &Sample| {
            row.cells.len() == headers.len() && name_column.is_some_and(|column| is_name(&row.cells[column]))
        };
        let first = header.map_or(0, |header| sample[..header].iter().position(is_row).unwrap_or(header + 1));
        let rows = &sample[first..];
        let cells =
            |column| rows.iter().map(|row| row.cells.get(column).cloned().unwrap_or_default()).collect();
        let looks = Looks::of(&(0..headers.len()).map(cells).collect::<Vec<_>>());
        Self {
            delimiter,
            headers,
            has_header: header.is_some(),
            start: first.checked_sub(1).map_or(start, |before| sample[before].end),
            looks,
        }
    }
}
