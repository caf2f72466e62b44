//! Gives a label its status and index label under one table (RFC 7940 §8.1, §8.3 and §8.5).
//!
//! A label is *eligible* if it splits into elements of the repertoire whose contexts hold (§8.1). A *stray* is a
//! character that belongs to no such element. A *partition* is one way to split a label into elements.

use super::matcher::Matcher;
use super::{Engine, Entry, Types};
use crate::fault::Place;
use crate::name::BadALabel;
use crate::name::idna2008::Requirement;
use crate::profile::Status;
use crate::profile::model::Context;

/// Why a label is not valid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Violation {
    BadALabel(BadALabel),
    Idna2008(Requirement, Place),
    NotInRepertoire(Place),
    /// A context or whole-label rule, by its number.
    Rule(usize, Option<Place>),
    /// An action, by its number, that refuses the label without a rule.
    Action(usize),
    /// A letter that only a variant label may have.
    VariantOnly(Option<Place>),
}

/// The mappings that make a label its own variant (§8.1.1).
#[derive(Clone, Copy, Default)]
struct Identity {
    types: Types,
    unmapped: bool,
    eligible: bool,
}

/// Judges labels under one table. Each thread needs its own judge, because the matcher holds the loaded label.
pub struct Judge<'e> {
    pub engine: &'e Engine,
    pub(super) matcher: Matcher<'e>,
}

impl<'e> Judge<'e> {
    pub fn new(engine: &'e Engine) -> Self {
        Self { engine, matcher: Matcher::new(&engine.rules) }
    }

    /// A label's status by the table alone. Appends its index label to `index`, and to `violations`
    /// what keeps it from being valid.
    pub fn judge(
        &mut self,
        label: &[char],
        index: &mut Vec<char>,
        violations: &mut Vec<Violation>,
    ) -> Status {
        let simple = self.write_index(label, index);
        self.matcher.load(label);
        let known = violations.len();
        let mut strays = 0;
        let own = self.identity_among(label, !simple, |violation, at| {
            let repeated = violations[known..].iter().any(|earlier| match (earlier, &violation) {
                (Violation::Rule(earlier, _), Violation::Rule(rule, _)) => earlier == rule,
                (Violation::NotInRepertoire(earlier), Violation::NotInRepertoire(place)) => {
                    earlier.code_point == place.code_point
                }
                _ => false,
            });
            strays |= u64::from(matches!(violation, Violation::NotInRepertoire(_))) << at;
            if !repeated {
                violations.push(violation);
            }
        });
        let action = self.first_action(own.types, own.unmapped);
        if own.eligible && !self.refuses(action) {
            return Status::Valid;
        }
        let by_type = self.engine.actions[action].trigger.is_some();
        if own.eligible && by_type && !self.refuses_without_types() {
            violations.push(Violation::VariantOnly(self.variant_only_place(label)));
            return Status::VariantOnly;
        }
        self.broken_actions(label, own, strays, known, violations);
        Status::Invalid
    }

    /// A label's status alone.
    pub fn status(&mut self, label: &[char]) -> Status {
        self.judge(label, &mut Vec::new(), &mut Vec::new())
    }

    /// A label's index label alone.
    pub fn index(&mut self, label: &[char]) -> String {
        let mut index = Vec::new();
        self.append_index(label, &mut index);
        String::from_iter(index)
    }

    pub fn append_index(&mut self, label: &[char], index: &mut Vec<char>) {
        self.write_index(label, index);
    }

    /// The number of the action that decides an original label, if it gets as far as the actions.
    pub fn deciding_action(&mut self, label: &[char]) -> Option<usize> {
        self.matcher.load(label);
        let own = self.identity(label, |_, _| {});
        own.eligible.then(|| self.first_action(own.types, own.unmapped))
    }

    /// False only if every label that starts with this letter is invalid.
    pub fn may_start_with(&mut self, c: char) -> bool {
        let engine = self.engine;
        if engine.letter(c).starts_sequence {
            return true;
        }
        let Some(element) = engine.element(&[c]).filter(|element| !element.unlisted) else { return false };
        // With the end left open, a rule matches only if it does whatever follows.
        self.matcher.load(&[c]);
        self.matcher.leave_open();
        let forbidding = element.context.filter(|context| context.negated);
        let refusals = engine.actions.iter().take_while(|action| action.disposition.is_refusal());
        let refusing = refusals.filter(|action| action.trigger.is_none()).filter_map(|action| action.rule);
        let mut rules = forbidding.into_iter().chain(refusing.filter(|context| !context.negated));
        !rules.any(|context| self.matcher.matches(context.rule, 0, 1))
    }

    /// Whether each element is in the repertoire and in its context (§8.1). The label stays loaded afterwards.
    pub(super) fn is_eligible(&mut self, label: &[char]) -> bool {
        self.matcher.load(label);
        self.identity(label, |_, _| {}).eligible
    }

    /// Whether sequences split the label in more than one way.
    pub fn has_sequence(&self, label: &[char]) -> bool {
        let longer =
            |at| self.engine.elements_at(&label[at..]).any(|(element, _)| element.code_points.len() > 1);
        !self.engine.sequences.is_empty()
            && (0..label.len()).any(|at| self.engine.letter(label[at]).starts_sequence && longer(at))
    }

    /// The first action that the loaded label triggers (§8.3). The last action takes every label (§7.6).
    pub(super) fn first_action(&mut self, types: Types, unmapped: bool) -> usize {
        let actions = &self.engine.actions;
        let fires = actions
            .iter()
            .position(|action| action.is_triggered(types, unmapped) && self.matcher.holds(action.rule, 0, 0));
        fires.unwrap_or(actions.len() - 1)
    }

    fn refuses(&self, action: usize) -> bool {
        self.engine.actions[action].disposition.is_refusal()
    }

    fn refuses_without_types(&mut self) -> bool {
        let action = self.first_action(0, true);
        self.refuses(action)
    }

    /// Splits the label by taking, at each place, the longest element whose context holds (§8.1).
    #[inline]
    fn identity(&mut self, label: &[char], violation: impl FnMut(Violation, usize)) -> Identity {
        self.identity_among(label, !self.simple_letters(label), violation)
    }

    /// A bit for each letter of the label that is simple, as `Letter::is_simple` defines it.
    fn simple_letters(&self, label: &[char]) -> u64 {
        label.iter().rev().fold(0, |simple, &c| simple << 1 | u64::from(self.engine.letter(c).is_simple))
    }

    /// Like [`Self::identity`], given a bit for each letter that is not simple. Only those letters need a look.
    #[inline]
    fn identity_among(
        &mut self,
        label: &[char],
        complex: u64,
        mut violation: impl FnMut(Violation, usize),
    ) -> Identity {
        let mut own = Identity { eligible: true, ..Identity::default() };
        let mut at = 0;
        loop {
            let simple = (complex >> at).trailing_zeros() as usize;
            own.unmapped |= simple > 0;
            at += simple;
            if at >= label.len() {
                return own;
            }
            let mut broken = None;
            let mut listed = self.engine.elements_at(&label[at..]).filter(|(element, _)| !element.unlisted);
            let found = listed.find(|(element, _)| {
                broken = element.context;
                self.matcher.holds(element.context, at, at + element.code_points.len())
            });
            let Some((element, entry)) = found else {
                let place = Place::new(label, at);
                violation(
                    broken.map_or(Violation::NotInRepertoire(place), |context| {
                        Violation::Rule(context.rule, Some(place))
                    }),
                    at,
                );
                own.eligible = false;
                at += 1;
                continue;
            };
            let end = at + element.code_points.len();
            match self.reflexive_types(entry, at, end) {
                Some(types) => own.types |= types,
                None => own.unmapped = true,
            }
            at = end;
        }
    }

    fn reflexive_types(&mut self, entry: &Entry, start: usize, end: usize) -> Option<Types> {
        let applying = entry.reflexive.iter().filter(|(context, _)| self.matcher.holds(*context, start, end));
        applying.map(|&(_, types)| types).reduce(|all, types| all | types)
    }

    fn variant_only_place(&mut self, label: &[char]) -> Option<Place> {
        (0..label.len()).find(|&at| self.is_variant_only_at(label, at)).map(|at| Place::new(label, at))
    }

    /// Whether the loaded label has a letter here that only a variant may have.
    pub(in crate::profile) fn is_variant_only_at(&mut self, label: &[char], at: usize) -> bool {
        let engine = self.engine;
        engine.elements_at(&label[at..]).any(|(element, entry)| {
            self.reflexive_types(entry, at, at + element.code_points.len()).is_some_and(|types| {
                let action = self.first_action(types, true);
                self.refuses(action)
            })
        })
    }

    /// Adds each whole-label rule that refuses the label, not only the one that comes first.
    fn broken_actions(
        &mut self,
        label: &[char],
        own: Identity,
        strays: u64,
        known: usize,
        violations: &mut Vec<Violation>,
    ) {
        let mut broken = arrayvec::ArrayVec::<Context, 64>::new();
        for (number, action) in self.engine.actions.iter().enumerate() {
            if !action.is_triggered(own.types, own.unmapped) || !self.matcher.holds(action.rule, 0, 0) {
                continue;
            }
            match action.rule {
                _ if !action.disposition.is_refusal() && action.trigger.is_none() => break,
                Some(context) if action.disposition.is_refusal() => _ = broken.try_push(context),
                None if action.trigger.is_none() => {
                    if own.eligible && broken.is_empty() {
                        violations.push(Violation::Action(number));
                    }
                    break;
                }
                _ => {}
            }
        }
        for Context { rule, negated } in broken {
            if violations[known..]
                .iter()
                .any(|violation| matches!(violation, Violation::Rule(earlier, _) if *earlier == rule))
            {
                continue;
            }
            self.matcher.load(label);
            let at = if negated {
                // A character outside the table is one violation, not also the cause of another.
                self.matcher.add_wildcards(strays);
                if self.matcher.matches(rule, 0, 0) {
                    continue;
                }
                self.first_hopeless(rule, label.len())
            } else {
                self.matcher.first_match_end(rule).and_then(|end| end.checked_sub(1))
            };
            violations.push(Violation::Rule(rule, at.map(|at| Place::new(label, at))));
        }
    }

    /// The first character after which no ending could make the rule match.
    fn first_hopeless(&mut self, rule: usize, length: usize) -> Option<usize> {
        (0..length).rev().find(|&at| {
            self.matcher.add_wildcards(1 << at);
            self.matcher.matches(rule, 0, 0)
        })
    }

    /// An element's index at a place in the loaded label, and the context that chose it.
    fn element_index(&mut self, entry: &'e Entry, start: usize, end: usize) -> (&'e [char], Option<Context>) {
        let applying = entry
            .conditional_indexes
            .iter()
            .find(|(context, _)| self.matcher.holds(Some(*context), start, end));
        applying.map_or((&entry.index, None), |(context, index)| (index, Some(*context)))
    }

    /// Appends the index label (§8.5), and returns [`Self::simple_letters`], which it finds on the way.
    fn write_index(&mut self, label: &[char], index: &mut Vec<char>) -> u64 {
        if self.has_sequence(label) {
            index.extend(self.index_parts(label).into_iter().flat_map(|part| part.index));
            return self.simple_letters(label);
        }
        let (engine, start, mut simple, mut is_fixed) = (self.engine, index.len(), 0, true);
        index.extend(label.iter().enumerate().map(|(at, &c)| {
            let letter = engine.letter(c);
            simple |= u64::from(letter.is_simple) << at;
            is_fixed &= letter.fixed_index.is_some() | letter.element.is_none();
            letter.fixed_index.unwrap_or(c)
        }));
        if !is_fixed {
            index.truncate(start);
            self.matcher.load(label);
            for (at, &c) in label.iter().enumerate() {
                match engine.letter(c).element {
                    Some(element) => {
                        index.extend(self.element_index(&engine.entries[element as usize], at, at + 1).0)
                    }
                    None => index.push(c),
                }
            }
        }
        simple
    }

    /// The partition that gives the smallest index label, built from the label's end.
    ///
    /// A partition into eligible elements beats any other; an invalid label takes one of those
    /// with the fewest characters out of place.
    pub fn index_parts(&mut self, label: &[char]) -> Vec<IndexPart> {
        self.matcher.load(label);
        // For each suffix, `best` has the number of strays, the index label, and the first part.
        let mut best = vec![(0, Vec::new(), IndexPart::default()); label.len() + 1];
        for at in (0..label.len()).rev() {
            let mut parts = Vec::new();
            for (element, entry) in self.engine.elements_at(&label[at..]) {
                let end = at + element.code_points.len();
                let fits =
                    element.is_implied() || !element.unlisted && self.matcher.holds(element.context, at, end);
                let (index, context) = self.element_index(entry, at, end);
                parts.push((
                    if fits { 0 } else { end - at },
                    IndexPart { end, index: index.to_vec(), context },
                ));
            }
            if self.engine.letter(label[at]).element.is_none() {
                parts.push((1, IndexPart { end: at + 1, index: vec![label[at]], context: None }));
            }
            let whole = parts.into_iter().map(|(strays, part)| {
                let rest = &best[part.end];
                (strays + rest.0, [&part.index[..], &rest.1].concat(), part)
            });
            best[at] = whole.min_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1))).unwrap_or_default();
        }
        let (mut parts, mut at) = (Vec::new(), 0);
        while at < label.len() {
            parts.push(std::mem::take(&mut best[at].2));
            at = parts[parts.len() - 1].end;
        }
        parts
    }
}

/// The share of one element in an index label.
#[derive(Debug, Clone, Default)]
pub struct IndexPart {
    /// Where the element ends in the label.
    pub end: usize,
    pub index: Vec<char>,
    /// The context of the mapping that gave the index.
    pub context: Option<Context>,
}
