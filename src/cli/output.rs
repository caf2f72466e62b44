//! Prints rows of values, as a table for people or as JSON.

use serde_json::Value;

use super::terminal::Terminal;
use crate::{Error, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Output {
    Table,
    Csv,
    Json,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The form of the output: table is for reading; csv and json have all rows and columns
    #[arg(long, default_value = "table")]
    pub output: Output,
    /// Start CSV with a byte order mark, which Excel needs to show Arabic correctly
    #[arg(long)]
    bom: bool,
}

impl Args {
    pub fn check(&self) -> Result<()> {
        if self.bom && !matches!(self.output, Output::Csv) {
            return Err(Error::new("--bom is for CSV; add --output csv"));
        }
        Ok(())
    }

    /// Prints the byte order mark if `--bom` asks for it. By default CSV has no mark, because a database would take
    /// it for a part of the first header.
    pub fn start_csv(&self, out: &mut Terminal) {
        if self.bom {
            out.csv("\u{FEFF}");
        }
    }
}

pub fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(" "),
        value => value.to_string(),
    }
}

pub fn print_table(columns: &[&str], rows: Vec<Vec<Value>>, out: &mut Terminal) {
    let rows: Vec<Vec<String>> = rows.into_iter().map(|row| row.iter().map(text).collect()).collect();
    out.table(columns, &rows);
}

/// Prints a JSON array with one object on each line.
pub fn print_json(objects: impl Iterator<Item = Value>, out: &mut Terminal) {
    out.data("[");
    for (number, object) in objects.enumerate() {
        out.json(&format!("{}\n  {object}", if number == 0 { "" } else { "," }));
    }
    out.data("\n]\n");
}
