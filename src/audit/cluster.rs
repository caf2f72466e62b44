//! One cluster: its primary, its members' dispositions, its evidence and its verdict.

use hashbrown::HashSet;

use super::Id;
use super::finding::Cause;
use crate::input::Registration;
use crate::name::ULabel;
use crate::profile::engine::{Disposition, Judge, Mappings};
use crate::profile::{Profile, Status};
use crate::words::named_enum;

/// How many candidates for primary are weighed, which keeps a large cluster linear.
const CANDIDATES: usize = 64;

named_enum! {
    pub enum Verdict {
        Conflict = "conflict",
        Blocked = "blocked",
        Unverified = "unverified",
        Bundle = "bundle",
    }
}

named_enum! {
    /// The field that tells holders apart, or that shows them to be one.
    pub enum Evidence {
        Registrant = "registrant",
        Registrar = "registrar",
        NameServers = "name_servers",
        None = "none",
    }
}

impl Evidence {
    pub fn value<'a>(self, registration: &Registration<'a>) -> &'a str {
        match self {
            Self::Registrant => registration.registrant,
            Self::Registrar => registration.registrar,
            Self::NameServers => registration.name_servers,
            Self::None => "",
        }
    }
}

/// A member's `disposition` column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// The cluster has no primary.
    None,
    Primary,
    Variant(Disposition),
}

impl Standing {
    pub fn name(self, profile: &Profile) -> Option<&str> {
        match self {
            Self::None => None,
            Self::Primary => Some("primary"),
            Self::Variant(disposition) => Some(profile.engine.disposition_name(disposition)),
        }
    }

    fn is_permitted(self) -> bool {
        matches!(self, Self::Variant(disposition) if disposition.is_permitted())
    }
}

#[derive(Debug, Clone)]
pub struct Member {
    pub row: u32,
    pub standing: Standing,
    /// The finding that it gets for being in the cluster.
    pub(super) cause: Option<Cause>,
}

/// Two or more registrations with the same zone and index label.
#[derive(Debug)]
pub struct Cluster {
    pub id: Id,
    pub verdict: Verdict,
    pub evidence: Evidence,
    pub primary: Option<u32>,
    /// In order of their rows, and so of their names.
    pub members: Vec<Member>,
    /// The table gives some member two dispositions (RFC 7940 §8.4).
    pub(super) is_ambiguous: bool,
}

/// What deciding a cluster needs to know of a member.
pub(super) struct Candidate<'a> {
    pub row: u32,
    pub registration: Registration<'a>,
    pub status: Status,
    pub points: ULabel,
}

/// One thread's scratch.
pub(super) struct Arbiter<'e> {
    pub judge: Judge<'e>,
    pub mappings: Mappings<'e>,
}

impl Arbiter<'_> {
    pub fn decide(&mut self, index_label: &str, candidates: &mut [Candidate]) -> Cluster {
        candidates.sort_unstable_by_key(|candidate| candidate.registration.label());
        let (primary, standings, is_ambiguous) = self.choose_primary(candidates);
        let (evidence, holders_differ) = weigh_evidence(candidates);
        let verdict = if holders_differ {
            Verdict::Conflict
        } else if !standings.iter().all(|&standing| standing == Standing::Primary || standing.is_permitted())
        {
            Verdict::Blocked
        } else if evidence == Evidence::Registrant {
            Verdict::Bundle
        } else {
            Verdict::Unverified
        };

        let has_value = |candidate: &Candidate| !evidence.value(&candidate.registration).is_empty();
        let reference = primary
            .into_iter()
            .chain(candidates.iter())
            .find(|&candidate| holders_differ && has_value(candidate));
        let differs = |evidence: Evidence, a: &Candidate, b: &Candidate| {
            let values = [evidence.value(&a.registration), evidence.value(&b.registration)];
            !values.contains(&"") && values[0] != values[1]
        };
        let cause = |candidate: &Candidate, standing: Standing| match (reference, primary) {
            (Some(reference), _) if differs(evidence, candidate, reference) => {
                Some(Cause::Conflict { related: reference.row })
            }
            (_, Some(primary)) if standing.is_permitted() => {
                differs(Evidence::NameServers, candidate, primary)
                    .then_some(Cause::NameServers { primary: primary.row })
            }
            (_, Some(primary)) if standing != Standing::Primary && candidate.status != Status::Invalid => {
                Some(Cause::Blocked { primary: primary.row })
            }
            _ => None,
        };
        let members = candidates.iter().zip(standings).map(|(candidate, standing)| Member {
            row: candidate.row,
            standing,
            cause: cause(candidate, standing),
        });
        let mut members: Vec<Member> = members.collect();
        members.sort_unstable_by_key(|member| member.row);
        let id = Id::of(&[candidates[0].registration.zone(), index_label]);
        Cluster { id, verdict, evidence, primary: primary.map(|primary| primary.row), members, is_ambiguous }
    }

    /// The primary, each candidate's standing under it, and whether any of those is ambiguous.
    fn choose_primary<'c, 'a>(
        &mut self,
        candidates: &'c [Candidate<'a>],
    ) -> (Option<&'c Candidate<'a>>, Vec<Standing>, bool) {
        let mut left: Vec<&Candidate> =
            candidates.iter().filter(|candidate| candidate.status == Status::Valid).collect();
        let named = candidates
            .iter()
            .map(|candidate| &candidate.registration)
            .filter(|row| !row.original_name.is_empty() && row.original_name != row.domain);
        let originals: HashSet<&str> = named.map(|row| row.original_name).collect();
        if left.iter().any(|candidate| originals.contains(candidate.registration.domain)) {
            left.retain(|candidate| originals.contains(candidate.registration.domain));
        }
        // `None` is the least, so one unknown date leaves all in.
        if let Some(oldest @ Some(_)) = left.iter().map(|candidate| candidate.registration.created).min() {
            left.retain(|candidate| candidate.registration.created == oldest);
        }
        let mut best: Option<(usize, _)> = None;
        let others = |primary: &Candidate| {
            candidates
                .iter()
                .filter(|other| other.status != Status::Invalid && other.row != primary.row)
                .count()
        };
        for &primary in left.iter().take(CANDIDATES) {
            let (standings, is_ambiguous) = self.standings(primary, candidates);
            let permitted = standings.iter().filter(|standing| standing.is_permitted()).count();
            if best.as_ref().is_none_or(|&(most, _)| permitted > most) {
                best = Some((permitted, (Some(primary), standings, is_ambiguous)));
            }
            if permitted == others(primary) {
                break;
            }
        }
        best.map_or_else(|| (None, vec![Standing::None; candidates.len()], false), |(_, choice)| choice)
    }

    fn standings(&mut self, primary: &Candidate, candidates: &[Candidate]) -> (Vec<Standing>, bool) {
        self.mappings.load(&mut self.judge, &primary.points);
        let mut is_ambiguous = false;
        let standings = candidates.iter().map(|candidate| match candidate.status {
            _ if candidate.row == primary.row => Standing::Primary,
            Status::Invalid => Standing::Variant(Disposition::INVALID),
            _ => {
                let outcome = self.mappings.outcome(&mut self.judge, &candidate.points);
                is_ambiguous |= outcome.is_some_and(|outcome| outcome.ambiguous);
                Standing::Variant(outcome.map_or(Disposition::BLOCKED, |outcome| outcome.disposition))
            }
        });
        (standings.collect(), is_ambiguous)
    }
}

/// The evidence, and whether it shows different holders.
fn weigh_evidence(candidates: &[Candidate]) -> (Evidence, bool) {
    let values =
        |evidence: Evidence| candidates.iter().map(move |candidate| evidence.value(&candidate.registration));
    let all_have = |&evidence: &Evidence| values(evidence).all(|value| !value.is_empty());
    let differ = |&evidence: &Evidence| {
        let mut known = values(evidence).filter(|value| !value.is_empty());
        known.next().is_some_and(|first| known.any(|value| value != first))
    };
    // One holder may well use two sets of name servers.
    let fields = &Evidence::ALL[..if all_have(&Evidence::Registrant) { 2 } else { 3 }];
    match fields.iter().copied().find(differ) {
        Some(evidence) => (evidence, true),
        None => (fields.iter().copied().find(all_have).unwrap_or(Evidence::None), false),
    }
}
