//! The planner's choices, the options that overrule them, and the values that it leaves to rules.

use idn_audit::InputOptions;
use idn_audit::internal::date;
use idn_audit::internal::input::{self, Ascii};

use super::accounting::{domains, read};
use crate::formats::workbooks::xlsx;
use crate::support::{Desk, KAF, KEHEH, each_case, named};

#[test]
fn the_header_and_the_columns_are_found_by_their_words() {
    let cases = [
        (
            "URLs",
            ("url,kind,owner\nhttp://a.example/,DOMAIN,x\nhttp://ONE:80/a?b,x,A\nTWO/,x,B\n", ["B", "A"]),
        ),
        (
            "two header rows",
            ("Domain,Holder,,Registrar\n,Name,Handle,Name\nONE,Ali,A,R\nTWO,Ali,B,R\n", ["B", "A"]),
        ),
        ("merged header cell", ("Domain,Holder,\nDomain,Name,ID\nONE,Ali,A\nTWO,Ali,B\n", ["B", "A"])),
        (
            "two Arabic header rows",
            ("النطاق,المالك,\nالنطاق,الاسم,رقم الهوية\nONE,علي,A\nTWO,علي,B\n", ["B", "A"]),
        ),
        ("French under a title", ("Registrar:,Acme\n\nfqdn,titulaire\nONE,A\nTWO,B\n", ["B", "A"])),
        ("customer is no holder", ("Registered domains\nDomain\tCustomer\nONE\tA\nTWO\tB\n", ["", ""])),
        ("Arabic semicolons", ("إسم النطاق؛اسم المالك؛معرّف المالك\nONE؛علي؛A\nTWO؛علي؛B\n", ["B", "A"])),
        ("Persian", ("دامنه,نام صاحب امتياز\nONE,A\nTWO,B\n", ["B", "A"])),
        ("two languages in a header", ("Domain,المالك (Owner)\nONE,A\nTWO,B\n", ["B", "A"])),
        ("header on two lines", ("النطاق / Domain,\"اسم المالك\nOwner Name\"\nONE,A\nTWO,B\n", ["B", "A"])),
        ("names without a header", (",registrant\nONE,A\nTWO,B\n", ["B", "A"])),
        ("Arabic for registered name", ("الاسم المسجل,المالك\nONE,A\nTWO,B\n", ["B", "A"])),
        (
            "prefixed headers",
            ("domain,dns_ns,whois_registrant\nONE,ns.a.test,A\nTWO,ns.a.test,B\n", ["B", "A"]),
        ),
        ("list under a title", ("Names we hold\n.ONE\nTWO\n", ["", ""])),
    ];
    each_case(cases, |(text, holders)| {
        let input = read(&named(text), None, Ascii::PassOver);
        assert_eq!(domains(&input), [named("TWO"), named("ONE")]);
        assert_eq!([0, 1].map(|row| input.registrations.get(row).registrant), holders);
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]));
    });
}

#[test]
fn rdap_gives_holder_registrar_and_date() {
    let record = r#"{"ldhName":"ONE","events":[{"eventAction":"last changed","eventDate":"2024-01-01"},
        {"eventAction":"registration","eventDate":"2013-03-14"}],"entities":[
        {"roles":["registrar"],"handle":"R","entities":[{"roles":["abuse"],"handle":"X"}]},
        {"roles":["technical"],"handle":"T"},
        {"roles":["administrative","registrant"],"vcardArray":["vcard",[["version",{},"text","4.0"],["fn",{},"text","Ali"]]]}]}"#;
    let input = read(&named(record), None, Ascii::PassOver);
    let row = input.registrations.get(0);
    assert_eq!(
        (row.registrant, row.registrar, row.created.map(date::to_day)),
        ("Ali", "R", Some("2013-03-14".into()))
    );
}

#[test]
fn the_date_is_the_registrations_own() {
    for (text, expected) in [
        ("Domain,Created At,Registration Date\nONE,2025-03-20,\n", Some("2025-03-20")),
        ("Domain,Created At,Registration Date\nONE,2025-03-20,2012-01-15\n", Some("2012-01-15")),
        (
            r#"{"ldhName":"ONE","network":{"events":[{"eventAction":"registration","eventDate":"1997-11-05"}]}}"#,
            None,
        ),
    ] {
        let created = read(&named(text), None, Ascii::PassOver).registrations.get(0).created;
        assert_eq!(created.map(date::to_day).as_deref(), expected);
    }
}

#[test]
fn the_summary_has_each_choice_and_each_has_an_option() {
    let desk = Desk::new();
    desk.check(named("March\ndomain;holder;created\nONE;A;1434/05/02\n"), &[]).exits(0);
    let plan = desk.summary()["inputs"][0]["plan"].clone();
    let values = ["format", "separator", "header_line", "domain", "registrant", "reversed", "calendar"];
    assert_eq!(
        values.map(|key| plan[key]["value"].as_str().unwrap().to_owned()),
        ["csv", ";", "2", "domain", "holder", "no", "hijri"]
    );
    assert!(plan.as_object().unwrap().values().all(|choice| choice["why"] != "" && choice["option"] != ""));

    for (text, options, column, expected) in [
        ("ONE:A\n", &["--separator", ":", "--column", "registrant=2"][..], "registrant", "A"),
        (
            "domain,holder\nx,y\nONE,A\n",
            &["--header-line", "2", "--column", "registrant=y"],
            "registrant",
            "A",
        ),
        ("domain,holder\nONE,A\n", &["--header-line", "none"], "registrant", ""),
        ("domain,holder\nONE,A\n", &["--column", "registrant=none"], "registrant", ""),
        ("domain,created\nONE,1405/10/01\n", &["--calendar", "hijri"], "created", "1985-06-20T00:00:00Z"),
        ("corp.xn--mgbce3h\n", &["--reversed", "yes"], "zone", "corp"),
        ("www.xn--mgbce3h.lan\ncom.a\ncom.b\n", &["--reversed", "no"], "zone", "lan"),
        (r#"{"old":[{"domain":"a.example"}],"new":[{"domain":"ONE"}]}"#, &["--sheet", "new"], "a_label", KAF),
    ] {
        desk.check(named(text), options).exits(0);
        assert_eq!(desk.columns("labels", &[column]), [expected], "{options:?}");
    }
    let book = xlsx(&[("com", &["Label", KAF]), ("net", &["Label", KEHEH])]);
    desk.check(&book, &[]).tells("no zone");
    desk.check(&book, &["--sheet", "org"]).exits(2).tells("\"com\", \"net\"");
    for sheet in ["com", "1"] {
        desk.check(&book, &["--sheet", sheet]).exits(0);
        assert_eq!(desk.columns("labels", &["a_label"]), [KAF]);
    }
}

#[test]
fn a_date_is_in_the_calendar_that_its_column_leaves_possible() {
    for (header, days, expected, warning) in [
        ("created", ["1434/05/02", "1405/10/01"], ["2013-03-14", "1985-06-20"], ""),
        ("created", ["13911224", "۱۳۹۱/۱۲/۲۵"], ["2013-03-14", "2013-03-15"], ""),
        ("created", ["02/05/1434", "2013-03-15"], ["2013-03-14", "2013-03-15"], ""),
        ("تاريخ التسجيل (هجري)", ["1405/10/01", ""], ["1985-06-20", ""], ""),
        ("created", ["1434/05/02", "1391/12/24"], ["", ""], "--calendar"),
        ("created", ["1970-01-01", "1984-12-31"], ["", ""], "placeholder and counts as unknown (2 rows)"),
    ] {
        let input = read(
            &format!("domain,{header}\nxn--a.test,{}\nxn--b.test,{}\n", days[0], days[1]),
            None,
            Ascii::PassOver,
        );
        assert_eq!(
            [0, 1].map(|row| input.registrations.get(row).created.map(date::to_day).unwrap_or_default()),
            expected
        );
        assert_eq!(input.warnings.is_empty(), warning.is_empty(), "{days:?}");
        assert!(input.warnings.concat().contains(warning), "{days:?}");
    }
}

#[test]
fn names_within_other_text_and_a_pointer_are_refused_by_name() {
    for (text, cause) in [
        ("Domain        Holder\nONE    Acme Ltd\nTWO   Ali\n", "export it as CSV"),
        ("! Title: ads\n||ONE^\n||TWO^$third-party\n", "within other text"),
        ("sites:\n  - name: ONE\n    kind: shop\n  - name: TWO\n    kind: blog\n", "YAML"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "Git LFS pointer"),
    ] {
        let refusal =
            input::read_bytes(named(text).into(), &InputOptions::default(), Ascii::PassOver).err().unwrap();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

#[test]
fn bare_labels_are_read_beside_any_column_of_zones() {
    for text in [
        "name,tld,website,owner\nكتاب,example,https://x.net,A\nکتاب,example,https://y.net,B\n",
        "name,suffix,owner\nكتاب,.example,A\nکتاب,.example,B\n",
        "domain,suffix\nكتاب,example\nکتاب,example\nbook,co.uk\n",
        "name,ending,owner\nكتاب,.example,A\nکتاب,.example,B\n",
        "النطاق,المالك\ndomain,owner\nONE,A\nTWO,B\n",
    ] {
        let input = read(&named(text), None, Ascii::PassOver);
        assert_eq!(domains(&input), [named("TWO"), named("ONE")], "{text}");
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]), "{text}");
    }
}

#[test]
fn a_column_that_is_given_by_its_number_makes_no_row_a_header() {
    let options = ["--origin", "example", "--column", "domain=1", "--column", "registrant=2"];
    Desk::new().check("کتاب,H1\nكتاب,1002\nنور,1003\n", &options).exits(1).prints("variant-conflict");
}

#[test]
fn words_and_endings_of_other_kinds_change_nothing() {
    for text in [
        "domain,Domain Status,حالة النطاق\nكتاب,نشط,نشط\nکتاب,معلق,معلق\n",
        "domain,Type of domain,نطاق السعر,City Unicode\nكتاب,تجاري,مرتفع,جدة\nکتاب,تجاري,منخفض,أبها\n",
        "Domain,Registrant Name,Registrant ID\nالنطاق,اسم المالك,رقم الهوية\nONE,Ali,A\nTWO,Ali,B\n",
    ] {
        let input = read(&named(text), Some("example"), Ascii::PassOver);
        assert_eq!(domains(&input), [named("TWO"), named("ONE")], "{text}");
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]), "{text}");
    }
}

#[test]
fn a_short_year_of_another_calendar_excuses_nothing() {
    let desk = Desk::new();
    let dump = named("domain,owner,تاریخ ثبت (شمسی)\nONE,A,02/01/15\nTWO,B,03/05/25\n");
    desk.check(dump, &["--date-format", "%y/%m/%d", "--exempt-before", "2020-01-01"])
        .exits(1)
        .tells("counts as unknown");
    let plan = &desk.summary()["inputs"][0]["plan"];
    assert_eq!([&plan["calendar"]["value"], &plan["date_format"]["value"]], ["persian", "%y/%m/%d"]);
}

#[test]
fn any_column_that_may_tell_two_holders_apart_is_compared() {
    for (header, rival) in [
        ("registrant_name", "registrant_company_name"),
        ("owner", "customer_id"),
        ("registrant", "National ID"),
        ("registrant", "Contact ID"),
        ("Registrant Name", "Contact Handle"),
        ("اسم المالك", "اسم الشركة"),
        ("صاحب امتیاز", "شناسه ایرنیک"),
        ("اسم المالك", "رقم الهوية"),
    ] {
        let dump = named(&format!("domain,{header},{rival}\nONE,Ali,Acme\nTWO,Ali,Noor\n"));
        Desk::new().check(dump, &[]).exits(3).tells("differs within 1 cluster");
    }
    let details = ["city", "street", "phone", "fax", "country", "postal_code", "state"]
        .map(|detail| format!("registrant_{detail},"));
    let same = "x1,".repeat(details.len());
    let dump = format!("domain,owner,{}customer_id\nONE,Ali,{same}C1\nTWO,Ali,{same}C2\n", details.concat());
    Desk::new().check(named(&dump), &[]).exits(3).tells("\"customer_id\" differs");
    for headers in
        ["registrant_id,customer_id", "owner,Account Balance", "owner,clientHold", "owner,created_by_user_id"]
    {
        let dump = named(&format!("domain,{headers}\nONE,C1,paid\nTWO,C1,late\n"));
        assert!(!Desk::new().check(dump, &[]).exits(0).err.contains("warning"), "{headers}");
    }
}

#[test]
fn only_the_hosts_of_a_list_of_name_servers_count() {
    for list in [
        "ns1.x.net/192.0.2.1/32 ns2.x.net/2001:db8::1",
        "ns1.x.net:192.0.2.1 / ns2.x.net",
        "ns1.x.net and ns2.x.net",
    ] {
        let input = read(&named(&format!("domain,ns\nONE,{list}\n")), None, Ascii::PassOver);
        assert_eq!(input.registrations.get(0).name_servers, "ns1.x.net ns2.x.net", "{list}");
    }
}

#[test]
fn a_name_is_not_its_own_name_server() {
    let answer = r#"{"name":"ONE","data":{"answers":[{"type":"NS","name":"ONE.","data":"ns.a.test."}]}}"#;
    assert_eq!(read(&named(answer), None, Ascii::PassOver).registrations.get(0).name_servers, "ns.a.test");
}

#[test]
fn a_numbered_row_without_a_name_is_no_comment() {
    for text in [
        "no,domain,owner\n#1,ONE,A\n#2,,B\n",
        r##"[{"no":"#1","domain":"ONE","owner":"A"},{"no":"#2","domian":"کتاب","owner":"B"}]"##,
    ] {
        Desk::new().check(named(text), &[]).exits(3).tells("has no domain name");
    }
    Desk::new().check(named("no,domain,owner\n1,ONE,A\n# checked,,\n"), &[]).exits(0);
}

#[test]
fn the_note_on_the_columns_stays_short() {
    let servers: String = (1..=500).map(|number| format!(",ns{number}")).collect();
    let run = Desk::new().check(named(&format!("domain{servers}\nONE{}\n", ",".repeat(500))), &[]).exits(0);
    assert!(run.err.contains("name_servers=ns1 + ns2") && run.err.len() < 400, "{}", run.err);
}

#[test]
fn a_list_whose_labels_all_have_stray_marks_is_audited() {
    let input = read("# old names\nكت!اب.example\nنو$ر.example\n", None, Ascii::PassOver);
    assert_eq!((input.registrations.len(), input.unreadable), (2, vec![]));
}

#[test]
fn a_small_table_further_down_does_not_take_the_header() {
    for (one, two) in [("كتاب", "کتاب"), ("ONE", "TWO")] {
        let text = named(&format!("Label,Owner\n{one},A\n{two},B\n\nRegistrar,Website\nR,r.example\n"));
        assert_eq!(domains(&read(&text, Some("example"), Ascii::PassOver)), [named("TWO"), named("ONE")]);
    }
}

#[test]
fn a_row_of_known_words_among_bare_labels_is_no_header() {
    let text = "domain,owner,type\nshop,A,ASCII\nname,B,ASCII\nbook,B,ASCII\nكتاب,C,IDN\n";
    assert_eq!(read(text, Some("example"), Ascii::PassOver).registrations.get(0).registrant, "C");
}
