//! The ASCII labels that an audit has to keep, because an IDN may collide with them.

use hashbrown::HashSet;
use rayon::prelude::*;

use super::series::Baseline;
use crate::input::Registrations;
use crate::name::{ACE_PREFIX, domain};
use crate::profile::assess::Assessor;
use crate::profile::collision::{Folding, Kind};
use crate::profile::{Label, Profile, Scope};

/// Lets through every ASCII label that is wanted, and few others. Its size follows the IDNs alone.
pub struct Sieve<'a> {
    /// What the wanted labels fold to, under each folding.
    layers: Vec<(&'a Folding, HashSet<u64>)>,
}

impl<'a> Sieve<'a> {
    /// For the names of a baseline's findings. Whether those are gone decides their resolution.
    pub fn of_baseline(baseline: Option<&Baseline>, identity: &'a Folding) -> Self {
        let findings = baseline.into_iter().flat_map(|baseline| &baseline.findings);
        let names = findings.flat_map(|finding| [&finding.domain, &finding.related_domain]);
        let ascii = names.filter(|name| !name.is_empty() && !name.starts_with(ACE_PREFIX));
        let hashes = ascii.map(|name| identity.hash_ascii(domain::split(name).0.as_bytes())).collect();
        let mut sieve = Self { layers: Vec::new() };
        sieve.add(identity, hashes);
        sieve
    }

    /// For these labels, and those that may collide with one in any zone.
    pub fn of_labels<'l>(labels: impl Iterator<Item = &'l str>, profile: &'a Profile) -> Self {
        let labels: Vec<Label> = labels.map(Label::new).collect();
        let mut sieve = Self { layers: Vec::new() };
        for folding in profile.offers.merged.iter().map(|merged| &merged.collider.folding) {
            let like_ascii =
                labels.iter().filter(|label| label.points.iter().all(|&c| folding.is_like_ascii(c)));
            sieve.add(folding, like_ascii.map(|label| folding.hash(&label.points)).collect());
        }
        sieve
    }

    /// Adds the labels that these IDNs may collide with, and tells whether there are any.
    pub fn add_partners(
        &mut self,
        registrations: &Registrations,
        profile: &'a Profile,
        scope: Scope,
    ) -> bool {
        let blocks = registrations.blocks().map_init(
            || Assessor::new(profile),
            |assessor, rows| -> Vec<_> {
                rows.filter_map(|row| folded_like_ascii(registrations, row, profile, assessor, scope))
                    .collect()
            },
        );
        let folded: Vec<(usize, u64)> = blocks.flatten_iter().collect();
        for merged in &profile.offers.merged {
            let own = folded.iter().filter(|(number, _)| *number == merged.number);
            self.add(&merged.collider.folding, own.map(|&(_, hash)| hash).collect());
        }
        !folded.is_empty()
    }

    fn add(&mut self, folding: &'a Folding, hashes: HashSet<u64>) {
        if !hashes.is_empty() {
            self.layers.push((folding, hashes));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Takes a label in any letter case.
    #[inline]
    pub fn keeps(&self, label: &[u8]) -> bool {
        self.layers.iter().any(|(folding, hashes)| hashes.contains(&folding.hash_ascii(label)))
    }
}

/// The number of an IDN's merged table and what it folds to there, if it can have an ASCII partner.
fn folded_like_ascii(
    registrations: &Registrations,
    row: usize,
    profile: &Profile,
    assessor: &mut Assessor,
    scope: Scope,
) -> Option<(usize, u64)> {
    let name = registrations.get(row);
    let label = Label::new(name.label());
    let offer = profile.offers.in_zone(name.zone());
    let folding = &offer.merged.collider.folding;
    if !label.is_idn || !label.points.iter().all(|&c| folding.is_like_ascii(c)) {
        return None;
    }
    let declared = profile.policy.as_ref().and_then(|policy| policy.declared_table(offer, name.table));
    let assessment = assessor.assess(&label, (offer, declared), scope, &mut Vec::new(), &mut Vec::new());
    (assessment.kind() == Kind::Usable).then(|| (offer.merged.number, folding.hash(&label.points)))
}
