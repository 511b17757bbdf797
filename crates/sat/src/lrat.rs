//! Refuting a formula with CaDiCaL, and passing on each step of the proof as it is made.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::ProofTracer;
use tombac_budget::Budget;

use crate::cadical::Cadical;
use crate::engine::Engine;
use crate::{Cnf, Outcome};

/// Takes the steps of an LRAT proof. The formula's clauses have the numbers from 1, and derived ones ascend from there.
///
/// The calls come from C++, through which a panic cannot unwind. To end the search, cancel its budget.
pub trait ProofSink: 'static {
    /// With the literals of `clause` false, each of `hints` in turn is a unit clause, and the last is false.
    fn derive(&mut self, id: i64, clause: &[i32], hints: &[i64]);

    fn delete(&mut self, id: i64);
}

/// Decides `cnf`. If it is unsatisfiable, the sink has been given a proof that ends in the empty clause.
pub fn solve_with_proof<Sink: ProofSink>(cnf: &Cnf, sink: Rc<RefCell<Sink>>, budget: &Budget) -> Outcome {
    let clauses = cnf.clause_count() as i64;
    let tracer = Renumbering { sink, clauses, originals: 0, derived: 0, early_ids: vec![0], hints: Vec::new() };
    Cadical::traced(tracer).solve(&cnf.query(), budget).unwrap_or_else(Outcome::Unknown)
}

/// CaDiCaL simplifies each clause as it is added, and numbers the results among the formula's clauses. LRAT wants those
/// first. Once all are added the two numberings agree.
struct Renumbering<Sink> {
    sink: Rc<RefCell<Sink>>,
    clauses: i64,
    originals: i64,
    derived: i64,
    /// By CaDiCaL's number: LRAT's, up to the formula's last clause.
    early_ids: Vec<i64>,
    hints: Vec<i64>,
}

impl<Sink> Renumbering<Sink> {
    fn renumbered(&self, id: i64) -> i64 {
        self.early_ids.get(id as usize).copied().unwrap_or(id)
    }

    fn number_early(&mut self, id: i64, number: i64) {
        self.early_ids.resize(self.early_ids.len().max(id as usize + 1), 0);
        self.early_ids[id as usize] = number;
    }
}

impl<Sink: ProofSink> ProofTracer for Renumbering<Sink> {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], is_restored: bool) {
        if !is_restored {
            self.originals += 1;
            self.number_early(id, self.originals);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        if self.originals < self.clauses {
            self.derived += 1;
            self.number_early(id, self.clauses + self.derived);
        }
        let mut hints = std::mem::take(&mut self.hints);
        hints.clear();
        hints.extend(antecedents.iter().map(|&antecedent| self.renumbered(antecedent)));
        self.sink.borrow_mut().derive(self.renumbered(id), clause, &hints);
        self.hints = hints;
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.sink.borrow_mut().delete(self.renumbered(id));
    }

    // The rest is for incremental solving and for other formats.
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
