//! A narrow incremental SAT interface. Literals are DIMACS integers.

mod cadical;
mod cdcl;
mod engine;
mod external;
mod portfolio;
mod solver;
#[cfg(test)]
mod tests;

pub use cdcl::Incremental;
pub use engine::Outcome;
pub use external::ExternalError;
pub use solver::{Backend, Solver};
