//! Nothing panics, and an array of objects that is valid JSON gives a record for each that is no remark.

#![no_main]

use idn_audit::internal::input::{Ascii, read_bytes};
use idn_audit::{InputFormat, InputOptions};

libfuzzer_sys::fuzz_target!(init: idn_audit_fuzz::allow_caught_panics(), |content: &[u8]| {
    let mut options = InputOptions::default();
    options.read_as = Some(InputFormat::Json);
    let Ok(input) = read_bytes(content.to_vec(), &options, Ascii::Keep) else { return };
    if let Ok(records) = serde_json::from_slice::<Vec<serde_json::Map<_, _>>>(content) {
        // As in any table, a comment, a rule or a count of rows is passed over. None is made of single words.
        let is_word = |text: &str| text.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) && !text.contains(char::is_whitespace);
        let is_row = |record: &&serde_json::Map<_, _>| record.values().all(|value| value.as_str().is_some_and(is_word));
        let rows = records.iter().filter(is_row).count() as u64..=records.len() as u64;
        assert!(rows.contains(&input.sources[0].records) || !input.unreadable.is_empty());
    }
});
