//! The value of each function without parameters, in each state.

use rustc_hash::FxHashSet;
use tombac_eval::EvalError;
use tombac_frontend::Functions;
use tombac_logic::{Expr, Traits};
use tombac_report::{Function, Omission, Tuple};

use super::allowance::Item;
use super::{Allowance, lowering_failure};
use crate::{Found, StopReason};

/// The most tuples that a function may have in all states together, beyond as many as the instance has.
const MOST_TUPLES: usize = 20_000;
/// For turning a tuple into text.
const NAMING_WORK: usize = 16;

impl Found {
    pub(super) fn functions(&self, lowered: &Functions, omitted: &mut Vec<Omission>) -> Vec<Function> {
        let mut allowance = Allowance::new(self, &lowered.logic);
        let mut shown = Vec::new();
        // The witness of a family lacks some of its model's signatures.
        let mut absent: FxHashSet<&String> = self.context.lowered.schema.sigs.iter().map(|sig| &sig.name).collect();
        self.shown.signatures.iter().for_each(|signature| _ = absent.remove(&signature.name));
        let is_present = |types: &[Vec<String>]| types.iter().flatten().all(|name| !absent.contains(name));
        for (index, function) in lowered.functions.iter().enumerate().filter(|(_, it)| is_present(&it.types)) {
            let values = function.value.as_ref().map_err(lowering_failure).and_then(|&expr| {
                self.values_of(&mut allowance, index, expr, lowered.logic.traits(expr).has(Traits::TIMED))
            });
            let name = function.name.clone();
            match values {
                Ok(values) => {
                    let (types, is_private, is_library) =
                        (function.types.clone(), function.is_private, function.is_library);
                    shown.push(Function { name, types, is_private, is_library, values });
                }
                Err(reason) => omitted.push(Omission { name, reason }),
            }
        }
        shown
    }

    fn values_of(
        &self,
        allowance: &mut Allowance,
        index: usize,
        expr: Expr,
        may_vary: bool,
    ) -> Result<Vec<Vec<Tuple>>, String> {
        let mut room = MOST_TUPLES + allowance.instance_size;
        allowance.spend_on(Item::Function(index), |evaluator, names| {
            let mut values: Vec<Vec<Tuple>> = Vec::new();
            for time in 0..self.values.states.len() {
                let constant = values.first().filter(|_| !may_vary);
                let tuples = constant.is_none().then(|| evaluator.tuples(expr, time)).transpose()?;
                let size = tuples.as_ref().map_or_else(|| values[0].len(), |tuples| tuples.len());
                room = room.checked_sub(size).ok_or(EvalError::Stopped(StopReason::Work))?;
                evaluator.charge(size * NAMING_WORK)?;
                values.push(tuples.map_or_else(|| values[0].clone(), |it| names.tuples(evaluator.universe(), &it)));
            }
            Ok(values)
        })
    }
}
