//! A small conflict-driven solver that is cheap to load and to call again.
//!
//! It has the textbook parts: two watched literals, first-UIP learning with minimisation, activity-ordered decisions
//! with saved phases, restarts and deletion by glue. It never rewrites the problem, which is what makes it quick on
//! easy queries and slow on hard ones.

mod analyze;
mod clauses;
mod order;
mod propagate;
mod search;
mod vivify;

use tombac_budget::Budget;

use clauses::{Clauses, Watch};
use order::Order;

use crate::engine::{Answer, Engine, Query};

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
pub(crate) struct Quick {
    read: usize,
    contradictory: bool,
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
    /// The phases of the longest trail without a conflict lately, and its length.
    target: Vec<Option<bool>>,
    target_length: usize,
    order: Order,
    analysis: analyze::Scratch,
    schedule: search::Schedule,
}

impl Quick {
    pub fn with_calm_spells() -> Self {
        let mut engine = Self::default();
        engine.schedule.takes_calm_spells = true;
        engine
    }

    pub fn prefer(&mut self, literal: i32, variables: usize) {
        self.backtrack(0);
        self.grow(variables);
        self.phases[literal.unsigned_abs() as usize] = literal > 0;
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
            self.order.offer(variable(literal));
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

impl Engine for Quick {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Answer {
        self.backtrack(0);
        self.grow(query.variables);
        let mut scratch = Vec::new();
        for (count, clause) in query.clauses[self.read..].split_inclusive(|&literal| literal == 0).enumerate() {
            if count % 16384 == 16383 && budget.is_spent() {
                return Answer::Undecided;
            }
            self.add(&clause[..clause.len() - 1], &mut scratch);
            self.read += clause.len();
        }
        let assumptions: Vec<Literal> =
            query.optional.iter().chain(query.assumptions).map(|&literal| from_dimacs(literal)).collect();
        let mut answer = self.search(&assumptions, query.conflicts.unwrap_or(u64::MAX), budget);
        if let Answer::Unsat(core) = &mut answer {
            core.retain(|&literal| Some(literal) != query.optional);
        }
        answer
    }
}
