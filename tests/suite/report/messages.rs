//! What a finding and its notice say of a collision.

use super::notices::read;
use crate::support::{Desk, KAF, lgr};

/// A table of `a`, `s`, `u`, `ß` and `ü`, in which these pairs of code points are variants.
fn latin(pairs: &[[&str; 2]]) -> String {
    let element = |own: &str| {
        let others = pairs.iter().filter(|pair| pair.contains(&own)).flatten().filter(|&&other| other != own);
        let variants: String = others.map(|other| format!("<var cp='{other}' type='blocked'/>")).collect();
        format!("<char cp='{own}'>{variants}</char>")
    };
    lgr(&["0061", "0073", "0073 0073", "0075", "00DF", "00FC"].map(element).concat(), "")
}

const SHARP_S: [&str; 2] = ["00DF", "0073 0073"];
const UMLAUT: [&str; 2] = ["00FC", "0075"];

/// The one finding's message, and the messages of the notices to the registrars of two names.
fn messages(desk: &Desk, [first, second]: [&str; 2], profile: &str) -> [String; 3] {
    let dump =
        format!("domain,registrant,registrar,created\n{first},1,A,2010-01-01\n{second},2,B,2020-01-01\n");
    desk.check(dump, &["-p", profile]).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    let [finding] = desk.columns("findings", &["message"]).try_into().unwrap();
    let notices = read(desk);
    [finding, notices["A"].1[0]["message"].clone(), notices["B"].1[0]["message"].clone()]
}

#[test]
fn a_conflict_gives_the_other_name_its_holder_and_the_first_difference() {
    assert_eq!(
        messages(&Desk::new(), ["كتاب", "کتاب"], "icann-ar-2021")[0],
        format!(
            "Collides with كتاب ({KAF}), which has another registrant: \"2\" here, \"1\" there. They differ at \
             position 1: U+06A9 ARABIC LETTER KEHEH here, U+0643 ARABIC LETTER KAF there."
        )
    );
}

#[test]
fn a_mapped_sequence_is_given_whole_to_the_registry_and_to_both_registrars() {
    let desk = Desk::new();
    desk.write("latin.xml", latin(&[SHARP_S]));
    let sharp = "U+00DF LATIN SMALL LETTER SHARP S";
    // The second pair has one length, so that only the table can line it up.
    for names in [["üssa", "üßa"], ["üssaß", "üßass"]] {
        let [finding, first, second] = messages(&desk, names, "latin.xml");
        assert!(finding.ends_with(&format!("position 2: {sharp} here, U+0073 U+0073 there.")), "{finding}");
        assert!(
            first.contains(&format!("U+0073 U+0073 at position 2, where the other has {sharp}.")),
            "{first}"
        );
        assert!(second.contains(&format!("{sharp} at position 2, where the other has U+0073 U+0073.")));
    }
}

#[test]
fn a_collision_through_tables_that_judged_neither_name_names_them() {
    let desk = Desk::new();
    let tables = [("own", &[][..]), ("sharp", &[SHARP_S]), ("umlaut", &[UMLAUT])];
    let mut policy = "reserved = ['reserved.txt']\n".to_owned();
    for (id, pairs) in tables {
        desk.write(&format!("{id}.xml"), latin(pairs));
        policy += &format!("[[table]]\nid = '{id}'\nprofile = '{id}.xml'\n");
    }
    desk.write("policy.toml", &policy).write("reserved.txt", "usu\n");
    let [finding, notice, _] = messages(&desk, ["ua", "üa"], "policy.toml");
    assert!(finding.ends_with("through the table umlaut, which judged neither of them."), "{finding}");
    assert!(notice.contains("tables: umlaut."), "{notice}");
    let [finding, ..] = messages(&desk, ["uaß", "üass"], "policy.toml");
    assert!(finding.contains("through the tables sharp and umlaut,"), "{finding}");
    desk.check("üsu\n", &["-p", "policy.toml"])
        .exits(1)
        .prints("reserves. They collide through the table umlaut");

    desk.write("policy.toml", policy.replace("own.xml", "umlaut.xml"));
    assert!(messages(&desk, ["ua", "üa"], "policy.toml").iter().all(|message| !message.contains("table")));
}

#[test]
fn an_audit_of_all_labels_finds_hyphens_that_are_reserved_for_prefixes() {
    let desk = Desk::new();
    desk.write("policy.toml", "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n");
    let names = "ab--cd.example\na--bc.example\nabc--d.example\nبيت.example\n";
    desk.check(names, &["-p", "policy.toml"]).exits(0);
    desk.check(names, &["-p", "policy.toml", "--scope", "all"]).exits(1);
    assert_eq!(
        desk.columns("findings", &["domain", "code", "rule"]),
        ["ab--cd.example idna2008 hyphens-third-and-fourth"]
    );
}

#[test]
fn lint_gives_a_few_faults_of_each_kind_and_all_on_request() {
    let desk = Desk::new();
    let rules: String = (0..9).map(|number| format!("<rule name='spare{number}'><any/></rule>")).collect();
    desk.write("table.xml", lgr("<char cp='0061'/><char cp='0041'/>", &rules));
    let few = desk.run(&["profile", "lint", "table.xml"]).exits(1);
    let few = few.prints("and 6 more of this kind, 9 in all").prints("idna2008: ");
    let all = desk.run(&["profile", "lint", "table.xml", "--all"]).exits(1).prints("10 faults in table.xml");
    assert_eq!([few, all].map(|run| run.out.matches("spare").count()), [3, 9]);
}
