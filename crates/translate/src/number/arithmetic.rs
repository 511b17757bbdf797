//! Operators at a bit width, each with the condition under which its result is undefined.

use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit};
use tombac_logic::{IntBinary, IntUnary, Overflow};

use super::{Form, Number, Table, bits};

/// Two tables combine case by case when that makes at most this many cases.
const LINEAR_CASES: usize = 64;
const NONLINEAR_CASES: usize = 144;

/// While `undefined` holds, `value` means nothing.
#[derive(Clone, Debug)]
pub struct Checked {
    pub value: Number,
    pub undefined: Lit,
}

#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    pub width: usize,
    pub overflow: Overflow,
}

impl Arithmetic {
    fn range(self) -> (i128, i128) {
        if self.width == 0 { (0, 0) } else { (-1 << (self.width - 1), (1 << (self.width - 1)) - 1) }
    }

    fn wrapped(self, value: i64) -> i64 {
        if self.width == 0 { 0 } else { value << (64 - self.width) >> (64 - self.width) }
    }

    /// Brings an exact number into the width, as the mode says.
    pub fn fit(self, circuit: &mut Circuit, value: Number) -> Checked {
        let ((low, high), (least, most)) = (self.range(), value.range());
        if self.overflow == Overflow::Exact || (low <= least && most <= high) {
            return Checked { value, undefined: Lit::FALSE };
        }
        let undefined = if self.overflow == Overflow::Wrap { Lit::FALSE } else { !value.is_within(circuit, low, high) };
        let value = match (self.overflow, &*value.0) {
            (Overflow::Prevent, Form::Count(_)) => value,
            _ => match value.table(circuit) {
                Some(table) => {
                    // Clamping, unlike wrapping, keeps the order of the values.
                    let image = |&value: &i64| match self.overflow {
                        Overflow::Wrap => self.wrapped(value),
                        _ => value.clamp(low as i64, high as i64),
                    };
                    Number::new(Form::Table(table.map(circuit, &table.values.iter().map(image).collect::<Vec<_>>())))
                }
                None => Number::from_bits(word::sign_resize(&value.bits(circuit), self.width)),
            },
        };
        Checked { value, undefined }
    }

    pub fn unary(self, circuit: &mut Circuit, operator: IntUnary, a: &Number) -> Checked {
        let (zero, minus_one) = (Number::constant(0), Number::constant(-1));
        let exact = Self { overflow: Overflow::Exact, ..self };
        let value = match operator {
            IntUnary::Negate => exact.binary(circuit, IntBinary::Subtract, &zero, a).value,
            IntUnary::Not => exact.binary(circuit, IntBinary::Xor, &minus_one, a).value,
            IntUnary::Absolute => {
                let (negative, negated) = (!a.at_least(circuit, 0), exact.unary(circuit, IntUnary::Negate, a).value);
                Number::ite(circuit, negative, &negated, a)
            }
            IntUnary::Sign => {
                let options = [(-1, !a.at_least(circuit, 0)), (1, a.at_least(circuit, 1))];
                Number::choice(circuit, &options)
            }
        };
        self.fit(circuit, value)
    }

    pub fn binary(self, circuit: &mut Circuit, operator: IntBinary, a: &Number, b: &Number) -> Checked {
        let exact = self.by_cases(circuit, operator, a, b).unwrap_or_else(|| {
            let (a, b) = (a.bits(circuit), b.bits(circuit));
            Number::from_bits(self.on_bits(circuit, operator, &a, &b))
        });
        let Checked { value, undefined } = self.fit(circuit, exact);
        let has_no_result =
            if self.overflow == Overflow::Wrap { Lit::FALSE } else { self.has_no_result(circuit, operator, a, b) };
        Checked { value, undefined: circuit.or(undefined, has_no_result) }
    }

    /// When an operation has no exact result.
    fn has_no_result(self, circuit: &mut Circuit, operator: IntBinary, a: &Number, b: &Number) -> Lit {
        match operator {
            IntBinary::Divide | IntBinary::Remainder => b.is(circuit, 0),
            IntBinary::ShiftLeft => {
                let (is_natural, is_large) = (b.at_least(circuit, 0), b.at_least(circuit, 1 << self.shift_bits()));
                let (amount_is_whole, is_zero) = (circuit.and(is_natural, !is_large), a.is(circuit, 0));
                circuit.and(!amount_is_whole, !is_zero)
            }
            IntBinary::ShiftRightUnsigned => !a.at_least(circuit, self.range().0),
            _ => Lit::FALSE,
        }
    }

    fn shift_bits(self) -> usize {
        self.width.next_power_of_two().trailing_zeros() as usize
    }

    fn by_cases(self, circuit: &mut Circuit, operator: IntBinary, a: &Number, b: &Number) -> Option<Number> {
        let (left, right) = (a.cases()?, b.cases()?);
        let is_nonlinear = matches!(operator, IntBinary::Multiply | IntBinary::Divide | IntBinary::Remainder);
        if left.min(right) > 1 && left * right > if is_nonlinear { NONLINEAR_CASES } else { LINEAR_CASES } {
            return None;
        }
        let (a, b) = (a.table(circuit)?, b.table(circuit)?);
        let pairs = a.values.iter().flat_map(|&x| b.values.iter().map(move |&y| (x, y)));
        let results: Vec<i64> = pairs.map(|(x, y)| self.on_constants(operator, x, y)).collect::<Option<_>>()?;
        let table = match (left, right) {
            (_, 1) => a.map(circuit, &results),
            (1, _) => b.map(circuit, &results),
            _ => {
                let both = a.is.iter().flat_map(|&x| b.is.iter().map(move |&y| (x, y)));
                let cases = results.into_iter().zip(both.map(|(x, y)| circuit.and(x, y))).collect();
                Table::from_cases(circuit, cases)
            }
        };
        Some(Number::new(Form::Table(table)))
    }

    /// The exact result, if it fits 64 bits.
    fn on_constants(self, operator: IntBinary, a: i64, b: i64) -> Option<i64> {
        let amount = b & ((1 << self.shift_bits()) - 1);
        let (a, b) = (i128::from(a), i128::from(b));
        let result = match operator {
            IntBinary::Add => a + b,
            IntBinary::Subtract => a - b,
            IntBinary::Multiply => a * b,
            IntBinary::Divide => a.checked_div(b).unwrap_or(-a.signum()),
            IntBinary::Remainder => a.checked_rem(b).unwrap_or(a),
            IntBinary::And => a & b,
            IntBinary::Or => a | b,
            IntBinary::Xor => a ^ b,
            IntBinary::ShiftLeft => a << amount,
            IntBinary::ShiftRightUnsigned if a < 0 && amount > 0 => (a & ((1 << self.width) - 1)) >> amount,
            IntBinary::ShiftRight | IntBinary::ShiftRightUnsigned => a >> amount,
        };
        result.try_into().ok()
    }

    fn on_bits(self, circuit: &mut Circuit, operator: IntBinary, a: &[Lit], b: &[Lit]) -> Word {
        let limit = if self.overflow == Overflow::Wrap { self.width.max(1) } else { usize::MAX };
        let amount = word::sign_resize(b, self.shift_bits());
        let mut bitwise = |gate| {
            let width = a.len().max(b.len());
            word::bitwise(circuit, &word::sign_resize(a, width), &word::sign_resize(b, width), gate)
        };
        match operator {
            IntBinary::And => bitwise(Circuit::and),
            IntBinary::Or => bitwise(Circuit::or),
            IntBinary::Xor => bitwise(Circuit::xor),
            IntBinary::Add => bits::add(circuit, a, b, false, limit),
            IntBinary::Subtract => bits::add(circuit, a, b, true, limit),
            IntBinary::Multiply => bits::multiply(circuit, a, b, limit),
            IntBinary::Divide => bits::divide(circuit, a, b).0,
            IntBinary::Remainder => bits::divide(circuit, a, b).1,
            IntBinary::ShiftLeft => {
                let width = limit.min(a.len() + (1 << amount.len()) - 1);
                word::shift_left(circuit, &word::sign_resize(a, width), &amount)
            }
            IntBinary::ShiftRight => word::shift_right(circuit, a, &amount, word::sign(a)),
            IntBinary::ShiftRightUnsigned => {
                let width = a.len().max(self.width);
                let zero_filled = word::shift_right(circuit, &word::sign_resize(a, self.width), &amount, Lit::FALSE);
                if a.len() <= self.width {
                    return zero_filled;
                }
                let too_wide = word::shift_right(circuit, a, &amount, Lit::FALSE);
                word::ite(circuit, word::sign(a), &word::sign_resize(&zero_filled, width), &too_wide)
            }
        }
    }
}
