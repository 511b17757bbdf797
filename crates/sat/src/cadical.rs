//! CaDiCaL, for problems that need real search.

use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use tombac_budget::{Budget, StopReason};

use crate::engine::{Engine, Loader, OUT_OF_CONFLICTS, Outcome, Query};

/// What CaDiCaL allocates for a variable before it has any clause.
const BYTES_PER_VARIABLE: u64 = 250;
const VARIABLES_PER_POLL: usize = 1 << 18;
/// CaDiCaL's count of its work can be read only between calls, so under a limit on work no call is longer than this.
const CONFLICTS_PER_CHARGE: u64 = 1000;
/// A tick is CaDiCaL's estimate of one cache line read during propagation.
const TICKS_PER_UNIT: u64 = 1;

pub(crate) struct Cadical {
    solver: CaDiCal,
    variables: usize,
    loader: Loader,
}

// SAFETY: a CaDiCaL solver has no thread-local state, and the wrapper's reference counts are private to it, so the
// whole may move to another thread. The only callbacks are a `Budget`, which is `Send`, and the tracer of a solver that
// `solve_with_proof` makes and drops on one thread.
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
        Self { solver, variables: 0, loader: Loader::default() }
    }

    /// Tells the tracer of every clause, with the antecedents of those that are derived.
    pub fn traced(tracer: impl ProofTracer + 'static) -> Self {
        let mut cadical = Self::new();
        // Bounded variable addition is the one technique whose steps do not follow by unit propagation.
        assert!(cadical.solver.set("factor", 0), "CaDiCaL has the option");
        cadical.solver.connect_proof_tracer1(tracer, true, false);
        cadical
    }

    fn load(&mut self, query: &Query, budget: &Budget) -> Result<(), StopReason> {
        while self.variables < query.variables {
            budget.check_room_for((query.variables - self.variables) as u64 * BYTES_PER_VARIABLE)?;
            self.variables = query.variables.min(self.variables + VARIABLES_PER_POLL);
            self.solver.resize(self.variables as i32);
        }
        self.loader.load(query, budget, |clause| clause.iter().chain(&[0]).for_each(|&lit| self.solver.add(lit)))?;
        if let Some(guard) = query.optional {
            self.solver.clause1(guard);
        }
        Ok(())
    }

    fn work_done(&self) -> u64 {
        self.solver.get_statistic_value("ticks").unsigned_abs() / TICKS_PER_UNIT
    }

    fn search(&mut self, query: &Query, conflicts: Option<u64>, budget: &Budget) -> Outcome {
        query.assumptions.iter().for_each(|&literal| self.solver.assume(literal));
        if let Some(conflicts) = conflicts {
            self.solver.limit("conflicts", conflicts.try_into().unwrap_or(i32::MAX));
        }
        let before = self.work_done();
        let status = self.solver.solve();
        budget.charge(self.work_done() - before + query.variables as u64);
        match status {
            Status::SATISFIABLE => {
                Outcome::Sat((0..=query.variables as i32).map(|v| v > 0 && self.solver.val(v) > 0).collect())
            }
            Status::UNSATISFIABLE => Outcome::Unsat(
                query.assumptions.iter().copied().filter(|&literal| self.solver.failed(literal)).collect(),
            ),
            Status::UNKNOWN => OUT_OF_CONFLICTS,
        }
    }
}

impl Engine for Cadical {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Result<Outcome, StopReason> {
        self.load(query, budget)?;
        self.solver.connect_terminator(StopWhenSpent(budget.clone()));
        let longest_call = budget.limits_work().then_some(CONFLICTS_PER_CHARGE);
        let mut left = query.conflicts;
        loop {
            let conflicts = left.into_iter().chain(longest_call).min();
            let answer = self.search(query, conflicts, budget);
            if answer != OUT_OF_CONFLICTS {
                return Ok(answer);
            }
            budget.check()?;
            let used = conflicts.ok_or(StopReason::GaveUp)?;
            left = left.map(|left| left - used);
            if left == Some(0) {
                return Ok(OUT_OF_CONFLICTS);
            }
        }
    }
}
