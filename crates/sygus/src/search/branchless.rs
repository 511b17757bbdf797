//! Builds a conditional out of a grammar that has none, so that the strategies that split cases can work.
//!
//! Three small programs are enumerated: a gate, which passes a value or gives zero by a test on another; a flip, which
//! turns that test around; and a join, which passes whichever of two values is not zero. Then
//! `join(gate(c, a), gate(flip(c), b))` picks `a` or `b` by the test on `c`.

use std::cell::Cell;
use std::sync::Arc;

use num_bigint::BigInt;
use tombac_budget::{Outcome, StopReason};

use super::deduce;
use super::unify::Unify;
use crate::bank::{Bank, Growth};
use crate::decide::satisfy;
use crate::language::Language;
use crate::problem::{Function, Grammar, Problem, Rule, START};
use crate::program::{Origin, Program};
use crate::setup::Setup;
use crate::shorthand::Template;
use crate::term::{Op, Sort, Tape, Term, Terms, Value};
use crate::worker::Worker;
use crate::{Solution, points};

const EFFORT: usize = 300_000;
const STEP: usize = 4_096;
const RANDOM_ROWS: usize = 12;

/// Programs of two operands, in a grammar without the function's own parameters.
struct Operators<'l> {
    bank: Bank<'l>,
    rows: Vec<Vec<Value>>,
    /// The index in the real grammar of each rule but the last two, which are the operands.
    kept: Vec<usize>,
    grammar: &'l Grammar,
}

/// Offers what deduction finds with the added conditionals, or failing that what unification does.
pub fn run(worker: &mut Worker, offer: &dyn Fn(Solution)) -> Result<(), StopReason> {
    let problem = with_conditionals(worker).ok_or(StopReason::GaveUp)?;
    let setup = Setup::new(&problem, &worker.budget)?;
    let mut worker = Worker::new(&setup, &worker.budget)?;
    let is_deduced = Cell::new(false);
    if !setup.spec.is_ground {
        let _ = deduce::run(&mut worker, &|solution| {
            is_deduced.set(true);
            offer(solution);
        });
    }
    if !is_deduced.get() && setup.spec.is_pointwise {
        let mut worker = worker.with_points()?;
        let candidate = worker.search(&mut Unify::new(&setup.languages[0]))?;
        offer(worker.finish(candidate.ok_or(StopReason::GaveUp)?)?);
    }
    Ok(())
}

/// The problem with a shorthand for a conditional in each grammar that lacks one and allows one. `None` if none does.
fn with_conditionals(worker: &mut Worker) -> Option<Problem> {
    let mut problem = worker.setup.problem.clone();
    for (function, language) in Arc::make_mut(&mut problem.functions).iter_mut().zip(&worker.setup.languages) {
        if !language.has_conditional()
            && let Some((body, template)) = conditional(worker, function)
        {
            let Grammar { rules, shorthands, .. } = &mut function.grammar;
            shorthands.insert(rules.len(), template);
            rules.push(Rule { head: START, holes: vec![START; 3], body: Some(body), text: Vec::new(), is_rare: false });
        }
    }
    problem.terms = worker.terms.clone();
    problem.functions.iter().any(|function| !function.grammar.shorthands.is_empty()).then_some(problem)
}

/// The meaning of a conditional, and how to derive it.
fn conditional(worker: &mut Worker, function: &Function) -> Option<(Term, Template)> {
    let Worker { terms, setup, budget, .. } = worker;
    let sort = function.sort;
    let operands = [0, 1].map(|at| terms.leaf(Op::Param(at), sort));
    let (binary, kept) = of_two_operands(terms, function, operands);
    let language = Language::new(terms, &binary, |terms, sort| setup.spec.likely_constants(terms, sort));
    let rows = rows(terms, setup, sort);
    let mut operators = Operators { bank: Bank::new(terms, &language, &rows), rows, kept, grammar: &binary.grammar };

    let ([c, a], zero) = (operands, terms.constant(sort, 0));
    let tests = tests(terms, c);
    let gates: Vec<Vec<Value>> = tests.iter().map(|&test| operators.column(terms.ite(test, a, zero), terms)).collect();
    let mut tried = vec![false; tests.len()];
    while operators.bank.tried < EFFORT && !budget.is_spent() && tried.contains(&false) {
        let growth = operators.bank.grow(STEP, budget);
        for (at, &test) in tests.iter().enumerate() {
            let Some(gate) = operators.bank.find(START, &gates[at]).filter(|_| !tried[at]) else { continue };
            let Some(template) = operators.assemble(terms, test, gate) else { continue };
            tried[at] = true;
            let [wanted, body] = [Op::Param, Op::Hole].map(|kind| {
                let [c, a, b] = [0, 1, 2].map(|at| terms.leaf(kind(at), sort));
                let test = terms.bind(test, &[c]);
                terms.ite(test, a, b)
            });
            let meaning = template.meaning(&function.grammar, terms, sort);
            let differs = terms.differ(meaning, wanted);
            if matches!(satisfy(terms, differs, budget), Outcome::Unsat(_)) {
                return Some((body, template));
            }
        }
        if growth != Growth::Growing {
            break;
        }
    }
    None
}

/// Pairs of operands: random ones, the values at which a test can turn, and zeros for a join.
fn rows(terms: &Terms, setup: &Setup, sort: Sort) -> Vec<Vec<Value>> {
    let encode = |number: BigInt| terms.numbers.encode(sort, number);
    let sign = BigInt::from(1) << if sort == Sort::Int { 8 } else { sort.width() - 1 };
    let edges = [0, 1, 2, -1, -2].map(BigInt::from).into_iter().chain([&sign - 1, sign]).map(encode);
    let others = [5, -3, 7, 9, 3, -7, 11].map(|number| encode(number.into()));
    let chosen = edges.zip(others).flat_map(|(edge, other)| [vec![edge, other], vec![other, 0], vec![other, other]]);
    points::draw(terms, &setup.spec, &[sort; 2], RANDOM_ROWS).into_iter().chain(chosen).collect()
}

/// The function with two operands of its own sort in place of its parameters, and the rules that it keeps.
fn of_two_operands(terms: &Terms, function: &Function, operands: [Term; 2]) -> (Function, Vec<usize>) {
    let rules = &function.grammar.rules;
    let is_closed = |body: Term| !terms.mentions(body, |op| matches!(op, Op::Param(_)));
    let kept: Vec<usize> = (0..rules.len()).filter(|&rule| rules[rule].body.is_none_or(is_closed)).collect();
    let operand = |body| Rule { head: START, holes: Vec::new(), body: Some(body), text: Vec::new(), is_rare: false };
    let rules = kept.iter().map(|&rule| rules[rule].clone()).chain(operands.map(operand)).collect();
    let grammar = Grammar { rules, ..function.grammar.clone() };
    (Function { parameters: vec![(String::new(), function.sort); 2], grammar, ..function.clone() }, kept)
}

/// The tests that a gate may make, each with its negation.
fn tests(terms: &mut Terms, tested: Term) -> Vec<Term> {
    let sort = terms.sort(tested);
    let [zero, one] = [0, 1].map(|number| terms.constant(sort, number));
    let tests = match sort {
        Sort::Bool => vec![tested],
        Sort::Int => vec![terms.apply(Op::Le, &[zero, tested]), terms.apply(Op::Le, &[tested, zero])],
        Sort::BitVec(_) => {
            let lowest = terms.apply(Op::BvAnd, &[tested, one]);
            vec![terms.apply(Op::BvSle, &[zero, tested]), terms.equal(lowest, zero)]
        }
    };
    let is_zero = (sort != Sort::Bool).then(|| terms.equal(tested, zero));
    tests.into_iter().chain(is_zero).flat_map(|test| [test, terms.not(test)]).collect()
}

impl Operators<'_> {
    fn column(&self, term: Term, terms: &Terms) -> Vec<Value> {
        Tape::new(terms, term).over(&self.rows)
    }

    /// A conditional around a gate, once the bank has the other parts.
    fn assemble(&self, terms: &mut Terms, test: Term, gate: usize) -> Option<Template> {
        let (bank, rows, tape) = (&self.bank, &self.rows, Tape::new(terms, test));
        let find = |is_right: &dyn Fn(&[Value], Value) -> bool| {
            let fits = |&at: &usize| rows.iter().zip(bank.values(START, at)).all(|(row, &value)| is_right(row, value));
            (0..bank.len(START)).find(fits)
        };
        let join = find(&|row, value| row[0] != 0 && row[1] != 0 || value == row[0] | row[1])?;
        let flip = find(&|row, value| tape.at(&[value]) != tape.at(row));
        let mut template = |position| self.template(&bank.program(terms, START, position));
        let [c, a, b] = [0, 1, 2].map(Template::Hole);
        let (gate, join) = (template(gate), template(join));
        let otherwise = match flip {
            Some(flip) => gate.fill(&[template(flip).fill(&[c.clone(), c.clone()]), b]),
            // Taking away what the gate passes does as well, but names the branch twice.
            None => {
                let less =
                    find(&|row, value| if row[0] == row[1] { value == 0 } else { row[1] != 0 || value == row[0] })?;
                template(less).fill(&[b.clone(), gate.fill(&[c.clone(), b])])
            }
        };
        Some(join.fill(&[gate.fill(&[c, a]), otherwise]))
    }

    fn template(&self, program: &Program) -> Template {
        let Origin::Rule(rule) = program.origin else { unreachable!("the bank has whole programs") };
        match self.kept.get(rule) {
            None => Template::Hole(rule - self.kept.len()),
            Some(&real) if self.grammar.rules[rule].body.is_none() => Template::Literal(real, program.term),
            Some(&real) => Template::Rule(real, program.children.iter().map(|child| self.template(child)).collect()),
        }
    }
}
