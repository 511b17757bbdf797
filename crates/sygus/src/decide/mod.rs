//! Decides formulas without calls.
//!
//! Booleans and bit vectors become a circuit, and linear integer arithmetic is decided exactly. Other arithmetic is
//! first approximated by linear arithmetic, which can give a proof. Failing that its integers become words of bits,
//! which covers only a range.

mod arithmetic;
mod atoms;
pub mod blast;
mod fixing;
mod linear;
mod open_results;
mod order;
mod products;
mod queries;
mod range;
mod ranks;

use std::fmt;

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Outcome, StopReason};
use tombac_circuit::{Circuit, Lit, Solver, word};

use crate::term::{Op, Sort, Tape, Term, Terms, Value};
use arithmetic::Arithmetic;
pub use queries::Queries;
use range::Ranges;
use ranks::Ranks;

/// A linear form whose variables are integer terms.
type Form = linear::Form<Term>;

/// A counterexample this small is much cheaper to find than one in the full range.
const FIRST_BITS: u64 = 6;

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

/// A model of a formula, or the inputs among which it has none.
///
/// # Panics
///
/// If the evaluator rejects a model, which is a fault of this module.
pub fn satisfy(terms: &mut Terms, formula: Term, budget: &Budget) -> Outcome<Model, Coverage> {
    match formula {
        Term::TRUE => return Outcome::Sat(Model::default()),
        Term::FALSE => return REFUTED,
        _ => {}
    }
    let formula = open_results::as_inputs(terms, formula);
    let outcome = decide(terms, formula, budget);
    if let Outcome::Sat(model) = &outcome {
        let value = Tape::new(terms, formula).evaluate_exactly(|input| model.get(input));
        assert!(value != Some(0), "the evaluator rejects a model that the verifier found");
    }
    outcome
}

const REFUTED: Outcome<Model, Coverage> = Outcome::Unsat(Coverage::AllInputs);

/// The outcome of a search that covers all inputs.
fn exact(found: Result<Option<Model>, StopReason>) -> Outcome<Model, Coverage> {
    found.map_or_else(Outcome::Unknown, |model| model.map_or(REFUTED, Outcome::Sat))
}

fn decide(terms: &mut Terms, formula: Term, budget: &Budget) -> Outcome<Model, Coverage> {
    let subterms = terms.subterms(&[formula]);
    let has = |test: &dyn Fn(Op, Sort) -> bool| subterms.iter().any(|&term| test(terms[term].op, terms.sort(term)));
    let has_integers = has(&|_, sort| sort == Sort::Int);
    let has_integer_inputs = has(&|op, sort| op.is_input() && sort == Sort::Int);
    let has_vector_inputs = has(&|op, sort| op.is_input() && matches!(sort, Sort::BitVec(_)));
    let is_linear = subterms.iter().all(|&term| terms.is_linear_operation(term));

    if !has_integers && let Some(ranks) = Ranks::of(terms, formula) {
        return exact(as_ranks(terms, &ranks, budget));
    }
    // Integers that are computed from bits alone have finitely many values, so a circuit covers them all.
    if !has_integers || has_vector_inputs && !has_integer_inputs {
        match as_words(terms, formula, |_| unreachable!("no input is an integer"), budget) {
            Err(StopReason::Memory | StopReason::GaveUp) if has_integers => {}
            found => return exact(found),
        }
    }
    match as_linear(terms, formula, budget) {
        Err(StopReason::GaveUp) if !is_linear => within_range(terms, formula, budget).unwrap_or_else(Outcome::Unknown),
        found => exact(found),
    }
}

fn as_linear(terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Option<Model>, StopReason> {
    Arithmetic::new(terms, formula, budget)?.check(terms, &[], budget).into_model()
}

fn as_ranks(terms: &mut Terms, ranks: &Ranks, budget: &Budget) -> Result<Option<Model>, StopReason> {
    Ok(as_linear(terms, ranks.formula, budget)?.map(|model| ranks.restore(terms, model)))
}

/// Looks for a model among integers as large as the formula's terms can make them.
fn within_range(terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Outcome<Model, Coverage>, StopReason> {
    if let Some(model) = as_words(terms, formula, |_| FIRST_BITS, budget)? {
        return Ok(Outcome::Sat(model));
    }
    let Ranges { mut widths, ascending } = Ranges::of(terms, formula, budget)?;
    if let Some(model) = fixing::model(terms, formula, &ascending, budget)? {
        return Ok(Outcome::Sat(model));
    }
    if let Some(model) = as_words(terms, formula, |input| widths[&input], budget)? {
        return Ok(Outcome::Sat(model));
    }
    // The range that is reported limits the inputs, and not what a division by zero gives.
    if terms.mentions(formula, |op| matches!(op, Op::Open(_))) {
        let weaker = open_results::abstracted(terms, formula);
        if as_words(terms, weaker, |input| widths[&input], budget)?.is_some() {
            return Err(StopReason::GaveUp);
        }
        widths.retain(|&input, _| !matches!(terms[input].op, Op::Open(_)));
    }
    let Some(&narrowest) = widths.values().min() else { return Ok(REFUTED) };
    // A formula that itself keeps its inputs within the range has no model at all.
    let outside = range::is_exceeded(terms, &widths);
    let beyond = terms.and(formula, outside);
    match as_linear(terms, beyond, budget) {
        Err(StopReason::GaveUp) => Ok(Outcome::Unsat(Coverage::IntegerBits(narrowest))),
        found => Ok(exact(found)),
    }
}

/// A model in which each integer input fits the number of bits that `width` gives it.
fn as_words(
    terms: &Terms,
    formula: Term,
    width: impl Fn(Term) -> u64,
    budget: &Budget,
) -> Result<Option<Model>, StopReason> {
    let (mut circuit, mut inputs) = (Circuit::new(), Vec::new());
    let words = blast::blast(&mut circuit, terms, formula, budget, |circuit, input, _| {
        inputs.push(input);
        let width = if terms.sort(input) == Sort::Int { width(input) } else { terms.sort(input).width().into() };
        blast::check_room(circuit, width, budget)?;
        Ok(word::inputs(circuit, width as usize))
    })?;
    let mut solver = Solver::default();
    solver.assert(&circuit, words[&formula][0]);
    Ok(solve(&mut solver, &circuit, &[], budget).into_model()?.map(|mut model| {
        let value = |input: &Term| {
            (terms[*input].op, blast::value(terms, &circuit, &mut model, terms.sort(*input), &words[input]))
        };
        Model(inputs.iter().map(value).collect())
    }))
}

fn solve(
    solver: &mut Solver,
    circuit: &Circuit,
    assumptions: &[Lit],
    budget: &Budget,
) -> Outcome<tombac_circuit::Model, Vec<Lit>> {
    match budget.stop_reason() {
        Some(reason) => Outcome::Unknown(reason),
        None => solver.solve(circuit, assumptions, None, budget).expect("only an outside solver can fail"),
    }
}

#[cfg(test)]
mod tests;
