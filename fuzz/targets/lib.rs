//! What the targets for input share.

use idn_audit::internal::input;
use idn_audit::{Format, InputOptions};

/// All that an audit would get from the input, as text that can be compared.
fn outcome(content: &[u8], options: &InputOptions, keep_ascii: bool) -> String {
    let ascii = if keep_ascii { input::Ascii::Keep } else { input::Ascii::PassOver };
    match input::read_bytes(content.to_vec(), options, ascii) {
        Ok(input) => {
            let rows: Vec<_> =
                (0..input.registrations.len()).map(|row| input.registrations.get(row)).collect();
            format!("{rows:#?} {:#?} {:?} {}", input.unreadable, input.ledger, input.sources[0].records)
        }
        Err(error) => error.to_string(),
    }
}

/// Replaces libFuzzer's hook, which aborts at any panic, with one that lets the Parquet and workbook
/// crates panic on a damaged file. The product catches that, and a panic that escapes still aborts.
pub fn allow_caught_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic
            .location()
            .is_none_or(|place| !place.file().contains("registry") && !place.file().contains("rustc"))
        {
            abort(panic);
        }
    }));
}

/// The fast paths and small chunks have to give what the exact reader gives in one piece.
pub fn assert_same_however_read(content: &[u8], format: Option<Format>) {
    let (keep_ascii, mut fast) = (content.len().is_multiple_of(4), InputOptions::default());
    fast.format = format;
    let mut exact = fast.clone();
    (exact.no_skim, fast.chunk_size) = (true, Some(16 + content.len() % 400));
    assert_eq!(outcome(content, &fast, keep_ascii), outcome(content, &exact, keep_ascii));
}
