//! Whether the bit width decided a verdict.
//!
//! Prevention hides the instances that overflow, and wrapping makes up some that ordinary arithmetic does not have.
//! Either is shown by putting the same question with exact or wider integers.

use tombac_alloy::{CommandKind, Lowered, Options};
use tombac_bounds::{Instance, Universe};
use tombac_eval::{CheckError, Evaluator, Overflowed, check};
use tombac_logic::{Formula, Int, IntBinary, IntUnary, Node, NodeId, Overflow, Problem, Traits};
use tombac_solve::{Budget, solve};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use super::Analyser;
use super::search::Solved;

/// The extra bits to try when the instance that is missing needs members that `Int` lacks.
const EXTRA_BITS: [u32; 2] = [1, 4];
/// Lowering takes no budget, so a wider problem is tried only while it is small.
const WIDER_CELLS: u64 = 200_000;

/// An overflow in one instance.
struct Culprit {
    span: Span,
    /// `None` under a quantifier that the evaluator does not enter.
    value: Option<i128>,
    /// A width at which nothing in that instance overflows, if one is known.
    enough: Option<u32>,
}

impl Analyser {
    /// `found` is the command's first instance, if it has one.
    pub(super) fn width_warning(
        &self,
        solved: &Solved,
        found: Option<&Instance>,
        budget: &Budget,
    ) -> Option<Diagnostic> {
        let lowered = &solved.context.lowered;
        let width = lowered.problem.bounds.universe().bit_width();
        let is_check = solved.stage.kind == CommandKind::Check;
        let (article, noun) = if is_check { ("a", "counterexample") } else { ("an", "instance") };
        let (culprit, consequence) = match (lowered.problem.overflow, found) {
            (Overflow::Prevent, None) => (self.hidden(solved, budget)?, format!("an overflow hides {article} {noun}")),
            (Overflow::Wrap, Some(found)) => {
                (self.made_up(solved, found, budget)?, format!("the {noun} relies on wrap-around"))
            }
            _ => return None,
        };
        let message = match culprit.value {
            Some(value) => format!("{consequence}: this is {value}, which does not fit {width} bits"),
            None => format!("{consequence}: this may not fit {width} bits"),
        };
        let warning = Diagnostic::warning(Code::new("overflow"), culprit.span, message);
        Some(match culprit.enough {
            Some(enough @ ..=Universe::MAX_BIT_WIDTH) => {
                warning.with_help(format!("a scope of `{enough} Int` is wide enough"))
            }
            _ => warning.with_remedy(Remedy::UseExactIntegers),
        })
    }

    fn hidden(&self, solved: &Solved, budget: &Budget) -> Option<Culprit> {
        let lowered = &solved.context.lowered;
        let problem = &lowered.problem;
        let nodes = arithmetic(problem);
        if !nodes.iter().any(|&node| may_overflow(problem, node)) {
            return None;
        }
        let width = problem.bounds.universe().bit_width();
        if let Some(witness) = solve(&exact(problem), &self.settings.asides(), budget).ok()? {
            let broken = broken_constraint(problem, &witness, budget);
            let suspects = broken.as_ref().map_or(&problem.constraints[..], std::slice::from_ref);
            return culprit(lowered, &witness, suspects, width, budget).or_else(|| {
                let enough = self.first_wider(solved, true, budget).map(|(wider, _)| wider.schema.bitwidth);
                Some(Culprit { span: unseen_suspect(lowered)?, value: None, enough })
            });
        }
        if !nodes.iter().any(|&node| matches!(problem.logic.node(node), Node::SumAtoms(_) | Node::IntAtom(_))) {
            return None;
        }
        let (wider, witness) = self.first_wider(solved, true, budget)?;
        culprit(&wider, &witness?, &wider.problem.constraints, width, budget)
    }

    fn made_up(&self, solved: &Solved, found: &Instance, budget: &Budget) -> Option<Culprit> {
        let lowered = &solved.context.lowered;
        let problem = &lowered.problem;
        if !arithmetic(problem).iter().any(|&node| may_overflow(problem, node)) {
            return None;
        }
        let exact = exact(problem);
        let honest_instance = || solve(&exact, &self.settings.asides(), budget);
        let Some(suspect) = broken_constraint(&exact, found, budget) else {
            let span = unseen_suspect(lowered).filter(|_| matches!(honest_instance(), Ok(None)))?;
            let enough = self.first_wider(solved, false, budget).map(|(wider, _)| wider.schema.bitwidth);
            return Some(Culprit { span, value: None, enough });
        };
        let culprit = culprit(lowered, found, &[suspect], found.universe.bit_width(), budget)?;
        // If the budget ends first, it is still true of the instance that was shown.
        (!matches!(honest_instance(), Ok(Some(_)))).then_some(culprit)
    }

    /// The stage at the first wider `Int` that gives it an instance, or that takes its instances away.
    fn first_wider(&self, solved: &Solved, has_instance: bool, budget: &Budget) -> Option<(Lowered, Option<Instance>)> {
        let widths = EXTRA_BITS.map(|extra| solved.context.lowered.problem.bounds.universe().bit_width() + extra);
        for width in widths.into_iter().filter(|&width| width <= Universe::MAX_BIT_WIDTH) {
            let lowering = Options { bitwidth: Some(width), max_cells: WIDER_CELLS, ..self.settings.lowering() };
            let wider = self.model.lower(&solved.stage, &lowering).ok()?;
            let found = solve(&wider.problem, &self.settings.asides(), budget).ok()?;
            if found.is_some() == has_instance {
                return Some((wider, found));
            }
        }
        None
    }
}

/// The first expression that may overflow under a quantifier that the evaluator does not enter.
fn unseen_suspect(lowered: &Lowered) -> Option<Span> {
    let (problem, logic) = (&lowered.problem, &lowered.problem.logic);
    let is_wide = problem.bounds.universe().any_int().is_some();
    let is_unseen = |&node: &NodeId| match logic.node(node) {
        Node::Quantified(_, decl, _) => !decl.is_first_order() || is_wide && *logic.node(decl.domain) == Node::Ints,
        _ => false,
    };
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
    let mut computed = overflows(suspects).into_iter().filter(|overflow| computes(overflow.node));
    let (span, first) = computed.find_map(|overflow| Some((lowered.integer_span(overflow.node)?, overflow)))?;
    let enough = overflows(&problem.constraints).into_iter().map(Overflowed::width).fold(first.width(), u32::max);
    Some(Culprit { span, value: Some(first.value), enough: Some(enough) })
}
