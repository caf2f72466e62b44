//! Nothing panics, and an array of objects that is valid JSON gives a record for each.

#![no_main]

use idn_audit::internal::input::{Ascii, read_bytes};
use idn_audit::{InputFormat, InputOptions};

libfuzzer_sys::fuzz_target!(init: idn_audit_fuzz::allow_caught_panics(), |content: &[u8]| {
    let mut options = InputOptions::default();
    options.read_as = Some(InputFormat::Json);
    let Ok(input) = read_bytes(content.to_vec(), &options, Ascii::Keep) else { return };
    if let Ok(records) = serde_json::from_slice::<Vec<serde_json::Map<_, _>>>(content) {
        assert!(input.sources[0].records == records.len() as u64 || !input.unreadable.is_empty());
    }
});
