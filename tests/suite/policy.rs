//! Policies: several tables, variant zones and reserved labels as one profile.

use std::collections::BTreeSet;

use fastrand::Rng;
use idn_audit::{Profile, Status};

use crate::collisions::{colliding_pairs, cyrillic_table, random_labels};
use crate::corpus::{keyed, path, tsv};
use crate::profile::engine::random_table;
use crate::support::{Desk, KAF, KEHEH, Run, ace, lgr, project, table};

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
fn names_that_collide_across_variant_zones_belong_to_the_oldest_ones_holder() {
    let policy = format!("variant_zones = [['a', 'b']]\n{ARABIC}{CYRILLIC}");
    let dump = format!(
        "domain,registrant,created\n{KAF}.a,B,2020-01-01\n{KAF}.b,A,2010-01-01\n{KAF}.c,C,2000-01-01\n\
         بيت.a,A,\nبيت.b,A,\nсор.a,A,\ncop.b,B,\ncap.a,A,\ncap.b,B,\n"
    );
    let desk = audit(&policy, &dump);
    let expected = [
        "cap.b cap.a variant-zones".to_owned(),
        format!("{KAF}.a {KAF}.b variant-zones"),
        format!("{}.a cop.b variant-zones", ace("сор")),
    ];
    assert_eq!(desk.columns("findings", &["domain", "related_domain", "rule"]), expected);
    assert_eq!(desk.table("clusters"), []);

    // An old name does not excuse a new collision.
    for (date, states) in [("2015-01-01", ["new"; 3]), ("2021-01-01", ["new", "exempt", "new"])] {
        desk.run(&["check", "input", "-p", "rules/policy.toml", "--exempt-before", date]).exits(1);
        assert_eq!(desk.columns("findings", &["state"]), states);
    }
}

#[test]
fn reserved_labels_come_in_three_forms_and_reserve_their_variants() {
    let xml = format!(
        "<registry><record><name>Book</name><label1>{KAF}</label1><label2>cop</label2></record></registry>"
    );
    for list in ["# Ours\nكتاب\nCOP\n".to_owned(), format!("label,reason\n{KAF},\"a, b\"\ncop,\n"), xml] {
        let desk = desk_with(&format!("reserved = ['list']\n{ARABIC}{CYRILLIC}"));
        desk.write("rules/list", list).write("waivers.csv", format!("domain,rule\n{KAF}.a,reserved-name\n"));
        let dump = format!("{KAF}.a\n{KEHEH}.b\nсор.a\ncop.b\nبيت.a\n");
        desk.check(dump, &["-p", "rules/policy.toml", "--waivers", "waivers.csv"]).exits(1);
        let mut found = desk.table("findings");
        found.retain(|finding| finding["rule"] == "reserved-name");
        let states: Vec<_> =
            found.iter().map(|finding| (&finding["u_label"][..], &finding["state"][..])).collect();
        assert_eq!(states, [("کتاب", "new"), ("كتاب", "exempt"), ("сор", "new")]);
        assert_eq!(found[2]["message"], "It collides with the label cop, which list reserves.");
    }
}

fn with_reserved(entry: &str, list: &str) -> Run {
    let desk = desk_with(&format!("reserved = [{entry}]\n{ARABIC}"));
    desk.write("rules/list", list).check(KAF, &["-p", "rules/policy.toml"])
}

#[test]
fn a_reserved_list_is_read_as_people_write_it() {
    for list in [
        "kind,label\nbook,كتاب\n",
        "name,a-label\nbook,كتاب\n",
        "1,بيت\n2,كتاب\n",
        "كتاب,Reserved\nnic,Blocked\n",
        "nic,reserved\nكتاب,reserved\n",
        "<registry><record><label><!-- book -->كتاب</label></record></registry>",
        "1. بيت\n2. كتاب\n",
        "١- كتاب\n",
        "كِتَاب\n",
        "كتـــاب\n",
        "www.كتاب.example\n",
        "Reserved names of 2026\n\nlabel;reason\nكتاب;محجوز\n",
    ] {
        with_reserved("'list'", list).exits(1).prints("rule-violation");
    }
    let both = "English,Arabic\nbook,كتاب\n";
    assert_eq!(with_reserved("{ file = 'list', columns = ['Arabic'] }", both).exits(1).err, "");
    with_reserved("{ file = 'list', columns = ['Persian'] }", both).exits(2).tells("Persian");
}

#[test]
fn no_entry_of_a_reserved_list_reserves_nothing_in_silence() {
    for (list, doubt) in [
        ("English,Arabic\nbook,كتاب\n", "list:2: column 2 (\"Arabic\") has IDNs"),
        ("بيت,\nملك,\n,كتاب\n", "list:3: column 2"),
        ("بيت,كتاب\n", "list:1: column 2"),
        ("ملك\nبيت،كتاب\n", "list:2: "),
        ("بيت؟\n", "is no label or breaks IDNA2008"),
    ] {
        with_reserved("'list'", list).exits(0).tells(doubt);
    }
}

#[test]
fn an_ascii_name_has_one_holder_across_variant_zones() {
    for zones in [["a", "b"], ["ایران", "ايران"]] {
        let [one, other] = zones;
        let dump = format!("domain,registrant\nshop.{one},A\nshop.{other},B\nonly.{one},C\nبيت.{one},D\n");
        let desk = audit(&format!("variant_zones = [['{one}', '{other}']]\n{ARABIC}"), &dump);
        assert_eq!(desk.columns("findings", &["u_label", "rule"]), ["shop variant-zones"]);
        assert_eq!(sorted(desk.columns("labels", &["u_label"])), ["shop", "shop", "بيت"]);
    }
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
fn where_the_registrar_is_the_holder_two_registrars_for_one_name_are_a_finding() {
    let dump = format!("domain,registrar\n{KAF},R\n{KAF},S\n");
    assert_eq!(audit(ARABIC, &dump).table("findings"), []);
    let desk = audit(&format!("same_holder = 'registrar'\n{ARABIC}"), &dump);
    assert_eq!(desk.columns("findings", &["code"]), ["duplicate-name"]);
}

#[test]
fn age_never_excuses_a_transfer_across_variant_zones() {
    let desk = desk_with(&format!("variant_zones = [['a', 'b']]\n{ARABIC}"));
    let options = ["-p", "rules/policy.toml", "--baseline", "audit-report", "--exempt-before", "2015-01-01"];
    for (holder, exit, states) in [("A", 0, ""), ("B", 1, "new"), ("B", 0, "known"), ("A", 0, "")] {
        desk.check(
            format!("domain,registrant,created\n{KAF}.a,A,2010-01-01\n{KAF}.b,{holder},2010-01-01\n"),
            &options,
        )
        .exits(exit);
        assert_eq!(desk.columns("findings", &["state"]).concat(), states);
    }
    assert_eq!(desk.summary()["baseline"]["former_bundles"], serde_json::json!([]));
}

#[test]
fn a_zone_under_a_variant_zone_that_has_no_variant_draws_a_warning() {
    let desk = desk_with(&format!("variant_zones = [['a', 'b']]\n{ARABIC}"));
    desk.check(format!("{KAF}.a\n{KAF}.b\n{KAF}.com.a\n"), &["-p", "rules/policy.toml"])
        .exits(0)
        .tells("the zone com.a lies under");
}

#[test]
fn a_finding_under_a_declared_table_is_unverified_once_the_input_declares_none() {
    let desk = audit(&[ARABIC, BAZAAR].concat(), "domain,table\nپدر,ar\n");
    desk.check("پدر\n", &["-p", "rules/policy.toml", "--baseline", "audit-report"]).exits(0);
    assert_eq!(desk.columns("resolved", &["code", "resolution"]), ["not-in-repertoire unverified"]);
}

#[test]
fn a_migration_warns_of_new_errors_on_names_whose_old_ones_are_waived() {
    let desk = desk_with(&format!("variant_zones = [['a', 'b']]\n{ARABIC}"));
    desk.write("dump", "domain,registrant\nپدر.a,A\nپدر.b,B\n");
    desk.write("waivers.csv", "domain,code\nپدر.a,not-in-repertoire\nپدر.b,not-in-repertoire\n");
    let migrate = [
        "migrate",
        "dump",
        "--from",
        "icann-ar-2021",
        "--to",
        "rules/policy.toml",
        "--waivers",
        "waivers.csv",
    ];
    desk.run(&migrate).exits(0).tells("errors that are not exempt to 1 name");
}

#[test]
fn a_wrong_policy_is_refused_with_its_line() {
    for (policy, line, cause) in [
        (format!("same_holders = 'registrar'\n{ARABIC}"), 1, "same_holders"),
        (format!("same_holder = 'owner'\n{ARABIC}"), 1, "owner"),
        (format!("{ARABIC}zone = ['a']\n"), 4, "zone"),
        (format!("{ARABIC}reserved = ['list']\n"), 4, "reserved"),
        (format!("{ARABIC}{}", ARABIC.replace("'ar'", "'AR'")), 5, "given twice"),
        (ARABIC.replace("icann-ar-2021", "lost.xml"), 3, "lost.xml"),
        (ARABIC.replace("icann-ar-2021", "policy.toml"), 3, "is a policy"),
        (format!("collisions = ['policy.toml']\n{ARABIC}"), 1, "is a policy"),
        (format!("\nreserved = ['lost.txt']\n{ARABIC}"), 2, "lost.txt"),
        (format!("variant_zones = [['a', 'b'],\n['b', 'c']]\n{ARABIC}"), 2, "twice"),
        ("same_holder = 'registrar'\n".to_owned(), 1, "no table"),
    ] {
        let run = desk_with(&policy).check(KAF, &["-p", "rules/policy.toml"]);
        run.exits(2).tells(&format!("rules/policy.toml:{line}: ")).tells(cause);
    }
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
