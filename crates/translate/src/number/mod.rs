//! Signed integers that know when they overflow.
//!
//! A [`Number`] is exact, and takes whichever form suits where it came from: a count stays a list of literals and a
//! choice among few values stays a table, because bounds on those propagate, while sums of bits do not. Only
//! [`Arithmetic`] knows the bit width.

mod arithmetic;
mod bits;
mod compare;
mod table;

use std::rc::Rc;

pub use arithmetic::{Arithmetic, Checked};
use table::Table;

use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit};

/// Up to this many terms a whole count is sorted. Beyond, adders are so much smaller that they win.
const UNARY_COUNT: usize = 160;

#[derive(Clone, Debug)]
pub struct Number(Rc<Form>);

#[derive(Debug)]
enum Form {
    /// Two's complement, with no repeated sign bit.
    Bits(Word),
    Count(Count),
    Table(Table),
}

/// `base` plus `weight` for each true term.
#[derive(Debug)]
struct Count {
    base: i64,
    weight: i64,
    terms: Vec<Lit>,
}

impl Number {
    fn new(form: Form) -> Self {
        Self(Rc::new(form))
    }

    pub fn constant(value: i64) -> Self {
        Self::new(Form::Table(Table::constant(value)))
    }

    /// From two's complement bits.
    pub fn from_bits(mut bits: Word) -> Self {
        while matches!(bits[..], [.., below, top] if below == top) {
            bits.pop();
        }
        if bits.len() <= 64 && bits.iter().all(|bit| bit.as_constant().is_some()) {
            let fill = -i64::from(word::sign(&bits) == Lit::TRUE);
            return Self::constant(bits.iter().rev().fold(fill, |high, &bit| high << 1 | i64::from(bit == Lit::TRUE)));
        }
        Self::new(Form::Bits(bits))
    }

    /// How many of `lits` are true.
    pub fn count(lits: &[Lit]) -> Self {
        let base = lits.iter().filter(|&&lit| lit == Lit::TRUE).count() as i64;
        let mut terms: Vec<Lit> = lits.iter().copied().filter(|lit| lit.as_constant().is_none()).collect();
        if terms.is_empty() {
            return Self::constant(base);
        }
        // A symmetric relation holds each literal twice, and counting it once is half the work.
        let mut sorted = terms.clone();
        sorted.sort_unstable();
        let paired = sorted.chunks(2).all(|pair| matches!(pair, [a, b] if a == b));
        if paired {
            terms = sorted.into_iter().step_by(2).collect();
        }
        Self::new(Form::Count(Count { base, weight: 1 + i64::from(paired), terms }))
    }

    /// The value whose literal is true, or 0 if none is. At most one may be.
    pub fn choice(circuit: &mut Circuit, options: &[(i64, Lit)]) -> Self {
        let mut cases: Vec<(i64, Lit)> = options.iter().copied().filter(|&(value, _)| value != 0).collect();
        cases.push((0, circuit.and_all(cases.iter().map(|&(_, lit)| !lit))));
        Self::new(Form::Table(Table::from_cases(circuit, cases)))
    }

    /// The total of the numbers whose literals are true.
    pub fn sum(circuit: &mut Circuit, terms: &[(Lit, Number)]) -> Self {
        if terms.iter().all(|(_, number)| number.as_constant() == Some(1)) {
            return Self::count(&terms.iter().map(|&(lit, _)| lit).collect::<Vec<_>>());
        }
        if let [(lit, number)] = terms {
            return Self::ite(circuit, *lit, number, &Self::constant(0));
        }
        let mut masked = Vec::new();
        for (lit, number) in terms {
            masked.push(number.bits(circuit).into_iter().map(|bit| circuit.and(*lit, bit)).collect());
        }
        Self::from_bits(bits::total(circuit, masked))
    }

    pub fn ite(circuit: &mut Circuit, condition: Lit, then: &Self, otherwise: &Self) -> Self {
        match (condition.as_constant(), &*then.0, &*otherwise.0) {
            (Some(holds), ..) => if holds { then } else { otherwise }.clone(),
            (None, Form::Table(a), Form::Table(b)) => Self::new(Form::Table(Table::ite(circuit, condition, a, b))),
            _ => {
                let (a, b) = Self::aligned(circuit, then, otherwise);
                Self::from_bits(word::ite(circuit, condition, &a, &b))
            }
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        match &*self.0 {
            Form::Table(table) if table.values.len() == 1 => Some(table.values[0]),
            _ => None,
        }
    }

    /// Whether the number is held as bits, so that asking for each of its values would be wasteful.
    pub fn is_binary(&self) -> bool {
        matches!(*self.0, Form::Bits(_))
    }

    /// Bounds on the value. They saturate for a number of more than 128 bits.
    pub fn range(&self) -> (i128, i128) {
        match &*self.0 {
            Form::Bits(bits) if bits.len() > 127 => (i128::MIN, i128::MAX),
            Form::Bits(bits) => {
                let half = 1i128 << (bits.len() - 1);
                let sign = word::sign(bits);
                (if sign == Lit::FALSE { 0 } else { -half }, if sign == Lit::TRUE { -1 } else { half - 1 })
            }
            Form::Count(count) => (count.base.into(), (count.base + count.weight * count.terms.len() as i64).into()),
            Form::Table(table) => (table.values[0].into(), table.values[table.values.len() - 1].into()),
        }
    }

    /// How many bits [`Self::bits`] gives.
    pub fn width(&self) -> usize {
        let (low, high) = self.range();
        if let Form::Bits(bits) = &*self.0 { bits.len() } else { bits::width_of(low).max(bits::width_of(high)) }
    }

    /// Two's complement bits, at least one.
    pub fn bits(&self, circuit: &mut Circuit) -> Word {
        let (low, width) = (self.range().0, self.width());
        match &*self.0 {
            Form::Bits(bits) => bits.clone(),
            Form::Table(table) => table.bits(circuit, width),
            Form::Count(count) => {
                let mut columns: Vec<Vec<Lit>> = word::constant(low, width - 1).into_iter().map(|b| vec![b]).collect();
                columns[count.weight.trailing_zeros() as usize].extend(&count.terms);
                word::resize(&word::add_columns(circuit, columns), width, Lit::FALSE)
            }
        }
    }

    fn aligned(circuit: &mut Circuit, a: &Self, b: &Self) -> (Word, Word) {
        let (a, b) = (a.bits(circuit), b.bits(circuit));
        let width = a.len().max(b.len());
        (word::sign_resize(&a, width), word::sign_resize(&b, width))
    }

    /// How many values a table of this number has, if it is worth making one.
    fn cases(&self) -> Option<usize> {
        match &*self.0 {
            Form::Table(table) => Some(table.values.len()),
            Form::Count(count) if count.terms.len() <= UNARY_COUNT => Some(count.terms.len() + 1),
            _ => None,
        }
    }

    fn table(&self, circuit: &mut Circuit) -> Option<std::borrow::Cow<'_, Table>> {
        self.cases()?;
        match &*self.0 {
            Form::Table(table) => Some(std::borrow::Cow::Borrowed(table)),
            Form::Count(count) => {
                let sorted = circuit.sort(&count.terms, usize::MAX);
                let values = (0..=sorted.len() as i64).map(|n| count.base + count.weight * n).collect();
                let thresholds = [Lit::TRUE].into_iter().chain(sorted.iter().copied()).collect();
                Some(std::borrow::Cow::Owned(Table::from_thresholds(circuit, values, thresholds)))
            }
            Form::Bits(_) => None,
        }
    }
}
