//! Gathers the facts about one name that is asked for, with the audit's own judging, clusters and evidence.

use super::answer::{Answer, AnswerFacts, decide};
use super::registry::Registry;
use crate::audit::Row;
use crate::audit::cluster::{Decider, Neighbours};
use crate::audit::holders::Evidence;
use crate::input::Registration;
use crate::name::{MAX_LABEL, domain};
use crate::profile::assess::{Assessment, Assessor, LabelDetails};
use crate::profile::collision::Contender;
use crate::profile::engine::Violation;
use crate::profile::policy::PolicyViolation;
use crate::profile::zone_tables::TableId;
use crate::profile::{Label, Scope, Status};

/// A name that is asked for, with its answer and all that was found out about it.
pub struct Candidate<'a> {
    pub answer: Answer,
    pub facts: AnswerFacts,
    pub label: Label,
    pub u_label: String,
    pub index_label: String,
    pub assessment: Assessment,
    pub violations: Vec<Violation>,
    pub policy_violations: Vec<PolicyViolation>,
    /// The primary of the name's neighbours in its zone, or else the first neighbour by name.
    pub related: Option<Row>,
    /// The name's disposition as a variant of that primary.
    pub disposition: Option<&'a str>,
    /// The applicant, or a neighbour's holder, is not known.
    pub is_unverified: bool,
    /// The application comes through another registrar than a neighbour has. An audit would take that for
    /// another holder.
    pub has_other_registrar: bool,
    /// The search for the name's collisions gave up.
    pub is_undecided: bool,
}

impl Candidate<'_> {
    pub fn contender(&self) -> Contender<'_> {
        Contender { u_label: &self.u_label, index_label: &self.index_label, kind: self.assessment.kind() }
    }
}

/// Checks names on one thread.
pub struct Checker<'a> {
    registry: &'a Registry<'a>,
    assessor: Assessor<'a>,
    decider: Decider<'a>,
}

/// Whether an ASCII label may be part of a host name (RFC 1123 §2.1).
fn is_host_label(label: &str) -> bool {
    let is_inner = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-';
    (1..=MAX_LABEL).contains(&label.len())
        && label.bytes().all(is_inner)
        && !label.starts_with('-')
        && !label.ends_with('-')
}

impl<'a> Checker<'a> {
    pub fn new(registry: &'a Registry<'a>) -> Self {
        let Registry { names, labels, profile, .. } = *registry;
        Self { registry, assessor: Assessor::new(profile), decider: Decider::new(names, labels, profile) }
    }

    /// Checks a name that is asked for. `asked` has the name, its applicant and its table, as a registration
    /// would.
    pub fn check(&mut self, asked: &Registration) -> Candidate<'a> {
        let mut candidate = self.judge(asked);
        let (registry, zone) = (self.registry, asked.zone());
        let status = candidate.assessment.status;
        let is_unknown_table = candidate.policy_violations.contains(&PolicyViolation::UnknownTable);
        let is_no_host = !candidate.label.is_idn && !is_host_label(asked.label());
        candidate.facts = AnswerFacts {
            is_registered: registry.names.find(asked.domain).is_some(),
            is_invalid: status == Status::Invalid || is_unknown_table || is_no_host,
            is_in_doubt: !registry.is_complete || !registry.zones.contains(zone),
            lacks_ascii_names: !candidate.label.is_idn
                && !registry.tlds_of_ascii_names.contains(domain::tld(zone)),
            is_reserved: registry.names.registrations.is_withheld(asked.domain)
                || candidate
                    .policy_violations
                    .iter()
                    .any(|violation| matches!(violation, PolicyViolation::Reserved(_))),
            is_variant_only: status == Status::VariantOnly,
            ..AnswerFacts::default()
        };
        if matches!(decide(candidate.facts), Answer::Available | Answer::VariantOnly) {
            match registry.neighbourhood.of(&candidate.label, zone, candidate.contender()) {
                Some(neighbours) => self.weigh(asked, &neighbours, &mut candidate),
                None => (candidate.is_undecided, candidate.facts.is_in_doubt) = (true, true),
            }
        }
        candidate.answer = decide(candidate.facts);
        candidate
    }

    fn judge(&mut self, asked: &Registration) -> Candidate<'a> {
        let Registry { profile, scope, .. } = *self.registry;
        let (label, zone_tables) = (Label::new(asked.label()), profile.tables_by_zone.in_zone(asked.zone()));
        let scope = if label.is_idn { scope.max(Scope::Idn) } else { scope };
        let mut details = LabelDetails::default();
        let assessment =
            self.assessor.assess_application(&label, zone_tables, asked.table, scope, &mut details);
        let LabelDetails { index_label, violations, policy_violations } = details;
        Candidate {
            answer: Answer::Unknown,
            facts: AnswerFacts::default(),
            u_label: label.points.iter().collect(),
            label,
            index_label: String::from_iter(index_label),
            assessment,
            violations,
            policy_violations,
            related: None,
            disposition: None,
            is_unverified: false,
            has_other_registrar: false,
            is_undecided: false,
        }
    }

    fn weigh(&mut self, asked: &Registration, neighbours: &Neighbours, candidate: &mut Candidate<'a>) {
        let Registry { names, labels, profile, .. } = *self.registry;
        let holder = Evidence::of_holder(profile);
        let neighbours = self.registry.facts_of(neighbours, asked.zone(), &mut self.decider);
        let (primary, in_zone) = (neighbours.primary, &neighbours.in_zone);

        let facts = &mut candidate.facts;
        facts.has_neighbours = neighbours.first.is_some();
        facts.has_neighbours_in_zone = !in_zone.is_empty();
        facts.neighbours_have_two_holders = neighbours.have_two_holders;
        facts.is_anothers = neighbours.holders.differ_from(asked, names);
        if let Some(primary) = primary {
            let table = labels.assessment(primary).table;
            let disposition =
                self.decider.disposition(table, &names.code_points(primary), &candidate.label.points);
            let naming = profile.table(profile.disposing_table(table).unwrap_or(TableId::FIRST));
            candidate.disposition = Some(naming.engine.disposition_name(disposition));
            facts.is_permitted = disposition.is_permitted();
        } else {
            let permits = |&row: &Row| {
                let (table, variant) = (candidate.assessment.table, names.code_points(row));
                labels.assessment(row).status != Status::Invalid
                    && self.decider.disposition(table, &candidate.label.points, &variant).is_permitted()
            };
            facts.is_permitted = candidate.assessment.status == Status::Valid && in_zone.iter().all(permits);
        }
        candidate.related = primary.or(neighbours.first);
        candidate.is_unverified = neighbours.lack_a_holder || !holder.is_known(asked);
        candidate.has_other_registrar = neighbours.registrars.differ_from(asked, names);
    }
}
