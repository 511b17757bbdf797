//! The core operators and what they compute. The reader rewrites every other operator into these.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};

use super::{Numbers, Sort, Value, small};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(Value),
    /// A universally quantified variable of the specification.
    Var(u32),
    /// A parameter of the function that the term is the body of.
    Param(u32),
    /// A place in a grammar rule where a nonterminal stands.
    Hole(u32),
    /// The result of a function to synthesise on one known input.
    Cell(u32),
    /// A linear inequality, as the arithmetic solver numbers them.
    Atom(u32),
    /// What one integer division gives when its divisor is zero.
    Open(u32),
    /// A product or quotient whose meaning is ignored.
    Opaque(u32),
    /// A call of a function to synthesise.
    Call(u32),
    Not,
    And,
    Eq,
    Ite,
    Le,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    BvNot,
    BvNeg,
    BvAnd,
    BvOr,
    BvXor,
    BvAdd,
    BvSub,
    BvMul,
    BvUdiv,
    BvUrem,
    BvSdiv,
    BvSrem,
    BvShl,
    BvLshr,
    BvAshr,
    BvUle,
    BvSle,
    Concat,
    /// The highest and the lowest bit to keep.
    Extract(u32, u32),
}

impl Op {
    pub fn is_commutative(self) -> bool {
        use Op::*;
        matches!(self, And | Eq | Add | Mul | BvAnd | BvOr | BvXor | BvAdd | BvMul)
    }

    /// Whether the value comes from outside the term.
    pub fn is_input(self) -> bool {
        use Op::*;
        matches!(self, Var(_) | Param(_) | Hole(_) | Cell(_) | Atom(_) | Open(_) | Opaque(_) | Call(_))
    }
}

/// Repeated squaring would exhaust memory, so longer products are not computed.
const MAX_PRODUCT_BITS: u64 = 1 << 16;

/// An operator with the sorts of its first operand and of its result.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub op: Op,
    pub operand: Sort,
    pub result: Sort,
}

impl Operation {
    /// The result, unless SMT-LIB leaves it open or it is too large. Operands past the arity are ignored.
    #[inline]
    pub fn apply(self, numbers: &Numbers, [a, b, c]: [Value; 3]) -> Option<Value> {
        if self.is_narrow() {
            Some(self.on_bits(self.op, a, b, c))
        } else {
            on_small(self.op, a, b).or_else(|| self.on_large(numbers, a, b))
        }
    }

    /// [`Self::apply`] to every row. The operator is chosen once, outside the loop.
    pub fn apply_to_columns(self, numbers: &Numbers, out: &mut [Value], [a, b, c]: [&[Value]; 3]) {
        let rows = out.iter_mut().zip(a).zip(b).zip(c);
        macro_rules! specialise {
            ($($narrow:ident)*; $($integer:ident)*) => {
                match self.op {
                    $(Op::$narrow if self.is_narrow() => {
                        for (((out, &a), &b), &c) in rows {
                            *out = self.on_bits(Op::$narrow, a, b, c);
                        }
                    })*
                    $(Op::$integer => {
                        for (((out, &a), &b), _) in rows {
                            let exact = on_small(Op::$integer, a, b).or_else(|| self.on_large(numbers, a, b));
                            *out = exact.unwrap_or_else(|| numbers.guess());
                        }
                    })*
                    _ => {
                        for (((out, &a), &b), &c) in rows {
                            *out = self.apply(numbers, [a, b, c]).unwrap_or_else(|| numbers.guess());
                        }
                    }
                }
            };
        }
        specialise!(Not And Eq Ite BvNot BvNeg BvAnd BvOr BvXor BvAdd BvSub BvMul BvShl BvLshr BvAshr; Le Add Sub);
    }

    #[inline(always)]
    fn is_narrow(self) -> bool {
        matches!(self.op, Op::Eq | Op::Ite) || self.operand.is_narrow() && self.result.is_narrow()
    }

    #[inline(always)]
    fn on_bits(self, op: Op, a: u64, b: u64, c: u64) -> u64 {
        let (width, mask) = (self.operand.width(), self.result.mask());
        let signed = |value: u64| (value << (64 - width)) as i64 >> (64 - width);
        match op {
            Op::Not | Op::BvNot => a ^ mask,
            Op::And | Op::BvAnd => a & b,
            Op::Eq => u64::from(a == b),
            Op::Ite if a == 1 => b,
            Op::Ite => c,
            Op::BvNeg => a.wrapping_neg() & mask,
            Op::BvOr => a | b,
            Op::BvXor => a ^ b,
            Op::BvAdd => a.wrapping_add(b) & mask,
            Op::BvSub => a.wrapping_sub(b) & mask,
            Op::BvMul => a.wrapping_mul(b) & mask,
            Op::BvUdiv => a.checked_div(b).unwrap_or(mask),
            Op::BvUrem => a.checked_rem(b).unwrap_or(a),
            Op::BvSdiv if b == 0 && signed(a) < 0 => 1,
            Op::BvSdiv if b == 0 => mask,
            Op::BvSdiv => signed(a).wrapping_div(signed(b)) as u64 & mask,
            Op::BvSrem if b == 0 => a,
            Op::BvSrem => signed(a).wrapping_rem(signed(b)) as u64 & mask,
            Op::BvShl | Op::BvLshr if b >= 64 => 0,
            Op::BvShl => (a << b) & mask,
            Op::BvLshr => a >> b,
            Op::BvAshr => (signed(a) >> b.min(63)) as u64 & mask,
            Op::BvUle => u64::from(a <= b),
            Op::BvSle => u64::from(signed(a) <= signed(b)),
            Op::Concat => a << (self.result.width() - width) | b,
            Op::Extract(_, low) => a >> low & mask,
            _ => unreachable!("{op:?} is not an operator on bits"),
        }
    }

    #[cold]
    pub(super) fn on_large(self, numbers: &Numbers, a: Value, b: Value) -> Option<Value> {
        let width = self.operand.width();
        let second = if self.op == Op::Concat { Sort::BitVec(self.result.width() - width) } else { self.operand };
        let is_unary = matches!(self.op, Op::BvNot | Op::BvNeg | Op::Extract(..));
        let (a, b) = (numbers.decode(self.operand, a), numbers.decode(second, if is_unary { 0 } else { b }));
        let signed = |n: &BigInt| if n.bit(u64::from(width) - 1) { n - (BigInt::from(1) << width) } else { n.clone() };
        let distance = b.to_u32().map_or(width, |distance| distance.min(width));
        let result = match self.op {
            Op::Le | Op::BvUle => u8::from(a <= b).into(),
            Op::BvSle => u8::from(signed(&a) <= signed(&b)).into(),
            Op::Add | Op::BvAdd => a + b,
            Op::Sub | Op::BvSub => a - b,
            Op::Mul if a.bits() + b.bits() > MAX_PRODUCT_BITS => return None,
            Op::Mul | Op::BvMul => a * b,
            Op::Div | Op::Mod if b.is_zero() => return None,
            Op::Div => a.div_euclid(&b),
            Op::Mod => a.rem_euclid(&b),
            Op::BvNot => !a,
            Op::BvNeg => -a,
            Op::BvAnd => a & b,
            Op::BvOr => a | b,
            Op::BvXor => a ^ b,
            Op::BvSdiv if b.is_zero() && signed(&a).is_negative() => 1.into(),
            Op::BvUdiv | Op::BvSdiv if b.is_zero() => (-1).into(),
            Op::BvUrem | Op::BvSrem if b.is_zero() => a,
            Op::BvUdiv => a / b,
            Op::BvUrem => a % b,
            Op::BvSdiv => signed(&a) / signed(&b),
            Op::BvSrem => signed(&a) % signed(&b),
            Op::BvShl => a << distance,
            Op::BvLshr => a >> distance,
            Op::BvAshr => signed(&a) >> distance,
            Op::Concat => a << second.width() | b,
            Op::Extract(_, low) => a >> low,
            op => unreachable!("{op:?} is not an operator on numbers"),
        };
        Some(numbers.encode(self.result, result))
    }
}

#[inline(always)]
fn on_small(op: Op, a: Value, b: Value) -> Option<Value> {
    let (a, b) = (small(a)?, small(b)?);
    let result = match op {
        Op::Le => i64::from(a <= b),
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a.checked_mul(b)?,
        Op::Div => a.checked_div_euclid(b)?,
        Op::Mod => a.checked_rem_euclid(b)?,
        _ => return None,
    };
    small(result as u64).map(|result| result as u64)
}
