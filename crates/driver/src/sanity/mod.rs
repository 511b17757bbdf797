//! Checks on whether a verdict means what it seems to.
//!
//! Each gets a fixed allowance of work, not of time, so that its warning does not depend on the machine's load. One
//! that ends without an answer says so, unless it has only the small allowance.

mod blame;
mod dead_end;
mod empty;
mod facts;
mod larger;
pub(crate) mod longer;
mod per_scope;
pub(crate) mod premise;
pub(crate) mod recursion;
mod vacuity;
pub(crate) mod width;

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_frontend::{CommandKind, Lowered};
use tombac_logic::{Node, Problem};
use tombac_report::Conflict;
use tombac_syntax::{Diagnostic, Remedy, Severity, Span};

pub(crate) use self::empty::Inhabitants;
use self::facts::Facts;
pub(crate) use self::per_scope::PerScope;
use self::per_scope::scope_key;
pub(crate) use self::vacuity::{inconsistent_facts, without_goal};
use crate::search::Solved;
use crate::{Driver, Failure, Found, codes};

/// About a third of a second.
const WORK: u64 = 10_000_000;
/// A higher-order problem is many searches, each of which costs what a whole first-order one does.
const HIGHER_ORDER_WORK: u64 = 8 * WORK;
const STRICT_WORK: u64 = 40 * WORK;
/// For the checks that most commands get, and that can cost more than the verdict did.
const SMALL_WORK: u64 = WORK / 5;
const STRICT_SMALL_WORK: u64 = 4 * WORK;

pub(crate) const VACUITY: &str = "the check for vacuity";
const DEAD_ENDS: &str = "the search for dead ends";
pub(crate) const UNUSED_PARTS: &str = "the check of signatures and premises";
pub(crate) const RECURSION: &str = "the check of the depth of recursion";
pub(crate) const WIDTH: &str = "the check of the bit width";

#[derive(Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// The command without its goal, if even that has no instance.
    pub inconsistent_facts: Option<Lowered>,
    pub conflict: Option<Conflict>,
    pub dead_end: Option<Found>,
}

/// `found` is the command's first instance, if it has one.
pub(crate) fn check(solved: &Solved, found: Option<&Instance>, budget: &Budget) -> Findings {
    let (driver, command) = (&solved.context.driver, solved.stage.command);
    let (mut findings, mut facts, mut instance_of_facts) = (Findings::default(), Facts::new(solved), None);
    let unfinished = |what| move |failure| Some(cut_short(what, failure, driver, solved.span()));
    let faulty = |fault: Failure| Some(fault.into_diagnostic(solved.span()));
    if found.is_none() {
        match vacuity::check(&mut facts, budget, &mut findings) {
            Ok(instance) => instance_of_facts = instance,
            Err(failure) => findings.diagnostics.extend(unfinished(VACUITY)(failure)),
        }
    }
    let are_facts_in_doubt = !findings.diagnostics.is_empty();
    if let Err(failure) = dead_end::check(solved, budget, &mut findings) {
        findings.diagnostics.extend(unfinished(DEAD_ENDS)(failure));
    }
    let diagnostics = &mut findings.diagnostics;
    diagnostics.extend(width::warning(solved, found, budget).unwrap_or_else(unfinished(WIDTH)));
    if !driver.allows(codes::RECURSION_CUT_SHORT, command) {
        diagnostics.extend(recursion::warning(solved, found.is_some(), budget).unwrap_or_else(unfinished(RECURSION)));
    }
    if found.is_none() {
        diagnostics.extend(longer::warning(solved, budget).unwrap_or_else(faulty));
    }

    // Any of the causes above would show again as what follows from it. Given data leaves much empty on purpose.
    let is_explained = |diagnostics: &[Diagnostic]| diagnostics.iter().any(|each| each.severity != Severity::Note);
    let is_plain = driver.config().partial.is_none() && !driver.config().inductive && !solved.has_added();
    if is_plain && !are_facts_in_doubt && !is_explained(diagnostics) && !solved.builds_on_earlier() {
        match unused_parts(&mut facts, found, instance_of_facts.as_ref(), budget) {
            Ok(warnings) => diagnostics.extend(warnings),
            Err(failure) if is_worth_a_note(&failure, driver) => diagnostics.extend(unfinished(UNUSED_PARTS)(failure)),
            Err(_) => {}
        }
        let wants_instance = solved.kind() == CommandKind::Run && driver.model().command(command).expect != Some(false);
        // A signature that is empty may have nothing to do with this goal.
        let is_due = wants_instance && found.is_none() && solved.stage.index == 0;
        if is_due && !driver.allows(codes::LARGER_SCOPE, command) {
            diagnostics.extend(larger::note(solved, budget).unwrap_or_else(faulty));
        }
    }
    diagnostics.retain(|each| !driver.silences(each, command));
    findings
}

/// The signatures that are always empty, or else a premise that never holds.
fn unused_parts(
    facts: &mut Facts,
    found: Option<&Instance>,
    instance_of_facts: Option<&Instance>,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, Failure> {
    let solved = facts.solved;
    let is_wanted = |code| !solved.context.driver.allows(code, solved.stage.command);
    let (is_check, wants_signatures) = (solved.kind() == CommandKind::Check, is_wanted(codes::EMPTY_SIGNATURE));
    let wants_premises = is_check && is_wanted(codes::VACUOUS_PREMISE);
    if !wants_signatures && !wants_premises || found.is_some_and(|found| is_check || empty::is_full(solved, found)) {
        return Ok(Vec::new());
    }
    let inhabitants = match empty::inhabitants(facts, instance_of_facts, budget) {
        // The premises have an allowance of their own.
        Err(Failure::Stopped(StopReason::Work)) if wants_premises => Default::default(),
        other => other?,
    };
    let warnings = inhabitants.warnings(solved);
    if !warnings.is_empty() || !wants_premises {
        return Ok(warnings);
    }
    Ok(premise::warning(facts, &inhabitants, budget)?.into_iter().collect())
}

/// For a check with the small allowance, which larger models outgrow as a matter of course.
pub(crate) fn is_worth_a_note(failure: &Failure, driver: &Driver) -> bool {
    match failure {
        Failure::Internal(_) => true,
        Failure::Stopped(reason) => *reason != StopReason::Work || driver.config().strict,
        _ => false,
    }
}

/// Only a fault of tombac's own is worth a word.
pub(crate) fn best_effort<T>(found: Result<Option<T>, Failure>) -> Result<Option<T>, Failure> {
    found.or_else(|failure| if let Failure::Internal(_) = failure { Err(failure) } else { Ok(None) })
}

pub(crate) fn small_allowance(driver: &Driver, budget: &Budget) -> Budget {
    budget.clone().with_work(if driver.config().strict { STRICT_SMALL_WORK } else { SMALL_WORK })
}

/// The budget for one check of `problem`.
pub(crate) fn allowance(driver: &Driver, problem: &Problem, budget: &Budget) -> Budget {
    let is_higher_order = || {
        let roots: Vec<_> = problem.constraints.iter().map(|constraint| constraint.0).collect();
        problem.logic.reachable(&roots, |_| true).into_iter().any(|node| is_searched(problem, problem.logic.node(node)))
    };
    budget.clone().with_work(match driver.config().strict {
        true => STRICT_WORK,
        false if is_higher_order() => HIGHER_ORDER_WORK,
        false => WORK,
    })
}

/// Whether this is a quantifier whose values are searched for, being too many to list.
fn is_searched(problem: &Problem, node: &Node) -> bool {
    let Node::Quantified(_, decl, _) = node else { return false };
    let is_wide = problem.bounds.universe().any_int().is_some();
    !decl.is_first_order() || is_wide && *problem.logic.node(decl.domain) == Node::Ints
}

pub(crate) fn cut_short(what: &str, failure: Failure, driver: &Driver, span: Span) -> Diagnostic {
    let note = |why: &dyn std::fmt::Display| {
        Diagnostic::note(codes::CHECK_CUT_SHORT, span, format!("{what} was cut short: {why}"))
    };
    match failure {
        Failure::Internal(_) => failure.into_diagnostic(span),
        Failure::Stopped(StopReason::Work) if !driver.config().strict => note(&failure).with_remedy(Remedy::BeStrict),
        Failure::Stopped(reason) => note(&reason),
        _ => note(&"it is too large"),
    }
}
