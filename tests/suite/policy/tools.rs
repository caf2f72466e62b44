//! A policy in the commands besides `check`, and in the library.

use idn_audit::{Profile, Status};

use super::{ARABIC, BAZAAR, CYRILLIC, desk_with};
use crate::support::{Desk, KAF, KEHEH, lgr, table};

#[test]
fn two_policies_of_one_file_name_can_be_compared_and_migrated_between() {
    let desk = Desk::new();
    desk.write("old/policy.toml", ARABIC).write("list", "كتاب\n").write("input", KAF);
    desk.write("policy.toml", format!("reserved = ['list']\nsame_name_servers = true\n{ARABIC}"));
    desk.run(&["migrate", "input", "--from", "old/policy.toml", "--to", "policy.toml"]).exits(1);
    assert_eq!(desk.columns("changes", &["change"]), ["breaks"]);
    let ids = desk.columns("findings", &["id"]);
    desk.run(&["check", "input", "-p", "policy.toml"]).exits(1);
    assert_eq!(desk.columns("findings", &["id"]), ids);
    let compared = desk.run(&["profile", "compare", "old/policy.toml", "policy.toml"]).exits(0);
    compared.prints("same_name_servers = true").prints(&format!("({KAF})"));
}

#[test]
fn explain_shows_each_tables_verdict_and_whose_mapping_connects_two_labels() {
    let desk = desk_with(&[ARABIC, BAZAAR, CYRILLIC].concat());
    let explain =
        |labels: &[&str]| desk.run(&[&["explain", "-p", "rules/policy.toml"], labels].concat()).exits(0);
    explain(&[KEHEH])
        .prints("Under the table ar: variant_only")
        .prints("Under the table Arab: valid, and this table judges it");
    explain(&["日本"]).prints("No table of the zone (ar, Arab, ru)");
    explain(&["сор", "cop"]).prints("they collide").prints("At 1, the mappings of ru connect them");
    let pair = explain(&[KAF, KEHEH, "--json"]).json();
    assert_eq!(pair[0]["differences"][0]["tables"], serde_json::json!(["ar", "Arab"]));
}

#[test]
fn variants_are_those_of_the_table_that_judges() {
    let desk = desk_with(&[CYRILLIC, ARABIC].concat());
    let variants = |profile| desk.run(&["variants", KAF, "-p", profile]).exits(0).out;
    assert_eq!(variants("rules/policy.toml"), variants("icann-ar-2021"));
    desk.write("rules/policy.toml", format!("{ARABIC}variants = 'blocked'\n"));
    assert_eq!(variants("rules/policy.toml"), variants("icann-ar-2021").replace("allocatable", "blocked"));
}

#[test]
fn a_policy_is_shown_linted_exported_and_judges_through_the_library() {
    let desk = desk_with(&format!("{ARABIC}{CYRILLIC}[[table]]\nid = 'plain'\nprofile = 'plain.xml'\n"));
    desk.write("rules/plain.xml", lgr("<char cp='0430'/><char cp='0061'/><char cp='0441'/>", ""));
    let run = |command| desk.run(&["profile", command, "rules/policy.toml"]);
    run("show").exits(0).prints("ar: icann-ar-2021, in every zone");
    let lint = run("lint").exits(1).prints("are variants under ru, and not under plain");
    assert_eq!(lint.out.matches("not-harmonised").count(), 1);

    let changes = desk.run(&["profile", "compare", "icann-ar-2021", "rules/policy.toml"]).exits(0);
    changes
        .prints("Dispositions that change (0)")
        .prints("Characters gained (7)")
        .prints("Characters lost (0)")
        .prints("Pairs that begin to collide (5)");

    let policy = Profile::load(desk.path("rules/policy.toml").to_str().unwrap()).unwrap();
    let merged = table(&run("export").exits(0).out);
    for label in [KEHEH, "сор", "cop", "مكتبة"] {
        assert_eq!(merged.judge(label).unwrap().index_label, policy.judge(label).unwrap().index_label);
    }
    assert_eq!(
        ["сор", KEHEH, "日本"].map(|label| policy.judge(label).unwrap().status),
        [Status::Valid, Status::VariantOnly, Status::Invalid]
    );
}
