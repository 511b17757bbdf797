//! From the values of latches back to relations.

use tombac_bounds::{Instance, Skolem, TupleSet};
use tombac_circuit::{Lit, Model};
use tombac_logic::Problem;

use super::System;
use crate::cells::Cells;

/// Where the values of an instance lie in a system's circuit.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub relations: Vec<Cells>,
    pub skolems: Vec<Cells>,
    pub switches: Vec<Lit>,
    /// The skolems that the bad condition ranges over.
    pub listed_skolems: Vec<usize>,
    /// Conditions on a step, each with values of those skolems for which it is bad.
    pub witnesses: Vec<(Lit, Vec<TupleSet>)>,
}

impl System {
    /// The trace of a lasso, given the value of each latch in each state. The last state steps to `loop_start`.
    pub fn decode(&self, problem: &Problem, states: &[Vec<bool>], loop_start: usize) -> Instance {
        let (circuit, layout, mut universe) = (&self.circuit, &self.layout, problem.bounds.universe().clone());
        let step_from = |time: usize| {
            let (mut model, next) = (Model::default(), states.get(time + 1).unwrap_or(&states[loop_start]));
            for ((latch, &now), &next) in self.latches.iter().zip(&states[time]).zip(next) {
                model.set(latch.next, next);
                model.set(latch.now, now);
            }
            model
        };
        let mut read =
            |cells: &Cells, model: &mut Model| cells.shape.decode(&model.values(circuit, &cells.bits), &mut universe);
        let (mut relations, mut witness) = (Vec::new(), None);
        for mut model in (0..states.len()).map(step_from) {
            relations.push(layout.relations.iter().map(|cells| read(cells, &mut model)).collect());
            witness = witness.or_else(|| layout.witnesses.iter().find(|(lit, _)| model.value(circuit, *lit)));
        }
        let mut first = step_from(0);
        let mut values: Vec<TupleSet> = layout.skolems.iter().map(|cells| read(cells, &mut first)).collect();
        for (&skolem, value) in layout.listed_skolems.iter().zip(witness.into_iter().flat_map(|(_, values)| values)) {
            values[skolem] = value.clone();
        }
        let skolems = self.skolems.iter().zip(values).map(|(&variable, tuples)| Skolem {
            variable: variable.index(),
            name: problem.logic.variable_name(variable).into(),
            tuples,
        });
        let switches = first.values(circuit, &layout.switches);
        Instance { universe, states: relations, loop_start, skolems: skolems.collect(), switches }
    }
}
