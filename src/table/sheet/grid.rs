//! A sheet's cells as text. Empty cells take no room.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Result, bail};
use crate::source::MAX_UNPACKED;
use crate::table::cells::Cells;

/// The text of a formula that was never calculated, so that its row is not taken for an empty one.
pub const NO_RESULT: &str = "#N/A";

/// Excel and LibreOffice have no more than this.
const MAX_COLUMNS: u32 = 16_384;

/// Rows and columns count from 0.
#[derive(Clone)]
struct Placed {
    row: u32,
    column: u32,
    text: Range<u32>,
}

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    text: String,
    /// The cells, which are in order of rows once they are sorted.
    cells: Vec<Placed>,
}

/// A cell that is merged with those below it.
pub struct Merged {
    pub top: u32,
    pub column: u32,
    pub bottom: u32,
}

/// The bytes that a workbook's cells may still take. One shared string or one repeated row can fill
/// any number of cells.
pub struct Budget(u64);

impl Budget {
    pub fn for_size(unpacked: u64) -> Self {
        Self(MAX_UNPACKED.min((128 << 20) + 16 * unpacked))
    }

    pub fn spend(&mut self, text: usize) -> Result<()> {
        // A cell costs as much again in the rows that are made of it.
        let Some(left) = self.0.checked_sub((text + 2 * size_of::<Placed>()) as u64) else {
            bail!(
                "the workbook's cells repeat past the limit of 128 MiB and 16 times its size, or of 1 GiB; save its sheets as \"CSV UTF-8\""
            );
        };
        self.0 = left;
        Ok(())
    }
}

impl Sheet {
    pub fn new(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn push(&mut self, (row, column): (u32, u32), text: &str, budget: &mut Budget) -> Result<()> {
        if !crate::name::domain::trim(text).is_empty() {
            if column >= MAX_COLUMNS {
                bail!("a cell lies past the limit of {MAX_COLUMNS} columns; save the sheet as \"CSV UTF-8\"");
            }
            budget.spend(text.len())?;
            let start = self.text.len() as u32;
            self.text.push_str(text);
            self.cells.push(Placed { row, column, text: start..self.text.len() as u32 });
        }
        Ok(())
    }

    /// Gives each row of a merged cell its value, as one holder beside several names. Empty rows stay empty.
    pub fn finish(mut self, merged: &[Merged], budget: &mut Budget) -> Result<Self> {
        let place = |cell: &Placed| (cell.row, cell.column);
        self.cells.sort_by_key(place);
        let rows: Vec<u32> = self.rows().map(|row| row.cells[0].row).collect();
        let mut copies = Vec::new();
        for &Merged { top, column, bottom } in merged {
            let find = |row| self.cells.binary_search_by_key(&(row, column), place);
            let Ok(first) = find(top) else { continue };
            for &row in
                rows[rows.partition_point(|&row| row <= top)..].iter().take_while(|&&row| row <= bottom)
            {
                budget.spend(self.cells[first].text.len())?;
                if find(row).is_err() {
                    copies.push(Placed { row, ..self.cells[first].clone() });
                }
            }
        }
        self.cells.append(&mut copies);
        self.cells.sort_by_key(place);
        Ok(self)
    }

    /// The rows that are not empty.
    pub fn rows(&self) -> impl Iterator<Item = GridRow<'_>> {
        self.cells.chunk_by(|a, b| a.row == b.row).map(|cells| GridRow { text: &self.text, cells })
    }
}

pub struct GridRow<'a> {
    text: &'a str,
    cells: &'a [Placed],
}

impl GridRow<'_> {
    /// The row's number, from 1.
    pub fn number(&self) -> u64 {
        u64::from(self.cells[0].row) + 1
    }
}

impl Cells for GridRow<'_> {
    fn len(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.column as usize + 1)
    }

    fn cell(&self, column: usize) -> Cow<'_, str> {
        let place = self.cells.binary_search_by_key(&column, |cell| cell.column as usize);
        let text = place.map_or(0..0, |place| self.cells[place].text.clone());
        self.text[text.start as usize..text.end as usize].into()
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        self.cells.iter().map(|cell| cell.column as usize)
    }
}
