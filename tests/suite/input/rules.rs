//! The rules by which input is read. A doubt ends in the right result, a refusal or an unreadable record, and
//! the first `try:` line settles it.

use crate::formats::workbooks::xlsx;
use crate::support::{Desk, KAF, KEHEH, each_case, named};

/// The files of a folder, the exit code, a word of the message, the first hint, and the exit code with that hint.
type Doubt<'a> = (&'a [(&'a str, &'a str)], i32, &'a str, &'a str, i32);

fn assert_settled(cases: &[(&str, Doubt)]) {
    each_case(cases.iter().copied(), |(files, code, word, hint, code_with_hint)| {
        let desk = Desk::new();
        files.iter().for_each(|(path, text)| _ = desk.write(&format!("d/{path}"), named(text)));
        let run = desk.run(&["check", "d"]).exits(code).tells(word);
        let last_lines: Vec<&str> = run.err.lines().skip_while(|line| !line.starts_with("try: ")).collect();
        assert_eq!(last_lines.first(), Some(&&*format!("try: {hint}")), "{}", run.err);
        assert!(last_lines.iter().all(|line| line.starts_with("try: ")), "{}", run.err);
        let hint = run.first_hint();
        desk.run(&[vec!["check", "d"], hint.iter().map(String::as_str).collect()].concat())
            .exits(code_with_hint);
    });
}

#[test]
#[rustfmt::skip]
fn a_doubt_about_the_header_or_the_names_is_refused_with_the_option_that_settles_it() {
    assert_settled(&[
        ("no column of names", (&[("a", "thing,owner\nكتاب,A\nکتاب,B\n")], 2, "no column is plainly", "--column domain=thing", 1)),
        ("two columns of names", (&[("a", "from,to,owner\na.test,ONE,A\nb.test,TWO,B\n")], 2, "both", "--column domain=to", 1)),
        ("one header twice", (&[("a", "domain,domain\na.test,ONE\n")], 2, "both", "--column domain=2", 0)),
        ("a row above the header", (&[("a", "ONE,A\ndomain,owner\nTWO,B\n")], 2, "above the header", "--header-line none --column domain='column 1' --column registrant='column 2'", 1)),
        ("a title as wide as the header", (&[("a", "Report,March\ndomain,owner\nONE,A\n")], 2, "above the header", "--header-line 2", 0)),
        ("an unknown Arabic header", (&[("a", "الكيان,السعر\nONE,5\n")], 2, "no header that we know", "--header-line 1", 0)),
        ("a table of totals first", (&[("a", "Registrar,Domains\nAcme,2\n\nDomain,Holder\nONE,A\nTWO,B\n")], 2, "bare words", "--header-line 4", 1)),
        ("topics under domain", (&[("a", "url,domain,owner\nONE,Trade,A\nTWO,Sport,B\n")], 2, "bare words", "--column domain=url", 1)),
        ("brands under name", (&[("a", "name,site,owner\nجرير,ONE,A\nنون,TWO,B\n")], 2, "bare words", "--column domain=site", 1)),
        ("zones under domain", (&[("a", "name,domain,owner\nكتاب,com.sa,A\nکتاب,com.sa,B\n")], 2, "only zones", "--column domain=name --column zone=domain", 1)),
        ("labels without a header", (&[("a", "كتاب,ns1.a.test\nکتاب,ns1.b.test\n")], 2, "no header", "--column domain='column 1'", 0)),
        ("a part that is not named so", (&[("first", "domain,owner\nONE,A\n"), ("second", "TWO,B\n")], 2, "not named as parts", "--column domain='column 1' --column registrant='column 2'", 1)),
        ("contacts with one name each", (&[("a", "domain,owner\nONE,1\n"), ("people", "id,name\n1,علي\n")], 2, "people's names", "--ignore d/people", 0)),
        ("blanks between cells", (&[("a", "domain owner\nONE A\nTWO B\n")], 2, "within other text", "--separator blanks", 1)),
        ("a page of an answer", (&[("a", r#"{"next":2,"hits":[{"domain":"ONE"}]}"#)], 2, "one page", "--sheet hits", 0)),
        ("an array that comes first", (&[("a", r#"{"hits":[{"domain":"ONE"}],"next":2}"#)], 2, "one page", "--sheet hits", 0)),
        ("a bare label beside a name", (&[("a", "domain,owner\nONE,A\nکتاب,B\n")], 2, "--origin", "--origin example", 1)),
        ("a bare label beside an ASCII name", (&[("a", "domain\nplain.test\nکتاب\n")], 2, "--origin", "--origin test", 1)),
        ("bare labels in two files", (&[("a", "domain,owner\nكتاب,A\n"), ("b", "domain,owner\nکتاب,B\n")], 2, "--origin", "--origin .", 1)),
        ("day or month first", (&[("a", "domain,created\nONE,03/04/2013\n")], 2, "several orders", "--date-format dmy", 0)),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_doubt_about_some_records_makes_the_audit_incomplete_until_an_option_settles_it() {
    assert_settled(&[
        ("an empty part", (&[("a", "domain\nONE\n"), ("b", "")], 3, "empty", "--ignore d/b", 0)),
        ("a backslash before a quote", (&[("a", "domain,owner\nONE,\"A \\\"1\\\", Ltd\"\nTWO,B\n")], 3, "backslash", "--escape backslash", 1)),
        ("a backslash before a line end", (&[("a", "domain\tns\towner\nONE\ta.test\\\nb.test\tA\nTWO\t\\N\tB\n")], 3, "backslash", "--escape backslash", 1)),
        ("another zone in the row", (&[("a", "domain,tld\nONE,sa\n")], 3, "not in the zone", "--column zone=none", 0)),
        ("another form of the name", (&[("a", "a_label,u_label\nONE,کتاب.example\n")], 3, "two names", "--ignore u_label", 0)),
        ("another zone in the other form", (&[("a", "a_label,u_label\nONE,كتاب.test\n")], 3, "two names", "--ignore u_label", 0)),
        ("reversed names", (&[("a", "com.كتاب\n")], 3, "reversed", "--reversed yes", 0)),
        ("an A-label in another column", (&[("a", "domain,its twin\nONE,TWO\n")], 3, KEHEH, "--ignore 'its twin'", 0)),
        ("a word under variants", (&[("a", "domain,Blocked Variants\nONE,کتاب، کتآب\n")], 3, KEHEH, "--ignore 'Blocked Variants'", 0)),
        ("a name in an audited zone", (&[("a", "domain,x\nكتاب.lan,see کتاب.lan\n")], 3, KEHEH, "--ignore x", 0)),
        ("two columns with IDNs", (&[("a", "domain,x,y\nONE,TWO,نور.com\n")], 3, KEHEH, "--ignore x --ignore y", 0)),
        ("an IDN as a holder", (&[("a", "domain,owner\nONE,نور.com\nTWO,B\n")], 3, "not audited", "--column registrant=owner", 1)),
        ("an IDN among contacts", (&[("a", "domain,owner\nONE,1\n"), ("b", "user id,wish\n1,wants TWO\n")], 3, KEHEH, "--ignore d/b", 0)),
        ("two customers with one name", (&[("a", "domain,owner,Customer No\nONE,Ali,1\nTWO,Ali,2\n")], 3, "differs within 1 cluster", "--column registrant='Customer No'", 1)),
        ("no holder but a surname", (&[("a", "domain,نام خانوادگی\nONE,الف\nTWO,ب\n")], 3, "differs", "--column registrant='نام خانوادگی'", 1)),
        ("holders in titles", (&[("a", "Owner: Acme\ndomain,ns\nONE,\n"), ("b", "Owner: Noor\ndomain,ns\nTWO,\n")], 3, "differs", "--column registrant=Owner", 1)),
    ]);
}

#[test]
fn what_may_hide_a_name_and_no_option_settles_is_unreadable() {
    let cases = [
        ("spreadsheet errors", ("domain,owner\nONE,A\n#SPILL!,B\n#ЗНАЧ!,C\n", "2 records")),
        ("wrong row count", ("domain,owner\nONE,A\n(9 rows)\n", "counts 9 rows, but has 1")),
        ("cut row", ("domain,owner,created\nONE,A,2020-01-01\nTWO,B", "2 cells")),
        ("IDN in a title", ("Once TWO\ndomain,owner\nONE,A\n", KEHEH)),
        ("two names in a cell", ("domain,owner\nONE,A\n\"b.com,كتاب.com\",B\n", "is a list")),
        ("IDN in a key", (r#"{"shop": "Shop.com", "كتاب": "A"}"#, "a key has an IDN")),
        ("cut zone", ("example. SOA a. b. 1 1 1 1 1\nONE. NS ns.one.te", "no line end")),
    ];
    each_case(cases, |(text, cause)| {
        Desk::new().check(named(text), &[]).exits(3).tells(cause);
    });
}

#[test]
fn a_header_with_dots_or_in_two_rows_keeps_its_holders() {
    for header in [
        "domain,registrant,admin.email",
        "d.domain,d.registrant,d.status",
        ",Registrant,\nDomain,ID,Name",
        "Registrar: Acme,,\nDomain,Owner,Name",
    ] {
        let desk = Desk::new();
        desk.check(named(&format!("{header}\nONE,C1,x\nTWO,C2,x\n")), &[]);
        assert_eq!(desk.columns("labels", &["registrant"]), ["C2", "C1"], "{header}");
    }
}

#[test]
fn an_ordinary_file_draws_no_alarm() {
    for text in [
        "domain,company,address\nONE,شركة الأمل ذ.م.م,ص.ب 12\n",
        "domain,Website,Notes,contact\nONE,https://نور.com/,see TWO,info@نور.com\n",
        "domain,dns\nONE,ns1.xn--mgbh0fb.test\n",
        "domain,shown as,Type of domain,IDN\nONE,كتاب.example,تجاري,نعم\n",
        "domain,also in\nكتاب.مصر,xn--wgbh1c\n",
        "Objekt,Preis\nONE,5\n",
        "Names we hold\nONE # was TWO\n",
        "domain,owner\nكتاب。example,A\nکتاب．example｡,a.\n",
        "domain,owner,Registrant Country Code,owner id type\nONE,Ali,SA,cr\nTWO,ALI,AE,passport\n",
        "domain,registrant_id,customer_id\nONE,C1,1\nTWO,C1,2\n",
        "shop.xn--mgbh0fb\nكتاب.مثال\n",
        r#"{"domains":[{"domain":"ONE"}]}"#,
        "$UNICODE 2008\nexample. SOA a. b. 1 1 1 1 1\nONE. NS a.test.",
        "example. SOA a. b. 1 1 1 1 1\nONE. A 192.0.2.1",
        "example. SOA a. b. 1 1 1 1 1\nONE. MX 1 a ; the last",
    ] {
        let (desk, text) = (Desk::new(), named(text));
        let run = desk.check(&text, &[]);
        assert!(run.code == 0 && !run.err.contains("warning"), "{text}\n{}", run.err);
        assert!(desk.columns("labels", &["a_label"]).contains(&KAF.to_owned()), "{text}");
    }
}

#[test]
fn text_is_utf_8_unless_a_mark_or_the_option_says_otherwise() {
    let (desk, csv) = (Desk::new(), "domain,owner\nسفر.example,A\n");
    let legacy = encoding_rs::ISO_8859_6.encode(csv).0;
    let run = desk.check(&legacy, &[]).exits(2).tells("input:2: the line is not UTF-8");
    assert!(run.err.lines().any(|line| line.contains("iso-8859-6") && line.contains("سفر.example")));
    assert!(run.err.ends_with(
        "try: --encoding windows-1256\ntry: --encoding iso-8859-6\ntry: --encoding windows-1252\n"
    ));
    let other = encoding_rs::ISO_8859_6.encode("domain,owner\nدبي.example,A\n").0;
    assert_eq!(desk.check(other, &[]).exits(2).first_hint(), ["--encoding", "iso-8859-6"]);
    let late =
        ["domain,owner\n".as_bytes(), "a.example,A\n".repeat(50_000).as_bytes(), b"b.example,Jos\xE9\n"]
            .concat();
    desk.check(late, &[]).exits(2).tells("input:50002: the line is not UTF-8");
    desk.check(b"{\"domain\":\"a.example\",\"owner\":\"Jos\xE9\"}\n", &[]).exits(2).tells("not UTF-8");

    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(desk.check(utf16(csv), &[]).exits(2).first_hint(), ["--encoding", "utf-16le"]);
    let marked = utf16(&format!("\u{FEFF}{csv}"));
    for (bytes, options) in [(legacy.to_vec(), &["--encoding", "iso-8859-6"][..]), (marked.clone(), &[])] {
        desk.check(bytes, options).exits(0);
        assert_eq!(desk.columns("labels", &["u_label"]), ["سفر"]);
    }
    for cut in
        [[&marked[..], &utf16("b.example,B")[..21]].concat(), [csv.as_bytes(), b"b.example,\xD8"].concat()]
    {
        desk.check(cut, &[]).exits(3).tells("ends inside a character");
    }
}

#[test]
fn the_text_format_of_databases_has_escapes_and_no_quoting() {
    let (desk, text) =
        (Desk::new(), named("domain\towner\tns\nONE\t\"A\" \\\\ B\ta.test\\nb.test\nTWO\t\\N\t\\N\n"));
    desk.check(text, &["--escape", "backslash"]).exits(0);
    assert_eq!(
        desk.columns("labels", &["registrant", "name_servers"]),
        [" []", "\"A\" \\ B [a.test, b.test]"]
    );
}

#[test]
fn ignore_leaves_out_a_column_a_sheet_or_a_file_and_the_summary_says_so() {
    let desk = Desk::new();
    let (names, old) = (named("ONE|A|TWO"), named("TWO|B"));
    desk.write(
        "d/book",
        xlsx(&[("Now", &["domain|owner|Twin Name", &names]), ("Old", &["domain|owner", &old])]),
    );
    desk.write("d/sub/c.csv", named("domain,owner\nTWO,C\n"));
    desk.run(&["check", "d", "--ignore", "twin_name", "--ignore", "Old", "--ignore", "sub"])
        .exits(0)
        .tells("leaves out");
    let summary = desk.summary();
    let ignored: Vec<_> =
        summary["inputs"].as_array().unwrap().iter().map(|input| &input["ignored"]).collect();
    assert_eq!(serde_json::json!(ignored), serde_json::json!([["d/sub"], ["Old", "Twin Name"]]));
    assert_eq!(summary["options"]["ignore"][2], "sub");
}

#[test]
fn a_folder_is_all_its_files_but_those_that_tools_leave() {
    let desk = Desk::new();
    desk.write("d/a.csv", named("domain,owner\nONE,A\n"))
        .write("d/.git/HEAD", "ref: x")
        .write("d/README", "Of March.");
    desk.write("d/spark/_SUCCESS", "")
        .write("d/spark/day=1/part-0", "")
        .run(&["check", "d"])
        .exits(0)
        .tells("README");
    desk.write("d/.example/b.csv", named("domain,owner\nTWO,B\n")).run(&["check", "d"]).exits(1);
}

#[test]
fn a_footer_counts_the_rows_of_all_parts() {
    let desk = Desk::new();
    desk.write("d/export-2.csv", "b.example,B\n(2 rows)\n")
        .write("d/export.csv", named("domain,owner\nONE,A\n"));
    desk.run(&["check", "d"]).exits(0);
    desk.run(&["check", "d/export-2.csv"]).exits(3).tells("counts 2 rows");
}

#[test]
fn a_dump_that_has_lost_its_holders_is_incomplete_unless_that_is_meant() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report"]);
    desk.check(named("domain,holder\nONE,A\nTWO,A\n"), &[]).exits(0);
    let renamed = named("domain,mandant\nONE,A\nTWO,B\n");
    assert_eq!(desk.check(&renamed, &series).exits(3).first_hint(), ["--column", "registrant=mandant"]);
    desk.check(&renamed, &[&series[..], &["--column", "registrant=none"]].concat()).exits(0);
}

#[test]
fn letter_case_tells_only_ids_apart() {
    for (header, verdict) in [("registrant_id", "conflict"), ("registrant", "bundle"), ("clID", "conflict")] {
        let desk = Desk::new();
        desk.check(named(&format!("domain,{header}\nONE,aB3x\nTWO,Ab3X\n")), &[]);
        assert_eq!(desk.columns("clusters", &["verdict"]), [verdict], "{header}");
    }
}

#[test]
fn a_date_after_today_is_unknown_and_rules_out_a_reading() {
    let year = (chrono::Datelike::year(&chrono::Utc::now()) + 2) % 100;
    for (dates, expected) in [
        (["2150-01-01".to_owned(), "2015-01-01".to_owned()], ["2015-01-01T00:00:00Z", ""]),
        (
            [format!("19/01/{year}"), "15/03/10".to_owned()],
            ["2015-03-10T00:00:00Z", &format!("2019-01-{year}T00:00:00Z")],
        ),
    ] {
        let desk = Desk::new();
        desk.check(named(&format!("domain,created\nONE,{}\nTWO,{}\n", dates[0], dates[1])), &[]);
        // From 2030 on, no day of a month reads as a year that is still to come.
        if year <= 31 || dates[0].len() > 8 {
            assert_eq!(desk.columns("labels", &["created"]), expected);
        }
    }
}

#[test]
fn rdap_entities_are_holders_in_any_order_unless_they_only_stand_in() {
    let entity = |handle: &str, status: &str| {
        format!(r#"{{"handle":"{handle}","roles":["registrant"],"status":["{status}"]}}"#)
    };
    let (a, b, proxy) = (entity("A1", "active"), entity("B1", "active"), entity("P1", "proxy"));
    for (one, two, verdict) in
        [(format!("{a},{b}"), format!("{b},{a}"), "bundle"), (proxy.clone(), proxy, "unverified")]
    {
        let desk = Desk::new();
        desk.check(
            named(&format!(
                "{{\"ldhName\":\"ONE\",\"entities\":[{one}]}}\n{{\"ldhName\":\"TWO\",\"entities\":[{two}]}}\n"
            )),
            &[],
        );
        assert_eq!(desk.columns("clusters", &["verdict"]), [verdict]);
    }
}
