//! Runs the library without the GIL, so that other threads go on and Ctrl-C is heard.

use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use idn_audit::Progress;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(idn_audit, Error);

/// How long Ctrl-C may go unheard.
const POLL: Duration = Duration::from_millis(50);

pub fn to_python(error: idn_audit::Error) -> PyErr {
    let (file, hints) = (error.file().map(str::to_owned), error.hints().iter().map(ToString::to_string));
    Error::new_err((error.to_string(), error.kind().as_str(), file, error.line(), hints.collect::<Vec<_>>()))
}

/// What is wrong with a frame that was given.
pub fn bad_frame(cause: impl std::fmt::Display) -> PyErr {
    let kind = idn_audit::ErrorKind::Input.as_str();
    Error::new_err((format!("the frame cannot be read: {cause}"), kind, None::<String>, None::<u64>))
}

#[derive(Default)]
pub struct Call {
    /// `None` is all cores.
    pub threads: Option<usize>,
    pub progress: Arc<Progress>,
}

impl Call {
    /// On Ctrl-C it returns at once, and the work ends by itself at its next step.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool for each call, as a shared one would not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(pool.install(work)));
        let receiver = Mutex::new(receiver);
        loop {
            match py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL)) {
                Ok(result) => return result,
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    py.check_signals().inspect_err(|_| self.progress.stop())?
                }
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("internal error in idn-audit, please report it"));
                }
            }
        }
    }
}
