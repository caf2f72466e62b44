//! An answer for each name that is asked for, with its reason and its rivals.

use hashbrown::HashMap;
use rayon::prelude::*;
use serde::Serialize;

use super::inquiry::{Clerk, Inquiry};
use super::{Answer, Registry};
use crate::audit::Evidence;
use crate::error::{Result, bail};
use crate::fault::{Breach, Fault};
use crate::input::{Registration, Request};
use crate::name::domain::{self, both_forms};
use crate::profile::assess::Reach;
use crate::profile::collision::{Contender, Kind};
use crate::profile::offer::TableId;
use crate::profile::policy::PolicyViolation;
use crate::profile::spellings;
use crate::words::given;

/// Whether one name could be registered. It names no holder.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reply {
    /// The name, in A-label form.
    pub domain: String,
    /// Its label in Unicode, if that decodes.
    pub u_label: Option<String>,
    /// The first answer that fits.
    pub answer: Answer,
    /// Of a name that is blocked or allocatable, the primary that it collides with, or else the first such name.
    pub related_domain: Option<String>,
    /// What that primary gives it.
    pub disposition: Option<String>,
    /// As an audit would have it.
    pub index_label: Option<String>,
    /// The other names asked for that it collides with or equals, in order.
    pub rivals: Vec<String>,
    /// Why.
    pub message: String,
}

/// What is kept of an inquiry until all names are answered. The whole is many times as large.
struct Entrant {
    /// The hash that its rivals share. An invalid name has no rival, and is none.
    folded: Option<u64>,
    u_label: String,
    index_label: String,
    kind: Kind,
    is_undecided: bool,
}

impl Entrant {
    fn contender(&self) -> Contender<'_> {
        Contender { u_label: &self.u_label, index_label: &self.index_label, kind: self.kind }
    }
}

impl Registry<'_> {
    /// One for each request in order, and whether every search for collisions came to its end.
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
        let answer = |clerk: &mut Clerk, asked: &Registration| {
            let inquiry = clerk.inquire(asked);
            (self.reply_alone(asked, &inquiry), self.entrant(asked, inquiry))
        };
        let answers = asked.par_iter().with_min_len(256).map_init(|| Clerk::new(self), answer);
        let (mut replies, entrants): (Vec<Reply>, Vec<Entrant>) = answers.unzip();
        for (reply, rivals) in replies.iter_mut().zip(self.rivals(&asked, &entrants)) {
            if !rivals.is_empty() {
                reply.message += " Another of the names asked for collides with it.";
                reply.rivals = rivals;
            }
        }
        Ok((replies, entrants.iter().all(|entrant| !entrant.is_undecided)))
    }

    /// As if no other name were asked for.
    fn reply_alone(&self, asked: &Registration, inquiry: &Inquiry) -> Reply {
        let collides = matches!(inquiry.answer, Answer::Allocatable | Answer::Blocked);
        let has_index = inquiry.assessment.reach == Reach::Judged || inquiry.facts.has_neighbours;
        Reply {
            domain: asked.domain.to_owned(),
            u_label: given(&inquiry.u_label).map(str::to_owned),
            answer: inquiry.answer,
            related_domain: inquiry.related.filter(|_| collides).map(|row| self.names.domain(row).to_owned()),
            disposition: inquiry.disposition.map(str::to_owned),
            index_label: has_index.then(|| inquiry.index_label.clone()),
            rivals: Vec::new(),
            message: self.reason(asked, inquiry),
        }
    }

    fn entrant(&self, asked: &Registration, inquiry: Inquiry) -> Entrant {
        let folding = &self.profile.offers.in_zone(asked.zone()).merged.collider.folding;
        Entrant {
            folded: (!inquiry.facts.is_invalid).then(|| folding.hash(&inquiry.label.points)),
            kind: inquiry.assessment.kind(),
            is_undecided: inquiry.is_undecided,
            u_label: inquiry.u_label,
            index_label: inquiry.index_label,
        }
    }

    /// For each name, the others that it collides with or equals.
    fn rivals(&self, asked: &[Registration], entrants: &[Entrant]) -> Vec<Vec<String>> {
        let offer = |place: usize| self.profile.offers.in_zone(asked[place].zone());
        let mut alike = HashMap::<_, Vec<usize>>::new();
        for (place, entrant) in entrants.iter().enumerate() {
            if let Some(folded) = entrant.folded {
                alike.entry((self.profile.offers.area(asked[place].zone()), folded)).or_default().push(place);
            }
        }
        let collide = |one: usize, other: usize| {
            let pair = [one, other].map(|place| entrants[place].contender());
            asked[one].label() == asked[other].label()
                || !offer(one).merged.collider.connect(&pair).sets.is_empty()
        };
        let mut rivals = vec![Vec::new(); asked.len()];
        for group in alike.values().filter(|group| group.len() > 1) {
            // A name that is asked for many times is compared once.
            let mut distinct = group.clone();
            distinct.sort_by_key(|&place| asked[place].domain);
            let by_name: Vec<&[usize]> =
                distinct.chunk_by(|&one, &other| asked[one].domain == asked[other].domain).collect();
            for same in &by_name {
                let is_rival = |other: &&&[usize]| {
                    if other[0] == same[0] { same.len() > 1 } else { collide(same[0], other[0]) }
                };
                let names: Vec<String> =
                    by_name.iter().filter(is_rival).map(|other| asked[other[0]].domain.to_owned()).collect();
                same.iter().for_each(|&place| rivals[place].clone_from(&names));
            }
        }
        rivals
    }

    fn reason(&self, asked: &Registration, inquiry: &Inquiry) -> String {
        let facts = inquiry.facts;
        let other = || inquiry.related.map(|row| both_forms(self.names.domain(row))).unwrap_or_default();
        let reason = match inquiry.answer {
            Answer::Registered => return "It is registered.".to_owned(),
            Answer::Available => return "No registration collides with it.".to_owned(),
            Answer::Invalid | Answer::Reserved | Answer::VariantOnly => return self.faults(asked, inquiry),
            Answer::Unknown if inquiry.is_undecided => {
                return "So many names resemble it that the search for its collisions gave up.".to_owned();
            }
            Answer::Unknown if !self.is_complete => {
                return "The input is incomplete, so a name that blocks it may be hidden.".to_owned();
            }
            Answer::Unknown => {
                return format!("The input has no name in the zone {}.", both_forms(asked.zone()));
            }
            Answer::Allocatable if inquiry.has_other_registrar => {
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
            Answer::Blocked => match inquiry.disposition {
                Some(disposition) => {
                    format!(
                        "As a variant of {} its disposition is {disposition}, which does not permit it",
                        other()
                    )
                }
                None => format!("It collides with {}, and could not be the primary that permits it", other()),
            },
        };
        reason + if inquiry.is_unverified { "; the holder is unverified." } else { "." }
    }

    /// A sentence for each fault that gave its answer.
    fn faults(&self, asked: &Registration, inquiry: &Inquiry) -> String {
        let (profile, id) = (self.profile, inquiry.assessment.table.unwrap_or(TableId::FIRST));
        let offer = profile.offers.in_zone(asked.zone());
        let table_id = profile.policy.as_ref().map(|policy| &policy.table(id).id[..]);
        let of_table = inquiry.violations.iter().filter_map(|violation| {
            match profile.table(id).fault(violation, table_id) {
                Fault::Table(Breach::VariantOnly { .. }, _) if inquiry.answer != Answer::VariantOnly => None,
                fault => Some(spellings::as_orphan(fault, profile, &inquiry.label.points, asked.zone(), id)),
            }
        });
        let of_policy = inquiry.policy_violations.iter().filter_map(|&violation: &PolicyViolation| {
            Some(profile.policy.as_ref()?.fault(violation, asked.label(), offer, asked.table))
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

/// `holder` is the field that names the applicant.
fn as_registration(request: &Request, holder: Evidence) -> Registration<'_> {
    let stands_in = holder == Evidence::Registrar && request.registrar.is_empty();
    Registration {
        domain: &request.domain,
        registrant: &request.registrant,
        registrar: if stands_in { &request.registrant } else { &request.registrar },
        table: &request.table,
        ..Registration::default()
    }
}
