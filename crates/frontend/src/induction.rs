//! Whether the invariant of a check is inductive, as a problem of the usual kind.
//!
//! The new problem's traces have one state or two, and then stand still. With one, it is an initial state that breaks
//! the invariant. With two, the first is any state that meets the invariant, and a step leads to one that does not.
//! Each constraint keeps its place, so cores and messages need not know.

use rustc_hash::FxHashMap;
use tombac_logic::{Decl, Formula, Logic, Node, Quantifier, Steps, Traits};
use tombac_syntax::{Code, Diagnostic, Span};

use crate::{CommandKind, Lowered, Origin, OriginKind};

impl<Table> Lowered<Table> {
    /// # Errors
    /// Unless this is a check that some condition on one state always holds. `command` is its place.
    pub fn into_induction(mut self, kind: CommandKind, command: Span) -> Result<Self, Diagnostic> {
        let refusal = |span, why: &str| {
            Diagnostic::error(Code::UNSUPPORTED, span, format!("this command has no invariant to test: {why}"))
                .with_help("induction needs `check { always P }`, where `P` has no prime and no temporal operator")
        };
        if kind != CommandKind::Check {
            return Err(refusal(command, "it is a `run`, or is chained to one"));
        }
        if self.problem.steps.is_none() {
            return Err(refusal(command, "nothing in the model changes over time"));
        }
        let problem = &mut self.problem;
        let logic = &mut problem.logic;
        let mut equalities = Vec::new();
        for &relation in problem.bounds.relations().iter().filter(|relation| relation.is_mutable()) {
            let now = logic.relation(relation);
            let next = logic.prime(now);
            equalities.push(logic.equal(next, now));
        }
        let stays = logic.and_all(equalities);
        let mut rewriter = Rewriter::new(logic, stays);
        for (constraint, origin) in problem.constraints.iter_mut().zip(&self.origins) {
            let (rewritten, is_whole) = if origin.kind == OriginKind::Goal {
                rewriter.goal(*constraint).ok_or_else(|| refusal(origin.span, "it claims something else"))?
            } else {
                rewriter.assumption(*constraint, true, false)
            };
            *constraint = rewritten;
            self.weakened.extend((!is_whole).then_some(origin.span));
        }
        let stands_still = logic.always(stays);
        problem.constraints.push(logic.after(stands_still));
        self.origins.push(Origin { kind: OriginKind::Scope, span: command });
        problem.steps = Some(Steps { min: 1, max: Some(2) });
        Ok(self)
    }
}

/// A formula with a truth value, seen through any negation.
enum Shape {
    Constant,
    /// With true a conjunction, else a disjunction, of the parts having the value.
    Connective(bool, Vec<Formula>),
    /// First-order, over a domain that never changes and is always defined.
    Quantified(Quantifier, Decl, Formula),
    Always(Formula),
    Eventually(Formula),
    Other,
}

struct Rewriter<'a> {
    logic: &'a mut Logic,
    /// The next state is this one.
    stays: Formula,
    /// By node: how deeply primes and `after` nest in it.
    primes: Vec<u32>,
    assumptions: FxHashMap<(Formula, bool, bool), (Formula, bool)>,
    violations: FxHashMap<(Formula, bool), Option<Formula>>,
}

impl<'a> Rewriter<'a> {
    fn new(logic: &'a mut Logic, stays: Formula) -> Self {
        let mut primes: Vec<u32> = Vec::with_capacity(logic.len());
        for (_, node) in logic.nodes() {
            let mut deepest = 0;
            node.for_each_child(|child| deepest = deepest.max(primes[child.index()]));
            primes.push(deepest + u32::from(matches!(node, Node::Prime(_) | Node::After(_))));
        }
        Self { logic, stays, primes, assumptions: FxHashMap::default(), violations: FxHashMap::default() }
    }

    /// How many states after the current one a formula reads, unless it has other temporal operators.
    fn lookahead(&self, formula: Formula) -> Option<u32> {
        (!self.logic.traits(formula).has(Traits::TEMPORAL)).then(|| self.primes[formula.0.index()])
    }

    fn is_timed(&self, formula: Formula) -> bool {
        self.logic.traits(formula).has(Traits::TIMED)
    }

    /// The shape, and the value that it wants of its operands.
    fn shape(&self, formula: Formula, holds: bool) -> (Shape, bool) {
        let is_rigid = |decl: Decl| {
            decl.is_first_order() && !self.logic.traits(decl.domain).has(Traits::TIMED | Traits::ARITHMETIC)
        };
        let shape = match *self.logic.node(formula) {
            _ if !self.is_timed(formula) => Shape::Constant,
            Node::Not(inner) => return self.shape(inner, !holds),
            Node::And(ref parts) => Shape::Connective(holds, parts.to_vec()),
            Node::Or(ref parts) => Shape::Connective(!holds, parts.to_vec()),
            Node::Quantified(quantifier, decl, body) if is_rigid(decl) => {
                let is_all = (quantifier == Quantifier::All) == holds;
                Shape::Quantified(if is_all { Quantifier::All } else { Quantifier::Some }, decl, body)
            }
            Node::Always(inner) if holds => Shape::Always(inner),
            Node::Eventually(inner) if !holds => Shape::Always(inner),
            Node::Always(inner) | Node::Eventually(inner) => Shape::Eventually(inner),
            _ => Shape::Other,
        };
        (shape, holds)
    }

    fn having(&mut self, formula: Formula, holds: bool) -> Formula {
        if holds { formula } else { self.logic.not(formula) }
    }

    /// The negation of a claim. Conjuncts beside the invariant's violation are the claim's own premises.
    fn goal(&mut self, goal: Formula) -> Option<(Formula, bool)> {
        let (mut pending, mut premises, mut candidates) = (vec![(goal, true)], Vec::new(), Vec::new());
        while let Some((formula, holds)) = pending.pop() {
            if (self.is_timed(formula) || formula == goal) && self.violation(formula, holds).is_some() {
                candidates.push((formula, holds));
            } else if let (Shape::Connective(true, conjuncts), holds) = self.shape(formula, holds) {
                pending.extend(conjuncts.into_iter().map(|conjunct| (conjunct, holds)));
            } else {
                premises.push((formula, holds));
            }
        }
        // In `eventually Q implies always P` both sides ask for a state, but only the second is written as an invariant.
        if candidates.len() > 1 {
            premises.extend(candidates.extract_if(.., |&mut (formula, _)| self.is_written_eventually(formula)));
        }
        let [(claim, holds)] = candidates[..] else { return None };
        let violation = self.violation(claim, holds)?;
        let (mut parts, are_whole): (Vec<_>, Vec<_>) =
            premises.into_iter().map(|(premise, holds)| self.assumption(premise, holds, false)).unzip();
        let invariant = self.logic.not(violation);
        parts.extend([self.logic.or(self.stays, invariant), self.logic.after(violation)]);
        Some((self.logic.and_all(parts), !are_whole.contains(&false)))
    }

    fn is_written_eventually(&self, formula: Formula) -> bool {
        match *self.logic.node(formula) {
            Node::Not(inner) => self.is_written_eventually(inner),
            ref node => matches!(node, Node::Eventually(_)),
        }
    }

    /// The condition on one state, if the formula having this value says that some state meets it.
    fn violation(&mut self, formula: Formula, holds: bool) -> Option<Formula> {
        if let Some(&known) = self.violations.get(&(formula, holds)) {
            return known;
        }
        let found = match self.shape(formula, holds) {
            (Shape::Constant, _) => Some(self.having(formula, holds)),
            (Shape::Eventually(inner), holds) if self.lookahead(inner) == Some(0) => Some(self.having(inner, holds)),
            (Shape::Connective(is_all, parts), holds)
                if !is_all || parts.iter().filter(|&&part| self.is_timed(part)).count() == 1 =>
            {
                let parts: Option<Vec<_>> = parts.into_iter().map(|part| self.violation(part, holds)).collect();
                parts.map(|parts| if is_all { self.logic.and_all(parts) } else { self.logic.or_all(parts) })
            }
            (Shape::Quantified(Quantifier::Some, decl, body), holds) => {
                self.violation(body, holds).map(|body| self.logic.exists(&[decl], body))
            }
            _ => None,
        };
        self.violations.insert((formula, holds), found);
        found
    }

    /// What a fact says of the start, of each state and of one step, and whether that is all it says.
    fn assumption(&mut self, formula: Formula, holds: bool, is_always: bool) -> (Formula, bool) {
        if let Some(&known) = self.assumptions.get(&(formula, holds, is_always)) {
            return known;
        }
        let (lookahead, whole) = (self.lookahead(formula), self.having(formula, holds));
        let found = match self.shape(formula, holds) {
            (Shape::Constant, _) => (whole, true),
            _ if lookahead == Some(0) && is_always => (self.logic.always(whole), true),
            _ if lookahead == Some(0) => (self.logic.implies(self.stays, whole), true),
            (Shape::Always(inner), holds) => self.assumption(inner, holds, true),
            (Shape::Connective(is_all, parts), holds)
                if is_all || !is_always || parts.iter().filter(|&&part| self.is_timed(part)).count() == 1 =>
            {
                let (parts, are_whole): (Vec<_>, Vec<_>) =
                    parts.into_iter().map(|part| self.assumption(part, holds, is_always)).unzip();
                (if is_all { self.logic.and_all(parts) } else { self.logic.or_all(parts) }, !are_whole.contains(&false))
            }
            (Shape::Quantified(quantifier, decl, body), holds) if quantifier == Quantifier::All || !is_always => {
                let (body, is_whole) = self.assumption(body, holds, is_always);
                (self.logic.quantified(quantifier, &[decl], body), is_whole)
            }
            _ if lookahead == Some(1) && is_always => (self.logic.or(self.stays, whole), true),
            _ => (self.logic.bool(true), false),
        };
        self.assumptions.insert((formula, holds, is_always), found);
        found
    }
}
