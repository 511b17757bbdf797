//! Treating the premise of a universal as its domain.
//!
//! In `all run | follows[program, run] implies good[run]`, a counterexample rules out only the programs that have that
//! very run; any other slips past by making the premise false. What is wanted is "the run on the same inputs is good".
//! So the search also asks for some run that keeps the counterexample's inputs and meets both the premise and the
//! conclusion. That does not follow if no run has those inputs, so it is a soft assumption, dropped when it fails.
//!
//! An input is a part of the run that has been seen to take another value, all else equal, with the premise intact. A
//! part that the premise computes never does.

use tombac_circuit::{Circuit, Copier, Gate, Lit, Model};
use tombac_translate::Implication;

/// Other values tried for one group in one round.
const TRIALS: usize = 8;

/// `is_input` has an entry for each group of the gate's template, and gains those that this counterexample reveals.
pub(super) fn soft_assumption(
    circuit: &mut Circuit,
    gate: Lit,
    implication: &Implication,
    values: &[bool],
    model: &mut Model,
    is_input: &mut Vec<bool>,
) -> Option<Lit> {
    let (groups, bound) = (circuit.template(gate).groups(), &implication.bound);
    is_input.resize(groups.len(), false);
    let mut candidate = Copier::default();
    for leaf in circuit.cone(&[implication.premise], |_| true) {
        if circuit.gate(leaf) == Gate::Input && bound.binary_search(&leaf).is_err() {
            candidate.replace(leaf, Lit::constant(model.value(circuit, leaf)));
        }
    }
    let premise = candidate.copy(circuit, implication.premise, 0);
    for (group, is_input) in groups.iter().zip(is_input.iter_mut()) {
        let own = group.clone().find(|&place| values[place]);
        let mut others = group.clone().map(Some).chain([None]).filter(|&other| other != own).take(TRIALS);
        *is_input = *is_input
            || others.any(|other| {
                let kept = (0..values.len()).filter(|place| values[*place] && !group.contains(place));
                Model::with_true_inputs(kept.chain(other).map(|place| bound[place])).value(circuit, premise)
            });
    }
    if is_input.iter().all(|&is| is == is_input[0]) {
        return None;
    }

    let mut run = Copier::default();
    for (group, &is_input) in groups.into_iter().zip(is_input.iter()) {
        for place in group {
            run.replace(bound[place], if is_input { Lit::constant(values[place]) } else { circuit.input() });
        }
    }
    let both = circuit.and(implication.premise, implication.conclusion);
    Some(run.copy(circuit, both, bound[0].index()))
}
