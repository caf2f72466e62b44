//! Reads lists of reserved labels as people write them. An entry that reserves nothing causes a warning or an error.

use std::sync::Arc;

use hashbrown::HashSet;

use super::reserved::ReservedLabel;
use crate::error::{Error, Result, bail};
use crate::name::{self, domain};
use crate::source::{Access, File, Signature, signature};
use crate::table::header::{HeaderCell, find_header};
use crate::table::{Cells, Escape, Extent, Line, Sample, Table};
use crate::text::{count, quoted};

/// The headers of a column of labels, in lower case.
const HEADERS: [&str; 8] =
    ["label", "labels", "a-label", "u-label", "a_label", "u_label", "reserved label", "dns label"];
/// Words that are such a header only beside further cells. Alone on a line, they may well be reserved labels.
const HEADERS_OF_CSV: [&str; 9] =
    ["name", "domain", "domain name", "reserved", "الاسم", "النطاق", "اسم النطاق", "نام", "دامنه"];
/// The headers of a column of prose.
const NOTES: [&str; 10] =
    ["reason", "note", "notes", "comment", "description", "category", "السبب", "ملاحظات", "دلیل", "توضیحات"];
/// How many entries get a warning of their own.
const MOST_REPORTED: usize = 10;

pub(super) struct List {
    /// The list's file, as the policy names it.
    file: Arc<str>,
    pub labels: Vec<ReservedLabel>,
    pub warnings: Vec<String>,
    /// The entries that reserve nothing, and those with blanks, each with its line.
    useless: Vec<(u64, String)>,
    spaced: Vec<(u64, String)>,
}

/// Reads a plain list, a table, or the XML of ICANN's lists. `columns` are headers, or numbers from 1.
pub(super) fn read(content: Vec<u8>, name: &str, columns: &[String]) -> Result<List> {
    let file = File::of_bytes(name.into(), content, &Access::default());
    let mut list = List {
        file: name.into(),
        labels: Vec::new(),
        warnings: Vec::new(),
        useless: Vec::new(),
        spaced: Vec::new(),
    };
    let whole = file.peek(crate::profile::read::MAX_TABLE as usize)?.bytes;
    match signature::of(&whole)? {
        Signature::Xml => list.add_xml(&String::from_utf8_lossy(&whole))?,
        signature => {
            let tables = Table::open(&file, signature)?.iter().map(rows).collect::<Result<Vec<_>>>()?;
            let layouts: Vec<ListLayout> =
                tables.iter().map(|rows| ListLayout::find(rows, columns)).collect();
            if !columns.is_empty() && layouts.iter().all(|layout| layout.columns.is_empty()) {
                bail!("no row has the columns {}; give their headers, or their numbers", columns.join(", "));
            }
            layouts.iter().for_each(|layout| list.add_columns(layout));
            if columns.is_empty() {
                layouts.iter().try_for_each(|layout| list.refuse_other_columns(layout))?;
            }
        }
    }
    if list.labels.is_empty() {
        bail!("the list has no label; give one a line, CSV with the label first, or ICANN's XML");
    }
    list.doubt_entries();
    Ok(list)
}

/// Every row that is no comment. If the table has keys, they come as the first row.
fn rows(table: &Table) -> Result<Vec<Line>> {
    let is_comment =
        |row: &Line| ["#", "//"].iter().any(|mark| row.cell(0).starts_with(mark)) && row.cell(0) != "#";
    // A note may follow only some labels, so the separator is the one that most lines have.
    let weight = |sample: &Sample| sample.rows.iter().filter(|row| !is_comment(row) && row.len() > 1).count();
    let sample =
        table.samples(None, Escape::Quote, &[])?.into_iter().rev().max_by_key(weight).unwrap_or_default();
    let keys = sample.keys.unwrap_or_default();
    let first_line = sample.rows.first().map_or(0, |row| row.number);
    let mut rows = table.read_all(&Extent {
        dialect: sample.dialect,
        keys: keys.clone(),
        first_line,
        ..Extent::default()
    })?;
    rows.retain(|row| !is_comment(row));
    rows.splice(..0, (keys.len() > 1).then_some(Line { number: 1, cells: keys }));
    Ok(rows)
}

/// Where a table has its labels.
struct ListLayout<'a> {
    header: Option<&'a Line>,
    rows: &'a [Line],
    columns: Vec<usize>,
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.contains(&&cell.to_lowercase()[..])
}

fn is_idn(cell: &str) -> bool {
    name::has_ace_prefix(cell.as_bytes()) || cell.chars().any(|c| !c.is_ascii() && c.is_alphabetic())
}

impl<'a> ListLayout<'a> {
    fn find(rows: &'a [Line], given: &[String]) -> Self {
        let filled = |row: &Line| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_given =
            |cell: &str| given.iter().any(|name| domain::trim(name).to_lowercase() == cell.to_lowercase());
        let classify = |row: &Line, cell: &str| {
            // `reserved` or `domain` may as well be what a row says of its label.
            let is_remark = || {
                let column = row.cells.iter().position(|own| own == cell).unwrap_or(0);
                cell.is_ascii() && row.cells[..column].iter().any(|cell| is_idn(cell))
                    || column > 0
                        && rows.iter().filter(|other| other.cell(column).eq_ignore_ascii_case(cell)).count()
                            > 1
            };
            match given {
                [_, ..] if is_given(cell) => HeaderCell::NameHeader,
                [] if is_among(cell, &HEADERS) => HeaderCell::NameHeader,
                [] if filled(row) > 1 && is_among(cell, &HEADERS_OF_CSV) && !is_remark() => {
                    HeaderCell::OtherHeader
                }
                _ => HeaderCell::Unknown,
            }
        };
        // Only titles may stand above a header. A single word above it is rather a label.
        let is_title = |row: &&Line| {
            !given.is_empty() || filled(row) == 1 && row.cells.iter().any(|cell| cell.contains(' '))
        };
        let titles = rows.iter().take_while(is_title).count();
        if let Some(place) = find_header(&rows[..rows.len().min(titles + 1)], classify) {
            let header = &rows[place];
            let with = |kind| {
                (0..header.len()).filter(move |&column| classify(header, &header.cells[column]) == kind)
            };
            let mut columns: Vec<usize> = with(HeaderCell::NameHeader).collect();
            columns.extend(with(HeaderCell::OtherHeader).take(usize::from(columns.is_empty())));
            if columns.len() >= given.len() {
                return Self { header: Some(header), rows: &rows[place + 1..], columns };
            }
        }
        let numbered = given
            .iter()
            .map(|number| number.parse::<usize>().ok()?.checked_sub(1))
            .collect::<Option<Vec<_>>>();
        // A column of row numbers, or an empty margin, may come first.
        let has_words = |column: &usize| {
            rows.iter()
                .skip(titles + 1)
                .chain(rows.last())
                .any(|row| row.cell(*column).contains(char::is_alphabetic))
        };
        let width = rows.iter().map(Line::len).max().unwrap_or(0);
        let columns = if given.is_empty() {
            Vec::from_iter((0..width).find(has_words))
        } else {
            numbered.unwrap_or_default()
        };
        Self { header: None, rows, columns }
    }
}

impl List {
    fn add_columns(&mut self, layout: &ListLayout) {
        for row in layout.rows {
            for &column in &layout.columns {
                self.add(row.cell(column).split('#').next().unwrap_or_default(), row.number);
            }
        }
    }

    fn add(&mut self, entry: &str, line: u64) {
        let entry = domain::trim(entry);
        let labels: Vec<ReservedLabel> =
            spellings(entry).iter().filter_map(|spelling| ReservedLabel::new(spelling, &self.file)).collect();
        // An A-label is no misread line, even if it breaks IDNA2008, as one in ICANN's own list does.
        if !entry.is_empty() && !labels.iter().any(|label| label.is_valid() || label.label == entry) {
            self.useless.push((line, quoted(entry)));
        } else if is_idn(entry) && without_number(entry).contains(char::is_whitespace) {
            self.spaced.push((line, quoted(entry)));
        }
        self.labels.extend(labels);
    }

    fn add_xml(&mut self, text: &str) -> Result<()> {
        let document = roxmltree::Document::parse(text.trim_start()).map_err(Error::new)?;
        let fields = document
            .descendants()
            .filter(|node| node.has_tag_name("record"))
            .flat_map(|record| record.children());
        let (mut line, mut counted) = (1, 0);
        for field in fields.filter(|field| ["label", "label1", "label2"].contains(&field.tag_name().name())) {
            let start = field.range().start.max(counted);
            line += document.input_text()[counted..start].matches('\n').count() as u64;
            counted = start;
            let pieces = field.children().filter(roxmltree::Node::is_text).filter_map(|piece| piece.text());
            self.add(&pieces.collect::<String>(), line);
        }
        Ok(())
    }

    /// Refuses a list with a further column of IDNs, which may be the column that was meant to be reserved.
    fn refuse_other_columns(&self, layout: &ListLayout) -> Result<()> {
        let reserved: HashSet<&str> = self.labels.iter().map(|reserved| &reserved.label[..]).collect();
        let is_reserved = |cell: &str| {
            ReservedLabel::new(cell, &self.file).is_some_and(|own| reserved.contains(&own.label[..]))
        };
        let width = layout.rows.iter().map(Line::len).max().unwrap_or(0);
        for column in (0..width).filter(|column| !layout.columns.contains(column)) {
            let top = layout.header.or(layout.rows.iter().find(|row| !row.cell(column).is_empty()));
            let header = top.map(|row| row.cell(column)).unwrap_or_default();
            let missed =
                layout.rows.iter().find(|row| is_idn(&row.cell(column)) && !is_reserved(&row.cell(column)));
            if let Some(row) = missed.filter(|_| !is_among(&header, &NOTES)) {
                let cause = format!(
                    "column {} ({}) has IDNs, which would not be reserved; say which columns to use, with {{ file = \"…\", columns = [\"…\"] }} in the policy",
                    column + 1,
                    quoted(&header)
                );
                return Err(Error::new(cause).at_line(row.number));
            }
        }
        Ok(())
    }

    fn doubt_entries(&mut self) {
        let file = &self.file;
        for (line, entry) in self.useless.iter().take(MOST_REPORTED) {
            self.warnings.push(format!("{file}:{line}: the entry {entry} is no label or breaks IDNA2008, so it reserves no valid name; give one label a line"));
        }
        if self.useless.len() > MOST_REPORTED {
            self.warnings.push(format!(
                "{file}: the same holds for {}",
                count((self.useless.len() - MOST_REPORTED) as u64, "more line")
            ));
        }
        if let Some((line, entry)) = self.spaced.first() {
            let lines = count(self.spaced.len() as u64, "line");
            self.warnings.push(format!("{file}:{line}: the entry {entry} has blanks, and reserves its words joined, with and without hyphens ({lines})"));
        }
    }
}

/// The entry without the number or bullet of a list item, such as `12. `, `١٢-` or `(3) `.
fn without_number(entry: &str) -> &str {
    let rest = entry.trim_start_matches(['(', '[']).trim_start_matches(char::is_numeric);
    let text = rest.trim_start_matches(|c: char| {
        c.is_whitespace() || domain::is_bidi_mark(c) || ".-–ـ):]•*".contains(c)
    });
    // Labels such as `24-7` and `163.com` only look like numbered items.
    let is_item =
        text.len() < rest.len() && (!text.is_ascii() || rest[..rest.len() - text.len()].contains(' '));
    if is_item { text } else { entry }
}

/// The entry as it stands, and the labels that it is likely to mean.
fn spellings(entry: &str) -> Vec<String> {
    let text = without_number(entry).trim_start_matches('.');
    let bare = text.replace(|c| matches!(c, 'ـ' | '\u{64B}'..='\u{652}' | '\u{670}'), "");
    let mut spellings = vec![entry.to_owned()];
    for words in [text, &bare] {
        for joint in ["", "-"] {
            let joined = words.split_whitespace().collect::<Vec<_>>().join(joint);
            if !spellings.contains(&joined) {
                spellings.push(joined);
            }
        }
    }
    spellings
}
