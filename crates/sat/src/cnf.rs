//! A formula that no longer changes, as a proof speaks of it.

use std::io::{self, Write};

use tombac_budget::{Budget, Meter, StopReason};

use crate::engine::{Query, split};

/// No clause is empty, repeats a literal or holds one with its negation, since checkers differ on what those mean.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    variables: usize,
    clauses: usize,
    /// Each clause is ended by 0.
    literals: Vec<i32>,
}

impl Cnf {
    /// An empty clause becomes the two units of a new variable.
    pub fn new<'a>(
        variables: usize,
        clauses: impl IntoIterator<Item = &'a [i32]>,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        let (mut cnf, mut meter) = (Self { variables, ..Self::default() }, Meter::new(budget));
        // For each variable: its literal in the clause being read, or 0.
        let mut seen = vec![0; variables + 1];
        let mut has_empty_clause = false;
        for clause in clauses {
            let (start, mut is_tautology) = (cnf.literals.len(), false);
            for &literal in clause {
                match std::mem::replace(&mut seen[literal.unsigned_abs() as usize], literal) {
                    0 => cnf.literals.push(literal),
                    earlier => is_tautology |= earlier != literal,
                }
            }
            clause.iter().for_each(|literal| seen[literal.unsigned_abs() as usize] = 0);
            has_empty_clause |= clause.is_empty();
            if is_tautology || clause.is_empty() {
                cnf.literals.truncate(start);
            } else {
                cnf.literals.push(0);
                cnf.clauses += 1;
            }
            meter.spend(1 + clause.len())?;
        }
        if has_empty_clause {
            cnf.variables += 1;
            cnf.clauses += 2;
            cnf.literals.extend([cnf.variables as i32, 0, -(cnf.variables as i32), 0]);
        }
        Ok(cnf)
    }

    pub fn clause_count(&self) -> usize {
        self.clauses
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        split(&self.literals)
    }

    /// A stop is an error that wraps its reason.
    pub fn write_dimacs(&self, budget: &Budget, out: &mut dyn Write) -> io::Result<()> {
        self.query().write_dimacs(budget, out)
    }

    pub(crate) fn query(&self) -> Query<'_> {
        let (variables, permanent) = (self.variables, &self.literals[..]);
        Query { variables, permanent, retractable: None, assumptions: &[], conflicts: None, optional: None }
    }
}
