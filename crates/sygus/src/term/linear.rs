//! Linear combinations with integer coefficients. Arithmetic on them gives `None` where it would overflow.
//!
//! They shape candidates and decide nothing. The verifier has its own forms, whose numbers are of any size.

use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{Op, Sort, Term, Terms, Value, small};

/// Small enough that the sum or product of two coefficients cannot overflow.
const LIMIT: i128 = 1 << 63;

/// Each partial sum of a long form is stored, which takes memory quadratic in its length.
const MAX_PARTS: usize = 512;

fn bounded(number: i128) -> Option<i128> {
    (number.abs() <= LIMIT).then_some(number)
}

/// `constant` plus each part times its coefficient. Parts are in order, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    pub parts: Vec<(Term, i128)>,
    pub constant: i128,
}

impl Linear {
    pub fn constant(constant: i128) -> Self {
        Self { parts: Vec::new(), constant }
    }

    pub fn part(term: Term) -> Self {
        Self { parts: vec![(term, 1)], constant: 0 }
    }

    /// The form of an integer constant, or else the term as one part.
    pub fn leaf(terms: &Terms, term: Term) -> Option<Self> {
        match terms.value(term) {
            Some(value) => terms.numbers.decode(Sort::Int, value).to_i64().map(|n| Self::constant(n.into())),
            None => Some(Self::part(term)),
        }
    }

    /// An integer term as a combination of its outermost subterms that are not linear operations.
    pub fn of(terms: &Terms, root: Term) -> Option<Self> {
        fn visit(terms: &Terms, term: Term, known: &mut FxHashMap<Term, Linear>) -> Option<Linear> {
            let node = &terms[term];
            if !matches!(node.op, Op::Add | Op::Sub | Op::Mul) {
                return Linear::leaf(terms, term);
            }
            if let Some(form) = known.get(&term) {
                return Some(form.clone());
            }
            let mut operand = |at: usize| crate::deeper(|| visit(terms, node.args[at], known));
            let (a, b) = (operand(0)?, operand(1)?);
            let form = match node.op {
                Op::Add => a.plus(1, &b)?,
                Op::Sub => a.plus(-1, &b)?,
                _ if a.parts.is_empty() => b.times(a.constant)?,
                _ if b.parts.is_empty() => a.times(b.constant)?,
                _ => Linear::part(term),
            };
            known.insert(term, form.clone());
            Some(form)
        }
        visit(terms, root, &mut FxHashMap::default())
    }

    /// The left operand of a comparison minus the right one.
    pub fn difference(terms: &Terms, comparison: Term) -> Option<Self> {
        let node = &terms[comparison];
        if !matches!(node.op, Op::Le | Op::Eq) || terms.sort(node.args[0]) != Sort::Int {
            return None;
        }
        Self::of(terms, node.args[0])?.plus(-1, &Self::of(terms, node.args[1])?)
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: i128, other: &Self) -> Option<Self> {
        let mut parts = self.parts.clone();
        for &(term, coefficient) in &other.parts {
            let scaled = bounded(coefficient.checked_mul(factor)?)?;
            match parts.binary_search_by_key(&term, |part| part.0) {
                Ok(at) => parts[at].1 = bounded(parts[at].1 + scaled)?,
                Err(at) => parts.insert(at, (term, scaled)),
            }
        }
        parts.retain(|part| part.1 != 0);
        if parts.len() > MAX_PARTS {
            return None;
        }
        Some(Self { parts, constant: bounded(self.constant.checked_add(other.constant.checked_mul(factor)?)?)? })
    }

    pub fn times(&self, factor: i128) -> Option<Self> {
        Self::default().plus(factor, self)
    }

    pub fn negated(&self) -> Self {
        Self { parts: self.parts.iter().map(|&(term, factor)| (term, -factor)).collect(), constant: -self.constant }
    }

    pub fn with_constant(&self, constant: i128) -> Self {
        Self { parts: self.parts.clone(), constant }
    }

    pub fn coefficient(&self, term: Term) -> i128 {
        self.parts.iter().find(|part| part.0 == term).map_or(0, |part| part.1)
    }

    /// The value of a form over parameters. Inputs too large for it count as zero, which only makes a candidate worse.
    pub fn value_at(&self, terms: &Terms, inputs: &[Value]) -> i128 {
        let input = |term: Term| match terms[term].op {
            Op::Param(at) => small(inputs[at as usize]).map_or(0, i128::from),
            _ => 0,
        };
        let sum =
            self.parts.iter().fold(self.constant, |sum, &(term, factor)| sum.saturating_add(factor * input(term)));
        // Callers negate it.
        sum.max(-i128::MAX)
    }

    /// The form with coprime coefficients that is at most zero on the same integer points as this one.
    pub fn tightened(&self) -> Self {
        let divisor = self.parts.iter().fold(0, |divisor: i128, part| divisor.gcd(&part.1)).max(1);
        let parts = self.parts.iter().map(|&(term, factor)| (term, factor / divisor)).collect();
        Self { parts, constant: Integer::div_ceil(&self.constant, &divisor) }
    }

    /// Two forms without negative numbers whose difference is this one.
    pub fn sides(&self) -> (Self, Self) {
        let positive = |form: &Self| Self {
            parts: form.parts.iter().copied().filter(|part| part.1 > 0).collect(),
            constant: form.constant.max(0),
        };
        (positive(self), positive(&self.negated()))
    }

    pub fn to_term(&self, terms: &mut Terms) -> Term {
        let (added, taken) = self.sides();
        let sums = [added, taken].map(|side| {
            let mut sum = terms.number(Sort::Int, side.constant);
            for &(part, factor) in &side.parts {
                let factor = terms.number(Sort::Int, factor);
                let product = terms.apply(Op::Mul, &[factor, part]);
                sum = terms.apply(Op::Add, &[sum, product]);
            }
            sum
        });
        terms.apply(Op::Sub, &sums)
    }

    /// `self <= 0` or `self = 0`, written without negative numbers.
    pub fn compare(&self, terms: &mut Terms, op: Op) -> Term {
        let (left, right) = self.sides();
        let sides = [left.to_term(terms), right.to_term(terms)];
        terms.apply(op, &sides)
    }
}
