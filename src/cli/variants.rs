//! `idn-audit variants`.

use std::ops::ControlFlow;

use idn_audit::internal::name::typed;
use idn_audit::internal::profile::Label;
use idn_audit::internal::profile::builtin::DEFAULT;
use idn_audit::internal::profile::engine::{Disposition, Search, SearchEnd};
use idn_audit::internal::profile::offer::TableId;
use idn_audit::internal::profile::tools::explain;
use idn_audit::internal::words::{count, quoted, visible};
use idn_audit::{Error, Result, Status};

use super::terminal::{self, Terminal};
use super::{Exit, load_profile};

/// List a label's variants: A-label, U-label and disposition, with tabs between
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit variants xn--mgbce3h
  idn-audit variants xn--1-0mcf3hj --disposition activated")]
pub struct Args {
    /// An A-label, a U-label, a whole name, or code points such as 'U+0643 U+062A'
    label: String,
    /// A built-in, or the path of a table or a policy
    #[arg(short, long, default_value = DEFAULT)]
    profile: String,
    /// Only variants with this disposition, such as activated, allocatable or blocked
    #[arg(long, value_name = "D")]
    disposition: Option<String>,
    /// Stop after this many
    #[arg(long, value_name = "N", default_value_t = 1000)]
    limit: u64,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let profile = load_profile(&args.profile)?;
    let a_label = typed::parse_label(&args.label)?;
    let offer = profile.offers.in_typed_zone(typed::parse_zone(&args.label).as_deref());
    let explanation = explain::explain(&profile, &a_label, offer);
    let engine = &profile.table(explanation.table_id.unwrap_or(TableId::FIRST)).engine;
    let wanted = args.disposition.as_deref().map(|name| {
        let known = engine.disposition_named(name).filter(|&disposition| disposition != Disposition::INVALID);
        known.ok_or_else(|| {
            Error::new(format!(
                "--disposition {} is none of {}",
                quoted(name),
                engine.dispositions()[1..].join(", ")
            ))
        })
    });
    let wanted = wanted.transpose()?;
    let label = Label::new(&a_label);
    let reasons = Vec::from_iter(explanation.problems.iter().map(|problem| &problem.message[..])).join(" ");
    if label.points.is_empty() {
        return Err(Error::new(reasons));
    } else if explanation.status == Status::Invalid {
        terminal::warn(&format!(
            "the label is invalid under {}, so it has no variants. {reasons}",
            profile.name()
        ));
        return Ok(Exit::Clean);
    } else if explanation.table_id.is_none() {
        terminal::warn(&format!(
            "no table of {} has this ASCII label, so none gives it variants",
            profile.name()
        ));
        return Ok(Exit::Clean);
    }
    let are_all_blocked = profile.disposing_table(explanation.table_id).is_none();
    if are_all_blocked && wanted.is_some_and(|wanted| wanted != Disposition::BLOCKED) {
        return Ok(Exit::Clean);
    }
    let wanted = wanted.filter(|_| !are_all_blocked);

    let mut listed = 0;
    let end = Search::new(engine, wanted).run(&label.points, |variant, a_label, disposition| {
        if listed == args.limit {
            out.flush();
            terminal::note(&format!(
                "stopped at the limit of {}; there are more, so raise --limit to see them",
                count(listed, "variant")
            ));
            return ControlFlow::Break(());
        }
        listed += 1;
        out.data(&format!(
            "{a_label}\t{}\t{}\n",
            String::from_iter(variant),
            visible(engine.disposition_name(if are_all_blocked {
                Disposition::BLOCKED
            } else {
                disposition
            }))
        ));
        // The first lines go out at once, and later ones in blocks.
        if (listed < 16 || listed % 64 == 0) && !out.flush() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    if end == SearchEnd::GaveUp {
        out.flush();
        terminal::warn(
            "the list may be incomplete: the search gave up after a long run of permutations that cannot be registered",
        );
        return Ok(Exit::Incomplete);
    }
    Ok(Exit::Clean)
}
