//! A command has no instance for a bad reason if the facts, with the given data, have none at all.

use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_frontend::{CommandKind, Lowered, OriginKind};
use tombac_report::GivenRow;
use tombac_syntax::{Diagnostic, Remedy};

use super::facts::Facts;
use super::{Findings, allowance, blame, cut_short, scope_key};
use crate::explain::Core;
use crate::search::Solved;
use crate::{Failure, codes};

/// The stored conflict has them all.
const ROWS_SHOWN: usize = 10;

/// For a stage that has no instance. Gives the instance of the facts, if one was sought and found.
pub(super) fn check(asked: &mut Facts, budget: &Budget, findings: &mut Findings) -> Result<Option<Instance>, Failure> {
    let (solved, driver) = (asked.solved, &asked.solved.context.driver);
    match consistency(asked, budget)? {
        Consistency::Shown(instance) => return Ok(Some(instance)),
        Consistency::NotInDoubt => return Ok(None),
        Consistency::Refuted => {}
    }
    let facts = without_goal(&solved.context.lowered);
    let command = driver.model().command(solved.stage.command);
    let has_data = driver.config().partial.is_some();
    let mut diagnostic = if command.kind == CommandKind::Check {
        let message = match has_data {
            true => "this check passes vacuously: the facts and declarations have no instance with the given data",
            false => "this check passes vacuously: the facts and declarations have no instance in this scope",
        };
        Diagnostic::warning(codes::VACUOUS_CHECK, command.span, message)
    } else {
        let new = if command.expect == Some(false) { Diagnostic::note } else { Diagnostic::warning };
        new(codes::DATA_CONFLICT, command.span, "the facts and declarations have no instance with the given data")
    };
    let mut unfinished = None;
    if !has_data {
        diagnostic.remedy = Some(Remedy::ShowCore);
        if let Some(core) = blame::core(solved, &facts, budget)? {
            diagnostic = blame::blaming(diagnostic, solved, &core, "this is part of the conflict");
        }
    } else if let Err(failure) = name_conflict(solved, &facts, budget, &mut diagnostic, findings) {
        unfinished = Some(cut_short("the search for the rows in conflict", failure, driver, solved.span()));
    }
    findings.diagnostics.extend([diagnostic].into_iter().chain(unfinished));
    findings.inconsistent_facts = Some(facts);
    Ok(None)
}

enum Consistency {
    Shown(Instance),
    NotInDoubt,
    Refuted,
}

/// The stage without its goal, if that has no instance.
pub(crate) fn inconsistent_facts(solved: &Solved, budget: &Budget) -> Result<Option<Lowered>, Failure> {
    let is_refuted = matches!(consistency(&mut Facts::new(solved), budget)?, Consistency::Refuted);
    Ok(is_refuted.then(|| without_goal(&solved.context.lowered)))
}

/// A `run` with no given data is not examined: that it has no instance is plain from its verdict.
fn consistency(facts: &mut Facts, budget: &Budget) -> Result<Consistency, Failure> {
    let (solved, driver) = (facts.solved, &facts.solved.context.driver);
    if driver.model().command(solved.stage.command).kind == CommandKind::Run && driver.config().partial.is_none() {
        return Ok(Consistency::NotInDoubt);
    }
    let (consistent_scopes, scope) = (&driver.0.consistent_scopes, scope_key(solved));
    if scope.as_ref().is_some_and(|scope| consistent_scopes.lock().is_ok_and(|known| known.contains(scope))) {
        facts.is_consistent = true;
        return Ok(Consistency::NotInDoubt);
    }
    let budget = allowance(driver, facts.problem(), budget);
    let Some(instance) = facts.any_instance(&budget)? else { return Ok(Consistency::Refuted) };
    if let Ok(mut known) = consistent_scopes.lock() {
        known.extend(scope);
    }
    Ok(Consistency::Shown(instance))
}

pub(crate) fn without_goal(lowered: &Lowered) -> Lowered {
    let mut facts = lowered.clone();
    let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
    (facts.problem.constraints, facts.origins) = stated.filter(|(_, origin)| origin.kind != OriginKind::Goal).unzip();
    facts
}

fn name_conflict(
    solved: &Solved,
    facts: &Lowered,
    budget: &Budget,
    diagnostic: &mut Diagnostic,
    findings: &mut Findings,
) -> Result<(), Failure> {
    let budget = allowance(&solved.context.driver, &facts.problem, budget);
    let core = Core::find(solved, facts, &budget)?;
    core.stopped.map_or(Ok(()), Err)?;
    let stated = core.spans.iter().filter(|&&span| !solved.is_added(span));
    let labels = stated.map(|&span| tombac_syntax::Label { span, message: "the data breaks this".into() });
    diagnostic.labels.extend(labels);
    let conflict = findings.conflict.insert(core.conflict(solved, facts, &budget)?);
    let spell = |row: &GivenRow| format!("({}) in `{}`", row.tuple.join(", "), row.relation);
    let mut rows: Vec<String> = conflict.rows.iter().take(ROWS_SHOWN).map(spell).collect();
    if let Some(more @ 1..) = conflict.rows.len().checked_sub(ROWS_SHOWN) {
        rows.push(format!("and {more} more"));
    }
    if !rows.is_empty() {
        diagnostic.notes.push(format!("the rows in conflict: {}", rows.join(", ")));
    }
    Ok(())
}
