//! Keeps a deep model or a fault from ending the caller's process.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Failure;

/// The stack that a thread should have for solving. Only the pages that are touched cost memory.
pub const STACK_BYTES: usize = 64 << 20;

/// Runs `work` on a stack as deep as solving needs, whatever thread the program calls from.
pub fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

/// Turns a panic into an internal error, so that a fault in one command does not take the results of others with it.
pub(crate) fn guarded<T, E: From<Failure>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    on_deep_stack(|| catch_unwind(AssertUnwindSafe(work))).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Failure::Internal(format!("the solver panicked: {}", text.unwrap_or("no message"))).into())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_internal_error_with_its_message() {
        let failure = guarded::<(), Failure>(|| panic!("index {}", 7)).unwrap_err();
        assert_eq!(failure.to_string(), "internal error: the solver panicked: index 7");
    }
}
