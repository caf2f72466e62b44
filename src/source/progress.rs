//! How far a run has come, and a way to stop it from another thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::error::{Error, ErrorKind, Result};

/// How far a run has read. Another thread can watch it, and stop the run.
#[derive(Debug, Default)]
pub struct Progress {
    /// Bytes of input so far.
    pub read: AtomicU64,
    /// The size of all input in bytes; zero if that is not known.
    pub total: AtomicU64,
    is_stopped: AtomicBool,
}

impl Progress {
    /// Makes the run end soon, with an error of the kind [`ErrorKind::Stopped`].
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::stop`] was called.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_stopped() {
            return Err(Error::new("the run was stopped").of_kind(ErrorKind::Stopped));
        }
        Ok(())
    }
}
