//! Stops a pass over terms in the middle when the budget ends.
//!
//! A short file can expand to millions of terms, and nearly every function of this crate walks some. So that each need
//! not take a budget and return an error, the walks count their steps with [`tick`], which unwinds to the enclosing
//! [`within`]. No panic hook runs. In a build that cannot unwind, only the checks between passes stop a search.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use tombac_budget::{Budget, StopReason};

/// About half a millisecond.
const STEPS_PER_POLL: usize = 1 << 14;

thread_local! {
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Runs `work`, and abandons it at a [`tick`] once the budget has ended. What it was changing must then be dropped.
pub fn within<T, E: From<StopReason>>(budget: &Budget, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let (outer_budget, outer_steps) = (BUDGET.replace(Some(budget.clone())), STEPS.replace(0));
    let ended = catch_unwind(AssertUnwindSafe(work));
    BUDGET.set(outer_budget);
    STEPS.set(outer_steps);
    ended.unwrap_or_else(|payload| match payload.downcast::<StopReason>() {
        Ok(reason) => Err((*reason).into()),
        Err(panic) => resume_unwind(panic),
    })
}

/// Counts steps of a pass. The thread may give up its turn here, so it must hold no lock.
#[inline]
pub fn tick(steps: usize) {
    let steps = STEPS.get() + steps;
    STEPS.set(steps);
    if steps >= STEPS_PER_POLL {
        poll();
    }
}

#[cold]
fn poll() {
    let steps = STEPS.replace(0) as u64;
    let stop = BUDGET.with_borrow(|budget| budget.as_ref()?.spend(steps).err());
    if let Some(reason) = stop.filter(|_| cfg!(panic = "unwind")) {
        resume_unwind(Box::new(reason));
    }
}
