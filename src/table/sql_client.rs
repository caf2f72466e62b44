//! The lines that SQL clients print around a result, which are no rows: rules, timings and counts.

use super::cells::Cells;
use crate::name::domain;

/// What clients start a last line with: psql, SQL*Plus, sqlcmd, MySQL, Hive, Snowflake, and people.
const REMARKS: [&str; 21] = [
    "time: ",
    "time taken: ",
    "elapsed: ",
    "completion time: ",
    "run time: ",
    "changed database context to ",
    "no rows selected",
    "empty set",
    "query ok, ",
    "sql> ",
    "fetched ",
    "rows: ",
    "exported ",
    "total: ",
    "total rows: ",
    "grand total",
    "end of report",
    "page 1 of ",
    "المجموع الكلي",
    "الإجمالي الكلي",
    "جمع کل",
];

/// What stands before a row of sums.
const TOTALS: [&str; 5] = ["total", "totals", "المجموع", "الإجمالي", "جمع"];

/// A line that a client adds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SqlClientLine {
    /// A rule, a timing, or the like.
    Decoration,
    /// How many rows the result has.
    Count(u64),
}

impl SqlClientLine {
    pub fn of(row: &impl Cells) -> Option<Self> {
        let cells: Vec<_> =
            row.columns().map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).collect();
        let line =
            cells.join(if cells.first().is_some_and(|first| first.ends_with(|c: char| c.is_ascii_digit())) {
                ","
            } else {
                " "
            });
        let line = domain::trim(&line).trim_end_matches([',', ';']);
        let is_stroke = |c: char| matches!(c, '-' | '=' | '`' | '\u{2500}'..='\u{257F}');
        if line.chars().all(|c| is_stroke(c) || c.is_whitespace() || "+|:,;".contains(c)) {
            // One dash in each cell is a row of placeholders.
            let has_rule = line.split(|c| !is_stroke(c)).any(|rule| rule.chars().nth(1).is_some());
            return has_rule.then_some(Self::Decoration);
        }
        // psql echoes its commands and ends copied text with `\.`, and DOS ends a file with Ctrl-Z.
        if ["BEGIN", "COMMIT", "ROLLBACK", "SET", "Goodbye!", "\\.", "\u{1A}"].contains(&line) {
            return Some(Self::Decoration);
        }
        let line = line.to_lowercase();
        let has_no_idn = |rest: &str| rest.chars().all(|c| c.is_ascii() || c.is_numeric());
        let is_in_sum = |c: char| c.is_numeric() || c.is_whitespace() || ",.:".contains(c);
        if line.ends_with(char::is_numeric)
            && TOTALS.contains(&line.trim_end_matches(is_in_sum))
            && cells.len() > 1
        {
            Some(Self::Decoration)
        } else if !line.contains(' ') {
            None
        } else if REMARKS.iter().filter_map(|remark| line.strip_prefix(remark)).any(has_no_idn) {
            Some(Self::Decoration)
        } else {
            row_count(&line).map(Self::Count)
        }
    }
}

/// `(2 rows)`, `(2 Zeilen betroffen)`, `2 rows selected.`, `2 rows in set (0.01 sec)`, `COPY 2`.
fn row_count(line: &str) -> Option<u64> {
    if let Some(number) = line.strip_prefix("copy ") {
        return number.parse().ok();
    }
    let bracketed = line.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let (number, words) = bracketed.unwrap_or(line).split_once(' ')?;
    let is_count = match bracketed {
        Some(_) => !words.contains('.'),
        None => words.is_ascii() && ["row", "record"].iter().any(|noun| words.starts_with(noun)),
    };
    number.replace(',', "").parse().ok().filter(|_| is_count)
}
