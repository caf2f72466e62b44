//! Counts the findings that each waiver covers, and warns of waivers that are expired, are unused or just
//! miss a finding.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::{Shortfall, Waiver, WaiverHistory, WaiverId, Waivers};
use crate::audit::{Code, Id, Names, ProfileAudit, State, Task};
use crate::date;
use crate::hint::shell_word;
use crate::name::domain::both_forms;
use crate::text::count;

/// How many warnings of each kind are given in full.
const MOST_REPORTED: usize = 10;

#[derive(Debug, Clone)]
pub struct Usage {
    /// How many findings the waiver covers.
    pub findings: u64,
    pub history: WaiverHistory,
}

/// An open finding, and the waiver on its name that comes nearest to covering it.
#[derive(Debug)]
struct Miss {
    finding: Id,
    code: Code,
    waiver: WaiverId,
    shortfall: Shortfall,
}

#[derive(Debug, Default)]
pub struct Usages {
    /// The usage of each waiver, in the file's order.
    pub all: Vec<Usage>,
    misses: Vec<Miss>,
}

impl Usages {
    pub fn new(waivers: &Waivers, names: Names, audits: &[ProfileAudit], task: Task) -> Self {
        if waivers.all.is_empty() {
            return Self::default();
        }
        let mut all: Vec<Usage> =
            waivers.histories.iter().map(|&history| Usage { findings: 0, history }).collect();
        for audited in audits {
            for (finding, history) in audited.findings.all.iter().zip(audited.histories.iter()) {
                let weighed = waivers.weigh(finding, history.arisen, names, audited.profile);
                for (id, _) in weighed.filter(|(_, shortfall)| shortfall.is_none()) {
                    all[id.index()].findings += 1;
                    all[id.index()].history.first_used.get_or_insert(waivers.now);
                }
            }
        }
        // Of a migration, `waive` takes only the findings under the target.
        let waivable = if task == Task::Migrate { &audits[audits.len() - 1..] } else { audits };
        let misses = misses(waivers, &all, names, waivable);
        Self { all, misses }
    }

    pub fn expired<'w>(&self, waivers: &'w Waivers) -> Vec<&'w Waiver> {
        waivers.all.iter().filter(|waiver| waiver.is_expired(waivers.now)).collect()
    }

    pub fn unused<'w>(&self, waivers: &'w Waivers) -> Vec<&'w Waiver> {
        let idle = waivers.all.iter().zip(&self.all).filter(|(_, usage)| usage.findings == 0);
        idle.map(|(waiver, _)| waiver).filter(|waiver| !waiver.is_expired(waivers.now)).collect()
    }

    pub fn warnings(&self, waivers: &Waivers) -> Vec<String> {
        let file = &waivers.file;
        let mut warnings: Vec<String> =
            waivers.warnings.iter().map(|warning| format!("{file}: {warning}")).collect();
        let about = |waiver: &Waiver, what: &str| {
            format!("{file}:{}: the waiver for {} {what}", waiver.line, both_forms(&waiver.domain))
        };
        let the_rest = |total: usize, noun: &str, place: &str| {
            let more = count(total.saturating_sub(MOST_REPORTED) as u64, noun);
            (total > MOST_REPORTED).then(|| format!("{file}: {place} {more}; see waivers.parquet"))
        };
        let reported = &self.misses[..self.misses.len().min(MOST_REPORTED)];
        warnings.extend(reported.iter().map(|miss| about(waivers.get(miss.waiver), &miss.in_words(waivers))));
        warnings.extend(the_rest(self.misses.len(), "more finding", "waivers fall short of"));
        for (mut chosen, what) in [(self.expired(waivers), "is expired"), (self.unused(waivers), "is unused")]
        {
            chosen.retain(|&waiver| {
                !reported.iter().any(|miss| std::ptr::eq(waivers.get(miss.waiver), waiver))
            });
            warnings.extend(chosen.iter().take(MOST_REPORTED).map(|waiver| about(waiver, what)));
            warnings.extend(the_rest(chosen.len(), "more waiver", "the same holds for"));
        }
        warnings
    }
}

/// Finds the nearest miss for each open finding that has a waiver on its name. The new findings come first.
fn misses(waivers: &Waivers, usages: &[Usage], names: Names, audits: &[ProfileAudit]) -> Vec<Miss> {
    // A waiver that covers the finding for which it was written is not reported for its name's other
    // findings.
    let is_for_another = |&(id, shortfall): &(WaiverId, Shortfall)| {
        matches!(shortfall, Shortfall::OtherFinding(_)) && usages[id.index()].findings > 0
    };
    let (mut misses, mut seen) = (Vec::new(), HashSet::new());
    for audited in audits {
        let findings = audited.findings.all.iter().zip(audited.histories.iter());
        for (finding, history) in findings.filter(|(_, history)| history.state != State::Exempt) {
            let nearest = waivers
                .weigh(finding, history.arisen, names, audited.profile)
                .filter_map(|(id, shortfall)| Some((id, shortfall?)))
                .filter(|candidate| !is_for_another(candidate))
                .min_by_key(|&(id, shortfall)| (shortfall, Reverse(id.index())));
            let Some((waiver, shortfall)) = nearest else { continue };
            // One waiver covers the same fault under every profile, so the miss is reported once.
            let (code, detail) = (finding.code(), &finding.detail);
            if seen.insert((finding.row, code, detail.rule(audited.profile), detail.related())) {
                misses.push((history.state, Miss { finding: finding.id, code, waiver, shortfall }));
            }
        }
    }
    misses.sort_by_key(|&(state, _)| state);
    misses.into_iter().map(|(_, miss)| miss).collect()
}

impl Miss {
    fn in_words(&self, waivers: &Waivers) -> String {
        let waiver = waivers.get(self.waiver);
        // The reason has the audit's time, so that the new waiver differs from every earlier one.
        let reason = format!("Accepted after the audit of {}", date::to_iso(waivers.now));
        let (file, purpose) = if waivers.is_csv {
            (&waivers.file[..], "to cover it")
        } else {
            ("new-waivers.csv", "to get a row that covers it, which you can copy into this file")
        };
        let (report, id) = (waivers.report.as_deref().unwrap_or("REPORT"), self.finding.to_string());
        let mut words = vec!["idn-audit", "waive", report, &id, "--reason", &reason];
        if let Some(day) = waiver.expires.as_deref().filter(|_| !waiver.is_expired(waivers.now)) {
            words.extend(["--expires", day]);
        }
        words.extend(["-o", file]);
        let command = words.into_iter().map(shell_word).collect::<Vec<_>>().join(" ");
        format!("does not cover its {} finding, by {}; {purpose}, run: {command}", self.code, self.shortfall)
    }
}
