//! A series and a waiver file that release 0.1.0 wrote still open, and exempt what they did.
//!
//! `tests/data/series-1/report` is the third audit of a series that was its own baseline. `waive` wrote
//! `waivers.csv` after the first audit. Before the third, the waiver for گل was taken out of the file, and ملک
//! went to another holder.

use crate::support::{Desk, Run, project, read_table};

fn desk() -> Desk {
    let (desk, stored) = (Desk::new(), project("tests/data/series-1"));
    for entry in walkdir::WalkDir::new(&stored).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(&stored).unwrap();
            desk.write(name.to_str().unwrap(), std::fs::read(entry.path()).unwrap());
        }
    }
    desk
}

fn check(desk: &Desk, options: &[&str]) -> Run {
    desk.run(&[&["check", "registry.csv", "--waivers", "waivers.csv"], options].concat())
}

fn exempt(desk: &Desk, report: &str) -> Vec<String> {
    let findings = read_table(&desk.path(&format!("{report}/findings.parquet"))).into_iter();
    let exempt = findings.filter(|finding| finding["state"] == "exempt");
    let mut labels: Vec<String> = exempt.map(|finding| finding["u_label"].clone()).collect();
    labels.sort();
    labels
}

#[test]
fn the_series_goes_on_with_the_same_findings_exempt() {
    let desk = desk();
    assert_eq!(exempt(&desk, "report"), ["پدر", "کتاب"]);
    for baseline in ["report", "audit-report"] {
        check(&desk, &["--baseline", baseline]).exits(0).tells("does not cover");
        assert_eq!(exempt(&desk, "audit-report"), ["پدر", "کتاب"]);
        assert_eq!(desk.table("resolved"), []);
        assert_eq!(desk.summary()["baseline"]["absent_waivers"][0]["terms"][4], "Board decision");
    }
    desk.run(&["notices", "report", "-o", "notices"]).exits(0).prints("Left out as exempt: 2 findings");
}

#[test]
fn a_waiver_that_the_series_had_lost_is_not_new_when_it_comes_back() {
    let desk = desk();
    check(&desk, &["--baseline", "report"]).exits(0);
    desk.write("registry.csv", desk.read("registry.csv").replace("G,2012", "G,2026"));
    desk.write(
        "waivers.csv",
        "domain,code,reason,expires\nگل.example,not-in-repertoire,Board decision,2099-06-30\n",
    );
    for baseline in ["report", "audit-report"] {
        check(&desk, &["--baseline", baseline, "-o", "next"]).exits(1).tells("rule 3");
    }
}

#[test]
fn a_plain_audit_does_not_overwrite_the_series() {
    check(&desk(), &["-o", "report"]).exits(2).tells("try: --baseline report");
}

#[test]
fn the_waiver_file_exempts_its_findings_and_takes_further_rows() {
    let desk = desk();
    check(&desk, &[]).exits(1);
    assert_eq!(exempt(&desk, "audit-report"), ["ملک", "پدر", "کتاب"]);
    desk.run(&["waive", "report", "--all", "--reason", "Agreed", "-o", "waivers.csv"]).exits(0);
    check(&desk, &["--baseline", "report"]).exits(0);
    assert_eq!(exempt(&desk, "audit-report").len(), 5);
}
