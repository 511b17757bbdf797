//! Whether the depth to which recursion is unrolled decided a verdict.
//!
//! Nearly every recursive call is cut somewhere, since a guard is not known before solving. So the same question is put
//! at greater depths, and only a change of the answer counts.

use tombac_budget::Budget;
use tombac_frontend::{CommandKind, Lowered, Options};
use tombac_logic::Traits;
use tombac_syntax::{Diagnostic, Remedy};

use super::allowance;
use crate::found::Context;
use crate::search::Solved;
use crate::{Failure, codes};

/// Recursion on a wider integer is not followed to its end.
const COUNTED_BITS: u32 = 5;

pub(super) fn warning(solved: &Solved, has_instance: bool, budget: &Budget) -> Result<Option<Diagnostic>, Failure> {
    let Context { driver, lowered, .. } = &*solved.context;
    let Some((span, name)) = lowered.cut_call.as_ref().filter(|_| !solved.builds_on_earlier()) else { return Ok(None) };
    let budget = allowance(driver, &lowered.problem, budget);
    // The least depth tried from which on the answer is the other one.
    let mut reversed_from = None;
    for options in deeper_options(&solved.context) {
        let solve = |deeper: Lowered| Ok(tombac_solve::solve(&deeper.problem, &driver.config().auxiliary(), &budget)?);
        match solved.lower_again(&options, &budget).and_then(solve) {
            Ok(found) if found.is_some() == has_instance => reversed_from = None,
            Ok(_) => reversed_from = reversed_from.or(options.unroll),
            Err(failure) if reversed_from.is_none() || matches!(failure, Failure::Internal(_)) => return Err(failure),
            Err(_) => break,
        }
    }
    let Some(depth) = reversed_from else { return Ok(None) };
    let (article, noun) =
        if solved.kind() == CommandKind::Check { ("a", "counterexample") } else { ("an", "instance") };
    let (message, there_is) = match has_instance {
        true => (format!("the {noun} relies on this call of `{name}` being cut short"), "none"),
        false => (format!("this call of `{name}` is cut short, which hides {article} {noun}"), "one"),
    };
    let warning = Diagnostic::warning(codes::RECURSION_CUT_SHORT, *span, message)
        .with_note(format!("a call that is too deep is false, 0 or empty; at a depth of {depth} there is {there_is}"));
    Ok(Some(warning.with_remedy(Remedy::UnrollFurther)))
}

/// One level more, then twice as many each time, until a recursion could have visited every atom.
pub(crate) fn deeper_options(context: &Context) -> Vec<Options> {
    let Context { driver, lowered, stage, integers, .. } = context;
    let (Some(unroll), problem) = (driver.config().unroll, &lowered.problem) else { return Vec::new() };
    let scopes = driver.model().scopes(*stage).map(|scopes| scopes.sigs).unwrap_or_default();
    let singletons = lowered.schema.sigs.iter().filter(|sig| sig.multiplicity.is_some()).count() as u64;
    let atoms = scopes.iter().map(|scope| scope.size).fold(singletons, u64::max);
    let counts = problem.constraints.iter().any(|&each| problem.logic.traits(each).has(Traits::ARITHMETIC));
    let numbers = if counts { 1 << lowered.schema.bitwidth.min(COUNTED_BITS) } else { 0 };
    let states = problem.steps.and_then(|steps| steps.max).unwrap_or(0) as u64;
    let deepest = u32::try_from(atoms.max(numbers).max(states)).unwrap_or(u32::MAX);
    let next = |&depth: &u32| (depth < deepest).then(|| depth.saturating_mul(2).min(deepest));
    let depths = std::iter::successors(unroll.checked_add(1), next);
    depths.map(|depth| Options { unroll: Some(depth), integers: *integers, ..driver.config().lowering() }).collect()
}
