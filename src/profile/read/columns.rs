//! Reads text tables that have only rows: those of RFC 3743 and RFC 4290, and lists of one code point a line.

use std::ops::RangeInclusive;

use hashbrown::HashMap;

use super::preferred::{ONE_COLUMN, Preferences, TWO_COLUMNS};
use super::{TableLine, names, parse_code_point, parse_sequence, read_heading};
use crate::error::{Error, Result, bail};
use crate::name::MAX_LABEL;
use crate::profile::model::{BLOCKED, Element, Ruleset, Variant};
use crate::text::{count, quoted};

/// One line of the table.
struct MappingRow {
    own: Vec<char>,
    /// The separator of the row's columns: `;` in RFC 3743, and `|` in RFC 4290.
    separator: Option<char>,
    /// The variants in each further column.
    columns: Vec<Vec<Vec<char>>>,
}

pub(super) fn read(lines: &[TableLine]) -> Result<Ruleset> {
    let (header, body) = lines.split_at(lines.iter().position(TableLine::is_row).unwrap_or(lines.len()));
    let body = body.iter().filter(|line| !line.content().is_empty());
    let mut rows = Vec::new();
    for line in body {
        match range(line.content()).map_err(|error| line.blame(error))? {
            Some(range) => {
                rows.extend(range.map(|c| MappingRow { own: vec![c], separator: None, columns: Vec::new() }))
            }
            None => rows.push(row(line.content()).map_err(|error| line.blame(error))?),
        }
        if rows.len() > char::MAX as usize {
            return Err(line.blame(Error::new(
                "the table has more rows than Unicode has code points; list each range once",
            )));
        }
    }

    let mut ruleset = Ruleset::default();
    read_header(header, lines.iter().any(|line| line.text.contains('#')), &mut ruleset);
    ruleset.meta.format = match rows.iter().find_map(|row| row.separator) {
        Some(';') => "RFC 3743",
        Some(_) => "RFC 4290",
        None => "one code point a line",
    };
    let preferences = preferences(&rows);
    let mut numbers = HashMap::new();
    // `preferred` has each element's entries in the columns of preferred variants. An element may have several rows.
    let mut preferred: Vec<[Vec<Vec<char>>; 2]> = Vec::new();
    for row in &rows {
        let number = *numbers.entry(&row.own).or_insert(ruleset.elements.len());
        if number == ruleset.elements.len() {
            ruleset.elements.push(Element::new(row.own.clone()));
            preferred.push(Default::default());
        }
        let variants = &mut ruleset.elements[number].variants;
        for variant in row.columns.iter().flatten() {
            if *variant != row.own && variants.iter().all(|known| known.code_points != *variant) {
                variants.push(Variant::new(variant.clone(), BLOCKED, None));
            }
        }
        if row.separator == Some(';') {
            for (known, column) in preferred[number].iter_mut().zip(&row.columns) {
                known.extend_from_slice(column);
            }
        }
    }
    if let Some(preferences) = preferences {
        for (element, columns) in ruleset.elements.iter_mut().zip(&preferred) {
            preferences.apply(element, columns);
        }
        preferences.add_actions(&mut ruleset);
    }
    Ok(ruleset)
}

/// The table's columns of preferred variants, if they prefer any character to another.
fn preferences(rows: &[MappingRow]) -> Option<Preferences> {
    let rows = || rows.iter().filter(|row| row.separator == Some(';'));
    let has_four_columns =
        rows().all(|row| row.columns.len() == 3) && rows().any(|row| !row.columns[2].is_empty());
    let preferences = if has_four_columns { TWO_COLUMNS } else { ONE_COLUMN };
    let prefers_another = |row: &MappingRow| {
        row.columns.iter().take(preferences.columns).flatten().any(|variant| *variant != row.own)
    };
    rows().any(prefers_another).then_some(preferences)
}

/// Takes what it can from the lines before the first row, and warns of the rest.
fn read_header(header: &[TableLine], has_comments: bool, ruleset: &mut Ruleset) {
    let mut unread = 0;
    let mut row_like_lines = Vec::new();
    for line in header {
        let text = line.text.trim_start_matches('#');
        let is_known =
            text.split_once(':').is_some_and(|(key, value)| read_heading(key, value, &mut ruleset.meta));
        // RFC 3743 §5.1 puts references and a version before the rows.
        let is_standard = ["Reference", "Version"].iter().any(|word| line.text.starts_with(word));
        if is_known || is_standard || line.content().is_empty() {
            continue;
        }
        unread += 1;
        let first = line.content().split_whitespace().next().unwrap_or_default();
        if parse_code_point(first).is_ok() || line.content().contains("U+") {
            row_like_lines.push(line.number);
        }
    }
    let lines = (unread > 0).then(|| format!("the {} before the first row", count(unread, "line")));
    let unread =
        Vec::from_iter(has_comments.then(|| "comments".to_owned()).into_iter().chain(lines)).join(" and ");
    if !unread.is_empty() {
        ruleset
            .warnings
            .push(format!("{unread} are not read, so any rule that the table states there is not checked"));
    }
    if let Some(line) = row_like_lines.first() {
        ruleset.warnings.push(format!(
            "line {line} has a code point, but is taken for a heading; if it is a row, start it with U+ and the code point"
        ));
    }
}

/// The code points of a line such as `U+0030..U+0039`; `None` if the line is no range.
fn range(content: &str) -> Result<Option<RangeInclusive<char>>> {
    let Some((first, last)) = content.split_once("..").filter(|(first, _)| parse_code_point(first).is_ok())
    else {
        return Ok(None);
    };
    let range = parse_code_point(first)?..=parse_code_point(last)?;
    if range.is_empty() {
        bail!("the range {} ends before it starts", quoted(content));
    }
    Ok(Some(range))
}

fn row(content: &str) -> Result<MappingRow> {
    let content = without_references(names::strip(content)?)?;
    let separator = ['|', ';'].into_iter().find(|&separator| content.contains(separator));
    let (own, columns): (&str, Vec<Vec<&str>>) = if let Some((own, variants)) = content.split_once('|') {
        (own, vec![variants.split(':').collect()])
    } else {
        let mut columns = content.split(';');
        (columns.next().unwrap_or_default(), columns.map(|column| column.split(',').collect()).collect())
    };
    if own.contains('-') && columns.is_empty() {
        bail!(
            "{} could be a range or a sequence; write a range with two dots, or join a sequence with blanks",
            quoted(own)
        );
    }
    let own = string(own)?;
    if own.is_empty() {
        bail!("the row has no code point of its own");
    }
    let column = |column: Vec<&str>| {
        column.into_iter().filter(|variant| !variant.trim().is_empty()).map(string).collect()
    };
    Ok(MappingRow { own, separator, columns: columns.into_iter().map(column).collect::<Result<_>>()? })
}

/// Parses code points that are joined by blanks (RFC 3743) or hyphens (RFC 4290).
fn string(text: &str) -> Result<Vec<char>> {
    let points = if text.contains('-') {
        text.split('-').map(parse_code_point).collect()
    } else {
        parse_sequence(text)
    }?;
    if points.len() > MAX_LABEL {
        bail!("a sequence is longer than any label");
    }
    Ok(points)
}

/// The row without RFC 3743's lists of sources, such as `(1,3)`.
fn without_references(content: &str) -> Result<String> {
    let mut pieces = content.split('(');
    let mut rest = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(')') {
            Some((numbers, after)) if numbers.chars().all(|c| c.is_ascii_digit() || c == ',' || c == ' ') => {
                rest += after
            }
            _ => bail!("{} is not a list of reference numbers", quoted(&format!("({piece}"))),
        }
    }
    Ok(rest)
}
