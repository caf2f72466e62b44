//! Recognises markup that is published as a table but is not RFC 7940, such as a web page or a draft of the RFC, so
//! that the error can say what the file is.

use crate::error::{Result, bail};
use crate::profile::NAMESPACE;

/// What a web page, or a piece of one, starts with.
const HTML_TAGS: [&str; 20] = [
    "html", "head", "body", "title", "meta", "link", "style", "script", "table", "tbody", "tr", "pre", "div",
    "span", "p", "br", "h1", "h2", "font", "center",
];

/// Refuses a web page. A page need not be well-formed XML, so this check comes before parsing.
pub(super) fn refuse_html(text: &str) -> Result<()> {
    let tag = first_tag(text).to_ascii_lowercase();
    let is_html = match tag.split_whitespace().collect::<Vec<_>>()[..] {
        ["!doctype", root, ..] => root == "html",
        [name, ..] => HTML_TAGS.contains(&name.trim_end_matches('/')),
        [] => false,
    };
    if is_html {
        bail!(
            "this is an HTML page, not a table; give the table's text or XML file, or save its rows as text with one code point a line"
        );
    }
    Ok(())
}

/// What is between the brackets of the first tag, after any XML declaration and comments.
fn first_tag(text: &str) -> &str {
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let end = if tag.starts_with("!--") { "-->" } else { ">" };
        let (inside, after) = tag.split_once(end).unwrap_or((tag, ""));
        if !inside.starts_with('?') && !inside.starts_with("!--") {
            return inside;
        }
        rest = after;
    }
    ""
}

/// Why a document with this root element is not read.
pub(super) fn wrong_root(name: &str, namespace: Option<&str>) -> String {
    let is_draft = matches!(name, "idntable" | "idn-table" | "idntables")
        || namespace.is_some_and(|namespace| namespace.contains("iana.org/"));
    let wanted = format!("<lgr> in the namespace {NAMESPACE}");
    if is_draft {
        format!(
            "this is XML in a draft format from before RFC 7940; get the table in RFC 7940's form, whose root is {wanted}"
        )
    } else if name == "lgr" {
        format!("the root element is not {wanted}; XML in a draft format from before RFC 7940 is not read")
    } else {
        format!("the root element is not {wanted}")
    }
}
