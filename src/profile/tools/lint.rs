//! Looks for faults in a table.

use hashbrown::{HashMap, HashSet};

use super::harmony;
use super::surroundings::Surroundings;
use crate::name::idna2008;
use crate::profile::Profile;
use crate::profile::engine::{Judge, Mappings};
use crate::profile::model::{Element, Flaw, FlawKind, Pattern, Ruleset};
use crate::text::{code_points, describe};

/// A table's flaws, by kind. For a policy, the disagreements between its tables come first, and then each table's
/// flaws.
pub fn lint(profile: &Profile) -> Vec<Flaw> {
    let Some(policy) = &profile.policy else { return of_table(profile) };
    let mut flaws = harmony::flaws(policy);
    for table in &policy.tables {
        let named =
            |flaw: Flaw| Flaw { message: format!("In the table {}: {}", table.id, flaw.message), ..flaw };
        flaws.extend(of_table(&table.profile).into_iter().map(named));
    }
    flaws
}

fn of_table(profile: &Profile) -> Vec<Flaw> {
    let ruleset = &profile.engine.ruleset;
    let mut flaws = ruleset.flaws.clone();
    let mut add = |kind, message| flaws.push(Flaw { kind, message });
    open_mappings(ruleset, &mut add);
    let surroundings = Surroundings::of(&[profile]);
    duplicates(profile, &surroundings, &mut add);
    split_indexes(profile, &surroundings, &mut add);
    let listed: HashSet<&[char]> = ruleset.listed().map(|element| &element.code_points[..]).collect();
    let letters: HashSet<char> = listed.iter().flat_map(|points| points.iter().copied()).collect();
    for element in ruleset.listed() {
        for &c in element.code_points.iter().filter(|&&c| !idna2008::permits(c)) {
            add(FlawKind::Idna2008, format!("IDNA2008 forbids {}, so no label can have it.", describe(c)));
        }
        for variant in
            element.variants.iter().filter(|variant| !variant.code_points.iter().all(|c| letters.contains(c)))
        {
            let (from, to) = (code_points(&element.code_points), code_points(&variant.code_points));
            add(FlawKind::OutsideRepertoire, format!("{from} maps to {to}, which is not in the repertoire."));
        }
    }
    for rule in unused_rules(ruleset) {
        add(FlawKind::UnusedRule, format!("No character, variant or action uses the rule {rule}."));
    }
    flaws.sort_by_key(|flaw| flaw.kind);
    flaws.dedup_by(|a, b| a.message == b.message);
    flaws
}

/// Checks the mappings that loading did not close: conditional ones, and all those of a table that states its
/// indexes.
fn open_mappings(ruleset: &Ruleset, add: &mut impl FnMut(FlawKind, String)) {
    let elements: HashMap<&[char], &Element> =
        ruleset.elements.iter().map(|element| (&element.code_points[..], element)).collect();
    let variants_of = |points: &[char]| elements.get(points).map_or(&[][..], |element| &element.variants);
    for element in &ruleset.elements {
        let own = &element.code_points;
        let open =
            element.variants.iter().filter(|variant| ruleset.states_indexes || variant.context.is_some());
        for variant in open.filter(|variant| variant.code_points != *own && !variant.code_points.is_empty()) {
            let maps = |from: &[char], to: &[char]| {
                let mut candidates = variants_of(from).iter().filter(|other| other.code_points == to);
                candidates.any(|other| other.context.is_none() || variant.context.is_some())
            };
            let (from, to) = (code_points(own), code_points(&variant.code_points));
            let place =
                variant.context.map(|context| format!(" {}", ruleset.condition(context))).unwrap_or_default();
            if !maps(&variant.code_points, own) {
                add(FlawKind::Asymmetry, format!("{from} maps to {to}{place}, but {to} does not map back."));
            }
            let onward = variants_of(&variant.code_points)
                .iter()
                .filter(|next| next.context.is_none() || next.context == variant.context);
            for next in onward.filter(|next| next.code_points != *own && !maps(own, &next.code_points)) {
                let third = code_points(&next.code_points);
                add(
                    FlawKind::NonTransitivity,
                    format!(
                        "{from} maps to {to}{place} and that to {third}, but {from} does not map to {third}."
                    ),
                );
            }
        }
    }
}

/// Looks for duplicate variants (RFC 7940 §8.4), by trying each sequence and each repeated mapping in short labels.
fn duplicates(profile: &Profile, surroundings: &Surroundings, add: &mut impl FnMut(FlawKind, String)) {
    let (mut judge, mut mappings) = (Judge::new(&profile.engine), Mappings::default());
    for element in profile.engine.ruleset.listed() {
        let mut targets: Vec<&[char]> =
            element.variants.iter().map(|variant| &variant.code_points[..]).collect();
        targets.sort_unstable();
        let suspects =
            targets.chunk_by(|a, b| a == b).filter(|same| same.len() > 1 || element.code_points.len() > 1);
        for target in suspects.map(|same| same[0]) {
            let example = surroundings.around(&element.code_points, target).find(|(label, variant)| {
                mappings.load(&mut judge, label);
                mappings.outcome(&mut judge, variant).is_some_and(|outcome| outcome.action.is_some())
                    && mappings.derivation(variant).is_some_and(|(_, ways)| ways > 1)
            });
            if let Some((label, variant)) = example {
                let differ = mappings.outcome(&mut judge, &variant).is_some_and(|outcome| outcome.ambiguous);
                let effect = if differ {
                    "different dispositions; the stricter is taken"
                } else {
                    "the same disposition"
                };
                let (label, variant) = (code_points(&label), code_points(&variant));
                add(
                    FlawKind::DuplicateVariant,
                    format!(
                        "The label {label} gives the variant {variant} in two ways (RFC 7940 §8.4), with {effect}."
                    ),
                );
            }
        }
    }
}

/// Looks for variants with different index labels, by trying each mapping in short labels.
fn split_indexes(profile: &Profile, surroundings: &Surroundings, add: &mut impl FnMut(FlawKind, String)) {
    let (mut judge, mut mappings) = (Judge::new(&profile.engine), Mappings::default());
    let mut reported = HashSet::new();
    let effect = if profile.engine.index_decides() {
        "they form no cluster"
    } else {
        "a lookup by index label misses their collision"
    };
    for element in profile.engine.ruleset.listed() {
        let own = &element.code_points[..];
        for target in element.variants.iter().map(|variant| &variant.code_points[..]) {
            let example = surroundings.around(own, target).find(|(label, variant)| {
                judge.index(label) != judge.index(variant) && {
                    mappings.load(&mut judge, label);
                    mappings.outcome(&mut judge, variant).is_some_and(|outcome| outcome.action.is_some())
                }
            });
            if let Some((label, variant)) =
                example.filter(|_| reported.insert((own.min(target), own.max(target))))
            {
                let (label, variant) = (code_points(&label), code_points(&variant));
                let message = format!(
                    "The label {label} has the variant {variant}, but their index labels differ, so {effect}."
                );
                add(FlawKind::IndexMismatch, message);
            }
        }
    }
}

fn unused_rules(ruleset: &Ruleset) -> impl Iterator<Item = &str> {
    let of_elements = ruleset.sources().flat_map(|element| {
        let of_variants = element.variants.iter().map(|variant| variant.context);
        of_variants.chain(element.indexes.iter().map(|index| index.0)).chain([element.context])
    });
    let contexts = of_elements.chain(ruleset.actions.iter().map(|action| action.rule));
    let mut used: HashSet<usize> = contexts.flatten().map(|context| context.rule).collect();
    // A rule refers only to earlier ones, so one pass from the end finds all.
    for (number, rule) in ruleset.rules.iter().enumerate().rev() {
        if used.contains(&number) {
            rule.pattern.walk(&mut |pattern| {
                if let Pattern::Rule(inner) = pattern {
                    used.insert(*inner);
                }
            });
        }
    }
    ruleset
        .rules
        .iter()
        .enumerate()
        .filter(move |(number, _)| !used.contains(number))
        .map(|(_, rule)| rule.name.as_str())
}
