//! Reads a label generation ruleset (LGR) in the XML of RFC 7940: the document, its `meta` and its `data`.

use hashbrown::{HashMap, HashSet};
use roxmltree::{Document, Node};

use super::lgr_nodes::{allow_attributes, blame, each_child, name, required, sequence, unexpected};
use super::lgr_rules::RulesReader;
use super::{markup, parse_code_point};
use crate::error::{Error, Result, bail};
use crate::profile::model::{Element, Meta, Ruleset, Variant};
use crate::profile::{INDEX_DECIDES, NAMESPACE, READING};
use crate::text::code_points;

pub fn read(text: &str) -> Result<Ruleset> {
    let document = Document::parse(text).map_err(|error| match error {
        roxmltree::Error::DtdDetected => {
            Error::new("a table may have no DOCTYPE or entity definitions; remove them")
        }
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::new("the XML is cut off").at_line(text.lines().count() as u64)
        }
        error => Error::new(format!("the XML is malformed: {error}")).at_line(error.pos().row.into()),
    })?;
    let root = document.root_element();
    if !root.has_tag_name((NAMESPACE, "lgr")) {
        let cause = markup::wrong_root(root.tag_name().name(), root.tag_name().namespace());
        return Err(blame(root, Error::new(cause)));
    }
    let mut sections = HashMap::new();
    each_child(root, |section| match name(section) {
        known @ ("meta" | "data" | "rules") if sections.insert(known, section).is_none() => Ok(()),
        _ => unexpected(section),
    })?;
    let Some(&data) = sections.get("data") else {
        return Err(blame(root, Error::new("the table has no <data>")));
    };

    let mut reader = RulesReader::new(tags(data)?);
    if let Some(&rules) = sections.get("rules") {
        each_child(rules, |node| reader.definition(node))?;
    }
    let (mut elements, mut seen) = (Vec::new(), HashSet::new());
    let mut empty = Element::default();
    each_child(data, |node| {
        let context = reader.context(node, "when", "not-when")?;
        let variants = variants(node, &reader)?;
        for points in members(node)? {
            if !seen.insert(points.clone()) {
                bail!("{} is listed twice (RFC 7940 §5)", code_points(&points));
            }
            let mut element = Element { context, variants: variants.clone(), ..Element::new(points) };
            if element.code_points.is_empty() {
                if variants.is_empty() {
                    bail!("a <char> with an empty cp needs a variant (RFC 7940 §5.3.3)");
                }
                element.variants.retain(|variant| !variant.code_points.is_empty());
                empty = element;
            } else {
                elements.push(element);
            }
        }
        Ok(())
    })?;
    let meta =
        Meta { format: "RFC 7940", ..sections.get("meta").map(|&node| meta(node)).unwrap_or_default() };
    let description = sections
        .get("meta")
        .and_then(|meta| meta.children().find(|&child| name(child) == "description")?.text());
    let index_decides = description.is_some_and(|text| text.lines().any(|line| line.trim() == INDEX_DECIDES));
    Ok(Ruleset { meta, elements, empty, index_decides, ..reader.ruleset })
}

fn meta(node: Node) -> Meta {
    let texts = |tag: &'static str| {
        node.children()
            .filter(move |child| name(*child) == tag)
            .filter_map(|child| Some(child.text()?.trim().to_owned()))
    };
    let description = texts("description").next().unwrap_or_default();
    let (readings, prose): (Vec<&str>, Vec<&str>) = description
        .lines()
        .map(str::trim)
        .filter(|&line| line != INDEX_DECIDES)
        .partition(|line| line.starts_with(READING));
    Meta {
        format: "",
        version: texts("version").next(),
        date: texts("date").next(),
        languages: texts("language").collect(),
        unicode_version: texts("unicode-version").next(),
        description: Some(prose.join("\n").trim().to_owned()).filter(|prose| !prose.is_empty()),
        readings: readings.iter().map(|line| line[READING.len()..].to_owned()).collect(),
    }
}

/// The code points or sequences that a `char` or `range` stands for.
fn members(node: Node) -> Result<Vec<Vec<char>>> {
    match name(node) {
        "char" => {
            allow_attributes(node, &["cp", "when", "not-when", "tag"])?;
            Ok(vec![sequence(node)?])
        }
        "range" => {
            allow_attributes(node, &["first-cp", "last-cp", "when", "not-when", "tag"])?;
            let first = parse_code_point(required(node, "first-cp")?)?;
            let last = parse_code_point(required(node, "last-cp")?)?;
            if first > last {
                bail!("the range ends before it starts");
            }
            Ok((first..=last).map(|c| vec![c]).collect())
        }
        _ => unexpected(node),
    }
}

fn tags<'a>(data: Node<'a, '_>) -> Result<HashMap<&'a str, Vec<char>>> {
    let (mut tags, mut total) = (HashMap::<&str, Vec<char>>::new(), 0);
    each_child(data, |node| {
        for tag in node.attribute("tag").unwrap_or_default().split_whitespace() {
            let members = members(node)?;
            total += members.len();
            if members.iter().any(|points| points.len() != 1) {
                bail!("only a single code point can have a tag (RFC 7940 §5.5)");
            } else if total > 10_000_000 {
                bail!("the table is past the limit of 10,000,000 tags on code points");
            }
            tags.entry(tag).or_default().extend(members.into_iter().flatten());
        }
        Ok(())
    })?;
    Ok(tags)
}

fn variants(node: Node, reader: &RulesReader) -> Result<Vec<Variant>> {
    let (mut variants, mut seen) = (Vec::new(), HashSet::new());
    each_child(node, |child| {
        if name(child) != "var" || name(node) != "char" {
            return unexpected(child);
        }
        allow_attributes(child, &["cp", "type", "when", "not-when"])?;
        let (points, context) = (sequence(child)?, reader.context(child, "when", "not-when")?);
        if !seen.insert((points.clone(), context)) {
            bail!("the variant {} is given twice in one context (RFC 7940 §5.3.1)", code_points(&points));
        }
        variants.push(Variant {
            code_points: points,
            kind: child.attribute("type").map(Into::into),
            context,
        });
        each_child(child, unexpected)
    })?;
    Ok(variants)
}
