//! Work runs on another thread while the caller waits without the interpreter lock. Only a thread that comes back to
//! Python now and then can notice Ctrl-C.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const TICK: Duration = Duration::from_millis(20);

/// Calls `on_tick` while there is no answer. An error from it, or from a signal handler, ends the wait.
pub fn wait<T: Send>(py: Python, mut answer: Receiver<T>, mut on_tick: impl FnMut() -> PyResult<()>) -> PyResult<T> {
    loop {
        let received;
        (received, answer) = py.detach(move || (answer.recv_timeout(TICK), answer));
        match received {
            Ok(value) => return Ok(value),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| on_tick())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("internal error: tombac panicked"));
            }
        }
    }
}

/// For work that cannot be cancelled. After Ctrl-C it runs on to its end unheeded.
pub fn aside<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, tombac::Error> + Send + 'static,
) -> PyResult<T> {
    let (reply, answer) = sync_channel(1);
    std::thread::Builder::new().spawn(move || _ = reply.send(work()))?;
    wait(py, answer, || Ok(()))?.map_err(crate::raise)
}
