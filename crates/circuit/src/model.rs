//! The value of every gate under an assignment of the inputs.

use crate::{Circuit, Gate, Lit};

/// Inputs and quantifier gates are false unless set. Other gates are worked out when asked for, so a model also
/// answers for gates that were built after it.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: Vec<Option<bool>>,
}

impl Model {
    pub fn with_true_inputs(inputs: impl IntoIterator<Item = Lit>) -> Self {
        let mut model = Self::default();
        inputs.into_iter().for_each(|input| model.set(input, true));
        model
    }

    /// Gives an input or a quantifier gate a value. Values already worked out from it do not change.
    pub fn set(&mut self, leaf: Lit, value: bool) {
        if self.values.len() <= leaf.index() {
            self.values.resize(leaf.index() + 1, None);
        }
        self.values[leaf.index()] = Some(value != leaf.is_negated());
    }

    fn known(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()].map(|value| value != lit.is_negated())
    }

    pub fn value(&mut self, circuit: &Circuit, lit: Lit) -> bool {
        if self.values.len() < circuit.size() {
            self.values.resize(circuit.size(), None);
        }
        if let Some(value) = self.known(lit) {
            return value;
        }
        // Each entry is a gate and how many of its operands are known.
        let mut pending = vec![(lit.positive(), 0)];
        while let Some((gate, done)) = pending.pop() {
            match self.step(circuit, gate, done) {
                Ok(value) => self.values[gate.index()] = Some(value),
                Err(place) => pending.extend([(gate, place), (circuit.operands(gate)[place].positive(), 0)]),
            }
        }
        self.known(lit) == Some(true)
    }

    /// The gate's value, or the place of an operand that must be worked out first.
    fn step(&self, circuit: &Circuit, gate: Lit, done: usize) -> Result<bool, usize> {
        let operands = circuit.operands(gate);
        let operand = |place: usize| self.known(operands[place]).ok_or(place);
        match circuit.gate(gate) {
            Gate::True => Ok(true),
            Gate::Input | Gate::Forall => Ok(false),
            Gate::And => {
                for place in done..operands.len() {
                    if !operand(place)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Gate::Select => {
                for place in (done & !1..operands.len()).step_by(2) {
                    if operand(place)? && operand(place + 1)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Gate::Xor => Ok(operand(0)? != operand(1)?),
            Gate::Ite => operand(if operand(0)? { 1 } else { 2 }),
        }
    }

    pub fn values(&mut self, circuit: &Circuit, lits: &[Lit]) -> Vec<bool> {
        lits.iter().map(|&lit| self.value(circuit, lit)).collect()
    }
}
