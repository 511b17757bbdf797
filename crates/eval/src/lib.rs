//! Plain evaluation of formulas on an instance: the check of every answer, which shares no code with the translator.
//!
//! [`check`] decides whether an instance solves a problem. An [`Evaluator`] gives the value of any node.

mod check;
mod evaluator;
mod expr;
mod formula;
mod integer;
mod membership;
mod sets;
mod time;
mod truth;
mod wide;
mod witness;

pub use check::{CheckError, check, check_constraints};
pub use evaluator::{EvalError, Evaluator};
pub use integer::Overflowed;
pub use witness::Witness;
