//! The compiled form of a table, which is immutable and shared by all threads. Sections are those of RFC 7940.
//!
//! `judge` gives a label its status and index label. `mappings` gives one variant its disposition, and `search` lists
//! variants. `rules` compiles the table's rules, and `matcher` runs them.

mod judge;
mod mappings;
mod matcher;
mod permits;
mod prefix;
mod rules;
mod search;

use hashbrown::HashMap;
use icu_properties::CodePointMapData;
use icu_properties::props::Script;

pub use judge::{Judge, Violation};

pub use crate::fault::Place;
pub use mappings::{Mappings, Outcome};
pub use prefix::Prefix;
pub use search::{Search, SearchEnd};

use super::model::{ACTIVATED, ALLOCATABLE, BLOCKED, Context, Element, INVALID, Quantifier, Ruleset, VALID};
use crate::error::{Result, bail};
use crate::name::idna2008;
use permits::Permits;
use rules::CompiledRules;

/// A set of variant types, a bit for each one that an action names.
type Types = u64;
/// The bit of all types that no action names.
const OTHER_TYPE: Types = 1 << 63;

/// A disposition, by its number in a table. The five standard ones have the same number in all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Disposition(u16);

impl Disposition {
    pub const INVALID: Self = Self(0);
    pub const BLOCKED: Self = Self(1);
    pub const ALLOCATABLE: Self = Self(3);
    pub const ACTIVATED: Self = Self(4);
    /// The standard dispositions, the strictest first. Where a table gives a variant two, the stricter is taken.
    const STANDARD: [&str; 5] = [INVALID, BLOCKED, VALID, ALLOCATABLE, ACTIVATED];

    /// Whether the primary's holder may have such a variant.
    pub fn is_permitted(self) -> bool {
        self == Self::ALLOCATABLE || self == Self::ACTIVATED
    }

    /// Whether the disposition keeps an original label from being registered.
    fn is_refusal(self) -> bool {
        self <= Self::BLOCKED
    }
}

#[derive(Debug)]
struct CompiledAction {
    disposition: Disposition,
    rule: Option<Context>,
    trigger: Option<(Quantifier, Types)>,
}

impl CompiledAction {
    /// Whether a label with these variant types meets the action's trigger. A label with no variant type meets none
    /// (§7.2.1).
    #[inline]
    fn is_triggered(&self, types: Types, unmapped: bool) -> bool {
        match self.trigger {
            None => true,
            Some((Quantifier::Any, named)) => types & named != 0,
            Some((Quantifier::Only, _)) if unmapped => false,
            Some((_, named)) => types != 0 && types & !named == 0,
        }
    }
}

/// What is worked out ahead for an element.
#[derive(Debug)]
struct Entry {
    /// The type of each of the element's variants.
    types: Vec<Types>,
    /// The types of all the element's variants together.
    all_types: Types,
    reflexive: Vec<(Option<Context>, Types)>,
    /// The element's index is the first of these whose context holds, or else `index`.
    conditional_indexes: Vec<(Context, Vec<char>)>,
    index: Vec<char>,
}

/// What is known of a code point.
#[derive(Debug, Clone, Copy, Default)]
struct Letter {
    element: Option<u32>,
    /// The code point is listed, has a fixed index, and needs no context, reflexive type or sequence.
    is_simple: bool,
    /// The code point's index, if that is the same single code point in every context.
    fixed_index: Option<char>,
    /// The types of the variants of all elements that start with the code point.
    types: Types,
    starts_sequence: bool,
    in_sequence: bool,
    in_scope: bool,
}

/// A table, ready to judge labels.
#[derive(Debug)]
pub struct Engine {
    pub ruleset: Ruleset,
    rules: CompiledRules,
    actions: Vec<CompiledAction>,
    dispositions: Vec<String>,
    entries: Vec<Entry>,
    /// The entry of the empty string.
    empty: Entry,
    /// What is known of each code point, up to the last one that the table has.
    letters: Vec<Letter>,
    /// The elements of several code points, by their first code point, the longest element first.
    sequences: HashMap<char, Vec<u32>>,
    scripts: Vec<Script>,
    /// A variant with none of these types is never `activated`. The value is `None` if any variant may be.
    activating_types: Option<Types>,
    variants_share_index: bool,
    permits: Permits,
}

impl Engine {
    pub fn compile(ruleset: Ruleset) -> Result<Self> {
        let rules = CompiledRules::compile(&ruleset)?;
        let mut dispositions = Disposition::STANDARD.map(str::to_owned).to_vec();
        let mut type_names = Vec::new();
        let mut actions = Vec::new();
        for action in ruleset.all_actions() {
            if let Some(Context { rule, .. }) = action.rule.filter(|context| rules.has_anchor(context.rule)) {
                return Err(
                    ruleset.rules[rule].blame("has an anchor, so no action can use it (RFC 7940 §6.4.1)")
                );
            }
            let disposition = Disposition(number_of(&action.disposition, &mut dispositions, "dispositions")?);
            let mut types = 0;
            for name in action.trigger.iter().flat_map(|(_, names)| names) {
                types |= 1 << number_of(name, &mut type_names, "variant types")?;
            }
            let trigger = action.trigger.map(|(quantifier, _)| (quantifier, types));
            actions.push(CompiledAction { disposition, rule: action.rule, trigger });
        }
        let mut activating = actions.iter().filter(|action| action.disposition == Disposition::ACTIVATED);
        let activating_types = activating.try_fold(0, |all, action| Some(all | action.trigger?.1));
        let entries = ruleset
            .elements
            .iter()
            .map(|element| Entry::new(element, &type_names, ruleset.states_indexes))
            .collect();
        let is_plain = |element: &Element| {
            element.code_points.len() == 1
                && element
                    .variants
                    .iter()
                    .all(|variant| variant.context.is_none() && variant.code_points.len() == 1)
        };
        let variants_share_index = !ruleset.states_indexes && ruleset.sources().all(is_plain);
        let empty = Entry::new(&ruleset.empty, &type_names, false);
        let mut engine = Self {
            ruleset,
            rules,
            actions,
            dispositions,
            entries,
            empty,
            activating_types,
            variants_share_index,
            letters: Vec::new(),
            sequences: HashMap::new(),
            scripts: Vec::new(),
            permits: Permits::default(),
        };
        engine.find_scripts();
        engine.fill_letters();
        engine.permits = Permits::new(&engine);
        Ok(engine)
    }

    fn find_scripts(&mut self) {
        let proper = (0..self.entries.len()).filter(|&element| self.is_proper(element));
        let points = proper.flat_map(|element| &self.ruleset.elements[element].code_points);
        let mut scripts: Vec<Script> = points.map(|&c| idna2008::script(c)).collect();
        scripts.retain(|script| ![Script::Common, Script::Inherited, Script::Unknown].contains(script));
        scripts.sort_unstable();
        scripts.dedup();
        self.scripts = scripts;
    }

    fn fill_letters(&mut self) {
        let elements = &self.ruleset.elements;
        let last = elements.iter().flat_map(|element| &element.code_points).max();
        self.letters = vec![Letter::default(); last.map_or(0, |&last| last as usize + 1)];
        for (number, (element, entry)) in (0..).zip(elements.iter().zip(&self.entries)) {
            let letter = &mut self.letters[element.code_points[0] as usize];
            letter.types |= entry.all_types;
            if element.code_points.len() > 1 {
                letter.starts_sequence = true;
                self.sequences.entry(element.code_points[0]).or_default().push(number);
                element.code_points.iter().for_each(|&c| self.letters[c as usize].in_sequence = true);
                continue;
            }
            letter.element = Some(number);
            if let ([index], []) = (&entry.index[..], &entry.conditional_indexes[..]) {
                letter.fixed_index = Some(*index);
                letter.is_simple =
                    element.context.is_none() && !element.unlisted && entry.reflexive.is_empty();
            }
        }
        for (&first, sequences) in &mut self.sequences {
            self.letters[first as usize].is_simple = false;
            sequences.sort_by_key(|&number| std::cmp::Reverse(elements[number as usize].code_points.len()));
        }
        for &script in &self.scripts {
            for point in CodePointMapData::<Script>::new().iter_ranges_for_value(script).flatten() {
                if let Some(letter) = self.letters.get_mut(point as usize) {
                    letter.in_scope = true;
                }
            }
        }
    }

    /// Whether an element is in the repertoire proper: listed, and not there only as a variant.
    pub fn is_proper(&self, element: usize) -> bool {
        let reflexive = self.entries[element].reflexive.iter().filter(|(context, _)| context.is_none());
        let types = reflexive.fold(0, |all, (_, types)| all | types);
        let by_type = |action: &&CompiledAction| action.rule.is_none() && action.is_triggered(types, false);
        let first = self.actions.iter().find(by_type);
        let refused = first.is_some_and(|action| action.trigger.is_some() && action.disposition.is_refusal());
        !self.ruleset.elements[element].unlisted && !refused
    }

    /// The scripts of the repertoire proper, without Common and Inherited.
    pub fn scripts(&self) -> &[Script] {
        &self.scripts
    }

    /// Whether a label has a character of one of the table's scripts.
    pub fn covers(&self, label: &[char]) -> bool {
        label.iter().any(|&c| match self.letters.get(c as usize) {
            Some(letter) => letter.in_scope,
            None => self.scripts.contains(&idna2008::script(c)),
        })
    }

    /// Whether no element has this code point.
    pub fn lacks(&self, c: char) -> bool {
        let letter = self.letter(c);
        letter.element.is_none() && !letter.in_sequence
    }

    /// A quick test that most labels with no `activated` variant fail.
    pub fn may_activate(&self, label: &[char]) -> bool {
        self.activating_types.is_none_or(|types| {
            self.empty.all_types & types != 0 || label.iter().any(|&c| self.letter(c).types & types != 0)
        })
    }

    /// The types that keep a variant from every wanted disposition, wherever they occur in it.
    fn spoiling_types(&self, is_wanted: impl Fn(Disposition) -> bool) -> Types {
        let (mut spoiling, mut reachable) = (0, 0);
        for action in &self.actions {
            match action.trigger {
                Some((Quantifier::Any, types)) if !is_wanted(action.disposition) && action.rule.is_none() => {
                    spoiling |= types & !reachable;
                }
                _ if !is_wanted(action.disposition) => {}
                Some((Quantifier::All | Quantifier::Only, types)) => reachable |= types,
                _ => break,
            }
        }
        spoiling
    }

    /// Whether every variant has its original's index label, as with no contexts and no sequences.
    pub fn variants_share_index(&self) -> bool {
        self.variants_share_index
    }

    /// Whether labels collide only where their index labels are equal, as the table states those itself.
    pub fn index_decides(&self) -> bool {
        self.ruleset.states_indexes || self.ruleset.index_decides
    }

    /// The names of the dispositions that the table can give.
    pub fn dispositions(&self) -> &[String] {
        &self.dispositions
    }

    pub fn disposition_name(&self, disposition: Disposition) -> &str {
        &self.dispositions[usize::from(disposition.0)]
    }

    pub fn disposition_named(&self, name: &str) -> Option<Disposition> {
        self.dispositions.iter().position(|known| known == name).map(|number| Disposition(number as u16))
    }

    /// The element with just these code points.
    pub fn element(&self, points: &[char]) -> Option<&Element> {
        if points.is_empty() {
            return Some(&self.ruleset.empty);
        }
        self.elements_at(points).map(|(element, _)| element).find(|element| element.code_points == points)
    }

    pub fn has_sequences(&self) -> bool {
        !self.sequences.is_empty()
    }

    #[inline]
    fn letter(&self, c: char) -> Letter {
        self.letters.get(c as usize).copied().unwrap_or_default()
    }

    /// The elements that `rest` starts with, the longest first.
    fn elements_at<'a>(&'a self, rest: &[char]) -> impl Iterator<Item = (&'a Element, &'a Entry)> {
        let letter = self.letter(rest[0]);
        let sequences = if letter.starts_sequence { self.sequences[&rest[0]].as_slice() } else { &[] };
        let fitting = sequences
            .iter()
            .copied()
            .filter(move |&number| rest.starts_with(&self.ruleset.elements[number as usize].code_points));
        fitting
            .chain(letter.element)
            .map(|number| (&self.ruleset.elements[number as usize], &self.entries[number as usize]))
    }
}

/// The number of a name in a list that grows as needed.
fn number_of(name: &str, names: &mut Vec<String>, what: &str) -> Result<u16> {
    let number = names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    });
    if number >= 63 {
        bail!("the actions name more than the limit of 63 {what}");
    }
    Ok(number as u16)
}

impl Entry {
    fn new(element: &Element, type_names: &[String], stated: bool) -> Self {
        let bit =
            |kind: &str| type_names.iter().position(|name| name == kind).map_or(OTHER_TYPE, |bit| 1 << bit);
        let types: Vec<Types> =
            element.variants.iter().map(|variant| variant.kind.as_deref().map_or(0, bit)).collect();
        let reflexive = element
            .variants
            .iter()
            .zip(&types)
            .filter(|(variant, _)| variant.code_points == element.code_points);
        let reflexive = reflexive.map(|(variant, &types)| (variant.context, types)).collect();

        let mut candidates: Vec<(Option<Context>, &[char])> = if stated {
            element.indexes.iter().map(|(context, index)| (*context, std::slice::from_ref(index))).collect()
        } else {
            element.variants.iter().map(|variant| (variant.context, &variant.code_points[..])).collect()
        };
        candidates.push((None, &element.code_points));
        if !stated {
            candidates.sort_by_key(|&(context, points)| (points, context.is_some()));
        }
        let conditional_indexes: Vec<_> =
            candidates.iter().map_while(|&(context, points)| Some((context?, points.to_vec()))).collect();
        let index = candidates[conditional_indexes.len()].1.to_vec();
        Self {
            all_types: types.iter().fold(0, |all, types| all | types),
            types,
            reflexive,
            conditional_indexes,
            index,
        }
    }
}
