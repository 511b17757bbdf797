//! A narrow incremental SAT interface. Literals are DIMACS integers.

mod cadical;
mod engine;
mod external;
mod portfolio;
mod quick;
mod solver;

pub use engine::Answer;
pub use external::ExternalError;
pub use solver::{Backend, SatError, Solver};
