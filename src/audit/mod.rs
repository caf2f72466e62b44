//! Judges registrations, groups them into clusters, and draws findings from both.

mod cluster;
mod finding;
mod id;
mod labels;
mod message;
pub mod migration;
mod periodic;
mod review;

use std::path::PathBuf;

use hashbrown::HashSet;

pub use cluster::{Cluster, Evidence, Member, Standing, Verdict};
pub use finding::{Finding, Note, State};
pub use id::Id;
pub use periodic::{Exemptions, Waiver};
pub use review::Review;

pub use crate::code::{Code, Severity};
use crate::error::{Error, Result, bail};
use crate::input::{self, Input, InputOptions};
use crate::profile::{Profile, Scope};
use labels::Texts;

/// What to audit and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to read the input.
    pub input: InputOptions,
    /// Which labels a profile judges.
    pub scope: Scope,
    /// Findings on names created before this date, such as `2021-05-18`, are exempt.
    pub exempt_before: Option<String>,
    /// A CSV file of findings that are exempt.
    pub waivers: Option<PathBuf>,
}

/// The result of auditing some input under one or more profiles.
pub struct Audit<'p> {
    pub(crate) options: Options,
    pub(crate) input: Input,
    /// By block of registrations; empty where a label does not decode.
    u_labels: Vec<Texts>,
    pub(crate) reviews: Vec<Review<'p>>,
    /// One for each unreadable record.
    pub(crate) unreadable_ids: Vec<(Id, State)>,
    pub(crate) exemptions: Exemptions,
    pub(crate) warnings: Vec<String>,
}

impl<'p> Audit<'p> {
    /// Reads files, folders or `-` once, and audits them under each profile.
    ///
    /// A bad record is a finding and makes the audit incomplete. An error means that there is no audit.
    pub fn run(inputs: &[PathBuf], profiles: &'p [Profile], options: &Options) -> Result<Self> {
        if profiles.is_empty() {
            bail!("an audit needs at least one profile");
        }
        let exemptions = Exemptions::load(options)?;
        let keep_ascii = profiles.iter().any(|profile| profile.judges_ascii(options.scope));
        Self::of_input(input::read(inputs, &options.input, keep_ascii)?, profiles, options, exemptions)
    }

    #[doc(hidden)]
    pub fn of_input(
        mut input: Input,
        profiles: &'p [Profile],
        options: &Options,
        exemptions: Exemptions,
    ) -> Result<Self> {
        u32::try_from(input.registrations.len())
            .map_err(|_| Error::new("the input is past the limit of 4,294,967,295 names"))?;
        let (u_labels, judged) = labels::judge(&input.registrations, profiles, options.scope);
        let (mut reviews, mut warnings, mut names) = (Vec::new(), Vec::new(), HashSet::new());
        for (profile, judged) in profiles.iter().zip(judged) {
            // Two tables in different folders can have one file name; their ids still must differ.
            let Some(name) =
                [&profile.short_name, profile.name()].into_iter().find(|&name| names.insert(name))
            else {
                bail!("the profile {} is given twice", profile.name());
            };
            let mut review = Review::new(profile, judged, &input.registrations, &u_labels);
            review.draw_findings(name, &input.registrations, &u_labels, &exemptions);
            warnings.extend(review.warnings(options.scope));
            reviews.push(review);
        }
        warnings.splice(0..0, std::mem::take(&mut input.warnings));
        warnings.extend(exemptions.warnings(&input.registrations));
        let unreadable_ids = id::of_unreadable(&input).into_iter().map(|id| (id, State::New)).collect();
        Ok(Self { options: options.clone(), input, u_labels, reviews, unreadable_ids, exemptions, warnings })
    }

    /// False if some input was unreadable. An incomplete audit must never be taken as clean.
    pub fn is_complete(&self) -> bool {
        self.input.unreadable.is_empty()
    }

    /// What was odd, but hides no name.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All findings: unreadable records first, then by profile and name.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let of_reviews = self.reviews.iter().flat_map(move |review| {
            review.notes.iter().flat_map(move |notes| self.findings_of(review, notes))
        });
        (0..self.input.unreadable.len()).map(|number| self.unreadable_finding(number)).chain(of_reviews)
    }

    /// Up to `limit` findings on names: new before known and exempt, and the gravest codes first.
    #[doc(hidden)]
    pub fn worst_findings(&self, limit: usize, of_each_code: usize) -> Vec<Finding<'_>> {
        let mut ranks = vec![Vec::new(); State::ALL.len() * Code::ALL.len()];
        for review in &self.reviews {
            for note in review.notes() {
                let rank = &mut ranks[note.state as usize * Code::ALL.len() + note.code().gravity()];
                rank.extend((rank.len() < of_each_code).then_some((review, note)));
            }
        }
        ranks.into_iter().flatten().take(limit).map(|(review, note)| self.finding(review, note)).collect()
    }

    /// Marks the new findings that an earlier report had as known, and returns the ids that are gone.
    pub(crate) fn mark_known(&mut self, mut earlier: HashSet<Id>) -> HashSet<Id> {
        let notes = self.reviews.iter_mut().flat_map(|review| review.notes.iter_mut().flatten());
        let states = notes
            .map(|note| (note.id, &mut note.state))
            .chain(self.unreadable_ids.iter_mut().map(|(id, state)| (*id, state)));
        for (id, state) in states {
            if earlier.remove(&id) && *state == State::New {
                *state = State::Known;
            }
        }
        earlier
    }

    /// A registration's U-label, if it decodes.
    pub(crate) fn u_label(&self, row: usize) -> Option<&str> {
        Some(Texts::at(&self.u_labels, row)).filter(|label| !label.is_empty())
    }
}
