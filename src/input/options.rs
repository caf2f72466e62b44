//! What a caller can say about the input.

use std::sync::Arc;

use super::format::{Format, InputFormat};
use super::role::{Field, Role};
use crate::source::Progress;
use crate::words::named_enum;

named_enum! {
    /// The calendar of dates whose year is none of ours.
    #[non_exhaustive]
    pub enum Calendar {
        /// No date is in another.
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
    /// In this line or row, from 1.
    At(u64),
}

/// As `--header-line` takes it.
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
    /// The format, in place of telling it by content.
    pub format: Option<Format>,
    /// The same for any format, the later ones too. It goes before `format`.
    pub read_as: Option<InputFormat>,
    /// An encoding label, such as `windows-1256`.
    pub encoding: Option<String>,
    /// `dmy`, `mdy`, or a `strftime` pattern.
    pub date_format: Option<String>,
    /// Columns by their header or their number from 1. `none` leaves a role without one.
    pub columns: Vec<(Role, String)>,
    /// The column that has the zone of bare labels, by its header or its number from 1.
    pub zone_column: Option<String>,
    /// The column that has the id of each name's IDN table, by its header or its number from 1.
    pub table_column: Option<String>,
    /// The column that has the registrar's name beside its id, by its header or its number from 1.
    pub registrar_name_column: Option<String>,
    /// What stands between the cells of a text table: one character, `tab`, `blanks` or `none`.
    pub separator: Option<String>,
    /// Where each table has its header, in place of telling it by content.
    pub header_line: Option<HeaderLine>,
    /// The sheets to read, by name or by number from 1. For JSON, the paths of its lists of records.
    pub sheets: Vec<String>,
    /// The calendar of dates such as 1405/01/15.
    pub calendar: Option<Calendar>,
    /// Whether names are written from the TLD down.
    pub reversed: Option<bool>,
    /// Record each input's SHA-256.
    pub hash_inputs: bool,
    /// Read files instead of mapping them, for files that may change during the run.
    pub no_mmap: bool,
    /// Follow `$INCLUDE` in zone files.
    pub allow_include: bool,
    /// To watch the run from another thread, or to stop it.
    pub progress: Arc<Progress>,
    /// Bytes for each parallel task; tests make it small.
    #[doc(hidden)]
    pub chunk_size: Option<usize>,
    /// Read every zone record with the exact reader; tests compare the two.
    #[doc(hidden)]
    pub no_skim: bool,
}

impl InputOptions {
    /// The format that was given, by either field.
    pub fn forced_format(&self) -> Option<InputFormat> {
        self.read_as.or(self.format.map(InputFormat::from))
    }

    /// Every column that was named, with its role.
    pub(crate) fn named_columns(&self) -> impl Iterator<Item = (Field, &str)> {
        let more = [
            (Field::Zone, &self.zone_column),
            (Field::Table, &self.table_column),
            (Field::RegistrarName, &self.registrar_name_column),
        ];
        let more = more.into_iter().filter_map(|(field, name)| Some((field, name.as_deref()?)));
        self.columns.iter().map(|(role, name)| (Field::from(*role), name.as_str())).chain(more)
    }

    /// The role for which this column was named.
    pub(super) fn role_of(&self, column: &str) -> Option<Field> {
        self.named_columns().find(|&(_, name)| name == column).map(|(role, _)| role)
    }

    /// The column that was named for this role.
    pub(super) fn column_for(&self, role: Field) -> Option<&str> {
        self.named_columns().find(|&(given, _)| given == role).map(|(_, name)| name)
    }
}
