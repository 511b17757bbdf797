//! Syntax-guided synthesis from SyGuS-IF files.
//!
//! [`Problem::read`] reads a file of version 1 or 2.1, and [`synthesize`] searches for programs that follow its
//! grammars and meet its constraints. An [`Outcome`] prints as a SyGuS-IF 2.1 response.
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
pub use portfolio::synthesize;
pub use problem::Problem;
pub use tombac_budget::{Budget, SpareCores};

/// The end of a search. It prints as the SyGuS-IF 2.1 response, without a final line break.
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
