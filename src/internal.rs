//! The one door to the inside, for the command, the tests and the benchmarks. It is no public API.

macro_rules! open {
    ($($module:ident),+) => {
        $(pub mod $module {
            pub use crate::$module::*;
        })+
    };
}

open!(audit, error, input, name, profile, query, report, words);
