//! One waiver, and the three rules by which it covers a finding.
//!
//! 1. Every cell that the waiver fills matches the finding, and the waiver has not expired.
//! 2. For a finding between two names, the waiver names the `code` or the `related_domain`.
//! 3. In a series, the finding has not arisen since the first audit that was given the waiver.
//!
//! A waiver's *terms* are the cells that are read. A row with any term changed is a new waiver.

use std::fmt;

use serde::Serialize;

use crate::code::Code;
use crate::date::{self, DAY};
use crate::input::is_same_holder;

/// One row of a waiver file.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Waiver {
    /// The waiver's line or row in the file.
    pub line: u64,
    /// The name whose findings the waiver covers.
    pub domain: String,
    /// The code of the findings that are covered; `None` matches every code.
    pub code: Option<Code>,
    /// Why the waiver was granted.
    pub reason: Option<String>,
    /// The last day on which the waiver holds, as `2027-06-30`.
    pub expires: Option<String>,
    /// The rule of the findings that are covered; `None` matches every rule.
    pub rule: Option<String>,
    /// The other name of the finding; `None` matches any.
    pub related_domain: Option<String>,
    /// The holder of `domain`; `None` matches any.
    pub registrant: Option<String>,
    /// The holder of the other name; `None` matches any.
    pub related_registrant: Option<String>,
    /// The start of the day in `expires`, in microseconds since 1970.
    #[serde(skip)]
    pub(crate) last_day: Option<i64>,
}

/// What the rules ask about a finding on a waiver's name.
#[derive(Clone, Copy)]
pub struct FindingFacts<'a> {
    pub code: Code,
    pub rule: Option<&'a str>,
    pub related_domain: Option<&'a str>,
    /// The registrants of the finding's name and of the other name, or `None` if the input has no
    /// registrants. An unknown registrant is empty and so matches no cell, because it may be a stranger.
    pub registrants: Option<[&'a str; 2]>,
    /// The registrants are ids, in which letter case counts.
    pub has_ids: bool,
    pub arisen: Option<i64>,
}

/// Why a waiver does not cover a finding on its name. The nearest miss sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortfall {
    ArisenSince,
    TooBroad,
    Expired,
    /// The cell in this column names another holder.
    OtherHolder(&'static str),
    /// The cell in this column describes another finding.
    OtherFinding(&'static str),
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherFinding(column) | Self::OtherHolder(column) => {
                write!(f, "rule 1: its `{column}` does not match")
            }
            Self::Expired => f.write_str("rule 1: it is expired"),
            Self::TooBroad => f.write_str(
                "rule 2: the finding is between two names, and the waiver has neither a `code` nor a `related_domain`",
            ),
            Self::ArisenSince => {
                f.write_str("rule 3: the finding arose after the first audit that was given the waiver")
            }
        }
    }
}

impl Waiver {
    pub(super) fn is_expired(&self, now: i64) -> bool {
        self.last_day.is_some_and(|last_day| last_day + DAY <= now)
    }

    /// The first rule that the waiver fails, or `None` if it covers the finding.
    pub(super) fn shortfall(&self, finding: FindingFacts, first_given: i64, now: i64) -> Option<Shortfall> {
        let is_other_holder = |cell: &Option<String>, side: usize| {
            let pair = cell.as_deref().zip(finding.registrants);
            pair.is_some_and(|(cell, holders)| {
                !is_same_holder(
                    &without_apostrophes(cell),
                    &without_apostrophes(holders[side]),
                    finding.has_ids,
                )
            })
        };
        let rule = finding.rule.unwrap_or_default();
        if self.code.is_some_and(|code| code != finding.code) {
            Some(Shortfall::OtherFinding("code"))
        } else if self.rule.as_ref().is_some_and(|own| !own.eq_ignore_ascii_case(rule)) {
            Some(Shortfall::OtherFinding("rule"))
        } else if self.related_domain.as_deref().is_some_and(|own| Some(own) != finding.related_domain) {
            Some(Shortfall::OtherFinding("related_domain"))
        } else if is_other_holder(&self.registrant, 0) {
            Some(Shortfall::OtherHolder("registrant"))
        } else if is_other_holder(&self.related_registrant, 1) {
            Some(Shortfall::OtherHolder("related_registrant"))
        } else if self.is_expired(now) {
            Some(Shortfall::Expired)
        } else if finding.related_domain.is_some() && self.code.is_none() && self.related_domain.is_none() {
            Some(Shortfall::TooBroad)
        } else if finding.arisen.is_some_and(|arisen| arisen > first_given) {
            Some(Shortfall::ArisenSince)
        } else {
            None
        }
    }

    /// The text of a term, by the name of its column. The text is empty if the waiver does not fill that
    /// cell.
    pub(crate) fn cell(&self, column: &str) -> &str {
        let cell = match column {
            "domain" => Some(&self.domain[..]),
            "code" => self.code.map(Code::as_str),
            "rule" => self.rule.as_deref(),
            "related_domain" => self.related_domain.as_deref(),
            "reason" => self.reason.as_deref(),
            "expires" => self.expires.as_deref(),
            "registrant" => self.registrant.as_deref(),
            "related_registrant" => self.related_registrant.as_deref(),
            _ => None,
        };
        cell.unwrap_or_default()
    }

    pub(crate) fn terms(&self) -> Terms {
        Terms::new(Terms::COLUMNS.map(|column| self.cell(column)))
    }
}

/// A CSV cell that looks like a formula is written with an apostrophe, which a spreadsheet may keep or drop.
fn without_apostrophes(text: &str) -> String {
    text.replace('\'', "")
}

/// A waiver's terms in the form in which two waivers are compared, in the order of [`Terms::COLUMNS`].
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terms(Vec<String>);

impl Terms {
    pub const COLUMNS: [&str; 8] =
        ["domain", "code", "rule", "related_domain", "reason", "expires", "registrant", "related_registrant"];

    /// How many of the terms `summary.json` records of an absent waiver.
    pub const IN_SUMMARY: usize = 5;

    pub fn new(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let normal = |(column, cell): (&str, &str)| match column {
            "rule" => cell.to_ascii_lowercase(),
            "reason" | "registrant" | "related_registrant" => without_apostrophes(cell),
            _ => cell.to_owned(),
        };
        Self(
            Self::COLUMNS
                .into_iter()
                .zip(cells)
                .map(|(column, cell)| normal((column, cell.as_ref())))
                .collect(),
        )
    }

    pub fn cells(&self) -> &[String] {
        &self.0
    }

    /// The terms that `summary.json` records. A report that lists its absent waivers only there knows no
    /// others.
    pub fn as_in_summary(&self) -> Self {
        Self(self.0.iter().take(Self::IN_SUMMARY).cloned().collect())
    }

    fn filled(&self, column: &str) -> Option<&str> {
        let place = Self::COLUMNS.iter().position(|&own| own == column)?;
        self.0.get(place).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn is_expired(&self, now: i64) -> bool {
        self.filled("expires").is_some_and(|last_day| *last_day < *date::to_day(now))
    }

    pub fn has_registrant(&self) -> bool {
        self.filled("registrant").or(self.filled("related_registrant")).is_some()
    }
}
