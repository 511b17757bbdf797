//! One incremental solver, whichever engine is behind it.

use tombac_budget::{Budget, StopReason};

use crate::cadical::Cadical;
use crate::engine::{Answer, Engine, Query};
use crate::portfolio::Portfolio;
use crate::quick::Quick;
use crate::{ExternalError, external};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    #[default]
    Portfolio,
    /// CaDiCaL alone.
    Cadical,
    /// The built-in engine alone.
    Quick,
    /// A program and its arguments. The path of a DIMACS file replaces each `{}`, or else comes last.
    External(Vec<String>),
}

#[derive(Debug, thiserror::Error)]
pub enum SatError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error(transparent)]
    External(#[from] ExternalError),
}

#[derive(Default)]
pub struct Solver {
    backend: Backend,
    variables: usize,
    clauses: Vec<i32>,
    /// The variable that switches the optional clauses on.
    optional: Option<i32>,
    portfolio: Portfolio,
    /// The engine of a backend that has just one.
    only: Option<Box<dyn Engine>>,
}

impl Solver {
    pub fn new(backend: Backend) -> Self {
        Self { backend, ..Self::default() }
    }

    pub fn new_variable(&mut self) -> i32 {
        self.variables += 1;
        self.variables as i32
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of literals in all clauses, counting one more for each clause.
    pub fn size(&self) -> usize {
        self.clauses.len()
    }

    pub fn add_clause(&mut self, literals: &[i32]) {
        debug_assert!(literals.iter().all(|l| (1..=self.variables).contains(&(l.unsigned_abs() as usize))));
        self.clauses.extend_from_slice(literals);
        self.clauses.push(0);
    }

    /// A literal for guarding clauses that do not change whether any query is satisfiable. A model need not obey them.
    pub fn optional_guard(&mut self) -> i32 {
        let guard = self.optional.unwrap_or_else(|| self.new_variable());
        *self.optional.insert(guard)
    }

    /// Makes the optional clauses added so far binding.
    pub fn insist(&mut self) {
        if let Some(guard) = self.optional.take() {
            self.add_clause(&[guard]);
        }
    }

    /// Asks for a literal to be tried first. It is a hint that never changes an answer.
    pub fn prefer(&mut self, literal: i32) {
        self.portfolio.prefer(literal, self.variables);
    }

    /// Writes the header line and the clauses, with the assumptions as unit clauses.
    pub fn write_dimacs(&self, assumptions: &[i32], out: &mut dyn std::io::Write) -> std::io::Result<()> {
        let query =
            Query { variables: self.variables, clauses: &self.clauses, assumptions, conflicts: None, optional: None };
        external::write_dimacs(&query, out)
    }

    /// Decides the clauses under assumptions. Only a limit on `conflicts` can make the answer `Undecided`.
    pub fn solve(&mut self, assumptions: &[i32], conflicts: Option<u64>, budget: &Budget) -> Result<Answer, SatError> {
        budget.check()?;
        if self.backend != Backend::Portfolio {
            self.insist();
        }
        let query = Query {
            variables: self.variables,
            clauses: &self.clauses,
            assumptions,
            conflicts,
            optional: self.optional,
        };
        let answer = match &self.backend {
            Backend::External(words) => external::solve(words, &query, budget)?,
            Backend::Quick => self.only.get_or_insert_with(|| Box::new(Quick::default())).solve(&query, budget),
            Backend::Cadical => self.only.get_or_insert_with(|| Box::new(Cadical::new())).solve(&query, budget),
            Backend::Portfolio => self.portfolio.solve(&query, budget),
        };
        if answer == Answer::Undecided {
            budget.check()?;
        }
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(literal: i32, assignment: u32) -> bool {
        (assignment >> (literal.unsigned_abs() - 1) & 1 == 1) == (literal > 0)
    }

    fn satisfiable(variables: u32, clauses: &[Vec<i32>], assumptions: &[i32]) -> bool {
        (0..1 << variables).any(|bits| {
            assumptions.iter().all(|&l| holds(l, bits)) && clauses.iter().all(|c| c.iter().any(|&l| holds(l, bits)))
        })
    }

    #[test]
    fn incremental_queries_agree_with_brute_force() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..600 {
            let mut solver = Solver::new([Backend::Quick, Backend::Quick, Backend::Cadical][round % 3].clone());
            let variables = random.u32(3..11);
            (0..variables).for_each(|_| _ = solver.new_variable());
            let mut literals = |sizes: std::ops::Range<usize>| -> Vec<i32> {
                (0..random.usize(sizes))
                    .map(|_| random.i32(1..=variables as i32) * [1, -1][random.usize(..2)])
                    .collect()
            };
            let mut clauses = Vec::new();
            for step in 0..12 {
                for _ in 0..3 {
                    clauses.push(literals(if step % 5 == 4 { 1..3 } else { 2..5 }));
                    solver.add_clause(clauses.last().unwrap());
                }
                let assumptions = literals(0..4);
                match solver.solve(&assumptions, None, &Budget::default()).unwrap() {
                    Answer::Sat(model) => {
                        let is_true = |&l: &i32| model[l.unsigned_abs() as usize] == (l > 0);
                        assert!(assumptions.iter().all(is_true) && clauses.iter().all(|c| c.iter().any(is_true)));
                    }
                    Answer::Unsat(core) => {
                        assert!(core.iter().all(|literal| assumptions.contains(literal)));
                        assert!(!satisfiable(variables, &clauses, &core));
                    }
                    Answer::Undecided => panic!("no limit was set"),
                }
            }
        }
    }

    /// Large enough for restarts, clause deletion and the hand-over to CaDiCaL.
    #[test]
    fn engines_agree_on_hard_random_formulas() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut verdicts = [0, 0];
        for _ in 0..12 {
            let mut solvers = [Backend::Quick, Backend::Cadical, Backend::Portfolio].map(Solver::new);
            let clauses: Vec<[i32; 3]> =
                (0..850).map(|_| [0; 3].map(|_| random.i32(1..=200) * [1, -1][random.usize(..2)])).collect();
            let budget = Budget::default().with_spare_cores(tombac_budget::SpareCores::new(1));
            let answers = solvers.each_mut().map(|solver| {
                (0..200).for_each(|_| _ = solver.new_variable());
                clauses.iter().for_each(|clause| solver.add_clause(clause));
                let Answer::Sat(model) = solver.solve(&[], None, &budget).unwrap() else { return false };
                assert!(clauses.iter().all(|c| c.iter().any(|&l| model[l.unsigned_abs() as usize] == (l > 0))));
                true
            });
            assert_eq!(answers, [answers[0]; 3]);
            verdicts[usize::from(answers[0])] += 1;
        }
        assert!(verdicts[0] > 0 && verdicts[1] > 0);
    }
}
