//! Reads the time of day within a date, with its offset from UTC.

use crate::date::SECOND;

/// No place on earth is further from UTC, in minutes.
pub const MAX_OFFSET: i64 = 14 * 60;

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

/// Reads `10:15:00.5 PM +03:30` as microseconds after midnight UTC, and returns the text after it too.
pub fn time_of_day(mut text: &str) -> Option<(i64, &str)> {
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
        time += sign * offset_minutes(text)? * 60 * SECOND;
    }
    Some((time + hour * 3600 * SECOND, *text))
}

/// Takes `3`, `03`, `3:30` or `0330` off the front. `330` is none of these: it might be 33 hours.
fn offset_minutes(text: &mut &str) -> Option<i64> {
    let width = text.bytes().take_while(u8::is_ascii_digit).count();
    let hours = digits(text, 2).filter(|_| matches!(width, 1 | 2 | 4))?;
    let minutes = if width == 4 || word(text, ":") { digits(text, 2)? } else { 0 };
    Some(hours * 60 + minutes).filter(|&offset| minutes < 60 && offset <= MAX_OFFSET)
}
