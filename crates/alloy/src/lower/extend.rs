//! A later stage of a `run` builds on the instance of the one before.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, AtomKind, Instance, TupleSet};
use tombac_logic::Problem;

use super::state::Table;

impl Table {
    /// Narrows the bounds so that every instance agrees with one of an earlier stage on the fields among that
    /// instance's atoms. Fields that are `var` stay free.
    pub fn extend(&self, problem: &mut Problem, earlier: &Self, instance: &Instance) {
        let universe = problem.bounds.universe_mut();
        let by_name: FxHashMap<String, Atom> = universe.atoms().map(|atom| (universe.name(atom), atom)).collect();
        let is_wide = universe.any_int().is_some();
        let mut carry = |atom: Atom| match *instance.universe.kind(atom) {
            AtomKind::Int(value) if is_wide && universe.fits(value.into()) => Some(universe.add_int(value)),
            _ => by_name.get(&instance.universe.name(atom)).copied(),
        };
        let carried: Vec<Option<Atom>> = instance.universe.atoms().map(&mut carry).collect();
        let live = earlier.sig_relations.iter().flat_map(|&relation| instance.tuples(relation, 0).flat());
        let builtin = instance.universe.atoms().skip(earlier.atom_sigs.len());
        let old: FxHashSet<Atom> = live.copied().chain(builtin).filter_map(|atom| carried[atom.index()]).collect();

        for (relation, before) in self.field_relations.iter().zip(&earlier.field_relations) {
            let (&Some(relation), &Some(before)) = (relation, before) else { continue };
            let (bound, universe) = (problem.bounds.bound(relation), problem.bounds.universe());
            if relation.is_mutable() || bound.is_exact() {
                continue;
            }
            let allowed = |tuple: &Vec<Atom>| {
                let widened =
                    |&atom: &Atom| universe.any_int().filter(|_| universe.int_value(atom).is_some()).unwrap_or(atom);
                bound.upper.contains(tuple) || bound.upper.contains(&tuple.iter().map(widened).collect::<Vec<_>>())
            };
            let tuples = instance.tuples(before, 0).iter();
            let kept =
                tuples.filter_map(|tuple| tuple.iter().map(|atom| carried[atom.index()]).collect()).filter(allowed);
            let lower = TupleSet::from_tuples(relation.arity(), kept);
            let upper = bound.upper.filter(|tuple| tuple.iter().any(|atom| !old.contains(atom))).union(&lower);
            problem.bounds.rebound(relation, lower, upper).expect("the lower bound is part of the upper");
        }
    }
}
