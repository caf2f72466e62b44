//! Results for each zone, and statements.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Desk, KAF, KEHEH, ace, project};

const POLICY: &str = "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n";
const ZONE: &str = "$ORIGIN example.\n@ SOA ns.nic.test. host.nic.test. 2027010100 1 1 1 1\n";

fn without_markup(html: &str) -> String {
    let pieces = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    pieces.collect::<String>().replace("&#x27;", "'").replace("&#x2f;", "/")
}

/// Each check of a page by its title, as `result: details`.
fn checks_in(page: &str) -> BTreeMap<String, String> {
    let table = page.split_once("class=\"checks\"").unwrap().1.split_once("</table>").unwrap().0;
    let check = |row: &str| {
        let cells = Vec::from_iter(row.split("<td>").skip(1));
        let [title, result, details] =
            [cells[0].split_once("<small>").unwrap().0, cells[1], cells[2]].map(without_markup);
        (title, format!("{}: {}", result.trim(), details.trim()))
    };
    table.split("<tr>").skip(2).map(check).collect()
}

fn page_of(desk: &Desk, zone: &str) -> String {
    desk.run(&["statement", "audit-report", "-o", "out"]).exits(0);
    desk.read(&format!("out/{zone}.html"))
}

/// The checks of the zone `example`.
fn checks(input: &str, policy: Option<&str>, options: &[&str]) -> BTreeMap<String, String> {
    let desk = Desk::new();
    desk.write("policy.toml", policy.unwrap_or_default());
    let profile = if policy.is_some() { "policy.toml" } else { "icann-ar-2021" };
    desk.check(input, &[&["-p", profile, "--fail-on", "never"], options].concat()).exits(0);
    checks_in(&page_of(&desk, "example"))
}

#[track_caller]
fn assert_results(checks: &BTreeMap<String, String>, expected: &[(&str, &str)]) {
    for (title, start) in expected {
        assert!(checks[*title].starts_with(start), "{title}: {}", checks[*title]);
    }
}

fn files(desk: &Desk) -> BTreeSet<String> {
    desk.path("out")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

/// Every value that a statement may not have contains `secret`.
fn random_dump(rng: &mut Rng, zones: &[&str]) -> String {
    let mut dump = "domain,registrant,registrar,name_servers,idnTableId,created\n".to_owned();
    let letters = Vec::from_iter("كکيیهةابپ1١".chars());
    for _ in 0..rng.usize(50..200) {
        let label = match rng.u8(..12) {
            0 => "книга".to_owned(),
            1 => "plain".to_owned(),
            _ => (0..rng.usize(2..4)).map(|_| rng.choice(&letters).unwrap()).collect(),
        };
        let zone = rng.choice(zones).unwrap();
        let mut value = |kind: &str, share: u8| match rng.u8(..share) {
            own @ ..3 => format!("{kind}{own}.secret.test"),
            _ => String::new(),
        };
        let cells = [value("holder", 4), value("registrar", 3), value("ns", 4), value("table", 40)].join(",");
        dump += &format!("{label}.{zone},{cells},201{}-01-01\n", rng.u8(..10));
    }
    dump + "ascii.invalid,holder0.secret.test,,,,\n"
}

fn sum(values: impl Iterator<Item = Value>) -> u64 {
    values.map(|value| value.as_u64().unwrap_or_default()).sum()
}

fn assert_zones_add_up(desk: &Desk) {
    let (summary, labels) = (desk.summary(), desk.table("labels"));
    let zones = summary["zones"].as_array().unwrap();
    for (place, profile) in summary["profiles"].as_array().unwrap().iter().enumerate() {
        let total = |pointer: &str| {
            sum(zones.iter().filter_map(|zone| zone["profiles"][place].pointer(pointer).cloned()))
        };
        for group in ["verdict", "findings"] {
            for (key, count) in profile[group].as_object().unwrap() {
                assert_eq!(total(&format!("/{group}/{key}")), *count, "{key}");
            }
        }
        for (code, count) in profile["code"].as_object().unwrap() {
            let by_state = ["new", "known", "exempt"].map(|state| total(&format!("/code/{code}/{state}")));
            assert_eq!(by_state.iter().sum::<u64>(), *count, "{code}");
        }
        for key in ["out_of_scope", "clusters_with_unknown_holder", "conflicts_by_name_servers"] {
            assert_eq!(total(&format!("/{key}")), profile[key], "{key}");
        }
        for zone in zones {
            let own =
                labels.iter().filter(|row| zone["zone"] == row["zone"] && profile["name"] == row["profile"]);
            assert_eq!(own.filter(|row| row["a_label"].starts_with("xn--")).count(), zone["idns"]);
        }
    }
}

#[test]
fn the_zones_add_up_to_the_totals_and_no_holder_path_or_other_zone_reaches_a_statement() {
    let zones = ["example", "test", "co.localhost"];
    let mut results = BTreeSet::new();
    for seed in 0..4 {
        let (mut rng, desk) = (Rng::with_seed(seed), Desk::new());
        let policy = format!("variant_zones = [['example', 'test']]\nreserved = ['secret.txt']\n{POLICY}");
        desk.write("secret/secret.toml", policy).write("secret/secret.txt", "كب\n");
        let audit = "check secret/dump.csv -p secret/secret.toml -p bazaar-2012 --max-drop 100 --hash-inputs";
        let audit = Vec::from_iter(audit.split(' '));
        let dump = random_dump(&mut rng, &zones);
        desk.write("secret/dump.csv", &dump).run(&[&audit[..], &["-o", "secret/earlier"]].concat()).exits(1);
        let waive =
            "waive secret/earlier --all --code not-in-repertoire --reason secret -o secret/waivers.csv";
        desk.run(&Vec::from_iter(waive.split(' '))).exits(0);
        let kept =
            dump.lines().enumerate().filter(|&(line, _)| line % 3 == 0).map(|(_, row)| format!("{row}\n"));
        let added = random_dump(&mut rng, &zones);
        desk.write("secret/dump.csv", kept.collect::<String>() + added.split_once('\n').unwrap().1);
        desk.run(
            &[&audit[..], &["--baseline", "secret/earlier", "--waivers", "secret/waivers.csv"]].concat(),
        )
        .exits(1);
        assert_zones_add_up(&desk);

        let findings = desk.table("findings");
        for zone in zones {
            let page = page_of(&desk, zone);
            assert!(!page.contains("secret") && page.contains("dump.csv") && page.contains("no longer has"));
            let is_in_zone = |name: &str| name.ends_with(&format!(".{zone}"));
            let across = findings.iter().filter(|row| row["rule"] == "variant-zones");
            let across = across.map(|row| [&row["domain"], &row["related_domain"]]);
            let opponents =
                Vec::from_iter(across.filter(|pair| pair.iter().any(|name| is_in_zone(name))).flatten());
            for name in page.split(['<', '>']).filter(|text| text.starts_with("xn--")) {
                assert!(is_in_zone(name) || opponents.iter().any(|&other| other == name), "{name} in {zone}");
            }
            for row in findings.iter().filter(|row| is_in_zone(&row["domain"]) && row["state"] != "exempt") {
                assert!(page.contains(&format!(">{}<", row["domain"])), "{row:?}");
            }
            results.extend(
                checks_in(&page).into_values().map(|text| text.split(':').next().unwrap().to_owned()),
            );
        }
        assert!(!desk.read("out/invalid.html").contains("secret"));
    }
    assert!(results.contains("failed") && results.contains("not checked"));
}

#[test]
fn each_apex_deposit_and_tld_of_ascii_names_is_a_zone_with_its_own_inputs() {
    let desk = Desk::new();
    desk.write("empty.zone", ZONE.replace("example", "empty"));
    desk.write("dump.csv", "domain,registrant\nplain.invalid,A\nplain.co.test,A\nبيت.co.test,A\n");
    let deposit = project("sample-data/deposits/example_2026-05-03_full_S1_R0.xml");
    desk.run(&["check", "empty.zone", "dump.csv", &deposit, "--hash-inputs", "--fail-on", "never"])
        .exits(0)
        .prints("\nZones\n");
    let summary = desk.summary();
    let inputs = |zone: &Value| {
        let places = zone["inputs"].as_array().unwrap().iter().map(|place| place.as_u64().unwrap() as usize);
        json!([zone["zone"], Vec::from_iter(places.map(|place| &summary["inputs"][place]["path"]))])
    };
    assert_eq!(
        Value::from_iter(summary["zones"].as_array().unwrap().iter().map(inputs)),
        json!([
            ["co.test", ["dump.csv"]],
            ["empty", ["empty.zone"]],
            ["example", [deposit]],
            ["invalid", ["dump.csv"]]
        ])
    );
    let page = page_of(&desk, "empty");
    assert!(page.contains("SOA serial 2027010100") && !page.contains("dump.csv"));
    assert!(checks_in(&page).values().all(|result| result.starts_with("not checked")));
    let of_deposit =
        summary["inputs"].as_array().unwrap().iter().find(|input| input["path"] == deposit).unwrap();
    let page = desk.read("out/example.html");
    for value in [&of_deposit["watermark"], &of_deposit["sha256"], &summary["profiles"][0]["sha256"]] {
        assert!(page.contains(value.as_str().unwrap()), "{value}");
    }
}

#[test]
fn the_terminal_shows_the_worst_twenty_zones_and_the_page_all() {
    let desk = Desk::new();
    let names: String = (10..35).map(|number| format!("بيت.zone{number}\n")).collect();
    let run = desk.check(names + "پدر.zone34\n", &[]).exits(1).prints("and 5 more zones");
    let table = run.out.split_once("\nZones\n").unwrap().1;
    assert!(table.lines().nth(1).unwrap().split_whitespace().eq(["2", "2", "0", "1", "0", "1", "zone34"]));
    let page = desk.read("audit-report/report.html");
    assert!((10..35).all(|number| page.contains(&format!(">zone{number}</th>"))));
    assert!(!desk.check("بيت.example\n", &[]).exits(0).out.contains("Zones"));
}

#[test]
fn the_first_sentence_counts_the_idns_that_no_table_judged() {
    let (desk, names) = (Desk::new(), "بيت.example\nкнига.example\nmünchen.example\n");
    desk.check(names, &[]).exits(0).prints(
        "No findings in 3 names; 2 IDNs outside the profile's scripts were checked only against IDNA2008.\n",
    );
    assert!(!desk.check(names, &["--scope", "idn"]).exits(1).out.contains("outside"));
    desk.check("پدر\nкнига\nxn--0\n", &[])
        .exits(1)
        .prints(". 1 IDN outside the profile's scripts was checked");
}

#[test]
fn a_check_passes_only_if_it_covered_the_whole_zone() {
    let dump = "domain,registrant,name_servers\nكتاب.example,A,ns.test\nکتاب.example,A,ns.test\n";
    let whole = checks(dump, None, &[]);
    assert_eq!(whole.len(), 11);
    for (title, result) in &whole {
        let is_left_out = ["Declared table", "Reserved names", "Variant zones", "Zone against records"];
        assert_eq!(result.starts_with("passed"), !is_left_out.contains(&&title[..]), "{title}: {result}");
    }
    let [holder, servers] = ["One holder for each set of variants", "Variants' name servers"];
    assert_results(
        &checks(&format!("{dump}книга.example,B,\n"), None, &[]),
        &[
            ("IDNA2008", "passed"),
            ("Repertoire", "partly checked: This leaves out 1 IDN that no table judged."),
            (holder, "partly"),
        ],
    );
    assert_results(
        &checks("книга.example\n", None, &[]),
        &[("IDNA2008", "passed"), ("Repertoire", "not checked"), ("Only permitted variants", "not checked")],
    );
    assert_results(
        &checks(&dump.replacen(",A,ns.test", ",,", 1), None, &[]),
        &[(holder, "partly checked: A holder is unknown in 1 set"), (servers, "partly checked")],
    );
    assert_results(
        &checks(&format!("{ZONE}{KAF} NS ns.test.\n{KEHEH} NS ns.test.\n"), None, &[]),
        &[(holder, "not checked: The input lacks the evidence"), (servers, "passed")],
    );
    assert_results(&checks("بيت.example\n", None, &[]), &[(servers, "not checked: The input lacks")]);
}

#[test]
fn a_conflict_does_not_let_a_blocked_variant_pass() {
    let blocking = format!("{POLICY}variants = 'blocked'\n");
    assert_results(
        &checks("domain,registrant\nكتاب.example,A\nکتاب.example,B\n", Some(&blocking), &[]),
        &[
            ("One holder for each set of variants", "failed: 1 open, 0 exempt. First reported 20"),
            ("Only permitted variants", "partly checked"),
            ("Activated variants present", "not checked: Not in the policy"),
        ],
    );
}

#[test]
fn each_rule_of_a_policy_fails_its_own_check_and_a_conflict_across_zones_fails_in_both() {
    let desk = Desk::new();
    let (dump, policy) = (project("sample-data/policy-registry.csv"), project("sample-data/policy.toml"));
    desk.run(&["check", &dump, "-p", &policy, "--exempt-before", "2021-01-01"]).exits(1);
    assert_results(
        &checks_in(&page_of(&desk, &ace("إختبار"))),
        &[
            ("IDNA2008", "passed"),
            ("Repertoire", "failed: 1 open"),
            ("Declared table", "failed: 0 open, 1 exempt"),
            ("Reserved names", "failed: 1 open"),
            ("Variants' name servers", "failed"),
            ("Variant zones", "failed: 1 open"),
        ],
    );
    assert_results(
        &checks_in(&page_of(&desk, &ace("اختبار"))),
        &[
            ("Declared table", "partly checked: No table is declared for 1 IDN."),
            ("Reserved names", "passed"),
            ("Variant zones", "failed: 1 open"),
        ],
    );
}

#[test]
fn a_zone_does_not_pass_whose_label_has_another_holder_in_a_third_variant_zone() {
    let policy = format!("variant_zones = [['example', 'invalid', 'test']]\n{POLICY}");
    let dump = "domain,registrant,created\nبيت.test,A,2010-01-01\nبيت.example,A,2011-01-01\nبيت.invalid,B,2012-01-01\n";
    assert_results(&checks(dump, Some(&policy), &[]), &[("Variant zones", "partly checked: Holders differ")]);
}

#[test]
fn a_check_that_was_skipped_in_whole_or_in_part_says_so() {
    let dump = "domain,registrant\nطب1.example,A\nكتاب.example,A\nکتاب.example,B\n";
    let policy = format!("skip = ['missing-activated-variant', 'variant-conflict']\n{POLICY}");
    assert_results(
        &checks(dump, Some(&policy), &["--skip", "rule-violation/digit-mixing"]),
        &[
            ("Activated variants present", "not checked: Skipped: missing-activated-variant."),
            ("One holder for each set of variants", "not checked: Skipped: variant-conflict."),
            ("The table's rules", "partly checked: Skipped: rule-violation/digit-mixing."),
            ("Repertoire", "passed"),
        ],
    );
}

#[test]
fn a_zone_is_checked_against_its_records_only_where_the_input_has_both() {
    let desk = Desk::new();
    desk.write("dump.csv", "domain,registrant,name_servers\nكتاب.example,A,ns.test\nبيت.test,A,ns.test\n");
    for (stranger, result) in [("", "passed"), ("xn--ygb4ar NS ns.test.\n", "failed: 1 open")] {
        desk.write("example.zone", format!("{ZONE}{KAF} NS ns.test.\n{stranger}"));
        desk.run(&["check", "dump.csv", "example.zone", "--fail-on", "never"]).exits(0);
        let page = page_of(&desk, "example");
        assert!(page.contains("dump.csv") && page.contains("example.zone"));
        assert_results(&checks_in(&page), &[("Zone against records", result)]);
        assert_results(&checks_in(&desk.read("out/test.html")), &[("Zone against records", "not checked")]);
    }
}

#[test]
fn a_statement_of_a_migration_is_of_the_profile_in_force() {
    let desk = Desk::new();
    desk.write("dump", "پدر.example\n").run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
    let page = page_of(&desk, "example");
    assert!(page.contains("Bazaar") && !page.contains("ICANN") && !page.contains("xn--"));
}

#[test]
fn a_statement_lists_a_thousand_names_and_counts_the_rest() {
    let desk = Desk::new();
    desk.check((0..1010).map(|number| format!("پدر{number}.example\n")).collect::<String>(), &[]).exits(1);
    let page = page_of(&desk, "example");
    assert_eq!(page.matches(">xn--").count(), 1000);
    assert!(page.contains("1,010 open") && page.contains("leaves out 10 open findings"));
}

#[test]
fn new_statements_replace_the_earlier_ones_and_no_file_of_the_users() {
    let desk = Desk::new();
    desk.check("بيت.ایران\nبيت.example\n", &[]).exits(0);
    desk.write("out/sent.html", page_of(&desk, "example"));
    desk.run(&["statement", "-o", "out", "--zone", "ایران.", "--from", "<b>NIC"])
        .exits(0)
        .prints("1 statement");
    assert_eq!(files(&desk), ["sent.html", "xn--mgba3a4f16a.html"].map(String::from).into());
    let page = desk.read("out/xn--mgba3a4f16a.html");
    assert!(page.contains("ایران") && page.contains("&lt;b&gt;NIC"));

    desk.run(&["statement", "-o", "out", "--zone", "test"]).exits(2).tells("no zone test; it has example");
    desk.write("out/example.html", "mine")
        .run(&["statement", "-o", "out"])
        .exits(2)
        .tells("is a file of yours");
    desk.check("بيت\n", &[]).exits(0);
    assert!(page_of(&desk, "root").contains("The root zone"));
}

#[test]
fn an_incomplete_or_older_report_is_refused() {
    let desk = Desk::new();
    desk.check(format!("{KEHEH}\na b\n"), &[]).exits(3);
    desk.run(&["statement", "-o", "out"]).exits(2).tells("the report is incomplete");
    desk.run(&["statement", &project("tests/data/report-1"), "-o", "out"]).exits(2).tells("audit again");
    assert!(!desk.path("out").exists());
}
