//! gzip, BGZF, xz and bzip2.

use std::io::Write;

use idn_audit::InputOptions;
use idn_audit::internal::input::{Ascii, read_bytes};

use super::{assert_conflict, conflict_csv};
use crate::support::{Desk, gzip, project};

fn bzip2(content: &str) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(content.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn bgzf_block(content: &str) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_bytes()).unwrap();
    let mut block = encoder.finish().unwrap();
    let size = block.len() as u16 - 1;
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

/// `xz` wrote the header and first row, then padding, then the second row.
fn xz() -> Vec<u8> {
    std::fs::read(project("tests/data/formats/two-streams.csv.xz")).unwrap()
}

#[test]
fn every_member_is_read_and_padding_is_passed_over() {
    let (desk, csv) = (Desk::new(), conflict_csv());
    let (first, second) = csv.split_at(30);
    for (name, content) in [
        ("gzip", [gzip(first), vec![0; 3], gzip(second), vec![0; 300_000]].concat()),
        ("gzip", [first, second, ""].map(bgzf_block).concat()),
        ("bzip2", [bzip2(""), bzip2(first), bzip2(second), vec![0; 100]].concat()),
        ("xz", xz()),
    ] {
        assert_conflict(&desk, desk.pipe(&["check", "-"], content));
        assert_eq!(desk.summary()["inputs"][0]["compression"], name);
    }
}

#[test]
fn a_missing_end_or_a_strange_trailer_is_incomplete() {
    let (desk, csv) = (Desk::new(), conflict_csv());
    desk.check(bgzf_block(&csv), &[]).exits(3).tells("BGZF");
    desk.check([bgzf_block(&csv), bgzf_block(""), bgzf_block(&csv)].concat(), &[]).exits(3);
    for packed in [gzip(&csv), bzip2(&csv), xz()] {
        desk.check([&packed[..], &[0; 4], b"xn--mgbh0fb.example\n"].concat(), &[]).exits(3);
    }
}

#[test]
fn no_cut_within_a_stream_reads_as_whole() {
    let mut first_xz = xz();
    first_xz.truncate(memchr::memmem::find(&first_xz, b"YZ\0\0\0\0").unwrap() + 2);
    for packed in [gzip(conflict_csv()), bzip2(&conflict_csv()), first_xz] {
        for length in 8..=packed.len() {
            let input = read_bytes(packed[..length].to_vec(), &InputOptions::default(), Ascii::PassOver);
            assert_eq!(
                input.is_ok_and(|input| input.unreadable.is_empty()),
                length == packed.len(),
                "{length}"
            );
        }
    }
}
