//! Constraints that join a search under way.

use std::collections::HashMap;
use std::sync::Arc;

use tombac_bounds::TupleSet;
use tombac_budget::Budget;
use tombac_frontend::{FrontEnd, Label, LoadError, Lowered, Origin, OriginKind, Query, QuerySource};
use tombac_logic::Formula;
use tombac_report::Excerpt;
use tombac_syntax::{FileId, Span};

use super::{Context, Failure, Search, Solved};
use crate::locate::excerpt;
use crate::{QueryError, given};

/// Stands for the file of an added constraint.
const ADDED_FILE: &str = "<added>";

/// A constraint that was added. The origin of the nth has a span in the nth file past the model's own.
#[derive(Clone)]
pub(super) struct Added {
    source: Arc<QuerySource>,
    kind: OriginKind,
}

impl Search {
    /// Returns false, and adds nothing, if the source is an expression.
    pub fn add(&mut self, source: QuerySource, kind: OriginKind, budget: &Budget) -> Result<bool, QueryError> {
        self.prepare(budget)?;
        let Some(solved) = &mut self.current else { return Ok(true) };
        let (added, mut lowered) = (Added { source: source.into(), kind }, solved.context.lowered.clone());
        lowered.problem.logic = solved.instances.logic().clone();
        let (lowered, constraint) = added.state(solved.added.len(), self.driver.model(), lowered, budget)?;
        let Some(constraint) = constraint else { return Ok(false) };
        solved.instances.add(lowered.problem.logic.clone(), constraint);
        solved.earlier_contexts.push(Arc::downgrade(&solved.context));
        solved.context =
            Arc::new(Context::new(self.driver.clone(), lowered, solved.context.stage, solved.context.integers));
        solved.added.push(added.clone());
        self.watcher.context = Some(solved.context.clone());
        // That instance was found without the constraint.
        self.earlier = None;
        self.added.push(added);
        Ok(true)
    }

    pub fn knows_atom(&self, label: &Label) -> bool {
        self.current.as_ref().is_some_and(|solved| !given::meanings(&solved.context.lowered, label).is_empty())
    }

    pub fn given_labels(&self) -> HashMap<String, Label> {
        let Some(Solved { context, .. }) = &self.current else { return HashMap::new() };
        let (universe, given) = (context.lowered.problem.bounds.universe(), &context.lowered.schema.given);
        given.iter().map(|given| (universe.name(given.atom), given.label.clone())).collect()
    }
}

impl Solved {
    fn added_at(&self, span: Span) -> Option<&Added> {
        self.added.get((span.file.0 as usize).checked_sub(self.context.driver.model().sources().iter().len())?)
    }

    pub fn is_added(&self, origin: Span) -> bool {
        self.added_at(origin).is_some()
    }

    /// The text behind a constraint, whether the model states it or it was added.
    pub fn excerpt(&self, origin: Span) -> Excerpt {
        match self.added_at(origin) {
            Some(added) => Excerpt { file: ADDED_FILE.into(), line: 1, column: 1, text: added.source.text().into() },
            None => excerpt(self.context.driver.model().sources(), origin),
        }
    }
}

/// States constraints that an earlier lowering of the command accepted.
pub(super) fn restate(
    model: &dyn FrontEnd,
    mut lowered: Lowered,
    added: &[Added],
    budget: &Budget,
) -> Result<Lowered, Failure> {
    for (number, added) in added.iter().enumerate() {
        (lowered, _) = added.state(number, model, lowered, budget).map_err(|error| match error {
            LoadError::Stopped(reason) => Failure::Stopped(reason),
            error => Failure::Internal(format!("an added constraint does not suit this stage: {error}")),
        })?;
    }
    Ok(lowered)
}

/// As [`restate`], for formulas of no particular kind.
pub(crate) fn with_formulas(
    model: &dyn FrontEnd,
    lowered: Lowered,
    formulas: impl Iterator<Item = QuerySource>,
    budget: &Budget,
) -> Result<Lowered, Failure> {
    let added: Vec<Added> = formulas.map(|source| Added { source: source.into(), kind: OriginKind::Goal }).collect();
    restate(model, lowered, &added, budget)
}

impl Added {
    pub fn source(&self) -> &QuerySource {
        &self.source
    }

    fn state(
        &self,
        number: usize,
        model: &dyn FrontEnd,
        lowered: Lowered,
        budget: &Budget,
    ) -> Result<(Lowered, Option<Formula>), LoadError> {
        let mut names = given::names_in(self.source.text(), |label| given::meanings(&lowered, label));
        let shown = |atom| (lowered.problem.bounds.universe().name(atom), TupleSet::from_atoms([atom]));
        names.extend(lowered.schema.given.iter().map(|given| shown(given.atom)));
        let (mut lowered, query) = model.lower_query(lowered, &self.source, &names, budget)?;
        let Query::Formula(constraint) = query else { return Ok((lowered, None)) };
        let file = FileId((model.sources().iter().len() + number) as u32);
        lowered.problem.constraints.push(constraint);
        lowered.origins.push(Origin { kind: self.kind, span: Span::new(file, 0..0) });
        Ok((lowered, Some(constraint)))
    }
}
