//! Odd things in a dump that hide no name. Each kind is told once a file.

use crate::words::{count, quoted};

#[derive(Clone, Copy)]
pub enum Doubt {
    BadDate,
    ShortRow,
    StandIn,
    StrayByte,
    NoZone,
    Reversed,
    MaybeReversed,
    OtherForm,
    OldDate,
    OtherZone,
    Turned,
}

impl Doubt {
    pub const ALL: [Self; 11] = [
        Self::BadDate,
        Self::ShortRow,
        Self::StandIn,
        Self::StrayByte,
        Self::NoZone,
        Self::Reversed,
        Self::MaybeReversed,
        Self::OtherForm,
        Self::OldDate,
        Self::OtherZone,
        Self::Turned,
    ];

    /// `text` is that of the first case.
    pub fn warning(self, text: &str, times: u64) -> String {
        let rows = count(times, "row");
        match self {
            Self::BadDate => {
                format!(
                    "the date {text} cannot be read, and counts as unknown ({rows}); --date-format may help"
                )
            }
            Self::ShortRow => {
                format!(
                    "the row of {text} has fewer cells than the header; the rest count as unknown ({rows})"
                )
            }
            Self::StandIn => format!(
                "the holder {text} is a placeholder, a privacy notice or a rounded number, and counts as unknown ({rows}); export the holders' ids, as text"
            ),
            Self::StrayByte => format!(
                "the line {text} is in another encoding than the UTF-8 around it, so its holder may not match itself elsewhere ({rows}); export it all as UTF-8"
            ),
            Self::NoZone => format!(
                "the label {text} has no zone, so it cannot collide with the names that have one ({rows}); give --origin"
            ),
            Self::OtherZone => format!(
                "the name {text} is not in the zone that its row states, and is audited without that ({rows}); export whole names, or give --column zone=none"
            ),
            Self::Turned => format!(
                "the name {text} ends in an IDN that is no TLD, and is read as an ASCII name in that zone ({rows}); if the IDN is what is registered, put its TLD after it"
            ),
            Self::OtherForm => format!(
                "the name {text} is not the one that its row has as its main form, which is audited ({rows})"
            ),
            Self::OldDate => format!(
                "the date {text} lies before 1985, so it is a placeholder and counts as unknown ({rows})"
            ),
            Self::Reversed => format!(
                "these are reversed names, such as {text}, and are read from the right ({rows}); if they are not, give --reversed no"
            ),
            Self::MaybeReversed => format!(
                "these may be reversed names, such as {text}, but are read as they stand ({rows}); if they are, give --reversed yes"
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
