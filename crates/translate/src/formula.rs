//! Formulas to literals.
//!
//! With overflow a formula may neither hold nor fail. So it is translated for a polarity: the positive literal says
//! that it holds, and the negative one that it does not fail. Both grow with the truth of their parts, so every
//! connective but negation is built the same way in either.

use smallvec::SmallVec;
use tombac_circuit::Lit;
use tombac_logic::{Comparison, Decl, Expr, Formula, Node, NodeId};

use crate::error::Result;
use crate::translator::{Role, Translator};

impl Translator<'_> {
    pub fn formula(&mut self, formula: Formula, positive: bool) -> Result<Lit> {
        match *self.logic.node(formula) {
            Node::Bool(value) => Ok(Lit::constant(value)),
            Node::Switch(switch) => Ok(self.switches[switch.index()]),
            _ => self.cached(formula.0, positive, |caches| &mut caches.formulas, |this| this.decide(formula, positive)),
        }
    }

    fn decide(&mut self, formula: Formula, positive: bool) -> Result<Lit> {
        match *self.logic.node(formula) {
            Node::Not(inner) => Ok(!self.formula(inner, !positive)?),
            Node::And(ref parts) => self.conjunction(parts, positive, false),
            Node::Or(ref parts) => Ok(!self.conjunction(parts, positive, true)?),
            Node::Iff(a, b) => {
                let ([a_holds, a_fails], [b_holds, b_fails]) = (self.both_ways(a)?, self.both_ways(b)?);
                let circuit = self.circuit();
                if (a_holds, b_holds) == (!a_fails, !b_fails) {
                    return Ok(circuit.iff(a_holds, b_holds));
                }
                let (with_a, without_a) = if positive { (b_holds, b_fails) } else { (b_fails, b_holds) };
                let ways = [circuit.and(a_holds, with_a), circuit.and(a_fails, without_a)];
                Ok(circuit.or_all(ways).negate_if(!positive))
            }
            Node::IfFormula(condition, then, otherwise) => {
                let [holds, fails] = self.both_ways(condition)?;
                let mut branch =
                    |taken: Lit, branch| if taken == Lit::FALSE { Ok(taken) } else { self.formula(branch, positive) };
                let (then, otherwise) = (branch(holds, then)?, branch(fails, otherwise)?);
                let circuit = self.circuit();
                if holds == !fails {
                    return Ok(circuit.ite(holds, then, otherwise));
                }
                let [then, otherwise] = [then, otherwise].map(|branch| branch.negate_if(!positive));
                let ways = [circuit.and(holds, then), circuit.and(fails, otherwise), circuit.and(holds, fails)];
                Ok(circuit.or_all(ways).negate_if(!positive))
            }
            Node::Quantified(quantifier, decl, body) => self.quantified(quantifier, decl, body, positive),
            Node::Subset(a, b) => self.subset(a, b, positive),
            Node::Equal(a, b) => {
                let (left, right) = (self.operand(|this| this.expr(a))?, self.operand(|this| this.expr(b))?);
                let equal = if positive {
                    self.algebra.equal(&left.0, &right.0)?
                } else {
                    !self.algebra.differ(&left.0, &right.0)?
                };
                Ok(self.apply_overflow_policy(equal, &[(a.0, left.1), (b.0, right.1)], positive))
            }
            Node::NonEmpty(expr) => {
                let (some, undefined) = self.operand(|this| this.non_empty(expr))?;
                Ok(self.apply_overflow_policy(some, &[(expr.0, undefined)], positive))
            }
            Node::AtMost(expr, tuples) => {
                let (matrix, undefined) = self.operand(|this| this.expr(expr))?;
                let within = self.algebra.at_most(&matrix, tuples)?;
                Ok(self.apply_overflow_policy(within, &[(expr.0, undefined)], positive))
            }
            Node::Compare(comparison, a, b) => {
                let (left, right) = (self.operand(|this| this.int(a))?, self.operand(|this| this.int(b))?);
                let compared = match comparison {
                    Comparison::Equal if positive => left.0.equal(self.circuit(), &right.0),
                    Comparison::Equal => !left.0.differs(self.circuit(), &right.0),
                    Comparison::LessOrEqual => left.0.at_most(self.circuit(), &right.0),
                    Comparison::Less => !right.0.at_most(self.circuit(), &left.0),
                };
                Ok(self.apply_overflow_policy(compared, &[(a.0, left.1), (b.0, right.1)], positive))
            }
            Node::TotalOrder { set, first, next } => {
                let [a, b, c] = [set, first, next].map(|expr| self.operand(|this| this.expr(expr)));
                let (a, b, c) = (a?, b?, c?);
                let ordered = self.algebra.is_total_order(&a.0, &b.0, &c.0)?;
                Ok(self.apply_overflow_policy(ordered, &[(set.0, a.1), (first.0, b.1), (next.0, c.1)], positive))
            }
            _ => self.temporal(formula, positive),
        }
    }

    /// The conjunction of the parts, or with `negate` of their negations.
    fn conjunction(&mut self, parts: &[Formula], positive: bool, negate: bool) -> Result<Lit> {
        let mut lits = SmallVec::<[Lit; 8]>::new();
        for &part in parts {
            match self.formula(part, positive)?.negate_if(negate) {
                Lit::FALSE => return Ok(Lit::FALSE),
                lit => lits.push(lit),
            }
        }
        Ok(self.circuit().and_all(lits))
    }

    fn subset(&mut self, a: Expr, b: Expr, positive: bool) -> Result<Lit> {
        let (left, left_undefined) = self.operand(|this| this.expr(a))?;
        let (inside, right_undefined) = self.operand(|this| {
            if !this.is_better_tested(b) && !left.is_empty() {
                let right = this.expr(b)?;
                return if positive {
                    this.algebra.subset(&left, &right)
                } else {
                    Ok(!this.algebra.exceeds(&left, &right)?)
                };
            }
            let outside = this.keep_members(&left, 0..left.arity, b, false)?;
            Ok(!this.algebra.some(&outside))
        })?;
        Ok(self.apply_overflow_policy(inside, &[(a.0, left_undefined), (b.0, right_undefined)], positive))
    }

    fn non_empty(&mut self, expr: Expr) -> Result<Lit> {
        let cycle_test = self.loop_in_closure(expr)?;
        if let Some(has_cycle) = cycle_test.filter(|_| self.settings.vertex_elimination.is_on()) {
            return Ok(has_cycle);
        }
        let matrix = self.expr(expr)?;
        let some = self.algebra.some(&matrix);
        cycle_test.inspect(|&has_cycle| self.audit_cycle_test(has_cycle, some, self.undefined));
        Ok(some)
    }

    /// Whether it holds, and whether it fails.
    fn both_ways(&mut self, formula: Formula) -> Result<[Lit; 2]> {
        let holds = self.formula(formula, true)?;
        Ok([holds, !if self.is_partial(formula) { self.formula(formula, false)? } else { holds }])
    }

    /// The condition of an expression, which is undefined unless it either holds or fails.
    pub fn condition(&mut self, formula: Formula) -> Result<Lit> {
        let [holds, fails] = self.both_ways(formula)?;
        let is_unclear = self.circuit().iff(holds, fails);
        self.undefined_if(is_unclear);
        Ok(holds)
    }

    pub fn role(&self, decl: Decl, is_universal: bool) -> Role {
        match self.logic.node(decl.domain) {
            Node::Ints if is_universal => Role::Universal,
            Node::Ints => Role::Existential,
            _ => Role::NotOverInt,
        }
    }

    /// The literal of a predicate that is `plain` when all of its operands are defined.
    #[inline]
    pub fn apply_overflow_policy(&mut self, plain: Lit, operands: &[(NodeId, Lit)], positive: bool) -> Lit {
        if operands.iter().all(|&(_, undefined)| undefined == Lit::FALSE) {
            return plain;
        }
        let (mut skipped, mut poisoned) = (Lit::FALSE, Lit::FALSE);
        for &(operand, undefined) in operands {
            let bindings = self.logic.free_variables(operand).iter().map(|&variable| self.bound(variable));
            let innermost = bindings.filter(|binding| binding.role != Role::NotOverInt).max_by_key(|b| b.depth);
            let effect =
                if innermost.is_some_and(|b| b.role == Role::Universal) { &mut skipped } else { &mut poisoned };
            *effect = self.circuit().or(*effect, undefined);
        }
        let accepted = self.circuit().or(plain.negate_if(!positive), skipped);
        self.circuit().and(accepted, !poisoned).negate_if(!positive)
    }
}
