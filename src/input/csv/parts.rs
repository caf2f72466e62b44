//! An export that was split into parts, of which only the first has the header.

use std::path::{Path, PathBuf};

use super::layout::Layout;
use crate::input::columns::Field;
use crate::input::looks::is_name;

/// The last header that a file had.
pub(in crate::input) struct SharedHeader {
    pub path: PathBuf,
    pub delimiter: u8,
    pub headers: Vec<String>,
    pub name_column: usize,
}

impl SharedHeader {
    /// The layout of a later part, if the text has no header of its own and its rows fit this one.
    pub(super) fn layout(&self, text: &[u8], own: &Layout) -> Option<Layout> {
        let layout = Layout::below(&self.headers, self.delimiter, text)?;
        let names = &layout.looks.like_names;
        // Among bare labels, a first row looks like a header that we do not know.
        let is_header = own.has_header
            && !own.headers.get(self.name_column).is_some_and(|cell| is_name(cell))
            && (!names.is_empty()
                || own.headers.iter().any(|cell| Field::ALL.iter().any(|field| field.is_header(cell))));
        (!is_header && (names.is_empty() || names.contains(&self.name_column))).then_some(layout)
    }

    /// Whether the files are named as parts are: alike but for digits, or for the letters that `split` adds.
    pub fn is_sibling(&self, other: &Path) -> bool {
        let pattern = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.bytes().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>()
        };
        let (own, other) = (pattern(&self.path), pattern(other));
        own.len() == other.len() && own.iter().zip(&other).filter(|(own, other)| own != other).count() <= 2
    }
}
