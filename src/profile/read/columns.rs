//! Text tables that have only rows: RFC 3743, RFC 4290, and one code point a line.

use hashbrown::HashMap;

use super::{Line, parse_code_point, parse_sequence};
use crate::error::{Result, bail};
use crate::name::MAX_LABEL;
use crate::profile::model::{BLOCKED, Element, Ruleset, Variant};
use crate::words::{count, quoted};

pub(super) fn read(lines: &[Line]) -> Result<Ruleset> {
    let mut ruleset = Ruleset::default();
    let start = lines.iter().position(Line::is_row).unwrap_or(lines.len());
    let rows = || lines[start..].iter().filter(|line| !line.content().is_empty());
    ruleset.meta.format =
        match rows().find_map(|line| line.content().chars().find(|c| matches!(c, ';' | '|'))) {
            Some(';') => "RFC 3743",
            Some(_) => "RFC 4290",
            None => "one code point a line",
        };
    let mut numbers = HashMap::new();
    for line in rows() {
        let (points, variants) = row(line.content()).map_err(|error| line.blame(error))?;
        let number = *numbers.entry(points.clone()).or_insert(ruleset.elements.len());
        if number == ruleset.elements.len() {
            ruleset.elements.push(Element::new(points));
        }
        let element = &mut ruleset.elements[number];
        for variant in variants {
            if variant != element.code_points
                && element.variants.iter().all(|known| known.code_points != variant)
            {
                element.variants.push(Variant::new(variant, BLOCKED, None));
            }
        }
    }
    // RFC 3743 §5.1 puts references and a version before the rows.
    let heading = |line: &&Line| !["Reference", "Version"].iter().any(|word| line.text.starts_with(word));
    let headings = lines[..start].iter().filter(heading).filter(|line| !line.content().is_empty()).count();
    let unread = if headings > 0 {
        format!(" and the {} before the first row", count(headings as u64, "line"))
    } else {
        String::new()
    };
    ruleset.warnings.push(format!(
        "comments{unread} are not read, so any rule that the table states there is not checked"
    ));
    Ok(ruleset)
}

/// An element and its variants.
fn row(content: &str) -> Result<(Vec<char>, Vec<Vec<char>>)> {
    let content = without_references(content)?;
    let (own, variants): (&str, Vec<&str>) = if let Some((own, variants)) = content.split_once('|') {
        (own, variants.split(':').collect())
    } else {
        let mut columns = content.split(';');
        (columns.next().unwrap_or_default(), columns.flat_map(|column| column.split(',')).collect())
    };
    if own.contains('-') && variants.is_empty() {
        bail!(
            "{} could be a range or a sequence; give each code point a line, or join a sequence with blanks",
            quoted(own)
        );
    }
    let own = string(own)?;
    if own.is_empty() {
        bail!("the row has no code point of its own");
    }
    let variants = variants.into_iter().filter(|variant| !variant.trim().is_empty()).map(string);
    Ok((own, variants.collect::<Result<_>>()?))
}

/// Code points joined by blanks (RFC 3743) or hyphens (RFC 4290).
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
