//! A machine's gates as clauses in one solver for small queries.

use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Lit, Solver};
use tombac_sat::Incremental;

use super::cube::{Cube, LatchLit, State};
use super::machine::Machine;

/// The present state always meets the constraint. Anything else, the step too, is up to a query's assumptions.
pub(super) struct Encoding {
    pub sat: Incremental,
    /// Only writes clauses, of which those before `copied` are in `sat`.
    writer: Solver,
    copied: usize,
    /// The variable in `sat` for each of the writer's.
    variables: Vec<i32>,
    now: Vec<i32>,
    next: Vec<i32>,
}

impl Encoding {
    pub fn new(machine: &Machine, budget: &Budget) -> Result<Self, StopReason> {
        let mut encoding = Self::of_one_state(machine, budget)?;
        encoding.next = encoding.literals(&machine.circuit, &machine.next, budget)?;
        Ok(encoding)
    }

    /// For queries that do not mention the next state.
    pub fn of_one_state(machine: &Machine, budget: &Budget) -> Result<Self, StopReason> {
        let (sat, writer) = Default::default();
        let mut encoding = Self { sat, writer, copied: 0, variables: vec![0], now: Vec::new(), next: Vec::new() };
        encoding.now = encoding.literals(&machine.circuit, &machine.now, budget)?;
        encoding.assert(&machine.circuit, machine.constraint, budget)?;
        Ok(encoding)
    }

    pub fn assert(&mut self, circuit: &Circuit, lit: Lit, budget: &Budget) -> Result<(), StopReason> {
        self.writer.assert_within(circuit, lit, budget)?;
        self.copy_clauses();
        Ok(())
    }

    /// A literal that implies the gate. Its negation implies nothing.
    pub fn literal(&mut self, circuit: &Circuit, lit: Lit, budget: &Budget) -> Result<i32, StopReason> {
        let literal = self.writer.encode_within(circuit, lit, budget)?;
        self.copy_clauses();
        Ok(self.own(literal))
    }

    pub fn literals(&mut self, circuit: &Circuit, lits: &[Lit], budget: &Budget) -> Result<Vec<i32>, StopReason> {
        lits.iter().map(|&lit| self.literal(circuit, lit, budget)).collect()
    }

    fn own(&self, literal: i32) -> i32 {
        self.variables[literal.unsigned_abs() as usize] * literal.signum()
    }

    fn copy_clauses(&mut self) {
        let written = self.writer.sat();
        self.variables.resize_with(written.variables() + 1, || self.sat.new_variable());
        let mut own = Vec::new();
        for clause in written.clauses_since(std::mem::replace(&mut self.copied, written.size())) {
            own.clear();
            own.extend(clause.iter().map(|&literal| self.own(literal)));
            self.sat.add_clause(&own);
        }
    }

    pub fn now(&self, literal: LatchLit) -> i32 {
        if literal.value() { self.now[literal.latch()] } else { -self.now[literal.latch()] }
    }

    pub fn next(&self, literal: LatchLit) -> i32 {
        if literal.value() { self.next[literal.latch()] } else { -self.next[literal.latch()] }
    }

    /// While `guard` holds, the present state is in none of the cubes.
    pub fn exclude(&mut self, guard: i32, cubes: &[Cube]) {
        let mut clause = Vec::new();
        for cube in cubes {
            clause.clear();
            clause.extend(cube.iter().map(|&literal| -self.now(literal)).chain([-guard]));
            self.sat.add_clause(&clause);
        }
    }

    pub fn is_in_core(&self, literal: i32) -> bool {
        self.sat.core().binary_search(&literal).is_ok()
    }

    /// The present state in the last model.
    pub fn state(&self) -> State {
        self.now.iter().map(|&variable| self.sat.is_true(variable)).collect()
    }

    pub fn next_state(&self) -> State {
        self.next.iter().map(|&variable| self.sat.is_true(variable)).collect()
    }
}
