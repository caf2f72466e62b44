//! `idn-audit available`.

use std::path::PathBuf;

use super::terminal::{self, Terminal};
use super::{Exit, ask, input};
use crate::{Application, Applications, Result};

/// Say whether names could be registered, and if not, what blocks them
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  idn-audit available dump.csv --name xn--mgbce12c.example --registrant C17
  idn-audit available dump.parquet --names sunrise.csv -p policy.toml --output csv

Exit codes: 0 every name is available and has no rival, 1 otherwise, 2 no answer, 3 the input is incomplete")]
pub struct Args {
    /// A name or a bare label, in either form; give the flag again for more
    #[arg(long, value_name = "NAME", num_args = 1.., required_unless_present = "names", conflicts_with = "names")]
    name: Vec<String>,
    /// A list or a dump of names; its rows may have a registrant, a zone and a table
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,
    /// The applicant of the names that have none; with same_holder = "registrar", the registrar
    #[arg(long, value_name = "ID")]
    registrant: Option<String>,
    #[command(flatten)]
    registry: ask::Args,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let (inputs, profile, options) = args.registry.prepare()?;
    let applications = match &args.names {
        Some(path) => {
            let list = Applications::read(path.clone().into())?;
            input::tell_columns(&list.inputs);
            list.warnings.iter().for_each(|warning| terminal::warn(warning));
            list.all
        }
        None => args.name.iter().map(Application::new).collect(),
    };
    let applications: Vec<Application> =
        applications.into_iter().map(|application| application.or_by(args.registrant.as_deref())).collect();
    let found = crate::available(&inputs, &applications, &profile, &options)?;
    input::tell_columns(&found.inputs);
    ask::tell_about_input(&found.unreadable, &found.warnings);
    let mut columns = vec!["domain", "u_label", "answer", "message"];
    columns.extend(found.replies.iter().any(|reply| !reply.rivals.is_empty()).then_some("rivals"));
    columns.extend(found.replies.iter().any(|reply| reply.unlisted_rivals > 0).then_some("unlisted_rivals"));
    args.registry.print(&found.replies, &columns, || found.to_csv(), out)?;
    terminal::suggest(&found.hints);
    Ok(found.outcome().into())
}
