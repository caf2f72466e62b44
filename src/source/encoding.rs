//! Turns text into UTF-8. Text is UTF-8 unless something states another encoding; nothing is detected.

use std::io::{self, Read};

use encoding_rs::{Encoding, ISO_8859_6, WINDOWS_1252, WINDOWS_1256};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::Error;
use crate::hint::Hint;
use crate::text::quoted;

/// What Excel and database clients write in Arabic-speaking countries and in the West, the commonest first.
const LEGACY: [&Encoding; 3] = [WINDOWS_1256, ISO_8859_6, WINDOWS_1252];

/// The text in UTF-8. Reading fails at the end if the text was cut inside a character.
pub fn decode(text: impl Read, encoding: &'static Encoding) -> impl Read {
    let decoded = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(text);
    // The decoder loses the replacement for a last, cut character if it is asked for only a few bytes.
    WholeCharacters { decoded: io::BufReader::new(decoded), tail: [0; 3] }
}

struct WholeCharacters<R> {
    decoded: R,
    /// The last bytes that were read.
    tail: [u8; 3],
}

impl<R: Read> Read for WholeCharacters<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.decoded.read(buffer)?;
        if read == 0 && !buffer.is_empty() && self.tail == "\u{FFFD}".as_bytes() {
            return Err(cut_character());
        }
        for &byte in &buffer[read.saturating_sub(3)..read] {
            self.tail = [self.tail[1], self.tail[2], byte];
        }
        Ok(read)
    }
}

pub fn cut_character() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "the text ends inside a character")
}

/// The encoding that an XML document states in its declaration (XML 1.0 §4.3.3).
pub fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(after.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// The refusal of a line that is not UTF-8. It shows the line in several encodings, so that the user can see
/// which one makes sense.
pub fn not_utf8(line: &[u8]) -> Error {
    let shown = line[Encoding::utf8_valid_up_to(line).saturating_sub(20)..].trim_ascii();
    let mut readings = LEGACY.map(|encoding| {
        (encoding.name().to_ascii_lowercase(), encoding.decode_without_bom_handling(shown).0)
    });
    readings.sort_by_key(|(_, text)| misfits(text));
    let mut cause =
        "the line is not UTF-8; export the file as UTF-8, or name its encoding with --encoding".to_owned();
    for (name, text) in &readings {
        cause += &format!("\nas {name}: {}", quoted(text));
    }
    Error::new(cause).with_hints(readings.map(|(name, _)| Hint::new("--encoding", name)))
}

/// How unlikely a reading is: its bytes without a character, and the places where an Arabic letter touches a Latin one.
fn misfits(text: &str) -> usize {
    let is_arabic = |c: char| ('\u{600}'..='\u{6FF}').contains(&c);
    let pairs = text.chars().zip(text.chars().skip(1));
    let is_mixed = |&(one, next): &(char, char)| {
        one.is_alphabetic() && next.is_alphabetic() && is_arabic(one) != is_arabic(next)
    };
    pairs.filter(is_mixed).count() + text.matches('\u{FFFD}').count()
}
