//! Reserved labels: reading their lists, and finding the one that a label collides with.

use std::sync::Arc;

use hashbrown::HashMap;

use super::both_forms;
use crate::error::{Error, Result, bail};
use crate::name::{self, ULabel, domain};
use crate::profile::collision::{Collider, Folding};
use crate::words::quoted;

/// First cells that are a header, and not a label.
const HEADERS: [&str; 8] =
    ["label", "labels", "a-label", "u-label", "a_label", "u_label", "reserved label", "dns label"];
/// These are one too, but only above further cells; alone they may well be reserved.
const HEADERS_OF_CSV: [&str; 4] = ["name", "domain", "domain name", "reserved"];

#[derive(Debug)]
pub struct ReservedLabel {
    /// In its DNS form.
    pub label: String,
    points: Vec<char>,
    /// As the policy names it.
    pub file: Arc<str>,
}

impl ReservedLabel {
    fn new(typed: &str, file: &Arc<str>) -> Result<Self> {
        let unusable =
            |why: &dyn std::fmt::Display| Error::new(format!("the reserved label {} {why}", quoted(typed)));
        let name = domain::normalise(typed).map_err(|why| unusable(&why))?;
        // Lists of whole names are common, and the label is reserved in every zone all the same.
        let label = domain::split(&name).0;
        let mut points = ULabel::new();
        name::decode(label, &mut points).map_err(|why| unusable(&why))?;
        if points.is_empty() || !domain::is_host_text(label.as_bytes()) {
            return Err(unusable(&"is no label; give one a line, or CSV with the label first"));
        }
        Ok(Self { label: label.to_owned(), points: points.to_vec(), file: Arc::clone(file) })
    }

    /// The message of `reserved-name` for a label in its DNS form.
    pub fn message(&self, label: &str) -> String {
        let verb = if label == self.label { "is" } else { "collides with" };
        format!("It {verb} the label {}, which {} reserves.", both_forms(&self.label), self.file)
    }
}

/// A list, CSV with the label first, or the XML of ICANN's lists.
pub(super) fn read(content: &[u8], file: &str) -> Result<Vec<ReservedLabel>> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(content);
    if is_damaged {
        bail!("the list is neither UTF-8 nor UTF-16; save it as UTF-8 text");
    }
    let file = Arc::from(file);
    let labels =
        if text.trim_start().starts_with('<') { read_xml(&text, &file) } else { read_text(&text, &file) }?;
    if labels.is_empty() {
        bail!("the list has no label; give one a line, CSV with the label first, or ICANN's XML");
    }
    Ok(labels)
}

fn read_text(text: &str, file: &Arc<str>) -> Result<Vec<ReservedLabel>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut labels = Vec::new();
    let mut is_in_quotes = false;
    for (number, line) in (1..).zip(text.lines()) {
        let line = domain::trim(line);
        if !is_in_quotes && (line.starts_with('#') || line.starts_with("//")) {
            continue;
        }
        let cell = line.split([',', ';', '\t', '|', '#']).next().unwrap_or_default();
        let typed = domain::trim(cell).trim_matches('"');
        let is_header = |headers: &[&str]| headers.iter().any(|header| typed.eq_ignore_ascii_case(header));
        let is_header =
            labels.is_empty() && (is_header(&HEADERS) || cell != line && is_header(&HEADERS_OF_CSV));
        if !is_in_quotes && !typed.is_empty() && !is_header {
            labels.push(ReservedLabel::new(typed, file).map_err(|error| error.at_line(number))?);
        }
        // A quoted cell may run over several lines. A quote anywhere else opens none.
        let opens_cell = [",\"", ";\"", "\t\""].iter().any(|start| line.contains(start));
        if (is_in_quotes || opens_cell) && line.matches('"').count() % 2 == 1 {
            is_in_quotes = !is_in_quotes;
        }
    }
    if is_in_quotes {
        bail!("a quoted cell is not closed, so the labels after it would be lost");
    }
    Ok(labels)
}

fn read_xml(text: &str, file: &Arc<str>) -> Result<Vec<ReservedLabel>> {
    let document = roxmltree::Document::parse(text.trim_start()).map_err(Error::new)?;
    let records = document.descendants().filter(|node| node.has_tag_name("record"));
    let fields = records.flat_map(|record| record.children());
    let mut labels = Vec::new();
    for field in fields.filter(|field| ["label", "label1", "label2"].contains(&field.tag_name().name())) {
        let typed = domain::trim(field.text().unwrap_or_default());
        if !typed.is_empty() {
            let line = || document.text_pos_at(field.range().start).row.into();
            labels.push(ReservedLabel::new(typed, file).map_err(|error| error.at_line(line()))?);
        }
    }
    Ok(labels)
}

/// The places of a policy's reserved labels, by what they fold to under one merged table.
#[derive(Debug, Default)]
pub struct ReservedIndex(HashMap<u64, Vec<usize>>);

impl ReservedIndex {
    pub(in crate::profile) fn new(reserved: &[ReservedLabel], folding: &Folding) -> Self {
        let mut index = Self::default();
        for (number, label) in reserved.iter().enumerate() {
            index.0.entry(folding.hash(&label.points)).or_default().push(number);
        }
        index
    }

    /// The place of the label itself, or else of the first that it collides with.
    pub fn find(&self, label: &[char], reserved: &[ReservedLabel], collider: &Collider) -> Option<usize> {
        let mut alike = self.0.get(&collider.folding.hash(label))?.iter().copied();
        let itself = alike.clone().find(|&number| reserved[number].points == label);
        itself.or_else(|| alike.find(|&number| collider.collide(label, &reserved[number].points)))
    }
}
