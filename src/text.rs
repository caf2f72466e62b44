//! Turns values into text for people: code points, counts, and input that is safe to show.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::OnceLock;

use icu_properties::props::{BidiClass, DefaultIgnorableCodePoint};
use icu_properties::{CodePointMapData, CodePointSetData};

/// Declares an enum whose variants have the fixed names that reports and flags use.
macro_rules! named_enum {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name { $($(#[$doc])* #[serde(rename = $text)] $variant,)+ }

        impl $name {
            /// Every value, in order.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name used in reports and on the command line.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)+ }
            }

            /// The value that has this name.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.as_str() == name)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}
pub(crate) use named_enum;

/// Works like `format!`, but reserves room for a whole sentence at once, because a report can have millions.
macro_rules! sentence {
    ($($arguments:tt)+) => {{
        let mut text = String::with_capacity(256);
        let _ = std::fmt::Write::write_fmt(&mut text, format_args!($($arguments)+));
        text
    }};
}
pub(crate) use sentence;

/// Writes a code point, such as `U+0643`.
pub fn code_point(c: char) -> String {
    // Millions of findings can each have a code point, and `format!` takes more than twice as long as this.
    let digit = |place: u32| char::from(b"0123456789ABCDEF"[(c as usize >> (4 * place)) & 15]);
    let places = (u32::from(c).max(0xFFFF).ilog2() + 1).div_ceil(4);
    "U+".chars().chain((0..places).rev().map(digit)).collect()
}

/// Returns a character's Unicode name, such as `ARABIC LETTER KAF`.
pub fn character_name(c: char) -> String {
    unicode_names2::name(c).map_or_else(|| "(unnamed)".to_owned(), |name| name.collect())
}

/// Writes a code point with its name, such as `U+0643 ARABIC LETTER KAF`.
pub fn describe(c: char) -> Cow<'static, str> {
    // Unicode names are slow to look up, and the same few recur. The cache covers the scripts up to the Indic ones.
    static KNOWN: [OnceLock<String>; 0xE00] = [const { OnceLock::new() }; _];
    let spell = || code_point(c) + " " + &character_name(c);
    KNOWN.get(c as usize).map_or_else(|| spell().into(), |known| known.get_or_init(spell).into())
}

/// Writes a sequence of code points, such as `U+0073 U+0073`.
pub fn code_points(sequence: &[char]) -> String {
    let points: Vec<String> = sequence.iter().copied().map(code_point).collect();
    if points.is_empty() { "nothing".to_owned() } else { points.join(" ") }
}

/// Writes a single character with its name, or a sequence by its code points.
pub fn spell(points: &[char]) -> String {
    if let [c] = points { describe(*c).into() } else { code_points(points) }
}

/// Returns `None` for empty text, which means that the value is not known.
#[inline]
pub fn given(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

/// Writes a number in groups of three digits, such as `1,234,567`.
pub fn thousands(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// Writes a number with its noun, such as `1 name` or `2 names`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// Whether a character shows nothing, or acts on a terminal or on the text around it.
pub fn is_invisible(c: char) -> bool {
    let is_common = c.is_ascii() || ('\u{620}'..='\u{6FF}').contains(&c);
    c.is_control()
        || matches!(c, '\u{2028}' | '\u{2029}')
        || !is_common && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}

/// Whether a character can change the order of the text around it (UAX #9).
pub fn is_right_to_left(c: char) -> bool {
    let class = || CodePointMapData::<BidiClass>::new().get(c);
    !c.is_ascii()
        && matches!(class(), BidiClass::RightToLeft | BidiClass::ArabicLetter | BidiClass::ArabicNumber)
}

/// The text with each invisible character spelt out, as `<U+200C>`.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_plain = text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    if is_plain || !text.chars().any(is_invisible) {
        return text.into();
    }
    let spell = |c| if is_invisible(c) { format!("<{}>", code_point(c)) } else { c.to_string() };
    text.chars().map(spell).collect::<String>().into()
}

/// At most `limit` characters of the text, with an ellipsis where it was cut.
pub fn clip(text: &str, limit: usize) -> Cow<'_, str> {
    match (text.len() > limit).then(|| text.char_indices().nth(limit)).flatten() {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Puts a piece of the user's input in quotes, shortened and safe to show in a message.
pub fn quoted(text: &str) -> String {
    ["\"", &visible(&clip(text, 60)), "\""].concat()
}

/// Writes bytes in lower-case hexadecimal, as is usual for digests.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_in_threes() {
        let written = [0, 999, 1000, 123_456, 1_234_567].map(thousands);
        assert_eq!(written, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }

    #[test]
    fn code_points_have_four_to_six_digits() {
        let written = ['\0', 'ك', '\u{FFFF}', '\u{10000}', '\u{10FFFF}'].map(code_point);
        assert_eq!(written, ["U+0000", "U+0643", "U+FFFF", "U+10000", "U+10FFFF"]);
    }

    #[test]
    fn controls_and_bidi_overrides_are_spelt_out() {
        assert_eq!(visible("a\x1b[2J\u{202E}\u{9b}ب"), "a<U+001B>[2J<U+202E><U+009B>ب");
    }
}
