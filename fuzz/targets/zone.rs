#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    idn_audit_fuzz::assert_same_however_read(content, Some(idn_audit::Format::Zone));
});
