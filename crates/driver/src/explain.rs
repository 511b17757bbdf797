//! Why there is no instance: a minimal set of constraints, and the given rows that they conflict with.

use tombac_bounds::{Atom, Relation, TupleSet};
use tombac_budget::{Budget, StopReason};
use tombac_frontend::{Lowered, OriginKind};
use tombac_logic::{Expr, Formula, Node, Problem};
use tombac_report::{Conflict, Excerpt, GivenRow};
use tombac_syntax::{Diagnostic, Span};

use crate::search::Solved;
use crate::{Conclusion, Failure, codes};

/// Constraints that have no instance together.
pub(crate) struct Core {
    /// The text behind them, in its order.
    pub spans: Vec<Span>,
    /// Indexes of the problem's constraints: those behind `spans`, and those that are never blamed.
    pub constraints: Vec<usize>,
    /// Why it is not known to be minimal.
    pub stopped: Option<StopReason>,
}

/// `subject` must have no instance.
pub(crate) fn with_core(
    conclusion: &mut Conclusion,
    solved: &Solved,
    subject: &Lowered,
    budget: &Budget,
) -> Result<(), Failure> {
    let (core, span) = (Core::find(solved, subject, budget)?, solved.span());
    conclusion.diagnostics.retain(|each| ![codes::CORE_NOT_MINIMAL, codes::EMPTY_CORE].contains(&each.code));
    if let Some(reason) = core.stopped {
        let message = format!("the core may not be minimal: {reason}");
        conclusion.diagnostics.push(Diagnostic::note(codes::CORE_NOT_MINIMAL, span, message));
    } else if core.spans.is_empty() {
        let message = "the scope alone rules out every instance";
        conclusion.diagnostics.push(Diagnostic::note(codes::EMPTY_CORE, span, message));
    }
    conclusion.result.core = core.excerpts(solved);
    if solved.context.driver.config().partial.is_some() && core.stopped.is_none() {
        conclusion.result.conflict = Some(core.conflict(solved, subject, budget)?);
    }
    Ok(())
}

impl Core {
    pub fn find(solved: &Solved, subject: &Lowered, budget: &Budget) -> Result<Self, Failure> {
        let (driver, problem, origins) = (&solved.context.driver, &subject.problem, &subject.origins);
        // Scopes and orderings are the setting of the question, not something to blame.
        let (mut blamable, mut constraints): (Vec<usize>, Vec<usize>) = (0..origins.len()).partition(|&index| {
            origins[index].kind != OriginKind::Scope
                && !matches!(problem.logic.node(problem.constraints[index]), Node::TotalOrder { .. })
        });
        let span = |index: usize| match origins[index].span {
            added if solved.is_added(added) => added,
            stated => driver.span_or_command(stated, solved.stage.command),
        };
        blamable.sort_by_key(|&index| span(index));
        let groups: Vec<&[usize]> = blamable.chunk_by(|&a, &b| span(a) == span(b)).collect();
        let core = tombac_solve::unsat_core(problem, &groups, &driver.config().auxiliary(), budget)?;
        constraints.extend(core.groups.iter().flat_map(|&group| groups[group]));
        let spans = core.groups.iter().map(|&group| span(groups[group][0])).collect();
        Ok(Self { spans, constraints, stopped: core.stopped })
    }

    fn excerpts(&self, solved: &Solved) -> Vec<Excerpt> {
        self.spans.iter().map(|&span| solved.excerpt(span)).collect()
    }

    /// Finds the given rows that this core needs. They are taken out of the lower bounds and stated as constraints, of
    /// which a second core is found. The upper bounds stay, so a row that was left out is still absent.
    pub fn conflict(&self, solved: &Solved, subject: &Lowered, budget: &Budget) -> Result<Conflict, Failure> {
        let mut problem = subject.problem.clone();
        problem.constraints = self.constraints.iter().map(|&index| subject.problem.constraints[index]).collect();
        let mut rows = Vec::new();
        for table in given_tables(subject) {
            let bound = problem.bounds.bound(table.relation);
            let (lower, upper) = (bound.lower.difference(&table.rows), bound.upper.union(&table.rows));
            problem.bounds.rebound(table.relation, lower, upper).expect("the bounds only widen");
            for tuple in table.rows.iter() {
                budget.spend(tuple.len() as u64)?;
                let stated = membership(&mut problem, tuple, table.relation);
                problem.constraints.push(stated);
                let names = table.owner.iter().chain(tuple).map(|&atom| problem.bounds.universe().name(atom));
                rows.push(GivenRow { relation: table.name.clone(), tuple: names.collect() });
            }
        }
        let stated: Vec<usize> = (self.constraints.len()..problem.constraints.len()).collect();
        let groups: Vec<&[usize]> = stated.chunks(1).collect();
        let needed = tombac_solve::unsat_core(&problem, &groups, &solved.context.driver.config().auxiliary(), budget)?;
        needed.stopped.map_or(Ok(()), Err)?;
        let rows = needed.groups.iter().map(|&row| std::mem::take(&mut rows[row])).collect();
        Ok(Conflict { constraints: self.excerpts(solved), rows })
    }
}

/// The rows that a partial instance puts into one signature or field.
struct GivenTable {
    name: String,
    relation: Relation,
    /// The first atom of each row, where the relation leaves it out.
    owner: Option<Atom>,
    rows: TupleSet,
}

fn given_tables(lowered: &Lowered) -> Vec<GivenTable> {
    let (Problem { logic, bounds, .. }, schema) = (&lowered.problem, &lowered.schema);
    let relation_of =
        |value: Expr| if let Node::Relation(relation) = *logic.node(value) { Some(relation) } else { None };
    let given_atoms = TupleSet::from_atoms(schema.given.iter().map(|given| given.atom));
    let mut tables = Vec::new();
    for sig in schema.sigs.iter().filter(|sig| !sig.is_exact) {
        if let Some(relation) = relation_of(sig.value).filter(|&relation| bounds.bound(relation).name == sig.name) {
            let lower = &bounds.bound(relation).lower;
            let rows = if sig.subset_of.is_empty() { lower.intersection(&given_atoms) } else { lower.clone() };
            tables.push(GivenTable { name: sig.name.clone(), relation, owner: None, rows });
        }
    }
    for field in &schema.fields {
        let (owner, stored) = match *logic.node(field.value) {
            Node::Product(owner, stored) => (relation_of(owner), stored),
            _ => (None, field.value),
        };
        let name = format!("{}.{}", field.owner, field.name);
        if let Some(relation) = relation_of(stored).filter(|&relation| bounds.bound(relation).name == name) {
            let owner = owner.and_then(|owner| bounds.bound(owner).lower.flat().first().copied());
            tables.push(GivenTable { name, relation, owner, rows: bounds.bound(relation).lower.clone() });
        }
    }
    tables
}

/// That a relation holds a tuple, in every state.
fn membership(problem: &mut Problem, tuple: &[Atom], relation: Relation) -> Formula {
    let (logic, universe) = (&mut problem.logic, problem.bounds.universe());
    let mut row = None;
    for &atom in tuple {
        let column = match universe.int_value(atom).filter(|_| universe.any_int().is_some()) {
            Some(value) => {
                let constant = logic.constant(value);
                logic.int_atom(constant)
            }
            None => logic.atom(atom),
        };
        row = Some(row.map_or(column, |earlier| logic.product(earlier, column)));
    }
    let whole = logic.relation(relation);
    let holds = logic.subset(row.expect("a tuple has an atom"), whole);
    if relation.is_mutable() { logic.always(holds) } else { holds }
}
