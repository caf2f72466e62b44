//! The compiled engine against the plain evaluator, and RFC 7940 clause by clause.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use fastrand::Rng;
use idn_audit::internal::name::{self, idna2008};
use idn_audit::internal::profile::export::export;
use idn_audit::internal::profile::{Judge, Mappings, Search, SearchEnd};
use idn_audit::{Profile, Status};

use super::plain::Plain;
use crate::support::{Desk, each_case, lgr, random_label, table};

pub const BUILTINS: [&str; 8] = [
    "bazaar-2012",
    "bazaar-2012+as-published",
    "sap-2012",
    "saudinic-2010",
    "icann-ar-2021",
    "icann-ar-2021+activate-reachability+allocate-optional",
    "icann-ar-2026",
    "icann-arab-2024",
];

/// Compares status, index, every variant, and every search. Returns how many variants there were.
fn assert_engines_agree(compiled: &Profile, plain: &Profile, label: &[char], table: &str) -> usize {
    let (engine, plain) = (&compiled.engine, Plain(&plain.engine.ruleset));
    let (mut judge, mut mappings, mut index, mut violations) =
        (Judge::new(engine), Mappings::default(), Vec::new(), Vec::new());
    let status = judge.judge(label, &mut index, &mut violations);
    assert_eq!(
        (status, String::from_iter(index)),
        (plain.status(label), plain.index(label)),
        "{label:?} under {table}"
    );
    assert_eq!(status == Status::Valid, violations.is_empty(), "{label:?} under {table}");
    mappings.load(&mut judge, label);
    if status == Status::Invalid || mappings.permutations() > 400 {
        return 0;
    }
    let (variants, mut registrable) = (plain.variants(label), BTreeMap::new());
    assert_eq!(mappings.permutations(), variants.len() as u128, "{label:?} under {table}");
    for (variant, dispositions) in &variants {
        assert!(mappings.leads_to(variant), "{label:?} to {variant:?} under {table}");
        let outcome = mappings.outcome(&mut judge, variant).unwrap();
        let strictest = dispositions.iter().filter_map(|name| engine.disposition_named(name)).min().unwrap();
        assert_eq!(
            (outcome.disposition, outcome.ambiguous),
            (strictest, dispositions.len() > 1),
            "{label:?} to {variant:?} under {table}"
        );
        assert!(
            engine.may_permit(label, variant) || !strictest.is_permitted(),
            "{label:?} to {variant:?} under {table}"
        );
        let is_usable = variant.iter().all(char::is_ascii)
            || idna2008::is_valid(variant) && name::a_label(variant).is_some();
        if is_usable
            && !variant.is_empty()
            && variant != label
            && engine.disposition_name(strictest) != "invalid"
        {
            registrable.insert(variant.clone(), strictest);
        }
    }
    for wanted in engine.dispositions()[1..].iter().map(|name| engine.disposition_named(name)).chain([None]) {
        let mut found = Vec::new();
        let end = Search::new(engine, wanted).run(label, |variant, _, disposition| {
            found.push((variant.to_vec(), disposition));
            ControlFlow::Continue(())
        });
        found.sort();
        let expected = registrable
            .clone()
            .into_iter()
            .filter(|&(_, disposition)| wanted.is_none_or(|wanted| wanted == disposition));
        assert_eq!(
            (found, end),
            (expected.collect(), SearchEnd::Complete),
            "{wanted:?} of {label:?} under {table}"
        );
    }
    registrable.len()
}

#[test]
fn the_compiled_engine_equals_the_plain_one_on_the_built_ins() {
    let mut rng = Rng::with_seed(3);
    for name in BUILTINS {
        let profile = Profile::load(name).unwrap();
        let variants: usize = (0..500)
            .map(|_| assert_engines_agree(&profile, &profile, &random_label(&mut rng, &[&profile], 5), name))
            .sum();
        assert!(variants > 10, "{name}");
    }
}

fn random_pattern(rng: &mut Rng, depth: u8) -> String {
    let count = ["", "", "", " count='0+'", " count='1+'", " count='2'", " count='0:2'"][rng.usize(..7)];
    let mut parts =
        || (0..rng.usize(1..=2)).map(|_| random_pattern(rng, depth.saturating_sub(1))).collect::<String>();
    let nested = if depth > 0 { parts() } else { "<any/>".to_owned() };
    match rng.u8(..9) {
        0 => "<start/>".to_owned(),
        1 => "<end/>".to_owned(),
        2 => format!("<any{count}/>"),
        3 => format!("<class{count}>0061 0063</class>"),
        4 => format!("<choice{count}>{nested}<char cp='0064'/></choice>"),
        5 => format!("<rule{count}>{nested}</rule>"),
        _ => format!("<char cp='006{}'{count}/>", rng.u8(1..=4)),
    }
}

/// A table over a to d, with sequences, null variants both ways, contexts and actions of every kind.
pub fn random_table(rng: &mut Rng) -> String {
    const ELEMENTS: [&str; 7] = ["0061", "0062", "0063", "0064", "0061 0061", "0061 0062", "0062 0065"];
    const TYPES: [&str; 6] = ["blocked", "allocatable", "activated", "valid", "x", "y"];
    let context = |rng: &mut Rng| match rng.u8(..8) {
        0 => format!(" when='r{}'", rng.u8(..4)),
        1 | 2 => format!(" not-when='r{}'", rng.u8(..4)),
        _ => String::new(),
    };
    let (mut data, elements) = (String::new(), &ELEMENTS[..if rng.bool() { 4 } else { 7 }]);
    for element in elements {
        data += &format!("<char cp='{element}'{}>", context(rng));
        for target in elements.iter().chain([&""]) {
            if rng.u8(..if target.is_empty() { 30 } else { 7 }) == 0 {
                data += &format!("<var cp='{target}' type='{}'{}/>", TYPES[rng.usize(..6)], context(rng));
            }
        }
        data += "</char>";
    }
    // Insertions multiply the variants, which the plain evaluator lists, so a second one is conditional.
    if rng.u8(..10) == 0 {
        data += &format!("<char cp=''{}>", context(rng));
        let (target, kind) = (elements[rng.usize(1..elements.len())], TYPES[rng.usize(..6)]);
        data += &format!("<var cp='{target}' type='{kind}'{}/>", context(rng));
        if rng.bool() {
            data += &format!("<var cp='0061' type='{}' when='r2'/>", TYPES[rng.usize(..6)]);
        }
        data += "</char>";
    }
    let mut rules = String::new();
    for number in 0..4 {
        let [one, other, third] = [0; 3].map(|_| random_pattern(rng, 2));
        rules += &match number {
            0 | 1 => format!("<rule name='r{number}'>{one}{other}{third}</rule>"),
            2 => format!(
                "<rule name='r2'><look-behind>{one}</look-behind><anchor/><look-ahead>{other}</look-ahead></rule>"
            ),
            _ => format!(
                "<rule name='r3'><choice><rule by-ref='r2'/><rule><anchor/><look-ahead>{one}{other}</look-ahead></rule></choice></rule>"
            ),
        };
    }
    for _ in 0..rng.usize(..5) {
        let rule = ["", "", "", "match='r0'", "not-match='r1'"][rng.usize(..5)];
        let quantifier = ["any-variant", "all-variants", "only-variants"][rng.usize(..3)];
        let trigger = if rule.is_empty() || rng.bool() {
            format!("{quantifier}='{} {}'", TYPES[rng.usize(..6)], TYPES[rng.usize(..6)])
        } else {
            String::new()
        };
        rules += &format!(
            "<action disp='{}' {rule} {trigger}/>",
            ["invalid", "blocked", "allocatable", "activated", "valid", "own"][rng.usize(..6)]
        );
    }
    lgr(&data, &rules)
}

#[test]
fn the_compiled_engine_equals_the_plain_one_on_random_tables_and_their_exports() {
    let (mut rng, mut variants) = (Rng::with_seed(4), 0);
    for _ in 0..400 {
        let xml = random_table(&mut rng);
        let profile = table(&xml);
        let exported = table(&export(&profile.engine.ruleset).xml);
        for _ in 0..12 {
            let label: Vec<char> = (0..rng.usize(1..=4))
                .map(|_| rng.choice(Vec::from_iter("aaabbcde".chars())).unwrap())
                .collect();
            variants +=
                assert_engines_agree(if rng.bool() { &profile } else { &exported }, &profile, &label, &xml);
        }
    }
    assert!(variants > 10_000, "{variants}");
}

const A_TO_Z: &str = "<range first-cp='0061' last-cp='007A' tag='letter'/>";

fn statuses<const N: usize>(profile: &Profile, labels: [&str; N]) -> [&'static str; N] {
    labels.map(|label| profile.judge(label).unwrap().status.as_str())
}

#[test]
fn rfc7940_5_1_a_letter_may_exist_only_in_a_sequence() {
    let profile = table(&lgr("<char cp='006C'/><char cp='006C 00B7 006C'/>", ""));
    assert_eq!(statuses(&profile, ["l·l", "ll·l", "l·l·l"]), ["valid", "valid", "invalid"]);
}

fn variants(desk: &Desk, label: &str) -> Vec<String> {
    let run = desk.run(&["variants", label, "-p", "t.xml"]).exits(0);
    let mut lines: Vec<_> =
        run.out.lines().map(|line| line.split_once('\t').unwrap().1.replace('\t', " ")).collect();
    lines.sort();
    lines
}

#[test]
fn rfc7940_5_3_3_the_empty_string_maps_once_at_each_place() {
    let table = |kind: &str| {
        let empty = format!("<char cp=''><var cp='0078' type='{kind}' not-when='first'/></char>");
        lgr(&(empty + A_TO_Z), "<rule name='first'><look-behind><start/></look-behind><anchor/></rule>")
    };
    let desk = Desk::new();
    desk.write("t.xml", table("activated"));
    assert_eq!(variants(&desk, "ab"), ["abx activated", "axb activated", "axbx activated"]);
    desk.check("domain,registrant\nab,A\naxb,B\nxab,C\n", &["-p", "t.xml"]).exits(1);
    assert_eq!(
        desk.columns("labels", &["index_label", "disposition"]),
        ["ab primary", "axb activated", "xab "]
    );
    desk.run(&["explain", "ab", "axb", "-p", "t.xml"]).prints("activated");
    // The longest label has 2^63 variants, and none is short enough for the DNS.
    desk.run(&["variants", &"a".repeat(63), "-p", "t.xml"]).exits(0);

    desk.write("t.xml", table("invalid"));
    assert_eq!(variants(&desk, "ab"), [""; 0]);
}

#[test]
fn rfc7940_7_6_activated_takes_all_variants_of_a_standard_type() {
    let data = "<char cp='0061'><var cp='0062' type='activated'/></char><char cp='0062'/>\
                <char cp='0063'><var cp='0063' type='valid'/></char><char cp='0064'><var cp='0064' type='own'/></char>";
    let desk = Desk::new();
    desk.write("t.xml", lgr(data, ""));
    assert_eq!([variants(&desk, "ac"), variants(&desk, "ad")], [["bc valid"], ["bd activated"]]);
}

#[test]
fn rfc7940_6_2_classes_come_from_tags_properties_and_set_operators() {
    let cases = [
        ("tag", ("<class from-tag='letter'/>", ["invalid", "invalid", "invalid"])),
        ("general category", ("<class property='gc:Lu'/>", ["valid", "valid", "valid"])),
        (
            "intersection",
            (
                "<intersection><class property='sc:Latn'/><class>0061-0062</class></intersection>",
                ["invalid", "invalid", "valid"],
            ),
        ),
        (
            "difference",
            (
                "<difference><class property='gc:L'/><class>0061</class></difference>",
                ["valid", "invalid", "invalid"],
            ),
        ),
        (
            "symmetric difference",
            (
                "<symmetric-difference><class>0061 0062</class><class>0062 0063</class></symmetric-difference>",
                ["invalid", "valid", "invalid"],
            ),
        ),
        (
            "complement",
            (
                "<complement><union><class>0061</class><class>0063</class></union></complement>",
                ["valid", "invalid", "valid"],
            ),
        ),
        (
            "combining and bidi class",
            (
                "<intersection><class property='ccc:0'/><class property='bc:L'/></intersection>",
                ["invalid", "invalid", "invalid"],
            ),
        ),
        (
            "deprecated and Indic category",
            (
                "<union><class property='Dep:Y'/><class property='InSC:Virama'/></union>",
                ["valid", "valid", "valid"],
            ),
        ),
    ];
    each_case(cases, |(class, expected)| {
        let profile =
            table(&lgr(A_TO_Z, &format!("<rule name='r'>{class}</rule><action disp='invalid' match='r'/>")));
        assert_eq!(statuses(&profile, ["a", "b", "c"]), expected);
    });
}

#[test]
fn rfc7940_8_4_a_duplicate_variant_is_the_tables_fault_and_the_audit_goes_on() {
    let data = "<char cp='0061'><var cp='0061' type='allocatable'/></char><char cp='0062'/>\
                <char cp='0061 0062'><var cp='0061 0062' type='activated'/></char>";
    let desk = Desk::new();
    desk.write("t.xml", lgr(data, "")).check("ab.example", &["-p", "t.xml"]).exits(0).tells("§8.4");
    desk.run(&["profile", "lint", "t.xml"]).exits(1).prints("duplicate-variant");
}

#[test]
fn rfc7940_8_5_the_index_is_the_smallest_over_all_partitions() {
    let data = "<char cp='0073'/><char cp='0061'><var cp='0073 0073'/></char><char cp='0073 0073'><var cp='0061'/></char>";
    assert_eq!(table(&lgr(data, "")).judge("sss").unwrap().index_label.unwrap(), "as");
}

#[test]
fn open_variant_sets_are_closed_as_blocked_with_a_warning() {
    let data = "<char cp='0061'/><char cp='0062'><var cp='0061' type='allocatable'/></char>\
                <char cp='0063'><var cp='0062' type='allocatable'/><var cp='0064' type='allocatable'/></char>";
    let desk = Desk::new();
    desk.write("t.xml", lgr(data, ""))
        .check("domain,created\na,2001-01-01\nc,2002-01-01\nd,2003-01-01", &["-p", "t.xml"])
        .exits(1)
        .tells("not symmetric");
    assert_eq!(
        desk.columns("labels", &["index_label", "disposition"]),
        ["a primary", "a blocked", "a invalid"]
    );
}
