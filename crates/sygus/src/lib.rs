//! Syntax-guided synthesis from SyGuS-IF files.
//!
//! [`Problem::read`] reads a file of version 1 or 2.1, and [`synthesize`] searches for programs that follow its
//! grammars and meet its constraints. An [`Outcome`] prints as a SyGuS-IF 2.1 response. [`search`] is the same search
//! for a caller that needs to know why there is no answer.
//!
//! ```
//! use tombac_sygus::{Budget, Problem, synthesize};
//! use tombac_syntax::Sources;
//!
//! let text = "
//!     (synth-fun double ((x Int)) Int ((E Int)) ((E Int (x 1 (+ E E)))))
//!     (declare-var n Int)
//!     (constraint (= (double n) (* 2 n)))
//!     (check-synth)";
//! let mut sources = Sources::default();
//! let file = sources.add("double.sl", text);
//! let problem = Problem::read(&sources[file]).unwrap();
//! let response = synthesize(&problem, &Budget::default()).to_string();
//! assert_eq!(response, "(\n(define-fun double ((x Int)) Int (+ x x))\n)");
//! ```

mod bank;
mod decide;
mod embed;
mod interrupt;
mod language;
mod method;
mod points;
mod portfolio;
mod problem;
mod program;
mod read;
mod sample;
mod search;
mod setup;
mod shorthand;
mod spec;
mod term;
#[cfg(test)]
mod tests;
mod worker;

use std::fmt;

pub use decide::Coverage;
pub use portfolio::search;
pub use problem::Problem;
pub use read::{ReadError, codes};
pub use tombac_budget::{Budget, SpareCores, StopReason};

/// [`search`], without the reason for an unknown outcome.
///
/// # Panics
///
/// On an [`InternalError`].
pub fn synthesize(problem: &Problem, budget: &Budget) -> Outcome {
    search(problem, budget).unwrap_or_else(|error| panic!("{error}")).into()
}

/// The end of a search. It prints as the SyGuS-IF 2.1 response, without a final line break.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Solved(Solution),
    /// It is proved that no solution exists.
    Infeasible,
    Undecided(StopReason),
}

/// A fault of this crate, and not of the problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InternalError(String);

/// An [`Answer`] without its stop reason. It prints the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Solved(Solution),
    /// It is proved that no solution exists.
    Infeasible,
    /// The budget ran out, or every strategy gave up.
    Unknown,
}

/// Verified programs that follow their grammars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    definitions: Vec<String>,
    size: u64,
    coverage: Coverage,
}

impl Solution {
    /// One `define-fun` command for each function, in the order of their declarations.
    pub fn definitions(&self) -> &[String] {
        &self.definitions
    }

    pub fn coverage(&self) -> Coverage {
        self.coverage
    }
}

impl From<Answer> for Outcome {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Solved(solution) => Self::Solved(solution),
            Answer::Infeasible => Self::Infeasible,
            Answer::Undecided(_) => Self::Unknown,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Outcome::from(self.clone()).fmt(f)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Solved(solution) => {
                f.write_str("(\n")?;
                solution.definitions.iter().try_for_each(|definition| writeln!(f, "{definition}"))?;
                f.write_str(")")
            }
            Self::Infeasible => f.write_str("infeasible"),
            Self::Unknown => f.write_str("fail"),
        }
    }
}

impl fmt::Display for InternalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InternalError {}

/// Runs a recursive step, on a new stack if this one is nearly full.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 18, 1 << 22, step)
}
