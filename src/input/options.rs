//! What a caller can say about the input.

use std::sync::Arc;

use super::format::Format;
use super::role::Role;
use crate::source::Progress;
use crate::table::Escape;
use crate::text::named_enum;

named_enum! {
    /// The calendar of dates whose year is not Gregorian, such as 1405/01/15.
    #[non_exhaustive]
    pub enum Calendar {
        /// All dates are Gregorian.
        Gregorian = "gregorian",
        /// The lunar calendar of Umm al-Qura.
        Hijri = "hijri",
        /// The solar calendar of Iran.
        Persian = "persian",
    }
}

/// Where a table has its header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeaderLine {
    /// Every line is a row.
    None,
    /// The header is in this line or row, counted from 1.
    At(u64),
}

/// Writes the value as `--header-line` takes it.
impl std::fmt::Display for HeaderLine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::At(line) => line.fmt(f),
        }
    }
}

/// How to read the input. Ordinary files need only the defaults.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The zone of relative names and bare labels.
    pub origin: Option<String>,
    /// The format, if it is not to be detected from the content.
    pub format: Option<Format>,
    /// An encoding label, such as `windows-1256`.
    pub encoding: Option<String>,
    /// `dmy`, `mdy`, `ymd`, or a `strftime` pattern.
    pub date_format: Option<String>,
    /// Columns by their header or their number from 1. `none` leaves a role without one.
    pub columns: Vec<(Role, String)>,
    /// What stands between the cells of a text table: one character, `tab`, `blanks` or `none`.
    pub separator: Option<String>,
    /// How a cell of a text table holds a quote, a separator or a line end.
    pub escape: Escape,
    /// Columns, sheets and files to leave out: by header, by name, or by the end of the path.
    pub ignore: Vec<String>,
    /// Where each table has its header, if that is not to be detected.
    pub header_line: Option<HeaderLine>,
    /// The sheets to read, by name or by number from 1. For JSON, the paths of its lists of records.
    pub sheets: Vec<String>,
    /// The calendar of dates such as 1405/01/15.
    pub calendar: Option<Calendar>,
    /// Whether names are written from the TLD down.
    pub reversed: Option<bool>,
    /// Record each input's SHA-256.
    pub hash_inputs: bool,
    /// Read files instead of mapping them into memory.
    pub no_mmap: bool,
    /// Follow `$INCLUDE` in zone files.
    pub allow_include: bool,
    /// Lets another thread watch the run, or stop it.
    pub progress: Arc<Progress>,
    /// The zones that a policy names, which are zones even if they are not in the root.
    pub(crate) known_zones: Vec<String>,
    /// The bytes for each parallel task. Tests make the number small.
    #[doc(hidden)]
    pub chunk_size: Option<usize>,
    /// Read every zone record with the exact reader, so that tests can compare it with the fast one.
    #[doc(hidden)]
    pub no_skim: bool,
}

impl InputOptions {
    /// Whether `--column` speaks of this role, even if only to say `none`.
    pub(crate) fn names_column_for(&self, role: Role) -> bool {
        self.columns.iter().any(|&(given, _)| given == role)
    }

    /// Whether `--column` leaves this role without a column.
    pub(crate) fn turns_off(&self, role: Role) -> bool {
        self.columns.iter().rfind(|&&(given, _)| given == role).is_some_and(|(_, name)| name == "none")
    }
}
