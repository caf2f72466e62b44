//! A *phrase* is text in a notice's language. Each value in it is wrapped in bidi *isolates* (UAX #9), so that no
//! value can reorder the text around it.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

use crate::name::domain;
use crate::report::markup::escape_into;
use crate::text::{clip, code_point, is_invisible};

const LEFT_TO_RIGHT: char = '\u{2066}';
const FIRST_STRONG: char = '\u{2068}';
const POP: char = '\u{2069}';

#[derive(Debug, Clone, Default)]
pub struct Phrase(pub(super) String);

/// Spells out invisible characters, except line ends and the joiners that Persian is written with.
fn shown(text: &str) -> String {
    let is_kept = |c: char| !is_invisible(c) || matches!(c, '\n' | '\u{200C}' | '\u{200D}');
    let spell = |c: char| if is_kept(c) { c.to_string() } else { format!("<{}>", code_point(c)) };
    clip(&text.replace("\r\n", "\n"), 2000).chars().map(spell).collect()
}

impl Phrase {
    /// Somebody's own words, in whichever direction they run.
    pub fn text(text: &str) -> Self {
        Self(format!("{FIRST_STRONG}{}{POP}", shown(text)))
    }

    /// An id, a code, a date or a domain name.
    pub fn code(code: &str) -> Self {
        Self(shown(code)).left_to_right()
    }

    /// A name in its normal form, shown in Unicode too.
    pub fn name(name: &str) -> Self {
        match domain::to_unicode(name) {
            unicode if unicode == name => Self::code(name),
            // Within the isolate, a bracket goes to the next line with its A-label.
            unicode => Self::join([Self::code(&unicode), Self::code(&format!("({name})"))], " "),
        }
    }

    /// The phrase with another in brackets after it.
    pub fn with_aside(self, aside: Self) -> Self {
        Self(format!("{} ({})", self.0, aside.0))
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect::<Vec<_>>().join(separator))
    }

    pub(super) fn left_to_right(self) -> Self {
        Self(format!("{LEFT_TO_RIGHT}{}{POP}", self.0))
    }

    /// The phrase's text, including its isolates.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn without_isolates(&self) -> String {
        self.0.replace([LEFT_TO_RIGHT, FIRST_STRONG, POP], "")
    }

    pub fn to_html(&self) -> String {
        let (mut html, mut depth) = (String::with_capacity(self.0.len() + 64), 0usize);
        let mut escaped = String::with_capacity(self.0.len());
        escape_into(&self.0, &mut escaped);
        for c in escaped.chars() {
            match c {
                LEFT_TO_RIGHT | FIRST_STRONG => {
                    html += if c == FIRST_STRONG { "<bdi>" } else { "<bdi class=\"word\" dir=\"ltr\">" };
                    depth += 1;
                }
                POP if depth == 0 => {}
                POP => {
                    html += "</bdi>";
                    depth -= 1;
                }
                _ => html.push(c),
            }
        }
        html + &"</bdi>".repeat(depth)
    }
}

/// A template gets a phrase as HTML.
impl Serialize for Phrase {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_html())
    }
}

/// Isolates each run of Latin words in right-to-left text, or the hyphens of `xn--` would change sides.
pub(super) fn isolate_latin(text: &str) -> Cow<'_, str> {
    let (mut isolated, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(|c: char| c.is_ascii_alphabetic()) {
        let run = &rest[start..];
        let end =
            run.find(|c: char| !c.is_ascii_alphanumeric() && !" -+./@_".contains(c)).unwrap_or(run.len());
        let words = run[..end].trim_end_matches([' ', '.']);
        isolated += &format!("{}{LEFT_TO_RIGHT}{words}{POP}", &rest[..start]);
        rest = &run[words.len()..];
    }
    if isolated.is_empty() { text.into() } else { (isolated + rest).into() }
}
