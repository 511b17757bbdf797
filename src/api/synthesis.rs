//! Programs from SyGuS-IF problems.

use std::collections::HashMap;
use std::fmt;

use tombac_driver::{Budget, Config};

use crate::{Conclusion, Error};

/// The answer to a SyGuS problem, from [`Solver::synthesize`](crate::Solver::synthesize). It displays as the response
/// that SyGuS-IF 2.1 prescribes.
///
/// ```
/// let problem = "
///     (set-logic LIA)
///     (synth-fun double ((x Int)) Int ((E Int)) ((E Int (x 1 (+ E E)))))
///     (declare-var n Int)
///     (constraint (= (double n) (* 2 n)))
///     (check-synth)";
/// let synthesis = tombac::Solver::new().synthesize(problem)?;
/// assert_eq!(synthesis.definitions(), ["(define-fun double ((x Int)) Int (+ x x))"]);
/// assert!(synthesis.is_proved());
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Synthesis {
    conclusion: Conclusion,
    definitions: Vec<String>,
    is_proved: bool,
    response: String,
}

impl Synthesis {
    pub(super) fn find(file: &str, text: &str, config: &Config, budget: &Budget) -> Result<Self, Error> {
        let found = tombac_driver::synthesize(file, text, config, budget);
        let is_proved = found.is_proved();
        let conclusion = Conclusion::new(found.conclusion, Vec::new(), Vec::new(), &HashMap::new());
        let definitions = found.solution.map(|solution| solution.definitions().to_vec()).unwrap_or_default();
        conclusion
            .error()
            .map_or(Ok(Self { conclusion, definitions, is_proved, response: found.response.unwrap_or_default() }), Err)
    }

    /// Its verdict is `Sat` for a program, `Unsat` for a proof that there is none, and `Unknown` after a stop.
    pub fn conclusion(&self) -> &Conclusion {
        &self.conclusion
    }

    /// One `define-fun` for each function, in the order of their declarations. There are none without a program.
    pub fn definitions(&self) -> &[String] {
        &self.definitions
    }

    /// Whether there is a program that is right for all inputs. One that was verified on a range only has a warning.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }
}

impl fmt::Display for Synthesis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.response)
    }
}
