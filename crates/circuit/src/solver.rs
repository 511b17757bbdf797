//! Clauses for a circuit, fed to one incremental SAT solver.
//!
//! A gate gets clauses when it is first needed, and only for the direction needed (Plaisted and Greenbaum). A gate
//! with one reader gets no variable: its clauses are written into its reader's.

use smallvec::SmallVec;
use tombac_budget::{Budget, Meter, StopReason};
use tombac_sat::{Backend, ExternalError};

use crate::{Circuit, Gate, Lit, Model};

/// Writing a conjunction into a clause repeats the clause's other literals, so there may be only this many.
const REPEATED_LITERALS: usize = 3;
const INLINE_DEPTH: u32 = 24;

pub type Outcome = tombac_budget::Outcome<Model, Vec<Lit>>;

#[derive(Clone, Copy, Default)]
struct Encoding {
    variable: i32,
    /// For the gate and for its negation: whether that literal's variable implies its definition.
    defined: [bool; 2],
    asserted: [bool; 2],
}

/// Serves one circuit, which may grow between calls.
#[derive(Default)]
pub struct Solver {
    sat: tombac_sat::Solver,
    encodings: Vec<Encoding>,
    leaves: Vec<Lit>,
    /// What has still to be asserted, and the literals that have a variable but no clauses yet. Only a stop leaves any.
    unasserted: Vec<Lit>,
    undefined: Vec<Lit>,
    new_quantifiers: Vec<Lit>,
    /// The clause being written.
    clause: Vec<i32>,
}

impl Solver {
    pub fn new(backend: Backend) -> Self {
        Self { sat: tombac_sat::Solver::new(backend), ..Self::default() }
    }

    pub fn sat(&self) -> &tombac_sat::Solver {
        &self.sat
    }

    /// How many inputs and quantifier gates the clauses mention.
    pub fn leaves(&self) -> usize {
        self.leaves.len()
    }

    /// The DIMACS literal for `lit`, if it has one yet.
    pub fn dimacs(&self, lit: Lit) -> Option<i32> {
        let variable = self.encodings.get(lit.index())?.variable;
        (variable != 0).then_some(if lit.is_negated() { -variable } else { variable })
    }

    /// Each quantifier gate that clauses come to mention, once for each polarity needed. This solver treats them as
    /// inputs; giving them their meaning is up to the caller.
    pub fn next_new_quantifier(&mut self) -> Option<Lit> {
        self.new_quantifiers.pop()
    }

    pub fn assert(&mut self, circuit: &Circuit, lit: Lit) {
        self.unasserted.push(lit);
        self.define_pending(circuit);
    }

    /// As [`Self::assert`]. After a stop the next call of any kind writes the remaining clauses.
    pub fn assert_within(&mut self, circuit: &Circuit, lit: Lit, budget: &Budget) -> Result<(), StopReason> {
        self.unasserted.push(lit);
        self.write_pending(circuit, &mut Meter::new(budget))
    }

    fn write_assertions(&mut self, circuit: &Circuit, meter: &mut Meter) -> Result<(), StopReason> {
        while let Some(lit) = self.unasserted.pop() {
            let encoding = &mut self.encodings[lit.index()];
            if std::mem::replace(&mut encoding.asserted[usize::from(lit.is_negated())], true) {
                continue;
            }
            let has_variable = encoding.variable != 0;
            let is_refuted = encoding.asserted == [true; 2];
            match circuit.gate(lit) {
                _ if is_refuted || lit == Lit::FALSE => self.sat.add_clause(&[]),
                Gate::True => {}
                Gate::And if !lit.is_negated() && !has_variable => {
                    self.unasserted.extend(circuit.operands(lit).iter().rev())
                }
                Gate::And | Gate::Xor | Gate::Ite | Gate::Select if !has_variable => self.write(circuit, lit, 0),
                _ => {
                    let unit = self.literal(circuit, lit);
                    self.sat.add_clause(&[unit]);
                }
            }
            meter.spend(1 + circuit.operands(lit).len())?;
        }
        Ok(())
    }

    /// Asserts a literal that rules out only models of which an equally good one remains, as symmetry breaking does. That
    /// shortens refutations but can hide the few models there are, so until [`Self::enforce_optional`] the search also looks
    /// without it, and may return a model in which it is false.
    pub fn assert_optional(&mut self, circuit: &Circuit, lit: Lit) {
        if lit != Lit::TRUE {
            self.encodings.resize(circuit.size(), Encoding::default());
            let guard = self.sat.optional_guard();
            self.write_implication(circuit, guard, lit);
        }
    }

    /// From now on optional assertions are like any other.
    pub fn enforce_optional(&mut self) {
        self.sat.enforce_optional();
    }

    /// Asserts a disjunction without making a gate for it.
    pub fn assert_any(&mut self, circuit: &Circuit, lits: &[Lit]) {
        self.encodings.resize(circuit.size(), Encoding::default());
        self.write_disjunction(circuit, lits, false, 0);
        self.define_pending(circuit);
    }

    /// Asserts a disjunction until [`Self::retract`].
    pub fn assert_retractable(&mut self, circuit: &Circuit, lits: &[Lit]) {
        self.encodings.resize(circuit.size(), Encoding::default());
        if lits.iter().any(|&lit| self.fixed(lit) == Some(true)) {
            return;
        }
        for &lit in lits {
            if self.fixed(lit).is_none() {
                let literal = self.literal(circuit, lit);
                self.clause.push(literal);
            }
        }
        self.sat.add_retractable_clause(&self.clause);
        self.clause.clear();
        self.define_pending(circuit);
    }

    pub fn retract(&mut self) {
        self.sat.retract();
    }

    /// Makes a quantifier gate, in the polarity that [`Self::next_new_quantifier`] gave, imply `consequence`.
    pub fn define(&mut self, circuit: &Circuit, claim: Lit, consequence: Lit) {
        if self.fixed(claim) == Some(true) {
            return self.assert(circuit, consequence);
        }
        let literal = self.encode(circuit, claim);
        self.write_implication(circuit, literal, consequence);
    }

    fn write_implication(&mut self, circuit: &Circuit, premise: i32, consequence: Lit) {
        self.clause.push(-premise);
        self.write_disjunction(circuit, &[consequence], false, 0);
        self.clause.clear();
        self.define_pending(circuit);
    }

    /// Writes the clauses that assuming `lit` needs, and returns the DIMACS literal that stands for it.
    pub fn encode(&mut self, circuit: &Circuit, lit: Lit) -> i32 {
        self.encodings.resize(circuit.size(), Encoding::default());
        let literal = self.literal(circuit, lit);
        self.define_pending(circuit);
        literal
    }

    /// As [`Self::encode`]. After a stop the next call of any kind writes the remaining clauses.
    pub fn encode_within(&mut self, circuit: &Circuit, lit: Lit, budget: &Budget) -> Result<i32, StopReason> {
        self.encodings.resize(circuit.size(), Encoding::default());
        let literal = self.literal(circuit, lit);
        if !(self.undefined.is_empty() && self.unasserted.is_empty()) {
            self.write_pending(circuit, &mut Meter::new(budget))?;
        }
        Ok(literal)
    }

    /// Asks for an input literal to be tried first.
    pub fn prefer(&mut self, lit: Lit) {
        if let Some(literal) = self.dimacs(lit) {
            self.sat.prefer(literal);
        }
    }

    /// Reaching the limit on `conflicts` is a stop for lack of work that leaves the budget as it is.
    pub fn solve(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Lit],
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Outcome, ExternalError> {
        assert!(!circuit.is_abandoned(), "an abandoned circuit has no meaning");
        self.define_pending(circuit);
        let assumed: Vec<i32> = assumptions.iter().map(|&lit| self.encode(circuit, lit)).collect();
        Ok(match self.sat.solve(&assumed, conflicts, budget)? {
            tombac_sat::Outcome::Sat(values) => {
                let is_true = |leaf: &Lit| values[self.encodings[leaf.index()].variable as usize];
                Outcome::Sat(Model::with_true_inputs(self.leaves.iter().copied().filter(is_true)))
            }
            tombac_sat::Outcome::Unsat(mut core) => {
                core.sort_unstable();
                let failed =
                    assumptions.iter().zip(&assumed).filter(|(_, literal)| core.binary_search(literal).is_ok());
                Outcome::Unsat(failed.map(|(&lit, _)| lit).collect())
            }
            tombac_sat::Outcome::Unknown(reason) => Outcome::Unknown(reason),
        })
    }

    /// The value that `lit` has in every model, if it was asserted either way.
    fn fixed(&self, lit: Lit) -> Option<bool> {
        let asserted = self.encodings[lit.index()].asserted;
        lit.as_constant().or_else(|| (asserted[0] || asserted[1]).then_some(asserted[0] != lit.is_negated()))
    }

    fn literal(&mut self, circuit: &Circuit, lit: Lit) -> i32 {
        let encoding = &mut self.encodings[lit.index()];
        if encoding.variable == 0 {
            encoding.variable = self.sat.new_variable();
            if matches!(circuit.gate(lit), Gate::Input | Gate::Forall) {
                self.leaves.push(lit.positive());
            }
        }
        if !std::mem::replace(&mut encoding.defined[usize::from(lit.is_negated())], true) {
            self.undefined.push(lit);
        }
        if lit.is_negated() { -encoding.variable } else { encoding.variable }
    }

    fn define_pending(&mut self, circuit: &Circuit) {
        self.write_pending(circuit, &mut Meter::default()).expect("there is no budget to end");
    }

    fn write_pending(&mut self, circuit: &Circuit, meter: &mut Meter) -> Result<(), StopReason> {
        self.encodings.resize(circuit.size(), Encoding::default());
        self.write_assertions(circuit, meter)?;
        while let Some(lit) = self.undefined.pop() {
            match circuit.gate(lit) {
                Gate::Input => {}
                Gate::Forall => self.new_quantifiers.push(lit),
                _ => {
                    let literal = self.literal(circuit, lit);
                    self.clause.push(-literal);
                    self.write(circuit, lit, 0);
                    self.clause.clear();
                }
            }
            meter.spend(1 + circuit.operands(lit).len())?;
        }
        Ok(())
    }

    /// Writes clauses that say: the clause so far, or the definition of `lit`. Leaves the clause as it was.
    fn write(&mut self, circuit: &Circuit, lit: Lit, depth: u32) {
        let negated = lit.is_negated();
        let mut any = |lits: &[Lit], negate: bool| self.write_disjunction(circuit, lits, negate, depth);
        match (circuit.gate(lit), circuit.operands(lit)) {
            (Gate::True, _) => any(&[lit], false),
            (Gate::And, operands) if negated => any(operands, true),
            (Gate::And, operands) => operands.iter().for_each(|&operand| any(&[operand], false)),
            (Gate::Xor, &[a, b]) => {
                any(&[a, b.negate_if(negated)], false);
                any(&[a, b.negate_if(negated)], true);
            }
            (Gate::Ite, &[condition, then, otherwise]) => {
                any(&[!condition, then.negate_if(negated)], false);
                any(&[condition, otherwise.negate_if(negated)], false);
            }
            (Gate::Select, operands) => {
                operands.chunks_exact(2).for_each(|pair| any(&[!pair[0], pair[1].negate_if(negated)], false));
                if !negated {
                    any(&operands.iter().copied().step_by(2).collect::<SmallVec<[Lit; 16]>>(), false);
                }
            }
            (gate, _) => unreachable!("{gate:?} has no definition"),
        }
    }

    fn write_disjunction(&mut self, circuit: &Circuit, lits: &[Lit], negate: bool, depth: u32) {
        let start = self.clause.len();
        let mut conjunction = None;
        if self.add_disjuncts(circuit, lits, negate, depth, &mut conjunction) {
            match conjunction {
                Some(lit) if self.clause.len() <= REPEATED_LITERALS => self.write(circuit, lit, depth + 1),
                _ => {
                    let last = conjunction.map(|lit| self.literal(circuit, lit));
                    self.clause.extend(last);
                    self.sat.add_clause(&self.clause);
                }
            }
        }
        self.clause.truncate(start);
    }

    /// Adds disjuncts to the clause, except for one unshared conjunction, which is `deferred` so that the clause
    /// can be distributed over it. Returns false if one is known to hold.
    fn add_disjuncts(
        &mut self,
        circuit: &Circuit,
        lits: &[Lit],
        negate: bool,
        depth: u32,
        deferred: &mut Option<Lit>,
    ) -> bool {
        if lits.iter().any(|&lit| self.fixed(lit) == Some(!negate)) {
            return false;
        }
        for lit in lits.iter().map(|lit| lit.negate_if(negate)) {
            let gate = circuit.gate(lit);
            let is_private = matches!(gate, Gate::And | Gate::Xor | Gate::Ite | Gate::Select)
                && !circuit.is_shared(lit)
                && self.encodings[lit.index()].variable == 0
                && depth < INLINE_DEPTH;
            if self.fixed(lit).is_some() {
            } else if is_private && gate == Gate::And && lit.is_negated() {
                if !self.add_disjuncts(circuit, circuit.operands(lit), true, depth + 1, deferred) {
                    return false;
                }
            } else if is_private && deferred.is_none() {
                *deferred = Some(lit);
            } else {
                let literal = self.literal(circuit, lit);
                self.clause.push(literal);
            }
        }
        true
    }
}
