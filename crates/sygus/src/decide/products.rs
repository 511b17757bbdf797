//! Lemmas about products, added a few at a time (incremental linearisation, after Cimatti and others). A monomial is a
//! variable like any other, until a point gives it a value that is not the product of its factors.

use rustc_hash::FxHashMap;

use super::Form;
use super::linear::Int;
use crate::term::{Op, Sort, Term, Terms};

const MAX_MONOMIALS: usize = 256;
const MAX_DEGREE: usize = 8;
/// A few lines of repeated squaring can describe a coefficient that no memory holds.
const MAX_COEFFICIENT_BITS: u64 = 1 << 18;
/// How many forms are multiplied in pairs.
const MAX_FACTORS: usize = 64;
const MAX_LEMMAS: usize = 12;

/// If both factors are at least zero, so is their product.
pub struct SignLemma {
    pub factors: [Form; 2],
    pub product: Form,
}

/// Multiplies out, with a variable for each monomial, so that identities of polynomials need no lemma. `None` if the
/// result is too large.
pub fn product(terms: &mut Terms, a: &Form, b: &Form) -> Option<Form> {
    if a.parts.len() * b.parts.len() > MAX_MONOMIALS || a.bits() + b.bits() > MAX_COEFFICIENT_BITS {
        return None;
    }
    let mut sum = b.times(&a.constant).plus_multiple(&b.constant, &a.with_constant(Int::ZERO));
    for (first, first_factor) in &a.parts {
        for (second, second_factor) in &b.parts {
            let (mut pending, mut factors) = (vec![*first, *second], Vec::new());
            while let Some(factor) = pending.pop() {
                if terms[factor].op == Op::Mul {
                    pending.extend(&terms[factor].args)
                } else {
                    factors.push(factor)
                }
                if factors.len() > MAX_DEGREE {
                    return None;
                }
            }
            factors.sort_unstable();
            let monomial = factors.into_iter().reduce(|left, right| terms.node(Op::Mul, Sort::Int, &[left, right]))?;
            sum = sum.plus_multiple(&(first_factor * second_factor), &Form::variable(monomial));
        }
    }
    Some(sum)
}

/// Values for the variables of the linear method.
pub struct Point(pub FxHashMap<Term, Int>);

impl Point {
    /// A monomial that has no value of its own takes the right one.
    fn of_variable(&self, terms: &Terms, variable: Term) -> Int {
        match self.0.get(&variable) {
            Some(value) => value.clone(),
            None if terms[variable].op == Op::Mul => self.of_factors(terms, variable),
            None => Int::ZERO,
        }
    }

    fn of_factors(&self, terms: &Terms, monomial: Term) -> Int {
        let factors = &terms[monomial].args;
        crate::deeper(|| self.of_variable(terms, factors[0]) * self.of_variable(terms, factors[1]))
    }

    fn of(&self, terms: &Terms, form: &Form) -> Int {
        let sum: Int = form.parts.iter().map(|(variable, factor)| self.of_variable(terms, *variable) * factor).sum();
        sum + &form.constant
    }

    /// Lemmas that this point violates. `bounds` are the forms that it was made to keep at least zero. No lemma
    /// has a number of more than `max_bits`.
    pub fn violated_lemmas(&self, terms: &mut Terms, bounds: Vec<Form>, max_bits: u64) -> Vec<SignLemma> {
        let mut wrong: Vec<Term> = self.0.keys().copied().filter(|&part| terms[part].op == Op::Mul).collect();
        wrong.retain(|monomial| self.of_factors(terms, *monomial) != self.0[monomial]);
        wrong.sort_unstable();
        let mut factors: Vec<Term> = wrong.iter().flat_map(|&monomial| &terms[monomial].args).copied().collect();
        factors.sort_unstable();
        factors.dedup();

        let both_ways = |form: Form| [form.negated(), form];
        let signs = factors.iter().flat_map(|&factor| both_ways(Form::variable(factor)));
        let mut forms: Vec<Form> = signs.flat_map(|form| [form.with_constant(Int::MINUS_ONE), form]).collect();
        forms.extend(bounds.into_iter().filter(|form| form.parts.iter().any(|part| factors.contains(&part.0))));
        forms.retain(|form| !self.of(terms, form).is_negative());
        forms.truncate(MAX_FACTORS);
        let pairs = (0..forms.len()).flat_map(|second| (0..=second).map(move |first| [first, second]));
        let lemmas = self.among(terms, pairs.map(|pair| pair.map(|at| forms[at].clone())), max_bits);
        if !lemmas.is_empty() {
            return lemmas;
        }

        // The tangent planes at the point always cut it off, but may leave the next one just as wrong.
        let mut tangents = Vec::new();
        for &monomial in &wrong {
            let distance = |factor: Term| Form::variable(factor).with_constant(-self.of_variable(terms, factor));
            let [a, b] = [0, 1].map(|at| distance(terms[monomial].args[at]));
            tangents.extend(both_ways(a).into_iter().flat_map(|a| both_ways(b.clone()).map(|b| [a.clone(), b])));
        }
        self.among(terms, tangents.into_iter(), max_bits)
    }

    /// The violated lemmas for pairs of factors, preferring those that bring in few monomials.
    fn among(&self, terms: &mut Terms, pairs: impl Iterator<Item = [Form; 2]>, max_bits: u64) -> Vec<SignLemma> {
        let mut lemmas = Vec::new();
        for factors in pairs {
            let Some(product) = product(terms, &factors[0], &factors[1]) else { continue };
            let is_new = |part: &&(Term, Int)| terms[part.0].op == Op::Mul && !self.0.contains_key(&part.0);
            let new = product.parts.iter().filter(is_new).count();
            if new <= 1 && product.bits() <= max_bits && self.of(terms, &product).is_negative() {
                lemmas.push((new, SignLemma { factors, product }));
            }
        }
        let fewest = lemmas.iter().map(|lemma| lemma.0).min();
        lemmas.into_iter().filter(|lemma| Some(lemma.0) == fewest).map(|lemma| lemma.1).take(MAX_LEMMAS).collect()
    }
}
