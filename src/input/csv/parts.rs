//! An export that was split into parts, of which only one has the header.

use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::rows::NO_DELIMITER;
use crate::input::columns::Field;
use crate::input::files::File;
use crate::input::looks::is_name;
use crate::input::{Settings, Source};

/// The last header that a file had.
pub(in crate::input) struct SharedHeader {
    pub path: PathBuf,
    pub delimiter: u8,
    pub headers: Vec<String>,
    pub name_column: usize,
    /// Its names had no zones, so they do not look like names.
    pub has_bare_labels: bool,
}

impl SharedHeader {
    /// The first header among the files, where the first file needs one: `p10` sorts before `p2`.
    pub fn ahead(files: &[File], settings: &Settings) -> Option<Self> {
        let layout = |file: &File| {
            let bytes = file.can_reopen().then(|| file.reopen())?.ok()?;
            let mut bytes = bytes.unwrap_layers(settings, &mut Source::default()).ok()?;
            let head = bytes.head().ok().filter(|head| !head.contains(&0))?;
            Some(Layout::find(head, None)).filter(|layout| layout.delimiter != NO_DELIMITER)
        };
        let (first, rest) = files.split_first().filter(|(_, rest)| !rest.is_empty())?;
        layout(first).filter(|layout| !layout.has_header && layout.looks.plainly_names.is_some())?;
        rest.iter().find_map(|file| {
            let Layout { delimiter, headers, looks, .. } = layout(file).filter(|layout| layout.has_header)?;
            let name_column = headers.iter().position(|header| Field::Domain.is_header(header))?;
            let has_bare_labels = looks.has_bare_labels(name_column);
            Some(Self { path: file.path.clone(), delimiter, headers, name_column, has_bare_labels })
        })
    }

    /// The layout of a later part, if the text has no header of its own and its rows fit this one.
    pub(super) fn layout(&self, text: &[u8], own: &Layout) -> Option<Layout> {
        let layout = Layout::below(&self.headers, self.delimiter, text)?;
        let names = if self.has_bare_labels { &[][..] } else { &layout.looks.like_names };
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
