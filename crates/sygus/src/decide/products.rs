//! What the linear method is told about products, a little at a time (incremental linearisation, after Cimatti and
//! others). A monomial is a variable like any other, until a point gives it a value that its factors do not.

use rustc_hash::FxHashMap;

use crate::term::{Linear, Op, Sort, Term, Terms};

const MAX_MONOMIALS: usize = 256;
const MAX_DEGREE: usize = 8;
/// How many forms are multiplied in pairs.
const MAX_FACTORS: usize = 64;
const MAX_LAWS: usize = 12;

/// If both factors are at least zero, so is their product.
pub struct SignLaw {
    pub factors: [Linear; 2],
    pub product: Linear,
}

/// Multiplies out, with a variable for each monomial, so that identities of polynomials need no law.
pub fn product(terms: &mut Terms, a: &Linear, b: &Linear) -> Option<Linear> {
    if a.parts.len() * b.parts.len() > MAX_MONOMIALS {
        return None;
    }
    let mut sum = b.times(a.constant)?.plus(b.constant, &a.with_constant(0))?;
    for &(first, first_factor) in &a.parts {
        for &(second, second_factor) in &b.parts {
            let (mut pending, mut factors) = (vec![first, second], Vec::new());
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
            sum = sum.plus(first_factor * second_factor, &Linear::part(monomial))?;
        }
    }
    Some(sum)
}

/// Values for the variables of the linear method.
pub struct Point(pub FxHashMap<Term, i128>);

impl Point {
    /// A monomial that has no value of its own takes the right one.
    fn of_part(&self, terms: &Terms, part: Term) -> Option<i128> {
        match self.0.get(&part) {
            Some(&value) => Some(value),
            None if terms[part].op == Op::Mul => self.of_factors(terms, part),
            None => Some(0),
        }
    }

    fn of_factors(&self, terms: &Terms, monomial: Term) -> Option<i128> {
        terms[monomial].args.iter().try_fold(1, |all: i128, &factor| all.checked_mul(self.of_part(terms, factor)?))
    }

    fn of(&self, terms: &Terms, form: &Linear) -> Option<i128> {
        let add = |sum: i128, &(part, factor): &(Term, i128)| {
            sum.checked_add(self.of_part(terms, part)?.checked_mul(factor)?)
        };
        form.parts.iter().try_fold(form.constant, add)
    }

    /// Laws that this point breaks. `bounds` are the forms that it was made to keep at least zero.
    pub fn broken_laws(&self, terms: &mut Terms, bounds: Vec<Linear>) -> Vec<SignLaw> {
        let mut wrong: Vec<Term> = self.0.keys().copied().filter(|&part| terms[part].op == Op::Mul).collect();
        wrong.retain(|&monomial| self.of_factors(terms, monomial) != self.of_part(terms, monomial));
        wrong.sort_unstable();
        let mut factors: Vec<Term> = wrong.iter().flat_map(|&monomial| &terms[monomial].args).copied().collect();
        factors.sort_unstable();
        factors.dedup();

        let both_ways = |form: Linear| [form.negated(), form];
        let signs = factors.iter().flat_map(|&factor| both_ways(Linear::part(factor)));
        let mut forms: Vec<Linear> = signs.flat_map(|form| [form.with_constant(-1), form]).collect();
        forms.extend(bounds.into_iter().filter(|form| form.parts.iter().any(|part| factors.contains(&part.0))));
        forms.retain(|form| self.of(terms, form).is_some_and(|value| value >= 0));
        forms.truncate(MAX_FACTORS);
        let pairs = (0..forms.len()).flat_map(|second| (0..=second).map(move |first| [first, second]));
        let laws = self.among(terms, pairs.map(|pair| pair.map(|at| forms[at].clone())));
        if !laws.is_empty() {
            return laws;
        }

        // The tangent planes at the point always cut it off, but may leave the next one just as wrong.
        let mut tangents = Vec::new();
        for &monomial in &wrong {
            let distance =
                |factor: Term| Linear::part(factor).plus(-self.of_part(terms, factor)?, &Linear::constant(1));
            if let [Some(a), Some(b)] = [0, 1].map(|at| distance(terms[monomial].args[at])) {
                tangents.extend(both_ways(a).into_iter().flat_map(|a| both_ways(b.clone()).map(|b| [a.clone(), b])));
            }
        }
        self.among(terms, tangents.into_iter())
    }

    /// The broken laws for pairs of factors, preferring those that bring in few monomials.
    fn among(&self, terms: &mut Terms, pairs: impl Iterator<Item = [Linear; 2]>) -> Vec<SignLaw> {
        let mut laws = Vec::new();
        for factors in pairs {
            let Some(product) = product(terms, &factors[0], &factors[1]) else { continue };
            let is_new = |part: &&(Term, i128)| terms[part.0].op == Op::Mul && !self.0.contains_key(&part.0);
            let new = product.parts.iter().filter(is_new).count();
            if new <= 1 && self.of(terms, &product).is_some_and(|value| value < 0) {
                laws.push((new, SignLaw { factors, product }));
            }
        }
        let fewest = laws.iter().map(|law| law.0).min();
        laws.into_iter().filter(|law| Some(law.0) == fewest).map(|law| law.1).take(MAX_LAWS).collect()
    }
}
