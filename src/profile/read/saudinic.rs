//! Reads SaudiNIC's notation, such as `0646; 06BA(BM:E)`, and adds the rules that its table gives only in prose.
//!
//! A *place* is a letter's position in a word, as its neighbours decide it: see `PLACES`.

use std::collections::BTreeMap;
use std::sync::Arc;

use icu_properties::props::JoiningType;

use super::{TableLine, parse_code_point, property};
use crate::error::{Error, Result, bail};
use crate::name::idna2008::joining_type;
use crate::profile::model::{
    ALLOCATABLE, Action, Class, Context, Element, INVALID, Pattern, Ruleset, SetOperator, Variant,
};
use crate::profile::partition::connected;
use crate::text::{code_point, quoted};

const VARIANT_ONLY: &str = "out-of-repertoire-var";
const MAX_PAIRS: usize = 1000;
const READINGS: [&str; 7] = [
    "A position (B, M, F, I) is the one that the row's own letter would take at that place. A dual-joining letter is B or M where a letter joins it next, else I or F, and M or F after a letter that joins to it. A right-joining letter is always I or F.",
    "Rule 6 relates the four forms of ALEF anywhere. At the end of a word (marks aside, before a hyphen, a digit or the end) it relates ALEF MAKSURA with YEH, and TEH MARBUTA with HEH. The text says TEH; RFC 5564, on which it rests, says HEH.",
    "Rules 5 to 7 let a holder register variants and are silent on others. Variants with different holders are treated as a conflict.",
    "At each place, variants of variants are variants (RFC 8228). Their type is typo unless the table lists the pair as exact there.",
    "By rule 7, a letter with no row of its own may stand only in a variant label, and only where it is a variant of a letter that has one.",
    "Letters that IDNA2008 forbids (U+0676, U+0678) stay in the table and are always invalid.",
    "Rule 3, a hyphen between words that would join, needs a dictionary and is not checked.",
];

/// What follows a place.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Joins,
    WordEnd,
    Gap,
}

/// Six places that exclude each other, so that no variant is made twice (RFC 7940 §8.4).
const PLACES: [(bool, Next, &str); 6] = [
    (false, Next::Joins, "initial"),
    (true, Next::Joins, "medial"),
    (false, Next::WordEnd, "isolated-at-word-end"),
    (true, Next::WordEnd, "final-at-word-end"),
    (false, Next::Gap, "isolated-in-word"),
    (true, Next::Gap, "final-in-word"),
];

struct VariantPair {
    own: char,
    variant: char,
    positions: String,
    exact: bool,
}

pub(super) fn is_its_notation(lines: &[TableLine]) -> bool {
    let has_type = |line: &TableLine| {
        line.content().split(['(', ')']).skip(1).step_by(2).any(|inner| inner.contains(':'))
    };
    lines.iter().any(|line| line.is_row() && has_type(line))
}

pub(super) fn read(lines: &[TableLine]) -> Result<Ruleset> {
    let (mut elements, mut pairs) = (BTreeMap::new(), Vec::new());
    for line in lines.iter().skip_while(|line| !line.is_row()).filter(|line| !line.content().is_empty()) {
        let own = row(line.content(), &mut pairs).map_err(|error| line.blame(error))?;
        elements.insert(own, Element::new(vec![own]));
    }
    let mut ruleset = Ruleset::default();
    ruleset.meta.format = "SaudiNIC's notation";
    ruleset.meta.readings = READINGS.map(str::to_owned).into();
    ruleset.warnings.push("SaudiNIC's prose rules (table 2.0, rules 4 to 7) are added to these rows; `profile show` says how they are read".to_owned());
    add_places(&mut ruleset)?;
    add_prose_rules(&mut ruleset);

    let proper: Vec<char> = elements.keys().copied().collect();
    let by_place = PLACES.map(|(joined, next, _)| mappings(&pairs, &proper, joined, next));
    for &c in by_place.iter().flat_map(BTreeMap::keys).collect::<std::collections::BTreeSet<_>>() {
        let element = elements.entry(c).or_insert_with(|| Element::new(vec![c]));
        let places: Vec<usize> =
            (0..PLACES.len()).filter(|&place| by_place[place].contains_key(&c)).collect();
        let same_everywhere = |c: &char| by_place.iter().all(|place| place.get(c) == by_place[0].get(c));
        let uniform = same_everywhere(&c) && by_place[0][&c].iter().all(|(other, _)| same_everywhere(other));
        for &place in &places[..if uniform { 1 } else { places.len() }] {
            let context = (!uniform).then_some(Context::when(place));
            element.variants.extend(
                by_place[place][&c].iter().map(|&(other, kind)| Variant::new(vec![other], kind, context)),
            );
        }
        if !proper.contains(&c) {
            element.variants.push(Variant::new(vec![c], VARIANT_ONLY, None));
            element.context =
                (places.len() < PLACES.len()).then(|| Context::when(only_at(&mut ruleset, &places)));
        }
    }
    ruleset.elements = elements.into_values().collect();
    Ok(ruleset)
}

fn row(content: &str, pairs: &mut Vec<VariantPair>) -> Result<char> {
    let (own, variants) = content.split_once(';').unwrap_or((content, ""));
    let own = parse_code_point(own)?;
    for item in variants.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let malformed = || {
            Error::new(format!(
                "{} is not like 06BA(BM:E), with positions from B, M, F, I and the type E or T",
                quoted(item)
            ))
        };
        let (variant, details) =
            item.strip_suffix(')').and_then(|item| item.split_once('(')).ok_or_else(malformed)?;
        let (positions, kind) = details.split_once(':').ok_or_else(malformed)?;
        if positions.is_empty()
            || !positions.chars().all(|c| "BMFI".contains(c))
            || !["E", "T"].contains(&kind)
        {
            return Err(malformed());
        } else if pairs.len() == MAX_PAIRS {
            bail!("{} takes the table past the limit of {MAX_PAIRS} pairs", code_point(own));
        }
        pairs.push(VariantPair {
            own,
            variant: parse_code_point(variant)?,
            positions: positions.to_owned(),
            exact: kind == "E",
        });
    }
    Ok(own)
}

/// Each letter's variants at one place, with their types.
fn mappings(
    pairs: &[VariantPair],
    proper: &[char],
    joined: bool,
    next: Next,
) -> BTreeMap<char, Vec<(char, &'static str)>> {
    let position = |own| match (joining_type(own), joined) {
        (JoiningType::DualJoining, false) if next == Next::Joins => 'B',
        (JoiningType::DualJoining, true) if next == Next::Joins => 'M',
        (_, false) => 'I',
        (_, true) => 'F',
    };
    let listed: Vec<&VariantPair> =
        pairs.iter().filter(|pair| pair.positions.contains(position(pair.own))).collect();
    let mut by_rule_6 = vec![('\u{627}', '\u{622}'), ('\u{627}', '\u{623}'), ('\u{627}', '\u{625}')];
    if next == Next::WordEnd {
        by_rule_6.extend([('\u{649}', '\u{64A}'), ('\u{629}', '\u{647}')]);
    }
    by_rule_6.retain(|(a, b)| proper.contains(a) && proper.contains(b));
    let exact: Vec<_> =
        listed.iter().filter(|pair| pair.exact).map(|pair| (pair.own, pair.variant)).collect();
    let kind = |a, b| if exact.contains(&(a, b)) || exact.contains(&(b, a)) { "exact" } else { "typo" };
    let mut mappings = BTreeMap::new();
    for set in connected(listed.iter().map(|pair| (pair.own, pair.variant)).chain(by_rule_6)) {
        for &c in &set {
            mappings.insert(
                c,
                set.iter().filter(|&&other| other != c).map(|&other| (other, kind(c, other))).collect(),
            );
        }
    }
    mappings
}

fn digits() -> [Arc<Class>; 3] {
    [
        ('0'..='9', "european-digit"),
        ('\u{660}'..='\u{669}', "arabic-indic-digit"),
        ('\u{6F0}'..='\u{6F9}', "extended-arabic-indic-digit"),
    ]
    .map(|(range, name)| Class::listed(range).named(name))
}

/// Adds the rules of `PLACES`, in that order, to a ruleset that has none.
fn add_places(ruleset: &mut Ruleset) -> Result<()> {
    let joining = |kind: &str| property::class(&format!("jt:{kind}")).map(Arc::new);
    let union =
        |name: &str, classes: Vec<Arc<Class>>| Class::combined(SetOperator::Union, classes).named(name);
    let none_of = |name: &str, classes: Vec<Arc<Class>>| {
        Pattern::Class(
            Class::combined(
                SetOperator::Complement,
                vec![Arc::new(Class::combined(SetOperator::Union, classes))],
            )
            .named(name),
        )
    };
    let mark = property::class("jt:T")?.named("transparent");
    let joins_next = union("joins-next", vec![joining("L")?, joining("D")?]);
    let joins_back = union("joins-back", vec![joining("R")?, joining("D")?]);
    let separator = union("hyphen-or-digit", [&[Arc::new(Class::listed(['-']))], &digits()[..]].concat());
    let marks = Pattern::Class(mark.clone()).star();
    for (joined, next, name) in PLACES {
        let before = if joined {
            Pattern::Class(joins_next.clone())
        } else {
            Pattern::Choice(vec![
                Pattern::Start,
                none_of("gap-before", vec![joins_next.clone(), mark.clone()]),
            ])
        };
        let after = match next {
            Next::Joins => Pattern::Class(joins_back.clone()),
            Next::WordEnd => Pattern::Choice(vec![Pattern::End, Pattern::Class(separator.clone())]),
            Next::Gap => none_of("gap-after", vec![joins_back.clone(), separator.clone(), mark.clone()]),
        };
        let (behind, ahead) = (
            Pattern::LookBehind(vec![before, marks.clone()]),
            Pattern::LookAhead(vec![marks.clone(), after]),
        );
        ruleset.add_rule(name, None, Pattern::Sequence(vec![behind, Pattern::Anchor, ahead]), 0);
    }
    Ok(())
}

/// Adds rules 4, 5 and 7 of the table's prose.
fn add_prose_rules(ruleset: &mut Ruleset) {
    let hyphen = || Pattern::Literal(vec!['-']);
    let sets = digits();
    let mixed = (0..3).map(|first| {
        let others = Class::combined(
            SetOperator::Union,
            vec![sets[(first + 1) % 3].clone(), sets[(first + 2) % 3].clone()],
        );
        Pattern::Sequence(vec![
            Pattern::Class(sets[first].clone()),
            Pattern::Any.star(),
            Pattern::Class(Arc::new(others)),
        ])
    });
    let digit = Pattern::Class(Arc::new(Class::combined(SetOperator::Union, sets.to_vec())));
    let edges = vec![
        Pattern::Sequence(vec![Pattern::Start, hyphen()]),
        Pattern::Sequence(vec![hyphen(), Pattern::End]),
    ];
    for (name, comment, parts) in [
        ("hyphen-at-edge", "a label may not start or end with a hyphen", vec![Pattern::Choice(edges)]),
        ("consecutive-hyphens", "two hyphens may not stand in a row", vec![hyphen(), hyphen()]),
        ("leading-digit", "a label may not start with a digit", vec![Pattern::Start, digit]),
        (
            "digit-mixing",
            "all digits of a label must come from one set",
            vec![Pattern::Choice(mixed.collect())],
        ),
    ] {
        let rule = ruleset.add_rule(name, Some(comment), Pattern::Sequence(parts), 0);
        ruleset.actions.push(Action::reject(rule));
    }
    ruleset
        .actions
        .extend([Action::on_any(INVALID, &[VARIANT_ONLY]), Action::on_any(ALLOCATABLE, &["exact", "typo"])]);
}

/// The rule that holds at just these places.
fn only_at(ruleset: &mut Ruleset, places: &[usize]) -> usize {
    let names: Vec<&str> = places.iter().map(|&place| PLACES[place].2).collect();
    let name = match places {
        [0, 1] => "variant-only-where-joining".to_owned(),
        [2, 3, 4, 5] => "variant-only-where-not-joining".to_owned(),
        _ => format!(
            "variant-only-at-places-{}",
            places.iter().map(|place| (place + 1).to_string()).collect::<String>()
        ),
    };
    ruleset.rules.iter().position(|rule| rule.name == name).unwrap_or_else(|| {
        let comment = format!("this letter may stand only where it is a variant: {}", names.join(", "));
        let choice = Pattern::Choice(places.iter().map(|&place| Pattern::Rule(place)).collect());
        ruleset.add_rule(&name, Some(&comment), Pattern::Sequence(vec![choice]), 0)
    })
}
