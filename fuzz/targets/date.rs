//! A date, and on a second line a `--date-format`. Nothing panics, and a date reads back from its ISO form.

#![no_main]

use idn_audit::internal::input::dates::{self, Reading};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (text, format) = text.split_once('\n').map_or((text, None), |(text, format)| (text, Some(format)));
    let format = format.filter(|format| dates::check_format(format).is_ok());
    _ = dates::parse_certain(text);
    if let Some(Reading::Certain(instant)) = dates::parse(text, format) {
        assert!(dates::is_plausible(instant));
        assert_eq!(
            dates::parse(&idn_audit::internal::date::to_iso(instant), None),
            Some(Reading::Certain(instant))
        );
    }
});
