//! The words for a test of induction, whose counterexamples are not traces.

use crate::Instance;

pub(super) const HOLDS: &str = "The invariant is inductive in this scope";
pub(super) const FAILS: &str = "The invariant is not inductive, though it may hold in every trace";

pub(super) fn remark(instance: &Instance) -> &'static str {
    match instance.states.len() {
        1 => "This initial state breaks the invariant.",
        _ => "State 0 meets the invariant and state 1 breaks it. State 0 may be unreachable.",
    }
}
