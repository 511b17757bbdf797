//! One problem, solved again and again as constraints and exclusions are added.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tombac_bounds::{Bounds, Instance};
use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Lit, Model};
use tombac_eval::CheckError;
use tombac_logic::{Formula, Logic, Problem, Switch};
use tombac_translate::{Translation, Unrolled, pin_total_orders};

use crate::error::Halt;
use crate::lengths::Lengths;
use crate::quantified::{Context, Decision, Host, Search, Verifiers};
use crate::{Event, Observer, Options, SolveError, Technique, export};

#[derive(Clone, Debug)]
pub enum Outcome {
    /// If the problem has time, a shortest trace.
    Sat(Instance),
    /// The assumed switches that the refutation used.
    Unsat(Vec<Switch>),
    Unknown(StopReason),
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
    excluded: Vec<Instance>,
    /// No shorter trace exists, whatever is assumed.
    shortest: usize,
    engine: Option<Engine>,
    statistics: Statistics,
    /// The problem as it was given, until it has passed the audit that the options ask for.
    unaudited: Option<Problem>,
}

/// The circuit and its solver. It is built again if a translation is cut short or its symmetries no longer hold.
struct Engine {
    translation: Translation,
    search: Search,
    verifiers: Verifiers,
    facts_asserted: usize,
    breakers_asserted: usize,
    /// For each length, how many of the excluded instances it rules out.
    exclusions: FxHashMap<usize, usize>,
    /// The length last unrolled, while no constraint has been added since.
    current: Option<(usize, Unrolled)>,
}

struct Outermost<'a> {
    translation: &'a mut Translation,
    problem: &'a Problem,
    unrolled: &'a Unrolled,
}

impl Host for Outermost<'_> {
    fn circuit(&mut self) -> &mut Circuit {
        self.translation.circuit_mut()
    }

    fn describe(&self, model: &mut Model) -> Option<Instance> {
        Some(self.translation.decode(self.problem, self.unrolled, model))
    }
}

impl Session {
    pub fn new(mut problem: Problem, options: Options) -> Self {
        let started = Instant::now();
        let unaudited = options.audit.then(|| problem.clone());
        pin_total_orders(&mut problem, &options.settings());
        let statistics = Statistics { translate: started.elapsed(), ..Statistics::default() };
        Self { problem, options, excluded: Vec::new(), shortest: 1, engine: None, statistics, unaudited }
    }

    /// The problem as solved: with the constraints added since, and with total orders fixed in its bounds.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// For building formulas to [`Self::add`].
    pub fn logic_mut(&mut self) -> &mut Logic {
        &mut self.problem.logic
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Adds a constraint for all later calls. What has been learnt is kept, unless the constraint names an atom that
    /// symmetry breaking took to be like others.
    pub fn add(&mut self, constraint: Formula) {
        self.engine.take_if(|engine| engine.translation.is_outdated_by(&self.problem, constraint));
        self.add_up_to_symmetry(|_, _| constraint);
    }

    /// Keeps the symmetry breaking even if the constraint names atoms.
    pub(crate) fn add_up_to_symmetry(&mut self, build: impl FnOnce(&mut Logic, &Bounds) -> Formula) {
        let constraint = build(&mut self.problem.logic, &self.problem.bounds);
        if let Some(engine) = &mut self.engine {
            engine.current = None;
        }
        self.problem.constraints.push(constraint);
    }

    /// Rules out this infinite trace with these skolems, whatever the switches are.
    pub fn exclude(&mut self, instance: &Instance) {
        self.excluded.push(instance.clone());
    }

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
    pub fn export(&mut self, budget: &Budget, out: &mut dyn std::io::Write) -> Result<(), SolveError> {
        export::write(&self.problem, &self.options, budget, out).map_err(|halt| match halt {
            Halt::Stopped(reason) => std::io::Error::other(format!("{reason} during translation")).into(),
            Halt::Failed(error) => error,
        })
    }

    fn find_shortest(
        &mut self,
        assumptions: &[(Switch, bool)],
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Halt> {
        if let Some(problem) = &self.unaudited {
            crate::audit::audit(problem, &self.options, budget)?;
            self.unaudited = None;
        }
        let mut lengths =
            Lengths::new(self.problem.steps, self.shortest, self.options.techniques.has(Technique::Strides));
        let mut outcome = Outcome::Unsat(Vec::new());
        while let Some(length) = lengths.next() {
            let found = self.solve_length(length, assumptions, budget, observer)?;
            lengths.record(length, matches!(found, Outcome::Sat(_)));
            if matches!(&found, Outcome::Unsat(failed) if failed.is_empty()) {
                self.shortest = lengths.lowest;
            }
            if matches!(found, Outcome::Sat(_)) || !matches!(outcome, Outcome::Sat(_)) {
                outcome = found;
            }
        }
        if let Outcome::Sat(instance) = &outcome {
            observer.observe(&Event::Checking);
            self.check(instance, budget)?;
        }
        Ok(outcome)
    }

    fn check(&mut self, instance: &Instance, budget: &Budget) -> Result<(), Halt> {
        let started = Instant::now();
        let checked = tombac_eval::check(&self.problem, instance, budget);
        self.statistics.check += started.elapsed();
        checked.map_err(|error| match error {
            CheckError::Stopped(reason) => Halt::Stopped(reason),
            error => SolveError::Internal(format!("the evaluator rejects the instance found: {error}")).into(),
        })
    }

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
        let Engine { translation, search, verifiers, .. } = self.engine.insert(engine);

        observer.observe(&Event::Solving { steps: self.problem.steps.map(|_| length) });
        let started = Instant::now();
        let switches = assumptions.iter().map(|&(switch, value)| translation.switch(switch).negate_if(!value));
        let assumed: Vec<Lit> = switches.chain([unrolled.goal]).collect();
        let mut context = Context::new(&self.problem, translation, &self.options, verifiers, budget, observer);
        search.set_promotable(translation.skolems());
        let mut host = Outermost { translation, problem: &self.problem, unrolled: &unrolled };
        let decision = search.decide(&mut host, &assumed, None, &mut context);
        self.statistics.solve += started.elapsed();
        self.statistics.candidates += context.candidates;
        self.statistics.gates = translation.circuit().size();
        (self.statistics.variables, self.statistics.clause_literals) = search.size();

        Ok(match decision? {
            Decision::Sat(mut model) => Outcome::Sat(translation.decode(&self.problem, &unrolled, &mut model)),
            Decision::Unsat(failed) => {
                let used = assumptions.iter().zip(&assumed).filter(|(_, lit)| failed.contains(lit));
                Outcome::Unsat(used.map(|(&(switch, _), _)| switch).collect())
            }
            Decision::Undecided => return Err(StopReason::GaveUp.into()),
        })
    }

    /// Takes the engine and brings it up to date for one length.
    fn prepare(&mut self, length: usize, budget: &Budget) -> Result<(Engine, Unrolled), Halt> {
        let mut engine = self.engine.take().unwrap_or_else(|| Engine {
            translation: Translation::new(&self.problem, self.options.settings()),
            search: Search::new(self.options.backend.clone()),
            verifiers: Verifiers::default(),
            facts_asserted: 0,
            breakers_asserted: 0,
            exclusions: FxHashMap::default(),
            current: None,
        });
        let Engine { translation, search, facts_asserted, breakers_asserted, exclusions, current, .. } = &mut engine;
        let is_current = |&(known, _): &(usize, _)| known == length && translation.knows_switches(&self.problem);
        let unrolled = match current.take().filter(is_current) {
            Some((_, unrolled)) => unrolled,
            None => translation.unroll(&self.problem, length, budget)?,
        };
        for &fact in &translation.facts()[*facts_asserted..] {
            search.assert(translation.circuit(), fact);
            budget.check()?;
        }
        *facts_asserted = translation.facts().len();
        let breakers = &translation.symmetry_breakers()[*breakers_asserted..];
        *breakers_asserted += breakers.len();
        // Enumeration is where symmetry breaking is wanted for its own sake.
        let are_optional = self.excluded.is_empty() && self.options.techniques.has(Technique::Unbroken);
        search.assert_symmetry_breakers(translation.circuit(), breakers, are_optional);
        for instance in &self.excluded[exclusions.insert(length, self.excluded.len()).unwrap_or(0)..] {
            let differs = translation.differs_from(&unrolled, instance);
            search.assert(translation.circuit(), differs);
        }
        // With one length only there is nothing to take back, and the solver simplifies what is asserted.
        if self.problem.steps.is_none_or(|steps| steps.max == Some(steps.min)) {
            search.assert(translation.circuit(), unrolled.goal);
        }
        *current = Some((length, unrolled.clone()));
        Ok((engine, unrolled))
    }
}
