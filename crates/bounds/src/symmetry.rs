//! Which atoms the bounds cannot tell apart.
//!
//! Two atoms stay in one class when, in every column of every bound, they are followed and preceded by exactly the
//! same atoms. Each bound is then a union of products of classes, so any permutation inside the classes keeps it.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Meter, StopReason};

use crate::{Atom, AtomKind, Bounds, TupleSet};

/// A partition of the universe into interchangeable atoms. Integers are never interchangeable.
#[derive(Clone, Debug)]
pub struct SymmetryClasses {
    class_of: Vec<u32>,
    sizes: Vec<u32>,
}

impl SymmetryClasses {
    pub fn of(bounds: &Bounds, budget: &Budget) -> Result<Self, StopReason> {
        let (universe, meter) = (bounds.universe(), &mut Meter::new(budget));
        let mut classes = Self { class_of: vec![0; universe.len()], sizes: vec![universe.len() as u32] };
        for atom in universe.atoms().filter(|&atom| !matches!(universe.kind(atom), AtomKind::Named(_))) {
            classes.isolate(atom);
        }
        // Sets are cheap and split the most, which leaves the wider relations less to look at.
        let (sets, wider): (Vec<_>, Vec<_>) = bounds.relations().iter().partition(|relation| relation.arity() == 1);
        for relation in sets.into_iter().chain(wider) {
            let bound = bounds.bound(relation);
            classes.refine(&bound.lower, meter)?;
            if !bound.is_exact() {
                classes.refine(&bound.upper, meter)?;
            }
        }
        Ok(classes)
    }

    /// Puts an atom in a class of its own.
    pub fn isolate(&mut self, atom: Atom) {
        self.sizes.push(0);
        self.reassign(atom, self.sizes.len() as u32 - 1);
    }

    pub fn interchangeable(&self, a: Atom, b: Atom) -> bool {
        self.class_of[a.index()] == self.class_of[b.index()]
    }

    /// The classes of two atoms or more, each in ascending order, ordered by their first atoms.
    pub fn classes(&self) -> Vec<Vec<Atom>> {
        let mut places: FxHashMap<u32, usize> = FxHashMap::default();
        let mut classes: Vec<Vec<Atom>> = Vec::new();
        for (atom, &class) in self.class_of.iter().enumerate().filter(|&(_, &class)| self.sizes[class as usize] > 1) {
            let place = *places.entry(class).or_insert(classes.len());
            if place == classes.len() {
                classes.push(Vec::new());
            }
            classes[place].push(Atom(atom as u32));
        }
        classes
    }

    fn reassign(&mut self, atom: Atom, class: u32) {
        let old = std::mem::replace(&mut self.class_of[atom.index()], class);
        self.sizes[old as usize] -= 1;
        self.sizes[class as usize] += 1;
    }

    fn refine(&mut self, tuples: &TupleSet, meter: &mut Meter) -> Result<(), StopReason> {
        if tuples.is_empty() {
            return Ok(());
        }
        let column = |column| meter.spend(tuples.len() / 8).map(|_| tuples.column(column));
        let columns = (0..tuples.arity()).map(column).collect::<Result<Vec<_>, _>>()?;
        let is_product = columns.iter().try_fold(1usize, |size, set| size.checked_mul(set.len())) == Some(tuples.len());
        for (column, atoms) in columns.iter().enumerate() {
            let mut contexts: Vec<Vec<Atom>> = vec![Vec::new(); atoms.len()];
            if !is_product {
                for tuple in tuples.iter().filter(|tuple| self.is_in_larger_class(tuple[column])) {
                    meter.spend(1)?;
                    let context = &mut contexts[atoms.flat().partition_point(|&atom| atom < tuple[column])];
                    context.extend(tuple[..column].iter().chain(&tuple[column + 1..]));
                }
            }
            let mut split: FxHashMap<(u32, Vec<Atom>), u32> = FxHashMap::default();
            for (&atom, context) in atoms.flat().iter().zip(contexts) {
                meter.spend(1 + context.len() / 8)?;
                if self.is_in_larger_class(atom) {
                    let class = *split.entry((self.class_of[atom.index()], context)).or_insert_with(|| {
                        self.sizes.push(0);
                        self.sizes.len() as u32 - 1
                    });
                    // The old class keeps its size until the column is done, so that its last atom still moves.
                    self.class_of[atom.index()] = class;
                    self.sizes[class as usize] += 1;
                }
            }
            for ((old, _), new) in split {
                self.sizes[old as usize] -= self.sizes[new as usize];
            }
        }
        Ok(())
    }

    fn is_in_larger_class(&self, atom: Atom) -> bool {
        self.sizes[self.class_of[atom.index()] as usize] > 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Universe;

    fn bounds_over(atoms: u32) -> Bounds {
        let mut universe = Universe::new(2);
        for atom in 0..atoms {
            universe.add_atom(format!("a{atom}"));
        }
        universe.add_all_ints();
        Bounds::new(universe)
    }

    fn set(atoms: &[u32]) -> TupleSet {
        TupleSet::from_atoms(atoms.iter().map(|&atom| Atom(atom)))
    }

    fn numbers(bounds: &Bounds) -> Vec<Vec<u32>> {
        let classes = SymmetryClasses::of(bounds, &Budget::default()).unwrap().classes();
        classes.iter().map(|class| class.iter().map(|atom| atom.0).collect()).collect()
    }

    #[test]
    fn lower_and_upper_bounds_split_classes_and_integers_stand_alone() {
        let mut bounds = bounds_over(7);
        bounds.add("s", set(&[0, 1]), set(&[0, 1, 2, 3, 4])).unwrap();
        assert_eq!(numbers(&bounds), [vec![0, 1], vec![2, 3, 4], vec![5, 6]]);
    }

    #[test]
    fn detection_stops_with_its_budget() {
        let (mut bounds, atoms) = (bounds_over(200), set(&Vec::from_iter(0..200)));
        bounds.add("r", TupleSet::empty(2), atoms.product(&atoms).filter(|pair| pair[0] != pair[1])).unwrap();
        assert_eq!(SymmetryClasses::of(&bounds, &Budget::default().with_work(20_000)).err(), Some(StopReason::Work));
    }

    #[test]
    fn a_bound_that_is_no_product_splits_by_context() {
        let mut bounds = bounds_over(6);
        let upper = set(&[0, 1]).product(&set(&[4])).union(&set(&[2, 3]).product(&set(&[4, 5])));
        bounds.add("r", TupleSet::empty(2), upper).unwrap();
        assert_eq!(numbers(&bounds), [vec![0, 1], vec![2, 3]]);
    }
}
