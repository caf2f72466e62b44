//! The three rules by which a waiver covers a finding, and the waiver file.

use crate::support::{Desk, KAF, KEHEH, Run, each_case, named, project};

const SERIES: [&str; 2] = ["--baseline", "audit-report"];
const ALONE: &str = "ONE,A,2010-01-01\n";
const CONFLICT: &str = "ONE,A,2010-01-01\nTWO,B,2011-01-01\n";

fn check(desk: &Desk, rows: &str, options: &[&str]) -> Run {
    desk.check(
        named(&format!("domain,registrant,created\n{rows}")),
        &[&["--waivers", "w.csv"], options].concat(),
    )
}

fn with_waivers(waivers: &str) -> Desk {
    let desk = Desk::new();
    desk.write("w.csv", named(waivers));
    desk
}

/// Runs the `waive` command that a warning gives.
fn follow(desk: &Desk, run: &Run) {
    let command = run.err.lines().find_map(|line| line.strip_prefix("  idn-audit ")).unwrap();
    let words = shlex::split(command).unwrap();
    desk.run(&words.iter().map(String::as_str).collect::<Vec<_>>()).exits(0).prints("Added 1 waiver");
}

#[test]
fn each_failed_rule_is_named_with_a_command_that_covers_the_finding() {
    let header = "domain,code,rule,related_domain,registrant,related_registrant,expires";
    let cases = [
        ("other code", ("idna2008,,,,,", "rule 1: its `code` does not match")),
        ("other rule", ("variant-conflict,variant-zones,,,,", "rule 1: its `rule` does not match")),
        ("other related name", (",,بيت.example,,,", "rule 1: its `related_domain` does not match")),
        ("other registrant", (",,ONE,C,A,", "rule 1: its `registrant` does not match")),
        ("other related registrant", (",,ONE,B,C,", "rule 1: its `related_registrant` does not match")),
        ("expired", (",,ONE,B,A,2020-01-01", "rule 1: it is expired")),
        ("no code and no related name", (",,,B,A,2999-01-01", "rule 2: ")),
    ];
    each_case(cases, |(cells, why)| {
        let desk = with_waivers(&format!("{header}\nTWO,{cells}\n"));
        let options = ["-o", "the officer's report"];
        let run = check(&desk, CONFLICT, &options).exits(1).tells("w.csv:2: the waiver for").tells(why);
        assert_eq!(run.err.matches("w.csv:2").count(), 1, "{}", run.err);
        assert_eq!(run.err.contains("--expires 2999-01-01"), cells.ends_with("2999-01-01"));
        follow(&desk, &run);
        check(&desk, CONFLICT, &options).exits(0);
    });
    for cells in ["variant-conflict,,,,,", ",,ONE,B,A,2999-01-01"] {
        assert_eq!(
            check(&with_waivers(&format!("{header}\nTWO,{cells}\n")), CONFLICT, &["-q"]).exits(0).err,
            ""
        );
    }
}

#[test]
fn a_waiver_from_waive_covers_its_holders_only_and_a_zone_too() {
    let desk = with_waivers("domain\n");
    let rows =
        |holder: &str| format!("ONE,+98 21 A,2010-01-01\nTWO,{holder},2011-01-01\nپدر.example,{holder},\n");
    check(&desk, &rows("\"B;=1\""), &[]).exits(1);
    desk.run(&["waive", "audit-report", "--all", "--reason", "Agreed", "-o", "w.csv"]).exits(0);
    check(&desk, &rows("\"B;=1\""), &[]).exits(0);
    for stranger in ["C", "REDACTED FOR PRIVACY"] {
        check(&desk, &rows(stranger), &[]).exits(1).tells("its `registrant` does not match");
        assert!(!desk.columns("findings", &["state"]).contains(&"exempt".to_owned()));
    }
    let zone = format!("$ORIGIN example.\n@ SOA a. b. 1 1 1 1 1\n{KAF} NS a.test.\n{KEHEH} NS b.test.\n");
    desk.check(zone, &["--waivers", "w.csv"]).exits(0);
    assert_eq!(desk.columns("findings", &["code", "state"]), ["variant-conflict exempt"]);
}

#[test]
fn a_waiver_that_lay_unused_does_not_cover_a_later_conflict_until_a_term_changes() {
    let waiver =
        |terms: &str| named(&format!("domain,code,reason,expires,ticket\nTWO,variant-conflict,{terms}\n"));
    for (terms, exit) in [("old,,T-2", 1), ("settled,,T-1", 0), ("old,2999-01-01,T-1", 0)] {
        let desk = with_waivers(&waiver("old,,T-1"));
        check(&desk, ALONE, &SERIES).exits(0).tells("is unused");
        let first_given = desk.summary()["time"].as_str().unwrap().to_owned();
        check(&desk, CONFLICT, &SERIES).exits(1).tells("rule 3: ");
        check(&desk, CONFLICT, &SERIES).exits(0).tells("rule 3: ");
        assert_eq!(desk.columns("waivers", &["findings", "first_given"]), [format!("0 {first_given}")]);
        desk.write("w.csv", waiver(terms));
        for _ in 0..2 {
            check(&desk, CONFLICT, &[&SERIES[..], &["--max-age", "0"]].concat()).exits(exit);
        }
    }
}

#[test]
fn the_command_in_a_warning_renews_a_waiver_whose_holders_are_the_same() {
    let desk = with_waivers("domain\n");
    check(&desk, CONFLICT, &SERIES).exits(1);
    desk.run(&["waive", "audit-report", "--all", "--reason", "Agreed", "-o", "w.csv"]).exits(0);
    check(&desk, CONFLICT, &SERIES).exits(0);
    let (first, registered_anew) = (desk.read("w.csv"), CONFLICT.replace("2011", "2026"));
    follow(&desk, &check(&desk, &registered_anew, &SERIES).exits(1).tells("rule 3: "));
    check(&desk, &registered_anew, &SERIES).exits(0).tells("w.csv:2: ").tells("is unused");
    // The first waiver does not take over when the second one goes.
    check(desk.write("w.csv", first), &registered_anew, &SERIES).exits(1).tells("rule 3: ");
}

#[test]
fn a_waiver_is_remembered_through_months_without_it_and_through_an_incomplete_one() {
    let desk = with_waivers("domain,code\nTWO,variant-conflict\n");
    check(&desk, ALONE, &SERIES).exits(0);
    for (rows, exit) in [("", 0), ("", 0), (",X,\n", 3), ("", 0)] {
        desk.check(named(&format!("domain,registrant,created\n{ALONE}{rows}")), &SERIES).exits(exit);
    }
    check(&desk, CONFLICT, &SERIES).exits(1).tells("rule 3: ");
    assert!(!desk.path("audit-report/absent_waivers.parquet").exists());
}

#[test]
fn a_baseline_that_does_not_list_its_waivers_may_have_been_given_any() {
    let desk = with_waivers("domain,code\nTWO,variant-conflict\n");
    check(&desk, ALONE, &SERIES).exits(0);
    std::fs::remove_file(desk.path("audit-report/waivers.parquet")).unwrap();
    check(&desk, CONFLICT, &SERIES).exits(2).tells("waivers.parquet: the baseline is damaged");
    let without_checksums = desk.read("audit-report/summary.json").replace("\"checksums\"", "\"other\"");
    desk.write("audit-report/summary.json", without_checksums);
    check(&desk, CONFLICT, &SERIES).exits(1).tells("rule 3: ");
}

#[test]
fn a_cut_last_row_is_refused_and_waive_adds_nothing_to_it() {
    for rows in ["پدر", "پدر,not-in-repertoire\n", "گل,,\nپدر,\n\n"] {
        let desk = with_waivers(&format!("domain,code,expires\n{rows}"));
        let line = format!("w.csv:{}: the last row has", rows.trim().lines().count() + 1);
        check(&desk, "پدر,A,\n", &[]).exits(2).tells(&line);
        desk.check("پدر\n", &[]).exits(1);
        desk.run(&["waive", "audit-report", "--all", "--reason", "Old", "-o", "w.csv"]).exits(2).tells(&line);
    }
    for whole in ["domain,code,expires\nگل\nپدر,,", r#"[{"domain":"گل","code":"idna2008"},{"domain":"پدر"}]"#]
    {
        check(&with_waivers(whole), "پدر,A,\n", &[]).exits(0);
    }
}

#[test]
fn a_column_that_may_switch_a_row_off_is_refused_and_a_registrys_own_draws_no_warning() {
    for header in ["status", "Active", "approved", "is_active", "Approval Status", "revoked_on", "الحالة"]
    {
        let desk = with_waivers(&format!("domain,{header}\nپدر,yes\n"));
        check(&desk, "پدر,A,\n", &[]).exits(2).tells("may switch a row off");
    }
    let desk =
        with_waivers("domain,ticket,approved_by,approved_on,registrar\nپدر,45120,Board,2020-01-01,R\n");
    assert_eq!(check(&desk, "پدر,A,\n", &["--quiet"]).exits(0).err, "");
}

#[test]
fn the_summary_lists_a_thousand_idle_waivers_and_counts_the_rest() {
    let row = |number| format!("{KAF}.zone{number},{}\n", if number < 400 { "2020-01-01" } else { "" });
    let desk = with_waivers(&format!("domain,expires\n{}", (0..1500).map(row).collect::<String>()));
    check(&desk, ALONE, &SERIES).exits(0).tells("390 more waivers").tells("1,090 more waivers");
    let summary = desk.summary();
    let listed = ["expired_waivers", "unused_waivers"].map(|key| summary[key].as_array().unwrap().len());
    assert_eq!(listed, [400, 600]);
    assert_eq!([&summary["more_expired_waivers"], &summary["more_unused_waivers"]], [0, 500]);

    // Once the rows are deleted, the series remembers them outside the summary.
    check(desk.write("w.csv", "domain\n"), ALONE, &SERIES).exits(0);
    assert_eq!(desk.table("absent_waivers").len(), 1100);
    assert!(desk.read("audit-report/summary.json").len() < 10_000);
}

#[test]
fn runs_of_waive_on_one_file_take_turns() {
    let desk = Desk::new();
    desk.run(&["check", &project("sample-data/registry.csv")]).exits(1);
    let waive =
        |reason: &str| desk.run(&["waive", "audit-report", "--all", "--reason", reason, "-o", "w.csv"]);
    std::thread::scope(|scope| {
        for reason in ["one", "two", "three", "four", "five", "six"] {
            scope.spawn(|| waive(reason).exits(0).prints("Added 50 waivers"));
        }
    });
    assert_eq!(desk.read("w.csv").lines().count(), 1 + 6 * 50);
    assert_eq!(desk.path("").read_dir().unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_new_file_is_private_and_a_killed_run_leaves_no_readable_copy() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    let mode = |name: &str| desk.path(name).metadata().unwrap().permissions().mode() & 0o777;
    let waive = |limit: &str, reason: &str| {
        let script = format!(
            "umask 022; ulimit -c 0; {limit} exec \"$0\" waive audit-report --all --reason $1 -o w.csv"
        );
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_idn-audit"), reason]).current_dir(desk.path(""));
        command.output().unwrap().status.code()
    };
    desk.run(&["check", &project("sample-data/registry.csv")]).exits(1);
    assert_eq!((waive("", "first"), mode("w.csv")), (Some(0), 0o600));

    std::fs::set_permissions(desk.path("w.csv"), PermissionsExt::from_mode(0o640)).unwrap();
    let earlier = desk.read("w.csv");
    // Past the size limit the system kills the process.
    assert_eq!((waive("ulimit -f 2;", "second"), desk.read("w.csv")), (None, earlier));
    assert_eq!(mode(".w.csv.idn-audit-work/new"), 0o700);
    assert_eq!((waive("", "third"), mode("w.csv")), (Some(0), 0o640));
    assert_eq!(desk.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn the_manuals_three_months_end_as_it_says() {
    let manual = std::fs::read_to_string(project("docs/periodic-audits.md")).unwrap();
    let desk = Desk::new();
    for (month, holder) in [("january", "B"), ("february", "B"), ("march", "C")] {
        desk.write(&format!("{month}.csv"), named(&format!("domain,registrant\nONE,A\nTWO,{holder}\n")));
    }
    let mut told = Vec::new();
    for (command, exit) in manual.lines().filter_map(|line| line.split_once("# exit ")) {
        let words = shlex::split(command).unwrap();
        told.push(
            desk.run(&words[1..].iter().map(String::as_str).collect::<Vec<_>>()).exits(exit.parse().unwrap()),
        );
    }
    let [_, _, february, march, _, again] = &told[..] else { panic!("the example has six commands") };
    assert!(!february.err.contains("warning") && march.err.contains("rule 1: its `registrant`"));
    assert!(again.err.contains("waivers.csv:2: ") && again.err.contains("is unused"));
}
