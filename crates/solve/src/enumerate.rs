//! A problem's instances, one after another or branching off from one already found.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use tombac_bounds::{Atom, Instance};
use tombac_logic::{Formula, Logic, Node, Problem};

use crate::forks::{Branch, Fork, Forks};
use crate::isomorphism::{Classes, Equivalence, Extent};
use crate::minimal::{above, shrink};
use crate::{Budget, Halt, Observer, Options, Proof, Refusal, Session, SolveError, Statistics, StopReason, Symmetry};

/// [`Self::next`] and [`Self::fork`] share one memory, so no trace comes twice in any mix of the two. Unrollings of
/// one lasso are one trace, and so are its renamings unless symmetry is off.
pub struct Instances {
    session: Session,
    options: Options,
    /// For minimal instances: the problem before any was ruled out.
    original: Option<Problem>,
    /// Every instance that has been returned.
    shown: Vec<Arc<Instance>>,
    /// Of the forks, and of all the others if [`Self::compares_all`].
    classes: Classes,
    forks: Forks,
    /// The time spent on shrinking, in sessions of its own.
    shrinking: Duration,
    shortening_stopped: Option<StopReason>,
    minimizing_stopped: Option<StopReason>,
}

fn atom_of(node: &Node) -> Option<Atom> {
    if let Node::Atom(atom) = *node { Some(atom) } else { None }
}

impl Instances {
    pub fn new(problem: Problem, options: Options) -> Self {
        Self::build(problem, options, false)
    }

    /// Only the instances from which no tuple can be removed. A fork need not be minimal.
    pub fn minimal(problem: Problem, options: Options) -> Self {
        Self::build(problem, options, true)
    }

    fn build(problem: Problem, options: Options, is_minimal: bool) -> Self {
        let named: FxHashSet<Atom> = match options.symmetry {
            Symmetry::Off => problem.bounds.universe().atoms().collect(),
            _ => problem.logic.nodes().filter_map(|(_, node)| atom_of(node)).collect(),
        };
        // Minimal instances are told apart by their relations, whichever witnesses they happen to have.
        let extent = if is_minimal { Extent::Trace } else { Extent::TraceAndSkolems };
        let relations = problem.bounds.relations().to_vec();
        Self {
            original: is_minimal.then(|| problem.clone()),
            session: Session::new(problem, options.clone()),
            // Only the main session's problem is audited.
            options: Options { audit: false, ..options },
            shown: Vec::new(),
            classes: Classes::new(Equivalence { relations, extent, named, ordered_prefix: None }),
            forks: Forks::default(),
            shrinking: Duration::ZERO,
            shortening_stopped: None,
            minimizing_stopped: None,
        }
    }

    /// See [`Session::problem`].
    pub fn problem(&self) -> &Problem {
        self.session.problem()
    }

    pub fn statistics(&self) -> Statistics {
        let statistics = self.session.statistics();
        Statistics { solve: statistics.solve + self.shrinking, ..statistics }
    }

    pub fn logic(&self) -> &Logic {
        &self.session.problem().logic
    }

    /// Why there is no trace of any length, if that was the last answer of [`Self::next`].
    pub fn proof(&self) -> Option<&Arc<Proof>> {
        self.session.proof()
    }

    /// Why the last instance returned is not known to be a shortest trace. `None` if it is.
    pub fn shortening_stopped(&self) -> Option<StopReason> {
        self.shortening_stopped
    }

    /// Why the last instance returned is not known to be minimal, if that was asked for.
    pub fn minimizing_stopped(&self) -> Option<StopReason> {
        self.minimizing_stopped
    }

    /// Adds a constraint for the instances still to come. `logic` must extend [`Self::logic`].
    pub fn add(&mut self, logic: Logic, constraint: Formula) {
        let mut equivalence = self.classes.equivalence.clone();
        let nodes = logic.reachable(&[constraint.0], |_| true);
        equivalence.named.extend(nodes.into_iter().filter_map(|id| atom_of(logic.node(id))));
        if equivalence.named.len() > self.classes.equivalence.named.len() {
            self.classes = Classes::new(equivalence);
            self.shown.iter().for_each(|instance| _ = self.classes.insert(instance));
        }
        if let Some(problem) = &mut self.original {
            problem.logic = logic.clone();
            problem.constraints.push(constraint);
        }
        *self.session.logic_mut() = logic;
        self.session.add(constraint);
        self.forks = Forks::default();
    }

    /// Whether an instance can be a renaming of an earlier one that must not be shown. Symmetry breaking lets a few
    /// through, which is allowed for static instances, and shrinking ignores it.
    fn compares_all(&self) -> bool {
        match self.options.symmetry {
            Symmetry::Off => false,
            Symmetry::Break => self.original.is_some() || self.session.problem().steps.is_some(),
            Symmetry::Unique => true,
        }
    }

    /// Shorter traces come first. After [`Halt::Stopped`] the search can be taken up again.
    pub fn next(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Option<Instance>, Halt> {
        while let Some(mut instance) = self.session.decide(budget, observer)? {
            self.shortening_stopped = self.session.shortening_stopped();
            self.minimizing_stopped = self.minimize(&mut instance, budget)?;
            let instance = Arc::new(instance);
            if self.original.is_some() {
                self.session.rule_out(|pins| above(pins.logic, pins.bounds, &instance));
            } else {
                self.session.exclude_shared(instance.clone());
            }
            if if self.compares_all() { self.classes.insert(&instance) } else { !self.classes.contains(&instance) } {
                self.shown.push(instance.clone());
                return Ok(Some(Arc::unwrap_or_clone(instance)));
            }
        }
        Ok(None)
    }

    /// Returns why it stopped early, if it did.
    fn minimize(&mut self, instance: &mut Instance, budget: &Budget) -> Result<Option<StopReason>, Halt> {
        let Some(problem) = &self.original else { return Ok(None) };
        let started = Instant::now();
        let shrunk = shrink(problem, instance, &self.options, budget);
        self.shrinking += started.elapsed();
        match shrunk {
            Ok(()) => Ok(None),
            Err(Halt::Stopped(reason)) => Ok(Some(reason)),
            Err(Halt::Failed(SolveError::Refused(Refusal::TooLarge))) => Ok(Some(StopReason::Memory)),
            Err(failed) => Err(failed),
        }
    }

    /// A trace that follows `from` up to the fork, and there makes a choice that no trace returned so far has made.
    pub fn fork(
        &mut self,
        from: &Instance,
        fork: Fork,
        budget: &Budget,
        observer: &mut dyn Observer,
    ) -> Result<Option<Instance>, Halt> {
        if !self.shown.iter().rev().any(|shown| **shown == *from) {
            self.remember(from.clone());
        }
        let branch = Branch {
            problem: self.original.as_ref().unwrap_or(self.session.problem()),
            options: &self.options,
            equivalence: &self.classes.equivalence,
            shown: &self.shown,
            from,
        };
        let Some((trace, shortening_stopped)) = self.forks.find(&branch, fork, budget, observer)? else {
            return Ok(None);
        };
        (self.shortening_stopped, self.minimizing_stopped) = (shortening_stopped, None);
        self.remember(trace.clone());
        Ok(Some(trace))
    }

    fn remember(&mut self, instance: Instance) {
        let instance = Arc::new(instance);
        self.classes.insert(&instance);
        self.shown.push(instance);
    }
}
