//! Notices in other languages, and in a registry's own words.

use super::notices::read;
use crate::support::{Desk, Run, each_case, project};

fn notices(desk: &Desk, options: &[&str]) -> Run {
    desk.run(&[&["notices", "audit-report", "-o", "out"], options].concat())
}

fn with_a_conflict() -> Desk {
    let desk = Desk::new();
    desk.check("domain,registrant,registrar\nكتاب,1,A\nکتاب,2,A\n", &[]).exits(1);
    desk
}

/// The text that lies in no isolate.
fn outside_isolates(text: &str) -> String {
    let mut depth = 0;
    let is_outside = |&c: &char| {
        depth += i32::from(matches!(c, '\u{2066}' | '\u{2068}')) - i32::from(c == '\u{2069}');
        depth == 0
    };
    text.chars().filter(is_outside).collect()
}

#[test]
fn arabic_and_persian_leave_latin_letters_only_in_isolates_and_no_english_sentence() {
    let (sample, policy) = (project("sample-data/registry.csv"), project("sample-data/policy.toml"));
    let under_policy = project("sample-data/policy-registry.csv");
    for audit in [
        &["check", &sample, "-p", "icann-ar-2021", "-p", "saudinic-2010", "-p", "icann-arab-2024"][..],
        &["check", &under_policy, "-p", &policy],
        &["migrate", &sample, "--from", "bazaar-2012"],
    ] {
        let desk = Desk::new();
        desk.run(audit).exits(1);
        for language in ["ar", "fa"] {
            notices(&desk, &["--language", language]).exits(0);
            for (page, rows) in read(&desk).values() {
                assert!(page.contains(&format!("<html lang=\"{language}\" dir=\"rtl\">")));
                assert!(!page.split("</style>").last().unwrap().contains(" the "));
                for text in
                    rows.iter().flat_map(|row| ["problem", "message", "remedy"].map(|column| &row[column]))
                {
                    let outside = outside_isolates(text);
                    assert!(
                        !outside.is_ascii() && !outside.contains(|c: char| c.is_ascii_alphabetic()),
                        "{text}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_wording_replaces_one_message_and_keeps_the_rest() {
    let desk = with_a_conflict();
    desk.write("own.ftl", "\u{FEFF}-us = <NIC>\r\nfault-conflict = { -us } has { $other }\r\n");
    assert_eq!(notices(&desk, &["--wording", "own.ftl"]).exits(0).err, "");
    let (page, rows) = &read(&desk)["A"];
    assert_eq!(rows[0]["message"], "<NIC> has كتاب (xn--mgbce3h)");
    assert_eq!(rows[0]["problem"], "Variants with different holders");
    assert!(page.contains("&lt;NIC&gt; has"));
}

#[test]
fn a_wording_adds_a_language() {
    let desk = with_a_conflict();
    notices(&desk, &["--language", "ur"]).exits(2).tells("--wording");
    let english = desk.run(&["notices", "--show-wording"]).exits(0).out;
    desk.write("fr.ftl", english.replace("IDN notice", "Avis"));
    assert_eq!(notices(&desk, &["--language", "fr", "--wording", "fr.ftl"]).exits(0).err, "");
    assert!(read(&desk)["A"].0.contains("lang=\"fr\" dir=\"ltr\"") && read(&desk)["A"].0.contains("Avis"));

    desk.write("ur.ftl", "title-variant-conflict = مختلف مالکان\n");
    notices(&desk, &["--language", "ur", "--wording", "ur.ftl"]).exits(0).tells("English is used for those");
    let (page, rows) = &read(&desk)["A"];
    assert!(page.contains("lang=\"ur\" dir=\"rtl\"") && rows[0]["problem"] == "مختلف مالکان");
}

#[test]
fn a_faulty_wording_is_refused_with_its_line() {
    let desk = with_a_conflict();
    let deep = format!("tag-new = {}", "{".repeat(100_000));
    let cases = [
        ("unclosed brace", ("tag-new = { $open", "not Fluent")),
        ("no equals sign", ("no equals sign", "not Fluent")),
        ("unknown message", ("tag-nwe = x", "is no message")),
        (
            "unknown variable",
            ("fault-conflict = { $registrant }", "has no variable $registrant; it has $difference, $other"),
        ),
        ("undefined term", ("tag-new = { -nobody }", "not defined")),
        ("message that uses itself", ("tag-new = { tag-new }", "cannot be put together")),
        ("repeated message", ("reference = again", "given twice")),
        ("deep nesting", (&deep, "nested past the limit")),
    ];
    each_case(cases, |(fault, cause)| {
        desk.write("w.ftl", format!("# Ours\nreference = Ticket\n{fault}\ntag-error = fault\n"));
        notices(&desk, &["--wording", "w.ftl"]).exits(2).tells("w.ftl:3: ").tells(cause);
        assert!(!desk.path("out").exists());
    });
}

#[test]
fn a_message_or_a_warning_shows_an_idn_in_unicode_too() {
    let desk = Desk::new();
    desk.run(&["check", &project("sample-data/registry.csv")]).exits(1);
    let mut texts = desk.columns("findings", &["message"]);
    desk.check("بيت.example\nxn--mgbce3h.other\n", &["--origin", "example"]).exits(3);
    texts.extend(desk.columns("findings", &["message"]));
    let names =
        texts.iter().flat_map(|text| text.split([' ', '(', ')', '"', '.']).map(move |word| (word, text)));
    let names: Vec<_> = names.filter(|(word, _)| word.starts_with("xn--")).collect();
    assert!(names.len() > 10);
    for (label, text) in names {
        assert!(text.contains(&idna::domain_to_unicode(label).0), "{text}");
    }
}
