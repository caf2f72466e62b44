//! Names whose UTF-8 was once read in a legacy encoding, and saved that way.

use encoding_rs::{
    Encoding, MACINTOSH, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
};

use crate::name::idna2008;
use crate::text::quoted;

/// The defaults of spreadsheets and database clients.
const MISREADINGS: [&Encoding; 7] =
    [WINDOWS_1252, WINDOWS_1256, WINDOWS_1251, WINDOWS_1250, WINDOWS_1254, WINDOWS_1255, MACINTOSH];

/// A name that was decoded twice. It prints as the rest of a sentence about the name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("was decoded twice: it is {} in UTF-8, read as {encoding}; export it again, and set the encoding to UTF-8 wherever it is opened", quoted(.meant))]
pub struct Mojibake {
    meant: String,
    encoding: &'static str,
}

pub fn check(typed: &str) -> Result<(), Mojibake> {
    // Some short words, such as سگ, are UTF-8 by chance. What may be registered is taken at its word.
    if typed.is_ascii() || typed.chars().all(|c| c.is_ascii() || idna2008::permits(c)) {
        return Ok(());
    }
    let has_only_letters = typed.chars().all(|c| c.is_ascii() || c.is_alphabetic());
    let latin_1 = typed.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<u8>>>();
    let encoded = MISREADINGS.iter().map(|encoding| {
        let (bytes, _, is_lossy) = encoding.encode(typed);
        (encoding.name(), (!is_lossy).then(|| bytes.into_owned()))
    });
    for (encoding, bytes) in encoded.chain([("ISO-8859-1", latin_1)]) {
        let Some(meant) = bytes.and_then(|bytes| String::from_utf8(bytes).ok()) else { continue };
        // So are a few in capitals, such as Ні.
        let is_chance = has_only_letters
            && meant.chars().filter(|c| !c.is_ascii()).count() < 3
            && !typed.contains(['Ã', 'Å']);
        if !is_chance {
            return Err(Mojibake { meant, encoding });
        }
    }
    Ok(())
}
