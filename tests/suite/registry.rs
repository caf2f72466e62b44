//! The registry as it stands: deleted names, rows that disagree, the zone against the records, and `--skip`.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::formats::workbooks::xlsx;
use crate::support::{Desk, KAF, KEHEH, ace, named, project};

fn zone(serial: u32, records: &str) -> String {
    named(&format!("example. SOA a.test. b.test. {serial} 1 1 1 1\n{records}"))
}

fn deposit(objects: &[(&str, &str)]) -> String {
    let space = |name: &str| format!("urn:ietf:params:xml:ns:{name}-1.0");
    let [root, header, domain, nndn] = ["rde", "rdeHeader", "rdeDomain", "rdeNNDN"].map(space);
    let domains = objects.iter().filter(|(_, state)| state.is_empty()).count();
    let object = |&(name, state): &(&str, &str)| match state {
        "" => format!("<d:domain><d:name>{name}</d:name><d:clID>R</d:clID></d:domain>\n"),
        _ => format!("<n:NNDN><n:aName>{name}</n:aName><n:nameState>{state}</n:nameState></n:NNDN>\n"),
    };
    named(&format!(
        "<deposit xmlns='{root}' xmlns:h='{header}' xmlns:d='{domain}' xmlns:n='{nndn}' type='FULL' id='1'>\
         <watermark>2026-05-03T00:00:00Z</watermark><contents><h:header><h:tld>example</h:tld>\
         <h:count uri='{domain}'>{domains}</h:count><h:count uri='{nndn}'>{}</h:count></h:header>\n{}</contents></deposit>",
        objects.len() - domains,
        String::from_iter(objects.iter().map(object))
    ))
}

#[test]
fn a_row_is_deleted_only_if_it_says_so_plainly() {
    let deleted =
        ["true", "t", "1", "Yes", "نعم", "2017-01-01", "2017-01-01 00:00:00+00", "03/04/2017", "1399/01/15"];
    let live = [
        "",
        "f",
        "0",
        "\\N",
        "soon",
        "2199-01-01",
        "1970-01-01",
        "294247-01-10 04:00:54.775+00",
        "infinity",
        "31-DEC-99",
        "1445/01/15",
    ];
    let deleted_statuses = ["deleted", "DELETED", "\"{OK,DELETED}\"", "محذوف"];
    let live_statuses =
        ["ok", "expired", "not deleted", "to_be_deleted", "pendingDelete", "غير محذوف", "200", "true"];
    for (header, values, code) in [
        ("deleted_at", &deleted[..], 0),
        ("deletion_time", &live, 1),
        ("status", &deleted_statuses, 0),
        ("Domain Status", &live_statuses, 1),
    ] {
        for value in values {
            let desk = Desk::new();
            let run = desk.check(named(&format!("domain,owner,{header}\nONE,A,\nTWO,B,{value}\n")), &[]);
            assert!(run.code == code && !run.err.contains("warning"), "{header} {value}\n{}", run.err);
            assert_eq!(desk.summary()["ledger"]["passed_over"]["deleted"], 1 - code);
        }
    }
}

#[test]
fn only_the_names_own_status_counts() {
    for (members, code) in [
        (r#""dnssec":{"status":"deleted"}"#, 1),
        (r#""hosts":[{"name":"a.test","status":"deleted"}]"#, 1),
        (r#""order":{"deleted_at":"2020-01-01"}"#, 1),
        (r#""status":[{"s":"deleted"}]"#, 0),
        (r#""status":["ok","deleted"]"#, 0),
    ] {
        let records = format!(
            "{{\"domain\":\"ONE\",\"owner\":\"A\"}}\n{{\"domain\":\"TWO\",\"owner\":\"B\",{members}}}\n"
        );
        assert_eq!(Desk::new().check(named(&records), &[]).code, code, "{members}");
    }
}

#[test]
fn a_name_on_hold_is_unverified_once_the_records_have_no_statuses() {
    let (desk, check) = (Desk::new(), ["check", "zone", "db", "--baseline", "audit-report"]);
    desk.write("zone", zone(1, "ONE. NS a.test.\n"));
    desk.write("db", named("domain,owner,status\nONE,A,serverHold\n")).run(&check).exits(1);
    desk.write("db", named("domain,owner\nONE,A\n")).run(&check).exits(0);
    assert_eq!(desk.columns("resolved", &["resolution"]), ["unverified"]);
}

#[test]
fn an_input_of_only_deleted_idns_is_refused_until_the_role_is_off() {
    let sheet = xlsx(&[("Deleted domains", &["domain|owner", &named("ONE|A"), &named("TWO|B")])]);
    let csv = named("domain,owner,status,deleted\nplain.example,C,ok,\nONE,A,deleted,\nTWO,B,ok,true\n");
    for (content, hint) in
        [(sheet, "--column status=none"), (csv.into(), "--column status=none --column deleted=none")]
    {
        let desk = Desk::new();
        assert_eq!(desk.check(&content, &[]).exits(2).tells("is deleted").first_hint().join(" "), hint);
        desk.check(&content, &Vec::from_iter(hint.split(' '))).exits(1);
    }
}

#[test]
fn a_leaving_name_collides_but_lacks_no_variant() {
    for (status, codes) in [("ok", 2), ("PENDING_DELETE", 1), ("redemption period", 1)] {
        let desk = Desk::new();
        desk.check(format!("domain,owner,status\nمكتبة1.example,A,{status}\nمکتبة1.example,B,ok\n"), &[])
            .exits(1);
        let found = BTreeSet::from_iter(desk.columns("findings", &["code"]));
        let both = ["variant-conflict", "missing-activated-variant"];
        assert_eq!(both.iter().filter(|&&code| found.contains(code)).count(), codes, "{status}");
    }
}

#[test]
fn a_field_that_rows_dispute_is_unknown_and_an_error() {
    for (rows, known, message) in [
        ("ONE,A,R\nONE,B,R\n", " R", r#"two registrants, "A" and "B""#),
        ("ONE,A,S\nONE,a,R\n", "A ", r#"two registrars, "S" and "R""#),
    ] {
        let desk = Desk::new();
        desk.check(named(&format!("domain,registrant,registrar\n{rows}")), &[]).exits(1).prints(message);
        assert_eq!(desk.columns("labels", &["registrant", "registrar"]), [known]);
    }
    for state in ["mirrored", "blocked"] {
        Desk::new().check(deposit(&[("ONE", ""), ("ONE", state)]), &[]).exits(1).prints("as an NNDN");
    }
}

#[test]
fn two_serials_of_one_zone_are_refused_and_the_hint_drops_the_older() {
    let desk = Desk::new();
    desk.write("a.zone", zone(u32::MAX, "ONE. NS a.test.\n")).write("b.zone", zone(1, "TWO. NS b.test.\n"));
    assert_eq!(
        desk.run(&["check", "a.zone", "b.zone"]).exits(2).tells("serial").first_hint(),
        ["--ignore", "a.zone"]
    );
    desk.write("a.zone", zone(1, "ONE. NS a.test.\n")).run(&["check", "a.zone", "b.zone"]).exits(1);
}

#[test]
fn planted_differences_between_a_zone_and_its_records_are_found_and_no_others() {
    // Each case has a record's status and name servers, the zone's name servers, and the finding.
    #[rustfmt::skip]
    let cases = [
        (Some(("ok", "b.test A.test")), Some("a.test b.test"), ""),
        (Some(("ok", "")), Some("a.test"), ""),
        (Some(("ok", "")), None, ""),
        (Some(("ok", "2-ROID")), Some("a.test"), ""),
        (Some(("SERVER_HOLD", "a.test")), None, ""),
        (Some(("inactive", "a.test")), None, ""),
        (Some(("pendingCreate", "a.test")), None, ""),
        (Some(("pendingDelete", "a.test")), None, ""),
        (Some(("pendingDelete", "a.test")), Some("a.test"), ""),
        (Some(("deleted", "a.test")), None, ""),
        (None, Some("a.test"), "unregistered-delegation unknown"),
        (Some(("deleted", "a.test")), Some("a.test"), "unregistered-delegation deleted"),
        (Some(("clientHold", "a.test")), Some("b.test"), "unregistered-delegation on-hold"),
        (Some(("ok", "a.test")), None, "missing-delegation "),
        (Some(("ok", "a.test")), Some("a.test b.test"), "delegation-mismatch "),
    ];
    let mut rng = Rng::with_seed(30);
    for _ in 0..5 {
        // The zone file delegates org.example, so that zone's records are not compared.
        let (mut rows, mut records) =
            (vec![named("ONE,A,ok,a.test\nسفر.org.example,A,ok,a.test\n")], Vec::new());
        records.push(named("ONE. NS a.test.\norg.example. NS a.test.\nplain.example. NS a.test.\nسفر.com.example. NS a.test.\n"));
        rows.push("سفر.com.example,A,ok,a.test\n".to_owned());
        let (mut expected, mut delegated) = (BTreeSet::new(), BTreeSet::new());
        for number in 0..200 {
            let label = String::from_iter((0..8).map(|place| ['ب', 'د'][number >> place & 1]));
            let name = ace(&format!("{label}.{}", rng.choice(["example", "com.example"]).unwrap()));
            let (record, servers, finding) = rng.choice(cases).unwrap();
            rows.extend(record.map(|(status, servers)| format!("{name},A,{status},{servers}\n")));
            records.extend(
                servers.iter().flat_map(|all| all.split(' ')).map(|host| format!("{name}. NS {host}.\n")),
            );
            expected.extend((!finding.is_empty()).then(|| format!("{finding} {name}")));
            delegated.extend(servers.map(|all| format!("{name} true [{}]", all.replace(' ', ", "))));
        }
        rng.shuffle(&mut rows);
        rng.shuffle(&mut records);
        let desk = Desk::new();
        desk.write("db.csv", format!("domain,owner,status,ns\n{}", rows.concat()));
        desk.write("zone", zone(7, &records.concat())).run(&["check", "db.csv", "zone"]).exits(1);
        assert_eq!(BTreeSet::from_iter(desk.columns("findings", &["code", "rule", "domain"])), expected);
        let labels = BTreeSet::from_iter(desk.columns("labels", &["domain", "delegated", "name_servers"]));
        assert!(
            labels.is_superset(&delegated)
                && labels.contains(&format!("{}  [a.test]", ace("سفر.org.example")))
        );
    }
}

#[test]
fn only_a_zone_and_records_of_that_zone_are_compared() {
    for (other, delegated) in [
        ("domain\nسفر.example\n", ""),
        ("domain,owner\nسفر.test,A\n", ""),
        ("domain,owner\nplain.example,A\n", "true"),
        (&deposit(&[("plain.example", "")]), "true"),
    ] {
        let desk = Desk::new();
        desk.write("zone", zone(1, "ONE. NS a.test.\n")).write("other", other);
        desk.run(&["check", "zone", "other"]).exits(if delegated.is_empty() { 0 } else { 1 });
        assert!(
            desk.columns("labels", &["a_label", "delegated"]).contains(&format!("{KAF} {delegated}")),
            "{other}"
        );
    }
}

#[test]
fn a_delegation_finding_has_the_serial_and_the_watermark_in_each_language() {
    let desk = Desk::new();
    desk.write("zone", zone(2026050301, "ONE. NS a.test.\nTWO. NS a.test.\n"));
    desk.write("full.xml", deposit(&[("ONE", ""), ("TWO", "withheld")]));
    desk.run(&["check", "zone", "full.xml"]).exits(1).prints("was compared with the records");
    let found = desk.columns("findings", &["code", "rule", "domain"]);
    assert!(found.contains(&format!("unregistered-delegation withheld {KEHEH}.example")), "{found:?}");
    for language in ["en", "ar", "fa"] {
        desk.run(&["notices", "audit-report", "-o", language, "--language", language]).exits(0);
        let notice = desk.read(&format!("{language}/no-registrar.html"));
        assert!(notice.contains("2026050301") && notice.contains("2026-05-03T00:00:00Z"), "{language}");
        assert_eq!(notice.contains("block or withhold"), language == "en");
    }
}

#[test]
fn a_skipped_check_is_told_and_its_earlier_findings_are_unverified() {
    let desk = Desk::new();
    let (records, zone) = (project("sample-data/database.csv"), project("sample-data/published.zone"));
    let check =
        |more: &[&str]| desk.run(&[&["check", &records, "--baseline", "audit-report"], more].concat());
    let resolved = || BTreeSet::from_iter(desk.columns("resolved", &["code", "rule", "resolution"]));
    check(&[&zone]).exits(1);
    check(&[&zone, "--skip", "unregistered-delegation/on-hold"])
        .exits(0)
        .prints("not checked: unregistered-delegation/on-hold");
    assert_eq!(resolved(), ["unregistered-delegation on-hold unverified".to_owned()].into());
    assert_eq!(
        desk.summary()["profiles"][0]["skipped"],
        serde_json::json!(["unregistered-delegation/on-hold"])
    );
    assert!(desk.read("audit-report/report.html").contains("not checked"));
    check(&["--max-drop", "100"]).exits(0);
    assert!(
        resolved().contains("missing-delegation  unverified")
            && resolved().contains("delegation-mismatch  unverified")
    );

    for refused in ["unreadable-record", "conflict", "unregistered-delegation/held", "duplicate-name/x"] {
        check(&["--skip", refused]).exits(2).tells("skip");
    }
    let desk = Desk::new();
    let policy = |skip: &str| format!("skip = ['{skip}']\n[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n");
    desk.write("p.toml", policy("missing-activated-variant"))
        .check("مكتبة1.example\n", &["-p", "p.toml"])
        .prints("not checked");
    assert_eq!(desk.table("findings"), []);
    desk.write("p.toml", policy("missing"))
        .check("مكتبة1.example\n", &["-p", "p.toml"])
        .exits(2)
        .tells("p.toml:1");
}

#[test]
fn available_never_says_yes_against_its_input() {
    let desk = Desk::new();
    desk.write(
        "full.xml",
        deposit(&[("مكتبة1.example", ""), (&ace("مكتبة١.example"), "blocked"), ("nic.example", "withheld")]),
    );
    desk.write("zone", zone(1, "ONE. NS a.test.\nplain.example. NS a.test.\n")).write("list", "whois\n");
    desk.write("p.toml", "reserved = ['list']\n[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n");
    let answers = |input: &str, names: &[&str]| {
        let run =
            desk.run(&[&["available", input, "-p", "p.toml", "--output", "json", "--name"], names].concat());
        Vec::from_iter(
            run.json().as_array().unwrap().iter().map(|reply| reply["answer"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(
        answers("full.xml", &["مكتبة١.example", "nic.example", "shop.example"]),
        ["reserved", "reserved", "unknown"]
    );
    assert_eq!(answers("zone", &["whois.example", "shop.example"]), ["reserved", "available"]);
    assert!(!desk.run(&["activations", "full.xml"]).exits(0).out.contains("مكتبة١"));
}

#[test]
fn a_deleted_name_counts_for_the_zones_of_its_own_file() {
    let desk = Desk::new();
    desk.write("a.csv", "domain,owner\nسفر.test,A\n");
    desk.write("b.csv", named("domain,owner,status\nONE,A,ok\nTWO,B,deleted\n"));
    desk.run(&["check", "a.csv", "b.csv"]).exits(0);
    let example = &desk.summary()["zones"][0];
    assert_eq!((&example["zone"], &example["inputs"]), (&"example".into(), &serde_json::json!([1])));
}
