//! `migrate`.

use std::collections::BTreeMap;

use crate::support::{Desk, KAF, KEHEH, Row, project};

/// Works each name's change out again from two separate audits.
pub fn assert_agrees_with_two_audits(input: &str, from: &str) {
    let [before, after] = [from, "icann-ar-2021"].map(|profile| {
        let desk = Desk::new();
        desk.run(&["check", input, "-p", profile, "--fail-on", "never"]).exits(0);
        let (clusters, findings) = (desk.table("clusters"), desk.table("findings"));
        let rows = desk.table("labels").into_iter().map(|mut row| {
            let mates = clusters
                .iter()
                .find(|cluster| cluster["cluster_id"] == row["cluster_id"])
                .map(|cluster| cluster["domains"].clone());
            let error = findings
                .iter()
                .find(|finding| finding["domain"] == row["domain"] && finding["severity"] == "error");
            row.extend([
                ("mates".into(), mates.unwrap_or_default()),
                ("error".into(), error.map(|error| error["code"].clone()).unwrap_or_default()),
            ]);
            (row["domain"].clone(), row)
        });
        rows.collect::<BTreeMap<String, Row>>()
    });
    let desk = Desk::new();
    let code = desk.run(&["migrate", input, "--from", from]).code;
    let changes = desk.table("changes");
    assert_eq!(
        (changes.len(), code == 1),
        (before.len(), changes.iter().any(|row| row["change"] == "breaks"))
    );
    for row in changes {
        let (old, new) = (&before[&row["domain"]], &after[&row["domain"]]);
        let expected = match (old["error"].as_str(), new["error"].as_str()) {
            ("", "") => (if old["mates"] == new["mates"] { "unchanged" } else { "regrouped" }, ""),
            ("", reason) => ("breaks", reason),
            (reason, "") => ("fixed", reason),
            (_, reason) => ("still_failing", reason),
        };
        assert_eq!((row["change"].as_str(), row["reason"].as_str()), expected, "{row:?}");
        for (short, column) in [("status", "status"), ("index", "index_label"), ("cluster", "cluster_id")] {
            assert_eq!(
                [&row[&format!("{short}_from")], &row[&format!("{short}_to")]],
                [&old[column], &new[column]]
            );
        }
    }
}

#[test]
fn migrating_the_sample_agrees_with_two_audits() {
    for from in ["bazaar-2012", "sap-2012", "saudinic-2010"] {
        assert_agrees_with_two_audits(&project("sample-data/registry.csv"), from);
    }
}

const DUMP: &str = "domain,registrant,registrar,created
ادب,A,R1,2012-01-01
أدب,A,R1,2013-01-01
مكتبة,B,R2,2012-01-01
مكتبه,C,R1,2020-01-01
فكر,D,R2,2012-01-01
ڧكر,D,R2,2013-01-01
شبكة1,E,R2,2012-01-01
كرة,F,R2,2012-01-01
کرة,F,R2,2013-01-01
كره,F,R2,2014-01-01
";

#[test]
fn the_summary_answers_the_planning_questions() {
    let desk = Desk::new();
    let run = desk.write("dump", DUMP).run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
    let run = run
        .prints("breaks 2 of 10 names")
        .prints("1  blocked-variant")
        .prints("2  R1")
        .prints("2 new, 1 merged, 1 split");
    run.prints("against each other: 1, of which 1 new")
        .prints("activate: 2, for 1 name")
        .prints("change: 5.")
        .prints("+allocate-optional would save 1 name");
    let run = desk
        .run(&["migrate", "dump", "--from", "bazaar-2012", "--to", "icann-ar-2021+allocate-optional"])
        .prints("breaks 1 of");
    assert!(!run.out.contains("would save"));
}

#[test]
fn only_a_break_that_is_not_exempt_gives_exit_1() {
    let desk = Desk::new();
    let migrate = |options: &[&str]| {
        desk.write("dump", DUMP).run(&[&["migrate", "dump", "--from", "bazaar-2012"], options].concat())
    };
    migrate(&["--exempt-before", "2015-01-01"]).exits(1);
    migrate(&["--exempt-before", "2021-01-01"]).exits(0).prints("0 of them neither exempt nor known");
    migrate(&["--to", "bazaar-2012"]).exits(0);
}

#[test]
fn a_name_that_leaves_the_scope_is_not_judged_rather_than_fixed() {
    let desk = Desk::new();
    desk.write("old", "U+0061\nU+00E4\n")
        .write("list", "aa\näb\n")
        .run(&["migrate", "list", "--from", "old"])
        .exits(0);
    assert_eq!(
        desk.columns("changes", &["change", "status_from", "status_to"]),
        ["not_judged valid ", "not_judged invalid other_script"]
    );
}

#[test]
fn a_capped_count_of_variants_is_not_given_as_exact() {
    let arguments = ["migrate", "-", "--from", "sap-2012", "--to", "icann-ar-2021+activate-reachability"];
    Desk::new().pipe(&arguments, "كي".repeat(8)).prints("Variants to activate: at least 100");
}

#[test]
fn a_name_that_passes_only_because_the_primary_changed_says_so() {
    let desk = Desk::new();
    // The older name is the primary until KEHEH leaves the repertoire.
    desk.write("dump", "domain,registrant,created\nکتاب,A,2012-01-01\nكتاب,B,2013-01-01\n");
    desk.run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
    assert_eq!(
        desk.columns("changes", &["change", "verdict_from", "verdict_to", "related_domain"]),
        [format!("breaks conflict conflict {KAF}"), format!("fixed conflict conflict {KEHEH}")]
    );
    assert!(desk.columns("changes", &["message"])[1].contains("only because the primary changed"));
}

#[test]
fn an_option_saves_as_many_names_as_a_migration_with_it_shows() {
    use idn_audit::{Change, Options, Profile};

    let (mut rng, desk, mut saved) = (fastrand::Rng::with_seed(18), Desk::new(), 0);
    let load = |name: &str| Profile::load(name).unwrap();
    for (from, to) in
        [("bazaar-2012", "icann-ar-2021"), ("sap-2012", "icann-arab-2024"), ("icann-ar-2021", "bazaar-2012")]
    {
        let (from, target) = (load(from), load(to));
        let mut csv = String::from("domain,registrant\n");
        for _ in 0..400 {
            let label = crate::support::random_label(&mut rng, &[&target], 3);
            for spelling in [crate::support::respell(&mut rng, &target, &label), label] {
                csv += &format!(
                    "{}.example,{}\n",
                    String::from_iter(spelling),
                    rng.choice(["A", "A", "B", ""]).unwrap()
                );
            }
        }
        let inputs = [desk.write("names.csv", csv).path("names.csv")];
        let plan = |to: &Profile| {
            idn_audit::migrate(&inputs, &from, to, &Options::default(), desk.path("report"))
                .unwrap()
                .1
                .migration
                .unwrap()
        };
        let plain = plan(&target);
        for option in target.choice.as_ref().unwrap().builtin.options {
            let name = format!("{to}+{}", option.name);
            let fewer =
                plain.changes[&Change::Breaks].saturating_sub(plan(&load(&name)).changes[&Change::Breaks]);
            let stated = plain
                .saving_options
                .iter()
                .find(|saving| saving.name == name)
                .map_or(0, |saving| saving.count);
            assert_eq!(stated, fewer, "{name}");
            saved += fewer;
        }
    }
    assert!(saved > 0);
}

#[test]
fn a_table_id_that_only_the_old_policy_offers_counts_as_undeclared() {
    let desk = Desk::new();
    desk.write("old.toml", "[[table]]\nid = 'Arab-1.0'\nprofile = 'bazaar-2012'\n");
    desk.write("new.toml", "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n");
    desk.write("dump", "domain,idnTableId\nبيت.example,arab-1.0\nپدر.example,Arab-1.0\nقمر.example,fa\n");
    desk.run(&["migrate", "dump", "--from", "old.toml", "--to", "new.toml"])
        .exits(1)
        .prints("old table's id: 2.");
    let mut changes = desk.columns("changes", &["u_label", "change", "reason"]);
    changes.sort();
    assert_eq!(
        changes,
        ["بيت unchanged ", "قمر still_failing rule-violation", "پدر breaks not-in-repertoire"]
    );
}
