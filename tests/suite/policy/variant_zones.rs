//! Names across the zones that a policy makes variants of each other.

use super::{ARABIC, CYRILLIC, audit, desk_with, sorted};
use crate::support::{KAF, ace};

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
fn second_levels_of_variant_zones_are_variants_of_each_other() {
    let dump = format!("domain,registrant\n{KAF}.com.a,A\n{KAF}.com.b,B\n{KAF}.net.b,C\n{KAF}.b,D\n");
    for table in [ARABIC.to_owned(), format!("{CYRILLIC}zones = ['com.a']\n{ARABIC}")] {
        let desk = audit(&format!("variant_zones = [['a', 'b']]\n{table}"), &dump);
        assert_eq!(desk.columns("findings", &["domain", "rule"]), [format!("{KAF}.com.b variant-zones")]);
    }
}

#[test]
fn an_input_without_any_record_of_a_variant_zone_is_incomplete() {
    let desk = desk_with(&format!("variant_zones = [['a', 'b']]\n{ARABIC}"));
    desk.check(format!("{KAF}.a\n"), &["-p", "rules/policy.toml"])
        .exits(3)
        .tells("variant zone b")
        .tells("SOA");
    for other in ["b. SOA ns. mail. 1 1 1 1 1\n", "plain.b\n"] {
        desk.write("other", other).run(&["check", "input", "other", "-p", "rules/policy.toml"]).exits(0);
    }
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
