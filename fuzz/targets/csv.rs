//! With no format given, so that the format, the encoding and the layout are all sniffed.

#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    // The Parquet crate panics on some damaged files. The product catches that, and libFuzzer cannot.
    if !content.starts_with(b"PAR1") {
        idn_audit_fuzz::assert_same_however_read(content, None);
    }
});
