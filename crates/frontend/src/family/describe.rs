//! A short condition for a set of configurations.
//!
//! Dimensions that do not matter are dropped, and a conjunction or disjunction is split into parts that share no
//! dimension. What is left is covered by prime cubes, or its complement is, and common literals are factored out. Or an
//! option is split off an equivalence. The shortest of the three wins.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::space::{Cube, Dimension, Literal, Set, Setting, Space};

/// Only so many cubes of a cover are searched for redundancy, and for the best literal to factor out.
const MAX_MINIMIZED: usize = 256;
/// A cover is given up when it has this many times the literals of a condition that is known, unless it is small.
const MOST_GAIN_FROM_FACTORING: usize = 4;
const SMALL_COVER: usize = 128;

enum Condition {
    Literal(Literal),
    /// A conjunction if true, and otherwise a disjunction.
    Junction(bool, Vec<Condition>),
    Iff(usize, Box<Condition>),
}

impl Condition {
    fn junction(is_and: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Junction(kind, inner) if kind == is_and => flat.extend(inner),
                Self::Junction(_, ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        flat.sort_by_key(Self::first_dimension);
        if flat.len() == 1 { flat.remove(0) } else { Self::Junction(is_and, flat) }
    }

    fn first_dimension(&self) -> Option<usize> {
        match self {
            Self::Literal(Literal { dimension, .. }) | Self::Iff(dimension, _) => Some(*dimension),
            Self::Junction(_, parts) => parts.first()?.first_dimension(),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Literal(Literal { allowed, .. }) => {
                let count = allowed.iter().filter(|&&is_allowed| is_allowed).count();
                count.min(allowed.len() - count)
            }
            Self::Junction(_, parts) => parts.iter().map(Self::size).sum(),
            Self::Iff(_, rest) => 1 + rest.size(),
        }
    }
}

/// Prime cubes that are to hold all of one set and none of another.
struct Cover {
    room: Set,
    /// What the cubes do not hold yet.
    left: Set,
    /// Each cube, its set, and what was left before it.
    cubes: Vec<(Cube, Set, Set)>,
    literals: usize,
}

impl Cover {
    fn new(on: Set, off: Set, space: &mut Space) -> Self {
        Self { room: space.not(off), left: on, cubes: Vec::new(), literals: 0 }
    }

    fn grow(&mut self, space: &mut Space) {
        let cube = space.prime_cube(self.left, self.room);
        let set = space.cube(&cube);
        self.literals += cube.len();
        self.cubes.push((cube, set, self.left));
        self.left = space.minus(self.left, set);
    }

    /// The cubes, without those that the others make needless.
    fn irredundant(mut self, space: &mut Space) -> Vec<Cube> {
        let mut later = Set::EMPTY;
        for index in (0..if self.cubes.len() <= MAX_MINIMIZED { self.cubes.len() } else { 0 }).rev() {
            let (_, set, left) = self.cubes[index];
            let own = space.and(left, set);
            match space.is_subset(own, later) {
                true => drop(self.cubes.remove(index)),
                false => later = space.or(later, set),
            }
        }
        self.cubes.into_iter().map(|(cube, ..)| cube).collect()
    }
}

impl Space {
    /// A condition that, among the configurations of `domain`, holds in just those of `set`.
    pub fn describe(&mut self, set: Set, domain: Set) -> String {
        let (on, off) = (self.and(domain, set), self.minus(domain, set));
        let condition = self.separate(on, off);
        self.words(&condition).0
    }

    /// One configuration, with every dimension named.
    pub fn spell(&self, values: &[usize]) -> String {
        let words = self.dimensions().iter().zip(values).map(|(dimension, &value)| match dimension.tags.get(value) {
            Some(tag) => format!("{}.{tag}", dimension.name),
            None => format!("{}{}", if value == 0 { "!" } else { "" }, dimension.name),
        });
        words.collect::<Vec<_>>().join(" && ")
    }

    /// A condition that holds in all of `on` and none of `off`, which are disjoint.
    fn separate(&mut self, on: Set, off: Set) -> Condition {
        if on.is_empty() || off.is_empty() || self.check().is_err() {
            return Condition::Junction(!on.is_empty(), Vec::new());
        } else if let Some(literal) = self.as_literal(on) {
            return Condition::Literal(literal);
        } else if let Some(condition) = self.split_into_runs(on, off) {
            // With no configuration left open every dimension that the sets test is needed, so there is none to drop.
            return condition;
        }
        let needed = self.needed_dimensions(on, off);
        let (on, off) = (self.project(on, &needed), self.project(off, &needed));
        if let Some(condition) = self.split_into_runs(on, off).or_else(|| self.split_off_literals(on, off)) {
            return condition;
        }
        let needed: Vec<usize> = (0..needed.len()).filter(|&dimension| needed[dimension]).collect();
        let mut equivalence = self.split_off_equivalence(&needed, on, off);
        // Nothing is shorter than naming each needed dimension once.
        if let Some(shortest) = equivalence.take_if(|condition| condition.size() <= needed.len()) {
            return shortest;
        }
        // Either cover can be exponentially longer than the other, so the shorter one grows first. Once one is whole,
        // the other goes on for as long as factoring could still make it the better.
        let mut covers = [Cover::new(on, off, self), Cover::new(off, on, self)];
        while self.check().is_ok() {
            let whole = covers.iter().filter(|cover| cover.left.is_empty()).map(|cover| cover.literals);
            let shortest = whole.chain(equivalence.as_ref().map(Condition::size)).min();
            let limit = shortest.map_or(usize::MAX, |size| (size * MOST_GAIN_FROM_FACTORING).max(SMALL_COVER));
            let open = covers.iter_mut().filter(|cover| !cover.left.is_empty() && cover.literals < limit);
            let Some(cover) = open.min_by_key(|cover| cover.literals) else { break };
            cover.grow(self);
        }
        let whole = covers.into_iter().zip([true, false]).filter(|(cover, _)| cover.left.is_empty());
        let conditions = whole.map(|(cover, positive)| {
            let cubes = cover.irredundant(self);
            self.factored(cubes, positive)
        });
        let shortest = equivalence.into_iter().chain(conditions).min_by_key(Condition::size);
        shortest.unwrap_or(Condition::Junction(false, Vec::new()))
    }

    /// A conjunction or disjunction of conditions on separate runs of dimensions, if no configuration is left open.
    fn split_into_runs(&mut self, on: Set, off: Set) -> Option<Condition> {
        if self.not(on) != off {
            return None;
        }
        [(true, on), (false, off)].into_iter().find_map(|(is_and, set)| {
            let runs = Some(self.conjuncts(set)).filter(|runs| runs.len() > 1)?;
            let parts = runs.into_iter().map(|run| {
                let rest = self.not(run);
                if is_and { self.separate(run, rest) } else { self.separate(rest, run) }
            });
            Some(Condition::junction(is_and, parts.collect::<Vec<_>>()))
        })
    }

    /// By dimension: whether it is needed to tell the sets apart, once those after it that are not have been dropped.
    fn needed_dimensions(&mut self, on: Set, off: Set) -> Vec<bool> {
        // By the dimension that they test next: the pairs of nodes that one path reaches in both diagrams.
        let mut levels: BTreeMap<usize, Vec<[Set; 2]>> = BTreeMap::new();
        let (mut pending, mut seen) = (vec![[on, off]], FxHashSet::default());
        while let Some(pair) = pending.pop().filter(|_| self.step()) {
            if !pair.contains(&Set::EMPTY) && seen.insert(pair) {
                let top = self.top(pair[0]).min(self.top(pair[1]));
                levels.entry(top).or_default().push(pair);
                let values = 0..self.dimensions()[top].size();
                pending.extend(values.map(|value| pair.map(|set| self.branch(set, top, value))));
            }
        }
        let (mut needed, mut projected) = (vec![false; self.dimensions().len()], FxHashMap::default());
        for (dimension, pairs) in levels.into_iter().rev() {
            needed[dimension] = pairs.into_iter().any(|pair| {
                let [on, off] = pair.map(|set| {
                    (0..self.dimensions()[dimension].size()).fold(Set::EMPTY, |all, value| {
                        let branch = self.project_cached(self.branch(set, dimension, value), &needed, &mut projected);
                        self.or(all, branch)
                    })
                });
                self.have_common_path(on, off)
            });
        }
        needed
    }

    /// A conjunction with literals that all of `on` meets, or a disjunction with literals that none of `off` does.
    fn split_off_literals(&mut self, on: Set, off: Set) -> Option<Condition> {
        let (in_on, in_off) = (self.values_in(on).to_vec(), self.values_in(off).to_vec());
        let implied = |ours: &[Literal], theirs: &[Literal]| -> Cube {
            let excludes = |(ours, theirs): &(&Literal, &Literal)| {
                ours.allowed.iter().zip(&theirs.allowed).any(|(&is_ours, &is_theirs)| is_theirs && !is_ours)
            };
            let mut literals: Cube = ours.iter().zip(theirs).filter(excludes).map(|(ours, _)| ours.clone()).collect();
            // A literal with one value stays needed whichever others are split off. One with several may not.
            let mut is_first = true;
            literals.retain(|literal| std::mem::take(&mut is_first) || literal.only_value().is_some());
            literals
        };
        let candidates = [(true, implied(&in_on, &in_off)), (false, implied(&in_off, &in_on))];
        let candidates = candidates.into_iter().filter(|(_, literals)| !literals.is_empty());
        let (is_and, literals) = candidates.min_by_key(|(_, literals)| literals[0].dimension)?;
        let within = self.cube(&literals);
        let (on, off) = (self.and(on, within), self.and(off, within));
        let literals = literals.into_iter().map(|literal| if is_and { literal } else { literal.negated() });
        Some(Condition::junction(is_and, literals.map(Condition::Literal).chain([self.separate(on, off)])))
    }

    /// An equivalence with an option which, when it is toggled, takes every configuration out of its set.
    fn split_off_equivalence(&mut self, dimensions: &[usize], on: Set, off: Set) -> Option<Condition> {
        let samples = [on, off].map(|set| (set, self.first(set)));
        dimensions.iter().find_map(|&dimension| {
            let stays = |(set, values): &(Set, Vec<usize>)| {
                let mut toggled = values.clone();
                toggled[dimension] ^= 1;
                self.contains(*set, &toggled)
            };
            if !self.dimensions()[dimension].tags.is_empty() || samples.iter().any(stays) {
                return None;
            }
            let [on, off] = [on, off].map(|set| [0, 1].map(|value| self.cofactor(set, Setting { dimension, value })));
            if self.have_common_path(on[0], on[1]) || self.have_common_path(off[0], off[1]) {
                return None;
            }
            let (same, different) = (self.or(on[1], off[0]), self.or(off[1], on[0]));
            Some(Condition::Iff(dimension, self.separate(same, different).into()))
        })
    }

    /// The disjunction of the cubes, or without `positive` its negation.
    fn factored(&mut self, mut cubes: Vec<Cube>, positive: bool) -> Condition {
        let signed = |literal: Literal| Condition::Literal(if positive { literal } else { literal.negated() });
        let mut parts = Vec::new();
        while !cubes.is_empty() && self.check().is_ok() {
            if cubes.iter().any(Vec::is_empty) {
                return Condition::Junction(positive, Vec::new());
            }
            let sample = || cubes.iter().take(MAX_MINIMIZED).flatten();
            let mut frequencies: FxHashMap<&Literal, usize> = FxHashMap::default();
            sample().take_while(|_| self.step()).for_each(|literal| *frequencies.entry(literal).or_default() += 1);
            let commonest = sample().rev().max_by_key(|literal| frequencies.get(literal)).expect("no cube is empty");
            if cubes.len() <= MAX_MINIMIZED && frequencies.get(commonest) == Some(&1) {
                parts.extend(cubes.drain(..).map(|cube| Condition::junction(positive, cube.into_iter().map(signed))));
                break;
            }
            let literal = commonest.clone();
            let (mut with, without): (Vec<_>, Vec<_>) = cubes.into_iter().partition(|cube| cube.contains(&literal));
            with.iter_mut().for_each(|cube| cube.retain(|other| *other != literal));
            parts.push(Condition::junction(positive, [signed(literal), self.factored(with, positive)]));
            cubes = without;
        }
        Condition::junction(!positive, parts)
    }

    /// The text, and its outermost operator.
    fn words(&self, condition: &Condition) -> (String, Option<&'static str>) {
        let join = |operator: &'static str, mut parts: Vec<(String, Option<&'static str>)>| {
            if parts.len() == 1 {
                return parts.remove(0);
            }
            let operand = |(text, inner): (String, Option<&str>)| match inner {
                Some(inner) if inner != operator => format!("({text})"),
                _ => text,
            };
            (parts.into_iter().map(operand).collect::<Vec<_>>().join(operator), Some(operator))
        };
        match condition {
            Condition::Junction(is_and, parts) if parts.is_empty() => (is_and.to_string(), None),
            Condition::Junction(is_and, parts) => {
                join(if *is_and { " && " } else { " || " }, parts.iter().map(|part| self.words(part)).collect())
            }
            Condition::Iff(dimension, rest) => {
                join(" <=> ", vec![(self.dimensions()[*dimension].name.clone(), None), self.words(rest)])
            }
            Condition::Literal(Literal { dimension, allowed }) => {
                let Dimension { name, tags } = &self.dimensions()[*dimension];
                if tags.is_empty() {
                    return (format!("{}{name}", if allowed[1] { "" } else { "!" }), None);
                }
                let positive = 2 * allowed.iter().filter(|&&is_allowed| is_allowed).count() <= allowed.len();
                let (sign, operator) = if positive { ("", " || ") } else { ("!", " && ") };
                let named = tags.iter().zip(allowed).filter(|&(_, &is_allowed)| is_allowed == positive);
                join(operator, named.map(|(tag, _)| (format!("{sign}{name}.{tag}"), None)).collect())
            }
        }
    }
}
