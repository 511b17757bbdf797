//! Finding the quantifier gates that a candidate relies on.

use rustc_hash::FxHashSet;
use tombac_circuit::{Circuit, Gate, Lit, Model};

/// Walks down from true literals to the operands that make them true. Of a disjunction it follows just one.
#[derive(Default)]
pub(super) struct Justification {
    pending: Vec<Lit>,
    seen: FxHashSet<Lit>,
}

impl Justification {
    /// `lit` must be true in the model.
    pub fn require(&mut self, lit: Lit) {
        self.pending.push(lit);
    }

    /// The next quantifier gate, in the polarity that the model gives it.
    pub fn next_claim(&mut self, circuit: &Circuit, model: &mut Model) -> Option<Lit> {
        while let Some(lit) = self.pending.pop() {
            if !circuit.is_quantified(lit) || !self.seen.insert(lit) {
                continue;
            }
            let mut as_it_is = |operand: Lit| operand.negate_if(!model.value(circuit, operand));
            match (circuit.gate(lit), circuit.operands(lit)) {
                (Gate::And, operands) if lit.is_negated() => {
                    let reasons =
                        operands.iter().filter(|&&operand| as_it_is(operand) != operand).map(|&operand| !operand);
                    let cost = |reason: &Lit| circuit.is_quantified(*reason) && !self.seen.contains(reason);
                    self.pending.extend(reasons.min_by_key(cost));
                }
                (Gate::Ite, &[condition, then, otherwise]) => {
                    let taken = as_it_is(condition);
                    self.pending.extend([taken, as_it_is(if taken == condition { then } else { otherwise })]);
                }
                (gate, operands) => {
                    self.pending
                        .extend(operands.iter().filter(|&&lit| circuit.is_quantified(lit)).map(|&lit| as_it_is(lit)));
                    if gate == Gate::Forall {
                        return Some(lit);
                    }
                }
            }
        }
        None
    }
}
