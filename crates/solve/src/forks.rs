//! Traces that branch off from one already seen.

use tombac_bounds::{Instance, TupleSet};
use tombac_logic::{Logic, Problem};

use crate::pin::{Part, Pins, rebound};
use crate::unique::Classes;
use crate::{Budget, Halt, Observer, Options, Session};

/// Where a new trace is to differ first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fork {
    /// In the relations that do not change over time.
    Configuration,
    /// In the state at this time. At 0 that is a new initial state.
    At(usize),
}

/// Remembers the traces it has forked from and to, and never offers one of their choices again.
pub struct Forks {
    problem: Problem,
    options: Options,
    seen: Vec<Instance>,
    /// Lists configurations, each once.
    configurations: Session,
    seen_configurations: Classes,
}

impl Forks {
    pub fn new(problem: Problem, options: Options) -> Self {
        let configurations = Session::new(problem.clone(), options.clone());
        let problem = configurations.problem().clone();
        let seen_configurations = Classes::of_configurations(&problem, options.break_symmetry);
        Self { problem, options, seen: Vec::new(), configurations, seen_configurations }
    }

    pub fn fork(
        &mut self,
        from: &Instance,
        fork: Fork,
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Option<Instance>, Halt> {
        self.remember(from);
        let found = match fork {
            Fork::Configuration => self.reconfigure(budget, observer)?,
            Fork::At(time) => {
                Session::new(self.branching(from, time), self.options.clone()).decide(budget, observer)?
            }
        };
        Ok(found.inspect(|found| self.remember(found)))
    }

    fn remember(&mut self, trace: &Instance) {
        if !self.seen.contains(trace) {
            self.seen_configurations.insert(trace);
            self.seen.push(trace.clone());
        }
    }

    fn reconfigure(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Option<Instance>, Halt> {
        while let Some(trace) = self.configurations.decide(budget, observer)? {
            self.configurations.rule_out(|mut pins| pins.compare(&trace, Part::Configuration, Logic::equal));
            if self.seen_configurations.insert(&trace) {
                return Ok(Some(trace));
            }
        }
        Ok(None)
    }

    /// The problem of following `from` until `time`, and then going where no trace seen has gone.
    fn branching(&self, from: &Instance, time: usize) -> Problem {
        let mut problem = self.problem.clone();
        let fixed = |tuples: &TupleSet| (tuples.clone(), tuples.clone());
        rebound(&mut problem, from, |relation, _| (!relation.is_mutable()).then(|| fixed(from.tuples(relation, 0))));
        let Problem { logic, bounds, constraints, .. } = &mut problem;
        let mut pins = Pins { logic, bounds };
        constraints.extend((0..time).map(|earlier| pins.compare(from, Part::State(earlier), Logic::equal)));
        for trace in self.seen.iter().filter(|trace| self.agree_before(trace, from, time)) {
            let same = pins.compare(trace, Part::State(time), Logic::equal);
            constraints.push(pins.logic.not(same));
        }
        problem
    }

    fn agree_before(&self, a: &Instance, b: &Instance, time: usize) -> bool {
        // Two traces may hold one wide integer in different atoms.
        let spell = |trace: &Instance, tuples: &TupleSet| {
            let atoms = |tuple: &[_]| tuple.iter().map(|&atom| trace.universe.int_value(atom).ok_or(atom)).collect();
            tuples.iter().map(atoms).collect::<std::collections::BTreeSet<Vec<_>>>()
        };
        self.problem.bounds.relations().iter().all(|&relation| {
            let mut times = 0..if relation.is_mutable() { time } else { 1 };
            times.all(|time| spell(a, a.tuples(relation, time)) == spell(b, b.tuples(relation, time)))
        })
    }
}
