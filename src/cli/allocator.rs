//! Tunes mimalloc, which the command and the Python module allocate with.

use std::ffi::{c_int, c_long};

// This import links mimalloc, which has the functions declared below.
use mimalloc as _;

/// `mi_option_purge_delay`, which the crate does not name, and its default in milliseconds.
const PURGE_DELAY: c_int = 15;
const DEFAULT_DELAY: c_long = 1000;
const DELAY: c_long = 100;

// SAFETY: these are the declarations in mimalloc.h, and both functions check the option's number.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn mi_option_get(option: c_int) -> c_long;
    safe fn mi_option_set(option: c_int, value: c_long);
}

/// Makes mimalloc return freed memory to the system sooner. A stage takes less time than the default delay, so the
/// memory that one stage freed would add to the peak of the next. Call this function before any thread starts.
pub fn tune() {
    // Any value other than the default is the user's own setting.
    if mi_option_get(PURGE_DELAY) == DEFAULT_DELAY {
        mi_option_set(PURGE_DELAY, DELAY);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_option_has_the_number_that_we_take_it_to_have() {
        assert_eq!(mi_option_get(PURGE_DELAY), DEFAULT_DELAY);
    }
}
