//! Vivification, which shortens good learnt clauses (Luo, Li, Xiao, Manyà and Lü).
//!
//! Assume a clause's literals false one by one. If propagation fails early, or makes a later literal true, only the
//! assumptions responsible are needed. A literal that it makes false is not needed at all.

use tombac_budget::Budget;

use super::{Cdcl, Literal, Reason, variable};

impl Cdcl {
    /// Must run at level 0, and be followed by [`Self::reduce`]. Stops after about `effort` propagations, or
    /// when the budget ends.
    pub(super) fn vivify(&mut self, effort: u64, budget: &Budget) {
        let (phases, limit) = (self.phases.clone(), self.propagations + effort);
        for clause in self.clauses.take_unvivified() {
            if self.propagations > limit || self.contradictory || self.poll(budget).is_err() {
                break;
            }
            let mut literals = self.clauses.literals(clause).to_vec();
            if literals.iter().any(|&literal| self.value(literal) > 0) {
                continue;
            }
            literals.sort_by(|&a, &b| self.order.activity(variable(b)).total_cmp(&self.order.activity(variable(a))));
            let needed = self.needed_literals(&literals);
            self.backtrack(0);
            match needed[..] {
                _ if needed.len() >= literals.len() => {}
                [] => self.contradictory = true,
                [unit] => {
                    self.assign(unit, Reason::Decision);
                    self.contradictory = self.propagate().is_some();
                }
                _ => self.replace(clause, &needed),
            }
        }
        self.phases = phases;
    }

    fn needed_literals(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let negated = |decisions: Vec<Literal>| decisions.into_iter().map(|decision| decision ^ 1);
        for &literal in literals {
            if self.value(literal) > 0 {
                return negated(self.decisions_behind((literal, Reason::Decision))).chain([literal]).collect();
            }
            if self.value(literal) == 0 {
                self.levels.push(self.trail.len());
                self.assign(literal ^ 1, Reason::Decision);
                if let Some(conflict) = self.propagate() {
                    return negated(self.decisions_behind(conflict)).collect();
                }
            }
        }
        literals.to_vec()
    }
}
