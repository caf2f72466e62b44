//! Reads a waiver file. A column that is missed would widen its waivers, or make them last for ever.

use std::path::Path;

use super::Waiver;
use crate::code::Code;
use crate::error::{Error, Result, bail};
use crate::input::dates::{self, DAY, Reading};
use crate::input::{InputOptions, SmallTable, read_small};
use crate::name::domain;
use crate::words::quoted;

/// A row's line and its cells.
type Row = (u64, Vec<String>);

// The usual headers in lower case, letters and digits only.
const CODE: &str = "code codes findingcode finding errorcode";
const RULE: &str = "rule rules rulename";
const REASON: &str = "reason justification comment comments note notes";
const EXPIRES: &str = "expires expiry expiration expire expireson expiresat expirydate expirationdate \
                       until validuntil validto validtill validthrough waiveduntil enddate ends end";
/// Parts of a header that make a column of dates the expiry.
const LIKE_EXPIRES: [&str; 9] =
    ["expir", "until", "till", "end", "deadline", "due", "sunset", "انته", "انقضا"];

/// The waivers, and what was odd about the file.
pub(super) fn read(path: &Path, options: &InputOptions) -> Result<(Vec<Waiver>, Vec<String>)> {
    let (SmallTable { headers, rows }, mut doubts) = read_small(path)?;
    let sheet = Sheet { headers, rows };
    let (columns, about_columns) = Columns::find(&sheet)?;
    doubts.extend(about_columns);
    let origin = options.origin.as_deref().and_then(|origin| domain::normalise(origin).ok());
    let date_format = day_order(sheet.values(columns.expires)).or(options.date_format.as_deref());
    let waivers = sheet
        .rows
        .iter()
        .map(|row| columns.waiver(row, origin.as_deref(), date_format).map_err(|error| error.at_line(row.0)));
    Ok((waivers.collect::<Result<_>>()?, doubts))
}

struct Sheet {
    headers: Vec<String>,
    rows: Vec<Row>,
}

impl Sheet {
    /// The column with the first of these headers that the file has.
    fn column(&self, headers: &str) -> Option<usize> {
        headers.split(' ').find_map(|wanted| self.headers.iter().position(|header| header == wanted))
    }

    fn values(&self, column: Option<usize>) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |row| cell(row, column))
    }

    fn holds_only(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(Some(column)).next().is_some() && self.values(Some(column)).all(test)
    }
}

fn cell(row: &Row, column: Option<usize>) -> Option<&str> {
    Some(domain::trim(row.1.get(column?)?)).filter(|cell| !cell.is_empty())
}

struct Columns {
    domain: Option<usize>,
    code: Option<usize>,
    rule: Option<usize>,
    reason: Option<usize>,
    expires: Option<usize>,
}

impl Columns {
    /// By their headers, and failing that by what they hold.
    fn find(sheet: &Sheet) -> Result<(Self, Vec<String>)> {
        let holds_codes = |column| sheet.holds_only(column, |value| parse_code(value).is_ok());
        let mut columns = Self {
            domain: sheet.column("domain"),
            // A column `finding` may as well describe it.
            code: sheet
                .column(CODE)
                .filter(|&column| sheet.headers[column] != "finding" || holds_codes(column)),
            rule: sheet.column(RULE),
            reason: sheet.column(REASON),
            expires: sheet.column(EXPIRES),
        };
        let mut doubts = Vec::new();
        for (column, header) in sheet.headers.iter().enumerate() {
            if columns.has(column) || header.is_empty() && sheet.values(Some(column)).next().is_none() {
                continue;
            }
            let name = quoted(header);
            let holds_dates = sheet.holds_only(column, |value| read_date(value, None).is_some());
            let is_like_expires = LIKE_EXPIRES.iter().any(|part| header.contains(part));
            if columns.code.is_none() && holds_codes(column) {
                columns.code = Some(column);
                doubts.push(format!("the column {name} holds finding codes, and is taken as `code`"));
            } else if columns.expires.is_none() && holds_dates && is_like_expires {
                columns.expires = Some(column);
                doubts.push(format!("the column {name} is taken as `expires`"));
            } else if header.contains("code") || header.contains("expir") {
                bail!("the column {name} is none of domain, code, rule, reason, expires; rename it");
            } else if columns.expires.is_none() && holds_dates {
                doubts.push(format!(
                    "the column {name} holds dates, yet no waiver expires; if it is the last day, rename it to `expires`"
                ));
            } else {
                doubts.push(format!(
                    "the column {name} is none of domain, code, rule, reason, expires, and is not read"
                ));
            }
        }
        Ok((columns, doubts))
    }

    fn has(&self, column: usize) -> bool {
        [self.domain, self.code, self.rule, self.reason, self.expires].contains(&Some(column))
    }

    fn waiver(&self, row: &Row, origin: Option<&str>, date_format: Option<&str>) -> Result<Waiver> {
        let typed = cell(row, self.domain).unwrap_or_default();
        let name = domain::normalise(typed)
            .map_err(|why| Error::new(format!("the name {} {why}", quoted(typed))))?;
        let last_day = cell(row, self.expires).map(|text| parse_day(text, date_format)).transpose()?;
        Ok(Waiver {
            line: row.0,
            domain: match origin {
                Some(origin) if !name.contains('.') => domain::join(&name, origin),
                _ => name,
            },
            code: cell(row, self.code).map(parse_code).transpose()?,
            rule: cell(row, self.rule).map(str::to_owned),
            reason: cell(row, self.reason).map(str::to_owned),
            expires: last_day.and_then(|day| Some(dates::to_iso(day).split_once('T')?.0.to_owned())),
            last_day,
        })
    }
}

fn parse_code(text: &str) -> Result<Code> {
    match Code::named(&text.to_lowercase().replace([' ', '_'], "-")) {
        Some(Code::UnreadableRecord) => bail!("an unreadable record cannot be waived"),
        Some(code) => Ok(code),
        None => bail!(
            "{} is not a finding code, such as variant-conflict; a rule's name goes in a column `rule`",
            quoted(text)
        ),
    }
}

fn read_date(text: &str, format: Option<&str>) -> Option<Reading> {
    if let Ok(instant) = dates::parse_certain(text) {
        return Some(Reading::Certain(instant));
    }
    // 31/12/9999 stands for "never", and is past the years that a dump's dates may have.
    let text = text.replace("/9999", "/2199").replace(".9999", ".2199").replace("-9999", "-2199");
    dates::parse(&text, format).or_else(|| dates::parse(&text, None))
}

/// `dmy` or `mdy`, if some date of the column can be read only so.
fn day_order<'a>(mut values: impl Iterator<Item = &'a str>) -> Option<&'static str> {
    values.find_map(|text| match read_date(text, None)? {
        Reading::ByOrder { month_first: None, .. } => Some("dmy"),
        Reading::ByOrder { day_first: None, .. } => Some("mdy"),
        _ => None,
    })
}

/// The start of a date's day, in UTC.
fn parse_day(text: &str, format: Option<&str>) -> Result<i64> {
    let instant = match read_date(text, format) {
        Some(Reading::Certain(instant)) => instant,
        Some(Reading::ByOrder { day_first: Some(one), month_first: Some(other) }) if one == other => one,
        Some(Reading::ByOrder { .. }) => bail!(
            "it is open whether {} has its day or its month first; write dates as 2027-06-30, or give --date-format",
            quoted(text)
        ),
        None => bail!("{} is not a date such as 2027-06-30", quoted(text)),
    };
    Ok(instant - instant.rem_euclid(DAY))
}
