//! Tunes mimalloc, which the command and the Python module allocate with.

use std::ffi::{c_int, c_long};

// For the functions below.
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

/// Has freed memory given back sooner. A stage takes less than the default delay, so what one
/// freed would add to the peak of the next. Call it before any thread starts.
pub fn tune() {
    // Any other value is the user's own.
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
