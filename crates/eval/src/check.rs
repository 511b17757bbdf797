//! Whether an instance solves a problem.

use std::rc::Rc;

use tombac_bounds::{Atom, Instance, RelationBound, TupleSet, Universe};
use tombac_budget::{Budget, StopReason};
use tombac_logic::{Decl, Formula, Multiplicity, Node, Problem, Quantifier, Steps};

use crate::truth::{Fold, NoValue, Truth};
use crate::{EvalError, Evaluator};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    #[error("the instance has {states} states and loops to state {loop_start}, which the problem does not allow")]
    Shape { states: usize, loop_start: usize },
    #[error("`{relation}` {fault} in state {state}")]
    Bounds { relation: String, state: usize, fault: &'static str },
    /// The index is into the constraints that were checked.
    #[error("constraint {index} does not hold")]
    Constraint { index: usize },
    #[error("the check was stopped: {0}")]
    Stopped(StopReason),
}

/// Checks the bounds and every constraint.
///
/// An existential at the top must hold for a skolem that the instance records for it, if there is one. Any other
/// quantifier that is higher-order or over wide integers is taken on trust from the solver's verifier.
pub fn check(problem: &Problem, instance: &Instance, budget: &Budget) -> Result<(), CheckError> {
    check_constraints(problem, &problem.constraints, instance, budget)
}

/// As [`check`], with these constraints in place of the problem's.
pub fn check_constraints(
    problem: &Problem,
    constraints: &[Formula],
    instance: &Instance,
    budget: &Budget,
) -> Result<(), CheckError> {
    check_bounds(problem, instance)?;
    let mut evaluator = Evaluator::new(&problem.logic, instance, problem.overflow).within(budget);
    for (index, &constraint) in constraints.iter().enumerate() {
        match evaluator.holds_with_skolems(constraint) {
            Ok(false) => return Err(CheckError::Constraint { index }),
            Err(EvalError::Stopped(reason)) => return Err(CheckError::Stopped(reason)),
            Ok(true) | Err(_) => {}
        }
    }
    Ok(())
}

fn check_bounds(problem: &Problem, instance: &Instance) -> Result<(), CheckError> {
    let (states, loop_start) = (instance.states.len(), instance.loop_start);
    let steps = problem.steps.unwrap_or(Steps { min: 1, max: Some(1) });
    if loop_start >= states || states < steps.min || steps.max.is_some_and(|max| states > max) {
        return Err(CheckError::Shape { states, loop_start });
    }
    for &relation in problem.bounds.relations() {
        let bound = problem.bounds.bound(relation);
        for (state, values) in instance.states.iter().enumerate() {
            let fault = match values.get(relation.index()) {
                None => Some("has no value"),
                Some(value) if state == 0 || relation.is_mutable() => bound_fault(bound, value, &instance.universe),
                Some(value) => (value != instance.tuples(relation, 0)).then_some("is constant but changes"),
            };
            if let Some(fault) = fault {
                return Err(CheckError::Bounds { relation: bound.name.clone(), state, fault });
            }
        }
    }
    Ok(())
}

fn bound_fault(bound: &RelationBound, value: &TupleSet, universe: &Universe) -> Option<&'static str> {
    let key = value.arity() - 1;
    if value.arity() != bound.upper.arity() {
        Some("has the wrong arity")
    } else if !bound.lower.is_subset(value) {
        Some("lacks a tuple of its lower bound")
    } else if !value.iter().all(|tuple| is_allowed(&bound.upper, tuple, universe)) {
        Some("has a tuple outside its upper bound")
    } else if bound.functional && value.iter().zip(value.iter().skip(1)).any(|(a, b)| a[..key] == b[..key]) {
        Some("is not a function")
    } else {
        None
    }
}

fn is_allowed(upper: &TupleSet, tuple: &[Atom], universe: &Universe) -> bool {
    let Some(any_int) = universe.any_int() else { return upper.contains(tuple) };
    let mut spellings = vec![tuple.to_vec()];
    for column in (0..tuple.len()).filter(|&column| universe.int_value(tuple[column]).is_some()) {
        for index in 0..spellings.len() {
            let mut widened = spellings[index].clone();
            widened[column] = any_int;
            spellings.push(widened);
        }
    }
    !tuple.contains(&any_int) && spellings.iter().any(|spelling| upper.contains(spelling))
}

impl Evaluator<'_> {
    /// Whether a constraint holds in the first state, with the instance's skolems as the values of the existentials
    /// at its top.
    pub fn holds_with_skolems(&mut self, constraint: Formula) -> Result<bool, EvalError> {
        self.decide(|this| this.witnessed(constraint, true))
    }

    fn witnessed(&mut self, formula: Formula, positive: bool) -> Truth {
        let node = self.logic.node(formula);
        stacker::maybe_grow(64 << 10, 4 << 20, || match *node {
            _ if self.instance.skolems.is_empty() => self.truth(formula, positive, 0),
            Node::Not(inner) => self.witnessed(inner, !positive),
            Node::And(ref parts) | Node::Or(ref parts) if matches!(node, Node::And(_)) == positive => {
                let mut fold = Fold::new(true);
                let _settled = parts.iter().any(|&part| fold.add(self.witnessed(part, positive)));
                fold.result
            }
            Node::Quantified(quantifier, decl, body) if (quantifier == Quantifier::Some) == positive => {
                self.by_skolem(decl, body, positive).unwrap_or_else(|| self.truth(formula, positive, 0))
            }
            _ => self.truth(formula, positive, 0),
        })
    }

    /// `None` if the variable has no skolem.
    fn by_skolem(&mut self, decl: Decl, body: Formula, positive: bool) -> Option<Truth> {
        let mut skolems = self.instance.skolems.iter().filter(|s| s.variable == decl.variable.index()).peekable();
        skolems.peek()?;
        let domain = self.members(decl.domain, 0);
        let mut fold = Fold::new(false);
        for value in skolems.map(|skolem| &skolem.tuples) {
            let sized = match decl.multiplicity {
                Multiplicity::One => value.len() == 1,
                Multiplicity::Lone => value.len() <= 1,
                Multiplicity::Some => !value.is_empty(),
                Multiplicity::Set => true,
            };
            let inside = match &domain {
                _ if !sized || value.arity() != self.logic.arity(decl.domain) => Truth::False,
                Ok(domain) => value.iter().all(|tuple| self.is_member(tuple, domain)).into(),
                Err(NoValue::Unknown) => Truth::Unknown,
                Err(NoValue::Undefined) => Truth::False,
            };
            let holds =
                || self.with_binding(decl, Rc::new(value.clone()), false, |this| this.witnessed(body, positive));
            if fold.add(inside.and(holds)) {
                break;
            }
        }
        Some(fold.result)
    }
}
