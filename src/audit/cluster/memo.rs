//! Caches results about many names at once, so that further questions about those names are quick.

use std::hash::Hash;
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use crate::source::lock;

/// A result about fewer names than this is quickly worked out again, and would only take up memory.
const FEWEST_NAMES: usize = 8;

/// Results that all threads share.
pub struct SharedMemo<K, V>(Mutex<HashMap<K, Arc<V>>>);

impl<K, V> Default for SharedMemo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> SharedMemo<K, V> {
    /// Returns the cached result for a key, or works it out. `names` is how many names the result is about.
    pub fn get(&self, key: K, names: usize, work_out: impl FnOnce() -> V) -> Arc<V> {
        if names < FEWEST_NAMES {
            return Arc::new(work_out());
        }
        if let Some(known) = lock(&self.0).get(&key) {
            return known.clone();
        }
        // The lock is not held during the work, so two threads may both work out the same result.
        let result = Arc::new(work_out());
        lock(&self.0).insert(key, result.clone());
        result
    }
}
