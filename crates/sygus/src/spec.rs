//! The constraints in the forms that the strategies read.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::Budget;

use crate::interrupt::tick;
use crate::problem::Problem;
use crate::term::{Op, Sort, Term, Terms, Value};

#[derive(Debug)]
pub struct Spec {
    /// Together equivalent to the constraints. Variables that a premise defines are replaced by their definitions,
    /// so an example written as `x = 1 => f(x) = 2` has no variable.
    pub clauses: Vec<Term>,
    /// No clause has a variable.
    pub is_ground: bool,
    /// There is one function, and each clause calls it on one input, so it can be built an input at a time.
    pub is_pointwise: bool,
    /// What the clauses that call the functions on one input, and have no other variable, require of the parameters
    /// and the results, with `Op::Cell(f)` for the result of function `f`. Other clauses may require more.
    pub relation: Option<Term>,

    /// The literals of the constraints, those in the most used subterms first.
    constants: Vec<(Sort, Value)>,
}

pub fn is_call(op: Op) -> bool {
    matches!(op, Op::Call(_))
}

pub fn is_variable(op: Op) -> bool {
    matches!(op, Op::Var(_))
}

impl Spec {
    pub fn new(terms: &mut Terms, problem: &Problem, budget: &Budget) -> Self {
        let mut pending: Vec<Term> = problem.constraints.iter().flat_map(|&part| terms.conjuncts(part)).rev().collect();
        let (mut clauses, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(clause) = pending.pop() {
            match (!budget.is_spent()).then(|| without_defined_variable(terms, clause)).flatten() {
                Some(simpler) => pending.extend(terms.conjuncts(simpler)),
                None => clauses.extend(seen.insert(clause).then_some(clause)),
            }
        }
        let is_pointwise =
            problem.functions.len() == 1 && clauses.iter().all(|&clause| terms.find(&[clause], is_call).len() <= 1);
        let is_ground = terms.find(&clauses, is_variable).is_empty();
        let as_written: Vec<Term> = problem.constraints.iter().flat_map(|&part| terms.conjuncts(part)).collect();
        let forms = [&as_written, &clauses].map(|clauses| relation(terms, problem, clauses, budget));
        let relation = forms.into_iter().flatten().min_by_key(|form| form.1).map(|form| form.0);
        let uses = uses(terms, &problem.constraints);
        let mut weights: FxHashMap<Term, usize> = FxHashMap::default();
        for (&user, count) in &uses {
            tick(1);
            for &literal in terms[user].args.iter().filter(|&&arg| terms.value(arg).is_some()) {
                *weights.entry(literal).or_default() += count;
            }
        }
        let mut literals: Vec<(Term, usize)> = weights.into_iter().collect();
        literals.sort_by_key(|&(literal, weight)| (std::cmp::Reverse(weight), literal));
        let constants = literals.iter().filter_map(|&(term, _)| Some((terms.sort(term), terms.value(term)?))).collect();
        Self { clauses, is_ground, is_pointwise, relation, constants }
    }

    pub fn constants(&self, sort: Sort) -> impl Iterator<Item = Value> {
        self.constants.iter().filter(move |constant| constant.0 == sort).map(|constant| constant.1)
    }

    /// The few literals that enumeration tries where a grammar allows any.
    pub fn likely_constants(&self, terms: &Terms, sort: Sort) -> Vec<Value> {
        let mut likely = vec![0, 1];
        if let Sort::BitVec(2..) = sort {
            likely.push(terms.numbers.encode(sort, (-1).into()));
        }
        // Many literals are a table of data, of which few would belong in a program.
        let own: Vec<Value> = self.constants(sort).filter(|value| !likely.contains(value)).collect();
        likely.extend(&own[..if own.len() <= 12 { own.len() } else { 2 }]);
        likely
    }
}

/// How many operands each subterm is. A root counts as one.
pub fn uses(terms: &Terms, roots: &[Term]) -> FxHashMap<Term, usize> {
    let mut uses: FxHashMap<Term, usize> = roots.iter().map(|&root| (root, 1)).collect();
    for term in terms.subterms(roots) {
        tick(1);
        terms[term].args.iter().for_each(|&arg| *uses.entry(arg).or_default() += 1);
    }
    uses
}

/// `x = t => P(x)` for all `x` says no more than `P(t)`.
fn without_defined_variable(terms: &mut Terms, clause: Term) -> Option<Term> {
    let failure = terms.not(clause);
    let (variable, value) = terms.conjuncts(failure).into_iter().find_map(|premise| {
        let is_var = |term: Term| is_variable(terms[term].op);
        match (terms[premise].op, &terms[premise].args[..]) {
            (Op::Var(_), _) => Some((premise, Term::TRUE)),
            (Op::Not, &[negated]) if is_var(negated) => Some((negated, Term::FALSE)),
            (Op::Eq, &[a, b]) => [(b, a), (a, b)].into_iter().find(|&(x, t)| is_var(x) && !terms.contains(t, x)),
            _ => None,
        }
    })?;
    Some(terms.replace(clause, variable, value))
}

/// The relation, and how many clauses it leaves out.
pub fn relation(terms: &mut Terms, problem: &Problem, clauses: &[Term], budget: &Budget) -> Option<(Term, usize)> {
    let sorts = |function: usize| problem.functions[function].parameters.iter().map(|parameter| parameter.1);
    if (1..problem.functions.len()).any(|function| !sorts(function).eq(sorts(0))) {
        return None;
    }
    let (mut parts, mut left_out) = (Vec::new(), 0);
    for &clause in clauses {
        budget.check().ok()?;
        let calls = terms.find(&[clause], is_call);
        let Some(&first) = calls.first() else { continue };
        let args = terms[first].args.clone();
        if calls.iter().any(|&call| terms[call].args != args) {
            left_out += 1;
            continue;
        }
        let parameters: Vec<Term> =
            (0..).zip(&args).map(|(at, &arg)| terms.leaf(Op::Param(at), terms.sort(arg))).collect();
        let agreements: Vec<Term> =
            parameters.iter().zip(&args).map(|(&parameter, &arg)| terms.equal(parameter, arg)).collect();
        let applies = terms.all(&agreements);
        let guarded = terms.implies(applies, clause);
        let part = terms.rewrite(guarded, |terms, term, _| match terms[term].op {
            Op::Call(function) => Some(terms.leaf(Op::Cell(function), terms.sort(term))),
            Op::Var(_) => args.iter().position(|&arg| arg == term).map(|at| parameters[at]),
            _ => None,
        });
        if terms.mentions(part, is_variable) { left_out += 1 } else { parts.push(part) }
    }
    (!parts.is_empty()).then(|| (terms.all(&parts), left_out))
}
