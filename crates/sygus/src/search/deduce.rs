//! Builds a solution out of the specification's own terms, when it relates one input to its results.
//!
//! While some input is not yet covered, the solver finds one with results that suit it, and those results are
//! generalised to terms that the specification compares them with. Each tuple of terms is a case, which is right
//! wherever the specification holds of it. Trying the cases in turn is a solution. A decision tree over the
//! comparisons in those conditions is often a smaller one.

use rustc_hash::FxHashSet;
use tombac_budget::StopReason;

use super::pool::Pool;
use crate::decide::{Model, satisfy};
use crate::program::MAX_PLAIN_SIZE;
use crate::spec::{self, is_call};
use crate::term::{Linear, Op, Sort, Tape, Term, Terms, Value};
use crate::worker::{Candidate, Worker};
use crate::{Solution, points};

const MAX_CASES: usize = 200;
/// A result that no term describes makes a case for one input, and those seldom end.
const MAX_LITERAL_CASES: usize = 12;
const MAX_OPTIONS: usize = 400;
const MAX_ROUNDS: usize = 1_000;

fn is_result(op: Op) -> bool {
    matches!(op, Op::Cell(_))
}

/// One term for each function, and where they are right.
struct Case {
    results: Vec<Term>,
    condition: Term,
}

struct Deduction<'w, 's> {
    worker: &'w mut Worker<'s>,
    relation: Term,
    /// The placeholder for each function's result.
    results: Vec<Term>,
    rows: Vec<Vec<Value>>,
    literal_cases: usize,
}

/// Offers each solution that it finds, the later ones being smaller.
pub fn run(worker: &mut Worker, offer: &dyn Fn(Solution)) -> Result<(), StopReason> {
    let setup = worker.setup;
    let relation = strengthened(worker, setup.spec.relation.ok_or(StopReason::GaveUp)?);
    let results =
        (0..).zip(setup.problem.functions.iter()).map(|(at, f)| worker.terms.leaf(Op::Cell(at), f.sort)).collect();
    let rows = points::draw(&worker.terms, &setup.spec, &setup.languages[0].parameters, 48);
    let mut deduction = Deduction { worker, relation, results, rows, literal_cases: 0 };
    let cases = deduction.cases()?;

    let in_turn = |function: usize| {
        let (last, earlier) = cases.split_last().expect("there is always a case");
        let terms = &mut deduction.worker.terms;
        earlier
            .iter()
            .rfold(last.results[function], |rest, case| terms.ite(case.condition, case.results[function], rest))
    };
    let in_turn: Vec<Term> = (0..setup.languages.len()).map(in_turn).collect();
    let programs = deduction.worker.embed(&in_turn);
    let size = programs.as_ref().map_or(u64::MAX, |all| all.iter().fold(0, |size, one| one.size.saturating_add(size)));
    let mut waiting = programs.map(Candidate::of_programs);
    if let Some(candidate) = waiting.take_if(|_| size <= MAX_PLAIN_SIZE) {
        offer(deduction.worker.finish(candidate)?);
    }
    let tree = if cases.len() > 1 { deduction.tree(&cases, size)? } else { None };
    let tree = tree.and_then(|bodies| deduction.worker.embed(&bodies)).map(Candidate::of_programs);
    if let Some(candidate) = tree.or(waiting) {
        offer(deduction.worker.finish(candidate)?);
    }
    Ok(())
}

/// Adds what a clause that equates two calls says of each, given the relation at the other. With `f(x, y) = f(y, x)`,
/// whatever is asked on one side of the diagonal is asked on the other.
fn strengthened(worker: &mut Worker, relation: Term) -> Term {
    let Worker { setup, terms, budget, .. } = worker;
    let mut consequences = Vec::new();
    for &clause in setup.spec.clauses.iter().filter(|_| setup.languages.len() == 1).take_while(|_| !budget.is_spent()) {
        let [first, second] = terms.find(&[clause], is_call)[..] else { continue };
        let failure = terms.not(clause);
        let (claims, guards): (Vec<Term>, Vec<Term>) =
            terms.conjuncts(failure).into_iter().partition(|&part| terms.mentions(part, is_call));
        let [denial] = claims[..] else { continue };
        let (equation, guard) = (terms.not(denial), terms.all(&guards));
        for call in [first, second].into_iter().filter(|_| terms[equation].op == Op::Eq).collect::<Vec<_>>() {
            let users = terms.subterms(&[equation]).into_iter().filter(|&term| terms.contains(term, call)).collect();
            let Some(value) = solve_for(terms, equation, call, &users) else { continue };
            let args = terms[call].args.clone();
            let there = terms.bind(relation, &args);
            let there = terms.rewrite(there, |terms, term, _| is_result(terms[term].op).then_some(value));
            consequences.push(terms.implies(guard, there));
        }
    }
    let more = spec::relation(terms, setup.problem, &consequences, budget).map_or(Term::TRUE, |more| more.0);
    terms.and(relation, more)
}

impl Deduction<'_, '_> {
    fn example(&mut self, formula: Term) -> Result<Option<Model>, StopReason> {
        satisfy(&mut self.worker.terms, formula, &self.worker.budget).into_model()
    }

    fn inputs(&self, model: &Model) -> Vec<Value> {
        model.row(Op::Param, self.worker.setup.languages[0].parameters.len())
    }

    fn cases(&mut self) -> Result<Vec<Case>, StopReason> {
        // Where the specification spells the result out, no search is needed.
        if let [result] = self.results[..] {
            for option in options(&mut self.worker.terms, self.relation, result) {
                if self.worker.terms.replace(self.relation, result, option) == Term::TRUE {
                    return Ok(vec![Case { results: vec![option], condition: Term::TRUE }]);
                }
                self.worker.check()?;
            }
        }
        let (mut cases, mut uncovered) = (Vec::new(), self.relation);
        while let Some(model) = self.example(uncovered)? {
            let case = self.generalise(&model)?;
            let fails = self.worker.terms.not(case.condition);
            uncovered = self.worker.terms.and(uncovered, fails);
            self.rows.push(self.inputs(&model));
            cases.push(case);
            if cases.len() > MAX_CASES || self.literal_cases > MAX_LITERAL_CASES && !self.worker.setup.spec.is_ground {
                return Err(StopReason::GaveUp);
            }
        }
        if cases.is_empty() { Err(StopReason::GaveUp) } else { Ok(cases) }
    }

    /// Replaces each result by a term that keeps the model a model, and suits the most other inputs too.
    fn generalise(&mut self, model: &Model) -> Result<Case, StopReason> {
        let terms = &mut self.worker.terms;
        let mut case = Case { results: self.results.clone(), condition: self.relation };
        for &result in &self.results {
            let (mut best, mut best_score) = (None, 0);
            for option in options(terms, case.condition, result) {
                self.worker.budget.check()?;
                let condition = terms.replace(case.condition, result, option);
                let tape = Tape::new(terms, condition);
                if tape.evaluate(|input, _| model.get(input)) == 1 {
                    let is_closed = !terms.mentions(condition, is_result);
                    let score = 1 + if is_closed { tape.over(&self.rows).iter().sum() } else { 0 };
                    if score > best_score {
                        (best, best_score) = (Some(option), score);
                    }
                }
            }
            self.literal_cases += usize::from(best.is_none());
            let chosen = best.unwrap_or_else(|| terms.constant(terms.sort(result), model.get(terms[result].op)));
            for term in case.results.iter_mut().chain([&mut case.condition]) {
                *term = terms.replace(*term, result, chosen);
            }
        }
        Ok(case)
    }

    /// A tree that picks a right case for every input, unless it grows to `size_limit`.
    fn tree(&mut self, cases: &[Case], size_limit: u64) -> Result<Option<Vec<Term>>, StopReason> {
        let mut pool: Pool<&Case, Term> = Pool::default();
        let terms = &self.worker.terms;
        pool.leaves =
            cases.iter().map(|case| pool.piece(case, Tape::new(terms, case.condition), |_, _| false)).collect();
        let atoms = terms.atoms(&cases.iter().map(|case| case.condition).collect::<Vec<_>>());
        pool.tests = atoms.iter().map(|&atom| pool.piece(atom, Tape::new(terms, atom), |_, _| false)).collect();
        self.rows.iter().for_each(|row| pool.add_row(row.clone(), |holds| holds == 1));
        for _ in 0..MAX_ROUNDS {
            let Ok(tree) = pool.learn(&self.worker.budget)? else { break };
            if tree.fold(&mut |_, sizes| sizes.map_or(1, |[a, b]: [u64; 2]| a + b + 4)) >= size_limit {
                break;
            }
            let terms = &mut self.worker.terms;
            let body = |function: usize| {
                tree.fold(&mut |index, branches| match branches {
                    Some([then, otherwise]) => terms.ite(pool.tests[index].payload, then, otherwise),
                    None => pool.leaves[index].payload.results[function],
                })
            };
            let bodies: Vec<Term> = (0..self.results.len()).map(body).collect();
            let is_right = tree.fold(&mut |index, branches| match branches {
                Some([then, otherwise]) => terms.ite(pool.tests[index].payload, then, otherwise),
                None => pool.leaves[index].payload.condition,
            });
            let is_wrong = terms.not(is_right);
            let Some(model) = self.example(is_wrong)? else { return Ok(Some(bodies)) };
            pool.add_row(self.inputs(&model), |holds| holds == 1);
        }
        Ok(None)
    }
}

/// The terms that `result` might be, likeliest first.
fn options(terms: &mut Terms, formula: Term, result: Term) -> Vec<Term> {
    let sort = terms.sort(result);
    let mut users = FxHashSet::from_iter([result]);
    let (mut exact, mut near, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for term in terms.subterms(&[formula]) {
        let args = terms[term].args.clone();
        if !args.iter().any(|arg| users.contains(arg)) {
            continue;
        }
        users.insert(term);
        others.extend(args.iter().filter(|&arg| !users.contains(arg) && terms.sort(*arg) == sort));
        if let Some(solved) = solve_for(terms, term, result, &users) {
            exact.push(solved);
            if sort != Sort::Bool {
                let one = terms.constant(sort, 1);
                let steps = if sort == Sort::Int { [Op::Add, Op::Sub] } else { [Op::BvAdd, Op::BvSub] };
                near.extend(steps.map(|step| terms.apply(step, &[solved, one])));
            }
        }
    }
    let truth = if sort == Sort::Bool { vec![Term::TRUE, Term::FALSE] } else { Vec::new() };
    let mut seen = FxHashSet::default();
    [exact, truth, near, others].concat().into_iter().filter(|&option| seen.insert(option)).take(MAX_OPTIONS).collect()
}

/// The value of `result` that makes the two sides of a comparison equal. `users` are the terms that contain it.
fn solve_for(terms: &mut Terms, comparison: Term, result: Term, users: &FxHashSet<Term>) -> Option<Term> {
    let (Op::Eq | Op::Le | Op::BvUle | Op::BvSle, &[a, b]) = (terms[comparison].op, &terms[comparison].args[..]) else {
        return None;
    };
    let (mut unknown, mut known) = if users.contains(&a) { (a, b) } else { (b, a) };
    if unknown != result && terms.sort(a) == Sort::Int {
        let form = Linear::difference(terms, comparison)?;
        let factor = form.coefficient(result);
        let rest = form.plus(-factor, &Linear::part(result))?.times(-factor.signum())?;
        if factor == 0 || rest.parts.iter().any(|part| users.contains(&part.0)) {
            return None;
        }
        let operands = [rest.to_term(terms), terms.number(Sort::Int, factor.abs())];
        return Some(terms.apply(Op::Div, &operands));
    }
    while unknown != result {
        let (op, args) = (terms[unknown].op, terms[unknown].args.clone());
        let at = args.iter().position(|arg| users.contains(arg))?;
        known = match (op, at) {
            (Op::Not | Op::BvNot | Op::BvNeg, _) => terms.apply(op, &[known]),
            (Op::BvXor, _) => terms.apply(op, &[known, args[1 - at]]),
            (Op::BvAdd, _) => terms.apply(Op::BvSub, &[known, args[1 - at]]),
            (Op::BvSub, 0) => terms.apply(Op::BvAdd, &[known, args[1]]),
            (Op::BvSub, _) => terms.apply(Op::BvSub, &[args[0], known]),
            _ => return None,
        };
        unknown = args[at];
    }
    (!terms.contains(known, result)).then_some(known)
}
