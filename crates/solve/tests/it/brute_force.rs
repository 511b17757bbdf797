//! The oracle: every instance within the bounds, judged by the evaluator.

use std::collections::BTreeSet;

use tombac_bounds::{Atom, Instance, RelationBound, TupleSet};
use tombac_eval::Evaluator;
use tombac_logic::Problem;

/// An integer by its value, and any other atom by its number.
type Name = Result<i64, u32>;

/// An infinite trace, as enough of its states to tell it from any other tiny one.
pub type Unrolling = Vec<Vec<BTreeSet<Vec<Name>>>>;

pub fn unrolling(instance: &Instance) -> Unrolling {
    let name = |&atom: &Atom| instance.universe.int_value(atom).ok_or(atom.0);
    let named = |set: &TupleSet| set.iter().map(|tuple| tuple.iter().map(name).collect()).collect();
    let horizon = if instance.states.len() == 1 { 1 } else { 9 };
    let mut states: Unrolling =
        (0..horizon).map(|t| instance.states[instance.state_at(t)].iter().map(named).collect()).collect();
    while states.len() > 1 && states.iter().all(|state| *state == states[0]) {
        states.pop();
    }
    states
}

/// The trace under each permutation of the named atoms, which its first relation lists.
pub fn renamings(trace: &Unrolling) -> Vec<Unrolling> {
    let insert = |order: Vec<u32>, atom: u32| {
        (0..=order.len()).map(move |place| [&order[..place], &[atom], &order[place..]].concat())
    };
    let orders = (0..trace[0][0].len() as u32)
        .fold(vec![Vec::new()], |orders, atom| orders.into_iter().flat_map(|order| insert(order, atom)).collect());
    let renamed = |order: &Vec<u32>| {
        let tuple = |tuple: &Vec<Name>| tuple.iter().map(|name| name.map_err(|atom| order[atom as usize])).collect();
        trace.iter().map(|state| state.iter().map(|set| set.iter().map(tuple).collect()).collect()).collect()
    };
    orders.iter().map(renamed).collect()
}

fn product<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.into_iter().fold(vec![Vec::new()], |fronts, choice| {
        fronts
            .iter()
            .flat_map(|front| choice.iter().map(move |last| [&front[..], std::slice::from_ref(last)].concat()))
            .collect()
    })
}

fn values(bound: &RelationBound) -> Vec<TupleSet> {
    let free = bound.upper.difference(&bound.lower);
    let tuples: Vec<_> = free.iter().collect();
    let rows = tuples.chunk_by(|a, b| bound.functional && a[..a.len() - 1] == b[..b.len() - 1]);
    let picks = product(rows.map(|row| row.iter().copied().map(Some).chain([None]).collect()));
    picks
        .into_iter()
        .map(|pick| TupleSet::from_tuples(free.arity(), pick.into_iter().flatten()).union(&bound.lower))
        .collect()
}

/// Every instance, shortest first.
pub fn instances(problem: &Problem) -> Vec<Instance> {
    let (bounds, mut found) = (&problem.bounds, Vec::new());
    for length in 1..=problem.steps.map_or(1, |steps| steps.max.unwrap()) {
        let histories = bounds.relations().iter().map(|&relation| match values(bounds.bound(relation)) {
            values if relation.is_mutable() => product(vec![values; length]),
            values => values.into_iter().map(|value| vec![value; length]).collect(),
        });
        for (histories, loop_start) in product(histories).iter().flat_map(|h| (0..length).map(move |start| (h, start)))
        {
            let states =
                (0..length).map(|time| histories.iter().map(|history| history[time].clone()).collect()).collect();
            let instance =
                Instance { universe: bounds.universe().clone(), states, loop_start, skolems: vec![], switches: vec![] };
            let mut evaluator = Evaluator::new(&problem.logic, &instance, problem.overflow).exhaustive();
            if problem.constraints.iter().all(|&constraint| evaluator.holds(constraint, 0).unwrap()) {
                found.push(instance.clone());
            }
        }
    }
    found
}
