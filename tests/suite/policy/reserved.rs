//! A policy's lists of reserved labels.

use super::{ARABIC, CYRILLIC, desk_with};
use crate::support::{KAF, KEHEH, Run};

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
    for (list, cause) in [
        ("English,Arabic\nbook,كتاب\n", "list:2: column 2 (\"Arabic\") has IDNs"),
        ("بيت,\nملك,\n,كتاب\n", "list:3: column 2"),
        ("بيت,كتاب\n", "list:1: column 2"),
        ("ملك\nبيت،كتاب\n", "list:2: "),
    ] {
        with_reserved("'list'", list).exits(2).tells(cause).tells("columns = ");
    }
    with_reserved("'list'", "بيت؟\n").exits(0).tells("is no label or breaks IDNA2008");
    // ICANN's own list has an A-label that breaks IDNA2008.
    let tatweel =
        format!("<registry><record><label1>{}</label1></record></registry>", crate::support::ace("بـيت"));
    assert_eq!(with_reserved("'list'", &tatweel).exits(0).err, "");
}
