//! SQL over a report's tables. This is the only module that knows Polars.

#[cfg(feature = "query")]
pub use engine::{Answer, run};

/// A query that comes with the program.
pub struct Shipped {
    pub name: &'static str,
    pub sql: &'static str,
}

impl Shipped {
    /// The comment in its first line.
    pub fn description(&self) -> &'static str {
        self.sql.lines().next().unwrap_or_default().trim_start_matches("-- ")
    }
}

macro_rules! shipped {
    ($($name:literal),+ $(,)?) => {
        &[$(Shipped { name: $name, sql: include_str!(concat!("../queries/", $name, ".sql")) }),+]
    };
}

pub const SHIPPED: &[Shipped] = shipped![
    "conflicts",
    "findings-by-registrar",
    "findings-by-year",
    "index-backfill",
    "largest-clusters",
    "migration-breaks",
    "missing-activations",
    "offending-characters",
    "profile-disagreements",
];

#[cfg(feature = "query")]
mod engine {
    use std::path::Path;

    use polars::prelude::{AnyValue, DataFrame, ParquetReader, SerReader, TimeUnit};
    use polars::sql::SQLContext;
    use polars_lazy::frame::IntoLazy;
    use serde_json::{Value, json};

    use crate::error::{Error, Result, catch_panic};
    use crate::input::dates;
    use crate::report::summary;
    use crate::report::tables::TABLES;

    /// A query's result.
    pub struct Answer {
        frame: DataFrame,
        /// False if the audit behind the report was incomplete.
        pub is_complete: bool,
    }

    pub fn run(folder: &Path, sql: &str) -> Result<Answer> {
        let is_complete = summary::read(folder)?["complete"] == true;
        let path = |table: &str| folder.join(format!("{table}.parquet"));
        let (present, absent): (Vec<_>, Vec<_>) =
            TABLES.into_iter().partition(|table| path(table.name).is_file());
        let lower = sql.to_lowercase();
        let is_named =
            |name: &str| lower.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
        let mut context = SQLContext::new();
        for table in present.iter().filter(|table| is_named(table.name)) {
            let file = std::fs::File::open(path(table.name)).map_err(Error::new);
            let frame = file.and_then(|file| {
                catch_panic(|| ParquetReader::new(file).finish()).map_err(Error::new)?.map_err(Error::new)
            });
            let damaged = |error| {
                Error::new(format!("the table is damaged ({error}); restore the report or make it again"))
                    .in_file(path(table.name).display())
            };
            context.register(table.name, frame.map_err(damaged)?.lazy());
        }
        let frame = catch_panic(|| context.execute(sql)?.collect())
            .and_then(|result| result.map_err(|error| error.to_string()));
        let frame = frame.map_err(|cause| {
            let columns = |table: &&crate::report::tables::TableSchema| {
                table.columns.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")
            };
            let tables: String =
                present.iter().map(|table| format!("\n  {}: {}", table.name, columns(table))).collect();
            // The engine that would read other files is not built in, and says so obscurely.
            let cause =
                if cause.contains("streaming") { "only the report's tables can be read" } else { &cause };
            let hint = if absent.iter().any(|table| table.name == "changes") && is_named("changes") {
                "\nOnly a report of `migrate` has the table changes."
            } else {
                ""
            };
            Error::new(format!(
                "the query failed: {}{hint}\nThe report's tables and columns are:{tables}",
                cause.lines().next().unwrap_or_default()
            ))
        })?;
        Ok(Answer { frame, is_complete })
    }

    impl Answer {
        pub fn columns(&self) -> Vec<String> {
            self.frame.get_column_names().into_iter().map(ToString::to_string).collect()
        }

        pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value>> {
            (0..self.frame.height()).map(|row| {
                self.frame
                    .columns()
                    .iter()
                    .map(|column| column.get(row).map_or(Value::Null, to_json))
                    .collect()
            })
        }
    }

    fn to_json(value: AnyValue) -> Value {
        match value {
            AnyValue::Null => Value::Null,
            AnyValue::Boolean(truth) => json!(truth),
            AnyValue::List(items) => items.rechunk().iter().map(to_json).collect(),
            AnyValue::Date(days) => {
                json!(dates::to_iso(i64::from(days).saturating_mul(dates::DAY)).split('T').next())
            }
            AnyValue::Datetime(time, unit, _) | AnyValue::DatetimeOwned(time, unit, _) => {
                json!(dates::to_iso(match unit {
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
}
