//! First-order, temporal and higher-order search.
//!
//! A [`Session`] holds one problem, its circuit and one incremental solver. Every instance that it returns has been
//! checked by the evaluator.

mod aiger;
mod audit;
pub mod certify;
mod dead_end;
mod enumerate;
mod error;
mod exclusions;
mod export;
mod forks;
mod houdini;
mod isomorphism;
mod lengths;
mod minimal;
mod observer;
mod options;
mod pin;
mod quantified;
mod session;
mod unbounded;
mod unsat_core;

pub use dead_end::dead_end;
pub use enumerate::Instances;
pub use error::{Halt, InternalError, SolveError};
pub use forks::Fork;
pub use houdini::{InductiveSubset, inductive_subset};
pub use observer::{Event, Observer};
pub use options::{Options, ParseSymmetryError, Symmetry, Technique, Techniques};
pub use pin::pin;
pub use session::{Outcome, Session, Statistics, solve};
pub use tombac_budget::{Budget, SpareCores, StopReason};
pub use tombac_sat::{Backend, ExternalError};
pub use tombac_translate::Refusal;
pub use tombac_translate::system::{Meaning, Owner};
pub use unbounded::{
    Argument, Clause, LatchLit, Obligation, ObligationError, ObligationKind, Obligations, Orbit, Proof, Ranking, Wall,
};
pub use unsat_core::{Core, unsat_core};
