//! A name as a page shows it: in both forms, with characters marked and invisible ones spelt out.

use serde::Serialize;

use super::templates::text;
use crate::name::{ULabel, decode, domain};
use crate::report::markup::escape_into;
use crate::text::{code_point, is_invisible, is_right_to_left};

#[derive(Serialize)]
pub struct NameView<'a> {
    domain: &'a str,
    /// The name in Unicode, as HTML. It is empty if the label does not decode. A page has thousands of names, and a
    /// template would spend most of its time on them.
    unicode: String,
}

impl<'a> NameView<'a> {
    /// Makes the view of a name. `is_marked` says whether to mark the character at an index of the label, from 0.
    pub fn new(name: &'a str, is_marked: impl Fn(usize) -> bool) -> Self {
        Self::of_label(name, &label_of(name), is_marked)
    }

    fn of_label(name: &'a str, label: &[char], is_marked: impl Fn(usize) -> bool) -> Self {
        if label.is_empty() {
            return Self { domain: name, unicode: String::new() };
        }
        let zone = name.split_once('.').map(|(_, zone)| domain::to_unicode(zone));
        // A zone that is written from right to left stands left of the label.
        let is_rtl = zone.as_ref().is_some_and(|zone| zone.starts_with(is_right_to_left));
        let mut html = String::with_capacity(256);
        html.extend([
            "<span class=\"unicode\" dir=\"",
            if is_rtl { "rtl" } else { "ltr" },
            "\"><bdi class=\"label\">",
        ]);
        mark(label, is_marked, &mut html);
        html += "</bdi>";
        if let Some(zone) = zone {
            html += "<span class=\"zone\">.";
            escape_into(&text(&zone), &mut html);
            html += "</span>";
        }
        Self { domain: name, unicode: html + "</span>" }
    }

    /// The views of a finding's names. A single name has the character at fault marked, and two names have their
    /// differences marked.
    pub fn of_finding(
        name: &'a str,
        position: Option<usize>,
        related: Option<&'a str>,
    ) -> (Self, Option<Self>) {
        let Some(related) = related else { return (Self::new(name, |at| position == Some(at + 1)), None) };
        let [own, other] = [name, related].map(label_of);
        let related = Self::of_label(related, &other, |at| differs_at(&other, &own, at));
        (Self::of_label(name, &own, |at| differs_at(&own, &other, at)), Some(related))
    }
}

/// The code points of a name's label. There are none if the label does not decode.
pub fn label_of(name: &str) -> ULabel {
    let mut label = ULabel::new();
    let _ = decode(domain::split(name).0, &mut label);
    label
}

/// Both forms of some names, for the page's search.
pub fn searchable<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let forms = names.into_iter().map(|name| [name, " ", &domain::to_unicode(name)].concat());
    forms.collect::<Vec<_>>().join(" ")
}

/// Appends a label as markup. Its marks are inline and change no font or box, so the letters still join.
fn mark(label: &[char], is_marked: impl Fn(usize) -> bool, html: &mut String) {
    let mut is_in_mark = false;
    for (at, &c) in label.iter().enumerate() {
        let (is_hidden, is_marked) = (is_invisible(c) || c.is_whitespace(), is_marked(at));
        if is_in_mark != (is_marked && !is_hidden) {
            *html += if is_in_mark { "</mark>" } else { "<mark>" };
            is_in_mark = !is_in_mark;
        }
        if is_hidden {
            *html += &badge(c, is_marked);
        } else if c.is_ascii() {
            escape_into(c.encode_utf8(&mut [0]), html);
        } else {
            html.push(c);
        }
    }
    *html += if is_in_mark { "</mark>" } else { "" };
}

/// The placeholder that shows an invisible character.
fn badge(c: char, is_marked: bool) -> String {
    // The two joiners stay beside their badge, to shape the letters as they do in the name.
    let (joiner, name) = match c {
        '\u{200C}' => ("\u{200C}", "ZWNJ".to_owned()),
        '\u{200D}' => ("\u{200D}", "ZWJ".to_owned()),
        _ => ("", code_point(c)),
    };
    let class = if is_marked { "badge marked" } else { "badge" };
    format!("{joiner}<span class=\"{class}\">{name}</span>")
}

/// Whether a label differs from another at an index. Labels of one length are compared character by character. Other
/// labels differ everywhere between their common start and their common end.
pub fn differs_at(label: &[char], other: &[char], at: usize) -> bool {
    if label.len() == other.len() {
        return label[at] != other[at];
    }
    let start = label.iter().zip(other).take_while(|(a, b)| a == b).count();
    let end =
        label[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start..label.len() - end).contains(&at)
}
