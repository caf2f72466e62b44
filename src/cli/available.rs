//! `idn-audit available`.

use std::path::PathBuf;

use super::terminal::{self, Terminal};
use super::{Exit, ask, input};
use crate::{Application, Applications, Result};

/// Say whether names could be registered, and if not, why
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  idn-audit available dump.csv --name xn--mgbce12c.example --registrant C17
  idn-audit available dump.parquet --names sunrise.csv -p policy.toml --output csv

Exit codes:
  0  Every name is available, and collides with no other name that you asked about
  1  Some name is not available, or collides with another name that you asked about
  2  An error stopped the command, and there is no answer
  3  The input is incomplete")]
pub struct Args {
    /// A name to ask about, in Unicode or xn-- form, with or without its zone. May be repeated
    #[arg(long, value_name = "NAME", num_args = 1.., required_unless_present = "names", conflicts_with = "names")]
    name: Vec<String>,
    /// A file of names to ask about. It may have columns for the registrant, the zone and the IDN table
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,
    /// Who applies for the names, unless --names says so. If the policy has same_holder = "registrar", give the registrar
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
            input::report_columns(&list.inputs);
            list.warnings.iter().for_each(|warning| terminal::warn(warning));
            list.all
        }
        None => args.name.iter().map(Application::new).collect(),
    };
    let applications: Vec<Application> =
        applications.into_iter().map(|application| application.or_by(args.registrant.as_deref())).collect();
    let found = crate::available(&inputs, &applications, &profile, &options)?;
    input::report_columns(&found.inputs);
    ask::report_on_input(&found.unreadable, &found.warnings);
    let mut columns = vec!["domain", "u_label", "answer", "message"];
    columns.extend(found.replies.iter().any(|reply| !reply.rivals.is_empty()).then_some("rivals"));
    columns.extend(found.replies.iter().any(|reply| reply.unlisted_rivals > 0).then_some("unlisted_rivals"));
    args.registry.print(&found.replies, &columns, || found.to_csv(), out)?;
    terminal::suggest(&found.hints);
    Ok(found.outcome().into())
}
