//! Whether a target can be reached, by IC3 (Bradley), in the form called PDR (Eén, Mishchenko and Brayton).
//!
//! Frame `k` holds of every state within `k` steps of the start. A state of the last frame that meets the target is a
//! *proof obligation*. It is either traced back to the start, or blocked by a lemma. Once two frames agree, they are an
//! inductive invariant.
//!
//! A stop may come at any query, and the search can go on after it.

mod frames;
mod generalize;
mod lift;
mod start;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::Lit;

pub(super) use frames::Lemma;
use frames::{FOREVER, Frames};
use generalize::Activity;
use lift::Lifter;
use start::Start;

use super::cube::{Cube, LatchLit, State, cube_of};
use super::encoding::Encoding;
use super::machine::Machine;
use super::symmetry::{Group, LARGEST_ORBIT};
use crate::{Halt, InternalError, Technique, Techniques};

/// A lemma with more renamings than this is at first kept without them.
const FIRST_ORBIT: usize = 256;

pub(super) enum Reachability {
    /// From a starting state to one that meets the target, and then the next state with which it does. That one means
    /// nothing if the target does not read it.
    Path(Vec<State>),
    /// Together they exclude the target, and keep each representative. If all are whole, they are inductive.
    Invariant(Vec<Lemma>),
}

/// A gate and the literal that implies it.
#[derive(Clone, Copy)]
struct Condition {
    gate: Lit,
    literal: i32,
}

/// A cube that no step enters from the frame below `level`, and that has no starting state.
struct Blocked {
    cube: Cube,
    level: usize,
}

/// States that can all reach the target.
struct ProofObligation {
    cube: Cube,
    /// The obligation that they step into. With none, they meet the target.
    successor: Option<usize>,
}

pub(super) struct Ic3 {
    solver: Encoding,
    lifter: Lifter,
    group: Arc<Group>,
    techniques: Techniques,
    activity: Activity,
    start: Start,
    step: Condition,
    target: Condition,
    frames: Frames,
    /// The lemmas below this level have been propagated since the last frame was added.
    propagated: usize,
    /// For each shape of lemma, the largest orbit that the next such may have.
    orbit_limits: FxHashMap<Cube, usize>,
    obligations: Vec<ProofObligation>,
    /// Levels and places in `obligations`: the lowest level first, and there the latest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    assumptions: Vec<i32>,
    clause: Vec<i32>,
}

impl Ic3 {
    /// A search from the initial states, whose lemmas are renamed by `group`.
    pub fn new(
        machine: &mut Machine,
        target: Lit,
        group: Arc<Group>,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        let start = Start::initial(machine, budget)?;
        let mut ic3 = Self::with_start(machine, start, group, techniques, budget)?;
        let init = ic3.solver.literal(&machine.circuit, machine.init, budget)?;
        ic3.solver.sat.add_clause(&[-ic3.frames.start_guard(), init]);
        ic3.narrow_target(machine, target, budget)?;
        Ok(ic3)
    }

    /// For a series of searches from single states, each begun by [`Self::restart`].
    pub fn for_single_states(
        machine: &mut Machine,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        Self::with_start(machine, Start::One(State::new()), Arc::default(), techniques, budget)
    }

    fn with_start(
        machine: &mut Machine,
        start: Start,
        group: Arc<Group>,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        let (mut solver, mut lifter) = (Encoding::new(machine, budget)?, Lifter::new(machine));
        let step = Condition { gate: machine.step, literal: solver.literal(&machine.circuit, machine.step, budget)? };
        lifter.prepare(machine, step.gate);
        Ok(Self {
            frames: Frames::new(&mut solver),
            activity: Activity::new(machine.now.len()),
            solver,
            lifter,
            group,
            techniques,
            start,
            step,
            target: step,
            propagated: 1,
            orbit_limits: FxHashMap::default(),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            assumptions: Vec::new(),
            clause: Vec::new(),
        })
    }

    fn condition(&mut self, machine: &mut Machine, gate: Lit, budget: &Budget) -> Result<Condition, StopReason> {
        let literal = self.solver.literal(&machine.circuit, gate, budget)?;
        self.lifter.prepare(machine, gate);
        Ok(Condition { gate, literal })
    }

    /// Forgets the lemmas, but not what the solver has learnt about the step.
    pub fn restart(
        &mut self,
        machine: &mut Machine,
        from: &State,
        step: Lit,
        target: Lit,
        budget: &Budget,
    ) -> Result<(), StopReason> {
        assert!(matches!(self.start, Start::One(_)), "lemmas may be renamed only from the initial states");
        (self.step, self.target) = (self.condition(machine, step, budget)?, self.condition(machine, target, budget)?);
        self.frames.retire(&mut self.solver);
        self.frames = Frames::new(&mut self.solver);
        for literal in cube_of(from) {
            self.solver.sat.add_clause(&[-self.frames.start_guard(), self.solver.now(literal)]);
        }
        (self.start, self.propagated) = (Start::One(from.clone()), 1);
        self.queue.clear();
        Ok(())
    }

    /// The new target must imply the old one.
    pub fn narrow_target(&mut self, machine: &mut Machine, target: Lit, budget: &Budget) -> Result<(), StopReason> {
        if target != self.target.gate {
            self.target = self.condition(machine, target, budget)?;
            self.queue.clear();
        }
        Ok(())
    }

    /// The lemmas that are known to hold in every reachable state. They are inductive.
    pub fn invariants(&self) -> &[Lemma] {
        self.frames.lemmas(FOREVER)
    }

    pub fn run(&mut self, machine: &Machine, budget: &Budget) -> Result<Reachability, Halt> {
        loop {
            if let Some(level) = self.propagate(budget)? {
                return Ok(Reachability::Invariant(self.frames.frame(level).cloned().collect()));
            }
            let top = self.frames.top();
            if let Some(&(Reverse(level), place)) = self.queue.peek().filter(|(level, _)| level.0 <= top) {
                if let Some(first) = self.start.state_in(&self.obligations[place].cube, budget)?.cloned() {
                    return Ok(Reachability::Path(self.path_from(first, place, budget)?));
                }
                self.block(machine, place, level, budget)?;
                continue;
            }
            self.assumptions.clear();
            self.assumptions.extend(self.frames.guards(top).chain([self.target.literal]));
            if self.solver.sat.solve(&self.assumptions, None, budget)? {
                if self.queue.is_empty() {
                    self.obligations.clear();
                }
                let cube = self.lift_model(machine, self.target.gate, &[], budget);
                self.enqueue(ProofObligation { cube, successor: None }, top);
            } else if self.frames.weakest_used(top, &self.solver) == FOREVER {
                return Ok(Reachability::Invariant(self.invariants().to_vec()));
            } else {
                self.frames.extend(&mut self.solver);
                self.propagated = 1;
            }
        }
    }

    fn enqueue(&mut self, obligation: ProofObligation, level: usize) {
        self.queue.push((Reverse(level), self.obligations.len()));
        self.obligations.push(obligation);
    }

    /// Works on the first obligation. One that is blocked comes back a level higher, so that a path may be found that is
    /// longer than there are frames.
    fn block(&mut self, machine: &Machine, place: usize, level: usize, budget: &Budget) -> Result<(), StopReason> {
        let cube = self.obligations[place].cube.clone();
        let reached = if let Some(reached) = self.frames.level_excluding(&cube, level) {
            reached
        } else if let Some(blocked) = self.try_to_block(&cube, level, budget)? {
            self.learn(machine, blocked, level, true, budget)?
        } else {
            let cube = self.lift_model(machine, self.step.gate, &cube, budget);
            self.enqueue(ProofObligation { cube, successor: Some(place) }, level - 1);
            return Ok(());
        };
        self.queue.pop();
        if reached != FOREVER {
            self.queue.push((Reverse(reached + 1), place));
        }
        Ok(())
    }

    /// Asks whether a step enters a cube from outside it, in the frame below `level`. If so the solver has the model.
    /// Otherwise the refutation may do for a part of the cube and a higher level.
    fn try_to_block(&mut self, cube: &Cube, level: usize, budget: &Budget) -> Result<Option<Blocked>, StopReason> {
        let literals = self.by_activity(cube);
        let Self { solver, assumptions, clause, frames, .. } = self;
        assumptions.clear();
        assumptions.extend(std::iter::once(self.step.literal).chain(frames.guards(level - 1)));
        assumptions.extend(literals.iter().rev().map(|&literal| solver.next(literal)));
        clause.clear();
        clause.extend(cube.iter().map(|&literal| -solver.now(literal)));
        if solver.sat.solve(assumptions, Some(clause), budget)? {
            return Ok(None);
        }
        let used = frames.weakest_used(level - 1, solver);
        let level = if used == FOREVER { FOREVER } else { frames.top().min(used + 1) };
        let mut part = cube.iter().copied().filter(|&literal| solver.is_in_core(solver.next(literal))).collect();
        self.start.keep_apart(&mut part, cube, budget)?;
        Ok(Some(Blocked { cube: part, level }))
    }

    /// States that, like the one in the solver's model, meet `goal` with a next state in the cube `into`.
    fn lift_model(&mut self, machine: &Machine, goal: Lit, into: &[LatchLit], budget: &Budget) -> Cube {
        let from = self.solver.state();
        if !self.techniques.has(Technique::Lifting) {
            return cube_of(&from);
        }
        let (cube, work) = self.lifter.lift(machine, goal, &from, &self.solver.next_state(), into);
        budget.charge(work);
        cube
    }

    /// Returns the level that it went to.
    fn add_lemma(&mut self, Blocked { cube, level }: Blocked, budget: &Budget) -> usize {
        let limit = self.orbit_limit(&cube, level);
        let (lemma, level) = match self.group.orbit(&cube, limit) {
            Some(cubes) => (Lemma::new(cubes, true), level),
            // The renamings of what follows from it would not follow from the lemmas that hold for ever.
            None => (Lemma::new(vec![cube], false), level.min(self.frames.top())),
        };
        budget.charge(10 * lemma.cubes.len() as u64);
        self.frames.add(lemma, level, 1, &mut self.solver);
        level
    }

    /// How many renamings of a new lemma the solver should hold. They slow every query, so a large orbit has to show
    /// its worth by lemmas of its shape being learnt again.
    fn orbit_limit(&mut self, cube: &Cube, level: usize) -> usize {
        if self.techniques.is_eager() {
            return 2;
        }
        if level == FOREVER || self.group.is_trivial() {
            return LARGEST_ORBIT;
        }
        let limit = self.orbit_limits.entry(self.group.shape(cube)).or_insert(FIRST_ORBIT);
        std::mem::replace(limit, LARGEST_ORBIT.min(*limit * 3))
    }

    /// Moves each lemma up as far as it goes. Returns a level that this has left empty.
    fn propagate(&mut self, budget: &Budget) -> Result<Option<usize>, StopReason> {
        while self.propagated < self.frames.top() {
            let level = self.propagated;
            let mut place = 0;
            while let Some(lemma) = self.frames.lemmas(level).get(place) {
                if self.frames.is_obstructed(lemma, level, budget) {
                    place += 1;
                    continue;
                }
                let cube = lemma.representative().clone();
                let Some(blocked) = self.try_to_block(&cube, level + 1, budget)? else {
                    self.frames.obstruct(level, place, self.solver.state());
                    place += 1;
                    continue;
                };
                let lemma = self.frames.remove(level, place);
                if blocked.cube.len() == cube.len() && (lemma.is_whole || blocked.level != FOREVER) {
                    self.frames.add(lemma, blocked.level, level + 1, &mut self.solver);
                } else {
                    let before = self.frames.lemmas(level).len();
                    self.add_lemma(blocked, budget);
                    place = place.saturating_sub(before - self.frames.lemmas(level).len());
                }
            }
            if self.frames.lemmas(level).is_empty() {
                return Ok(Some(level));
            }
            self.propagated += 1;
            self.frames.collect_garbage(&mut self.solver);
        }
        Ok(None)
    }

    /// Follows the obligations from a state of the first to the target.
    fn path_from(&mut self, first: State, place: usize, budget: &Budget) -> Result<Vec<State>, Halt> {
        let (mut path, mut current) = (vec![first], Some(place));
        while let Some(place) = current {
            current = self.obligations[place].successor;
            let solver = &mut self.solver;
            let mut assumptions: Vec<i32> = self.frames.guards(FOREVER).collect();
            assumptions.extend(cube_of(&path[path.len() - 1]).into_iter().map(|literal| solver.now(literal)));
            match current {
                Some(next) => {
                    let cube = self.obligations[next].cube.iter().map(|&literal| solver.next(literal));
                    assumptions.extend(cube.chain([self.step.literal]));
                }
                None => assumptions.push(self.target.literal),
            }
            if !solver.sat.solve(&assumptions, None, budget)? {
                return Err(InternalError::BrokenPath.into());
            }
            path.push(solver.next_state());
        }
        Ok(path)
    }
}
