//! Makes short labels that put a letter in each kind of place, so that a tool can try a table's contexts.
//!
//! A *neighbour* is a letter or a sequence that such a label has before or after the letter under test.

use std::collections::{BTreeMap, BTreeSet};

use icu_normalizer::DecomposingNormalizerBorrowed;

use crate::name::{MAX_LABEL, idna2008};
use crate::profile::Profile;
use crate::profile::model::Pattern;

/// How many neighbours from the rules are tried for one pair.
const MAX_NAMED: usize = 24;

/// The neighbours that could decide whether these elements' mappings apply.
pub(super) fn neighbours(profiles: [&Profile; 2], elements: &[&[char]]) -> Vec<Vec<char>> {
    let of_profile = |profile| elements.iter().flat_map(move |points| named_by_contexts(profile, points));
    let named: BTreeSet<Vec<char>> = profiles.into_iter().flat_map(of_profile).collect();
    named.into_iter().take(MAX_NAMED).collect()
}

/// What the contexts of an element's mappings name: each literal, and a letter of each class.
fn named_by_contexts(profile: &Profile, points: &[char]) -> Vec<Vec<char>> {
    let (ruleset, mut named) = (&profile.engine.ruleset, Vec::new());
    let Some(element) = profile.engine.element(points) else { return named };
    let contexts = element
        .variants
        .iter()
        .map(|variant| variant.context)
        .chain(element.indexes.iter().map(|index| index.0));
    let mut rules: BTreeSet<usize> = contexts.flatten().map(|context| context.rule).collect();
    // A rule refers only to earlier ones.
    while let Some(rule) = rules.pop_last() {
        ruleset.rules[rule].pattern.walk(&mut |pattern| match pattern {
            Pattern::Rule(inner) => _ = rules.insert(*inner),
            Pattern::Literal(points) => named.push(points.clone()),
            Pattern::Class(class) => {
                let mut letters = ruleset.listed().map(|element| &element.code_points);
                named.extend(
                    letters.find(|points| matches!(points[..], [c] if class.set.contains(c))).cloned(),
                );
            }
            _ => {}
        });
    }
    named
}

/// Neighbours that put a letter in each kind of place that tables tell apart.
pub(super) struct Surroundings {
    /// For each script, one letter of each joining type. A letter with no variant is preferred.
    letters: BTreeMap<icu_properties::props::Script, Vec<char>>,
}

impl Surroundings {
    pub(super) fn of(profiles: &[&Profile]) -> Self {
        let mut candidates = BTreeMap::<_, (usize, bool)>::new();
        for element in profiles
            .iter()
            .flat_map(|profile| profile.tables())
            .flat_map(|(_, table)| table.engine.ruleset.listed())
        {
            if let [c] = element.code_points[..]
                && c.is_alphabetic()
                && idna2008::is_valid(&[c])
            {
                let (tables, special) = candidates.entry(c).or_default();
                *tables += 1;
                let is_composed = !DecomposingNormalizerBorrowed::new_nfd().is_normalized(&c.to_string());
                *special |= is_composed || element.context.is_some() || !element.variants.is_empty();
            }
        }
        let mut ranked: Vec<_> = candidates.into_iter().collect();
        // Letters that join on both sides make the most natural examples, so they come first.
        let dual = |c| idna2008::joining_type(c) == icu_properties::props::JoiningType::DualJoining;
        ranked.sort_by_key(|&(c, (tables, special))| (std::cmp::Reverse(tables), special, !dual(c), c));
        let mut letters = BTreeMap::<_, Vec<char>>::new();
        for (c, _) in ranked {
            let known = letters.entry(idna2008::script(c)).or_default();
            if known.iter().all(|&other| idna2008::joining_type(other) != idna2008::joining_type(c)) {
                known.push(c);
            }
        }
        Self { letters }
    }

    /// Pairs of short labels that differ only in having `a` or `b`.
    pub(super) fn around<'a>(
        &'a self,
        a: &'a [char],
        b: &'a [char],
    ) -> impl Iterator<Item = (Vec<char>, Vec<char>)> + 'a {
        self.around_with(a, b, &[])
    }

    /// Like [`Self::around`], with further neighbours.
    pub(super) fn around_with<'a>(
        &'a self,
        a: &'a [char],
        b: &'a [char],
        further: &'a [Vec<char>],
    ) -> impl Iterator<Item = (Vec<char>, Vec<char>)> + 'a {
        let letters = a
            .iter()
            .chain(b)
            .find_map(|&c| self.letters.get(&idna2008::script(c)))
            .or(self.letters.values().next());
        let sides = move || {
            letters
                .into_iter()
                .flatten()
                .map(std::slice::from_ref)
                .chain([&[][..]])
                .chain(further.iter().map(Vec::as_slice))
        };
        let places = sides().flat_map(move |before| sides().map(move |after| (before, after)));
        let labels =
            places.map(move |(before, after)| ([before, a, after].concat(), [before, b, after].concat()));
        labels.filter(|(first, second)| {
            [first, second].iter().all(|label| (1..=MAX_LABEL).contains(&label.len()))
        })
    }
}
