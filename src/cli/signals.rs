//! Ctrl-C, SIGTERM and SIGHUP, as a flag that cancels the search.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// How long a cancelled search is waited for. It may have an outside solver to end.
pub const GRACE: Duration = Duration::from_secs(1);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Whether some signal asked for the process to end, and not only the search.
static IS_TERMINATED: AtomicBool = AtomicBool::new(false);
/// Whether the process waits for input, and so has nothing to finish.
static IS_IDLE: AtomicBool = AtomicBool::new(false);
/// The number of the last signal, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);
static EXITS_WITH_NUMBER: AtomicBool = AtomicBool::new(false);

/// From now on the exit status after a signal is 128 plus its number, as a shell or a JVM gives it.
pub fn exit_with_signal_number() {
    EXITS_WITH_NUMBER.store(true, SeqCst);
}

/// That status, if it was asked for and a signal has come.
pub fn caught_status() -> Option<i32> {
    let signal = CAUGHT.load(SeqCst);
    (signal != 0 && EXITS_WITH_NUMBER.load(SeqCst)).then_some(128 + signal)
}

/// The flag that the signals raise from now on, in place of ending the process.
pub fn catch() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        // Without a handler a signal still ends the process, and what was printed is kept.
        _ = system::listen(flag.clone());
        flag
    };
    FLAG.get_or_init(install).clone()
}

/// [`catch`], forgetting an earlier Ctrl-C.
pub fn catch_next() -> Arc<AtomicBool> {
    let flag = catch();
    flag.store(false, SeqCst);
    flag.fetch_or(IS_TERMINATED.load(SeqCst), SeqCst);
    flag
}

pub fn is_caught() -> bool {
    CAUGHT.load(SeqCst) != 0
}

/// Returns once a signal has come.
pub fn wait() {
    let flag = catch();
    while !flag.load(SeqCst) {
        std::thread::sleep(POLL_INTERVAL);
    }
}

/// Waits for `work`, which may block for ever, on another thread. `None` if a signal is caught first.
pub fn unless_caught<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> std::io::Result<Option<T>> {
    let (sender, outcome) = channel();
    std::thread::Builder::new().spawn(move || _ = sender.send(work()))?;
    loop {
        match outcome.recv_timeout(POLL_INTERVAL) {
            Err(RecvTimeoutError::Timeout) if !is_caught() => {}
            received => return Ok(received.ok()),
        }
    }
}

/// Waits for input, during which SIGTERM and SIGHUP end the process at once. `None` if one has come already.
pub fn idle<T>(read: impl FnOnce() -> T) -> Option<T> {
    IS_IDLE.store(true, SeqCst);
    let input = (!IS_TERMINATED.load(SeqCst)).then(read);
    IS_IDLE.store(false, SeqCst);
    input
}

#[cfg(unix)]
mod system {
    use std::time::Instant;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    use super::{Arc, AtomicBool, CAUGHT, Duration, IS_IDLE, IS_TERMINATED, SeqCst};
    use crate::cli::{Status, exit_code};

    /// `timeout` and job schedulers signal a process and then its group, which is one request and not two.
    const SAME_REQUEST: Duration = Duration::from_millis(500);
    /// A process that waits on a pipe never sees the flag, and must end all the same.
    const LONGEST_SHUTDOWN: Duration = Duration::from_secs(10);

    /// A second request, while the flag is still raised, ends the process.
    pub fn listen(flag: Arc<AtomicBool>) -> std::io::Result<()> {
        let hang_up = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
        let listener = move || {
            let mut raised_at = Instant::now();
            for signal in &mut signals {
                CAUGHT.store(signal, SeqCst);
                let is_termination = signal != SIGINT;
                if is_termination && !IS_TERMINATED.swap(true, SeqCst) {
                    _ = std::thread::Builder::new().spawn(|| {
                        std::thread::sleep(LONGEST_SHUTDOWN);
                        exit()
                    });
                }
                if !flag.swap(true, SeqCst) {
                    raised_at = Instant::now();
                }
                if raised_at.elapsed() > SAME_REQUEST || is_termination && IS_IDLE.load(SeqCst) {
                    exit();
                }
            }
        };
        std::thread::Builder::new().spawn(listener).map(drop)
    }

    fn exit() {
        std::process::exit(super::caught_status().unwrap_or(exit_code(Status::Undecided)))
    }

    /// As SIGHUP is under `nohup`, whose whole point a handler would undo.
    #[allow(unsafe_code)]
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes the current one to it.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
        }
    }
}

#[cfg(not(unix))]
mod system {
    use super::{Arc, AtomicBool};

    pub fn listen(flag: Arc<AtomicBool>) -> std::io::Result<()> {
        signal_hook::flag::register(signal_hook::consts::SIGINT, flag).map(drop)
    }
}
