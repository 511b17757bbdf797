//! Sets of configurations, as a reduced ordered decision diagram with one branch for each value of a dimension.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_budget::{Budget, StopReason};

/// Of nodes, and of cached results. Together they take about 200 MB.
const MAX_ENTRIES: usize = 2_000_000;
/// In the budget's units, for one node visited.
const WORK_PER_STEP: u64 = 8;
const STEPS_PER_POLL: u64 = 256;

type Branches = SmallVec<[Set; 4]>;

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

/// That a dimension has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setting {
    pub dimension: usize,
    pub value: usize,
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

    fn is_constant(self) -> bool {
        self.0 < 2
    }
}

/// The values that one dimension may have.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub dimension: usize,
    /// By value.
    pub allowed: SmallVec<[bool; 8]>,
}

impl Literal {
    /// The one value that it allows, if there is just one.
    pub fn only_value(&self) -> Option<usize> {
        let mut values = (0..self.allowed.len()).filter(|&value| self.allowed[value]);
        values.next().filter(|_| values.next().is_none())
    }

    pub(super) fn negated(&self) -> Self {
        Self { dimension: self.dimension, allowed: self.allowed.iter().map(|is_allowed| !is_allowed).collect() }
    }
}

/// A conjunction of literals, in the order of their dimensions.
pub type Cube = Vec<Literal>;

/// Why a [`Space`] has stopped computing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    /// The diagram has as many nodes as it may.
    Nodes,
    Stopped(StopReason),
}

/// All configurations of some dimensions. A clone understands the sets made before it.
///
/// An operation can take exponential time, so each polls a budget. Once that has ended, operations return at once with
/// an arbitrary answer. So call [`Self::check`] before relying on one. Earlier answers stay valid.
#[derive(Clone, Debug)]
pub struct Space {
    dimensions: Vec<Dimension>,
    /// A dimension and a set for each of its values. The first two stand for the constants.
    nodes: IndexSet<(usize, Branches), FxBuildHasher>,
    if_then_else_cache: FxHashMap<[Set; 3], Set>,
    intersects_cache: FxHashMap<[Set; 2], bool>,
    /// The last set whose values were listed. One set is often tested against a literal of each dimension.
    values_cache: (Set, Vec<Literal>),
    budget: Budget,
    /// Since the last poll.
    steps: u64,
    exhausted: Option<Exhausted>,
}

impl Space {
    /// Operations recurse once for each dimension.
    pub const MAX_DIMENSIONS: usize = 256;

    pub fn new(dimensions: Vec<Dimension>) -> Self {
        let constant = |set: Set| (dimensions.len(), Branches::from_slice(&[set]));
        Self {
            nodes: [Set::EMPTY, Set::ALL].into_iter().map(constant).collect(),
            dimensions,
            if_then_else_cache: FxHashMap::default(),
            intersects_cache: FxHashMap::default(),
            values_cache: (Set::EMPTY, Vec::new()),
            budget: Budget::default(),
            steps: 0,
            exhausted: None,
        }
    }

    pub fn dimensions(&self) -> &[Dimension] {
        &self.dimensions
    }

    /// Goes on under another budget. Answers given since the last one ended must have been dropped.
    pub fn set_budget(&mut self, budget: &Budget) {
        (self.budget, self.exhausted) = (budget.clone(), None);
        self.steps = self.steps.min(STEPS_PER_POLL);
    }

    /// Whether every answer since [`Self::set_budget`] is valid.
    pub fn check(&self) -> Result<(), Exhausted> {
        self.exhausted.map_or(Ok(()), Err)
    }

    /// Computes under a budget of its own. If that is not enough, the sets that `work` made are freed.
    pub fn attempt<T>(&mut self, budget: &Budget, work: impl FnOnce(&mut Self) -> T) -> Result<T, Exhausted> {
        self.check()?;
        let (outer, size) = (self.budget.clone(), self.nodes.len());
        self.set_budget(budget);
        let answer = work(self);
        let answer = self.check().map(|()| answer);
        if answer.as_ref().is_err_and(|&why| why == Exhausted::Nodes) {
            self.nodes.truncate(size);
            self.if_then_else_cache.clear();
            self.intersects_cache.clear();
            self.values_cache.0 = Set::EMPTY;
        }
        self.set_budget(&outer);
        answer
    }

    /// Counts one step, and tells whether to go on.
    pub(super) fn step(&mut self) -> bool {
        self.steps += 1;
        if self.steps >= STEPS_PER_POLL && self.exhausted.is_none() {
            let stopped =
                self.budget.spend(std::mem::take(&mut self.steps) * WORK_PER_STEP).err().map(Exhausted::Stopped);
            self.exhausted = stopped.or((self.nodes.len() > MAX_ENTRIES).then_some(Exhausted::Nodes));
        }
        self.exhausted.is_none()
    }

    /// The first dimension that the set depends on. For a constant it is the number of dimensions.
    pub(super) fn top(&self, set: Set) -> usize {
        self.nodes[set.0 as usize].0
    }

    /// `dimension` must not come after [`Self::top`].
    pub(super) fn branch(&self, set: Set, dimension: usize, value: usize) -> Set {
        let (top, branches) = &self.nodes[set.0 as usize];
        if *top == dimension { branches[value] } else { set }
    }

    fn node(&mut self, dimension: usize, branches: Branches) -> Set {
        if branches.iter().all(|&branch| branch == branches[0]) {
            return branches[0];
        }
        Set(self.nodes.insert_full((dimension, branches)).0 as u32)
    }

    fn only(&self, Setting { dimension, value }: Setting) -> Literal {
        Literal { dimension, allowed: (0..self.dimensions[dimension].size()).map(|each| each == value).collect() }
    }

    /// The configurations that have this setting.
    pub fn with(&mut self, setting: Setting) -> Set {
        self.cube(&[self.only(setting)])
    }

    /// The configurations that meet all the literals, which are in the order of their dimensions.
    pub fn cube(&mut self, literals: &[Literal]) -> Set {
        literals.iter().rev().fold(Set::ALL, |rest, Literal { dimension, allowed }| {
            self.node(
                *dimension,
                allowed.iter().map(|&is_allowed| if is_allowed { rest } else { Set::EMPTY }).collect(),
            )
        })
    }

    /// The set as a literal, if it depends on just one dimension.
    pub(super) fn as_literal(&self, set: Set) -> Option<Literal> {
        let (dimension, branches) = &self.nodes[set.0 as usize];
        let allowed = || branches.iter().map(|&branch| branch == Set::ALL).collect();
        let is_literal = !set.is_constant() && branches.iter().all(|branch| branch.is_constant());
        is_literal.then(|| Literal { dimension: *dimension, allowed: allowed() })
    }

    /// The literals that give each dimension its value.
    pub fn minterm(&self, values: &[usize]) -> Cube {
        values.iter().enumerate().map(|(dimension, &value)| self.only(Setting { dimension, value })).collect()
    }

    pub fn singleton(&mut self, values: &[usize]) -> Set {
        self.cube(&self.minterm(values))
    }

    /// `then` inside `condition`, and `otherwise` outside it.
    pub fn if_then_else(&mut self, condition: Set, then: Set, otherwise: Set) -> Set {
        let then = if then == condition { Set::ALL } else { then };
        let otherwise = if otherwise == condition { Set::EMPTY } else { otherwise };
        let key = [condition, then, otherwise];
        if condition == Set::ALL || then == otherwise {
            return then;
        } else if (then, otherwise) == (Set::ALL, Set::EMPTY) {
            return condition;
        } else if condition.is_empty() || !self.step() {
            return otherwise;
        } else if let Some(&known) = self.if_then_else_cache.get(&key) {
            return known;
        }
        let top = self.top(condition).min(self.top(then)).min(self.top(otherwise));
        let mut branches = Branches::new();
        for value in 0..self.dimensions[top].size() {
            let branch = |set| self.branch(set, top, value);
            branches.push(self.if_then_else(branch(condition), branch(then), branch(otherwise)));
        }
        let result = self.node(top, branches);
        if self.if_then_else_cache.len() == MAX_ENTRIES {
            self.if_then_else_cache.clear();
        }
        if self.exhausted.is_none() {
            self.if_then_else_cache.insert(key, result);
        }
        result
    }

    pub fn and(&mut self, a: Set, b: Set) -> Set {
        self.if_then_else(a, b, Set::EMPTY)
    }

    pub fn or(&mut self, a: Set, b: Set) -> Set {
        self.if_then_else(a, Set::ALL, b)
    }

    pub fn minus(&mut self, a: Set, b: Set) -> Set {
        self.if_then_else(b, Set::EMPTY, a)
    }

    pub fn not(&mut self, set: Set) -> Set {
        self.minus(Set::ALL, set)
    }

    pub fn and_all(&mut self, sets: Vec<Set>) -> Set {
        self.bottom_up(sets).fold(Set::ALL, |all, set| self.and(set, all))
    }

    pub fn or_all(&mut self, sets: Vec<Set>) -> Set {
        self.bottom_up(sets).fold(Set::EMPTY, |all, set| self.or(set, all))
    }

    /// In this order each set adds nodes on top of the result so far. In the opposite one it would rebuild them all.
    fn bottom_up(&self, mut sets: Vec<Set>) -> impl Iterator<Item = Set> + use<> {
        sets.sort_by_key(|&set| self.top(set));
        sets.into_iter().rev()
    }

    /// It is quickest when the same `a` meets many a `b` that depends on one dimension.
    pub fn intersects(&mut self, a: Set, b: Set) -> bool {
        let Some(literal) = self.as_literal(b).filter(|_| !a.is_constant()) else { return self.have_common_path(a, b) };
        let used = &self.values_in(a)[literal.dimension].allowed;
        used.iter().zip(literal.allowed).any(|(&is_used, is_allowed)| is_used && is_allowed)
    }

    pub(super) fn have_common_path(&mut self, a: Set, b: Set) -> bool {
        if a.is_constant() || b.is_constant() || a == b {
            return !a.is_empty() && !b.is_empty();
        } else if !self.step() {
            return false;
        } else if let Some(&known) = self.intersects_cache.get(&[a, b]) {
            return known;
        }
        let top = self.top(a).min(self.top(b));
        let mut values = 0..self.dimensions[top].size();
        let result = values.any(|value| self.have_common_path(self.branch(a, top, value), self.branch(b, top, value)));
        if self.intersects_cache.len() == MAX_ENTRIES {
            self.intersects_cache.clear();
        }
        if self.exhausted.is_none() {
            self.intersects_cache.insert([a, b], result);
        }
        result
    }

    pub fn is_subset(&mut self, a: Set, b: Set) -> bool {
        self.minus(a, b).is_empty()
    }

    /// By dimension: the values that it has in some configuration of a set that is not empty.
    pub fn values_in(&mut self, set: Set) -> &[Literal] {
        if self.values_cache.0 != set || set.is_empty() {
            let values = self.list_values(set);
            self.values_cache = (if self.exhausted.is_none() { set } else { Set::EMPTY }, values);
        }
        &self.values_cache.1
    }

    fn list_values(&mut self, set: Set) -> Vec<Literal> {
        self.steps += self.dimensions.len() as u64;
        let sizes = self.dimensions.iter().map(Dimension::size).enumerate();
        let mut used: Vec<Literal> =
            sizes.map(|(dimension, size)| Literal { dimension, allowed: SmallVec::from_elem(false, size) }).collect();
        // By dimension: the furthest that an edge which starts to skip there goes. It allows anything on its way.
        let mut skips = vec![0; used.len() + 1];
        skips[0] = self.top(set);
        let (mut pending, mut seen) = (vec![set], FxHashSet::default());
        while let Some(set) = pending.pop().filter(|_| self.step()) {
            let (top, branches) = &self.nodes[set.0 as usize];
            for (value, &branch) in branches.iter().enumerate().filter(|(_, it)| !set.is_constant() && !it.is_empty()) {
                used[*top].allowed[value] = true;
                skips[top + 1] = skips[top + 1].max(self.top(branch));
                pending.extend(seen.insert(branch).then_some(branch));
            }
        }
        let mut skipped_until = 0;
        for literal in &mut used {
            skipped_until = skipped_until.max(skips[literal.dimension]);
            if literal.dimension < skipped_until {
                literal.allowed.fill(true);
            }
        }
        used
    }

    /// The configurations that come into `set` when they are given this setting.
    pub(super) fn cofactor(&mut self, set: Set, setting: Setting) -> Set {
        fn walk(space: &mut Space, set: Set, setting: Setting, known: &mut FxHashMap<Set, Set>) -> Set {
            if space.top(set) >= setting.dimension {
                return space.branch(set, setting.dimension, setting.value);
            } else if !space.step() {
                return Set::EMPTY;
            } else if let Some(&result) = known.get(&set) {
                return result;
            }
            let (top, branches) = space.nodes[set.0 as usize].clone();
            let branches = branches.iter().map(|&branch| walk(space, branch, setting, known)).collect();
            *known.entry(set).or_insert(space.node(top, branches))
        }
        walk(self, set, setting, &mut FxHashMap::default())
    }

    /// Sets over runs of dimensions that do not overlap, as many as there can be, whose intersection is `set`.
    pub(super) fn conjuncts(&mut self, set: Set) -> Vec<Set> {
        // Going down the diagram, a run ends where every path that is still alive has come to one node.
        let (mut frontier, mut starts) = (BTreeSet::from([(self.top(set), set.0)]), Vec::new());
        while let Some((_, node)) = frontier.pop_first().filter(|&(_, node)| !Set(node).is_constant() && self.step()) {
            starts.extend(frontier.is_empty().then_some(Set(node)));
            let branches = self.nodes[node as usize].1.iter().filter(|branch| !branch.is_empty());
            frontier.extend(branches.map(|&branch| (self.top(branch), branch.0)));
        }
        let ends = starts.iter().skip(1).copied().chain([Set::ALL]);
        let until = |(&start, end)| self.project_cached(start, &[], &mut FxHashMap::from_iter([(end, Set::ALL)]));
        starts.iter().zip(ends).map(until).collect()
    }

    /// The set with every dimension that is not `kept` quantified existentially.
    pub fn project(&mut self, set: Set, kept: &[bool]) -> Set {
        self.project_cached(set, kept, &mut FxHashMap::default())
    }

    /// Dimensions past the end of `kept` are kept. A node that is `known` is replaced as that says.
    pub(super) fn project_cached(&mut self, set: Set, kept: &[bool], known: &mut FxHashMap<Set, Set>) -> Set {
        if set.is_constant() {
            return set;
        } else if !self.step() {
            return Set::EMPTY;
        } else if let Some(&result) = known.get(&set) {
            return result;
        }
        let (top, branches) = self.nodes[set.0 as usize].clone();
        let branches: Branches = branches.iter().map(|&branch| self.project_cached(branch, kept, known)).collect();
        let result = match kept.get(top).is_none_or(|&is_kept| is_kept) {
            true => self.node(top, branches),
            false => branches.into_iter().fold(Set::EMPTY, |all, branch| self.or(all, branch)),
        };
        *known.entry(set).or_insert(result)
    }

    /// The parts into which the first of `dimensions` that varies in a set divides it.
    pub fn split(&mut self, set: Set, dimensions: impl IntoIterator<Item = usize>) -> Option<Vec<Set>> {
        let values = self.values_in(set);
        let dimension = dimensions.into_iter().find(|&dimension| values[dimension].only_value().is_none())?;
        let parts = (0..self.dimensions[dimension].size()).map(|value| {
            let with_value = self.with(Setting { dimension, value });
            self.and(set, with_value)
        });
        Some(parts.filter(|part| !part.is_empty()).collect())
    }

    pub fn count(&mut self, set: Set) -> BigUint {
        fn walk(space: &mut Space, set: Set, known: &mut FxHashMap<Set, BigUint>) {
            if known.contains_key(&set) {
                return;
            }
            let mut sum = BigUint::ZERO;
            let branches = if space.step() { space.nodes[set.0 as usize].1.clone() } else { Branches::new() };
            for &branch in &branches {
                walk(space, branch, known);
                sum += &known[&branch];
            }
            // Each branch was counted with every value of this dimension, and stands for one.
            known.insert(set, sum / branches.len().max(1));
        }
        let total = self.dimensions.iter().fold(BigUint::from(1u8), |total, dimension| total * dimension.size());
        let mut known = FxHashMap::from_iter([(Set::EMPTY, BigUint::ZERO), (Set::ALL, total)]);
        walk(self, set, &mut known);
        known.remove(&set).unwrap_or_default()
    }

    /// The value of each dimension in the first configuration of a set that is not empty.
    pub fn first(&self, set: Set) -> Vec<usize> {
        self.best(set, |_| 0)
    }

    /// A configuration of a set that is not empty. Each dimension in turn takes the value with the highest score among
    /// those still possible, and the first of several.
    pub fn best(&self, mut set: Set, score: impl Fn(Setting) -> i64) -> Vec<usize> {
        let mut choose = |dimension: usize| {
            let possible =
                (0..self.dimensions[dimension].size()).filter(|&it| !self.branch(set, dimension, it).is_empty());
            let value = possible.rev().max_by_key(|&value| score(Setting { dimension, value })).unwrap_or(0);
            set = self.branch(set, dimension, value);
            value
        };
        (0..self.dimensions.len()).map(&mut choose).collect()
    }

    pub fn contains(&self, mut set: Set, values: &[usize]) -> bool {
        while let Some(&value) = values.get(self.top(set)) {
            set = self.nodes[set.0 as usize].1[value];
        }
        set == Set::ALL
    }

    /// A cube that holds the first configuration of `seed`, lies in `room`, and can grow no further there.
    pub fn prime_cube(&mut self, seed: Set, room: Set) -> Cube {
        self.steps += self.dimensions.len() as u64 / 2;
        let values = self.first(seed);
        let mut cube = self.minterm(&values);
        let next = |&set: &Set| Some(self.branch(set, self.top(set), *values.get(self.top(set))?));
        let path: Vec<Set> = std::iter::successors(Some(room), next).filter(|set| !set.is_constant()).collect();
        // The cube grows from its last dimension up. So what is known of a node stays true, and only the one node on
        // the path of the seed has a say in each dimension.
        let (mut path, mut known) = (path.into_iter().rev().peekable(), FxHashMap::default());
        for dimension in (0..cube.len()).rev() {
            let node = path.next_if(|&node| self.top(node) == dimension).unwrap_or(Set::ALL);
            for value in (0..cube[dimension].allowed.len()).filter(|&value| value != values[dimension]) {
                cube[dimension].allowed[value] =
                    self.holds_cube(self.branch(node, dimension, value), &cube, &mut known);
            }
        }
        cube.retain(|literal| literal.allowed.contains(&false));
        cube
    }

    /// `cube` has a literal for each dimension.
    fn holds_cube(&mut self, set: Set, cube: &[Literal], known: &mut FxHashMap<Set, bool>) -> bool {
        if set.is_constant() || !self.step() {
            return set == Set::ALL;
        } else if let Some(&result) = known.get(&set) {
            return result;
        }
        let (top, branches) = self.nodes[set.0 as usize].clone();
        let mut branches = branches.into_iter().zip(&cube[top].allowed);
        let result = branches.all(|(branch, &is_allowed)| !is_allowed || self.holds_cube(branch, cube, known));
        *known.entry(set).or_insert(result)
    }
}
