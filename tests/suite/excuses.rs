//! An excuse covers what it was given for, and `waive` gives one.

use crate::support::{Desk, KAF, KEHEH, Run, ace, project};

const POLICY: &str = "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n";
const OLD: [&str; 2] = ["--exempt-before", "2015-01-01"];

fn month(desk: &Desk, rows: &str, options: &[&str]) -> Run {
    let dump = format!("domain,registrant,created,name_servers\n{rows}");
    desk.check(dump, &[&["--baseline", "audit-report", "--origin", "example"], options].concat())
}

fn errors(desk: &Desk) -> Vec<String> {
    let rows = desk.columns("findings", &["severity", "code", "state"]);
    rows.iter().filter_map(|row| Some(row.strip_prefix("error ")?.to_owned())).collect()
}

#[test]
fn age_excuses_neither_new_name_servers_nor_a_placeholder_date() {
    let desk = Desk::new();
    desk.write("p.toml", format!("same_name_servers = true\n{POLICY}"));
    let rows = |server: &str| format!("كتاب,A,2010-01-01,ns.a.test\nکتاب,A,2011-01-01,{server}\n");
    let options = [&OLD[..], &["-p", "p.toml"]].concat();
    month(&desk, &rows("ns.a.test"), &options).exits(0);
    month(&desk, &rows("ns.b.test"), &options).exits(1);
    month(&desk, &rows("ns.b.test"), &options).exits(0);
    assert_eq!(errors(&desk), ["rule-violation known"]);

    month(&Desk::new(), "پدر,A,1970-01-01,\n", &OLD).exits(1);
}

#[test]
fn age_excuses_what_a_change_of_the_rules_has_made() {
    let desk = Desk::new();
    let rows = "كتاب,A,2010-01-01,ns.a.test\nکتاب,A,2011-01-01,ns.b.test\n";
    let options = [&OLD[..], &["-p", "p.toml"]].concat();
    month(desk.write("p.toml", POLICY), rows, &options).exits(0);
    month(desk.write("p.toml", format!("same_name_servers = true\n{POLICY}")), rows, &options).exits(0);
    assert_eq!(errors(&desk), ["rule-violation exempt"]);
}

#[test]
fn a_set_with_two_holders_may_not_grow() {
    let desk = Desk::new();
    let two = "كرة,A,2010-01-01,\nکرة,B,2011-01-01,\n";
    month(&desk, two, &[]).exits(1);
    month(&desk, &format!("{two}كره,A,2026-01-01,\n"), &[]).exits(1);
    assert!(desk.columns("findings", &["message"]).concat().contains("has grown by كره.example"));
}

#[test]
fn a_misspelt_code_is_refused_whatever_its_header() {
    for header in ["finding", "code", "what"] {
        let desk = Desk::new();
        desk.write("w.csv", format!("domain,{header}\nپدر,variant-conflcit\n"));
        desk.check("پدر\n", &["--waivers", "w.csv"]).exits(2).tells("w.csv:2: ").tells("variant-conflcit");
    }
}

#[test]
fn a_finding_that_gave_way_to_another_error_is_replaced() {
    let desk = Desk::new();
    month(&desk, "كتاب1,A,2010-01-01,\n", &[]).exits(0);
    assert_eq!(desk.columns("findings", &["code"]), ["missing-activated-variant"]);
    month(&desk, "كتاب1,A,2010-01-01,\nكتاب١,B,2026-01-01,\n", &[]).exits(1);
    assert_eq!(desk.columns("resolved", &["resolution"]), ["replaced"]);
}

#[test]
fn renamed_rules_are_the_same_profile_and_dropped_ones_fix_nothing() {
    let desk = Desk::new();
    desk.write("p.toml", POLICY).write("q.toml", POLICY);
    month(&desk, "پدر,A,,\n", &["-p", "p.toml"]).exits(1);
    assert!(!month(&desk, "پدر,A,,\n", &["-p", "q.toml"]).exits(0).err.contains("other profiles"));
    assert_eq!((errors(&desk), desk.table("resolved").len()), (vec!["not-in-repertoire known".into()], 0));
    month(&desk, "پدر,A,,\n", &["-p", "icann-arab-2024"]).exits(0);
    assert_eq!(desk.columns("resolved", &["resolution"]), ["unverified"]);
}

#[test]
fn a_primary_says_what_it_rests_on() {
    for (rows, basis) in [
        ("كتاب,,\nکتاب,,\n", "only_valid"),
        ("كرة,,كره\nكره,,\n", "original_name"),
        ("كرة,2011-01-01,\nكره,2010-01-01,\n", "oldest"),
        ("كرة,,\nكره,,\n", "assumed"),
    ] {
        let desk = Desk::new();
        assert_eq!(desk.check(format!("domain,created,original_name\n{rows}"), &["--quiet"]).err, "");
        assert_eq!(desk.columns("clusters", &["primary_basis"]), [basis]);
    }
    let desk = Desk::new();
    desk.write("p.toml", format!("{POLICY}variants = 'blocked'\n"));
    desk.check("كرة\nكره\n", &["-p", "p.toml"]).exits(1);
    assert!(desk.columns("findings", &["message"])[0].contains("only assumed to be the primary"));
    assert!(desk.read("audit-report/report.html").contains("assumed"));
    desk.check("domain,original_name\nكرة,بيت\n", &[])
        .tells("the original_name of 1 name is not in the input");
}

fn waive(desk: &Desk, arguments: &[&str]) -> Run {
    desk.run(&[&["waive", "audit-report", "-o", "w.csv", "--reason", "Agreed"], arguments].concat())
}

#[test]
fn waive_chooses_by_id_name_and_code_and_adds_no_row_twice() {
    let desk = Desk::new();
    let dump =
        format!("domain,registrant\n{KAF}.example,A\n{KEHEH}.example,B\nپدر.example,C\nگل.example,D\n");
    desk.check(&dump, &[]).exits(1);
    waive(&desk, &["بيت.example"]).exits(2).tells("neither the id nor a name");
    waive(&desk, &["پدر.example", "--code", "idna2008"]).exits(2).tells("with the code idna2008");
    waive(&desk, &[]).exits(2).tells("--all");
    assert!(!desk.path("w.csv").exists());

    waive(&desk, &["كتاب.example", "--expires", "2099-06-30"]).exits(0).prints("Added 1 waiver");
    assert_eq!(
        desk.read("w.csv").lines().nth(1).unwrap(),
        format!("{KEHEH}.example,کتاب,variant-conflict,,{KAF}.example,Agreed,2099-06-30,B,A")
    );
    let id =
        desk.table("findings").into_iter().find(|finding| finding["u_label"] == "گل").unwrap()["id"].clone();
    waive(&desk, &[&id]).exits(0).prints("Added 1 waiver");
    waive(&desk, &["--all", "--code", "not-in-repertoire"]).exits(0).prints("Added 1 waiver");
    let written = desk.read("w.csv");
    waive(&desk, &[&id]).exits(0).prints("Added 0 waivers");
    assert_eq!(desk.read("w.csv"), written);
    assert_eq!(desk.check(&dump, &["--waivers", "w.csv", "--quiet"]).exits(0).err, "");
}

#[test]
fn waive_keeps_what_a_file_has_or_refuses_it() {
    let desk = Desk::new();
    desk.check("پدر\nگل\n", &[]).exits(1);
    desk.write("w.csv", "ticket;Domain Name\r\n\"T;1\";پدر\r\n");
    waive(&desk, &["گل"]).exits(0);
    let lines: Vec<String> = desk.read("w.csv").split_terminator("\r\n").map(str::to_owned).collect();
    assert_eq!(
        lines[0],
        "ticket;Domain Name;u_label;code;rule;related_domain;reason;expires;registrant;related_registrant"
    );
    assert_eq!(
        lines[1..],
        ["\"T;1\";پدر;;;;;;;;".to_owned(), format!(";{};گل;not-in-repertoire;;;Agreed;;;", ace("گل"))]
    );
    desk.check("پدر\nگل\n", &["--waivers", "w.csv", "-o", "next"]).exits(0);

    let workbook = std::fs::read(project("sample-data/registry.parquet")).unwrap();
    desk.write("w.csv", &workbook);
    waive(&desk, &["--all"]).exits(2).tells("only CSV");
    assert_eq!(std::fs::read(desk.path("w.csv")).unwrap(), workbook);
}

#[test]
fn waive_all_grandfathers_a_migration_and_nothing_later() {
    let (desk, sample) = (Desk::new(), project("sample-data/registry.csv"));
    desk.run(&["migrate", &sample, "--from", "bazaar-2012"]).exits(1).prints("Names that fail afterwards");
    waive(&desk, &["--all"]).exits(0);
    desk.run(&["check", &sample, "--waivers", "w.csv", "-o", "next", "--fail-on", "warning"]).exits(0);
    desk.write("added.txt", "قمر-پارس.example\n");
    desk.run(&["check", &sample, "added.txt", "--waivers", "w.csv", "-o", "next"]).exits(1);
}

#[test]
fn an_unreadable_record_is_never_waived() {
    let desk = Desk::new();
    desk.run(&["check", &project("sample-data/unreadable.zone")]).exits(3);
    waive(&desk, &["--all"]).exits(0).tells("incomplete");
    assert!(!desk.read("w.csv").contains("unreadable-record"));
}

corpus_tests! {
    fn a_real_registry_is_grandfathered() {
        let (desk, list) = (Desk::new(), crate::corpus::path("lists/iran-2023-08-15.txt"));
        let run = desk.run(&["migrate", &list, "--from", "bazaar-2012"]).exits(1);
        run.prints("valid to variant_only").prints("try --to icann-arab-2024");
        let plan = &desk.summary()["migration"];
        let statuses = plan["statuses"].as_array().unwrap();
        let demoted = statuses.iter().find(|pair| pair["from"] == "valid" && pair["to"] == "variant_only");
        assert_eq!(demoted.unwrap()["names"], 240);
        assert_eq!((&plan["changes"]["breaks"], &plan["failing_afterwards"]), (&199.into(), &254.into()));

        waive(&desk, &["--all"]).exits(0);
        desk.run(&["check", &list, "--waivers", "w.csv"]).exits(0);
        desk.write("added.txt", "قمر-پارس.ایران\n");
        desk.run(&["check", &list, "added.txt", "--waivers", "w.csv"]).exits(1);
    }
}

#[test]
fn what_has_arisen_stays_so_under_another_table() {
    let desk = Desk::new();
    month(&desk, "كتاب,A,2010-01-01,\nکتاب,B,2011-01-01,\n", &OLD).exits(0);
    let transferred = "كتاب,A,2010-01-01,\nکتاب,C,2011-01-01,\n";
    month(&desk, transferred, &OLD).exits(1);
    month(&desk, transferred, &[&OLD[..], &["-p", "icann-ar-2026"]].concat()).exits(1);
}
