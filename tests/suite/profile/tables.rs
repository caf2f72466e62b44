//! Table formats, their errors, and the `profile` commands.

use idn_audit::Profile;
use idn_audit::internal::profile::export::export;

use super::engine::BUILTINS;
use crate::support::{Desk, assert_agree, each_case, lgr, project, table};

fn index(profile: &Profile, label: &str) -> String {
    profile.judge(label).unwrap().index_label.unwrap()
}

#[test]
fn the_bazaar_rules_as_printed_agree_with_the_option_and_lint_finds_both_typos() {
    let printed = project("tests/data/bazaar-as-printed.txt");
    assert_agree(
        &Profile::load(&printed).unwrap(),
        &Profile::load("bazaar-2012+as-published").unwrap(),
        20_000,
        false,
    );
    let lint = Desk::new().run(&["profile", "lint", &printed]).exits(1);
    let mismatches: Vec<&str> =
        lint.out.lines().filter(|line| line.starts_with("pattern-mismatch")).collect();
    assert_eq!(mismatches.len(), 2);
    assert!(
        ["HEH", "U+0647 is in the pattern", "U+06A7 is among the variants"]
            .iter()
            .all(|text| mismatches[0].contains(text))
    );
    assert!(
        ["KEH", "U+0649 is in the pattern", "U+06A9 is among the variants"]
            .iter()
            .all(|text| mismatches[1].contains(text))
    );
    Desk::new().run(&["profile", "export", &printed]).exits(0).tells("cannot express").tells("U+06A7");
}

#[test]
fn exporting_a_built_in_changes_nothing() {
    for name in BUILTINS {
        let profile = Profile::load(name).unwrap();
        let export = export(&profile.engine.ruleset);
        assert_eq!((&export.losses[..], profile.warnings()), (&[][..], &[][..]));
        assert_agree(&profile, &table(&export.xml), 3000, true);
    }
}

#[test]
fn a_stated_index_is_final_and_its_export_says_so() {
    let profile = table(
        "# code point ; canonical code point ; variant\nU+0061;U+0062;U+0062\nU+0062;U+0062;U+0061\nU+0063;U+0063;U+0061\n",
    );
    assert_eq!(index(&profile, "abc"), "bbc");
    assert!(export(&profile.engine.ruleset).losses.iter().any(|loss| loss.contains("stated as U+0062")));
}

#[test]
fn cores_joining_column_beats_unicodes() {
    let rule = "Pattern: U+0643 | U+06A9\nLook-ahead: {RD}\nIndex: U+0643\nVariants: U+0643, U+06A9";
    let profile = table(&format!("U+0628; U\nU+062A; D\nU+0643; D\nU+06A9; D\n\n{rule}"));
    assert_eq!([index(&profile, "کب"), index(&profile, "کت")], ["کب", "كت"]);
    assert_agree(&profile, &table(&export(&profile.engine.ruleset).xml), 300, true);
}

#[test]
fn row_formats_are_told_apart_and_warn_about_comments() {
    for (text, format, expected) in [
        ("# a comment\nU+0061\nU+0062 # B\nU+0063\n", "one code point a line", "cb"),
        (
            "Reference 1 A book\nVersion 1 20020701\n0061(1);0061(1);\n0062(1);0062(1,2);0061(1),0063\n0063;;\n",
            "RFC 3743",
            "aa",
        ),
        ("U+0061\rU+0062|U+0061:U+0063-U+0063\rU+0063|U+0063\r", "RFC 4290", "ca"),
    ] {
        let profile = table(text);
        assert_eq!((profile.engine.ruleset.meta.format, index(&profile, "cb").as_str()), (format, expected));
        assert_eq!(profile.warnings().concat().contains("comments are not read"), text.contains('#'));
    }
    let ranges = table("U+0030..U+0039\nU+0061 .. U+0063\n");
    assert_eq!((ranges.engine.ruleset.elements.len(), ranges.warnings().len()), (13, 0));
}

#[test]
fn saudinic_rows_are_positional_and_get_the_prose_rules() {
    let profile = table("0628;\n002D;\n0646; 06BA(BM:E)\n");
    let statuses = ["ںب", "بں", "ب--ب"].map(|label| profile.judge(label).unwrap().status.as_str());
    assert_eq!(statuses, ["variant_only", "invalid", "invalid"]);
    assert!(profile.warnings()[0].contains("prose rules"));
}

#[test]
fn a_malformed_table_gets_its_line_and_cause() {
    let rule = |rules: &str| lgr("<char cp='0061'/>", rules);
    let cases = [
("bad hex digit", (lgr("<char cp='00G1'/>", ""), "table:2: \"00G1\" is not a code point")),
("repeated code point", (
            lgr("<char cp='0061'/><range first-cp='0060' last-cp='0062'/>", ""),
            "table:2: U+0061 is listed twice",
        )),
("undefined context", (lgr("<char cp='0061' when='gone'/>", ""), "table:2: the rule \"gone\" is not defined")),
("unknown attribute", (lgr("<char cp='0061' notwhen='r'/>", ""), "table:2: <char> cannot have the attribute \"notwhen\"")),
("unclosed element", (lgr("<char cp='0061'>", ""), "table:2: the XML is malformed")),
("unsupported property", (
            rule("<class name='c' property='Age:6.0'/>"),
            "table:3: the Unicode property \"Age\" is not supported",
        )),
("unknown script", (rule("<class name='c' property='sc:Nope'/>"), "table:3: the Unicode property sc has no value")),
("rule that uses itself", (rule("<rule name='r'><rule by-ref='r'/></rule>"), "table:3: the rule \"r\" is not defined")),
("reversed count", (rule("<rule name='r'><any count='3:2'/></rule>"), "table:3: the count \"3:2\"")),
("anchor in an action", (
            rule("<rule name='r'><anchor/></rule><action disp='invalid' match='r'/>"),
            "table:3: rule \"r\" has an anchor",
        )),
("two anchors", (rule("<rule name='r'><anchor/><anchor/></rule>"), "table:3: rule \"r\" has two anchors")),
("DOCTYPE", (format!("<!DOCTYPE lgr [<!ENTITY a 'b'>]>{}", rule("")), "table: a table may have no DOCTYPE")),
("short code point", ("U+0061\nU+00\n".to_owned(), "table:2: \"U+00\" is not a code point")),
("prose in a list", ("U+0061\nand also b\nU+0063\n".to_owned(), "table:2: ")),
("typo in the first line", ("V+0061\nU+0063\n".to_owned(), "table:1: ")),
("bad SaudiNIC position", ("0646; 06BA(BM:E)\n0643; 06A9(BX:E)\n".to_owned(), "table:2: \"06A9(BX:E)\" is not like")),
("typo in a CORE row", ("U+0061; U\nV+0062; U\nU+0063; U\n".to_owned(), "table:2: ")),
("unknown CORE key", (
            "U+0061; U\n\nPattern: U+0061\nLookahead: $\nAction: reject\n".to_owned(),
            "table:4: \"Lookahead: $\" is inside a rule",
        )),
("unclosed parenthesis", (
            "U+0061; U\n\nPattern: (U+0061\nAction: reject\n".to_owned(),
            "table:3: the pattern has a ( that is not closed",
        )),
("unknown CORE class", ("U+0061; U\n\nPattern: {X}\nAction: reject\n".to_owned(), "table:3: {X} is none of the classes")),
("unknown CORE action", ("U+0061; U\n\nPattern: U+0061\nAction: allow\n".to_owned(), "table:4: the only Action is reject")),
("no action or variants", ("U+0061; U\n\nPattern: U+0061\nIndex: U+0061\n".to_owned(), "table:3: the rule has neither")),
("key without its hyphen", (
            "U+0061; U\n\nLook behind: ^\nPattern: U+0061\nAction: reject\n".to_owned(),
            "table:3: \"Look behind: ^\" is not understood",
        )),
("keys without colons", ("U+0061; U\n\nPattern U+0061\nAction reject\n".to_owned(), "table:3: ")),
("key inside a comment", (
            "U+0061; U\n\nComment: no a Look-behind: ^\nPattern: U+0061\nAction: reject\n".to_owned(),
            "table:3: Look-behind: stands inside",
        )),
("key after the action", (
            "U+0061; U\n\nPattern: U+0061\nAction: reject\nLook-ahead: $\n\nPattern: U+0062\nAction: reject"
                .to_owned(),
            "table:5: Look-ahead: comes after",
        )),
("variants on two lines", (
            "U+0061; U\n\nPattern: U+0061\nIndex: U+0061\nVariants: U+0061,\nU+0062".to_owned(),
            "table:5: the variants end in a comma",
        )),
("no plus sign", ("U+0061; U\n\nU0063;U\n".to_owned(), "table:3: ")),
("no semicolon", ("0646 06BA(BM:E)\n0643; 06A9(BM:E)\n".to_owned(), "table:1: ")),
("lower-case match type", ("0646; 06BA(BM:e)\n".to_owned(), "table:1: \"06BA(BM:e)\" is not like")),
("reversed range", ("063A..0621\n0641\n".to_owned(), "table:1: ")),
("hyphen between code points", ("U+0061-U+0079\n".to_owned(), "table:1: \"U+0061-U+0079\" could be a range")),
("text in a rule", (rule("<rule name='r'>0061</rule>"), "table:3: <rule> cannot hold the text")),
("empty disposition", (rule("<action disp=''/>"), "table:3: the action's disp is empty")),
("look-ahead without anchor", (
            rule("<rule name='r'><look-ahead><end/></look-ahead></rule>"),
            "table:3: the rule \"r\" has a look-behind or look-ahead but no <anchor/>",
        )),
("anchor in a choice", (
            rule("<rule name='r'><look-behind><start/></look-behind><choice><anchor/><any/></choice></rule>"),
            "table:3: the rule \"r\" has a look-behind or look-ahead but no <anchor/>",
        )),
("count in a union", (
            rule("<union name='u'><class count='2'>0061</class><class>0062</class></union>"),
            "table:3: a class inside <union> can have no count",
        )),
("child of an action", (rule("<action disp='valid'><any/></action>"), "table:3: RFC 7940 has no place for <any>")),
("no table at all", ("nothing here".to_owned(), "table: the table lists no code point")),
    ];
    each_case(cases, |(text, expected)| {
        let error = Profile::from_table("table", text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    });
}

#[test]
fn lint_names_each_kind_of_fault() {
    let data = "<char cp='0061'><var cp='0062'/></char><char cp='0062'><var cp='0063'/></char><char cp='0063'/><char cp='2615'/>";
    let desk = Desk::new();
    let run = desk
        .write("t.xml", lgr(data, "<rule name='idle'><class from-tag='none'/></rule>"))
        .run(&["profile", "lint", "t.xml"])
        .exits(1);
    let run = run.prints("asymmetry: U+0061 maps to U+0062").prints("non-transitivity: U+0061 and U+0063");
    run.prints("forbids U+2615").prints("uses the rule idle").prints("empty-class");
    desk.run(&["profile", "lint", "icann-ar-2021"]).exits(0).prints("No faults");
}

#[test]
fn list_show_and_compare_describe_the_built_ins() {
    let desk = Desk::new();
    desk.run(&["profile", "list"]).exits(0).prints("+allocate-optional");
    desk.run(&["profile", "show", "icann-ar-2021"])
        .prints("Repertoire (57)")
        .prints("Only in variants (19)")
        .prints("Variant sets (16)")
        .prints("Actions (10)");
    desk.run(&["profile", "show", "saudinic-2010"]).prints("reconstructed from a damaged scan");
    let run = desk.run(&["profile", "compare", "bazaar-2012", "icann-ar-2021"]).exits(0);
    let (pairs, _) = run.out.split_once("Dispositions that change").unwrap();
    let (begin, cease) = pairs.split_once("cease to collide").unwrap();
    assert!(
        begin.contains("U+067E ARABIC LETTER PEH\n")
            && begin.contains("TEH MARBUTA and U+0647 ARABIC LETTER HEH, as in")
    );
    assert!(cease.contains("U+0641 ARABIC LETTER FEH and U+06A7") && !cease.contains("KEHEH"));
    desk.run(&["profile", "show", "sap-2012+nothing"]).exits(2).tells("has no option");
    desk.run(&["profile", "show", "sap"]).exits(2).tells("neither a file nor one of");
}

#[test]
fn a_sequence_with_no_row_maps_back() {
    let desk = Desk::new();
    desk.write("t.txt", "U+0622|U+0627-U+0627\nU+0627\nU+0628\n");
    desk.check("domain,registrant\nبآب,A\nبااب,B\n", &["-p", "t.txt"]).exits(1);
    assert_eq!(desk.columns("clusters", &["index_label", "verdict"]), ["بآب conflict"]);
    desk.run(&["variants", "بااب", "-p", "t.txt"]).exits(0).prints("\tبآب\tblocked");
}

#[test]
fn lint_finds_variants_whose_indexes_differ() {
    let desk = Desk::new();
    desk.write(
        "t.txt",
        "# code point ; canonical code point\nU+0061;U+0061;U+0062\nU+0062;U+0063;U+0061\nU+0063\n",
    );
    desk.run(&["profile", "lint", "t.txt"]).exits(1).prints("index-mismatch");
    for name in ["bazaar-2012", "sap-2012", "saudinic-2010"] {
        assert!(!desk.run(&["profile", "lint", name]).out.contains("index-mismatch"), "{name}");
    }
}

#[test]
fn compare_tries_the_neighbours_that_a_context_names() {
    let (desk, rest) = (Desk::new(), "<range first-cp='0063' last-cp='007A'/>");
    let pair =
        "<char cp='0061'><var cp='0062' when='r'/></char><char cp='0062'><var cp='0061' when='r'/></char>";
    let rule = "<rule name='r'><look-behind><char cp='007A'/></look-behind><anchor/></rule>";
    desk.write("plain.xml", lgr("<range first-cp='0061' last-cp='007A'/>", ""));
    desk.write("new.xml", lgr(&format!("{pair}{rest}"), rule));
    desk.run(&["profile", "compare", "plain.xml", "new.xml"])
        .exits(0)
        .prints("begin to collide (1)")
        .prints("as in za");
}
