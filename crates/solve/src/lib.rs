//! First-order, temporal and higher-order search.
//!
//! A [`Session`] holds one problem, its circuit and one incremental solver. Every instance that it returns has been
//! checked by the evaluator.

mod error;
mod export;
mod lengths;
mod observer;
mod options;
mod quantified;
mod session;

pub use error::SolveError;
pub use observer::{Event, Observer};
pub use options::{Options, Technique, Techniques};
pub use session::{Outcome, Session, Statistics};
pub use tombac_sat::{Backend, Budget, ExternalError, SpareCores};
