//! Deposits, workbooks, JSON, archives and compression.

mod archives;
mod chains;
mod compression;
mod deposits;
mod json;
mod refusals;
mod registry;
pub mod workbooks;

use std::io::{Cursor, Write};

use crate::support::{Desk, KAF, KEHEH, Run};

/// Two variants with two holders.
fn conflict_csv() -> String {
    format!("domain,registrant\n{KAF}.example,one\n{KEHEH}.example,two\n")
}

/// The audit is complete, and has found the one conflict.
#[track_caller]
fn assert_conflict(desk: &Desk, run: Run) {
    run.exits(1);
    assert_eq!(desk.columns("clusters", &["size", "verdict"]), ["2 conflict"]);
}

pub fn zip(members: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method))
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Takes any name, `../` too.
pub fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_ustar();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        archive.append(&header, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

fn replace(content: &[u8], from: &str, to: &str) -> Vec<u8> {
    let at = memchr::memmem::find(content, from.as_bytes()).unwrap();
    [&content[..at], to.as_bytes(), &content[at + from.len()..]].concat()
}
