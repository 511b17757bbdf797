//! A check passes for a bad reason if the facts have no instance at all.

use tombac_alloy::OriginKind;
use tombac_solve::Budget;
use tombac_syntax::{Diagnostic, Span};

use super::Analyser;
use super::search::Solved;

impl Analyser {
    /// A warning, if the facts alone are shown to be unsatisfiable within the budget.
    pub(super) fn vacuity(&self, solved: &Solved, command: Span, budget: &Budget) -> Option<Diagnostic> {
        let lowered = &solved.context.lowered;
        // The size of the universe tells apart commands that mention different numbers of strings.
        let scope = format!("{} {}", self.model.scopes(&solved.stage).ok()?, lowered.problem.bounds.universe().len());
        if self.consistent_scopes.lock().ok()?.contains(&scope) {
            return None;
        }
        let mut facts = lowered.problem.clone();
        let mut origins = lowered.origins.iter();
        facts.constraints.retain(|_| origins.next().is_none_or(|origin| origin.kind != OriginKind::Goal));
        if tombac_solve::solve(&facts, &self.settings.asides(), budget).ok()?.is_some() {
            self.consistent_scopes.lock().ok()?.insert(scope);
            return None;
        }
        let message = "this check passes vacuously: the facts and declarations have no instance in this scope";
        Some(
            Diagnostic::warning(command, message)
                .with_help("`--core` on an empty `run {}` with this scope shows which of them conflict"),
        )
    }
}
