//! Chains of full, differential and incremental deposits.

use std::collections::BTreeMap;

use fastrand::Rng;
use idn_audit::InputOptions;
use idn_audit::internal::input::{Ascii, Reader, Registration};

use super::registry::{Deposit, Files, Registry};
use super::{assert_conflict, tar, zip};
use crate::support::{Desk, KAF, KEHEH, Run, ace, each_case, gzip, project};

/// Past this size, a member of a tar archive or a pipe can be read only once.
const STREAMED: usize = (2 << 20) + 1;

/// A TLD's deposits over some days, and its last state. Some before the last full one may be left out.
fn random_history(rng: &mut Rng, tld: &str) -> (Vec<Files>, Registry) {
    let usual_model = rng.bool();
    let is_mixed = rng.u8(..3) == 0;
    let mut registry = Registry::new(tld);
    registry.has_only_csv = usual_model && !is_mixed;
    (0..30).for_each(|_| registry.change(rng));
    let (mut full, mut yesterday) = (registry.clone(), registry.clone());
    let (mut deposits, mut previous, mut chain_start) = (Vec::new(), String::new(), 0);
    for day in 1..=rng.u32(2..8) {
        (0..rng.u8(..8)).for_each(|_| registry.change(rng));
        let (kind, since) = match if day == 1 { 0 } else { rng.u8(..8) } {
            0 => ("FULL", None),
            1 => ("INCR", Some(&full)),
            _ => ("DIFF", Some(&yesterday)),
        };
        let mut deposit = Deposit {
            kind,
            // Ids have no order, and those of two TLDs may be equal.
            id: format!("{}{day}", rng.u8(..3)),
            prev_id: previous.clone(),
            day,
            resend: 0,
            is_csv: if is_mixed { rng.bool() } else { usual_model },
            is_header_last: rng.bool(),
        };
        if kind == "FULL" {
            chain_start = deposits.len();
        }
        previous.clone_from(&deposit.id);
        if rng.u8(..4) == 0 {
            let mut failed = registry.clone();
            (0..5).for_each(|_| failed.change(rng));
            deposits.push(deposit.write(&failed, since));
            deposit.resend = 1;
            deposit.id += ["", "r"][rng.usize(..2)];
            if rng.bool() {
                previous.clone_from(&deposit.id);
            }
        }
        deposits.push(deposit.write(&registry, since));
        if kind == "FULL" {
            full = registry.clone();
        }
        yesterday = registry.clone();
    }
    deposits.drain(..rng.usize(..=chain_start));
    (deposits, registry)
}

/// Writes the files as `given`: a folder or an archive, in any order, some compressed and some large.
fn pack(desk: &Desk, mut files: Files, rng: &mut Rng) {
    rng.shuffle(&mut files);
    let form = rng.u8(..4);
    for (_, content) in files.iter_mut().filter(|(name, _)| name.ends_with(".xml")) {
        match rng.u8(..4) {
            0 => *content = gzip(&content),
            1 | 2 if form > 1 => content.resize(STREAMED, b' '),
            _ => {}
        }
    }
    let members: Vec<(&str, &[u8])> = files.iter().map(|(name, content)| (&name[..], &content[..])).collect();
    match form {
        0 => members.iter().for_each(|(name, content)| _ = desk.write(&format!("given/{name}"), content)),
        1 => _ = desk.write("given", zip(&members, zip::CompressionMethod::Stored)),
        _ => _ = desk.write("given", tar(&members)),
    }
}

#[test]
fn a_random_chain_gives_the_audit_of_its_last_days_full_deposit() {
    let mut rng = Rng::with_seed(8909);
    let mut seen = BTreeMap::<String, u32>::new();
    for round in 0..40 {
        let (desk, mut files) = (Desk::new(), Vec::new());
        for tld in ["example", "test"].into_iter().take(rng.usize(1..=2)) {
            let (deposits, last) = random_history(&mut rng, tld);
            files.extend(deposits.concat());
            for (name, content) in Deposit::full("last", 9).write(&last, None) {
                desk.write(&format!("last/{name}"), content);
            }
        }
        pack(&desk, files, &mut rng);
        let mut options = InputOptions::default();
        (options.chunk_size, options.no_skim) = (rng.bool().then(|| rng.usize(500..5000)), rng.u8(..4) == 0);
        let sieve = |label: &[u8]| label.len().is_multiple_of(2);
        let ascii = [Ascii::PassOver, Ascii::Keep, Ascii::Sieve(&sieve)][round % 3];
        let [given, last] = ["given", "last"]
            .map(|name| Reader::new(&[desk.path(name).into()], &options, false).read(ascii).unwrap());
        let [chained, whole] = [&given, &last].map(|input| {
            let rows = (0..input.registrations.len()).map(|row| input.registrations.get(row));
            let rows: Vec<_> = rows.map(|row| Registration { source: 0, line: 0, ..row }).collect();
            assert!(
                input.unreadable.is_empty() && input.warnings.is_empty(),
                "{round}: {:?}",
                input.unreadable
            );
            (rows, input.ledger)
        });
        assert_eq!(chained, whole, "round {round}");
        for deposit in given.sources.iter().filter_map(|source| source.deposit.as_ref()) {
            *seen.entry(format!("{} {}", deposit.state, deposit.kind)).or_default() += 1;
        }
        if round % 8 == 0 {
            let [chained, whole] = ["given", "last"].map(|name| {
                desk.run(&["check", name, "--fail-on", "never"]).exits(0);
                desk.audit()
            });
            assert_eq!(chained, whole, "round {round}");
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|&times| times > 2), "{seen:?}");
}

/// A deposit of `example` in the XML model. Each of `names` is a label and its holder, or `-` and a deleted label.
fn deposit(attributes: &str, day: u32, total: u32, names: &[(&str, &str)]) -> String {
    const URN: &str = "urn:ietf:params:xml:ns";
    let (mut deletes, mut contents) = (String::new(), String::new());
    for (label, holder) in names {
        match *label {
            "-" => deletes += &format!("<d:delete><d:name>{holder}.example</d:name></d:delete>"),
            _ => {
                contents += &format!(
                    "<d:domain><d:name>{label}.example</d:name><d:registrant>{holder}</d:registrant></d:domain>\n"
                )
            }
        }
    }
    format!(
        "<deposit {attributes} xmlns='{URN}:rde-1.0' xmlns:d='{URN}:rdeDomain-1.0' xmlns:h='{URN}:rdeHeader-1.0'>\
         <watermark>2026-05-{day:02}T00:00:00Z</watermark><deletes>{deletes}</deletes><contents>\n\
         <h:header><h:tld>example</h:tld><h:count uri='{URN}:rdeDomain-1.0'>{total}</h:count></h:header>\n\
         {contents}</contents></deposit>"
    )
}

fn full() -> String {
    deposit("type='FULL' id='sun'", 3, 2, &[(KAF, "A"), ("plain", "A")])
}

fn diff(id: &str, previous: &str, day: u32) -> String {
    deposit(&format!("type='DIFF' id='{id}' prevId='{previous}'"), day, 3, &[(KEHEH, "B")])
}

fn check(desk: &Desk, deposits: &[&str]) -> Run {
    let names: Vec<String> = (0..deposits.len()).map(|number| format!("{number}.xml")).collect();
    names.iter().zip(deposits).for_each(|(name, xml)| _ = desk.write(name, xml));
    desk.run(&std::iter::once("check").chain(names.iter().map(String::as_str)).collect::<Vec<_>>())
}

#[test]
fn a_chain_that_is_in_doubt_is_refused_by_its_ids() {
    let (desk, full, monday) = (Desk::new(), full(), diff("mon", "sun", 4));
    let cases: [(&str, (&[&str], &str)); _] = [
        ("no full deposit", (&[&monday], "follows the deposit \"sun\"")),
        ("missing day", (&[&full, &diff("tue", "mon", 5)], "\"mon\", which is missing")),
        ("missing day, early watermark", (&[&full, &diff("tue", "mon", 3)], "\"mon\", which is missing")),
        ("fork", (&[&full, &monday, &diff("other", "sun", 5)], "both follow the FULL deposit \"sun\"")),
        ("differential given twice", (&[&full, &monday, &monday], "both follow")),
        ("full given twice", (&[&full, &full], "same watermark and resend")),
        ("watermark goes back", (&[&full, &diff("mon", "sun", 2)], "earlier watermark")),
        ("no prevId", (&[&full, &monday.replace("prevId='sun'", "")], "no prevId")),
        ("no TLD", (&[&full, &monday.replace("<h:tld>example</h:tld>", "")], "names its TLD")),
        ("watermark without a time", (&[&full, &monday.replace("T00:00:00Z", "")], "no watermark")),
        (
            "another TLD",
            (&[&full, &monday.replace("<h:tld>example", "<h:tld>other")], "full deposit of \"other\""),
        ),
    ];
    each_case(cases, |(deposits, cause)| {
        check(&desk, deposits).exits(2).tells(cause);
    });
    let later = deposit("type='FULL' id='next'", 10, 1, &[(KAF, "A")]);
    check(&desk, &[&full, &later, &diff("late", "sun", 11)]).exits(2).tells("forks");
    desk.write("example_2026-05-10_thin_S1_R0.xml", later);
    desk.run(&["check", "0.xml", "example_2026-05-10_thin_S1_R0.xml"]).exits(2).tells("thin file");
}

#[test]
fn only_the_faults_of_applied_deposits_count() {
    let (desk, full, monday) = (Desk::new(), full(), diff("mon", "sun", 4));
    let (cut, resent) =
        (monday.replace("</contents></deposit>", ""), monday.replace("id=", "resend='1' id="));
    check(&desk, &[&full, &cut]).exits(3).tells("cut off");
    assert_conflict(&desk, check(&desk, &[&resent, &full, &cut]));
    check(&desk, &[&full, &monday.replace(">3<", ">4<")])
        .exits(3)
        .tells("counts 4 domains, but the 2 deposits");
    check(&desk, &[&full, &monday.replace("h:count", "h:other")]).exits(3).tells("no count");
}

#[test]
fn a_day_may_have_a_full_and_a_differential_deposit() {
    let (desk, sunday) = (Desk::new(), deposit("type='DIFF' id='twin' prevId='sat'", 3, 2, &[]));
    let saturday = deposit("type='FULL' id='sat'", 2, 1, &[("gone", "A")]);
    for previous in ["sun", "twin"] {
        assert_conflict(&desk, check(&desk, &[&saturday, &sunday, &full(), &diff("mon", previous, 4)]));
    }
}

#[test]
fn deletes_come_first_and_the_last_object_of_a_name_wins() {
    let (desk, upper) = (Desk::new(), KAF.to_uppercase());
    let names = [("-", KEHEH), ("-", "PLAIN"), ("-", "never"), (KEHEH, "B"), (KAF, "B"), (&upper, "C")];
    let monday = deposit("type='DIFF' id='mon' prevId='sun'", 4, 2, &names);
    let full =
        full().replace("<deletes>", &format!("<deletes><d:delete><d:name>{KAF}.example</d:name></d:delete>"));
    check(&desk, &[&full]).exits(0);
    assert_eq!(desk.columns("labels", &["registrant"]), ["A"]);
    check(&desk, &[&full, &monday]).exits(1);
    assert_eq!(desk.columns("labels", &["registrant", "source", "line"]), ["B 1.xml 3", "C 1.xml 5"]);
}

#[test]
fn the_second_reading_finds_ascii_partners_as_the_chain_leaves_them() {
    let (desk, idns) = (Desk::new(), ["café", "thé"].map(ace));
    let data = "<range first-cp='0061' last-cp='0064'/><range first-cp='0066' last-cp='007A'/>\
        <char cp='0065'><var cp='00E9' type='blocked'/></char><char cp='00E9'><var cp='0065' type='blocked'/></char>";
    desk.write("latin.xml", crate::support::lgr(data, ""));
    let names = [(&idns[0][..], "A"), (&idns[1], "A"), ("cafe", "A"), ("the", "B")];
    let mut full = deposit("type='FULL' id='sun'", 3, 4, &names).into_bytes();
    full.resize(STREAMED, b' ');
    let monday = deposit("type='DIFF' id='mon' prevId='sun'", 4, 3, &[("-", "the"), ("cafe", "B")]);
    desk.write("full", &full).write("monday", &monday);
    let archive = tar(&[("full", &full), ("monday", monday.as_bytes())]);
    for (inputs, stdin) in [(&["full", "monday"][..], &[][..]), (&["monday", "-"], &full), (&["-"], &archive)]
    {
        desk.pipe(&[&["check", "-p", "latin.xml"], inputs].concat(), stdin).exits(1);
        assert_eq!(desk.columns("clusters", &["size", "verdict"]), ["2 conflict"]);
        assert_eq!(desk.columns("labels", &["u_label", "registrant"]), ["cafe B", "café A", "thé A"]);
    }
}

#[test]
fn a_stream_needs_a_temporary_file_only_if_changes_follow() {
    let (desk, holder) = (Desk::new(), "x".repeat(250));
    let labels: Vec<String> = (0..20_000).map(|number| format!("name{number}")).collect();
    let names: Vec<_> = labels.iter().map(|label| (&label[..], &holder[..])).chain([(KAF, "A")]).collect();
    let full = deposit("type='FULL' id='sun'", 3, 20_001, &names);
    desk.write("monday", diff("mon", "sun", 4).replace(">3<", ">20002<"));
    let check = |inputs: &[&str]| {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_idn-audit"));
        command.current_dir(desk.path("")).env("TMPDIR", desk.path("none")).arg("check").args(inputs);
        let output = command.write_stdin(full.clone()).output().unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).contains("set TMPDIR"))
    };
    assert_eq!([check(&["-"]), check(&["-", "monday"])], [(Some(0), false), (Some(2), true)]);
    assert_conflict(&desk, desk.pipe(&["check", "-", "monday"], full));
}

#[test]
fn the_sample_week_says_what_was_applied() {
    let (desk, week) = (Desk::new(), project("sample-data/deposits"));
    let manual = std::fs::read_to_string(project("docs/deposits.md")).unwrap();
    desk.run(&["check", &week])
        .exits(1)
        .tells(manual.lines().find(|line| line.starts_with("note:")).unwrap());
    assert_eq!(
        desk.columns("labels", &["u_label", "registrant"])
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>(),
        ["كتاب C1", "کتاب C5", "مكتبة C6", "مكتبه C6", "دبي C3", "قمر C7"].map(String::from).into()
    );
    let inputs = &desk.summary()["inputs"];
    let failed = serde_json::json!({
        "type": "DIFF", "id": "20260505", "prev_id": "20260504", "resend": 0,
        "tld": "example", "repository": "example", "state": "superseded", "step": null,
    });
    assert_eq!((&inputs[2]["deposit"], &inputs[2]["watermark"]), (&failed, &"2026-05-05T00:00:00Z".into()));
    assert_eq!(
        (&inputs[3]["deposit"]["state"], &inputs[3]["deposit"]["step"]),
        (&"applied".into(), &3.into())
    );

    let input = Reader::new(&[std::path::PathBuf::from(week).into()], &InputOptions::default(), false)
        .read(Ascii::PassOver)
        .unwrap();
    let last = input.sources.iter().max_by_key(|source| source.deposit.as_ref().and_then(|own| own.step));
    assert_eq!(last.unwrap().watermark.as_deref(), Some("2026-05-09T00:00:00Z"));
}
