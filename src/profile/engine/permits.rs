//! A quick test of whether one label may permit another, as an allocatable or activated variant.
//!
//! Most pairs fail at a single letter, whose mapping is blocked. The test finds those without an automaton.

use super::{Disposition, Engine};

/// For each element, the letters that it may become in a permitted variant. `None` for an element that
/// may take more or less room in a variant, after which the two labels no longer line up.
#[derive(Debug, Default)]
pub(super) struct Permits(Vec<Option<Vec<char>>>);

impl Permits {
    pub fn new(engine: &Engine) -> Self {
        let spoiling = engine.spoiling_types(Disposition::is_permitted);
        let has_insertions = !engine.ruleset.empty.variants.is_empty();
        let elements = engine.ruleset.elements.iter().zip(&engine.entries);
        let targets = elements.map(|(element, entry)| {
            let keeps_place = !has_insertions
                && !engine.letter(element.code_points[0]).starts_sequence
                && element.variants.iter().all(|variant| variant.code_points.len() == 1);
            let variants = element.variants.iter().zip(&entry.types);
            let harmless = variants.filter(|&(_, types)| types & spoiling == 0);
            keeps_place.then(|| harmless.map(|(variant, _)| variant.code_points[0]).collect())
        });
        Self(targets.collect())
    }
}

impl Engine {
    /// Returns false only if `variant` is no permitted variant of `original`.
    pub fn may_permit(&self, original: &[char], variant: &[char]) -> bool {
        for (&from, to) in original.iter().zip(variant) {
            match self.letter(from).element.and_then(|element| self.permits.0[element as usize].as_ref()) {
                None => return true,
                Some(targets) if from != *to && !targets.contains(to) => return false,
                Some(_) => {}
            }
        }
        true
    }
}
