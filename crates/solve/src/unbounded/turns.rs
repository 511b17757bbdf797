//! Sharing a budget between two searches. Turns are counted in work, so they fall alike under any load.

use tombac_budget::{Budget, StopReason};

use crate::Halt;

/// About a millisecond.
const SHORTEST_TURN: u64 = 30_000;

/// The work that a search has done.
#[derive(Clone, Copy, Default)]
pub(crate) struct Account {
    pub spent: u64,
}

impl Account {
    /// Lets a search run for a while. `None` if it has not finished by then. Turns grow, so that a step which cannot be
    /// resumed halfway comes to fit into one.
    pub fn take_turn<T>(
        &mut self,
        budget: &Budget,
        search: impl FnOnce(&Budget) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        self.take_turn_of(0, budget, search)
    }

    /// As [`Self::take_turn`], for at least this much work.
    pub fn take_turn_of<T>(
        &mut self,
        least: u64,
        budget: &Budget,
        search: impl FnOnce(&Budget) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let turn = budget.clone().with_work(least.max(SHORTEST_TURN + self.spent / 2));
        let result = search(&turn);
        self.spent += turn.work_done();
        match result {
            Err(Halt::Stopped(StopReason::Work)) => Ok(budget.check().map(|()| None)?),
            result => result.map(Some),
        }
    }

    /// Charges for something that has to be done in one piece.
    pub fn charge<T>(&mut self, budget: &Budget, work: impl FnOnce(&Budget) -> T) -> T {
        let counted = budget.clone().with_work(u64::MAX);
        let result = work(&counted);
        self.spent += counted.work_done();
        result
    }
}
