//! `idn-audit waive`.

use std::path::PathBuf;

use super::terminal::{self, Terminal};
use super::{Exit, audit, one_of};
use crate::text::count;
use crate::{Code, Result, WaiveOptions};

/// Add a report's findings to a waiver file, so that later audits treat them as exempt
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit waive audit-report xn--mgbce12c.example --reason 'Dispute pending' -o waivers.csv
  idn-audit waive audit-report --all --reason 'Old' --expires 2099-06-30 -o waivers.csv
  idn-audit waive migration-report --all --reason 'Registered under the 2012 table' -o waivers.csv")]
pub struct Args {
    /// The report folder
    #[arg(value_name = "DIR")]
    report: PathBuf,
    /// The findings to waive: a finding's id, or a name for all findings that have it as domain or related_domain
    #[arg(value_name = "NAME|ID")]
    chosen: Vec<String>,
    /// Waive every finding. In a migration's report, waive those under the --to profile
    #[arg(long)]
    all: bool,
    /// Of the chosen findings, waive only those with this code
    #[arg(long, value_parser = one_of!(Code))]
    code: Option<Code>,
    /// Why the findings are waived
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    reason: String,
    /// The last day on which the waivers apply (YYYY-MM-DD)
    #[arg(long, value_name = "DATE")]
    expires: Option<String>,
    /// The waiver file (CSV) to create or add to. Its existing rows and columns are kept
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let mut options = WaiveOptions::default();
    options.chosen.clone_from(&args.chosen);
    options.all = args.all;
    options.code = args.code;
    options.reason.clone_from(&args.reason);
    options.expires.clone_from(&args.expires);
    let waived = crate::waive(&args.report, &options, &args.output)?;
    if !waived.is_complete {
        terminal::warn("the audit behind this report is incomplete, so it may lack findings");
    }
    out.line(&format!("Added {} to {}.", count(waived.added, "waiver"), args.output.display()));
    if waived.present > 0 {
        let rows = count(waived.present, "waiver");
        out.line(&format!("It had {rows} of these already; to accept a finding that has arisen since, give another --reason."));
    }
    if waived.exempt > 0 {
        out.line(&format!("Left out as exempt: {}.", count(waived.exempt, "finding")));
    }
    audit::finish_printing(out, "the waivers are", &args.output)?;
    Ok(Exit::Clean)
}
