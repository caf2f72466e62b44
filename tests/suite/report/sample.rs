//! The sample registry, and the shipped queries on it.

use std::collections::BTreeSet;

use idn_audit::Code;
use idn_audit::internal::report::tables::TABLES;

use crate::support::{Desk, project};

#[test]
fn every_verdict_and_finding_occurs() {
    let desk = Desk::new();
    desk.run(&["check", &project("sample-data/registry.csv")])
        .exits(1)
        .prints("46 errors and 5 warnings in 304 names.");
    let mut codes = BTreeSet::from_iter(desk.columns("findings", &["code"]));
    assert_eq!(BTreeSet::from_iter(desk.columns("clusters", &["verdict"])).len(), 4);
    desk.run(&["check", &project("sample-data/unreadable.zone")]).exits(3);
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
    for command in ["check", "migrate", "explain", "variants", "query", "profile"] {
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

#[cfg(feature = "query")]
mod queries {
    use serde_json::{Value, json};

    use crate::support::{Desk, KAF, KEHEH, ace};

    fn report() -> Desk {
        let desk = Desk::new();
        let dump = "domain,registrant,registrar,created\nكتاب,A,R1,2012-01-01\nکتاب,B,=R2,2020-01-01\nپدر,C,R1,2012-06-01\nطب1,D,,\n";
        desk.write("dump", dump).run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
        desk
    }

    #[test]
    fn each_shipped_query_gives_its_values() {
        let (desk, [old, new]) = (report(), ["bazaar-2012", "icann-ar-2021"]);
        let cases = [
            (
                "conflicts",
                "profile domain registrant",
                json!([[old, KEHEH, "B"], [old, KAF, "A"], [new, KEHEH, "B"], [new, KAF, "A"]]),
            ),
            (
                "findings-by-registrar",
                "profile registrar errors warnings",
                json!([[old, "=R2", 1, 0], [new, "=R2", 1, 0], [new, "R1", 1, 0], [new, "(unknown)", 0, 1]]),
            ),
            (
                "findings-by-year",
                "profile year findings",
                json!([[old, 2020, 1], [new, 2012, 1], [new, 2020, 1], [new, null, 1]]),
            ),
            (
                "index-backfill",
                "u_label index_from index_to",
                json!([["کتاب", "كتاب", "كتآب"], ["كتاب", "كتاب", "كتآب"]]),
            ),
            ("largest-clusters", "profile size primary_domain", json!([[old, 2, KAF], [new, 2, KAF]])),
            ("migration-breaks", "u_label reason registrar", json!([["پدر", "not-in-repertoire", "R1"]])),
            ("missing-activations", "profile u_label", json!([[new, "طب1"]])),
            ("offending-characters", "code_point names example", json!([["U+067E", 1, ace("پدر")]])),
            (
                "profile-disagreements",
                "u_label status_a status_b",
                json!([["کتاب", "valid", "variant_only"], ["پدر", "valid", "invalid"]]),
            ),
        ];
        assert_eq!(cases.len(), idn_audit::internal::query::SHIPPED.len());
        for (name, columns, expected) in cases {
            let rows = desk.run(&["query", "audit-report", name, "--output", "json"]).exits(0).json();
            let picked = rows
                .as_array()
                .unwrap()
                .iter()
                .map(|row| columns.split(' ').map(|column| row[column].clone()).collect::<Value>());
            assert_eq!(picked.collect::<Value>(), expected, "{name}");
        }
    }

    #[test]
    fn own_sql_comes_as_a_table_csv_or_json() {
        let desk = report();
        desk.write(
            "q.sql",
            "-- mine\nSELECT registrar, created, name_servers FROM labels WHERE registrant = 'B' LIMIT 1;\n",
        );
        let query = |output| desk.run(&["query", "audit-report", "q.sql", "--output", output]).exits(0);
        query("table").prints("  =R2        2020-01-01T00:00:00Z");
        assert_eq!(query("csv").out, "registrar,created,name_servers\n'=R2,2020-01-01T00:00:00Z,\n");
        assert_eq!(
            query("json").json(),
            json!([{"registrar": "=R2", "created": "2020-01-01T00:00:00Z", "name_servers": []}])
        );
    }

    #[test]
    fn an_error_shows_the_tables_and_an_incomplete_report_says_so() {
        let desk = report();
        desk.run(&["query", "audit-report", "--sql", "SELECT nope FROM labels"])
            .exits(2)
            .tells("nope")
            .tells("clusters: profile, cluster_id");
        desk.run(&["query", "audit-report", "gone"]).exits(2).tells("largest-clusters");
        desk.check("كتاب\na b\n", &[]).exits(3);
        desk.run(&["query", "audit-report", "migration-breaks"]).exits(2).tells("Only a report of `migrate`");
        desk.run(&["query", "audit-report", "conflicts"]).exits(0).tells("incomplete");
    }
}
