//! `idn-audit notices`.

use std::path::{Path, PathBuf};

use super::terminal::{self, BOLD, PLAIN, Terminal};
use super::{Exit, audit};
use crate::text::{count, thousands};
use crate::{Error, Notice, NoticeOptions, Notices, Result};

/// Write a notice for each registrar: a page and a CSV file with the findings on its names
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit notices audit-report -o notices
  idn-audit notices audit-report -o notices --language ar --from 'Example Registry'
  idn-audit notices audit-report -o notices --contact idn@nic.example --due 2099-01-31
  idn-audit notices migration-report -o notices --all
  idn-audit notices --show-wording > ur.ftl")]
pub struct Args {
    /// The report folder
    #[arg(value_name = "DIR", default_value = "audit-report")]
    report: PathBuf,
    /// The folder for the notices. Earlier notices in it are replaced, and other files are kept
    #[arg(short, long, value_name = "FOLDER", required_unless_present = "show_wording")]
    output: Option<PathBuf>,
    /// Include exempt findings
    #[arg(long)]
    all: bool,
    /// The language of the notices: en, ar, fa, or the tag of a language that --wording adds
    #[arg(long, value_name = "TAG", default_value = "en")]
    language: String,
    /// A Fluent (.ftl) file that replaces messages, or adds a language
    #[arg(long, value_name = "FILE")]
    wording: Option<PathBuf>,
    /// Print the built-in messages of --language, to review them or to start a --wording file
    #[arg(long, conflicts_with_all = ["output", "wording"])]
    show_wording: bool,
    /// The sender's name, as the notices show it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    from: Option<String>,
    /// The address to which registrars can send questions
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    contact: Option<String>,
    /// The day by which registrars should act (YYYY-MM-DD)
    #[arg(long, value_name = "DATE")]
    due: Option<String>,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let Some(output) = &args.output else {
        let wording = crate::notice_wording(&args.language);
        out.data(wording.ok_or_else(|| Error::new("the built-in languages are en, ar and fa"))?);
        return Ok(Exit::Clean);
    };
    let options = NoticeOptions {
        all: args.all,
        language: Some(args.language.clone()),
        wording: args.wording.clone(),
        from: args.from.clone(),
        contact: args.contact.clone(),
        due: args.due.clone(),
    };
    let notices = crate::notices(&args.report, &options, output)?;
    notices.warnings.iter().for_each(|warning| terminal::warn(warning));
    show(&notices, args, output, out);
    audit::finish_printing(out, "the new notices are", output)?;
    Ok(Exit::Clean)
}

fn show(notices: &Notices, args: &Args, output: &Path, out: &mut Terminal) {
    if notices.exempt > 0 {
        out.line(&format!("Left out as exempt: {}; --all adds them.", count(notices.exempt, "finding")));
    }
    if notices.written.is_empty() {
        let which = if args.all { "no finding on a name" } else { "no finding on a name that is not exempt" };
        out.line(&format!("No notice is due: the report has {which}."));
        return;
    }
    let row = |notice: &Notice| {
        let registrar = notice.registrar.as_deref().unwrap_or("(none: for the registry)");
        let page = notice.page.file_name().unwrap_or_default().display();
        let name = notice.registrar_name.as_deref().filter(|&name| name != registrar);
        let registrar = name.map_or_else(|| registrar.to_owned(), |name| format!("{name} ({registrar})"));
        vec![thousands(notice.names), registrar, page.to_string()]
    };
    let written = count(notices.written.len() as u64, "notice");
    out.styled(&[(BOLD, &written), (PLAIN, &format!(" in {}, as pages and as CSV:", output.display()))]);
    out.table(&["names", "registrar", "page"], &notices.written.iter().map(row).collect::<Vec<_>>());
}
