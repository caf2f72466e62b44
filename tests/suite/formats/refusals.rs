//! What cannot be read is named, with the remedy.

use super::{conflict_csv, tar};
use crate::support::{Desk, each_case, gzip};

#[test]
fn a_refusal_names_the_cause_and_the_remedy() {
    let desk = Desk::new();
    let cases: [(_, (&[u8], _, _)); _] = [
        ("pg_dump", (b"--\r\n-- PostgreSQL database dump\r\n--\r\n", "PostgreSQL dump", "CSV")),
        (
            "BIND raw, version 1",
            (b"\0\0\0\x02\0\0\0\x01\x65\0\0\0", "BIND's raw format", "named-compilezone"),
        ),
        ("BIND raw, version 0", (b"\0\0\0\x02\0\0\0\0\x65\0\0\0", "BIND's raw format", "named-compilezone")),
        ("HTML from Excel", (b"\xEF\xBB\xBF\r\n<HTML xmlns:x='urn:x'><body>", "HTML", ".xlsx")),
        ("sign-in page", (b"<!DOCTYPE html>\n<title>Sign in</title>", "HTML", "download")),
        ("HTML table", (b"<?xml version='1.0'?><!-- made --><table border=1>", "HTML", ".xlsx")),
        ("MHTML", (b"MIME-Version: 1.0\nContent-Type: text/html\n", "HTML", ".xlsx")),
        (
            "Excel 2003 XML",
            (
                b"<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'>",
                "spreadsheet",
                ".xlsx",
            ),
        ),
        ("7-Zip", (b"7z\xBC\xAF\x27\x1C\0\x04", "7-Zip", "unpack")),
        ("SQLite", (b"SQLite format 3\0", "SQLite", "CSV")),
    ];
    each_case(cases, |(content, cause, remedy)| {
        desk.check(content, &[]).exits(2).tells(cause).tells(remedy);
        desk.check(gzip(content), &["--format", "zone"]).exits(2).tells(cause);
    });
}

#[test]
fn a_table_that_keeps_deleted_rows_is_refused_at_any_depth() {
    for (log, kind) in [
        ("_delta_log/00.json", "Delta"),
        ("metadata/v2.metadata.json", "Iceberg"),
        (".hoodie/hoodie.properties", "Hudi"),
    ] {
        let (desk, log) = (Desk::new(), format!("lake/db/names/{log}"));
        desk.write("lake/db/names/data/day=1/part.csv", conflict_csv()).write(&log, "{}");
        for input in ["lake", "lake/db/names"] {
            desk.run(&["check", input]).exits(2).tells(kind).tells("export");
        }
        desk.run(&["check", "lake/db/names/data/day=1/part.csv"]).exits(2).tells(kind);
        desk.check(tar(&[("part.csv", conflict_csv().as_bytes()), (&log, b"{}")]), &[]).exits(2).tells(kind);
    }
}

#[test]
fn a_window_past_the_limit_is_not_called_damage() {
    // A zstd frame that asks for a window of 4 GiB (RFC 8878 §3.1.1.1.2).
    let zstd = b"\x28\xB5\x2F\xFD\x00\xB0\x01\x00\x00".to_vec();
    // The block header of this xz stream has its dictionary's size after the filter's id, and ends in a CRC-32.
    let mut xz = std::fs::read(crate::support::project("tests/data/formats/two-streams.csv.xz")).unwrap();
    let end = 12 + (usize::from(xz[12]) + 1) * 4;
    let size = 12 + memchr::memmem::find(&xz[12..end], &[0x21, 1]).unwrap() + 2;
    xz[size] = 39;
    let crc = crc32fast::hash(&xz[12..end - 4]);
    xz[end - 4..end].copy_from_slice(&crc.to_le_bytes());
    for content in [zstd, xz] {
        assert!(
            !Desk::new().check(content, &[]).exits(2).tells("window past the limit").err.contains("damaged")
        );
    }
}
