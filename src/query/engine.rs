//! Runs a query, and gives its rows as JSON values.

use std::path::Path;

use polars::prelude::{AnyValue, DataFrame, TimeUnit};
use polars::sql::SQLContext;
use serde_json::{Value, json};

use super::reports::{self, QueriedReport};
use super::{SHIPPED, frames};
use crate::date;
use crate::error::{Error, Result, catch_panic};
use crate::report::schema::TableSchema;
use crate::report::tables::{CHANGES, TABLES};
use crate::source::lock;

/// The one shipped query that compares the rows of different reports.
const ACROSS_REPORTS: &str = "open-findings";

/// A query's result.
pub struct Answer {
    frame: DataFrame,
    /// The names of the reports whose audits were incomplete.
    pub incomplete: Vec<String>,
}

/// Does what `idn-audit query` does.
pub fn run(folder: &Path, sql: &str) -> Result<Answer> {
    let query = Query::new(sql);
    let (reports, is_series) = reports::find(folder)?;
    let shipped = SHIPPED.iter().find(|shipped| shipped.sql.lines().eq(sql.lines()));
    let frame = if is_series && shipped.is_some_and(|shipped| shipped.name != ACROSS_REPORTS) {
        query.on_each(&reports)?
    } else {
        query.on(&reports, is_series || query.is_about_reports())?
    };
    let incomplete = reports.into_iter().filter(|report| !report.is_complete);
    Ok(Answer { frame, incomplete: incomplete.map(|report| report.name).collect() })
}

struct Query<'a> {
    sql: &'a str,
    /// The SQL in lower case, without its comment lines.
    code: String,
}

impl<'a> Query<'a> {
    fn new(sql: &'a str) -> Self {
        let lines = sql.lines().filter(|line| !line.trim_start().starts_with("--"));
        Self { sql, code: lines.collect::<Vec<_>>().join("\n").to_lowercase() }
    }

    fn has_word(&self, word: &str) -> bool {
        self.code.split(|c: char| !c.is_alphanumeric() && c != '_').any(|found| found == word)
    }

    fn is_about_reports(&self) -> bool {
        frames::ORIGIN.iter().any(|(column, _)| self.has_word(column))
    }

    /// Runs the query on each report in turn, because its joins would otherwise pair the rows of different reports.
    /// Memory then also holds only one report at a time.
    fn on_each(&self, reports: &[QueriedReport]) -> Result<DataFrame> {
        let mut answers = DataFrame::empty();
        let suits = |report: &&QueriedReport| {
            TABLES.iter().all(|table| !self.has_word(table.name) || report.has(table))
        };
        for report in reports.iter().filter(suits) {
            let mut answer = self.on(std::slice::from_ref(report), self.is_about_reports())?;
            if !self.is_about_reports() {
                answer = frames::with_origin(answer, report).map_err(Error::new)?;
            }
            answers.vstack_mut(&answer).map_err(Error::new)?;
        }
        if answers.width() == 0 { self.on(reports, true) } else { Ok(answers) }
    }

    fn on(&self, reports: &[QueriedReport], has_origin: bool) -> Result<DataFrame> {
        let is_present = |table: &&TableSchema| reports.iter().any(|report| report.has(table));
        let present: Vec<&'static TableSchema> = TABLES.into_iter().filter(is_present).collect();
        let (mut context, damage) = (SQLContext::new(), frames::Damage::default());
        for table in &present {
            context.register(table.name, frames::scan(table, reports, has_origin, &damage)?);
        }
        let frame = catch_panic(|| context.execute(self.sql)?.collect());
        let frame = frame.and_then(|result| result.map_err(|error| error.to_string()));
        frame.map_err(|cause| lock(&damage).take().unwrap_or_else(|| self.failure(&cause, &present)))
    }

    fn failure(&self, cause: &str, present: &[&TableSchema]) -> Error {
        // Polars' streaming engine, which would read other files, is not built in, and Polars' error about that is
        // obscure.
        let cause = if cause.contains("streaming") { "only the report's tables can be read" } else { cause };
        // The columns of every table follow, so Polars need not list those of one.
        let cause = cause.lines().next().unwrap_or_default().split("; valid columns").next();
        let mut text = format!("the query failed: {}", cause.unwrap_or_default());
        if self.has_word(CHANGES.name) && present.iter().all(|table| table.name != CHANGES.name) {
            text += "\nOnly a report of `migrate` has the table changes.";
        }
        text += "\nThe report's tables and columns are:";
        for table in present {
            let columns = table.columns.iter().chain(&frames::ORIGIN).map(|&(name, _)| name);
            text += &format!("\n  {}: {}", table.name, columns.collect::<Vec<_>>().join(", "));
        }
        Error::new(text)
    }
}

impl Answer {
    pub fn columns(&self) -> Vec<String> {
        self.frame.get_column_names().into_iter().map(ToString::to_string).collect()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value>> {
        (0..self.frame.height()).map(|row| {
            self.frame.columns().iter().map(|column| column.get(row).map_or(Value::Null, to_json)).collect()
        })
    }
}

fn to_json(value: AnyValue) -> Value {
    match value {
        AnyValue::Null => Value::Null,
        AnyValue::Boolean(truth) => json!(truth),
        AnyValue::List(items) => items.rechunk().iter().map(to_json).collect(),
        AnyValue::Date(days) => {
            json!(date::to_iso(i64::from(days).saturating_mul(date::DAY)).split('T').next())
        }
        AnyValue::Datetime(time, unit, _) | AnyValue::DatetimeOwned(time, unit, _) => {
            json!(date::to_iso(match unit {
                TimeUnit::Nanoseconds => time / 1000,
                TimeUnit::Microseconds => time,
                TimeUnit::Milliseconds => time.saturating_mul(1000),
            }))
        }
        _ if value.is_integer() => json!(value.extract::<i64>()),
        _ if value.is_float() => json!(value.extract::<f64>()),
        _ => json!(value.get_str().map_or_else(|| value.to_string(), str::to_owned)),
    }
}
