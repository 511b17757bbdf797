//! Telling whether an instance is a renaming of an earlier one.
//!
//! Colour refinement gives a fingerprint that isomorphic instances share. Instances with equal fingerprints are then
//! compared exactly: one atom on each side is singled out and the colours refined again, until every colour names one
//! atom and the bijection can be checked. A trace is compared in its shortest form.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_bounds::{Atom, Instance, Relation, TupleSet};

/// How much of an instance is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The constant relations and this many states.
    Prefix(usize),
    Trace,
    TraceAndSkolems,
}

/// What it takes for two instances to count as the same.
#[derive(Clone)]
pub(crate) struct Equivalence {
    pub relations: Vec<Relation>,
    pub extent: Extent,
    /// A renaming must leave these atoms alone.
    pub named: FxHashSet<Atom>,
    /// A renaming must keep the order of the atoms in use in the constant relations and this many states, among those
    /// that are in the same sets there. Such atoms are told apart by their numbers when an instance is shown.
    pub ordered_prefix: Option<usize>,
}

/// The equivalence classes met so far, by fingerprint.
pub(crate) struct Classes {
    pub equivalence: Equivalence,
    members: FxHashMap<u64, SmallVec<[Arc<Instance>; 1]>>,
}

impl Classes {
    pub fn new(equivalence: Equivalence) -> Self {
        Self { equivalence, members: FxHashMap::default() }
    }

    /// Returns whether the instance is the first of its class.
    pub fn insert(&mut self, instance: &Arc<Instance>) -> bool {
        let Some(fingerprint) = self.fingerprint_if_new(instance) else { return false };
        self.members.entry(fingerprint).or_default().push(instance.clone());
        true
    }

    pub fn contains(&self, instance: &Instance) -> bool {
        !self.members.is_empty() && self.fingerprint_if_new(instance).is_none()
    }

    fn fingerprint_if_new(&self, instance: &Instance) -> Option<u64> {
        let (structure, colours) = self.equivalence.coloured(instance);
        let facts = structure.facts.iter().fold(0u64, |sum, fact| sum.wrapping_add(fact.colour(&colours)));
        let fingerprint = mix((structure.shape, facts));
        let is_same = |member: &Arc<Instance>| {
            let (other, other_colours) = self.equivalence.coloured(member);
            structure.maps_to(&other, &colours, &other_colours)
        };
        (!self.members.get(&fingerprint).is_some_and(|alike| alike.iter().any(is_same))).then_some(fingerprint)
    }
}

impl Equivalence {
    /// The value of each constant relation, and of each mutable one in the first `states` states.
    fn values<'a>(&self, instance: &'a Instance, states: usize) -> impl Iterator<Item = (Place, &'a TupleSet)> {
        self.relations.iter().flat_map(move |&relation| {
            let times = 0..if relation.is_mutable() { states } else { 1 };
            times.map(move |time| ((time as u32, relation.index() as u32), instance.tuples(relation, time)))
        })
    }

    /// The atoms that [`Self::ordered_prefix`] speaks of, each with its rank.
    pub fn ranks(&self, instance: &Instance) -> FxHashMap<Atom, u32> {
        let Some(states) = self.ordered_prefix else { return FxHashMap::default() };
        let mut sets: FxHashMap<Atom, Vec<Place>> = FxHashMap::default();
        for (place, tuples) in self.values(instance, states) {
            for &atom in tuples.flat().iter().filter(|&&atom| instance.universe.int_value(atom).is_none()) {
                sets.entry(atom).or_default().extend((tuples.arity() == 1).then_some(place));
            }
        }
        let mut atoms: Vec<_> = sets.into_iter().map(|(atom, sets)| (sets, atom)).collect();
        atoms.sort_unstable();
        atoms.into_iter().map(|(_, atom)| atom).zip(0..).collect()
    }

    fn coloured(&self, instance: &Instance) -> (Structure, Vec<u64>) {
        let shape = if let Extent::Prefix(states) = self.extent { (states, 0) } else { shortest_lasso(instance) };
        let skolems = instance.skolems.iter().filter(|_| self.extent == Extent::TraceAndSkolems);
        let skolems = skolems.zip(self.relations.len() as u32..).map(|(skolem, index)| ((0, index), &skolem.tuples));

        let (ranks, mut vertices) = (self.ranks(instance), FxHashMap::default());
        let mut term = |atom: &Atom| match (instance.universe.int_value(*atom), ranks.get(atom)) {
            (Some(value), _) => Term::Integer(value),
            _ if self.named.contains(atom) => Term::Named(*atom),
            (_, Some(&rank)) => Term::Ranked(rank),
            _ => {
                let next = vertices.len() as u32;
                Term::Vertex(*vertices.entry(*atom).or_insert(next))
            }
        };
        let mut facts = Vec::new();
        for (place, tuples) in self.values(instance, shape.0).chain(skolems) {
            facts.extend(tuples.iter().map(|tuple| Fact { place, terms: tuple.iter().map(&mut term).collect() }));
        }
        facts.sort_unstable();
        let structure = Structure { shape, facts };
        let colours = structure.refined(vec![0; vertices.len()]);
        (structure, colours)
    }
}

/// The number of states and the loop's start in the shortest lasso for the same infinite trace.
fn shortest_lasso(instance: &Instance) -> (usize, usize) {
    let state = |time: usize| -> &[TupleSet] { &instance.states[instance.state_at(time)] };
    let (mut start, end) = (instance.loop_start, instance.states.len());
    let repeats = |period: &usize| (start..end).all(|time| state(time) == state(time + period));
    let period = (1..end - start).find(repeats).unwrap_or(end - start);
    while start > 0 && state(start - 1) == state(start - 1 + period) {
        start -= 1;
    }
    (start + period, start)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Term {
    Integer(i64),
    Named(Atom),
    Ranked(u32),
    Vertex(u32),
}

/// A state, and a relation or skolem.
type Place = (u32, u32);

/// One tuple of an instance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    place: Place,
    terms: SmallVec<[Term; 3]>,
}

impl Fact {
    fn colour(&self, colours: &[u64]) -> u64 {
        self.terms.iter().fold(mix(self.place), |so_far, term| match *term {
            Term::Vertex(vertex) => mix((so_far, colours[vertex as usize])),
            fixed => mix((so_far, fixed)),
        })
    }
}

struct Structure {
    /// The number of states and the start of the loop.
    shape: (usize, usize),
    /// In ascending order.
    facts: Vec<Fact>,
}

impl Structure {
    /// Splits colours by the colours of the facts that each vertex is in, until that splits none.
    fn refined(&self, mut colours: Vec<u64>) -> Vec<u64> {
        let mut distinct = 0;
        loop {
            let mut next: Vec<u64> = colours.iter().map(mix).collect();
            for fact in &self.facts {
                let fact_colour = fact.colour(&colours);
                for (column, term) in fact.terms.iter().enumerate() {
                    if let Term::Vertex(vertex) = *term {
                        next[vertex as usize] = next[vertex as usize].wrapping_add(mix((fact_colour, column)));
                    }
                }
            }
            colours = next;
            let now = colours.iter().collect::<FxHashSet<_>>().len();
            if now <= std::mem::replace(&mut distinct, now) {
                return colours;
            }
        }
    }

    /// Whether an isomorphism takes each vertex to one of the same colour.
    fn maps_to(&self, other: &Self, ours: &[u64], theirs: &[u64]) -> bool {
        let palette = sorted(ours);
        if (self.shape, self.facts.len()) != (other.shape, other.facts.len()) || palette != sorted(theirs) {
            return false;
        }
        let cells = palette.chunk_by(|a, b| a == b).filter(|cell| cell.len() > 1);
        let Some(&[colour, ..]) = cells.min_by_key(|cell| cell.len()) else {
            let vertex_of: FxHashMap<u64, u32> = theirs.iter().copied().zip(0..).collect();
            return self.is_renamed_into(other, |vertex| vertex_of[&ours[vertex as usize]]);
        };
        let ours =
            self.individualized(ours, ours.iter().position(|&each| each == colour).expect("it is in the palette"));
        let mut failed: Vec<u32> = Vec::new();
        for image in (0..theirs.len() as u32).filter(|&vertex| theirs[vertex as usize] == colour) {
            // An image that can trade places with one that failed would fail in the same way.
            if failed.iter().any(|&tried| other.swap_is_automorphism(tried, image)) {
                continue;
            }
            if self.maps_to(other, &ours, &other.individualized(theirs, image as usize)) {
                return true;
            }
            failed.push(image);
        }
        false
    }

    fn individualized(&self, colours: &[u64], vertex: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[vertex] = !colours[vertex];
        self.refined(colours)
    }

    fn swap_is_automorphism(&self, a: u32, b: u32) -> bool {
        self.is_renamed_into(self, |vertex| match vertex {
            _ if vertex == a => b,
            _ if vertex == b => a,
            _ => vertex,
        })
    }

    fn is_renamed_into(&self, other: &Self, rename: impl Fn(u32) -> u32) -> bool {
        self.facts.iter().all(|fact| {
            let terms = fact.terms.iter().map(|&term| match term {
                Term::Vertex(vertex) => Term::Vertex(rename(vertex)),
                fixed => fixed,
            });
            other.facts.binary_search(&Fact { place: fact.place, terms: terms.collect() }).is_ok()
        })
    }
}

/// A hash with its bits spread well enough to be summed.
fn mix(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one((0x9e37_79b9_7f4a_7c15_u64, value));
    (hash ^ hash >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
}

fn sorted(colours: &[u64]) -> Vec<u64> {
    let mut colours = colours.to_vec();
    colours.sort_unstable();
    colours
}
