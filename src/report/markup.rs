//! For HTML that is made outside a template.

/// Appends the text, as an element or a quoted attribute has it.
pub fn escape_into(mut text: &str, html: &mut String) {
    let is_markup = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"');
    // Without an early exit this compiles to vector code, and hardly any text has such a byte.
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
