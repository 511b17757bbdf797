//! Looks for a model of non-linear arithmetic by fixing one factor after another, until what is left is linear.
//!
//! In `a > 100, b > a * a, c > b * b`, fixing `a` makes the bound on `b` a constant, and so on. A SAT solver is slow to
//! find such large models through multiplier circuits. A failure here proves nothing.

use tombac_budget::{Budget, StopReason};

use super::{Model, as_linear};
use crate::term::{Op, Sort, Term, Terms};

/// Each one costs a linear query.
const MAX_FIXED: usize = 32;

/// `order` lists the integer inputs, with those that others depend on first.
pub fn model(
    terms: &mut Terms,
    mut formula: Term,
    order: &[Term],
    budget: &Budget,
) -> Result<Option<Model>, StopReason> {
    let mut fixed = Vec::new();
    while fixed.len() <= MAX_FIXED {
        let mut nonlinear = terms.subterms(&[formula]);
        nonlinear.retain(|&term| !terms.is_linear_operation(term));
        let relaxed = terms.rewrite(formula, |terms, term, _| {
            nonlinear.binary_search(&term).ok().map(|at| terms.leaf(Op::Opaque(at as u32), Sort::Int))
        });
        let mut model = match as_linear(terms, relaxed, budget) {
            Ok(Some(model)) => model,
            Ok(None) | Err(StopReason::GaveUp) => break,
            Err(reason) => return Err(reason),
        };
        if nonlinear.is_empty() {
            model.0.extend(fixed);
            return Ok(Some(model));
        }
        let operands = terms.subterms(&nonlinear);
        let Some(&input) = order.iter().find(|input| operands.binary_search(input).is_ok()) else { break };
        let value = model.get(terms[input].op);
        fixed.push((terms[input].op, value));
        let literal = terms.constant(Sort::Int, value);
        formula = terms.replace(formula, input, literal);
    }
    Ok(None)
}
