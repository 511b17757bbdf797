//! Integer expressions to numbers, and the casts between numbers and sets.

use crate::number::{Checked, Number};
use tombac_bounds::Atom;
use tombac_circuit::{Lit, word};
use tombac_logic::{Decl, Int, IntBinary, Node, Overflow};

use crate::error::Result;
use crate::matrix::Matrix;
use crate::translator::Translator;

impl Translator<'_> {
    pub fn int(&mut self, int: Int) -> Result<Number> {
        self.cached(int.0, true, |caches| &mut caches.ints, |this| this.compute_int(int))
    }

    fn compute_int(&mut self, int: Int) -> Result<Number> {
        let arithmetic = self.arithmetic;
        let exact = match *self.logic.node(int) {
            Node::Constant(value) => Number::constant(value),
            Node::Cardinality(expr) => {
                let matrix = self.expr(expr)?;
                self.algebra.make_room(matrix.len() * 32)?;
                if matrix.arity == 1 && self.algebra.is_function(&matrix) {
                    Number::count(&[self.algebra.some(&matrix)])
                } else {
                    Number::count(&self.algebra.distinct(&matrix)?)
                }
            }
            Node::SumAtoms(set) => {
                let set = self.expr(set)?;
                self.sum_atoms(&set)?
            }
            Node::Sum(decl, body) => self.sum(decl, body)?,
            Node::IfInt(condition, then, otherwise) => {
                let condition = self.condition(condition)?;
                if let Some(holds) = condition.as_constant() {
                    return self.int(if holds { then } else { otherwise });
                }
                let then = self.guarded(condition, |this| this.int(then))?;
                let otherwise = self.guarded(!condition, |this| this.int(otherwise))?;
                return Ok(Number::ite(self.circuit(), condition, &then, &otherwise));
            }
            Node::IntUnary(operator, operand) => {
                let operand = self.int(operand)?;
                let result = arithmetic.unary(self.circuit(), operator, &operand);
                return Ok(self.unchecked(result));
            }
            Node::IntBinary(operator, a, b) => {
                let (a, b) = (self.int(a)?, self.int(b)?);
                self.algebra.make_room(a.width().saturating_mul(b.width()))?;
                let is_arithmetic = matches!(
                    operator,
                    IntBinary::Add
                        | IntBinary::Subtract
                        | IntBinary::Multiply
                        | IntBinary::Divide
                        | IntBinary::Remainder
                );
                self.has_bitwise |= !is_arithmetic && a.as_constant().is_none() && b.as_constant().is_none();
                let result = arithmetic.binary(self.circuit(), operator, &a, &b);
                return Ok(self.unchecked(result));
            }
            ref node => unreachable!("{node:?} is not an integer"),
        };
        let fitted = arithmetic.fit(self.circuit(), exact);
        Ok(self.unchecked(fitted))
    }

    fn unchecked(&mut self, Checked { value, undefined }: Checked) -> Number {
        self.undefined_if(undefined);
        value
    }

    fn sum_atoms(&mut self, set: &Matrix) -> Result<Number> {
        let algebra = &mut self.algebra;
        let is_scalar = algebra.is_function(set);
        let lits = if is_scalar { set.lits().to_vec() } else { algebra.distinct(set)? };
        let cells = set.tuples().map(|tuple| tuple[0]).zip(lits);
        let integers: Vec<(Atom, Lit)> = cells.filter(|&(atom, _)| algebra.integers.is_integer(atom)).collect();
        algebra.spend(integers.len() * algebra.integers.width)?;
        Ok(if !is_scalar && integers.len() > 1 {
            let terms = integers.iter().filter_map(|&(atom, lit)| Some((lit, algebra.integers.number(atom)?)));
            Number::sum(&mut algebra.circuit, &terms.collect::<Vec<_>>())
        } else if set.has_symbolic {
            Number::from_bits(algebra.selected_word(&integers))
        } else {
            let options = integers.iter().filter_map(|&(atom, lit)| Some((algebra.integers.value(atom)?, lit)));
            Number::choice(&mut algebra.circuit, &options.collect::<Vec<_>>())
        })
    }

    fn sum(&mut self, decl: Decl, body: Int) -> Result<Number> {
        let (domain, role) = (self.expr(decl.domain)?, self.role(decl, false));
        let mut terms = Vec::new();
        for (tuple, lit) in domain.tuples().zip(self.algebra.distinct(&domain)?) {
            let binding = self.tuple_binding(tuple, role);
            terms.push((
                lit,
                self.with_binding(decl.variable, binding, |this| this.guarded(lit, |this| this.int(body)))?,
            ));
        }
        let gates = terms.len() * self.arithmetic.width * 8;
        self.algebra.make_room(gates)?;
        Ok(Number::sum(self.circuit(), &terms))
    }

    pub fn int_atom(&mut self, value: Int) -> Result<Matrix> {
        let (number, universe, mode) = (self.int(value)?, self.bounds.universe(), self.arithmetic.overflow);
        let is_wide = universe.any_int().is_some();
        let has_every_int = is_wide || universe.ints().len() as u128 == 1 << self.arithmetic.width;
        let uses_word = self.uses_words && (is_wide || number.is_binary());
        let algebra = &mut self.algebra;
        let is_member = match mode {
            Overflow::Wrap | Overflow::Prevent if has_every_int => Lit::TRUE,
            _ => algebra.integers.holds(&mut algebra.circuit, &number),
        };
        let mut set = Matrix::new(1);
        if let Some(atom) = number.as_constant().and_then(|value| universe.int_atom(value)) {
            set.push(&[atom], Lit::TRUE);
        } else if uses_word {
            set.push(&[algebra.integers.symbolic(&number.bits(&mut algebra.circuit))], is_member);
        } else {
            let (low, high) = number.range();
            algebra.spend(universe.ints().len())?;
            for (value, atom) in universe.ints().filter(|&(value, _)| (low..=high).contains(&value.into())) {
                set.push(&[atom], number.is(&mut algebra.circuit, value));
            }
            if !set.tuples().is_sorted() {
                set = algebra.sorted(&set)?;
            }
        }
        if mode != Overflow::Wrap {
            self.undefined_if(!is_member);
        }
        Ok(set.known_functional(true))
    }

    pub fn int_bits(&mut self, value: Int) -> Result<Matrix> {
        let (universe, width) = (self.bounds.universe(), self.arithmetic.width);
        let bits = self.int(value)?.bits(self.circuit());
        let mut loose = Matrix::new(1);
        for (place, bit) in word::sign_resize(&bits, width).into_iter().enumerate() {
            let worth = if place + 1 == width { universe.min_int() } else { 1 << place };
            let as_word = || self.algebra.integers.symbolic(&word::constant(worth.into(), width));
            if let Some(atom) = universe.int_atom(worth).or_else(|| universe.any_int().is_some().then(as_word)) {
                loose.push(&[atom], bit);
            }
        }
        self.algebra.sorted(&loose)
    }
}
