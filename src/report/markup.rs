//! Escapes text for HTML that is made outside a template.
//!
//! The escapers of `minijinja` and `quick-xml` also replace `'`, which our pages do not need, because they put every
//! attribute in double quotes.

/// Appends the text, escaped for an element or for an attribute in double quotes.
pub fn escape_into(mut text: &str, html: &mut String) {
    let is_markup = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"');
    // A fold has no early exit, so it compiles to vector code. Hardly any text has a byte to escape.
    if text.bytes().fold(false, |any, byte| any | is_markup(byte)) {
        while let Some(at) = text.bytes().position(is_markup) {
            html.push_str(&text[..at]);
            html.push_str(match text.as_bytes()[at] {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                _ => "&quot;",
            });
            text = &text[at + 1..];
        }
    }
    html.push_str(text);
}
