//! Decides formulas without calls.
//!
//! Booleans and bit vectors become a circuit. Integers are first tried as linear arithmetic, which covers all of
//! them. Where that gives no answer they become words too, which covers a range.

mod arithmetic;
mod atoms;
pub mod blast;
mod equations;
mod order;
mod products;
mod queries;
mod ranks;
mod simplex;

use std::fmt;

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Outcome, Solver, word};

use crate::term::{Op, Sort, Term, Terms, Value};
use arithmetic::Arithmetic;
pub use queries::Queries;
use ranks::Ranks;

/// How many bits an integer input has beyond those of the largest literal.
const SPARE_BITS: u64 = 16;
const LEAST_BITS: u64 = 32;
/// How many divisions are compared in pairs.
const MAX_CONGRUENT: usize = 24;

/// The inputs for which a solution was verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every input: the solution is proved.
    AllInputs,
    /// Every input whose integers fit this many bits, in two's complement. Intermediate results did not wrap.
    IntegerBits(u64),
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::AllInputs => f.write_str("verified for all inputs"),
            Self::IntegerBits(bits) => {
                write!(f, "verified for integer inputs from -2^{0} to 2^{0} - 1, not beyond", bits.saturating_sub(1))
            }
        }
    }
}

/// Values for a formula's inputs. Those that it lacks are zero.
#[derive(Debug, Default)]
pub struct Model(FxHashMap<Op, Value>);

impl Model {
    pub fn get(&self, input: Op) -> Value {
        self.0.get(&input).copied().unwrap_or(0)
    }

    /// The values of the first `count` inputs of one kind.
    pub fn row(&self, kind: fn(u32) -> Op, count: usize) -> Vec<Value> {
        (0..count as u32).map(|index| self.get(kind(index))).collect()
    }
}

#[derive(Debug)]
pub enum Decision {
    Satisfiable(Model),
    Unsatisfiable(Coverage),
    Unknown,
}

pub fn satisfy(terms: &mut Terms, formula: Term, budget: &Budget) -> Decision {
    match formula {
        Term::TRUE => Decision::Satisfiable(Model::default()),
        Term::FALSE => Decision::Unsatisfiable(Coverage::AllInputs),
        _ => decide(terms, formula, budget).unwrap_or(Decision::Unknown),
    }
}

/// The answer to a query under assumptions.
#[derive(Debug)]
pub enum Verdict {
    Satisfied(Model),
    /// Assumptions that are enough to refute the formula.
    Refuted(Vec<Term>),
}

/// Division by zero is left open, so each such result becomes an input like any other. It is still a function: equal
/// operands give equal results, which is also slow to prove for other divisors.
fn with_open_results(terms: &mut Terms, formula: Term) -> Term {
    let zero = terms.constant(Sort::Int, 0);
    let mut open: Vec<(Op, [Term; 3])> = Vec::new();
    let formula = terms.rewrite(formula, |terms, term, args| {
        let op @ (Op::Div | Op::Mod) = terms[term].op else { return None };
        let is_open = Some(terms.equal(args[1], zero)).filter(|&is_open| is_open != Term::FALSE)?;
        let (result, defined) = (terms.leaf(Op::Open(open.len() as u32), Sort::Int), terms.apply(op, args));
        let result = terms.ite(is_open, result, defined);
        open.push((op, [args[0], args[1], result]));
        Some(result)
    });
    let mut parts = vec![formula];
    for (at, second) in open.iter().enumerate().take(MAX_CONGRUENT) {
        for first in open[..at].iter().filter(|first| first.0 == second.0) {
            let [dividends, divisors, results] = [0, 1, 2].map(|at| terms.equal(first.1[at], second.1[at]));
            let operands = terms.and(dividends, divisors);
            parts.push(terms.implies(operands, results));
        }
    }
    terms.all(&parts)
}

fn decide(terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Decision, StopReason> {
    let formula = with_open_results(terms, formula);
    let integers: Vec<Term> =
        terms.subterms(&[formula]).into_iter().filter(|&term| terms.sort(term) == Sort::Int).collect();
    if integers.is_empty() {
        return as_ranks(terms, formula, budget).map_or_else(|| as_words(terms, formula, None, budget), Ok);
    }
    if let Some(decision) = as_linear(terms, formula, budget) {
        return Ok(decision);
    }
    budget.check()?;
    let bits = |term: &Term| Some(terms.numbers.decode(Sort::Int, terms.value(*term)?).bits());
    let literal_bits = integers.iter().filter_map(bits).max().unwrap_or(0);
    // A small counterexample is much cheaper to find.
    match as_words(terms, formula, Some(6), budget)? {
        Decision::Unsatisfiable(_) => {
            as_words(terms, formula, Some((2 * literal_bits + SPARE_BITS).max(LEAST_BITS)), budget)
        }
        found => Ok(found),
    }
}

fn as_linear(terms: &mut Terms, formula: Term, budget: &Budget) -> Option<Decision> {
    Some(match Arithmetic::new(terms, formula, budget)?.check(terms, &[], budget)? {
        Verdict::Satisfied(model) => Decision::Satisfiable(model),
        Verdict::Refuted(_) => Decision::Unsatisfiable(Coverage::AllInputs),
    })
}

fn as_ranks(terms: &mut Terms, formula: Term, budget: &Budget) -> Option<Decision> {
    let ranks = Ranks::of(terms, formula)?;
    Some(match as_linear(terms, ranks.formula, budget)? {
        Decision::Satisfiable(model) => Decision::Satisfiable(ranks.restore(terms, model)),
        other => other,
    })
}

fn as_words(terms: &Terms, formula: Term, integer_bits: Option<u64>, budget: &Budget) -> Result<Decision, StopReason> {
    let (mut circuit, mut inputs) = (Circuit::new(), Vec::new());
    let words = blast::blast(&mut circuit, terms, formula, budget, |circuit, input, _| {
        inputs.push(input);
        let width = integer_bits.filter(|_| terms.sort(input) == Sort::Int).unwrap_or(terms.sort(input).width().into());
        Ok(word::inputs(circuit, width as usize))
    })?;
    let mut solver = Solver::default();
    solver.assert(&circuit, words[&formula][0]);
    Ok(match solve(&mut solver, &circuit, budget)? {
        Some(mut model) => {
            let value = |input: &Term| {
                (terms[*input].op, blast::value(terms, &circuit, &mut model, terms.sort(*input), &words[input]))
            };
            Decision::Satisfiable(Model(inputs.iter().map(value).collect()))
        }
        None => Decision::Unsatisfiable(integer_bits.map_or(Coverage::AllInputs, Coverage::IntegerBits)),
    })
}

fn solve(solver: &mut Solver, circuit: &Circuit, budget: &Budget) -> Result<Option<tombac_circuit::Model>, StopReason> {
    budget.check()?;
    match solver.solve(circuit, &[], None, budget) {
        Ok(Outcome::Sat(model)) => Ok(Some(model)),
        Ok(Outcome::Unsat(_)) => Ok(None),
        Ok(Outcome::Unknown(reason)) => Err(reason),
        Err(_) => Err(StopReason::GaveUp),
    }
}

#[cfg(test)]
mod tests;
