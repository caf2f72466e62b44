//! `available` and `activations`.

use std::collections::BTreeSet;
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StringArray};
use fastrand::Rng;
use idn_audit::{Answer, Application, Audit, Code, Dataset, Options, Profile, Severity};

use crate::collisions::cyrillic_table;
use crate::corpus::path;
use crate::support::{Desk, KAF, KEHEH, Row, Run, ace};

const ARABIC: &str = "[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n";

fn ask(desk: &Desk, dump: &str, arguments: &[&str]) -> Run {
    desk.write("dump", dump).run(&[&["available", "dump", "--output", "json"], arguments].concat())
}

fn column(run: &Run, name: &str) -> Vec<String> {
    let rows = run.json().as_array().unwrap().clone();
    rows.iter().map(|row| row[name].as_str().unwrap_or_default().to_owned()).collect()
}

fn csv_rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn each_name_gets_the_first_answer_that_fits() {
    let desk = Desk::new();
    desk.write("p.toml", format!("reserved = ['list']\n{ARABIC}")).write("list", "بنك\n");
    let dump = "domain,registrant\nكتاب.a,holder-1\nشکر.a,holder-1\nموسيقى.a,holder-1\nملك.a,holder-1\nملک.a,holder-2\nSHOP.a,\nplain.b,\n";
    let cases = [
        ("كتاب.a", "registered"),
        ("shop.a", "registered"),
        ("پدر.a", "invalid"),
        ("日本.a", "invalid"),
        ("a_b.a", "invalid"),
        ("a!b.a", "invalid"),
        ("بيت.c", "unknown"),
        ("بنک.a", "reserved"),
        ("کلب.a", "variant_only"),
        ("بيت.a", "available"),
        ("بيت.b", "available"),
        ("free.a", "available"),
        ("کتاب.a", "allocatable"),
        ("شكر.a", "allocatable"),
        ("موسيقي.a", "blocked"),
    ];
    let names = cases.map(|(name, _)| name);
    let run =
        ask(&desk, dump, &[&["-p", "p.toml", "--registrant", "holder-1", "--name"], &names[..]].concat())
            .exits(1);
    assert_eq!(column(&run, "answer"), cases.map(|(_, answer)| answer));
    assert_eq!(column(&run, "related_domain")[12..], ["كتاب.a", "شکر.a", "موسيقى.a"].map(ace));
    assert_eq!(column(&run, "disposition")[12..], ["allocatable", "", "blocked"]);
    assert!(!run.out.contains("holder-") && !run.out.contains("unverified"));

    let stranger = ask(&desk, dump, &["--name", "کتاب.a", "--registrant", "holder-2"]).exits(1);
    assert_eq!(column(&stranger, "answer"), ["blocked"]);
    ask(&desk, dump, &["--name", "کتاب.a"]).exits(1).prints("allocatable").prints("unverified");
    ask(&desk, dump, &["--name", "بيت.a", "--name", "free.a"]).exits(0);
}

#[test]
fn no_name_is_available_from_part_of_a_registry() {
    let desk = Desk::new();
    let run = ask(&desk, "كتاب1.a\nb c\n", &["--name", "بيت.a", "كتاب1.a"]).exits(3).tells("dump:2: ");
    assert_eq!(column(&run, "answer"), ["unknown", "registered"]);
    assert_eq!(desk.run(&["activations", "dump", "--output", "json"]).exits(3).json(), serde_json::json!([]));

    let apex = "$ORIGIN a.\n@ SOA x. y. 1 1 1 1 1\n@ NS ns.x.\n";
    assert_eq!(column(&ask(&desk, apex, &["--name", "بيت.a"]).exits(1), "answer"), ["unknown"]);
    ask(&desk, &format!("{apex}shop NS ns.x.\n"), &["--name", "بيت"]).exits(0).prints(&ace("بيت.a"));
}

#[test]
fn no_listed_name_is_lost_as_a_title_or_a_header() {
    let desk = Desk::new();
    let listed = |names: &str| ask(desk.write("names", names), "كتاب.a\nshop.a\n", &["--names", "names"]);
    for names in [
        "كتاب,A\nfoo.a,B\nbar.a,B\n",
        "shop,A\nبيت.a,B\n",
        "shop\ndomain\nبيت.a\n",
        "foo\nbar\ndomain,registrant\nbaz,A\n",
        "كتاب\ndomain,registrant\nبيت,B\n",
    ] {
        listed(names).exits(2).tells("names:1: ").tells("with a header such as domain,registrant");
    }
    listed("اسم\nبيت\n").exits(0).tells("domain=اسم");
    listed("Sunrise of March\n\nRequested,Applicant\nبيت.a,B\n").exits(0).tells("registrant=Applicant");
}

#[test]
fn a_holder_that_may_have_been_missed_is_told_of() {
    let (desk, dump) = (Desk::new(), "domain,registrant,registrar\nكتاب.a,B,R1\n");
    let listed =
        |names: &str| ask(desk.write("names", names), dump, &["--names", "names", "--registrant", "B"]);
    assert_eq!(column(&listed("domain,Applicant ID\nکتاب.a,X\n"), "answer"), ["blocked"]);
    listed("domain,kunde\nکتاب.a,X\n").tells("got no role: \"kunde\"");
    let messages = column(&listed("domain,registrant\nکتاب.a,REDACTED\nکتاب.a,NULL\n"), "message");
    assert!(messages[0].contains("unverified") && !messages[1].contains("unverified"));
    listed("domain,registrar\nکتاب.a,R2\n").prints("only through that name's registrar");
    assert!(!listed("domain\nکتاب.a\n").out.contains("registrar"));

    let unread = "domain,kunde\nكتاب1.a,B\n";
    ask(&desk, unread, &["--name", "کتاب1.a"]).tells("--column registrant=NAME");
    desk.run(&["activations", "dump"]).exits(0).tells("--column registrant=NAME");
    assert!(!ask(&desk, unread, &["--name", "بيت.a"]).exits(0).err.contains("warning"));
}

#[test]
fn a_bare_label_needs_one_zone() {
    let desk = Desk::new();
    ask(&desk, "كتاب.a\nshop.b\n", &["--name", "بيت"]).exits(2).tells("has no zone");
    ask(&desk, "كتاب\n", &["--name", "كتاب"]).exits(1).prints("registered");
    let run = ask(&desk, "كتاب\n", &["--origin", "a", "--name", "كتاب", "www.كتاب.a", "بيت.b"]).exits(1);
    assert_eq!(column(&run, "answer"), ["registered", "registered", "unknown"]);
}

#[test]
fn listed_names_keep_their_order_and_their_applicants_and_learn_their_rivals() {
    let (desk, dump) = (Desk::new(), "domain,registrant\nكتاب.a,1\n");
    desk.write(
        "names",
        "domain,zone,registrant\nکتاب,a,2\nکتاب,a,1\nكرة,a,\nكره.a,,\nبيت,a,\nكرةپ,a,\nكرةپ,a,\n",
    );
    let run = ask(&desk, dump, &["--names", "names"]).exits(1);
    assert!(!run.err.contains("warning"));
    assert_eq!(
        column(&run, "answer")[..5],
        ["blocked", "allocatable", "available", "available", "available"]
    );
    let rivals: Vec<String> =
        (0..7).map(|row| run.json()[row]["rivals"][0].as_str().unwrap_or_default().into()).collect();
    assert_eq!(rivals[..4], ["کتاب.a", "کتاب.a", "كره.a", "كرة.a"].map(ace));
    assert_eq!(rivals[4..], ["", "", ""]);

    ask(&desk, dump, &["--name", "كرة.a", "كره.a"]).exits(1);
    ask(desk.write("names", "بيت.a\nb c\n"), dump, &["--names", "names"]).exits(2).tells("names:2: ");
    let asked = ["available", "dump", "--name=-x.a", "--output", "csv"];
    assert!(desk.run(&asked).exits(1).out.starts_with(
        "domain,u_label,answer,related_domain,disposition,index_label,rivals,message,unlisted_rivals\r\n'-x.a,"
    ));
    for command in [&asked[..], &["activations", "dump", "--output", "csv"]] {
        let plain = desk.run(command).out;
        assert!(plain.starts_with("domain,"));
        assert_eq!(desk.run(&[command, &["--bom"]].concat()).out, format!("\u{FEFF}{plain}"));
    }
    desk.run(&["activations", "dump", "--bom"]).exits(2).tells("--output csv");
}

#[test]
fn ascii_names_and_variant_zones_are_neighbours() {
    let desk = Desk::new();
    let policy = format!("variant_zones = [['a', 'b']]\n{ARABIC}[[table]]\nid = 'ru'\nprofile = 'ru.xml'\n");
    desk.write("ru.xml", cyrillic_table()).write("p.toml", &policy);
    let dump = format!("domain,registrant,registrar\ncop.a,1,R\nshop.b,1,R\n{KAF}.b,1,R\nрос.a,1,R\n");
    let answers = |applicant| {
        let names = ["сор.a", "shop.a", "كتاب.a", "poc.a", "کتاب.a"];
        column(
            &ask(
                &desk,
                &dump,
                &[&["-p", "p.toml", "--registrant", applicant, "--name"], &names[..]].concat(),
            ),
            "answer",
        )
    };
    assert_eq!(answers("2"), ["blocked", "blocked", "blocked", "blocked", "variant_only"]);
    assert_eq!(answers("1")[1..3], ["allocatable"; 2]);
    desk.write("p.toml", format!("same_holder = 'registrar'\n{policy}"));
    assert_eq!([&answers("1")[2], &answers("R")[2]], ["blocked", "allocatable"]);
}

#[test]
fn activations_are_what_the_audit_misses_and_the_holder_may_have() {
    let desk = Desk::new();
    let dump = format!("domain,registrant,ns\nقمر1.a,1,ns.x.test\nبيت2.a,2,\nبيت٢.a,3,\n{KEHEH}.a,4,\n");
    let run = desk.write("dump", &dump).run(&["activations", "dump", "--output", "csv"]).exits(0);
    let rows = csv_rows(&run.out);
    assert!(
        !rows.is_empty()
            && rows
                .iter()
                .all(|row| row["primary_domain"] == ace("قمر1.a") && row["name_servers"] == "ns.x.test")
    );
    assert!(rows.is_sorted_by_key(|row| &row["domain"]));
    desk.run(&["activations", "dump", "--limit", "0"]).exits(1).tells("--limit");

    let loaded: String =
        rows.iter().map(|row| format!("{},{},ns.x.test\n", row["domain"], row["registrant"])).collect();
    desk.check(dump + &loaded, &[]).exits(1);
    assert!(!desk.columns("findings", &["u_label"]).concat().contains("قمر"));
}

fn frame(rows: &[(String, &str)]) -> [Dataset; 1] {
    let names: ArrayRef = Arc::new(StringArray::from_iter_values(rows.iter().map(|(name, _)| name)));
    let holders: ArrayRef = Arc::new(StringArray::from_iter_values(rows.iter().map(|(_, holder)| holder)));
    [RecordBatch::try_from_iter([("domain", names), ("registrant", holders)]).unwrap().into()]
}

fn random_policy(rng: &mut Rng, desk: &Desk) -> Profile {
    let mut policy = String::new();
    for line in ["variant_zones = [['a', 'b']]\n", "reserved = ['list']\n", "collisions = ['bazaar-2012']\n"]
    {
        policy += if rng.bool() { line } else { "" };
    }
    let mut tables = ["icann-ar-2021", "bazaar-2012", "saudinic-2010", "ru.xml", "icann-arab-2024"];
    rng.shuffle(&mut tables);
    for table in &tables[..rng.usize(1..4)] {
        let setting = ["", "", "zones = ['a']\n", "variants = 'blocked'\n"][rng.usize(..4)];
        policy += &format!("[[table]]\nid = '{table}'\nprofile = '{table}'\n{setting}");
    }
    desk.write("p.toml", policy).write("list", "كه\n").write("ru.xml", cyrillic_table());
    Profile::load(desk.path("p.toml").to_str().unwrap()).unwrap()
}

#[test]
fn each_question_to_a_large_cluster_gets_its_own_answer_and_100_rivals_at_most() {
    // A bit stands for TEH MARBUTA, so the primary permits the labels that have only some of its bits.
    let name = |bits: usize| ace(&(String::from_iter((0..9).map(|bit| ['ه', 'ة'][bits >> bit & 1])) + ".a"));
    let (profile, primary) = (Profile::load("icann-ar-2021").unwrap(), 0b0_1111_1111);
    let rows = Vec::from_iter((0..20).chain([primary]).map(|bits| (name(bits), "A")));
    for (count, listed, unlisted) in [(100usize, 99, 0), (101, 100, 0), (102, 100, 1), (250, 100, 149)] {
        let asked = 256 - count / 2..256 + count.div_ceil(2);
        let application = |bits| Application::new(name(bits)).or_by(Some(["A", "B"][bits % 2]));
        let applications = Vec::from_iter(asked.clone().map(application));
        let found =
            idn_audit::available(&frame(&rows), &applications, &profile, &Options::default()).unwrap();
        let names = BTreeSet::from_iter(asked.clone().map(name));
        for (bits, reply) in asked.zip(found.replies) {
            let expected = match bits {
                _ if bits == primary => Answer::Registered,
                _ if bits < primary && bits % 2 == 0 => Answer::Allocatable,
                _ => Answer::Blocked,
            };
            assert_eq!((reply.answer, reply.unlisted_rivals), (expected, unlisted), "{bits} of {count}");
            assert!(
                reply.rivals.iter().eq(names.iter().filter(|&other| *other != reply.domain).take(listed))
            );
        }
    }
}

#[test]
fn an_available_name_adds_no_error_and_anothers_variant_adds_a_conflict() {
    let (mut rng, desk, options) = (Rng::with_seed(21), Desk::new(), Options::default());
    let name = |rng: &mut Rng| {
        let letters = Vec::from_iter(["كکهةبي", "كکهةبي", "сор", "cop"][rng.usize(..4)].chars());
        ace(&format!(
            "{}.{}",
            String::from_iter([0; 2].map(|_| letters[rng.usize(..letters.len())])),
            rng.char('a'..='b')
        ))
    };
    let (mut free, mut taken) = (0, 0);
    for _ in 0..16 {
        let policy = random_policy(&mut rng, &desk);
        let names: BTreeSet<String> = (0..24).map(|_| name(&mut rng)).collect();
        let rows: Vec<(String, &str)> =
            names.into_iter().map(|name| (name, ["A", "B"][rng.usize(..2)])).collect();
        let errors = |rows: &[(String, &str)]| -> BTreeSet<_> {
            let audit = Audit::check(&frame(rows), [&policy], &options).unwrap();
            let errors = audit.findings().filter(|finding| finding.code.severity() == Severity::Error);
            errors.map(|finding| (finding.id.to_string(), finding.code)).collect()
        };
        let applications = [0; 12].map(|_| {
            let mut application = Application::new(name(&mut rng));
            application.registrant = Some("Stranger".into());
            application
        });
        let before = errors(&rows);
        for reply in idn_audit::available(&frame(&rows), &applications, &policy, &options).unwrap().replies {
            let after = errors(&[&rows[..], &[(reply.domain.clone(), "Stranger")]].concat());
            let new: Vec<Code> = after.difference(&before).map(|&(_, code)| code).collect();
            let context = format!("{reply:?} beside {rows:?} under\n{}", desk.read("p.toml"));
            match reply.answer {
                Answer::Available => {
                    assert_eq!(new, [], "{context}");
                    free += 1;
                }
                Answer::Blocked => {
                    assert!(new.contains(&Code::VariantConflict), "{context}");
                    taken += 1;
                }
                answer => assert_ne!(answer, Answer::Allocatable, "{context}"),
            }
        }
    }
    assert!(free > 20 && taken > 20, "{free} and {taken}");
}

corpus_tests! {
    fn answers_and_activations_are_those_of_a_plain_implementation() {
        let (desk, registry) = (Desk::new(), path("expected/registry.csv"));
        let names = path("expected/available/names.csv");
        for (arguments, exit, file) in [
            (&["available", &registry, "--names", &names][..], 1, "icann-ar-2021"),
            (&["activations", &registry], 0, "activations"),
        ] {
            let found = csv_rows(&desk.run(&[arguments, &["--output", "csv"]].concat()).exits(exit).out);
            let expected = csv_rows(&std::fs::read_to_string(path(&format!("expected/available/{file}.csv"))).unwrap());
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(&expected) {
                assert!(expected.iter().all(|(column, value)| found[column] == *value), "{found:?}\n{expected:?}");
            }
        }
    }
}

#[test]
fn an_ascii_name_in_a_deeper_zone_is_asked_for_as_it_stands() {
    let zone = "$ORIGIN example.\n@ SOA a. b. 1 2 3 4 5\nfoo.com NS ns.test.\nshop NS ns.test.\n";
    let names = ["--origin", "example", "--name", "foo.com.example", "bar.com.example", "www.shop.example"];
    let run = ask(&Desk::new(), zone, &names).exits(1);
    assert_eq!(column(&run, "domain"), ["foo.com.example", "bar.com.example", "shop.example"]);
    assert_eq!(column(&run, "answer"), ["registered", "available", "registered"]);
}
