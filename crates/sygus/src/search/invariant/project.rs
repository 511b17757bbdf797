//! Model-based projection: one case of a formula's quantifier elimination, the one that a model falls under.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::decide::Model;
use crate::spec::is_variable;
use crate::term::{Linear, Op, Sort, Tape, Term, Terms, Value, small};

struct Projection<'p> {
    terms: &'p mut Terms,
    values: FxHashMap<Term, Value>,
    /// Formulas that must keep their value.
    pending: Vec<Term>,
    forms: FxHashMap<Term, Linear>,
    literals: Vec<Term>,
    /// Forms that are zero, and forms that are at most zero.
    equations: Vec<Linear>,
    inequalities: Vec<Linear>,
}

/// Literals over the parameters that hold in the model, and that leave the variables a way to satisfy all roots.
/// `None` if a number is too large.
pub fn project(terms: &mut Terms, roots: &[Term], model: &Model) -> Option<Vec<Term>> {
    let whole = roots.iter().fold(Term::TRUE, |whole, &root| terms.node(Op::And, Sort::Bool, &[whole, root]));
    let values = Tape::new(terms, whole).registers(|input, _| model.get(input));
    let values = terms.subterms(&[whole]).into_iter().zip(values).collect();
    let (forms, literals, equations, inequalities) = Default::default();
    let mut projection =
        Projection { terms, values, pending: roots.to_vec(), forms, literals, equations, inequalities };
    let mut seen = FxHashSet::default();
    while let Some(formula) = projection.pending.pop() {
        if seen.insert(formula) {
            projection.justify(formula, &seen)?;
        }
    }
    while let Some((variable, value)) = projection.next_substitution()? {
        for form in projection.equations.iter_mut().chain(&mut projection.inequalities) {
            let factor = form.coefficient(variable);
            if factor != 0 {
                *form = form.plus(-factor, &Linear::part(variable))?.plus(factor, &value)?;
            }
        }
    }

    let Projection { terms, mut literals, equations, inequalities, .. } = projection;
    let halves = equations.iter().flat_map(|equation| [equation.negated(), equation.clone()]);
    let mut bounds: Vec<Linear> = halves.chain(inequalities).map(|form| form.tightened()).collect();
    bounds.retain(|form| !form.parts.is_empty());
    bounds.sort_unstable_by(|a, b| a.parts.cmp(&b.parts).then(b.constant.cmp(&a.constant)));
    bounds.dedup_by(|looser, tighter| looser.parts == tighter.parts);
    literals.sort_unstable();
    literals.dedup();
    literals.extend(bounds.iter().map(|form| form.compare(terms, Op::Le)));
    Some(literals)
}

impl Projection<'_> {
    fn holds(&self, formula: Term) -> bool {
        self.values[&formula] == 1
    }

    /// Notes what keeps a formula at its value in the model.
    fn justify(&mut self, formula: Term, seen: &FxHashSet<Term>) -> Option<()> {
        let (operation, args) = (self.terms.operation(formula), self.terms[formula].args.clone());
        match (operation.op, operation.operand) {
            (Op::Const(_) | Op::Var(_), _) => {}
            (Op::And, _) if !self.holds(formula) => {
                let is_second = self.holds(args[0]) || !self.holds(args[1]) && seen.contains(&args[1]);
                self.pending.push(args[usize::from(is_second)]);
            }
            (Op::Ite, _) => self.pending.extend([args[0], args[if self.holds(args[0]) { 1 } else { 2 }]]),
            (Op::Not | Op::And | Op::Eq, Sort::Bool) => self.pending.extend(args),
            (op, Sort::Int) => {
                let difference = self.form(args[0])?.plus(-1, &self.form(args[1])?)?;
                match (op, self.holds(formula)) {
                    (Op::Eq, true) => self.equations.push(difference),
                    (_, true) => self.inequalities.push(difference),
                    _ => {
                        let below = if self.value(&difference)? < 0 { difference } else { difference.negated() };
                        self.inequalities.push(below.plus(1, &Linear::constant(1))?);
                    }
                }
            }
            _ => {
                let atom = self.concretised(formula)?;
                let literal = if self.holds(formula) { atom } else { self.terms.not(atom) };
                self.literals.extend((literal != Term::TRUE).then_some(literal));
            }
        }
        Some(())
    }

    /// An integer term, with each conditional replaced by the branch that the model takes.
    fn form(&mut self, term: Term) -> Option<Linear> {
        if let Some(known) = self.forms.get(&term) {
            return Some(known.clone());
        }
        let (op, args) = (self.terms[term].op, self.terms[term].args.clone());
        let is_literal = |at: usize| self.terms.value(args[at]).is_some();
        let form = match op {
            _ if args.is_empty() => Linear::leaf(self.terms, term)?,
            Op::Ite => {
                self.pending.push(args[0]);
                self.operand(args[if self.holds(args[0]) { 1 } else { 2 }])?
            }
            Op::Add => self.operand(args[0])?.plus(1, &self.operand(args[1])?)?,
            Op::Sub => self.operand(args[0])?.plus(-1, &self.operand(args[1])?)?,
            Op::Mul if is_literal(0) => self.operand(args[1])?.times(self.operand(args[0])?.constant)?,
            Op::Mul if is_literal(1) => self.operand(args[0])?.times(self.operand(args[1])?.constant)?,
            _ => {
                let part = self.concretised(term)?;
                self.values.insert(part, self.values[&term]);
                Linear::leaf(self.terms, part)?
            }
        };
        self.forms.insert(term, form.clone());
        Some(form)
    }

    fn operand(&mut self, term: Term) -> Option<Linear> {
        crate::deeper(|| self.form(term))
    }

    /// A term that is beyond linear reasoning, with its variables held at their values.
    fn concretised(&mut self, term: Term) -> Option<Term> {
        for variable in self.terms.find(&[term], is_variable) {
            if self.terms.sort(variable) == Sort::Int {
                let form = Linear::part(variable);
                self.equations.push(form.with_constant(-self.value(&form)?));
            }
        }
        Some(self.terms.rewrite(term, |terms, part, _| {
            is_variable(terms[part].op).then(|| terms.constant(terms.sort(part), self.values[&part]))
        }))
    }

    fn value(&self, form: &Linear) -> Option<i128> {
        let add = |sum: i128, &(part, factor): &(Term, i128)| {
            sum.checked_add(factor * i128::from(small(self.values[&part])?))
        };
        form.parts.iter().try_fold(form.constant, add)
    }

    /// A variable and a form to put in its place, under which the model still satisfies every form.
    fn next_substitution(&mut self) -> Option<Option<(Term, Linear)>> {
        let solved = |form: &Linear, variable: Term| {
            let factor = form.coefficient(variable);
            Some((variable, form.plus(-factor, &Linear::part(variable))?.times(-factor)?))
        };
        let is_open = |part: &&(Term, i128)| is_variable(self.terms[part.0].op);
        for equation in &self.equations {
            if let Some(&(variable, _)) = equation.parts.iter().filter(is_open).find(|part| part.1.abs() == 1) {
                return solved(equation, variable).map(Some);
            }
        }
        let mut parts = self.equations.iter().chain(&self.inequalities).flat_map(|form| &form.parts);
        let Some(&(variable, _)) = parts.find(is_open) else { return Some(None) };
        let mut value = Linear::constant(self.value(&Linear::part(variable))?);
        if self.equations.iter().all(|equation| equation.coefficient(variable) == 0) {
            let side = |sign: i128| self.inequalities.iter().filter(move |form| sign * form.coefficient(variable) > 0);
            if side(1).next().is_none() || side(-1).next().is_none() {
                self.inequalities.retain(|form| form.coefficient(variable) == 0);
            } else if let Some(sign) =
                [-1, 1].into_iter().find(|&sign| side(sign).all(|f| f.coefficient(variable) == sign))
            {
                let tightest = side(sign).max_by_key(|form| self.value(form))?;
                value = solved(tightest, variable)?.1;
            }
        }
        Some(Some((variable, value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::decide::satisfy;
    use crate::term::tests::Generator;

    #[test]
    fn every_state_of_a_projection_extends_to_a_model() {
        let operators = [Op::Add, Op::Add, Op::Sub, Op::Mul, Op::Mod, Op::Ite];
        let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &operators);
        generator.inputs[0] = generator.terms.leaf(Op::Param(0), Sort::Int);
        let (budget, mut other_states) = (Budget::default(), 0);
        for _ in 0..200 {
            let roots = [(); 3].map(|()| generator.formula(2));
            let terms = &mut generator.terms;
            let formula = terms.all(&roots);
            let Some(model) = satisfy(terms, formula, &budget).into_model().unwrap() else { continue };
            let literals = project(terms, &roots, &model).unwrap();
            let region = terms.all(&literals);
            assert!(!terms.mentions(region, is_variable));
            assert_eq!(Tape::new(terms, region).at(&[model.get(Op::Param(0))]), 1);
            for state in -6..=6 {
                let state = [terms.number(Sort::Int, state)];
                if terms.bind(region, &state) == Term::TRUE {
                    let there = terms.bind(formula, &state);
                    assert!(satisfy(terms, there, &budget).into_model().unwrap().is_some());
                    other_states += 1;
                }
            }
        }
        assert!(other_states > 300, "{other_states}");
    }
}
