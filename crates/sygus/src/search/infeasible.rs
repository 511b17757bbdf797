//! Proves that no solution exists, from the specification at a few points.
//!
//! Either no results at all satisfy it there, or none that the grammar can produce. On a single input a grammar
//! often has only a few possible results: with no literals, `+` and `-` give only 0 at the origin.

use std::time::Duration;

use tombac_budget::{Outcome, StopReason};

use super::enumerate::Enumerate;
use crate::Answer;
use crate::bank::{Bank, Growth};
use crate::decide::{Coverage, satisfy};
use crate::problem::START;
use crate::spec::is_call;
use crate::term::{Op, Sort, Term};
use crate::worker::Worker;

const MAX_POINTS: usize = 400;
/// Only this many cells have their possible results listed, each for this much effort.
const MAX_LISTED_CELLS: usize = 48;
const EFFORT: usize = 2_000;
const MAX_NARROW_BITS: u32 = 8;
/// The work allowed for running out of programs. Unlike a time limit, it gives the same proofs under any load.
const EXHAUSTION_WORK: u64 = 8_000_000;

/// Tries twice, the second time with the counterexamples that other strategies have found by then.
pub fn run(worker: &Worker) -> Result<Answer, StopReason> {
    for pause in [40, 400].map(Duration::from_millis) {
        worker.budget.sleep(pause)?;
        if is_proved(&mut Worker::new(worker.setup, &worker.budget)?.for_at_most(pause.max(Duration::from_millis(100))))
        {
            return Ok(Answer::Infeasible);
        }
    }
    // Narrow words have so few values that a search which starts from no examples may run out of programs.
    let is_narrow = |sort: &Sort| sort.width() <= MAX_NARROW_BITS;
    if !worker.setup.languages.iter().all(|language| language.is_complete && language.sorts.iter().all(is_narrow)) {
        return Err(StopReason::GaveUp);
    }
    Worker::new(worker.setup, &worker.budget.clone().with_work(EXHAUSTION_WORK))?.run(&mut Enumerate::default())
}

/// For a strategy that has put a contradiction in its sample. Nothing but the sample is trusted.
pub fn by_sample(worker: &mut Worker) -> Result<Answer, StopReason> {
    contradicts(worker, Vec::new()).then_some(Answer::Infeasible).ok_or(StopReason::GaveUp)
}

fn is_proved(worker: &mut Worker) -> bool {
    let setup = worker.setup;
    let points: Vec<_> = setup.points().iter().take(MAX_POINTS).cloned().collect();
    let origin = vec![0; setup.problem.variables.len()];
    if worker.add_point(&origin).is_err() {
        return false;
    }
    let parts: Vec<Term> = (0..worker.sample.cells.len().min(MAX_LISTED_CELLS))
        .filter_map(|cell| possible_results(worker, cell))
        .collect();
    points.iter().all(|point| worker.check().and_then(|()| worker.add_point(point)).is_ok())
        && contradicts(worker, parts)
}

/// Whether no results satisfy both the sample and `parts`, which are formulas over its cells.
fn contradicts(worker: &mut Worker, mut parts: Vec<Term>) -> bool {
    parts.extend(worker.sample.facts.iter().map(|fact| fact.term));
    let (facts, mut unknowns) = (worker.terms.all(&parts), worker.sample.cells.len() as u32);
    // A nested call may return anything, which only makes the facts easier to satisfy.
    let facts = worker.terms.rewrite(facts, |terms, term, _| {
        is_call(terms[term].op).then(|| {
            unknowns += 1;
            terms.leaf(Op::Cell(unknowns), terms.sort(term))
        })
    });
    matches!(satisfy(&mut worker.terms, facts, &worker.budget), Outcome::Unsat(Coverage::AllInputs))
}

/// A formula that lists the results that the grammar allows in a cell, if they are few.
fn possible_results(worker: &mut Worker, index: usize) -> Option<Term> {
    worker.check().ok()?;
    let cell = &worker.sample.cells[index];
    let language = Some(&worker.setup.languages[cell.function]).filter(|language| language.is_complete)?;
    let (terms, sort) = (&mut worker.terms, language.sorts[START]);
    let mut bank = Bank::new(terms, language, &[&cell.inputs]);
    loop {
        match bank.grow(EFFORT, &worker.budget) {
            Growth::Exhausted => break,
            Growth::Growing if bank.tried <= EFFORT => worker.budget.check().ok()?,
            _ => return None,
        }
    }
    let result = terms.leaf(Op::Cell(index as u32), sort);
    let is_result = |position| {
        let value = terms.constant(sort, bank.values(START, position)[0]);
        terms.equal(result, value)
    };
    let options: Vec<Term> = (0..bank.len(START)).map(is_result).collect();
    (!terms.numbers.has_guessed()).then(|| terms.any(&options))
}
