//! A narrow incremental SAT interface. Literals are DIMACS integers.

mod budget;
mod cadical;
mod engine;
mod external;
mod portfolio;
mod quick;
mod solver;
mod turns;

pub use budget::{Budget, Interrupted, SpareCores};
pub use engine::Answer;
pub use external::ExternalError;
pub use solver::{Backend, SatError, Solver};
pub use turns::Turns;
