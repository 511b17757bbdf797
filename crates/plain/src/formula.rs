//! Formulas. Each is translated in negation normal form, as the condition that it holds or that it fails.

use tombac_logic::{Comparison, Decl, Formula, Multiplicity, Node, NodeId, Quantifier, Traits};

use crate::expr::singleton;
use crate::gates::{FALSE, Gates, Lit, TRUE};
use crate::lasso::Time;
use crate::matrix::Matrix;
use crate::translator::Translator;
use crate::{Refusal, Result};

/// The subsets of a domain are listed only if it may hold at most this many tuples.
const LARGEST_POWERSET: usize = 12;

/// Where a formula stands. Outside an operand its literal is never read negated, so an existential may be
/// skolemised: the literal then implies the truth, and for the right skolem equals it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// Beneath only `not`, `and`, `or` and existentials. Every existential is skolemised.
    Top,
    /// Beneath only formulas. Higher-order existentials are skolemised.
    Nested,
    /// Within an expression or integer. Nothing is skolemised.
    Operand,
}

impl Gates {
    pub fn all_or_any(&mut self, all: bool, parts: Vec<Lit>) -> Lit {
        if all { self.all(parts) } else { self.any(parts) }
    }
}

impl Translator<'_> {
    /// The condition that the formula holds, or without `positive` that it fails.
    pub fn formula(&mut self, formula: Formula, positive: bool, place: Place, time: Time) -> Result<Lit> {
        // With nothing to skolemise, all places are alike.
        let skolemised = if place == Place::Top { Traits::ITERATIVE } else { Traits::HIGHER_ORDER };
        let place = if self.logic.traits(formula).has(skolemised) { place } else { Place::Operand };
        if !positive && place == Place::Operand && self.is_total(formula.0) {
            return Ok(!self.formula(formula, true, place, time)?);
        }
        let build = |this: &mut Self, time| this.build_formula(formula, positive, place, time);
        self.cached((formula.0, time, (positive, place)), |cache| &mut cache.formulas, build)
    }

    fn build_formula(&mut self, formula: Formula, positive: bool, place: Place, time: Time) -> Result<Lit> {
        let (node, nested) = (self.logic.node(formula), place.max(Place::Nested));
        Ok(match *node {
            Node::Bool(value) => TRUE.signed(value == positive),
            Node::Switch(switch) => self.switches[switch.index()].signed(positive),
            Node::Not(inner) => self.formula(inner, !positive, place, time)?,
            Node::And(ref parts) | Node::Or(ref parts) => {
                let (all, mut literals) = (matches!(node, Node::And(_)) == positive, Vec::new());
                for &part in parts {
                    match self.formula(part, positive, place, time)? {
                        decisive if decisive == FALSE.signed(all) => return Ok(decisive),
                        literal => literals.push(literal),
                    }
                }
                self.gates.all_or_any(all, literals)
            }
            Node::Iff(a, b) => {
                let mut part = |formula, positive| self.formula(formula, positive, nested, time);
                let cases = [[part(a, true)?, part(b, positive)?], [part(a, false)?, part(b, !positive)?]];
                let cases = cases.map(|case| self.gates.all(case));
                self.gates.any(cases)
            }
            Node::IfFormula(condition, then, otherwise) => {
                let mut part = |formula, positive| self.formula(formula, positive, nested, time);
                let (holds, fails) = (part(condition, true)?, part(condition, false)?);
                let cases = [[holds, part(then, positive)?], [fails, part(otherwise, positive)?], [holds, fails]];
                let cases = cases.map(|case| self.gates.all(case));
                self.gates.any(cases)
            }
            Node::Quantified(quantifier, decl, body) => {
                let (universal, domain) = ((quantifier == Quantifier::All) == positive, self.set(decl.domain, time)?);
                let truth = if !universal && (place == Place::Top || place == Place::Nested && !decl.is_first_order()) {
                    let (skolem, is_allowed) = self.skolem(decl, &domain.value)?;
                    let holds = self.bind(decl, skolem, false, |this| this.formula(body, positive, place, time))?;
                    self.gates.and(is_allowed, holds)
                } else {
                    let mut cases = Vec::new();
                    for value in self.values(decl, &domain.value)? {
                        let inside = self.gates.subset(&value, &domain.value)?;
                        let holds = self.bind(decl, value, universal, |it| it.formula(body, positive, nested, time))?;
                        cases.push(if universal {
                            self.gates.or(!inside, holds)
                        } else {
                            self.gates.and(inside, holds)
                        });
                    }
                    self.gates.all_or_any(universal, cases)
                };
                self.unless_undefined(truth, [(decl.domain.0, domain.undefined)])
            }
            Node::Compare(comparison, left, right) => {
                let (a, b) = (self.number(left, time)?, self.number(right, time)?);
                let truth = match comparison {
                    Comparison::Equal => self.gates.same_word(&a.value, &b.value),
                    Comparison::Less => self.gates.less(&a.value, &b.value),
                    Comparison::LessOrEqual => !self.gates.less(&b.value, &a.value),
                };
                self.unless_undefined(truth.signed(positive), [(left.0, a.undefined), (right.0, b.undefined)])
            }
            Node::Subset(..) | Node::Equal(..) | Node::NonEmpty(_) | Node::AtMost(..) | Node::TotalOrder { .. } => {
                let operands = self.set_operands(node, time)?;
                let set = |index: usize| &*operands[index].1.value;
                let truth = match *node {
                    Node::Subset(..) => self.gates.subset(set(0), set(1))?,
                    Node::Equal(..) => self.gates.same_set(set(0), set(1))?,
                    Node::NonEmpty(_) => self.gates.some(set(0)),
                    Node::AtMost(_, most) => self.gates.has_at_most(set(0), most)?,
                    _ => self.gates.total_order(set(0), set(1), set(2))?,
                };
                let operands = operands.iter().map(|(expr, set)| (expr.0, set.undefined));
                self.unless_undefined(truth.signed(positive), operands)
            }
            _ => self.temporal(formula, positive, nested, time)?,
        })
    }

    /// False if an operand that is not skippable is undefined, or else true if a skippable one is, or else `truth`.
    fn unless_undefined(&mut self, truth: Lit, operands: impl IntoIterator<Item = (NodeId, Lit)>) -> Lit {
        let (mut enough, mut needed) = (vec![truth], Vec::new());
        for (operand, undefined) in operands {
            if self.is_skippable(operand) { enough.push(undefined) } else { needed.push(!undefined) }
        }
        needed.push(self.gates.any(enough));
        self.gates.all(needed)
    }

    /// A new unknown set, and the condition that the declaration allows it.
    fn skolem(&mut self, decl: Decl, domain: &Matrix) -> Result<(Matrix, Lit)> {
        let skolem: Matrix = domain.keys().map(|tuple| (tuple.clone(), self.gates.input())).collect();
        let mut conditions = vec![self.gates.subset(&skolem, domain)?];
        if matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Some) {
            conditions.push(self.gates.some(&skolem));
        }
        if matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Lone) {
            conditions.push(self.gates.has_at_most(&skolem, 1)?);
        }
        Ok((skolem, self.gates.all(conditions)))
    }

    /// Every set of the declared size among the tuples that the domain may hold.
    fn values(&self, decl: Decl, domain: &Matrix) -> Result<Vec<Matrix>> {
        let singletons = domain.keys().map(|tuple| singleton(tuple));
        let subset = |members: usize| {
            let chosen = domain.keys().enumerate().filter(|(index, _)| members >> index & 1 == 1);
            chosen.map(|(_, tuple)| (tuple.clone(), TRUE)).collect()
        };
        Ok(match decl.multiplicity {
            Multiplicity::One => singletons.collect(),
            Multiplicity::Lone => singletons.chain([Matrix::new()]).collect(),
            _ if domain.len() > LARGEST_POWERSET => {
                return Err(Refusal::HigherOrder { variable: self.logic.variable_name(decl.variable).into() }.into());
            }
            Multiplicity::Some => (1..1 << domain.len()).map(subset).collect(),
            Multiplicity::Set => (0..1 << domain.len()).map(subset).collect(),
        })
    }
}
