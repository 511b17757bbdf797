//! Enumeration and forks, in any mix, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use tombac_bounds::{Atom, Bounds, Instance, TupleSet, Universe};
use tombac_logic::{Logic, Problem, Steps};
use tombac_solve::{Budget, Fork, Instances, Options, Outcome, Session, Symmetry};

use crate::brute_force;

/// Longer than the stem and twice the loop of any lasso here, so it tells them all apart.
const HORIZON: usize = 7;

/// For each state and each relation, its atoms.
type Trace = Vec<Vec<BTreeSet<u32>>>;

fn trace(instance: &Instance) -> Trace {
    let atoms = |set: &TupleSet| set.flat().iter().map(|atom| atom.0).collect();
    (0..HORIZON).map(|time| instance.states[instance.state_at(time)].iter().map(atoms).collect()).collect()
}

fn renamed(trace: &[Vec<BTreeSet<u32>>], name: impl Fn(u32) -> u32) -> Trace {
    trace.iter().map(|state| state.iter().map(|set| set.iter().map(|&atom| name(atom)).collect()).collect()).collect()
}

/// As a user sees it: unless symmetry is off, atoms are numbered as they first appear.
fn displayed(trace: &[Vec<BTreeSet<u32>>], symmetry: Symmetry) -> Trace {
    let order: Vec<u32> = trace.iter().flatten().flatten().copied().collect();
    let earlier = |atom| order.iter().take_while(|&&other| other != atom).collect::<BTreeSet<_>>().len() as u32;
    match symmetry {
        Symmetry::Off => trace.to_vec(),
        Symmetry::Break => renamed(trace, earlier),
        _ => canonical(trace, symmetry),
    }
}

/// The same for all renamings, unless symmetry is off.
fn canonical(trace: &[Vec<BTreeSet<u32>>], symmetry: Symmetry) -> Trace {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let orders = &orders[..if symmetry == Symmetry::Off { 1 } else { 6 }];
    orders.iter().map(|order| renamed(trace, |atom| order[atom as usize])).min().unwrap()
}

/// A constant set `kept`, and changing sets `files` and `trash`, under some of the rules of a file system.
fn file_system(random: &mut Rng) -> Problem {
    let (size, steps) = if random.bool() { (3, 2) } else { (2, 3) };
    let mut universe = Universe::new(0);
    let atoms = TupleSet::from_atoms((0..size).map(|number| universe.add_atom(format!("a{number}"))));
    let (mut bounds, mut logic, none) = (Bounds::new(universe), Logic::new(), TupleSet::empty(1));
    let kept = bounds.add("kept", none.clone(), if size == 2 { atoms.clone() } else { none.clone() }).unwrap();
    let [files, trash] = ["files", "trash"].map(|name| bounds.add_mutable(name, none.clone(), atoms.clone()).unwrap());
    let [kept, files, trash] = [kept, files, trash].map(|relation| logic.relation(relation));

    let (later_files, later_trash) = (logic.prime(files), logic.prime(trash));
    let (created, deleted) = (logic.difference(later_files, files), logic.difference(later_trash, trash));
    let invariants = [logic.subset(trash, files), logic.subset(kept, files), logic.lone(trash)];
    let changes = [logic.lone(created), logic.lone(deleted), logic.subset(files, later_files)];
    let (is_deleted, starts_clean) = (logic.some(trash), logic.no(trash));
    let mut rules: Vec<_> = invariants.into_iter().chain(changes).map(|rule| logic.always(rule)).collect();
    rules.extend([logic.eventually(is_deleted), starts_clean, logic.lone(files)]);
    let constraints = rules.into_iter().enumerate().filter(|&(place, _)| place < 2 || random.bool());
    let problem = Problem::new(logic, bounds, constraints.map(|(_, rule)| rule).collect());
    Problem { steps: Some(Steps { min: 1, max: Some(steps) }), ..problem }
}

/// What a fork must keep, and that with the part in which it must differ.
fn parts(trace: &Trace, fork: Fork) -> (Trace, Trace) {
    let configuration = vec![vec![trace[0][0].clone()]];
    match fork {
        Fork::Configuration => (Vec::new(), configuration),
        Fork::At(time) => ([&configuration, &trace[..time]].concat(), trace[..=time].to_vec()),
        other => unreachable!("{other:?} is never asked for"),
    }
}

#[test]
fn no_trace_comes_twice_or_is_lost_in_any_mix_of_next_and_forks() {
    let (budget, mut forks, mut dead_ends) = (Budget::default(), 0, 0);
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let problem = file_system(&mut random);
        let all: BTreeSet<Trace> = brute_force::instances(&problem).iter().map(trace).collect();
        for symmetry in Symmetry::ALL {
            let case = format!("seed {seed}, {symmetry:?}");
            let mut instances = Instances::new(problem.clone(), Options { symmetry, ..Options::default() });
            let (mut shown, mut displays) = (Vec::<Instance>::new(), BTreeSet::new());
            for step in 0.. {
                let fork = match random.usize(..6) {
                    _ if shown.is_empty() || step > 25 => None,
                    4 => Some(Fork::Configuration),
                    5 => None,
                    time => Some(Fork::At(time)),
                };
                let found = if let Some(fork) = fork {
                    let from = &shown[random.usize(..shown.len())];
                    let found = instances.fork(from, fork, &budget, &mut ()).unwrap();
                    let (past, choices) =
                        (parts(&trace(from), fork).0, shown.iter().map(|old| parts(&trace(old), fork).1));
                    if let Some((kept, choice)) = found.as_ref().map(|found| parts(&trace(found), fork)) {
                        assert_eq!(kept, past, "{case}: {fork:?} changed the past");
                        let made: Vec<Trace> = choices.map(|old| displayed(&old, symmetry)).collect();
                        assert!(!made.contains(&displayed(&choice, symmetry)), "{case}: {fork:?} made an old choice");
                        forks += 1;
                    } else {
                        let made: BTreeSet<Trace> = choices.map(|old| canonical(&old, symmetry)).collect();
                        let mut open = all.iter().map(|other| parts(other, fork)).filter(|(kept, _)| *kept == past);
                        assert!(
                            open.all(|(_, choice)| made.contains(&canonical(&choice, symmetry))),
                            "{case}: {fork:?}"
                        );
                        dead_ends += 1;
                    }
                    found
                } else {
                    let Some(found) = instances.next(&budget, &mut ()).unwrap() else { break };
                    Some(found)
                };
                if let Some(found) = found {
                    assert!(displays.insert(displayed(&trace(&found), symmetry)), "{case}: {fork:?} repeats a trace");
                    shown.push(found);
                }
            }
            let found: BTreeSet<Trace> = shown.iter().map(|found| canonical(&trace(found), symmetry)).collect();
            assert!(found == all.iter().map(|trace| canonical(trace, symmetry)).collect(), "{case}: a trace is lost");
        }
    }
    assert!(forks > 200 && dead_ends > 100, "{forks} forks, {dead_ends} dead ends");
}

/// Three lamps, one of which is lit from the second state on.
fn lamps() -> Problem {
    let mut universe = Universe::new(0);
    let atoms = TupleSet::from_atoms(["a", "b", "c"].map(|name| universe.add_atom(name)));
    let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
    bounds.add_exact("lamps", atoms.clone()).unwrap();
    let lit = logic.relation(bounds.add_mutable("lit", TupleSet::empty(1), atoms).unwrap());
    let (next, starts_dark) = (logic.prime(lit), logic.no(lit));
    let (one, stays) = (logic.one(next), logic.subset(lit, next));
    let constraints = vec![starts_dark, logic.always(one), logic.always(stays)];
    Problem { steps: Some(Steps { min: 1, max: Some(3) }), ..Problem::new(logic, bounds, constraints) }
}

#[test]
fn a_fork_may_pick_another_of_the_atoms_in_view_unless_symmetry_is_unique() {
    for (symmetry, expected) in [(Symmetry::Off, 2), (Symmetry::Break, 2), (Symmetry::Unique, 0)] {
        let (mut instances, budget) =
            (Instances::new(lamps(), Options { symmetry, ..Options::default() }), Budget::default());
        let first = instances.next(&budget, &mut ()).unwrap().unwrap();
        let forks = std::iter::from_fn(|| instances.fork(&first, Fork::At(1), &budget, &mut ()).unwrap());
        assert_eq!(forks.count(), expected, "{symmetry:?}");
        assert_eq!(instances.next(&budget, &mut ()).unwrap(), None);
    }
}

#[test]
fn a_constraint_that_names_an_atom_brings_back_the_renamings_that_meet_it() {
    let (mut instances, budget) = (Instances::new(lamps(), Options::default()), Budget::default());
    let first = instances.next(&budget, &mut ()).unwrap().unwrap();
    assert_eq!(instances.next(&budget, &mut ()).unwrap(), None);

    let other = Atom((first.states[1][1].flat()[0].0 + 1) % 3);
    let (mut logic, lit) = (instances.logic().clone(), lamps().bounds.relations()[1]);
    let (atom, lit) = (logic.atom(other), logic.relation(lit));
    let is_lit = logic.subset(atom, lit);
    let constraint = logic.eventually(is_lit);
    instances.add(logic, constraint);
    assert_eq!(instances.next(&budget, &mut ()).unwrap().unwrap().states[1][1].flat(), [other]);
}

/// So many instances that the search space is split many times, while a switch hides half of it now and then.
#[test]
fn a_long_enumeration_gives_each_instance_once() {
    let mut universe = Universe::new(0);
    let atoms = TupleSet::from_atoms((0..11).map(|number| universe.add_atom(format!("a{number}"))));
    let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
    let set = logic.relation(bounds.add("set", TupleSet::empty(1), atoms).unwrap());
    let switch = logic.new_switch();
    let (is_on, is_small) = (logic.switch(switch), logic.at_most(set, 5));
    let constraint = logic.implies(is_on, is_small);
    let options = Options { symmetry: Symmetry::Off, ..Options::default() };
    let (mut session, mut found) =
        (Session::new(Problem::new(logic, bounds, vec![constraint]), options), BTreeSet::new());
    for (is_on, expected) in [(true, 1 << 10), (false, 1 << 11)] {
        while let Outcome::Sat(instance) = session.solve(&[(switch, is_on)], &Budget::default(), &mut ()).unwrap() {
            assert!(found.insert(instance.states[0][0].clone()));
            session.exclude(&instance);
        }
        assert_eq!(found.len(), expected);
    }
}
