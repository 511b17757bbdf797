//! The lemmas of a finished search, in a form that rebuilds them with no search.
//!
//! Each is made from its quantifier's own body, so it is valid whoever chose it. A list that was tampered with can
//! therefore only fail to refute the problem.

use serde::{Deserialize, Serialize};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Gate, Lit, Model};

use super::lemmas::{account_for, constants, expansion, skolemized};
use super::witness::generalise;
use crate::{Halt, InternalError, Options};

/// Gates and inputs are given by their places in the circuit. So a list holds every step that added gates, in order.
/// `values` lists the bound inputs that are true.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Lemma {
    /// If the universal is false, its body is false for new inputs.
    Skolem { gate: usize },
    /// If it is true, so is its body for these values.
    Instance { gate: usize, values: Vec<usize> },
    /// The same for values that are a function of the gate's operands. The function is derived from one counterexample,
    /// in which `leaves` are the true inputs and quantifier gates under those.
    Witness { gate: usize, values: Vec<usize>, leaves: Vec<usize> },
    /// The same for all values at once.
    Expansion { gate: usize },
}

fn true_places(values: &[bool]) -> Vec<usize> {
    (0..values.len()).filter(|&place| values[place]).collect()
}

fn is_leaf(circuit: &Circuit, lit: Lit) -> bool {
    matches!(circuit.gate(lit), Gate::Input | Gate::Forall)
}

impl Lemma {
    pub(super) fn instance(gate: Lit, values: &[bool]) -> Self {
        Self::Instance { gate: gate.index(), values: true_places(values) }
    }

    pub(super) fn witness(circuit: &Circuit, gate: Lit, values: &[bool], model: &mut Model) -> Self {
        let mut leaves = Vec::new();
        circuit.cone(circuit.operands(gate), |lit| {
            leaves.extend((is_leaf(circuit, lit) && model.value(circuit, lit)).then_some(lit.index()));
            !is_leaf(circuit, lit)
        });
        leaves.sort_unstable();
        leaves.dedup();
        Self::Witness { gate: gate.index(), values: true_places(values), leaves }
    }

    /// The lemma as a clause.
    pub(crate) fn replay(&self, circuit: &mut Circuit, options: &Options, budget: &Budget) -> Result<[Lit; 2], Halt> {
        let (Self::Skolem { gate }
        | Self::Instance { gate, .. }
        | Self::Witness { gate, .. }
        | Self::Expansion { gate }) = *self;
        let gate = existing(circuit, gate).filter(|&gate| circuit.gate(gate) == Gate::Forall).ok_or_else(misfit)?;
        account_for(circuit.template(gate), circuit, options, budget)?;
        Ok(match self {
            Self::Skolem { .. } => [gate, !skolemized(circuit, gate)],
            Self::Instance { values, .. } => {
                [!gate, circuit.instantiate(gate, &constants(&bits(circuit, gate, values)?))]
            }
            Self::Witness { values, leaves, .. } => {
                let leaf = |&index: &usize| existing(circuit, index).filter(|&lit| is_leaf(circuit, lit));
                let leaves: Vec<Lit> = leaves.iter().map(leaf).collect::<Option<_>>().ok_or_else(misfit)?;
                if circuit.template(gate).is_nested() {
                    return Err(misfit());
                }
                let (values, mut model) = (bits(circuit, gate, values)?, Model::with_true_inputs(leaves));
                [!gate, generalise(circuit, gate, &values, &mut model, budget)?.unwrap_or(Lit::TRUE)]
            }
            Self::Expansion { .. } => [!gate, expansion(circuit, gate, options, budget)?],
        })
    }
}

fn misfit() -> Halt {
    InternalError::MisfitEvidence.into()
}

fn existing(circuit: &Circuit, index: usize) -> Option<Lit> {
    (index < circuit.size()).then(|| Lit::of_index(index))
}

/// A body has a meaning only where each group of bound inputs holds at most one value.
fn bits(circuit: &Circuit, gate: Lit, places: &[usize]) -> Result<Vec<bool>, Halt> {
    let template = circuit.template(gate);
    let mut values = vec![false; template.bound_inputs()];
    for &place in places {
        *values.get_mut(place).ok_or_else(misfit)? = true;
    }
    let has_one_value = |group: std::ops::Range<usize>| values[group].iter().filter(|&&value| value).count() <= 1;
    if template.groups().into_iter().all(has_one_value) { Ok(values) } else { Err(misfit()) }
}
