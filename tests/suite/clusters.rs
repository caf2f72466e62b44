//! Statuses, clusters and findings, as the reference defines them.

use crate::support::{Desk, KAF, KEHEH, ace, each_case};

const HEADER: &str = "domain,registrant,registrar,name_servers,created,original_name\n";

fn audit(rows: &[String]) -> Desk {
    let desk = Desk::new();
    let padded = rows.iter().map(|row| format!("{row}{}\n", ",".repeat(5 - row.matches(',').count())));
    desk.check(
        HEADER.to_owned() + &padded.collect::<String>(),
        &["--fail-on", "never", "--origin", "example"],
    )
    .exits(0);
    desk
}

#[test]
fn verdict_and_evidence_follow_what_is_known_of_the_holders() {
    let cases = [
        ("two registrants", ("A,R,a", "B,R,a", "conflict registrant", "variant-conflict")),
        ("two registrars", ("A,R,a", "A,S,a", "conflict registrar", "variant-conflict")),
        (
            "other servers, one registrant unknown",
            ("A,R,a", ",R,b", "conflict name_servers", "variant-conflict"),
        ),
        ("one holder, other servers", ("A,R,a", "A,R,b", "bundle registrant", "name-server-mismatch")),
        ("one registrar, one registrant unknown", ("A,R,a b", ",R,B.;A", "unverified registrar", "")),
        ("same servers only", (",,a", ",,a", "unverified name_servers", "")),
        ("damaged server name", (",,a", ",,\u{FFFD}", "conflict name_servers", "variant-conflict")),
        ("NULL", ("NULL", "NULL", "unverified none", "")),
        ("#N/A", ("#N/A", "#N/A", "unverified none", "")),
        ("redacted", ("REDACTED FOR PRIVACY", "REDACTED FOR PRIVACY", "unverified none", "")),
    ];
    each_case(cases, |(primary, variant, cluster, findings)| {
        let desk = audit(&[format!("{KAF},{primary}"), format!("{KEHEH},{variant}")]);
        let found = (
            desk.columns("clusters", &["verdict", "evidence"]).concat(),
            desk.columns("findings", &["code"]).concat(),
        );
        assert_eq!(found, (cluster.to_owned(), findings.to_owned()));
    });
}

#[test]
fn a_cluster_of_unknown_holders_is_not_shown_as_free_of_conflict() {
    let desk = Desk::new();
    desk.check(format!("{KAF}\n{KEHEH}\n"), &[]).exits(0).prints("1 cluster with an unknown holder");
    assert!(desk.read("audit-report/report.html").contains("in which a holder is unknown: 1."));
}

#[test]
fn the_primary_is_the_named_original_then_the_oldest_then_the_most_permitting() {
    // TEH MARBUTA permits HEH, and not the other way round.
    for (marbuta, heh, primary, verdict) in [
        ("A,,,2020-01-01", "A,,,", "مكتبة", "bundle"),
        ("A,,,2020-01-01", "A,,,2010-01-01", "مكتبه", "blocked"),
        ("A,,,2010-01-01,مكتبه", "A,,,2020-01-01", "مكتبه", "blocked"),
    ] {
        let desk = audit(&[format!("مكتبة,{marbuta}"), format!("مكتبه,{heh}")]);
        assert_eq!(
            desk.columns("clusters", &["primary_domain", "verdict"]),
            [format!("{}.example {verdict}", ace(primary))]
        );
    }
}

#[test]
fn without_dates_the_primary_is_the_first_of_64_that_permits_the_most() {
    let mut rng = fastrand::Rng::with_seed(33);
    for size in [3, 10, 60, 200] {
        // A bit stands for TEH MARBUTA, so a label permits those that have only some of its bits.
        let label =
            |bits: u32| ace(&String::from_iter((0..9).map(|bit| ['ه', 'ة'][bits as usize >> bit & 1])));
        let mut members = rng.choose_multiple(0..512, size);
        members.sort_by_key(|&bits| label(bits));
        let permitted = |primary: u32| members.iter().filter(|&&bits| bits & !primary == 0).count();
        let best = members.iter().take(64).min_by_key(|&&bits| std::cmp::Reverse(permitted(bits))).unwrap();
        let desk = audit(&Vec::from_iter(members.iter().map(|&bits| label(bits))));
        assert_eq!(desk.columns("clusters", &["primary_domain"]), [label(*best) + ".example"]);
    }
}

#[test]
fn invalid_labels_collide_too_and_the_smallest_stands_in_for_a_primary() {
    let desk = audit(&["پاك,A".to_owned(), "پاک,B".to_owned()]);
    assert_eq!(desk.columns("labels", &["status", "index_label", "disposition"]), ["invalid پآك "; 2]);
    let labels = desk.columns("labels", &["domain"]);
    assert!(
        desk.columns("findings", &["code", "domain", "related_domain"])
            .contains(&format!("variant-conflict {} {}", labels[1], labels[0]))
    );
}

#[test]
fn labels_collide_only_within_a_zone() {
    let desk = Desk::new();
    desk.check(format!("{KAF}.one\n{KEHEH}.two\n"), &[]).exits(1);
    assert_eq!(
        (desk.table("clusters").len(), desk.columns("findings", &["code", "position", "code_point"])),
        (0, vec!["orphan-variant 1 U+06A9".to_owned()])
    );
}

#[test]
fn rows_of_one_name_merge_whatever_their_order() {
    let mut rows = [
        format!("{KAF},B,R2,b,2015-01-01"),
        format!("{KAF},C,R3,c,2012-01-01"),
        "كتاب,A,R1,a,2012-01-01".to_owned(),
    ];
    for _ in 0..3 {
        let desk = audit(&rows);
        assert_eq!(
            desk.columns("labels", &["registrant", "registrar", "name_servers", "line"]),
            ["  [a, b, c] 2"]
        );
        assert_eq!(desk.columns("findings", &["code", "severity"]), ["duplicate-name error"]);
        rows.rotate_left(1);
    }
}

#[test]
fn each_fault_of_a_label_is_one_finding_with_its_place() {
    let desk = audit(&["پىبپگىب1٢".to_owned()]);
    let expected = [
        "idna2008 bidi-4 9 U+0662",
        "not-in-repertoire  1 U+067E",
        "not-in-repertoire  5 U+06AF",
        "rule-violation initial-or-medial-position 2 U+0649",
        "rule-violation digit-mixing 9 U+0662",
    ];
    assert_eq!(desk.columns("findings", &["code", "rule", "position", "code_point"]), expected);
    assert!(desk.columns("findings", &["message"])[3].starts_with(
        "U+0649 ARABIC LETTER ALEF MAKSURA at position 2 breaks the rule initial-or-medial-position"
    ));
}

#[test]
fn missing_activated_variants_are_counted_against_the_input() {
    let message = |names: &[&str]| {
        audit(&names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>())
            .columns("findings", &["message"])
            .concat()
    };
    assert!(message(&["شبكة1"]).contains("lacks 2 activated variants"));
    assert!(message(&["شبكة1", "شبكة١"]).contains("lacks 1 activated variant"));
    assert_eq!(message(&["شبكة1", "شبكة١", "شبكه١"]), "");
}

#[test]
fn scope_decides_which_labels_are_judged() {
    for (scope, expected) in [
        ("script", &["bücher other_script", "☕ invalid", "كتاب valid"][..]),
        ("idn", &["bücher invalid", "☕ invalid", "كتاب valid"]),
        ("all", &["bücher invalid", "plain invalid", "☕ invalid", "كتاب valid"]),
    ] {
        let desk = Desk::new();
        desk.check("plain\nbücher\n☕\nكتاب\n", &["--scope", scope]).exits(1);
        let mut found = desk.columns("labels", &["u_label", "status"]);
        found.sort_by_key(|row| (row.starts_with('ك'), row.clone()));
        assert_eq!(found, expected);
    }
    Desk::new().check("bücher\n", &[]).exits(0).tells("judged no label");
}

#[test]
fn a_latin_table_judges_ascii_names_and_an_arabic_one_beside_it_does_not() {
    let desk = Desk::new();
    desk.write("de.txt", "U+0061\nU+0073\nU+00DF|U+0073-U+0073\n")
        .check("ass\naß\n", &["-p", "de.txt", "-p", "sap-2012"])
        .exits(1);
    assert_eq!(
        desk.columns("labels", &["profile", "u_label", "index_label"]),
        ["de.txt ass ass", "de.txt aß ass", "sap-2012 aß "]
    );
}
