//! A command has no instance for a bad reason if the facts, with the given data, have none at all.

use tombac_budget::Budget;
use tombac_frontend::{CommandKind, Lowered, OriginKind};
use tombac_report::GivenRow;
use tombac_syntax::{Diagnostic, Remedy};

use super::{Findings, allowance, cut_short};
use crate::explain::Core;
use crate::search::Solved;
use crate::{Failure, codes};

/// The stored conflict has them all.
const ROWS_SHOWN: usize = 10;

/// For a stage that has no instance.
pub(super) fn check(solved: &Solved, budget: &Budget, findings: &mut Findings) -> Result<(), Failure> {
    let driver = &solved.context.driver;
    let Some(facts) = inconsistent_facts(solved, budget)? else { return Ok(()) };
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
    } else if let Err(failure) = name_conflict(solved, &facts, budget, &mut diagnostic, findings) {
        unfinished = Some(cut_short("the search for the rows in conflict", failure, driver, solved.span()));
    }
    findings.diagnostics.extend([diagnostic].into_iter().chain(unfinished));
    findings.inconsistent_facts = Some(facts);
    Ok(())
}

/// The stage without its goal, if that has no instance. A `run` with no given data is not examined: that it has no
/// instance is plain from its verdict.
pub(crate) fn inconsistent_facts(solved: &Solved, budget: &Budget) -> Result<Option<Lowered>, Failure> {
    let (driver, lowered) = (&solved.context.driver, &solved.context.lowered);
    if driver.model().command(solved.stage.command).kind == CommandKind::Run && driver.config().partial.is_none() {
        return Ok(None);
    }
    let (consistent_scopes, scope) = (&driver.0.consistent_scopes, scope_key(solved));
    if scope.as_ref().is_some_and(|scope| consistent_scopes.lock().is_ok_and(|known| known.contains(scope))) {
        return Ok(None);
    }
    let facts = without_goal(lowered);
    let budget = allowance(driver, &facts.problem, budget);
    if tombac_solve::solve(&facts.problem, &driver.config().auxiliary(), &budget)?.is_none() {
        return Ok(Some(facts));
    }
    if let Ok(mut known) = consistent_scopes.lock() {
        known.extend(scope);
    }
    Ok(None)
}

pub(crate) fn without_goal(lowered: &Lowered) -> Lowered {
    let mut facts = lowered.clone();
    let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
    (facts.problem.constraints, facts.origins) = stated.filter(|(_, origin)| origin.kind != OriginKind::Goal).unzip();
    facts
}

/// Equal for two stages only if their facts have the same instances. A later stage may build on an earlier instance.
pub(super) fn scope_key(solved: &Solved) -> Option<String> {
    let scopes = solved.context.driver.model().scopes(solved.stage).ok().filter(|_| solved.stage.index == 0)?;
    let (universe, schema) = (solved.context.lowered.problem.bounds.universe(), &solved.context.lowered.schema);
    // Which strings and integers there are depends on what the goal mentions.
    let strings: Vec<String> = schema.strings.iter().map(|&atom| universe.name(atom)).collect();
    Some(format!("{} {} {strings:?}", scopes.text, universe.len()))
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
