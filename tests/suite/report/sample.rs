//! The sample registry.

use std::collections::BTreeSet;

use idn_audit::Code;
use idn_audit::internal::report::TABLES;

use crate::support::{Desk, project};

#[test]
fn every_verdict_and_finding_occurs() {
    let desk = Desk::new();
    desk.run(&["check", &project("sample-data/registry.csv")])
        .exits(1)
        .prints("47 errors and 4 warnings in 304 names.");
    let mut codes = BTreeSet::from_iter(desk.columns("findings", &["code"]));
    assert_eq!(BTreeSet::from_iter(desk.columns("clusters", &["verdict"])).len(), 4);
    desk.run(&["check", &project("sample-data/unreadable.zone")]).exits(3);
    codes.extend(desk.columns("findings", &["code"]));
    desk.run(&["check", &project("sample-data/database.csv"), &project("sample-data/published.zone")])
        .exits(1);
    codes.extend(desk.columns("findings", &["code"]));
    assert_eq!(codes, Code::ALL.iter().map(Code::to_string).collect());
}

#[test]
fn the_three_forms_hold_one_registry_on_any_number_of_threads() {
    let audit = |form: &str, threads| {
        let desk = Desk::new();
        desk.run(&["check", &project(&format!("sample-data/registry.{form}")), "--threads", threads])
            .exits(1);
        (desk.audit(), desk.columns("labels", &["domain", "status", "cluster_id", "name_servers"]))
    };
    let (csv, parquet, zone) = (audit("csv", "1"), audit("parquet", "3"), audit("zone", "8"));
    assert_eq!((&csv, &csv.1), (&parquet, &zone.1));
}

#[test]
fn a_large_audit_has_the_same_tables_on_any_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(11);
    let mut row = |_| {
        format!(
            "{},{}\n",
            (0..5).map(|_| rng.choice(Vec::from_iter("كکيىهةابپ1".chars())).unwrap()).collect::<String>(),
            rng.u8(..3)
        )
    };
    let (desk, csv) =
        (Desk::new(), "domain,registrant\n".to_owned() + &(0..25_000).map(&mut row).collect::<String>());
    let tables = |threads| {
        desk.check(&csv, &["--threads", threads]).exits(1);
        let bytes = |table| std::fs::read(desk.path(&format!("audit-report/{table}.parquet"))).unwrap();
        // Findings carry the time of their audit.
        (["labels", "clusters"].map(bytes), desk.columns("findings", &["id", "state", "message"]))
    };
    assert!(tables("1") == tables("5"));
    let domains = desk.columns("labels", &["domain"]);
    assert!(domains.len() > 20_000 && domains.is_sorted_by(|a, b| a < b));
}

#[test]
fn the_manual_describes_every_column() {
    let manual = std::fs::read_to_string(project("docs/report.md")).unwrap();
    for table in TABLES.iter().filter(|table| table.name != "resolved") {
        let section = manual.split("\n## ").find(|section| section.starts_with(table.name)).unwrap();
        table.columns.iter().for_each(|(column, _)| {
            assert!(section.contains(&format!("`{column}`")), "{}.{column}", table.name)
        });
    }
}

#[test]
fn help_has_examples_and_completions_know_the_commands() {
    let desk = Desk::new();
    for command in [
        "check",
        "migrate",
        "explain",
        "variants",
        "query",
        "waive",
        "notices",
        "available",
        "activations",
        "profile",
    ] {
        desk.run(&[command, "--help"]).exits(0).prints(&format!("Examples:\n  idn-audit {command}"));
    }
    desk.run(&["completions", "bash"]).exits(0).prints("--exempt-before");
    let listed = desk.run(&["query", "audit-report"]).exits(0).out.lines().count();
    assert_eq!(
        listed,
        std::fs::read_dir(project("queries"))
            .unwrap()
            .flatten()
            .filter(|file| file.path().extension() == Some("sql".as_ref()))
            .count()
    );
}
