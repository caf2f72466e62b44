//! Instants, which are microseconds since 1970 in UTC, and how reports write them. `input::value::date` reads
//! them from text.

use chrono::{DateTime, SecondsFormat};

pub const SECOND: i64 = 1_000_000;
pub const DAY: i64 = 86_400 * SECOND;

/// Writes an instant as `2021-05-18T00:00:00Z`.
pub fn to_iso(instant: i64) -> String {
    let time = DateTime::from_timestamp_micros(instant);
    time.map(|time| time.to_rfc3339_opts(SecondsFormat::AutoSi, true)).unwrap_or_default()
}

/// Writes an instant's day as `2021-05-18`.
pub fn to_day(instant: i64) -> String {
    DateTime::from_timestamp_micros(instant).map(|time| time.date_naive().to_string()).unwrap_or_default()
}
