//! Finds what each column of a waiver file means. A column that is missed would widen its waivers, or make them
//! last for ever, so a doubtful column gets a warning or is refused.

use super::cells::{is_plainly_a_date, read_date, resembles_a_code};
use crate::error::{Error, Result, bail};
use crate::name::domain;
use crate::text::{count, quoted};

/// A row's line and its cells.
pub type SheetRow = (u64, Vec<String>);

// Each list has a column's usual headers, in lower case and with letters and digits only.
const CODE: &str = "code codes findingcode errorcode finding findings findingtype error errors errortype";
const RELATED: &str = "relateddomain relatedname related";
const RULE: &str = "rule rules rulename";
const REASON: &str = "reason justification comment comments note notes";
const EXPIRES: &str = "expires expiry expiration expire expireson expiresat expirydate expirationdate \
                       until validuntil validto validtill validthrough waiveduntil enddate ends end";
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
/// These parts count only at a header's start or end, because many words contain them.
const SHORT_LIKE_EXPIRES: [&str; 3] = ["end", "ends", "due"];

/// Headers of a column that may switch a row off. Each may also start with `is`.
const SWITCHES: &str =
    "state active inactive approved approval valid decision deleted حاله الحاله وضعيت فعال نشط";
/// A column whose header has one of these parts may also switch a row off.
const LIKE_SWITCHES: &str = "status enabled disabled revoked rejected withdrawn cancel suspended";
/// A header that is one of these with `on`, `at` or `date`, or alone, is about a day that has passed.
const PAST_EVENTS: &str = "approved approval granted grant created added decided decision issued requested \
                           reviewed signed updated modified amended";

pub struct WaiverSheet {
    pub headers: Vec<String>,
    pub rows: Vec<SheetRow>,
}

impl WaiverSheet {
    /// Refuses a file whose last row is too short, because a cut file has lost the cells that narrow its last
    /// waiver.
    pub fn refuse_cut_row(&self) -> Result<()> {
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

    pub fn values(&self, column: Option<usize>) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |row| cell(row, column))
    }

    fn holds_any(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(Some(column)).any(test)
    }
}

pub fn cell(row: &SheetRow, column: Option<usize>) -> Option<&str> {
    Some(domain::trim(row.1.get(column?)?)).filter(|cell| !cell.is_empty())
}

pub struct WaiverColumns {
    pub domain: Option<usize>,
    /// This column is only for people to read.
    u_label: Option<usize>,
    pub code: Option<usize>,
    pub related_domain: Option<usize>,
    pub rule: Option<usize>,
    pub reason: Option<usize>,
    pub expires: Option<usize>,
    pub registrant: Option<usize>,
    pub related_registrant: Option<usize>,
    /// Columns of codes under other headers.
    pub more_codes: Vec<usize>,
    /// Columns of last days under other headers. Only their cells that are a date count.
    pub more_expiries: Vec<usize>,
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

impl WaiverColumns {
    /// Finds the columns by their headers, or else by what they hold. Also returns the warnings about
    /// columns.
    pub fn find(sheet: &WaiverSheet) -> Result<(Self, Vec<String>)> {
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

    pub fn name_of(&self, column: usize) -> Option<&'static str> {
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
}
