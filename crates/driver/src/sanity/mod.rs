//! Checks on whether a verdict means what it seems to.
//!
//! Each gets a fixed allowance of work, not of time, so that its warning does not depend on the machine's load. One
//! that ends without an answer says so.

mod dead_end;
pub(crate) mod longer;
mod vacuity;
pub(crate) mod width;

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_frontend::Lowered;
use tombac_logic::{Node, Problem};
use tombac_report::Conflict;
use tombac_syntax::{Diagnostic, Remedy, Span};

pub(crate) use self::dead_end::DeadEnds;
pub(crate) use self::vacuity::{inconsistent_facts, without_goal};
use crate::search::Solved;
use crate::{Driver, Failure, Found, codes};

/// About a third of a second.
const WORK: u64 = 10_000_000;
/// A higher-order problem is many searches, each of which costs what a whole first-order one does.
const HIGHER_ORDER_WORK: u64 = 8 * WORK;
const STRICT_WORK: u64 = 40 * WORK;

pub(crate) const VACUITY: &str = "the check for vacuity";
const DEAD_ENDS: &str = "the search for dead ends";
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
    let mut findings = Findings::default();
    if found.is_none()
        && let Err(failure) = vacuity::check(solved, budget, &mut findings)
    {
        findings.diagnostics.push(cut_short(VACUITY, failure, &solved.context.driver, solved.span()));
    }
    if let Err(failure) = dead_end::check(solved, budget, &mut findings) {
        findings.diagnostics.push(cut_short(DEAD_ENDS, failure, &solved.context.driver, solved.span()));
    }
    match width::warning(solved, found, budget) {
        Ok(warning) => findings.diagnostics.extend(warning),
        Err(failure) => findings.diagnostics.push(cut_short(WIDTH, failure, &solved.context.driver, solved.span())),
    }
    if found.is_none() {
        let warning = longer::warning(solved, budget);
        findings.diagnostics.extend(warning.unwrap_or_else(|fault| Some(fault.into_diagnostic(solved.span()))));
    }
    findings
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
