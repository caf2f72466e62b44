//! An audit's overall result: the *outcome* for a script, and sentences for people.

use super::Summary;
use crate::audit::FailOn;
use crate::audit::migration::{Change, Plan};
use crate::name::domain::both_forms;
use crate::text::{count, named_enum, thousands};

/// An audit's overall result. The command's exit codes for the three are 0, 1 and 3.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// There is nothing to fail on.
    Clean,
    /// There are new findings of the kind that [`Options::fail_on`](crate::Options::fail_on) names, or
    /// overdue errors.
    Findings,
    /// Some input was unreadable, whatever the rest holds.
    Incomplete,
}

named_enum! {
    /// The colour in which people see the outcome.
    pub enum Tone {
        Pass = "pass",
        Caution = "caution",
        Fail = "fail",
    }
}

impl Summary {
    /// Sentences that say which zones were compared with their records, and which checks were skipped.
    pub fn notes_on_checks(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(first) = self.compared_zones.first() {
            let others = self.compared_zones.len() as u64 - 1;
            let more =
                if others > 0 { format!(" and {}", count(others, "other zone")) } else { String::new() };
            notes.push(format!(
                "The zone file of {}{more} was compared with the records.",
                both_forms(&first.zone)
            ));
        }
        for profile in self.profiles.iter().filter(|profile| !profile.skipped.is_empty()) {
            let under =
                if self.profiles.len() > 1 { format!(" under {}", profile.name) } else { String::new() };
            notes.push(format!("Skipped{under}, and so not checked: {}.", profile.skipped.join(", ")));
        }
        notes
    }

    /// Whether the audit passes.
    pub fn outcome(&self) -> Outcome {
        let (errors, warnings) = match (&self.migration, self.profiles.last()) {
            (Some(plan), Some(target)) => (plan.new_breaks, target.findings.new_warnings),
            _ => (self.findings.new_errors, self.findings.new_warnings),
        };
        match self.fail_on {
            _ if !self.complete => Outcome::Incomplete,
            _ if self.overdue > 0 => Outcome::Findings,
            FailOn::Error | FailOn::Warning if errors > 0 => Outcome::Findings,
            FailOn::Warning if warnings > 0 => Outcome::Findings,
            _ => Outcome::Clean,
        }
    }

    /// The outcome in words. The terminal and the page start with this text.
    pub fn sentence(&self) -> String {
        self.sentences().join(" ")
    }

    /// The outcome's colour. New errors are red even where they do not fail the run. An input that has shrunk, or a
    /// migration that makes a conflict, is never green.
    #[doc(hidden)]
    pub fn tone(&self) -> Tone {
        let new_errors = self.migration.as_ref().map_or(self.findings.new_errors, |plan| plan.new_breaks);
        if self.outcome() != Outcome::Clean || new_errors > 0 {
            Tone::Fail
        } else if self.baseline.as_ref().is_some_and(|baseline| baseline.idns.warning().is_some())
            || self.new_conflicts() > 0
        {
            Tone::Caution
        } else {
            Tone::Pass
        }
    }

    pub(crate) fn sentences(&self) -> Vec<String> {
        let found = match &self.migration {
            _ if self.registrations == 0 && self.ledger.ascii_records > 0 => {
                format!(
                    "No findings: {} held only ASCII names, and none an IDN to judge",
                    count(self.ledger.ascii_records, "record")
                )
            }
            Some(plan) => self.what_breaks(plan),
            None => self.what_was_found(),
        };
        let mut sentence = if self.complete {
            found
        } else {
            let (first, rest) = found.split_at(1);
            format!(
                "The audit is incomplete: {}. In the rest: {}{rest}",
                self.why_incomplete(),
                first.to_lowercase()
            )
        };
        if let Some(missing) = self.baseline.as_ref().and_then(|baseline| baseline.idns.warning()) {
            sentence += &format!(", but {missing}");
        }
        // The first sentence must not read as if a table had passed names that none judged.
        let mut out_of_scope = self.what_was_not_judged();
        if let Some(clause) = out_of_scope.take_if(|_| self.migration.is_some() || self.findings.total == 0) {
            sentence += &format!("; {clause}");
        }
        let mut sentences = vec![sentence + "."];
        if self.overdue > 0 {
            let verb = if self.overdue == 1 { "is" } else { "are" };
            sentences.push(format!("{} {verb} overdue.", count(self.overdue, "error")));
        }
        if self.migration.is_none() && self.failing_names > 0 {
            sentences.push(self.how_many_fail());
        }
        if let Some(plan) = self.migration.as_ref().filter(|plan| plan.changes[&Change::StillFailing] > 0) {
            let already = thousands(plan.changes[&Change::StillFailing]);
            sentences.push(format!(
                "With the {already} that fail already, {} fail afterwards.",
                thousands(plan.failing_afterwards)
            ));
        }
        if self.new_conflicts() > 0 {
            sentences
                .push(format!("It makes {} between holders.", count(self.new_conflicts(), "new conflict")));
        }
        sentences.extend(out_of_scope.map(|clause| clause + "."));
        sentences
    }

    fn what_was_not_judged(&self) -> Option<String> {
        let (idns, whose) = match &self.profiles[..] {
            [.., target] if self.migration.is_some() => (target.out_of_scope, "the new profile's"),
            [_] => (self.out_of_scope, "the profile's"),
            _ => (self.out_of_scope, "every profile's"),
        };
        let verb = if idns == 1 { "was" } else { "were" };
        (idns > 0).then(|| {
            format!("{} outside {whose} scripts {verb} checked only against IDNA2008", count(idns, "IDN"))
        })
    }

    fn new_conflicts(&self) -> u64 {
        self.migration.as_ref().map_or(0, |plan| plan.new_conflicts + plan.new_zone_conflicts)
    }

    /// Says why the audit is incomplete. An input that has shrunk too much counts as one unreadable record, though
    /// all of it was read.
    #[doc(hidden)]
    pub fn why_incomplete(&self) -> String {
        let has_shrunk =
            self.baseline.as_ref().is_some_and(|baseline| baseline.idns.is_drop_over(self.max_drop));
        if has_shrunk && self.unreadable == 1 {
            return "the input seems to be cut short".to_owned();
        }
        format!("{} could not be read", count(self.unreadable - u64::from(has_shrunk), "record"))
    }

    /// What was read, and what became of the records that gave no IDN a row.
    pub fn accounting(&self) -> String {
        let mut text = format!("{} read", count(self.records, "record"));
        if self.ledger.ascii_records > 0 {
            text += &format!("; {} held only ASCII names", thousands(self.ledger.ascii_records));
        }
        let reasons = self.ledger.passed_over.iter();
        let reasons: Vec<String> = reasons
            .map(|(reason, records)| format!("{} ({})", reason.phrase(), count(records, "record")))
            .collect();
        if !reasons.is_empty() {
            text += &format!(". IDNs that are no registrations: {}", reasons.join(", "));
        }
        text + "."
    }

    fn how_many_fail(&self) -> String {
        let verb = if self.failing_names == 1 { "fails" } else { "fail" };
        let exempt = match self.exempt_names {
            0 => String::new(),
            exempt => format!(" ({} exempt)", thousands(exempt)),
        };
        format!("{} {verb}{exempt}.", count(self.failing_names, "name"))
    }

    fn what_breaks(&self, plan: &Plan) -> String {
        let breaks = plan.changes[&Change::Breaks];
        let how_many = if breaks == 0 { "none".to_owned() } else { thousands(breaks) };
        let names = count(self.registrations, "name");
        let mut text = format!("Moving from {} to {} breaks {how_many} of {names}", plan.from, plan.to);
        if plan.new_breaks != breaks {
            text += &format!(", {} of them neither exempt nor known", thousands(plan.new_breaks));
        }
        text
    }

    fn what_was_found(&self) -> String {
        let findings = &self.findings;
        let names = count(self.registrations, "name");
        let errors = findings.errors - self.unreadable;
        if errors + findings.warnings == 0 {
            return format!("No findings in {names}");
        }
        let mut text =
            format!("{} and {} in {names}", count(errors, "error"), count(findings.warnings, "warning"));
        if findings.known + findings.exempt > 0 {
            let new = self
                .profiles
                .iter()
                .map(|profile| profile.findings.new_errors + profile.findings.new_warnings);
            text += &format!("; {} new", count(new.sum(), "finding"));
        }
        text
    }
}
