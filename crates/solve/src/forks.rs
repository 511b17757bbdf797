//! Traces that branch off from one already seen.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_bounds::{Atom, Instance, TupleSet};
use tombac_logic::{Logic, Problem};

use crate::isomorphism::{Classes, Equivalence, Extent};
use crate::pin::{Part, Pins, rebound};
use crate::{Budget, Halt, Observer, Options, Session, StopReason, Symmetry};

/// Where a new trace is to differ first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fork {
    /// In the relations that do not change over time.
    Configuration,
    /// In the state at this time. At 0 that is a new initial state.
    At(usize),
}

/// What a fork starts from.
pub(crate) struct Branch<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    /// Of whole instances.
    pub equivalence: &'a Equivalence,
    pub shown: &'a [Arc<Instance>],
    pub from: &'a Instance,
}

/// A trace, and why it is not known to be a shortest one.
type Found = Option<(Instance, Option<StopReason>)>;

/// What is kept from one fork to the next.
#[derive(Default)]
pub(crate) struct Forks {
    /// The search for configurations, and how many of the traces shown it has ruled out.
    configurations: Option<(Choices, usize)>,
}

/// A search for traces that differ in one part from all those seen.
struct Choices {
    session: Session,
    part: Part,
    /// Of the traces up to and including that part.
    seen: Classes,
}

impl Choices {
    fn rule_out(&mut self, trace: &Instance) {
        self.session.rule_out(|mut pins| pins.compare(trace, self.part, Logic::equal));
    }

    fn next(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Found, Halt> {
        while let Some(trace) = self.session.decide(budget, observer)? {
            if !self.seen.contains(&trace) {
                return Ok(Some((trace, self.session.shortening_stopped())));
            }
            self.rule_out(&trace);
        }
        Ok(None)
    }
}

impl Forks {
    pub fn find(
        &mut self,
        branch: &Branch,
        fork: Fork,
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Found, Halt> {
        if let Fork::At(time) = fork {
            return branch.states_at(time, budget)?.next(budget, observer);
        }
        let (choices, known) = self.configurations.get_or_insert_with(|| (branch.configurations(), 0));
        for trace in &branch.shown[*known..] {
            budget.check()?;
            if choices.seen.insert(trace) {
                choices.rule_out(trace);
            }
            *known += 1;
        }
        choices.next(budget, observer)
    }
}

impl Branch<'_> {
    fn configurations(&self) -> Choices {
        Choices {
            session: Session::new(self.problem.clone(), self.options.clone()),
            part: Part::Configuration,
            seen: Classes::new(Equivalence { extent: Extent::Prefix(0), ..self.equivalence.clone() }),
        }
    }

    /// A new state that only renames atoms which the trace has not used yet is no new choice. The atoms that it has
    /// used have been shown by name, so a step of another such atom is one, unless symmetry is unique.
    fn states_at(&self, time: usize, budget: &Budget) -> Result<Choices, StopReason> {
        let ordered_prefix = (self.options.symmetry == Symmetry::Break).then_some(time);
        let equivalence = Equivalence { extent: Extent::Prefix(time + 1), ordered_prefix, ..self.equivalence.clone() };
        let (mut seen, mut siblings) = (Classes::new(equivalence), Vec::new());
        for trace in self.shown {
            budget.check()?;
            if seen.insert(trace) && self.agrees_before(trace, time) {
                siblings.push(trace);
            }
        }

        let mut problem = self.problem.clone();
        let fixed = |tuples: &TupleSet| (tuples.clone(), tuples.clone());
        let from = self.from;
        rebound(&mut problem, from, |relation, _| (!relation.is_mutable()).then(|| fixed(from.tuples(relation, 0))));
        let Problem { logic, bounds, constraints, .. } = &mut problem;
        let mut pins = Pins { logic, bounds };
        constraints.extend((0..time).map(|earlier| pins.compare(from, Part::State(earlier), Logic::equal)));

        // Naming an atom keeps symmetry breaking from taking it for another.
        let in_use = seen.equivalence.ranks(from);
        let changing = || bounds.relations().iter().filter(|relation| relation.is_mutable());
        let chosen = siblings.iter().flat_map(|trace| changing().flat_map(|&each| trace.tuples(each, time).flat()));
        let distinct: FxHashSet<Atom> = chosen.copied().filter(|atom| in_use.contains_key(atom)).collect();
        if !distinct.is_empty() {
            let atoms = pins.literal(&TupleSet::from_atoms(distinct), &from.universe);
            constraints.push(logic.some(atoms));
        }

        let mut choices =
            Choices { session: Session::new(problem, self.options.clone()), part: Part::State(time), seen };
        siblings.into_iter().for_each(|trace| choices.rule_out(trace));
        Ok(choices)
    }

    fn agrees_before(&self, trace: &Instance, time: usize) -> bool {
        // Two traces may hold one wide integer in different atoms.
        let spell = |trace: &Instance, relation, time| {
            let atoms = |tuple: &[_]| tuple.iter().map(|&atom| trace.universe.int_value(atom).ok_or(atom)).collect();
            trace.tuples(relation, time).iter().map(atoms).collect::<BTreeSet<Vec<_>>>()
        };
        self.problem.bounds.relations().iter().all(|&relation| {
            let mut times = 0..if relation.is_mutable() { time } else { 1 };
            times.all(|time| spell(trace, relation, time) == spell(self.from, relation, time))
        })
    }
}
