//! First-order, temporal and higher-order search.
//!
//! A [`Session`] holds one problem, its circuit and one incremental solver. Every instance that it returns has been
//! checked by the evaluator.

mod audit;
mod enumerate;
mod error;
mod export;
mod forks;
mod lengths;
mod minimal;
mod observer;
mod options;
mod pin;
mod quantified;
mod session;
mod unique;
mod unsat_core;

pub use enumerate::{Filter, Instances, solve};
pub use error::{Halt, SolveError};
pub use forks::{Fork, Forks};
pub use observer::{Event, Observer};
pub use options::{Options, Technique, Techniques};
pub use pin::pin;
pub use session::{Outcome, Session, Statistics};
pub use tombac_budget::{Budget, SpareCores, StopReason};
pub use tombac_sat::{Backend, ExternalError};
pub use tombac_translate::Refusal;
pub use unsat_core::{Core, unsat_core};
