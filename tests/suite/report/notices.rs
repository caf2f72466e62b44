//! Notices to registrars.

use std::collections::BTreeMap;

use crate::support::{Desk, KAF, KEHEH, Row, ace, project};

/// Each notice's page and CSV rows, by registrar.
fn read(desk: &Desk) -> BTreeMap<String, (String, Vec<Row>)> {
    let pages = files(desk).into_iter().filter(|name| name.ends_with(".html"));
    let notice = |page: String| {
        let csv = desk.read(&format!("out/{}", page.replace(".html", ".csv")));
        let mut reader = csv::Reader::from_reader(csv.as_bytes());
        let rows: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
        (rows[0]["registrar"].clone(), (desk.read(&format!("out/{page}")), rows))
    };
    pages.map(notice).collect()
}

fn files(desk: &Desk) -> Vec<String> {
    let entries = desk.path("out").read_dir().unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// `registrar u_label problem` for each row of each notice.
fn told(desk: &Desk, options: &[&str]) -> Vec<String> {
    desk.run(&[&["notices", "audit-report", "-o", "out"], options].concat()).exits(0);
    let rows = read(desk).into_values().flat_map(|(_, rows)| rows);
    rows.map(|row| format!("{} {} {}", row["registrar"], row["u_label"], row["problem"])).collect()
}

/// Each field of a name says whose customer it is, so a leak shows.
fn registry() -> String {
    let mut rng = fastrand::Rng::with_seed(13);
    let mut dump = "domain,registrant,registrar,name_servers,created\n".to_owned();
    for _ in 0..400 {
        let label: String =
            (0..3).map(|_| rng.choice("كکيیىهةابپ1١".chars().collect::<Vec<_>>()).unwrap()).collect();
        let owner = rng.u8(..3);
        let registrant =
            if rng.u8(..5) == 0 { String::new() } else { format!("own{owner}-holder{}", rng.u8(..2)) };
        let server = format!("ns{}.own{owner}-dns.test", rng.u8(..2));
        dump +=
            &format!("{label}.example,{registrant},own{owner}-registrar,{server},201{}-01-01\n", rng.u8(..9));
    }
    dump + "طب1.example,own0-holder0,own0-registrar,a.own0-dns.test,\nطب١.example,own0-holder0,own0-registrar,b.own0-dns.test,\n"
}

#[test]
fn no_notice_holds_another_registrars_registrant_registrar_or_name_server() {
    let desk = Desk::new();
    desk.write("dump", registry());
    for command in [&["check", "dump"][..], &["migrate", "dump", "--from", "sap-2012"]] {
        desk.run(command).exits(1);
        let codes = desk.columns("findings", &["code"]);
        for code in ["variant-conflict", "name-server-mismatch", "duplicate-name"] {
            assert!(codes.iter().any(|found| found == code), "{code}");
        }
        desk.run(&["notices", "audit-report", "-o", "out", "--all"]).exits(0).prints("3 notices");
        let (notices, labels) = (read(&desk), desk.columns("labels", &["domain", "registrar"]));
        for (registrar, (page, rows)) in &notices {
            let text = format!("{page} {rows:?}");
            for other in notices.keys().filter(|other| *other != registrar) {
                assert!(
                    !text.contains(other.trim_end_matches("registrar")),
                    "{registrar} is told of {other}"
                );
            }
            for row in rows {
                assert!(labels.contains(&format!("{} {registrar}", row["domain"])));
                assert!(page.contains(&row["domain"]) && page.contains(&row["related_domain"]));
            }
        }
        let sent: Vec<&String> = notices.values().flat_map(|(_, rows)| rows).map(|row| &row["id"]).collect();
        let mut due = desk.table("findings").into_iter().filter(|row| row["profile"] == "icann-ar-2021");
        assert!(due.all(|finding| sent.contains(&&finding["id"])));
    }
}

#[test]
fn a_policys_findings_are_worded_without_the_other_holder_or_a_path() {
    let desk = Desk::new();
    let policy = "same_name_servers = true\nvariant_zones = [[\"ایران\", \"ايران\"]]\nreserved = [\"private.txt\"]\n[[table]]\nid = \"ar\"\nprofile = \"icann-ar-2021\"\n";
    desk.write("secret/policy.toml", policy).write("secret/private.txt", "بنك\n");
    let dump = "domain,registrant,registrar,name_servers,created
قمر.ایران,other-holder,other-registrar,,2010-01-01
قمر.ايران,mine,Mine,,2011-01-01
كتاب.ایران,mine,Mine,ns.other.test,2010-01-01
کتاب.ایران,mine,Mine,ns.mine.test,2011-01-01
بنک.ایران,mine,Mine,,
";
    desk.check(dump, &["-p", "secret/policy.toml"]).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    let (page, rows) = &read(&desk)["Mine"];
    let message = |rule: &str| &rows.iter().find(|row| row["rule"] == rule).unwrap()["message"];
    assert!(message("variant-zones").contains("the same label under a variant TLD"));
    assert!(message("same-name-servers").contains(&ace("كتاب.ایران")));
    assert!(message("reserved-name").contains(&ace("بنك")));
    let text = format!("{page} {rows:?}");
    assert!(["other-", "other.test", "secret", "private"].iter().all(|word| !text.contains(word)));
}

#[test]
fn markup_and_formulas_stay_text_and_file_names_safe_and_distinct() {
    let long = "ن".repeat(300);
    let registrars = [
        "<img src=x onerror=alert(1)>",
        "=1+1",
        "../../up",
        "Acme",
        "ACME",
        "acme.",
        "CON",
        "no-registrar",
        &long,
        "",
    ];
    let rows = registrars.iter().enumerate().map(|(number, registrar)| format!("پ{number},{registrar}\n"));
    let desk = Desk::new();
    desk.check(format!("domain,registrar\n-پ,Acme\n{}", rows.collect::<String>()), &[]).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);

    let names = files(&desk);
    let blind: std::collections::BTreeSet<String> = names.iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(blind.len(), 2 * registrars.len());
    for name in &names {
        let stem = name.rsplit_once('.').unwrap().0;
        assert!(
            name.len() < 200 && stem.contains('-') && stem.chars().all(|c| c.is_alphanumeric() || c == '-')
        );
    }
    let notices = read(&desk);
    assert!(notices.values().all(|(page, _)| !page.contains("<img") && !page.contains("<script")));
    assert!(notices[registrars[0]].0.contains("&lt;img src=x") && notices.contains_key("'=1+1"));
    let mut cells = notices.values().flat_map(|(_, rows)| rows).flat_map(Row::values);
    assert!(cells.all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    assert!(desk.read("out/no-registrar.html").contains("For the registry"));
}

#[test]
fn new_notices_replace_the_earlier_ones_and_no_file_of_the_users() {
    let desk = Desk::new();
    desk.check("domain,registrar,created\nپدر,A,2010-01-01\nپسر,B,2020-01-01\n", &[]).exits(1);
    assert_eq!(told(&desk, &[]).len(), 2);
    let first = files(&desk);
    let mine = ["sent.csv", "sent.html"];
    for (own, copy) in first.iter().zip(mine) {
        desk.write(&format!("out/{copy}"), desk.read(&format!("out/{own}")));
    }
    desk.run(&["check", "input", "--exempt-before", "2015-01-01"]).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    assert_eq!(files(&desk), [&first[2], &first[3], mine[0], mine[1]]);
    desk.run(&["notices", "audit-report", "-o", "out", "--all"]).exits(0);
    assert!(desk.read(&format!("out/{}", first[1])).contains("Exempt"));

    desk.write(&format!("out/{}", first[0]), "mine");
    desk.run(&["notices", "audit-report", "-o", "out", "--all"]).exits(2).tells("is a file of yours");
    desk.check(KAF, &[]).exits(0);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0).prints("No notice is due");
    assert_eq!(files(&desk), [&first[0], mine[0], mine[1]]);
}

#[test]
fn a_migration_tells_of_names_that_break_and_both_sides_of_a_new_conflict() {
    let desk = Desk::new();
    let dump = "domain,registrant,registrar,created\nامل,1,A,2010-01-01\nأمل,2,B,2012-01-01\nآمل,1,A,2013-01-01\nپدر,3,C,\nكتاب,4,D,2010-01-01\nکتاب,5,E,2011-01-01\n";
    desk.write("dump", dump).run(&["migrate", "dump", "--from", "bazaar-2012"]).exits(1);
    let rows = told(&desk, &[]);
    for row in [
        "A امل Another holder's name becomes a variant",
        "A آمل Another holder's name becomes a variant",
        "B أمل Variants with different holders",
        "C پدر Character outside the table",
        "E کتاب Variants with different holders",
    ] {
        assert_eq!(rows.iter().filter(|told| *told == row).count(), 1, "{row} in {rows:#?}");
    }
    let notices = read(&desk);
    // Its conflict is an old one, and no finding is against it.
    assert!(!notices.contains_key("D"));
    assert_eq!(notices["A"].1.last().unwrap()["related_domain"], ace("أمل"));
    assert!(notices["B"].0.contains("caused by the move") && notices["E"].0.contains("failing already"));
}

#[test]
fn a_released_report_gives_notices_and_an_incomplete_one_says_so() {
    let desk = Desk::new();
    desk.run(&["notices", &project("tests/data/report-1"), "-o", "out"]).exits(0);
    let rows: usize = read(&desk).values().map(|(_, rows)| rows.len()).sum();
    let findings = crate::support::read_table(project("tests/data/report-1/findings.parquet").as_ref());
    assert_eq!(rows, findings.iter().filter(|finding| finding["state"] != "exempt").count());

    desk.check(format!("{KEHEH}\na b\n"), &[]).exits(3);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0).tells("incomplete");
    assert!(desk.read("out/no-registrar.html").contains("more names may be affected"));
    desk.write("audit-report/labels.parquet", "cut");
    desk.run(&["notices", "audit-report", "-o", "out"])
        .exits(2)
        .tells("labels.parquet: the report is damaged");
    desk.run(&["notices", "out", "-o", "other"]).exits(2).tells("no report of idn-audit");
}

#[test]
fn the_other_side_of_a_conflict_is_told_to_activate_nothing_and_of_no_waiver() {
    let desk = Desk::new();
    desk.write("dump", "domain,registrant,registrar,created\nامل1,1,A,2010-01-01\nأمل1,2,B,2012-01-01\n");
    desk.write("waivers", "domain,expires\nأمل1,2091-07-19\n");
    desk.run(&["migrate", "dump", "--from", "bazaar-2012", "--waivers", "waivers"]).exits(0);
    desk.run(&["notices", "audit-report", "-o", "out", "--all"]).exits(0);
    let notices = read(&desk);
    assert!(
        notices["A"].0.contains("Activate nothing yet") && !format!("{:?}", notices["A"]).contains("2091")
    );
    assert!(notices["B"].0.contains("2091-07-19"));
}
