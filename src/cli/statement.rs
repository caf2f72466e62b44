//! `idn-audit statement`.

use std::path::PathBuf;

use super::terminal::{BOLD, PLAIN, Terminal};
use super::{Exit, audit};
use crate::name::domain::both_forms;
use crate::text::{count, thousands};
use crate::{CheckResult, Result, Statement, StatementOptions};

/// Write a page for each zone that says what was checked and found, without naming holders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit statement audit-report -o statements --from 'Example Registry'
  idn-audit statement audit-report -o statements --zone example")]
pub struct Args {
    /// The report folder
    #[arg(value_name = "DIR", default_value = "audit-report")]
    report: PathBuf,
    /// The folder for the statements. Earlier statements in it are replaced, and other files are kept
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Write only this zone's statement. May be repeated [default: every zone]
    #[arg(long)]
    zone: Vec<String>,
    /// Who issues the statements
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    from: Option<String>,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let options =
        StatementOptions { zones: args.zone.clone(), from: args.from.clone(), ..Default::default() };
    let statements = crate::statement(&args.report, &options, &args.output)?;
    let row = |statement: &Statement| {
        let page = statement.page.file_name().unwrap_or_default().display().to_string();
        let checks = statement.checks.values().copied().map(thousands);
        [both_forms(&statement.zone), thousands(statement.idns)]
            .into_iter()
            .chain(checks)
            .chain([page])
            .collect()
    };
    let results = CheckResult::ALL.iter().map(|result| result.as_str());
    let header: Vec<&str> = ["zone", "IDNs"].into_iter().chain(results).chain(["page"]).collect();
    let written = count(statements.len() as u64, "statement");
    out.styled(&[(BOLD, &written), (PLAIN, &format!(" in {}:", args.output.display()))]);
    out.table(&header, &statements.iter().map(row).collect::<Vec<_>>());
    audit::finish_printing(out, "the new statements are", &args.output)?;
    Ok(Exit::Clean)
}
