//! A label's variants as an automaton, so that one variant can be judged without listing the rest.
//!
//! A *step* turns one element of the original label into a target. A *derivation* is a series of steps that makes a
//! variant, and a *thread* is a derivation that is under way. Sections are those of RFC 7940.

use super::{Disposition, Judge, Types};
use crate::profile::model::Variant;

/// The most derivations at one place. A well-formed table gives far fewer, and the limit bounds the work for others.
const MAX_THREADS: usize = 4096;

/// One thing that an element of the label may become.
#[derive(Debug, Clone, Copy)]
pub struct Step<'e> {
    pub start: usize,
    pub end: usize,
    pub target: &'e [char],
    /// The mapping that is applied, or `None` where the element stays and has no reflexive mapping.
    pub variant: Option<&'e Variant>,
    pub(super) types: Types,
    /// The element is not eligible at this place in the original label.
    is_stray: bool,
}

impl Step<'_> {
    /// Whether the step maps the empty string (§5.3.3). Each place takes at most one insertion, so that a label has a
    /// finite number of variants.
    pub(super) fn is_insertion(&self) -> bool {
        self.start == self.end
    }
}

/// One derivation, part-way through a variant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub(super) struct Thread<'e> {
    /// How much of the original label is used.
    pub at: usize,
    /// What the current step has yet to write.
    pub pending: &'e [char],
    pub types: Types,
    pub unmapped: bool,
    pub has_stray: bool,
    /// The current step is an insertion, so the next step cannot be one.
    pub has_inserted: bool,
}

impl<'e> Thread<'e> {
    /// The derivation once it has started this step.
    #[inline]
    fn after(self, step: &Step<'e>) -> Self {
        Self {
            at: step.end,
            pending: step.target,
            types: self.types | step.types,
            unmapped: self.unmapped || step.variant.is_none(),
            has_stray: self.has_stray || step.is_stray,
            has_inserted: step.is_insertion(),
        }
    }
}

/// What RFC 7940 §8.3 gives one label as a variant of another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Outcome {
    pub disposition: Disposition,
    /// The action's number, if the variant got as far as the actions.
    pub action: Option<usize>,
    /// Two derivations give different dispositions (§8.4), and `disposition` is the stricter one.
    pub ambiguous: bool,
}

/// The steps of one original label, over all its partitions (§8.2).
#[derive(Debug, Clone, Default)]
pub struct Mappings<'e> {
    /// The steps in order of `start`. Insertions come first, and an element's own code points come before its
    /// variants.
    pub(super) steps: Vec<Step<'e>>,
    /// Where the steps of each position begin.
    first: Vec<usize>,
    /// Each step turns one letter into one.
    is_aligned: bool,
}

impl<'e> Mappings<'e> {
    /// Replaces the steps by those of a new original label.
    pub fn load(&mut self, judge: &mut Judge<'e>, label: &[char]) {
        judge.matcher.load(label);
        self.steps.clear();
        for start in 0..label.len() {
            self.add_insertions(judge, start);
            for (element, entry) in judge.engine.elements_at(&label[start..]) {
                let end = start + element.code_points.len();
                // A single letter may be out of context here and in it in a permutation (§8.2).
                let is_stray = !element.is_implied()
                    && (element.unlisted || !judge.matcher.holds(element.context, start, end));
                if is_stray && end > start + 1 {
                    continue;
                }
                let own = self.steps.len();
                let stay =
                    Step { start, end, target: &element.code_points, variant: None, types: 0, is_stray };
                self.steps.push(stay);
                for (variant, &types) in element.variants.iter().zip(&entry.types) {
                    if judge.matcher.holds(variant.context, start, end) {
                        let step =
                            Step { target: &variant.code_points, variant: Some(variant), types, ..stay };
                        if self.steps[own].variant.is_none()
                            && variant.code_points.iter().eq(&element.code_points)
                        {
                            self.steps[own] = step;
                        } else {
                            self.steps.push(step);
                        }
                    }
                }
                // An implied sequence does not stay as a whole: its letters stay one by one, with their own reflexive
                // types.
                if element.is_implied() {
                    self.steps.remove(own);
                }
            }
        }
        self.add_insertions(judge, label.len());
        self.retain(label.len(), |_| true);
    }

    #[inline]
    fn add_insertions(&mut self, judge: &mut Judge<'e>, at: usize) {
        let empty = &judge.engine.ruleset.empty;
        for (variant, &types) in empty.variants.iter().zip(&judge.engine.empty.types) {
            if judge.matcher.holds(empty.context, at, at) && judge.matcher.holds(variant.context, at, at) {
                let target = &variant.code_points;
                self.steps.push(Step {
                    start: at,
                    end: at,
                    target,
                    variant: Some(variant),
                    types,
                    is_stray: false,
                });
            }
        }
    }

    /// Keeps the steps that pass the test and lead on to the label's end.
    pub(super) fn retain(&mut self, length: usize, mut keep: impl FnMut(&Step) -> bool) {
        self.steps.retain(|step| keep(step));
        let live = self
            .steps
            .iter()
            .rev()
            .fold(1u64 << length, |live, step| live | (live >> step.end & 1) << step.start);
        self.steps.retain(|step| live >> step.end & 1 == 1);
        self.first.clear();
        for (number, step) in self.steps.iter().enumerate() {
            self.first.resize(step.start + 1, number);
        }
        self.first.resize(length + 2, self.steps.len());
        self.is_aligned = self.steps.iter().all(|step| step.end == step.start + 1 && step.target.len() == 1);
    }

    /// Whether no variant can have two derivations: each step turns one letter into another of its own.
    pub(super) fn is_unambiguous(&self) -> bool {
        let is_own = |(number, step): (usize, &Step)| {
            self.steps[self.first[step.start]..number].iter().all(|other| other.target[0] != step.target[0])
        };
        self.is_aligned && self.steps.iter().enumerate().all(is_own)
    }

    /// The original label's length.
    pub(super) fn length(&self) -> usize {
        self.first.len() - 2
    }

    pub fn steps_at(&self, at: usize) -> &[Step<'e>] {
        &self.steps[self.first[at]..self.first[at + 1]]
    }

    /// The steps that can follow one that ended at `at`.
    pub(super) fn steps_after(&self, at: usize, has_inserted: bool) -> impl Iterator<Item = &Step<'e>> {
        self.steps_at(at).iter().filter(move |step| !has_inserted || !step.is_insertion())
    }

    /// Starts the next step of each thread in `threads[from..]` that has finished one.
    pub(super) fn expand(&self, threads: &mut Vec<Thread<'e>>, from: usize) {
        let mut number = from;
        while number < threads.len() {
            let thread = threads[number];
            if thread.pending.is_empty() && threads.len() - from < MAX_THREADS {
                let alone = threads.len() == from + 1;
                for step in self.steps_after(thread.at, thread.has_inserted) {
                    let next = thread.after(step);
                    if alone || !threads[from..].contains(&next) {
                        threads.push(next);
                    }
                }
            }
            number += 1;
        }
    }

    /// Appends the threads in `range` that write `c` next, moved on by it.
    pub(super) fn advance(threads: &mut Vec<Thread<'e>>, range: std::ops::Range<usize>, c: char) {
        let from = threads.len();
        for number in range {
            let thread = threads[number];
            if let Some((&first, pending)) = thread.pending.split_first()
                && first == c
                && !threads[from..].contains(&Thread { pending, ..thread })
            {
                threads.push(Thread { pending, ..thread });
            }
        }
    }

    /// The outcome of the threads that have used the whole label, having written `variant`.
    pub(super) fn conclude(
        &self,
        judge: &mut Judge<'e>,
        threads: &[Thread],
        variant: &[char],
    ) -> Option<Outcome> {
        let finished =
            threads.iter().filter(|thread| thread.at == self.length() && thread.pending.is_empty());
        // If a derivation without strays leads to the variant, only such derivations count.
        let has_stray = finished.clone().map(|thread| thread.has_stray).min()?;
        if !judge.is_eligible(variant) {
            return Some(Outcome { disposition: Disposition::INVALID, action: None, ambiguous: false });
        }
        let outcomes = finished.filter(|thread| thread.has_stray == has_stray).map(|thread| {
            let action = judge.first_action(thread.types, thread.unmapped);
            Outcome {
                disposition: judge.engine.actions[action].disposition,
                action: Some(action),
                ambiguous: false,
            }
        });
        outcomes.reduce(|a, b| Outcome {
            ambiguous: a.ambiguous || a.disposition != b.disposition,
            ..if b.disposition < a.disposition { b } else { a }
        })
    }

    /// The outcome for `variant`, or `None` if no mappings lead to it.
    pub fn outcome(&self, judge: &mut Judge<'e>, variant: &[char]) -> Option<Outcome> {
        if let Some(only) = self.only_derivation(variant) {
            return self.conclude(judge, &[only], variant);
        }
        let mut threads = Vec::with_capacity(16);
        threads.push(Thread::default());
        for &c in variant {
            self.expand(&mut threads, 0);
            let earlier = threads.len();
            Self::advance(&mut threads, 0..earlier, c);
            threads.drain(..earlier);
        }
        self.expand(&mut threads, 0);
        self.conclude(judge, &threads, variant)
    }

    /// The finished derivation of `variant`, in the usual case that just one step gives each of its letters.
    fn only_derivation(&self, variant: &[char]) -> Option<Thread<'e>> {
        if !self.is_aligned || variant.len() != self.length() {
            return None;
        }
        variant.iter().try_fold(Thread::default(), |thread, &c| {
            let mut steps = self.steps_at(thread.at).iter().filter(|step| step.target[0] == c);
            let step = steps.next().filter(|_| steps.next().is_none())?;
            Some(Thread { pending: &[], ..thread.after(step) })
        })
    }

    /// The steps of one derivation of `variant`, and how many derivations there are.
    ///
    /// Partitions that differ only in elements that stay unmapped count as one.
    pub fn derivation(&self, variant: &[char]) -> Option<(Vec<Step<'e>>, usize)> {
        self.derive(variant, false).or_else(|| self.derive(variant, true).map(|(steps, _)| (steps, 1)))
    }

    fn derive(&self, variant: &[char], with_strays: bool) -> Option<(Vec<Step<'e>>, usize)> {
        // For each position in the original and in the variant, `ways` has up to two derivations of the rest.
        let mut ways = vec![vec![Vec::<Vec<Step>>::new(); variant.len() + 1]; self.length() + 1];
        ways[self.length()][variant.len()].push(Vec::new());
        let mapped = |steps: &[Step]| -> Vec<_> {
            steps
                .iter()
                .filter_map(|step| Some((step.start, std::ptr::from_ref(step.variant?) as usize)))
                .collect()
        };
        for step in self.steps.iter().rev().filter(|step| with_strays || !step.is_stray) {
            for written in (0..=variant.len()).filter(|&written| variant[written..].starts_with(step.target))
            {
                for rest in ways[step.end][written + step.target.len()].clone() {
                    if step.is_insertion() && rest.first().is_some_and(Step::is_insertion) {
                        continue;
                    }
                    let way = [&[*step], &rest[..]].concat();
                    let known = &mut ways[step.start][written];
                    if known.len() < 2 && known.iter().all(|other| mapped(other) != mapped(&way)) {
                        known.push(way);
                    }
                }
            }
        }
        let whole = ways.swap_remove(0).swap_remove(0);
        let count = whole.len();
        whole.into_iter().next().map(|steps| (steps, count))
    }

    /// How many different labels the mappings make, the original and invalid ones included.
    pub fn permutations(&self) -> u128 {
        // Prefixes that leave the same threads have the same endings, so they are counted together.
        let mut level = hashbrown::HashMap::from([(vec![Thread::default()], 1u128)]);
        let mut total = 0u128;
        while !level.is_empty() {
            let mut next = hashbrown::HashMap::new();
            for (mut threads, prefixes) in level.into_iter().take(MAX_THREADS) {
                self.expand(&mut threads, 0);
                if threads.iter().any(|thread| thread.at == self.length() && thread.pending.is_empty()) {
                    total = total.saturating_add(prefixes);
                }
                let mut by_letter = std::collections::BTreeMap::<char, std::collections::BTreeSet<_>>::new();
                for thread in &threads {
                    if let Some((&c, pending)) = thread.pending.split_first() {
                        let untyped = Thread {
                            at: thread.at,
                            pending,
                            has_inserted: thread.has_inserted,
                            ..Thread::default()
                        };
                        by_letter.entry(c).or_default().insert(untyped);
                    }
                }
                for state in by_letter.into_values() {
                    let count: &mut u128 = next.entry(Vec::from_iter(state)).or_default();
                    *count = count.saturating_add(prefixes);
                }
            }
            level = next;
        }
        total
    }
}
