//! A checker of LRAT proofs that a formula in conjunctive normal form is unsatisfiable.
//!
//! It shares no code with the solvers, and searches for nothing: each step names the clauses that justify it. The
//! format is that of Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification".
//! Soundness rests on [`Checker`] and on the DIMACS reader alone, for a misread proof is just another proof.
//!
//! A proof is read a step at a time. Memory goes to the clauses not yet deleted, whatever their numbers or variables.

mod checker;
mod dimacs;
mod lrat;
mod scanner;

use std::io::{self, BufRead};

pub use checker::{Checker, Flaw};
pub use dimacs::read_dimacs;
pub use lrat::{LratReader, Step};
use tombac_budget::{Budget, StopReason};

/// Why a proof is not accepted.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The proof may yet be right.
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("expected {expected} at byte {offset}")]
    Malformed { offset: u64, expected: &'static str },
    #[error("clause {id} {flaw}")]
    Unjustified { id: i64, flaw: Flaw },
    #[error("it ends without the empty clause")]
    Incomplete,
}

/// Checks a proof, as text or binary, of a DIMACS formula. Returns the number of clauses derived.
pub fn check(formula: impl BufRead, proof: impl BufRead, budget: &Budget) -> Result<u64, Error> {
    check_against(read_dimacs(formula, budget)?, proof, budget)
}

/// As [`check`], for a checker that has its formula. What follows the empty clause is not read.
pub fn check_against(mut checker: Checker, proof: impl BufRead, budget: &Budget) -> Result<u64, Error> {
    let mut reader = LratReader::new(proof, budget)?;
    while !checker.is_refuted() {
        match reader.next_step()?.ok_or(Error::Incomplete)? {
            Step::Derive { id, clause, hints } => checker.derive(id, clause, hints)?,
            Step::Delete(ids) => ids.iter().for_each(|&id| _ = checker.delete(id)),
        }
    }
    checker.finish()
}
