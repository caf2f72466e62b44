//! Reads dates as databases and spreadsheets write them, into microseconds since 1970 in UTC.

use arrayvec::ArrayVec;
use chrono::format::{Parsed, StrftimeItems};
use chrono::{Datelike, NaiveDate, NaiveTime};
use icu_calendar::Date;
use icu_calendar::cal::Hijri;

use super::time_of_day::{MAX_OFFSET, time_of_day};
use crate::date::{DAY, SECOND, to_iso};
use crate::error::{Result, bail};
use crate::input::lexicon::{Kind, fold};
use crate::input::options::Calendar;
use crate::text::quoted;

/// The instants that can be a date at all: from 1900 up to 2200.
const PLAUSIBLE: std::ops::Range<i64> = -25_567 * DAY..84_006 * DAY;
/// The years that are taken for Hijri or Persian ones.
const OTHER_YEARS: std::ops::Range<u32> = 1300..1500;
/// 1970-01-01, counted from 0001-01-01 as day 1.
const EPOCH: i64 = 719_163;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// The orders of day, month and year, as `--date-format` names them.
pub const ORDERS: [&str; 3] = ["dmy", "mdy", "ymd"];
/// What Go, PostgreSQL and Oracle print by default, where the offset is not at the time's end or the time has
/// dots, and then ISO 8601's basic form.
const PATTERNS: [&str; 10] = [
    "%Y-%m-%d %H:%M:%S%.f %z %Z",
    "%a %b %d %H:%M:%S%.f %Y %#z",
    "%d-%b-%y %I.%M.%S%.f %p %:z",
    "%d-%b-%Y %I.%M.%S%.f %p %:z",
    "%d-%b-%y %H.%M.%S%.f %:z",
    "%d-%b-%Y %H.%M.%S%.f %:z",
    "%Y%m%dT%H%M%S%.f%#z",
    "%Y%m%dT%H%M%S%.f",
    "%Y%m%dT%H%M%#z",
    "%Y%m%dT%H%M",
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// 1985-01-01. No name is older, so an earlier date is a placeholder.
pub const OLDEST: i64 = 5479 * DAY;

/// What a text can mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Certain(i64),
    /// Nothing in the three numbers says which is the day, the month and the year. At least one reading is a date.
    ByOrder {
        day_first: Option<i64>,
        month_first: Option<i64>,
        /// This reading exists only where the year has two digits.
        year_first: Option<i64>,
    },
    /// The year is not Gregorian, and the text does not name its calendar. At least one reading is a date.
    ByCalendar {
        hijri: Option<i64>,
        persian: Option<i64>,
    },
}

/// Refuses a `--date-format` that could read nothing.
pub fn check_format(format: &str) -> Result<()> {
    if !ORDERS.contains(&format) && (!format.contains('%') || StrftimeItems::new(format).parse().is_err()) {
        bail!("--date-format {} is none of dmy, mdy, ymd and a pattern such as %d/%m/%Y", quoted(format));
    }
    Ok(())
}

/// Reads a date in a form that has only one meaning, such as `2021-05-18`.
pub fn parse_certain(text: &str) -> Result<i64> {
    let is_number = text.trim().len() != 8 && text.trim().bytes().all(|byte| byte.is_ascii_digit());
    match by_shape(text.trim(), false) {
        Some(Reading::Certain(instant)) if !is_number && instant >= PLAUSIBLE.start => Ok(instant),
        _ => bail!("{} is not a date such as 2021-05-18", quoted(text)),
    }
}

/// Whether an instant lies between 1900 and 2200. A Hijri year that was stored as a Gregorian one does not.
pub fn is_plausible(instant: i64) -> bool {
    PLAUSIBLE.contains(&instant)
}

/// Whether the text has four digits in a row.
pub fn has_whole_year(text: &str) -> bool {
    text.split(|c: char| !c.is_numeric()).any(|number| number.chars().count() >= 4)
}

/// The calendar that a folded word names.
pub fn calendar_named(word: &str) -> Option<Calendar> {
    let kinds = [
        (Kind::Hijri, Calendar::Hijri),
        (Kind::Persian, Calendar::Persian),
        (Kind::Gregorian, Calendar::Gregorian),
    ];
    kinds.into_iter().find(|(kind, _)| kind.has(word)).map(|(_, calendar)| calendar)
}

pub fn parse(text: &str, format: Option<&str>) -> Option<Reading> {
    if format.is_none()
        && let Some(instant) = in_iso_form(text.as_bytes())
    {
        return Some(Reading::Certain(instant));
    }
    let text = if text.is_ascii() { text } else { &with_ascii_digits(text) };
    let reading = match format {
        None => by_shape(text, false).or_else(|| by_usual_pattern(text))?,
        Some(order) if ORDERS.contains(&order) => {
            match by_shape(text, order == "mdy").or_else(|| by_usual_pattern(text))? {
                Reading::ByOrder { day_first, month_first, year_first } => Reading::Certain(
                    [day_first, month_first, year_first][ORDERS.iter().position(|&own| own == order)?]?,
                ),
                other => other,
            }
        }
        Some(pattern) => by_shape(&to_iso(by_pattern(text, pattern)?), false)?,
    };
    let instant = match reading {
        Reading::Certain(instant) => instant,
        Reading::ByOrder { day_first, month_first, year_first } => {
            day_first.or(month_first).or(year_first)?
        }
        Reading::ByCalendar { hijri, persian } => hijri.or(persian)?,
    };
    is_plausible(instant).then_some(reading)
}

/// The fast path for `2021-05-18` and `2021-05-18T10:15:00Z`, which most dumps have.
#[inline]
fn in_iso_form(text: &[u8]) -> Option<i64> {
    let number = |at: usize| {
        let [tens, ones] = [text[at], text[at + 1]].map(|digit| u32::from(digit.wrapping_sub(b'0')));
        (tens < 10 && ones < 10).then_some(tens * 10 + ones)
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _, time @ ..] = text else { return None };
    let day = NaiveDate::from_ymd_opt((number(0)? * 100 + number(2)?) as i32, number(5)?, number(8)?)?;
    let time = match time {
        [] => NaiveTime::MIN,
        [b'T' | b' ', _, _, b':', _, _, b':', _, _] | [b'T', _, _, b':', _, _, b':', _, _, b'Z'] => {
            NaiveTime::from_hms_opt(number(11)?, number(14)?, number(17)?)?
        }
        _ => return None,
    };
    Some(day.and_time(time).and_utc().timestamp_micros()).filter(|&instant| is_plausible(instant))
}

/// The text with ASCII digits and commas, and a blank between a number and an Arabic word.
fn with_ascii_digits(text: &str) -> String {
    let mut plain = String::new();
    for c in text.chars().filter(|&c| !crate::name::domain::is_bidi_mark(c)) {
        match c {
            '\u{660}'..='\u{669}' | '\u{6F0}'..='\u{6F9}' => {
                plain.extend(char::from_digit(u32::from(c) & 15, 10))
            }
            _ if c.is_whitespace() || c == '،' => plain.push(' '),
            _ if !c.is_ascii() && plain.ends_with(|last: char| last.is_ascii_digit()) => {
                plain.extend([' ', c])
            }
            _ => plain.push(c),
        }
    }
    // After a time, these letters stand for morning and evening.
    match plain
        .rsplit_once(' ')
        .filter(|(before, _)| before.rsplit(' ').next().is_some_and(|last| last.contains(':')))
    {
        Some((time, "ص" | "ق.ظ")) => format!("{time} am"),
        Some((time, "م" | "ب.ظ")) => format!("{time} pm"),
        _ => plain,
    }
}

fn by_usual_pattern(text: &str) -> Option<Reading> {
    // Go adds its monotonic clock to a time that it has just taken.
    let text = text.split(" m=").next()?;
    PATTERNS.iter().find_map(|pattern| by_pattern(text, pattern)).map(Reading::Certain)
}

fn by_pattern(text: &str, pattern: &str) -> Option<i64> {
    let mut parsed = Parsed::new();
    let rest = chrono::format::parse_and_remainder(&mut parsed, text, StrftimeItems::new(pattern)).ok()?;
    let offset =
        Some(parsed.offset().unwrap_or(0)).filter(|offset| i64::from(offset.abs()) <= MAX_OFFSET * 60)?;
    let time = parsed
        .to_naive_datetime_with_offset(offset)
        .or_else(|_| parsed.to_naive_date().map(|date| date.and_time(NaiveTime::MIN)));
    // A pattern for the date alone still reads a time after it.
    let later = if rest.is_empty() { 0 } else { time_of_day(rest.trim_start_matches([' ', 'T']))?.0 };
    Some(time.ok()?.and_utc().timestamp_micros() - i64::from(offset) * SECOND + later)
}

/// `is_month_first` speaks of the dates of other calendars, which are otherwise written day first.
fn by_shape(text: &str, is_month_first: bool) -> Option<Reading> {
    let Some(colon) = text.find(':') else {
        // Persian systems keep 1391/12/24 as a number.
        if text.len() == 8
            && text.starts_with('1')
            && text < "15"
            && text.bytes().all(|byte| byte.is_ascii_digit())
        {
            return date(&[&text[..4], &text[4..6], &text[6..]], 0, false);
        }
        // Oracle writes a time as 10.15.00.000000.
        let in_dotted_time = || {
            let (day, time) = text.split_once(' ').filter(|(_, time)| time.matches('.').count() > 1)?;
            by_shape(&format!("{day} {}", time.replacen('.', ":", 2)), is_month_first)
        };
        let plain = by_number(text).map(Reading::Certain).or_else(|| date(&[text], 0, is_month_first));
        return plain.or_else(in_dotted_time);
    };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (time, rest) = time_of_day(&text[start..])?;
    let day = &text[..start];
    date(&[day.strip_suffix(['T', 't']).unwrap_or(day), rest], time, is_month_first)
}

/// Reads `20210518`, a Unix time in any unit, or a spreadsheet's day number.
fn by_number(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let number: i64 = whole.parse().ok().filter(|_| is_number(whole) && is_number(fraction))?;
    match whole.len() {
        5 => Some(((text.parse::<f64>().ok()? - 25_569.0) * 86_400.0).round() as i64 * SECOND),
        8 => by_pattern(whole, "%Y%m%d"),
        9 | 10 => Some(number * SECOND),
        12 if whole.starts_with("20") => by_pattern(whole, "%Y%m%d%H%M"),
        12 | 13 => Some(number * 1000),
        14 => by_pattern(whole, "%Y%m%d%H%M%S"),
        15 | 16 => Some(number),
        18 | 19 => Some(number / 1000),
        _ => None,
    }
}

/// The numbers of a date, each with how many digits it has, and what its words say.
#[derive(Default)]
struct Tokens {
    numbers: ArrayVec<(u32, usize), 3>,
    month: Option<u32>,
    calendar: Option<Calendar>,
}

fn tokens(pieces: &[&str]) -> Option<Tokens> {
    let (mut found, mut month_words) = (Tokens::default(), String::new());
    let words = pieces.iter().flat_map(|piece| piece.as_bytes().split(|byte| b" -/.,".contains(byte)));
    for token in words.filter(|token| !token.is_empty()) {
        let starts =
            |name: &&str| token.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()));
        if token.len() <= 4 && token.iter().all(u8::is_ascii_digit) {
            let number = token.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
            found.numbers.try_push((number, token.len())).ok()?;
        } else if let Some(month) = MONTHS.iter().position(starts) {
            found.month = Some(month as u32 + 1);
        } else if !WEEKDAYS.iter().any(starts) {
            let word = Some(fold(str::from_utf8(token).ok()?)).filter(|word| !word.is_empty())?;
            match calendar_named(&word) {
                Some(calendar) => found.calendar = Some(calendar),
                None if Kind::DateFillers.has(&word) => {}
                None => month_words += &word,
            }
        }
    }
    if !month_words.is_empty() {
        let kinds = [
            (Kind::Months, Calendar::Gregorian),
            (Kind::HijriMonths, Calendar::Hijri),
            (Kind::PersianMonths, Calendar::Persian),
        ];
        let (place, calendar) =
            kinds.into_iter().find_map(|(kind, calendar)| Some((kind.place(&month_words)?, calendar)))?;
        found.month = Some(place as u32 % 12 + 1);
        found.calendar = Some(calendar);
    }
    Some(found)
}

/// The day that the text around a time spells, with that time added.
fn date(pieces: &[&str], time: i64, is_month_first: bool) -> Option<Reading> {
    let Tokens { numbers, month, calendar } = tokens(pieces)?;
    let instant = |calendar, (year, width): (u32, usize), month: u32, day: u32| {
        let century = match width {
            ..3 if year < 70 => 2000,
            ..3 => 1900,
            _ => 0,
        };
        let (year, short_month, short_day) =
            ((century + year) as i32, u8::try_from(month).ok()?, u8::try_from(day).ok()?);
        let days = match calendar {
            Calendar::Gregorian => i64::from(NaiveDate::from_ymd_opt(year, month, day)?.num_days_from_ce()),
            Calendar::Persian => {
                Date::try_new_persian(year, short_month, short_day).ok()?.to_rata_die().to_i64_date()
            }
            Calendar::Hijri => {
                let date =
                    Date::try_new_hijri_with_calendar(year, short_month, short_day, Hijri::new_umm_al_qura());
                date.ok()?.to_rata_die().to_i64_date()
            }
        };
        Some((days - EPOCH) * DAY + time)
    };
    let is_ours = |(year, _): (u32, usize)| !OTHER_YEARS.contains(&year);
    let (year, month, day) = match (month, &numbers[..]) {
        (None, &[year @ (_, 4), (month, _), (day, _)])
        | (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => (year, month, day),
        (None, &[(first, width), (second, _), year])
            if is_ours(year) && calendar.is_none_or(|named| named == Calendar::Gregorian) =>
        {
            let [day_first, month_first] = [(second, first), (first, second)]
                .map(|(month, day)| instant(Calendar::Gregorian, year, month, day));
            let year_first = instant(Calendar::Gregorian, (first, width), second, year.0)
                .filter(|_| width == 2 && year.1 <= 2);
            return Some(Reading::ByOrder { day_first, month_first, year_first });
        }
        (None, &[(month, _), (day, _), year]) if is_month_first => (year, month, day),
        (None, &[(day, _), (month, _), year]) => (year, month, day),
        _ => return None,
    };
    match calendar.or(is_ours(year).then_some(Calendar::Gregorian)) {
        Some(calendar) => instant(calendar, year, month, day).map(Reading::Certain),
        None => {
            let [hijri, persian] =
                [Calendar::Hijri, Calendar::Persian].map(|calendar| instant(calendar, year, month, day));
            Some(Reading::ByCalendar { hijri, persian })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_forms_give_one_instant() {
        for (text, expected) in [
            ("2013-03-14", "2013-03-14T00:00:00Z"),
            ("2013/3/14 9:05", "2013-03-14T09:05:00Z"),
            ("2013-03-14T22:00:00.5Z", "2013-03-14T22:00:00.500Z"),
            ("2013-03-14 01:00:00.123456789+03:30", "2013-03-13T21:30:00.123456Z"),
            ("2013-03-14 10:00:00-05", "2013-03-14T15:00:00Z"),
            ("14-OCT-13", "2013-10-14T00:00:00Z"),
            ("March 14, 2013 12:30 AM", "2013-03-14T00:30:00Z"),
            ("Thu Mar 14 10:00:00 UTC 2013", "2013-03-14T10:00:00Z"),
            ("Thu, 14 Mar 2013 10:00:00 +0100", "2013-03-14T09:00:00Z"),
            ("14-MAR-13 10.15.00.000000 PM", "2013-03-14T22:15:00Z"),
            ("پنج‌شنبه ۲۴ اسفند ماه ۱۳۹۱ ساعت ۲:۳۰ ب.ظ", "2013-03-14T14:30:00Z"),
            ("14-MAR-13 10.15.00.000000000 PM +03:00", "2013-03-14T19:15:00Z"),
            ("2013-03-14 10:15:00.5 +0330 +0330 m=+0.01", "2013-03-14T06:45:00.500Z"),
            ("2013-03-14 10:15:00 +0000 UTC", "2013-03-14T10:15:00Z"),
            ("Thu Mar 14 10:15:00 2013 -05", "2013-03-14T15:15:00Z"),
            ("20130314T101500Z", "2013-03-14T10:15:00Z"),
            ("20130314T101500+0330", "2013-03-14T06:45:00Z"),
            ("20130314", "2013-03-14T00:00:00Z"),
            ("1363219200", "2013-03-14T00:00:00Z"),
            ("1363219200000", "2013-03-14T00:00:00Z"),
            ("41347.5", "2013-03-14T12:00:00Z"),
            ("٢٠١٣/٠٣/١٤", "2013-03-14T00:00:00Z"),
            ("الخميس، ١٤ آذار ٢٠١٣م", "2013-03-14T00:00:00Z"),
            ("14 كانون الثاني 2013 2:30 م", "2013-01-14T14:30:00Z"),
            ("1434/05/02هـ", "2013-03-14T00:00:00Z"),
            ("2 جمادى الأولى 1434", "2013-03-14T00:00:00Z"),
            ("۲۴ اسفند ۱۳۹۱", "2013-03-14T00:00:00Z"),
            ("1391/12/24 ه.ش", "2013-03-14T00:00:00Z"),
        ] {
            let Some(Reading::Certain(instant)) = parse(text, None) else { panic!("{text}") };
            assert_eq!(to_iso(instant), expected, "{text}");
        }
    }

    #[test]
    fn what_is_no_date_is_not_guessed() {
        for text in [
            "1391/13/24",
            "0000-00-00",
            "2013-02-30",
            "13/13/2013",
            "soon",
            "2013-03-14 10:00+330",
            "2013-03-14 10:00+33",
            "2013-03-14 10:00 EST",
            "2013",
        ] {
            assert_eq!(parse(text, None), None, "{text}");
        }
    }

    #[test]
    fn the_quick_way_gives_what_the_general_one_does() {
        let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let mut text = b"2012-02-28T10:59:59Z"[..[10, 19, 20][rng.usize(..3)]].to_vec();
            for _ in 0..2 {
                let at = rng.usize(..text.len());
                text[at] = rng.choice(*b"0123469 -:").unwrap();
            }
            if let Some(instant) = in_iso_form(&text) {
                assert_eq!(by_shape(str::from_utf8(&text).unwrap(), false), Some(Reading::Certain(instant)));
                read += 1;
            }
        }
        assert!(read > 1000);
    }

    #[test]
    fn a_format_settles_the_order() {
        let read = |format| parse("03/04/2013 10:00", Some(format));
        assert_eq!(read("dmy"), parse("2013-04-03 10:00", None));
        assert_eq!(read("%m/%d/%Y"), parse("2013-03-04 10:00", None));
    }
}
