//! The one model that every table format is read into. The model follows RFC 7940, whose sections are cited here.
//!
//! An *element* is a code point or a sequence of code points that a table has. The *repertoire* is the elements that
//! the table lists. A *mapping* leads from an element to one of its variants, and a *reflexive* mapping leads to the
//! element itself. A *context* is a rule that says where in a label an element or a mapping applies. The *index* of
//! an element is what stands for the element in an index label.

use std::sync::Arc;

use icu_collections::codepointinvlist::{CodePointInversionList, CodePointInversionListBuilder};

use super::partition::connected;
use crate::text::named_enum;

/// How deep rules and classes may nest.
pub const MAX_DEPTH: usize = 64;

// The dispositions that RFC 7940 §7.3 defines. Tables use them as variant types too.
pub const INVALID: &str = "invalid";
pub const BLOCKED: &str = "blocked";
pub const ALLOCATABLE: &str = "allocatable";
pub const ACTIVATED: &str = "activated";
pub const VALID: &str = "valid";

/// A set of code points.
pub type CharSet = CodePointInversionList<'static>;

/// A registry's table.
#[derive(Debug, Clone, Default)]
pub struct Ruleset {
    pub meta: Meta,
    pub elements: Vec<Element>,
    /// The empty string (§5.3.3). A variant label may have one of the empty string's variants at each gap between
    /// elements, and at either end. The empty string has no part in an index label.
    pub empty: Element,
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    /// The table states each index itself, so nothing is closed or recomputed.
    pub states_indexes: bool,
    /// The mappings only restate a published table's indexes, so index labels alone decide collisions.
    pub index_decides: bool,
    /// What a user of the table has to know.
    pub warnings: Vec<String>,
    /// Faults that only the reader could see, for `lint`.
    pub flaws: Vec<Flaw>,
}

/// Where a table comes from.
#[derive(Debug, Clone, Default)]
pub struct Meta {
    pub format: &'static str,
    pub version: Option<String>,
    pub date: Option<String>,
    pub languages: Vec<String>,
    pub unicode_version: Option<String>,
    pub description: Option<String>,
    /// Places where a published text had to be interpreted.
    pub readings: Vec<String>,
}

impl Meta {
    /// The first line of the table's description, with the version and date, if that line is short enough for a
    /// title.
    pub fn heading(&self) -> Option<String> {
        // Tags are dropped, because a description may be HTML.
        let texts = self.description.as_deref()?.lines().map(|line| {
            let parts = line.split('<').enumerate();
            parts
                .map(|(number, part)| {
                    part.split_once('>').filter(|_| number > 0).map_or(part, |(_, text)| text)
                })
                .collect::<String>()
        });
        let first =
            texts.map(|line| line.trim().trim_end_matches('.').to_owned()).find(|line| !line.is_empty())?;
        let edition: Vec<&str> =
            [&self.version, &self.date].into_iter().flatten().map(String::as_str).collect();
        let edition = if edition.is_empty() { String::new() } else { format!(" ({})", edition.join(", ")) };
        (first.chars().count() <= 120).then_some(first + &edition)
    }
}

/// A code point or a sequence, with its variants.
#[derive(Debug, Clone, Default)]
pub struct Element {
    pub code_points: Vec<char>,
    pub context: Option<Context>,
    pub variants: Vec<Variant>,
    /// The indexes that the table states. The first one whose context holds applies.
    pub indexes: Vec<(Option<Context>, char)>,
    /// The table names the element only as a variant of another, so it has an index but is outside the repertoire.
    pub unlisted: bool,
}

impl Element {
    /// Whether the element is a sequence that the table does not list, but that a mapping leads to. Such a sequence
    /// maps back wherever a label spells it.
    pub fn is_implied(&self) -> bool {
        self.unlisted && self.code_points.len() > 1
    }

    pub fn new(code_points: Vec<char>) -> Self {
        Self { code_points, ..Self::default() }
    }
}

/// A mapping from an element.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variant {
    pub code_points: Vec<char>,
    pub kind: Option<Arc<str>>,
    pub context: Option<Context>,
}

impl Variant {
    pub fn new(code_points: Vec<char>, kind: &str, context: Option<Context>) -> Self {
        Self { code_points, kind: Some(kind.into()), context }
    }
}

/// A rule that must match (`when`, `match`) or must not (`not-when`, `not-match`).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Context {
    pub rule: usize,
    pub negated: bool,
}

impl Context {
    pub fn when(rule: usize) -> Self {
        Self { rule, negated: false }
    }
}

/// A named pattern.
#[derive(Debug, Clone)]
pub struct Rule {
    pub name: String,
    pub comment: Option<String>,
    pub pattern: Pattern,
    /// The rule's line in the table, or 0 for a rule that a reader adds.
    pub line: u64,
}

impl Rule {
    pub(super) fn blame(&self, fault: impl std::fmt::Display) -> crate::Error {
        crate::Error::new(format!("rule \"{}\" {fault}", self.name)).at_line(self.line)
    }
}

/// The match operators of §6.3 and §6.4.
#[derive(Debug, Clone)]
pub enum Pattern {
    Start,
    End,
    Anchor,
    Any,
    Literal(Vec<char>),
    Class(Arc<Class>),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    LookBehind(Vec<Pattern>),
    LookAhead(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
    },
    /// An earlier rule.
    Rule(usize),
}

impl Pattern {
    /// The pattern repeated any number of times, including none.
    pub fn star(self) -> Self {
        Self::Repeat { body: Box::new(self), min: 0, max: None }
    }

    /// The patterns directly inside this one.
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Self::Sequence(parts)
            | Self::Choice(parts)
            | Self::LookBehind(parts)
            | Self::LookAhead(parts) => parts,
            Self::Repeat { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Calls `visit` on this pattern and all inside it, without following references.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }
}

/// A character class (§6.2), with the way it was written, for export.
#[derive(Debug, Clone)]
pub struct Class {
    pub name: Option<String>,
    pub set: CharSet,
    pub source: ClassSource,
}

#[derive(Debug, Clone)]
pub enum ClassSource {
    Listed,
    Property(String),
    Combined(SetOperator, Vec<Arc<Class>>),
}

named_enum! {
    /// The set operators of §6.2.5.
    pub enum SetOperator {
        Complement = "complement",
        Union = "union",
        Intersection = "intersection",
        Difference = "difference",
        SymmetricDifference = "symmetric-difference",
    }
}

impl Class {
    pub fn listed(members: impl IntoIterator<Item = char>) -> Self {
        let mut set = CodePointInversionListBuilder::new();
        members.into_iter().for_each(|c| set.add_char(c));
        Self { name: None, set: set.build(), source: ClassSource::Listed }
    }

    pub fn combined(operator: SetOperator, operands: Vec<Arc<Class>>) -> Self {
        let mut set = CodePointInversionListBuilder::new();
        for (place, operand) in operands.iter().enumerate() {
            match operator {
                SetOperator::Intersection if place > 0 => set.retain_set(&operand.set),
                SetOperator::Difference if place > 0 => set.remove_set(&operand.set),
                SetOperator::SymmetricDifference if place > 0 => set.complement_set(&operand.set),
                _ => set.add_set(&operand.set),
            }
        }
        if operator == SetOperator::Complement {
            set.complement();
        }
        Self { name: None, set: set.build(), source: ClassSource::Combined(operator, operands) }
    }

    /// The class as RFC 7940 lists it, such as `002D 0030-0039`.
    pub fn ranges(&self) -> String {
        let range = |range: std::ops::RangeInclusive<u32>| match range.into_inner() {
            (first, last) if first == last => format!("{first:04X}"),
            (first, last) => format!("{first:04X}-{last:04X}"),
        };
        self.set.iter_ranges().map(range).collect::<Vec<_>>().join(" ")
    }

    pub fn named(self, name: &str) -> Arc<Self> {
        Arc::new(Self { name: Some(name.to_owned()), ..self })
    }
}

/// A disposition and what triggers it (§7).
#[derive(Debug, Clone)]
pub struct Action {
    pub disposition: String,
    pub rule: Option<Context>,
    pub trigger: Option<(Quantifier, Vec<String>)>,
    pub comment: Option<String>,
}

impl Action {
    /// Makes a label that matches the rule invalid.
    pub fn reject(rule: usize) -> Self {
        Self {
            disposition: INVALID.to_owned(),
            rule: Some(Context::when(rule)),
            trigger: None,
            comment: None,
        }
    }

    /// Gives a disposition to a label made with any of these variant types.
    pub fn on_any(disposition: &str, kinds: &[&str]) -> Self {
        let trigger = Some((Quantifier::Any, kinds.iter().map(|&kind| kind.to_owned()).collect()));
        Self { disposition: disposition.to_owned(), rule: None, trigger, comment: None }
    }
}

named_enum! {
    /// The variant type triggers of §7.2.
    pub enum Quantifier {
        Any = "any-variant",
        All = "all-variants",
        Only = "only-variants",
    }
}

named_enum! {
    /// What `lint` looks for.
    pub enum FlawKind {
        Asymmetry = "asymmetry",
        NonTransitivity = "non-transitivity",
        PatternMismatch = "pattern-mismatch",
        IndexMismatch = "index-mismatch",
        DuplicateVariant = "duplicate-variant",
        OutsideRepertoire = "outside-repertoire",
        Idna2008 = "idna2008",
        UnusedRule = "unused-rule",
        EmptyClass = "empty-class",
        NotHarmonised = "not-harmonised",
    }
}

/// A fault of a table.
#[derive(Debug, Clone)]
pub struct Flaw {
    pub kind: FlawKind,
    pub message: String,
}

impl Ruleset {
    /// The table's actions, then the default ones of §7.6.
    ///
    /// In §7.6 `activated` takes `all-variants`, and §8.3 has it ignore all but the five standard types. That equals
    /// `any-variant` once the actions for the other four types have not fired.
    pub fn all_actions(&self) -> Vec<Action> {
        let defaults =
            [INVALID, BLOCKED, ALLOCATABLE, VALID, ACTIVATED].map(|name| Action::on_any(name, &[name]));
        let last = Action { trigger: None, ..Action::on_any(VALID, &[]) };
        self.actions.iter().cloned().chain(defaults).chain([last]).collect()
    }

    /// Adds a rule, and returns its number.
    pub fn add_rule(&mut self, name: &str, comment: Option<&str>, pattern: Pattern, line: u64) -> usize {
        self.rules.push(Rule { name: name.to_owned(), comment: comment.map(str::to_owned), pattern, line });
        self.rules.len() - 1
    }

    /// Everything that can have variants: the elements, and the empty string if it has any.
    pub fn sources(&self) -> impl Iterator<Item = &Element> {
        Some(&self.empty).filter(|empty| !empty.variants.is_empty()).into_iter().chain(&self.elements)
    }

    /// The elements of the repertoire.
    pub fn listed(&self) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|element| !element.unlisted)
    }

    /// A context in words, such as `when joins` or `not when joins`.
    pub fn condition(&self, context: Context) -> String {
        format!("{} {}", if context.negated { "not when" } else { "when" }, self.rules[context.rule].name)
    }

    /// An action in words, such as `invalid if the label matches digit-mixing`.
    pub fn describe_action(&self, action: &Action) -> String {
        let rule = action.rule.map(|Context { rule, negated }| {
            let verb = if negated { "does not match" } else { "matches" };
            format!("the label {verb} {}", self.rules[rule].name)
        });
        let trigger = action.trigger.as_ref().map(|(quantifier, kinds)| {
            let subject = match quantifier {
                Quantifier::Any => "any mapping is",
                Quantifier::All => "every mapping is",
                Quantifier::Only => "every character is mapped, as",
            };
            format!("{subject} {}", kinds.join(" or "))
        });
        match rule.into_iter().chain(trigger).collect::<Vec<_>>().join(" and ").as_str() {
            "" => format!("{} otherwise", action.disposition),
            conditions => format!("{} if {conditions}", action.disposition),
        }
    }

    /// The sets of code points and sequences that the chosen mappings connect, each sorted.
    pub fn variant_sets(&self, chosen: impl Fn(&Variant) -> bool) -> Vec<Vec<Vec<char>>> {
        let pairs = self.elements.iter().flat_map(|element| {
            let variants = element.variants.iter().filter(|variant| chosen(variant));
            variants.map(|variant| (&element.code_points[..], &variant.code_points[..]))
        });
        let sets = connected(pairs).into_iter();
        sets.map(|set| set.into_iter().map(<[char]>::to_vec).collect()).collect()
    }
}
