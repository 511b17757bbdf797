//! A small solver by conflict-driven clause learning (CDCL), which is cheap to load and to call again.
//!
//! It has the textbook parts: two watched literals, first-UIP learning with minimisation, activity-ordered decisions
//! with saved phases, restarts and deletion by glue. It never rewrites the problem, which is what makes it quick on
//! easy queries and slow on hard ones.

mod analyze;
mod clauses;
mod incremental;
mod order;
mod propagate;
mod search;
mod vivify;

use tombac_budget::{Budget, StopReason};

use clauses::{Clauses, Watch};
pub use incremental::Incremental;
use order::Order;

use crate::engine::{Engine, Loader, Outcome, Query};

const BYTES_PER_VARIABLE: u64 = 80;
const VARIABLES_PER_POLL: usize = 1 << 17;
/// A tick is one visit to a watch. Propagating a literal counts as several more.
const TICKS_PER_UNIT: u64 = 3;
const TICKS_PER_PROPAGATION: u64 = 4;
const TICKS_PER_POLL: u64 = 1 << 13;

/// Twice the variable's number, plus one if negated.
type Literal = u32;

fn from_dimacs(literal: i32) -> Literal {
    literal.unsigned_abs() << 1 | u32::from(literal < 0)
}

fn to_dimacs(literal: Literal) -> i32 {
    (literal >> 1) as i32 * if literal & 1 == 0 { 1 } else { -1 }
}

fn variable(literal: Literal) -> usize {
    (literal >> 1) as usize
}

/// Why a literal is true.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Reason {
    #[default]
    Decision,
    /// A binary clause, whose other literal is this false one.
    Binary(Literal),
    /// A stored clause, whose first literal is the true one.
    Clause(u32),
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    level: u32,
    reason: Reason,
}

#[derive(Default)]
pub(crate) struct Cdcl {
    loader: Loader,
    contradictory: bool,
    /// Whether retracted clauses are still stored and watched.
    has_garbage: bool,
    clauses: Clauses,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// For each literal: 1 true, -1 false, 0 open.
    values: Vec<i8>,
    assignments: Vec<Assignment>,
    phases: Vec<bool>,
    trail: Vec<Literal>,
    /// Where each decision level starts on the trail.
    levels: Vec<usize>,
    propagated: usize,
    propagations: u64,
    /// The work that the budget has not been charged for yet.
    ticks: u64,
    /// Target phases: those of the longest trail without a conflict since the last reduction, and its length.
    target: Vec<Option<bool>>,
    target_length: usize,
    order: Order,
    analysis: analyze::Scratch,
    schedule: search::Schedule,
}

impl Cdcl {
    pub fn with_stable_mode() -> Self {
        let mut engine = Self::default();
        engine.schedule.alternates_modes = true;
        engine
    }

    pub fn prefer(&mut self, literal: i32, variables: usize) {
        self.backtrack(0);
        self.grow(variables);
        self.phases[literal.unsigned_abs() as usize] = literal > 0;
    }

    /// Charges the budget and polls it, once enough work has been done since the last time.
    fn poll(&mut self, budget: &Budget) -> Result<(), StopReason> {
        if self.ticks < TICKS_PER_POLL {
            Ok(())
        } else {
            budget.spend(std::mem::take(&mut self.ticks) / TICKS_PER_UNIT)
        }
    }

    fn value(&self, literal: Literal) -> i8 {
        self.values[literal as usize]
    }

    fn assign(&mut self, literal: Literal, reason: Reason) {
        self.values[literal as usize] = 1;
        self.values[literal as usize ^ 1] = -1;
        self.assignments[variable(literal)] = Assignment { level: self.levels.len() as u32, reason };
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..).rev() {
            self.values[literal as usize] = 0;
            self.values[literal as usize ^ 1] = 0;
            self.phases[variable(literal)] = literal & 1 == 0;
            self.order.reinsert(variable(literal));
        }
        self.levels.truncate(level);
        self.propagated = start;
    }

    fn grow(&mut self, variables: usize) {
        let slots = variables + 1;
        self.watches.resize_with(2 * slots, Vec::new);
        self.values.resize(2 * slots, 0);
        self.assignments.resize(slots, Assignment::default());
        self.phases.resize(slots, false);
        self.target.resize(slots, None);
        self.analysis.grow(slots);
        self.order.grow(slots);
    }

    /// Adds a clause of the problem, simplified by what is known at level 0.
    fn add(&mut self, dimacs: &[i32], clause: &mut Vec<Literal>) {
        clause.clear();
        for literal in dimacs.iter().map(|&literal| from_dimacs(literal)) {
            match self.value(literal) {
                0 => clause.push(literal),
                1 => return,
                _ => {}
            }
        }
        clause.sort_unstable_by(|a, b| b.cmp(a));
        clause.dedup();
        match clause[..] {
            [] => self.contradictory = true,
            [unit] => self.assign(unit, Reason::Decision),
            _ if clause.windows(2).any(|pair| pair[0] ^ 1 == pair[1]) => {}
            _ => _ = self.attach(clause, None),
        }
    }
}

impl Engine for Cdcl {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Result<Outcome, StopReason> {
        self.backtrack(0);
        budget.check_room_for(query.variables.saturating_sub(self.phases.len()) as u64 * BYTES_PER_VARIABLE)?;
        while self.phases.len() + VARIABLES_PER_POLL < query.variables {
            self.watches.reserve(2 * (query.variables + 1) - self.watches.len());
            self.grow(self.phases.len() + VARIABLES_PER_POLL);
            budget.spend(VARIABLES_PER_POLL as u64)?;
        }
        self.grow(query.variables);
        self.has_garbage |= self.loader.has_retracted(query);
        let (mut loader, mut scratch) = (self.loader, Vec::new());
        let loaded = loader.load(query, budget, |clause| self.add(clause, &mut scratch));
        self.loader = loader;
        loaded?;

        let assumptions: Vec<Literal> =
            query.optional.iter().chain(query.assumptions).map(|&literal| from_dimacs(literal)).collect();
        let mut answer = self.search(&assumptions, query.conflicts.unwrap_or(u64::MAX), budget)?;
        budget.charge(std::mem::take(&mut self.ticks) / TICKS_PER_UNIT);
        if let Outcome::Unsat(core) = &mut answer {
            core.retain(|&literal| Some(literal) != query.optional);
        }
        Ok(answer)
    }
}
