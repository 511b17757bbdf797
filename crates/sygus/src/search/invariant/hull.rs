//! Finds the strongest invariant in an abstract domain, by generalising from the states that it must hold in.
//!
//! The candidate is always the least formula of the domain that is closed under the implications seen.

use std::time::Duration;

use tombac_budget::StopReason;

use super::domain::{Abstraction, DOMAINS};
use super::features::Features;
use super::horn;
use super::implication::{self, Implication};
use crate::Answer;
use crate::term::{Term, Terms};
use crate::worker::{Candidate, Strategy, Worker};

const MINIMISING_TIME: Duration = Duration::from_millis(400);

struct Hull<'f> {
    abstractions: Vec<Abstraction<'f>>,
    implications: Vec<Implication>,
    /// The cells known to satisfy the candidate.
    inside: Vec<bool>,
}

pub fn run(worker: &mut Worker) -> Result<Answer, StopReason> {
    let rules = horn::rules(worker).unwrap_or_default();
    let features = Features::of_all(worker, &rules);
    for domain in DOMAINS {
        let abstractions =
            features.iter().map(|features| Abstraction::new(&mut worker.terms, features, domain)).collect();
        let mut hull = Hull { abstractions, implications: Vec::new(), inside: Vec::new() };
        worker.refuted.clear();
        match worker.search(&mut hull) {
            Ok(Some(_)) => {
                let parts = hull.abstractions.iter().map(|abstraction| abstraction.parts(&mut worker.terms)).collect();
                let bodies = minimised(worker, parts);
                if let Ok(solution) = worker.finish(Candidate::of_terms(bodies)) {
                    return Ok(Answer::Solved(solution));
                }
            }
            Ok(None) => return Ok(Answer::Infeasible),
            Err(_) => worker.check()?,
        }
    }
    Err(StopReason::GaveUp)
}

/// Drops conjuncts that the proof does not need, in ever smaller runs, for a limited time.
pub fn minimised(worker: &mut Worker, mut parts: Vec<Vec<Term>>) -> Vec<Term> {
    let whole = worker.budget.clone();
    worker.budget = whole.clone().with_timeout(MINIMISING_TIME);
    let conjoin = |terms: &mut Terms, parts: &[Vec<Term>]| parts.iter().map(|part| terms.all(part)).collect::<Vec<_>>();
    let mut run = parts.iter().map(Vec::len).max().unwrap_or(0);
    while run > 0 && !worker.budget.is_spent() {
        for function in 0..parts.len() {
            let mut end = parts[function].len();
            while end > 0 && !worker.budget.is_spent() {
                let start = end.saturating_sub(run);
                let mut fewer = parts.clone();
                fewer[function].drain(start..end);
                let bodies = conjoin(&mut worker.terms, &fewer);
                if worker.counterexample(&bodies) == Ok(None) {
                    parts = fewer;
                }
                end = start;
            }
        }
        run /= 2;
    }
    worker.budget = whole;
    conjoin(&mut worker.terms, &parts)
}

impl Strategy for Hull<'_> {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason> {
        implication::catch_up(worker, &mut self.implications)?;
        let cells = &worker.sample.cells;
        self.inside.resize(cells.len(), false);
        loop {
            worker.check()?;
            let mut is_closed = true;
            for implication in &self.implications {
                if implication.conclusion.is_some_and(|cell| self.inside[cell]) {
                    continue;
                }
                let holds = |&cell: &usize| {
                    self.inside[cell] = self.inside[cell]
                        || self.abstractions[cells[cell].function].holds(&worker.terms, &cells[cell].inputs);
                    self.inside[cell]
                };
                if implication.premises.iter().all(holds) {
                    let cell = implication.conclusion.ok_or(StopReason::GaveUp)?;
                    self.abstractions[cells[cell].function].add(&worker.terms, &cells[cell].inputs);
                    (self.inside[cell], is_closed) = (true, false);
                }
            }
            if is_closed {
                let body = |abstraction: &Abstraction| {
                    let parts = abstraction.parts(&mut worker.terms);
                    worker.terms.all(&parts)
                };
                return Ok(Some(Candidate::of_terms(self.abstractions.iter().map(body).collect())));
            }
        }
    }
}
