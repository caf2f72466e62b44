//! `idn-audit variants`.

use std::ops::ControlFlow;

use super::terminal::{self, Terminal};
use super::{Exit, PROFILE, load_profile};
use crate::text::{count, visible};
use crate::{DEFAULT_PROFILE, Result, Variant, VariantsEnd};

/// List a label's variants: A-label, U-label and disposition, separated by tabs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit variants xn--mgbce3h
  idn-audit variants xn--1-0mcf3hj --disposition activated")]
pub struct Args {
    /// An A-label, a U-label, a whole name, or code points such as 'U+0643 U+062A'
    label: String,
    #[arg(short, long, help = PROFILE, default_value = DEFAULT_PROFILE)]
    profile: String,
    /// List only the variants with this disposition, such as activated, allocatable or blocked
    #[arg(long, value_name = "D")]
    disposition: Option<String>,
    /// Stop after this many variants
    #[arg(long, value_name = "N", default_value_t = 1000)]
    limit: u64,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let profile = load_profile(&args.profile)?;
    let mut listed = 0;
    let end = profile.variants(&args.label, args.disposition.as_deref(), |variant| {
        if listed == args.limit {
            out.flush();
            terminal::note(&format!(
                "stopped at the limit of {}; there are more, so raise --limit to see them",
                count(listed, "variant")
            ));
            return ControlFlow::Break(());
        }
        listed += 1;
        let Variant { a_label, u_label, disposition, .. } = variant;
        out.data(&format!("{a_label}\t{u_label}\t{}\n", visible(&disposition)));
        // The first lines go out at once, and later ones in blocks.
        if (listed < 16 || listed % 64 == 0) && !out.flush() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if let VariantsEnd::Impossible(reason) = &end {
        terminal::warn(reason);
    } else if end == VariantsEnd::GaveUp {
        out.flush();
        terminal::warn(
            "the list may be incomplete: the search gave up after a long run of permutations that cannot be registered",
        );
        return Ok(Exit::Incomplete);
    }
    Ok(Exit::Clean)
}
