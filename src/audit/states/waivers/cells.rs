//! Reads the finding codes and the dates in a waiver file's cells.

use crate::code::Code;
use crate::date::DAY;
use crate::error::{Result, bail};
use crate::input::dates::{self, Reading};
use crate::text::quoted;

/// What people write in place of a code to mean every code, as an empty cell does.
const EVERY_CODE: [&str; 3] = ["all", "any", "*"];

fn code_text(text: &str) -> String {
    text.to_lowercase().replace([' ', '_'], "-")
}

/// Whether the text is a finding code, or a misspelt one.
pub fn resembles_a_code(text: &str) -> bool {
    let text = code_text(text);
    text.len() < 40
        && Code::ALL
            .iter()
            .any(|code| strsim::damerau_levenshtein(&text, code.as_str()) <= code.as_str().len() / 4)
}

pub fn means_every_code(text: &str) -> bool {
    EVERY_CODE.contains(&&code_text(text)[..])
}

pub fn parse_code(text: &str) -> Result<Code> {
    match Code::named(&code_text(text)) {
        Some(Code::UnreadableRecord) => bail!("an unreadable record cannot be waived"),
        Some(code) => Ok(code),
        None => bail!(
            "{} is not a finding code, such as variant-conflict; a rule's name goes in a column `rule`",
            quoted(text)
        ),
    }
}

pub fn read_date(text: &str, format: Option<&str>) -> Option<Reading> {
    if let Ok(instant) = dates::parse_certain(text) {
        return Some(Reading::Certain(instant));
    }
    // 31/12/9999 stands for "never", and is past the years that a dump's dates may have.
    let text = text.replace("/9999", "/2199").replace(".9999", ".2199").replace("-9999", "-2199");
    dates::parse(&text, format).or_else(|| dates::parse(&text, None))
}

/// Returns `dmy` or `mdy`, from the first date that can be read in only one of those orders.
///
/// The rule for a dump's dates of creation does not fit here. That rule also weighs the order `ymd`, and
/// needs the limit of today to rule it out; a waiver's last day such as `31/12/27` has no such limit.
pub fn day_order<'a>(mut values: impl Iterator<Item = &'a str>) -> Option<&'static str> {
    values.find_map(|text| match read_date(text, None)? {
        Reading::ByOrder { month_first: None, .. } => Some("dmy"),
        Reading::ByOrder { day_first: None, .. } => Some("mdy"),
        _ => None,
    })
}

/// The start of a date's day, in UTC.
pub fn parse_day(text: &str, format: Option<&str>) -> Result<i64> {
    let instant = match read_date(text, format) {
        Some(Reading::Certain(instant)) => instant,
        Some(Reading::ByOrder { day_first: Some(one), month_first: Some(other), .. }) if one == other => one,
        Some(Reading::ByOrder { .. }) => bail!(
            "it is open whether {} has its day or its month first; write dates as 2027-06-30, or give --date-format",
            quoted(text)
        ),
        Some(Reading::ByCalendar { .. }) | None => bail!("{} is not a date such as 2027-06-30", quoted(text)),
    };
    Ok(instant - instant.rem_euclid(DAY))
}

/// Whether a cell is a date and could be nothing else. A ticket's number, such as 45120, can also be read as
/// a spreadsheet's count of days.
pub fn is_plainly_a_date(value: &str) -> bool {
    let is_number = value.len() != "20270630".len() && value.bytes().all(|byte| byte.is_ascii_digit());
    !is_number && read_date(value, None).is_some()
}
