//! A name's *rivals* are the other names asked for that it collides with or equals.
//!
//! The names that collisions connect, directly or through others, are a *contention set*. In a small set each
//! pair is compared. In a large one that would take quadratic time, so all count as each other's rivals.

use hashbrown::HashMap;

use super::checker::Candidate;
use crate::input::Registration;
use crate::name::domain;
use crate::profile::Profile;
use crate::profile::collision::{Collider, Contender, Kind};

/// The most rivals that are listed for one name, and the most names in a small contention set.
const MOST_LISTED: usize = 100;

/// The part of a [`Candidate`] that is kept until all names are answered. A whole candidate is many times as
/// large.
pub struct Entrant<'a> {
    domain: &'a str,
    /// The hash that the name shares with its rivals. It is `None` for an invalid name, which is nobody's
    /// rival.
    folded: Option<u64>,
    u_label: String,
    index_label: String,
    kind: Kind,
    pub is_undecided: bool,
}

impl<'a> Entrant<'a> {
    pub fn new(asked: &Registration<'a>, candidate: Candidate, profile: &Profile) -> Self {
        let folding = &profile.tables_by_zone.in_zone(asked.zone()).merged.collider.folding;
        Self {
            domain: asked.domain,
            folded: (!candidate.facts.is_invalid).then(|| folding.hash(&candidate.label.points)),
            kind: candidate.assessment.kind(),
            is_undecided: candidate.is_undecided,
            u_label: candidate.u_label,
            index_label: candidate.index_label,
        }
    }

    fn label(&self) -> &'a str {
        domain::split(self.domain).0
    }

    fn zone(&self) -> &'a str {
        domain::split(self.domain).1
    }

    fn contender(&self) -> Contender<'_> {
        Contender { u_label: &self.u_label, index_label: &self.index_label, kind: self.kind }
    }
}

#[derive(Clone, Default)]
pub struct Rivals {
    /// The first rivals, in order of name.
    pub listed: Vec<String>,
    /// How many more rivals there are.
    pub unlisted: u64,
}

/// Finds the rivals of each entrant, in the entrants' order.
pub fn find(entrants: &[Entrant], profile: &Profile) -> Vec<Rivals> {
    let mut alike = HashMap::<_, Vec<usize>>::new();
    for (place, entrant) in entrants.iter().enumerate() {
        if let Some(folded) = entrant.folded {
            alike.entry((profile.tables_by_zone.area(entrant.zone()), folded)).or_default().push(place);
        }
    }
    let mut rivals = vec![Rivals::default(); entrants.len()];
    for group in alike.into_values().filter(|group| group.len() > 1) {
        let collider = &profile.tables_by_zone.in_zone(entrants[group[0]].zone()).merged.collider;
        for mut set in contention_sets(group, entrants, collider) {
            // A name that is asked for many times is compared once.
            set.sort_by_key(|&place| entrants[place].domain);
            let by_name: Vec<&[usize]> =
                set.chunk_by(|&one, &other| entrants[one].domain == entrants[other].domain).collect();
            for same in &by_name {
                let own = within(&by_name, same, entrants, collider);
                same.iter().for_each(|&place| rivals[place].clone_from(&own));
            }
        }
    }
    rivals
}

/// Divides names that fold alike into contention sets. Each name is given by its place in `entrants`.
fn contention_sets(mut group: Vec<usize>, entrants: &[Entrant], collider: &Collider) -> Vec<Vec<usize>> {
    // If one label is asked for in several zones, the kind that collides most widely comes first and stands
    // for all.
    group.sort_by_key(|&place| (entrants[place].label(), entrants[place].kind));
    let by_label: Vec<&[usize]> =
        group.chunk_by(|&one, &other| entrants[one].label() == entrants[other].label()).collect();
    let contenders: Vec<Contender> = by_label.iter().map(|same| entrants[same[0]].contender()).collect();
    let connected = collider.connect(&contenders);
    if !connected.is_decided {
        return vec![group];
    }
    let places = |set: Vec<usize>| set.into_iter().flat_map(|number| by_label[number]).copied().collect();
    connected.with_singles(by_label.len()).into_iter().map(places).collect()
}

/// The rivals of one name of a contention set. A name is given by all the places where it was asked for.
fn within(set: &[&[usize]], same: &[usize], entrants: &[Entrant], collider: &Collider) -> Rivals {
    let (own, is_large) = (&entrants[same[0]], set.len() > MOST_LISTED);
    let is_rival = |other: &&Entrant| {
        if other.domain == own.domain {
            return same.len() > 1;
        }
        is_large
            || other.label() == own.label()
            || !collider.connect(&[own.contender(), other.contender()]).sets.is_empty()
    };
    let rivals = set.iter().map(|other| &entrants[other[0]]).filter(is_rival);
    let listed: Vec<String> = rivals.take(MOST_LISTED).map(|other| other.domain.to_owned()).collect();
    let count = if is_large { set.len() - usize::from(same.len() == 1) } else { listed.len() };
    Rivals { unlisted: (count - listed.len()) as u64, listed }
}
