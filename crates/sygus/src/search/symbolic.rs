//! Lets the SAT solver choose the program and its literals from a sketch, and deepens the sketch when none fits.

use rustc_hash::FxHashMap;
use tombac_budget::StopReason;
use tombac_circuit::word::Word;
use tombac_circuit::{Circuit, Lit, Outcome, Solver};

use super::sketch::{Layout, Sketch};
use crate::decide::blast;
use crate::embed::Embedder;
use crate::term::{Op, Term};
use crate::worker::{Candidate, Strategy, Worker};

/// Showing that a bound is too small is often harder than finding a program under the next. So the solver moves on
/// after this many conflicts, and comes back with more once it has moved on `MAX_SKIPPED_BOUNDS` times.
const FIRST_CONFLICTS: u64 = 10_000;
const MAX_SKIPPED_BOUNDS: usize = 4;
const MAX_BOUND: usize = 64;

pub struct Symbolic<'l> {
    layouts: Vec<Layout<'l>>,
    attempt: Option<Attempt<'l>>,
    bound: usize,
    /// The bounds that were left undecided in this round.
    skipped: Vec<usize>,
    conflicts: u64,
}

/// The encoding under one bound.
#[derive(Default)]
struct Attempt<'l> {
    circuit: Circuit,
    solver: Solver,
    sketches: Vec<Sketch<'l>>,
    cells: FxHashMap<u32, Word>,
    encoded: Vec<usize>,
    /// A program was ruled out without a fact against it, so running out of programs proves nothing.
    has_blocked_a_program: bool,
}

impl<'l> Symbolic<'l> {
    pub fn new(worker: &mut Worker<'l>) -> Self {
        let layout = |language| {
            let embedder = Embedder::new(&mut worker.terms, &worker.setup.spec, language, &worker.budget);
            Layout::new(&mut worker.terms, language, embedder)
        };
        let layouts = worker.setup.languages.iter().map(layout).collect();
        Self { layouts, attempt: None, bound: 0, skipped: Vec::new(), conflicts: FIRST_CONFLICTS }
    }

    fn literal_bits(&self) -> usize {
        3 + 2 * self.bound
    }

    fn begin(&self, worker: &Worker) -> Option<Attempt<'l>> {
        let mut attempt = Attempt::default();
        for layout in &self.layouts {
            let is_tight = self.layouts.len() == 1;
            let sketch =
                layout.sketch(&mut attempt.circuit, &worker.terms, self.bound, self.literal_bits(), is_tight)?;
            sketch.rules.iter().for_each(|&rule| attempt.solver.assert(&attempt.circuit, rule));
            attempt.sketches.push(sketch);
        }
        Some(attempt)
    }

    fn is_last_bound(&self) -> bool {
        !self.layouts.iter().any(|layout| layout.is_unbounded(self.literal_bits()))
    }

    fn deepen(&mut self) -> Result<(), StopReason> {
        if !self.is_last_bound() && self.bound < MAX_BOUND && self.skipped.len() < MAX_SKIPPED_BOUNDS {
            self.bound += 1;
        } else {
            self.bound = std::mem::take(&mut self.skipped).first().copied().ok_or(StopReason::GaveUp)?;
            self.conflicts = self.conflicts.saturating_mul(8);
        }
        Ok(())
    }
}

impl Strategy for Symbolic<'_> {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason> {
        loop {
            worker.check()?;
            let Some(mut attempt) = self.attempt.take().or_else(|| self.begin(worker)) else {
                self.deepen()?;
                continue;
            };
            let outcome = attempt.solver.solve(&attempt.circuit, &[], Some(self.conflicts), &worker.budget);
            let mut model = match outcome.expect("only an outside solver can fail") {
                Outcome::Sat(model) => model,
                Outcome::Unsat(_) if self.is_last_bound() && self.layouts.iter().all(Layout::is_finite) => {
                    return if attempt.has_blocked_a_program { Err(StopReason::GaveUp) } else { Ok(None) };
                }
                other => {
                    worker.budget.check()?;
                    self.skipped.extend(other.is_unknown().then_some(self.bound));
                    self.deepen()?;
                    continue;
                }
            };
            let mut decisive = Vec::new();
            let program = |(sketch, layout): (&Sketch, _)| {
                sketch.program(layout, &attempt.circuit, &mut worker.terms, &mut model, &mut decisive)
            };
            let programs: Option<Vec<_>> = attempt.sketches.iter().zip(&mut self.layouts).map(program).collect();
            let candidate = Candidate::of_programs(programs.ok_or(StopReason::GaveUp)?);
            let attempt = self.attempt.insert(attempt);
            match worker.sample.broken_by(&worker.terms, &candidate.bodies) {
                None if !worker.refuted.contains(&candidate.bodies) => return Ok(Some(candidate)),
                Some(fact) if !attempt.encoded.contains(&fact) => attempt.require(worker, fact)?,
                // The circuit lets an integer divided by zero be whatever suits it.
                _ => {
                    attempt.has_blocked_a_program = true;
                    attempt.solver.assert_any(&attempt.circuit, &decisive.iter().map(|&lit| !lit).collect::<Vec<Lit>>())
                }
            }
        }
    }
}

impl Attempt<'_> {
    fn require(&mut self, worker: &Worker, fact: usize) -> Result<(), StopReason> {
        let Worker { terms, sample, budget, setup, .. } = worker;
        let formula: Term = sample.facts[fact].term;
        let words =
            blast::blast(&mut self.circuit, terms, formula, budget, |circuit, input, args| match terms[input].op {
                Op::Call(function) => self.sketches[function as usize].call(circuit, terms, args, budget),
                Op::Cell(index) if self.cells.contains_key(&index) => Ok(self.cells[&index].clone()),
                Op::Cell(index) => {
                    let cell = &sample.cells[index as usize];
                    let inputs = setup.languages[cell.function].parameters.iter().zip(&cell.inputs);
                    let args: Vec<Word> = inputs.map(|(&sort, &value)| blast::constant(terms, sort, value)).collect();
                    let result =
                        self.sketches[cell.function].call(circuit, terms, &args.iter().collect::<Vec<_>>(), budget)?;
                    Ok(self.cells.entry(index).or_insert(result).clone())
                }
                op => unreachable!("{op:?} cannot stand in a fact"),
            })?;
        self.solver.assert(&self.circuit, words[&formula][0]);
        self.encoded.push(fact);
        Ok(())
    }
}
