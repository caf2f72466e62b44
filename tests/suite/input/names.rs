//! Punycode, IDNA2008, and names as they are typed.

use fastrand::Rng;
use idn_audit::internal::name::idna2008::{self, Requirement};
use idn_audit::internal::name::{self, BadALabel, ULabel, domain, punycode};

use crate::support::each_case;

#[test]
fn punycode_encodes_as_the_idna_crate_does() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let mut letter = |_| match rng.u8(..8) {
            0 => rng.char(..),
            1 | 2 => rng.lowercase(),
            _ => rng.char('\u{620}'..'\u{6FF}'),
        };
        let label: Vec<char> = (0..20).map(&mut letter).collect();
        let label = &label[..rng.usize(1..20)];
        let (mut encoded, mut decoded) = (String::new(), ULabel::new());
        punycode::encode(label, &mut encoded).unwrap();
        assert_eq!(Some(&encoded), idna::punycode::encode(label).as_ref());
        assert_eq!((punycode::decode(&encoded, &mut decoded), &decoded[..]), (Ok(()), label));
    }
}

#[test]
fn whatever_decodes_encodes_back_and_the_idna_crate_agrees() {
    let (mut rng, mut decoded) = (Rng::with_seed(2), 0);
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(1..12))
            .map(|_| rng.choice(Vec::from_iter("abcdefgmz0129-".chars())).unwrap())
            .collect();
        let mut points = ULabel::new();
        let theirs = idna::punycode::decode(&text)
            .filter(|points| idna::punycode::encode(points).as_ref() == Some(&text));
        assert_eq!(punycode::decode(&text, &mut points).ok().map(|()| points.to_vec()), theirs, "{text}");
        decoded += usize::from(theirs.is_some());
    }
    assert!(decoded > 10_000);
}

#[test]
fn bad_a_labels_have_typed_reasons() {
    let long = domain::normalise(&"بت".repeat(30)).unwrap();
    for (label, reason, decodes) in [
        ("xn--mgb9", BadALabel::Undecodable { position: 8 }, false),
        ("xn--a_b", BadALabel::Undecodable { position: 6 }, false),
        ("xn---mgbce3h", BadALabel::Undecodable { position: 5 }, false),
        ("xn--99999999999", BadALabel::Undecodable { position: 12 }, false),
        ("xn--abc-", BadALabel::NoRoundTrip, false),
        ("xn--", BadALabel::NoRoundTrip, false),
        (&long, BadALabel::TooLong { length: long.len() }, true),
    ] {
        let mut points = ULabel::new();
        assert_eq!((name::decode(label, &mut points), !points.is_empty()), (Err(reason), decodes), "{label}");
    }
}

#[test]
fn each_idna2008_requirement_is_named_with_its_place() {
    use Requirement::*;
    let cases: [(_, (_, &[_])); _] = [
        ("Arabic word", ("كتاب", &[])),
        ("sharp s", ("straße", &[])),
        ("middle dot between Ls", ("l·l", &[])),
        ("ZWNJ between joining letters", ("می\u{200C}رود", &[])),
        ("ZWJ after a virama", ("क्\u{200D}ष", &[])),
        ("leading digit, left to right", ("1é", &[])),
        ("symbol", ("a☕", &[(Disallowed, 1)])),
        ("capital", ("éA", &[(Disallowed, 1)])),
        ("tatweel", ("بـب", &[(Disallowed, 1)])),
        ("unassigned", ("é\u{378}", &[(Unassigned, 1)])),
        ("decomposed Latin", ("ba\u{301}", &[(Nfc, 1)])),
        ("decomposed Arabic", ("ا\u{653}", &[(Nfc, 0)])),
        ("trailing hyphen", ("é-", &[(HyphenAtEdge, 1)])),
        ("hyphens at 3 and 4", ("éa--b", &[(HyphensThirdFourth, 2)])),
        ("leading mark", ("\u{301}a", &[(LeadingMark, 0)])),
        ("ZWNJ after alef", ("ا\u{200C}ب", &[(ContextJ, 1)])),
        ("middle dot elsewhere", ("a·l", &[(ContextO, 1)])),
        ("leading digit, right to left", ("1ب", &[(BidiStart, 0)])),
        ("Latin in Arabic", ("بaب", &[(BidiRtlContent, 1)])),
        ("trailing hyphen, right to left", ("ب-", &[(HyphenAtEdge, 1), (BidiRtlEnd, 1)])),
        ("ASCII and Arabic digits", ("ب1١", &[(BidiDigits, 2)])),
        ("Persian and Arabic digits", ("ب۱١", &[(ContextO, 1), (BidiDigits, 2)])),
        ("Arabic after Latin", ("aب", &[(BidiLtrContent, 1)])),
    ];
    each_case(cases, |(label, expected)| {
        let mut broken = Vec::new();
        idna2008::check(&label.chars().collect::<Vec<_>>(), |requirement, at| broken.push((requirement, at)));
        assert_eq!(broken, expected);
    });
}

#[test]
fn the_recorded_unicode_version_is_that_of_the_data() {
    use icu_properties::props::GeneralCategory;
    let unassigned = icu_properties::CodePointMapData::<GeneralCategory>::new()
        .iter_ranges_for_value(GeneralCategory::Unassigned);
    // If this count changes, so has the version.
    assert_eq!(
        (idna2008::UNICODE_VERSION, unassigned.map(Iterator::count).sum::<usize>()),
        ("18.0.0", 801_723)
    );
}

#[test]
fn a_typed_name_is_trimmed_lowered_composed_and_keeps_its_zwnj() {
    for (typed, expected) in [
        (" \u{202B}كتاب\u{202C}.Example. ", "xn--mgbce3h.example"),
        ("XN--MGBCE3H", "xn--mgbce3h"),
        ("BU\u{308}CHER", "xn--bcher-kva"),
        ("نامه\u{200C}ای", "xn--mgba3gch31f060k"),
    ] {
        assert_eq!(domain::normalise(typed).as_deref(), Ok(expected));
    }
    assert_eq!(domain::normalise("a..b"), Err(domain::BadName::EmptyLabel));
}

#[test]
fn lower_casing_leaves_every_permitted_letter_alone() {
    for c in ('\u{80}'..=char::MAX).filter(|&c| idna2008::permits(c) && c.to_lowercase().ne([c])) {
        assert_eq!(domain::to_unicode(&domain::normalise(&format!("{c}.X")).unwrap()), format!("{c}.x"));
    }
    assert_eq!(domain::to_unicode(&domain::normalise("AᏣB").unwrap()), "aᏣb");
}

#[test]
fn a_final_sigma_does_not_depend_on_the_zone() {
    for zone in ["", ".example", ".ελ", ".1"] {
        assert_eq!(
            domain::to_unicode(&domain::normalise(&format!("ΟΔΟΣ{zone}")).unwrap()),
            format!("οδος{zone}")
        );
    }
}
