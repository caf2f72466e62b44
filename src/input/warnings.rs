//! Odd values in a dump that hide no name, because the audit reports them as unknown. Each kind gets one
//! warning for each file.

use crate::text::{count, quoted};

#[derive(Clone, Copy)]
pub enum Warning {
    BadDate,
    OldDate,
    FutureDate,
    ShortRow,
    Placeholder,
}

impl Warning {
    pub const ALL: [Self; 5] =
        [Self::BadDate, Self::OldDate, Self::FutureDate, Self::ShortRow, Self::Placeholder];

    /// Words the warning. `text` is the value in the first row that drew it.
    pub fn message(self, text: &str, times: u64) -> String {
        let rows = count(times, "row");
        match self {
            Self::BadDate => {
                format!(
                    "the date {text} cannot be read, and counts as unknown ({rows}); --date-format may help"
                )
            }
            Self::OldDate => format!(
                "the date {text} lies before 1985, so it is a placeholder and counts as unknown ({rows})"
            ),
            Self::FutureDate => format!("the date {text} lies after today, and counts as unknown ({rows})"),
            Self::ShortRow => {
                format!(
                    "the row of {text} has fewer cells than the header; the rest count as unknown ({rows})"
                )
            }
            Self::Placeholder => format!(
                "the holder {text} is a placeholder, a privacy notice or a rounded number, and counts as unknown ({rows}); export the holders' ids, as text"
            ),
        }
    }
}

/// How often something was met, and the line and text of the first time.
#[derive(Default)]
pub struct Tally {
    pub times: u64,
    pub first: Option<(u64, String)>,
}

impl Tally {
    pub fn add(&mut self, line: u64, text: &str) {
        self.times += 1;
        self.first.get_or_insert_with(|| (line, quoted(text)));
    }

    /// Adds a tally whose lines count from `lines_before`.
    pub fn append(&mut self, later: &Self, lines_before: u64) {
        self.times += later.times;
        if self.first.is_none() {
            self.first = later.first.as_ref().map(|(line, text)| (lines_before + line, text.clone()));
        }
    }
}
