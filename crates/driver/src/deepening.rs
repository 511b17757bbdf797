//! A search for traces of any length in a problem that has no transition system.
//!
//! It can find a trace by trying ever longer ones, but can never show that there is none. Under a time limit it uses
//! all its time. With none it would not end, so it gets an allowance of work and of length, and is then refused.

use tombac_budget::{Budget, StopReason};
use tombac_syntax::{Diagnostic, Severity};

use crate::Failure;
use crate::watch::Watcher;

/// About ten seconds.
const DEEPENING_WORK: u64 = 300_000_000;
/// Where each length is easy, the memory would end before the work does.
pub(crate) const DEEPEST: usize = 500;

impl Watcher {
    /// Runs `solve`, which must go on where it left off if it is called again. `stop_of` tells why it ended early.
    pub fn deepen_within_reason<T>(
        &mut self,
        budget: &Budget,
        mut solve: impl FnMut(&Budget, &mut Self) -> T,
        stop_of: impl Fn(&T) -> Option<StopReason>,
    ) -> Result<T, Failure> {
        let steps = self.context.as_ref().and_then(|context| context.lowered.problem.steps);
        if steps.is_none_or(|steps| steps.max.is_some()) || budget.time_left().is_some() || budget.limits_work() {
            return Ok(solve(budget, self));
        }
        if self.no_system.is_none() {
            let interruptible = self.cancel_without_system.insert(budget.child()).clone();
            let outcome = solve(&interruptible, self);
            self.cancel_without_system = None;
            if self.no_system.is_none() || stop_of(&outcome).is_none() {
                return Ok(outcome);
            }
        }
        let allowance = self.cancel_when_deep.insert(budget.child().with_work(DEEPENING_WORK)).clone();
        let outcome = solve(&allowance, self);
        self.cancel_when_deep = None;
        let is_spent = matches!(stop_of(&outcome), Some(StopReason::Work | StopReason::Cancelled));
        match self.no_system.clone() {
            Some(refusal) if is_spent && !budget.is_spent() => {
                Err(refusal.with_note("with a time limit, the search for a trace goes on until then").into())
            }
            _ => Ok(outcome),
        }
    }

    /// For a search that a limit ended: why more time would bring no proof.
    pub fn no_proof_warning(&self) -> Option<Diagnostic> {
        let warning = Diagnostic { severity: Severity::Warning, ..self.no_system.clone()? };
        Some(warning.with_note("more time may find a trace, but cannot show that there is none"))
    }
}
