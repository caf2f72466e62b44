//! A name as a page shows it: in both forms, with characters marked and invisible ones spelt out.

use serde::Serialize;

use crate::name::{ULabel, decode, domain};
use crate::words::{code_point, is_invisible, is_right_to_left};

#[derive(Serialize)]
pub struct NameView<'a> {
    domain: &'a str,
    /// Empty if the label does not decode.
    label: Vec<Run>,
    /// In Unicode; `None` for the root.
    zone: Option<String>,
    /// The zone is written from right to left, and so stands left of the label.
    is_rtl: bool,
}

/// A stretch of a label that is all marked or all not.
#[derive(Serialize)]
struct Run {
    text: String,
    marked: bool,
    /// The code point of an invisible character, shown in its place.
    badge: Option<String>,
}

impl<'a> NameView<'a> {
    /// `is_marked` is asked about each place in the label, from 0.
    pub fn new(name: &'a str, is_marked: impl Fn(usize) -> bool) -> Self {
        let zone = name.split_once('.').map(|(_, zone)| domain::to_unicode(zone));
        Self {
            domain: name,
            label: runs(&label_of(name), is_marked),
            is_rtl: zone.as_ref().is_some_and(|zone| zone.starts_with(is_right_to_left)),
            zone,
        }
    }

    /// The names of a finding: one with its character to blame, or two with what differs.
    pub fn of_finding(
        name: &'a str,
        position: Option<usize>,
        related: Option<&'a str>,
    ) -> (Self, Option<Self>) {
        let Some(related) = related else { return (Self::new(name, |at| position == Some(at + 1)), None) };
        let [own, other] = [name, related].map(label_of);
        let related = Self::new(related, |at| differs_at(&other, &own, at));
        (Self::new(name, |at| differs_at(&own, &other, at)), Some(related))
    }
}

/// The code points of a name's label; none if it does not decode.
pub fn label_of(name: &str) -> ULabel {
    let mut label = ULabel::new();
    let _ = decode(domain::split(name).0, &mut label);
    label
}

/// Both forms of some names, for the page's search.
pub fn searchable<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let forms = names.into_iter().map(|name| format!("{name} {}", domain::to_unicode(name)));
    forms.collect::<Vec<_>>().join(" ")
}

fn runs(label: &[char], is_marked: impl Fn(usize) -> bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (at, &c) in label.iter().enumerate() {
        let marked = is_marked(at);
        let badge = is_invisible(c) || c.is_whitespace();
        match runs.last_mut() {
            Some(run) if !badge && run.badge.is_none() && run.marked == marked => run.text.push(c),
            _ if !badge => runs.push(Run { text: c.into(), marked, badge: None }),
            // The two joiners stay beside their badge, to shape the letters as they do in the name.
            _ if c == '\u{200C}' => runs.push(Run { text: c.into(), marked, badge: Some("ZWNJ".to_owned()) }),
            _ if c == '\u{200D}' => runs.push(Run { text: c.into(), marked, badge: Some("ZWJ".to_owned()) }),
            _ => runs.push(Run { text: String::new(), marked, badge: Some(code_point(c)) }),
        }
    }
    runs
}

/// Labels of one length are compared place by place; others between their common start and end.
pub fn differs_at(label: &[char], other: &[char], at: usize) -> bool {
    if label.len() == other.len() {
        return label[at] != other[at];
    }
    let start = label.iter().zip(other).take_while(|(a, b)| a == b).count();
    let end =
        label[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start..label.len() - end).contains(&at)
}
