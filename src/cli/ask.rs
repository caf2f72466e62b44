//! What `available` and `activations` share: their options, and how they print.

use std::path::PathBuf;

use serde_json::Value;

use super::output::{self, Output, print_json, print_table};
use super::terminal::{self, RED, Terminal};
use super::{INPUTS, PROFILE, input, one_of, use_threads};
use crate::text::count;
use crate::{DEFAULT_PROFILE, Dataset, Error, Options, Profile, Result, Scope};

/// How many unreadable records the terminal shows.
const FEW: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    #[arg(required = true, value_name = "INPUT", help = INPUTS)]
    inputs: Vec<PathBuf>,
    #[arg(short, long, help = PROFILE, default_value = DEFAULT_PROFILE)]
    profile: String,
    /// Which of the input's labels the profile judges, as for `check`
    #[arg(long, default_value = "script", value_parser = one_of!(Scope))]
    scope: Scope,
    #[command(flatten)]
    form: output::Args,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    input: input::Args,
}

impl Args {
    pub fn prepare(&self) -> Result<(Vec<Dataset>, Profile, Options)> {
        self.form.check()?;
        use_threads(self.threads)?;
        let mut options = Options::default();
        options.input = self.input.options();
        options.scope = self.scope;
        Ok((self.inputs.iter().cloned().map(Dataset::from).collect(), Profile::load(&self.profile)?, options))
    }

    /// Prints the rows. A table for people shows only the given columns.
    pub fn print<T: serde::Serialize>(
        &self,
        rows: &[T],
        columns: &[&str],
        csv: impl FnOnce() -> Result<String>,
        out: &mut Terminal,
    ) -> Result<()> {
        let objects = rows.iter().map(|row| serde_json::to_value(row).map_err(Error::new));
        match self.form.output {
            Output::Csv => {
                let csv = csv()?;
                self.form.start_csv(out);
                out.csv(&csv);
            }
            Output::Json => print_json(objects.collect::<Result<Vec<_>>>()?.into_iter(), out),
            Output::Table => {
                let cells = |object: Value| columns.iter().map(|&column| object[column].clone()).collect();
                print_table(columns, objects.map(|object| object.map(cells)).collect::<Result<_>>()?, out);
            }
        }
        out.flush();
        Ok(())
    }
}

pub fn report_on_input(unreadable: &[String], warnings: &[String]) {
    warnings.iter().for_each(|warning| terminal::warn(warning));
    unreadable.iter().take(FEW).for_each(|record| terminal::labelled(RED, "unreadable", record));
    if !unreadable.is_empty() {
        let records = count(unreadable.len() as u64, "record");
        terminal::labelled(
            RED,
            "incomplete",
            &format!("{records} could not be read, and may hide a name that collides"),
        );
    }
}
