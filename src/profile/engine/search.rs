//! Lists a label's variants lazily, and leaves a branch once it can hold none that is wanted.
//!
//! To judge a branch, each rule is matched twice against the letters chosen so far and the sets of
//! letters still open: with a class standing where any open letter is in it (the rule *may* match),
//! and where all are (it *must*).

use std::ops::ControlFlow;

use super::mappings::Thread;
use super::matcher::Matcher;
use super::rules::GROUP;
use super::{Disposition, Engine, Judge, Mappings, Types};
use crate::name::{self, MAX_LABEL, ULabel, idna2008};
use crate::profile::model::{Context, Quantifier};

/// How many branches a search tries without finding a variant, before it gives up.
const PATIENCE: u32 = 200_000;
/// With fewer permutations than this left, trying each is cheaper than judging the branch.
const WORTH_PRUNING: u64 = 8;

/// How a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SearchEnd {
    /// Every variant was listed.
    Complete,
    /// The caller stopped the search.
    Stopped,
    /// Too many branches held nothing; there may be more variants.
    GaveUp,
}

/// What the label has left from one position on.
#[derive(Clone, Copy, Default)]
struct Rest {
    /// The types of all remaining steps together.
    types: Types,
    permutations: u64,
    /// The fewest code points that the rest can become.
    shortest: usize,
    /// Every step turns one code point into one.
    aligned: bool,
}

/// One thread's search state, kept between labels.
pub struct Search<'e> {
    judge: Judge<'e>,
    /// The steps that can lead to a wanted variant.
    mappings: Mappings<'e>,
    /// All steps, where one that was left out could give a variant a stricter disposition.
    whole: Option<Mappings<'e>>,
    wanted: Option<Disposition>,
    /// Types that decide against `wanted` wherever they occur.
    spoiling: Types,
    original: ULabel,
    prefix: ULabel,
    threads: Vec<Thread<'e>>,
    rest: Vec<Rest>,
    /// For each class, the original's positions where some step, and where every step, is in it.
    open: Vec<(u64, u64)>,
    /// For each action, the positions from which its `all-` or `only-variants` can still hold.
    satisfiable: Vec<u64>,
    may: Matcher<'e>,
    must: Matcher<'e>,
    patience: u32,
}

/// The caller's function, which takes a variant. To go on, it returns whether it could use the variant.
type Visit<'v> = dyn FnMut(&[char], Disposition) -> ControlFlow<(), bool> + 'v;

impl<'e> Search<'e> {
    /// A search for variants with one disposition, or with any but `invalid`.
    pub fn new(engine: &'e Engine, wanted: Option<Disposition>) -> Self {
        Self {
            judge: Judge::new(engine),
            mappings: Mappings::default(),
            whole: None,
            wanted,
            spoiling: engine.spoiling_types(|disposition| wants(wanted, disposition)),
            original: ULabel::new(),
            prefix: ULabel::new(),
            threads: Vec::new(),
            rest: Vec::new(),
            open: Vec::new(),
            satisfiable: Vec::new(),
            may: Matcher::new(&engine.rules),
            must: Matcher::new(&engine.rules),
            patience: 0,
        }
    }

    pub fn engine(&self) -> &'e Engine {
        self.judge.engine
    }

    /// Calls `visit` with the U-label, A-label and disposition of each registrable variant.
    pub fn run(
        &mut self,
        label: &[char],
        mut visit: impl FnMut(&[char], &str, Disposition) -> ControlFlow<()>,
    ) -> SearchEnd {
        self.run_unencoded(label, &mut |variant, disposition| match name::a_label(variant) {
            Some(a_label) => visit(variant, &a_label, disposition).map_continue(|()| true),
            None => ControlFlow::Continue(false),
        })
    }

    /// Like [`Self::run`], for a caller that needs few A-labels. A variant may be too long to have an A-label.
    pub fn run_unencoded(&mut self, label: &[char], visit: &mut Visit) -> SearchEnd {
        self.mappings.load(&mut self.judge, label);
        self.whole = (!self.mappings.is_unambiguous()).then(|| self.mappings.clone());
        let spoiling = self.spoiling;
        self.mappings.retain(label.len(), |step| {
            step.types & spoiling == 0 && step.target.iter().all(|&c| idna2008::permits(c))
        });
        self.original = label.iter().copied().collect();
        self.prefix.clear();
        self.threads.clear();
        self.threads.push(Thread::default());
        self.patience = PATIENCE;
        self.survey();
        self.descend(0, visit).break_value().unwrap_or(SearchEnd::Complete)
    }

    /// Works out what each rest of the label can still contribute.
    fn survey(&mut self) {
        let length = self.original.len();
        self.rest.clear();
        self.rest.resize(length + 1, Rest { aligned: true, shortest: MAX_LABEL + 1, ..Rest::default() });
        self.rest[length].permutations = 1;
        self.rest[length].shortest = 0;
        for step in self.mappings.steps.iter().rev() {
            let (after, here) = (self.rest[step.end], &mut self.rest[step.start]);
            here.types |= step.types | after.types;
            here.permutations = here.permutations.saturating_add(after.permutations);
            here.shortest = here.shortest.min(step.target.len() + after.shortest);
            here.aligned &= after.aligned && step.end == step.start + 1 && step.target.len() == 1;
        }
        if self.rest[0].permutations < WORTH_PRUNING {
            return;
        }
        let engine = self.judge.engine;
        self.open.clear();
        self.open.resize(engine.rules.classes, (0, 0));
        for at in (0..length).filter(|&at| self.rest[at].aligned) {
            let steps = self.mappings.steps_at(at);
            for (group, open) in self.open.chunks_mut(GROUP).enumerate() {
                let memberships = steps.iter().map(|step| engine.rules.membership(group, step.target[0]));
                let (some, every) = memberships.fold((0, !0), |(some, every), own| (some | own, every & own));
                let (some, every) = (some.to_le_bytes(), (some & every).to_le_bytes());
                for (open, (some, every)) in open.iter_mut().zip(some.into_iter().zip(every)) {
                    *open = (open.0 | u64::from(some) << at, open.1 | u64::from(every) << at);
                }
            }
        }
        self.satisfiable.clear();
        self.satisfiable.extend(engine.actions.iter().map(|action| match action.trigger {
            Some((quantifier @ (Quantifier::All | Quantifier::Only), named)) => {
                let steps = self.mappings.steps.iter().rev();
                let fitting = steps.filter(|step| {
                    step.types & !named == 0 && (quantifier == Quantifier::All || step.variant.is_some())
                });
                fitting.fold(1u64 << length, |live, step| live | (live >> step.end & 1) << step.start)
            }
            _ => u64::MAX,
        }));
    }

    /// Visits the variants that start with `prefix`, whose threads are `threads[from..]`.
    fn descend(&mut self, from: usize, visit: &mut Visit) -> ControlFlow<SearchEnd> {
        self.mappings.expand(&mut self.threads, from);
        self.visit_if_wanted(from, visit)?;
        let to = self.threads.len();
        let next = |threads: &[Thread], number: usize| threads[number].pending.first().copied();
        let forks = (from..to).filter_map(|number| next(&self.threads, number)).nth(1).is_some();
        for number in from..to {
            let Some(c) = next(&self.threads, number) else { continue };
            if (from..number).any(|earlier| next(&self.threads, earlier) == Some(c))
                || self.prefix.try_push(c).is_err()
            {
                continue;
            }
            if forks {
                let Some(patience) = self.patience.checked_sub(1) else {
                    return ControlFlow::Break(SearchEnd::GaveUp);
                };
                self.patience = patience;
            }
            Mappings::advance(&mut self.threads, from..to, c);
            if !forks || self.is_promising(to) {
                self.descend(to, visit)?;
            }
            self.threads.truncate(to);
            self.prefix.pop();
        }
        ControlFlow::Continue(())
    }

    /// Calls `visit` with the prefix, if the prefix is a whole variant and is wanted.
    fn visit_if_wanted(&mut self, from: usize, visit: &mut Visit) -> ControlFlow<SearchEnd> {
        let (variant, threads) = (&self.prefix[..], &self.threads[from..]);
        if !variant.is_empty()
            && variant != &self.original[..]
            && let Some(outcome) = self.mappings.conclude(&mut self.judge, threads, variant)
            && let Some(outcome) =
                self.whole.as_ref().map_or(Some(outcome), |whole| whole.outcome(&mut self.judge, variant))
            && wants(self.wanted, outcome.disposition)
            && (variant.iter().all(char::is_ascii) || idna2008::is_valid(variant))
            && visit(variant, outcome.disposition).map_break(|()| SearchEnd::Stopped)?
        {
            self.patience = PATIENCE;
        }
        ControlFlow::Continue(())
    }

    /// False only if no variant that starts with the prefix is wanted.
    fn is_promising(&mut self, from: usize) -> bool {
        let threads = &self.threads[from..];
        let left =
            threads.iter().fold(0u64, |sum, thread| sum.saturating_add(self.rest[thread.at].permutations));
        if left < WORTH_PRUNING || self.rest[0].permutations < WORTH_PRUNING {
            return true;
        }
        let (at, written) = (threads[0].at, self.prefix.len());
        let aligned = self.rest[at].aligned
            && threads.iter().all(|thread| thread.at == at && thread.pending.is_empty());
        let length = written + self.original.len() - at;
        let fits =
            |thread: &Thread| written + thread.pending.len() + self.rest[thread.at].shortest <= MAX_LABEL;
        if idna2008::is_dead_end(&self.prefix) || !threads.iter().any(fits) {
            return false;
        }
        self.must.load(&self.prefix);
        if aligned {
            for (class, (some, every)) in self.open.iter().enumerate() {
                self.may.positions[class] = self.must.positions[class] | (some >> at << written);
                self.must.positions[class] |= every >> at << written;
            }
            self.may.resize(length);
            self.must.resize(length);
        } else {
            self.must.leave_open();
        }
        let engine = self.judge.engine;
        // `bounds` returns whether a context may hold, and whether it must.
        let mut bounds = |context: Option<Context>, at: usize| {
            let Some(Context { rule, negated }) = context else { return (true, true) };
            let must = self.must.matches(rule, at, at + 1);
            let may = must || !aligned || self.may.matches(rule, at, at + 1);
            if negated { (!must, !may) } else { (may, must) }
        };
        let in_place = self.prefix.iter().enumerate().all(|(at, &c)| {
            let letter = engine.letter(c);
            let element = letter.element.map(|element| &engine.ruleset.elements[element as usize]);
            letter.in_sequence
                || element.is_some_and(|element| !element.unlisted && bounds(element.context, at).0)
        });
        in_place
            && threads.iter().any(|thread| {
                let most = thread.types | self.rest[thread.at].types;
                for (action, satisfiable) in engine.actions.iter().zip(&self.satisfiable) {
                    let (may_trigger, must_trigger) = match action.trigger {
                        None => (true, true),
                        Some((Quantifier::Any, named)) => (most & named != 0, thread.types & named != 0),
                        Some((quantifier, named)) => {
                            let so_far = thread.types & !named == 0
                                && !(thread.unmapped && quantifier == Quantifier::Only);
                            let sure =
                                quantifier == Quantifier::All && thread.types != 0 && most & !named == 0;
                            (so_far && most & named != 0 && satisfiable >> thread.at & 1 == 1, sure)
                        }
                    };
                    let (may_hold, must_hold) =
                        if may_trigger { bounds(action.rule, 0) } else { (false, false) };
                    if may_hold && wants(self.wanted, action.disposition) {
                        return true;
                    } else if must_hold && must_trigger {
                        break;
                    }
                }
                false
            })
    }
}

fn wants(wanted: Option<Disposition>, disposition: Disposition) -> bool {
    disposition != Disposition::INVALID && wanted.is_none_or(|wanted| wanted == disposition)
}
