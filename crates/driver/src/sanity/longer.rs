//! Whether a check passes only because its traces are short.
//!
//! Nearly every bounded pass gets this check, and a longer search costs more than the verdict did. So it has a small
//! allowance, and ends without a word when that is spent: the verdict states its own bound.

use tombac_budget::Budget;
use tombac_frontend::CommandKind;
use tombac_logic::{Problem, Steps};
use tombac_solve::{Options, Technique};
use tombac_syntax::{Diagnostic, Remedy, Span};

use super::{best_effort, small_allowance};
use crate::search::Solved;
use crate::{Driver, Failure, codes};

/// The search goes up to twice the bound, and at least this far past it.
const LEAST_FURTHER: usize = 10;

/// For a stage that has no instance.
pub(super) fn warning(solved: &Solved, budget: &Budget) -> Result<Option<Diagnostic>, Failure> {
    let (driver, problem) = (&solved.context.driver, &solved.context.lowered.problem);
    let is_check = driver.model().stage_kind(solved.stage) == Some(CommandKind::Check);
    let Some(steps) = further(problem).filter(|_| is_check && !driver.config().inductive) else { return Ok(None) };
    let longer = Problem { steps: Some(steps), ..problem.clone() };
    let found = tombac_solve::solve(&longer, &options(driver), &small_allowance(driver, budget)).map_err(Failure::from);
    Ok(best_effort(found)?.map(|trace| broken_at(trace.states.len(), steps, solved.span())))
}

/// The lengths to try past a problem's own. `None` if it has no bound to go past.
pub(crate) fn further(problem: &Problem) -> Option<Steps> {
    let bound = problem.steps?.max?;
    Some(Steps { min: bound + 1, max: Some(bound + bound.max(LEAST_FURTHER)) })
}

/// One length after another, so that the allowance goes to the nearest ones.
pub(crate) fn options(driver: &Driver) -> Options {
    let mut options = driver.config().auxiliary();
    options.techniques.disable(Technique::Strides);
    options
}

pub(crate) fn broken_at(length: usize, tried: Steps, command: Span) -> Diagnostic {
    let message = format!("a trace of {length} steps breaks this check, which covers only {}", tried.min - 1);
    Diagnostic::warning(codes::LONGER_TRACE, command, message)
        .with_help(format!("give it the scope `{length} steps` to see that trace"))
        .with_remedy(Remedy::CoverAnyLength)
}
