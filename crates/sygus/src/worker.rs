//! One strategy's side of the loop of candidates and counterexamples.

use std::time::Duration;

use rustc_hash::FxHashSet;
use tombac_budget::{Budget, Outcome, StopReason};
use tombac_circuit::cegis::{Refinement, refine};

use crate::decide::{Coverage, satisfy};
use crate::embed::Embedder;
use crate::problem::START;
use crate::program::{Program, definition};
use crate::sample::Sample;
use crate::setup::Setup;
use crate::shorthand::spelled_out;
use crate::term::{Op, Tape, Term, Terms, Value};
use crate::{Answer, Solution};

/// The most memory that one strategy's terms may take. Past its share, a strategy ends and leaves the others running.
const MAX_TERM_BYTES: u64 = 1 << 29;

/// Random points that an enumeration starts from.
const FIRST_POINTS: usize = 8;
/// Testing on more points would cost more than the solver does.
const MAX_SHARED_POINTS: usize = 1_024;

/// One body for each function.
pub struct Candidate {
    pub bodies: Vec<Term>,
    /// Empty if the bodies were built without regard to the grammar.
    programs: Vec<Program>,
}

impl Candidate {
    pub fn of_programs(programs: Vec<Program>) -> Self {
        Self { bodies: programs.iter().map(|program| program.term).collect(), programs }
    }

    pub fn of_terms(bodies: Vec<Term>) -> Self {
        Self { bodies, programs: Vec::new() }
    }
}

pub trait Strategy {
    /// A candidate that satisfies the worker's sample. `None` claims that no solution exists, and an error only that
    /// this strategy will find none.
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason>;
}

pub struct Worker<'s> {
    pub setup: &'s Setup<'s>,
    pub terms: Terms,
    pub budget: Budget,
    pub sample: Sample,
    /// Refuted candidates. One can still satisfy the sample, if it divides an integer by zero.
    pub refuted: FxHashSet<Vec<Term>>,
    verified: Option<(Vec<Term>, Coverage)>,
}

impl<'s> Worker<'s> {
    pub fn new(setup: &'s Setup<'s>, budget: &Budget) -> Result<Self, StopReason> {
        budget.check_room_for(setup.terms.bytes() as u64)?;
        let (sample, refuted, verified) = Default::default();
        Ok(Self { setup, terms: setup.terms.clone(), budget: budget.clone(), sample, refuted, verified })
    }

    pub fn for_at_most(self, time: Duration) -> Self {
        Self { budget: self.budget.with_timeout(time), ..self }
    }

    /// Fails when time or memory has run out.
    pub fn check(&self) -> Result<(), StopReason> {
        let allowed = MAX_TERM_BYTES.min(self.budget.memory_allowed() / 4);
        if self.terms.bytes() as u64 > allowed { Err(StopReason::Memory) } else { self.budget.check() }
    }

    /// Starts the sample with some of the random points.
    pub fn with_points(mut self) -> Result<Self, StopReason> {
        let points: Vec<Vec<Value>> = self.setup.points().iter().take(FIRST_POINTS).cloned().collect();
        points.iter().try_for_each(|point| self.add_point(point))?;
        Ok(self)
    }

    /// Adds to the sample what the specification says at a point.
    pub fn add_point(&mut self, point: &[Value]) -> Result<(), StopReason> {
        for &clause in &self.setup.spec.clauses {
            self.budget.check()?;
            self.sample.add(&mut self.terms, &[clause], point);
        }
        Ok(())
    }

    /// Runs a strategy until it has a verified candidate, or has proved that there is none.
    pub fn search(&mut self, strategy: &mut impl Strategy) -> Result<Option<Candidate>, StopReason> {
        refine(&mut Loop { worker: self, strategy })
    }

    pub fn run(&mut self, strategy: &mut impl Strategy) -> Result<Answer, StopReason> {
        match self.search(strategy)? {
            Some(candidate) => self.finish(candidate).map(Answer::Solved),
            None => Ok(Answer::Infeasible),
        }
    }

    /// A point at which the bodies break a clause. The points that any strategy has found are tried first.
    pub fn counterexample(&mut self, bodies: &[Term]) -> Result<Option<Vec<Value>>, StopReason> {
        self.check()?;
        let mut clauses = Vec::new();
        for &clause in &self.setup.spec.clauses {
            self.budget.check()?;
            clauses.push(self.terms.inline(clause, bodies));
        }
        let holds = self.terms.all(&clauses);
        let tape = Tape::new(&self.terms, holds);
        for start in (0..MAX_SHARED_POINTS).step_by(64) {
            self.budget.check()?;
            let mut points: Vec<Vec<Value>> = self.setup.points().iter().skip(start).take(64).cloned().collect();
            if let Some(at) = tape.over(&points).iter().position(|&holds| holds == 0) {
                return Ok(Some(points.swap_remove(at)));
            }
        }
        let fails = self.terms.not(holds);
        match satisfy(&mut self.terms, fails, &self.budget) {
            Outcome::Sat(model) => {
                let point = model.row(Op::Var, self.setup.problem.variables.len());
                self.setup.points().push(point.clone());
                Ok(Some(point))
            }
            Outcome::Unsat(coverage) => {
                self.verified = Some((bodies.to_vec(), coverage));
                Ok(None)
            }
            Outcome::Unknown(reason) => Err(reason),
        }
    }

    /// A program for each body.
    pub fn embed(&mut self, bodies: &[Term]) -> Option<Vec<Program>> {
        let embed = |(language, &body): (_, &Term)| {
            Embedder::new(&mut self.terms, &self.setup.spec, language, &self.budget).embed(&mut self.terms, START, body)
        };
        self.setup.languages.iter().zip(bodies).map(embed).collect()
    }

    /// The only way to a solution. What is verified is the meaning of the very derivations that are printed.
    pub fn finish(&mut self, candidate: Candidate) -> Result<Solution, StopReason> {
        let programs = match candidate.programs.len() == candidate.bodies.len() {
            true => candidate.programs,
            false => self.embed(&candidate.bodies).ok_or(StopReason::GaveUp)?,
        };
        let programs = self.setup.problem.functions.iter().zip(&programs);
        let programs = programs.map(|(function, program)| spelled_out(&function.grammar, &mut self.terms, program));
        let Candidate { bodies, programs } = Candidate::of_programs(programs.collect());
        if self.verified.as_ref().is_none_or(|verified| verified.0 != bodies) {
            self.counterexample(&bodies)?;
        }
        let (_, coverage) = self.verified.as_ref().filter(|verified| verified.0 == bodies).ok_or(StopReason::GaveUp)?;
        let functions = self.setup.problem.functions.iter().zip(&programs);
        Ok(Solution {
            definitions: functions.map(|(function, program)| definition(function, &self.terms, program)).collect(),
            size: programs.iter().fold(0, |size, program| program.size.saturating_add(size)),
            coverage: *coverage,
        })
    }
}

struct Loop<'l, 's, S> {
    worker: &'l mut Worker<'s>,
    strategy: &'l mut S,
}

impl<S: Strategy> Refinement for Loop<'_, '_, S> {
    type Candidate = Candidate;
    type Counterexample = Vec<Value>;
    type Error = StopReason;

    fn propose(&mut self) -> Result<Option<Candidate>, StopReason> {
        if self.worker.sample.facts.iter().any(|fact| fact.term == Term::FALSE) {
            return Ok(None);
        }
        match self.strategy.propose(self.worker)? {
            Some(candidate) if self.worker.refuted.contains(&candidate.bodies) => Err(StopReason::GaveUp),
            proposal => Ok(proposal),
        }
    }

    fn refute(&mut self, candidate: &mut Candidate) -> Result<Option<Vec<Value>>, StopReason> {
        self.worker.counterexample(&candidate.bodies)
    }

    fn learn(&mut self, candidate: Candidate, point: Vec<Value>) -> Result<(), StopReason> {
        self.worker.add_point(&point)?;
        let Worker { terms, sample, refuted, .. } = self.worker;
        sample.trace(terms, &candidate.bodies);
        refuted.insert(candidate.bodies);
        Ok(())
    }
}
