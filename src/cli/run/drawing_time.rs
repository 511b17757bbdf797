//! The limits on drawing. A search can find instances far faster than they are drawn, so stopping it is not enough.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use tombac_driver::StopReason;

use super::TICK;
use crate::cli::signals;

pub struct DrawingTime {
    /// For all the pictures of one command.
    timeout: Option<Duration>,
    spent: Duration,
    interrupted: Arc<AtomicBool>,
    interrupted_at: Option<Instant>,
}

impl DrawingTime {
    pub fn new(timeout: Option<Duration>) -> Self {
        Self { timeout, spent: Duration::ZERO, interrupted: signals::catch(), interrupted_at: None }
    }

    pub fn next_command(&mut self) {
        self.spent = Duration::ZERO;
    }

    pub fn reason(&self) -> StopReason {
        if self.interrupted.load(Relaxed) { StopReason::Cancelled } else { StopReason::Timeout }
    }

    /// Whether it is too late to begin another picture.
    pub fn is_over(&mut self) -> bool {
        let is_past_grace = self.interrupted.load(Relaxed)
            && self.interrupted_at.get_or_insert_with(Instant::now).elapsed() > signals::GRACE;
        is_past_grace || self.timeout.is_some_and(|timeout| self.spent >= timeout)
    }

    /// `draw` gets a flag that is raised by a signal, or once the time is up.
    pub fn spend<T>(&mut self, draw: impl FnOnce(&Arc<AtomicBool>) -> T) -> T {
        let Some(timeout) = self.timeout else { return draw(&self.interrupted) };
        let (started, left, cancel) =
            (Instant::now(), timeout.saturating_sub(self.spent), Arc::<AtomicBool>::default());
        let drawn = std::thread::scope(|scope| {
            let ((_until_drawn, ended), cancel, interrupted) = (channel::<()>(), &cancel, &self.interrupted);
            let watch = move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    cancel.store(interrupted.load(Relaxed) || started.elapsed() >= left, Relaxed);
                }
            };
            let is_watched = std::thread::Builder::new().spawn_scoped(scope, watch).is_ok();
            draw(if is_watched { cancel } else { interrupted })
        });
        self.spent += started.elapsed();
        drawn
    }
}
