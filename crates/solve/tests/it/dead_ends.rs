//! The search for dead ends against breadth-first search, on random graphs whose states are the subsets of three atoms.

use tombac_bounds::{Atom, Bounds, TupleSet, Universe};
use tombac_logic::{Expr, Logic, Problem, Steps};
use tombac_solve::{Budget, Options, dead_end};

const STATES: usize = 8;

fn problem(edges: &[Vec<usize>]) -> Problem {
    let (mut universe, mut logic) = (Universe::new(0), Logic::new());
    let atoms: Vec<Atom> = (0..3).map(|number| universe.add_atom(format!("a{number}"))).collect();
    let mut bounds = Bounds::new(universe);
    let now = logic.relation(bounds.add_mutable("s", TupleSet::empty(1), TupleSet::from_atoms(atoms.clone())).unwrap());
    let next = logic.prime(now);
    let is = |logic: &mut Logic, set: Expr, state: usize| {
        let members: Vec<Expr> = (0..3).filter(|bit| state >> bit & 1 == 1).map(|bit| logic.atom(atoms[bit])).collect();
        let value = logic.union_all(1, members);
        logic.equal(set, value)
    };
    let mut moves = Vec::new();
    for (from, to) in (0..STATES).flat_map(|from| edges[from].iter().map(move |&to| (from, to))) {
        let ends = [is(&mut logic, now, from), is(&mut logic, next, to)];
        moves.push(logic.and_all(ends));
    }
    let step = logic.or_all(moves);
    let constraints = vec![is(&mut logic, now, 0), logic.always(step)];
    Problem { steps: Some(Steps { min: 1, max: None }), ..Problem::new(logic, bounds, constraints) }
}

#[test]
fn a_shortest_path_to_a_dead_end_is_found_if_there_is_one() {
    let mut lengths = std::collections::BTreeSet::new();
    for mut random in (0..300).map(fastrand::Rng::with_seed) {
        let mut successors = |_| (0..[0, 1, 1, 1, 2, 2][random.usize(..6)]).map(|_| random.usize(..STATES)).collect();
        let edges: Vec<Vec<usize>> = (0..STATES).map(&mut successors).collect();
        let after = |layer: &Vec<usize>| Some(layer.iter().flat_map(|&state| edges[state].clone()).collect());
        let mut layers = std::iter::successors(Some(vec![0]), after).take(STATES);
        let expected = layers.position(|layer| layer.iter().any(|&state| edges[state].is_empty()));

        let found = dead_end(&problem(&edges), STATES, &Options::default(), &Budget::default()).unwrap();
        let number = |state: &Vec<TupleSet>| state[0].flat().iter().map(|atom| 1 << atom.0).sum();
        let path: Vec<usize> = found.iter().flat_map(|path| &path.states).map(number).collect();
        assert_eq!(path.len().checked_sub(1), expected, "{edges:?}");
        assert!(path.windows(2).all(|pair| edges[pair[0]].contains(&pair[1])), "{edges:?}");
        assert!(path.last().is_none_or(|&last| path[0] == 0 && edges[last].is_empty()), "{edges:?}");
        lengths.insert(expected);
    }
    assert!(lengths.contains(&None) && lengths.len() > 5, "{lengths:?}");
}
