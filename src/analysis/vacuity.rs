//! A check passes for a bad reason if the facts have no instance at all.

use tombac_alloy::{Lowered, OriginKind};
use tombac_solve::Budget;

use super::Analyser;
use super::search::Solved;

impl Analyser {
    /// The command without its goal, if that is shown to have no instance within the budget.
    pub(super) fn vacuous_facts(&self, solved: &Solved, budget: &Budget) -> Option<Lowered> {
        let lowered = &solved.context.lowered;
        // The size of the universe tells apart commands that mention different numbers of strings.
        let scope = format!("{} {}", self.model.scopes(&solved.stage).ok()?, lowered.problem.bounds.universe().len());
        if self.consistent_scopes.lock().ok()?.contains(&scope) {
            return None;
        }
        let mut facts = lowered.clone();
        let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
        (facts.problem.constraints, facts.origins) =
            stated.filter(|(_, origin)| origin.kind != OriginKind::Goal).unzip();
        if tombac_solve::solve(&facts.problem, &self.settings.asides(), budget).ok()?.is_some() {
            self.consistent_scopes.lock().ok()?.insert(scope);
            return None;
        }
        Some(facts)
    }
}
