//! What a row's `status` and `deleted` cells say. Any value that is not understood means a live name.

use hashbrown::HashMap;

use super::date::{self, OLDEST, Reading};
use crate::date::to_day;
use crate::input::lexicon::{Kind, fold};
use crate::input::options::Calendar;
use crate::input::registrations::Flags;
use crate::input::settings::Settings;

/// The statuses of RFC 5731 §2.3 and RFC 3915 §3.1 that an audit looks at. Folded, EPP's `clientHold` is also
/// Nomulus's `CLIENT_HOLD` and RDAP's `client hold`.
const STATUSES: [(&str, Flags); 6] = [
    ("clienthold", Flags::ON_HOLD),
    ("serverhold", Flags::ON_HOLD),
    ("inactive", Flags::NOT_YET_DELEGATED),
    ("pendingcreate", Flags::NOT_YET_DELEGATED),
    ("pendingdelete", Flags::LEAVING),
    ("redemptionperiod", Flags::LEAVING),
];

/// The answers for the first values of a column. Most columns have few, and each is then parsed once.
#[derive(Default)]
pub struct StatusMemo(HashMap<String, Flags>);

impl StatusMemo {
    const MOST: usize = 64;

    #[inline]
    pub fn get(&mut self, cell: &str, read: impl FnOnce(&str) -> Flags) -> Flags {
        if cell.is_empty() {
            return Flags::empty();
        }
        self.0.get(cell).copied().unwrap_or_else(|| {
            let flags = read(cell);
            if self.0.len() < Self::MOST {
                self.0.insert(cell.to_owned(), flags);
            }
            flags
        })
    }
}

/// Reads one status or several.
pub fn of_status(cell: &str) -> Flags {
    let folded = fold(cell);
    let mut flags: Flags =
        STATUSES.iter().filter(|(word, _)| folded.contains(word)).map(|&(_, flag)| flag).collect();
    // Only a whole item counts, because `not deleted` and `to_be_deleted` are live.
    let mut items = cell.split(|c: char| c.is_control() || ",،;|{}[]".contains(c));
    flags.set(Flags::DELETED, items.any(is_word_for_deleted));
    flags
}

pub fn is_word_for_deleted(text: &str) -> bool {
    Kind::DeletedStatus.has(&fold(text))
}

/// Reads a flag or a time. A date with several readings has passed only if the latest has.
pub fn of_deleted(cell: &str, settings: &Settings) -> Flags {
    let cell = cell.trim();
    let readings =
        || match (date::parse(cell, settings.options.date_format.as_deref()), settings.options.calendar) {
            (None, _) => vec![],
            (Some(Reading::Certain(instant)), _) => vec![Some(instant)],
            (Some(Reading::ByOrder { day_first, month_first, year_first }), _) => {
                vec![day_first, month_first, year_first]
            }
            (Some(Reading::ByCalendar { hijri, .. }), Some(Calendar::Hijri)) => vec![hijri],
            (Some(Reading::ByCalendar { persian, .. }), Some(Calendar::Persian)) => vec![persian],
            (Some(Reading::ByCalendar { hijri, persian }), _) => vec![hijri, persian],
        };
    // With a year of two digits, as Oracle prints it, the end of time reads as the last day of 1999.
    let is_end_of_time = |instant: i64| !date::has_whole_year(cell) && to_day(instant) == "1999-12-31";
    let is_past = || {
        let latest = readings().into_iter().flatten().max();
        latest.is_some_and(|instant| has_passed(instant, settings) && !is_end_of_time(instant))
    };
    let is_set = ["1", "1.0"].contains(&cell) || Kind::Yes.has(&fold(cell)) || is_word_for_deleted(cell);
    if is_set || is_past() { Flags::DELETED } else { Flags::empty() }
}

/// A time before 1985, such as 1970-01-01, is a database's way to say "never".
pub fn has_passed(instant: i64, settings: &Settings) -> bool {
    (OLDEST..=settings.now).contains(&instant)
}
