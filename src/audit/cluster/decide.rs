//! Decides one cluster: its primary, its members' dispositions, its evidence and its verdict.

use hashbrown::HashSet;

use super::{Cluster, Member, PrimaryBasis, Verdict};
use crate::audit::Id;
use crate::audit::holders::{self, Evidence};
use crate::audit::judge::Labels;
use crate::audit::names::{Names, Row};
use crate::input::Registration;
use crate::name::{ACE_PREFIX, ULabel};
use crate::profile::assess::Assessor;
use crate::profile::engine::{Disposition, Mappings};
use crate::profile::zone_tables::TableId;
use crate::profile::{Profile, Status};

/// At most this many candidates for primary are compared, which keeps the time for a large cluster linear.
const MOST_WEIGHED: usize = 64;

/// What deciding a cluster needs to know of a member.
struct PrimaryCandidate<'a> {
    row: Row,
    registration: Registration<'a>,
    status: Status,
    /// The table that judged the label.
    table: Option<TableId>,
    /// The name is outside the scope, or is an ASCII name under a policy. No rule on IDNs forbids such a
    /// name.
    is_outside: bool,
    points: ULabel,
}

/// The disposition of each candidate as a variant of one primary.
struct Dispositions {
    each: Vec<Option<Disposition>>,
    table: TableId,
    is_ambiguous: bool,
}

impl Dispositions {
    fn permitted(&self) -> usize {
        self.each.iter().flatten().filter(|disposition| disposition.is_permitted()).count()
    }
}

/// Decides clusters on one thread.
pub struct Decider<'a> {
    names: Names<'a>,
    labels: &'a Labels,
    profile: &'a Profile,
    assessor: Assessor<'a>,
    mappings: Mappings<'a>,
}

impl<'a> Decider<'a> {
    pub fn new(names: Names<'a>, labels: &'a Labels, profile: &'a Profile) -> Self {
        Self { names, labels, profile, assessor: Assessor::new(profile), mappings: Mappings::default() }
    }

    pub fn decide(&mut self, rows: &[Row]) -> Cluster {
        let mut candidates: Vec<PrimaryCandidate> = rows.iter().map(|&row| self.candidate(row)).collect();
        candidates.sort_unstable_by_key(|candidate| candidate.registration.label());
        let (possible, basis) = possible_primaries(&candidates);
        let (primary, dispositions) = self.choose_primary(possible, &candidates);
        let holder = Evidence::of_holder(self.profile);
        let (evidence, holders_differ) =
            holders::weigh(candidates.iter().map(|candidate| &candidate.registration), holder);
        let verdict = if holders_differ {
            Verdict::Conflict
        } else if dispositions.permitted() + 1 < candidates.len() {
            Verdict::Blocked
        } else if evidence == holder {
            Verdict::Bundle
        } else {
            Verdict::Unverified
        };

        let mut references = primary.into_iter().chain(&candidates);
        let reference =
            references.find(|candidate| holders_differ && evidence.is_known(&candidate.registration));
        let member = |(candidate, &disposition): (&PrimaryCandidate, _)| {
            let differs = |field: Evidence, other: Option<&PrimaryCandidate>| {
                other.is_some_and(|other| field.differs(&candidate.registration, &other.registration))
            };
            Member {
                row: candidate.row,
                disposition,
                has_other_holder: differs(evidence, reference),
                has_other_name_servers: differs(Evidence::NameServers, primary),
            }
        };
        let mut members: Vec<Member> = candidates.iter().zip(&dispositions.each).map(member).collect();
        members.sort_unstable_by_key(|member| member.row);
        let indexed_by =
            rows.iter().copied().min_by_key(|&row| self.labels.index_label(row)).unwrap_or(rows[0]);
        Cluster {
            id: Id::of(&[self.names.zone(rows[0]), self.labels.index_label(indexed_by)]),
            indexed_by,
            table: dispositions.table,
            verdict,
            evidence,
            primary: primary.map(|primary| primary.row),
            primary_basis: primary.map(|_| basis),
            reference: reference.map(|reference| reference.row),
            members,
            has_valid_member: candidates.iter().any(|candidate| candidate.status == Status::Valid),
            is_ambiguous: dispositions.is_ambiguous,
        }
    }

    /// The disposition of `variant`, which must not be invalid, as a variant of `original`. `table` is the
    /// table that judged the original.
    pub fn disposition(
        &mut self,
        table: Option<TableId>,
        original: &[char],
        variant: &[char],
    ) -> Disposition {
        let outcome = self.profile.disposing_table(table).and_then(|table| {
            let judge = self.assessor.judge_of(table);
            self.mappings.load(judge, original);
            self.mappings.outcome(judge, variant)
        });
        self.profile.disposition(outcome)
    }

    fn candidate(&self, row: Row) -> PrimaryCandidate<'a> {
        let assessment = self.labels.assessment(row);
        let registration = self.names.get(row);
        let is_ascii_in_policy =
            self.profile.policy.is_some() && !registration.domain.starts_with(ACE_PREFIX);
        PrimaryCandidate {
            row,
            registration,
            status: assessment.status,
            table: assessment.table,
            is_outside: assessment.status == Status::OtherScript || is_ascii_in_policy,
            points: self.names.code_points(row),
        }
    }

    /// Chooses the first of the `possible` primaries that permits the most other members.
    fn choose_primary<'c>(
        &mut self,
        possible: Vec<&'c PrimaryCandidate<'a>>,
        candidates: &'c [PrimaryCandidate<'a>],
    ) -> (Option<&'c PrimaryCandidate<'a>>, Dispositions) {
        let primary = match possible[..] {
            [] => {
                let each = vec![None; candidates.len()];
                return (None, Dispositions { each, table: TableId::FIRST, is_ambiguous: false });
            }
            [only] => only,
            [first, ..] => {
                let usable: Vec<&PrimaryCandidate> =
                    candidates.iter().filter(|candidate| candidate.status != Status::Invalid).collect();
                let (mut best, mut most) = (first, 0);
                for primary in possible.into_iter().take(MOST_WEIGHED) {
                    if let Some(permitted) = self.permitted_over(most, primary, &usable) {
                        (best, most) = (primary, permitted);
                    }
                    if most + 1 == usable.len() {
                        break;
                    }
                }
                best
            }
        };
        (Some(primary), self.dispositions(primary, candidates))
    }

    /// How many of the other candidates a primary permits, if that is over `most`.
    fn permitted_over(
        &mut self,
        most: usize,
        primary: &PrimaryCandidate,
        usable: &[&PrimaryCandidate],
    ) -> Option<usize> {
        let judge = self.assessor.judge_of(self.profile.disposing_table(primary.table)?);
        let mut others = usable.to_vec();
        others.retain(|other| {
            other.row != primary.row && judge.engine.may_permit(&primary.points, &other.points)
        });
        if others.len() <= most {
            return None;
        }
        self.mappings.load(judge, &primary.points);
        others.retain(|other| {
            self.profile.disposition(self.mappings.outcome(judge, &other.points)).is_permitted()
        });
        Some(others.len()).filter(|&permitted| permitted > most)
    }

    fn dispositions(&mut self, primary: &PrimaryCandidate, candidates: &[PrimaryCandidate]) -> Dispositions {
        let table = self.profile.disposing_table(primary.table);
        let mut judge = table.map(|table| self.assessor.judge_of(table));
        if let Some(judge) = &mut judge {
            self.mappings.load(judge, &primary.points);
        }
        let mut is_ambiguous = false;
        let each = candidates.iter().map(|candidate| {
            if candidate.row == primary.row {
                return None;
            } else if candidate.status == Status::Invalid {
                return Some(Disposition::INVALID);
            }
            let outcome = judge.as_mut().and_then(|judge| self.mappings.outcome(judge, &candidate.points));
            is_ambiguous |= outcome.is_some_and(|outcome| outcome.ambiguous);
            Some(self.profile.disposition(outcome))
        });
        Dispositions { each: each.collect(), table: table.unwrap_or(TableId::FIRST), is_ambiguous }
    }
}

/// Narrows the members down to those that may be the primary, in these steps:
///
/// 1. the valid members, and those outside the scope;
/// 2. the members that others name as their original;
/// 3. the oldest members, if every date is known;
/// 4. the members outside the scope.
///
/// The basis is the first of steps 1 to 3 that leaves one member, or else `Assumed`.
fn possible_primaries<'c, 'a>(
    candidates: &'c [PrimaryCandidate<'a>],
) -> (Vec<&'c PrimaryCandidate<'a>>, PrimaryBasis) {
    let mut left: Vec<&PrimaryCandidate> = candidates
        .iter()
        .filter(|candidate| candidate.status == Status::Valid || candidate.is_outside)
        .collect();
    if left.len() < 2 {
        return (left, PrimaryBasis::OnlyValid);
    }
    let originals: HashSet<&str> = candidates
        .iter()
        .map(|candidate| &candidate.registration)
        .filter(|name| !name.original_name.is_empty() && name.original_name != name.domain)
        .map(|name| name.original_name)
        .collect();
    narrow(&mut left, |candidate| originals.contains(candidate.registration.domain));
    if left.len() == 1 {
        return (left, PrimaryBasis::OriginalName);
    }
    // `None` sorts first, so one unknown date keeps all candidates in.
    if let Some(oldest @ Some(_)) = left.iter().map(|candidate| candidate.registration.created).min() {
        narrow(&mut left, |candidate| candidate.registration.created == oldest);
    }
    let basis = if left.len() == 1 { PrimaryBasis::Oldest } else { PrimaryBasis::Assumed };
    narrow(&mut left, |candidate| candidate.is_outside);
    (left, basis)
}

/// Keeps the candidates that pass the test, or all of them if none passes.
fn narrow(left: &mut Vec<&PrimaryCandidate>, passes: impl Fn(&PrimaryCandidate) -> bool) {
    if left.iter().any(|candidate| passes(candidate)) {
        left.retain(|candidate| passes(candidate));
    }
}
