//! One problem, solved again and again as constraints and exclusions are added.

mod any_length;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Lit, Model};
use tombac_eval::CheckError;
use tombac_logic::{Formula, Logic, Problem, Switch};
use tombac_translate::{Translation, Unrolled, pin_total_orders};

use any_length::Attempt;

use crate::error::Halt;
use crate::exclusions::Exclusions;
use crate::lengths::Lengths;
use crate::pin::Pins;
use crate::quantified::{CircuitOwner, Context, Search, Verifiers};
use crate::{Event, InternalError, Observer, Options, Proof, Refusal, SolveError, Technique, export};

/// An instance, or the assumed switches that the refutation used.
pub type Outcome = tombac_budget::Outcome<Instance, Vec<Switch>>;

/// One instance, if there is any.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Option<Instance>, Halt> {
    Session::new(problem.clone(), options.clone()).decide(budget, &mut ())
}

/// Totals over a session.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub translate: Duration,
    pub solve: Duration,
    /// The evaluator's check of each instance.
    pub check: Duration,
    pub gates: usize,
    pub variables: usize,
    pub clause_literals: usize,
    /// Proposed by higher-order searches, at every depth.
    pub candidates: usize,
}

pub struct Session {
    problem: Problem,
    options: Options,
    excluded: Vec<Arc<Instance>>,
    /// The constraints that were given, without those that only rule out what has been found.
    stated: Vec<Formula>,
    /// No shorter trace exists, whatever is assumed.
    shortest: usize,
    /// Of the last trace found.
    last_length: Option<usize>,
    shortening_stopped: Option<StopReason>,
    engine: Option<Engine>,
    attempt: Attempt,
    proof: Option<Arc<Proof>>,
    statistics: Statistics,
    is_set_up: bool,
}

/// The circuit and its solver. It is built again if a translation is cut short or its symmetries no longer hold.
struct Engine {
    translation: Translation,
    search: Search,
    verifiers: Verifiers,
    facts_asserted: usize,
    breakers_asserted: usize,
    exclusions: Exclusions,
    /// The length last unrolled, while no constraint has been added since.
    current: Option<(usize, Unrolled)>,
}

impl Engine {
    fn new(translation: Translation, options: &Options) -> Self {
        Self {
            translation,
            search: Search::new(options.backend.clone()),
            verifiers: Verifiers::default(),
            facts_asserted: 0,
            breakers_asserted: 0,
            exclusions: Exclusions::default(),
            current: None,
        }
    }
}

struct Outermost<'a> {
    translation: &'a mut Translation,
    problem: &'a Problem,
    unrolled: &'a Unrolled,
}

impl CircuitOwner for Outermost<'_> {
    fn circuit(&mut self) -> &mut Circuit {
        self.translation.circuit_mut()
    }

    fn describe(&self, model: &mut Model) -> Option<Instance> {
        Some(self.translation.decode(self.problem, self.unrolled, model))
    }
}

impl Session {
    /// Does no work until the first call that has a budget.
    pub fn new(problem: Problem, options: Options) -> Self {
        Self {
            stated: problem.constraints.clone(),
            problem,
            options,
            excluded: Vec::new(),
            shortest: 1,
            last_length: None,
            shortening_stopped: None,
            engine: None,
            attempt: Attempt::default(),
            proof: None,
            statistics: Statistics::default(),
            is_set_up: false,
        }
    }

    /// The problem as solved: with the constraints added since, and once it has been solved with total
    /// orders fixed in its bounds.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// For building formulas to [`Self::add`].
    pub fn logic_mut(&mut self) -> &mut Logic {
        self.attempt = Attempt::default();
        &mut self.problem.logic
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Adds a constraint for all later calls. What has been learnt is kept, unless the constraint names an atom that
    /// symmetry breaking took to be like others.
    pub fn add(&mut self, constraint: Formula) {
        self.engine.take_if(|engine| engine.translation.is_outdated_by(&self.problem, constraint));
        self.stated.push(constraint);
        self.push(constraint);
    }

    /// Rules out the instances of which a formula holds. Symmetry breaking stays as it is even if the formula names
    /// atoms, so their renamings may be lost with them.
    pub(crate) fn rule_out(&mut self, unwanted: impl FnOnce(Pins) -> Formula) {
        let unwanted = unwanted(Pins { logic: &mut self.problem.logic, bounds: &self.problem.bounds });
        let constraint = self.problem.logic.not(unwanted);
        self.push(constraint);
    }

    fn push(&mut self, constraint: Formula) {
        if let Some(engine) = &mut self.engine {
            engine.current = None;
        }
        self.attempt = Attempt::default();
        self.problem.constraints.push(constraint);
    }

    /// Rules out this infinite trace with these skolems, or with any if it lists none, whatever the switches are.
    pub fn exclude(&mut self, instance: &Instance) {
        self.exclude_shared(Arc::new(instance.clone()));
    }

    pub(crate) fn exclude_shared(&mut self, instance: Arc<Instance>) {
        self.excluded.push(instance);
    }

    /// Why the last trace found is not known to be a shortest one. `None` if it is.
    pub fn shortening_stopped(&self) -> Option<StopReason> {
        self.shortening_stopped
    }

    /// Why there is no trace of any length, if that was the last answer. A fresh solver has checked it.
    pub fn proof(&self) -> Option<&Arc<Proof>> {
        self.proof.as_ref()
    }

    /// [`Self::solve`] with no assumptions, and a stop as an error.
    pub(crate) fn decide(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Option<Instance>, Halt> {
        Ok(self.find_shortest(&[], budget, observer)?.into_model()?)
    }

    /// If the problem has time, an instance is a shortest trace, unless [`Self::shortening_stopped`] says otherwise.
    pub fn solve(
        &mut self,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        match self.find_shortest(assumptions, budget, observer) {
            Ok(outcome) => Ok(outcome),
            Err(Halt::Stopped(reason)) => Ok(Outcome::Unknown(reason)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// Writes the problem as DIMACS, or as QDIMACS if it is higher-order. Traces have the greatest length allowed,
    /// which covers the shorter ones.
    pub fn export(&mut self, budget: &Budget, out: &mut dyn std::io::Write) -> Result<(), Halt> {
        self.set_up(budget)?;
        export::write(&self.problem, &self.options, budget, out)
    }

    /// The transition system in AIGER. If one of `safety_goals` asks for a bad state, the property is that state being
    /// reachable. Otherwise it is a justice property, which has a witness exactly if the problem has an instance.
    pub fn export_aiger(&mut self, safety_goals: &[Formula], budget: &Budget) -> Result<Vec<u8>, Halt> {
        self.set_up(budget)?;
        crate::aiger::export(&self.problem, &self.options, safety_goals, budget)
    }

    /// Runs the audit if the options ask for it, and fixes total orders.
    fn set_up(&mut self, budget: &Budget) -> Result<(), Halt> {
        if !self.is_set_up {
            if self.options.audit {
                crate::audit::audit(&self.problem, &self.options, budget)?;
            }
            let started = Instant::now();
            pin_total_orders(&mut self.problem, &self.stated, &self.options.settings(), budget)?;
            self.statistics.translate += started.elapsed();
            self.is_set_up = true;
        }
        Ok(())
    }

    fn is_enumerating(&self) -> bool {
        !self.excluded.is_empty() || self.stated.len() < self.problem.constraints.len()
    }

    fn find_shortest(
        &mut self,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Halt> {
        (self.shortening_stopped, self.proof) = (None, None);
        self.set_up(budget)?;
        let likely = self.last_length.filter(|_| self.is_enumerating());
        let strides = self.options.techniques.has(Technique::Strides);
        let mut lengths = Lengths::new(self.problem.steps, self.shortest, likely, strides);
        let mut outcome = Outcome::Unsat(Vec::new());
        if self.problem.steps.is_some_and(|steps| steps.max.is_none()) {
            match self.decide_any_length(&mut lengths, assumptions, budget, observer)? {
                Some(trace @ Outcome::Sat(_)) => outcome = trace,
                Some(proved) => return Ok(proved),
                None => {}
            }
        }
        while lengths.next().is_some() {
            let has_trace = matches!(outcome, Outcome::Sat(_));
            match self.try_next_length(&mut lengths, assumptions, budget, observer) {
                Ok(Outcome::Unsat(_)) if has_trace => {}
                Ok(decided @ (Outcome::Sat(_) | Outcome::Unsat(_))) => outcome = decided,
                Ok(Outcome::Unknown(reason)) | Err(Halt::Stopped(reason)) if has_trace => {
                    self.shortening_stopped = Some(reason);
                    break;
                }
                Err(Halt::Failed(SolveError::Refused(Refusal::TooLarge))) if has_trace => {
                    self.shortening_stopped = Some(StopReason::Memory);
                    break;
                }
                undecided => return undecided,
            }
        }
        Ok(outcome)
    }

    /// Solves the next of the lengths, and records the answer.
    fn try_next_length(
        &mut self,
        lengths: &mut Lengths,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Halt> {
        let length = lengths.next().expect("a length is left");
        let outcome = self.solve_length(length, assumptions, budget, observer)?;
        match &outcome {
            Outcome::Sat(_) => {
                lengths.record(length, true);
                self.last_length = Some(length);
            }
            Outcome::Unsat(used) => {
                lengths.record(length, false);
                if self.problem.steps.is_some() {
                    observer.observe(&Event::NoTrace { steps: length });
                }
                if used.is_empty() {
                    self.shortest = lengths.lowest;
                }
            }
            Outcome::Unknown(_) => {}
        }
        Ok(outcome)
    }

    fn check(&mut self, instance: &Instance, budget: &Budget) -> Result<(), Halt> {
        let started = Instant::now();
        let checked = tombac_eval::check_constraints(&self.problem, &self.stated, instance, budget);
        self.statistics.check += started.elapsed();
        checked.map_err(|error| match error {
            CheckError::Stopped(reason) => Halt::Stopped(reason),
            error => InternalError::RejectedInstance(error).into(),
        })
    }

    /// An instance is checked at once, so that it can be returned if the budget ends in the search for a shorter one.
    fn solve_length(
        &mut self,
        length: usize,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Halt> {
        observer.observe(&Event::Translating);
        let started = Instant::now();
        let prepared = self.prepare(length, budget);
        self.statistics.translate += started.elapsed();
        let (engine, unrolled) = prepared?;
        let Engine { translation, search, verifiers, exclusions, .. } = self.engine.insert(engine);

        observer.observe(&Event::Solving { steps: self.problem.steps.map(|_| length) });
        let started = Instant::now();
        let switches = assumptions.iter().map(|&(switch, value)| translation.switch(switch).negate_if(!value));
        let switches: Vec<Lit> = switches.collect();
        let mut context = Context::new(&self.problem, translation, &self.options, verifiers, budget, observer);
        search.set_promotable(translation.skolems());
        let mut owner = Outermost { translation, problem: &self.problem, unrolled: &unrolled };
        let decision = exclusions.decide(length, search, &mut owner, unrolled.goal, &switches, &mut context);
        self.statistics.solve += started.elapsed();
        self.statistics.candidates += context.candidates;
        self.statistics.gates = translation.circuit().size();
        (self.statistics.variables, self.statistics.clause_literals) = search.size();

        Ok(match decision? {
            tombac_circuit::Outcome::Sat(mut model) => {
                let instance = translation.decode(&self.problem, &unrolled, &mut model);
                observer.observe(&Event::Checking);
                self.check(&instance, budget)?;
                Outcome::Sat(instance)
            }
            tombac_circuit::Outcome::Unsat(failed) => {
                let used = assumptions.iter().zip(&switches).filter(|(_, lit)| failed.contains(lit));
                Outcome::Unsat(used.map(|(&(switch, _), _)| switch).collect())
            }
            tombac_circuit::Outcome::Unknown(reason) => Outcome::Unknown(reason),
        })
    }

    /// Does ahead of [`Self::solve_length`] the part of its work that a stop would lose.
    fn translate_length(&mut self, length: usize, budget: &Budget) -> Result<(), Halt> {
        let started = Instant::now();
        let prepared = self.prepare(length, budget);
        self.statistics.translate += started.elapsed();
        self.engine = Some(prepared?.0);
        Ok(())
    }

    /// Takes the engine and brings it up to date for one length.
    fn prepare(&mut self, length: usize, budget: &Budget) -> Result<(Engine, Unrolled), Halt> {
        let mut engine = match self.engine.take() {
            Some(engine) => engine,
            None => {
                let settings = self.options.settings();
                Engine::new(
                    Translation::with_symmetries_of(&self.problem, &self.stated, settings, budget)?,
                    &self.options,
                )
            }
        };
        let Engine { translation, search, facts_asserted, breakers_asserted, exclusions, current, .. } = &mut engine;
        let is_current = |&(known, _): &(usize, _)| known == length && translation.knows_switches(&self.problem);
        let unrolled = match current.take().filter(is_current) {
            Some((_, unrolled)) => unrolled,
            None => translation.unroll(&self.problem, length, budget)?,
        };
        for &fact in &translation.facts()[*facts_asserted..] {
            search.assert(translation.circuit(), fact, budget)?;
        }
        *facts_asserted = translation.facts().len();
        let breakers = &translation.symmetry_breakers()[*breakers_asserted..];
        *breakers_asserted += breakers.len();
        // Enumeration is where symmetry breaking is wanted for its own sake.
        let are_optional = !self.is_enumerating() && self.options.techniques.has(Technique::Unbroken);
        search.assert_symmetry_breakers(translation.circuit(), breakers, are_optional);
        exclusions.update(length, translation, &unrolled, &self.excluded, budget)?;
        // With one length only there is nothing to take back, and the solver simplifies what is asserted.
        if self.problem.steps.is_none_or(|steps| steps.max == Some(steps.min)) {
            search.assert(translation.circuit(), unrolled.goal, budget)?;
        }
        *current = Some((length, unrolled.clone()));
        Ok((engine, unrolled))
    }
}
