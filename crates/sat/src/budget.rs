//! Limits on a search: time, cancellation and extra threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::turns::{Turn, Turns};

/// How often a sleeping thread looks at its budget.
const POLL: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the search was stopped before it finished")]
pub struct Interrupted;

/// Idle cores that searches may borrow for a second strategy. Clones share one pool.
#[derive(Clone, Debug, Default)]
pub struct SpareCores(Arc<AtomicUsize>);

impl SpareCores {
    pub fn new(cores: usize) -> Self {
        Self(Arc::new(AtomicUsize::new(cores)))
    }

    /// Adds a core to the pool, as when a worker has run out of commands.
    pub fn give(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Takes a core if one is idle. It goes back when the returned value is dropped.
    pub fn borrow(&self) -> Option<impl Send + use<>> {
        struct Loan(SpareCores);
        impl Drop for Loan {
            fn drop(&mut self) {
                self.0.give();
            }
        }
        let taken = self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| idle.checked_sub(1));
        taken.ok().map(|_| Loan(self.clone()))
    }
}

/// When to give up. Clones share their cancellation; the default never gives up and uses one thread.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    /// The last flag is this budget's own; the others are its ancestors'.
    cancelled: Vec<Arc<AtomicBool>>,
    spare_cores: SpareCores,
    turn: Option<Arc<Turn>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::cancelled_by(Arc::default())
    }
}

impl Budget {
    /// A budget that ends when `flag` is set.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Self {
        Self { deadline: None, cancelled: vec![flag], spare_cores: SpareCores::default(), turn: None }
    }

    /// Ends at most `time` from now.
    pub fn with_timeout(mut self, time: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        self
    }

    pub fn with_spare_cores(self, spare_cores: SpareCores) -> Self {
        Self { spare_cores, ..self }
    }

    /// Waits for a first turn. From then on, looking at the budget may wait for another. Turns last in proportion to
    /// `share`.
    pub fn taking_turns(self, turns: &Arc<Turns>, share: u32) -> Self {
        Self { turn: Some(Arc::new(turns.join(share))), ..self }
    }

    /// A budget that ends with this one, and can also be cancelled by itself.
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.cancelled.push(Arc::default());
        child
    }

    pub fn cancel(&self) {
        if let Some(own) = self.cancelled.last() {
            own.store(true, Ordering::Relaxed);
        }
    }

    pub fn spare_cores(&self) -> &SpareCores {
        &self.spare_cores
    }

    /// `None` without a deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Does nothing for a while, unless the budget ends first.
    pub fn sleep(&self, time: Duration) -> Result<(), Interrupted> {
        let start = Instant::now();
        let idle = || {
            while let Some(left) = time.checked_sub(start.elapsed()).filter(|_| !self.has_ended()) {
                std::thread::sleep(left.min(POLL));
            }
        };
        self.turn.as_ref().map_or_else(idle, |turn| turn.step_aside(idle));
        self.check()
    }

    pub fn is_spent(&self) -> bool {
        if let Some(turn) = &self.turn {
            turn.give_way_if_due();
        }
        self.has_ended()
    }

    fn has_ended(&self) -> bool {
        self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        if self.is_spent() { Err(Interrupted) } else { Ok(()) }
    }
}
