//! A narrow incremental SAT interface. Literals are DIMACS integers.

mod cadical;
mod cdcl;
mod cnf;
mod engine;
mod external;
mod lrat;
mod portfolio;
mod solver;
#[cfg(test)]
mod tests;

pub use cdcl::Incremental;
pub use cnf::Cnf;
pub use engine::Outcome;
pub use external::{ExternalError, solve_with_proof_file};
pub use lrat::{ProofSink, solve_with_proof};
pub use solver::{Backend, Solver};
