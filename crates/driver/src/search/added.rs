//! Constraints that join a search under way.

use std::sync::Arc;

use tombac_bounds::TupleSet;
use tombac_budget::Budget;
use tombac_frontend::{FrontEnd, Label, LoadError, Lowered, Origin, OriginKind, Query};
use tombac_logic::Formula;
use tombac_syntax::Span;

use super::{Context, Failure, Search};
use crate::{QueryError, given};

impl Search {
    /// Returns false, and adds nothing, if the text is an expression.
    pub fn add(&mut self, text: &str, budget: &Budget) -> Result<bool, QueryError> {
        self.prepare(budget)?;
        let Some(solved) = &mut self.current else { return Ok(true) };
        let mut lowered = solved.context.lowered.clone();
        lowered.problem.logic = solved.instances.logic().clone();
        let (lowered, Some(constraint)) = state(self.driver.model(), lowered, text, budget)? else { return Ok(false) };
        solved.instances.add(lowered.problem.logic.clone(), constraint);
        solved.earlier_contexts.push(Arc::downgrade(&solved.context));
        solved.context = Arc::new(Context { driver: self.driver.clone(), lowered, ..*solved.context });
        solved.added.push(text.to_owned());
        self.watcher.context = Some(solved.context.clone());
        // That instance was found without the constraint.
        self.earlier = None;
        self.added.push(text.to_owned());
        Ok(true)
    }

    pub fn knows_atom(&self, label: &Label) -> bool {
        self.current.as_ref().is_some_and(|solved| !given::meanings(&solved.context.lowered, label).is_empty())
    }
}

/// States constraints that an earlier lowering of the command accepted.
pub(super) fn restate(
    model: &dyn FrontEnd,
    mut lowered: Lowered,
    added: &[String],
    budget: &Budget,
) -> Result<Lowered, Failure> {
    for text in added {
        (lowered, _) = state(model, lowered, text, budget).map_err(|error| match error {
            LoadError::Stopped(reason) => Failure::Stopped(reason),
            error => Failure::Internal(format!("an added constraint does not suit this stage: {error}")),
        })?;
    }
    Ok(lowered)
}

fn state(
    model: &dyn FrontEnd,
    lowered: Lowered,
    text: &str,
    budget: &Budget,
) -> Result<(Lowered, Option<Formula>), LoadError> {
    let mut names = given::names_in(text, |label| given::meanings(&lowered, label));
    let shown = |atom| (lowered.problem.bounds.universe().name(atom), TupleSet::from_atoms([atom]));
    names.extend(lowered.schema.given.iter().map(|given| shown(given.atom)));
    let (mut lowered, query) = model.lower_query(lowered, text, &names, budget)?;
    let Query::Formula(constraint) = query else { return Ok((lowered, None)) };
    lowered.problem.constraints.push(constraint);
    lowered.origins.push(Origin { kind: OriginKind::Goal, span: Span::default() });
    Ok((lowered, Some(constraint)))
}
