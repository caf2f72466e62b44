//! Dates as databases and spreadsheets write them, to microseconds since 1970 in UTC.

use arrayvec::ArrayVec;
use chrono::format::{Parsed, StrftimeItems};
use chrono::{DateTime, Datelike, NaiveDate, NaiveTime};

use crate::error::{Result, bail};
use crate::words::quoted;

pub const SECOND: i64 = 1_000_000;
pub const DAY: i64 = 86_400 * SECOND;
/// From 1900 up to 2200.
const PLAUSIBLE: std::ops::Range<i64> = -25_567 * DAY..84_006 * DAY;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// What a text can mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Certain(i64),
    /// Day and month are numbers before the year. At least one of the two is a date.
    ByOrder {
        day_first: Option<i64>,
        month_first: Option<i64>,
    },
}

/// Refuses a `--date-format` that could read nothing.
pub fn check_format(format: &str) -> Result<()> {
    if !["dmy", "mdy"].contains(&format)
        && (!format.contains('%') || StrftimeItems::new(format).parse().is_err())
    {
        bail!("--date-format {} is none of dmy, mdy and a pattern such as %d/%m/%Y", quoted(format));
    }
    Ok(())
}

/// A date in a form that has one meaning, such as `2021-05-18`.
pub fn parse_certain(text: &str) -> Result<i64> {
    let is_number = text.trim().len() != 8 && text.trim().bytes().all(|byte| byte.is_ascii_digit());
    match by_shape(text.trim()) {
        Some(Reading::Certain(instant)) if !is_number && instant >= PLAUSIBLE.start => Ok(instant),
        _ => bail!("{} is not a date such as 2021-05-18", quoted(text)),
    }
}

/// `2021-05-18T00:00:00Z`.
pub fn to_iso(instant: i64) -> String {
    DateTime::from_timestamp_micros(instant)
        .map(|time| time.to_rfc3339_opts(chrono::SecondsFormat::AutoSi, true))
        .unwrap_or_default()
}

/// `2021-05-18`.
pub fn to_day(instant: i64) -> String {
    DateTime::from_timestamp_micros(instant).map(|time| time.date_naive().to_string()).unwrap_or_default()
}

/// Whether a registration could be that old or that new. A Hijri year is not, and read as
/// Gregorian it would make every name exempt.
pub fn is_plausible(instant: i64) -> bool {
    PLAUSIBLE.contains(&instant)
}

pub fn parse(text: &str, format: Option<&str>) -> Option<Reading> {
    if !text.is_ascii() {
        let ascii = text.chars().filter(|&c| !crate::name::domain::is_bidi_mark(c)).map(|c| match c {
            '\u{660}'..='\u{669}' | '\u{6F0}'..='\u{6F9}' => char::from_digit(u32::from(c) & 15, 10),
            _ if c.is_whitespace() => Some(' '),
            _ => c.is_ascii().then_some(c),
        });
        if let Some(ascii) = ascii.collect::<Option<String>>() {
            return parse(&ascii, format);
        }
    }
    let reading = match format {
        None => by_shape(text)?,
        Some(order @ ("dmy" | "mdy")) => match by_shape(text)? {
            Reading::ByOrder { day_first, month_first } => {
                Reading::Certain(if order == "dmy" { day_first } else { month_first }?)
            }
            certain => certain,
        },
        Some(pattern) => Reading::Certain(by_pattern(text, pattern)?),
    };
    let (Reading::Certain(instant)
    | Reading::ByOrder { day_first: Some(instant), .. }
    | Reading::ByOrder { month_first: Some(instant), .. }) = reading
    else {
        return None;
    };
    is_plausible(instant).then_some(reading)
}

fn by_pattern(text: &str, pattern: &str) -> Option<i64> {
    let mut parsed = Parsed::new();
    let rest = chrono::format::parse_and_remainder(&mut parsed, text, StrftimeItems::new(pattern)).ok()?;
    let offset = parsed.offset().unwrap_or(0);
    let time = parsed
        .to_naive_datetime_with_offset(offset)
        .or_else(|_| parsed.to_naive_date().map(|date| date.and_time(NaiveTime::MIN)));
    // A pattern for the date alone still reads a time after it.
    let later = if rest.is_empty() { 0 } else { time_of_day(rest.trim_start_matches([' ', 'T']))?.0 };
    Some(time.ok()?.and_utc().timestamp_micros() - i64::from(offset) * SECOND + later)
}

fn by_shape(text: &str) -> Option<Reading> {
    let Some(colon) = text.find(':') else {
        return by_number(text).map(Reading::Certain).or_else(|| date(text, "", 0));
    };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (time, rest) = time_of_day(&text[start..])?;
    let day = &text[..start];
    date(day.strip_suffix(['T', 't']).unwrap_or(day), rest, time)
}

/// `20210518`, `20210518T101500Z`, a Unix time in any unit, or a spreadsheet's day number.
fn by_number(text: &str) -> Option<i64> {
    if text.len() == 16 && text.as_bytes()[8] == b'T' {
        return by_pattern(text, "%Y%m%dT%H%M%SZ");
    }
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

/// Takes up to `most` digits off the front.
fn digits(text: &mut &str, most: usize) -> Option<i64> {
    let (number, rest) = text.split_at(text.bytes().take(most).take_while(u8::is_ascii_digit).count());
    *text = rest;
    (!number.is_empty()).then(|| number.bytes().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')))
}

/// Takes a word off the front, in any case and after any blanks.
fn word(text: &mut &str, word: &str) -> bool {
    let found = text
        .trim_ascii_start()
        .split_at_checked(word.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(word));
    found.map(|(_, rest)| *text = rest).is_some()
}

/// `10:15:00.5 PM +03:30` as microseconds after midnight UTC, and the text after it.
fn time_of_day(mut text: &str) -> Option<(i64, &str)> {
    let text = &mut text;
    let mut hour = digits(text, 2).filter(|&hour| hour < 24)?;
    let sixty = |text: &mut &str| {
        if word(text, ":") { digits(text, 2).filter(|&number| number <= 60) } else { Some(0) }
    };
    let mut time = (sixty(text)? * 60 + sixty(text)?) * SECOND;
    if word(text, ".") {
        let length = text.len();
        time += digits(text, 6)? * 10i64.pow((6 + text.len() - length) as u32);
        digits(text, 6);
    }
    if word(text, "am") {
        hour %= 12;
    } else if word(text, "pm") {
        hour = hour % 12 + 12;
    }
    let _ = word(text, "z") || word(text, "utc") || word(text, "gmt");
    let sign = if word(text, "+") { -1 } else { i64::from(word(text, "-")) };
    if sign != 0 {
        let hours = digits(text, 2)?;
        word(text, ":");
        time += sign * (hours * 60 + digits(text, 2).unwrap_or(0)) * 60 * SECOND;
    }
    Some((time + hour * 3600 * SECOND, *text))
}

/// The day that `before` and `after` a time spell, with that time added.
fn date(before: &str, after: &str, time: i64) -> Option<Reading> {
    let (mut numbers, mut named_month) = (ArrayVec::<(u32, usize), 3>::new(), None);
    for text in [before, after] {
        for token in text.as_bytes().split(|byte| b" -/.,".contains(byte)).filter(|token| !token.is_empty()) {
            let starts =
                |name: &&str| token.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()));
            if token.len() <= 4 && token.iter().all(u8::is_ascii_digit) {
                numbers
                    .try_push((
                        token.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')),
                        token.len(),
                    ))
                    .ok()?;
            } else if !WEEKDAYS.iter().any(starts) {
                named_month = Some(MONTHS.iter().position(starts)? as u32 + 1);
            }
        }
    }
    let instant = |(year, width): (u32, usize), month, day| {
        let century = if width > 2 {
            0
        } else if year < 70 {
            2000
        } else {
            1900
        };
        let date = NaiveDate::from_ymd_opt((century + year) as i32, month, day)?;
        Some(i64::from(date.num_days_from_ce() - 719_163) * DAY + time)
    };
    match (named_month, &numbers[..]) {
        (None, &[year @ (_, 4), (month, _), (day, _)])
        | (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => {
            instant(year, month, day).map(Reading::Certain)
        }
        (None, &[(first, _), (second, _), year]) => Some(Reading::ByOrder {
            day_first: instant(year, second, first),
            month_first: instant(year, first, second),
        }),
        _ => None,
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
            ("20130314", "2013-03-14T00:00:00Z"),
            ("1363219200", "2013-03-14T00:00:00Z"),
            ("1363219200000", "2013-03-14T00:00:00Z"),
            ("41347.5", "2013-03-14T12:00:00Z"),
            ("٢٠١٣/٠٣/١٤", "2013-03-14T00:00:00Z"),
        ] {
            let Some(Reading::Certain(instant)) = parse(text, None) else { panic!("{text}") };
            assert_eq!(to_iso(instant), expected, "{text}");
        }
    }

    #[test]
    fn what_is_no_gregorian_date_is_not_guessed() {
        for text in
            ["1391/12/24", "0000-00-00", "2013-02-30", "13/13/2013", "soon", "2013-03-14 10:00 EST", "2013"]
        {
            assert_eq!(parse(text, None), None, "{text}");
        }
    }

    #[test]
    fn a_format_settles_the_order() {
        let read = |format| parse("03/04/2013 10:00", Some(format));
        assert_eq!(read("dmy"), parse("2013-04-03 10:00", None));
        assert_eq!(read("%m/%d/%Y"), parse("2013-03-04 10:00", None));
    }
}
