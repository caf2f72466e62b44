//! Zip and tar.

use idn_audit::InputOptions;
use idn_audit::internal::input::{Ascii, read_bytes};
use zip::CompressionMethod::{Deflated, Stored};

use super::{assert_conflict, conflict_csv, replace, tar, zip};
use crate::support::{Desk, KAF, KEHEH, gzip};

fn half(name: &str, holder: &str) -> Vec<u8> {
    format!("domain,registrant\n{name}.example,{holder}\n").into()
}

#[test]
fn an_archive_is_read_like_a_folder() {
    let (desk, one, two) = (Desk::new(), half(KAF, "one"), gzip(half(KEHEH, "two")));
    let members: [(&str, &[u8]); 5] = [
        ("dump/b.csv", &one),
        ("__MACOSX/dump/._b.csv", b"\0\x05\x16\x07"),
        ("dump/_SUCCESS", b""),
        ("dump/.DS_Store", b"\0\0\0\x01Bud1"),
        ("../../_a.csv.gz", &two),
    ];
    for (format, archive) in [
        ("zip", zip(&members, Deflated)),
        ("tar", tar(&members)),
        ("tar", gzip(tar(&[("inner.zip", &zip(&members, Stored))]))),
        ("tar", [tar(&members[..2]), tar(&members[2..])].concat()),
    ] {
        assert_conflict(&desk, desk.pipe(&["check", "-", "--format", "csv"], archive.clone()));
        assert_conflict(&desk, desk.check(&archive, &["--no-mmap", "--format", format]));
        assert_conflict(&desk, desk.check(&archive, &["--hash-inputs", "--encoding", "windows-1256"]));
        assert_eq!(desk.summary()["inputs"][0]["format"], format);
        assert!(desk.columns("labels", &["source"]).iter().any(|source| source.ends_with("/dump/b.csv")));
    }
    assert_eq!(desk.path("").read_dir().unwrap().count(), 2, "only the input and the report");
}

#[test]
fn large_members_of_a_tar_are_streamed() {
    let filler = "plain.example. NS ns.test.\n".repeat(100_000);
    let zone = format!("example. SOA a. b. 1 1 1 1 1\n{filler}{KAF}.example. NS ns.test.\n");
    let archive = tar(&[("b.zone", zone.as_bytes()), ("a.txt", format!("{KEHEH}.example\n").as_bytes())]);
    let desk = Desk::new();
    desk.check(&archive, &[]).exits(0);
    assert_eq!(desk.columns("labels", &["source", "line"]), ["input/a.txt 1", "input/b.zone 100002"]);
    assert_eq!(desk.summary()["inputs"][1]["path"], "input/b.zone");
    desk.check(&archive[..2_400_000], &[]).exits(3).tells("truncated");
}

#[test]
fn no_cut_and_no_changed_byte_loses_a_name_unnoticed() {
    let (one, two) = (half(KAF, "one"), half(KEHEH, "two"));
    let members: [(&str, &[u8]); 2] = [("a.csv", &one), ("b.csv", &two)];
    let is_told = |content: Vec<u8>| {
        read_bytes(content, &InputOptions::default(), Ascii::PassOver)
            .map_or(true, |input| !input.unreadable.is_empty() || input.registrations.len() == 2)
    };
    for archive in [zip(&members, Deflated), zip(&members, Stored), gzip(tar(&members))] {
        for at in 4..archive.len() {
            assert!(is_told(archive[..at].to_vec()), "cut at {at}");
            let mut changed = archive.clone();
            changed[at] ^= 3;
            assert!(is_told(changed), "changed at {at}");
        }
    }
    let plain = tar(&members);
    assert!((512..plain.len()).step_by(16).all(|at| is_told(plain[..at].to_vec())));
}

#[test]
fn a_member_that_is_not_read_makes_the_audit_incomplete() {
    let (desk, one, two) = (Desk::new(), half(KAF, "one"), half(KEHEH, "two"));
    desk.check(zip(&[("a.csv", &one), ("b.pdf", b"%PDF-1.7\n")], Stored), &[]).exits(3).tells("PDF");
    desk.check(zip(&[("b.pdf", b"%PDF-1.7\n")], Stored), &[]).exits(2).tells("input/b.pdf");
    desk.check(zip(&[], Stored), &[]).exits(2).tells("no file");
    desk.check(tar(&[("a.csv", &one), ("b.zone", b"")]), &[]).exits(3).tells("empty");
    let pair = zip(&[("a.csv", &one), ("b.csv", &two)], Stored);
    desk.check(replace(&pair, ",two", ",one"), &[]).exits(3).tells("checksum");
    desk.check(replace(&replace(&pair, "b.csv", "a.csv"), "b.csv", "a.csv"), &[]).exits(3).tells("one name");
    desk.check([zip(&[("a.csv", &one)], Stored), zip(&[("b.csv", &two)], Stored)].concat(), &[]).exits(3);

    let mut encrypted = pair.clone();
    encrypted[memchr::memmem::find(&pair, b"PK\x01\x02").unwrap() + 8] |= 1;
    desk.check(encrypted, &[]).exits(3).tells("encrypted");

    let with_link = |target| {
        let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
        header.set_entry_type(tar::EntryType::Symlink);
        header.set_size(0);
        archive.append_link(&mut header, format!("{}/latest.csv", "long".repeat(40)), target).unwrap();
        [archive.into_inner().unwrap(), tar(&[("a.csv", &one)])].concat()
    };
    desk.check(with_link("../a.csv"), &[]).exits(0);
    desk.check(with_link("../b.csv"), &[]).exits(3).tells("link");
}

#[test]
fn a_note_is_passed_over_only_if_it_has_no_idn() {
    let (desk, csv) = (Desk::new(), conflict_csv());
    let check =
        |name, content: &[u8]| desk.check(zip(&[("a.csv", csv.as_bytes()), (name, content)], Stored), &[]);
    assert_conflict(&desk, check("README.md", "An export. سجل النطاقات".as_bytes()).tells("README.md"));
    assert_conflict(&desk, check("a.csv.sig", b"\x89\x01\x33\x04\0\x01"));
    check("README.md", "مثال.example".as_bytes()).exits(1);
    assert_eq!(desk.table("labels").len(), 3);
    check("readme.pdf", b"%PDF-1.7\n\xE2\xE3").exits(3);
}

#[test]
fn two_members_of_one_name_are_both_read_and_nesting_is_limited() {
    let desk = Desk::new();
    let twice = tar(&[("a.csv", &half(KAF, "one")), ("./a.csv", &half(KEHEH, "two"))]);
    assert_conflict(&desk, desk.check(twice, &[]).tells("2 members"));
    let nested = (0..4).fold(conflict_csv().into_bytes(), |inner, _| zip(&[("inner", &inner)], Stored));
    desk.check(nested, &[]).exits(2).tells("limit of 3");
}

#[test]
fn a_saved_summary_does_not_hide_its_folder() {
    let desk = Desk::new();
    desk.write("data/a/names.csv", half(KAF, "one")).write("data/b/names.csv", half(KEHEH, "two"));
    let summary = desk.run(&["check", "data", "--json"]).exits(1).out;
    desk.run(&["check", "data", "-o", "data/report"]).exits(1);
    std::fs::remove_file(desk.path("data/report/labels.parquet")).unwrap();
    desk.run(&["check", "data"]).exits(1);
    desk.write("data/b/summary.json", summary).run(&["check", "data"]).tells("summary.json");
    assert_eq!(desk.columns("clusters", &["verdict"]), ["conflict"]);
}
