//! A registry audited month after month.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Desk, KAF, KEHEH, Run, ace, project};

/// Names with their registrant and date of creation.
struct Registry(BTreeMap<String, (&'static str, &'static str)>);

impl Registry {
    /// A hundred valid names that collide with nothing.
    fn new() -> Self {
        let letters = || "بتثجحخدذرز".chars();
        let labels = letters().flat_map(|first| letters().map(move |second| format!("س{first}{second}")));
        Self(labels.map(|label| (label, ("Z", "2012-01-01"))).collect())
    }

    fn set(&mut self, label: &str, registrant: &'static str, created: &'static str) -> &mut Self {
        self.0.insert(label.to_owned(), (registrant, created));
        self
    }

    fn dump(&self, rows: usize) -> String {
        let rows = self.0.iter().take(rows);
        let rows =
            rows.map(|(label, (registrant, created))| format!("{label}.example,{registrant},{created}\n"));
        "domain,registrant,created\n".to_owned() + &rows.collect::<String>()
    }

    fn whole(&self) -> String {
        self.dump(usize::MAX)
    }

    fn zone(&self) -> String {
        let records = self.0.keys().map(|label| format!("{} NS ns.host.test.\n", ace(label)));
        "$ORIGIN example.\n@ SOA a. b. 1 1 1 1 1\n".to_owned() + &records.collect::<String>()
    }
}

fn monthly(desk: &Desk, input: &str, options: &[&str]) -> Run {
    desk.check(input, &[&["--baseline", "audit-report"], options].concat())
}

#[track_caller]
fn assert_rows(desk: &Desk, table: &str, column: &str, expected: &[&str]) {
    let mut rows = desk.columns(table, &["u_label", column]);
    let mut expected = expected.to_vec();
    rows.sort();
    expected.sort_unstable();
    assert_eq!(rows, expected);
}

#[test]
fn a_year_of_a_registry() {
    let desk = Desk::new();
    let mut registry = Registry::new();
    let month = |input: &str, exit: i32, states: &[&str], resolved: &[&str]| {
        let run =
            monthly(&desk, input, &["--exempt-before", "2015-01-01", "--waivers", "waivers.csv"]).exits(exit);
        assert_rows(&desk, "findings", "state", states);
        assert_rows(&desk, "resolved", "resolution", resolved);
        run
    };
    let waive = |expires: &str| {
        desk.write("waivers.csv", format!("domain,reason,expires\nژاله.example,court,{expires}\n"))
    };

    // January: an old invalid name, a waived one, an old bundle and a conflict.
    waive("2999-01-01");
    registry.set("پدر", "P", "2012-01-01").set("ژاله", "J", "2020-01-01");
    registry.set("كتاب", "A", "2012-01-01").set("کتاب", "A", "2013-01-01");
    registry.set("ملك", "M", "2012-01-01").set("ملک", "N", "2020-01-01");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله exempt", "ملک new"], &[]);
    assert!(
        desk.columns("findings", &["waiver_reason", "waiver_expires"])
            .contains(&"court 2999-01-01T00:00:00Z".into())
    );

    // February: nothing has changed.
    month(&registry.whole(), 0, &["پدر exempt", "ژاله exempt", "ملک known"], &[]);

    // March: an invalid name is added.
    registry.set("گل", "G", "2026-03-01");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله exempt", "ملک known", "گل new"], &[]);

    // April: it is dropped and registered anew.
    registry.set("گل", "G", "2026-04-02");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله exempt", "ملک known", "گل new"], &[]);

    // May: it is dropped for good, and the name in conflict goes to a third holder.
    registry.0.remove("گل");
    registry.set("ملک", "O", "2020-01-01");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله exempt", "ملک new"], &["گل gone"]);

    // June: the waiver expires.
    waive("2020-05-31");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله new", "ملک known"], &[]).tells("is expired");

    // July: half of the old bundle is transferred. Its age does not excuse that.
    registry.set("کتاب", "B", "2013-01-01");
    month(&registry.whole(), 1, &["پدر exempt", "ژاله known", "ملک known", "کتاب new"], &[]);

    // August: the export is cut.
    let all_gone = ["پدر gone", "ژاله gone", "ملک gone", "کتاب gone"];
    month(&registry.dump(10), 3, &[" new"], &all_gone)
        .tells("--max-drop 91")
        .prints("96 of the baseline's 106");

    // September: it is whole again, as if August had not been.
    month(&registry.whole(), 0, &["پدر exempt", "ژاله known", "ملک known", "کتاب known"], &[]);

    // October: a zone stands in for the dump. It has no holders, and no dates to exempt by.
    month(&registry.zone(), 1, &["پدر new", "ژاله known"], &["ملک unverified", "کتاب unverified"]);

    // November: the dump is back, and so are the conflicts.
    month(&registry.whole(), 1, &["پدر exempt", "ژاله known", "ملک new", "کتاب new"], &[]);

    // December: both are settled.
    registry.set("کتاب", "A", "2013-01-01").set("ملک", "M", "2020-01-01");
    month(&registry.whole(), 0, &["پدر exempt", "ژاله known"], &["ملک fixed", "کتاب fixed"]);
    assert_eq!(desk.summary()["baseline"]["former_bundles"], serde_json::json!([]));
}

#[test]
fn a_drop_counts_from_20_names_and_by_its_share() {
    let registry = Registry::new();
    let desk = Desk::new();
    desk.check(registry.whole(), &["-o", "whole"]).exits(0);
    let check = |rows, options: &[&str]| {
        desk.check(registry.dump(rows), &[&["--baseline", "whole"], options].concat())
    };
    assert!(!check(81, &["--max-drop", "0"]).exits(0).err.contains("missing"));
    check(80, &["--max-drop", "20"])
        .exits(0)
        .tells("20 of the baseline's 100 IDNs")
        .prints("(20%) are missing");
    assert_eq!(check(80, &["--fail-on", "never"]).exits(3).first_hint(), ["--max-drop", "20"]);
    check(50, &["--max-drop", "10", "--max-drop", "50"]).exits(0);
    for (idns, code) in [(4, 0), (5, 3)] {
        desk.check(registry.dump(idns), &["-o", "few"]).exits(0);
        desk.check(registry.dump(0) + "plain.example,A\n", &["--baseline", "few"]).exits(code);
    }
    check(1, &["--max-drop", "100"]).exits(0);
    check(1, &["--max-drop", "101"]).exits(2).tells("0 to 100");
}

#[test]
fn a_baseline_of_several_row_groups_and_profiles_is_matched_name_by_name() {
    // PEH is not in the Arabic table, so each name has a finding there.
    let letters = Vec::from_iter("بتثجحخدذرزسشصضطظعغ".chars());
    let label =
        |number: usize| String::from_iter([0, 1, 2].map(|place| letters[number / 18usize.pow(place) % 18]));
    let dump = |numbers: std::ops::Range<usize>, is_anew: fn(usize) -> bool| {
        let year = |number| if is_anew(number) { 2020 } else { 2010 };
        let rows = numbers.map(|number| format!("پ{}.example,A,{}-01-01\n", label(number), year(number)));
        "domain,registrant,created\n".to_owned() + &rows.collect::<String>()
    };
    let (desk, profiles) = (Desk::new(), ["-p", "icann-ar-2021", "-p", "saudinic-2010"]);
    monthly(&desk, &dump(0..5000, |_| false), &profiles).exits(1);
    monthly(&desk, &dump(30..5007, |number| number % 100 == 0), &profiles).exits(1);

    let idns = serde_json::json!({"before": 5000, "missing": 30, "added": 7});
    assert_eq!(desk.summary()["baseline"]["idns"], idns);
    let labels_with = |table: &str, column: &str, value: &str| -> BTreeSet<String> {
        let rows = desk.table(table).into_iter();
        let wanted = rows.filter(|row| row["profile"] == profiles[1] && row[column] == value);
        wanted.map(|row| row["u_label"].replace('پ', "")).collect()
    };
    assert_eq!(labels_with("resolved", "resolution", "gone"), (0..30).map(label).collect());
    let new = (100..5000).step_by(100).chain(5000..5007);
    assert_eq!(labels_with("findings", "state", "new"), new.map(label).collect());
}

#[test]
fn incomplete_runs_leave_the_series_as_it_was() {
    let desk = Desk::new();
    let mut registry = Registry::new();
    registry.set("پدر", "P", "2012-01-01");
    let damaged = |registry: &Registry| registry.whole() + ",X,\n";
    monthly(&desk, &damaged(&registry), &[]).exits(3);
    monthly(&desk, &registry.whole(), &[]).exits(1).tells("no complete audit yet");
    registry.set("گل", "G", "2026-03-01");
    for _ in 0..2 {
        monthly(&desk, &damaged(&registry), &[]).exits(3);
    }
    monthly(&desk, &registry.whole(), &[]).exits(1);
    assert_rows(&desk, "findings", "state", &["پدر known", "گل new"]);
    assert_rows(&desk, "resolved", "resolution", &[]);
}

#[test]
fn first_seen_stays_until_a_finding_is_new_again() {
    let desk = Desk::new();
    let stored = project("tests/data/report-1");
    let summary = std::fs::read_to_string(format!("{stored}/summary.json")).unwrap();
    let then =
        serde_json::from_str::<serde_json::Value>(&summary).unwrap()["time"].as_str().unwrap().to_owned();
    let dump = |holder: &str| {
        format!("domain,registrant\n{KAF}.example,A\n{KEHEH}.example,{holder}\nپدر.example,C\n")
    };
    desk.check(dump("B"), &["--baseline", &stored]).exits(0);
    monthly(&desk, &dump("B"), &[]).exits(0);
    assert_eq!(desk.columns("findings", &["first_seen"]), [&then[..]; 2]);
    monthly(&desk, &dump("X"), &[]).exits(1);
    assert_eq!(desk.columns("findings", &["first_seen"]), [desk.summary()["time"].as_str().unwrap(), &then]);
}

#[test]
fn age_excuses_a_conflict_only_if_its_whole_cluster_is_old() {
    let desk = Desk::new();
    let dump = |created: &str| {
        format!("domain,registrant,created\nكرة,A,2010-01-01\nکرة,B,2011-01-01\nكره,A,{created}\n")
    };
    desk.check(dump("2012-01-01"), &["--exempt-before", "2015-01-01"]).exits(0);
    desk.check(dump("2020-01-01"), &["--exempt-before", "2015-01-01"]).exits(1);
}

#[test]
fn no_column_that_may_narrow_a_waiver_is_passed_over() {
    let desk = Desk::new();
    let check = |header: &str, rows: &[&str]| {
        let rows: String = rows.iter().map(|row| format!("پدر,{row}\n")).collect();
        desk.write("w.csv", format!("domain,{header}\n{rows}")).check("پدر\n", &["--waivers", "w.csv"])
    };
    for header in ["expiry", "Valid Until", "end_date", "Deadline (UTC)"] {
        check(header, &["2020-01-01"]).exits(1).tells("is expired");
        check(header, &["2100-01-01"]).exits(0);
    }
    for header in ["Finding Code", "finding", "kind"] {
        check(header, &["idna2008"]).exits(1).tells("its `code` does not match");
        check(header, &["not-in-repertoire"]).exits(0);
    }
    check("rule", &["digit-mixing"]).exits(1);
    check("expires,expires_too", &["2100-01-01,2020-01-01"]).exits(1).tells("is taken as `expires`");
    check("registrnat", &["A"]).exits(0).tells("if it means `registrant`");
    check("jusqu'au", &["2020-01-01"]).exits(0).tells("holds dates");
}

#[test]
fn a_waiver_expires_on_a_date_as_a_spreadsheet_saves_it() {
    let desk = Desk::new();
    let expires = |dates: &[&str], options: &[&str]| {
        let rows: String = dates.iter().map(|date| format!("پدر,{date}\n")).collect();
        desk.write("w.csv", format!("domain,expires\n{rows}"));
        let run = desk.check("پدر\n", &[&["--waivers", "w.csv"], options].concat());
        if run.code == 0 {
            desk.columns("findings", &["waiver_expires"])[0][..10].to_owned()
        } else {
            run.err
        }
    };
    for date in ["30/06/2097", "6/30/2097", "30.06.2097", "30-Jun-2097", "72136", "2097-06-30 00:00:00"] {
        assert_eq!(expires(&[date], &[]), "2097-06-30", "{date}");
    }
    assert_eq!(expires(&["01/02/2097", "13/01/2020"], &[]), "2097-02-01");
    assert_eq!(expires(&["01/02/2097"], &["--date-format", "mdy"]), "2097-01-02");
    assert_eq!(expires(&["31/12/9999"], &[]), "2199-12-31");
    assert!(expires(&["01/02/2097"], &[]).contains("w.csv:2: "));
}

#[test]
fn a_bundle_is_remembered_through_a_deletion_and_a_month_with_no_holders() {
    let dump = |holders: [&str; 3]| {
        let rows =
            ["مكتبة", "مكتبه", "مکتبه"].into_iter().zip(holders).filter(|(_, holder)| *holder != "deleted");
        rows.fold("domain,registrant,created\n".to_owned(), |dump, (name, holder)| {
            dump + &format!("{name},{holder},2010-01-01\n")
        })
    };
    let options = ["--baseline", "audit-report", "--exempt-before", "2015-01-01"];
    let one_holder = ["A", "A", "A"];
    for months in
        [[one_holder, ["A", "A", "B"], ["deleted", "A", "B"]], [one_holder, ["", "", ""], ["A", "A", "B"]]]
    {
        let desk = Desk::new();
        for holders in months {
            desk.check(dump(holders), &options);
        }
        assert!(
            desk.columns("findings", &["code", "state"]).contains(&"variant-conflict new".to_owned()),
            "{months:?}"
        );
    }
}

#[test]
fn a_stray_cell_does_not_hide_a_waivers_expiry_or_code() {
    for (headers, own, other, exit) in [
        ("Granted until", "2020-01-01", "indefinite", 1),
        ("expires,valid thru", ",2020-01-01", ",", 1),
        ("finding", "idna2008", "all", 1),
        ("finding", "all", "idna2008", 0),
        ("amended", "2020-01-01", "2020-01-01", 0),
    ] {
        let desk = Desk::new();
        desk.write("w.csv", format!("domain,{headers}\nپدر,{own}\nبيت,{other}\n"));
        desk.check("پدر\n", &["--waivers", "w.csv"]).exits(exit);
    }
}
