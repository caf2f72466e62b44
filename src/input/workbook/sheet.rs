//! A sheet's cells as text.

use std::ops::Range;

use crate::error::{Result, bail};
use crate::input::bytes::MAX_UNPACKED;

/// A cell's row and column, and where its text is.
type Placed = (u32, u32, Range<u32>);

pub(in crate::input) struct Sheet {
    pub name: String,
    text: String,
    /// Those that are not empty, row by row once sorted.
    cells: Vec<Placed>,
}

/// Rows and columns count from 0.
pub(super) struct Cell<'a> {
    pub row: u32,
    pub column: u32,
    pub text: &'a str,
}

fn check_size(size: u64) -> Result<()> {
    if size > MAX_UNPACKED {
        bail!("the workbook's cells are past the limit of 1 GiB; save its sheets as \"CSV UTF-8\"");
    }
    Ok(())
}

impl Sheet {
    pub(super) fn new(name: String) -> Self {
        Self { name, text: String::new(), cells: Vec::new() }
    }

    /// `used` counts the bytes of all sheets, since one shared string can fill any number of cells.
    pub(super) fn push(&mut self, (row, column): (u32, u32), text: &str, used: &mut u64) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        *used += (text.len() + size_of::<Placed>()) as u64;
        check_size(*used)?;
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cells.push((row, column, start..self.text.len() as u32));
        Ok(())
    }

    /// Gives each row of a merged cell its value, as one holder beside several names. A region is
    /// its first cell and its last row. Empty rows stay empty.
    pub(super) fn fill_down(
        &mut self,
        regions: impl Iterator<Item = ((u32, u32), u32)>,
        used: &mut u64,
    ) -> Result<()> {
        self.sort();
        let typed = self.cells.len();
        let rows: Vec<u32> = self.rows().map(|row| row[0].row).collect();
        for ((top, column), bottom) in regions {
            let find = |cells: &[Placed], row| {
                cells[..typed].binary_search_by_key(&(row, column), |cell| (cell.0, cell.1))
            };
            let Ok(first) = find(&self.cells, top) else { continue };
            for &row in
                rows[rows.partition_point(|&row| row <= top)..].iter().take_while(|&&row| row <= bottom)
            {
                *used += (self.cells[first].2.len() + size_of::<Placed>()) as u64;
                check_size(*used)?;
                if find(&self.cells, row).is_err() {
                    self.cells.push((row, column, self.cells[first].2.clone()));
                }
            }
        }
        Ok(())
    }

    fn sort(&mut self) {
        self.cells.sort_by_key(|&(row, column, _)| (row, column));
    }

    /// The sheet, unless it is empty.
    pub(super) fn finish(mut self) -> Option<Self> {
        self.sort();
        (!self.cells.is_empty()).then_some(self)
    }

    fn cell(&self, (row, column, text): &Placed) -> Cell<'_> {
        Cell { row: *row, column: *column, text: &self.text[text.start as usize..text.end as usize] }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.cells.iter().map(|cell| self.cell(cell))
    }

    /// The rows that are not empty.
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Cell<'_>>> {
        self.cells.chunk_by(|a, b| a.0 == b.0).map(|row| row.iter().map(|cell| self.cell(cell)).collect())
    }

    /// One line for each row, so that a line's number is the row's.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let last_column = self.cells().map(|cell| cell.column).max().unwrap_or(0);
        let last_row = self.cells.last().map_or(0, |cell| cell.0);
        check_size(self.rows().count() as u64 * u64::from(last_column) + u64::from(last_row))?;
        let mut csv = Vec::new();
        let mut line = 0;
        for row in self.rows() {
            csv.resize(csv.len() + (row[0].row - line) as usize, b'\n');
            line = row[0].row;
            let mut column = 0;
            for cell in row {
                csv.resize(csv.len() + (cell.column - column) as usize, b',');
                column = cell.column;
                csv.push(b'"');
                for &byte in cell.text.as_bytes() {
                    match byte {
                        b'"' => csv.extend(b"\"\""),
                        b'\r' | b'\n' => csv.push(b' '),
                        _ => csv.push(byte),
                    }
                }
                csv.push(b'"');
            }
            csv.resize(csv.len() + (last_column - column) as usize, b',');
        }
        csv.push(b'\n');
        Ok(csv)
    }
}
