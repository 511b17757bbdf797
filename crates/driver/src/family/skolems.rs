//! The skolems that the plain model would show.
//!
//! Under a switch an existential is no longer at the top, so the solver records no value for it. With the switches and
//! the relations fixed, it is at the top again, and its value is quickly found.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::Instance;
use tombac_frontend::family::switched_nodes;
use tombac_logic::{Formula, Logic, Node, Problem, Quantifier};
use tombac_solve::{Budget, Outcome, Session};

use crate::found::Context;

struct Specializer<'a> {
    logic: &'a mut Logic,
    switches: &'a [bool],
    is_switched: Vec<bool>,
    known: FxHashMap<Formula, Formula>,
}

impl Specializer<'_> {
    /// The formula with the switches among its connectives and quantifiers replaced by their values.
    fn specialize(&mut self, formula: Formula) -> Formula {
        if !self.is_switched[formula.0.index()] {
            return formula;
        } else if let Some(&known) = self.known.get(&formula) {
            return known;
        }
        let node = self.logic.node(formula).clone();
        let mut all = |parts: &[Formula]| parts.iter().map(|&part| self.specialize(part)).collect::<Vec<_>>();
        let parts = match node {
            Node::Not(inner) | Node::Quantified(_, _, inner) => all(&[inner]),
            Node::And(ref parts) | Node::Or(ref parts) => all(parts),
            Node::Iff(left, right) => all(&[left, right]),
            Node::IfFormula(condition, then, otherwise) => all(&[condition, then, otherwise]),
            _ => Vec::new(),
        };
        let logic = &mut *self.logic;
        let specialized = match node {
            Node::Switch(switch) => logic.bool(self.switches[switch.index()]),
            Node::Not(_) => logic.not(parts[0]),
            Node::Quantified(quantifier, decl, _) => logic.quantified(quantifier, &[decl], parts[0]),
            Node::And(_) => logic.and_all(parts),
            Node::Or(_) => logic.or_all(parts),
            Node::Iff(..) => match (logic.node(parts[0]), logic.node(parts[1])) {
                (&Node::Bool(left), &Node::Bool(right)) => logic.bool(left == right),
                _ => formula,
            },
            Node::IfFormula(..) => logic.if_formula(parts[0], parts[1], parts[2]),
            _ => formula,
        };
        *self.known.entry(formula).or_insert(specialized)
    }
}

/// The variables of all existentials that some setting of the switches brings to the top, and perhaps of others.
pub(super) fn candidates(problem: &Problem) -> Vec<usize> {
    let (logic, is_switched) = (&problem.logic, switched_nodes(&problem.logic));
    let mut pending: Vec<_> = problem.constraints.iter().map(|&constraint| (constraint, true)).collect();
    let (mut seen, mut variables) = (FxHashSet::default(), Vec::new());
    while let Some((formula, holds)) = pending.pop() {
        let may_simplify = is_switched[formula.0.index()];
        match logic.node(formula) {
            _ if !seen.insert((formula, holds)) => {}
            &Node::Not(inner) => pending.push((inner, !holds)),
            Node::And(parts) if holds || may_simplify => pending.extend(parts.iter().map(|&part| (part, holds))),
            Node::Or(parts) if !holds || may_simplify => pending.extend(parts.iter().map(|&part| (part, holds))),
            &Node::IfFormula(_, then, otherwise) if may_simplify => pending.extend([(then, holds), (otherwise, holds)]),
            &Node::Quantified(quantifier, decl, body) if (quantifier == Quantifier::Some) == holds => {
                variables.push(decl.variable.index());
                pending.push((body, holds));
            }
            _ => {}
        }
    }
    variables
}

fn has_skolem(instance: &Instance, variable: usize) -> bool {
    instance.skolems.iter().any(|skolem| skolem.variable == variable)
}

/// Whether an existential at the top of the formula has no skolem in the instance.
fn lacks_skolem(logic: &Logic, formula: Formula, instance: &Instance) -> bool {
    let (mut pending, mut seen) = (vec![(formula, true)], FxHashSet::default());
    while let Some((formula, holds)) = pending.pop() {
        match logic.node(formula) {
            _ if !seen.insert((formula, holds)) => {}
            &Node::Not(inner) => pending.push((inner, !holds)),
            Node::And(parts) if holds => pending.extend(parts.iter().map(|&part| (part, holds))),
            Node::Or(parts) if !holds => pending.extend(parts.iter().map(|&part| (part, holds))),
            &Node::Quantified(quantifier, decl, body) if (quantifier == Quantifier::Some) == holds => {
                if !has_skolem(instance, decl.variable.index()) {
                    return true;
                }
                pending.push((body, holds));
            }
            _ => {}
        }
    }
    false
}

/// Adds the skolems that the instance has with its switches as they are, if the budget allows. With none of the
/// problem's [`candidates`] missing, that spares a copy of the problem for each witness.
pub(super) fn complete(instance: &mut Instance, context: &Context, candidates: &[usize], budget: &Budget) {
    if budget.is_spent() || candidates.iter().all(|&variable| has_skolem(instance, variable)) {
        return;
    }
    let mut problem = context.lowered.problem.clone();
    let is_switched = switched_nodes(&problem.logic);
    let mut specializer = Specializer {
        logic: &mut problem.logic,
        switches: &instance.switches,
        is_switched,
        known: FxHashMap::default(),
    };
    let mut goals: Vec<Formula> =
        problem.constraints.iter().map(|&constraint| specializer.specialize(constraint)).collect();
    goals.retain(|&goal| lacks_skolem(&problem.logic, goal, instance));
    if goals.is_empty() {
        return;
    }
    tombac_solve::pin(&mut problem, instance);
    problem.constraints.extend(goals);
    let settings: Vec<_> = problem.logic.switches().zip(instance.switches.iter().copied()).collect();
    if let Ok(Outcome::Sat(found)) =
        Session::new(problem, context.driver.config().auxiliary()).solve(&settings, budget, &mut ())
    {
        instance.skolems.retain(|old| found.skolems.iter().all(|new| new.variable != old.variable));
        instance.skolems.extend(found.skolems);
        instance.universe = found.universe;
    }
}
