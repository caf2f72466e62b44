//! Finds the header of a dump, a waiver file or a list of reserved labels.

use super::cells::Line;

/// How far down a header may be.
pub const HEADER_ROWS: usize = 30;

/// What a cell says of its row as the header. The caller knows the words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeaderCell {
    /// A domain name, which no header has.
    Name,
    /// A known header for the column of names.
    NameHeader,
    /// A known header for another column.
    OtherHeader,
    Unknown,
}

/// The place of the first of the top rows that has no name in it and a known header for the name; failing
/// that, of the first that has no name and any known header.
pub fn find_header(rows: &[Line], classify: impl Fn(&Line, &str) -> HeaderCell) -> Option<usize> {
    let first_with = |wanted: HeaderCell| {
        rows.iter().take(HEADER_ROWS).position(|row| {
            let has = |kind| row.cells.iter().any(|cell| classify(row, cell) == kind);
            has(wanted) && !has(HeaderCell::Name)
        })
    };
    first_with(HeaderCell::NameHeader).or_else(|| first_with(HeaderCell::OtherHeader))
}
