//! Notices to registrars.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Desk, KAF, KEHEH, Row, ace, project};

/// Each notice's page and CSV rows, by registrar.
pub(super) fn read(desk: &Desk) -> BTreeMap<String, (String, Vec<Row>)> {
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
    let (check, migrate) = (&["check", "dump"][..], &["migrate", "dump", "--from", "sap-2012"][..]);
    for (command, language) in [(check, "en"), (check, "ar"), (check, "fa"), (migrate, "en"), (migrate, "ar")]
    {
        desk.run(command).exits(1);
        let codes = desk.columns("findings", &["code"]);
        for code in ["variant-conflict", "name-server-mismatch", "duplicate-name"] {
            assert!(codes.iter().any(|found| found == code), "{code}");
        }
        desk.run(&["notices", "audit-report", "-o", "out", "--all", "--language", language])
            .exits(0)
            .prints("4 notices");
        let (notices, labels) = (read(&desk), desk.columns("labels", &["domain", "registrar"]));
        for (registrar, (page, rows)) in &notices {
            let text = format!("{page} {rows:?}");
            // Names whose rows give two registrars are in the notice for the registry, which has no registrar.
            for other in notices.keys().filter(|other| *other != registrar && !other.is_empty()) {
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
    assert!(message("variant-zones").contains("the same label, under variant TLDs"));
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
    let blind: BTreeSet<String> = names.iter().map(|name| name.to_lowercase()).collect();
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
    assert_eq!(notices["D"].1[0]["problem"], "Variants with different holders");
    assert_eq!(notices["A"].1.last().unwrap()["related_domain"], ace("أمل"));
    assert!(notices["B"].0.contains("caused by the move") && notices["E"].0.contains("failing already"));
}

#[test]
fn a_released_report_gives_notices_and_an_incomplete_one_is_refused() {
    let desk = Desk::new();
    for (report, language) in
        [("report-1", "en"), ("report-1", "ar"), ("report-1-delta", "en"), ("report-1-delta", "fa")]
    {
        let report = project(&format!("tests/data/{report}"));
        desk.run(&["notices", &report, "-o", "out", "--all", "--language", language]).exits(0);
        let rows: Vec<Row> = read(&desk).into_values().flat_map(|(_, rows)| rows).collect();
        let mut findings = crate::support::read_table(format!("{report}/findings.parquet").as_ref());
        findings.retain(|finding| finding["profile"] == "icann-ar-2021");
        assert!(!findings.is_empty());
        for finding in findings {
            let told =
                rows.iter().find(|row| row["id"] == finding["id"] && row["domain"] == finding["domain"]);
            let message = &told.unwrap()["message"];
            assert!(message.contains(&finding["code_point"]) && message.contains(&finding["related_domain"]));
        }
        assert!(rows.iter().all(|row| !row["remedy"].contains("deleted")));
    }

    desk.check(format!("{KEHEH}\na b\n"), &[]).exits(3);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(2).tells("the report is incomplete");
    assert!(read(&desk).len() > 1, "the earlier notices stay");
    desk.check(KEHEH, &[]).exits(1);
    desk.write("own.ftl", "incomplete = A message that earlier releases printed for translation\n");
    desk.run(&["notices", "audit-report", "-o", "out", "--wording", "own.ftl"]).exits(0);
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
    desk.write("waivers", "domain,code,expires\nأمل1,variant-conflict,2091-07-19\n");
    desk.run(&["migrate", "dump", "--from", "bazaar-2012", "--waivers", "waivers"]).exits(0);
    desk.run(&["notices", "audit-report", "-o", "out", "--all"]).exits(0);
    let notices = read(&desk);
    assert!(
        notices["A"].0.contains("Activate nothing yet") && !format!("{:?}", notices["A"]).contains("2091")
    );
    assert!(notices["B"].0.contains("2091-07-19"));
}

/// The CSV rows of every notice on a dump of `domain,registrant,registrar,created`.
fn rows_for(rows: &str, options: &[&str]) -> (Desk, Vec<Row>) {
    let desk = Desk::new();
    desk.write("blocking.toml", "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\nvariants = 'blocked'\n");
    desk.check(format!("domain,registrant,registrar,created\n{rows}"), options).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    let rows = read(&desk).into_values().flat_map(|(_, rows)| rows).collect();
    (desk, rows)
}

fn asks_to_give_up(text: &str) -> bool {
    ["delete", "transfer", "give up"].iter().any(|word| text.to_lowercase().contains(word))
}

#[test]
fn both_registrars_hear_of_a_collision_and_one_that_has_both_names_once() {
    let (_, rows) = rows_for("كتاب,1,A,2010-01-01\nکتاب,2,B,2020-01-01\n", &[]);
    let sides: Vec<[&str; 2]> = rows.iter().map(|row| [&row["registrar"][..], &row["u_label"]]).collect();
    assert_eq!((sides, &rows[0]["id"]), (vec![["A", "كتاب"], ["B", "کتاب"]], &rows[1]["id"]));
    assert!(rows[1]["message"].contains(&format!("كتاب ({KAF})")));
    assert_eq!(rows_for("كتاب,1,A,2010-01-01\nکتاب,2,A,2020-01-01\n", &[]).1.len(), 1);
}

#[test]
fn nothing_is_asked_of_the_older_names_holder_whichever_name_the_finding_is_against() {
    for (dates, older) in [(["2010", "2020"], 0), (["2020", "2010"], 1)] {
        let (_, rows) = rows_for(&format!("كتاب,1,A,{}-01-01\nکتاب,2,B,{}-01-01\n", dates[0], dates[1]), &[]);
        let (first, later) = (&rows[older], &rows[1 - older]);
        assert!(first["message"].ends_with("This name was registered first."));
        assert!(first["remedy"].starts_with("Nothing is asked") && !asks_to_give_up(&first["remedy"]));
        assert!(later["message"].ends_with("The other name was registered first."));
        // The primary is the name with KAF. Without it, the other would be an orphan.
        assert_eq!(asks_to_give_up(&later["remedy"]), later["u_label"] != "كتاب");
    }
}

#[test]
fn no_notice_asks_for_a_primary_whose_variant_is_older() {
    for registrar in ["A", "B"] {
        let (_, rows) = rows_for(&format!("کتاب,1,A,2010-01-01\nكتاب,2,{registrar},2020-01-01\n"), &[]);
        assert!(!rows.is_empty());
        for row in rows {
            assert!(row["remedy"].contains("egistry has to decide") && !asks_to_give_up(&row["remedy"]));
        }
    }
}

/// So many files are synced in one call, where the system allows it.
#[test]
fn hundreds_of_notices_replace_the_earlier_ones() {
    let desk = Desk::new();
    for registrars in [0..120, 60..200] {
        let rows: String = registrars.clone().map(|number| format!("پ{number},R{number}\n")).collect();
        desk.check(format!("domain,registrar\n{rows}"), &[]).exits(1);
        desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
        assert_eq!(files(&desk).len(), 2 * registrars.len());
        assert!(
            registrars
                .map(|number| format!("R{number}"))
                .collect::<BTreeSet<_>>()
                .iter()
                .eq(read(&desk).keys())
        );
    }
}

#[test]
fn where_the_primary_or_a_date_is_a_guess_the_registry_has_to_decide() {
    for (dump, options) in [
        ("كتاب,1,A,2010-01-01\nکتاب,2,B,\n", &[][..]),
        ("كتاب,1,A,2010-01-01\nکتاب,2,B,2010-01-01\n", &[]),
        ("كرة,1,A,2010-01-01\nکرة,2,B,2020-01-01\nکره,1,A,\n", &[]),
        ("کرة,1,A,2010-01-01\nکره,2,B,2020-01-01\n", &[]),
        ("كرة,1,A,\nكره,1,A,\n", &["-p", "blocking.toml"]),
    ] {
        let (desk, mut rows) = rows_for(dump, options);
        rows.retain(|row| !row["related_domain"].is_empty());
        assert!(!rows.is_empty());
        for row in rows {
            assert!(
                row["remedy"].contains("egistry has to decide") && !asks_to_give_up(&row["remedy"]),
                "{row:?}"
            );
        }
        assert!(!desk.read("audit-report/report.html").contains("transferred"));
    }
    let (_, rows) = rows_for("كرة,1,A,2010-01-01\nكره,1,A,2020-01-01\n", &["-p", "blocking.toml"]);
    assert!(rows[0]["remedy"].starts_with("Delete this name"));
}

#[test]
fn no_name_is_given_up_to_one_that_is_younger_than_its_holders_first() {
    let (_, rows) = rows_for("کرة,1,A,2005-01-01\nکره,2,B,2010-01-01\nكرة,1,A,2015-01-01\n", &[]);
    assert!(rows.iter().filter(|row| row["registrar"] == "A").all(|row| !asks_to_give_up(&row["remedy"])));
}

#[test]
fn an_orphan_is_given_valid_spellings_that_permit_it() {
    for (orphan, spellings) in [("کتاب", &["كتاب"][..]), ("کیک", &["كيك"]), ("ملکی", &["ملكي", "ملكى"])]
    {
        let (_, rows) = rows_for(&format!("{orphan},1,A,\n"), &[]);
        assert_eq!(rows[0]["message"].matches("(xn--").count(), spellings.len(), "{rows:?}");
        for spelling in spellings {
            assert!(rows[0]["message"].contains(spelling), "{rows:?}");
            Desk::new().check(format!("{orphan}\n{spelling}\n"), &[]).exits(0);
        }
    }
}

#[test]
fn an_id_with_several_names_is_several_registrars_and_a_name_serves_without_an_id() {
    let desk = Desk::new();
    let dump = "domain,IANA ID,registrar name\nپ1,9999,North Registry\nپ2,9999,South Registry\nپ3,146,Acme\nپ4,,ACME\nپ5,,Lone\nپ6,146,\n";
    desk.check(dump, &[]).exits(1);
    assert_eq!(desk.columns("labels", &["registrar"]), ["9999", "9999", "146", "", "", "146"]);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0).prints("4 notices");
    let names_in = |start: &str| {
        let file = files(&desk).into_iter().find(|file| file.starts_with(start) && file.ends_with(".csv"));
        let text = desk.read(&format!("out/{}", file.unwrap()));
        Vec::from_iter((1..=6).filter(|number| text.contains(&format!(",پ{number},"))))
    };
    assert_eq!(["north", "south", "146", "lone"].map(names_in), [vec![1], vec![2], vec![3, 4, 6], vec![5]]);
}

#[test]
fn a_notice_has_its_sender_its_day_and_what_is_new() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report", "--exempt-before", "2015-01-01"]);
    let dump = "domain,registrar,created\nپدر,A,2020-01-01\nپسر,A,2010-01-01\n";
    desk.check(dump, &series).exits(1);
    desk.check(format!("{dump}گل,A,2026-01-01\n"), &series).exits(1);
    let letterhead =
        ["--from", "<b>NIC</b> \u{202E}نام\u{200C}ها", "--contact", "idn@nic.test", "--due", "2099-01-31"];
    let run = desk.run(&[&["notices", "audit-report", "-o", "out"], &letterhead[..]].concat());
    run.exits(0).prints("Left out as exempt: 1 finding");
    let (page, day) = (&read(&desk)["A"].0, &desk.summary()["time"].as_str().unwrap()[..10].to_owned());
    for text in [
        "&lt;b&gt;NIC&lt;/b&gt; &lt;U+202E&gt;نام\u{200C}ها",
        "idn@nic.test",
        "2099-01-31",
        "One finding is new",
    ] {
        assert!(page.contains(text), "{text}");
    }
    let since = format!("open since <bdi class=\"word\" dir=\"ltr\">{day}");
    assert_eq!([page.matches("class=\"tag new\"").count(), page.matches(&since).count()], [1, 1]);
    desk.run(&["notices", "audit-report", "-o", "out", "--due", "soon"]).exits(2).tells("--due");
}

#[test]
fn rules_are_called_by_their_title_and_need_no_file() {
    let table = "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'><meta><version>3</version>\
        <description>&lt;h1>Our letters&lt;/h1>\nMore.</description></meta><data><char cp='0628'/></data></lgr>";
    for (profile, title) in [
        ("icann-ar-2021", "reference LGR for the Arabic language"),
        ("file.xml", "Our letters (3)"),
        ("file.toml", "The registry's policy, with: <bdi>Our letters (3)"),
    ] {
        let desk = Desk::new();
        desk.write("file.xml", table).write("file.toml", "[[table]]\nid = 'a'\nprofile = 'file.xml'\n");
        desk.check("پدر\n", &["-p", profile]).exits(1);
        ["file.xml", "file.toml", "input"]
            .iter()
            .for_each(|file| std::fs::remove_file(desk.path(file)).unwrap());
        desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
        let page = desk.read("out/no-registrar.html");
        assert!(page.contains(title) && !page.contains(profile), "{profile}");
    }
}

#[test]
fn no_name_is_given_up_while_another_conflict_may_turn_the_order() {
    let (_, rows) = rows_for("كرة,1,A,2010-01-01\nكره,1,A,2020-01-01\nکره,2,B,\n", &["-p", "blocking.toml"]);
    assert!(rows.iter().any(|row| row["code"] == "blocked-variant"));
    assert!(rows.iter().all(|row| !asks_to_give_up(&row["remedy"])), "{rows:?}");

    let desk = Desk::new();
    desk.write("p.toml", "variant_zones = [['aa', 'bb']]\n[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n");
    let dump = "domain,registrant,registrar,created\nكتاب.bb,2,B,2010-01-01\nكتاب.aa,1,A,2015-01-01\nکتاب.aa,2,B,2016-01-01\n";
    desk.check(dump, &["-p", "p.toml"]).exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    let rows: Vec<Row> = read(&desk).into_values().flat_map(|(_, rows)| rows).collect();
    assert!(rows.len() > 2 && rows.iter().all(|row| !asks_to_give_up(&row["remedy"])), "{rows:?}");
}

#[test]
fn a_registrar_that_is_only_half_known_is_taken_for_no_other() {
    let desk = Desk::new();
    desk.check(
        "domain,IANA ID,registrar name\nپ1,9999,North\nshop,9999,South\nپ2,9999,\nپ3,7,Acme\nپ4,,7\n",
        &[],
    )
    .exits(1);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0).prints("4 notices");
}
