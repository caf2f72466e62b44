//! `query`, on one report and on a folder of them.

use serde_json::{Value, json};

use crate::support::{Desk, KAF, KEHEH, ace, each_case, project};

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
        (
            "index-labels",
            "profile index_label",
            json!([
                [old, "طب1"],
                [old, "كتاب"],
                [old, "كتاب"],
                [old, "پدر"],
                [new, "طب1"],
                [new, "كتآب"],
                [new, "كتآب"],
                [new, "پدر"]
            ]),
        ),
        (
            "findings-by-rule",
            "profile code findings",
            json!([
                [old, "variant-conflict", 1],
                [new, "missing-activated-variant", 1],
                [new, "not-in-repertoire", 1],
                [new, "variant-conflict", 1]
            ]),
        ),
        (
            "findings-by-zone",
            "profile zone names errors warnings",
            json!([[old, ".", 4, 1, 0], [new, ".", 4, 2, 1]]),
        ),
        ("open-findings", "days_open", json!([[0], [0], [0], [0]])),
        ("trend", "profile names errors warnings", json!([[old, 4, 1, 0], [new, 4, 2, 1]])),
        ("names-by-table", "profile table names invalid", json!([[old, null, 4, 0], [new, null, 4, 1]])),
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
    assert_eq!(cases.len(), idn_audit::query::SHIPPED.len());
    each_case(cases.map(|case| (case.0, case)), |(name, columns, expected)| {
        let rows = desk.run(&["query", "audit-report", name, "--output", "json"]).exits(0).json();
        let picked = rows
            .as_array()
            .unwrap()
            .iter()
            .map(|row| columns.split(' ').map(|column| row[column].clone()).collect::<Value>());
        assert_eq!(picked.collect::<Value>(), expected);
    });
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

/// A released report, two new ones, and a link to the last.
#[cfg(unix)]
fn series() -> Desk {
    let desk = Desk::new();
    for file in std::fs::read_dir(project("tests/data/report-1")).unwrap().flatten() {
        desk.write(&format!("all/0/{}", file.file_name().display()), std::fs::read(file.path()).unwrap());
    }
    let conflict = "domain,registrant\nكتاب,A\nکتاب,B\n";
    desk.check(format!("{conflict}پدر,C\n"), &["-o", "all/1"]).exits(1);
    desk.check(conflict, &["-o", "all/2", "--baseline", "all/1"]).exits(0);
    for (report, time) in [("0", "2020-01-01"), ("1", "2020-02-01"), ("2", "2020-03-01")] {
        let path = format!("all/{report}/summary.json");
        let mut summary: Value = serde_json::from_str(&desk.read(&path)).unwrap();
        summary["time"] = json!(format!("{time}T00:00:00Z"));
        desk.write(&path, format!("{summary:#}"));
    }
    std::os::unix::fs::symlink("2", desk.path("all/0-latest")).unwrap();
    desk.write("all/notes/mine.txt", "");
    desk
}

fn csv(desk: &Desk, arguments: &[&str]) -> Vec<String> {
    let run = desk.run(&[&["query"], arguments, &["--output", "csv"]].concat()).exits(0);
    run.out.lines().map(str::to_owned).collect()
}

#[cfg(unix)]
#[test]
fn a_folder_of_reports_is_one_set_of_tables() {
    let desk = series();
    let sql = "SELECT report, audited, COUNT(first_seen) AS dated FROM findings GROUP BY report, audited ORDER BY 1";
    let rows = csv(&desk, &["all", "--sql", sql]);
    assert_eq!(
        rows[1..],
        ["0,2020-01-01T00:00:00Z,0", "1,2020-02-01T00:00:00Z,2", "2,2020-03-01T00:00:00Z,1"]
    );
    assert!(
        csv(&desk, &["all", "--sql", "SELECT * FROM clusters"])[0].ends_with(",primary_basis,report,audited")
    );
    assert!(csv(&desk, &["all/1", "--sql", "SELECT * FROM clusters"])[0].ends_with(",primary_basis"));

    let trend = csv(&desk, &["all", "trend"]);
    assert_eq!(trend[0], "report,audited,profile,names,errors,warnings,new,known,exempt,resolved,unreadable");
    assert_eq!(
        trend[2..],
        [
            "1,2020-02-01T00:00:00Z,icann-ar-2021,3,2,0,2,0,0,0,0",
            "2,2020-03-01T00:00:00Z,icann-ar-2021,2,1,0,0,1,0,1,0"
        ]
    );
    let conflicts = csv(&desk, &["all", "conflicts"]);
    assert_eq!(conflicts.iter().filter(|row| row.ends_with(",2,2020-03-01T00:00:00Z")).count(), 2);
    desk.run(&["query", "all", "migration-breaks"]).exits(2).tells("Only a report of `migrate`");
    desk.run(&["query", "all/notes", "trend"]).exits(2).tells("no report of idn-audit");
}

#[cfg(unix)]
#[test]
fn a_limit_reads_only_the_reports_that_it_needs() {
    let desk = series();
    let rows = |sql: &str| csv(&desk, &["all", "--sql", sql]).split_off(1);
    let all = rows("SELECT report, domain, line FROM labels");
    assert_eq!(rows("SELECT COUNT(*) FROM labels"), [all.len().to_string()]);
    assert_eq!(rows("SELECT report, domain, line FROM labels LIMIT 2 OFFSET 1"), all[1..3]);
    assert_eq!(rows("SELECT report FROM labels WHERE report = '2' LIMIT 1"), ["2"]);
    desk.write("all/2/labels.parquet", "cut");
    for limit in [0, 1, all.len() - 3] {
        assert_eq!(rows(&format!("SELECT report, domain, line FROM labels LIMIT {limit}")), all[..limit]);
    }
    desk.run(&["query", "all", "--sql", "SELECT * FROM labels"])
        .exits(2)
        .tells("labels.parquet: the report is damaged");
}

#[cfg(unix)]
#[test]
fn open_findings_are_those_of_the_last_complete_report_with_their_age() {
    let desk = series();
    desk.run(&["check", "input", "-o", "all/3"]).exits(1);
    desk.check("a b\nقمر\n", &["-o", "all/4"]).exits(3);
    let open = desk.run(&["query", "all", "open-findings", "--output", "json"]).exits(0).tells("behind 4");
    assert_eq!((&open.json()[0]["domain"], open.json().as_array().unwrap().len()), (&json!(KEHEH), 1));

    // Released reports have no `first_seen`, so the first of them that lists a finding dates it.
    for file in std::fs::read_dir(desk.path("all/0")).unwrap().flatten() {
        for report in ["jan", "mar"] {
            desk.write(
                &format!("old/{report}/{}", file.file_name().display()),
                std::fs::read(file.path()).unwrap(),
            );
        }
    }
    desk.write("old/mar/summary.json", desk.read("old/mar/summary.json").replace("2020-01-01", "2020-03-01"));
    assert_eq!(desk.run(&["query", "old", "open-findings", "--output", "json"]).json()[0]["days_open"], 60);
}

#[test]
fn no_activation_is_advised_for_a_name_in_a_conflict() {
    let desk = Desk::new();
    desk.check("domain,registrant,created\nكتاب1,A,2010-01-01\nکتاب1,B,2011-01-01\nقمر1,C,\n", &[]).exits(1);
    let lacking = desk.columns("findings", &["u_label", "code"]);
    assert!(lacking.contains(&"كتاب1 missing-activated-variant".to_owned()), "{lacking:?}");
    let advised = csv(&desk, &["audit-report", "missing-activations"]);
    assert!(advised.len() == 2 && advised[1].contains("قمر1"), "{advised:?}");
}

#[test]
fn names_are_counted_by_a_policys_table_as_in_the_summary() {
    let desk = Desk::new();
    let [dump, policy] =
        ["policy-registry.csv", "policy.toml"].map(|name| project(&format!("sample-data/{name}")));
    desk.run(&["check", &dump, "-p", &policy]).exits(1);
    let rows = desk.run(&["query", "audit-report", "names-by-table", "--output", "json"]).exits(0).json();
    let counted = rows.as_array().unwrap().iter();
    let counted = counted.filter_map(|row| Some((row["table"].as_str()?.to_owned(), row["names"].clone())));
    assert_eq!(Value::Object(counted.collect()), desk.summary()["profiles"][0]["table"]);
    let conflicts = csv(&desk, &["audit-report", "conflicts"]);
    assert_eq!(conflicts.iter().filter(|row| row.contains("سوق")).count(), 2, "{conflicts:?}");
}
