//! The limits on the work of showing an instance. They count work and not time, so output is the same on any machine.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;
use tombac_eval::{EvalError, Evaluator};
use tombac_logic::Logic;

use crate::found::Names;
use crate::{Budget, Found};

pub(super) const TOO_MUCH_WORK: &str = "it takes too much work to compute";

/// For one function or action, in all states together.
const WORK_PER_ITEM: u64 = 1_000_000;
/// More for each tuple of the instance, so that large data does not crowd out simple functions.
const WORK_PER_TUPLE: u64 = 32;
/// All the functions together, or all the actions, get as much as this many.
const ITEMS_IN_FULL: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Function(usize),
    Action(usize),
    Witnesses,
}

/// The items that went past their limit in some instance. They are not tried again, or they would slow an enumeration.
#[derive(Default)]
pub(super) struct Exhausted(Mutex<FxHashSet<Item>>);

impl Exhausted {
    fn items(&self) -> MutexGuard<'_, FxHashSet<Item>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An evaluator for one instance, with the work that it has left.
pub(super) struct Allowance<'a> {
    evaluator: Evaluator<'a>,
    names: Names<'a>,
    exhausted: &'a Exhausted,
    /// The number of tuples in all the states.
    pub instance_size: usize,
    per_item: u64,
    left: u64,
}

impl<'a> Allowance<'a> {
    pub fn new(found: &'a Found, logic: &'a Logic) -> Self {
        let instance_size = found.values.states.iter().flatten().map(|tuples| tuples.len()).sum();
        let per_item = WORK_PER_ITEM + WORK_PER_TUPLE * instance_size as u64;
        Self {
            evaluator: Evaluator::new(logic, &found.values, found.context.lowered.problem.overflow).exhaustive(),
            names: Names::new(found),
            exhausted: &found.context.prepared.exhausted,
            instance_size,
            per_item,
            left: ITEMS_IN_FULL * per_item,
        }
    }

    /// The error is the reason to show.
    pub fn spend_on<T>(
        &mut self,
        item: Item,
        evaluate: impl FnOnce(&mut Evaluator<'a>, &Names<'a>) -> Result<T, EvalError>,
    ) -> Result<T, String> {
        if self.left == 0 || self.exhausted.items().contains(&item) {
            return Err(TOO_MUCH_WORK.to_owned());
        }
        let is_in_full = self.left >= self.per_item;
        let budget = Budget::default().with_work(self.per_item.min(self.left));
        let outcome = self.evaluator.under(&budget, |evaluator| evaluate(evaluator, &self.names));
        self.left = self.left.saturating_sub(budget.work_done().min(self.per_item));
        outcome.map_err(|error| match error {
            EvalError::Stopped(_) => {
                self.exhausted.items().extend(is_in_full.then_some(item));
                TOO_MUCH_WORK.to_owned()
            }
            other => other.to_string(),
        })
    }
}
