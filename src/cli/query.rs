//! `idn-audit query`.

use std::path::PathBuf;

use super::terminal::Terminal;
use super::{Exit, output};
use crate::query::SHIPPED;
use crate::text::quoted;
use crate::{Error, Result};

/// Run SQL on a report's tables, or list the built-in queries
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit query audit-report
  idn-audit query audit-report conflicts --output csv
  idn-audit query /srv/audits trend
  idn-audit query audit-report --sql 'SELECT code, COUNT(*) AS n FROM findings GROUP BY code'")]
pub struct Args {
    /// A report, or a folder of reports
    #[arg(value_name = "DIR", default_value = "audit-report")]
    folder: PathBuf,
    /// The name of a built-in query, or a file of SQL. With no query, the built-in queries are listed
    #[arg(value_name = "NAME|FILE.sql")]
    query: Option<String>,
    /// SQL on the tables labels, clusters, findings, changes, resolved and waivers
    #[arg(long, value_name = "TEXT", conflicts_with = "query", allow_hyphen_values = true)]
    sql: Option<String>,
    #[command(flatten)]
    form: output::Args,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let sql = match (&args.sql, &args.query) {
        (Some(sql), _) => sql.clone(),
        (_, Some(name)) => load(name)?,
        _ if !args.folder.exists() && SHIPPED.iter().any(|query| args.folder.as_os_str() == query.name) => {
            return Err(Error::new(format!(
                "give the report folder first: idn-audit query audit-report {}",
                args.folder.display()
            )));
        }
        _ => {
            out.table(
                &[],
                &SHIPPED
                    .iter()
                    .map(|query| vec![query.name.to_owned(), query.description().to_owned()])
                    .collect::<Vec<_>>(),
            );
            return Ok(Exit::Clean);
        }
    };
    args.form.check()?;
    answer::show(args, &sql, out).map(|()| Exit::Clean)
}

fn load(name: &str) -> Result<String> {
    let shipped = |name: &str| {
        SHIPPED.iter().find(|query| query.name == name.replace('_', "-")).map(|query| query.sql.to_owned())
    };
    let from_file = || std::fs::read_to_string(name).map(|sql| sql.trim_start_matches('\u{FEFF}').to_owned());
    shipped(name).map_or_else(from_file, Ok).map_err(|error| {
        let names: Vec<&str> = SHIPPED.iter().map(|query| query.name).collect();
        Error::new(format!(
            "{} is neither a file ({error}) nor one of the shipped queries: {}",
            quoted(name),
            names.join(", ")
        ))
    })
}

#[cfg(not(feature = "query"))]
mod answer {
    use super::{Args, Error, Result, Terminal};

    pub fn show(_: &Args, _: &str, _: &mut Terminal) -> Result<()> {
        Err(Error::new(
            "this build lacks the feature `query`; build it with default features, or run the SQL in DuckDB",
        ))
    }
}

#[cfg(feature = "query")]
mod answer {
    use crate::report::csv::{CsvCell, CsvStyle};
    use crate::text::count;
    use serde_json::Value;

    use super::{Args, Result, Terminal};
    use crate::cli::output::{Output, print_json, print_table, text};
    use crate::cli::terminal;

    /// The most rows that a table for people shows.
    const TABLE_ROWS: usize = 1000;

    fn csv_line(row: &[Value]) -> String {
        let cells = row.iter().map(|value| match value {
            Value::Number(number) => CsvCell::Number(number),
            value => text(value).into(),
        });
        let mut line = String::new();
        CsvStyle { separator: ',', line_end: "\n" }.write_row(cells, &mut line);
        line
    }

    pub fn show(args: &Args, sql: &str, out: &mut Terminal) -> Result<()> {
        let answer = crate::query::run(&args.folder, sql)?;
        for report in &answer.incomplete {
            terminal::warn(&format!("the audit behind {report} is incomplete, so rows may be missing"));
        }
        let columns = answer.columns();
        match args.form.output {
            Output::Table => {
                let names: Vec<&str> = columns.iter().map(String::as_str).collect();
                print_table(&names, answer.rows().take(TABLE_ROWS).collect(), out);
                out.flush();
                let rest = if answer.rows().len() > TABLE_ROWS {
                    "; the table shows the first 1,000, and --output csv all"
                } else {
                    ""
                };
                terminal::note(&format!("{}{rest}", count(answer.rows().len() as u64, "row")));
            }
            Output::Csv => {
                args.form.start_csv(out);
                let header = columns.iter().map(|name| Value::from(name.as_str())).collect();
                std::iter::once(header).chain(answer.rows()).for_each(|row| out.csv(&csv_line(&row)));
            }
            Output::Json => {
                print_json(
                    answer.rows().map(|row| Value::Object(columns.iter().cloned().zip(row).collect())),
                    out,
                );
            }
        }
        Ok(())
    }
}
