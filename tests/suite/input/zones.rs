//! Zone files.

use std::collections::{BTreeMap, BTreeSet};

use domain::base::iana::Rtype;
use domain::rdata::ZoneRecordData;
use domain::zonefile::inplace::{Entry, Zonefile};
use fastrand::Rng;
use idn_audit::InputOptions;
use idn_audit::internal::input;

use crate::support::{Desk, KAF, KEHEH, assert_same_however_read, each_case, gzip};

const HEAD: &str = "$ORIGIN example.\n@ 60 IN SOA a. b. ( 7 1 1 1 1 )\n";

/// The contract's registrations, from the records that another parser finds.
pub fn assert_agrees_with_the_domain_crate(zone: &str, apex: &str) {
    let mut expected = BTreeMap::<String, BTreeSet<String>>::new();
    let mut aliases = Vec::new();
    for entry in Zonefile::from(zone) {
        let Entry::Record(record) = entry.unwrap() else { continue };
        let owner = record.owner().to_string().to_lowercase();
        let is_child =
            owner.split_once('.').map_or(".", |(_, parent)| parent) == apex && !owner.starts_with(['_', '*']);
        match record.data() {
            _ if owner == apex || owner.is_empty() => {}
            ZoneRecordData::Ns(ns) => {
                _ = expected.entry(owner).or_default().insert(ns.nsdname().to_string().to_lowercase())
            }
            ZoneRecordData::Cname(_) if owner.starts_with("xn--") && !is_child => aliases.push(owner),
            _ if is_child && ![Rtype::RRSIG, Rtype::NSEC3].contains(&record.rtype()) => {
                _ = expected.entry(owner).or_default()
            }
            _ => {}
        }
    }
    for alias in aliases {
        let is_above = |(name, servers): (&String, &BTreeSet<String>)| {
            name.starts_with("xn--") && !servers.is_empty() && alias.ends_with(&format!(".{name}"))
        };
        if !expected.iter().any(is_above) {
            expected.entry(alias).or_default();
        }
    }
    for keep_ascii in [true, false] {
        let ascii = if keep_ascii { input::Ascii::Keep } else { input::Ascii::PassOver };
        let input = input::read_bytes(zone.into(), &InputOptions::default(), ascii).unwrap();
        let found = (0..input.registrations.len()).map(|row| input.registrations.get(row));
        let found: Vec<_> = found
            .map(|row| {
                (row.domain.to_owned(), row.name_servers.split_whitespace().map(str::to_owned).collect())
            })
            .collect();
        expected.retain(|name, _| keep_ascii || name.starts_with("xn--"));
        assert_eq!((found, input.unreadable), (Vec::from_iter(expected.clone()), vec![]), "{zone}");
    }
}

fn random_zone(rng: &mut Rng, records: usize) -> String {
    let mut zone = format!("{HEAD}$TTL 60\n");
    for _ in 0..records {
        let number = rng.u32(..records as u32 / 2);
        let label = [
            format!("xn--mgb{number}a"),
            format!("XN--Z{number}"),
            format!("plain{number}"),
            format!("p{number}"),
            "ns".into(),
            "in".into(),
        ];
        let label = rng.choice(label).unwrap();
        zone += &match rng.u8(..12) {
            0 => format!("$ORIGIN {}example.\n", ["", "", "co.", "xn--mgbh0fb."][rng.usize(..4)]),
            1 => "\n; xn--comment NS a. ( \"\n".to_owned(),
            _ => String::new(),
        };
        let owner = [
            format!("{label}.example."),
            format!("{label}.example."),
            label.clone(),
            label.clone(),
            format!("ns1.{label}"),
            format!("_x{label}"),
            String::new(),
        ];
        zone += &rng.choice(owner).unwrap();
        zone += [" ", "\t3600\tIN\t", "\t3600\tIN\t", " IN 60 ", " 60 ", "  IN  "][rng.usize(..6)];
        zone += &match rng.u8(..12) {
            0 => "TXT \"a ; ( \\\" xn--no NS b.\"".to_owned(),
            1 => "TXT ( \"one\" ; )\nxn--no NS not.a.record.\n two )".to_owned(),
            2 => "A 192.0.2.1".to_owned(),
            3 => format!("CNAME xn--target{}.example.", ".long".repeat(rng.usize(..30))),
            4 => "TYPE65280 \\# 1 AA".to_owned(),
            5 => "( NS\n\tns.test. )".to_owned(),
            6 => "NS relative ; comment".to_owned(),
            _ => format!("NS NS{}.xn--host.test.", rng.u8(..3)),
        };
        zone += "\n";
    }
    zone
}

#[test]
fn generated_zones_give_what_an_independent_parser_finds() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..150 {
        assert_agrees_with_the_domain_crate(&random_zone(&mut rng, 120), "example");
    }
}

#[test]
fn chunks_threads_mapping_and_skimming_change_nothing_even_in_damaged_zones() {
    let (mut rng, desk) = (Rng::with_seed(7), Desk::new());
    for round in 0..120 {
        // The first is large enough to move the window.
        let zone = random_zone(&mut rng, if round == 0 { 60_000 } else { 150 });
        let mut zone = zone.replace('\n', ["\n", "\n", "\r\n", "\r"][round % 4]).into_bytes();
        for _ in 0..rng.usize(..12) {
            let at = rng.usize(HEAD.len() + 2..zone.len());
            zone[at] = rng.choice(*b"()\"\\;\n\r \t$@*\xD9x").unwrap();
        }
        assert_same_however_read(desk.write("zone", &zone).path("zone"), &mut rng);
    }
}

#[test]
fn every_way_to_write_an_owner_is_read() {
    for record in [
        "xn--mgbce3h NS a.",
        "XN--MGBCE3H.Example. in 1h30M ns a.",
        "\\120n--mgb\\ce3h NS a.",
        "كتاب NS a.",
        "\\217\\131\\216\\170\\216\\167\\216\\168 NS a.",
        "xn--mgbce3h CLASS1 TYPE2 a.",
        "xn--mgbce3h NEWTYPE x\n\n; note\n$ORIGIN other.\n NS a.",
        "$ORIGIN xn--mgbce3h\n@ NS a.",
        "t TXT \"two\nlines\"\nxn--mgbce3h NS a.",
        "t TXT back\\\nxn--mgbce3h NS a.",
    ] {
        let desk = Desk::new();
        desk.check(format!("{HEAD}{record}"), &[]).exits(0);
        assert_eq!(
            desk.columns("labels", &["domain", "name_servers"]),
            ["xn--mgbce3h.example [a]"],
            "{record}"
        );
    }
}

#[test]
fn only_delegations_and_direct_children_with_data_are_registrations() {
    let records = "xn--a-zmc CNAME x.\nxn--b-zmc RRSIG x\nxn--b-zmc NSEC3 x\nxn--c-zmc.deep A 192.0.2.1\nxn--d-zmc.co NS a.\n\
                   plain NS xn--e-zmc\n_xn TXT x\n* A 192.0.2.1\nkey 0 ANY TSIG x";
    let desk = Desk::new();
    // The SOA record comes last, and the apex is no registration though it has NS records.
    desk.check(format!("$ORIGIN example.\n@ NS a.\n{records}\n@ SOA a. b. 7 1 1 1 1\n"), &["--scope", "all"])
        .exits(1);
    assert_eq!(
        desk.columns("labels", &["domain", "line"]),
        ["plain.example 8", "xn--a-zmc.example 3", "xn--d-zmc.co.example 7"]
    );
    assert_eq!(desk.summary()["inputs"][0]["soa_serial"], 7);
}

#[test]
fn a_bad_record_makes_the_audit_incomplete_and_the_rest_is_still_read() {
    let cases = [
        ("no type", ("plain 60 IN", "no record type")),
        ("indented owner", (" xn--mgbh0fb NS a.", "no record type")),
        ("unclosed parenthesis", ("t TXT ( open", "parenthesis")),
        ("unopened parenthesis", ("t TXT closed )", "parenthesis")),
        ("unclosed quote", ("t TXT \"open", "quote")),
        ("short escape", ("xn--a\\9 NS a.", "escape")),
        ("empty label", ("xn--a..b NS a.", "empty label")),
        ("generated IDNs", ("$GENERATE 1-9 xn--mgb$ NS a.", "$GENERATE")),
        ("misspelt directive", ("$ORIGN co", "unknown")),
    ];
    each_case(cases, |(record, cause)| {
        let desk = Desk::new();
        let zone = format!("{HEAD}{record}\n{KAF} NS a.\n{KEHEH} NS b.\nu TXT ( \"x\" )\n");
        desk.check(zone, &["--fail-on", "never"])
            .exits(3)
            .tells("input:3: ")
            .tells(cause)
            .prints("incomplete");
        assert_eq!(
            desk.columns("findings", &["code", "line"]),
            ["unreadable-record 3", "variant-conflict 5"]
        );
        assert!(
            desk.summary()["complete"] == false
                && desk.read("audit-report/report.html").contains("Incomplete audit")
        );
    });
}

#[test]
fn relative_names_ask_for_the_origin_and_names_outside_it_are_unreadable() {
    let (desk, zone) = (Desk::new(), format!("{KAF} NS a.\n"));
    desk.check(&zone, &[]).exits(2).tells("input:1: ").tells("--origin");
    desk.check(&zone, &["--origin", "Example."]).exits(0);
    desk.check(format!("{zone}{KAF}.other. NS a.\n"), &["--origin", "example"])
        .exits(3)
        .tells("outside --origin");
    desk.check(format!("{KAF}.example. IN A 192.0.2.1\n"), &[]).exits(3).tells("give --origin");
}

#[test]
fn generate_of_ascii_names_is_only_a_warning() {
    Desk::new()
        .check(format!("{HEAD}$GENERATE 1-9 host$ A 192.0.2.$\n"), &[])
        .exits(0)
        .tells("input:3: $GENERATE is skipped");
}

#[test]
fn includes_need_consent_and_leave_the_origin_as_it_was() {
    let desk = Desk::new();
    let zone = format!("{HEAD}$INCLUDE \"part one\" co\n{KAF} NS a.\n");
    desk.write("part one", format!("{KAF} NS b.\n$ORIGIN other.\n"))
        .check(&zone, &[])
        .exits(2)
        .tells("--allow-include");
    desk.check(&zone, &["--allow-include"]).exits(0);
    assert_eq!(
        desk.columns("labels", &["zone", "source", "line"]),
        ["co.example part one 1", "example input 4"]
    );
    desk.check(format!("{HEAD}$INCLUDE input\n"), &["--allow-include"]).exits(2).tells("limit of 8");
    desk.check(format!("{HEAD}$INCLUDE gone\n"), &["--allow-include"]).exits(3).tells("missing");
}

#[test]
fn a_transfer_without_its_closing_soa_is_incomplete() {
    let (desk, soa) = (Desk::new(), "example. 60 IN SOA a. b. 7 1 1 1 1\n");
    let transfer = format!("; <<>> DiG 9.18 <<>> axfr example.\n{soa}{KAF}.example. 60 IN NS a.\n");
    desk.check(&transfer, &[]).exits(3).tells("cut off");
    desk.check(transfer.replace("axfr", "ANY"), &[]).exits(3).tells("not a whole zone");
    desk.check(transfer.clone() + soa, &[]).exits(0);
    desk.check(transfer.clone() + soa + "; Transfer failed.\n", &[]).exits(3).tells("input:5: ");
    desk.check(transfer.clone() + &transfer.replace("example", "test"), &[]).exits(3);
    desk.check(";; Connection to 192.0.2.1#53 failed: timed out.\n".repeat(9) + &transfer, &[]).exits(3);
    desk.check("; <<>> DiG 9.18 <<>> axfr example.\n; Transfer failed.\n", &[]).exits(3);
}

#[test]
fn compressed_streams_are_read_whole_or_called_cut_off() {
    let (desk, zone) = (Desk::new(), random_zone(&mut Rng::with_seed(8), 8000));
    desk.check(&zone, &[]).exits(1);
    let expected = desk.audit();
    let members = [gzip(&zone[..1000]), gzip(&zone[1000..])].concat();
    for packed in [members, zstd::encode_all(zone.as_bytes(), 1).unwrap()] {
        desk.pipe(&["check", "-"], packed.clone()).exits(1);
        assert_eq!(desk.audit(), expected);
        for kept in [packed.len() * 3 / 4, packed.len() - 2] {
            desk.check(&packed[..kept], &[]).exits(3).tells("truncated");
        }
    }
}

#[test]
fn a_name_between_stray_parentheses_is_unreadable() {
    let zone = format!("$ORIGIN example.\na DS 1 8 2 ( AB\n{KAF} NS a.\nb DS 1 8 2 CD )\n");
    Desk::new().check(zone, &[]).exits(3).tells("input:2: ").tells("not read as a record");
}

#[test]
fn in_a_folder_a_zone_is_read_before_what_it_includes() {
    let desk = Desk::new();
    desk.write("z/a.inc", format!("{KAF} NS a.\n"))
        .write("z/z", "$ORIGIN example.\n@ SOA a b 1 1 1 1 1\n$INCLUDE a.inc\n");
    desk.run(&["check", "z", "--allow-include"]).exits(0).prints("in 1 name");
}

#[test]
fn one_odd_byte_or_idn_anywhere_in_a_long_run_of_like_lines_stops_the_skimmer() {
    let line = |label: &str| format!("{label}.example.\t60\tin\tns\ta.test.\n");
    let run = line("plain").repeat(16);
    let read = |zone: &[u8], no_skim| {
        let mut options = InputOptions::default();
        options.no_skim = no_skim;
        let input = input::read_bytes(zone.into(), &options, input::Ascii::PassOver).unwrap();
        (input.registrations.len(), super::accounting::counts(&input), input.unreadable)
    };
    // Every place in two of the skimmer's steps, and in four lines that it tests at once.
    for at in 0..128 {
        let idn =
            format!("{HEAD}{run}{}{}{run}", line(&"a".repeat(1 + at % 60)).repeat(1 + at / 60), line(KAF));
        assert_eq!(read(idn.as_bytes(), false).0, 1, "{idn}");
        for byte in *b"?\n;" {
            let mut zone = format!("{HEAD}{run}").into_bytes();
            zone[HEAD.len() + run.len() / 2 + at] = byte;
            assert_eq!(read(&zone, false), read(&zone, true), "{}", zone.escape_ascii());
        }
    }
}
