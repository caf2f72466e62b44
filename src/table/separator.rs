//! What stands between the cells of a text table, and how a cell escapes that.

use std::fmt;

use crate::error::{Result, bail};
use crate::text::{named_enum, quoted};

named_enum! {
    /// How a cell of a text table holds a quote, a separator or a line end.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Escape {
        /// The cell is quoted, and a quote in it is doubled (RFC 4180).
        #[default]
        Quote = "quote",
        /// Each such character stands behind a backslash, as in the text formats of PostgreSQL and MySQL.
        Backslash = "backslash",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// Each line is one cell.
    None,
    /// Any run of spaces and tabs separates. Values have blanks too, so only `--separator` chooses this.
    Blanks,
    Character(char),
}

impl Separator {
    /// The separators that are tried. U+0001 is Hive's.
    pub fn usual() -> impl Iterator<Item = Self> {
        ",\t;|\u{1}،؛".chars().map(Self::Character).chain([Self::None])
    }

    pub fn parse(text: &str) -> Result<Self> {
        Ok(match (text, text.parse()) {
            ("none", _) => Self::None,
            ("blanks", _) => Self::Blanks,
            ("tab" | "\\t", _) => Self::Character('\t'),
            (_, Ok(character)) if !"\"\r\n".contains(character) => Self::Character(character),
            _ => bail!(
                "the separator {} is none of tab, blanks, none and one character that can separate cells",
                quoted(text)
            ),
        })
    }
}

/// Writes the separator as [`Separator::parse`] takes it.
impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Blanks => f.write_str("blanks"),
            Self::Character('\t') => f.write_str("tab"),
            Self::Character(character) => character.fmt(f),
        }
    }
}
