//! What `report.html` and the terminal's summary say.

use crate::support::{Desk, KAF, KEHEH, ace};

/// The words of the page from one `id` on, up to the end of its section.
fn section(desk: &Desk, id: &str) -> String {
    let page = desk.read("audit-report/report.html");
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\"")).unwrap();
    words(&format!("<{}", rest.split("</section>").next().unwrap()))
}

fn words(html: &str) -> String {
    let text: String = html.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

#[test]
fn with_a_baseline_the_page_opens_with_what_is_new_and_what_was_resolved() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report"]);
    desk.check("domain,registrant\nكتاب,A\nکتاب,B\nپدر,C\nپسر,D\n", &series).exits(1);
    let run = desk.check("domain,registrant\nكتاب,A\nکتاب,A\nپسر,D\nگل,E\nقمر,F\n", &series).exits(1);
    run.prints("Resolved: 1 fixed, 1 gone.").prints("Names: 4 then, 5 now; IDNs: 2 added, 1 gone.");
    let since = section(&desk, "since");
    assert_has(&since, &["1 new finding", "4 → 5 names (+1): 2 IDNs added, 1 gone", &ace("گل"), KEHEH]);
    assert_has(&since, &["fixedno longer at fault", "gonethe name is not in the input"]);
    assert!(!since.contains(&ace("پسر")));
    let page = desk.read("audit-report/report.html");
    assert_eq!(page.find("<section"), page.find("<section id=\"since\""));
}

#[test]
fn names_that_fail_are_counted_once_and_findings_by_rule() {
    let desk = Desk::new();
    let dump = "domain,created\nپگ,2020-01-01\n1ب,2010-01-01\nقمر,\n";
    let options = ["-p", "icann-ar-2021", "-p", "sap-2012", "--exempt-before", "2015-01-01"];
    desk.check(dump, &options).exits(1).prints("2 names fail (1 exempt).").prints("1 bidi-1");
    let profile = &desk.summary()["profiles"][0];
    assert_eq!((&profile["failing_names"], &profile["rule"]["bidi-1"]), (&2.into(), &1.into()));
    assert_has(&words(&desk.read("audit-report/report.html")), &["2 names fail", "Findings by rule"]);
}

#[test]
fn a_finding_has_its_id_its_other_name_in_unicode_and_a_remedy() {
    let desk = Desk::new();
    desk.check("domain,registrant\nكتاب.ایران,A\nکتاب.ایران,B\n", &[]).exits(1);
    let id = &desk.columns("findings", &["id"])[0];
    assert_has(&section(&desk, "findings"), &[id, "The other name: كتاب.ایران"]);
    let guidance = section(&desk, "guidance");
    assert_has(&guidance, &["Variants with different holders", "the registry has to decide"]);
    assert!(!guidance.contains("Blocked variant"));
}

#[test]
fn where_no_holder_is_known_conflicts_are_unknown_and_not_none() {
    let desk = Desk::new();
    let page = || words(&desk.read("audit-report/report.html"));
    for dump in [format!("{KAF}\n{KEHEH}\n"), format!("domain,registrar\n{KAF},R\n{KEHEH},R\n")] {
        desk.check(dump, &[]).exits(0);
        assert!(page().contains("unknown whether holders conflict") && !page().contains("0 conflicts"));
        desk.run(&["migrate", "input", "--from", "sap-2012"]).prints("against each other: unknown.");
        assert!(!page().contains("0 new conflicts"));
    }
    desk.check(format!("domain,registrant\n{KAF},A\n{KEHEH},A\n"), &[]).exits(0);
    assert!(page().contains("0 conflicts"));
}

#[test]
fn a_migration_lists_the_names_that_break_and_both_sides_of_a_new_conflict() {
    let desk = Desk::new();
    desk.write("dump", "domain,registrant\nامل,Amal\nأمل,Hope\nپدر,C\nقمر,D\nكتاب,E\nکتاب,F\n");
    desk.run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
    let changes = section(&desk, "changes");
    assert_has(&changes, &[&ace("پدر"), "breaksnot-in-repertoire", "U+067E"]);
    assert!(!changes.contains(&ace("قمر")));
    let conflicts = section(&desk, "new-conflicts");
    assert_has(&conflicts, &[&ace("امل"), "Amal", &ace("أمل"), "Hope"]);
    assert!(!conflicts.contains(KAF));
}

#[test]
fn ascii_names_never_read_as_no_names() {
    let desk = Desk::new();
    let names: String = (0..1600).map(|number| format!("name{number}.example\n")).collect();
    for command in [&["check", "list"][..], &["migrate", "list", "--from", "sap-2012"]] {
        let run = desk.write("list", &names).run(command).exits(0);
        for text in [run.out, words(&desk.read("audit-report/report.html"))] {
            assert!(
                text.contains("1,600 records held only ASCII names") && !text.contains(" 0 names"),
                "{text}"
            );
        }
        assert_eq!(desk.summary()["ledger"]["ascii_records"], 1600);
    }
    let run = desk.check(format!("{names}قمر.example\n"), &[]).exits(0);
    run.prints("No findings in 1 name.").prints("1,601 records read; 1,600 held only ASCII names.");
}

#[test]
fn a_move_that_makes_a_conflict_across_zones_says_so_though_no_name_breaks() {
    let desk = Desk::new();
    desk.write(
        "policy.toml",
        "variant_zones = [[\"aa\", \"bb\"]]\n[[table]]\nid = \"ar\"\nprofile = \"icann-ar-2021\"\n",
    );
    desk.write("dump", "domain,registrant\nپدر.aa,A\nپدر.bb,B\n");
    let run = desk.run(&["migrate", "dump", "--from", "icann-ar-2021", "--to", "policy.toml"]).exits(0);
    run.prints("It makes 1 new conflict between holders.").prints("across variant zones: 1.");
    assert!(desk.read("audit-report/report.html").contains("<header class=\"caution\">"));
}

#[test]
fn a_finding_that_gave_way_to_another_is_not_called_mended() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report"]);
    for holder in ["A", "B"] {
        desk.check(
            format!("domain,registrant,created\nادب,A,2010-01-01\nأدب,{holder},2011-01-01\n"),
            &series,
        )
        .exits(1);
    }
    assert_has(&section(&desk, "since"), &["variant-conflict", "the name is part of a new error"]);
}

#[test]
fn an_input_that_has_shrunk_is_not_green() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report", "--max-drop", "50"]);
    let names = |count| (0..count).map(|number| format!("قمر{number}\n")).collect::<String>();
    for (count, tone) in [(100, "pass"), (70, "caution"), (20, "fail")] {
        let run = desk.check(names(count), &series);
        assert_eq!(run.out.contains("incomplete: the input seems to be cut short."), tone == "fail");
        assert!(desk.read("audit-report/report.html").contains(&format!("<header class=\"{tone}\">")));
    }
}

#[test]
fn a_policy_shows_names_by_table_findings_by_rule_and_both_holders_across_zones() {
    let desk = Desk::new();
    desk.write(
        "policy.toml",
        "variant_zones = [[\"ایران\", \"ايران\"]]\n[[table]]\nid = \"ar\"\nprofile = \"icann-ar-2021\"\n",
    );
    let dump = "domain,registrant\nقمر.ایران,Moon\nقمر.ايران,Luna\nشمس.ایران,\nشمس.ايران,Sun\nсор.ایران,X\n";
    let run = desk.check(dump, &["-p", "policy.toml"]).exits(1).prints("By table: 4 ar");
    run.prints("1 no-table, 1 variant-zones").prints("1 label across variant zones with an unknown holder");
    assert_eq!(desk.summary()["profiles"][0]["table"]["ar"], 4);
    assert_has(&section(&desk, "zone-conflicts"), &["قمر.ایران", "Moon", "قمر.ايران", "Luna"]);
    let guidance = section(&desk, "guidance");
    assert_has(&guidance, &["No table for the name", "Different holders under variant TLDs"]);
    assert!(!guidance.contains("Rule of the table broken"));
    assert_has(
        &words(&desk.read("audit-report/report.html")),
        &["Names by table", "unknown whether holders"],
    );
}
