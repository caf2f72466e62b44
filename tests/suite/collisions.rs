//! Clusters by the definition of a collision: variants with different index labels, and partners outside the scope.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use idn_audit::Profile;
use idn_audit::internal::profile::BUILTINS;

use crate::corpus::{keyed, path, tsv};
use crate::profile::engine::random_table;
use crate::profile::plain::Plain;
use crate::support::{Desk, ace, lgr, table};

/// Cyrillic а, с, о and р, which look like Latin letters that only a variant may have.
pub fn cyrillic_table() -> String {
    let pairs = [("0430", "0061"), ("0441", "0063"), ("043E", "006F"), ("0440", "0070"), ("043F", "03C0")];
    let mut data = "<char cp='0436'/><char cp='002D'/>".to_owned();
    for (own, alike) in pairs {
        data += &format!(
            "<char cp='{own}'><var cp='{alike}' type='blocked'/></char>\
             <char cp='{alike}'><var cp='{alike}' type='foreign'/><var cp='{own}' type='blocked'/></char>"
        );
    }
    lgr(&data, "<action disp='invalid' any-variant='foreign'/>")
}

pub fn random_labels(rng: &mut Rng, count: usize) -> BTreeSet<String> {
    let label = |_| (0..rng.usize(1..=3)).map(|_| char::from(*rng.choice(b"aaabbcde").unwrap())).collect();
    (0..count).map(label).collect()
}

/// The pairs that collide by the plain evaluator, and how many of them have different index labels.
pub fn colliding_pairs<'l>(
    profile: &Profile,
    labels: &'l BTreeSet<String>,
) -> (Vec<(&'l str, &'l str)>, usize) {
    let plain = Plain(&profile.engine.ruleset);
    let points = |label: &str| Vec::from_iter(label.chars());
    let indexes: BTreeMap<&str, String> =
        labels.iter().map(|label| (&label[..], plain.index(&points(label)))).collect();
    let mut pairs = Vec::new();
    let mut loose = 0;
    for (&one, index) in &indexes {
        let variants = plain.variants(&points(one));
        for (&other, other_index) in &indexes {
            if index == other_index || variants.contains_key(&points(other)) {
                pairs.push((one, other));
                loose += usize::from(index != other_index);
            }
        }
    }
    (pairs, loose)
}

/// The sorted sets that pairs of different labels connect, found without the audit's own union-find.
fn connected<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<Vec<&'a str>> {
    let mut sets = Vec::<BTreeSet<&str>>::new();
    for (one, other) in pairs.filter(|(one, other)| one != other) {
        let touched = sets.extract_if(.., |set| set.contains(one) || set.contains(other));
        let joined = touched.flatten().chain([one, other]).collect();
        sets.push(joined);
    }
    sets.into_iter().map(Vec::from_iter).collect()
}

#[test]
fn clusters_equal_those_from_comparing_all_pairs_under_random_tables() {
    let mut rng = Rng::with_seed(11);
    let mut all_loose = 0;
    let desk = Desk::new();
    for _ in 0..40 {
        let xml = random_table(&mut rng);
        let profile = table(&xml);
        let labels = random_labels(&mut rng, 24);
        let (pairs, loose) = colliding_pairs(&profile, &labels);
        all_loose += loose;

        let list: String = labels.iter().map(|label| format!("{label}\n")).collect();
        desk.write("table.xml", &xml)
            .check(format!("domain\n{list}"), &["-p", "table.xml", "--scope", "all", "--fail-on", "never"])
            .exits(0);
        let expected = connected(pairs.iter().copied());
        let expected: BTreeSet<String> = expected.iter().map(|set| format!("[{}]", set.join(", "))).collect();
        assert_eq!(BTreeSet::from_iter(desk.columns("clusters", &["domains"])), expected, "{xml}");

        for _ in 0..10 {
            let [one, other] = [0; 2].map(|_| rng.choice(&labels).unwrap().as_str());
            let comparison = profile.compare(one, other).unwrap();
            let collide = pairs.contains(&(one, other)) || pairs.contains(&(other, one));
            assert_eq!(comparison.collide, collide, "{one} and {other} under {xml}");
        }
    }
    assert!(all_loose > 50, "{all_loose}");
}

/// ж becomes з at the end of a label, and nothing maps back.
fn one_way_table() -> String {
    lgr(
        "<char cp='0430'/><char cp='0436'><var cp='0437' type='blocked' when='last'/></char><char cp='0437'/>",
        "<rule name='last'><anchor/><look-ahead><end/></look-ahead></rule>",
    )
}

#[test]
fn a_cluster_has_the_smallest_index_label_and_each_member_keeps_its_own() {
    let desk = Desk::new();
    desk.write("table.xml", one_way_table());
    desk.check("domain,registrant\nаз,A\nаж,B\nжа,C\nза,D\n", &["-p", "table.xml"]).exits(1);
    assert_eq!(desk.columns("clusters", &["index_label", "size", "verdict"]), ["аж 2 conflict"]);
    assert!(desk.table("labels").iter().all(|row| row["index_label"] == row["u_label"]));
    desk.run(&["explain", "аз", "аж", "-p", "table.xml"]).exits(0).prints("they collide");
    desk.run(&["explain", "за", "жа", "-p", "table.xml"]).exits(0).prints("they do not collide");
}

#[test]
fn a_huge_group_of_loose_variants_is_one_cluster() {
    let rules = "<rule name='anywhere'><anchor/><look-ahead><any count='0+'/></look-ahead></rule>";
    let data = "<char cp='0436'><var cp='0437' type='blocked' when='anywhere'/></char><char cp='0437'/>";
    let label = |bits: u32| String::from_iter((0..12).map(|at| ['ж', 'з'][(bits >> at & 1) as usize])) + "\n";
    let desk = Desk::new();
    desk.write("table.xml", lgr(data, rules));
    desk.check((0..1 << 12).map(label).collect::<String>(), &["-p", "table.xml", "--fail-on", "never"])
        .exits(0);
    assert_eq!(desk.columns("clusters", &["size"]), ["4096"]);
}

#[test]
fn an_ascii_name_gets_a_row_only_beside_an_idn_that_is_not_invalid() {
    let dump = "domain,registrant\nсор.example,A\nCOP.example,B\ncop.test,C\ncap.example,D\n-ар.example,E\n-ap.example,F\n";
    let desk = Desk::new();
    desk.write("table.xml", cyrillic_table());
    desk.check(dump, &["-p", "table.xml"]).exits(1);
    let rows = desk.columns("labels", &["u_label", "status", "index_label", "disposition"]);
    assert_eq!(rows, ["cop other_script cop primary", "-ар invalid -ap ", "сор valid cop blocked"]);
    let conflict = format!("{}.example cop.example variant-conflict", ace("сор"));
    assert!(desk.columns("findings", &["domain", "related_domain", "code"]).contains(&conflict));

    // A stream has to be kept for the second reading.
    let from_file = desk.audit();
    desk.pipe(&["check", "-", "-p", "table.xml"], dump).exits(1);
    assert_eq!(desk.audit(), from_file);
    assert_eq!(desk.summary()["records"], 6);
}

#[test]
fn an_ascii_partner_in_a_zone_brings_its_name_servers() {
    let zone = format!(
        "$ORIGIN example.\ncap NS a.test.\ncop NS a.test.\ncop NS b.test.\n{} NS c.test.\n",
        ace("сор")
    );
    let desk = Desk::new();
    desk.write("table.xml", cyrillic_table()).check(zone, &["-p", "table.xml"]).exits(1);
    assert_eq!(
        desk.columns("labels", &["u_label", "name_servers"]),
        ["cop [a.test, b.test]", "сор [c.test]"]
    );
}

#[test]
fn an_older_idn_is_the_primary_beside_an_idn_of_another_script() {
    let desk = Desk::new();
    desk.write("table.xml", cyrillic_table());
    desk.check(
        "domain,registrant,created\nпп,A,2010-01-01\nππ,B,2020-01-01\nωω,C,2020-01-01\n",
        &["-p", "table.xml"],
    )
    .exits(1);
    let rows = desk.columns("labels", &["u_label", "status", "index_label"]);
    assert_eq!(rows, ["ππ other_script ππ", "ωω other_script ", "пп valid ππ"]);
    assert_eq!(desk.columns("findings", &["u_label", "code"]), ["ππ variant-conflict"]);
}

#[test]
fn a_partner_that_is_still_registered_is_not_gone() {
    let desk = Desk::new();
    desk.write("table.xml", cyrillic_table());
    desk.check("domain,registrant\nсор,A\ncop,B\n", &["-p", "table.xml"]).exits(1);
    desk.write("table.xml", cyrillic_table().replace("0063", "04AB"));
    desk.check("domain,registrant\nсор,A\ncop,B\n", &["-p", "table.xml", "--baseline", "audit-report"])
        .exits(0);
    assert_eq!(desk.columns("resolved", &["code", "resolution"]), ["variant-conflict fixed"]);
}

#[test]
fn under_the_built_ins_no_ascii_name_can_be_a_partner() {
    for builtin in BUILTINS {
        assert!(!Profile::load(builtin.name).unwrap().may_collide_with_ascii(), "{}", builtin.name);
    }
    assert!(table(&cyrillic_table()).may_collide_with_ascii());
}

corpus_tests! {
    fn the_expected_pairs_collide_or_do_not() {
        let rows = tsv(&path("expected/variant-pairs.tsv"));
        for rows in rows.chunk_by(|a, b| a["lgr"] == b["lgr"]) {
            let file = path(&format!("lgr/{}.xml", rows[0]["lgr"]));
            let profile = Profile::load(&file).unwrap();
            // Each pair has a zone to itself, so that no third label connects it.
            let names = |number: usize| ["label", "other"].map(|column| format!("{}.z{number}", rows[number][column]));
            let desk = Desk::new();
            desk.check((0..rows.len()).flat_map(names).collect::<Vec<_>>().join("\n"), &["-p", &file, "--fail-on", "never"]).exits(0);
            let labels = keyed(desk.table("labels"), "domain");
            for (number, row) in rows.iter().enumerate() {
                let explained = profile.collide(&row["label"], &row["other"]).unwrap();
                let clustered = !labels[&names(number)[0]]["cluster_id"].is_empty();
                assert_eq!([clustered, explained], [row["collide"] == "yes"; 2], "{row:?}");
            }
        }
    }

    fn the_cases_of_hidden_collisions_give_a_conflict() {
        for (input, profile) in [
            ("sinhala", "lgr/und-Sinh.xml"),
            ("devanagari", "lgr/und-Deva.xml"),
            ("one-way", "cases/tables/one-way.xml"),
            ("ascii-partner", "lgr/iu-Cans.xml"),
            ("greek-partner", "lgr-sets/und-Cyrl-full-variant-set.xml"),
        ] {
            let desk = Desk::new();
            desk.run(&["check", &path(&format!("cases/tables/{input}.csv")), "-p", &path(profile)]).exits(1);
            assert!(desk.columns("findings", &["code"]).contains(&"variant-conflict".to_owned()), "{input}");
        }
        let desk = Desk::new();
        desk.run(&["check", &path("cases/tables/index-decides.csv"), "-p", "bazaar-2012", "--fail-on", "never"]).exits(0);
        assert_eq!(desk.columns("labels", &["cluster_id"]), ["", ""]);
    }
}
