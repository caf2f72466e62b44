//! Policies: several tables, variant zones and reserved labels as one profile.

mod reserved;
mod tools;
mod variant_zones;

use std::collections::BTreeSet;

use fastrand::Rng;
use idn_audit::Profile;

use crate::collisions::{colliding_pairs, cyrillic_table, random_labels};
use crate::corpus::{keyed, path, tsv};
use crate::profile::engine::random_table;
use crate::support::{Desk, KAF, KEHEH, ace, each_case, project, table};

const ARABIC: &str = "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n";
const BAZAAR: &str = "[[table]]\nid = 'Arab'\nprofile = 'bazaar-2012'\n";
const CYRILLIC: &str = "[[table]]\nid = 'ru'\nprofile = 'cyrillic.xml'\n";

fn desk_with(policy: &str) -> Desk {
    let desk = Desk::new();
    desk.write("rules/policy.toml", policy).write("rules/cyrillic.xml", cyrillic_table());
    desk
}

fn audit(policy: &str, dump: &str) -> Desk {
    let desk = desk_with(policy);
    desk.check(dump, &["-p", "rules/policy.toml", "--fail-on", "never"]).exits(0);
    desk
}

fn sorted(mut rows: Vec<String>) -> Vec<String> {
    rows.sort();
    rows
}

#[test]
fn a_name_is_judged_by_its_declared_table_else_the_first_that_takes_it_else_the_nearest() {
    let dump =
        "domain,table\nبيت.a,\nبيت.b,ARAB\nبيت.c,fa\nکتاب.a,\nپدر.a,\nپدر.b,ar\nپدرـ.a,\nжа.a,\n日本.a,\n";
    let desk = audit(&[ARABIC, BAZAAR, CYRILLIC].concat(), dump);
    let expected = [
        "a жа ru valid",
        "a بيت ar valid",
        "a پدر Arab valid",
        "a پدرـ Arab invalid",
        "a کتاب Arab valid",
        "a 日本  invalid",
        "b بيت Arab valid",
        "b پدر ar invalid",
        "c بيت ar valid",
    ];
    assert_eq!(sorted(desk.columns("labels", &["zone", "u_label", "table", "status"])), expected);
    let findings = desk.columns("findings", &["u_label", "code", "rule"]);
    for expected in ["بيت rule-violation unknown-table", "日本 rule-violation no-table"] {
        assert_eq!(findings.iter().filter(|finding| *finding == expected).count(), 1, "{findings:?}");
    }
}

#[test]
fn a_single_table_ignores_the_declared_one() {
    let desk = Desk::new();
    desk.check("domain,idnTableId\nبيت,fa\n", &[]).exits(0);
    assert_eq!(desk.columns("labels", &["status", "table"]), ["valid "]);
}

#[test]
fn a_table_is_offered_in_its_zones_alone_and_an_absent_zone_draws_a_warning() {
    let desk = desk_with(&format!("{ARABIC}zones = ['example', '.exampel']\n"));
    let run = desk
        .check("بيت.example\nبيت.test\n", &["-p", "rules/policy.toml"])
        .exits(1)
        .tells("the zone exampel");
    assert!(!run.err.contains("the zone example"));
    assert_eq!(desk.columns("findings", &["domain", "rule"]), [format!("{}.test no-table", ace("بيت"))]);
}

#[test]
fn holders_name_servers_and_variants_follow_the_policy() {
    let dump = format!("domain,registrant,registrar,name_servers\n{KAF},A,R,a\n{KEHEH},A,R,b\n");
    let other_registrant = dump.replace("A,R,b", "B,R,a");
    for (policy, dump, expected) in [
        (ARABIC.to_owned(), &dump, "bundle: name-server-mismatch "),
        (format!("same_name_servers = true\n{ARABIC}"), &dump, "bundle: rule-violation same-name-servers"),
        (format!("{ARABIC}variants = 'blocked'\n"), &dump, "blocked: blocked-variant "),
        (ARABIC.to_owned(), &other_registrant, "conflict: variant-conflict "),
        (format!("same_holder = 'registrar'\n{ARABIC}"), &other_registrant, "bundle: "),
    ] {
        let desk = audit(&policy, dump);
        let verdict = desk.columns("clusters", &["verdict"]).concat();
        assert_eq!(format!("{verdict}: {}", desk.columns("findings", &["code", "rule"]).concat()), expected);
    }
}

#[test]
fn where_variants_are_blocked_none_is_missed() {
    assert_eq!(audit(ARABIC, "شبكة1\n").columns("findings", &["code"]), ["missing-activated-variant"]);
    assert_eq!(audit(&format!("{ARABIC}variants = 'blocked'\n"), "شبكة1\n").table("findings"), []);
}

#[test]
fn a_table_that_was_assumed_or_declared_twice_is_told() {
    let blocking =
        format!("{ARABIC}variants = 'blocked'\n[[table]]\nid = 'open'\nprofile = 'icann-ar-2021'\n");
    let message = |table: &str| {
        let desk = audit(&blocking, &format!("domain,table\n{KAF},{table}\n{KEHEH},\n"));
        desk.columns("findings", &["message"]).concat()
    };
    assert!(message("").contains("under the table open it would be permitted"));
    assert!(!message("ar").contains("would be permitted"));
    desk_with(&blocking)
        .check(format!("domain,table\n{KAF},ar\n{KAF},open\n"), &["-p", "rules/policy.toml"])
        .tells("rows declare different tables for 1 name");
}

#[test]
fn a_finding_under_a_declared_table_is_unverified_once_the_input_declares_none() {
    let desk = audit(&[ARABIC, BAZAAR].concat(), "domain,table\nپدر,ar\n");
    desk.check("پدر\n", &["-p", "rules/policy.toml", "--baseline", "audit-report"]).exits(0);
    assert_eq!(desk.columns("resolved", &["code", "resolution"]), ["not-in-repertoire unverified"]);
}

#[test]
fn a_wrong_policy_is_refused_with_its_line() {
    let cases = [
        ("unknown key", (format!("same_holders = 'registrar'\n{ARABIC}"), 1, "same_holders")),
        ("unknown value", (format!("same_holder = 'owner'\n{ARABIC}"), 1, "owner")),
        ("unknown key of a table", (format!("{ARABIC}zone = ['a']\n"), 4, "zone")),
        ("top-level key inside a table", (format!("{ARABIC}reserved = ['list']\n"), 4, "reserved")),
        ("repeated id", (format!("{ARABIC}{}", ARABIC.replace("'ar'", "'AR'")), 5, "given twice")),
        ("missing table file", (ARABIC.replace("icann-ar-2021", "lost.xml"), 3, "lost.xml")),
        ("policy as a table", (ARABIC.replace("icann-ar-2021", "policy.toml"), 3, "is a policy")),
        (
            "policy as a collision table",
            (format!("collisions = ['policy.toml']\n{ARABIC}"), 1, "is a policy"),
        ),
        ("missing reserved list", (format!("\nreserved = ['lost.txt']\n{ARABIC}"), 2, "lost.txt")),
        ("zone in two groups", (format!("variant_zones = [['a', 'b'],\n['b', 'c']]\n{ARABIC}"), 2, "twice")),
        ("no table", ("same_holder = 'registrar'\n".to_owned(), 1, "no table")),
    ];
    each_case(cases, |(policy, line, cause)| {
        let run = desk_with(&policy).check(KAF, &["-p", "rules/policy.toml"]);
        run.exits(2).tells(&format!("rules/policy.toml:{line}: ")).tells(cause);
    });
}

#[test]
fn the_hash_of_a_policy_covers_the_files_that_it_names() {
    let desk = desk_with(&format!("reserved = ['list']\n{CYRILLIC}"));
    let hash = || Profile::load(desk.path("rules/policy.toml").to_str().unwrap()).unwrap().sha256;
    let changes = [
        ("rules/list", "a".to_owned()),
        ("rules/list", "b".to_owned()),
        ("rules/cyrillic.xml", cyrillic_table() + "\n"),
    ];
    let hashes = changes.map(|(file, content)| {
        desk.write(file, content);
        hash()
    });
    assert_eq!(BTreeSet::from(hashes).len(), 3);
}

#[test]
fn every_pair_that_collides_under_one_table_is_in_one_cluster() {
    let mut rng = Rng::with_seed(12);
    let mut checked = 0;
    let desk = desk_with(
        "collisions = ['2']\n[[table]]\nid = 'x'\nprofile = '0'\n[[table]]\nid = 'y'\nprofile = '1'\n",
    );
    // In Cyrillic, so that the names are IDNs.
    let cyrillic =
        |label: &str| ace(&label.chars().flat_map(|c| char::from_u32(c as u32 + 0x3D0)).collect::<String>());
    for _ in 0..25 {
        let tables = [0; 3].map(|_| random_table(&mut rng));
        for (number, xml) in tables.iter().enumerate() {
            desk.write(&format!("rules/{number}"), xml.replace("006", "043"));
        }
        let labels = random_labels(&mut rng, 16);
        let list: String = labels.iter().map(|label| cyrillic(label) + "\n").collect();
        desk.check(list, &["-p", "rules/policy.toml", "--fail-on", "never"]).exits(0);
        let rows = keyed(desk.table("labels"), "domain");
        for xml in &tables {
            let (pairs, _) = colliding_pairs(&table(xml), &labels);
            for (one, other) in pairs.into_iter().filter(|(one, other)| one != other) {
                let ids = [one, other].map(|label| &rows[&cyrillic(label)]["cluster_id"]);
                assert!(
                    !ids[0].is_empty() && ids[0] == ids[1],
                    "{one} and {other} under {xml} among {tables:?}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn the_sample_breaks_each_rule_of_its_policy() {
    let desk = Desk::new();
    let run = desk.run(&[
        "check",
        &project("sample-data/policy-registry.csv"),
        "-p",
        &project("sample-data/policy.toml"),
    ]);
    assert!(!run.exits(1).err.contains("warning"));
    let rules = BTreeSet::from_iter(desk.columns("findings", &["rule"]));
    for rule in ["no-table", "unknown-table", "reserved-name", "same-name-servers", "variant-zones"] {
        assert!(rules.contains(rule), "{rule}");
    }
}

corpus_tests! {
    fn the_generated_registry_has_the_expected_rows_under_both_policies() {
        const CODES: [&str; 4] = ["blocked-variant", "name-server-mismatch", "orphan-variant", "variant-conflict"];
        const RULES: [&str; 5] = ["no-table", "unknown-table", "reserved-name", "same-name-servers", "variant-zones"];
        for name in ["open", "strict"] {
            let desk = Desk::new();
            let file = |name: &str| path(&format!("expected/policy/{name}"));
            desk.run(&["check", &file("registry.csv"), "-p", &file(&format!("{name}.toml"))]).exits(1);
            let mut actual = keyed(desk.table("labels"), "domain");
            let clusters = keyed(desk.table("clusters"), "cluster_id");
            let findings = desk.table("findings");
            for row in tsv(&file(&format!("{name}.tsv"))) {
                let mut found = actual.remove(&row["domain"]).unwrap_or_else(|| panic!("no row for {row:?}"));
                for column in ["verdict", "evidence"] {
                    let value = clusters.get(&found["cluster_id"]).map(|cluster| cluster[column].clone());
                    found.insert(column.to_owned(), value.unwrap_or_default());
                }
                let own = findings.iter().filter(|finding| finding["domain"] == row["domain"]);
                let named = own.filter_map(|finding| {
                    let rule = RULES.into_iter().find(|&rule| rule == finding["rule"]);
                    rule.or(CODES.into_iter().find(|&code| code == finding["code"]))
                });
                found.insert("findings".to_owned(), Vec::from_iter(BTreeSet::from_iter(named)).join(" "));
                found.retain(|column, _| row.contains_key(column));
                assert_eq!(found, row, "{name}");
            }
            assert_eq!(Vec::from_iter(actual.keys()), [""; 0], "{name}");
        }
    }

    fn icanns_common_lgr_sets_a_cyrillic_name_against_its_ascii_look_alike() {
        let mut policy = format!("collisions = ['{}']\n{ARABIC}", path("lgr-sets/common-2022-05-31.xml"));
        for script in ["Latn", "Cyrl"] {
            policy += &format!("[[table]]\nid = '{script}'\nprofile = '{}'\n", path(&format!("lgr/und-{script}.xml")));
        }
        let desk = audit(&policy, "domain,registrant\nсор.example,A\ncop.example,B\ncap.example,C\n");
        let rows = desk.columns("labels", &["u_label", "table", "status", "disposition"]);
        assert_eq!(rows, ["cop Latn valid primary", "сор Cyrl valid blocked"]);
        assert_eq!(desk.columns("findings", &["u_label", "code", "related_domain"]), ["сор variant-conflict cop.example"]);
    }
}
