//! Nothing panics, and an array of objects that is valid JSON gives a record for each that is no remark.

#![no_main]

use idn_audit::internal::input::{Ascii, read_bytes};
use idn_audit::{Format, InputOptions};

/// As in any table, a comment, a rule or a count of rows is passed over. None is made of single words.
fn is_surely_a_row(record: &serde_json::Map<String, serde_json::Value>) -> bool {
    let is_word = |text: &str| {
        text.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
            && !text.contains(char::is_whitespace)
    };
    record.values().all(|value| value.as_str().is_some_and(is_word))
}

libfuzzer_sys::fuzz_target!(init: idn_audit_fuzz::allow_caught_panics(), |content: &[u8]| {
    let mut options = InputOptions::default();
    options.format = Some(Format::Json);
    let Ok(input) = read_bytes(content.to_vec(), &options, Ascii::Keep) else { return };
    if let Ok(records) = serde_json::from_slice::<Vec<serde_json::Map<_, _>>>(content) {
        let rows = records.iter().filter(|record| is_surely_a_row(record)).count() as u64..=records.len() as u64;
        assert!(rows.contains(&input.sources[0].records) || !input.unreadable.is_empty());
    }
});
