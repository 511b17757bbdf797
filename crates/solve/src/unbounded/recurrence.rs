//! The steps that a fair path can take for ever.
//!
//! A *wall* is a set of states that no such step leaves. A path crosses it at most once, so from some time on each step
//! stays on one side. If no step inside meets some condition of justice, a fair path ends up outside.
//! Each wall narrows the steps, which may make further sets into walls.

use std::collections::VecDeque;

use tombac_budget::{Budget, StopReason};
use tombac_circuit::Lit;

use super::cube::{Cube, LatchLit, negated};
use super::encoding::Encoding;
use super::machine::{Machine, outside_gate};
use super::proof::Wall;

pub(super) struct Recurrence {
    /// From some time on, every step of a fair path meets it.
    pub step: Lit,
    pub walls: Vec<Wall>,
    /// Has `step` asserted, but for the `unasserted` parts.
    solver: Encoding,
    unasserted: Vec<Lit>,
    justice: Vec<i32>,
    /// Sets of states that may be walls, each given by the cubes outside it.
    candidates: VecDeque<Vec<Cube>>,
    /// For each latch, whether `step` keeps its value, and whether it also fixes that value.
    is_stable: Vec<bool>,
    is_fixed: Vec<bool>,
    /// The number of walls at which the latches are next examined.
    latches_due: usize,
}

impl Recurrence {
    pub fn new(machine: &Machine, examines_latches: bool, budget: &Budget) -> Result<Self, StopReason> {
        let mut solver = Encoding::new(machine, budget)?;
        Ok(Self {
            step: machine.step,
            walls: Vec::new(),
            justice: solver.literals(&machine.circuit, &machine.justice, budget)?,
            solver,
            unasserted: vec![machine.step],
            candidates: VecDeque::new(),
            is_stable: (0..machine.now.len()).map(|latch| machine.is_frozen(latch)).collect(),
            is_fixed: vec![false; machine.now.len()],
            latches_due: if examines_latches { 0 } else { usize::MAX },
        })
    }

    pub fn propose(&mut self, candidates: Vec<Vec<Cube>>) {
        self.candidates.extend(candidates);
    }

    /// Makes walls of the candidates that are walls, and from time to time of single latches.
    pub fn update(&mut self, machine: &mut Machine, budget: &Budget) -> Result<(), StopReason> {
        while let Some(outside) = self.candidates.front().cloned() {
            self.examine(machine, &outside, budget)?;
            self.candidates.pop_front();
        }
        if self.walls.len() >= self.latches_due {
            while self.find_monotone_latches(machine, budget)? | self.find_fixed_latches(machine, budget)? {}
            self.latches_due = self.walls.len() + 1 + self.walls.len() / 8;
        }
        Ok(())
    }

    fn has_step(&mut self, machine: &Machine, assumptions: &[i32], budget: &Budget) -> Result<bool, StopReason> {
        while let Some(&part) = self.unasserted.last() {
            self.solver.assert(&machine.circuit, part, budget)?;
            self.unasserted.pop();
        }
        self.solver.sat.solve(assumptions, None, budget)
    }

    fn examine(&mut self, machine: &mut Machine, outside: &[Cube], budget: &Budget) -> Result<(), StopReason> {
        let [now, next] =
            [&machine.now, &machine.next].map(|inputs| outside_gate(&mut machine.circuit, inputs, outside));
        let mut literal = |gate| self.solver.literal(&machine.circuit, gate, budget);
        let (is_in, is_out, stays_in, goes_out) = (literal(now)?, literal(!now)?, literal(next)?, literal(!next)?);
        if !self.has_step(machine, &[stays_in], budget)? || self.has_step(machine, &[is_in, goes_out], budget)? {
            return Ok(());
        }
        for justice in 0..self.justice.len() {
            if !self.has_step(machine, &[is_in, self.justice[justice]], budget)? {
                self.add(machine, outside, Some(justice));
                return Ok(());
            }
        }
        if self.has_step(machine, &[is_out, stays_in], budget)? {
            self.add(machine, outside, None);
        }
        Ok(())
    }

    fn add(&mut self, machine: &mut Machine, outside: &[Cube], unmet_justice: Option<usize>) {
        let circuit = &mut machine.circuit;
        let [now, next] = [&machine.now, &machine.next].map(|inputs| outside_gate(circuit, inputs, outside));
        let narrowed = if unmet_justice.is_some() { circuit.and(!now, !next) } else { circuit.iff(now, next) };
        self.step = circuit.and(self.step, narrowed);
        self.unasserted.push(narrowed);
        self.walls.push(Wall { inside: outside.iter().map(|cube| negated(cube)).collect(), unmet_justice });
    }

    /// A latch that changes in one direction only is a wall (Claessen and Sörensson's stabilising constraints).
    fn find_monotone_latches(&mut self, machine: &mut Machine, budget: &Budget) -> Result<bool, StopReason> {
        let (walls, latches) = (self.walls.len(), machine.now.len());
        let mut can_leave = vec![[false; 2]; latches];
        for held in (0..latches).flat_map(|latch| [true, false].map(|value| LatchLit::new(latch, value))) {
            if self.is_stable[held.latch()] || can_leave[held.latch()][usize::from(held.value())] {
                continue;
            }
            if self.has_step(machine, &[self.solver.now(held), self.solver.next(!held)], budget)? {
                let (from, to) = (self.solver.state(), self.solver.next_state());
                (0..latches).for_each(|latch| can_leave[latch][usize::from(from[latch])] |= from[latch] != to[latch]);
            } else {
                self.add(machine, &[vec![!held]], None);
                self.is_stable[held.latch()] = true;
            }
        }
        Ok(self.walls.len() > walls)
    }

    /// A stable latch is fixed if one of its values rules out a condition of justice.
    fn find_fixed_latches(&mut self, machine: &mut Machine, budget: &Budget) -> Result<bool, StopReason> {
        let (walls, latches) = (self.walls.len(), machine.now.len());
        for justice in 0..self.justice.len() {
            let mut is_fair = vec![[false; 2]; latches];
            for held in (0..latches).flat_map(|latch| [true, false].map(|value| LatchLit::new(latch, value))) {
                let latch = held.latch();
                if !self.is_stable[latch] || self.is_fixed[latch] || is_fair[latch][usize::from(held.value())] {
                    continue;
                }
                if self.has_step(machine, &[self.justice[justice], self.solver.now(held)], budget)? {
                    let state = self.solver.state();
                    (0..latches).for_each(|latch| is_fair[latch][usize::from(state[latch])] = true);
                } else {
                    self.add(machine, &[vec![!held]], Some(justice));
                    self.is_fixed[latch] = true;
                }
            }
        }
        Ok(self.walls.len() > walls)
    }
}
