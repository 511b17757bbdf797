//! Watching and cancelling from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tombac_driver::{self as driver, Budget, Config, Watch};

use crate::{Error, StopReason};

/// Watches and cancels work from any thread.
///
/// Each search has one. To reach other work, such as the start of a search or an evaluation, make one and pass it to
/// `watched_by`.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    progress: Arc<driver::Progress>,
}

impl Monitor {
    /// One that watches nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the request that is under way, or else the next request for an instance, fail with
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped).
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// What the search is doing, or did last.
    pub fn progress(&self) -> Progress {
        let (phase, candidates) = self.progress.now();
        let (phase, steps) = match phase {
            driver::Phase::Translating => (Phase::Translating, None),
            driver::Phase::Solving(steps) => (Phase::Solving, steps),
            _ => (Phase::Checking, None),
        };
        Progress { phase, steps, candidates, no_trace_up_to: self.progress.no_trace_up_to() }
    }

    pub(super) fn watch(&self) -> Watch {
        Watch { progress: self.progress.clone(), ..Watch::default() }
    }

    /// Withdraws a cancellation that has stopped nothing yet, and tells whether there was one.
    pub fn withdraw_cancellation(&self) -> bool {
        self.cancelled.swap(false, Ordering::Relaxed)
    }

    /// Runs work that polls only for cancellation.
    pub(super) fn cancellable<T>(&self, work: impl FnOnce(&Arc<AtomicBool>) -> Result<T, Error>) -> Result<T, Error> {
        work(&self.cancelled).inspect_err(|error| self.note_stop(error.stop_reason()))
    }

    /// Runs one request within the limits of `config`. A cancellation stops only one request.
    pub(super) fn request<T>(
        &self,
        config: &Config,
        work: impl FnOnce(&Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = work(&config.budget(self.cancelled.clone()));
        if outcome.as_ref().is_err_and(|error| error.stop_reason().is_some()) {
            self.withdraw_cancellation();
        }
        outcome
    }

    /// For work whose stop is part of its result, and no error.
    pub(super) fn note_stop(&self, reason: Option<StopReason>) {
        if reason == Some(StopReason::Cancelled) {
            self.withdraw_cancellation();
        }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// The length of the traces being solved for, if the model has time.
    pub steps: Option<usize>,
    /// How many candidates a higher-order search has tried.
    pub candidates: u64,
    /// The search has ruled out every trace of this many steps or fewer, other than those that it has given.
    pub no_trace_up_to: Option<usize>,
}

/// What a search is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Turning the formula into a circuit.
    Translating,
    /// Searching for an instance.
    Solving,
    /// Checking the instance found, running the sanity checks, or finding a core.
    Checking,
}
