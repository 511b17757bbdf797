//! The witnesses of quantifiers under temporal operators. The evaluator finds them afterwards, so the search is the same.

use std::collections::HashSet;

use tombac_bounds::TupleSet;
use tombac_report::Witness;

use super::Allowance;
use super::allowance::Item;
use crate::Found;
use crate::found::skolem_names;

impl Found {
    pub(super) fn shown_witnesses(&self) -> Result<Vec<Witness>, String> {
        Ok(self.witnesses()?.into_iter().map(|(shown, _)| shown).collect())
    }

    /// For an expression to name. A wide integer that only the evaluator has an atom for is left out.
    pub(crate) fn witness_values(&self) -> Vec<(String, TupleSet)> {
        let is_known = |tuples: &TupleSet| tuples.flat().iter().all(|atom| atom.index() < self.values.universe.len());
        let witnesses = self.witnesses().unwrap_or_default().into_iter();
        witnesses.filter(|(_, tuples)| is_known(tuples)).map(|(shown, tuples)| (shown.name, tuples)).collect()
    }

    /// Only a trace is known to meet the constraints.
    fn witnesses(&self) -> Result<Vec<(Witness, TupleSet)>, String> {
        if self.shown.loop_state.is_none() {
            return Ok(Vec::new());
        }
        let lowered = &self.context.lowered;
        Allowance::new(self, &lowered.problem.logic).spend_on(Item::Witnesses, |evaluator, names| {
            let mut taken: HashSet<String> = self.shown.skolems.iter().map(|skolem| skolem.name.clone()).collect();
            let mut witnesses = Vec::new();
            for found in evaluator.temporal_witnesses(&lowered.problem.constraints)? {
                let Some(variable) = lowered.variable(found.variable) else { continue };
                let state = self.state_at(found.time);
                let shown = Witness {
                    name: skolem_names(&variable.name).find(|name| taken.insert(name.clone())).unwrap_or_default(),
                    types: variable.types.clone(),
                    state,
                    time: (found.time != state).then_some(found.time),
                    tuples: names.tuples(evaluator.universe(), &found.tuples),
                };
                witnesses.push((shown, found.tuples));
            }
            Ok(witnesses)
        })
    }
}
