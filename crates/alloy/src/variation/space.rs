//! Sets of configurations, as a reduced ordered decision diagram with one branch for each value of a dimension.

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Of nodes, and of remembered results. Together they take about 200 MB.
const MAX_ENTRIES: usize = 2_000_000;

/// An option that is on or off, or one of several tags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub name: String,
    /// Empty for an option, whose values are 0 for off and 1 for on.
    pub tags: Vec<String>,
}

impl Dimension {
    /// How many values it has.
    pub fn size(&self) -> usize {
        if self.tags.is_empty() { 2 } else { self.tags.len() }
    }
}

/// A set of configurations in a [`Space`]. Equal sets have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(1);

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

/// For each dimension, which of its values are allowed.
pub type Cube = Vec<Vec<bool>>;

/// All configurations of some dimensions. A clone understands the sets made before it.
#[derive(Clone, Debug)]
pub struct Space {
    dimensions: Vec<Dimension>,
    /// A dimension and a set for each of its values. The first two stand for the constants.
    nodes: IndexSet<(usize, Box<[Set]>), FxBuildHasher>,
    choices: FxHashMap<[Set; 3], Set>,
}

impl Space {
    pub(super) fn new(dimensions: Vec<Dimension>) -> Self {
        let nodes = [Set::EMPTY, Set::ALL].into_iter().map(|set| (dimensions.len(), [set].into())).collect();
        Self { dimensions, nodes, choices: FxHashMap::default() }
    }

    pub fn dimensions(&self) -> &[Dimension] {
        &self.dimensions
    }

    /// Once this is true, no set made here means anything.
    pub fn is_overgrown(&self) -> bool {
        self.nodes.len() > MAX_ENTRIES
    }

    fn top(&self, set: Set) -> usize {
        self.nodes[set.0 as usize].0
    }

    /// `dimension` must not come after the first that the set depends on.
    fn branch(&self, set: Set, dimension: usize, value: usize) -> Set {
        let (top, branches) = &self.nodes[set.0 as usize];
        if *top == dimension { branches[value] } else { set }
    }

    fn node(&mut self, dimension: usize, branches: Box<[Set]>) -> Set {
        if branches.iter().all(|&branch| branch == branches[0]) {
            return branches[0];
        }
        Set(self.nodes.insert_full((dimension, branches)).0 as u32)
    }

    /// The configurations in which a dimension has this value.
    pub fn with_value(&mut self, dimension: usize, value: usize) -> Set {
        let allowed: Vec<bool> = (0..self.dimensions[dimension].size()).map(|each| each == value).collect();
        self.with_values(dimension, &allowed, Set::ALL)
    }

    fn with_values(&mut self, dimension: usize, allowed: &[bool], rest: Set) -> Set {
        self.node(dimension, allowed.iter().map(|&is_allowed| if is_allowed { rest } else { Set::EMPTY }).collect())
    }

    /// `then` inside `condition`, and `otherwise` outside it.
    pub fn choose(&mut self, condition: Set, then: Set, otherwise: Set) -> Set {
        let key = [condition, then, otherwise];
        if condition == Set::ALL || then == otherwise {
            return then;
        } else if condition.is_empty() || self.is_overgrown() {
            return otherwise;
        } else if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let top = self.top(condition).min(self.top(then)).min(self.top(otherwise));
        let branches = (0..self.dimensions[top].size()).map(|value| {
            let [condition, then, otherwise] = key.map(|set| self.branch(set, top, value));
            self.choose(condition, then, otherwise)
        });
        let branches = branches.collect();
        let chosen = self.node(top, branches);
        if self.choices.len() == MAX_ENTRIES {
            self.choices.clear();
        }
        self.choices.insert(key, chosen);
        chosen
    }

    pub fn and(&mut self, a: Set, b: Set) -> Set {
        self.choose(a, b, Set::EMPTY)
    }

    pub fn or(&mut self, a: Set, b: Set) -> Set {
        self.choose(a, Set::ALL, b)
    }

    pub fn minus(&mut self, a: Set, b: Set) -> Set {
        self.choose(b, Set::EMPTY, a)
    }

    pub fn meets(&mut self, a: Set, b: Set) -> bool {
        !self.and(a, b).is_empty()
    }

    pub fn is_within(&mut self, a: Set, b: Set) -> bool {
        self.minus(a, b).is_empty()
    }

    /// The configurations that come into `set` when one dimension is given this value.
    pub(super) fn given(&mut self, set: Set, dimension: usize, value: usize) -> Set {
        fn walk(space: &mut Space, set: Set, fixed: (usize, usize), known: &mut FxHashMap<Set, Set>) -> Set {
            if space.top(set) >= fixed.0 {
                return space.branch(set, fixed.0, fixed.1);
            } else if let Some(&result) = known.get(&set) {
                return result;
            }
            let (top, branches) = space.nodes[set.0 as usize].clone();
            let branches = branches.iter().map(|&branch| walk(space, branch, fixed, known)).collect();
            *known.entry(set).or_insert(space.node(top, branches))
        }
        walk(self, set, (dimension, value), &mut FxHashMap::default())
    }

    /// The configurations that come into `set` when one dimension is given some value.
    pub fn ignoring(&mut self, set: Set, dimension: usize) -> Set {
        (0..self.dimensions[dimension].size()).fold(Set::EMPTY, |all, value| {
            let given = self.given(set, dimension, value);
            self.or(all, given)
        })
    }

    /// The part of a set in which a dimension has a value, or with `has` false lacks it. The whole set if there is none.
    pub fn preferring(&mut self, set: Set, dimension: usize, value: usize, has: bool) -> Set {
        let with_value = self.with_value(dimension, value);
        let part = if has { self.and(set, with_value) } else { self.minus(set, with_value) };
        if part.is_empty() { set } else { part }
    }

    /// The non-empty parts into which the values of a dimension divide a set.
    pub fn divide(&mut self, set: Set, dimension: usize) -> Vec<Set> {
        let parts = (0..self.dimensions[dimension].size()).map(|value| {
            let with_value = self.with_value(dimension, value);
            self.and(set, with_value)
        });
        parts.filter(|part| !part.is_empty()).collect()
    }

    pub fn count(&self, set: Set) -> BigUint {
        self.count_from(set, 0, &mut FxHashMap::default())
    }

    fn count_from(&self, set: Set, first: usize, known: &mut FxHashMap<Set, BigUint>) -> BigUint {
        let (top, branches) = &self.nodes[set.0 as usize];
        let count = match known.get(&set) {
            Some(count) => count.clone(),
            None if *top == self.dimensions.len() => set.0.into(),
            None => branches.iter().map(|&branch| self.count_from(branch, top + 1, known)).sum(),
        };
        known.insert(set, count.clone());
        self.dimensions[first..*top].iter().fold(count, |count, skipped| count * skipped.size())
    }

    /// The value of each dimension in the first configuration of a set that is not empty.
    pub fn first(&self, mut set: Set) -> Vec<usize> {
        let mut values = vec![0; self.dimensions.len()];
        while let Some(value) = values.get_mut(self.top(set)) {
            let branches = &self.nodes[set.0 as usize].1;
            *value = branches.iter().position(|branch| !branch.is_empty()).unwrap_or(0);
            set = branches[*value];
        }
        values
    }

    pub fn contains(&self, mut set: Set, values: &[usize]) -> bool {
        while let Some(&value) = values.get(self.top(set)) {
            set = self.nodes[set.0 as usize].1[value];
        }
        set == Set::ALL
    }

    pub fn cube_of(&self, values: &[usize]) -> Cube {
        self.dimensions
            .iter()
            .zip(values)
            .map(|(each, &value)| (0..each.size()).map(|v| v == value).collect())
            .collect()
    }

    pub fn set_of(&mut self, cube: &Cube) -> Set {
        cube.iter()
            .enumerate()
            .rev()
            .fold(Set::ALL, |rest, (dimension, allowed)| self.with_values(dimension, allowed, rest))
    }

    /// A cube that holds the first configuration of `seed`, lies in `room`, and can grow no further there.
    pub fn widest_cube(&mut self, seed: Set, room: Set) -> Cube {
        let mut cube = self.cube_of(&self.first(seed));
        for dimension in (0..cube.len()).rev() {
            for value in 0..cube[dimension].len() {
                if !std::mem::replace(&mut cube[dimension][value], true) {
                    cube[dimension][value] = self.holds_cube(room, &cube, &mut Default::default());
                }
            }
        }
        cube
    }

    fn holds_cube(&self, set: Set, cube: &Cube, seen: &mut rustc_hash::FxHashSet<Set>) -> bool {
        let (top, branches) = &self.nodes[set.0 as usize];
        let Some(allowed) = cube.get(*top) else { return set == Set::ALL };
        !seen.insert(set)
            || branches.iter().zip(allowed).all(|(&branch, &used)| !used || self.holds_cube(branch, cube, seen))
    }
}
