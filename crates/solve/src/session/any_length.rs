//! Traces of any length: the bounded search deepens while a prover works on the transition system.

use std::sync::Arc;
use std::time::Instant;

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_logic::Switch;
use tombac_translate::TranslateError;
use tombac_translate::system::System;

use super::{Outcome, Session};
use crate::lengths::Lengths;
use crate::unbounded::{Account, Lasso, Proof, Prover, Verdict};
use crate::{Event, Halt, InternalError, Observer, Refusal, SolveError, Technique};

/// The prover does this many times the work of the bounded search. It finds traces too, if more slowly.
const PROVER_SHARE: u64 = 4;
/// A search that ends before this much work, some 30 ms, is not worth a thread.
const WORK_BEFORE_THREAD: u64 = 1_000_000;

/// What is kept from one request to the next, until the problem changes.
#[derive(Default)]
pub(super) struct Attempt {
    system: Option<Result<Arc<System>, Refusal>>,
    prover: Option<Prover>,
    translating: Account,
    deepening: Account,
}

/// Ends one search when the other ends, however it does.
struct CancelOnDrop<'a>(&'a Budget);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// One request.
struct Race<'a> {
    session: &'a mut Session,
    lengths: &'a mut Lengths,
    assumptions: &'a [(Switch, bool)],
    observer: &'a mut dyn Observer,
    deepens: bool,
}

impl Session {
    /// The problem as the transition system that a [`Proof`] is about.
    pub fn system(&mut self, budget: &Budget) -> Result<Arc<System>, Halt> {
        self.set_up(budget)?;
        let system = match &self.attempt.system {
            Some(known) => known.clone(),
            None => self.translate_system(budget)?,
        };
        Ok(self.attempt.system.insert(system).clone()?)
    }

    fn translate_system(&mut self, budget: &Budget) -> Result<Result<Arc<System>, Refusal>, StopReason> {
        let started = Instant::now();
        let system = System::new(&self.problem, self.options.settings(), budget);
        self.statistics.translate += started.elapsed();
        match system {
            Ok(system) => Ok(Ok(Arc::new(system))),
            Err(TranslateError::Refused(refusal)) => Ok(Err(refusal)),
            Err(TranslateError::Stopped(reason)) => Err(reason),
        }
    }

    /// A proof, or a trace that may not be a shortest one. `None` if it is left to the bounded search alone.
    pub(super) fn decide_any_length(
        &mut self,
        lengths: &mut Lengths,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Option<Outcome>, Halt> {
        // The system does not know of the traces that have been excluded one by one.
        if !self.excluded.is_empty() {
            return Ok(None);
        }
        let mut attempt = std::mem::take(&mut self.attempt);
        if attempt.prover.take_if(|prover| prover.assumed() != assumptions).is_some() {
            attempt = Attempt { system: attempt.system, ..Attempt::default() };
        }
        let deepens = self.options.techniques.has(Technique::Deepening);
        let outcome = Race { session: self, lengths, assumptions, observer, deepens }.run(&mut attempt, budget);
        self.attempt = if outcome.is_ok() { Attempt { system: attempt.system, ..Attempt::default() } } else { attempt };
        outcome
    }
}

impl Race<'_> {
    fn run(&mut self, attempt: &mut Attempt, budget: &Budget) -> Result<Option<Outcome>, Halt> {
        loop {
            let proving = attempt.translating.spent + attempt.prover.as_ref().map_or(0, Prover::work_done);
            if self.deepens && attempt.deepening.spent * PROVER_SHARE <= proving {
                if let Some(trace) = self.deepen_for_a_turn(&mut attempt.deepening, budget)? {
                    return Ok(Some(Outcome::Sat(trace)));
                }
                continue;
            }
            let (system, prover) = match (&attempt.system, &mut attempt.prover) {
                (None, _) => {
                    // A translation that is cut short is lost, so its first turn should be enough.
                    let allowed = 4 * PROVER_SHARE * attempt.deepening.spent;
                    let translate = |turn: &Budget| Ok(self.session.translate_system(turn)?);
                    attempt.system = attempt.translating.take_turn_of(allowed, budget, translate)?;
                    continue;
                }
                (Some(Err(refusal)), _) => {
                    self.observer.observe(&Event::NoSystem(*refusal));
                    return Ok(None);
                }
                (Some(Ok(system)), prover) => {
                    let techniques = self.session.options.techniques;
                    (system, prover.get_or_insert_with(|| Prover::new(system.clone(), self.assumptions, techniques)))
                }
            };
            let wants_thread = proving > WORK_BEFORE_THREAD || self.session.options.techniques.is_eager();
            let is_done = match (self.deepens && wants_thread).then(|| budget.spare_cores().borrow()) {
                Some(Some(_core)) => match self.side_by_side(prover, budget)? {
                    Some(trace) => return Ok(Some(Outcome::Sat(trace))),
                    None => self.timed(|| prover.take_turn(budget))?,
                },
                _ => self.timed(|| prover.take_turn(budget))?,
            };
            if !is_done {
                continue;
            }
            match self.timed(|| prover.conclude(budget))? {
                Some(Verdict::Proof(proof)) => return Ok(Some(self.accept_proof(proof))),
                // Symmetry breaking may have ruled it out along with one of its renamings, and would not find it again.
                Some(Verdict::Trace(_)) if self.session.is_enumerating() => return Ok(None),
                Some(Verdict::Trace(lasso)) => {
                    return Ok(Some(Outcome::Sat(self.accept_lasso(system, &lasso, budget)?)));
                }
                None => {}
            }
        }
    }

    fn timed<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.session.statistics.solve += started.elapsed();
        result
    }

    /// Tries one length. If that is too large for the memory, the prover goes on alone.
    fn deepen_for_a_turn(&mut self, account: &mut Account, budget: &Budget) -> Result<Option<Instance>, Halt> {
        let length = self.lengths.next().expect("there is no greatest length");
        account.spent += 1;
        let found = account
            .charge(budget, |whole| self.session.translate_length(length, whole))
            .and_then(|()| account.take_turn(budget, |turn| self.deepen(turn)));
        self.unless_too_large(found.map(Option::flatten))
    }

    fn unless_too_large(&mut self, found: Result<Option<Instance>, Halt>) -> Result<Option<Instance>, Halt> {
        if matches!(found, Err(Halt::Failed(SolveError::Refused(Refusal::TooLarge)))) {
            self.deepens = false;
            return Ok(None);
        }
        found
    }

    fn deepen(&mut self, budget: &Budget) -> Result<Option<Instance>, Halt> {
        Ok(self.session.try_next_length(self.lengths, self.assumptions, budget, self.observer)?.into_model()?)
    }

    /// Deepens on this thread and proves on another, until one of them has something.
    fn side_by_side(&mut self, prover: &mut Prover, budget: &Budget) -> Result<Option<Instance>, Halt> {
        let race = budget.child();
        let (found, proved) = std::thread::scope(|scope| {
            let proving = std::thread::Builder::new().spawn_scoped(scope, || {
                let _cancel = CancelOnDrop(&race);
                while !prover.take_turn(&race)? {}
                Ok(())
            });
            // If the system refuses a thread, the searches go on taking turns.
            let Ok(proving) = proving else { return (Ok(None), Ok(())) };
            let cancel = CancelOnDrop(&race);
            let found = std::iter::repeat_with(|| self.deepen(&race)).find(|found| !matches!(found, Ok(None)));
            drop(cancel);
            (found.unwrap_or(Ok(None)), proving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        match (self.unless_too_large(found), proved) {
            (Err(Halt::Failed(error)), _) | (_, Err(Halt::Failed(error))) => Err(error.into()),
            (Ok(Some(trace)), _) => Ok(Some(trace)),
            _ => Ok(budget.check().map(|()| None)?),
        }
    }

    fn accept_proof(&mut self, proof: Proof) -> Outcome {
        let used = proof.assumed.iter().map(|&(switch, _)| switch).collect();
        self.session.proof = Some(Arc::new(proof));
        Outcome::Unsat(used)
    }

    fn accept_lasso(&mut self, system: &System, lasso: &Lasso, budget: &Budget) -> Result<Instance, Halt> {
        let problem = &self.session.problem;
        let mut trace = system.decode(problem, &lasso.states, lasso.loop_start);
        while trace.states.len() < problem.steps.map_or(1, |steps| steps.min) {
            budget.spend(trace.states[0].len() as u64 + 1)?;
            trace.states.push(trace.states[trace.loop_start].clone());
            trace.loop_start += 1;
        }
        // A switch that nothing depends on has no latch.
        self.assumptions.iter().for_each(|&(switch, value)| trace.switches[switch.index()] = value);
        self.observer.observe(&Event::Checking);
        self.session.check(&trace, budget)?;
        if trace.states.len() < self.lengths.lowest {
            return Err(InternalError::WrongRefutation.into());
        }
        self.lengths.stay_below(trace.states.len());
        self.session.last_length = Some(trace.states.len());
        Ok(trace)
    }
}
