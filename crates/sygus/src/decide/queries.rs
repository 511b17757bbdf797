//! Incremental deciding.

use tombac_budget::{Budget, StopReason};

use super::arithmetic::Arithmetic;
use super::{Decision, Verdict, satisfy};
use crate::term::{Term, Terms};

const SPARE_GATES: usize = 3_000;

/// One formula, to be decided under many sets of assumptions. Its refutations steer a search and prove nothing: for
/// non-linear arithmetic they cover only a range.
pub struct Queries {
    formula: Term,
    /// The solver, and the size at which it is dropped for holding too many old assumptions.
    arithmetic: Option<(Arithmetic, usize)>,
}

impl Queries {
    pub fn new(formula: Term) -> Self {
        Self { formula, arithmetic: None }
    }

    pub fn check(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &Budget) -> Result<Verdict, StopReason> {
        match self.check_linear(terms, assumptions, budget) {
            Err(StopReason::GaveUp) => {}
            verdict => return verdict,
        }
        let whole = terms.all(&[assumptions, &[self.formula]].concat());
        Ok(match satisfy(terms, whole, budget)? {
            Decision::Satisfiable(model) => Verdict::Satisfied(model),
            Decision::Unsatisfiable(_) => Verdict::Refuted(assumptions.to_vec()),
        })
    }

    fn check_linear(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        budget: &Budget,
    ) -> Result<Verdict, StopReason> {
        let (mut arithmetic, limit) = match self.arithmetic.take() {
            Some((arithmetic, limit)) if arithmetic.size() < limit => (arithmetic, Some(limit)),
            _ => (Arithmetic::new(terms, self.formula, budget)?, None),
        };
        let verdict = arithmetic.check(terms, assumptions, budget)?;
        let limit = limit.unwrap_or(3 * arithmetic.size() + SPARE_GATES);
        self.arithmetic = Some((arithmetic, limit));
        Ok(verdict)
    }
}
