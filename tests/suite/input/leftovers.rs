//! IDNs that a plan leaves unread are told.

use idn_audit::internal::input::Ascii;

use super::accounting::{domains, read};
use crate::support::{Desk, KAF, KEHEH, named};

#[test]
fn a_bare_label_that_the_plan_leaves_is_told() {
    for text in [
        "name,website\nکتاب,https://x.example\nنور,https://نور.example\n",
        "domain,variant\nكتاب,کتاب\nنور,\n",
        "domain,variants\nكتاب,\nنور,کتاب | کتآب\n",
        "domain,Blocked Variants\nكتاب,کتاب، کتآب\nنور,\n",
        "domain,Domain (Arabic)\nكتاب,\nketab,کتاب\n",
        "domain,Unicode Label\nكتاب,\nketab,کتاب\n",
        "دامنه,دامنه فارسی\nكتاب,\nketab,کتاب\n",
        "name,Requested Domain Name\nأحمد,کتاب\n",
        "اسم النطاق,النطاق العربي\nسوق,\nbook,کتاب\n",
        "subdomain,domain\nکتاب,gov.example\nwww,gov.example\n",
        r#"{"active":[{"name":"كتاب","owner":"A"},{"name":"نور","owner":"A"}],"suspended":[{"name":"کتاب","owner":"B"}]}"#,
        r#"{"active":["كتاب","نور"],"reserved":["کتاب"]}"#,
        r#"{"domains":"generic","کتاب":"x"}"#,
        "name,domain\nکتاب,com.example\nقلم,org.example\n",
    ] {
        Desk::new()
            .check(text, &["--origin", "example"])
            .tells(&format!("an IDN that is not audited, {KEHEH}"));
    }
    let titles = "name,website\nدار النشر,https://كتاب.example\nمكتبة النور,https://نور.example\nنون,https://n.example\n";
    let prose =
        "domain,Arabic Name,variants,دامنه فعالیت,Language variant\nكتاب.example,أحمد,لا يوجد,نشر,مصري\n";
    for text in [titles, prose] {
        assert_eq!(read(text, None, Ascii::PassOver).warnings, [""; 0]);
    }
}

#[test]
fn an_idn_in_a_trailing_comment_is_told() {
    for text in [
        "ONE # was TWO\nb.example\n",
        "ONE A # was TWO\nb.example B\n",
        "domain owner\nONE A\nb.example B #TWO\n",
        "domain owner # without TWO\nONE A\nb.example B\n",
    ] {
        let input = read(&named(text), None, Ascii::PassOver);
        assert_eq!(domains(&input), [named("ONE")], "{text}");
        assert_eq!(input.unreadable, [], "{text}");
        assert!(input.warnings.concat().contains(&format!("an IDN that is not audited, {KEHEH}")), "{text}");
    }
    let both_audited = named("domain owner\nONE A # see TWO\nTWO A # the variant\n");
    assert_eq!(read(&both_audited, None, Ascii::PassOver).warnings, [""; 0]);
}

#[test]
fn idn_tlds_that_are_the_zone_of_no_name_are_told() {
    let (saudi, iran) = ("xn--mgberp4a5d4ar", "xn--mgba3a4f16a");
    for text in [
        format!("tld,whois\n{saudi},whois.nic.net.sa\n{iran},whois.nic.ir\n"),
        format!(r#"{{"host":"whois.iana.org","{saudi}":"yes","{iran}":"no"}}"#),
    ] {
        let told = read(&text, None, Ascii::PassOver).warnings.concat();
        assert!(told.contains(&format!("an IDN that is not audited, {saudi}")), "{text}: {told}");
    }
    for text in [
        format!("Names in {saudi}\ndomain,owner\nكتاب.example,A\n"),
        format!("domain,also in\nكتاب.{saudi},{iran}\nbook.{iran},{saudi}\n"),
    ] {
        let input = read(&text, None, Ascii::PassOver);
        assert_eq!((input.unreadable, input.warnings), (vec![], vec![]), "{text}");
    }
}

#[test]
fn a_long_list_beside_the_chosen_one_is_named_with_its_option() {
    let many = r#""some-long-name-in-ascii.example","#.repeat(40_000);
    let (desk, lists) = (Desk::new(), named(&format!(r#"{{"allow":["a.example"],"deny":[{many}"ONE"]}}"#)));
    desk.check(&lists, &[]).exits(3).tells("give --sheet \"deny\"");
    desk.check(&lists, &["--sheet", "deny"]).exits(0);
    assert_eq!(desk.columns("labels", &["a_label"]), [KAF]);
}

#[test]
fn an_ascii_name_that_may_collide_is_told_in_a_like_list() {
    let told = |json: &str, ascii| {
        let input = read(&named(json), None, ascii);
        let all = input.unreadable.iter().map(|record| &record.cause).chain(&input.warnings);
        (all.filter(|text| text.contains("a name that is not audited")).count(), input.unreadable.len())
    };
    let is_cup = |label: &[u8]| label == b"cup";
    for (json, unreadable) in [
        (r#"{"active":[{"domain":"ONE"},{"domain":"TWO"}],"held":[{"domain":"CUP.example"}]}"#, 1),
        (r#"{"active":[{"name":"ONE"},{"name":"TWO"}],"held":[{"name":"www.cup.example"}]}"#, 0),
        (r#"{"active":[{"name":"كتاب"},{"name":"نور"}],"held":[{"name":"mug"},{"name":"cup"}]}"#, 1),
        (r#"{"active":["ONE","TWO"],"held":["cup.example"]}"#, 0),
    ] {
        assert_eq!(told(json, Ascii::Sieve(&is_cup)), (1, unreadable), "{json}");
        assert_eq!(told(json, Ascii::PassOver), (0, 0), "{json}");
    }
    for json in [
        r#"{"active":[{"domain":"ONE"},{"domain":"cup.example"}],"renewed":[{"domain":"cup.example"}]}"#,
        r#"{"data":[{"name":"ONE"},{"name":"TWO"}],"tags":[{"name":"cup"}],"links":[{"href":"https://cup.example/"}]}"#,
        r#"{"data":[{"name":"ONE"},{"name":"TWO"}],"history":[{"name":"cup.example"}]}"#,
        r#"{"data":[{"name":"ONE"},{"name":"TWO"}],"hosts":[{"name":"ns1.a.example"},{"name":"Acme.com"}]}"#,
        r#"{"domains":["ONE","TWO"],"dns":["192.0.2.1"],"sources":["crt.sh"]}"#,
    ] {
        assert_eq!(told(json, Ascii::Keep), (0, 0), "{json}");
    }
}

#[test]
fn a_map_from_labels_stays_one_though_a_label_spells_a_header() {
    let others: String = (0..100).map(|number| format!(r#""t{number}":"whois.nic.net","#)).collect();
    let map = format!(r#"{{"domains":"whois.nic.domains",{others}"كتاب":"whois.nic.net"}}"#);
    Desk::new().check(map, &[]).exits(3).tells(&format!("a key has an IDN that is not audited, {KAF}"));
    let few = r#"{"com":"whois.nic.com","domains":"whois.nic.domains","كتاب":"whois.nic.net"}"#;
    Desk::new().check(few, &[]).tells(&format!("a key has an IDN that is not audited, {KAF}"));
    let record = named(r#"{"domain":"كتاب.example","punycode":"ONE","ملاحظات":"قديم"}"#);
    assert_eq!(read(&record, None, Ascii::PassOver).warnings, [""; 0]);
}

#[test]
fn a_table_of_something_else_is_set_aside_only_beside_names_and_is_still_searched() {
    let desk = Desk::new();
    desk.write("d/contacts.csv", "id,name\n1,علي\n2,عمر\n")
        .write("d/names.csv", named("domain,holder\nONE,1\n"));
    desk.run(&["check", "d"]).exits(0).tells("contacts.csv: the table has no column");
    assert_eq!(desk.table("labels").len(), 1);
    desk.write("d/contacts.csv", named("id,name,note\n1,Ali Omar,wants TWO\n"))
        .run(&["check", "d"])
        .exits(3)
        .tells(KEHEH);
}

#[test]
fn a_list_in_the_cell_of_a_name_makes_up_no_label() {
    for list in ["b.com,كتاب.com", "كتاب.com،نور.com", ".ae,امارات.", "b.com;ONE", "ONE|b.com"]
    {
        let input = read(&named(&format!("domain,holder\na.com,A\n\"{list}\",B\n")), None, Ascii::PassOver);
        assert_eq!((input.registrations.len(), input.unreadable.len()), (0, 1), "{list}");
    }
}
