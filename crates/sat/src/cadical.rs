//! CaDiCaL, for problems that need real search.

use cadical_sys::{CaDiCal, Status, Terminator};
use tombac_budget::Budget;

use crate::engine::{Answer, Engine, Query};

pub(crate) struct Cadical {
    solver: CaDiCal,
    read: usize,
}

// SAFETY: a CaDiCaL solver has no thread-local state, and the wrapper's reference counts are private to it, so the
// whole may move to another thread. The only callback attached is a `Budget`, which is `Send`.
#[allow(unsafe_code)]
unsafe impl Send for Cadical {}

struct StopWhenSpent(Budget);

impl Terminator for StopWhenSpent {
    fn terminated(&mut self) -> bool {
        self.0.is_spent()
    }
}

impl Cadical {
    pub fn new() -> Self {
        let mut solver = CaDiCal::new();
        // Relations are mostly sparse, and small instances are the easiest to read.
        solver.set("phase", 0);
        Self { solver, read: 0 }
    }
}

impl Engine for Cadical {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Answer {
        self.solver.resize(query.variables as i32);
        for (count, clause) in query.clauses[self.read..].split_inclusive(|&literal| literal == 0).enumerate() {
            if count % 4096 == 4095 && budget.is_spent() {
                return Answer::Undecided;
            }
            clause.iter().for_each(|&literal| self.solver.add(literal));
            self.read += clause.len();
        }
        if let Some(guard) = query.optional {
            self.solver.clause1(guard);
        }
        query.assumptions.iter().for_each(|&literal| self.solver.assume(literal));
        if let Some(conflicts) = query.conflicts {
            self.solver.limit("conflicts", conflicts.try_into().unwrap_or(i32::MAX));
        }
        self.solver.connect_terminator(StopWhenSpent(budget.clone()));
        match self.solver.solve() {
            Status::SATISFIABLE => {
                Answer::Sat((0..=query.variables as i32).map(|v| v > 0 && self.solver.val(v) > 0).collect())
            }
            Status::UNSATISFIABLE => Answer::Unsat(
                query.assumptions.iter().copied().filter(|&literal| self.solver.failed(literal)).collect(),
            ),
            Status::UNKNOWN => Answer::Undecided,
        }
    }
}
