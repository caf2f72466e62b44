//! `idn-audit activations`.

use super::terminal::{self, Terminal};
use super::{Exit, ask, input};
use crate::Result;
use crate::name::domain::both_forms;
use crate::text::count;

/// List the variants that the profile activates and the registry does not have yet
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  idn-audit activations dump.csv
  idn-audit activations dump.parquet -p policy.toml --output csv > activations.csv

Exit codes:
  0  The list is complete
  1  Some name has more variants than --limit
  2  An error stopped the command, and there is no list
  3  The input is incomplete, so nothing is listed")]
pub struct Args {
    /// List at most this many variants of each name
    #[arg(long, value_name = "N", default_value_t = 100)]
    limit: usize,
    #[command(flatten)]
    registry: ask::Args,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let (inputs, profile, options) = args.registry.prepare()?;
    let found = crate::activations(&inputs, &profile, args.limit, &options)?;
    input::report_columns(&found.inputs);
    ask::report_on_input(&found.unreadable, &found.warnings);
    let columns = ["domain", "u_label", "primary_domain", "registrant", "registrar", "name_servers"];
    args.registry.print(&found.rows, &columns, || found.to_csv(), out)?;
    if found.unreadable.is_empty() {
        let (listed, left_out) =
            (count(found.rows.len() as u64, "variant"), count(found.left_out, "variant"));
        terminal::note(&format!(
            "{listed} to activate; left out as not allocatable to the primary's holder: {left_out}"
        ));
    }
    if let Some(first) = found.cut.first() {
        let (names, first) = (count(found.cut.len() as u64, "name"), both_forms(first));
        terminal::warn(&format!(
            "the list stops short for {names}, such as {first}; for more, raise --limit, which is {}",
            args.limit
        ));
    }
    terminal::suggest(&found.hints);
    Ok(found.outcome().into())
}
