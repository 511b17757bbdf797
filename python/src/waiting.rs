//! Work runs on another thread while the caller waits without the interpreter lock. Only a thread that comes back to
//! Python now and then can notice Ctrl-C.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use pyo3::prelude::*;
use tombac::Monitor;

use crate::errors::{raise, raise_own};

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
                return Err(raise_own("Internal", "internal", "internal error: tombac panicked"));
            }
        }
    }
}

/// Runs `work` on a new thread. Ctrl-C ends the wait, and cancels the work through the monitor that it is given.
pub fn in_background<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Monitor) -> Result<T, tombac::Error> + Send + 'static,
) -> PyResult<T> {
    let ((reply, answer), monitor) = (sync_channel(1), Monitor::new());
    let watching = monitor.clone();
    std::thread::Builder::new().name("tombac".into()).spawn(move || _ = reply.send(work(&watching)))?;
    wait(py, answer, || Ok(())).inspect_err(|_| monitor.cancel())?.map_err(raise)
}
