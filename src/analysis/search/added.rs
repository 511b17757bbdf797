//! Constraints that join a search under way.

use std::sync::Arc;

use tombac_alloy::{LoadError, Lowered, Model, OriginKind, Query};
use tombac_bounds::TupleSet;
use tombac_frontend::Origin;
use tombac_logic::Formula;
use tombac_syntax::Span;

use super::{Context, Failure, Search};
use crate::analysis::{QueryError, given};

impl Search {
    /// Makes a formula hold in the instances still to come, keeping what the solver has learnt. Returns false, and adds
    /// nothing, if the text is an expression.
    pub(crate) fn add(&mut self, text: &str) -> Result<bool, QueryError> {
        self.prepare()?;
        let Some(solved) = &mut self.current else { return Ok(true) };
        let mut lowered = solved.context.lowered.clone();
        lowered.problem.logic = solved.instances.logic().clone();
        let stated = state(&self.model, &mut lowered, text).map_err(|error| QueryError::Invalid(error.into()))?;
        let Some(constraint) = stated else { return Ok(false) };
        solved.instances.add(lowered.problem.logic.clone(), constraint);
        solved.context = Arc::new(Context { model: self.model.clone(), settings: self.settings.clone(), lowered });
        self.watcher.context = Some(solved.context.clone());
        // That instance was found without the constraint.
        self.earlier = None;
        self.added.push(text.to_owned());
        Ok(true)
    }

    pub(super) fn restate_added(&self, lowered: &mut Lowered) -> Result<(), Failure> {
        for text in &self.added {
            let lost = |error| Failure::Internal(format!("an added constraint does not suit this stage: {error}"));
            state(&self.model, lowered, text).map_err(lost)?;
        }
        Ok(())
    }

    /// Whether a name made by [`given::name_for`] stands for any atom.
    pub(crate) fn knows_atom(&self, label: &tombac_alloy::Label) -> bool {
        self.current.as_ref().is_some_and(|solved| !given::meanings(&solved.context.lowered, label).is_empty())
    }
}

fn state(model: &Model, lowered: &mut Lowered, text: &str) -> Result<Option<Formula>, LoadError> {
    let mut names = given::names_in(text, |label| given::meanings(lowered, label));
    let shown = |atom| (lowered.problem.bounds.universe().name(atom), TupleSet::from_atoms([atom]));
    names.extend(lowered.schema.given.iter().map(|given| shown(given.atom)));
    let Query::Formula(constraint) = model.lower_query(lowered, text, &names)? else { return Ok(None) };
    lowered.problem.constraints.push(constraint);
    lowered.origins.push(Origin { kind: OriginKind::Goal, span: Span::default() });
    Ok(Some(constraint))
}
