//! Says whether each deposit was applied or superseded, for `summary.json` and the terminal.

use std::collections::BTreeMap;

use super::heading::DepositHeading;
use crate::input::provenance::{DepositState, DepositSummary, Source};
use crate::text::clip;

/// The most superseded deposits that a note names.
const FEW: usize = 8;

/// Records a deposit's heading and state in its source. `step` is the deposit's place in its chain, from 0.
pub(super) fn describe(heading: &DepositHeading, step: Option<usize>, source: &mut Source) {
    let DepositHeading { kind, id, prev_id, resend, watermark, tld, repository } = heading.clone();
    let state = if step.is_some() { DepositState::Applied } else { DepositState::Superseded };
    let step = step.map(|step| step + 1);
    source.watermark = watermark;
    source.deposit = Some(DepositSummary { kind, id, prev_id, resend, tld, repository, state, step });
}

/// Each repository's deposits with their watermarks: the superseded ones, and then the chain in its order.
fn by_repository(sources: &[Source]) -> impl Iterator<Item = Vec<(&DepositSummary, Option<&str>)>> {
    let mut repositories = BTreeMap::<_, Vec<_>>::new();
    for source in sources {
        if let Some(deposit) = &source.deposit {
            repositories.entry(&deposit.repository).or_default().push((deposit, source.watermark.as_deref()));
        }
    }
    repositories.into_values().map(|mut deposits| {
        deposits.sort_by_key(|&(deposit, watermark)| (deposit.step, watermark, deposit.resend));
        deposits
    })
}

impl Source {
    /// A line for each repository: the deposits that were applied, the watermark reached, and the
    /// deposits that were superseded.
    pub fn notes_on_deposits(sources: &[Self]) -> impl Iterator<Item = String> {
        by_repository(sources).filter_map(|deposits| {
            let &(last, watermark) = deposits.last()?;
            let names = |state| -> Vec<String> {
                deposits.iter().filter(|(own, _)| own.state == state).map(|(own, _)| name(own)).collect()
            };
            let of = last.repository.as_deref().map(|name| format!(" of {}", clip(name, 100)));
            let applied = names(DepositState::Applied).join(", ");
            let mut note = format!("deposits{}: applied {applied}", of.unwrap_or_default());
            note.extend(watermark.map(|watermark| format!(", up to the watermark {}", clip(watermark, 40))));
            let mut superseded = names(DepositState::Superseded);
            if let older @ 1.. = superseded.len().saturating_sub(FEW) {
                superseded.splice(..older, [format!("{older} older ones")]);
            }
            note.extend((!superseded.is_empty()).then(|| format!("; superseded {}", superseded.join(", "))));
            Some(note)
        })
    }
}

fn name(deposit: &DepositSummary) -> String {
    let resend = if deposit.resend > 0 { format!(" (resend {})", deposit.resend) } else { String::new() };
    format!("{} {}{resend}", deposit.kind, clip(&deposit.id, 40)).trim_end().to_owned()
}
