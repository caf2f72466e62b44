//! Holds each table to the number of rows that its footer, or the JSON around it, promises.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::layout::Layout;
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::input::chunk::Chunks;
use crate::input::provenance::are_parts;
use crate::text::{count, thousands};

pub struct RowCount {
    source: u32,
    path: PathBuf,
    /// Zero if the table promises nothing.
    promised: u64,
    found: u64,
    /// Two pages with the same first row are one page that was given twice.
    first_row: Vec<String>,
}

impl RowCount {
    pub fn new(source: u32, path: &Path, layout: &Layout, chunks: &Chunks) -> Self {
        let faults: usize = chunks.with_rows.iter().map(|chunk| chunk.unreadable.len()).sum();
        Self {
            source,
            path: path.to_owned(),
            promised: chunks.counts.promised_rows,
            found: chunks.counts.records + faults as u64,
            first_row: layout.rows.first().map(|row| row.cells.clone()).unwrap_or_default(),
        }
    }
}

/// A table that has fewer rows than it promises is unreadable, unless others make up the number: each page
/// of an answer counts the rows of all pages, and the footer of a split export is in its last part.
pub fn report_missing_rows(tables: &[RowCount], builder: &mut InputBuilder) -> Result<()> {
    let mut is_whole = BTreeMap::new();
    for table in tables.iter().filter(|table| table.found < table.promised) {
        let is_of_same_export = |other: &&RowCount| match other.promised {
            0 => are_parts(&table.path, &other.path),
            promised => promised == table.promised && other.found < promised,
        };
        let adds_up = || {
            let distinct: BTreeMap<_, _> =
                tables.iter().filter(is_of_same_export).map(|own| (&own.first_row, own.found)).collect();
            distinct.values().sum::<u64>() == table.promised
        };
        if !*is_whole.entry(table.promised).or_insert_with(adds_up) {
            let (promised, found) = (count(table.promised, "row"), thousands(table.found));
            let cause = format!(
                "the file counts {promised}, but has {found}; export it again, or give all its pages or parts"
            );
            builder.unreadable(table.source, None, cause)?;
        }
    }
    Ok(())
}
