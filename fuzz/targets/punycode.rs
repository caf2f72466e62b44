#![no_main]

use idn_audit::internal::name::{self, ULabel, idna2008, punycode};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (text, mut points) = (text.to_ascii_lowercase(), ULabel::new());
    if punycode::decode(&text, &mut points).is_ok() {
        assert_eq!(Some(&points[..]), idna::punycode::decode(&text).as_deref());
    }
    let a_label = format!("xn--{text}");
    if name::decode(&a_label, &mut points).is_ok() {
        assert_eq!(name::a_label(&points).as_deref(), Some(a_label.as_str()));
    }

    let label: ULabel = text.chars().take(name::MAX_LABEL).collect();
    let mut encoded = String::new();
    punycode::encode(&label, &mut encoded).unwrap();
    assert_eq!(Some(&encoded), idna::punycode::encode(&label).as_ref());
    points.clear();
    assert_eq!((punycode::decode(&encoded, &mut points), &points), (Ok(()), &label));

    let mut faults = 0;
    idna2008::check(&label, |_, _| faults += 1);
    assert_eq!(idna2008::is_valid(&label), faults == 0);
});
