//! The top of the formula, where an existential can become an unknown of the problem.

use tombac_circuit::Lit;
use tombac_logic::{Decl, Formula, Logic, Node, Quantifier, Traits, Variable};

use crate::cells::Cells;
use crate::error::Result;
use crate::translator::{Binding, Moment, Translator};
use crate::unknowns::Unknown;

#[derive(Clone)]
pub(crate) struct Skolem {
    pub variable: Variable,
    pub unknown: Unknown,
    pub binding: Binding,
}

/// One thing that must hold in the first state.
#[derive(Clone)]
pub(crate) struct Conjunct {
    pub requirement: Requirement,
    /// The skolems in scope, outermost first.
    pub scope: Vec<usize>,
    /// Skolems under a disjunction or `eventually`, in the order met. They are kept from one length to the next.
    pub hidden: Vec<Skolem>,
}

#[derive(Clone, Copy)]
pub(crate) enum Requirement {
    /// The formula holds, or with false, fails.
    Formula(Formula, bool),
    /// The same in every state. It has no temporal operator but primes and `after`.
    Invariant(Formula, bool),
    /// A skolem is a value that its declaration allows.
    InDomain(Decl, usize),
}

/// A walk down the top of one conjunct. Nothing on it may be skipped, so that it meets the skolems in the same order at
/// every length.
struct Walk<'a> {
    hidden: &'a mut Vec<Skolem>,
    met: usize,
    is_first_state: bool,
}

/// The parts, if `formula` having the value `holds` is a conjunction of them having it, or with `all` false a disjunction.
pub(crate) fn parts(logic: &Logic, formula: Formula, holds: bool, all: bool) -> Option<&[Formula]> {
    match logic.node(formula) {
        Node::And(parts) if holds == all => Some(parts),
        Node::Or(parts) if holds != all => Some(parts),
        _ => None,
    }
}

pub(crate) fn existential(logic: &Logic, formula: Formula, holds: bool) -> Option<(Decl, Formula)> {
    match *logic.node(formula) {
        Node::Quantified(quantifier, decl, body) if (quantifier == Quantifier::Some) == holds => Some((decl, body)),
        _ => None,
    }
}

/// The operand, if `formula` having the value `holds` means that the operand has it in every state, or with `all` false in some.
pub(crate) fn over_states(logic: &Logic, formula: Formula, holds: bool, all: bool) -> Option<Formula> {
    match *logic.node(formula) {
        Node::Always(inner) if holds == all => Some(inner),
        Node::Eventually(inner) if holds != all => Some(inner),
        _ => None,
    }
}

impl Conjunct {
    /// Splits a formula at its conjunctions. Existentials stay whole.
    pub fn split(logic: &Logic, formula: Formula, holds: bool, scope: &[usize]) -> Vec<Conjunct> {
        let mut found = Vec::new();
        // The flag says that the formula is under `always`.
        let mut pending = vec![(formula, holds, false)];
        while let Some((formula, holds, always)) = pending.pop() {
            let is_temporal = logic.traits(formula).has(Traits::TEMPORAL);
            let mut push =
                |requirement| found.push(Conjunct { requirement, scope: scope.to_vec(), hidden: Vec::new() });
            if let Node::Not(inner) = *logic.node(formula) {
                pending.push((inner, !holds, always));
            } else if let Some(parts) = parts(logic, formula, holds, true) {
                pending.extend(parts.iter().rev().map(|&part| (part, holds, always)));
            } else if let Some(inner) = over_states(logic, formula, holds, true)
                && !logic.traits(inner).has(Traits::TEMPORAL)
            {
                pending.push((inner, holds, true));
            } else if always && !is_temporal {
                push(Requirement::Invariant(formula, holds));
            } else {
                push(Requirement::Formula(formula, holds));
            }
        }
        found
    }

    pub fn traits(&self, logic: &Logic) -> Traits {
        match self.requirement {
            Requirement::Formula(formula, _) | Requirement::Invariant(formula, _) => logic.traits(formula),
            Requirement::InDomain(decl, _) => logic.traits(decl.domain),
        }
    }
}

impl Translator<'_> {
    /// Replaces each existential conjunct by a skolem and what must hold of it.
    pub fn skolemize(&mut self, conjuncts: Vec<Conjunct>) -> Result<Vec<Conjunct>> {
        let (mut pending, mut done): (Vec<Conjunct>, _) = (conjuncts.into_iter().rev().collect(), Vec::new());
        while let Some(mut conjunct) = pending.pop() {
            if let Requirement::Formula(formula, holds) = conjunct.requirement
                && let Some((decl, body)) = existential(self.logic, formula, holds)
            {
                let skolem = self.in_scope(&conjunct.scope, |this| this.new_skolem(decl, body, holds, true))?;
                let index = self.skolems.len();
                self.skolems.push(skolem);
                pending.extend(
                    Conjunct::split(self.logic, body, holds, &[&conjunct.scope[..], &[index]].concat())
                        .into_iter()
                        .rev(),
                );
                conjunct.requirement = Requirement::InDomain(decl, index);
            }
            done.push(conjunct);
        }
        Ok(done)
    }

    fn new_skolem(&mut self, decl: Decl, body: Formula, holds: bool, now: bool) -> Result<Skolem> {
        let shape = self.variable_shape(decl, body, holds, now)?;
        let cells = Cells::fresh(self.circuit(), shape, |_| false)?;
        let (unknown, role) = (self.unknown(cells)?, self.role(decl, false));
        Ok(Skolem { variable: decl.variable, binding: self.binding(unknown.matrix.clone(), role), unknown })
    }

    pub fn in_scope<T>(&mut self, scope: &[usize], inner: impl FnOnce(&mut Self) -> T) -> T {
        let Some((&outermost, rest)) = scope.split_first() else { return inner(self) };
        let skolem = &self.skolems[outermost];
        let binding = Binding { matrix: skolem.unknown.matrix.clone(), ..skolem.binding.clone() };
        self.with_binding(skolem.variable, binding, |this| {
            stacker::maybe_grow(64 << 10, 1 << 20, || this.in_scope(rest, inner))
        })
    }

    fn is_in_domain(&mut self, decl: Decl, unknown: &Unknown) -> Result<Lit> {
        let (inside, undefined) = self.in_domain(&unknown.cells, &unknown.matrix, decl)?;
        Ok(self.circuit().and(inside, !undefined))
    }

    /// The literal for a conjunct; for an invariant, at `time` alone.
    pub fn conjunct(&mut self, conjunct: &mut Conjunct, time: usize) -> Result<Lit> {
        let Conjunct { requirement, scope, hidden } = conjunct;
        self.in_scope(scope, |this| match *requirement {
            Requirement::Formula(formula, holds) => {
                this.goal(formula, holds, &mut Walk { hidden, met: 0, is_first_state: true })
            }
            Requirement::Invariant(formula, holds) => {
                let moment = Moment { time: time as u32, round: 0 };
                Ok(this.at(moment, |this| this.formula(formula, holds))?.negate_if(!holds))
            }
            Requirement::InDomain(decl, skolem) => this.is_in_domain(decl, &this.skolems[skolem].unknown.clone()),
        })
    }

    /// A literal that can be made true exactly if `formula` can have the value `holds`.
    fn goal(&mut self, formula: Formula, holds: bool, walk: &mut Walk) -> Result<Lit> {
        let logic = self.logic;
        if !self.settings.deep_skolems || !has_skolem(logic, formula, holds, walk.is_first_state, SEARCH_DEPTH) {
            if self.is_trace {
                self.keep_in_cache(formula.0);
            }
            return Ok(self.formula(formula, holds)?.negate_if(!holds));
        }
        if let Node::Not(inner) = *logic.node(formula) {
            return self.goal(inner, !holds, walk);
        }
        if let Some((decl, body)) = existential(logic, formula, holds) {
            if walk.met == walk.hidden.len() {
                walk.hidden.push(self.new_skolem(decl, body, holds, walk.is_first_state)?);
            }
            let skolem = walk.hidden[walk.met].clone();
            walk.met += 1;
            let inside = self.is_in_domain(decl, &skolem.unknown)?;
            let descend = |this: &mut Self| stacker::maybe_grow(256 << 10, 8 << 20, || this.goal(body, holds, walk));
            let body = self.with_binding(decl.variable, skolem.binding, descend)?;
            return Ok(self.circuit().and(inside, body));
        }
        let (mut lits, met) = (Vec::new(), walk.met);
        if let Some(inner) = over_states(logic, formula, holds, false) {
            // Only one state needs to be the witness, so all of them can share the skolems.
            for time in 0..self.loops.len() as u32 {
                (walk.met, walk.is_first_state) = (met, false);
                lits.push(self.at(Moment { time, round: 0 }, |this| this.goal(inner, holds, walk))?);
            }
            walk.is_first_state = true;
            return Ok(self.circuit().or_all(lits));
        }
        let is_conjunction = parts(logic, formula, holds, true).is_some();
        for &part in parts(logic, formula, holds, is_conjunction).unwrap_or_default() {
            lits.push(self.goal(part, holds, walk)?);
        }
        Ok(if is_conjunction { self.circuit().and_all(lits) } else { self.circuit().or_all(lits) })
    }
}

/// How far below a conjunct or a skolem the next existential is looked for.
const SEARCH_DEPTH: usize = 6;

fn has_skolem(logic: &Logic, formula: Formula, holds: bool, is_first_state: bool, depth: usize) -> bool {
    if depth == 0 || !logic.traits(formula).has(Traits::ITERATIVE) {
        return false;
    }
    let below = |inner: Formula, holds: bool| has_skolem(logic, inner, holds, is_first_state, depth - 1);
    match (logic.node(formula), over_states(logic, formula, holds, false)) {
        (&Node::Not(inner), _) => below(inner, !holds),
        (Node::And(parts) | Node::Or(parts), _) => parts.iter().any(|&part| below(part, holds)),
        (_, Some(inner)) => {
            is_first_state && logic.past_depth(inner) == 0 && has_skolem(logic, inner, holds, false, depth - 1)
        }
        _ => existential(logic, formula, holds).is_some(),
    }
}
