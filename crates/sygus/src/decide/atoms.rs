//! Takes the integers out of a formula, leaving a Boolean combination of linear inequalities.
//!
//! An integer term becomes a list of cases, each a guard with a linear form. A term that is not linear, or whose cases
//! are too many or too long, stands in forms as a variable of its own.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};

use super::Form;
use super::linear::Int;
use super::products::{SignLemma, product};
use crate::term::{Args, Op, Sort, Term, Terms};

const MAX_CASES: usize = 24;
/// Cases whose forms are all constant give no inequality, so more are worth keeping.
const MAX_CONSTANT_CASES: usize = 256;
/// Each partial sum of a long form is stored, which takes memory quadratic in its length.
const MAX_PARTS: usize = 512;

/// Exactly one guard holds.
type Cases = Vec<(Term, Form)>;

#[derive(Default)]
pub struct Atoms {
    /// Forms with no constant, coprime coefficients and a positive first one.
    pub forms: Vec<Form>,
    /// `Op::Atom(i)` says that a form is at most a bound.
    pub bounds: Vec<(usize, Int)>,
    /// Some variable stands for a product or quotient whose meaning is known only in part.
    pub is_inexact: bool,
    /// What the added variables mean.
    pub definitions: Vec<Term>,
    form_positions: FxHashMap<Form, usize>,
    positions: FxHashMap<(usize, Int), usize>,
    cases: FxHashMap<Term, Cases>,
    lowered: FxHashMap<Term, Term>,
}

impl Atoms {
    /// The formula without integers, given the definitions. It gives up on a product that is too large to multiply out.
    pub fn lower(&mut self, terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Term, StopReason> {
        let is_known = |term: Term| self.lowered.contains_key(&term) || self.cases.contains_key(&term);
        for term in terms.new_subterms(&[formula], is_known) {
            let (operation, args) = (terms.operation(term), terms[term].args.clone());
            if operation.result == Sort::Int {
                budget.check()?;
                let cases = self.integer(terms, term).ok_or(StopReason::GaveUp)?;
                self.cases.insert(term, cases);
            } else if operation.operand == Sort::Int {
                budget.check()?;
                let differences = self.combine(terms, &args, |_, a, b| Some(a.minus(b))).ok_or(StopReason::GaveUp)?;
                let mut holds = Vec::new();
                for (guard, difference) in differences {
                    let atom = self.compare(terms, &difference, operation.op);
                    holds.push(terms.and(guard, atom));
                }
                self.lowered.insert(term, terms.any(&holds));
            } else {
                let args: Args = args.iter().map(|arg| self.lowered[arg]).collect();
                self.lowered.insert(term, if args.is_empty() { term } else { terms.apply(operation.op, &args) });
            }
        }
        Ok(self.lowered[&formula])
    }

    fn integer(&mut self, terms: &mut Terms, term: Term) -> Option<Cases> {
        let args = terms[term].args.clone();
        let cases = match terms[term].op {
            Op::Const(value) => vec![(Term::TRUE, Form::constant(terms.numbers.decode(Sort::Int, value).into()))],
            Op::Add => self.combine(terms, &args, |_, a, b| Some(a.plus(b)))?,
            Op::Sub => self.combine(terms, &args, |_, a, b| Some(a.minus(b)))?,
            Op::Mul => {
                self.is_inexact |= !args.iter().any(|arg| is_constant(&self.cases[arg]));
                self.combine(terms, &args, product)?
            }
            Op::Ite => {
                let sides = [(self.lowered[&args[0]], args[1]), (terms.not(self.lowered[&args[0]]), args[2])];
                let cases =
                    sides.iter().flat_map(|(side, branch)| self.cases[branch].iter().map(move |case| (*side, case)));
                let cases = cases.map(|(side, (guard, form))| (terms.and(side, *guard), form.clone())).collect();
                merged(terms, cases)
            }
            op @ (Op::Div | Op::Mod) => match &self.cases[&args[1]][..] {
                [(_, divisor)] if divisor.parts.is_empty() && !divisor.constant.is_zero() => {
                    let quotient = Form::variable(terms.node(Op::Div, Sort::Int, &args));
                    let remainders = self.remainders(terms, args[0], &divisor.constant.clone(), &quotient);
                    if op == Op::Div { vec![(Term::TRUE, quotient)] } else { remainders }
                }
                _ => {
                    self.is_inexact = true;
                    self.define_division(terms, args[0], args[1])?;
                    vec![(Term::TRUE, Form::variable(term))]
                }
            },
            _ => vec![(Term::TRUE, Form::variable(term))],
        };
        let is_large = cases.len() > if is_constant(&cases) { MAX_CONSTANT_CASES } else { MAX_CASES }
            || cases.iter().any(|case| case.1.parts.len() > MAX_PARTS);
        Some(if is_large { self.name(terms, term, cases) } else { cases })
    }

    /// What is left by a constant divisor. Keeping that from 0 to just under the divisor's size defines the quotient.
    fn remainders(&mut self, terms: &mut Terms, dividend: Term, divisor: &Int, quotient: &Form) -> Cases {
        let mut cases = self.cases[&dividend].clone();
        for (guard, form) in &mut cases {
            *form = form.plus_multiple(&-divisor, quotient);
            for limit in [form.negated(), form.plus(&Form::constant(Int::ONE - divisor.abs()))] {
                let holds = self.at_most_zero(terms, &limit);
                self.definitions.push(terms.implies(*guard, holds));
            }
        }
        cases
    }

    /// Ties the variables for a quotient and a remainder to the operands, wherever the divisor is not zero.
    fn define_division(&mut self, terms: &mut Terms, dividend: Term, divisor: Term) -> Option<()> {
        let [quotient, rest] =
            [Op::Div, Op::Mod].map(|op| Form::variable(terms.node(op, Sort::Int, &[dividend, divisor])));
        let (dividends, divisors) = (self.cases[&dividend].clone(), self.cases[&divisor].clone());
        for (divisor_guard, divisor) in divisors {
            let whole = product(terms, &divisor, &quotient)?.plus(&rest);
            let mut laws = vec![self.at_most_zero(terms, &rest.negated())];
            for (guard, dividend) in &dividends {
                let agrees = self.compare(terms, &whole.minus(dividend), Op::Eq);
                laws.push(terms.implies(*guard, agrees));
            }
            let laws = terms.all(&laws);
            for size in [divisor.negated(), divisor] {
                let shortfall = Form::constant(Int::ONE).minus(&size);
                let is_positive = self.at_most_zero(terms, &shortfall);
                let is_above_rest = self.at_most_zero(terms, &shortfall.plus(&rest));
                let (applies, holds) = (terms.and(divisor_guard, is_positive), terms.and(laws, is_above_rest));
                self.definitions.push(terms.implies(applies, holds));
            }
        }
        Some(())
    }

    pub fn add_lemma(&mut self, terms: &mut Terms, lemma: &SignLemma) {
        let [a, b, product] = [&lemma.factors[0], &lemma.factors[1], &lemma.product]
            .map(|form| self.at_most_zero(terms, &form.negated()));
        let both = terms.and(a, b);
        self.definitions.push(terms.implies(both, product));
    }

    /// Makes a term a variable that equals the form of whichever case holds.
    fn name(&mut self, terms: &mut Terms, term: Term, cases: Cases) -> Cases {
        let variable = Form::variable(term);
        for (guard, form) in cases {
            let agrees = self.compare(terms, &form.minus(&variable), Op::Eq);
            self.definitions.push(terms.implies(guard, agrees));
        }
        vec![(Term::TRUE, variable)]
    }

    /// Joins each case of the first operand with each of the second.
    fn combine(
        &mut self,
        terms: &mut Terms,
        operands: &[Term],
        join: impl Fn(&mut Terms, &Form, &Form) -> Option<Form>,
    ) -> Option<Cases> {
        let mut joined = Vec::new();
        for (first_guard, first) in &self.cases[&operands[0]] {
            for (second_guard, second) in &self.cases[&operands[1]] {
                joined.push((terms.and(*first_guard, *second_guard), join(terms, first, second)?));
            }
        }
        Some(merged(terms, joined))
    }

    /// `form <= 0` or `form = 0`.
    fn compare(&mut self, terms: &mut Terms, form: &Form, op: Op) -> Term {
        let below = self.at_most_zero(terms, form);
        let above = if op == Op::Eq { self.at_most_zero(terms, &form.negated()) } else { Term::TRUE };
        terms.and(below, above)
    }

    fn at_most_zero(&mut self, terms: &mut Terms, form: &Form) -> Term {
        if form.parts.is_empty() {
            return if form.constant <= Int::ZERO { Term::TRUE } else { Term::FALSE };
        }
        // Dividing by a negative number gives a lower bound, which is the negation of an upper one.
        let (parts, divisor) = form.primitive_parts();
        let rounded = form.constant.div_ceil(&divisor.abs());
        let bound = if divisor.is_negative() { rounded - Int::ONE } else { -rounded };
        let position = *self.form_positions.entry(Form { parts, constant: Int::ZERO }).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.forms.len() - 1
        });
        let index = *self.positions.entry((position, bound)).or_insert_with_key(|bound| {
            self.bounds.push(bound.clone());
            self.bounds.len() - 1
        });
        let atom = terms.leaf(Op::Atom(index as u32), Sort::Bool);
        if divisor.is_negative() { terms.not(atom) } else { atom }
    }
}

fn is_constant(cases: &Cases) -> bool {
    cases.iter().all(|case| case.1.parts.is_empty())
}

/// One case for each distinct form.
fn merged(terms: &mut Terms, mut cases: Cases) -> Cases {
    cases.retain(|case| case.0 != Term::FALSE);
    cases.sort_by(|a, b| a.1.cmp(&b.1));
    let groups: Vec<_> = cases.chunk_by(|a, b| a.1 == b.1).collect();
    if let [only] = groups[..] {
        return vec![(Term::TRUE, only[0].1.clone())];
    }
    let merge =
        |group: &[(Term, Form)]| (terms.any(&group.iter().map(|case| case.0).collect::<Vec<_>>()), group[0].1.clone());
    groups.into_iter().map(merge).collect()
}
