//! Idle cores, lent to searches that can use more than one.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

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
