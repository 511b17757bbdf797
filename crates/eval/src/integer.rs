//! The value of an integer expression.

use tombac_logic::{Int, IntBinary, IntUnary, Node, Overflow};

use crate::evaluator::{COPIED_PER_UNIT, Evaluator, NODE_WORK};
use crate::truth::{NoValue, Valued};

/// An integer expression whose true value did not fit the bit width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflowed {
    pub node: Int,
    /// Of the values it took, the one that needs the most bits.
    pub value: i128,
}

impl Overflowed {
    /// The least bit width that holds the value.
    pub fn width(self) -> u32 {
        i128::BITS + 1 - (self.value ^ self.value >> (i128::BITS - 1)).leading_zeros()
    }
}

impl Evaluator<'_> {
    pub(crate) fn number(&mut self, node: Int, time: usize) -> Valued<i128> {
        if let Node::Constant(value) = *self.logic.node(node) {
            return self.fit(node, value.into());
        }
        let compute = |this: &mut Self, time| {
            let value = this.true_value(node, time)?;
            this.fit(node, value)
        };
        self.memoized((node.0, true, time), |memo| &mut memo.integers, compute)
    }

    fn fit(&mut self, node: Int, value: i128) -> Valued<i128> {
        let overflowed = Overflowed { node, value };
        if value != 0 && overflowed.width() > self.watched_width {
            let widest = self.overflows.entry(node).or_insert(overflowed);
            if overflowed.width() > widest.width() {
                *widest = overflowed;
            }
        }
        match self.overflow {
            _ if self.universe.fits(value) => Ok(value),
            Overflow::Prevent => Err(NoValue::Undefined),
            Overflow::Wrap => Ok(self.wrapped(value)),
            Overflow::Exact => Ok(value),
            other => unreachable!("the evaluator gives {other:?} no meaning"),
        }
    }

    fn wrapped(&self, value: i128) -> i128 {
        let spare = i128::BITS - self.universe.bit_width();
        if spare == i128::BITS { 0 } else { value << spare >> spare }
    }

    /// The result before it is fitted to the bit width. Beyond 128 bits it is unknown.
    fn true_value(&mut self, node: Int, time: usize) -> Valued<i128> {
        self.spend(NODE_WORK)?;
        match *self.logic.node(node) {
            Node::Cardinality(expr) => {
                let set = self.set(expr, time)?;
                Some(self.count(&set)).filter(|&count| count < i128::MAX).ok_or(NoValue::Unknown)
            }
            Node::SumAtoms(expr) => {
                let set = self.set(expr, time)?;
                self.spend(set.len() / COPIED_PER_UNIT)?;
                Ok(self.sum_of(&set))
            }
            Node::Sum(decl, body) => {
                let mut total: i128 = 0;
                for tuple in self.finite_domain(decl, time)?.iter() {
                    self.spend(1)?;
                    let value = self.tuple_set(tuple);
                    let term = self.with_binding(decl, value, false, |this| this.number(body, time))?;
                    total = total.checked_add(term).ok_or(NoValue::Unknown)?;
                }
                Ok(total)
            }
            Node::IfInt(condition, then, otherwise) => {
                let branch = if self.condition(condition, time)? { then } else { otherwise };
                self.number(branch, time)
            }
            Node::IntUnary(operator, operand) => {
                let value = self.number(operand, time)?;
                let result = match operator {
                    IntUnary::Negate => value.checked_neg(),
                    IntUnary::Not => Some(!value),
                    IntUnary::Absolute => value.checked_abs(),
                    IntUnary::Sign => Some(value.signum()),
                };
                result.ok_or(NoValue::Unknown)
            }
            Node::IntBinary(operator, left, right) => {
                let (left, right) = (self.number(left, time)?, self.number(right, time)?);
                self.apply(operator, left, right)
            }
            ref other => unreachable!("{other:?} is not an integer"),
        }
    }

    fn apply(&self, operator: IntBinary, left: i128, right: i128) -> Valued<i128> {
        let (wraps, width) = (self.overflow == Overflow::Wrap, self.universe.bit_width());
        let amount = right & i128::from(width.next_power_of_two() - 1);
        let result = match operator {
            IntBinary::Add => left.checked_add(right),
            IntBinary::Subtract => left.checked_sub(right),
            IntBinary::Multiply => left.checked_mul(right),
            IntBinary::Divide | IntBinary::Remainder if right == 0 && !wraps => return Err(NoValue::Undefined),
            IntBinary::Divide if right == 0 => Some(-left.signum()),
            IntBinary::Remainder if right == 0 => Some(left),
            IntBinary::Divide => left.checked_div(right),
            IntBinary::Remainder => left.checked_rem(right),
            IntBinary::And => Some(left & right),
            IntBinary::Or => Some(left | right),
            IntBinary::Xor => Some(left ^ right),
            IntBinary::ShiftLeft if amount != right && left != 0 && !wraps => return Err(NoValue::Undefined),
            IntBinary::ShiftLeft => left.checked_mul(1 << amount),
            IntBinary::ShiftRight => Some(left >> amount),
            IntBinary::ShiftRightUnsigned if left >= 0 => Some(left >> amount),
            IntBinary::ShiftRightUnsigned if !self.universe.fits(left) => return Err(NoValue::Undefined),
            IntBinary::ShiftRightUnsigned => Some(self.wrapped((left + (1 << width)) >> amount)),
        };
        result.ok_or(NoValue::Unknown)
    }
}
