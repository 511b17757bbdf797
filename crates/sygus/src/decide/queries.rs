//! Incremental deciding.

use tombac_budget::{Budget, Outcome, StopReason};

use super::arithmetic::Arithmetic;
use super::{Model, satisfy};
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

    /// A model, or assumptions that are enough to refute the formula.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &Budget) -> Outcome<Model, Vec<Term>> {
        match self.check_linear(terms, assumptions, budget) {
            Outcome::Unknown(StopReason::GaveUp) => {}
            outcome => return outcome,
        }
        let whole = terms.all(&[assumptions, &[self.formula]].concat());
        match satisfy(terms, whole, budget) {
            Outcome::Sat(model) => Outcome::Sat(model),
            Outcome::Unsat(_) => Outcome::Unsat(assumptions.to_vec()),
            Outcome::Unknown(reason) => Outcome::Unknown(reason),
        }
    }

    fn check_linear(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &Budget) -> Outcome<Model, Vec<Term>> {
        let (mut arithmetic, limit) = match self.arithmetic.take() {
            Some((arithmetic, limit)) if arithmetic.size() < limit => (arithmetic, Some(limit)),
            _ => match Arithmetic::new(terms, self.formula, budget) {
                Ok(arithmetic) => (arithmetic, None),
                Err(reason) => return Outcome::Unknown(reason),
            },
        };
        let outcome = arithmetic.check(terms, assumptions, budget);
        if !outcome.is_unknown() {
            let limit = limit.unwrap_or(3 * arithmetic.size() + SPARE_GATES);
            self.arithmetic = Some((arithmetic, limit));
        }
        outcome
    }
}
