//! The parallel reader against the XML parser alone: on a whole file, and on a deposit's contents.

#![no_main]

use idn_audit::Format;

const START: &str = "<deposit type='FULL' xmlns='urn:ietf:params:xml:ns:rde-1.0' \
    xmlns:d='urn:ietf:params:xml:ns:rdeDomain-1.0' xmlns:n='urn:ietf:params:xml:ns:rdeNNDN-1.0' \
    xmlns:h='urn:ietf:params:xml:ns:rdeHost-1.0' xmlns:c='urn:ietf:params:xml:ns:rdeContact-1.0'><contents>";

libfuzzer_sys::fuzz_target!(init: idn_audit_fuzz::allow_caught_panics(), |content: &[u8]| {
    let whole = [START.as_bytes(), content, b"</contents></deposit>"].concat();
    for content in [content, &whole] {
        idn_audit_fuzz::assert_same_however_read(content, Some(Format::Deposit));
    }
});
