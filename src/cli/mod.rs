//! The command line: each command parses its arguments, calls the library and prints. The binary and the Python
//! package share this module.

mod activations;
mod allocator;
mod ask;
mod audit;
mod available;
#[cfg(unix)]
mod bus_error;
mod check;
mod explain;
mod input;
mod layout;
mod migrate;
mod notices;
mod output;
mod profile;
mod query;
mod statement;
mod terminal;
mod variants;
mod waive;
mod zones;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::catch_panic;
use crate::text::visible;
use crate::{Error, Outcome, Profile, Result};

use terminal::Terminal;

/// The exit codes that scripts rely on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Clean = 0,
    Findings = 1,
    NoReport = 2,
    Incomplete = 3,
}

impl From<Outcome> for Exit {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Clean => Self::Clean,
            Outcome::Findings => Self::Findings,
            Outcome::Incomplete => Self::Incomplete,
        }
    }
}

/// The help on `INPUT`.
const INPUTS: &str = "Zone files, lists, CSV, Excel or OpenDocument workbooks, JSON, Parquet or escrow deposits. \
    A file may be compressed, or in a zip or tar archive. Give a folder for all its files, or - for standard input";

/// The help on an argument that names one profile.
const PROFILE: &str = "A built-in profile (see `profile list`), or the path of an IDN table or a policy file";

/// Audits DNS zones and registration databases against a registry's rules for internationalised names
#[derive(Parser)]
#[command(
    name = "idn-audit",
    version,
    max_term_width = 100,
    // A `try:` line is added to the command as it stands, so the last value of a flag has to win.
    args_override_self = true,
    after_help = "\
Examples:
  idn-audit check example.zone
  idn-audit migrate dump.parquet --from bazaar-2012
  idn-audit explain xn--mgbce3h
  idn-audit query audit-report conflicts
  idn-audit notices audit-report -o notices
  idn-audit statement audit-report -o statements
  idn-audit available dump.csv --name xn--mgbce12c.example

Exit codes of check and migrate:
  0  The audit passed
  1  The audit failed because of its findings
  2  An error stopped the audit, and there is no report
  3  The audit is incomplete: there is a report, but it may lack names and conflicts"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Migrate(migrate::Args),
    Explain(explain::Args),
    Variants(variants::Args),
    Query(query::Args),
    Waive(waive::Args),
    Notices(notices::Args),
    Statement(statement::Args),
    Available(available::Args),
    Activations(activations::Args),
    Profile(profile::Args),
    /// Print the script that lets a shell complete commands and options
    #[command(
        after_help = "Example:\n  idn-audit completions bash > ~/.local/share/bash-completion/completions/idn-audit"
    )]
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
}

/// Runs the command, and returns its exit code. The first argument is the program's name.
///
/// The function takes over the process's panic hook and thread pool, so call it once, from a program that does
/// nothing else.
pub fn run(arguments: Vec<OsString>) -> u8 {
    #[cfg(unix)]
    bus_error::catch();
    allocator::tune();
    let command = match parse(&arguments) {
        Ok(cli) => cli.command,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    // Other crates panic on some damaged files; the library turns that into an error.
    std::panic::set_hook(Box::new(|_| {}));
    let mut terminal = Terminal::new();
    let result = catch_panic(|| command.run(&mut terminal));
    let result =
        result.unwrap_or_else(|cause| Err(Error::new(format!("internal error, please report it: {cause}"))));
    let exit = match (result, terminal.finish()) {
        (Ok(exit), Ok(())) | (Ok(exit @ Exit::Incomplete), _) => exit,
        (Err(error), _) | (_, Err(error)) => {
            terminal::error(&error);
            Exit::NoReport
        }
    };
    exit as u8
}

/// Parses the arguments. An error repeats the argument at fault, so its control characters are spelt out first.
fn parse(arguments: &[OsString]) -> Result<Cli, clap::Error> {
    Cli::try_parse_from(arguments).map_err(|error| {
        let shown = arguments.iter().map(|argument| visible(&argument.to_string_lossy()).into_owned());
        Cli::try_parse_from(shown).err().unwrap_or(error)
    })
}

fn use_threads(threads: Option<u16>) -> Result<()> {
    let pool = threads.map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads.into()));
    pool.map_or(Ok(()), |pool| pool.build_global().map_err(Error::new))
}

impl Command {
    fn run(self, out: &mut Terminal) -> Result<Exit> {
        match self {
            Self::Check(args) => check::run(&args, out),
            Self::Migrate(args) => migrate::run(&args, out),
            Self::Explain(args) => explain::run(&args, out),
            Self::Variants(args) => variants::run(&args, out),
            Self::Query(args) => query::run(&args, out),
            Self::Waive(args) => waive::run(&args, out),
            Self::Notices(args) => notices::run(&args, out),
            Self::Statement(args) => statement::run(&args, out),
            Self::Available(args) => available::run(&args, out),
            Self::Activations(args) => activations::run(&args, out),
            Self::Profile(args) => profile::run(&args, out),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "idn-audit", &mut script);
                out.data(&String::from_utf8_lossy(&script));
                Ok(Exit::Clean)
            }
        }
    }
}

/// Loads a profile and shows its warnings.
fn load_profile(name: &str) -> Result<Profile> {
    let profile = Profile::load(name)?;
    profile.warnings().iter().for_each(|warning| terminal::warn(&format!("{name}: {warning}")));
    Ok(profile)
}

/// A flag's parser for one of the library's named values.
macro_rules! one_of {
    ($kind:ty) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new(<$kind>::ALL.iter().map(|value| value.as_str())),
            |name: String| <$kind>::named(&name).ok_or("unknown value"),
        )
    };
}
use one_of;
