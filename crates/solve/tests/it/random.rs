//! The solver against brute force. `TOMBAC_TEST_BATCH=7` runs another batch of formulas.

use std::collections::BTreeSet;

use tombac_logic::{Overflow, Problem};
use tombac_solve::{Backend, Budget, Options, Outcome, Session, Symmetry, Technique, Techniques};

use crate::brute_force::{Unrolling, instances, unrolling};
use crate::generator::{Features, problem};

fn random_options(seed: u64, break_symmetry: bool) -> Options {
    let mut random = fastrand::Rng::with_seed(!seed ^ u64::from(break_symmetry));
    let mut techniques = if random.bool() { Techniques::default().eager() } else { Techniques::default() };
    Technique::ALL.iter().filter(|_| random.u8(..3) == 0).for_each(|&technique| techniques.disable(technique));
    let backend = if random.u8(..8) == 0 { Backend::Cadical } else { Backend::Portfolio };
    Options {
        symmetry: if break_symmetry { Symmetry::Break } else { Symmetry::Off },
        techniques,
        backend,
        ..Options::default()
    }
}

/// Every instance with symmetry breaking off. The constraints go under a switch, which hides their skolems.
fn enumerate(mut problem: Problem, options: Options, case: &str) -> BTreeSet<Unrolling> {
    let switch = problem.logic.new_switch();
    let on = problem.logic.switch(switch);
    problem.constraints = problem.constraints.clone().into_iter().map(|c| problem.logic.implies(on, c)).collect();
    let (mut session, mut found) = (Session::new(problem, options), BTreeSet::new());
    loop {
        match session.solve(&[(switch, true)], &Budget::default(), &mut ()).unwrap_or_else(|e| panic!("{case}: {e}")) {
            Outcome::Sat(instance) => {
                assert!(found.insert(unrolling(&instance)), "{case}: an instance came twice");
                session.exclude(&instance);
            }
            Outcome::Unsat(_) => return found,
            Outcome::Unknown(_) => panic!("{case}: no budget was set"),
        }
    }
}

fn agrees_with_brute_force(features: Features, modes: &[Overflow], formulas: u64) {
    let batch: u64 = std::env::var("TOMBAC_TEST_BATCH").map_or(0, |batch| batch.parse().unwrap());
    let mut verdicts = [0, 0];
    for (seed, &overflow) in (formulas * batch..formulas * (batch + 1)).zip(modes.iter().cycle()) {
        let case = format!("seed {seed}, {overflow:?}, {features:?}");
        let expected = instances(&problem(seed, Features { wide: false, ..features }, overflow));
        let traces: BTreeSet<Unrolling> = expected.iter().map(unrolling).collect();
        verdicts[usize::from(expected.is_empty())] += 1;
        for break_symmetry in [true, false] {
            let mut session = Session::new(problem(seed, features, overflow), random_options(seed, break_symmetry));
            match session.solve(&[], &Budget::default(), &mut ()).unwrap_or_else(|error| panic!("{case}: {error}")) {
                Outcome::Sat(instance) => {
                    assert!(traces.contains(&unrolling(&instance)), "{case}: not an instance");
                    assert_eq!(instance.states.len(), expected[0].states.len(), "{case}: not the shortest");
                }
                outcome => {
                    assert!(matches!(outcome, Outcome::Unsat(_)) && expected.is_empty(), "{case}: instance missed")
                }
            }
        }
        let found = enumerate(problem(seed, features, overflow), random_options(!seed, false), &case);
        assert!(found == traces, "{case}: {} instances found of {}", found.len(), traces.len());
    }
    assert!(verdicts.iter().all(|&count| count > formulas / 10), "the formulas are lopsided: {verdicts:?}");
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

/// A comprehension over `Int` that is only tested must be undefined wherever the listed one is.
#[test]
fn an_overflow_at_an_untested_tuple_counts() {
    let features = Features { width: Some(2), higher_order: true, ..Features::default() };
    let eager = Options { symmetry: Symmetry::Off, techniques: Techniques::default().eager(), ..Options::default() };
    assert_eq!(enumerate(problem(1965, features, Overflow::Prevent), eager, "words").len(), 23);
}
