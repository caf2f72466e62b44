//! What the tests, the fuzzers, the benchmarks and the command's printing need besides the API. It may
//! change in any release.

pub mod audit {
    pub use crate::audit::{Series, Task, audit};
}

pub mod error {
    pub use crate::error::catch_panic;
}

pub mod input {
    pub use crate::input::{Ascii, Input, Reader, Registration, Source, dates, read_bytes};
}

pub mod name {
    pub use crate::name::{BadALabel, MAX_LABEL, ULabel, a_label, decode, domain, idna2008, punycode};
}

pub mod profile {
    pub use crate::profile::Label;
    pub use crate::profile::builtin::{BUILTINS, SIDE_BY_SIDE};
    pub use crate::profile::engine::{Judge, Mappings, Search, SearchEnd};
    pub use crate::profile::model::{Class, Element, Ruleset, connected};
    pub use crate::profile::plain::Plain;
    pub use crate::profile::policy::Policy;
    pub use crate::profile::tools::dispositions::ChangedDisposition;
    pub use crate::profile::tools::{compare, export, lint};
}

pub mod report {
    pub use crate::report::summary::Tone;
    pub use crate::report::tables::TABLES;
    pub use crate::report::write_cell;
}

pub mod words {
    pub use crate::text::{code_points, count, hex, is_right_to_left, quoted, spell, thousands, visible};
}
