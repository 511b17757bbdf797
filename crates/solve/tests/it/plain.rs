//! The plain translation against brute force. `TOMBAC_TEST_BATCH=7` runs another batch of formulas.

use std::collections::BTreeSet;

use tombac_bounds::{Bounds, Instance, TupleSet, Universe};
use tombac_budget::StopReason;
use tombac_eval::Evaluator;
use tombac_logic::{Decl, Int, Logic, Multiplicity, Overflow, Problem, Steps};
use tombac_plain::{Cnf, Error, Refusal, translate};
use tombac_sat::{Backend, Outcome, Solver};
use tombac_solve::Budget;

use crate::brute_force::{Unrolling, instances, renamings, unrolling};
use crate::generator::{BINARY, Features, UNARY, problem};

fn plain(problem: &Problem, break_symmetry: bool) -> Cnf {
    translate(problem, &[], break_symmetry, &Budget::default()).unwrap()
}

/// Every lasso that the clauses allow, read by the layout that [`Cnf`] documents.
fn lassos(problem: &Problem, cnf: &Cnf) -> Vec<Instance> {
    let (bounds, length) = (&problem.bounds, problem.steps.map_or(1, |steps| steps.max.unwrap()));
    let (mut solver, mut found) = (Solver::new(Backend::Cdcl), Vec::new());
    (0..cnf.variables).for_each(|_| _ = solver.new_variable());
    cnf.clauses().for_each(|clause| solver.add_clause(clause));
    while let Outcome::Sat(model) = solver.solve(&[], None, &Budget::default()).unwrap() {
        let mut blocking = Vec::new();
        let mut next = || {
            let variable = blocking.len() as i32 + 2;
            let value = model[variable as usize];
            blocking.push(if value { -variable } else { variable });
            value
        };
        let mut states: Vec<Vec<TupleSet>> = Vec::new();
        for time in 0..length {
            let state = bounds.relations().iter().map(|&relation| match bounds.bound(relation) {
                _ if time > 0 && !relation.is_mutable() => states[0][relation.index()].clone(),
                bound => bound.upper.filter(|tuple| bound.lower.contains(tuple) || next()),
            });
            states.push(state.collect());
        }
        let [loop_start] = Vec::from_iter((0..length).filter(|_| next()))[..] else { panic!("not one loop") };
        let universe = bounds.universe().clone();
        found.push(Instance { universe, states, loop_start, skolems: vec![], switches: vec![] });
        solver.add_clause(&blocking);
    }
    found
}

fn traces(lassos: &[Instance]) -> BTreeSet<Unrolling> {
    lassos.iter().map(unrolling).collect()
}

/// Without symmetry breaking the traces must be just those of any length, and with it a renaming of each.
fn agrees_with_brute_force(features: Features, formulas: u64) {
    let batch: u64 = std::env::var("TOMBAC_TEST_BATCH").map_or(0, |batch| batch.parse().unwrap());
    let (mut verdicts, mut with_fewer) = ([0, 0], 0);
    for (seed, overflow) in (formulas * batch..formulas * (batch + 1)).zip(Overflow::ALL.into_iter().cycle()) {
        let case = format!("seed {seed}, {overflow:?}, {features:?}");
        let problem = problem(seed, features, overflow);
        let expected = instances(&problem);
        verdicts[usize::from(expected.is_empty())] += 1;

        let (whole, broken) = (plain(&problem, false), plain(&problem, true));
        let (all, leaders) = (lassos(&problem, &whole), traces(&lassos(&problem, &broken)));
        let longest = problem.steps.map_or(1, |steps| steps.max.unwrap());
        assert_eq!(all.len(), expected.iter().filter(|lasso| lasso.states.len() == longest).count(), "{case}");
        let expected = traces(&expected);
        assert!(traces(&all) == expected, "{case}: other traces");
        assert!(leaders.is_subset(&expected), "{case}: not an instance");
        assert!(expected.is_subset(&leaders.iter().flat_map(renamings).collect()), "{case}: an instance was lost");
        assert!(!whole.breaks_symmetry && (broken.breaks_symmetry || broken == whole), "{case}");
        with_fewer += u64::from(leaders.len() < expected.len());
    }
    assert!(verdicts.iter().all(|&count| count > formulas / 10), "the formulas are lopsided: {verdicts:?}");
    // With both integers and time, the layout's one field already tells its two atoms apart.
    assert!(with_fewer > 0 || features.time && features.width.is_some(), "symmetry breaking ruled nothing out");
}

#[test]
fn relations() {
    agrees_with_brute_force(Features::default(), 150);
    agrees_with_brute_force(Features { higher_order: true, ..Features::default() }, 120);
    agrees_with_brute_force(Features { is_large: true, higher_order: true, ..Features::default() }, 45);
}

#[test]
fn integers() {
    let features = Features { higher_order: true, ..Features::default() };
    agrees_with_brute_force(Features { width: Some(2), ..features }, 450);
    agrees_with_brute_force(Features { width: Some(3), ..Features::default() }, 90);
    agrees_with_brute_force(Features { width: Some(3), has_gaps: true, ..features }, 90);
}

#[test]
fn traces_of_every_length() {
    agrees_with_brute_force(Features { time: true, ..Features::default() }, 60);
    agrees_with_brute_force(Features { time: true, higher_order: true, width: Some(2), ..Features::default() }, 45);
}

fn is_satisfiable(cnf: &Cnf) -> bool {
    let mut solver = Solver::new(Backend::Cdcl);
    (0..cnf.variables).for_each(|_| _ = solver.new_variable());
    cnf.clauses().for_each(|clause| solver.add_clause(clause));
    matches!(solver.solve(&[], None, &Budget::default()).unwrap(), Outcome::Sat(_))
}

/// Operands run past the width, which only exact integers keep. Widths 0, 1 and 3 have shifts of their own.
#[test]
fn each_operator_agrees_with_the_evaluator() {
    for (width, overflow) in (0..=4).flat_map(|width| Overflow::ALL.map(|overflow| (width, overflow))) {
        let (mut logic, universe) = (Logic::new(), Universe::new(width));
        let range = 2 * universe.min_int() - 1..=2 * universe.max_int() + 2;
        let operands: Vec<Int> = range.map(|value| logic.constant(value)).collect();
        let mut results = Vec::new();
        for &a in &operands {
            results.extend(UNARY.map(|operator| logic.int_unary(operator, a)));
            operands.iter().for_each(|&b| results.extend(BINARY.map(|operator| logic.int_binary(operator, a, b))));
        }
        let (states, bounds) = (vec![vec![]], Bounds::new(universe.clone()));
        let instance = Instance { universe, states, loop_start: 0, skolems: vec![], switches: vec![] };
        let mut evaluator = Evaluator::new(&logic, &instance, overflow);
        let values: Vec<_> = results.iter().map(|&result| evaluator.integer(result, 0).ok()).collect();
        let mut problem = Problem { overflow, ..Problem::new(logic, bounds, vec![]) };
        for (result, value) in results.into_iter().zip(values) {
            let expected = problem.logic.constant(value.unwrap_or(0) as i64);
            let equal = problem.logic.compare(tombac_logic::Comparison::Equal, result, expected);
            let verdicts = [equal, problem.logic.not(equal)].map(|constraint| {
                problem.constraints = vec![constraint];
                is_satisfiable(&plain(&problem, false))
            });
            let node = problem.logic.node(result);
            assert_eq!(verdicts, [value.is_some(), false], "{node:?} is {value:?} at {width} bits, {overflow:?}");
        }
    }
}

/// An exact set of `size` atoms, and an unknown set and binary relation over it.
fn graph(size: u32) -> (Problem, [tombac_logic::Expr; 3]) {
    let mut universe = Universe::new(4);
    let atoms = TupleSet::from_atoms((0..size).map(|number| universe.add_atom(format!("a{number}"))));
    let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
    let relations = [
        bounds.add_exact("A", atoms.clone()),
        bounds.add("s", TupleSet::empty(1), atoms.clone()),
        bounds.add("r", TupleSet::empty(2), atoms.product(&atoms)),
    ];
    let exprs = relations.map(|relation| logic.relation(relation.unwrap()));
    (Problem::new(logic, bounds, vec![]), exprs)
}

#[test]
fn a_total_order_is_fixed_only_over_interchangeable_atoms() {
    let (mut problem, [all, first, next]) = graph(4);
    problem.constraints.push(problem.logic.total_order(all, first, next));
    assert_eq!(lassos(&problem, &plain(&problem, false)).len(), 24);
    let fixed = plain(&problem, true);
    assert!(fixed.breaks_symmetry && is_satisfiable(&fixed) && fixed.variables == 2);

    let last = problem.logic.atom(tombac_bounds::Atom(3));
    problem.constraints.push(problem.logic.equal(first, last));
    assert!(is_satisfiable(&plain(&problem, true)));
}

#[test]
fn a_false_function_mark_loses_nothing() {
    let (mut problem, _) = graph(2);
    let relations = problem.bounds.relations().to_vec();
    relations.into_iter().for_each(|relation| problem.bounds.set_functional(relation, true));
    assert_eq!(lassos(&problem, &plain(&problem, false)).len(), 4 * 16);
}

#[test]
fn a_switch_is_free_unless_assumed() {
    let (mut problem, _) = graph(1);
    let switch = problem.logic.new_switch();
    problem.constraints.push(problem.logic.switch(switch));
    let verdict = |assumed: &[_]| is_satisfiable(&translate(&problem, assumed, true, &Budget::default()).unwrap());
    assert_eq!([verdict(&[]), verdict(&[(switch, true)]), verdict(&[(switch, false)])], [true, true, false]);
}

#[test]
fn what_cannot_be_expressed_is_refused() {
    let refusal = |problem: &Problem| translate(problem, &[], true, &Budget::default()).err();
    let (mut problem, [_, _, edges]) = graph(6);
    let variable = problem.logic.new_variable("part", 2);
    let (decl, part) =
        (Decl { variable, multiplicity: Multiplicity::Set, domain: edges }, problem.logic.variable(variable));
    let body = problem.logic.lone(part);
    let universal = problem.logic.all(&[decl], body);
    problem.constraints = vec![universal];
    assert_eq!(refusal(&problem), Some(Refusal::HigherOrder { variable: "part".into() }.into()));
    problem.constraints = vec![problem.logic.not(universal)];
    assert_eq!(refusal(&problem), None);

    problem.steps = Some(Steps { min: 1, max: None });
    assert_eq!(refusal(&problem), Some(Refusal::UnboundedTrace.into()));
    problem.bounds.universe_mut().make_wide();
    assert_eq!(refusal(&problem), Some(Refusal::WideIntegers.into()));
}

#[test]
fn a_translation_ends_with_its_budget() {
    let (mut problem, [_, _, edges]) = graph(40);
    let square = problem.logic.product(edges, edges);
    let huge = problem.logic.product(square, square);
    problem.constraints.push(problem.logic.lone(huge));
    let stopped = translate(&problem, &[], true, &Budget::default().with_work(100_000));
    assert_eq!(stopped, Err(Error::Stopped(StopReason::Work)));
}

#[test]
fn a_deep_formula_does_not_overflow_the_stack() {
    let (mut problem, [_, set, edges]) = graph(1);
    let reached = (0..30_000).fold(set, |reached, _| problem.logic.join(reached, edges));
    let (start, edge) = (problem.logic.some(reached), problem.logic.some(edges));
    problem.constraints.push((0..30_000).fold(start, |formula, _| problem.logic.iff(formula, edge)));
    assert_eq!(lassos(&problem, &plain(&problem, false)).len(), 1);
}
