//! JSON Lines and JSON arrays.

use super::assert_conflict;
use crate::support::{Desk, KAF, gzip, named};

#[test]
fn every_usual_shape_gives_the_holders() {
    let desk = Desk::new();
    for json in [
        "{\"domain\":\"ONE\",\"registrant\":1}\r\n\r\n{\"registrant\":2,\"domain\":\"TWO\"}",
        r#"[{"Domain Name":"ONE","owner":"a}]\"\\"},{"Domain Name":"\u06a9تاب.example","owner":"b"}]"#,
        "[\n {\n  \"name\": \"ONE\",\n  \"clID\": \"a\"\n },\n {\"name\": \"TWO\", \"clID\": \"b\"}\n]\n",
        "{\n \"fqdn\": \"ONE\",\n \"ns\": [\"a.test\"]\n}\n{\n \"fqdn\": \"TWO\",\n \"ns\": [\"b.test\"]\n}\n",
        r#"[{"domain":"ONE","owner":123456789012345678901,"x":NaN},{"domain":"TWO","owner":123456789012345678902}]"#,
        r#"[{"domain":"ONE","registrant":"a"},{"domain":"TWO","registrant":{"id":"b"}}]"#,
        r#"{"data":[{"domain":"ONE","holder":"a"},{"domain":"TWO","holder":"b"}]}"#,
        "{\"items\":[{\"domain\":\"ONE\",\"holder\":\"a\"}]}\n{\"items\":[{\"domain\":\"TWO\",\"holder\":\"b\"}]}\n",
        r#"[{"domain":"ONE","registrant":{"name":"X","id":"a"}},{"domain":"TWO","registrant":{"name":"X","id":"b"}}]"#,
        r#"[{"x":{"domain":"ONE","contacts":{"registrant":"a"}}},{"x":{"domain":"TWO","contacts":{"registrant":"b"}}}]"#,
        r#"[{"ldhName":"ONE","nameservers":[{"ldhName":"a.test"}]},{"ldhName":"TWO","nameservers":[{"ldhName":"b.test"}]}]"#,
        r#"{"domain":"ONE","records":[{"name":"www.ONE"}],"whois":{"domain":"كتاب.example"},"owner":{"$oid":"a"}} {"domain":"TWO","records":[],"owner":{"$oid":"b"}}"#,
    ] {
        assert_conflict(&desk, desk.check(named(json), &[]).tells("json"));
        assert_eq!(desk.summary()["inputs"][0]["format"], "json");
        assert_conflict(&desk, desk.pipe(&["check", "-", "--format", "jsonl"], gzip(named(json))));
    }
    let by_type = r#"{"records":[{"name":"a.example","type":"A"},{"name":"ONE","type":"NS"},{"name":"TWO","type":"NS"}]}"#;
    desk.check(named(by_type), &[]).exits(0);
    assert_eq!(desk.table("labels").len(), 2);
    let many = r#"{"domain":"a-long-name-in-ascii.example"},"#.repeat(30_000);
    desk.check(named(&format!(r#"{{"data":[{many}{{"domain":"ONE"}}]}}"#)), &[]).exits(0);
    let page = named(&format!(r#"{{"mirrors":["a.test"],"data":[{many}{{"domain":"ONE"}}]}}"#));
    assert_eq!(desk.check(page, &[]).exits(2).tells("one page").first_hint(), ["--sheet", "data"]);
    desk.check(named(r#"["ONE", "TWO"]"#), &[]).exits(0);
    assert_eq!(desk.table("labels").len(), 2);
}

#[test]
fn pages_are_read_from_lines_and_from_an_array_whose_list_is_named() {
    let desk = Desk::new();
    let first = named(r#"{"items":[{"domain":"ONE","holder":"a"},{"domain":"plain.example","holder":"c"}]}"#);
    let second = named(r#"{"items":[{"domain":"TWO","holder":"b"}]}"#);
    let sheet = ["--sheet", "items"];
    assert_conflict(&desk, desk.check(format!("{first}\n{second}"), &[]));
    assert_conflict(&desk, desk.check(format!("[{first},\n{second}]"), &sheet));
    desk.check(format!("[{first},\n{second}]"), &[]).exits(2).tells("one page");
    desk.check(format!("[{first}"), &sheet).exits(3).tells("cut off");
    desk.check(format!("{first}\n{{\"error\":429}}"), &[]).exits(3).tells("has no list \"items\"");
    desk.check(&first, &["--sheet", "item"]).exits(2).tells("has no list \"item\"");
}

#[test]
fn a_list_that_only_some_records_have_is_not_that_of_the_records() {
    let desk = Desk::new();
    for records in [
        [r#"{"domain_name":["ONE","ONE"],"registrant":"a"}"#, r#"{"domain_name":"TWO","registrant":"b"}"#],
        [
            r#"{"name":"ONE","owner":"a","moves":[{"name":"ONE","registrar":"r","created":"2020-01-01"}]}"#,
            r#"{"name":"TWO","owner":"b"}"#,
        ],
    ] {
        assert_conflict(&desk, desk.check(named(&records.join("\n")), &[]));
        assert_conflict(&desk, desk.check(named(&format!("[{}]", records.join(","))), &[]));
    }
}

#[test]
fn the_lists_that_are_named_are_one_table() {
    let desk = Desk::new();
    for others in [0, 30_000] {
        let many = r#"{"domain":"a-long-name-in-ascii.example"},"#.repeat(others);
        let held = r#"{"held":[{"domain":"TWO","owner":"b"}]}"#;
        let json = named(&format!(r#"{{"active":[{many}{{"domain":"ONE","owner":"a"}}],"other":{held}}}"#));
        desk.check(&json, &[]).exits(2).tells("try: --sheet active");
        desk.check(&json, &["--sheet", "active", "--sheet", "other/hold"])
            .exits(3)
            .tells("each array of records");
        assert_conflict(&desk, desk.check(&json, &["--sheet", "other/held", "--sheet", "/active"]));
    }
}

#[test]
fn pages_are_missed_by_the_count_of_their_records() {
    let desk = Desk::new();
    let page = |total: u8, name: &str| {
        let hits = format!(
            r#"{{"total":{{"value":{total}}},"hits":[{{"domain":"{name}"}},{{"domain":"a.{name}"}}]}}"#
        );
        named(&format!(r#"{{"_shards":{{"total":5}},"hits":{hits}}}"#))
    };
    let check = |desk: &Desk| desk.run(&["check", "d", "--sheet", "hits/hits"]);
    check(desk.write("d/1.json", page(2, "ONE"))).exits(0);
    check(desk.write("d/1.json", page(4, "ONE"))).exits(3).tells("counts 4 rows, but has 2");
    check(desk.write("d/2.json", page(4, "ONE"))).exits(3).tells("counts 4 rows, but has 2");
    check(desk.write("d/3.json", page(4, "TWO"))).exits(0);
    let customer = named(r#"{"customer_id":1,"domains":["ONE"]}"#);
    desk.check(customer, &["--sheet", "domains"]).exits(3).tells("\"customer_id\" stands outside");
}

#[test]
fn a_key_may_first_appear_in_the_last_records() {
    let desk = Desk::new();
    let late = r#"{"domain":"ONE","who":"a","created":1363219200000,"ns":["B.test","a.test"],"registrar":null}
{"domain":"TWO","who":"b"}"#;
    let json = "{\"domain\":\"plain.example\"}\n".repeat(5000) + &named(late);
    assert_conflict(&desk, desk.check(&json, &["--column", "registrant=who"]));
    let rows = desk.columns("labels", &["line", "registrant", "registrar", "created", "name_servers"]);
    assert_eq!(rows, ["5002 b   []", "5001 a  2013-03-14T00:00:00Z [a.test, b.test]"]);
}

#[test]
fn a_bad_record_is_unreadable_and_spoils_no_other() {
    let desk = Desk::new();
    let long = format!("{{\"domain\":\"{}\"}}", "a".repeat(2 << 20));
    for bad in [r#"{"domain":"a"#, r#"{"domain":["a"}"#, "{'domain':1}", "oops", "[[1]]", "{}", &long] {
        let json = named(&format!("{{\"domain\":\"ONE\"}}\n{bad}\n{{\"domain\":\"TWO\"}}\n"));
        desk.check(json, &[]).exits(3).tells("input:2:");
        assert_eq!(desk.table("labels").len(), 2, "{bad}");
    }
    desk.check(named("{\"domain\":\"a\n{\"domain\":\"TWO\"}\n"), &[]).exits(3).tells("input:1:");
    desk.check(named(r#"[{"domain":"ONE"},{"domain":x},{"domain":"TWO"}]"#), &[]).exits(3);
    assert_eq!(desk.table("labels").len(), 2);
}

#[test]
fn names_that_no_row_takes_are_told() {
    let desk = Desk::new();
    for json in [
        r#"[{"domain":"ONE"},"#,
        r#"{"data":[{"domain":"ONE"}]"#,
        r#"{"domain":"ONE","domain":"TWO"}"#,
        r#"{"domain":"ONE","variants":[{"name":"TWO"}]}"#,
        r#"{"data":[{"domain":"ONE"}],"later":[{"domain":"TWO"}]}"#,
        r#"{"registrant":"a","domains":["ONE","TWO"]}"#,
        r#"{"ONE":"ns.test"}"#,
        r#"{"domain":{"0":"plain.example","1":"ONE"}}"#,
        r#"{"0":{"domain":"ONE"},"1":{"domain":"TWO"}}"#,
        r#"{"a":{"domain":"ONE"},"b":{"domain":"TWO"}}"#,
        r#"{"domain":"ONE","twin":{"domain":"TWO"}}"#,
        r#"{"domain":"ONE","variants":[{"domain":"xn--mgbh0fb"}]}"#,
        r#"{"domain":"shop.example","records":[{"name":"مثال"}]}"#,
        r#"{"zone":"example","domains":["مثال","كتاب"]}"#,
        r#"[["ONE","a"]]"#,
        "[]",
    ] {
        assert!(desk.check(named(json), &[]).code >= 2, "{json}");
    }
}

#[test]
fn waivers_may_be_json() {
    let desk = Desk::new();
    desk.write("input", super::conflict_csv());
    for (day, code) in [("2999-01-01", 0), ("2001-01-01", 1)] {
        let waivers = format!(
            r#"[{{"Domain":"ONE"}},{{"Domain":"TWO","Code":"variant-conflict","Expiry date":"{day}"}}]"#
        );
        desk.write("waivers", named(&waivers)).run(&["check", "input", "--waivers", "waivers"]).exits(code);
    }
}

#[test]
fn rows_under_keys_of_their_own_are_not_read_as_one_record() {
    let desk = Desk::new();
    for json in [
        r#"{"a1":{"name":"كتاب","owner":"A"},"a2":{"name":"کتاب","owner":"B"}}"#,
        r#"{"a1":{"domain":"a.example","owner":"A"},"a2":{"domain":"ONE","owner":"B"}}"#,
        r#"{"data":{"a1":{"objekt":"ONE"},"a2":{"objekt":"TWO"}}}"#,
        r#"{"ONE":{"owner":"A"},"TWO":{"owner":"B"}}"#,
    ] {
        desk.check(named(json), &[]).exits(2).tells("each row has a key of its own");
    }
    for json in [
        r#"{"query":{"domain":"ONE"},"result":{"domain":"ONE","owner":"A"}}"#,
        r#"{"domain":"ONE","docs":{"url":"https://a.test/"},"terms":{"url":"https://b.test/"}}"#,
    ] {
        assert!(!desk.check(named(json), &[]).exits(0).err.contains("warning"), "{json}");
        assert_eq!(desk.columns("labels", &["a_label"]), [KAF]);
    }
}
