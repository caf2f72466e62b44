//! `idn-audit notices`.

use std::path::PathBuf;

use idn_audit::internal::words::{count, thousands};
use idn_audit::{Notice, NoticeOptions, Result};

use super::Exit;
use super::terminal::{self, BOLD, PLAIN, Terminal};

/// Write a page and a CSV for each registrar, with what a report finds in its own names
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit notices audit-report -o notices
  idn-audit notices migration-report -o notices --all")]
pub struct Args {
    /// The report folder
    #[arg(value_name = "DIR", default_value = "audit-report")]
    report: PathBuf,
    /// Where the notices go; earlier ones there are replaced, and other files kept
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Include exempt findings
    #[arg(long)]
    all: bool,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let mut options = NoticeOptions::default();
    options.all = args.all;
    let notices = idn_audit::notices(&args.report, &options, &args.output)?;
    if !notices.is_complete {
        terminal::warn("the audit behind this report is incomplete, so notices may lack names");
    }
    if notices.written.is_empty() {
        let which = if args.all { "no finding on a name" } else { "no finding on a name that is not exempt" };
        out.line(&format!("No notice is due: the report has {which}."));
        return Ok(Exit::Clean);
    }
    let row = |notice: &Notice| {
        let registrar = notice.registrar.as_deref().unwrap_or("(none: for the registry)");
        let page = notice.page.file_name().unwrap_or_default().display();
        vec![thousands(notice.names), registrar.to_owned(), page.to_string()]
    };
    let written = count(notices.written.len() as u64, "notice");
    out.styled(&[(BOLD, &written), (PLAIN, &format!(" in {}, as pages and as CSV:", args.output.display()))]);
    out.table(&["names", "registrar", "page"], &notices.written.iter().map(row).collect::<Vec<_>>());
    Ok(Exit::Clean)
}
