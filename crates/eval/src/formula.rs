//! Whether a formula holds, or fails.

use std::rc::Rc;

use tombac_bounds::TupleSet;
use tombac_logic::{Comparison, Decl, Formula, Multiplicity, Node, NodeId, Quantifier};

use crate::evaluator::{COPIED_PER_UNIT, Evaluator, NODE_WORK, Set};
use crate::sets;
use crate::truth::{Fold, NoValue, Truth, Valued};

/// A quantifier over the subsets of a larger domain is left undecided, even when evaluation is exhaustive.
const LARGEST_POWERSET: usize = 48;

impl Evaluator<'_> {
    /// Whether the formula holds, or without `positive` whether it fails.
    pub(crate) fn truth(&mut self, formula: Formula, positive: bool, time: usize) -> Truth {
        match *self.logic.node(formula) {
            Node::Bool(value) => (value == positive).into(),
            Node::Switch(switch) => match self.instance.switches.get(switch.index()) {
                Some(&value) => (value == positive).into(),
                None => Truth::Unknown,
            },
            Node::Not(inner) => self.truth(inner, !positive, time),
            _ if !positive && self.is_two_valued(formula) => !self.truth(formula, true, time),
            _ => self.memoized(
                (formula.0, positive, time),
                |memo| &mut memo.truths,
                |this, time| this.compound(formula, positive, time),
            ),
        }
    }

    fn compound(&mut self, formula: Formula, positive: bool, time: usize) -> Truth {
        if self.spend(NODE_WORK).is_err() {
            return Truth::Unknown;
        }
        let node = self.logic.node(formula);
        match *node {
            Node::And(ref parts) | Node::Or(ref parts) => {
                let mut fold = Fold::new(matches!(node, Node::And(_)) == positive);
                let _settled = parts.iter().any(|&part| fold.add(self.truth(part, positive, time)));
                fold.result
            }
            Node::Iff(a, b) if self.is_two_valued(formula) => match self.truth(a, true, time) {
                Truth::Unknown => Truth::Unknown,
                known => self.truth(b, known == Truth::True, time),
            },
            Node::Iff(a, b) => self.repeating(|this| {
                let both = this.truth(a, true, time).and(|| this.truth(b, positive, time));
                both.or(|| this.truth(a, false, time).and(|| this.truth(b, !positive, time)))
            }),
            Node::IfFormula(condition, then, otherwise) => {
                let (holds, fails, both) = if self.is_two_valued(condition) {
                    let holds = self.truth(condition, true, time);
                    (holds, !holds, Truth::False)
                } else {
                    let [holds, fails] =
                        self.repeating(|this| [true, false].map(|way| this.truth(condition, way, time)));
                    (holds, fails, holds.min(fails))
                };
                both.or(|| holds.and(|| self.truth(then, positive, time)))
                    .or(|| fails.and(|| self.truth(otherwise, positive, time)))
            }
            Node::Quantified(quantifier, decl, body) => {
                let universal = (quantifier == Quantifier::All) == positive;
                if !decl.is_first_order() && !self.exhaustive {
                    return Truth::Unknown;
                }
                match self.set(decl.domain, time) {
                    Ok(domain) if self.is_wide_domain(decl.domain, &domain) => Truth::Unknown,
                    Ok(domain) => self.quantify(decl, &domain, universal, |this| this.truth(body, positive, time)),
                    Err(absent) => self.without_operand(&[(decl.domain.0, Some(absent))]),
                }
            }
            Node::Subset(a, b) => {
                let operands = ((a.0, self.set(a, time)), (b.0, self.members(b, time)));
                self.relate(operands, positive, |this, a, b| {
                    for tuple in a.iter() {
                        this.spend(1)?;
                        if !this.is_member(tuple, &b) {
                            return Ok(false);
                        }
                    }
                    Ok(true)
                })
            }
            Node::Equal(a, b) => {
                let operands = ((a.0, self.set(a, time)), (b.0, self.set(b, time)));
                self.relate(operands, positive, |this, a, b| {
                    this.spend(a.len().min(b.len()) / COPIED_PER_UNIT).map(|()| a == b)
                })
            }
            Node::Compare(comparison, a, b) => {
                let operands = ((a.0, self.number(a, time)), (b.0, self.number(b, time)));
                self.relate(operands, positive, |_, a, b| {
                    Ok(match comparison {
                        Comparison::Equal => a == b,
                        Comparison::Less => a < b,
                        Comparison::LessOrEqual => a <= b,
                    })
                })
            }
            Node::NonEmpty(expr) | Node::AtMost(expr, _) => match (self.set(expr, time), node) {
                (Ok(set), &Node::AtMost(_, most)) => ((self.count(&set) <= most as i128) == positive).into(),
                (Ok(set), _) => (set.is_empty() != positive).into(),
                (Err(absent), _) => self.without_operand(&[(expr.0, Some(absent))]),
            },
            Node::TotalOrder { set, first, next } => {
                match [set, first, next].map(|expr| (expr.0, self.set(expr, time))) {
                    [(_, Ok(set)), ..] if self.is_unbounded(&set) || self.spend(set.len()).is_err() => Truth::Unknown,
                    [(_, Ok(set)), (_, Ok(first)), (_, Ok(next))] => {
                        (sets::is_total_order(&set, &first, &next) == positive).into()
                    }
                    operands => self.without_operand(&operands.map(|(node, value)| (node, value.err()))),
                }
            }
            _ => self.temporal(formula, positive, time),
        }
    }

    fn relate<A, B>(
        &mut self,
        operands: ((NodeId, Valued<A>), (NodeId, Valued<B>)),
        positive: bool,
        test: impl FnOnce(&mut Self, A, B) -> Valued<bool>,
    ) -> Truth {
        match operands {
            ((_, Ok(a)), (_, Ok(b))) => test(self, a, b).map_or(Truth::Unknown, |holds| (holds == positive).into()),
            ((left, a), (right, b)) => self.without_operand(&[(left, a.err()), (right, b.err())]),
        }
    }

    /// The truth, in either polarity, of a predicate of which some operand has no value.
    fn without_operand(&self, operands: &[(NodeId, Option<NoValue>)]) -> Truth {
        let allowed = operands.iter().map(|&(node, absent)| match absent {
            None => Truth::True,
            Some(NoValue::Unknown) => Truth::Unknown,
            Some(NoValue::Undefined) => self.is_skippable(node).into(),
        });
        allowed.min().unwrap_or(Truth::True)
    }

    pub(crate) fn quantify(
        &mut self,
        decl: Decl,
        domain: &TupleSet,
        universal: bool,
        mut body: impl FnMut(&mut Self) -> Truth,
    ) -> Truth {
        let size = domain.len();
        let values = match decl.multiplicity {
            Multiplicity::One => 0..size as u64,
            Multiplicity::Lone => 0..size as u64 + 1,
            _ if size > LARGEST_POWERSET => return Truth::Unknown,
            Multiplicity::Some => 1..1 << size,
            Multiplicity::Set => 0..1 << size,
        };
        let mut fold = Fold::new(universal);
        for number in values {
            if self.spend(1).is_err() {
                return Truth::Unknown;
            }
            let value = self.nth_value(decl.multiplicity, domain, number);
            if fold.add(self.with_binding(decl, value, universal, &mut body)) {
                break;
            }
        }
        fold.result
    }

    fn nth_value(&mut self, multiplicity: Multiplicity, domain: &TupleSet, number: u64) -> Set {
        match multiplicity {
            Multiplicity::Lone if number == domain.len() as u64 => Rc::new(TupleSet::empty(domain.arity())),
            Multiplicity::One | Multiplicity::Lone => self.tuple_set(domain.tuple(number as usize)),
            Multiplicity::Some | Multiplicity::Set => {
                let chosen = domain.iter().enumerate().filter(|(index, _)| number >> index & 1 == 1);
                Rc::new(TupleSet::from_tuples(domain.arity(), chosen.map(|(_, tuple)| tuple)))
            }
        }
    }
}
