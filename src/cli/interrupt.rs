//! Ctrl-C, as a flag.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tombac_solve::{Budget, SpareCores};

use super::args::threads_or_cores;

/// The flag that Ctrl-C raises from now on, in place of ending the process. A second Ctrl-C before the flag is
/// lowered does end it.
pub fn flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = flag.clone();
        // Without a handler Ctrl-C still ends the process, and what was printed is kept.
        let _ = ctrlc::set_handler(move || {
            if raised.swap(true, Ordering::Relaxed) {
                std::process::exit(super::Status::Undecided as i32);
            }
        });
        flag
    };
    FLAG.get_or_init(install).clone()
}

/// For one search on this thread, which ends at the next Ctrl-C.
pub fn budget(timeout: Option<Duration>, threads: Option<NonZeroUsize>) -> Budget {
    let flag = flag();
    flag.store(false, Ordering::Relaxed);
    let budget = Budget::cancelled_by(flag).with_spare_cores(SpareCores::new(threads_or_cores(threads) - 1));
    timeout.into_iter().fold(budget, Budget::with_timeout)
}
