//! What the tests, the fuzzers and the benchmarks need besides the API. It may change in any release.

pub mod audit {
    pub use crate::audit::{Series, Task, audit};
}

pub mod date {
    pub use crate::date::{DAY, SECOND, to_day, to_iso};
}

pub mod input {
    pub use crate::input::{Ascii, Input, Reader, Registration, dates, read_bytes};
}

pub mod name {
    pub use crate::name::{BadALabel, MAX_LABEL, ULabel, a_label, decode, domain, idna2008, punycode};
}

pub mod profile {
    pub use crate::profile::Label;
    pub use crate::profile::builtin::BUILTINS;
    pub use crate::profile::engine::{Judge, Mappings, Search, SearchEnd};
    pub use crate::profile::model::{
        BLOCKED, Context, Element, INVALID, Pattern, Quantifier, Ruleset, Variant,
    };
    pub use crate::profile::tools::{export, lint};
}

pub mod report {
    pub use crate::report::tables::TABLES;
}

pub mod text {
    pub use crate::text::hex;
}
