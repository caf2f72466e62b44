//! Makes the reply for each name that is asked for: its answer, the reason and its rivals.

use rayon::prelude::*;
use serde::Serialize;

use super::answer::Answer;
use super::applications::Request;
use super::checker::{Candidate, Checker};
use super::registry::Registry;
use super::rivals::{self, Entrant};
use crate::audit::Evidence;
use crate::error::{Result, bail};
use crate::fault::{Breach, Fault};
use crate::input::Registration;
use crate::name::domain::{self, both_forms};
use crate::profile::assess::Reach;
use crate::profile::policy::PolicyViolation;
use crate::profile::spellings;
use crate::profile::zone_tables::TableId;
use crate::text::given;

/// Whether one name could be registered. A reply names no holder.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reply {
    /// The name, in A-label form.
    pub domain: String,
    /// The name's label in Unicode, if it decodes.
    pub u_label: Option<String>,
    /// The first answer that fits.
    pub answer: Answer,
    /// For a blocked or allocatable name, the primary that it collides with, or else the first such name.
    pub related_domain: Option<String>,
    /// The name's disposition as a variant of that primary.
    pub disposition: Option<String>,
    /// The index label that an audit would give the name.
    pub index_label: Option<String>,
    /// The first 100 of the other names asked for that this name collides with or equals, in order.
    pub rivals: Vec<String>,
    /// The reason for the answer, in English.
    pub message: String,
    /// How many more rivals the name has.
    pub unlisted_rivals: u64,
}

impl Registry<'_> {
    /// Returns one reply for each request, in order, and whether every search for collisions came to its end.
    pub fn reply(&self, mut requests: Vec<Request>) -> Result<(Vec<Reply>, bool)> {
        for request in requests.iter_mut().filter(|request| request.is_bare) {
            if self.zones.len() > 1 {
                bail!(
                    "{} has no zone, and the input has several; give the whole name",
                    both_forms(&request.domain)
                );
            }
            request.domain = domain::join(&request.domain, self.zones.first().unwrap_or(&domain::ROOT));
        }
        for request in &mut requests {
            if let Some(whole) =
                request.whole.take().filter(|whole| self.zones.contains(domain::split(whole).1))
            {
                request.domain = whole;
            }
        }
        let holder = Evidence::of_holder(self.profile);
        let asked: Vec<Registration> =
            requests.iter().map(|request| as_registration(request, holder)).collect();
        let answer = |checker: &mut Checker, asked| {
            let candidate = checker.check(asked);
            (self.reply_alone(asked, &candidate), Entrant::new(asked, candidate, self.profile))
        };
        let answers = asked.par_iter().with_min_len(256).map_init(|| Checker::new(self), answer);
        let (mut replies, entrants): (Vec<Reply>, Vec<Entrant>) = answers.unzip();
        for (reply, rivals) in replies.iter_mut().zip(rivals::find(&entrants, self.profile)) {
            if !rivals.listed.is_empty() {
                reply.message += " Another of the names asked for collides with it.";
                (reply.rivals, reply.unlisted_rivals) = (rivals.listed, rivals.unlisted);
            }
        }
        Ok((replies, entrants.iter().all(|entrant| !entrant.is_undecided)))
    }

    /// The reply as it would be if no other name were asked for.
    fn reply_alone(&self, asked: &Registration, candidate: &Candidate) -> Reply {
        let collides = matches!(candidate.answer, Answer::Allocatable | Answer::Blocked);
        let has_index = candidate.assessment.reach == Reach::Judged || candidate.facts.has_neighbours;
        Reply {
            domain: asked.domain.to_owned(),
            u_label: given(&candidate.u_label).map(str::to_owned),
            answer: candidate.answer,
            related_domain: candidate
                .related
                .filter(|_| collides)
                .map(|row| self.names.domain(row).to_owned()),
            disposition: candidate.disposition.map(str::to_owned),
            index_label: has_index.then(|| candidate.index_label.clone()),
            rivals: Vec::new(),
            message: self.reason(asked, candidate),
            unlisted_rivals: 0,
        }
    }

    fn reason(&self, asked: &Registration, candidate: &Candidate) -> String {
        let facts = candidate.facts;
        let other = || candidate.related.map(|row| both_forms(self.names.domain(row))).unwrap_or_default();
        let reason = match candidate.answer {
            Answer::Registered => return "It is registered.".to_owned(),
            Answer::Available => return "No registration collides with it.".to_owned(),
            Answer::Reserved if self.names.registrations.is_withheld(asked.domain) => {
                return "A deposit has it as a blocked or withheld name.".to_owned();
            }
            Answer::Invalid | Answer::Reserved | Answer::VariantOnly => return self.faults(asked, candidate),
            Answer::Unknown if candidate.is_undecided => {
                return "So many names resemble it that the search for its collisions gave up.".to_owned();
            }
            Answer::Unknown if !self.is_complete => {
                return "The input is incomplete, so a name that blocks it may be hidden.".to_owned();
            }
            Answer::Unknown if !facts.is_in_doubt => {
                return "The input has no ASCII name in its TLD, so it may be an export of only the IDNs."
                    .to_owned();
            }
            Answer::Unknown => {
                return format!("The input has no name in the zone {}.", both_forms(asked.zone()));
            }
            Answer::Allocatable if candidate.has_other_registrar => {
                format!(
                    "It collides with {}, and may go to that name's holder alone, and only through that name's registrar, which is another",
                    other()
                )
            }
            Answer::Allocatable => {
                format!("It collides with {}, and may go to that name's holder alone", other())
            }
            Answer::Blocked if facts.neighbours_have_two_holders => {
                format!("It collides with {} and further names, whose holders differ", other())
            }
            Answer::Blocked if facts.is_anothers => {
                format!("It collides with {}, which has another holder", other())
            }
            Answer::Blocked => match candidate.disposition {
                Some(disposition) => {
                    format!(
                        "As a variant of {} its disposition is {disposition}, which does not permit it",
                        other()
                    )
                }
                None => format!("It collides with {}, and could not be the primary that permits it", other()),
            },
        };
        reason + if candidate.is_unverified { "; the holder is unverified." } else { "." }
    }

    /// One sentence for each fault that led to the candidate's answer.
    fn faults(&self, asked: &Registration, candidate: &Candidate) -> String {
        let (profile, id) = (self.profile, candidate.assessment.table.unwrap_or(TableId::FIRST));
        let zone_tables = profile.tables_by_zone.in_zone(asked.zone());
        let table_id = profile.policy.as_ref().map(|policy| &policy.table(id).id[..]);
        let of_table = candidate.violations.iter().filter_map(|violation| {
            match profile.table(id).fault(violation, table_id) {
                Fault::Table(Breach::VariantOnly { .. }, _) if candidate.answer != Answer::VariantOnly => {
                    None
                }
                fault => {
                    Some(spellings::as_orphan(fault, profile, &candidate.label.points, asked.zone(), id))
                }
            }
        });
        let of_policy = candidate.policy_violations.iter().filter_map(|&violation: &PolicyViolation| {
            Some(profile.policy.as_ref()?.fault(violation, asked.label(), zone_tables, asked.table))
        });
        let sentences: Vec<String> = of_table.chain(of_policy).map(|fault| fault.in_english()).collect();
        if sentences.is_empty() {
            "A host name's label has 1 to 63 letters, digits and inner hyphens, and this one has not."
                .to_owned()
        } else {
            sentences.join(" ")
        }
    }
}

/// A request in the form of a registration. `holder` is the field that names the applicant.
fn as_registration(request: &Request, holder: Evidence) -> Registration<'_> {
    let uses_registrant = holder == Evidence::Registrar && request.registrar.is_empty();
    Registration {
        domain: &request.domain,
        registrant: &request.registrant,
        registrar: if uses_registrant { &request.registrant } else { &request.registrar },
        table: &request.table,
        ..Registration::default()
    }
}
