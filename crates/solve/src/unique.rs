//! One instance for each isomorphism class.
//!
//! Colour refinement gives a fingerprint that isomorphic instances share. Instances with equal fingerprints are then
//! compared exactly: one atom on each side is singled out and the colours refined again, until every colour names one
//! atom and the bijection can be checked. A trace is compared in its shortest form.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tombac_bounds::{Atom, Instance, TupleSet};
use tombac_logic::{Node, Problem};

/// The isomorphism classes met so far.
pub(crate) struct Classes {
    /// Atoms that a formula names, which a renaming must leave alone.
    named: FxHashSet<Atom>,
    mutable: Vec<bool>,
    /// Whether only the constant relations count.
    is_timeless: bool,
    seen: FxHashMap<u64, Vec<Structure>>,
}

impl Classes {
    pub fn new(problem: &Problem) -> Self {
        let named = problem.logic.nodes().filter_map(|(_, node)| match *node {
            Node::Atom(atom) => Some(atom),
            _ => None,
        });
        let mutable = problem.bounds.relations().iter().map(|relation| relation.is_mutable()).collect();
        Self { named: named.collect(), mutable, is_timeless: false, seen: FxHashMap::default() }
    }

    /// Classes by the constant relations alone. Without `renaming`, only equal ones are alike.
    pub fn of_configurations(problem: &Problem, renaming: bool) -> Self {
        let mut classes = Self { is_timeless: true, ..Self::new(problem) };
        classes.named.extend(problem.bounds.universe().atoms().filter(|_| !renaming));
        classes
    }

    /// Returns whether the instance is the first of its class.
    pub fn insert(&mut self, instance: &Instance) -> bool {
        let structure = self.structure(instance);
        let colours = structure.refined(vec![0; structure.vertices]);
        let alike = self.seen.entry(mix((structure.shape, structure.facts.len(), sorted(&colours)))).or_default();
        let is_new =
            alike.iter().all(|other| !structure.maps_to(other, &colours, &other.refined(vec![0; other.vertices])));
        if is_new {
            alike.push(structure);
        }
        is_new
    }

    fn structure(&self, instance: &Instance) -> Structure {
        let shape = if self.is_timeless { (0, 0) } else { shortest_lasso(instance) };
        let mut relations: Vec<((u32, u32), &TupleSet)> = Vec::new();
        for (relation, &mutable) in self.mutable.iter().enumerate() {
            let states = &instance.states[..if mutable { shape.0 } else { 1 }];
            relations
                .extend(states.iter().zip(0..).map(|(values, state)| ((state, relation as u32), &values[relation])));
        }
        let skolems = instance.skolems.iter().filter(|_| !self.is_timeless).zip(self.mutable.len() as u32..);
        relations.extend(skolems.map(|(skolem, place)| ((0, place), &skolem.tuples)));

        let mut vertices: FxHashMap<Atom, u32> = FxHashMap::default();
        let mut term = |&atom: &Atom| match instance.universe.int_value(atom) {
            Some(value) => Term::Integer(value),
            None if self.named.contains(&atom) => Term::Named(atom),
            None => {
                let next = vertices.len() as u32;
                Term::Vertex(*vertices.entry(atom).or_insert(next))
            }
        };
        let mut facts = Vec::new();
        for (place, tuples) in relations {
            facts.extend(tuples.iter().map(|tuple| Fact { place, terms: tuple.iter().map(&mut term).collect() }));
        }
        facts.sort_unstable();
        Structure { shape, vertices: vertices.len(), facts }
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
    Vertex(u32),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    /// The state, and the relation or skolem.
    place: (u32, u32),
    terms: Box<[Term]>,
}

struct Structure {
    shape: (usize, usize),
    vertices: usize,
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
                let fact_colour = fact.terms.iter().fold(mix(fact.place), |so_far, term| match *term {
                    Term::Vertex(vertex) => mix((so_far, colours[vertex as usize])),
                    fixed => mix((so_far, fixed)),
                });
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
        let ours = self.singling_out(ours, ours.iter().position(|&each| each == colour).expect("it is in the palette"));
        let mut failed: Vec<u32> = Vec::new();
        for image in (0..theirs.len() as u32).filter(|&vertex| theirs[vertex as usize] == colour) {
            // An image that can trade places with one that failed would fail in the same way.
            if failed.iter().any(|&tried| other.are_twins(tried, image)) {
                continue;
            }
            if self.maps_to(other, &ours, &other.singling_out(theirs, image as usize)) {
                return true;
            }
            failed.push(image);
        }
        false
    }

    fn singling_out(&self, colours: &[u64], vertex: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[vertex] = !colours[vertex];
        self.refined(colours)
    }

    fn are_twins(&self, a: u32, b: u32) -> bool {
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
