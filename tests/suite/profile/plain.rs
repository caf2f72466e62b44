//! A plain evaluator that reads like RFC 7940 §8. Tests hold the compiled engine to it.
//!
//! It lists every partition and permutation, so it suits only short labels.

use std::collections::{BTreeMap, BTreeSet};

use idn_audit::Status;
use idn_audit::internal::profile::{
    BLOCKED, Context, Element, INVALID, Pattern, Quantifier, Ruleset, Variant,
};

type Span = std::ops::Range<usize>;

/// One way to make a variant label.
#[derive(Clone, Default)]
struct Derivation<'a> {
    label: Vec<char>,
    types: BTreeSet<&'a str>,
    has_unmapped: bool,
    /// It uses a single letter that is not eligible at its place in the original.
    has_stray: bool,
}

pub struct Plain<'a>(pub &'a Ruleset);

impl<'a> Plain<'a> {
    /// The places where a match that starts at `at` can end.
    fn ends(&self, pattern: &Pattern, label: &[char], anchor: &Span, at: usize) -> BTreeSet<usize> {
        let one = |matches: bool, end: usize| matches.then_some(end).into_iter().collect();
        let step = |part: &Pattern, starts: &BTreeSet<usize>| -> BTreeSet<usize> {
            starts.iter().flat_map(|&start| self.ends(part, label, anchor, start)).collect()
        };
        match pattern {
            Pattern::Start => one(at == 0, at),
            Pattern::End => one(at == label.len(), at),
            Pattern::Anchor => one(at == anchor.start, anchor.end),
            Pattern::Any => one(at < label.len(), at + 1),
            Pattern::Literal(points) => one(label[at..].starts_with(points), at + points.len()),
            Pattern::Class(class) => one(label.get(at).is_some_and(|&c| class.set.contains(c)), at + 1),
            Pattern::Rule(rule) => self.ends(&self.0.rules[*rule].pattern, label, anchor, at),
            Pattern::Choice(parts) => {
                parts.iter().flat_map(|part| self.ends(part, label, anchor, at)).collect()
            }
            Pattern::Sequence(parts) | Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => {
                parts.iter().fold([at].into(), |starts, part| step(part, &starts))
            }
            Pattern::Repeat { body, min, max } => {
                let mut all = (0..*min).fold([at].into(), |starts, _| step(body, &starts));
                for _ in *min..max.unwrap_or(min + label.len() as u32) {
                    all.extend(step(body, &all));
                }
                all
            }
        }
    }

    fn holds(&self, context: Option<Context>, label: &[char], anchor: &Span) -> bool {
        context.is_none_or(|Context { rule, negated }| {
            (0..=label.len()).any(|at| !self.ends(&self.0.rules[rule].pattern, label, anchor, at).is_empty())
                != negated
        })
    }

    /// The elements that the label has at `at`, and whether each is eligible there.
    fn elements(&self, label: &[char], at: usize) -> Vec<(&'a Element, Span, bool)> {
        let found = self.0.elements.iter().filter(|element| label[at..].starts_with(&element.code_points));
        let placed = found.map(|element| (element, at..at + element.code_points.len()));
        placed
            .map(|(element, span)| {
                (element, span.clone(), !element.unlisted && self.holds(element.context, label, &span))
            })
            .collect()
    }

    fn variants_at(&self, element: &'a Element, label: &[char], span: &Span) -> Vec<&'a Variant> {
        element.variants.iter().filter(|variant| self.holds(variant.context, label, span)).collect()
    }

    /// §8.1: the label as its own variant, if it is eligible.
    fn identity(&self, label: &[char]) -> Option<Derivation<'a>> {
        let mut own = Derivation::default();
        while own.label.len() < label.len() {
            let eligible =
                self.elements(label, own.label.len()).into_iter().filter(|(.., eligible)| *eligible);
            let (element, span, _) = eligible.max_by_key(|(_, span, _)| span.len())?;
            let mut reflexive = self.variants_at(element, label, &span);
            reflexive.retain(|variant| variant.code_points == element.code_points);
            own.types.extend(reflexive.iter().filter_map(|variant| variant.kind.as_deref()));
            own.has_unmapped |= reflexive.is_empty();
            own.label.extend(&element.code_points);
        }
        Some(own)
    }

    /// §8.3.
    fn disposition(&self, made: &Derivation) -> String {
        let fires = self.0.all_actions().into_iter().find(|action| {
            let triggered = action.trigger.as_ref().is_none_or(|(quantifier, kinds)| {
                let named = made.types.iter().filter(|&&kind| kinds.iter().any(|name| name == kind)).count();
                named > 0
                    && match quantifier {
                        Quantifier::Any => true,
                        Quantifier::All => named == made.types.len(),
                        Quantifier::Only => named == made.types.len() && !made.has_unmapped,
                    }
            });
            triggered && self.holds(action.rule, &made.label, &(0..0))
        });
        fires
            .filter(|_| self.identity(&made.label).is_some())
            .map_or(INVALID.to_owned(), |action| action.disposition)
    }

    pub fn status(&self, label: &[char]) -> Status {
        let refused = |made: &Derivation| [INVALID, BLOCKED].contains(&self.disposition(made).as_str());
        match self.identity(label) {
            Some(own) if !refused(&own) => Status::Valid,
            Some(own) if !refused(&Derivation { types: BTreeSet::new(), ..own.clone() }) => {
                Status::VariantOnly
            }
            _ => Status::Invalid,
        }
    }

    /// §8.5.
    pub fn index(&self, label: &[char]) -> String {
        self.indexes(label, 0).into_iter().min().unwrap_or_default().1.into_iter().collect()
    }

    /// For each partition from `at` on: its characters out of place, and its index.
    fn indexes(&self, label: &[char], at: usize) -> Vec<(usize, Vec<char>)> {
        if at == label.len() {
            return vec![(0, Vec::new())];
        }
        let mut parts = Vec::new();
        for (element, span, eligible) in self.elements(label, at) {
            let index = if self.0.states_indexes {
                let stated = element.indexes.iter().find(|(context, _)| self.holds(*context, label, &span));
                stated.map_or(element.code_points.clone(), |&(_, index)| vec![index])
            } else {
                let variants = self.variants_at(element, label, &span).into_iter();
                variants.map(|variant| &variant.code_points).fold(&element.code_points, Ord::min).clone()
            };
            parts.push((span.len(), if eligible || element.is_implied() { 0 } else { span.len() }, index));
        }
        if parts.iter().all(|part| part.0 > 1) {
            parts.push((1, 1, vec![label[at]]));
        }
        let whole = parts.into_iter().flat_map(|(length, strays, index)| {
            self.indexes(label, at + length)
                .into_iter()
                .map(move |rest| (strays + rest.0, [&index[..], &rest.1].concat()))
        });
        whole.collect()
    }

    /// §8.2: every variant label, the label itself included, with each disposition it is given.
    pub fn variants(&self, label: &[char]) -> BTreeMap<Vec<char>, BTreeSet<String>> {
        let mut variants = BTreeMap::<_, BTreeSet<_>>::new();
        let all = self.derivations(label, 0);
        let eligible: BTreeSet<_> =
            all.iter().filter(|made| !made.has_stray).map(|made| made.label.clone()).collect();
        for made in all.into_iter().filter(|made| !made.has_stray || !eligible.contains(&made.label)) {
            variants.entry(made.label.clone()).or_default().insert(self.disposition(&made));
        }
        variants
    }

    /// §5.3.3: those of the label from `at` on, with one mapping from the empty string first, or none.
    fn derivations(&self, label: &[char], at: usize) -> Vec<Derivation<'a>> {
        let rests = self.derivations_from_element(label, at);
        let mut all = rests.clone();
        if self.holds(self.0.empty.context, label, &(at..at)) {
            for variant in self.variants_at(&self.0.empty, label, &(at..at)) {
                for mut made in rests.iter().cloned() {
                    made.label.splice(0..0, variant.code_points.clone());
                    made.types.extend(variant.kind.as_deref());
                    all.push(made);
                }
            }
        }
        all
    }

    fn derivations_from_element(&self, label: &[char], at: usize) -> Vec<Derivation<'a>> {
        if at == label.len() {
            return vec![Derivation::default()];
        }
        let mut all = Vec::new();
        for (element, span, eligible) in self.elements(label, at) {
            let eligible = eligible || element.is_implied();
            if !eligible && span.len() > 1 {
                continue;
            }
            let mut choices: Vec<Option<&Variant>> =
                self.variants_at(element, label, &span).into_iter().map(Some).collect();
            if !element.is_implied()
                && choices.iter().flatten().all(|variant| variant.code_points != element.code_points)
            {
                choices.push(None);
            }
            for rest in self.derivations(label, span.end) {
                for choice in &choices {
                    let mut made = rest.clone();
                    made.label.splice(
                        0..0,
                        choice.map_or(&element.code_points, |variant| &variant.code_points).clone(),
                    );
                    made.types.extend(choice.and_then(|variant| variant.kind.as_deref()));
                    made.has_unmapped |= choice.is_none();
                    made.has_stray |= !eligible;
                    all.push(made);
                }
            }
        }
        all
    }
}
