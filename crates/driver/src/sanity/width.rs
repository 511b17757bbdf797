//! Whether the bit width decided a verdict.
//!
//! Prevention hides the instances that overflow, and so do exact integers where a result must be a member of `Int`.
//! Wrapping makes up instances that ordinary arithmetic does not have. Each is shown by putting the same question with
//! exact or wider integers.

use std::collections::HashSet;

use tombac_bounds::{Instance, Universe};
use tombac_budget::Budget;
use tombac_eval::{CheckError, Evaluator, Overflowed, check};
use tombac_frontend::{CommandKind, Lowered, Options};
use tombac_logic::{Formula, Int, IntBinary, IntUnary, Node, NodeId, Overflow, Problem, Traits};
use tombac_syntax::{Diagnostic, Remedy, Span};

use super::{allowance, is_searched};
use crate::search::Solved;
use crate::{Driver, Failure, codes};

/// The extra bits to try when the instance that is missing needs members that `Int` lacks.
const EXTRA_BITS: [u32; 2] = [1, 4];
/// A larger problem would use up the allowance before it was translated.
const WIDER_CELLS: u64 = 200_000;

/// An overflow in one instance.
struct Culprit {
    span: Span,
    /// `None` under a quantifier that the evaluator does not enter.
    value: Option<i128>,
    /// A width at which nothing in that instance overflows, if one is known.
    enough: Option<u32>,
}

/// `found` is the command's first instance, if it has one.
pub(crate) fn warning(
    solved: &Solved,
    found: Option<&Instance>,
    budget: &Budget,
) -> Result<Option<Diagnostic>, Failure> {
    let (driver, problem) = (&solved.context.driver, &solved.context.lowered.problem);
    let is_at_risk = (problem.overflow == Overflow::Wrap) == found.is_some();
    if !is_at_risk || !has_overflow(problem) {
        return Ok(None);
    }
    let is_check = driver.model().stage_kind(solved.stage) == Some(CommandKind::Check);
    let (article, noun) = if is_check { ("a", "counterexample") } else { ("an", "instance") };
    let budget = &allowance(driver, problem, budget);
    let (culprit, consequence) = match found {
        None => (hidden(solved, budget)?, format!("an overflow hides {article} {noun}")),
        Some(found) => (made_up(solved, found, budget)?, format!("the {noun} relies on wrap-around")),
    };
    let Some(culprit) = culprit else { return Ok(None) };
    let width = problem.bounds.universe().bit_width();
    let message = match culprit.value {
        Some(value) => format!("{consequence}: this is {value}, which does not fit {width} bits"),
        None => format!("{consequence}: this may not fit {width} bits"),
    };
    let warning = Diagnostic::warning(codes::OVERFLOW, culprit.span, message);
    Ok(Some(match culprit.enough {
        Some(enough @ ..=Universe::MAX_BIT_WIDTH) => {
            warning.with_help(format!("a scope of `{enough} Int` is wide enough"))
        }
        _ if problem.overflow == Overflow::Exact => warning,
        _ => warning.with_remedy(Remedy::UseExactIntegers),
    }))
}

fn hidden(solved: &Solved, budget: &Budget) -> Result<Option<Culprit>, Failure> {
    let lowered = &solved.context.lowered;
    let (problem, width) = (&lowered.problem, lowered.problem.bounds.universe().bit_width());
    if problem.overflow == Overflow::Prevent
        && let Some(witness) = solve(solved, &exact(problem), budget)?
    {
        let broken = broken_constraint(problem, &witness, budget);
        let suspects = broken.as_ref().map_or(&problem.constraints[..], std::slice::from_ref);
        if let Some(culprit) = culprit(lowered, &witness, suspects, width, budget) {
            return Ok(Some(Culprit { enough: just_enough(solved, &culprit, budget).or(culprit.enough), ..culprit }));
        }
        // The witness proves that an overflow decided the verdict, so the warning stands even with no better place.
        let span = unseen_suspect(lowered).unwrap_or(solved.span());
        return Ok(Some(Culprit { span, value: None, enough: deciding_width(solved, true, budget) }));
    }
    if !uses_members(problem) {
        return Ok(None);
    }
    let Some((wider, Some(witness))) = first_wider(solved, true, budget)? else { return Ok(None) };
    let culprit = culprit(&wider, &witness, &wider.problem.constraints, width, budget);
    if culprit.is_none() {
        budget.check()?;
    }
    Ok(culprit.map(|culprit| Culprit { enough: just_enough(solved, &culprit, budget).or(culprit.enough), ..culprit }))
}

fn made_up(solved: &Solved, found: &Instance, budget: &Budget) -> Result<Option<Culprit>, Failure> {
    let lowered = &solved.context.lowered;
    let exact = exact(&lowered.problem);
    let Some(suspect) = broken_constraint(&exact, found, budget) else {
        budget.check()?;
        let Some(span) = unseen_suspect(lowered) else { return Ok(None) };
        let culprit = || Culprit { span, value: None, enough: deciding_width(solved, false, budget) };
        return Ok(solve(solved, &exact, budget)?.is_none().then(culprit));
    };
    let Some(culprit) = culprit(lowered, found, &[suspect], found.universe.bit_width(), budget) else {
        return Ok(budget.check().map(|()| None)?);
    };
    // If the budget ends first, it is still true of the instance that was shown.
    Ok((!matches!(solve(solved, &exact, budget), Ok(Some(_)))).then_some(culprit))
}

fn solve(solved: &Solved, problem: &Problem, budget: &Budget) -> Result<Option<Instance>, Failure> {
    Ok(tombac_solve::solve(problem, &solved.context.driver.config().auxiliary(), budget)?)
}

/// The width of the culprit's own value, if that gives an instance. The witness may hold larger numbers by chance.
fn just_enough(solved: &Solved, culprit: &Culprit, budget: &Budget) -> Option<u32> {
    let value = culprit.value?;
    let width = i128::BITS + 1 - value.max(!value).leading_zeros();
    let options = wider_options(&solved.context.driver, &solved.context.lowered.problem).next();
    let options = Options { bitwidth: Some(width), ..options.filter(|_| Some(width) < culprit.enough)? };
    solve(solved, &solved.lower_again(&options, budget).ok()?.problem, budget).ok()?.map(|_| width)
}

/// Only advice, so it is left out if the budget ends.
fn deciding_width(solved: &Solved, has_instance: bool, budget: &Budget) -> Option<u32> {
    first_wider(solved, has_instance, budget).ok().flatten().map(|(wider, _)| wider.schema.bitwidth)
}

/// The stage at the first wider `Int` that gives it an instance, or that takes its instances away.
fn first_wider(
    solved: &Solved,
    has_instance: bool,
    budget: &Budget,
) -> Result<Option<(Lowered, Option<Instance>)>, Failure> {
    for options in wider_options(&solved.context.driver, &solved.context.lowered.problem) {
        let wider = solved.lower_again(&options, budget)?;
        let found = solve(solved, &wider.problem, budget)?;
        if found.is_some() == has_instance {
            return Ok(Some((wider, found)));
        }
    }
    Ok(None)
}

pub(crate) fn wider_options(driver: &Driver, problem: &Problem) -> impl Iterator<Item = Options> + use<> {
    let (options, widths) =
        (driver.config().lowering(), EXTRA_BITS.map(|extra| problem.bounds.universe().bit_width() + extra));
    let options = Options { max_cells: options.max_cells.min(WIDER_CELLS), ..options };
    let widths = widths.into_iter().filter(|&width| width <= Universe::MAX_BIT_WIDTH);
    widths.map(move |width| Options { bitwidth: Some(width), ..options.clone() })
}

/// Whether any integer of the problem may overflow.
pub(crate) fn has_overflow(problem: &Problem) -> bool {
    arithmetic(problem).iter().any(|&node| may_overflow(problem, node))
}

/// Whether the problem computes with members of `Int`, so that it may need ones that a narrow `Int` lacks.
pub(crate) fn uses_members(problem: &Problem) -> bool {
    arithmetic(problem).iter().any(|&node| matches!(problem.logic.node(node), Node::SumAtoms(_) | Node::IntAtom(_)))
}

/// The first expression that may overflow under a quantifier that the evaluator does not enter.
fn unseen_suspect(lowered: &Lowered) -> Option<Span> {
    let (problem, logic) = (&lowered.problem, &lowered.problem.logic);
    let is_unseen = |&node: &NodeId| is_searched(problem, logic.node(node));
    // Children come first, so the innermost quantifier is tried first.
    arithmetic(problem).into_iter().filter(is_unseen).find_map(|quantifier| {
        let inside = logic.reachable(&[quantifier], |node| logic.traits(node).has(Traits::ARITHMETIC));
        let variable = logic.node(quantifier).decls()[0].variable;
        let suspects = inside.into_iter().filter(|&node| may_overflow(problem, node) && logic.mentions(node, variable));
        // Reading a variable's own value never overflows, so an operation on it is the better guess.
        let suspect = suspects.min_by_key(|&node| matches!(logic.node(node), Node::SumAtoms(_)))?;
        lowered.integer_span(Int(suspect))
    })
}

fn exact(problem: &Problem) -> Problem {
    Problem { overflow: Overflow::Exact, ..problem.clone() }
}

fn arithmetic(problem: &Problem) -> Vec<NodeId> {
    let roots: Vec<NodeId> = problem.constraints.iter().map(|constraint| constraint.0).collect();
    problem.logic.reachable(&roots, |node| problem.logic.traits(node).has(Traits::ARITHMETIC))
}

fn may_overflow(problem: &Problem, node: NodeId) -> bool {
    let (logic, universe) = (&problem.logic, problem.bounds.universe());
    match *logic.node(node) {
        Node::Constant(value) => !universe.fits(value.into()),
        Node::Cardinality(expr) | Node::SumAtoms(expr) => match *logic.node(expr) {
            Node::Relation(relation) if matches!(logic.node(node), Node::Cardinality(_)) => {
                !universe.fits(problem.bounds.bound(relation).upper.len() as i128)
            }
            _ => true,
        },
        Node::IntUnary(operator, _) => matches!(operator, IntUnary::Negate | IntUnary::Absolute),
        Node::IntBinary(operator, ..) => {
            use IntBinary::{Add, Divide, Multiply, ShiftLeft, Subtract};
            matches!(operator, Add | Subtract | Multiply | Divide | ShiftLeft)
        }
        Node::Sum(..) => true,
        _ => false,
    }
}

fn broken_constraint(problem: &Problem, instance: &Instance, budget: &Budget) -> Option<Formula> {
    match check(problem, instance, budget) {
        Err(CheckError::Constraint { index }) => Some(problem.constraints[index]),
        _ => None,
    }
}

/// The innermost expression of the `suspects` that leaves `width` bits.
fn culprit(
    lowered: &Lowered,
    instance: &Instance,
    suspects: &[Formula],
    width: u32,
    budget: &Budget,
) -> Option<Culprit> {
    let problem = &lowered.problem;
    let overflows = |constraints: &[Formula]| -> Vec<Overflowed> {
        let mut evaluator = Evaluator::new(&problem.logic, instance, Overflow::Exact).watching(width).within(budget);
        constraints.iter().for_each(|&constraint| _ = evaluator.holds_with_skolems(constraint));
        evaluator.overflows().collect()
    };
    // Reading one member of a widened `Int` is no overflow.
    let is_widened = instance.universe.bit_width() > width;
    let computes = |node: Int| !is_widened || !matches!(problem.logic.node(node), Node::SumAtoms(_) | Node::IfInt(..));
    let mut computed: Vec<_> = overflows(suspects).into_iter().filter(|overflow| computes(overflow.node)).collect();
    if problem.overflow == Overflow::Exact {
        // Only a value that has to be a member of `Int` is bounded. One that the instance holds certainly is.
        let held = held_integers(instance);
        let is_literal = |node: Int| matches!(problem.logic.node(node), Node::Constant(_));
        computed.retain(|overflow| held.contains(&overflow.value) || !is_literal(overflow.node));
        computed.sort_by_key(|overflow| !held.contains(&overflow.value));
    }
    let (span, first) =
        computed.into_iter().find_map(|overflow| Some((lowered.integer_span(overflow.node)?, overflow)))?;
    let enough = overflows(&problem.constraints).into_iter().map(Overflowed::width).fold(first.width(), u32::max);
    Some(Culprit { span, value: Some(first.value), enough: Some(enough) })
}

/// The integers in an instance's skolems, and in those of its relations that hold less than all of `Int`.
fn held_integers(instance: &Instance) -> HashSet<i128> {
    let sets = instance.states.iter().flatten().chain(instance.skolems.iter().map(|skolem| &skolem.tuples));
    let is_partial = |set: &&tombac_bounds::TupleSet| (set.len() as u128 + 1) < 1 << instance.universe.bit_width();
    let atoms = sets.filter(is_partial).flat_map(|set| set.flat());
    atoms.filter_map(|&atom| instance.universe.int_value(atom)).map(i128::from).collect()
}
