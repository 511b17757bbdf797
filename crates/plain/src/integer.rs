//! Integer expressions: each is computed in full, and then fitted to the bit width as the overflow mode says.

use tombac_logic::{Decl, Int, IntBinary, IntUnary, Node, Overflow};

use crate::Result;
use crate::expr::singleton;
use crate::gates::{Gates, Lit, TRUE};
use crate::lasso::Time;
use crate::matrix::cells;
use crate::translator::{Number, Translator};
use crate::word::Word;

impl Translator<'_> {
    pub fn number(&mut self, int: Int, time: Time) -> Result<Number> {
        self.cached((int.0, time, ()), |cache| &mut cache.numbers, |this, time| this.fitted(int, time))
    }

    /// The value of an operand, for a node that is undefined if the operand is.
    pub fn operand(&mut self, int: Int, time: Time, undefined: &mut Vec<Lit>) -> Result<Word> {
        let number = self.number(int, time)?;
        undefined.push(number.undefined);
        Ok(number.value)
    }

    fn fitted(&mut self, int: Int, time: Time) -> Result<Number> {
        let mut undefined = Vec::new();
        let full = self.true_value(int, time, &mut undefined)?;
        let wrapped = full.wrapped(self.universe.bit_width() as usize);
        match self.overflow {
            Overflow::Wrap => undefined.clear(),
            Overflow::Prevent => undefined.push(!self.gates.same_word(&full, &wrapped)),
            Overflow::Exact => {}
            other => unreachable!("the plain translation gives {other:?} no meaning"),
        }
        let value = if self.overflow == Overflow::Exact { full } else { wrapped };
        Ok(Number { value, undefined: self.gates.any(undefined) })
    }

    fn true_value(&mut self, int: Int, time: Time, undefined: &mut Vec<Lit>) -> Result<Word> {
        let node = self.logic.node(int);
        Ok(match *node {
            Node::Constant(value) => Word::constant(value),
            Node::Cardinality(expr) | Node::SumAtoms(expr) | Node::Sum(Decl { domain: expr, .. }, _) => {
                let (set, mut terms) = (self.set(expr, time)?, Vec::new());
                undefined.push(set.undefined);
                for (tuple, present) in cells(&set.value) {
                    self.gates.spend(1)?;
                    let term = match *node {
                        Node::Sum(decl, body) => {
                            let term = self.bind(decl, singleton(&tuple), false, |this| this.number(body, time))?;
                            undefined.push(self.gates.and(present, term.undefined));
                            term.value
                        }
                        Node::SumAtoms(_) => Word::constant(self.universe.int_value(tuple[0]).unwrap_or(0)),
                        _ => Word::constant(1),
                    };
                    terms.push(self.gates.mask(present, &term));
                }
                self.gates.sum(&terms)?
            }
            Node::IfInt(condition, then, otherwise) => {
                let holds = self.condition(condition, time, undefined)?;
                let (then, otherwise) = (self.number(then, time)?, self.number(otherwise, time)?);
                undefined.push(self.gates.choose(holds, then.undefined, otherwise.undefined));
                self.gates.choose_word(holds, &then.value, &otherwise.value)
            }
            Node::IntUnary(operator, operand) => {
                let word = self.operand(operand, time, undefined)?;
                match operator {
                    IntUnary::Negate => self.gates.negate_if(TRUE, &word),
                    IntUnary::Not => word.complement(),
                    IntUnary::Absolute => self.gates.negate_if(word.sign(), &word),
                    IntUnary::Sign => self.gates.signum(&word),
                }
            }
            Node::IntBinary(operator, a, b) => {
                let (a, b) = (self.operand(a, time, undefined)?, self.operand(b, time, undefined)?);
                self.binary(operator, &a, &b, undefined)?
            }
            _ => unreachable!("{node:?} is not an integer"),
        })
    }

    fn binary(&mut self, operator: IntBinary, a: &Word, b: &Word, undefined: &mut Vec<Lit>) -> Result<Word> {
        let (gates, width) = (&mut self.gates, self.universe.bit_width() as usize);
        let amount = b.unsigned(width.next_power_of_two().ilog2() as usize);
        Ok(match operator {
            IntBinary::Add => gates.add(a, b),
            IntBinary::Subtract => gates.subtract(a, b),
            IntBinary::Multiply => gates.multiply(a, b)?,
            IntBinary::Divide | IntBinary::Remainder => {
                let ((quotient, remainder), by_zero) = (gates.divide(a, b)?, !gates.is_nonzero(b));
                undefined.push(by_zero);
                if operator == IntBinary::Remainder {
                    return Ok(gates.choose_word(by_zero, a, &remainder));
                }
                let negated = gates.negate_if(TRUE, a);
                let minus_sign = gates.signum(&negated);
                gates.choose_word(by_zero, &minus_sign, &quotient)
            }
            IntBinary::And => gates.bitwise(a, b, Gates::and),
            IntBinary::Or => gates.bitwise(a, b, Gates::or),
            IntBinary::Xor => gates.bitwise(a, b, Gates::xor),
            IntBinary::ShiftLeft => {
                let drops_bits = [!gates.same_word(&amount, b), gates.is_nonzero(a)];
                undefined.push(gates.all(drops_bits));
                gates.shift(a, &amount, Word::shifted_left)
            }
            IntBinary::ShiftRight => gates.shift(a, &amount, Word::shifted_right),
            IntBinary::ShiftRightUnsigned => {
                let fits = gates.same_word(a, &a.wrapped(width));
                undefined.push(gates.and(a.sign(), !fits));
                let if_negative = gates.shift(&a.unsigned(width), &amount, Word::shifted_right).wrapped(width);
                let otherwise = gates.shift(a, &amount, Word::shifted_right);
                gates.choose_word(a.sign(), &if_negative, &otherwise)
            }
        })
    }
}
