//! The facts that a passing check needs: a minimal core among them, with the declarations and the goal held fixed.

use tombac_budget::Budget;
use tombac_frontend::{Lowered, OriginKind};
use tombac_logic::Problem;
use tombac_report::Usage;
use tombac_solve::{Options, unsat_core};
use tombac_syntax::Span;

use crate::Failure;
use crate::search::Solved;

pub(super) struct Facts {
    problem: Problem,
    /// The model's own facts in the order of the text, each with the indexes of its constraints.
    groups: Vec<(Span, Vec<usize>)>,
}

impl Facts {
    /// `lowered` must have no instance.
    pub fn new(solved: &Solved, lowered: Lowered) -> Self {
        let origins = lowered.origins.iter().enumerate();
        let facts = origins.filter(|(_, origin)| origin.kind == OriginKind::Fact && !solved.is_added(origin.span));
        let mut facts: Vec<(Span, usize)> = facts.map(|(index, origin)| (origin.span, index)).collect();
        facts.sort_unstable();
        let group = |same: &[(Span, usize)]| (same[0].0, same.iter().map(|&(_, index)| index).collect());
        Self { groups: facts.chunk_by(|a, b| a.0 == b.0).map(group).collect(), problem: lowered.problem }
    }

    /// The check passes without all of the facts that are never used, even if the budget ends early.
    pub fn needed(self, options: &Options, budget: &Budget) -> Result<Vec<(Span, Usage)>, Failure> {
        if self.groups.is_empty() {
            return Ok(Vec::new());
        }
        let groups: Vec<&[usize]> = self.groups.iter().map(|(_, constraints)| &constraints[..]).collect();
        let core = match unsat_core(&self.problem, &groups, options, budget).map_err(Failure::from) {
            Err(fault @ Failure::Internal(_)) => return Err(fault),
            core => core.ok(),
        };
        let usage = |index: usize| match &core {
            Some(core) if core.groups.binary_search(&index).is_err() => Usage::Never,
            Some(core) if core.stopped.is_none() => Usage::Used,
            _ => Usage::Undecided,
        };
        Ok(self.groups.iter().enumerate().map(|(index, &(span, _))| (span, usage(index))).collect())
    }
}
