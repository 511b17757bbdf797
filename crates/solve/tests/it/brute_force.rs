//! The oracle: every instance within the bounds, judged by the evaluator.

use std::collections::BTreeSet;

use tombac_bounds::{Instance, RelationBound, TupleSet};
use tombac_eval::Evaluator;
use tombac_logic::Problem;

/// An infinite trace, as enough of its states to tell it from any other tiny one. Atoms are given by name.
pub type Unrolling = Vec<Vec<BTreeSet<Vec<String>>>>;

pub fn unrolling(instance: &Instance) -> Unrolling {
    let named =
        |set: &TupleSet| set.iter().map(|tuple| tuple.iter().map(|&a| instance.universe.name(a)).collect()).collect();
    let horizon = if instance.states.len() == 1 { 1 } else { 9 };
    let mut states: Unrolling =
        (0..horizon).map(|t| instance.states[instance.state_at(t)].iter().map(named).collect()).collect();
    while states.len() > 1 && states.iter().all(|state| *state == states[0]) {
        states.pop();
    }
    states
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
