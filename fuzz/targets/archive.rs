//! Zip, tar, workbooks and compression. A checksum stops most changed bytes at the door, so the
//! content is also tried as the one member of a good tar archive.

#![no_main]

use idn_audit::InputOptions;
use idn_audit::internal::input::{Ascii, read_bytes};

libfuzzer_sys::fuzz_target!(init: idn_audit_fuzz::allow_caught_panics(), |content: &[u8]| {
    let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_ustar());
    header.set_size(content.len() as u64);
    archive.append_data(&mut header, "member", content).unwrap();
    let [alone, packed] = [content.to_vec(), archive.into_inner().unwrap()].map(|bytes| {
        let input = read_bytes(bytes, &InputOptions::default(), Ascii::Keep).ok()?;
        input.unreadable.is_empty().then_some(input.registrations.len())
    });
    assert!(packed.is_none() || packed == alone);
});
