//! What becomes of each owner of a zone: a row, a count in the ledger, or an unreadable record.

use idn_audit::InputOptions;
use idn_audit::internal::input::{self, Ascii, Input};

use crate::support::{Desk, KAF, KEHEH, ace, each_case};

const SOA: &str = "example. 60 IN SOA a. b. 7 1 1 1 1\n";

pub fn read(text: &str, origin: Option<&str>, ascii: Ascii) -> Input {
    let mut options = InputOptions::default();
    options.origin = origin.map(str::to_owned);
    input::read_bytes(text.into(), &options, ascii).unwrap()
}

pub fn domains(input: &Input) -> Vec<&str> {
    (0..input.registrations.len()).map(|row| input.registrations.domain(row)).collect()
}

/// The ledger as `ascii 2, glue 1`.
pub fn counts(input: &Input) -> String {
    let reasons = input.ledger.passed_over.iter().map(|(reason, records)| format!(", {reason} {records}"));
    format!("ascii {}{}", input.ledger.ascii_records, reasons.collect::<String>())
}

#[test]
fn each_owner_that_is_no_registration_is_counted_whichever_ascii_names_are_kept() {
    let cases = [
        ("only ASCII", ("a NS x.\na NS y.\nns.a A 192.0.2.1", 0, "ascii 4")),
        (
            "glue",
            ("xn--a NS x.\nns.xn--a A 192.0.2.1\n AAAA ::1\nxn--b.xn--a CNAME x.", 1, "ascii 1, glue 3"),
        ),
        (
            "glue under $ORIGIN",
            ("xn--a NS x.\n$ORIGIN xn--a\nns A 192.0.2.1\nb.example. NS x.", 1, "ascii 2, glue 1"),
        ),
        ("hosts", ("xn--a A 192.0.2.1\nwww.xn--a CNAME x.\nxn--b.xn--a TXT x", 1, "ascii 1, host 2")),
        ("undelegated", ("www.xn--a A 192.0.2.1\nxn--b.deep TXT x", 0, "ascii 1, undelegated 2")),
        (
            "only a signature",
            ("xn--a RRSIG x\nxn--b RRSIG x\nb NS x.\nxn--b NS x.", 1, "ascii 2, signature 1"),
        ),
        ("aliases", ("xn--a.com DNAME x.\nxn--b.a.b TYPE5 x.\nxn--c.xn--a.com CNAME x.", 3, "ascii 1")),
        ("outside the zone", ("ns.xn--a.test. A 192.0.2.1", 0, "ascii 1, outside 1")),
    ];
    each_case(cases, |(records, rows, expected)| {
        let zone = format!("{SOA}$ORIGIN example.\n{records}\n");
        let input = read(&zone, None, Ascii::PassOver);
        assert_eq!((input.registrations.len(), &*counts(&input)), (rows, expected));
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]));
        assert_eq!(counts(&read(&zone, None, Ascii::Keep)), expected);
    });
}

#[test]
fn ascii_names_under_an_idn_apex_count_as_ascii() {
    for apex in ["xn--tld", "co.xn--tld", "xn--shop.example"] {
        let zone = format!("$ORIGIN {apex}.\n@ SOA a. b. 7 1 1 1 1\n NS a.\none NS a.\ntwo.{apex}. NS a.\n");
        let expected = if apex.starts_with("co") { "ascii 4" } else { "ascii 2, zone_name 2" };
        assert_eq!(counts(&read(&zone, None, Ascii::PassOver)), expected);
    }
}

#[test]
fn a_sieve_sees_labels_and_keeps_whole_delegations() {
    let names =
        (0..400).map(|n| format!("N{n}.example. 60 IN NS a.\nN{n}.example. 60 IN NS b.\n 60 IN NS c.\n"));
    let zone = SOA.to_owned() + &names.collect::<String>() + "\\110300.example. NS d.\n";
    let input = read(&zone, None, Ascii::Sieve(&|label| label.eq_ignore_ascii_case(b"n300")));
    assert_eq!(domains(&input), ["n300.example"]);
    assert_eq!((input.registrations.get(0).name_servers, &*counts(&input)), ("a b c d", "ascii 1202"));
}

#[test]
fn an_owner_outside_every_apex_is_told_of() {
    let desk = Desk::new();
    desk.check(format!("{SOA}{KAF}.test. NS a.\n{KEHEH}.test. NS b.\n"), &[])
        .exits(1)
        .tells("input:2: ")
        .tells("2 owners");
    desk.check(format!("{SOA}{KAF}.test. A 192.0.2.1\n"), &[]).exits(3).tells("outside every zone");
}

#[test]
fn a_whole_name_without_its_final_dot_is_not_put_in_the_zone_twice() {
    let soa = "SOA a. b. 7 1 1 1 1";
    for (start, options) in [
        (format!("$ORIGIN example.\nexample {soa}\nexample NS a.\n{KAF}.example"), &[][..]),
        (format!("$ORIGIN example.\n@ {soa}\n{KAF}.example"), &[]),
        (format!("{KAF}.example"), &["--origin", "example"]),
        (format!("$ORIGIN example\n@ {soa}\n{KAF}"), &["--origin", "example"]),
    ] {
        let desk = Desk::new();
        desk.check(format!("{start} NS a.\n{KEHEH}.example. NS b.\n"), options).exits(1).tells("final dot");
        assert_eq!(desk.columns("labels", &["zone"]), ["example"; 2], "{start}");
    }
    // A TLD may sell its own name.
    let input = read("xn--tld NS a.\nns.xn--tld A 192.0.2.1\n", Some("xn--tld"), Ascii::Keep);
    assert_eq!((domains(&input), input.warnings.len()), (vec!["xn--tld.xn--tld"], 0));
}

#[test]
fn a_transfer_is_whole_only_with_its_closing_soa() {
    let body = format!("{SOA}{KAF}.example. 60 IN NS a.\nb.example. 60 IN NS a.\n");
    let (dig, kdig) = ("; <<>> DiG 9.20 <<>> axfr example", ";; AXFR for example.");
    let (size, received) =
        (";; XFR size: 4 records (messages 1, bytes 9)\n", ";; Received 9 B (1 messages, 4 records)\n");
    let signature = "key. 0 ANY TSIG hmac-sha256. 1 300 0 0 NOERROR 0\n";
    let cases = [
        ("whole kdig transfer", (format!("{kdig}\n{body}{SOA}{received}"), true)),
        (
            "two whole transfers, one signed",
            (format!("{dig}\n{body}{SOA}{signature}{size}{dig}\n{body}{SOA}"), true),
        ),
        ("+onesoa with its size", (format!("{dig} +onesoa\n{body}{size}"), true)),
        ("closing SOA before the end", (format!("{dig}\n{SOA}{body}"), true)),
        ("IXFR with a whole zone", (format!(";; IXFR for example.\n{body}{SOA}{received}"), true)),
        ("comment that mentions AXFR", (format!("; AXFR for the auditors\n{body}"), true)),
        ("kdig cut off", (format!("{kdig}\n{body}"), false)),
        ("kdig error", (format!("{kdig}\n{body}{SOA};; ERROR: failed to query server\n"), false)),
        ("+onesoa cut off", (format!("{dig} +onesoa\n{body}"), false)),
        ("size but no closing SOA", (format!("{dig}\n{body}{size}"), false)),
        ("two cut transfers", (format!("{dig}\n{body}{dig}\n{body}"), false)),
        ("cut, then whole", (format!("{dig}\n{body}{dig}\n{body}{SOA}"), false)),
        ("two bodies under one banner", (format!("{dig}\n{body}{body}"), false)),
        ("cut transfer late in the file", (format!("{}{dig}\n{body}", body.repeat(900)), false)),
        (
            "incremental IXFR",
            (format!("; <<>> DiG 9.20 <<>> example ixfr=5\n{SOA}{body}{body}{SOA}{size}"), false),
        ),
    ];
    each_case(cases, |(text, is_whole)| {
        assert_eq!(read(&text, None, Ascii::PassOver).unreadable.is_empty(), is_whole);
    });
}

#[test]
fn generic_data_gives_name_servers_and_the_serial() {
    let zone = "$ORIGIN example.\n@ TYPE6 \\# 26 016100 016200 ( 0000012C ; serial\n 00000001 00000001 00000001 00000001 )\n\
                xn--a NS \\# 9 ( 024E53 04 74 65 73 74 00 )\nxn--b TYPE2 \\# 3 0261\n";
    let input = read(zone, None, Ascii::PassOver);
    assert_eq!([0, 1].map(|row| input.registrations.get(row).name_servers), ["ns.test", ""]);
    assert_eq!((input.sources[0].soa_serial, input.unreadable.len()), (Some(300), 1));
}

#[test]
fn windows_ages_are_passed_over() {
    let zone = "$ORIGIN example.\n@ [AGE:1] 60 IN SOA a. b. 7 1 1 1 1\nxn--a [Aging:36] 600 A 192.0.2.1\n\t[AGE:36]\tNS a.\n";
    let input = read(zone, None, Ascii::PassOver);
    assert_eq!((input.registrations.get(0).name_servers, input.sources[0].soa_serial), ("a", Some(7)));
    assert_eq!(input.unreadable, []);
}

#[test]
fn an_included_file_inherits_the_owner() {
    let desk = Desk::new();
    let zone = format!("{SOA}{KAF}.example. NS a.\n$INCLUDE more\n NS c.\n");
    desk.write("more", " NS b.\nother.example. NS x.\n").check(zone, &["--allow-include"]).exits(0);
    assert_eq!(desk.columns("labels", &["name_servers"]), ["[a, b, c]"]);
}

#[test]
fn a_name_over_253_bytes_is_no_name() {
    for (length, unreadable) in [(253, 0), (254, 1)] {
        let name = format!("xn--a.{}{}.example", "abcdefghi.".repeat(23), "z".repeat(length - 244));
        for text in [format!("{name}\n"), format!("{SOA}{name}. NS a.\n")] {
            let input = read(&text, None, Ascii::PassOver);
            assert_eq!((input.unreadable.len(), input.registrations.len()), (unreadable, 1 - unreadable));
        }
    }
}

#[test]
fn a_name_that_was_decoded_twice_is_unreadable_and_a_chance_likeness_is_not() {
    use encoding_rs::{MACINTOSH, WINDOWS_1251, WINDOWS_1252, WINDOWS_1256};
    for (name, encoding) in [
        ("مكتبة", WINDOWS_1256),
        ("مكتبة", WINDOWS_1252),
        ("café", WINDOWS_1252),
        ("straße", WINDOWS_1252),
        ("bücher", MACINTOSH),
        ("почта", WINDOWS_1251),
        ("中文", WINDOWS_1252),
    ] {
        let garbled = encoding.decode(name.as_bytes()).0;
        for text in [format!("{garbled}.example\n"), format!("{SOA}{garbled}.example. NS a.\n")] {
            let cause = &read(&text, None, Ascii::PassOver).unreadable[0].cause;
            assert!(cause.contains("decoded twice") && cause.contains(name), "{cause}");
        }
    }
    for name in ["سگ", "شک", "Ні", "BÜCHER", "i♥u"] {
        assert_eq!(domains(&read(&format!("{name}\n"), None, Ascii::PassOver)), [ace(name)]);
    }
}

#[test]
fn a_record_inside_another_is_text_only_in_a_txt_records_parentheses() {
    for (records, is_text) in [
        ("a TXT ( \"x\"\nxn--a NS a. )", true),
        ("a TXT ( \"x\"\nxn--a NS a.\nb TXT y )", false),
        ("a TXT \"x\nxn--a NS a.\"", false),
        ("a DS 1 8 2 ( AB\nxn--a NS a. )", false),
    ] {
        let input = read(&format!("{SOA}$ORIGIN example.\n{records}\n"), None, Ascii::PassOver);
        assert_eq!(
            (counts(&input).ends_with("text 1"), input.unreadable.is_empty()),
            (is_text, is_text),
            "{records}"
        );
    }
}

#[test]
fn an_idn_that_is_glued_to_other_text_is_unreadable() {
    for (line, unreadable) in [
        ("12:xn--a.example. NS a.", 1),
        ("example.zone:XN--A.example. NS a.", 1),
        ("-xn--a.example. NS a.", 1),
        ("b.example. 60 IN NS a.test.xn--a.example. 60 IN NS a.", 1),
        (";; communications error to 192.0.2.1#53: end of file", 1),
        ("boxn--a.example. NS ns.xn--a.test.", 0),
        ("b.example. NSEC xn--a.example. NS DS", 0),
    ] {
        assert_eq!(
            read(&format!("{SOA}{line}\n"), None, Ascii::PassOver).unreadable.len(),
            unreadable,
            "{line}"
        );
    }
}
