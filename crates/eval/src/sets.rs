//! Relational operators on sorted tuple sets. Each charges a unit of work for each tuple that it handles.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tombac_bounds::{Atom, TupleSet};
use tombac_budget::{Meter, StopReason};

/// This many tuples are sorted without a look at the budget.
const SORTED_AT_ONCE: usize = 1 << 14;
const SHORT_RUN: usize = 16;
const HUGE_PRODUCT: usize = 1 << 20;

/// The positions of the tuples that start with `atom`.
pub(crate) fn starting_with(set: &TupleSet, atom: Atom) -> Range<usize> {
    let first_not = |is_before: fn(&Atom, &Atom) -> bool, mut low: usize| {
        let mut high = set.len();
        while low < high {
            let middle = (low + high) / 2;
            if is_before(&set.tuple(middle)[0], &atom) { low = middle + 1 } else { high = middle }
        }
        low
    };
    let start = first_not(Atom::lt, 0);
    // Most runs are short, and walking along one is quicker than a second search.
    let walked = (start..set.len()).take(SHORT_RUN).take_while(|&index| set.tuple(index)[0] == atom).count();
    start..if walked < SHORT_RUN { start + walked } else { first_not(Atom::le, start) }
}

type Built = Result<TupleSet, StopReason>;

/// An empty set with room for `tuples`, if the budget has it.
fn with_room(arity: usize, tuples: usize, meter: &Meter) -> Built {
    meter.reserve::<Atom>(tuples.saturating_mul(arity))?;
    let mut set = TupleSet::empty(arity);
    set.reserve(tuples);
    Ok(set)
}

/// The tuples laid end to end in `atoms`, in any order and with repeats allowed.
pub(crate) fn sorted(arity: usize, atoms: Vec<Atom>, meter: &mut Meter) -> Built {
    let count = atoms.len() / arity;
    if count <= SORTED_AT_ONCE {
        meter.reserve::<Atom>(count.saturating_mul(arity))?;
        meter.spend(count)?;
        return Ok(TupleSet::from_flat(arity, atoms));
    }
    meter.reserve::<usize>(count)?;
    let (tuple, mut order) = (|index: usize| &atoms[index * arity..][..arity], Vec::from_iter(0..count));
    meter.sort_by(&mut order, |&a, &b| tuple(a).cmp(tuple(b)))?;
    let mut set = with_room(arity, count, meter)?;
    for index in order {
        meter.spend(1)?;
        set.push(tuple(index), &[]);
    }
    Ok(set)
}

pub(crate) fn union(arity: usize, parts: &[&TupleSet], meter: &mut Meter) -> Built {
    let size = parts.iter().map(|part| part.flat().len()).sum();
    meter.reserve::<Atom>(size)?;
    let mut atoms = Vec::with_capacity(size);
    for run in parts.iter().flat_map(|part| part.flat().chunks(SORTED_AT_ONCE)) {
        meter.spend(run.len() / arity)?;
        atoms.extend_from_slice(run);
    }
    sorted(arity, atoms, meter)
}

pub(crate) fn filter(set: &TupleSet, meter: &mut Meter, keep: impl Fn(&[Atom]) -> bool) -> Built {
    let mut kept = TupleSet::empty(set.arity());
    for tuple in set.iter() {
        meter.spend(1)?;
        if keep(tuple) {
            kept.push(tuple, &[]);
        }
    }
    Ok(kept)
}

pub(crate) fn product(left: &TupleSet, right: &TupleSet, meter: &mut Meter) -> Built {
    let (arity, count) = (left.arity() + right.arity(), left.len().saturating_mul(right.len()));
    if count > HUGE_PRODUCT {
        // Charged ahead, so that a limit on work refuses a huge product before its memory is asked for.
        meter.reserve::<Atom>(count.saturating_mul(arity))?;
        meter.spend(count)?;
    }
    let mut pairs = with_room(arity, count, meter)?;
    for front in left.iter() {
        for back in right.iter() {
            meter.spend(1)?;
            pairs.push(front, back);
        }
    }
    Ok(pairs)
}

/// The tuples of `left` with one prefix give one run of the result, so repeats are dropped a run at a time.
pub(crate) fn join(left: &TupleSet, right: &TupleSet, meter: &mut Meter) -> Built {
    let kept = left.arity() - 1;
    let mut joined = TupleSet::empty(kept + right.arity() - 1);
    let (suffix, mut partners) = (|index: usize| &right.tuple(index)[1..], SmallVec::<[usize; 16]>::new());
    let mut tuples = left.iter().peekable();
    while let Some(tuple) = tuples.next() {
        meter.spend(1)?;
        for index in starting_with(right, tuple[kept]) {
            meter.spend(1)?;
            partners.push(index);
        }
        if tuples.peek().is_none_or(|next| next[..kept] != tuple[..kept]) {
            meter.sort_by(&mut partners, |&a, &b| suffix(a).cmp(suffix(b)))?;
            for index in partners.drain(..) {
                meter.spend(1)?;
                joined.push(&tuple[..kept], suffix(index));
            }
        }
    }
    Ok(joined)
}

pub(crate) fn project(set: &TupleSet, columns: &[usize], meter: &mut Meter) -> Built {
    meter.reserve::<Atom>(set.len() * columns.len())?;
    let mut atoms = Vec::with_capacity(set.len() * columns.len());
    for tuple in set.iter() {
        meter.spend(1)?;
        atoms.extend(columns.iter().map(|&column| tuple[column]));
    }
    sorted(columns.len(), atoms, meter)
}

pub(crate) fn override_with(base: &TupleSet, update: &TupleSet, meter: &mut Meter) -> Built {
    let kept = filter(base, meter, |tuple| starting_with(update, tuple[0]).is_empty())?;
    union(base.arity(), &[&kept, update], meter)
}

/// A breadth-first search from each atom that has an edge.
pub(crate) fn closure(relation: &TupleSet, meter: &mut Meter) -> Built {
    let mut pairs = TupleSet::empty(2);
    let mut seen = FxHashSet::default();
    for &start in project(relation, &[0], meter)?.flat() {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&atom) = reached.get(next) {
            let edges = starting_with(relation, atom);
            meter.spend(2 + edges.len())?;
            reached.extend(edges.map(|index| relation.tuple(index)[1]).filter(|&successor| seen.insert(successor)));
            next += 1;
        }
        seen.clear();
        reached[1..].sort_unstable();
        reached[1..].iter().for_each(|&end| pairs.push(&[start], &[end]));
    }
    Ok(pairs)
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
