//! What every kind of table gives: a *sample* of its first rows, and then each row's cells. The rows go to a *sink*
//! in *chunks*, which are read in parallel.

use std::borrow::Cow;

use super::separator::{Escape, Separator};
use crate::hint::Cause;

/// How many rows a sample has.
pub const SAMPLE_ROWS: usize = 200;
/// The character between the keys of a nested column's path.
pub const STEP: char = '/';
/// The character between the values of a list in one cell.
pub const ITEM: char = '\n';

/// A way to cut a file into rows and cells.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Dialect {
    /// The format leaves no choice.
    #[default]
    Fixed,
    Text(Separator),
    /// The path of each of JSON's arrays of records. The list is empty for records at the top level.
    Records(Vec<String>),
}

/// Which of a table's rows to give, and how.
#[derive(Debug, Clone, Default)]
pub struct Extent {
    pub dialect: Dialect,
    pub escape: Escape,
    /// The sample's keys, for a table that has keys.
    pub keys: Vec<String>,
    /// Rows before this line or row are left out.
    pub first_line: u64,
    pub chunk_size: Option<usize>,
}

/// A table's first rows that are not blank.
#[derive(Debug, Clone, Default)]
pub struct Sample {
    pub dialect: Dialect,
    /// The columns' names, where the format has them apart from its rows.
    pub keys: Option<Vec<String>>,
    /// The paths of the arrays that JSON's records have outside any other array.
    pub arrays: Vec<String>,
    pub rows: Vec<Line>,
}

/// A row with cells of its own, which are trimmed.
#[derive(Debug, Clone, Default)]
pub struct Line {
    /// The number of the line or row, from 1.
    pub number: u64,
    pub cells: Vec<String>,
}

/// One row, as a reader lends it.
pub trait Cells {
    fn len(&self) -> usize;

    /// A cell past the row's end is empty.
    fn cell(&self, column: usize) -> Cow<'_, str>;

    /// The cell in microseconds since 1970, if the column has a date type.
    fn instant(&self, _column: usize) -> Option<i64> {
        None
    }

    /// The columns that may have text. A wide and sparse table lists only those.
    fn columns(&self) -> impl Iterator<Item = usize> {
        0..self.len()
    }

    /// The columns whose text may pass [`Sink::is_sought`].
    fn promising_columns(&self) -> impl Iterator<Item = usize> {
        self.columns()
    }

    /// Whether the file ends within the row.
    fn is_unterminated(&self) -> bool {
        false
    }

    fn to_line(&self, number: u64) -> Line {
        let mut cells = vec![String::new(); self.len()];
        for column in self.columns() {
            crate::name::domain::trim(&self.cell(column)).clone_into(&mut cells[column]);
        }
        Line { number, cells }
    }
}

impl Cells for Line {
    fn len(&self) -> usize {
        self.cells.len()
    }

    fn cell(&self, column: usize) -> Cow<'_, str> {
        self.cells.get(column).map_or("", String::as_str).into()
    }
}

/// What a reader has to say besides rows.
pub enum Remark<'a> {
    /// Why some of the file gives no row.
    Lost(String),
    /// Why the row that was just given may be cut wrongly.
    StrayQuote(Cause),
    /// A value in the JSON around the list of records, with its path.
    Around { key: &'a str, value: &'a str },
}

/// What a column of a typed table is wanted as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Text,
    /// Text in which different values stay different, even binary ones.
    Id,
    /// The column is only searched, so numbers and dates are left out.
    Search,
    /// The column need not be decoded.
    Nothing,
}

/// Takes a table's rows, in chunks that are read in parallel. Lines count from the start of a chunk.
pub trait Sink: Sync {
    /// What the rows of one chunk come to.
    type Chunk: Default + Send;

    fn row(&self, part: &mut Self::Chunk, row: &impl Cells, line: u64);

    fn remark(&self, part: &mut Self::Chunk, remark: Remark, line: u64);

    /// Makes room for a chunk whose size is known.
    fn chunk_for(&self, _rows: usize, _bytes: usize) -> Self::Chunk {
        Self::Chunk::default()
    }

    /// Is called when a chunk from [`Self::chunk_for`] has all its rows.
    fn close(&self, _part: &mut Self::Chunk) {}

    fn need(&self, _column: usize) -> Need {
        Need::Text
    }

    /// Whether many cells' text, end to end, may hold what the sink searches for.
    fn is_sought(&self, _text: &[u8]) -> bool {
        true
    }

    /// Whether one line of a row that spans lines is a row of its own, which a stray quote has swallowed.
    fn is_swallowed(&self, _line: &impl Cells, _row: &impl Cells) -> bool {
        false
    }
}

/// A function that is given each chunk in order, with the number of lines before the chunk.
pub type Take<'a, P> = &'a mut (dyn FnMut(u64, P) + Send);

/// Writes a floating-point number as text. A spreadsheet keeps 15 digits, so a longer number is written with an
/// exponent and is then known to be rounded. A number with a sixteenth digit was not rounded.
pub fn number_text(number: f64) -> String {
    let is_exact = number.abs() < 1e15 || number.abs() < 2f64.powi(53) && number % 10.0 != 0.0;
    if is_exact { number.to_string() } else { format!("{number:.14E}").replace('E', "E+") }
}
