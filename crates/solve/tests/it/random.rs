//! The solver against brute force. `TOMBAC_TEST_BATCH=7` runs another batch of formulas.

use std::collections::BTreeSet;

use tombac_bounds::{Bounds, Instance, Universe};
use tombac_logic::{Comparison, Decl, IntBinary, Logic, Overflow, Problem};
use tombac_solve::{Backend, Budget, Options, Outcome, Session, Symmetry, Technique, Techniques};

use crate::brute_force::{Unrolling, instances, renamings, unrolling};
use crate::generator::{Features, problem};

fn random_options(seed: u64, symmetry: Symmetry) -> Options {
    let mut random = fastrand::Rng::with_seed(!seed ^ symmetry as u64);
    let mut techniques = if random.bool() { Techniques::default().eager() } else { Techniques::default() };
    Technique::ALL.iter().filter(|_| random.u8(..4) == 0).for_each(|&technique| techniques.disable(technique));
    if symmetry == Symmetry::Off {
        // It keeps just one labelling of an order.
        techniques.disable(Technique::PinnedOrders);
    }
    let backend = if random.u8(..8) == 0 { Backend::Cadical } else { Backend::Portfolio };
    Options { symmetry, techniques, backend, ..Options::default() }
}

/// One instance for each value of the relations, shortest first. Under a switch, constraints are neither tightened nor
/// skolemized at the top.
fn enumerate(mut problem: Problem, options: Options, under_switch: bool, case: &str) -> Vec<Instance> {
    let mut assumptions = Vec::new();
    if under_switch {
        let switch = problem.logic.new_switch();
        let on = problem.logic.switch(switch);
        problem.constraints = problem.constraints.clone().into_iter().map(|c| problem.logic.implies(on, c)).collect();
        assumptions.push((switch, true));
    }
    let (mut session, mut found) = (Session::new(problem, options), Vec::new());
    loop {
        match session.solve(&assumptions, &Budget::default(), &mut ()).unwrap_or_else(|e| panic!("{case}: {e}")) {
            Outcome::Sat(instance) => {
                session.exclude(&Instance { skolems: Vec::new(), ..instance.clone() });
                found.push(instance);
            }
            Outcome::Unsat(_) => return found,
            Outcome::Unknown(_) => panic!("{case}: no budget was set"),
        }
    }
}

/// With symmetry off the solver must find each instance once. With symmetry breaking it must find a renaming of each,
/// and pass the audit.
fn agrees_with_brute_force(features: Features, modes: &[Overflow], formulas: u64) {
    let batch: u64 = std::env::var("TOMBAC_TEST_BATCH").map_or(0, |batch| batch.parse().unwrap());
    let (mut verdicts, mut with_skolems) = ([0, 0], 0);
    for (seed, &overflow) in (formulas * batch..formulas * (batch + 1)).zip(modes.iter().cycle()) {
        let case = format!("seed {seed}, {overflow:?}, {features:?}");
        let expected = instances(&problem(seed, Features { wide: false, ..features }, overflow));
        let traces: BTreeSet<Unrolling> = expected.iter().map(unrolling).collect();
        verdicts[usize::from(expected.is_empty())] += 1;
        for symmetry in [Symmetry::Off, Symmetry::Break] {
            // With the switch off a function need not be one, which the audit would point out.
            let under_switch = seed % 5 == 0;
            let options =
                Options { audit: symmetry == Symmetry::Break && !under_switch, ..random_options(seed, symmetry) };
            let found = enumerate(problem(seed, features, overflow), options, under_switch, &case);
            let distinct: BTreeSet<Unrolling> = found.iter().map(unrolling).collect();
            assert_eq!(distinct.len(), found.len(), "{case}: an instance came twice");
            assert!(distinct.is_subset(&traces), "{case}: not an instance");
            let covered =
                if symmetry == Symmetry::Off { distinct } else { distinct.iter().flat_map(renamings).collect() };
            assert!(traces.is_subset(&covered), "{case}, {symmetry:?}: {} found of {}", found.len(), traces.len());

            let length = |instance: &Instance| instance.states.len();
            assert!(found.is_sorted_by_key(length), "{case}: a shorter trace came later");
            assert_eq!(found.first().map(length), expected.first().map(length), "{case}: not the shortest");
            with_skolems += u64::from(found.first().is_some_and(|instance| !instance.skolems.is_empty()));
        }
    }
    assert!(verdicts.iter().all(|&count| count > formulas / 10), "the formulas are lopsided: {verdicts:?}");
    assert!(with_skolems > formulas / 20, "only {with_skolems} searches had skolems");
}

const MODES: &[Overflow] = &[Overflow::Prevent, Overflow::Wrap, Overflow::Exact];

#[test]
fn first_order() {
    agrees_with_brute_force(Features::default(), MODES, 150);
}

#[test]
fn higher_order() {
    agrees_with_brute_force(Features { higher_order: true, ..Features::default() }, MODES, 120);
}

#[test]
fn more_atoms_and_ternary_relations() {
    agrees_with_brute_force(Features { is_large: true, ..Features::default() }, MODES, 60);
    agrees_with_brute_force(Features { is_large: true, higher_order: true, ..Features::default() }, MODES, 30);
}

#[test]
fn integers() {
    agrees_with_brute_force(Features { width: Some(2), ..Features::default() }, MODES, 300);
    agrees_with_brute_force(Features { width: Some(3), ..Features::default() }, MODES, 90);
}

#[test]
fn higher_order_integers() {
    agrees_with_brute_force(Features { width: Some(2), higher_order: true, ..Features::default() }, MODES, 240);
}

#[test]
fn traces() {
    agrees_with_brute_force(Features { time: true, ..Features::default() }, MODES, 60);
}

#[test]
fn higher_order_traces_with_integers() {
    agrees_with_brute_force(
        Features { time: true, higher_order: true, width: Some(2), ..Features::default() },
        MODES,
        45,
    );
}

/// The oracle lists integers as atoms, and so does the solver on the same formulas when it is not told to be wide.
#[test]
fn integers_as_words_and_as_atoms() {
    for (width, wide) in (2..=5).flat_map(|width| [(width, true), (width, false)]) {
        let features =
            Features { width: Some(width), wide, scalar_ints: true, higher_order: true, ..Features::default() };
        agrees_with_brute_force(features, MODES, 60);
    }
}

#[test]
fn integers_with_gaps() {
    let features = Features { width: Some(3), has_gaps: true, higher_order: true, ..Features::default() };
    agrees_with_brute_force(features, MODES, 150);
}

#[test]
fn atoms_numbered_along_an_acyclic_relation() {
    agrees_with_brute_force(Features { is_acyclic: true, higher_order: true, ..Features::default() }, MODES, 200);
}

/// `0 not in { x: Int | x > 0 and 1 + 1 > 0 }` tests one integer, but the set is undefined at another.
#[test]
fn an_overflow_at_an_untested_tuple_counts() {
    let (mut universe, mut logic) = (Universe::new(2), Logic::new());
    universe.add_all_ints();
    let (variable, ints) = (logic.new_variable("x", 1), logic.ints());
    let (atom, [zero, one]) = (logic.variable(variable), [0, 1].map(|value| logic.constant(value)));
    let x = logic.sum_atoms(atom);
    let two = logic.int_binary(IntBinary::Add, one, one);
    let parts = [x, two].map(|value| logic.compare(Comparison::Less, zero, value));
    let body = logic.and_all(parts);
    let (tested, set) = (logic.int_atom(zero), logic.comprehension(&[Decl::one(variable, ints)], body));
    let is_member = logic.subset(tested, set);
    let constraint = logic.not(is_member);
    let problem = Problem::new(logic, Bounds::new(universe), vec![constraint]);
    let as_words = Options { techniques: Techniques::default().eager(), ..Options::default() };
    for (overflow, expected) in [(Overflow::Prevent, 0), (Overflow::Wrap, 1)] {
        assert_eq!(
            enumerate(Problem { overflow, ..problem.clone() }, as_words.clone(), false, "words").len(),
            expected
        );
    }
}
