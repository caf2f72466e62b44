//! Remembers what was worked out about many names at once, so that further questions about them are quick.

use std::hash::Hash;
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use crate::source::lock;

/// A result about fewer names than this is quickly worked out again, and would only take up memory.
const FEWEST_NAMES: usize = 8;

/// Results that all threads share.
pub struct Memo<K, V>(Mutex<HashMap<K, Arc<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Memo<K, V> {
    /// The result for a key, which is about this many names.
    pub fn get(&self, key: K, names: usize, work_out: impl FnOnce() -> V) -> Arc<V> {
        if names < FEWEST_NAMES {
            return Arc::new(work_out());
        }
        if let Some(known) = lock(&self.0).get(&key) {
            return known.clone();
        }
        // No lock is held meanwhile, so two threads may both work it out.
        let result = Arc::new(work_out());
        lock(&self.0).insert(key, result.clone());
        result
    }
}
