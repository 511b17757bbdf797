//! The search for a reachable state with no successor.
//!
//! That there is a path, and that no step leaves its end, is an exists-forall question. A candidate that does have a
//! successor teaches a move: these latches take these values, and the others stay. Every state in which that move is
//! allowed is then ruled out. The first move is to stutter, which settles most models in one query.

use rustc_hash::FxHashSet;
use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Copier, Lit, Model, Outcome, Solver};
use tombac_logic::Problem;
use tombac_translate::pin_total_orders;
use tombac_translate::system::{Latch, Meaning, Owner, System};

use crate::{Halt, Options};

/// A shortest path of at most `max_states` states that the constraints allow so far, and cannot go on. It comes as an
/// instance whose last state repeats, which the constraints do not allow.
///
/// What must happen eventually never ends a path. An initial state counts only if there is one with the same constants
/// that can go on, or none at all: constants that allow no step, such as an empty signature, are seldom a mistake.
pub fn dead_end(
    problem: &Problem,
    max_states: usize,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Instance>, Halt> {
    let mut pinned = problem.clone();
    pin_total_orders(&mut pinned, &problem.constraints, &options.settings(), budget)?;
    let mut search = Search::new(System::new(&pinned, options.settings(), budget)?, budget)?;
    let path = search.shortest_path(max_states)?;
    Ok(path.map(|states| search.system.decode(&pinned, &states, states.len() - 1)))
}

/// Whether the latch is a choice that the trace does not show, so that a wrong one must not make a dead end.
fn is_guess(latch: &Latch) -> bool {
    match latch.meaning {
        Meaning::Cell { owner, .. } | Meaning::Word { owner, .. } => !matches!(owner, Owner::Relation { ahead: 0, .. }),
        Meaning::Switch(_) => false,
        Meaning::Monitor { kind, .. } => kind.is_guess,
    }
}

/// Splits a condition into its conjuncts that read no guess, and the others.
fn split_at_guesses(circuit: &mut Circuit, latches: &[Latch], condition: Lit) -> [Lit; 2] {
    let mut guesses: FxHashSet<Lit> = latches.iter().filter(|l| is_guess(l)).flat_map(|l| [l.now, l.next]).collect();
    if guesses.is_empty() {
        return [condition, Lit::TRUE];
    }
    for gate in circuit.cone(&[condition], |_| true) {
        if circuit.operands(gate).iter().any(|operand| guesses.contains(&operand.positive())) {
            guesses.insert(gate);
        }
    }
    let (plain, guessed) = circuit.conjuncts(condition).into_iter().partition(|lit| !guesses.contains(&lit.positive()));
    [plain, guessed].map(|parts: Vec<Lit>| circuit.and_all(parts))
}

struct Search<'a> {
    system: System,
    budget: &'a Budget,
    /// From `now` to `next`, whatever has been guessed.
    can_step: Lit,
    /// Paths that end in `now`, where no known move is allowed.
    paths: Solver,
    successors: Solver,
}

impl<'a> Search<'a> {
    fn new(mut system: System, budget: &'a Budget) -> Result<Self, Halt> {
        let circuit = &mut system.circuit;
        circuit.start_metering(budget);
        let step = circuit.and(system.step, system.next_constraint);
        let [can_step, guesses_hold] = split_at_guesses(circuit, &system.latches, step);
        // A state that contradicts an earlier guess was never reached.
        let is_reached = circuit.and(system.constraint, guesses_hold);
        let mut search = Self { system, budget, can_step, paths: Solver::default(), successors: Solver::default() };
        search.require(is_reached)?;
        search.rule_out(&search.now())?;
        Ok(search)
    }

    fn now(&self) -> Vec<Lit> {
        self.system.latches.iter().map(|latch| latch.now).collect()
    }

    /// Another state with the same constants.
    fn fresh_state(&mut self) -> Vec<Lit> {
        let System { latches, circuit, .. } = &mut self.system;
        latches.iter().map(|latch| if latch.is_frozen() { latch.now } else { circuit.input() }).collect()
    }

    /// The conjunction of conditions on a step, for the step between these states.
    fn between(&mut self, from: &[Lit], to: &[Lit], conditions: &[Lit]) -> Result<Lit, Halt> {
        let (mut copier, circuit) = (Copier::default(), &mut self.system.circuit);
        for ((latch, &now), &next) in self.system.latches.iter().zip(from).zip(to) {
            copier.replace(latch.now, now);
            copier.replace(latch.next, next);
        }
        let all = circuit.and_all(conditions.iter().copied());
        let gates = circuit.cone(&[all], |_| true);
        copier.copy_gates(circuit, &gates);
        circuit.spend(gates.len())?;
        Ok(copier.image(all))
    }

    fn require(&mut self, condition: Lit) -> Result<(), Halt> {
        self.system.circuit.spend(0)?;
        Ok(self.paths.assert_within(&self.system.circuit, condition, self.budget)?)
    }

    /// Rules out the last states from which `successor`, a function of that state, is allowed.
    fn rule_out(&mut self, successor: &[Lit]) -> Result<(), Halt> {
        // What remembers the past follows from the rest, so one move serves whatever the past has been.
        let (now, mut successor) = (self.now(), successor.to_vec());
        let (mut copier, circuit) = (Copier::default(), &mut self.system.circuit);
        self.system.latches.iter().zip(&successor).for_each(|(latch, &next)| copier.replace(latch.next, next));
        self.system.updates.iter().for_each(|&(latch, update)| successor[latch] = copier.copy(circuit, update, 0));
        let is_allowed = self.between(&now, &successor, &[self.can_step])?;
        self.require(!is_allowed)
    }

    fn solve(solver: &mut Solver, circuit: &Circuit, assumed: &[Lit], budget: &Budget) -> Result<Option<Model>, Halt> {
        match solver.solve(circuit, assumed, None, budget)? {
            Outcome::Sat(model) => Ok(Some(model)),
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(reason) => Err(reason.into()),
        }
    }

    /// A path that meets the assumption and whose last state has no successor.
    fn stuck_path(&mut self, assumed: Lit) -> Result<Option<Model>, Halt> {
        while let Some(mut path) = Self::solve(&mut self.paths, &self.system.circuit, &[assumed], self.budget)? {
            let System { circuit, latches, .. } = &self.system;
            let mut state: Vec<Lit> = latches.iter().map(|l| l.now.negate_if(!path.value(circuit, l.now))).collect();
            // A move that changes little is allowed in many states.
            latches.iter().zip(&state).for_each(|(l, now)| self.successors.prefer(l.next.negate_if(now.is_negated())));
            state.push(self.can_step);
            let Some(mut step) = Self::solve(&mut self.successors, circuit, &state, self.budget)? else {
                return Ok(Some(path));
            };
            let mut moved = |latch: &Latch| match [latch.now, latch.next].map(|lit| step.value(circuit, lit)) {
                [now, next] if now == next => latch.now,
                [_, next] => Lit::constant(next),
            };
            self.rule_out(&latches.iter().map(&mut moved).collect::<Vec<_>>())?;
        }
        Ok(None)
    }

    /// When an initial state that is a dead end counts as one.
    fn start_counts(&mut self) -> Result<Lit, Halt> {
        let [start, second] = [self.fresh_state(), self.fresh_state()];
        let goes_on = self.between(&start, &second, &[self.system.init, self.system.constraint, self.can_step])?;
        let any_does = Self::solve(&mut self.successors, &self.system.circuit, &[goes_on], self.budget)?.is_some();
        Ok(if any_does { goes_on } else { Lit::TRUE })
    }

    /// Paths grow at their start, so that the moves learnt about the last state serve every length.
    fn shortest_path(&mut self, max_states: usize) -> Result<Option<Vec<Vec<bool>>>, Halt> {
        let mut backwards = vec![self.now()];
        let System { init, symmetry_breaker, constraint, step, .. } = self.system;
        // If no path from anywhere is stuck, no longer one is.
        while self.stuck_path(Lit::TRUE)?.is_some() {
            let first = backwards[backwards.len() - 1].clone();
            let counts = if backwards.len() == 1 { self.start_counts()? } else { Lit::TRUE };
            let starts = self.between(&first, &first, &[init, symmetry_breaker, counts])?;
            if let Some(mut path) = self.stuck_path(starts)? {
                return Ok(Some(
                    backwards.iter().rev().map(|state| path.values(&self.system.circuit, state)).collect(),
                ));
            }
            if backwards.len() >= max_states {
                break;
            }
            let earlier = self.fresh_state();
            let leads_on = self.between(&earlier, &first, &[constraint, step])?;
            self.require(leads_on)?;
            backwards.push(earlier);
        }
        Ok(None)
    }
}
