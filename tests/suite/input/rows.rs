//! Rows of lists and CSV that could be lost or misplaced.

use idn_audit::internal::input::{Ascii, read_bytes};
use idn_audit::{Escape, InputOptions};

use super::accounting::{counts, domains, read};
use crate::support::{Desk, KAF, KEHEH, ace};

#[test]
fn under_an_origin_a_deeper_idn_is_the_registration() {
    let list = "xn--a.com.example\nwww.xn--b.net.example\nxn--x.xn--c.example\nplain.com.example\nexample\nexample.\n";
    let input = read(list, Some("example"), Ascii::PassOver);
    assert_eq!(domains(&input), ["xn--a.com.example", "xn--b.net.example", "xn--c.example"]);
    assert_eq!(counts(&input), "ascii 3, host 1");
    let input = read("xn--tld.\nplain\n# xn--old.xn--tld\nwww.xn--a\n", Some("xn--tld"), Ascii::PassOver);
    assert_eq!((&*counts(&input), input.unreadable[0].line), ("ascii 1, zone_name 1, comment 1", Some(4)));
}

#[test]
fn a_bare_label_takes_the_zone_of_its_row() {
    let csv = "name,TLD\nxn--a,.COM\nxn--b,ایران\nxn--c,na\nxn--d.org,org\nwww.xn--e,co.uk\n";
    let input = read(csv, None, Ascii::PassOver);
    assert_eq!(domains(&input), ["xn--a.com", &ace("xn--b.ایران"), "xn--c.na", "xn--d.org", "xn--e.co.uk"]);
    assert_eq!(domains(&read("id,zone\n1,xn--a.com\n", None, Ascii::PassOver)), ["xn--a.com"]);
    let desk = Desk::new();
    desk.check(format!("domain,under\n{KAF},com\n{KEHEH},net\n"), &["--column", "zone=under"]);
    assert_eq!(desk.columns("labels", &["zone"]), ["net", "com"]);
}

#[test]
fn names_are_reversed_if_their_header_says_so() {
    assert_eq!(domains(&read("rank\thost_rev\n1\tshop.xn--a.www\n", None, Ascii::PassOver)), ["xn--a.shop"]);
    assert!(read("com.xn--a\n", Some("com"), Ascii::PassOver).unreadable[0].cause.contains("reversed names"));
}

#[test]
fn rows_between_stray_quotes_are_read_and_the_audit_is_incomplete() {
    for (text, names) in [
        ("domain\tholder\nxn--a.test\t\"Best\nxn--b.test\tB\nc.test\t32\"\n", 2),
        ("holder,domain\n\"Best,xn--a.test\nB\",xn--b.test\n", 2),
        ("domain,holder\nxn--a.test,\"Best\rxn--b.test,B\"\r", 2),
        ("domain,holder\nبيت,\"Best\nباب,B\"\n", 2),
        ("domain,holder\na.test,\"Best\nwww.xn--b.test,B\"\n", 1),
        ("\"xn--a\nxn--b\nc\"\n", 1),
    ] {
        let input = read(text, None, Ascii::PassOver);
        assert!(input.unreadable[0].cause.contains("quote"), "{text}");
        assert_eq!(input.registrations.len(), names, "{text}");
    }
    let input =
        read("domain,holder\na.test,\"Best\nb.test,B\"\n", None, Ascii::Sieve(&|label| label == b"b"));
    assert_eq!((domains(&input), input.unreadable.len()), (vec!["b.test"], 1));
}

#[test]
fn an_honest_cell_may_span_lines() {
    for cell in [
        "ns1.xn--b.test\nns2.xn--b.test",
        "variant of\nxn--b.test",
        "شارع\nالرياض, السعودية",
        "a, b\nsee xn--b.test",
    ] {
        let input = read(&format!("domain,note\nxn--a.test,\"{cell}\"\n"), None, Ascii::Keep);
        assert_eq!((domains(&input), input.unreadable.len()), (vec!["xn--a.test"], 0), "{cell}");
    }
}

#[test]
fn a_backslash_may_escape_a_quote() {
    for (cell, holder) in [
        (r#""Shop \"One\", Ltd""#, r#"Shop "One", Ltd"#),
        (r#""Disks 5\"""#, r#"Disks 5""#),
        (r#""One\", Ltd""#, r#"One", Ltd"#),
        (r#""a\\ \"b\"""#, r#"a\ "b""#),
    ] {
        let csv =
            format!("domain,holder,registrar\n\"xn--a.test\",{cell},\"R\"\n\"xn--b.test\",\"B\",\"R\"\n");
        let mut options = InputOptions::default();
        options.escape = Escape::Backslash;
        let input = read_bytes(csv.into(), &options, Ascii::PassOver).unwrap();
        let first = input.registrations.get(0);
        assert_eq!((first.registrant, first.registrar, input.registrations.len()), (holder, "R", 2));
        assert_eq!(input.unreadable, []);
    }
}

#[test]
fn what_sql_clients_print_around_a_result_is_passed_over() {
    for text in [
        "Changed database context to 'r'.\ndomain,holder\n------,------\nxn--a.test,A\n\n(1 row(s) affected)\n\nCompletion time: 2024-01-01T10:00:00\n",
        "domain;holder\n----;----\nxn--a.test;A\n(1 Zeile betroffen);\n",
        "+---+---+\n| domain | holder |\n+---+---+\n| xn--a.test | A |\n+---+---+\n1 row in set (0.00 sec)\n",
        "```\n| domain | holder |\n|:--|--:|\n| xn--a.test | A |\n```\n",
        "DOMAIN\n------\nxn--a.test\n\nDOMAIN\n------\n\n1 row selected.\n\nElapsed: 00:00:00.01\nSQL> spool off\n",
        "xn--a.test\n(1 row)\nTime: 0.4 ms\n",
        "xn--a.test\tA\nTime taken: 0.1 seconds, Fetched: 1 row(s)\n",
    ] {
        let input = read(text, None, Ascii::Keep);
        assert_eq!(domains(&input), ["xn--a.test"], "{text}");
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]), "{text}");
    }
    assert!(read("xn--a.test\n(9 rows)\n", None, Ascii::Keep).unreadable[0].cause.contains("counts 9 rows"));
    for line in ["only showing top 20 rows", "(1 xn--b.test)", "xn--b xn--c"] {
        assert_eq!(read(&format!("xn--a.test\n{line}\n"), None, Ascii::Keep).unreadable.len(), 1, "{line}");
    }
}

#[test]
fn bare_labels_do_not_lose_to_a_column_of_hosts() {
    let input = read("name,website\nكتاب,www.shop.test\n", Some("example"), Ascii::PassOver);
    assert_eq!(domains(&input), [format!("{KAF}.example")]);
    let late = format!("name,mx\n{}{KAF},mail.test\n", "plain,mail.test\n".repeat(200));
    assert_eq!(domains(&read(&late, None, Ascii::PassOver)), [KAF]);
}

#[test]
fn a_sieve_finds_an_ascii_label_at_any_level() {
    for origin in [None, Some("example")] {
        let list = "cup.com.example\nwww.cup.example\nmug.example\nmug.cup\n";
        let input = read(list, origin, Ascii::Sieve(&|label| label == b"cup" || label == b"example"));
        assert_eq!(domains(&input), ["cup.com.example", "cup.example"]);
    }
}

#[test]
fn a_short_numbered_row_with_a_bare_label_is_no_comment() {
    let csv = "no,domain,registrant,created\n#1,كتاب,A,2020-01-01\n#2,کتاب,B\n#3,مثال,C,2020-01-01\n";
    let input = read(csv, Some("example"), Ascii::PassOver);
    assert_eq!(input.unreadable[0].line, Some(3));
    let comment = csv.replace("#2,کتاب,B", "# تم التصدير,الرياض");
    assert!(read(&comment, Some("example"), Ascii::PassOver).unreadable.is_empty());
}

#[test]
fn a_pivot_tables_total_is_no_name() {
    let input = read(&format!("domain,queries\n{KAF}.example,7\nGrand Total,7\n"), None, Ascii::PassOver);
    assert_eq!((domains(&input).len(), input.unreadable.len()), (1, 0));
}

#[test]
fn a_row_of_sums_is_no_row_without_a_name() {
    for (last, unreadable) in
        [("Total,,,20", 0), ("المجموع,,٢,20.50", 0), ("Total,,Acme,20", 1), ("Total,,,", 1)]
    {
        let input =
            read(&format!("no,domain,holder,fee\n1,{KAF}.example,A,20\n{last}\n"), None, Ascii::PassOver);
        assert_eq!((domains(&input).len(), input.unreadable.len()), (1, unreadable), "{last}");
    }
    let labels = read("domain,holder\ntotal,1\nالمجموع,2\n", Some("example"), Ascii::Keep);
    assert_eq!(domains(&labels).len(), 2);
}

#[test]
fn a_short_row_with_a_name_is_no_footer() {
    for holder in ["Grand Total Ltd", "Exported Goods"] {
        let csv = format!(
            "holder,domain,created\nA,xn--a.test,2020-01-01\n{holder},xn--b.test\nC,xn--c.test,2020-01-01\n"
        );
        assert_eq!(domains(&read(&csv, None, Ascii::PassOver)).len(), 3, "{holder}");
    }
}

#[test]
fn two_slashes_start_a_comment_unless_a_host_follows_at_once() {
    let input =
        read("// See a.test for more\n//\nxn--a.test\n// xn--b.test\n//xn--c.test\n", None, Ascii::PassOver);
    assert_eq!((domains(&input), &*counts(&input)), (vec!["xn--a.test"], "ascii 0, comment 1"));
    assert_eq!(input.unreadable.iter().map(|record| record.line).collect::<Vec<_>>(), [Some(5)]);
}

#[test]
fn a_spreadsheets_error_is_not_blamed_on_the_encoding() {
    let input = read("domain,holder\nxn--a.test,A\n#NAME?,B\n", None, Ascii::PassOver);
    assert!(input.unreadable[0].cause.ends_with("is not a domain name"));
}

#[test]
fn a_label_that_spells_a_header_or_a_placeholder_is_a_label_in_both_forms() {
    let input = read(&format!("ascii,unicode\n{KAF},كتاب\nascii,ascii\nna,na\n"), None, Ascii::PassOver);
    assert_eq!((input.sources[0].records, input.unreadable), (3, vec![]));
}

#[test]
fn a_name_is_blamed_only_for_its_own_fault() {
    let cause = |text| read(text, None, Ascii::PassOver).unreadable.pop().map(|record| record.cause);
    assert!(cause("domain,owner\n\"a.com, b.com\",A\n").unwrap().contains("is a list"));
    assert!(cause("name,tld\nbook,\"sa,ae\"\n").unwrap().contains("in the zone \"sa,ae\""));
    assert_eq!(cause("a.com\nwww.كتاب.com?lang=ar\n"), None);
}

#[test]
fn a_stray_character_makes_no_zone_of_its_own() {
    for zone in ["example\u{200C}", "example\u{200B}", "example_x000D_", "example*", "ایران\u{200C}"] {
        let input = read(&format!("كتاب.example\nکتاب.{zone}\n"), None, Ascii::PassOver);
        assert!(input.unreadable[0].cause.contains("look for a stray character"), "{zone}");
    }
    let input = read("كتاب.مثال\nكتاب.ایران\nكتاب.internal\nكتاب.😀.ws\n", None, Ascii::PassOver);
    assert_eq!((domains(&input).len(), input.unreadable.len()), (4, 0));
}

#[test]
fn an_arabic_total_is_no_name() {
    let input = read("النطاق,العدد\nكتاب.example,1\nالإجمالي الكلي,١\nPage 1 of 1,\n", None, Ascii::PassOver);
    assert_eq!((input.sources[0].records, input.unreadable), (1, vec![]));
}
