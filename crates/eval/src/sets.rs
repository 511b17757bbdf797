//! Relational operators on sorted tuple sets.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tombac_bounds::{Atom, TupleSet};

/// The positions of the tuples that start with `atom`.
pub(crate) fn starting_with(set: &TupleSet, atom: Atom) -> Range<usize> {
    let (mut low, mut high) = (0, set.len());
    while low < high {
        let middle = (low + high) / 2;
        if set.tuple(middle)[0] < atom {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low..low + (low..set.len()).take_while(|&index| set.tuple(index)[0] == atom).count()
}

pub(crate) fn join(left: &TupleSet, right: &TupleSet) -> TupleSet {
    let kept = left.arity() - 1;
    let mut atoms = Vec::new();
    for tuple in left.iter() {
        for index in starting_with(right, tuple[kept]) {
            atoms.extend_from_slice(&tuple[..kept]);
            atoms.extend_from_slice(&right.tuple(index)[1..]);
        }
    }
    TupleSet::from_flat(kept + right.arity() - 1, atoms)
}

pub(crate) fn project(set: &TupleSet, columns: &[usize]) -> TupleSet {
    let atoms = set.iter().flat_map(|tuple| columns.iter().map(|&column| tuple[column]));
    TupleSet::from_flat(columns.len(), atoms.collect())
}

pub(crate) fn override_with(base: &TupleSet, update: &TupleSet) -> TupleSet {
    base.filter(|tuple| starting_with(update, tuple[0]).is_empty()).union(update)
}

pub(crate) fn closure(relation: &TupleSet) -> TupleSet {
    let mut pairs = Vec::new();
    let mut seen = FxHashSet::default();
    for &start in relation.column(0).flat() {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&atom) = reached.get(next) {
            let successors = starting_with(relation, atom).map(|index| relation.tuple(index)[1]);
            reached.extend(successors.filter(|&successor| seen.insert(successor)));
            next += 1;
        }
        seen.clear();
        reached[1..].sort_unstable();
        pairs.extend(reached[1..].iter().flat_map(|&end| [start, end]));
    }
    TupleSet::from_flat(2, pairs)
}

pub(crate) fn is_total_order(set: &TupleSet, first: &TupleSet, next: &TupleSet) -> bool {
    let &[mut atom] = first.flat() else { return false };
    if next.len() + 1 != set.len() {
        return false;
    }
    let mut chain = vec![atom];
    for _ in 0..next.len() {
        let Some(index) = starting_with(next, atom).next() else { return false };
        atom = next.tuple(index)[1];
        chain.push(atom);
    }
    TupleSet::from_atoms(chain) == *set
}
