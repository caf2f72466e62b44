//! Baselines, exemptions, waivers and ids.

use sha2::{Digest, Sha256};

use crate::support::{Desk, KAF, KEHEH, ace, project};

const AGAINST_ITSELF: [&str; 2] = ["--baseline", "audit-report"];

fn pair() -> String {
    format!(
        "domain,registrant,created\n{KAF}.example,A,2012-01-01\n{KEHEH}.example,B,2020-01-01\nپدر.example,C,2012-01-01\n"
    )
}

#[test]
fn ids_never_change() {
    let desk = Desk::new();
    desk.check(pair() + ",D,\n", &[]).exits(3);
    assert_eq!(desk.columns("clusters", &["cluster_id"]), ["ee590e071c6310c1"]);
    assert_eq!(
        desk.columns("findings", &["code", "id"]),
        [
            "unreadable-record 68e39aa29cc9b500",
            "variant-conflict 1bbb4a3f73c24ed6",
            "not-in-repertoire f0d81c05977132ed"
        ]
    );
}

#[test]
fn ids_hash_a_tables_file_name_and_stay_unique() {
    let (desk, table) = (Desk::new(), "U+0627\n");
    desk.write("a/t.txt", table).write("b/t.txt", table);
    let ids = |options: &[&str]| (desk.check("ب\n", options).code, desk.columns("findings", &["id"])).1;
    assert_eq!(ids(&["-p", "a/t.txt"]), ids(&["-p", "b/t.txt"]));
    assert!(matches!(&ids(&["-p", "a/t.txt", "-p", "b/t.txt"])[..], [first, second] if first != second));
}

#[test]
fn an_unchanged_registry_is_clean_in_any_order_and_one_bad_name_is_new_then_resolved() {
    let (desk, sample) = (Desk::new(), std::fs::read_to_string(project("sample-data/registry.csv")).unwrap());
    desk.check(&sample, &AGAINST_ITSELF).exits(1).tells("no baseline yet");
    let mut lines: Vec<&str> = sample.lines().collect();
    fastrand::Rng::with_seed(10).shuffle(&mut lines[1..]);
    let shuffled = lines.join("\n") + "\n";
    desk.check(&shuffled, &["--baseline", "audit-report", "--fail-on", "warning"]).exits(0);
    desk.check(shuffled + "ژاله.example,,X,R,2026-01-01,,\n", &AGAINST_ITSELF).exits(1);
    let new: Vec<String> = desk
        .columns("findings", &["state", "u_label"])
        .into_iter()
        .filter(|row| !row.starts_with("known"))
        .collect();
    assert_eq!((new, desk.table("resolved").len()), (vec!["new ژاله".to_owned()], 0));
    desk.check(&sample, &AGAINST_ITSELF).exits(0).prints("1 resolved");
    assert_eq!(desk.columns("resolved", &["state", "u_label"]), ["resolved ژاله"]);
}

#[test]
fn a_stored_report_of_format_1_still_serves_as_a_baseline() {
    let desk = Desk::new();
    desk.check(pair(), &["--baseline", &project("tests/data/report-1")]).exits(0);
    assert_eq!(desk.columns("findings", &["state"]), ["known"; 2]);
}

#[test]
fn a_baseline_that_differs_warns_and_one_that_is_unusable_is_refused() {
    let desk = Desk::new();
    desk.check(pair(), &["-o", "old"]).exits(1);
    desk.check(pair(), &["--baseline", "old", "-p", "sap-2012", "--scope", "idn"])
        .tells("other profiles")
        .tells("--scope script");
    let (summary, against_old) =
        (desk.read("old/summary.json"), || desk.check(pair(), &["--baseline", "old"]).exits(2));
    std::fs::copy(desk.path("old/resolved.parquet"), desk.path("old/findings.parquet")).unwrap();
    against_old().tells("does not match the checksum");
    let without_checksums = summary.replace("\"checksums\"", "\"other\"");
    desk.write("old/summary.json", without_checksums);
    against_old().tells("has 0 findings where the summary counts 2");
    desk.write("old/findings.parquet", "PAR1");
    against_old().tells("damaged");
    desk.write("old/summary.json", summary.replace("\"format_version\": 1", "\"format_version\": 2"));
    against_old().tells("format version 2").tells("upgrade");
    desk.check(pair(), &["--baseline", "gone"]).exits(2).tells("no report");
}

#[test]
fn an_old_name_does_not_excuse_a_new_collision() {
    let desk = Desk::new();
    // The variant is the older name here, and the primary the newer.
    let swapped = pair().replace("A,2012", "A,2021");
    desk.check(&swapped, &["--exempt-before", "2021-01-01"]).exits(1);
    assert_eq!(
        desk.columns("findings", &["code", "state"]),
        ["variant-conflict new", "not-in-repertoire exempt"]
    );
    desk.check(&swapped, &["--exempt-before", "2021-01-02"]).exits(0);
    desk.check(&swapped, &["--exempt-before", "01/02/2021"]).exits(2).tells("not a date");
}

#[test]
fn waivers_exempt_findings_and_idle_ones_are_listed() {
    let desk = Desk::new();
    let check = |waivers: &str| desk.write("w.csv", waivers).check(pair(), &["--waivers", "w.csv"]);
    let run = check("\u{FEFF}Domain;Code;Reason;Expires\nکتاب.example;variant-conflict;why;2999-01-01\nپدر.example;;;2020-01-01\nپدر.example;idna2008;;\n").exits(1);
    run.tells("w.csv:3: the waiver for ")
        .tells("it is expired")
        .tells("w.csv:4: ")
        .tells(&format!("({}) is unused", ace("پدر.example")));
    assert_eq!(desk.columns("findings", &["state"]), ["exempt", "new"]);
    assert_eq!(
        [&desk.summary()["expired_waivers"][0]["line"], &desk.summary()["unused_waivers"][0]["line"]],
        [3, 4]
    );
    check("domain,code\nکتاب.example,variant-conflict\nپدر.example,\n").exits(0);
    check("domain,code\nکتاب.example,conflict\n").exits(2).tells("w.csv:2: ");
    check("کتاب.example\n").exits(2).tells("header");
}

#[test]
fn fail_on_sets_the_exit_code() {
    let codes = |content: &str| {
        ["error", "warning", "never"].map(|level| Desk::new().check(content, &["--fail-on", level]).code)
    };
    assert_eq!(
        [codes("كتاب"), codes("شبكة1"), codes("پدر"), codes("a b")],
        [[0, 0, 0], [0, 1, 0], [1, 1, 0], [3, 3, 3]]
    );
}

/// Copies a report that has no `first_seen`, so that its findings are as old as its summary says.
fn baseline_of_age(desk: &Desk, age: chrono::TimeDelta) {
    for file in std::fs::read_dir(project("tests/data/report-1")).unwrap().flatten() {
        desk.write(&format!("old/{}", file.file_name().display()), std::fs::read(file.path()).unwrap());
    }
    let mut summary: serde_json::Value = serde_json::from_str(&desk.read("old/summary.json")).unwrap();
    summary["time"] = (chrono::Utc::now() - age).to_rfc3339_opts(chrono::SecondsFormat::Secs, true).into();
    desk.write("old/summary.json", summary.to_string());
}

#[test]
fn an_error_that_has_been_open_for_max_age_days_is_overdue_and_stays_known() {
    let desk = Desk::new();
    baseline_of_age(&desk, chrono::TimeDelta::hours(30 * 24 + 1));
    let check = |options: &[&str]| desk.check(pair(), &[&["--baseline", "old"], options].concat());
    check(&[]).exits(0);
    assert!(!check(&["--max-age", "31"]).exits(0).out.contains("overdue"));
    check(&["--max-age", "30"]).exits(1).prints("2 errors are overdue.").prints("First overdue errors");
    assert_eq!(desk.columns("findings", &["state"]), ["known"; 2]);
    assert_eq!(desk.summary()["overdue"], 2);
    assert!(desk.read("audit-report/report.html").contains("open for 30 days or more"));
    check(&["--max-age", "30", "--fail-on", "never"]).exits(1);
    check(&["--max-age", "30", "--exempt-before", "2013-01-01"]).exits(1).prints("1 error is overdue.");
    check(&["--max-age", "30", "--exempt-before", "2021-01-01"]).exits(0);
}

#[test]
fn neither_a_warning_nor_an_error_that_a_migration_does_not_cause_is_overdue() {
    let desk = Desk::new();
    desk.check("شبكة1", &["--max-age", "0"]).exits(0).prints("1 warning");
    let migrate = |name: &str| {
        desk.write("input", name);
        desk.run(&["migrate", "input", "--from", "bazaar-2012", "--max-age", "0", "--fail-on", "never"])
    };
    migrate("كتابa").exits(0).prints("1 that fail already");
    migrate("پدر").exits(1).prints("1 error is overdue.");
}

#[test]
fn inputs_are_hashed_as_they_are_stored() {
    let (desk, packed) = (Desk::new(), crate::support::gzip(pair()));
    desk.write("file", &packed).pipe(&["check", "file", "-", "--hash-inputs"], packed.clone()).exits(1);
    for input in desk.summary()["inputs"].as_array().unwrap() {
        assert_eq!(
            (&input["sha256"], &input["size"]),
            (&idn_audit::internal::text::hex(&Sha256::digest(&packed)).into(), &packed.len().into())
        );
    }
}

#[test]
fn a_first_run_knows_its_baseline_however_the_path_is_written() {
    Desk::new().check(KAF, &["--baseline", "./audit-report/"]).exits(0).tells("no baseline yet");
}

#[cfg(unix)]
#[test]
fn the_manuals_cron_script_runs_in_crons_environment() {
    let manual = std::fs::read_to_string(project("docs/periodic-audits.md")).unwrap();
    let script = manual.split("```").find_map(|block| block.strip_prefix("sh\n#!/bin/sh")).unwrap();
    let desk = Desk::new();
    desk.write("monthly-audit", script).write("home/.cargo/bin/.keep", "").write("audits/.keep", "");
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_idn-audit"), desk.path("home/.cargo/bin/idn-audit"))
        .unwrap();
    let month = |dump: &str, waivers: &[&str]| {
        // Reports are named for their second.
        std::thread::sleep(std::time::Duration::from_secs(1));
        desk.write("a dump.csv", dump);
        let mut command = std::process::Command::new("/bin/sh");
        command
            .current_dir(desk.path(""))
            .env_clear()
            .env("PATH", "/usr/bin:/bin")
            .env("HOME", desk.path("home"));
        let output = command.args(["monthly-audit", "a dump.csv", "audits"]).args(waivers).output().unwrap();
        (output.status.code().unwrap(), output.stdout.is_empty() && output.stderr.is_empty())
    };
    let names = |count: usize| (0..count).map(|number| format!("{KAF}.zone{number},A\n")).collect::<String>();
    let dump = |count: usize| format!("domain,registrant\n{KEHEH}.zone0,B\n{}", names(count));
    desk.write("waivers.csv", format!("domain,code\n{KEHEH}.zone0,variant-conflict\n"));
    assert_eq!(month(&dump(100), &["waivers.csv"]), (0, true));
    assert_eq!(month(&dump(75), &["waivers.csv"]), (3, false));
    assert_eq!(month(&dump(100), &[]), (1, false));
    assert_eq!(month(&dump(100), &[]), (0, true));
    let summary: serde_json::Value = serde_json::from_str(&desk.read("audits/latest/summary.json")).unwrap();
    assert_eq!(summary["options"]["max_age"], 90);
}
