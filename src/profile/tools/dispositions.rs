//! Finds the variants that two tables both have, but with different dispositions.

use std::collections::BTreeMap;

use super::surroundings::{Surroundings, neighbours};
use crate::name::idna2008;
use crate::profile::engine::{Judge, Mappings};
use crate::profile::model::INVALID;
use crate::profile::{Profile, Status};

/// How many mappings stand for each pair of variant types, when mixes are tried.
const SAMPLES: usize = 4;
/// How many pairs of variant types are mixed with each other.
const MOST_MIXED: usize = 32;

/// A source and its target.
pub type Mapping = [Vec<char>; 2];

/// A variant label whose disposition changes.
pub struct ChangedDisposition {
    /// One mapping, or two mappings of which neither changes anything alone. Such a pair stands for all other pairs
    /// of the same types.
    pub mappings: Vec<Mapping>,
    /// The disposition under the first table, and under the second.
    pub dispositions: [String; 2],
    /// A label and its variant.
    pub example: [String; 2],
}

/// What short labels show of some mappings.
enum Trial {
    /// No label tried is valid and has the variant under both tables.
    Unusable,
    Same,
    Changed(ChangedDisposition),
}

pub(super) fn changed(profiles: [&Profile; 2], surroundings: &Surroundings) -> Vec<ChangedDisposition> {
    let judges = profiles.map(Profile::judges);
    let mut trials = Trials { profiles, judges, steps: Mappings::default(), surroundings };
    let mut changed = Vec::new();
    let mut unchanged = BTreeMap::<_, Vec<Mapping>>::new();
    for (mapping, types) in mappings(profiles) {
        match trials.run(&[&mapping]) {
            Trial::Unusable => {}
            Trial::Same => unchanged.entry(types).or_default().push(mapping),
            Trial::Changed(change) => changed.push(change),
        }
    }
    // An action can turn on a mix of types, which no single mapping shows.
    let samples: Vec<Vec<&Mapping>> = unchanged
        .values()
        .take(MOST_MIXED)
        .map(|mappings| mappings.iter().step_by(mappings.len().div_ceil(SAMPLES)).collect())
        .collect();
    for (place, these) in samples.iter().enumerate() {
        for those in &samples[..place] {
            let mixes = these.iter().flat_map(|&a| those.iter().flat_map(move |&b| [[a, b], [b, a]]));
            changed.extend(mixes.map(|mix| trials.run(&mix)).find_map(|trial| match trial {
                Trial::Changed(change) => Some(change),
                Trial::Same | Trial::Unusable => None,
            }));
        }
    }
    changed
}

/// The mappings of either table, with their types under each.
fn mappings(profiles: [&Profile; 2]) -> BTreeMap<Mapping, [Option<&str>; 2]> {
    let mut mappings = BTreeMap::<Mapping, [Option<&str>; 2]>::new();
    for (side, profile) in profiles.into_iter().enumerate() {
        let sources = profile.tables().flat_map(|(_, table)| table.engine.ruleset.sources());
        for element in sources.filter(|element| !element.unlisted) {
            for variant in &element.variants {
                let mapping = [element.code_points.clone(), variant.code_points.clone()];
                mappings.entry(mapping).or_default()[side] = variant.kind.as_deref();
            }
        }
    }
    mappings
}

struct Trials<'a> {
    profiles: [&'a Profile; 2],
    /// For each of the two profiles, a judge for each of its tables.
    judges: [Vec<Judge<'a>>; 2],
    steps: Mappings<'a>,
    surroundings: &'a Surroundings,
}

impl<'a> Trials<'a> {
    /// Tries these mappings side by side, in each kind of place.
    fn run(&mut self, mappings: &[&Mapping]) -> Trial {
        let [source, target] = [0, 1]
            .map(|end| -> Vec<char> { mappings.iter().flat_map(|mapping| &mapping[end]).copied().collect() });
        let sources: Vec<&[char]> = mappings.iter().map(|[source, _]| &source[..]).collect();
        let named = neighbours(self.profiles, &sources);
        let mut trial = Trial::Unusable;
        for (label, variant) in self.surroundings.around_with(&source, &target, &named) {
            if !idna2008::is_valid(&label) || !idna2008::is_valid(&variant) {
                continue;
            }
            let [Some(before), Some(after)] = [0, 1].map(|side| self.disposition(side, &label, &variant))
            else {
                continue;
            };
            if before != after && label != variant {
                return Trial::Changed(ChangedDisposition {
                    mappings: mappings.iter().map(|&mapping| mapping.clone()).collect(),
                    dispositions: [before, after].map(str::to_owned),
                    example: [label, variant].map(String::from_iter),
                });
            }
            trial = Trial::Same;
        }
        trial
    }

    /// The disposition of `variant` under one of the profiles. The result is `None` unless the label is valid and the
    /// variant gets as far as the actions.
    fn disposition(&mut self, side: usize, label: &[char], variant: &[char]) -> Option<&'a str> {
        let profile = self.profiles[side];
        let is_invalid = |judge: &mut Judge| judge.status(variant) == Status::Invalid;
        // As in an audit, a policy does not block what none of its tables takes.
        let stays_invalid = profile.policy.is_some() && self.judges[side].iter_mut().all(is_invalid);
        let (table, judge) =
            profile.tables().zip(&mut self.judges[side]).find_map(|((table, _), judge)| {
                let status = judge.status(label);
                (status == Status::Valid).then_some((table, judge))
            })?;
        self.steps.load(judge, label);
        let outcome = self.steps.outcome(judge, variant).filter(|outcome| outcome.action.is_some())?;
        if stays_invalid {
            return Some(INVALID);
        }
        let outcome = profile.disposing_table(Some(table)).map(|_| outcome);
        Some(judge.engine.disposition_name(profile.disposition(outcome)))
    }
}
