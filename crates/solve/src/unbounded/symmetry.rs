//! The renamings of a cube.
//!
//! Renaming interchangeable atoms turns a path into a path. So if no state of a cube can be reached in some number of
//! steps, no state of a renamed cube can, and one proof gives a whole orbit of lemmas (as in Goel and Sakallah's IC3PO).

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_bounds::Atom;
use tombac_translate::system::{Meaning, System};

use super::cube::{Cube, LatchLit};

/// A lemma with more renamings than this is kept without them.
pub(super) const LARGEST_ORBIT: usize = 100_000;

/// A permutation of the system's latches. A latch added since stays where it is.
type Permutation = Vec<u32>;

/// The renamings that keep each atom in its class. The default renames nothing.
#[derive(Default)]
pub(super) struct Group {
    system: Option<Arc<System>>,
    /// For each class a swap and a rotation, which together generate its permutations.
    generators: Vec<Permutation>,
    /// For each latch, the interchangeable atoms that it mentions, each after the place of its class.
    atoms: Vec<Vec<(usize, Atom)>>,
    /// For each latch, the first that it can be renamed to.
    kinds: Vec<u32>,
}

impl Group {
    pub fn new(system: &Arc<System>) -> Self {
        let latches = 0..system.latches.len();
        let mut generators: Vec<Permutation> = Vec::new();
        for class in &system.classes {
            generators.push(system.swap(class[0], class[1]).into_iter().map(|latch| latch as u32).collect());
            if class.len() > 2 {
                let rotate = |atom| class.binary_search(&atom).map_or(atom, |place| class[(place + 1) % class.len()]);
                generators.push(latches.clone().map(|latch| system.renamed(latch, rotate) as u32).collect());
            }
        }
        generators.retain(|generator| generator.iter().zip(0..).any(|(&image, latch)| image != latch));

        let classed =
            |&atom: &Atom| Some((system.classes.iter().position(|class| class.binary_search(&atom).is_ok())?, atom));
        let atoms = system.latches.iter().map(|latch| match &latch.meaning {
            Meaning::Cell { tuple: atoms, .. }
            | Meaning::Word { prefix: atoms, .. }
            | Meaning::Monitor { bindings: atoms, .. } => atoms.iter().filter_map(classed).collect(),
            Meaning::Switch(_) => Vec::new(),
        });
        let mut kinds = vec![u32::MAX; latches.len()];
        for first in 0..latches.len() as u32 {
            let mut pending = vec![first];
            while let Some(latch) = pending.pop() {
                if kinds[latch as usize] == u32::MAX {
                    kinds[latch as usize] = first;
                    pending.extend(generators.iter().map(|generator| generator[latch as usize]));
                }
            }
        }
        Self { atoms: atoms.collect(), kinds, generators, system: Some(system.clone()) }
    }

    /// Whether these are all the renamings of a system.
    pub fn is_full(&self) -> bool {
        self.system.is_some()
    }

    /// The same number for latches that are renamings of each other. It is the place of one of them.
    pub fn kind(&self, latch: usize) -> usize {
        self.kinds.get(latch).map_or(latch, |&kind| kind as usize)
    }

    pub fn is_trivial(&self) -> bool {
        self.generators.is_empty()
    }

    /// The same for all renamings of a cube, and for some other cubes too.
    pub fn shape(&self, cube: &Cube) -> Cube {
        let mut shape: Cube = cube.iter().map(|lit| LatchLit::new(self.kind(lit.latch()), lit.value())).collect();
        shape.sort_unstable();
        shape
    }

    /// The interchangeable atoms that a cube mentions, in ascending order.
    fn atoms_in(&self, cube: &[LatchLit]) -> Vec<(usize, Atom)> {
        let mut atoms: Vec<(usize, Atom)> = cube.iter().flat_map(|lit| self.atoms(lit.latch())).copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    fn atoms(&self, latch: usize) -> &[(usize, Atom)] {
        self.atoms.get(latch).map_or(&[], Vec::as_slice)
    }

    /// The cube and then its other renamings, unless there are more than `limit`.
    pub fn orbit(&self, cube: &Cube, limit: usize) -> Option<Vec<Cube>> {
        if self.is_trivial() {
            return Some(vec![cube.clone()]);
        }
        // Only cycles and the like make the estimate too high, and a wasted enumeration costs more than a lost orbit.
        (self.estimated_orbit(cube, limit) <= 2.0 * limit as f64).then_some(())?;
        Some(self.closure(cube.clone(), limit + 1, permuted)).filter(|orbit| orbit.len() <= limit)
    }

    /// A set of cubes and then its other renamings, as far as `limit`.
    pub fn renamings(&self, mut cubes: Vec<Cube>, limit: usize) -> Vec<Vec<Cube>> {
        cubes.sort_unstable();
        self.closure(cubes, limit, |cubes, generator| {
            let mut images: Vec<Cube> = cubes.iter().map(|cube| permuted(cube, generator)).collect();
            images.sort_unstable();
            images
        })
    }

    fn closure<T: Clone + Eq + Hash>(&self, first: T, limit: usize, apply: impl Fn(&T, &Permutation) -> T) -> Vec<T> {
        let (mut seen, mut found, mut done) = (FxHashSet::from_iter([first.clone()]), vec![first], 0);
        while done < found.len() && found.len() < limit {
            for generator in &self.generators {
                let image = apply(&found[done], generator);
                if !seen.contains(&image) {
                    seen.insert(image.clone());
                    found.push(image);
                }
            }
            done += 1;
        }
        found
    }

    /// At least the size of the orbit. Atoms that the cube treats alike are chosen as a subset and not in order.
    fn estimated_orbit(&self, cube: &Cube, small_enough: usize) -> f64 {
        let Some(system) = &self.system else { return 1.0 };
        let atoms = self.atoms_in(cube);
        let classes = || atoms.chunk_by(|a, b| a.0 == b.0);
        let choices = |used: &[(usize, Atom)]| {
            (0..used.len()).map(|taken| (system.classes[used[0].0].len() - taken) as f64).product::<f64>()
        };
        let mut estimate: f64 = classes().map(choices).product();
        if estimate <= small_enough as f64 {
            return estimate;
        }
        let are_alike = |a: Atom, b: Atom| {
            let moves = |lit: &&LatchLit| self.atoms(lit.latch()).iter().any(|&(_, atom)| atom == a || atom == b);
            cube.iter().filter(moves).all(|lit| {
                let image = system.renamed(lit.latch(), |atom| atom.swapped(a, b));
                cube.binary_search(&LatchLit::new(image, lit.value())).is_ok()
            })
        };
        for used in classes() {
            let mut sorts: Vec<(Atom, u32)> = Vec::new();
            for &(_, atom) in used {
                match sorts.iter_mut().find(|(first, _)| are_alike(*first, atom)) {
                    Some((_, count)) => {
                        *count += 1;
                        estimate /= f64::from(*count);
                    }
                    None => sorts.push((atom, 1)),
                }
            }
        }
        estimate
    }
}

fn permuted(cube: &Cube, permutation: &Permutation) -> Cube {
    let image =
        |&lit: &LatchLit| permutation.get(lit.latch()).map_or(lit, |&to| LatchLit::new(to as usize, lit.value()));
    let mut cube: Cube = cube.iter().map(image).collect();
    cube.sort_unstable();
    cube
}
