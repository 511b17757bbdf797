//! One incremental solver, whichever engine is behind it.

use tombac_budget::Budget;

use crate::cadical::Cadical;
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Outcome, Query, Retractable, split};
use crate::portfolio::Portfolio;
use crate::{ExternalError, external};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    #[default]
    Portfolio,
    /// CaDiCaL alone.
    Cadical,
    /// The built-in engine alone.
    Cdcl,
    /// A program and its arguments. The path of a DIMACS file replaces each `{}`, or else comes last.
    External(Vec<String>),
}

#[derive(Default)]
pub struct Solver {
    backend: Backend,
    variables: usize,
    /// The permanent clauses, each ended by 0.
    clauses: Vec<i32>,
    retractable: Option<Retractable>,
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

    /// A portfolio that races its engines after this many conflicts, so that small formulas reach them all.
    #[cfg(test)]
    pub(crate) fn racing_after(conflicts: u64) -> Self {
        Self { portfolio: Portfolio::with_first_turn(conflicts), ..Self::default() }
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

    /// Adds a clause that holds until [`Self::retract`].
    pub fn add_retractable_clause(&mut self, literals: &[i32]) {
        let group = self.retractable.take();
        let mut group = group.unwrap_or_else(|| Retractable { guard: self.new_variable(), clauses: Vec::new() });
        group.clauses.extend(literals.iter().chain(&[-group.guard, 0]));
        self.retractable = Some(group);
    }

    /// Takes back every retractable clause. The engines free them, and whatever was learnt from them.
    pub fn retract(&mut self) {
        if let Some(group) = self.retractable.take() {
            self.add_clause(&[-group.guard]);
        }
    }

    /// A literal for guarding clauses that do not change whether any query is satisfiable. A model need not obey them.
    pub fn optional_guard(&mut self) -> i32 {
        let guard = self.optional.unwrap_or_else(|| self.new_variable());
        *self.optional.insert(guard)
    }

    /// Makes the optional clauses added so far binding.
    pub fn enforce_optional(&mut self) {
        if let Some(guard) = self.optional.take() {
            self.add_clause(&[guard]);
        }
    }

    /// Asks for a literal to be tried first. It is a hint that never changes an answer.
    pub fn prefer(&mut self, literal: i32) {
        self.portfolio.prefer(literal, self.variables);
    }

    /// The permanent clauses.
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        split(&self.clauses)
    }

    /// The permanent clauses added since [`Self::size`] was `size`.
    pub fn clauses_since(&self, size: usize) -> impl Iterator<Item = &[i32]> {
        split(&self.clauses[size..])
    }

    /// Decides the clauses under assumptions. Reaching the limit on `conflicts` is a stop for lack of work that leaves
    /// the budget as it is. An outside solver has no such limit.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Outcome, ExternalError> {
        if let Some(reason) = budget.stop_reason() {
            return Ok(Outcome::Unknown(reason));
        }
        if self.backend != Backend::Portfolio {
            self.enforce_optional();
        }
        let guard = self.retractable.as_ref().map(|group| group.guard);
        let guarded = guard.map(|guard| [&[guard], assumptions].concat());
        let query = Query {
            variables: self.variables,
            permanent: &self.clauses,
            retractable: self.retractable.as_ref(),
            assumptions: guarded.as_deref().unwrap_or(assumptions),
            conflicts,
            optional: self.optional,
        };
        let solved = match &self.backend {
            Backend::External(words) => Ok(external::solve(words, &query, budget)?),
            Backend::Cdcl => self.only.get_or_insert_with(|| Box::new(Cdcl::default())).solve(&query, budget),
            Backend::Cadical => self.only.get_or_insert_with(|| Box::new(Cadical::new())).solve(&query, budget),
            Backend::Portfolio => self.portfolio.solve(&query, budget),
        };
        let mut outcome = solved.unwrap_or_else(Outcome::Unknown);
        if let Outcome::Unsat(core) = &mut outcome {
            core.retain(|&literal| Some(literal) != guard);
        }
        Ok(outcome)
    }
}
