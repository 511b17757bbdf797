//! Whether a transition system has a trace of any length.
//!
//! A [`Prover`] asks [`ic3`] and [`induction`] whether a bad state can be reached, and then [`liveness`] whether a fair
//! path goes through one. Its answer is a lasso, or a [`Proof`] whose [`obligations`] a fresh solver has refuted.

mod check;
mod cube;
mod encoding;
mod ic3;
mod induction;
mod liveness;
mod machine;
mod obligations;
mod proof;
mod prover;
mod recurrence;
mod shrink;
mod symmetry;
mod turns;

pub use cube::{Clause, LatchLit};
pub(crate) use liveness::Lasso;
pub use obligations::{Obligation, ObligationError, ObligationKind, Obligations};
pub use proof::{Argument, Orbit, Proof, Ranking, Wall};
pub(crate) use prover::{Prover, Verdict};
pub(crate) use turns::Account;
