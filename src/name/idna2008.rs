//! Checks a label against IDNA2008's rules for registration: RFC 5891 §4.2, RFC 5892 and RFC 5893.

use std::sync::atomic::{AtomicU16, Ordering};

use icu_normalizer::ComposingNormalizerBorrowed;
use icu_properties::props::{
    BidiClass, CanonicalCombiningClass, ChangesWhenNfkcCasefolded, DefaultIgnorableCodePoint,
    GeneralCategory, GeneralCategoryGroup, HangulSyllableType, JoiningType, Script,
};
use icu_properties::{CodePointMapData, CodePointSetData};

use crate::text::named_enum;

/// The version of the character data in ICU4X, as `Cargo.lock` pins it.
pub const UNICODE_VERSION: &str = "18.0.0";

named_enum! {
    /// A requirement of IDNA2008.
    pub enum Requirement {
        Disallowed = "disallowed",
        Unassigned = "unassigned",
        Nfc = "not-nfc",
        HyphenAtEdge = "hyphen-at-edge",
        HyphensThirdFourth = "hyphens-third-and-fourth",
        LeadingMark = "leading-combining-mark",
        ContextJ = "contextj",
        ContextO = "contexto",
        BidiStart = "bidi-1",
        BidiRtlContent = "bidi-2",
        BidiRtlEnd = "bidi-3",
        BidiDigits = "bidi-4",
        BidiLtrContent = "bidi-5",
    }
}

impl Requirement {
    /// What the requirement asks, and where it is written.
    pub fn demand(self) -> &'static str {
        match self {
            Self::Disallowed => "the character may not be used in any label, RFC 5892 §2",
            Self::Unassigned => "the code point must be assigned in Unicode, RFC 5891 §4.2.2",
            Self::Nfc => "a label must be in Normalization Form C, RFC 5891 §4.1",
            Self::HyphenAtEdge => "a label may not start or end with a hyphen, RFC 5891 §4.2.3.1",
            Self::HyphensThirdFourth => {
                "the third and fourth characters may not both be hyphens, RFC 5891 §4.2.3.1"
            }
            Self::LeadingMark => "a label may not start with a combining mark, RFC 5891 §4.2.3.2",
            Self::ContextJ => {
                "a joiner may stand only where it changes how letters join, RFC 5892 A.1 and A.2"
            }
            Self::ContextO => "the character may stand only beside certain others, RFC 5892 A.3 to A.9",
            Self::BidiStart => "a right-to-left label must start with a letter, RFC 5893 §2",
            Self::BidiRtlContent => {
                "a right-to-left label may not hold left-to-right characters, RFC 5893 §2"
            }
            Self::BidiRtlEnd => "a right-to-left label must end with a letter or a digit, RFC 5893 §2",
            Self::BidiDigits => "a label may not mix Arabic-Indic digits with other digits, RFC 5893 §2",
            Self::BidiLtrContent => {
                "a left-to-right label may not hold right-to-left characters, RFC 5893 §2"
            }
        }
    }
}

// The *traits* of a code point are these bits.
const KNOWN: u16 = 1;
const FORBIDDEN: u16 = 1 << 1;
const UNASSIGNED: u16 = 1 << 2;
const CONTEXTUAL: u16 = 1 << 3;
const MARK: u16 = 1 << 4;
const MAY_COMPOSE: u16 = 1 << 5;
const LTR: u16 = 1 << 6;
const RTL: u16 = 1 << 7;
const ARABIC_NUMBER: u16 = 1 << 8;
const EUROPEAN_NUMBER: u16 = 1 << 9;
const NONSPACING: u16 = 1 << 10;
const OTHER_DIRECTION: u16 = 1 << 11;
const BOTH_NUMBERS: u16 = ARABIC_NUMBER | EUROPEAN_NUMBER;

#[inline]
fn traits(c: char) -> u16 {
    // Each entry is filled on first use, so that start-up pays for no character that the input lacks.
    static CACHE: [AtomicU16; 0x1_0000] = [const { AtomicU16::new(0) }; 0x1_0000];
    let Some(slot) = CACHE.get(c as usize) else { return derive_traits(c) };
    match slot.load(Ordering::Relaxed) {
        0 => {
            let traits = derive_traits(c);
            slot.store(traits, Ordering::Relaxed);
            traits
        }
        traits => traits,
    }
}

#[cold]
fn derive_traits(c: char) -> u16 {
    use BidiClass as B;
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    let direction = match CodePointMapData::<B>::new().get(c) {
        B::LeftToRight => LTR,
        B::RightToLeft | B::ArabicLetter => RTL,
        B::ArabicNumber => ARABIC_NUMBER,
        B::EuropeanNumber => EUROPEAN_NUMBER,
        B::NonspacingMark => NONSPACING,
        B::EuropeanSeparator | B::CommonSeparator | B::EuropeanTerminator => 0,
        B::OtherNeutral | B::BoundaryNeutral => 0,
        _ => OTHER_DIRECTION,
    };
    let property = derived_property(c, category);
    let mark = GeneralCategoryGroup::Mark.contains(category);
    // Beyond the BMP a few plain letters compose too.
    let composes = mark || property == FORBIDDEN || c > '\u{FFFF}';
    KNOWN | direction | property | if mark { MARK } else { 0 } | if composes { MAY_COMPOSE } else { 0 }
}

/// The derived property of a code point (RFC 5892 §3), where 0 is PVALID.
fn derived_property(c: char, category: GeneralCategory) -> u16 {
    use GeneralCategory as G;
    use HangulSyllableType as H;
    let point = u32::from(c);
    let noncharacter = point & 0xFFFE == 0xFFFE || (0xFDD0..=0xFDEF).contains(&point);
    match point {
        // §2.6, the exceptions.
        0xDF | 0x3C2 | 0x6FD | 0x6FE | 0xF0B | 0x3007 => 0,
        0xB7 | 0x375 | 0x5F3 | 0x5F4 | 0x30FB | 0x660..=0x669 | 0x6F0..=0x6F9 => CONTEXTUAL,
        0x640 | 0x7FA | 0x302E | 0x302F | 0x3031..=0x3035 | 0x303B => FORBIDDEN,
        _ if category == G::Unassigned && !noncharacter => UNASSIGNED,
        0x2D => 0,
        0x200C | 0x200D => CONTEXTUAL,
        // §2.4, the ignorable blocks.
        0x20D0..=0x20FF | 0x1D100..=0x1D24F => FORBIDDEN,
        // §2.2 and §2.3: unstable or ignorable.
        _ if CodePointSetData::new::<ChangesWhenNfkcCasefolded>().contains(c)
            || CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c) =>
        {
            FORBIDDEN
        }
        // §2.9, old Hangul jamo.
        _ if matches!(
            CodePointMapData::<H>::new().get(c),
            H::LeadingJamo | H::VowelJamo | H::TrailingJamo
        ) =>
        {
            FORBIDDEN
        }
        _ => match category {
            G::LowercaseLetter | G::UppercaseLetter | G::OtherLetter | G::ModifierLetter => 0,
            G::DecimalNumber | G::NonspacingMark | G::SpacingMark => 0,
            _ => FORBIDDEN,
        },
    }
}

/// Whether the code point may stand in some label.
pub fn permits(c: char) -> bool {
    traits(c) & (FORBIDDEN | UNASSIGNED) == 0
}

/// Unicode's `Joining_Type`.
pub fn joining_type(c: char) -> JoiningType {
    CodePointMapData::<JoiningType>::new().get(c)
}

/// Unicode's `Script`.
pub fn script(c: char) -> Script {
    CodePointMapData::<Script>::new().get(c)
}

/// Whether the letters before and after `at`, marks aside, would join to a letter there.
pub fn joining_neighbours(label: &[char], at: usize) -> (bool, bool) {
    use JoiningType as J;
    let solid = |c: &char| Some(joining_type(*c)).filter(|&kind| kind != J::Transparent);
    (
        matches!(label[..at].iter().rev().find_map(solid), Some(J::LeftJoining | J::DualJoining)),
        matches!(label[at + 1..].iter().find_map(solid), Some(J::RightJoining | J::DualJoining)),
    )
}

/// Calls `broken` once for each requirement that a U-label breaks, with the first index that does.
pub fn check(label: &[char], mut broken: impl FnMut(Requirement, usize)) {
    let Some(last) = label.len().checked_sub(1) else { return };
    let all = label.iter().fold(0, |all, &c| all | traits(c));
    let first_with =
        |bits: u16| (all & bits != 0).then(|| label.iter().position(|&c| traits(c) & bits != 0)).flatten();
    let mut report = |requirement, at: Option<usize>| {
        if let Some(at) = at {
            broken(requirement, at);
        }
    };
    report(Requirement::Disallowed, first_with(FORBIDDEN));
    report(Requirement::Unassigned, first_with(UNASSIGNED));
    if all & MAY_COMPOSE != 0 {
        let mut normal = ComposingNormalizerBorrowed::new_nfc().normalize_iter(label.iter().copied());
        report(Requirement::Nfc, label.iter().position(|&c| normal.next() != Some(c)));
    }
    report(Requirement::HyphenAtEdge, [0, last].into_iter().find(|&at| label[at] == '-'));
    report(Requirement::HyphensThirdFourth, (label.get(2..4) == Some(&['-', '-'])).then_some(2));
    report(Requirement::LeadingMark, (traits(label[0]) & MARK != 0).then_some(0));
    if all & CONTEXTUAL != 0 {
        report(Requirement::ContextJ, (0..=last).find(|&at| !joiner_fits(label, at)));
        report(Requirement::ContextO, (0..=last).find(|&at| !other_fits(label, at)));
    }

    // RFC 5893 §2 binds only a label with a right-to-left character (RFC 5891 §4.2.3.4).
    if all & (RTL | ARABIC_NUMBER) == 0 {
        return;
    }
    let start = traits(label[0]);
    if start & LTR != 0 {
        return report(Requirement::BidiLtrContent, first_with(RTL | ARABIC_NUMBER));
    }
    report(Requirement::BidiStart, (start & RTL == 0).then_some(0));
    report(Requirement::BidiRtlContent, first_with(LTR | OTHER_DIRECTION));
    let end = label.iter().rposition(|&c| traits(c) & NONSPACING == 0);
    report(Requirement::BidiRtlEnd, end.filter(|&at| traits(label[at]) & (RTL | BOTH_NUMBERS) == 0));
    if all & BOTH_NUMBERS == BOTH_NUMBERS {
        report(Requirement::BidiDigits, first_with(ARABIC_NUMBER).max(first_with(EUROPEAN_NUMBER)));
    }
}

/// Whether a U-label breaks no requirement.
pub fn is_valid(label: &[char]) -> bool {
    let mut valid = true;
    check(label, |_, _| valid = false);
    valid
}

/// Whether every label that starts this way breaks a requirement.
pub fn is_dead_end(prefix: &[char]) -> bool {
    use Requirement as R;
    let mut dead = false;
    check(prefix, |requirement, at| {
        dead |= match requirement {
            R::HyphenAtEdge => at == 0,
            R::ContextJ | R::ContextO | R::BidiRtlEnd => false,
            _ => true,
        }
    });
    dead && !prefix.iter().all(char::is_ascii)
}

/// Whether the joiner at `at` meets its contextual rule (RFC 5892 A.1 and A.2).
fn joiner_fits(label: &[char], at: usize) -> bool {
    let classes = CodePointMapData::<CanonicalCombiningClass>::new();
    let after_virama = || at > 0 && classes.get(label[at - 1]) == CanonicalCombiningClass::Virama;
    match label[at] {
        '\u{200C}' => after_virama() || joining_neighbours(label, at) == (true, true),
        '\u{200D}' => after_virama(),
        _ => true,
    }
}

/// Whether any other contextual character at `at` meets its rule (RFC 5892 A.3 to A.9).
fn other_fits(label: &[char], at: usize) -> bool {
    let (before, after) = (label[..at].last().copied(), label.get(at + 1).copied());
    let japanese = |&c: &char| matches!(script(c), Script::Hiragana | Script::Katakana | Script::Han);
    match label[at] {
        '\u{B7}' => before == Some('l') && after == Some('l'),
        '\u{375}' => after.map(script) == Some(Script::Greek),
        '\u{5F3}' | '\u{5F4}' => before.map(script) == Some(Script::Hebrew),
        '\u{30FB}' => label.iter().any(japanese),
        '\u{660}'..='\u{669}' => !label.iter().any(|c| ('\u{6F0}'..='\u{6F9}').contains(c)),
        '\u{6F0}'..='\u{6F9}' => !label.iter().any(|c| ('\u{660}'..='\u{669}').contains(c)),
        _ => true,
    }
}
