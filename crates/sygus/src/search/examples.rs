//! Derives examples from examples. With `f(0) = 7`, the law `f(x + 1) = f(x) + 2` gives `f(1) = 9`, and so on.
//!
//! A law alone fixes no result, and the search from the top needs results to start from.

use crate::spec::is_call;
use crate::term::{Op, Term, Value};
use crate::worker::Worker;

/// How many examples the laws are applied to, and how many laws.
const MAX_SOURCES: usize = 32;
const MAX_LAWS: usize = 8;

/// Adds what the clauses with several calls say at the inputs of known results. Returns whether that gave an example.
pub fn derive(worker: &mut Worker) -> bool {
    if worker.setup.spec.is_pointwise {
        return false;
    }
    let calls = |&clause: &Term| Some((clause, worker.terms.find(&[clause], is_call))).filter(|law| law.1.len() > 1);
    let laws: Vec<(Term, Vec<Term>)> = worker.setup.spec.clauses.iter().filter_map(calls).take(MAX_LAWS).collect();
    let cells = &worker.sample.cells;
    let mut known: Vec<usize> = (0..cells.len()).filter(|&cell| cells[cell].target.is_some()).collect();
    let given = known.len();
    for at in 0..MAX_SOURCES {
        let Some(&source) = known.get(at).filter(|_| worker.check().is_ok()) else { break };
        for (law, calls) in &laws {
            let Some(point) = calls.iter().find_map(|&call| point_for(worker, call, source)) else { continue };
            worker.sample.add(&mut worker.terms, &[*law], &point);
        }
        for fact in 0..worker.sample.facts.len() {
            if worker.sample.facts[fact].cells.contains(&source) {
                known.extend(propagate(worker, fact));
            }
        }
    }
    known.len() > given
}

/// A point at which the call has the cell's inputs, if its arguments are plain variables.
fn point_for(worker: &Worker, call: Term, cell: usize) -> Option<Vec<Value>> {
    let mut point = vec![0; worker.setup.problem.variables.len()];
    for (&arg, &input) in worker.terms[call].args.iter().zip(&worker.sample.cells[cell].inputs) {
        let Op::Var(index) = worker.terms[arg].op else { return None };
        point[index as usize] = input;
    }
    Some(point)
}

/// Puts the known results into a fact, and returns the cell whose result that fixes.
fn propagate(worker: &mut Worker, fact: usize) -> Option<usize> {
    let Worker { terms, sample, .. } = worker;
    let fact = Some(&sample.facts[fact]).filter(|fact| !fact.is_nested)?;
    let mut open = fact.cells.iter().copied().filter(|&cell| sample.cells[cell].target.is_none());
    let (Some(cell), None) = (open.next(), open.next()) else { return None };
    let rest = terms.rewrite(fact.term, |terms, term, _| match terms[term].op {
        Op::Cell(other) => Some(terms.constant(terms.sort(term), sample.cells[other as usize].target?)),
        _ => None,
    });
    sample.add_fact(terms, rest);
    sample.cells[cell].target.map(|_| cell)
}
