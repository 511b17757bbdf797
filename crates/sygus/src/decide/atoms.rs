//! Takes the integers out of a formula, leaving a Boolean combination of linear inequalities.
//!
//! An integer term becomes a list of cases, each a guard with a linear form. A term that is not linear, or that has
//! too many cases, stands in forms as a variable of its own.

use rustc_hash::FxHashMap;
use tombac_budget::Budget;

use super::products::{SignLaw, product};
use crate::term::{Args, Linear, Op, Sort, Term, Terms};

const MAX_CASES: usize = 24;
/// Cases whose forms are all constant give no inequality, so more are worth keeping.
const MAX_CONSTANT_CASES: usize = 256;

/// Exactly one guard holds.
type Cases = Vec<(Term, Linear)>;

#[derive(Default)]
pub struct Atoms {
    /// Forms with no constant, coprime coefficients and a positive first one.
    pub forms: Vec<Linear>,
    /// `Op::Atom(i)` says that a form is at most a bound.
    pub bounds: Vec<(usize, i128)>,
    /// Some variable stands for a product or quotient whose meaning is known only in part.
    pub is_inexact: bool,
    /// What the added variables mean.
    pub definitions: Vec<Term>,
    form_positions: FxHashMap<Linear, usize>,
    positions: FxHashMap<(usize, i128), usize>,
    cases: FxHashMap<Term, Cases>,
    lowered: FxHashMap<Term, Term>,
}

impl Atoms {
    /// The formula without integers, given the definitions. `None` if a coefficient is too large or the budget is spent.
    pub fn lower(&mut self, terms: &mut Terms, formula: Term, budget: &Budget) -> Option<Term> {
        let is_known = |term: Term| self.lowered.contains_key(&term) || self.cases.contains_key(&term);
        for term in terms.new_subterms(&[formula], is_known) {
            let (operation, args) = (terms.operation(term), terms[term].args.clone());
            if operation.result == Sort::Int {
                budget.check().ok()?;
                let cases = self.integer(terms, term)?;
                self.cases.insert(term, cases);
            } else if operation.operand == Sort::Int {
                let mut holds = Vec::new();
                for (guard, difference) in self.combine(terms, args[0], args[1], |_, a, b| a.plus(-1, b))? {
                    let atom = self.compare(terms, &difference, operation.op);
                    holds.push(terms.and(guard, atom));
                }
                self.lowered.insert(term, terms.any(&holds));
            } else {
                let args: Args = args.iter().map(|arg| self.lowered[arg]).collect();
                self.lowered.insert(term, if args.is_empty() { term } else { terms.apply(operation.op, &args) });
            }
        }
        Some(self.lowered[&formula])
    }

    fn integer(&mut self, terms: &mut Terms, term: Term) -> Option<Cases> {
        let args = terms[term].args.clone();
        let cases = match terms[term].op {
            Op::Add => self.combine(terms, args[0], args[1], |_, a, b| a.plus(1, b))?,
            Op::Sub => self.combine(terms, args[0], args[1], |_, a, b| a.plus(-1, b))?,
            Op::Mul => {
                self.is_inexact |= !args.iter().any(|arg| is_constant(&self.cases[arg]));
                self.combine(terms, args[0], args[1], product)?
            }
            Op::Ite => {
                let sides = [(self.lowered[&args[0]], args[1]), (terms.not(self.lowered[&args[0]]), args[2])];
                let cases =
                    sides.iter().flat_map(|(side, branch)| self.cases[branch].iter().map(move |case| (*side, case)));
                let cases = cases.map(|(side, (guard, form))| (terms.and(side, *guard), form.clone())).collect();
                merged(terms, cases)
            }
            op @ (Op::Div | Op::Mod) if terms.value(args[1]).is_some_and(|divisor| divisor != 0) => {
                let divisor = Linear::leaf(terms, args[1])?.constant;
                let quotient = Linear::part(terms.node(Op::Div, Sort::Int, &args));
                let mut rests = Vec::new();
                for (guard, dividend) in self.cases[&args[0]].clone() {
                    let rest = dividend.plus(-divisor, &quotient)?;
                    for limit in [rest.negated(), rest.plus(1, &Linear::constant(1 - divisor.abs()))?] {
                        let holds = self.at_most_zero(terms, &limit);
                        self.definitions.push(terms.implies(guard, holds));
                    }
                    rests.push((guard, rest));
                }
                if op == Op::Div { vec![(Term::TRUE, quotient)] } else { rests }
            }
            Op::Div | Op::Mod => {
                self.is_inexact = true;
                self.define_division(terms, args[0], args[1])?;
                vec![(Term::TRUE, Linear::part(term))]
            }
            _ => vec![(Term::TRUE, Linear::leaf(terms, term)?)],
        };
        if cases.len() > if is_constant(&cases) { MAX_CONSTANT_CASES } else { MAX_CASES } {
            return self.name(terms, term, cases);
        }
        Some(cases)
    }

    /// Ties the variables for a quotient and a remainder to the operands, wherever the divisor is not zero.
    fn define_division(&mut self, terms: &mut Terms, dividend: Term, divisor: Term) -> Option<()> {
        let [quotient, rest] =
            [Op::Div, Op::Mod].map(|op| Linear::part(terms.node(op, Sort::Int, &[dividend, divisor])));
        let (dividends, divisors) = (self.cases[&dividend].clone(), self.cases[&divisor].clone());
        for (divisor_guard, divisor) in divisors {
            let whole = product(terms, &divisor, &quotient)?.plus(1, &rest)?;
            let mut laws = vec![self.at_most_zero(terms, &rest.negated())];
            for (guard, dividend) in &dividends {
                let agrees = self.compare(terms, &whole.plus(-1, dividend)?, Op::Eq);
                laws.push(terms.implies(*guard, agrees));
            }
            let laws = terms.all(&laws);
            for size in [divisor.negated(), divisor] {
                let shortfall = Linear::constant(1).plus(-1, &size)?;
                let is_positive = self.at_most_zero(terms, &shortfall);
                let is_above_rest = self.at_most_zero(terms, &shortfall.plus(1, &rest)?);
                let (applies, holds) = (terms.and(divisor_guard, is_positive), terms.and(laws, is_above_rest));
                self.definitions.push(terms.implies(applies, holds));
            }
        }
        Some(())
    }

    pub fn add_law(&mut self, terms: &mut Terms, law: &SignLaw) {
        let [a, b, product] =
            [&law.factors[0], &law.factors[1], &law.product].map(|form| self.at_most_zero(terms, &form.negated()));
        let both = terms.and(a, b);
        self.definitions.push(terms.implies(both, product));
    }

    /// Makes a term a variable that equals the form of whichever case holds.
    fn name(&mut self, terms: &mut Terms, term: Term, cases: Cases) -> Option<Cases> {
        let variable = Linear::part(term);
        for (guard, form) in cases {
            let agrees = self.compare(terms, &form.plus(-1, &variable)?, Op::Eq);
            self.definitions.push(terms.implies(guard, agrees));
        }
        Some(vec![(Term::TRUE, variable)])
    }

    fn combine(
        &mut self,
        terms: &mut Terms,
        a: Term,
        b: Term,
        join: impl Fn(&mut Terms, &Linear, &Linear) -> Option<Linear>,
    ) -> Option<Cases> {
        let mut joined = Vec::new();
        for (first_guard, first) in &self.cases[&a] {
            for (second_guard, second) in &self.cases[&b] {
                joined.push((terms.and(*first_guard, *second_guard), join(terms, first, second)?));
            }
        }
        Some(merged(terms, joined))
    }

    fn compare(&mut self, terms: &mut Terms, form: &Linear, op: Op) -> Term {
        let below = self.at_most_zero(terms, form);
        let above = if op == Op::Eq { self.at_most_zero(terms, &form.negated()) } else { Term::TRUE };
        terms.and(below, above)
    }

    fn at_most_zero(&mut self, terms: &mut Terms, form: &Linear) -> Term {
        let form = form.tightened();
        let Some(first) = form.parts.first() else { return if form.constant <= 0 { Term::TRUE } else { Term::FALSE } };
        let (variable, bound) = if first.1 > 0 {
            (form.with_constant(0), -form.constant)
        } else {
            (form.negated().with_constant(0), form.constant - 1)
        };
        let position = *self.form_positions.entry(variable).or_insert_with_key(|variable| {
            self.forms.push(variable.clone());
            self.forms.len() - 1
        });
        let index = *self.positions.entry((position, bound)).or_insert_with(|| {
            self.bounds.push((position, bound));
            self.bounds.len() - 1
        });
        let atom = terms.leaf(Op::Atom(index as u32), Sort::Bool);
        if first.1 > 0 { atom } else { terms.not(atom) }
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
    let merge = |group: &[(Term, Linear)]| {
        (terms.any(&group.iter().map(|case| case.0).collect::<Vec<_>>()), group[0].1.clone())
    };
    groups.into_iter().map(merge).collect()
}
