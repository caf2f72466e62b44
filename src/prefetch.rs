//! Asks the processor for memory before it is needed.

/// Starts to bring an item into the cache, if the slice has it, and does not wait for it.
#[inline(always)]
pub fn prefetch<T>(items: &[T], place: usize) {
    if let Some(item) = items.get(place) {
        #[cfg(target_arch = "x86_64")]
        safe_arch::prefetch_t0(item);
        #[cfg(not(target_arch = "x86_64"))]
        let _ = item;
    }
}
