//! Reads a waiver file. A column that is missed would widen its waivers, or make them last for ever.

use std::path::Path;

use hashbrown::HashMap;

use super::Waiver;
use crate::code::Code;
use crate::date::{self, DAY};
use crate::error::{Error, Result, bail};
use crate::input::dates::{self, Reading};
use crate::input::{InputOptions, SmallTable, read_small};
use crate::name::domain;
use crate::text::{count, quoted};

/// A row's line and its cells.
type WaiverRow = (u64, Vec<String>);

// The usual headers in lower case, letters and digits only.
const CODE: &str = "code codes findingcode errorcode finding findings findingtype error errors errortype";
const RELATED: &str = "relateddomain relatedname related";
const RULE: &str = "rule rules rulename";
const REASON: &str = "reason justification comment comments note notes";
const EXPIRES: &str = "expires expiry expiration expire expireson expiresat expirydate expirationdate \
                       until validuntil validto validtill validthrough waiveduntil enddate ends end";
/// What people write in place of a code, to say what an empty cell does.
const EVERY_CODE: [&str; 3] = ["all", "any", "*"];
/// Parts of a header that make a column's dates the expiry.
const LIKE_EXPIRES: [&str; 11] = [
    "expir",
    "until",
    "till",
    "thru",
    "through",
    "deadline",
    "sunset",
    "lastday",
    "validto",
    "انته",
    "انقضا",
];
/// These do so only at its start or end, as they are within many words.
const SHORT_LIKE_EXPIRES: [&str; 3] = ["end", "ends", "due"];

/// Headers of a column that may switch a row off. Each may also start with `is`.
const SWITCHES: &str =
    "state active inactive approved approval valid decision deleted حاله الحاله وضعيت فعال نشط";
/// Any header that has one of these parts may do so too.
const LIKE_SWITCHES: &str = "status enabled disabled revoked rejected withdrawn cancel suspended";
/// A header that is one of these with `on`, `at` or `date`, or alone, is about a day that has passed.
const PAST_EVENTS: &str = "approved approval granted grant created added decided decision issued requested \
                           reviewed signed updated modified amended";

/// A waiver file.
pub struct Read {
    pub waivers: Vec<Waiver>,
    /// What was odd about it.
    pub warnings: Vec<String>,
    /// `None` unless it is a table of text.
    pub form: Option<Form>,
}

/// How a waiver file of text is written, for adding to it.
pub struct Form {
    pub separator: char,
    pub header_line: u64,
    /// What each column is read as, by the header that we would give it.
    pub columns: Vec<Option<&'static str>>,
    /// How many cells the row in each line has.
    pub widths: HashMap<u64, usize>,
}

impl Form {
    pub fn with_columns(columns: &[&'static str]) -> Self {
        Self {
            separator: ',',
            header_line: 1,
            columns: columns.iter().copied().map(Some).collect(),
            widths: HashMap::new(),
        }
    }
}

pub fn read(path: &Path, options: &InputOptions) -> Result<Read> {
    let (SmallTable { headers, rows, text_form }, mut warnings) = read_small(path)?;
    let sheet = WaiverSheet { headers, rows };
    let (columns, about_columns) = WaiverColumns::find(&sheet)?;
    // The rows of a workbook or of JSON end at their last value, so only text shows a cut.
    if text_form.is_some() {
        sheet.refuse_cut_row()?;
    }
    warnings.extend(about_columns);
    let origin = options.origin.as_deref().and_then(|origin| domain::normalise(origin).ok());
    let expiries = columns.expires.iter().chain(&columns.more_expiries);
    let date_format =
        day_order(expiries.flat_map(|&column| sheet.values(Some(column)))).or(options.date_format.as_deref());
    let waivers = sheet
        .rows
        .iter()
        .map(|row| columns.waiver(row, origin.as_deref(), date_format).map_err(|error| error.at_line(row.0)));
    let form = text_form.map(|(separator, header_line)| Form {
        separator,
        header_line,
        columns: (0..sheet.headers.len()).map(|column| columns.name_of(column)).collect(),
        widths: sheet.rows.iter().map(|(line, cells)| (*line, cells.len())).collect(),
    });
    Ok(Read { waivers: waivers.collect::<Result<_>>()?, warnings, form })
}

struct WaiverSheet {
    headers: Vec<String>,
    rows: Vec<WaiverRow>,
}

impl WaiverSheet {
    /// A file that was cut short has lost the cells that narrow its last waiver.
    fn refuse_cut_row(&self) -> Result<()> {
        let width = self.headers.iter().rposition(|header| !header.is_empty()).map_or(0, |last| last + 1);
        match self.rows.last() {
            Some((line, cells)) if cells.len() < width => Err(Error::new(format!(
                "the last row has {} and the header has {width}, so the file may be cut short; restore the file, or add a separator for each empty cell",
                count(cells.len() as u64, "cell")
            ))
            .at_line(*line)),
            _ => Ok(()),
        }
    }

    /// The column with the first of these headers that the file has.
    fn column(&self, headers: &str) -> Option<usize> {
        headers.split(' ').find_map(|wanted| self.headers.iter().position(|header| header == wanted))
    }

    fn values(&self, column: Option<usize>) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |row| cell(row, column))
    }

    fn holds_any(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(Some(column)).any(test)
    }
}

fn cell(row: &WaiverRow, column: Option<usize>) -> Option<&str> {
    Some(domain::trim(row.1.get(column?)?)).filter(|cell| !cell.is_empty())
}

struct WaiverColumns {
    domain: Option<usize>,
    /// Only for people to read.
    u_label: Option<usize>,
    code: Option<usize>,
    related_domain: Option<usize>,
    rule: Option<usize>,
    reason: Option<usize>,
    expires: Option<usize>,
    registrant: Option<usize>,
    related_registrant: Option<usize>,
    /// Columns under other headers. Of the latter, only the cells count that are a date.
    more_codes: Vec<usize>,
    more_expiries: Vec<usize>,
}

fn is_like_expires(header: &str) -> bool {
    LIKE_EXPIRES.iter().any(|part| header.contains(part))
        || SHORT_LIKE_EXPIRES.iter().any(|part| header.starts_with(part) || header.ends_with(part))
        || header.ends_with("enddate")
}

fn may_switch_off(header: &str) -> bool {
    SWITCHES.split(' ').any(|word| header == word || header.strip_prefix("is") == Some(word))
        || LIKE_SWITCHES.split(' ').any(|part| header.contains(part))
}

fn is_about_the_past(header: &str) -> bool {
    let event = ["on", "at", "date"].iter().find_map(|ending| header.strip_suffix(ending));
    let events = [Some(header), event, header.strip_prefix("date")];
    PAST_EVENTS.split(' ').any(|known| events.contains(&Some(known)))
}

/// The column that narrows a waiver, and whose header this one misses by a letter.
fn misspelt_column(header: &str) -> Option<&'static str> {
    let is_near = |column: &&str| strsim::damerau_levenshtein(header, &column.replace('_', "")) == 1;
    ["related_domain", "registrant", "related_registrant"].into_iter().find(is_near)
}

/// A ticket's number, such as 45120, can also be read as a spreadsheet's count of days.
fn is_plainly_a_date(value: &str) -> bool {
    let is_number = value.len() != "20270630".len() && value.bytes().all(|byte| byte.is_ascii_digit());
    !is_number && read_date(value, None).is_some()
}

impl WaiverColumns {
    /// By their headers, and failing that by what they hold.
    fn find(sheet: &WaiverSheet) -> Result<(Self, Vec<String>)> {
        let holds_codes = |column| sheet.holds_any(column, resembles_a_code);
        let mut columns = Self {
            domain: sheet.column("domain"),
            u_label: sheet.column("ulabel"),
            code: sheet.column(CODE),
            related_domain: sheet.column(RELATED),
            rule: sheet.column(RULE),
            reason: sheet.column(REASON),
            expires: sheet.column(EXPIRES),
            registrant: sheet.column("registrant"),
            related_registrant: sheet.column("relatedregistrant"),
            more_codes: Vec::new(),
            more_expiries: Vec::new(),
        };
        let mut warnings = Vec::new();
        for (column, header) in sheet.headers.iter().enumerate() {
            if columns.has(column) || header.is_empty() && sheet.values(Some(column)).next().is_none() {
                continue;
            }
            let name = quoted(header);
            let holds_dates = sheet.holds_any(column, |value| read_date(value, None).is_some());
            if may_switch_off(header) {
                bail!(
                    "the column {name} may switch a row off, yet every row counts; delete the rows that are not in force, and then delete the column or rename it to `remarks`"
                );
            } else if holds_codes(column) {
                columns.more_codes.push(column);
                warnings.push(format!("the column {name} holds finding codes, and is taken as `code`"));
            } else if holds_dates && is_like_expires(header) {
                columns.more_expiries.push(column);
                let odd = sheet.values(Some(column)).find(|value| read_date(value, None).is_none());
                let odd = odd.map(|value| {
                    format!("; a cell that is no date, such as {}, sets no expiry", quoted(value))
                });
                warnings.push(format!("the column {name} is taken as `expires`{}", odd.unwrap_or_default()));
            } else if header.contains("code") || header.contains("expir") {
                bail!("the column {name} sounds like `code` or `expires`, and holds neither; rename it");
            } else if columns.expires.is_none()
                && !is_about_the_past(header)
                && sheet.holds_any(column, is_plainly_a_date)
            {
                warnings.push(format!(
                    "the column {name} holds dates, yet no waiver expires; if it is the last day, rename it to `expires`"
                ));
            } else if let Some(meant) = misspelt_column(header) {
                warnings.push(format!("the column {name} is not read; if it means `{meant}`, rename it"));
            }
        }
        Ok((columns, warnings))
    }

    fn has(&self, column: usize) -> bool {
        self.name_of(column).is_some()
    }

    fn name_of(&self, column: usize) -> Option<&'static str> {
        let named = [
            ("domain", self.domain),
            ("u_label", self.u_label),
            ("code", self.code.or(self.more_codes.first().copied())),
            ("rule", self.rule),
            ("related_domain", self.related_domain),
            ("reason", self.reason),
            ("expires", self.expires.or(self.more_expiries.first().copied())),
            ("registrant", self.registrant),
            ("related_registrant", self.related_registrant),
        ];
        named.into_iter().find(|&(_, own)| own == Some(column)).map(|(name, _)| name)
    }

    fn waiver(&self, row: &WaiverRow, origin: Option<&str>, date_format: Option<&str>) -> Result<Waiver> {
        let name = |typed: &str| {
            // The apostrophe keeps a spreadsheet from taking a name for a formula.
            let name = domain::normalise(typed.trim_start_matches('\''));
            let name = name.map_err(|why| Error::new(format!("the name {} {why}", quoted(typed))))?;
            Ok::<_, Error>(
                origin
                    .filter(|_| !name.contains('.'))
                    .map(|origin| domain::join(&name, origin))
                    .unwrap_or(name),
            )
        };
        let cells = |columns: &[usize]| -> Vec<&str> {
            columns.iter().filter_map(|&column| cell(row, Some(column))).collect()
        };
        let more_dates =
            cells(&self.more_expiries).into_iter().filter(|text| read_date(text, date_format).is_some());
        let days =
            cell(row, self.expires).into_iter().chain(more_dates).map(|text| parse_day(text, date_format));
        let last_day = days.collect::<Result<Vec<_>>>()?.into_iter().min();
        let codes = cell(row, self.code).into_iter().chain(cells(&self.more_codes));
        let codes = codes.filter(|text| !EVERY_CODE.contains(&&code_text(text)[..])).map(parse_code);
        Ok(Waiver {
            line: row.0,
            domain: name(cell(row, self.domain).unwrap_or_default())?,
            code: codes.collect::<Result<Vec<_>>>()?.first().copied(),
            related_domain: cell(row, self.related_domain).map(name).transpose()?,
            rule: cell(row, self.rule).map(str::to_owned),
            reason: cell(row, self.reason).map(str::to_owned),
            expires: last_day.map(date::to_day),
            registrant: cell(row, self.registrant).map(str::to_owned),
            related_registrant: cell(row, self.related_registrant).map(str::to_owned),
            last_day,
        })
    }
}

fn code_text(text: &str) -> String {
    text.to_lowercase().replace([' ', '_'], "-")
}

/// Whether it is a finding code, or one that is misspelt.
fn resembles_a_code(text: &str) -> bool {
    let text = code_text(text);
    text.len() < 40
        && Code::ALL
            .iter()
            .any(|code| strsim::damerau_levenshtein(&text, code.as_str()) <= code.as_str().len() / 4)
}

fn parse_code(text: &str) -> Result<Code> {
    match Code::named(&code_text(text)) {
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
        Some(Reading::ByOrder { day_first: Some(one), month_first: Some(other), .. }) if one == other => one,
        Some(Reading::ByOrder { .. }) => bail!(
            "it is open whether {} has its day or its month first; write dates as 2027-06-30, or give --date-format",
            quoted(text)
        ),
        Some(Reading::ByCalendar { .. }) | None => bail!("{} is not a date such as 2027-06-30", quoted(text)),
    };
    Ok(instant - instant.rem_euclid(DAY))
}
