//! Reads a small table with a `domain` column whole, in any format that a dump may have.

use std::path::Path;

use super::cell_kind::CellKind;
use super::headers::meaning;
use super::layout::{Heading, Layout, numbered_header};
use super::plan::extent;
use super::separator::layout_of;
use crate::error::{Error, Result};
use crate::input::lexicon::{Kind, fold};
use crate::input::options::InputOptions;
use crate::input::role::Role;
use crate::input::settings::{Ascii, Settings};
use crate::source::{File, HEAD, signature};
use crate::table::comment::is_comment;
use crate::table::{Cells, Dialect, Line, Separator, Table};
use crate::text::quoted;

#[derive(Default)]
pub struct SmallTable {
    /// The headers in lower case, with only letters and digits. The column of names is headed `domain`.
    pub headers: Vec<String>,
    /// Each row's line and cells. A row may end early.
    pub rows: Vec<(u64, Vec<String>)>,
    /// A text table's separator, and the line of its header.
    pub text_form: Option<(char, u64)>,
}

/// The first table that has a `domain` column, and a warning for each further one.
pub fn read_small(path: &Path) -> Result<(SmallTable, Vec<String>)> {
    let options = InputOptions { no_mmap: true, ..InputOptions::default() };
    let settings = Settings::new(&options, Ascii::Keep)?;
    let file = File::at(path, &settings.access)?.kept()?;
    let (mut chosen, mut doubts) = (None, Vec::new());
    for table in Table::open(&file, signature::of(&file.peek(HEAD)?.bytes)?)? {
        let layout = layout_of(&table, None, &settings)?;
        if layout.heading == Heading::Keys && layout.rows.is_empty() {
            return Ok(Default::default());
        }
        let headers = &layout.headers;
        let is_headed = |&column: &usize| {
            meaning(&headers[column])
                .is_some_and(|meaning| meaning.role == Role::Domain && meaning.kind != Kind::Reversed)
        };
        let named = headers.iter().position(|header| fold(header) == Role::Domain.as_str());
        match named
            .or_else(|| (0..headers.len()).find(is_headed))
            .filter(|_| layout.heading >= Heading::Known)
        {
            Some(column) if chosen.is_none() => chosen = Some(read_rows(&table, &layout, column, &settings)?),
            Some(_) => doubts.push(format!(
                "only the first sheet with names is read, and not {}",
                quoted(table.sheet_name().unwrap_or_default())
            )),
            None => {}
        }
    }
    Ok((
        chosen.ok_or_else(|| Error::new("the file needs a header with a column named domain").at_line(1))?,
        doubts,
    ))
}

fn read_rows(table: &Table, layout: &Layout, name_column: usize, settings: &Settings) -> Result<SmallTable> {
    let mut headers: Vec<String> = (0..)
        .zip(&layout.headers)
        .map(|(column, header)| if *header == numbered_header(column) { String::new() } else { fold(header) })
        .collect();
    headers[name_column] = Role::Domain.to_string();
    let is_row = |line: &&Line| CellKind::of(&line.cell(name_column)).is_name();
    if let Some(line) = layout.titles().filter(|line| !is_comment(&line.cell(0))).find(is_row) {
        return Err(Error::new("the row stands above the header; move it below").at_line(line.number));
    }
    let mut lines = table.read_all(&extent(layout, settings))?;
    lines.retain(|line| {
        !is_comment(&line.cell(0))
            && Some(line.number) != layout.header_line
            && line.cells.iter().any(|cell| !cell.is_empty())
    });
    let is_too_wide = |line: &&Line| {
        layout.dialect != Dialect::Fixed && line.cells.iter().skip(headers.len()).any(|cell| !cell.is_empty())
    };
    if let Some(line) = lines.iter().find(is_too_wide) {
        return Err(Error::new("the row has more cells than the header").at_line(line.number));
    }
    let separator = match layout.dialect {
        Dialect::Text(Separator::Character(separator)) => Some(separator),
        Dialect::Text(Separator::None) => Some(','),
        _ => None,
    };
    let text_form = separator.zip(layout.header_line);
    Ok(SmallTable {
        text_form,
        headers,
        rows: lines.into_iter().map(|line| (line.number, line.cells)).collect(),
    })
}
